//! What the code of `#[derive(FromTerm)]` calls.

use super::{FromTerm, Term};
use crate::error::{Error, ErrorKind};

/// The name and arity of a compound, or the bytes of a text and 0.
#[inline]
pub fn functor<'p>(term: Term<'p, '_>) -> Option<(&'p [u8], usize)> {
    match term.word.arity() {
        0 => Some((term.as_bytes()?, 0)),
        arity => Some((term.store.name_text(term.word.name()).as_bytes(), arity)),
    }
}

/// Converts an argument of a compound whose arity has been checked.
#[inline]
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
