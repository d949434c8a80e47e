//! A term in, a Rust value out, or an error that names the term and the type.

mod containers;
mod scalars;

use super::Term;
use super::meter::Meter;
use super::types::{Parts, Shape};
use crate::error::{Error, clipped};
use crate::term::{Store, Word};
use std::marker::PhantomData;

/// The most bytes of a type's name that a message shows.
const MOST_TYPE_NAME: usize = 120;

/// A Rust type that a term converts to. `'i` is the life of the input, which it may borrow from.
///
/// Derive it for your own enums and structs. Where you write it yourself, convert the parts of
/// the term with [`Term::get`], which enforces the depth limit.
#[diagnostic::on_unimplemented(
    message = "a term cannot be converted to `{Self}`",
    note = "for a type of your own, add `#[derive(dcg::FromTerm)]`"
)]
pub trait FromTerm<'i>: Sized {
    /// Converts `term`. Call [`Term::get`] rather than this.
    ///
    /// # Errors
    /// Where the term does not fit the type; see [`Term::mismatch`].
    fn from_term(term: Term<'_, 'i>) -> Result<Self, Error>;

    /// What the check of a typed entry knows of the type.
    #[doc(hidden)]
    const SHAPE: &'static Shape = &Shape::ANY;

    /// The types of the fields of its shape.
    #[doc(hidden)]
    #[inline]
    fn parts() -> PhantomData<impl Parts<'i>> {
        PhantomData::<()>
    }

    /// As `from_term`, where any fields of its own type are `ready`, in order.
    #[doc(hidden)]
    #[inline]
    fn assemble(term: Term<'_, 'i>, _ready: &mut Vec<Self>) -> Result<Self, Error> {
        Self::from_term(term)
    }

    /// Lets `Vec<u8>` take text as well as a list.
    #[doc(hidden)]
    #[inline]
    fn vec_from_text(_term: Term<'_, 'i>) -> Option<Vec<Self>> {
        None
    }
}

impl<'i> Term<'_, 'i> {
    /// Converts the term to a Rust value.
    ///
    /// ```
    /// dcg::dcg! {
    ///     grammar g for str;
    ///     pub list/1;
    ///     token number: i64 = "[0-9]+";
    ///     list(Ns) --> "[", separated(number, ",", Ns), "]".
    /// }
    ///
    /// let parse = g::list("[1,2]").unique()?;
    /// let last = parse.arg(0).as_list().unwrap().last().unwrap();
    /// assert_eq!(last.get::<u8>()?, 2);
    /// # Ok::<(), dcg::Error>(())
    /// ```
    ///
    /// # Errors
    /// Where the term does not fit `T`, or the value would pass the depth or the memory limit.
    #[inline]
    pub fn get<T: FromTerm<'i>>(self) -> Result<T, Error> {
        let meter = Meter::of_outermost(&self);
        let mut term = self;
        term.meter = meter.as_ref().or(term.meter);
        match term.enter(T::SHAPE, true) {
            Ok(()) => term.convert(),
            Err(error) => Err(error),
        }
        .map_err(|error| Meter::first_error(meter.as_ref(), self.store, error))
    }

    /// Converts it, once it has been counted. An error learns which term was at fault.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn convert<T: FromTerm<'i>>(&self) -> Result<T, Error> {
        let cell = self.cell;
        T::from_term(*self).map_err(|error| error.in_cell(cell))
    }

    /// Checks the limits, for a term that is about to be converted. `is_level` says whether it counts
    /// towards the depth. This is a function apart because, unoptimised, each temporary of a function
    /// that recurses costs stack, and so depth.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn enter(&mut self, shape: &Shape, is_level: bool) -> Result<(), Error> {
        if is_level {
            self.descend()?;
        }
        self.count(shape)
    }

    #[inline]
    pub(super) fn descend(&mut self) -> Result<(), Error> {
        self.nesting = self.nesting.deeper(&self.store.bounds)?;
        Ok(())
    }

    /// The error for a term that does not fit `T`, where `expected` says what would.
    ///
    /// ```
    /// # dcg::dcg! { grammar g for words; pub any/1; any(_) --> []. }
    /// struct Seconds(u64);
    ///
    /// impl<'i> dcg::FromTerm<'i> for Seconds {
    ///     fn from_term(term: dcg::Term<'_, 'i>) -> Result<Self, dcg::Error> {
    ///         match (term.name(), term.arg(0)) {
    ///             (Some("seconds"), Some(count)) => Ok(Self(count.get()?)),
    ///             _ => Err(term.mismatch::<Self>("seconds/1")),
    ///         }
    ///     }
    /// }
    /// # let error = g::any("").bind(0, 3).unique()?.get::<Seconds>(0).err().unwrap();
    /// # assert!(error.message().contains("seconds/1"));
    /// # Ok::<(), dcg::Error>(())
    /// ```
    #[inline]
    #[must_use]
    pub fn mismatch<T: ?Sized>(self, expected: &str) -> Error {
        Self::mismatch_with(self.store, self.word, std::any::type_name::<T>(), expected)
    }

    /// It takes the term's parts, which fit in registers, so that no caller keeps the term in memory.
    #[cold]
    fn mismatch_with(store: &Store<'_>, word: Word, type_path: &str, expected: &str) -> Error {
        let term = if word.is_variable() {
            "an unbound variable".to_owned()
        } else {
            format!("`{}`", Term::new(store, word).brief())
        };
        let name = clipped(&without_modules(type_path), MOST_TYPE_NAME);
        Error::conversion(format_args!(
            "cannot convert {term} to `{name}`: expected {expected}"
        ))
    }
}

/// `alloc::vec::Vec<app::Expr<'_>>` becomes `Vec<Expr<'_>>`.
fn without_modules(path: &str) -> String {
    let mut name = String::new();
    for piece in path.split("::") {
        let is_module_char = |c: char| c.is_alphanumeric() || matches!(c, '_' | '{' | '}');
        name.truncate(name.trim_end_matches(is_module_char).len());
        name += piece;
    }
    name
}
