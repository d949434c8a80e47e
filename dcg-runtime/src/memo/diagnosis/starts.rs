//! A position in; out, which bodies of rules can start with a terminal that matches there.

use crate::memo::analysis::tables::Program;
use crate::problem::Problem;
use dcg_grammar::analysis::Relation;
use dcg_grammar::{Item, TerminalId, skeleton};

pub(super) struct Starts<'p> {
    relation: &'p Relation,
    /// The nodes whose FIRST set has such a terminal.
    reached: Vec<bool>,
}

impl<'p> Starts<'p> {
    pub fn new(problem: &Problem<'_>, program: Program<'p>, at: usize) -> Self {
        let relation = program.lookahead().relation();
        let terminals = (0..problem.grammar.terminals.len()).map(TerminalId::new);
        let matching =
            terminals.filter(|&id| (problem.input.scan(&problem.store, id, at, &mut 0)).is_some());
        let seeds: Vec<_> = matching.map(|id| relation.terminal(id)).collect();
        let reached = relation.reach(&seeds, &[], &mut 0);
        Self { relation, reached }
    }

    pub fn allows(&self, items: &[Item]) -> bool {
        let leading = skeleton::leading(items, self.relation.nullable()).iter();
        (leading.filter_map(|item| self.relation.start_of(item)))
            .any(|node| self.reached[node.index()])
    }
}
