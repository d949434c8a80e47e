//! The lazy iterator over sentences: for each length, each derivation; for each derivation, each
//! choice of characters for the classes that it leaves unbound.

use super::derivation::Derivation;
use super::derivations::Derivations;
use super::writer::{Outcome, Writer};
use super::{Generate, Sentence, spelling};
use crate::error::Error;
use crate::limits::Exceeded;
use crate::solver::Mark;
use crate::term::Word;
use dcg_grammar::TerminalId;
use std::fmt;
use std::iter::FusedIterator;

/// The sentences of an entry, from [`Generate::all`].
#[must_use = "sentences are found only as they are asked for"]
pub struct Sentences<'g>(State<'g>);

enum State<'g> {
    Unasked(Box<Generate<'g>>),
    Searching(Box<Search<'g>>),
    Done,
}

impl<'g> Sentences<'g> {
    #[inline]
    pub(super) fn new(generate: Generate<'g>) -> Self {
        Self(State::Unasked(Box::new(generate)))
    }

    /// The outer error ends the iteration.
    #[inline]
    fn advance(&mut self) -> Result<Option<Outcome<'g>>, Error> {
        let search = match std::mem::replace(&mut self.0, State::Done) {
            State::Unasked(generate) => Search::new(*generate)?.map(Box::new),
            State::Searching(search) => Some(search),
            State::Done => None,
        };
        let Some(mut search) = search else {
            return Ok(None);
        };
        let outcome = search.advance()?;
        if outcome.is_some() {
            self.0 = State::Searching(search);
        }
        Ok(outcome)
    }
}

impl<'g> Iterator for Sentences<'g> {
    type Item = Result<Sentence<'g>, Error>;

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        self.advance().unwrap_or_else(|error| Some(Err(error)))
    }
}

impl FusedIterator for Sentences<'_> {}

impl fmt::Debug for Sentences<'_> {
    #[inline]
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Sentences").finish_non_exhaustive()
    }
}

struct Search<'g> {
    derivations: Derivations<'g>,
    writer: Writer<'g>,
    most_tokens: usize,
    current: Option<Derivation<'g>>,
    /// Of the current derivation.
    terminals: Vec<(TerminalId, Word)>,
    choices: Vec<Choice>,
}

/// A class that is unbound, and the least character that has not been tried for it.
struct Choice {
    terminal: usize,
    untried: u32,
    mark: Mark,
}

impl<'g> Search<'g> {
    /// `None` where the bound values contradict each other.
    #[inline]
    fn new(generate: Generate<'g>) -> Result<Option<Self>, Error> {
        let (writer, most_tokens) = (Writer::new(&generate)?, generate.most_tokens);
        let Some(derivations) = generate.derivations()? else {
            return Ok(None);
        };
        Ok(Some(Self {
            derivations,
            writer,
            most_tokens,
            current: None,
            terminals: Vec::new(),
            choices: Vec::new(),
        }))
    }

    #[inline]
    fn advance(&mut self) -> Result<Option<Outcome<'g>>, Error> {
        self.derivations.solver.steps = 0;
        loop {
            let first_open = if let Some(choice) = self.choices.pop() {
                self.choose(choice)
            } else if self.next_derivation()? {
                Some(0)
            } else {
                return Ok(None);
            };
            let is_whole = first_open.is_some_and(|first| !self.open_choice(first));
            let outcome = match &self.current {
                Some(derivation) if is_whole => {
                    self.writer
                        .write(&mut self.derivations.solver, derivation, None)?
                }
                _ => None,
            };
            self.derivations.check()?;
            if outcome.is_some() {
                return Ok(outcome);
            }
        }
    }

    #[inline]
    fn next_derivation(&mut self) -> Result<bool, Exceeded> {
        while !self.derivations.advance()? {
            match self.derivations.next_length() {
                Some(length) if length <= self.most_tokens => self.derivations.start(length),
                _ => return Ok(false),
            }
        }
        self.terminals = self
            .current
            .insert(self.derivations.current())
            .terminals()
            .collect();
        Ok(true)
    }

    /// Adds a choice for the first unbound class from terminal `first` on, if there is one.
    #[inline]
    fn open_choice(&mut self, first: usize) -> bool {
        let solver = &mut self.derivations.solver;
        let open = self.terminals[first..].iter().position(|&(id, value)| {
            solver.store.resolve(value).is_variable()
                && spelling::next_unit(solver, id, 0).is_some()
        });
        self.choices.extend(open.map(|distance| Choice {
            terminal: first + distance,
            untried: 0,
            mark: solver.mark(),
        }));
        open.is_some()
    }

    /// Tries the next character of a choice. Where it fits, gives the terminal to go on from.
    #[inline]
    fn choose(&mut self, choice: Choice) -> Option<usize> {
        let solver = &mut self.derivations.solver;
        let (id, value) = self.terminals[choice.terminal];
        solver.undo(choice.mark);
        let unit = spelling::next_unit(solver, id, choice.untried)?;
        let untried = unit + 1;
        self.choices.push(Choice { untried, ..choice });
        let unit = spelling::unit_value(solver, unit);
        solver.unify(value, unit).then_some(choice.terminal + 1)
    }
}
