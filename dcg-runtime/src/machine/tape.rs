//! What a search notes on its way, from which the derivation of a parse is read.
//!
//! Every search notes the arm that it takes at each choice point, and nothing else. For a tree, the
//! plan is run again along those arms, with nothing to search, and then notes each rule that it
//! completes. The rules come in postorder, but for what a [`Completion`] says of itself.
//!
//! Each event points to the one before it, so paths share their past, and a saved result is two places.

use super::preorder::Preorder;
use super::{Completion, Effort, Engines, Machine, ProblemRef, Tie, Want};
use crate::limits::Exceeded;
use crate::problem::Problem;
use crate::solver::grow_ahead;
use dcg_grammar::RuleId;

/// The number of an event from 1, or 0 for the start.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct Place(u32);

/// The events after one place, or else from the start, up to another.
pub(super) type Stretch = (Option<Place>, Place);

#[derive(Clone, Copy)]
pub(super) enum Event {
    Chose(u8),
    Completed(Completion),
    /// The events of a call whose result was taken from the table.
    Reused(Place, Place),
    /// The chart has given another derivation for the latest subtree: this one of `replacements`.
    Replaced(u32),
}

#[derive(Default)]
pub(super) struct Tape {
    /// Each with the one before it.
    events: Vec<(Event, Place)>,
    /// The last event of the current path.
    head: Place,
    /// Saved results need this many of the events.
    kept: usize,
    replacements: Vec<(Vec<RuleId>, Option<Tie>)>,
    /// The arms to take in place of searching, last first.
    script: Vec<u8>,
    /// The completed rules that no backtracking can undo any more. They are no longer on the path.
    settled: Preorder,
}

#[derive(Clone, Copy)]
pub(super) struct Mark {
    head: Place,
    length: u32,
}

/// How to get to a parse again.
#[derive(Clone)]
pub(crate) struct Route {
    want: Want,
    /// The arm at each choice point, last first. Empty too where the chart settled a tie, which
    /// only the same search finds again.
    arms: Vec<u8>,
}

impl Tape {
    #[inline]
    pub fn push(&mut self, event: Event) {
        self.events.push((event, self.head));
        self.head = Place(self.events.len() as u32);
    }

    #[inline(never)]
    fn push_completed(&mut self, rules: &[Completion]) {
        for &rule in rules {
            self.push(Event::Completed(rule));
        }
    }

    pub fn place(&self) -> Place {
        self.head
    }

    /// The current place, which backtracking will leave there to [`go_to`](Self::go_to).
    pub fn keep(&mut self) -> Place {
        self.kept = self.events.len();
        self.head
    }

    pub fn go_to(&mut self, place: Place) {
        self.head = place;
    }

    pub fn add_stretch(&mut self, stretch: Stretch) {
        match stretch {
            (None, end) => self.go_to(end),
            (Some(start), end) if start != end => self.push(Event::Reused(start, end)),
            _ => {}
        }
    }

    pub fn replace_subtree(&mut self, derivation: Vec<RuleId>, tie: Option<Tie>) {
        self.push(Event::Replaced(self.replacements.len() as u32));
        self.replacements.push((derivation, tie));
    }

    #[inline]
    pub fn mark(&self) -> Mark {
        Mark {
            head: self.head,
            length: self.events.len() as u32,
        }
    }

    #[inline]
    pub fn undo(&mut self, mark: Mark) {
        self.head = mark.head;
        self.events.truncate(self.kept.max(mark.length as usize));
    }

    /// Visits the events of the current path, last first.
    fn each_backwards(&self, mut visit: impl FnMut(Event)) {
        let (mut at, mut start, mut outer) = (self.head, Place(0), Vec::new());
        loop {
            while at != start {
                match self.events[at.0 as usize - 1] {
                    (Event::Reused(from, to), previous) => {
                        outer.push((previous, start));
                        (at, start) = (to, from);
                    }
                    (event, previous) => {
                        visit(event);
                        at = previous;
                    }
                }
            }
            let Some(rest) = outer.pop() else { return };
            (at, start) = rest;
        }
    }

