//! `not`, `peek`, `once` and `matched`.
//!
//! The body of the first three becomes a nonterminal, as nested alternatives do. Then:
//!
//! ```text
//! not(Body)         span_start(At), { not(At, body(Shared)) }
//! once(Body)        once(Shared, Inputs)
//! matched(Body, T)  span_start(S), Body, span_end(S, E), { matched(S, E, T) }
//! ```
//!
//! `$once(Body, Inputs)` is a `once` that takes the variables of the term `Inputs` as its inputs.

use super::Lowerer;
use super::definitions::Reading;
use super::scope::{Nested, Scope};
use crate::diagnostic::{Diagnostic, Fallible, Span};
use crate::syntax::{Form, Kind, Node, Signature};
use dcg_grammar::{
    Call, Goal, GoalId, GoalKind, InputKind, Item, Name, Nonterminal, NonterminalId,
    NonterminalKind, RuleTerm, shape,
};
use std::collections::{HashMap, HashSet};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Control {
    Not,
    Peek,
    Once,
}

impl Control {
    pub fn written(name: &str, arity: usize, form: Form) -> Option<Self> {
        match (name, arity, form) {
            ("not", 1, Form::Rule) => Some(Self::Not),
            ("peek", 1, Form::Rule) => Some(Self::Peek),
            ("once", 1, Form::Rule) | ("$once", 2, _) => Some(Self::Once),
            _ => None,
        }
    }
}

#[derive(Default)]
pub(super) struct Lookaheads {
    /// What each body is for, and where it was written.
    bodies: HashMap<NonterminalId, (Control, Span)>,
    /// The occurrences of variables that nothing outside their `not` or `peek` has. A repetition
    /// does not share these among its matches.
    pub locals: HashSet<(Span, Kind)>,
}

