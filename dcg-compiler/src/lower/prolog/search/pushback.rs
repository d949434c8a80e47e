//! A rule that puts back what it has just read in; the same rule with lookahead out.

use super::control::sequence;
use crate::diagnostic::{Diagnostic, Fallible};
use crate::lower::Lowerer;
use crate::syntax::{Kind, Node};

impl Lowerer<'_> {
    /// `a, [X] --> b, [X], { test }, !, c.` only looks at `X`: it is `a --> b, \+ \+ ([X], { test }), !, c.`
    pub(super) fn pushback(&mut self, head: &[Node], rule: &Node) -> Fallible<Node> {
        let (mut before, pushed, span) = (Vec::new(), &rule.children[1], rule.span);
        self.flatten(&rule.children[0], &mut before);
        let is_list = matches!(pushed.kind, Kind::List | Kind::Text(_));
        let reads = |item: &Node| item.kind != Kind::Braces && !self.is_named(item, "!", 0);
        let Some(at) = before.iter().rposition(reads).filter(|&at| {
            is_list
                && before[at].kind == pushed.kind
                && before[at].children.ends_with(&pushed.children)
        }) else {
            return Err(Diagnostic::error(pushed.span, "this pushback is not supported")
                .note("a rule may put back only the terminals that it has read last, since the input cannot be rewritten")
                .help("pass what was read ahead as an argument")
                .into());
        };
        let cut = before[at..]
            .iter()
            .position(|item| item.kind != Kind::Braces && !reads(item));
        let after = before.split_off(cut.map_or(before.len(), |cut| at + cut));
        let mut seen = before.split_off(at);
        let mut read = std::mem::replace(&mut seen[0], pushed.clone()).children;
        read.truncate(read.len() - pushed.children.len());
        before.push(Node::new(Kind::List, read, span));
        let mut shared = Vec::new();
        for item in &seen {
            item.each(&mut |part| {
                if part.kind.is_variable()
                    && part.kind != Kind::Anonymous
                    && head
                        .iter()
                        .chain(&before)
                        .chain(&after)
                        .any(|node| node.holds(part.kind))
                {
                    shared.push(part.clone());
                }
            });
        }
        let why = self.node(
            "pushback can test what comes next, but cannot bind a variable to it",
            Vec::new(),
            span,
        );
        before.push(self.node(
            "$require",
            vec![Node::new(Kind::List, shared, span), why],
            pushed.span,
        ));
        if cut.is_none() {
            seen.push(self.node("$deterministic", Vec::new(), pushed.span));
        }
        let absent = self.node(r"\+", vec![sequence(seen, span)], span);
        before.push(self.node(r"\+", vec![absent], span));
        Ok(sequence([before, after].concat(), span))
    }
}
