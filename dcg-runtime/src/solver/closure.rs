//! Calls from a goal to a Rust closure of the grammar.

use super::Solver;
use crate::error::Error;
use crate::term::{Store, Word};
use crate::value::{self, FromTerm, IntoTerm, Term};
use std::borrow::Cow;

/// Runs the grammar's closure with this number, and says whether its goal holds.
pub type Closures = fn(u32, &mut Invocation<'_, '_>) -> Result<bool, Error>;

/// The closures of a grammar that has none.
pub fn no_closures(_: u32, _: &mut Invocation<'_, '_>) -> Result<bool, Error> {
    Err(Error::usage("the grammar has no Rust closures".to_owned()))
}

/// The inputs of one call, and the place for its result.
pub struct Invocation<'a, 'i> {
    store: &'a mut Store<'i>,
    inputs: &'a [Word],
    output: Word,
}

impl<'i> Invocation<'_, 'i> {
    #[inline]
    pub fn input<T: FromTerm<'i>>(&self, index: usize) -> Result<T, Error> {
        Term::new(self.store, self.inputs[index]).get()
    }

    /// Gives a function's result.
    #[inline]
    pub fn output<T: IntoTerm + ?Sized>(&mut self, value: &T) -> Result<bool, Error> {
        self.output = value::write_temporary(self.store, value)?;
        Ok(true)
    }
}

impl Solver<'_> {
    /// The closure's result, `None` where it is a test that failed, or the cause of a fault.
    pub(super) fn invoke(
        &mut self,
        closure: u32,
        inputs: &[Word],
    ) -> Result<Option<Word>, Cow<'static, str>> {
        let mut invocation = Invocation {
            store: &mut self.store,
            inputs,
            output: Word::NIL,
        };
        match (self.closures)(closure, &mut invocation) {
            Ok(held) => Ok(held.then_some(invocation.output)),
            Err(error) => Err(error.to_string().into()),
        }
    }
}