impl Lowerer<'_> {
    fn control(&self, node: &Node) -> Option<Control> {
        let Kind::Name(name) = node.kind else {
            return None;
        };
        let (arity, form) = (node.children.len(), Form::Rule);
        let is_own = || {
            self.definitions
                .find(Signature { name, arity, form })
                .is_some()
                || self.tokens.contains_key(&name)
        };
        Control::written(self.grammar.names.text(name), arity, form).filter(|_| !is_own())
    }

    /// Works out what depends on the rule as written, before its body is taken apart: the inputs of
    /// each `once` and the local variables of each `not` and `peek`. `None` where it has none.
    pub(super) fn scope_lookahead(&mut self, head: [&[Node]; 2], body: &Node) -> Option<Node> {
        let mut has_control = false;
        body.each(&mut |node| has_control |= node.depth > 0 && self.control(node).is_some());
        if !has_control {
            return None;
        }
        let mut uses = HashMap::new();
        for nodes in [head[0], head[1], std::slice::from_ref(body)] {
            for node in nodes {
                count_variables(node, &mut uses);
            }
        }
        let mut body = body.clone();
        self.scope_item(&mut body, Reading::Item, &uses, &mut HashSet::new());
        Some(body)
    }

    fn scope_item(
        &mut self,
        node: &mut Node,
        reading: Reading,
        uses: &HashMap<Kind, usize>,
        earlier: &mut HashSet<Kind>,
    ) {
        let control = self.control(node);
        let mut inputs: Vec<Node> = Vec::new();
        if control == Some(Control::Once) {
            node.each(&mut |part| {
                if earlier.contains(&part.kind) && !inputs.contains(part) {
                    inputs.push(part.clone());
                }
            });
        } else if control.is_some() {
            let mut inside = HashMap::new();
            count_variables(node, &mut inside);
            node.each(&mut |part| {
                if matches!(part.kind, Kind::Variable(_)) && inside[&part.kind] == uses[&part.kind]
                {
                    self.lookaheads.locals.insert((part.span, part.kind));
                }
            });
        }

        // One alternative is not earlier than another.
        let before = matches!(node.kind, Kind::Choice(_)).then(|| earlier.clone());
        for index in 0..node.children.len() {
            let how = (self.definitions).reading(node, index, reading, &self.grammar.names);
            let child = &mut node.children[index];
            match (how, &before) {
                (Some(how), Some(before)) => self.scope_item(child, how, uses, &mut before.clone()),
                (Some(how), None) => self.scope_item(child, how, uses, earlier),
                (None, _) => {}
            }
        }
        node.each(&mut |part| {
            if part.kind.is_variable() && part.kind != Kind::Anonymous {
                earlier.insert(part.kind);
            }
        });

        if control == Some(Control::Once) && node.children.len() == 1 && !inputs.is_empty() {
            node.kind = Kind::Name(self.grammar.names.intern("$once"));
            node.children.push(Node::new(Kind::List, inputs, node.span));
        }
    }

    /// Adds a call of the body to the draft. [`finish_lookahead`](Self::finish_lookahead) replaces it.
    pub(super) fn lookahead(
        &mut self,
        control: Control,
        arguments: &[Node],
        span: Span,
        form: Form,
        scope: &mut Scope,
    ) -> Fallible<()> {
        let name = match control {
            Control::Not => "not",
            Control::Peek => "peek",
            Control::Once => "once",
        };
        let name = self.grammar.names.intern(name);
        let nonterminal = self.grammar.add_nonterminal(Nonterminal {
            name,
            arity: 0,
            kind: NonterminalKind::Alternatives,
            label: None,
            has_reach: false,
            has_indent: false,
        });
        self.lookaheads.bodies.insert(nonterminal, (control, span));

        let mut variables = Vec::new();
        if let Some(inputs) = arguments.get(1) {
            self.term(inputs, scope)?
                .each_variable(&mut |variable| variables.push(RuleTerm::Variable(variable)));
        }
        let (mut outer, from) = (std::mem::take(&mut scope.draft), scope.clock);
        self.item(&arguments[0], &[], form, scope);
        let mut input = None;
        if control == Control::Once {
            let inputs = match variables.len() {
                0 => RuleTerm::Atom(Name::NIL),
                1 => variables.remove(0),
                _ => RuleTerm::Compound(name, variables),
            };
            // As the newest variable that the body shares, it becomes the last argument.
            let kind = *input.insert(Kind::Hole(usize::MAX - nonterminal.index()));
            let equation = (scope.variable(kind), inputs);
            outer.equations.push(equation.clone());
            scope.draft.equations.push(equation);
        }
        let during = from..scope.clock;
        // An occurrence outside the body is what makes a variable shared.
        input.map(|kind| scope.variable(kind));
        let alternatives = vec![std::mem::replace(&mut scope.draft, outer)];
        scope.nested.push(Nested {
            nonterminal,
            alternatives,
            during,
            span,
        });
        self.push_call(nonterminal, &[], scope)
    }

    /// Replaces each call of a body, now that its arguments are known.
    pub(super) fn finish_lookahead(&mut self) {
        let bodies = std::mem::take(&mut self.lookaheads.bodies);
        let mut onces = HashMap::new();
        for index in 0..if bodies.is_empty() {
            0
        } else {
            self.grammar.rules.len()
        } {
            let mut items = Vec::new();
            for item in std::mem::take(&mut self.grammar.rules[index].body) {
                let found = item
                    .as_call()
                    .and_then(|call| Some((call.nonterminal, bodies.get(&call.nonterminal)?)));
                let Some((body, &(control, span))) = found else {
                    items.push(item);
                    continue;
                };
                let mut arguments = item.terms().to_vec();
                if control == Control::Once {
                    let nonterminal = *onces
                        .entry(body)
                        .or_insert_with(|| self.add_once(body, span));
                    items.push(Item::Call(Call {
                        nonterminal,
                        arguments,
                    }));
                    continue;
                }
                let at = self.grammar.rules[index].fresh_variable();
                arguments.insert(0, at.clone());
                let goal = self.add_goal(GoalKind::Predicate(body, control == Control::Peek), span);
                items.extend([Item::SpanStart(at), Item::Goal(goal, arguments)]);
            }
            self.grammar.rules[index].body = items;
        }
    }

    /// The two rules that [`NonterminalKind::Once`] describes.
    pub(super) fn add_once(&mut self, body: NonterminalId, span: Span) -> NonterminalId {
        let once = self.grammar.add_nonterminal(Nonterminal {
            kind: NonterminalKind::Once,
            ..self.grammar.nonterminal(body).clone()
        });
        let mut rule = shape::most_general(&self.grammar, body);
        rule.body.push(Item::Call(rule.head.clone()));
        (rule.head.nonterminal, rule.origin.span) = (once, span);
        self.grammar.rules.push(rule.clone());
        let never_bound = vec![rule.fresh_variable(), rule.fresh_variable()];
        rule.body
            .push(Item::Goal(self.add_goal(GoalKind::Is, span), never_bound));
        self.grammar.rules.push(rule);
        once
    }

    pub(super) fn add_goal(&mut self, kind: GoalKind, span: Span) -> GoalId {
        let text = self.sources.quote(span);
        self.grammar.goals.push(Goal {
            kind,
            text,
            internal: false,
            is_prolog: self.is_prolog(span),
        });
        GoalId::new(self.grammar.goals.len() - 1)
    }

    pub(super) fn matched(
        &mut self,
        body: &Node,
        text: &Node,
        span: Span,
        scope: &mut Scope,
    ) -> Fallible<()> {
        if self.grammar.input == InputKind::Tokens {
            let error = Diagnostic::error(
                span,
                "a grammar for `tokens(T)` has no text for `matched` to give",
            );
            return Err(error
                .help("take the indices of the tokens with `spanned`")
                .into());
        }
        let [start, end] = [(); 2].map(|()| scope.variable(Kind::Anonymous));
        scope.draft.items.push(Item::SpanStart(start.clone()));
        self.item(body, &[], Form::Rule, scope);
        scope
            .draft
            .items
            .push(Item::SpanEnd([start.clone(), end.clone()]));
        let terms = vec![start, end, self.term(text, scope)?];
        scope
            .draft
            .items
            .push(Item::Goal(self.add_goal(GoalKind::Matched, span), terms));
        Ok(())
    }
}

fn count_variables(node: &Node, uses: &mut HashMap<Kind, usize>) {
    node.each(&mut |part| {
        if matches!(part.kind, Kind::Variable(_)) {
            *uses.entry(part.kind).or_default() += 1;
        }
    });
}