    /// Moves the rules of the current path to those that are settled.
    #[inline(never)]
    fn settle(&mut self) {
        let mut events = Vec::new();
        self.each_backwards(|event| events.push(event));
        for event in events.into_iter().rev() {
            match event {
                Event::Completed(completion) => self.settled.complete(&completion),
                Event::Replaced(index) => {
                    self.settled.replace(&self.replacements[index as usize].0)
                }
                Event::Chose(_) | Event::Reused(..) => {}
            }
        }
        self.head = Place(0);
    }

    pub fn clear(&mut self) {
        self.events.clear();
        self.replacements.clear();
        self.script.clear();
        (self.head, self.kept) = (Place(0), 0);
    }

    pub fn bytes_held(&self) -> usize {
        size_of_val(self.events.as_slice()) + size_of_val(self.replacements.as_slice())
    }

    pub fn grow_ahead(&mut self) -> Result<(), Exceeded> {
        grow_ahead(&mut self.events)
    }
}

impl Machine<'_> {
    #[inline]
    pub(super) fn is_tracing(&self) -> bool {
        self.effort == Effort::Retrace
    }

    /// Notes that rules have been matched, where a derivation is wanted.
    #[inline]
    pub fn complete(&mut self, rules: &[Completion]) {
        if self.is_tracing() {
            self.note(rules);
        }
    }

    #[cold]
    #[inline(never)]
    fn note(&mut self, rules: &[Completion]) {
        let state = &mut *self.state;
        let tape = &mut state.tape;
        if state.choices.len() + state.subqueries.len() + state.table.open_calls() > 0 {
            return tape.push_completed(rules);
        }
        if tape.head != Place(0) {
            tape.settle();
        }
        rules.iter().for_each(|rule| tape.settled.complete(rule));
    }

    /// Whether the next choice takes the arm that an earlier search took. A subquery is searched again.
    #[inline]
    pub(super) fn is_scripted(&self) -> bool {
        !self.state.tape.script.is_empty() && self.state.subqueries.is_empty()
    }

    #[inline]
    pub(super) fn scripted_arm(&mut self) -> Option<u8> {
        self.is_scripted().then(|| self.state.tape.script.pop())?
    }

    /// The route to the parse just found, and the outermost calls on it that the chart has answered.
    #[inline]
    pub(crate) fn route(&self) -> (Route, Vec<Tie>) {
        let (want, arms) = (self.want, Vec::new());
        match self.state.tape.head {
            Place(0) => (Route { want, arms }, Vec::new()),
            _ => self.route_with_choices(),
        }
    }

    #[inline(never)]
    fn route_with_choices(&self) -> (Route, Vec<Tie>) {
        let (want, tape) = (self.want, &self.state.tape);
        let (mut arms, mut ties) = (Vec::new(), Vec::<Tie>::new());
        tape.each_backwards(|event| match event {
            Event::Chose(arm) => arms.push(arm),
            // A tied call is never empty, so an earlier one that starts no sooner is inside it.
            Event::Replaced(index) if let Some(tie) = &tape.replacements[index as usize].1 => {
                let is_outermost = ties.last().is_none_or(|outer| tie.start < outer.start);
                ties.extend(is_outermost.then(|| tie.clone()));
            }
            _ => {}
        });
        if !ties.is_empty() {
            arms.clear();
        }
        (Route { want, arms }, ties)
    }
}

impl Route {
    /// The leftmost derivation of the parse that it leads to.
    pub fn derivation<'i>(&self, problem: &'i Problem<'i>, engines: Engines<'i>) -> Vec<RuleId> {
        let mut machine = Machine::new(
            ProblemRef::Lent(problem),
            engines,
            self.want,
            Effort::Retrace,
        );
        machine.state.peak = Some(0);
        machine.state.tape.script.clone_from(&self.arms);
        // A prefix is mostly a small part of its input.
        let rules = usize::from(!problem.grammar.is_open_ended) * problem.input.end;
        machine.state.tape.settled = Preorder::new(rules);
        let found = machine.first_answer();
        assert!(
            matches!(found, Ok(Some(_))),
            "{}",
            crate::Error::inconsistent(problem.grammar)
        );
        let tape = &mut machine.state.tape;
        tape.settle();
        std::mem::take(&mut tape.settled).finish()
    }
}
