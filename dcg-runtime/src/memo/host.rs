//! The query as the engine sees it: its input, its goals and its budget.
//!
//! Values cross here between the query's [`Store`](crate::term::Store) and the engine's [`Terms`].
//! The solver is left as it was found.

use crate::input::{Input, Region};
use crate::limits::Exceeded;
use crate::memo::analysis::first_follow::Next;
use crate::memo::analysis::tables::Program;
use crate::memo::budget::Budget;
use crate::memo::chart::watch::Watcher;
use crate::memo::terms::{Atomic, Pattern, TermId, Terms};
use crate::solver::Solver;
use crate::term::{Store, Word};
use dcg_grammar::{GoalId, GoalKind, Name, TerminalId, TokenValue};
use foldhash::HashMap;
use std::hash::Hash;
use std::ops::Range;

pub(crate) struct Host<'a, 'i> {
    pub program: Program<'a>,
    pub input: &'a Input<'i>,
    /// The input as the current column sees it.
    pub region: Region<'a, 'i>,
    pub solver: &'a mut Solver<'i>,
    pub budget: Budget,
    /// Whether a goal has run whose result may differ in another query. The automaton has that result
    /// in its moves, so it must not be kept.
    pub has_own_moves: bool,
    /// Where an error is being explained: whether the end of the input has cut anything short.
    pub saw_end: Option<bool>,
    pub watcher: Option<Watcher<'a>>,
}

/// What came of running a goal.
pub(crate) enum Outcome {
    Holds,
    /// It holds if its output is the one term of this pattern.
    Gives(Pattern),
    Fails,
    Fault,
}

impl Host<'_, '_> {
    /// What stands at a position.
    #[inline]
    pub fn next(&self, at: usize) -> Next {
        self.region.symbol(at).map_or(Next::End, Next::Key)
    }

    #[inline]
    pub fn scan(&mut self, terminal: TerminalId, at: usize) -> Option<usize> {
        let mut steps = 1;
        let end = self
            .region
            .scan(&self.solver.store, terminal, at, &mut steps);
        self.budget.spend(steps as usize);
        if let Some(saw_end @ false) = &mut self.saw_end {
            *saw_end =
                self.region.end == self.input.end && self.input.is_unfinished(terminal, at, steps);
        }
        end
    }

    pub fn note_end(&mut self) {
        let is_outside_regions = self.region.end == self.input.end;
        self.saw_end = self.saw_end.map(|saw_end| saw_end || is_outside_regions);
    }

    /// A terminal's value as a pattern. It is empty if no item uses the value, and faulted for a number that does not fit.
    #[inline]
    pub fn value(
        &mut self,
        terms: &mut Terms,
        terminal: TerminalId,
        matched: Range<usize>,
        is_used: bool,
    ) -> Pattern {
        let kind = (self.input).value_kind(&self.program.grammar.terminals[terminal.index()]);
        if !is_used && kind == TokenValue::Text {
            return Pattern::EMPTY;
        }
        let mark = self.solver.mark();
        let pattern = match (self.input).value(&mut self.solver.store, terminal, matched) {
            None => terms.pattern(&[], 0, true),
            Some(value) if is_used => self.import(terms, &[Some(value)]),
            Some(_) => Pattern::EMPTY,
        };
        self.solver.undo_and_release(mark);
        pattern
    }

    /// The pattern whose one term is these bytes of the input.
    pub fn text(&mut self, terms: &mut Terms, positions: Range<usize>) -> Pattern {
        let text = import_text(&self.solver.store, terms, &self.input.bytes[positions]);
        terms.pattern(&[text], 0, false)
    }

    /// Runs a goal other than `dif` on ground inputs.
    pub fn run(
        &mut self,
        terms: &mut Terms,
        goal: GoalId,
        inputs: &[TermId],
    ) -> Result<Outcome, Exceeded> {
        let (mark, steps) = (self.solver.mark(), self.solver.steps);
        let mut arguments = self.export(terms, inputs)?;
        let kind = self.program.grammar.goals[goal.index()].kind;
        let has_output = matches!(
            kind,
            GoalKind::Is | GoalKind::Function(_) | GoalKind::Matched | GoalKind::Primitive(_)
        );
        let output = has_output.then(|| self.solver.store.variable());
        arguments.extend(output);
        let outcome = match self.solver.post(goal, &arguments) {
            false => Outcome::Fails,
            true if self.solver.fault.is_some() => Outcome::Fault,
            true if has_output => Outcome::Gives(self.import(terms, &[output])),
            true => Outcome::Holds,
        };
        let is_closure = matches!(kind, GoalKind::Test(_) | GoalKind::Function(_));
        // `matched` depends on the input. A closure may depend on the grammar's parameters, and its fault on the limits.
        self.has_own_moves |= kind == GoalKind::Matched
            || is_closure && (self.solver.fault.is_some() || self.solver.has_context());

        let checked = self.solver.check(0);
        let spent = std::mem::replace(&mut self.solver.steps, steps) - steps;
        self.budget.spend(spent as usize);
        self.solver.undo_and_release(mark);
        checked.map(|()| outcome)
    }

    /// As [`import`], from the query's own store.
    pub fn import(&mut self, terms: &mut Terms, words: &[Option<Word>]) -> Pattern {
        import(&self.solver.store, terms, words, &mut self.budget)
    }

