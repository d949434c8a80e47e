//! The constants of generated code, from the numbers of their names.

use crate::term::Word;
use dcg_grammar::{Name, RuleId};
use dcg_plan::Completion;

pub const fn atom(name: u32) -> Word {
    Word::atom(Name(name))
}

pub const fn functor(name: u32, arity: usize) -> Word {
    Word::functor(Name(name), arity)
}

/// An integer that is known to fit in a word.
#[inline]
pub const fn int(value: i64) -> Word {
    Word::small_int(value).expect("the integer is small")
}

/// A position, as a register holds it. It is no term.
#[inline]
pub const fn place(at: usize) -> Word {
    Word(at as u64)
}

pub const fn completion(rule: u32) -> Completion {
    Completion::of(RuleId(rule))
}

/// Runs arithmetic that gives up with `?`.
#[inline]
pub fn checked<T>(arithmetic: impl FnOnce() -> Option<T>) -> Option<T> {
    arithmetic()
}
