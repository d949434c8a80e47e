//! The check of a grammar against Rust types, which rustc runs while it evaluates a constant.
//!
//! Each [`FromTerm`](super::FromTerm) type has a [`Shape`], and lists the types of its fields as
//! [`Parts`]. `table` follows those from an entry's type, and `check` walks the terms that the
//! grammar can give beside them. Only `Shape::admits` is left at run time.

mod check;
mod message;
mod table;

pub use check::{Argument, Flow, FlowTerm, Report, Set};
pub use dcg_grammar::forms::Top;
pub use table::{Part, Parts};

use super::Term;
use super::derived::key_among;
use crate::term::Kind;
use dcg_grammar::forms::{self, ANY_NAME, CONS, NIL, TRANSPARENT};

/// The tops of the terms that convert to a type.
#[derive(Clone, Copy)]
pub struct Shape {
    /// Tells types apart, which `TypeId` cannot do in a constant.
    id: u64,
    /// Empty for a tuple.
    name: &'static str,
    arguments: &'static [&'static Shape],
    /// What a message says would fit.
    pub expected: &'static str,
    pub(super) forms: &'static [Form],
    /// What it takes beside its forms.
    leaves: Leaves,
}

#[derive(Clone, Copy)]
pub(super) enum Leaves {
    None,
    /// Every term, as a hand-written conversion may.
    All,
    Text,
    Character,
    Between(i64, i64),
    Numbers,
}

/// A functor and the types of its arguments.
#[derive(Clone, Copy)]
pub struct Form {
    pub(super) key: u64,
    pub(super) name: &'static str,
    /// For each field, 0 for the type itself or a pointer to it, or else which of its parts, from 1.
    pub(super) fields: &'static [u16],
}

impl Form {
    #[inline]
    pub const fn named(name: &'static str, fields: &'static [u16]) -> Self {
        Self {
            key: forms::key(name, fields.len()),
            name,
            fields,
        }
    }

    #[inline]
    pub const fn transparent(field: &'static [u16]) -> Self {
        Self::nameless(TRANSPARENT, field)
    }

    #[inline]
    pub(super) const fn nameless(key: u64, fields: &'static [u16]) -> Self {
        Self {
            key,
            name: "",
            fields,
        }
    }
}

impl Shape {
    pub(super) const ANY: Self = Self::leaf("_", "", Leaves::All);

    /// `id` tells it from other types of that name, whatever their `arguments`.
    #[inline]
    pub const fn new(
        mut id: u64,
        [module, name, expected]: [&'static str; 3],
        arguments: &'static [&'static Self],
        forms: &'static [Form],
    ) -> Self {
        id = forms::mix(
            forms::mix(id, forms::key(module, 0)),
            forms::key(name, arguments.len()),
        );
        let mut rest = arguments;
        while let [argument, others @ ..] = rest {
            (id, rest) = (forms::mix(id, argument.id), others);
        }
        Self {
            id,
            name,
            arguments,
            expected,
            forms,
            leaves: Leaves::None,
        }
    }

    #[inline]
    pub(super) const fn standard(
        name: &'static str,
        expected: &'static str,
        arguments: &'static [&'static Self],
        forms: &'static [Form],
    ) -> Self {
        Self::new(0, ["", name, expected], arguments, forms)
    }

    #[inline]
    pub(super) const fn leaf(name: &'static str, expected: &'static str, leaves: Leaves) -> Self {
        Self {
            leaves,
            ..Self::standard(name, expected, &[], &[])
        }
    }

    /// Its one part is the element. A list of bytes converts from text too.
    #[inline]
    pub(super) const fn list(name: &'static str, arguments: &'static [&'static Self]) -> Self {
        const FORMS: &[Form] = &[Form::nameless(NIL, &[]), Form::nameless(CONS, &[1, 0])];
        let list = Self::standard(name, "a list", arguments, FORMS);
        match arguments {
            [
                Self {
                    leaves: Leaves::Between(0, 255),
                    ..
                },
            ] => Self {
                leaves: Leaves::Text,
                expected: "a list, or text",
                ..list
            },
            _ => list,
        }
    }

    /// Whether converting it can go on to convert other terms.
    #[inline]
    pub(super) const fn may_nest(&self) -> bool {
        !self.forms.is_empty() || self.is_hand_written()
    }

    #[inline]
    pub(super) const fn is_hand_written(&self) -> bool {
        matches!(self.leaves, Leaves::All)
    }

    #[inline]
    pub(super) const fn takes_text(&self) -> bool {
        matches!(self.leaves, Leaves::Text)
    }

    /// False only where the term cannot convert. It is far cheaper than an error.
    #[inline]
    pub(super) fn admits(&self, term: Term<'_, '_>) -> bool {
        let key = key_among(term.store, term.word, self.forms);
        let is_leaf = match self.leaves {
            Leaves::None => false,
            Leaves::All => true,
            Leaves::Text | Leaves::Character => term.as_bytes().is_some(),
            Leaves::Between(least, most) => term
                .as_int()
                .is_some_and(|value| (least..=most).contains(&value)),
            Leaves::Numbers => matches!(term.word.kind(), Kind::Int | Kind::BigInt | Kind::Float),
        };
        is_leaf
            || self.forms.iter().any(|form| match form.key {
                TRANSPARENT => true,
                NIL => term.is_nil(),
                CONS => term.is_cons(),
                ANY_NAME => term.word.arity() == form.fields.len(),
                own => own == key,
            })
    }
}