    /// A term as Prolog writes it, cut short.
    pub fn print(&mut self, terms: &Terms, term: TermId) -> String {
        let mark = self.solver.mark();
        let word = self
            .export(terms, &[term])
            .map_or(Word::NIL, |words| words[0]);
        let text = crate::value::Term::new(&self.solver.store, word).brief();
        self.solver.undo_and_release(mark);
        text
    }

    fn export(&mut self, terms: &Terms, ground: &[TermId]) -> Result<Vec<Word>, Exceeded> {
        let store = &mut self.solver.store;
        let mut copier = Copier::default();
        let mut is_whole = true;
        let parts = |term: TermId| {
            let parts = if term.is_compound() {
                terms.arguments(term)
            } else {
                &[]
            };
            parts.iter().copied()
        };
        let mut build = |term, parts: &[Word]| {
            let word = export_node(store, terms, term, parts);
            is_whole &= word.is_some();
            word.unwrap_or(Word::NIL)
        };
        let words = (ground
            .iter()
            .map(|&term| copier.copy(term, parts, &mut build)))
        .collect();
        self.budget.spend(copier.steps);
        is_whole.then_some(words).ok_or(Exceeded::Allocation)
    }
}

/// The pattern of a row of values, with [`TermId::ANY`] for each `None`.
pub(crate) fn import(
    store: &Store<'_>,
    terms: &mut Terms,
    words: &[Option<Word>],
    budget: &mut Budget,
) -> Pattern {
    let mut copier = Copier::default();
    let mut variables = 0;
    let mut row = Vec::with_capacity(words.len());
    for word in words {
        row.push(word.map_or(TermId::ANY, |word| {
            let parts = |word| {
                store
                    .arguments(word)
                    .iter()
                    .map(|&part| store.resolve(part))
            };
            copier.copy(store.resolve(word), parts, |word, parts| {
                if word.is_variable() {
                    variables += 1;
                    return TermId::variable(variables - 1);
                }
                import_node(store, terms, word, parts)
            })
        }));
    }
    budget.spend(copier.steps);
    terms.pattern(&row, variables, false)
}

fn import_text(store: &Store<'_>, terms: &mut Terms, bytes: &[u8]) -> TermId {
    let name = str::from_utf8(bytes)
        .ok()
        .and_then(|text| store.names.find(text));
    name.map_or_else(|| terms.text(bytes), TermId::name)
}

fn import_node(store: &Store<'_>, terms: &mut Terms, word: Word, parts: &[TermId]) -> TermId {
    if !parts.is_empty() {
        let functor = if word.name().index() < store.names.count() {
            TermId::name(word.name())
        } else {
            terms.text(store.name_text(word.name()).as_bytes())
        };
        terms.compound(functor, parts)
    } else if let Some(value) = store.as_int(word) {
        terms.int(value)
    } else if let Some(value) = store.as_float(word) {
        terms.float(value.to_bits())
    } else {
        (store.bytes(word)).map_or(TermId::name(Name::NIL), |bytes| {
            import_text(store, terms, bytes)
        })
    }
}

/// `None` where the store has no room for another functor.
fn export_node(store: &mut Store<'_>, terms: &Terms, term: TermId, parts: &[Word]) -> Option<Word> {
    let Some(principal) = terms.principal(term) else {
        return Some(store.variable());
    };
    Some(match (terms.atomic(principal)?, parts.len()) {
        (Atomic::Name(name), 0) => Word::atom(name),
        (Atomic::Name(name), arity) => store.compound(Word::functor(name, arity), parts),
        (Atomic::Int(value), _) => store.int(value),
        (Atomic::Float(value), _) => store.float(value),
        (Atomic::Text(bytes), 0) => store.heap.owned_text(&bytes),
        (Atomic::Text(bytes), arity) => {
            let name = (store.heap).functor_name(store.names, str::from_utf8(&bytes).ok()?)?;
            store.compound(Word::functor(name, arity), parts)
        }
    })
}

/// Copies terms bottom-up without recursion, and a subterm that is shared only once.
struct Copier<From, To> {
    copies: HashMap<From, To>,
    steps: usize,
}

impl<From, To> Default for Copier<From, To> {
    fn default() -> Self {
        Self {
            copies: HashMap::default(),
            steps: 0,
        }
    }
}

impl<From: Copy + Eq + Hash, To: Copy> Copier<From, To> {
    fn copy<Parts: ExactSizeIterator<Item = From>>(
        &mut self,
        root: From,
        parts: impl Fn(From) -> Parts,
        mut build: impl FnMut(From, &[To]) -> To,
    ) -> To {
        let (mut open, mut built) = (Vec::new(), Vec::new());
        let (mut node, mut rest) = (root, parts(root));
        loop {
            self.steps += 1;
            if let Some(part) = rest.next() {
                match self.copies.get(&part) {
                    Some(&copy) => built.push(copy),
                    None => {
                        open.push((node, rest));
                        (node, rest) = (part, parts(part));
                    }
                }
                continue;
            }
            let start = built.len() - parts(node).len();
            let copy = build(node, &built[start..]);
            let Some(outer) = open.pop() else { return copy };
            self.copies.insert(node, copy);
            built.truncate(start);
            built.push(copy);
            (node, rest) = outer;
        }
    }
}
