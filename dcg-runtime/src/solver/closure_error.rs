//! The `Err` of a closure in; out, a fault with its text, and with the value itself where that can be kept.
//!
//! Which errors can be kept depends on their traits, and generic code cannot ask. So generated code,
//! where the type is known, calls `take_fault` on a [`ClosureError`], and method lookup goes through
//! `Deref` to the first of three types whose bounds hold.

use crate::error::Error;
use std::fmt::Display;
use std::ops::{Deref, DerefMut};
use std::panic::AssertUnwindSafe;
use std::sync::Arc;

type DynError = dyn std::error::Error + Send + Sync;

/// For an error that is a `std::error::Error`.
pub struct ClosureError<E>(Boxed<E>);
/// For one that points to such an error, as `Box<dyn Error + Send + Sync>` and `anyhow::Error` do.
pub struct Boxed<E>(Shown<E>);
/// For any other, of which only the text is kept.
pub struct Shown<E>(Option<E>);

impl<E> ClosureError<E> {
    pub(super) fn new(error: E) -> Self {
        Self(Boxed(Shown(Some(error))))
    }
}

impl<E: std::error::Error + Send + Sync + 'static> ClosureError<E> {
    #[cold]
    pub fn take_fault(&mut self) -> Error {
        with_source(self.0.0.take().into())
    }
}

impl<E: Deref<Target = DynError> + Into<Box<DynError>>> Boxed<E> {
    #[cold]
    pub fn take_fault(&mut self) -> Error {
        with_source(self.0.take().into())
    }
}

impl<E: Display> Shown<E> {
    #[cold]
    pub fn take_fault(&mut self) -> Error {
        Error::fault(None, self.take().to_string())
    }
}

impl<E> Shown<E> {
    fn take(&mut self) -> E {
        self.0.take().expect("an error becomes a fault once")
    }
}

fn with_source(source: Box<DynError>) -> Error {
    Error::fault(None, source.to_string()).with_source(Some(Arc::new(AssertUnwindSafe(source))))
}

macro_rules! falls_back {
    ($($from:ident => $to:ident),*) => {$(
        impl<E> Deref for $from<E> {
            type Target = $to<E>;

            fn deref(&self) -> &$to<E> {
                &self.0
            }
        }

        impl<E> DerefMut for $from<E> {
            fn deref_mut(&mut self) -> &mut $to<E> {
                &mut self.0
            }
        }
    )*};
}

falls_back!(ClosureError => Boxed, Boxed => Shown);
