//! What the code of `#[derive(FromTerm)]` calls.

use super::meter::Meter;
use super::nesting::Nesting;
use super::types::{Form, Shape};
use super::{FromTerm, Term};
use crate::error::{Error, ErrorKind};
use crate::term::{Kind, Store, Word};
use dcg_grammar::forms::{self, ANY_NAME};
use std::marker::PhantomData;
use std::mem::ManuallyDrop;
use std::rc::Rc;
use std::sync::Arc;

pub use std::vec::Vec;

/// The [`forms::key`] of a term, if that can be the key of one of the type's forms.
#[inline]
pub fn key<'i, T: FromTerm<'i>>(term: Term<'_, 'i>) -> u64 {
    key_among(term.store, term.word, T::SHAPE.forms)
}

#[inline]
pub(super) fn key_among(store: &Store<'_>, word: Word, forms: &[Form]) -> u64 {
    match store.names.key(word.name()) {
        Some(key) if word.kind() == Kind::Functor => forms::with_arity(key, word.arity()),
        _ => foreign_key(store, word, forms),
    }
}

/// Which of the keys it is, counted from 1, or else 0. It does not branch.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn place<const N: usize>(key: u64, keys: [u64; N]) -> usize {
    let mut place = 0;
    for (index, &own) in keys.iter().enumerate() {
        place += usize::from(own == key) * (index + 1);
    }
    place
}

/// For a name that is none of the grammar's. Input could be made to have any hash, so it is compared.
#[inline(never)]
fn foreign_key(store: &Store<'_>, word: Word, forms: &[Form]) -> u64 {
    let name = match word.arity() {
        0 => store.bytes(word),
        _ => Some(store.name_text(word.name()).as_bytes()),
    };
    for form in forms {
        if form.key > ANY_NAME
            && form.fields.len() == word.arity()
            && name == Some(form.name.as_bytes())
        {
            return form.key;
        }
    }
    u64::MAX
}

/// Converts an argument of a compound whose arity has been checked.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn field<'i, T: FromTerm<'i>>(term: &Term<'_, 'i>, index: usize) -> Result<T, Error> {
    let mut argument = term.in_cell(term.word.index() + index);
    match argument.enter(T::SHAPE, const { T::SHAPE.may_nest() }) {
        Ok(()) => argument.convert(),
        Err(error) => Err(error),
    }
}

/// A field of type `F` in the type `T`.
///
/// Where `F` is a pointer to `T`, however it is spelled, rustc picks the items of the inherent impl
/// below, which convert a deep term without recursion. Elsewhere it picks those of [`OtherField`].
pub struct Field<T, F>(PhantomData<(T, F)>);

pub trait PointerTo<T>: From<T> {}

impl<T> PointerTo<T> for Box<T> {}
impl<T> PointerTo<T> for Rc<T> {}
impl<T> PointerTo<T> for Arc<T> {}

impl<T, P: PointerTo<T>> Field<T, P> {
    pub const IS_OWN: bool = true;

    /// Runs for each field from the last to the first.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn early<'i>(term: &Term<'_, 'i>, index: usize, ready: &mut Vec<T>) -> Result<P, Error>
    where
        T: FromTerm<'i>,
    {
        match ready.pop() {
            Some(value) => Ok(value.into()),
            None => pointer::<T, P>(
                term.store,
                term.word.index() + index,
                term.nesting,
                term.meter,
            ),
        }
    }

    /// Runs for each field from the first to the last, with what `early` gave.
    #[inline(always)]
    pub fn late<F>(converted: Result<F, Error>, _: Term<'_, '_>, _: usize) -> Result<F, Error> {
        converted
    }
}

/// A [`Field`] that is no pointer to its own type.
pub trait OtherField<T> {
    const IS_OWN: bool = false;

    #[inline(always)]
    fn early(_: &Term<'_, '_>, _: usize, _: &mut Vec<T>) {}

