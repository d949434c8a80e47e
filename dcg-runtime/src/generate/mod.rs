//! Generation: an entry, a length and any bound arguments in; its sentences out.
//!
//! The grammar runs top-down, in rounds of one length each or else at random.
//!
//! | Module | Job |
//! |---|---|
//! | `lengths`, `known` | How short each call can be |
//! | `derivations`, `derivation` | The search for derivations within a length |
//! | `random` | What makes that search random, and random text |
//! | `segments`, `values`, `spelling` | The text of each terminal, with stated lengths and indentation |
//! | `layout`, `gaps` | One text that scans back to those terminals |
//! | `writer`, `confirm` | The sentence, parsed again where lookahead may turn it away |
//! | `sentences`, `samples`, `ambiguity` | All sentences, random ones, and ambiguous ones |
//!
//! Every function is `#[inline]`, so that only a program that generates sentences compiles it.

#[cfg(feature = "ambiguity")]
mod ambiguity;
mod confirm;
mod derivation;
mod derivations;
mod gaps;
mod known;
mod layout;
mod lengths;
mod random;
mod samples;
mod segments;
mod sentence;
mod sentences;
mod spelling;
mod values;
mod writer;

#[cfg(feature = "ambiguity")]
pub use ambiguity::{Ambiguities, Ambiguity};
pub use samples::Samples;
pub use sentence::Sentence;
pub use sentences::Sentences;

use crate::error::Error;
use crate::limits::Limits;
use crate::parser::Parser;
use crate::problem::no_such_argument;
use crate::solver::{Closures, Solver};
use crate::term::{Store, Word};
use crate::value::{self, IntoTerm};
use derivations::Derivations;
use std::fmt;

/// An entry of a grammar, to be run backwards. No work is done until a sentence is asked for.
#[derive(Clone)]
#[must_use = "nothing is generated until `all` or `sample` is called"]
pub struct Generate<'g> {
    parser: &'g Parser,
    closures: Closures<'g>,
    entry: usize,
    most_tokens: usize,
    limits: Limits,
    store: Store<'g>,
    /// Each value with the index of its argument, or `None` for the whole entry.
    bound: Result<Vec<(Option<usize>, Word)>, Error>,
}

impl Parser {
    /// The sentences of the entry with this index in the grammar's entries.
    #[inline]
    pub fn generate<'g>(
        &'g self,
        entry: usize,
        most_tokens: usize,
        closures: Closures<'g>,
    ) -> Generate<'g> {
        let limits = Limits::new();
        Generate {
            parser: self,
            closures,
            entry,
            most_tokens,
            limits,
            store: Store::new(&self.grammar().names, limits.for_input(0)),
            bound: Ok(Vec::new()),
        }
    }
}

impl<'g> Generate<'g> {
    /// Fixes an argument of the entry, counted from 0: only sentences that unify with it remain.
    ///
    /// The value is copied now, under the limits set so far. Any error comes from the iterator.
    ///
    /// ```
    /// dcg::dcg! {
    ///     grammar g for words;
    ///     pub s/1;
    ///     s(N) --> noun(N), verb(N).
    ///     noun(sg) --> [dog] | [sheep].
    ///     noun(pl) --> [dogs] | [sheep].
    ///     verb(sg) --> [barks].
    ///     verb(pl) --> [bark].
    /// }
    ///
    /// let sentences = g::generate::s(2).bind(0, "pl").all();
    /// let mut texts = sentences.map(|each| Ok(each?.to_string())).collect::<Result<Vec<_>, dcg::Error>>()?;
    /// texts.sort();
    /// assert_eq!(texts, ["dogs bark", "sheep bark"]);
    /// # Ok::<(), dcg::Error>(())
    /// ```
    #[inline]
    pub fn bind(mut self, index: usize, value: impl IntoTerm) -> Self {
        let grammar = self.parser.grammar();
        let entry = grammar.entries[self.entry];
        if index >= grammar.nonterminal(entry).arity {
            self.bound = Err(no_such_argument(grammar, entry, index));
        }
        self.with(Some(index), &value)
    }

