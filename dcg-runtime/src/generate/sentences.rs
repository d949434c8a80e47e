//! The lazy iterator over sentences: for each length, each derivation; for each derivation, each
//! choice of characters for the classes that it leaves unbound.

use super::confirm::Confirmer;
use super::derivations::{Derivations, Piece};
use super::layout::{self, Layout, Spelled};
use super::{Generate, Sentence, spelling};
use crate::error::{Error, clipped};
use crate::limits::Exceeded;
use crate::solver::{Mark, Solver};
use crate::term::Word;
use crate::value::Term;
use dcg_grammar::{InputKind, NonterminalId, Rule, TerminalId};
use std::fmt;
use std::iter::FusedIterator;

/// The most bytes of a sentence that a message shows.
const MOST_SHOWN: usize = 200;

/// The sentences of an entry, from [`Generate::all`].
#[must_use = "sentences are found only as they are asked for"]
pub struct Sentences<'g>(State<'g>);

enum State<'g> {
    Unasked(Box<Generate<'g>>),
    Searching(Box<Search<'g>>),
    Done,
}

/// A sentence, or the error that stands in its place.
type Outcome<'g> = Result<Sentence<'g>, Error>;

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
    entry: NonterminalId,
    goal: Word,
    most_tokens: usize,
    most_bytes: usize,
    gaps: Vec<Vec<u8>>,
    confirmer: Option<Confirmer<'g>>,
    /// Of the current derivation.
    pieces: Vec<Piece>,
    rules: Vec<&'g Rule>,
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
        let grammar = generate.parser.grammar();
        if grammar.guarded_rule().is_some() {
            let message = "this grammar cannot generate: it has recursion that ends only by what has been read";
            return Err(Error::usage(message.to_owned()));
        }
        if let Some((_, what)) = grammar.layout_rule() {
            return Err(Error::usage(format!(
                "this grammar cannot generate: it has {what}"
            )));
        }
        let entry = grammar.entries[generate.entry];
        let (most_tokens, most_bytes) = (generate.most_tokens, generate.limits.input_size);
        let confirmer = Confirmer::new(&generate);
        let Some(derivations) = generate.derivations()? else {
            return Ok(None);
        };
        Ok(Some(Self {
            goal: derivations.goal,
            derivations,
            entry,
            most_tokens,
            most_bytes,
            gaps: layout::gaps(grammar),
            pieces: Vec::new(),
            rules: Vec::new(),
            confirmer,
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
            let outcome = match first_open {
                Some(first) if !self.open_choice(first) => self.finish()?,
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
        (self.pieces, self.rules) = self.derivations.pieces();
        self.terminals.clear();
        for &piece in &self.pieces {
            if let Piece::Terminal(terminal, value) = piece {
                self.terminals.push((terminal, value));
            }
        }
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

    /// `None` where no input scans to these terminals, or a span does not fit.
    #[inline]
    fn finish(&mut self) -> Result<Option<Outcome<'g>>, Error> {
        let solver = &mut self.derivations.solver;
        solver.steps += self.pieces.len() as u64;
        if !(self.terminals.iter()).all(|&(id, value)| spelling::admits(solver, id, value)) {
            return Ok(None);
        }
        for &(id, value) in &self.terminals {
            if solver.find_variable(value, |_| true).is_some() {
                let error = match &solver.fault {
                    Some(fault) => Error::fault(None, fault.message.clone()),
                    None => spelling::unbound(solver, id, value),
                };
                return Ok(Some(Err(error)));
            }
        }
        let Some(layout) = self.text()? else {
            return Ok(None);
        };
        let solver = &mut self.derivations.solver;
        solver.settle();
        let sentence = Sentence {
            grammar: solver.grammar,
            entry: self.entry,
            store: solver.store.clone(),
            answer: self.goal,
            terminals: self.terminals.iter().map(|&(_, value)| value).collect(),
            text: layout.text,
        };
        let Some(fault) = &solver.fault else {
            return Ok(Some(Ok(sentence)));
        };
        let shown = clipped(&sentence.to_string(), MOST_SHOWN);
        let message = format!("{}, for the sentence {shown:?}", fault.message);
        Ok(Some(Err(Error::fault(None, message))))
    }

    /// A text that has this derivation, with the spans bound to it.
    #[inline]
    fn text(&mut self) -> Result<Option<Layout>, Error> {
        let mut gaps = self.gaps.clone();
        // A lookahead may need terminals to stand apart that would scan well together.
        for _ in 0..if self.confirmer.is_some() {
            gaps.len().min(2)
        } else {
            1
        } {
            let mut steps = 0;
            let layout = self.lay_out(&gaps, &mut steps)?;
            let solver = &mut self.derivations.solver;
            solver.steps += steps;
            let Some(layout) = layout else { break };
            let mark = solver.mark();
            solver.offset_text = Some(layout.text.clone().into());
            let mut fits = bind_spans(solver, &self.pieces, &layout);
            if let (true, Some(confirmer)) = (fits, &self.confirmer) {
                fits = confirmer.confirms(
                    solver,
                    self.goal,
                    &self.rules,
                    &self.terminals,
                    &layout.text,
                )?;
            }
            if fits {
                return Ok(Some(layout));
            }
            solver.undo_and_release(mark);
            gaps.rotate_left(1);
        }
        Ok(None)
    }

    #[inline]
    fn lay_out(&self, gaps: &[Vec<u8>], steps: &mut u64) -> Result<Option<Layout>, Error> {
        let solver = &self.derivations.solver;
        let (store, kind) = (&solver.store, solver.grammar.input);
        let mut spelled: Vec<Spelled<'_>> = Vec::with_capacity(self.terminals.len());
        let mut bytes = 0;
        for &piece in &self.pieces {
            let Piece::Terminal(id, value) = piece else {
                if let (Piece::Gap(skips), Some(last)) = (piece, spelled.last_mut()) {
                    last.skips_after = skips;
                }
                continue;
            };
            let text = match kind {
                InputKind::Tokens => {
                    Some(Term::new(store, value).try_to_string()?.into_bytes().into())
                }
                _ => spelling::spell(solver, id, store.resolve(value)),
            };
            let Some(text) = text else { return Ok(None) };
            bytes += text.len();
            if bytes > self.most_bytes {
                return Err(Exceeded::InputSize(self.most_bytes).into());
            } else if bytes > store.bounds.memory {
                return Err(Exceeded::Memory(store.bounds.memory).into());
            }
            spelled.push(Spelled {
                terminal: id,
                text,
                skips_after: solver.grammar.skips_after(id),
            });
        }
        Ok(if kind.is_split() {
            Some(Layout::of_elements(kind, &spelled))
        } else {
            Layout::of_text(solver, &spelled, gaps, steps)
        })
    }
}

#[inline]
fn bind_spans(solver: &mut Solver<'_>, pieces: &[Piece], layout: &Layout) -> bool {
    let (mut ranges, mut last_end) = (layout.ranges.iter().peekable(), 0);
    pieces.iter().all(|&piece| {
        let (term, offset) = match piece {
            Piece::Terminal(..) => {
                last_end = ranges.next().map_or(last_end, |range| range.end);
                return true;
            }
            Piece::Gap(_) => return true,
            Piece::SpanStart(start) => (
                start,
                ranges.peek().map_or(layout.end, |range| range.start) as i64,
            ),
            Piece::SpanEnd(start, end) => {
                let start = Term::new(&solver.store, start).as_int();
                (end, start.unwrap_or(0).max(last_end as i64))
            }
        };
        let offset = solver.store.int(offset);
        solver.unify(term, offset)
    })
}
