//! `many`, `some`, `optional` and `separated`, as ordinary rules with the longest reading first:
//!
//! ```text
//! many([X|Xs])      --> item(X), many(Xs).   many([]) --> [].
//! some([X|Xs])      --> item(X), many(Xs).
//! optional(some(X)) --> item(X).             optional(none) --> [].
//! separated([X|Xs]) --> item(X), rest(Xs).   separated([]) --> [].
//! rest([X|Xs]) --> separator, item(X), rest(Xs).   rest([]) --> [].
//! ```
//!
//! Without its last argument a repetition collects nothing, and adds no argument to its item.

use super::Lowerer;
use super::scope::Scope;
use super::specialise::{Instance, Template};
use super::term::check_arity;
use crate::diagnostic::{Fallible, Span};
use crate::syntax::{Form, Kind, Node};
use dcg_grammar::{Call, Item, Name, Nonterminal, NonterminalId, NonterminalKind, Origin, Term};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Shape {
    Many,
    Some,
    Optional,
    Separated,
    /// What follows the first item of a `separated`.
    Rest,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Repetition {
    shape: Shape,
    collects: bool,
}

impl Repetition {
    pub fn written(name: &str, arity: usize) -> Option<Self> {
        let (shape, collects) = match (name, arity) {
            ("many", 1 | 2) => (Shape::Many, arity == 2),
            ("some", 1 | 2) => (Shape::Some, arity == 2),
            ("optional", 1 | 2) => (Shape::Optional, arity == 2),
            ("separated", 2 | 3) => (Shape::Separated, arity == 3),
            _ => return None,
        };
        Some(Self { shape, collects })
    }

    fn name(self) -> &'static str {
        match self.shape {
            Shape::Many => "many",
            Shape::Some => "some",
            Shape::Optional => "optional",
            Shape::Separated | Shape::Rest => "separated",
        }
    }

    /// What matches the items after the first.
    fn then(self) -> Option<Self> {
        let shape = match self.shape {
            Shape::Many | Shape::Some => Shape::Many,
            Shape::Separated | Shape::Rest => Shape::Rest,
            Shape::Optional => return None,
        };
        Some(Self { shape, ..self })
    }
}

impl Lowerer<'_> {
    /// Adds a use of a repetition to the draft. Uses with equal items share a nonterminal.
    pub(super) fn repetition(
        &mut self,
        repetition: Repetition,
        arguments: &[Node],
        span: Span,
        scope: &mut Scope,
    ) -> Fallible<()> {
        let (items, list) = arguments.split_at(arguments.len() - usize::from(repetition.collects));
        let mut passed = Vec::new();
        let key = items
            .iter()
            .map(|item| self.abstracted(item, true, &mut passed))
            .collect();
        let holes = passed.len();
        passed.extend_from_slice(list);
        check_arity(passed.len(), span)?;
        let nonterminal = self.repeating(
            repetition,
            key,
            holes,
            Origin {
                span,
                ..scope.origin
            },
        );
        self.push_call(nonterminal, &passed, scope)
    }

    fn repeating(
        &mut self,
        repetition: Repetition,
        key: Vec<Node>,
        holes: usize,
        origin: Origin,
    ) -> NonterminalId {
        self.instance(Template::Repetition(repetition), key, origin, |lowerer| {
            let name = lowerer.grammar.names.intern(repetition.name());
            lowerer.grammar.add_nonterminal(Nonterminal {
                name,
                arity: holes + usize::from(repetition.collects),
                kind: NonterminalKind::Repetition,
                label: None,
                has_reach: false,
            })
        })
    }

    pub(super) fn repetition_rules(&mut self, repetition: Repetition, instance: &Instance) {
        let Instance {
            nonterminal,
            origin,
            ..
        } = *instance;
        let holes = self.grammar.nonterminal(nonterminal).arity - usize::from(repetition.collects);
        let call = |nonterminal, list: Term, scope: &mut Scope| {
            let mut arguments: Vec<Term> = (0..holes)
                .map(|hole| scope.variable(Kind::Hole(hole)))
                .collect();
            arguments.extend(repetition.collects.then_some(list));
            Call {
                nonterminal,
                arguments,
            }
        };
        let value = [Node::leaf(Kind::Hole(holes), origin.span)];
        let value = &value[..usize::from(repetition.collects)];
        let mut scope = Scope::new(origin);
        let mut parts = [Term::Atom(Name::NIL), Term::Atom(Name::NIL)];
        let part_count =
            usize::from(repetition.collects) * (1 + usize::from(repetition.then().is_some()));
        (0..part_count).for_each(|part| parts[part] = scope.variable(Kind::Hole(holes + part)));
        let [first, rest] = parts;
        let names = &mut self.grammar.names;
        let (full, empty) = match repetition.shape {
            Shape::Optional => (
                Term::Compound(names.intern("some"), vec![first]),
                names.intern("none"),
            ),
            _ => (
                Term::Compound(Name::CONS, vec![first, rest.clone()]),
                Name::NIL,
            ),
        };
        let head = call(nonterminal, full, &mut scope);
        if repetition.shape == Shape::Rest {
            self.item(&instance.key[1], &[], Form::Rule, &mut scope);
        }
        self.item(&instance.key[0], value, Form::Rule, &mut scope);
        if let Some(then) = repetition.then() {
            let then = call(
                self.repeating(then, instance.key.clone(), holes, origin),
                rest,
                &mut scope,
            );
            scope.draft.items.push(Item::Call(then));
        }
        self.finish(head, scope, None);
        if repetition.shape != Shape::Some {
            let mut scope = Scope::new(origin);
            self.finish(
                call(nonterminal, Term::Atom(empty), &mut scope),
                scope,
                None,
            );
        }
    }
}
