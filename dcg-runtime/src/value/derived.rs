//! What the code of `#[derive(FromTerm)]` calls.

use super::{FromTerm, Term};
use crate::error::{Error, ErrorKind};
use crate::term::{Kind, Word};

pub use std::vec::Vec;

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
    let mut argument = term.in_cell(term.word.index() + index);
    argument.descend()?;
    argument.convert()
}

/// As [`field`], for a pointer to the type that is being converted.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn own_field<'i, T: FromTerm<'i>>(
    term: Term<'_, 'i>,
    index: usize,
    ready: &mut Vec<T>,
) -> Result<T, Error> {
    if let Some(value) = ready.pop() {
        return Ok(value);
    }
    let argument = term.in_cell(term.word.index() + index);
    let cell = argument.cell;
    match term.nesting.shallow(&term.store.bounds) {
        Some(nesting) => T::assemble(
            Term {
                nesting,
                ..argument
            },
            ready,
        )
        .map_err(|error| error.in_cell(cell)),
        None => bottom_up(argument),
    }
}

/// Converts a deep term of a recursive type, such as that of `1+1+…`, without recursion.
#[inline(never)]
fn bottom_up<'i, T: FromTerm<'i>>(term: Term<'_, 'i>) -> Result<T, Error> {
    let (mut walk, mut values, mut ready) = (Walk(vec![(term, None)]), Vec::new(), Vec::new());
    while let Some((term, own_fields)) = walk.next(T::SHAPE.forms)? {
        for _ in 0..own_fields {
            ready.extend(values.pop());
        }
        values.push(T::assemble(term, &mut ready).map_err(|error| error.in_cell(term.cell))?);
    }
    Ok(values.remove(0))
}

/// Terms in postorder, each with the number of its fields of the same type once those are pushed.
struct Walk<'p, 'i>(Vec<(Term<'p, 'i>, Option<usize>)>);

impl<'p, 'i> Walk<'p, 'i> {
    fn next(
        &mut self,
        forms: &[super::types::Form],
    ) -> Result<Option<(Term<'p, 'i>, usize)>, Error> {
        while let Some((mut term, own_fields)) = self.0.pop() {
            if let Some(own_fields) = own_fields {
                return Ok(Some((term, own_fields)));
            }
            term.nesting = term.nesting.deeper_on_the_heap(&term.store.bounds)?;
            let fields = forms
                .iter()
                .find(|form| form.is_for(term))
                .map_or(&[][..], |form| form.fields);
            let parent = self.0.len();
            self.0.push((term, None));
            for index in (0..fields.len()).rev() {
                if fields[index] == 0 {
                    self.0.push((term.in_cell(term.word.index() + index), None));
                }
            }
            self.0[parent].1 = Some(self.0.len() - parent - 1);
        }
        Ok(None)
    }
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
    if !T::SHAPE.admits(term) {
        return Ok(None);
    }
    match term.get() {
        Ok(value) => Ok(Some(value)),
        Err(error) if error.kind() == ErrorKind::Conversion => Ok(None),
        Err(error) => Err(error),
    }
}

/// Lets a grammar's module name a type that is declared beside it, in a function too.
pub trait Typed<'i> {
    type Value;
}
