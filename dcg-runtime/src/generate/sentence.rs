//! One generated sentence with its answer.

use crate::error::Error;
use crate::problem::no_such_argument;
use crate::term::{Store, Word};
use crate::value::{FromTerm, Term};
use dcg_grammar::{Grammar, InputKind, NonterminalId};
use std::fmt;

/// An input that parses, with the answer of one of its parses.
///
/// `Display` gives the input. Words and tokens have a space between them, and bytes that are not
/// printable ASCII are escaped.
#[derive(Clone)]
pub struct Sentence<'g> {
    pub(super) grammar: &'g Grammar,
    pub(super) entry: NonterminalId,
    pub(super) store: Store<'g>,
    pub(super) answer: Word,
    pub(super) terminals: Vec<Word>,
    pub(super) text: Vec<u8>,
}

impl<'g> Sentence<'g> {
    /// The input, with nothing escaped: for a `bytes` grammar, what to parse.
    #[must_use]
    #[inline]
    pub fn as_bytes(&self) -> &[u8] {
        &self.text
    }

    /// The value of each terminal. In a `tokens` grammar, [`Term::get`] makes a token of each.
    ///
    /// ```
    /// dcg::dcg! {
    ///     grammar g for str;
    ///     pub list/1;
    ///     token number: i64 = "[0-9]+";
    ///     list(Ns) --> "[", separated(number, ",", Ns), "]".
    /// }
    ///
    /// let sentence = g::generate::list(9).bind(0, [7]).all().next().unwrap()?;
    /// assert_eq!(sentence.to_string(), "[7]");
    /// assert_eq!(sentence.terminals().nth(1).unwrap().as_int(), Some(7));
    /// # Ok::<(), dcg::Error>(())
    /// ```
    #[inline]
    pub fn terminals(&self) -> impl DoubleEndedIterator<Item = Term<'_, 'g>> + ExactSizeIterator {
        (self.terminals.iter()).map(|&word| Term::new(&self.store, word))
    }

    /// The entry with its arguments. It prints as the [`Parse`](crate::Parse) does.
    #[must_use]
    #[inline]
    pub fn answer(&self) -> Term<'_, 'g> {
        Term::new(&self.store, self.answer)
    }

    /// An argument of the entry, counted from 0.
    ///
    /// # Panics
    ///
    /// If the entry has no such argument.
    #[must_use]
    #[track_caller]
    #[inline]
    pub fn arg(&self, index: usize) -> Term<'_, 'g> {
        match self.argument(index) {
            Ok(term) => term,
            Err(error) => panic!("{error}"),
        }
    }

    /// An argument of the entry, counted from 0, as a Rust value.
    ///
    /// # Errors
    ///
    /// If the term does not fit the type, passes a limit, or the entry has no such argument.
    #[inline]
    pub fn get<T: FromTerm<'g>>(&self, index: usize) -> Result<T, Error> {
        self.argument(index)?.get()
    }

    #[inline]
    fn argument(&self, index: usize) -> Result<Term<'_, 'g>, Error> {
        (self.answer().arg(index)).ok_or_else(|| no_such_argument(self.grammar, self.entry, index))
    }
}

impl fmt::Display for Sentence<'_> {
    #[inline]
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.grammar.input {
            InputKind::Bytes => f.pad(&self.text.escape_ascii().to_string()),
            _ => f.pad(&String::from_utf8_lossy(&self.text)),
        }
    }
}

impl fmt::Debug for Sentence<'_> {
    #[inline]
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?}: {}", self.to_string(), self.answer())
    }
}
