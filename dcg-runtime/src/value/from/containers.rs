//! Pointers, options, collections, tuples and spans, from terms. A list costs no native stack.

use super::FromTerm;
use crate::error::Error;
use crate::limits::Exceeded;
use crate::value::Term;
use crate::value::derived::{field, key};
use crate::value::types::{Form, Part, Parts, Shape};
use dcg_grammar::forms::{self, ANY_NAME, CONS, NIL};
use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet, VecDeque};
use std::hash::{BuildHasher, Hash};
use std::marker::PhantomData;
use std::ops::Range;
use std::rc::Rc;
use std::sync::Arc;

const NONE: u64 = forms::key("none", 0);
const SOME: u64 = forms::key("some", 1);
const DASH: u64 = forms::key("-", 2);

/// The shape of a type, and then its parts.
macro_rules! shape {
    ($shape:expr, $parts:ty) => {
        const SHAPE: &'static Shape = &$shape;

        #[inline]
        fn parts() -> PhantomData<impl Parts<'i>> {
            PhantomData::<$parts>
        }
    };
}

macro_rules! pointers {
    ($($pointer:ident),+) => {$(
        impl<'i, T: FromTerm<'i>> FromTerm<'i> for $pointer<T> {
            const SHAPE: &'static Shape = T::SHAPE;

            #[inline]
            fn parts() -> PhantomData<impl Parts<'i>> {
                T::parts()
            }

            #[inline]
            fn from_term(term: Term<'_, 'i>) -> Result<Self, Error> {
                T::from_term(term).map(Self::new)
            }
        }
    )+};
}

pointers!(Box, Rc, Arc);

impl<'i, T: FromTerm<'i>> FromTerm<'i> for Option<T> {
    shape!(
        Shape::standard(
            "Option",
            "`some(_)` or `none`",
            &[T::SHAPE],
            &[Form::named("none", &[]), Form::named("some", &[1])]
        ),
        Part<T>
    );

    #[inline]
    fn from_term(term: Term<'_, 'i>) -> Result<Self, Error> {
        match key::<Self>(term) {
            NONE => Ok(None),
            SOME => field(&term, 0).map(Some),
            _ => Err(term.mismatch::<Self>(Self::SHAPE.expected)),
        }
    }
}

impl<'i, T: FromTerm<'i>> FromTerm<'i> for Vec<T> {
    shape!(Shape::list("Vec", &[T::SHAPE]), Part<T>);

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn from_term(term: Term<'_, 'i>) -> Result<Self, Error> {
        match term.is_nil() {
            true => Ok(Self::new()),
            false => filled(term),
        }
    }
}

/// Converts what is not the empty list.
#[inline(never)]
fn filled<'i, T: FromTerm<'i>>(mut list: Term<'_, 'i>) -> Result<Vec<T>, Error> {
    let mut values = start_of(&list)?;
    while list.is_cons() {
        let mut element = list.take_first();
        element.count(T::SHAPE)?;
        values.push(element.convert()?);
    }
    Ok(values)
}

/// Room for the elements of a list, or the whole vector if the term is text.
#[cfg_attr(not(debug_assertions), inline(always))]
fn start_of<'i, T: FromTerm<'i>>(&term: &Term<'_, 'i>) -> Result<Vec<T>, Error> {
    if !term.is_cons() {
        return T::vec_from_text(term).ok_or_else(|| term.mismatch::<Vec<T>>("a list"));
    }
    let length = length(term).ok_or_else(|| term.mismatch::<Vec<T>>("a list that ends in `[]`"))?;
    term.count_tail(length)?;
    Ok(with_room_for(length)?)
}

/// A small vector is allocated as a `Box` is, which is quicker. Failing to allocate a large one is an error.
#[inline]
fn with_room_for<T>(length: usize) -> Result<Vec<T>, Exceeded> {
    const SMALL_BYTES: usize = 1 << 12;
    if length <= SMALL_BYTES / size_of::<T>().max(1) {
        return Ok(Vec::with_capacity(length));
    }
    let mut values = Vec::new();
    (values.try_reserve_exact(length)).or(Err(Exceeded::Allocation))?;
    Ok(values)
}

/// The length of a list that ends in `[]`.
#[inline]
fn length(list: Term<'_, '_>) -> Option<usize> {
    let mut elements = list.as_list()?;
    let length = elements.by_ref().count();
    elements.rest().is_nil().then_some(length)
}

macro_rules! collections {
    ($([$($generics:tt)+] $collection:ty: $element:ty, $name:literal $($argument:ident)+;)+) => {$(
        impl<'i, $($generics)+> FromTerm<'i> for $collection {
            shape!(Shape::list($name, &[$($argument::SHAPE),+]), Part<$element>);

            fn from_term(term: Term<'_, 'i>) -> Result<Self, Error> {
                Vec::<$element>::from_term(term).map(Self::from_iter)
            }
        }
    )+};
}

