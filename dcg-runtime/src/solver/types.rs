//! A list such as `[integer(1), list([a])]` in; out, the type error that Prolog would raise, if any.

use super::Solver;
use super::arithmetic::Cause;
use super::primitive::CELL;
use crate::term::Word;
use crate::value::Term;

/// The types that `char_type/2` in the library has rules for, other than those with an argument.
const CHAR_TYPES: &str = "alnum alpha ascii cntrl csym csymf digit end_of_file end_of_line graph \
    lower newline period print prolog_symbol punct quote space upper white";

impl Solver<'_> {
    pub(super) fn check_types(&mut self, mut tests: Word) -> Result<(), Cause> {
        while tests.key() == CELL.key() {
            let [test, rest] = self.cell(tests);
            let value = self.store.resolve(self.store.arguments(test)[0]);
            self.check_type(self.grammar.names.text(test.name()), value)?;
            tests = rest;
        }
        Ok(())
    }

    fn check_type(&mut self, name: &str, value: Word) -> Result<(), Cause> {
        if name == "list" {
            let elements = self.elements(value);
            return elements
                .map(drop)
                .ok_or_else(|| self.wrong(value, "a list"));
        }
        let term = Term::new(&self.store, value);
        let (int, atom) = (
            term.as_int(),
            self.store.bytes(value).filter(|_| value != Word::NIL),
        );
        let is_number = int.is_some() || self.store.as_float(value).is_some();
        let starts_list = value == Word::NIL || value.key() == CELL.key();
        let is_character = || self.character(value).is_ok();
        let (fits, wanted) = match name {
            "integer" => (int.is_some(), "an integer"),
            "natural" => (int.is_some_and(|int| int >= 0), "an integer from 0 up"),
            "limit" => (
                int.is_some() || matches!(atom, Some(b"inf" | b"infinite")),
                "an integer or `inf`",
            ),
            "number" => (is_number, "a number"),
            "atomic" => (is_number || atom.is_some(), "an atom or a number"),
            "compound" => (value.arity() > 0, "a compound term"),
            "start_of_list" => (starts_list, "a list"),
            "text" => (starts_list || atom.is_some(), "text"),
            "order" => (matches!(atom, Some(b"<" | b"=" | b">")), "`<`, `=` or `>`"),
            "char" => (atom.is_some() && is_character(), "a character"),
            "code" => (int.is_some() && is_character(), "the code of a character"),
            _ => (
                self.is_char_type(value),
                "a type of character that is supported",
            ),
        };
        if fits {
            Ok(())
        } else {
            Err(self.wrong(value, wanted))
        }
    }

    fn is_char_type(&self, value: Word) -> bool {
        let term = Term::new(&self.store, value);
        let name = term.name().unwrap_or_default();
        let &[argument] = self.store.arguments(value) else {
            return value.arity() == 0 && CHAR_TYPES.split(' ').any(|known| known == name);
        };
        let argument = self.store.resolve(argument);
        match name {
            "digit" | "xdigit" => self
                .store
                .as_int(argument)
                .is_some_and(|weight| weight >= 0),
            "upper" | "lower" | "to_upper" | "to_lower" => self.character(argument).is_ok(),
            _ => false,
        }
    }
}
