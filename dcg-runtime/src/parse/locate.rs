//! An error from a conversion in; out, the input that the term at fault came from.
//!
//! Terms keep no positions. So the derivation is replayed with a numbered marker in place of each
//! value that is read or computed, and the path to the term at fault is followed in that copy.

use crate::error::Error;
use crate::parse::Parse;
use crate::replay::{self, Event};
use crate::solver::Solver;
use crate::term::{Kind, Store, Word};
use dcg_grammar::{Item, RuleTerm};
use std::ops::Range;

impl Parse<'_> {
    /// Gives an error from converting a term of this parse the place of the input at fault.
    ///
    /// That takes about as long as parsing again. The functions in a grammar's module `parse` do it
    /// for you. Any other error comes back as it is, and so does any from a repaired parse.
    ///
    /// ```
    /// dcg::dcg! {
    ///     grammar g for str;
    ///     pub list/1;
    ///     token number: i64 = "[0-9]+";
    ///     list(Ns) --> "[", separated(number, ",", Ns), "]".
    /// }
    ///
    /// let parse = g::list("[1,300]").unique()?;
    /// let error = parse.get::<Vec<u8>>(0).unwrap_err();
    /// assert_eq!(error.range(), None);
    /// assert_eq!(parse.locate(error).range(), Some(3..6));
    /// # Ok::<(), dcg::Error>(())
    /// ```
    #[cold]
    #[must_use]
    #[inline]
    pub fn locate(&self, error: Error) -> Error {
        match error
            .unplaced_cell()
            .filter(|_| !matches!(self.derivation, super::Derivation::Repaired(_)))
            .and_then(|cell| path(&self.store, self.answer, cell))
        {
            Some(path) => error.placed(self.problem.input.place(self.origin(&path))),
            None => error,
        }
    }

    #[inline]
    fn origin(&self, path: &[usize]) -> Range<usize> {
        let problem = &*self.problem;
        let mut solver = problem.solver();
        solver.occurs_check = false;
        let (mut word, arguments) = solver.most_general(problem.entry());
        let mut marking = Marking {
            solver,
            arguments,
            open: Vec::new(),
            ranges: Vec::new(),
            owners: Vec::new(),
            pattern: None,
        };
        let start = problem.first_position();
        _ = replay::walk(problem, &self.rules(), start, &mut |event| {
            marking.on(event);
            Ok(())
        });
        let (store, mut stretch) = (&marking.solver.store, 0);
        for &index in path {
            let Some(&argument) = store.arguments(word).get(index) else {
                break;
            };
            word = store.resolve(argument);
            if word.kind() == Kind::Slice {
                stretch = word.slice_range().start;
            } else if word.arity() > 0 {
                stretch = marking.owners[word.index()];
            }
        }
        marking.ranges[stretch].clone()
    }
}

/// The argument to take at each level, to get from the root to the cell.
#[inline]
fn path(store: &Store<'_>, root: Word, mut cell: usize) -> Option<Vec<usize>> {
    // For each cell: which argument it is, and the cell of its compound.
    let mut parents = vec![None; store.heap.cells.len()];
    let mut pending = vec![(root, usize::MAX)];
    while let Some((word, own)) = pending.pop() {
        for (index, &argument) in store.arguments(word).iter().enumerate().rev() {
            if parents[word.index() + index].is_none() {
                parents[word.index() + index] = Some((index, own));
                pending.push((store.resolve(argument), word.index() + index));
            }
        }
    }
    let mut path = Vec::new();
    while cell != usize::MAX {
        let (index, parent) = (*parents.get(cell)?)?;
        path.push(index);
        cell = parent;
    }
    path.reverse();
    Some(path)
}

struct Marking<'i> {
    solver: Solver<'i>,
    /// Of the call that the next rule answers.
    arguments: Vec<Word>,
    /// The stretch and the variables of each open rule.
    open: Vec<(usize, Vec<Option<Word>>)>,
    /// The input of each stretch, which is a rule or a terminal.
    ranges: Vec<Range<usize>>,
    /// For each cell, the stretch of the rule that made it.
    owners: Vec<usize>,
    pattern: Option<&'i RuleTerm>,
}

impl<'i> Marking<'i> {
    #[inline]
    fn on(&mut self, event: Event<'i>) {
        if let Event::Enter(rule, at) = event {
            self.open
                .push((self.ranges.len(), vec![None; rule.variables.len()]));
            self.ranges.push(at..at);
        }
        let Some((stretch, frame)) = self.open.last_mut() else {
            return;
        };
        let (solver, stretch) = (&mut self.solver, *stretch);
        match event {
            Event::Enter(rule, _) => {
                for (term, &word) in rule.head.arguments.iter().zip(&self.arguments) {
                    solver.unify_pattern(term, word, frame);
                }
            }
            Event::Item(Item::Call(call), ..) => {
                self.arguments.clear();
                for term in &call.arguments {
                    self.arguments.push(solver.instantiate(term, frame));
                }
            }
            Event::Item(Item::Terminal(_, pattern), ..) => self.pattern = pattern.as_ref(),
            Event::Item(..) => {}
            Event::Terminal(_, positions) => {
                if let Some(pattern) = self.pattern {
                    mark(solver, pattern, frame, self.ranges.len());
                    self.ranges.push(positions);
                }
            }
            Event::Exit(rule, positions) => {
                self.ranges[stretch] = positions;
                for item in &rule.body {
                    if let Item::Goal(goal, terms) = item
                        && let (inputs, Some(output)) =
                            solver.grammar.goals[goal.index()].kind.split(terms)
                    {
                        // A function of one token stands at that token.
                        let mut from = stretch;
                        if let [input] = inputs {
                            let input = solver.instantiate(input, frame);
                            let input = solver.store.resolve(input);
                            if input.kind() == Kind::Slice {
                                from = input.slice_range().start;
                            }
                        }
                        mark(solver, output, frame, from);
                    }
                }
                self.open.pop();
            }
        }
        self.owners.resize(solver.store.heap.cells.len(), stretch);
    }
}

/// Binds each variable of the term to the marker of a stretch: an empty slice that starts at its number.
#[inline]
fn mark(solver: &mut Solver<'_>, term: &RuleTerm, frame: &mut [Option<Word>], stretch: usize) {
    term.each_variable(&mut |variable| {
        let word = solver.instantiate(&RuleTerm::Variable(variable), frame);
        let word = solver.store.resolve(word);
        if let (true, Some(marker)) = (word.is_variable(), Word::slice(stretch, 0)) {
            solver.store.heap.cells[word.index()] = marker;
        }
    });
}