collections! {
    [T: FromTerm<'i>] Box<[T]>: T, "slice" T;
    [T: FromTerm<'i>] VecDeque<T>: T, "VecDeque" T;
    [T: FromTerm<'i> + Ord] BTreeSet<T>: T, "BTreeSet" T;
    [T: FromTerm<'i> + Eq + Hash, S: BuildHasher + Default] HashSet<T, S>: T, "HashSet" T;
    [K: FromTerm<'i> + Ord, V: FromTerm<'i>] BTreeMap<K, V>: (K, V), "BTreeMap" K V;
    [K: FromTerm<'i> + Eq + Hash, V: FromTerm<'i>, S: BuildHasher + Default] HashMap<K, V, S>: (K, V), "HashMap" K V;
}

impl<'i, T: FromTerm<'i>, const N: usize> FromTerm<'i> for [T; N] {
    shape!(Shape::list("array", &[T::SHAPE]), Part<T>);

    fn from_term(term: Term<'_, 'i>) -> Result<Self, Error> {
        Self::try_from(Vec::from_term(term)?)
            .map_err(|_| term.mismatch::<Self>(&format!("a list of length {N}")))
    }
}

impl<'i> FromTerm<'i> for () {
    shape!(
        Shape::standard("()", "`[]`", &[], &[Form::nameless(NIL, &[])]),
        ()
    );

    fn from_term(term: Term<'_, 'i>) -> Result<Self, Error> {
        term.is_nil()
            .then_some(())
            .ok_or_else(|| term.mismatch::<Self>("`[]`"))
    }
}

/// The `N` parts of `f(A, B, C)`, `[A, B, C]`, `A-B-C` or `(A, B, C)`.
#[inline]
fn parts<'p, 'i, const N: usize>(term: Term<'p, 'i>) -> Option<[Term<'p, 'i>; N]> {
    let mut parts = [term; N];
    if term.args().len() == N {
        for (part, argument) in parts.iter_mut().zip(term.args()) {
            *part = argument;
        }
    } else if length(term) == Some(N) {
        for (part, element) in parts.iter_mut().zip(term.as_list()?) {
            *part = element;
        }
    } else if N > 2 && term.name()? == "," {
        for index in 1..N {
            [parts[index - 1], parts[index]] = operands(parts[index - 1], ",")?;
        }
    } else if N > 2 {
        for index in (1..N).rev() {
            [parts[0], parts[index]] = operands(parts[0], "-")?;
        }
    } else {
        return None;
    }
    Some(parts)
}

#[inline]
fn operands<'p, 'i>(term: Term<'p, 'i>, operator: &str) -> Option<[Term<'p, 'i>; 2]> {
    (term.name()? == operator && term.word.arity() == 2).then_some([term.arg(0)?, term.arg(1)?])
}

/// The forms of a tuple, whose parts are itself less its first field, itself less its last, and then
/// each field. A tail is taken for any tuple, which allows more than converts.
#[inline]
const fn tuple_forms(fields: &'static [u16]) -> [Form; 4] {
    const LAST_APART: &[[u16; 2]] = &[[2, 5], [2, 6], [2, 7], [2, 8], [2, 9], [2, 10]];
    let (list, compound) = (
        Form::nameless(CONS, &[3, 1]),
        Form::nameless(ANY_NAME, fields),
    );
    match fields.len() {
        count @ 3.. => [
            list,
            compound,
            Form::named(",", &[3, 1]),
            Form::named("-", &LAST_APART[count - 3]),
        ],
        _ => [list, compound, list, list],
    }
}

macro_rules! nested {
    () => { () };
    ($only:ty) => { Part<$only> };
    ($first:ty, $($rest:ty),+) => { (Part<$first>, nested!($($rest),+)) };
}

macro_rules! tuples {
    ($($count:literal: $($part:ident $type:ident),+; $tail:ty, $start:ty;)+) => {$(
        impl<'i, $($type: FromTerm<'i>),+> FromTerm<'i> for ($($type,)+) {
            shape!(
                Shape::standard(
                    "",
                    concat!("a compound of arity ", $count, ", or a list of that length"),
                    &[$($type::SHAPE),+],
                    &const { tuple_forms([3, 4, 5, 6, 7, 8, 9, 10].split_at($count).0) },
                ),
                nested!($tail, $start, $($type),+)
            );

            #[inline]
            fn from_term(term: Term<'_, 'i>) -> Result<Self, Error> {
                let Some([$($part),+]) = parts(term) else {
                    return Err(term.mismatch::<Self>(Self::SHAPE.expected));
                };
                Ok(($($part.get::<$type>()?,)+))
            }
        }
    )+};
}

tuples! {
    1: a A; (), ();
    2: a A, b B; (B,), ();
    3: a A, b B, c C; (B, C), (A, B);
    4: a A, b B, c C, d D; (B, C, D), (A, B, C);
    5: a A, b B, c C, d D, e E; (B, C, D, E), (A, B, C, D);
    6: a A, b B, c C, d D, e E, f F; (B, C, D, E, F), (A, B, C, D, E);
    7: a A, b B, c C, d D, e E, f F, g G; (B, C, D, E, F, G), (A, B, C, D, E, F);
    8: a A, b B, c C, d D, e E, f F, g G, h H; (B, C, D, E, F, G, H), (A, B, C, D, E, F, G);
}

impl<'i, T: FromTerm<'i>> FromTerm<'i> for Range<T> {
    shape!(
        Shape::standard(
            "Range",
            "a span, `Start-End`",
            &[T::SHAPE],
            &[Form::named("-", &[1, 1])]
        ),
        Part<T>
    );

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn from_term(term: Term<'_, 'i>) -> Result<Self, Error> {
        match key::<Self>(term) {
            DASH => Ok(field(&term, 0)?..field(&term, 1)?),
            _ => Err(term.mismatch::<Self>(Self::SHAPE.expected)),
        }
    }
}
