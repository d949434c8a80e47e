//! A Rust value in, a term out that converts back to an equal value.

mod standard;
mod term;

use super::{Builder, Built};
use crate::error::Error;

/// A Rust value that can be a term: a token, a bound argument, or the result of a closure.
///
/// It is the inverse of [`FromTerm`](crate::FromTerm). Derive it for your own enums and structs.
/// Where you write it yourself, convert the parts of the value with [`Builder::value`], which
/// enforces the depth limit.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be converted to a term",
    note = "for a type of your own, add `#[derive(dcg::IntoTerm)]`"
)]
pub trait IntoTerm {
    /// Makes the term of `self`.
    ///
    /// # Errors
    /// Where the value has no term, or `builder` reports a limit.
    fn to_term<'i>(&'i self, builder: &mut Builder<'_, 'i>) -> Result<Built, Error>;

    /// For a variant that has a functor and at most one field, its number among those, from 1.
    /// Otherwise 0.
    #[doc(hidden)]
    #[inline]
    fn small_variant(_value: &Self) -> u8
    where
        Self: Sized,
    {
        0
    }

    /// The term of the field, for a [`small_variant`](Self::small_variant) that has one. The
    /// builder is at the depth of that field already.
    #[doc(hidden)]
    #[inline]
    fn only_field<'i>(_value: &'i Self, builder: &mut Builder<'_, 'i>) -> Result<Built, Error>
    where
        Self: Sized,
    {
        builder.list(&[], None)
    }

    /// Lets `[u8]` be text rather than a list.
    #[doc(hidden)]
    fn slice_to_term<'i>(slice: &'i [Self], builder: &mut Builder<'_, 'i>) -> Result<Built, Error>
    where
        Self: Sized,
    {
        list(slice, builder)
    }
}

fn list<'i, T: IntoTerm + 'i>(
    values: impl IntoIterator<Item = &'i T>,
    builder: &mut Builder<'_, 'i>,
) -> Result<Built, Error> {
    let mut elements = Vec::new();
    for value in values {
        elements.push(value.to_term(builder)?);
    }
    builder.list(&elements, None)
}
