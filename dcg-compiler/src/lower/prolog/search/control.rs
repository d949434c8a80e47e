//! Prolog's control constructs in; alternatives with at most one `$cut` each out.
//!
//! Nested alternatives become a nonterminal of their own, and a `$cut` cuts only its rules:
//!
//! ```text
//! ( C -> T ; E )         ( C, $cut, T ; E )
//! \+ G                   ( G, $cut, fail ; true )
//! a, !, b, !, c          a, $cut, call((b, !, c))
//! a, ( b, ! ; c ), d     a, b, $cut, d  ;  a, c, d       where `a` has at most one solution
//! ```

use crate::diagnostic::{Diagnostic, Fallible, Span};
use crate::lower::Lowerer;

use crate::lower::scope::Scope;
use crate::syntax::{Form, Kind, Node};

/// How deep control constructs may nest, where each cut nests what follows it.
const MOST_NESTING: usize = 100;

pub(super) fn sequence(items: Vec<Node>, span: Span) -> Node {
    Node::new(Kind::Sequence, items, span)
}

impl Lowerer<'_> {
    fn is_conditional(&self, node: &Node) -> bool {
        self.is_named(node, "->", 2) || self.is_named(node, "*->", 2)
    }

    /// Whether it has a cut that reaches the rule around it.
    fn has_cut(&self, node: &Node) -> bool {
        match node.kind {
            Kind::Sequence | Kind::Choice(_) | Kind::Braces => {
                node.children.iter().any(|child| self.has_cut(child))
            }
            _ if self.is_conditional(node) => self.has_cut(&node.children[1]),
            _ => self.is_named(node, "!", 0) && self.is_prolog(node.span),
        }
    }

    /// A cut in an argument does not cut the rule that calls the argument.
    pub(in crate::lower) fn opaque_to_cuts(&self, argument: &Node) -> Option<Node> {
        let call = Kind::Name(self.grammar.names.find("call")?);
        self.has_cut(argument)
            .then(|| Node::new(call, vec![argument.clone()], argument.span))
    }

    /// The rules that a clause of a Prolog file stands for, unless they are just its alternatives.
    pub(in crate::lower) fn clause_branches(
        &mut self,
        head: &[Node],
        body: &Node,
    ) -> Fallible<Option<Vec<Node>>> {
        if self.is_named(body, "$pushback", 2) {
            let body = self.pushback(head, body)?;
            return self.branches(&body).map(Some);
        }
        let is_conditional = matches!(body.kind, Kind::Choice(_))
            && body.children.iter().any(|child| self.is_conditional(child));
        (is_conditional || self.has_cut(body))
            .then(|| self.branches(body))
            .transpose()
    }

    fn nest(&mut self, span: Span) -> Fallible<()> {
        if self.prolog.depth == MOST_NESTING {
            let message =
                format!("cuts and conditions nest more than {MOST_NESTING} levels deep here");
            return Err(Diagnostic::error(span, message)
                .help("move a part of this into a rule of its own")
                .into());
        }
        self.prolog.depth += 1;
        Ok(())
    }

    fn branches(&mut self, body: &Node) -> Fallible<Vec<Node>> {
        let (mut before, span) = (Vec::new(), body.span);
        self.flatten(body, &mut before);
        let Some(at) = before.iter().position(|item| self.has_cut(item)) else {
            return Ok(vec![body.clone()]);
        };
        let (after, item) = (sequence(before.split_off(at + 1), span), before.remove(at));
        if item.depth == 0 {
            before.extend([
                self.node("$cut", Vec::new(), item.span),
                self.node("call", vec![after], span),
            ]);
            return Ok(vec![sequence(before, span)]);
        }
        let (mut branches, mut last) = (Vec::new(), None);
        if !before.is_empty() && self.prolog.after_several.contains(&item.span) {
            let rest = sequence(vec![item.clone(), after.clone()], span);
            let [uncut, first, stuck] = self.by_solution(sequence(before, span), rest);
            (branches, before, last) = (vec![uncut], vec![first], Some(stuck));
        }
        if !before.is_empty() {
            before.push(self.node("$deterministic", Vec::new(), item.span));
        }
        for option in self.options(&item) {
            let mut items = before.clone();
            if let (true, [condition, then]) = (self.is_conditional(option), &option.children[..]) {
                items.extend([
                    Node::new(
                        option.kind,
                        vec![condition.clone(), sequence(Vec::new(), span)],
                        option.span,
                    ),
                    then.clone(),
                ]);
                before.push(self.node(r"\+", vec![condition.clone()], condition.span));
            } else {
                items.push(option.clone());
            }
            items.push(after.clone());
            let branch = sequence(items, span);
            if self.grow(branch.size(), span) {
                self.nest(span)?;
                let inner = self.branches(&branch);
                self.prolog.depth -= 1;
                branches.append(&mut inner?);
            }
        }
        branches.extend(last);
        Ok(branches)
    }

    /// For `start, rest`, where `start` may have several solutions and only some reach a cut in `rest`:
    /// the rule for when none does, the `start` for when one does, and a rule for when that is not the
    /// first. Lookahead cannot say which solutions come before that one, so the last rule is an error.
    fn by_solution(&mut self, start: Node, rest: Node) -> [Node; 3] {
        let (span, nothing) = (rest.span, sequence(Vec::new(), rest.span));
        // `( rest, fail ; true )` fails just where a cut is reached.
        let fails = sequence(
            vec![rest.clone(), self.node("$fail", Vec::new(), span)],
            span,
        );
        let escapes = Node::new(
            Kind::Choice(self.grammar.names.intern(";")),
            vec![fails, nothing.clone()],
            span,
        );
        let cutting = sequence(
            vec![start.clone(), self.node(r"\+", vec![escapes], span)],
            span,
        );
        let none = self.node(r"\+", vec![cutting.clone()], span);
        [
            vec![
                none.clone(),
                start.clone(),
                self.node("call", vec![rest], span),
            ],
            vec![
                self.node(r"\+", vec![none], span),
                self.node("->", vec![start, nothing.clone()], span),
            ],
            vec![
                self.node("->", vec![cutting, nothing], span),
                self.node("$stuck", Vec::new(), span),
            ],
        ]
        .map(|items| sequence(items, span))
    }

    fn options<'n>(&self, node: &'n Node) -> &'n [Node] {
        match node.kind {
            Kind::Choice(_) => &node.children,
            _ => std::slice::from_ref(node),
        }
    }

    /// Opens the sequences and the braces that hide a cut.
    pub(super) fn flatten(&self, node: &Node, items: &mut Vec<Node>) {
        match node.kind {
            Kind::Sequence => node
                .children
                .iter()
                .for_each(|child| self.flatten(child, items)),
            Kind::Braces if self.has_cut(node) => {
                self.flatten(&self.braced(&node.children[0]), items)
            }
            _ => items.push(node.clone()),
        }
    }

    /// The same as `{ goal }`, with the braces moved inside its control constructs.
    fn braced(&self, goal: &Node) -> Node {
        match goal.kind {
            Kind::Sequence | Kind::Choice(_) => goal.map(|child| self.braced(child)),
            _ if self.is_conditional(goal) => goal.map(|child| self.braced(child)),
            _ if self.has_cut(goal) => goal.clone(),
            _ => Node::new(Kind::Braces, vec![goal.clone()], goal.span),
        }
    }

    /// `( C -> L = [X|T] ; L = T ), rest(T)` with `rest(T)` at the end of each branch. The analysis
    /// then sees that `L` ends up ground, which it loses where the branches join first.
    fn with_ending_in_branches(&self, node: &Node) -> Option<Vec<Node>> {
        let (mut items, equals) = (
            node.children.clone(),
            Kind::Name(self.grammar.names.find("=")?),
        );
        let ending = items
            .pop()
            .filter(|last| matches!(last.kind, Kind::Name(_)) && last.size() < MOST_NESTING)?;
        let mut choice = items.pop().filter(|choice| choice.holds(equals))?;
        if let (Kind::Braces, [goal]) = (choice.kind, &choice.children[..]) {
            choice = self.braced(goal);
        }
        if !matches!(choice.kind, Kind::Choice(_)) || !self.is_conditional(&choice.children[0]) {
            return None;
        }
        let then = |branch: &Node| sequence(vec![branch.clone(), ending.clone()], branch.span);
        items.push(choice.map(|option| match &option.children[..] {
            [condition, branch] if self.is_conditional(option) => Node::new(
                option.kind,
                vec![condition.clone(), then(branch)],
                option.span,
            ),
            _ => then(option),
        }));
        Some(items)
    }

    fn conditionals(&mut self, options: &[Node]) -> Vec<Node> {
        let (mut branches, mut unless) = (Vec::new(), Vec::new());
        for option in options {
            let (mut items, span) = (unless.clone(), option.span);
            match &option.children[..] {
                [condition, then] if self.is_named(option, "->", 2) => items.extend([
                    self.node("call", vec![condition.clone()], span),
                    self.node("$cut", Vec::new(), span),
                    then.clone(),
                ]),
                [condition, then] if self.is_conditional(option) => {
                    items.extend([
                        self.node("call", vec![condition.clone()], span),
                        then.clone(),
                    ]);
                    unless.push(self.node(r"\+", vec![condition.clone()], span));
                }
                _ => items.push(option.clone()),
            }
            branches.push(sequence(items, span));
        }
        branches
    }

    /// Lowers a control construct, or a sequence that gains from a closer look, and says whether this is one.
    pub(in crate::lower::prolog) fn control_item(
        &mut self,
        node: &Node,
        form: Form,
        scope: &mut Scope,
    ) -> Fallible<bool> {
        let span = node.span;
        let branches = match self.options(node) {
            _ if self.has_cut(node) => self.branches(node)?,
            _ if node.kind == Kind::Sequence
                && let Some(items) = self.with_ending_in_branches(node) =>
            {
                self.item(&sequence(items, span), &[], form, scope);
                return Ok(true);
            }
            _ if node.kind == Kind::Sequence && form == Form::Rule => {
                return self.rule_items(&node.children, scope).map(|()| true);
            }
            _ if self.is_named(node, r"\+", 1) => {
                let mut items = vec![self.node("call", node.children.clone(), span)];
                items.extend(["$cut", "$fail"].map(|name| self.node(name, Vec::new(), span)));
                vec![sequence(items, span), sequence(Vec::new(), span)]
            }
            options if options.iter().any(|option| self.is_conditional(option)) => {
                self.conditionals(options)
            }
            _ => return Ok(false),
        };
        self.nest(span)?;
        self.nested_branches(branches, span, form, scope);
        self.prolog.depth -= 1;
        Ok(true)
    }
}
