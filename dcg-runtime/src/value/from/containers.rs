//! Pointers, options, collections, tuples and spans, from terms. A list costs no native stack.

use super::FromTerm;
use crate::error::Error;
use crate::limits::Exceeded;
use crate::value::Term;
use crate::value::derived::{field, functor};
use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet, VecDeque};
use std::hash::{BuildHasher, Hash};
use std::ops::Range;
use std::rc::Rc;
use std::sync::Arc;

macro_rules! pointers {
    ($($pointer:ident),+) => {$(
        impl<'i, T: FromTerm<'i>> FromTerm<'i> for $pointer<T> {
            #[inline]
            fn from_term(term: Term<'_, 'i>) -> Result<Self, Error> {
                T::from_term(term).map(Self::new)
            }
        }
    )+};
}

pointers!(Box, Rc, Arc);

impl<'i, T: FromTerm<'i>> FromTerm<'i> for Option<T> {
    #[inline]
    fn from_term(term: Term<'_, 'i>) -> Result<Self, Error> {
        match functor(term) {
            Some((b"none", 0)) => Ok(None),
            Some((b"some", 1)) => field(term, 0).map(Some),
            _ => Err(term.mismatch::<Self>("`some(_)` or `none`")),
        }
    }
}

impl<'i, T: FromTerm<'i>> FromTerm<'i> for Vec<T> {
    fn from_term(term: Term<'_, 'i>) -> Result<Self, Error> {
        let Some(elements) = term.as_list() else {
            return T::vec_from_text(term).ok_or_else(|| term.mismatch::<Self>("a list"));
        };
        let mut values = with_room_for(term)?;
        for element in elements {
            values.push(T::from_term(element)?);
        }
        Ok(values)
    }
}

fn with_room_for<T>(list: Term<'_, '_>) -> Result<Vec<T>, Error> {
    let length = length(list).ok_or_else(|| list.mismatch::<Vec<T>>("a list that ends in `[]`"))?;
    let mut values = Vec::new();
    match values.try_reserve_exact(length) {
        Ok(()) => Ok(values),
        Err(_) => Err(Exceeded::Allocation.into()),
    }
}

/// The length of a list that ends in `[]`.
#[inline]
fn length(list: Term<'_, '_>) -> Option<usize> {
    let mut elements = list.as_list()?;
    let length = elements.by_ref().count();
    elements.rest().is_nil().then_some(length)
}

macro_rules! collections {
    ($([$($generics:tt)+] $collection:ty: $element:ty;)+) => {$(
        impl<'i, $($generics)+> FromTerm<'i> for $collection {
            fn from_term(term: Term<'_, 'i>) -> Result<Self, Error> {
                Vec::<$element>::from_term(term).map(Self::from_iter)
            }
        }
    )+};
}

collections! {
    [T: FromTerm<'i>] Box<[T]>: T;
    [T: FromTerm<'i>] VecDeque<T>: T;
    [T: FromTerm<'i> + Ord] BTreeSet<T>: T;
    [T: FromTerm<'i> + Eq + Hash, S: BuildHasher + Default] HashSet<T, S>: T;
    [K: FromTerm<'i> + Ord, V: FromTerm<'i>] BTreeMap<K, V>: (K, V);
    [K: FromTerm<'i> + Eq + Hash, V: FromTerm<'i>, S: BuildHasher + Default] HashMap<K, V, S>: (K, V);
}

impl<'i, T: FromTerm<'i>, const N: usize> FromTerm<'i> for [T; N] {
    fn from_term(term: Term<'_, 'i>) -> Result<Self, Error> {
        Self::try_from(Vec::from_term(term)?)
            .map_err(|_| term.mismatch::<Self>(&format!("a list of length {N}")))
    }
}

impl<'i> FromTerm<'i> for () {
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
        parts
            .iter_mut()
            .zip(term.args())
            .for_each(|(part, argument)| *part = argument);
    } else if length(term) == Some(N) {
        parts
            .iter_mut()
            .zip(term.as_list()?)
            .for_each(|(part, element)| *part = element);
    } else if N > 2 && term.name()? == "," {
        for index in 1..N {
            [parts[index - 1], parts[index]] = operands(parts[index - 1], b",")?;
        }
    } else if N > 2 {
        for index in (1..N).rev() {
            [parts[0], parts[index]] = operands(parts[0], b"-")?;
        }
    } else {
        return None;
    }
    Some(parts)
}

#[inline]
fn operands<'p, 'i>(term: Term<'p, 'i>, operator: &[u8]) -> Option<[Term<'p, 'i>; 2]> {
    (functor(term)? == (operator, 2)).then_some([term.arg(0)?, term.arg(1)?])
}

macro_rules! tuples {
    ($($count:literal: $($part:ident $type:ident),+;)+) => {$(
        impl<'i, $($type: FromTerm<'i>),+> FromTerm<'i> for ($($type,)+) {
            #[inline]
            fn from_term(term: Term<'_, 'i>) -> Result<Self, Error> {
                let Some([$($part),+]) = parts(term) else {
                    let expected = concat!("a compound of arity ", $count, ", or a list of that length");
                    return Err(term.mismatch::<Self>(expected));
                };
                Ok(($($part.get::<$type>()?,)+))
            }
        }
    )+};
}

tuples! {
    1: a A;
    2: a A, b B;
    3: a A, b B, c C;
    4: a A, b B, c C, d D;
    5: a A, b B, c C, d D, e E;
    6: a A, b B, c C, d D, e E, f F;
    7: a A, b B, c C, d D, e E, f F, g G;
    8: a A, b B, c C, d D, e E, f F, g G, h H;
}

impl<'i, T: FromTerm<'i>> FromTerm<'i> for Range<T> {
    #[inline]
    fn from_term(term: Term<'_, 'i>) -> Result<Self, Error> {
        match functor(term) {
            Some((b"-", 2)) => Ok(field(term, 0)?..field(term, 1)?),
            _ => Err(term.mismatch::<Self>("a span, `Start-End`")),
        }
    }
}
