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

pub const fn completion(rule: u32, children: u32) -> Completion {
    Completion::new(RuleId(rule), children)
}

/// Whether each byte, and then the end of the input, is in a set.
pub type ByteSet = [bool; 257];

pub const fn byte_set<const N: usize>(ranges: [(u8, u8); N], has_end: bool) -> ByteSet {
    let (mut set, mut index) = ([false; 257], 0);
    while index < N {
        let mut byte = ranges[index].0 as usize;
        while byte <= ranges[index].1 as usize {
            (set[byte], byte) = (true, byte + 1);
        }
        index += 1;
    }
    set[256] = has_end;
    set
}

#[inline]
pub fn is_among(byte: Option<u8>, set: &ByteSet) -> bool {
    set[byte.map_or(256, usize::from)]
}

/// Runs arithmetic that gives up with `?`.
#[inline]
pub fn checked<T>(arithmetic: impl FnOnce() -> Option<T>) -> Option<T> {
    arithmetic()
}
