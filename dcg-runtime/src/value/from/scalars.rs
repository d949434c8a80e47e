//! Numbers, truth values and text, from terms.

use super::FromTerm;
use crate::error::Error;
use crate::term::{Store, Word};
use crate::value::Term;
use crate::value::types::{Form, Leaves, Shape};
use std::borrow::Cow;
use std::rc::Rc;
use std::sync::Arc;

macro_rules! integers {
    ($($integer:ty $({ $($more:tt)* })?),+) => {$(
        impl<'i> FromTerm<'i> for $integer {
            const SHAPE: &'static Shape = &Shape::leaf(
                stringify!($integer),
                "an integer in its range",
                Leaves::Between(
                    if Self::BITS > 64 && Self::MIN != 0 { i64::MIN } else { Self::MIN as i64 },
                    if Self::BITS >= 64 { i64::MAX } else { Self::MAX as i64 },
                ),
            );

            #[inline]
            fn from_term(term: Term<'_, 'i>) -> Result<Self, Error> {
                if let Some(Ok(value)) = term.word.as_small_int().map(Self::try_from) {
                    return Ok(value);
                }
                match term.as_int().map(Self::try_from) {
                    Some(Ok(value)) => Ok(value),
                    Some(Err(_)) => Err(out_of_range(term.store, term.word, Self::MIN, Self::MAX)),
                    None => empty(term.store, term.word, "an integer"),
                }
            }

            $($($more)*)?
        }
    )+};
}

integers!(i8, i16, i32, i64, i128, isize, u16, u32, u64, u128, usize);
integers!(u8 {
    fn vec_from_text(term: Term<'_, '_>) -> Option<Vec<Self>> {
        let empty = || term.store.is_placeholder(term.word).then(Vec::new);
        term.as_bytes().map(<[u8]>::to_vec).or_else(empty)
    }
});

#[cold]
fn out_of_range<T: std::fmt::Display>(store: &Store<'_>, word: Word, least: T, most: T) -> Error {
    Term::new(store, word).mismatch::<T>(&format!("an integer from {least} to {most}"))
}

impl<'i> FromTerm<'i> for f64 {
    const SHAPE: &'static Shape = &Shape::leaf("f64", "a number", Leaves::Numbers);

    #[inline]
    fn from_term(term: Term<'_, 'i>) -> Result<Self, Error> {
        number(term).map_or_else(|| empty(term.store, term.word, "a number"), Ok)
    }
}

impl<'i> FromTerm<'i> for f32 {
    const SHAPE: &'static Shape = &Shape::leaf("f32", "a number", Leaves::Numbers);

    #[inline]
    fn from_term(term: Term<'_, 'i>) -> Result<Self, Error> {
        match number(term) {
            Some(value) if (value as Self).is_finite() == value.is_finite() => Ok(value as Self),
            _ => empty(term.store, term.word, "a number within its range"),
        }
    }
}

#[inline]
fn number(term: Term<'_, '_>) -> Option<f64> {
    term.as_float().or_else(|| Some(term.as_int()? as f64))
}

impl<'i> FromTerm<'i> for bool {
    const SHAPE: &'static Shape = &Shape::standard(
        "bool",
        "`true` or `false`",
        &[],
        &[Form::named("true", &[]), Form::named("false", &[])],
    );

    #[inline]
    fn from_term(term: Term<'_, 'i>) -> Result<Self, Error> {
        match term.as_bytes() {
            Some(b"true") => Ok(true),
            Some(b"false") => Ok(false),
            _ => empty(term.store, term.word, Self::SHAPE.expected),
        }
    }
}

impl<'i> FromTerm<'i> for char {
    const SHAPE: &'static Shape = &Shape::leaf("char", "text of one character", Leaves::Character);

    #[inline]
    fn from_term(term: Term<'_, 'i>) -> Result<Self, Error> {
        let mut characters = term.as_str().unwrap_or("").chars();
        match (characters.next(), characters.next()) {
            (Some(only), None) => Ok(only),
            _ => empty(term.store, term.word, Self::SHAPE.expected),
        }
    }
}

impl<'i: 'a, 'a> FromTerm<'i> for &'a str {
    const SHAPE: &'static Shape = &Shape::leaf("&str", "text", Leaves::Text);

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn from_term(term: Term<'_, 'i>) -> Result<Self, Error> {
        match term.lasting_str() {
            Some(text) => Ok(text),
            None => not_lasting(term.store, term.word),
        }
    }
}

#[cold]
fn not_lasting(store: &Store<'_>, word: Word) -> Result<&'static str, Error> {
    let term = Term::new(store, word);
    match term.as_str() {
        Some(_) => Err(computed::<&str>(term, "`String` or `Cow<str>`")),
        None => not_text(term),
    }
}

impl<'i: 'a, 'a> FromTerm<'i> for &'a [u8] {
    const SHAPE: &'static Shape = &Shape::leaf("&[u8]", "text", Leaves::Text);

    #[inline]
    fn from_term(term: Term<'_, 'i>) -> Result<Self, Error> {
        let bytes = term.store.lasting_bytes(term.word);
        let otherwise = || match term.as_bytes() {
            Some(_) => Err(computed::<Self>(term, "`Vec<u8>`")),
            None => empty(
                term.store,
                term.word,
                "text (a list of bytes converts to `Vec<u8>`)",
            ),
        };
        bytes.map_or_else(otherwise, Ok)
    }
}

impl<'i: 'a, 'a> FromTerm<'i> for Cow<'a, str> {
    const SHAPE: &'static Shape = &Shape::leaf("Cow<str>", "text", Leaves::Text);

    #[inline]
    fn from_term(term: Term<'_, 'i>) -> Result<Self, Error> {
        (term.lasting_str().map(Cow::Borrowed))
            .or_else(|| Some(Cow::Owned(term.as_str()?.to_owned())))
            .map_or_else(|| not_text(term), Ok)
    }
}

macro_rules! owned_texts {
    ($($text:ty),+) => {$(
        impl<'i> FromTerm<'i> for $text {
const SHAPE: &'static Shape = &Shape::leaf(stringify!($text), "text", Leaves::Text);

            #[inline]
            fn from_term(term: Term<'_, 'i>) -> Result<Self, Error> {
                term.as_str().map_or_else(|| not_text(term), |text| Ok(text.into()))
            }
        }
    )+};
}

owned_texts!(String, Box<str>, Rc<str>, Arc<str>);

#[cold]
fn not_text<T: Default>(term: Term<'_, '_>) -> Result<T, Error> {
    let expected = match (term.as_bytes(), term.as_list()) {
        (Some(_), _) => "text in UTF-8",
        (_, Some(_)) => "text (a list of characters converts to `Vec<char>`)",
        _ => "text",
    };
    empty(term.store, term.word, expected)
}

/// For a term that does not fit: the empty value if it is the argument of a token that recovery
/// inserted, and otherwise the error.
#[cold]
fn empty<T: Default>(store: &Store<'_>, word: Word, expected: &str) -> Result<T, Error> {
    match store.is_placeholder(word) {
        true => Ok(T::default()),
        false => Err(Term::new(store, word).mismatch::<T>(expected)),
    }
}

#[cold]
fn computed<T>(term: Term<'_, '_>, owners: &str) -> Error {
    term.mismatch::<T>(&format!(
        "text of the input or of the grammar, but this was computed or bound: use {owners}"
    ))
}
