//! `[C], { code_type(C, alpha) }` in; one terminal out.
//!
//! The parses are the same, but the engines can branch on a class, and an error can name it.

use crate::diagnostic::Fallible;
use crate::lower::Lowerer;
use crate::lower::scope::Scope;
use crate::syntax::{Form, Kind, Node, Signature};
use dcg_grammar::{InputKind, Terminal};
use regex_syntax::hir::{Class, HirKind};

/// The same classes as [`Primitive::Classes`](dcg_grammar::Primitive::Classes) gives the library.
fn pattern(name: &str) -> Option<&'static str> {
    Some(match name {
        "digit" => "[0-9]",
        "white" => r"[ \t]",
        "space" => r"[\s--[\x85\xa0\u2007\u202f]]",
        "graph" => r"[[^\s\p{Cc}]\xa0\u2007\u202f]",
        "upper" => r"[\p{Uppercase}\p{Lt}]",
        "lower" => r"[\p{Lowercase}\u01c5\u01c8\u01cb\u01f2]",
        "alpha" => r"[\p{Alphabetic}\d--0-9]",
        "csymf" => r"[\p{Alphabetic}\d_--0-9]",
        "alnum" => r"[\p{Alphabetic}\d]",
        "csym" => r"[\p{Alphabetic}\d_]",
        _ => return None,
    })
}

impl Lowerer<'_> {
    /// Lowers the items of a body from left to right.
    pub(super) fn rule_items(&mut self, mut items: &[Node], scope: &mut Scope) -> Fallible<()> {
        while let [item, rest @ ..] = items {
            items = rest;
            let Some((class, others)) = rest.first().and_then(|next| self.class_of(item, next))
            else {
                self.item(item, &[], Form::Rule, scope);
                continue;
            };
            let value = self.term(&item.children[0], scope)?;
            self.push_terminal(class, Some(value), scope);
            for goal in others {
                self.item(goal, &[], Form::Plain, scope);
            }
            items = &rest[1..];
        }
        Ok(())
    }

    /// The class, and the goals after its test.
    fn class_of<'n>(&self, terminals: &Node, braces: &'n Node) -> Option<(Terminal, &'n [Node])> {
        let (Kind::List, [value], Kind::Braces, [goals]) = (
            terminals.kind,
            &terminals.children[..],
            braces.kind,
            &braces.children[..],
        ) else {
            return None;
        };
        let (test, others) = match goals.kind {
            Kind::Sequence => goals.children.split_first()?,
            _ => (goals, &[][..]),
        };
        let (Kind::Name(name), ("code_type" | "char_type", [tested, class])) =
            (test.kind, self.functor(test)?)
        else {
            return None;
        };
        let own = self.definitions.find(Signature {
            name,
            arity: 2,
            form: Form::Plain,
        });
        let applies = self.grammar.input == InputKind::Str
            && matches!(value.kind, Kind::Variable(_))
            && tested == value
            && class.depth == 0
            && (own.is_none() || self.program.is_library(test.span));
        let parsed =
            regex_syntax::parse(pattern(self.functor(class).filter(|_| applies)?.0)?).ok()?;
        let (HirKind::Class(Class::Unicode(class)), mut ranges) = (parsed.kind(), Vec::new())
        else {
            return None;
        };
        for range in class.ranges() {
            ranges.push((range.start().into(), range.end().into()));
        }
        Some((Terminal::Class(ranges), others))
    }
}
