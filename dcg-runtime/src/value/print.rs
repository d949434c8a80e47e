//! A term in, its text out, unless sharing has made that longer than the memory limit.

use super::Term;
use super::size::{self, Form};
use crate::error::{Error, clipped_output};
use crate::limits::Exceeded;
use crate::term::{Store, Word};
use dcg_grammar::syntax::{Operator, Shape, TOP_PRIORITY, Terms, write_term};
use std::collections::HashMap;
use std::fmt::{self, Write};

/// The most bytes of a term that a message shows.
const MOST_BRIEF: usize = 120;

impl Term<'_, '_> {
    /// The text that `Display` writes.
    ///
    /// # Errors
    /// Where the text would pass the memory limit. `Display` then writes this error's message.
    pub fn try_to_string(self) -> Result<String, Error> {
        self.to_string_with(&[])
    }

    /// As [`try_to_string`](Self::try_to_string), with the operators that a Prolog file declares.
    #[doc(hidden)]
    pub fn to_string_with(self, operators: &[Operator]) -> Result<String, Error> {
        size::check(self.store, self.word, Form::Printed)?;
        let mut text = BoundedText {
            text: String::new(),
            most: self.store.bounds.memory,
            exceeded: Exceeded::Allocation,
        };
        match self.write(&mut text, operators) {
            Ok(()) => Ok(text.text),
            Err(fmt::Error) => Err(text.exceeded.into()),
        }
    }

    /// The start of the text, for a message.
    pub(crate) fn brief(self) -> String {
        clipped_output(MOST_BRIEF, |out| self.write(out, &[]))
    }

    fn write(self, out: &mut dyn Write, operators: &[Operator]) -> fmt::Result {
        let mut words = Words {
            store: self.store,
            operators,
            variables: HashMap::new(),
        };
        write_term(out, &mut words, &self.word, TOP_PRIORITY)
    }
}

impl fmt::Display for Term<'_, '_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        // `to_string` panics on an error from here, so the message stands in for the term.
        match self.try_to_string() {
            Ok(text) => f.pad(&text),
            Err(error) => write!(f, "<term too large to print: {error}>"),
        }
    }
}

impl fmt::Debug for Term<'_, '_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

struct Words<'a> {
    store: &'a Store<'a>,
    operators: &'a [Operator],
    variables: HashMap<Word, usize>,
}

impl<'a> Terms<'a> for Words<'a> {
    type Node = Word;

    fn shape(&self, node: &'a Word) -> Shape<'a, Word> {
        let term = Term::new(self.store, *node);
        match self.store.arguments(term.word) {
            [head, tail] if term.is_cons() => Shape::Cons(head, tail),
            [] if term.is_nil() => Shape::Nil,
            [] => (term.as_int().map(Shape::Int))
                .or_else(|| term.as_bytes().map(Shape::Text))
                .or_else(|| term.as_float().map(Shape::Float))
                .unwrap_or(Shape::Variable),
            arguments => Shape::Compound(self.store.name_text(term.word.name()), arguments),
        }
    }

    fn operators(&self) -> &'a [Operator] {
        self.operators
    }

    fn variable_name(&mut self, node: &'a Word) -> String {
        let next = self.variables.len();
        let variable = self.store.resolve(*node);
        format!("_{}", self.variables.entry(variable).or_insert(next))
    }
}

struct BoundedText {
    text: String,
    most: usize,
    /// Why a write failed.
    exceeded: Exceeded,
}

impl Write for BoundedText {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        if self.text.len() + text.len() > self.most {
            self.exceeded = Exceeded::Memory(self.most);
            return Err(fmt::Error);
        }
        self.text.try_reserve(text.len()).or(Err(fmt::Error))?;
        self.text.push_str(text);
        Ok(())
    }
}
