//! A clause of one form in; the same clause in the other form out.
//!
//! ```text
//! n(d, [dog|S0], S) :- ok(d), rest(S0, S).      n(d) --> [dog], { ok(d) }, rest.
//! ```
//!
//! From right to left this is Prolog's own translation. From left to right it works where the last
//! two arguments are handed from goal to goal in the same way.

use super::super::Lowerer;
use crate::diagnostic::{Diagnostic, Fallible};
use crate::syntax::{Clause, Form, Kind, Node};

pub(in crate::lower) enum Conversion {
    Same,
    Into(Box<Clause>),
    /// One of its last two arguments is no list.
    NeverMatches,
}

/// The way of the input through a plain clause.
struct Thread {
    /// What is left of it at this point: a variable or `[]`.
    rest: Node,
    /// The last argument of the head.
    out: Node,
    /// The variables that have stood for input.
    lists: Vec<Kind>,
    /// Whether a cut may see that the caller has bound `out`.
    commits: bool,
}

fn is_list(node: &Node) -> bool {
    match node.kind {
        Kind::PartialList => node.children.last().is_some_and(is_list),
        kind => kind == Kind::List || kind.is_variable(),
    }
}

fn is_nil(node: &Node) -> bool {
    node.kind == Kind::List && node.children.is_empty()
}

