//! What the code of `#[derive(FromTerm)]` calls.

use super::{FromTerm, Term};
use crate::error::{Error, ErrorKind};
use crate::term::{Kind, Word};

/// The name and arity of a compound, or the bytes of a text and 0.
#[inline]
pub fn functor<'p>(term: Term<'p, '_>) -> Option<(&'p [u8], usize)> {
    let Term { store, word, .. } = term;
    if word.kind() == Kind::Functor
        && word != Word::NIL
        && let Some(name) = store.names.bytes(word.name())
    {
        return Some((name, word.arity()));
    }
    foreign_functor(term)
}

/// For a term whose name is none of the grammar's.
#[inline(never)]
fn foreign_functor<'p>(term: Term<'p, '_>) -> Option<(&'p [u8], usize)> {
    match term.word.arity() {
        0 => Some((term.as_bytes()?, 0)),
        arity => Some((term.store.name_text(term.word.name()).as_bytes(), arity)),
    }
}

/// Converts an argument of a compound whose arity has been checked.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn field<'i, T: FromTerm<'i>>(term: Term<'_, 'i>, index: usize) -> Result<T, Error> {
    let mut argument = term.part(term.store.heap.cells[term.word.index() + index]);
    argument.descend()?;
    T::from_term(argument)
}

/// Runs the code of one variant in a frame of its own. Unoptimised, a `match` takes the stack of
/// all its arms at once.
#[inline]
pub fn apart<T>(convert: impl FnOnce() -> Result<T, Error>) -> Result<T, Error> {
    convert()
}

/// Tries a transparent variant: `None` where the term does not fit it.
#[inline]
pub fn attempt<'i, T: FromTerm<'i>>(term: Term<'_, 'i>) -> Result<Option<T>, Error> {
    match term.get() {
        Ok(value) => Ok(Some(value)),
        Err(error) if error.kind() == ErrorKind::Conversion => Ok(None),
        Err(error) => Err(error),
    }
}
