//! Goals as constraints: each runs once its inputs are bound, and until then waits for a variable.
//!
//! A waiting goal is a record in the arena, so undoing removes it. The cell of its variable
//! points to a list of two-cell links: a record, and the rest of the list.

use super::Solver;
use crate::error::ErrorKind;
use crate::term::{Kind, Word};
use dcg_grammar::{GoalId, GoalKind};
use std::ops::Range;

// The cells of a record.
const IS_WAITING: usize = 0;
const GOAL: usize = 1;
const START: usize = 2;
const END: usize = 3;
const COUNT: usize = 4;
const ARGUMENTS: usize = 5;

/// A goal whose inputs are not yet bound, or a `dif` that is not yet decided.
pub(crate) struct Waiting<'a> {
    pub goal: GoalId,
    pub arguments: &'a [Word],
    pub positions: Range<usize>,
}

impl Solver<'_> {
    /// Runs a goal, or makes it wait.
    pub fn post(&mut self, goal: GoalId, arguments: &[Word]) -> bool {
        self.run(goal, arguments) && (self.woken.is_empty() || self.wake())
    }

    /// The goals that still wait, oldest first.
    pub fn waiting(&self) -> impl Iterator<Item = Waiting<'_>> {
        self.records.iter().filter_map(|&at| self.record(at))
    }

    /// Ends a parse: a goal other than `dif` that still waits is a fault.
    #[inline]
    pub fn settle(&mut self) {
        if self.records.is_empty() {
            return;
        }
        let goals = &self.grammar.goals;
        let stuck = (self.waiting())
            .map(|waiting| (&goals[waiting.goal.index()], waiting.positions))
            .find(|(goal, _)| goal.kind != GoalKind::Dif);
        if let Some((goal, positions)) = stuck {
            self.positions = positions;
            self.record_fault(|| format!("the inputs of the goal `{}` are never bound", goal.text));
        }
    }

    pub(super) fn wake(&mut self) -> bool {
        let positions = self.positions.clone();
        let mut arguments = Vec::new();
        let mut held = true;
        while held && let Some(list) = self.woken.pop() {
            let cells = &self.store.heap.cells;
            let (at, rest) = (cells[list.index()].0 as usize, cells[list.index() + 1]);
            if rest.kind() == Kind::Waited {
                self.woken.push(rest);
            }
            if let Some(waiting) = self.record(at) {
                waiting.arguments.clone_into(&mut arguments);
                let goal = waiting.goal;
                self.positions = waiting.positions;
                self.overwrite(at + IS_WAITING, Word(0));
                held = self.run(goal, &arguments);
            }
        }
        self.positions = positions;
        self.woken.clear();
        held
    }

    fn record(&self, at: usize) -> Option<Waiting<'_>> {
        let cells = &self.store.heap.cells[at..];
        let number = |field: usize| cells[field].0 as usize;
        (number(IS_WAITING) != 0).then(|| Waiting {
            goal: GoalId::new(number(GOAL)),
            arguments: &cells[ARGUMENTS..][..number(COUNT)],
            positions: number(START)..number(END),
        })
    }

    fn run(&mut self, id: GoalId, arguments: &[Word]) -> bool {
        self.steps += 1;
        let goal = &self.grammar.goals[id.index()];
        let (inputs, output) = goal.kind.split(arguments);
        if goal.kind != GoalKind::Dif
            && let Some(variable) = (inputs.iter()).find_map(|&at| self.find_variable(at, |_| true))
        {
            self.wait(id, arguments, &[variable]);
            return true;
        }
        if self.is_exhausted() {
            return false;
        }
        let outcome = match goal.kind {
            GoalKind::Dif => return self.differ(id, arguments),
            // An engine has run it. It is posted only so that its inputs are seen to be bound.
            GoalKind::Predicate(..) => return true,
            GoalKind::Deeper => Ok(self.is_deeper(inputs[0], inputs[1]).then_some(Word::NIL)),
            GoalKind::Matched => self.matched(inputs[0], inputs[1]).map(Some),
            #[cfg(feature = "prolog")]
            GoalKind::Primitive(function) => self.primitive(function, inputs),
            #[cfg(not(feature = "prolog"))]
            GoalKind::Primitive(_) => Err("this goal needs the feature `prolog`".into()),
            GoalKind::Is => self.evaluate(inputs[0], goal.is_prolog).map(Some),
            GoalKind::Compare(how) => (self.compare(how, inputs[0], inputs[1], goal.is_prolog))
                .map(|held| held.then_some(Word::NIL)),
            GoalKind::Test(closure) | GoalKind::Function(closure) => {
                match self.invoke(closure, inputs) {
                    Err(own) if own.kind() == ErrorKind::Fault => {
                        self.record_fault_from(own.shared_source(), || own.message().to_owned());
                        return !self.is_exhausted();
                    }
                    outcome => outcome.map_err(|error| error.to_string().into()),
                }
            }
        };
        match outcome {
            Ok(value) => value.is_some_and(|value| output.is_none_or(|&to| self.equate(to, value))),
            Err(cause) => {
                self.record_fault(|| format!("{cause}, in the goal `{}`", goal.text));
                !self.is_exhausted()
            }
        }
    }

    /// Two terms can become equal only once the first binding that unifying them makes is made.
    fn differ(&mut self, id: GoalId, arguments: &[Word]) -> bool {
        let woken = std::mem::take(&mut self.woken);
        let occurs_check = std::mem::replace(&mut self.occurs_check, true);
        let mark = self.mark();
        let unifies = self.equate(arguments[0], arguments[1]);
        let binding = (self.trail.get(mark.trail))
            .map(|&(cell, _)| [Word::variable(cell), self.store.heap.cells[cell]]);
        self.undo_and_release(mark);
        (self.woken, self.occurs_check) = (woken, occurs_check);
        match binding {
            _ if !unifies => return !self.is_exhausted(),
            None => return false,
            Some(both @ [_, value]) if value.is_variable() => self.wait(id, arguments, &both),
            Some([variable, _]) => self.wait(id, arguments, &[variable]),
        }
        true
    }

    fn is_deeper(&self, outer: Word, inner: Word) -> bool {
        let text = |word| {
            self.store
                .bytes(self.store.resolve(word))
                .unwrap_or_default()
        };
        let rest = text(inner).strip_prefix(text(outer));
        rest.is_some_and(|rest| !rest.is_empty())
    }

    fn matched(&mut self, start: Word, end: Word) -> Result<Word, std::borrow::Cow<'static, str>> {
        let offset = |word| self.store.as_int(self.store.resolve(word)).unwrap_or(0) as usize;
        match (offset(start), offset(end)) {
            (start, end) if let Some(text) = self.source_text(start, end) => Ok(text),
            (start, end)
                if let Some(text) = self.offset_text.as_ref().filter(|text| end <= text.len()) =>
            {
                Ok(match text {
                    std::borrow::Cow::Borrowed(text) => self.store.borrowed_text(&text[start..end]),
                    text => self.store.heap.owned_text(&text[start..end]),
                })
            }
            (_, end) if end > self.store.source.len() => {
                Err("a slice of words has no text to give".into())
            }
            (start, end) => Ok(self.store.slice(start..end)),
        }
    }

    /// What `matched` gives between two offsets, if that is a range of the source.
    #[inline]
    pub fn source_text(&mut self, start: usize, end: usize) -> Option<Word> {
        if start == end {
            return Some(self.store.slice(0..0));
        }
        (self.offset_text.is_none() && end <= self.store.source.len())
            .then(|| self.store.slice(start..end))
    }

    fn add_record(&mut self, goal: GoalId, arguments: &[Word]) -> usize {
        let at = self.store.heap.cells.len();
        let Range { start, end } = self.positions;
        let fields = [1, goal.index(), start, end, arguments.len()];
        let cells = &mut self.store.heap.cells;
        cells.extend(fields.map(|field| Word(field as u64)));
        cells.extend_from_slice(arguments);
        at
    }

    fn wait(&mut self, goal: GoalId, arguments: &[Word], variables: &[Word]) {
        let at = self.add_record(goal, arguments);
        self.records.push(at);
        for variable in variables {
            let link = Word::waited(self.store.heap.cells.len());
            let rest = self.overwrite(variable.index(), link);
            self.store
                .heap
                .cells
                .extend_from_slice(&[Word(at as u64), rest]);
        }
    }
}