impl Lowerer<'_> {
    pub(in crate::lower) fn in_form(
        &mut self,
        clause: &Clause,
        form: Form,
    ) -> Fallible<Conversion> {
        if clause.signature.form == form {
            return Ok(Conversion::Same);
        }
        let (mut converted, span) = (Box::new(clause.clone()), clause.span);
        let arguments = &mut converted.head.children;
        if form == Form::Plain {
            let [from, to] = [(); 2].map(|()| self.new_variable(span));
            converted.body = self.as_goal(&clause.body, &from, &to);
            arguments.extend([from, to]);
            return Ok(Conversion::Into(converted));
        }
        let lists = arguments.split_off(arguments.len() - 2);
        if !lists.iter().all(is_list) {
            return Ok(Conversion::NeverMatches);
        }
        converted.body = self.as_body(clause, arguments, &lists).ok_or_else(|| {
            let name = self.grammar.names.text(clause.signature.name);
            Diagnostic::error(clause.head.span, format!("this clause of `{name}` is used as a rule, but is not written as one"))
                .note("its last two arguments must be handed from goal to goal, as the translation of `-->` does")
                .help("write it with `-->`")
        })?;
        Ok(Conversion::Into(converted))
    }

    fn as_body(&mut self, clause: &Clause, arguments: &[Node], lists: &[Node]) -> Option<Node> {
        let commits = ["!", "->"].map(|name| Kind::Name(self.grammar.names.intern(name)));
        let mut thread = Thread {
            rest: lists[0].clone(),
            out: lists[1].clone(),
            lists: Vec::new(),
            commits: commits.iter().any(|&kind| clause.body.holds(kind)),
        };
        let (mut items, span) = (Vec::new(), clause.span);
        self.read_list(&lists[0], &mut thread, &mut items)?;
        self.thread(&clause.body, &mut thread, &mut items)?;
        let Thread {
            rest,
            out,
            mut lists,
            ..
        } = thread;
        let mut pushed = None;
        match out.children.split_last() {
            _ if rest == out && rest.kind != Kind::Anonymous => {}
            Some((tail, elements))
                if out.kind == Kind::PartialList
                    && *tail == rest
                    && tail.kind != Kind::Anonymous =>
            {
                pushed = Some(Node::new(Kind::List, elements.to_vec(), out.span));
            }
            // As in `remainder(Rest, Rest, [])`.
            None if is_nil(&out) && !items.iter().any(|item| item.holds(rest.kind)) => {
                lists.retain(|&list| list != rest.kind);
                items.extend([
                    self.node("$terminals", vec![rest], span),
                    self.node("$end", Vec::new(), span),
                ]);
            }
            _ => return None,
        }
        if lists
            .iter()
            .any(|&list| items.iter().chain(arguments).any(|node| node.holds(list)))
        {
            return None;
        }
        let body = Node::new(Kind::Sequence, items, span);
        Some(match pushed {
            Some(pushed) => self.node("$pushback", vec![body, pushed], span),
            None => body,
        })
    }

    /// Adds the items that make the rest of the input equal to a list.
    fn read_list(&mut self, list: &Node, thread: &mut Thread, items: &mut Vec<Node>) -> Option<()> {
        let span = list.span;
        match (list.kind, list.children.split_last()) {
            (Kind::PartialList, Some((tail, elements))) => {
                items.push(Node::new(Kind::List, elements.to_vec(), span));
                return self.read_list(tail, thread, items);
            }
            (Kind::List, _) => {
                items.extend([list.clone(), self.node("$end", Vec::new(), span)]);
                thread.rest = Node::leaf(Kind::List, span);
                return Some(());
            }
            (Kind::Variable(_), _) if !thread.lists.contains(&list.kind) => {
                thread.lists.push(list.kind)
            }
            (Kind::Anonymous, _) => {}
            _ => return None,
        }
        thread.rest = list.clone();
        if thread.commits && *list == thread.out {
            items.extend(["$if_last", "$end"].map(|name| self.node(name, Vec::new(), span)));
        }
        Some(())
    }

    fn thread(&mut self, goal: &Node, thread: &mut Thread, items: &mut Vec<Node>) -> Option<()> {
        let (rest, span) = (thread.rest.clone(), goal.span);
        let name = self.functor(goal).unwrap_or_default().0.to_owned();
        let has_input = matches!(rest.kind, Kind::Variable(_)) && goal.holds(rest.kind);
        let (item, list) = match (&*name, &goal.children[..]) {
            _ if goal.kind == Kind::Sequence => {
                return goal
                    .children
                    .iter()
                    .try_for_each(|part| self.thread(part, thread, items));
            }
            ("!", []) => (goal.clone(), None),
            ("=", [out, nil]) if is_nil(&rest) && is_nil(nil) && *out == thread.out => {
                return self.read_list(out, thread, items);
            }
            _ if !has_input => (Node::new(Kind::Braces, vec![goal.clone()], span), None),
            ("=", [input, list] | [list, input]) if *input == rest => {
                return self.read_list(list, thread, items);
            }
            ("==", [_, nil]) if is_nil(nil) => (self.node("$end", Vec::new(), span), None),
            ("C", [input, element, list]) if *input == rest => (
                Node::new(Kind::List, vec![element.clone()], span),
                Some(list),
            ),
            ("append", [start, list, input]) if *input == rest => (
                self.node("$terminals", vec![start.clone()], span),
                Some(list),
            ),
            _ if matches!(&*name, "->" | "*->" | r"\+") || matches!(goal.kind, Kind::Choice(_)) => {
                (self.thread_control(goal, &name, thread)?, None)
            }
            (_, [arguments @ .., input, list]) if *input == rest && !name.is_empty() => {
                (Node::new(goal.kind, arguments.to_vec(), span), Some(list))
            }
            _ => return None,
        };
        items.push(item);
        list.map_or(Some(()), |list| self.read_list(list, thread, items))
    }

    fn thread_control(&mut self, goal: &Node, name: &str, thread: &mut Thread) -> Option<Node> {
        let (start, known) = (thread.rest.clone(), thread.lists.clone());
        let (mut parts, mut end, mut lists) = (Vec::new(), None, Vec::new());
        for part in &goal.children {
            let mut items = Vec::new();
            self.thread(part, thread, &mut items)?;
            // A condition must stay the whole of its alternative.
            let only = (items.len() == 1).then(|| items.remove(0));
            parts.push(only.unwrap_or_else(|| Node::new(Kind::Sequence, items, part.span)));
            if name.is_empty() {
                if *end.get_or_insert_with(|| thread.rest.clone()) != thread.rest {
                    return None;
                }
                lists.append(&mut thread.lists);
                (thread.rest, thread.lists) = (start.clone(), known.clone());
            }
        }
        thread.lists.append(&mut lists);
        if let Some(end) = end.or((name == r"\+").then_some(start)) {
            thread.rest = end;
        }
        Some(Node::new(goal.kind, parts, goal.span))
    }

    /// The goal that holds where a body matches the difference of two lists.
    pub(super) fn as_goal(&mut self, body: &Node, from: &Node, to: &Node) -> Node {
        let (span, lists) = (body.span, vec![from.clone(), to.clone()]);
        let name = self.functor(body).unwrap_or_default().0.to_owned();
        let then_nothing = |lowerer: &mut Self, goal| {
            Node::new(
                Kind::Sequence,
                vec![goal, lowerer.node("=", lists.clone(), span)],
                span,
            )
        };
        let mut elements = Vec::new();
        match (body.kind, &*name, &body.children[..]) {
            (Kind::Sequence, _, parts @ [_, ..]) | (_, "->" | "*->", parts @ [_, _]) => {
                let (mut goals, mut from) = (Vec::new(), from.clone());
                for (index, part) in parts.iter().enumerate() {
                    let next = if index + 1 == parts.len() {
                        to.clone()
                    } else {
                        self.new_variable(span)
                    };
                    goals.push(self.as_goal(part, &from, &next));
                    from = next;
                }
                return Node::new(body.kind, goals, span);
            }
            (Kind::Choice(_), ..) => return body.map(|part| self.as_goal(part, from, to)),
            (Kind::Braces, ..) | (_, "!", []) => return then_nothing(self, body.clone()),
            (_, r"\+", [part]) => {
                let goal = self.as_goal(part, from, &Node::leaf(Kind::Anonymous, span));
                return then_nothing(self, Node::new(body.kind, vec![goal], span));
            }
            (_, ":", [_, part]) => return self.as_goal(part, from, to),
            (_, "$pushback", [part, pushed]) => {
                let rest = self.new_variable(span);
                return Node::new(
                    Kind::Sequence,
                    vec![
                        self.as_goal(part, from, &rest),
                        self.as_goal(pushed, to, &rest),
                    ],
                    span,
                );
            }
            (Kind::Name(_), _, arguments) => {
                return Node::new(body.kind, [arguments, &lists].concat(), span);
            }
            (Kind::List | Kind::Sequence, _, written) => elements.extend_from_slice(written),
            (Kind::Text(text), ..) => {
                for code in self.grammar.names.text(text).chars() {
                    elements.push(Node::leaf(Kind::Int(u32::from(code).into()), span));
                }
            }
            // It may yet be replaced by a nonterminal that the rule is given.
            (Kind::Variable(_), ..) => {
                return self.node(
                    "$phrase",
                    [std::slice::from_ref(body), &lists].concat(),
                    span,
                );
            }
            _ => return self.variable_body(body, &lists),
        }
        elements.push(to.clone());
        let list = match elements.len() {
            1 => to.clone(),
            _ => Node::new(Kind::PartialList, elements, span),
        };
        self.node("=", vec![from.clone(), list], span)
    }
}
