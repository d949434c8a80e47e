//! The terms of the standard library's types.

use super::{IntoTerm, list};
use crate::error::Error;
use crate::value::{Builder, Built};
use std::borrow::Cow;
use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet, VecDeque};
use std::ops::Range;
use std::rc::Rc;
use std::sync::Arc;

/// Each row is generic parameters, a type, and the body of `to_term` as a closure.
macro_rules! terms {
    ($([$($generics:tt)*] $type:ty: |$value:pat_param, $builder:ident| $body:expr;)+) => {$(
        impl<$($generics)*> IntoTerm for $type {
            #[inline]
            fn to_term<'i>(&'i self, $builder: &mut Builder<'_, 'i>) -> Result<Built, Error> {
                let $value = self;
                $body
            }
        }
    )+};
}

terms! {
    [] f64: |&value, builder| Ok(builder.float(value));
    [] f32: |&value, builder| Ok(builder.float(value.into()));
    [] bool: |&value, builder| builder.compound(if value { "true" } else { "false" }, &[]);
    [] char: |value, builder| builder.temporary(&*value.encode_utf8(&mut [0; 4]));
    [] str: |text, builder| builder.text(text.as_bytes());
    [] String: |text, builder| builder.text(text.as_bytes());
    [] (): |(), builder| builder.list(&[], None);

    [T: IntoTerm + ?Sized] &T: |pointer, builder| T::to_term(pointer, builder);
    [T: IntoTerm + ?Sized] &mut T: |pointer, builder| T::to_term(pointer, builder);
    [T: IntoTerm + ?Sized] Box<T>: |pointer, builder| T::to_term(pointer, builder);
    [T: IntoTerm + ?Sized] Rc<T>: |pointer, builder| T::to_term(pointer, builder);
    [T: IntoTerm + ?Sized] Arc<T>: |pointer, builder| T::to_term(pointer, builder);
    [T: IntoTerm + ToOwned + ?Sized] Cow<'_, T>: |pointer, builder| T::to_term(pointer, builder);

    [T: IntoTerm] [T]: |slice, builder| T::slice_to_term(slice, builder);
    [T: IntoTerm, const N: usize] [T; N]: |array, builder| T::slice_to_term(array, builder);
    [T: IntoTerm] Vec<T>: |values, builder| list(values, builder);
    [T: IntoTerm] VecDeque<T>: |values, builder| list(values, builder);
    [T: IntoTerm] BTreeSet<T>: |values, builder| list(values, builder);
    [T: IntoTerm, S] HashSet<T, S>: |values, builder| list(values, builder);
    [K: IntoTerm, V: IntoTerm] BTreeMap<K, V>: |map, builder| pairs(map, builder);
    [K: IntoTerm, V: IntoTerm, S] HashMap<K, V, S>: |map, builder| pairs(map, builder);

    [T: IntoTerm] Range<T>: |range, builder| dashed(builder.value(&range.start)?, &range.end, builder);
    [T: IntoTerm] Option<T>: |option, builder| match option {
        Some(value) => builder.value(value).and_then(|value| builder.compound("some", &[value])),
        None => builder.compound("none", &[]),
    };
    [A: IntoTerm] (A,): |(only,), builder| builder.value(only).and_then(|only| builder.list(&[only], None));
}

macro_rules! integers {
    ($($integer:ty),+) => {
        terms! { $([] $integer: |&value, builder| integer(value, builder);)+ }
    };
}

integers!(i8, i16, i32, i64, i128, isize, u16, u32, u64, u128, usize);

impl IntoTerm for u8 {
    #[inline]
    fn to_term<'i>(&'i self, builder: &mut Builder<'_, 'i>) -> Result<Built, Error> {
        integer(*self, builder)
    }

    fn slice_to_term<'i>(slice: &'i [Self], builder: &mut Builder<'_, 'i>) -> Result<Built, Error> {
        builder.text(slice)
    }
}

macro_rules! tuples {
    ($($($part:ident $type:ident),+;)+) => {
        terms! {$(
            [A: IntoTerm, $($type: IntoTerm),+] (A, $($type),+): |(first, $($part),+), builder| {
                let chain = builder.value(first)?;
                $(let chain = dashed(chain, $part, builder)?;)+
                Ok(chain)
            };
        )+}
    };
}

tuples! {
    b B;
    b B, c C;
    b B, c C, d D;
    b B, c C, d D, e E;
    b B, c C, d D, e E, f F;
    b B, c C, d D, e E, f F, g G;
    b B, c C, d D, e E, f F, g G, h H;
}

#[inline]
fn integer<T>(value: T, builder: &mut Builder<'_, '_>) -> Result<Built, Error>
where
    T: TryInto<i64> + Copy + std::fmt::Display,
{
    match value.try_into() {
        Ok(value) => Ok(builder.int(value)),
        Err(_) => Err(Error::conversion(format_args!(
            "cannot make a term of {value}: an integer must fit in `i64`"
        ))),
    }
}

/// `Left-Right`.
fn dashed<'i>(
    left: Built,
    right: &'i impl IntoTerm,
    builder: &mut Builder<'_, 'i>,
) -> Result<Built, Error> {
    let right = builder.value(right)?;
    builder.compound("-", &[left, right])
}

fn pairs<'i, K: IntoTerm + 'i, V: IntoTerm + 'i>(
    map: impl IntoIterator<Item = (&'i K, &'i V)>,
    builder: &mut Builder<'_, 'i>,
) -> Result<Built, Error> {
    let mut pairs = Vec::new();
    for (key, value) in map {
        pairs.push(dashed(builder.value(key)?, value, builder)?);
    }
    builder.list(&pairs, None)
}