    #[inline(always)]
    fn late<'i, F: FromTerm<'i>>((): (), term: Term<'_, 'i>, index: usize) -> Result<F, Error> {
        field(&term, index)
    }
}

impl<T, F> OtherField<T> for Field<T, F> {}

/// The function that recurses. Its arguments and its result fit in registers.
#[inline(never)]
fn pointer<'i, T: FromTerm<'i>, P: From<T>>(
    store: &Store<'i>,
    cell: usize,
    outer: Nesting,
    meter: Option<&Meter>,
) -> Result<P, Error> {
    let word = store.resolve_seldom(store.heap.cells[cell]);
    let term = |nesting| Term {
        store,
        word,
        nesting,
        meter,
        cell: cell as u32,
    };
    let Some(nesting) = outer.shallow(&store.bounds) else {
        return bottom_up::<T>(term(outer)).map(P::from);
    };
    let mut term = term(nesting);
    term.count(T::SHAPE)?;
    // It stays empty, and with nothing to drop it is optimised away.
    match T::assemble(term, &mut ManuallyDrop::new(Vec::new())) {
        Ok(value) => Ok(P::from(value)),
        Err(error) => Err(error.in_cell(cell as u32)),
    }
}

/// Converts the outermost term of a type that may hold itself.
#[inline(always)]
pub fn outermost<'i, T: FromTerm<'i>>(term: Term<'_, 'i>) -> Result<T, Error> {
    let ready = &mut ManuallyDrop::new(Vec::new());
    if const { holds_itself(T::SHAPE.forms) } {
        assemble(term, ready)
    } else {
        T::assemble(term, ready)
    }
}

const fn holds_itself(mut forms: &[Form]) -> bool {
    while let [form, others @ ..] = forms {
        let mut fields = form.fields;
        while let [field, rest @ ..] = fields {
            if *field == 0 {
                return true;
            }
            fields = rest;
        }
        forms = others;
    }
    false
}

/// The one other copy of a recursive type's conversion.
#[inline(never)]
fn assemble<'i, T: FromTerm<'i>>(term: Term<'_, 'i>, ready: &mut Vec<T>) -> Result<T, Error> {
    T::assemble(term, ready)
}

/// Converts a deep term of a recursive type, such as that of `1+1+…`, without recursion.
#[cold]
#[inline(never)]
fn bottom_up<'i, T: FromTerm<'i>>(term: Term<'_, 'i>) -> Result<T, Error> {
    let (mut walk, mut values, mut ready) = (Walk(vec![(term, None)]), Vec::new(), Vec::new());
    while let Some((term, own_fields)) = walk.next(T::SHAPE)? {
        ready.extend(values.drain(values.len() - own_fields..));
        values.push(assemble(term, &mut ready).map_err(|error| error.in_cell(term.cell))?);
    }
    Ok(values.remove(0))
}

/// Terms in postorder, each with the number of its fields of the same type once those are pushed.
struct Walk<'p, 'i>(Vec<(Term<'p, 'i>, Option<usize>)>);

impl<'p, 'i> Walk<'p, 'i> {
    fn next(&mut self, shape: &Shape) -> Result<Option<(Term<'p, 'i>, usize)>, Error> {
        let forms = shape.forms;
        while let Some((mut term, own_fields)) = self.0.pop() {
            if let Some(own_fields) = own_fields {
                return Ok(Some((term, own_fields)));
            }
            term.nesting = term.nesting.deeper_on_the_heap(&term.store.bounds)?;
            term.count(shape)?;
            let key = key_among(term.store, term.word, forms);
            let fields = forms
                .iter()
                .find(|form| form.key == key)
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
#[cfg_attr(not(debug_assertions), inline(always))]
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

/// Converts an argument of an entry's answer.
#[inline]
pub fn argument<'i, T: FromTerm<'i>>(answer: Term<'_, 'i>, index: usize) -> Result<T, Error> {
    answer.in_cell(answer.word.index() + index).get()
}
