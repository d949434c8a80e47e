//! A move that failed in; out, the two terms or the goal that made it fail.

use crate::limits::Exceeded;
use crate::memo::analysis::tables::Program;
use crate::memo::automaton::items::{Item, Stepper};
use crate::memo::automaton::rules::{Action, Instruction};
use crate::memo::host::Host;
use crate::memo::terms::bindings::Scoped;
use crate::memo::terms::{Pattern, TermId};
use dcg_grammar::{self as grammar, RuleId};

pub(crate) enum Mismatch {
    /// The rule has the first term, and met the second.
    Terms([TermId; 2]),
    /// This goal, a compound whose functor is its id, does not hold.
    Goal(TermId),
}

impl Stepper {
    /// Why an item does not take what was found for it.
    pub fn why_not_advance(
        &mut self,
        host: &mut Host<'_, '_>,
        item: Item,
        found: Pattern,
    ) -> Result<Option<Mismatch>, Exceeded> {
        let compiled = self.rules.get(host.program, &mut self.terms, item.rule);
        self.load(compiled, item);
        let step = self.rules.step(compiled, item.dot);
        if let Some(terms) = self.first_difference(host, step, found) {
            return Ok(Some(terms));
        }
        let moved = self.advance(host, item, found)?;
        Ok(self.failed_goal(host).filter(|_| moved.is_none()))
    }

    /// Why a rule does not start with what is passed to it.
    pub fn why_not_start(
        &mut self,
        host: &mut Host<'_, '_>,
        rule: RuleId,
        passed: Pattern,
    ) -> Result<Option<Mismatch>, Exceeded> {
        let compiled = self.rules.get(host.program, &mut self.terms, rule);
        self.bindings.reset(compiled.lives.len());
        let head = self.rules.step(compiled, compiled.steps.len() as u32 - 1);
        if let Some(terms) = self.first_difference(host, head, passed) {
            return Ok(Some(terms));
        }
        let moved = self.start(host, rule, passed)?;
        Ok(self.failed_goal(host).filter(|_| moved.is_none()))
    }

    fn first_difference(
        &mut self,
        host: &mut Host<'_, '_>,
        step: Instruction,
        found: Pattern,
    ) -> Option<Mismatch> {
        let base = self.bindings.admit(&self.terms, found);
        for index in 0..step.terms.len().min(self.terms.row(found).len()) {
            let ours = Scoped::new(step.terms.of(&self.rules.cells)[index], 0);
            let theirs = Scoped::new(self.terms.row(found)[index], base);
            if !(self.bindings).unify(&self.terms, ours, theirs, &mut host.budget) {
                self.bindings.start_pattern();
                let mut freeze =
                    |term| (self.bindings).freeze(&mut self.terms, term, &mut host.budget);
                return Some(Mismatch::Terms([freeze(ours), freeze(theirs)]));
            }
        }
        None
    }

    fn failed_goal(&mut self, host: &mut Host<'_, '_>) -> Option<Mismatch> {
        let goal = self.waiting.failed.take()?;
        self.bindings.start_pattern();
        let goal = (self.bindings).freeze(&mut self.terms, goal, &mut host.budget);
        Some(Mismatch::Goal(goal))
    }

    /// The part of a rule's body that an item has read, and the part from its next call or terminal.
    pub fn split_body<'g>(
        &mut self,
        program: Program<'g>,
        item: Item,
    ) -> (&'g [grammar::Item], &'g [grammar::Item]) {
        let compiled = self.rules.get(program, &mut self.terms, item.rule);
        let mut read = 0;
        for step in &compiled.steps.of(&self.rules.steps)[..item.dot as usize] {
            read += usize::from(matches!(step.action, Action::Call(_) | Action::Scan(_)));
        }
        let body = &program.grammar.rules[item.rule.index()].body;
        let symbols: Vec<_> = (0..body.len())
            .filter(|&index| is_symbol(&body[index]))
            .collect();
        body.split_at(*symbols.get(read).unwrap_or(&body.len()))
    }
}

/// Whether an item is a call or a terminal, rather than a goal or a mark.
pub(crate) fn is_symbol(item: &grammar::Item) -> bool {
    matches!(item, grammar::Item::Call(_) | grammar::Item::Terminal(..))
}
