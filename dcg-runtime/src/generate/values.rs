//! A terminal whose value is unbound in; out, a text for it that the waiting goals allow.

use super::spelling;
use crate::input::Input;
use crate::solver::Solver;
use crate::term::Word;
use dcg_grammar::{Grammar, InputKind, SkipId, Terminal, TerminalId};

/// The integers from 0 that are tried where goals turn every text away, as those of a count do.
const SMALL_INTEGERS: i64 = 256;
/// The most integers of the goals themselves that others are made from.
const MOST_CONSTANTS: usize = 6;
/// The most units of a `take` whose length is not stated yet.
const LONGEST_TAKE: usize = 12;

/// A source of texts for terminals.
pub(super) trait Texts {
    /// The text to try after `tries` others, until there are no more. It need not match.
    fn candidate(
        &mut self,
        grammar: &Grammar,
        terminal: TerminalId,
        tries: usize,
    ) -> Option<Vec<u8>>;

    /// A number below `end`, or 0.
    fn pick(&mut self, end: usize) -> usize;

    /// Whether a text will do that gives a goal a fault.
    fn allows_faults(&self) -> bool;
}

/// A terminal that needs a value, and where it stands.
pub(super) struct Opening<'a> {
    pub terminal: TerminalId,
    pub variable: Word,
    /// What is skipped before it, and so cannot start it.
    pub skips_before: Option<SkipId>,
    /// The terminal before it with its text, where nothing can go between them.
    pub touches: Option<(TerminalId, &'a [u8])>,
    /// For a `take`, its length where that is known.
    pub length: Option<usize>,
}

impl Opening<'_> {
    /// Binds the variable, and gives the text. `None` where no text that is tried will do.
    #[inline]
    pub fn fill(&self, solver: &mut Solver<'_>, texts: &mut dyn Texts) -> Option<Vec<u8>> {
        let grammar = solver.grammar;
        for tries in 0.. {
            let text = match grammar.terminals[self.terminal.index()] {
                Terminal::Rest => self.stretch(solver, texts, tries),
                _ => texts.candidate(grammar, self.terminal, tries),
            };
            let Some(text) = text else { break };
            if self.bind(solver, &text, texts.allows_faults()) {
                return Some(text);
            }
        }
        self.likely_integers(solver, texts)
            .into_iter()
            .find_map(|integer| {
                let value = solver.store.int(integer);
                let text = match grammar.input {
                    InputKind::Tokens => integer.to_string().into_bytes(),
                    _ => spelling::spell(solver, self.terminal, value)?.into_owned(),
                };
                self.bind(solver, &text, texts.allows_faults())
                    .then_some(text)
            })
    }

    /// The text of a `take`, unit by unit.
    #[inline]
    fn stretch(
        &self,
        solver: &mut Solver<'_>,
        texts: &mut dyn Texts,
        tries: usize,
    ) -> Option<Vec<u8>> {
        let length = self.length.unwrap_or_else(|| 1 + texts.pick(LONGEST_TAKE));
        let (mut text, mut units) = (Vec::new(), 0);
        while units < length && !solver.is_exhausted() && text.len() < solver.store.bounds.memory {
            solver.steps += 1;
            let unit = texts.candidate(solver.grammar, self.terminal, tries)?;
            if units > 0 && solver.grammar.input == InputKind::Words {
                text.push(b' ');
            }
            units += usize::from(!unit.is_empty());
            text.extend(unit);
        }
        (units == length && length > 0).then_some(text)
    }

    #[inline]
    fn bind(&self, solver: &mut Solver<'_>, text: &[u8], allows_faults: bool) -> bool {
        solver.steps += 4 + text.len() as u64;
        let mark = solver.mark();
        let holds = self.fits(solver, text)
            && spelling::value_of(solver, self.terminal, text)
                .is_some_and(|value| solver.unify(self.variable, value))
            && (allows_faults || solver.fault.is_none());
        match holds {
            true => solver.release(mark),
            false => solver.undo_and_release(mark),
        }
        holds
    }

    /// Whether the text would be read as this terminal here, whatever follows it.
    #[inline]
    fn fits(&self, solver: &Solver<'_>, text: &[u8]) -> bool {
        let grammar = solver.grammar;
        let input = Input::of_bytes(grammar, text);
        let terminal = &grammar.terminals[self.terminal.index()];
        let matches = match terminal {
            Terminal::Token(token) => {
                input.whole().token_length(*token, 0, &mut 0) == Some(text.len())
            }
            _ => !text.is_empty(),
        };
        if grammar.input.is_split() {
            return matches
                && (*terminal == Terminal::Rest
                    || !String::from_utf8_lossy(text).contains(char::is_whitespace));
        }
        let stays_apart = |(before, own): (TerminalId, &[u8])| {
            let joined = [own, text].concat();
            spelling::scan(
                solver,
                &Input::of_bytes(grammar, &joined),
                before,
                0,
                &mut 0,
            ) == Some(own.len())
        };
        matches
            && self
                .skips_before
                .is_none_or(|set| input.whole().skip(set, 0, &mut 0) == 0)
            && self.touches.is_none_or(stays_apart)
    }

    /// Goals are not inverted, so these are guesses: near the integers in the goals that wait for the
    /// variable, what those make together, and then the small ones.
    #[inline]
    fn likely_integers(&self, solver: &Solver<'_>, texts: &mut dyn Texts) -> Vec<i64> {
        let (store, mut constants, mut is_awaited) = (&solver.store, Vec::new(), false);
        for goal in solver.waiting() {
            // A term may be far larger than the goal that built it.
            let mut parts = goal.arguments.to_vec();
            for next in 0..8 * MOST_CONSTANTS {
                let Some(part) = parts.get_mut(next) else {
                    break;
                };
                *part = store.resolve(*part);
                let arguments = store.arguments(*part);
                parts.extend_from_slice(arguments);
            }
            if parts.contains(&self.variable) {
                is_awaited = true;
                constants.extend(parts.iter().filter_map(|&part| store.as_int(part)));
            }
        }
        constants.truncate(MOST_CONSTANTS);
        let pairs = || {
            constants
                .iter()
                .flat_map(|&this| constants.iter().map(move |&that| (this, that)))
        };
        let between = |(low, high): (i64, i64)| {
            let span = usize::try_from(high.checked_sub(low)?)
                .ok()
                .filter(|&span| span > 1)?;
            Some(low + texts.pick(span) as i64)
        };
        let mut integers: Vec<i64> = pairs().filter_map(between).collect();
        for (this, that) in pairs() {
            let made = [
                this.checked_add(that),
                this.checked_sub(that),
                this.checked_mul(that),
                this.checked_div(that),
            ];
            integers.extend(made.into_iter().flatten());
        }
        integers.extend(
            constants
                .iter()
                .flat_map(|&near| [near, near.saturating_add(1), near.saturating_sub(1)]),
        );
        integers.extend((0..SMALL_INTEGERS).filter(|_| is_awaited));
        integers
    }
}