    /// Fixes the whole entry, such as `s(X, X)`, so that its arguments can share variables.
    ///
    /// ```
    /// dcg::dcg! {
    ///     grammar g for words;
    ///     pub s/2;
    ///     s(A, B) --> many([a], A), many([b], B).
    /// }
    ///
    /// #[derive(dcg::IntoTerm)]
    /// struct S(Vec<char>, Vec<char>);
    ///
    /// let mut sentences = g::generate::s(9).goal(S(vec!['a'], vec!['b', 'b'])).all();
    /// assert_eq!(sentences.next().unwrap()?.to_string(), "a b b");
    /// # Ok::<(), dcg::Error>(())
    /// ```
    #[inline]
    pub fn goal(self, goal: impl IntoTerm) -> Self {
        self.with(None, &goal)
    }

    #[inline]
    fn with(mut self, index: Option<usize>, value: &impl IntoTerm) -> Self {
        self.bound = self.bound.and_then(|mut bound| {
            bound.push((index, value::write_temporary(&mut self.store, value)?));
            Ok(bound)
        });
        self
    }

    /// Replaces the default [`Limits`]. That on input size bounds the bytes of a sentence.
    #[inline]
    pub fn limits(mut self, limits: Limits) -> Self {
        self.limits = limits;
        self.store.bounds = limits.for_input(0);
        self
    }

    /// Every sentence up to the length, lazily and shortest first, once for each of its parses.
    ///
    /// A sentence with a fault, or with a terminal whose text is not bound, is an error in its
    /// place. Any other error is the last item.
    ///
    /// ```
    /// dcg::dcg! {
    ///     grammar g for str;
    ///     pub e/1;
    ///     e(A - B) --> e(A), "-", e(B).
    ///     e(x) --> "x".
    /// }
    ///
    /// let mut texts = Vec::new();
    /// for sentence in g::generate::e(5).all() {
    ///     texts.push(sentence?.to_string());
    /// }
    /// assert_eq!(texts, ["x", "x-x", "x-x-x", "x-x-x"]);
    /// # Ok::<(), dcg::Error>(())
    /// ```
    #[inline]
    pub fn all(self) -> Sentences<'g> {
        Sentences::new(self)
    }

    /// Sentences up to the length at random and without end, the same ones for the same seed.
    ///
    /// Their sizes spread up to the bound, and every rule that fits gets used. A token or a class
    /// with no value gets random text that it matches. A sentence with a fault is passed over.
    ///
    /// Where no sentence is found within the limit on steps, an error is the last item.
    ///
    /// ```
    /// dcg::dcg! {
    ///     grammar lists for str;
    ///     pub list/1;
    ///     token number: i64 = "[0-9]+";
    ///
    ///     list(Numbers) --> "[", separated(number, ",", Numbers), "]".
    /// }
    ///
    /// for sentence in lists::generate::list(40).sample(7).take(100) {
    ///     let sentence = sentence?;
    ///     let parsed: Vec<i64> = lists::list(&sentence.to_string()).unique()?.get(0)?;
    ///     assert_eq!(parsed, sentence.get::<Vec<i64>>(0)?);
    /// }
    /// # Ok::<(), dcg::Error>(())
    /// ```
    #[inline]
    pub fn sample(self, seed: u64) -> Samples<'g> {
        Samples::new(self, seed)
    }

    /// One that holds the bound values, and has bound nothing.
    #[inline]
    fn solver(&self) -> Solver<'g> {
        Solver::new(
            self.parser.grammar(),
            self.closures.clone(),
            self.store.clone(),
        )
    }

    /// `None` where the bound values contradict each other.
    #[inline]
    fn derivations(self) -> Result<Option<Derivations<'g>>, Error> {
        let grammar = self.parser.grammar();
        let entry = grammar.entries[self.entry];
        let mut solver = Solver::new(grammar, self.closures, self.store);
        let (goal, arguments) = solver.most_general(entry);
        for (index, value) in self.bound? {
            if !solver.unify(index.map_or(goal, |index| arguments[index]), value) {
                solver.check(0)?;
                return Ok(None);
            }
        }
        Ok(Some(Derivations::new(solver, entry, goal)?))
    }
}

impl fmt::Debug for Generate<'_> {
    #[inline]
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Generate")
            .field("most_tokens", &self.most_tokens)
            .field("limits", &self.limits)
            .finish_non_exhaustive()
    }
}
