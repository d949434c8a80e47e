//! Calls from a goal to a Rust closure of the grammar.

use super::Solver;
use super::closure_error::ClosureError;
use crate::error::Error;
use crate::term::{Kind, Store, Word};
use crate::value::{self, FromTerm, IntoTerm, Term};
use std::collections::HashMap;
use std::convert::Infallible;
use std::fmt::Display;
use std::mem::take;
use std::sync::Arc;

/// Runs the grammar's closure with this number, and says whether its goal holds.
type Run<'i> = dyn Fn(u32, &mut Invocation<'_, '_>) -> Result<bool, Error> + Send + Sync + 'i;

/// The closures of a grammar.
#[derive(Clone)]
pub enum Closures<'i> {
    Plain(fn(u32, &mut Invocation<'_, '_>) -> Result<bool, Error>),
    /// With the context of one query.
    InContext(Arc<Run<'i>>),
}

impl<'i> Closures<'i> {
    pub const NONE: Self = Self::Plain(no_closures);

    pub fn in_context(
        run: impl Fn(u32, &mut Invocation<'_, '_>) -> Result<bool, Error> + Send + Sync + 'i,
    ) -> Self {
        Self::InContext(Arc::new(run))
    }
}

/// Lets a grammar's module name its closures, which are written outside it.
pub trait ClosureSet<Context> {
    fn run(
        context: Context,
        number: u32,
        invocation: &mut Invocation<'_, '_>,
    ) -> Result<bool, Error>;
}

/// The closures of a grammar that has none.
pub fn no_closures(_: u32, _: &mut Invocation<'_, '_>) -> Result<bool, Error> {
    Err(Error::usage("the grammar has no such closure".to_owned()))
}

/// What a closure that is a test may return.
#[diagnostic::on_unimplemented(
    message = "a closure that stands alone in a goal is a test, so it cannot return `{Self}`",
    label = "expected `bool`, or a `Result` of one",
    note = "to use its value, write `{{ V = |…| … }}`"
)]
pub trait TestResult {
    type Error;

    fn holds(self) -> Result<bool, Self::Error>;
}

#[diagnostic::do_not_recommend]
impl TestResult for bool {
    type Error = Infallible;

    #[inline]
    fn holds(self) -> Result<bool, Infallible> {
        Ok(self)
    }
}

#[diagnostic::do_not_recommend]
impl<E: Display> TestResult for Result<bool, E> {
    type Error = E;

    #[inline]
    fn holds(self) -> Self {
        self
    }
}

/// What a closure that is a function may return.
#[diagnostic::on_unimplemented(
    message = "this closure returns `{Self}`, which cannot be converted to a term",
    label = "expected a type that implements `IntoTerm`, or a `Result` of one",
    note = "for a type of your own, add `#[derive(dcg::IntoTerm)]`"
)]
pub trait Outcome {
    type Value: IntoTerm;
    type Error;

    fn into_result(self) -> Result<Self::Value, Self::Error>;
}

#[diagnostic::do_not_recommend]
impl<T: IntoTerm> Outcome for T {
    type Value = T;
    type Error = Infallible;

    #[inline]
    fn into_result(self) -> Result<T, Infallible> {
        Ok(self)
    }
}

#[diagnostic::do_not_recommend]
impl<T: IntoTerm, E: Display> Outcome for Result<T, E> {
    type Value = T;
    type Error = E;

    #[inline]
    fn into_result(self) -> Self {
        self
    }
}

/// Whether a goal holds, or else the closure's own error; outside that, an error of conversion.
type Called<E> = Result<Result<bool, ClosureError<E>>, Error>;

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

    #[inline]
    pub fn test<R: TestResult>(&self, body: impl FnOnce() -> R) -> Called<R::Error> {
        Ok(body().holds().map_err(ClosureError::new))
    }

    #[inline]
    pub fn function<O: Outcome>(&mut self, body: impl FnOnce() -> O) -> Called<O::Error> {
        match body().into_result() {
            Ok(value) => self.output = value::write_temporary(self.store, &value)?,
            Err(error) => return Ok(Err(ClosureError::new(error))),
        }
        Ok(Ok(true))
    }
}

impl Solver<'_> {
    pub fn has_context(&self) -> bool {
        matches!(self.closures, Closures::InContext(_))
    }

    /// The closure's result, `None` where it is a test that failed, or an error. The closure's own
    /// is of kind `Fault`.
    pub(super) fn invoke(&mut self, closure: u32, inputs: &[Word]) -> Result<Option<Word>, Error> {
        let closures = &self.closures;
        let run = |store: &mut Store<'_>, inputs: &[Word]| {
            let mut invocation = Invocation {
                store,
                inputs,
                output: Word::NIL,
            };
            let held = match closures {
                Closures::Plain(run) => run(closure, &mut invocation),
                Closures::InContext(run) => run(closure, &mut invocation),
            };
            Ok(held?.then_some(invocation.output))
        };
        let store = &mut self.store;
        if !may_hold_owned_text(store, inputs) {
            return run(store, inputs);
        }
        // A closure may borrow its text while its result is written to the store, so text that the
        // store owns is lent to it as a copy, through a store that lives no longer than the copy.
        let (inputs, texts) = with_copied_text(store, inputs);
        let (heap, borrowed) = (take(&mut store.heap), take(&mut store.borrowed));
        let mut lending = store.clone();
        (lending.heap, lending.borrowed) = (heap, texts.iter().map(Vec::as_slice).collect());
        let outcome = run(&mut lending, &inputs);
        (store.heap, store.borrowed, store.shares) = (lending.heap, borrowed, lending.shares);
        outcome
    }
}

fn may_hold_owned_text(store: &Store<'_>, inputs: &[Word]) -> bool {
    let owns_text = store
        .heap
        .extra
        .as_ref()
        .is_some_and(|extra| !extra.texts.is_empty());
    let mut inputs = inputs.iter().map(|&input| store.resolve(input));
    owns_text && inputs.any(|input| input.arity() > 0 || input.kind() == Kind::Text)
}

/// Copies of some ground terms, whose texts are numbered as borrowed ones; and those texts.
fn with_copied_text(store: &mut Store<'_>, terms: &[Word]) -> (Vec<Word>, Vec<Vec<u8>>) {
    let start = store.heap.cells.len();
    store.heap.cells.extend_from_slice(terms);
    let (mut texts, mut copies) = (Vec::new(), HashMap::new());
    let mut next = start;
    while let Some(&cell) = store.heap.cells.get(next) {
        let word = store.resolve(cell);
        store.heap.cells[next] = match word.kind() {
            Kind::Text => *copies.entry(word).or_insert_with(|| {
                texts.push(store.bytes(word).unwrap_or_default().to_vec());
                Word::text(texts.len() - 1, true)
            }),
            _ if word.arity() > 0 => *copies.entry(word).or_insert_with(|| {
                let cells = &mut store.heap.cells;
                cells.extend_from_within(word.index()..word.index() + word.arity());
                word.at(cells.len() - word.arity())
            }),
            _ => word,
        };
        next += 1;
    }
    (store.heap.cells[start..][..terms.len()].to_vec(), texts)
}
