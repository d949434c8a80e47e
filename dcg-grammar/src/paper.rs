//! The paper's DCG″, as the compiler hands it to the planner under `#![transform(paper)]`.

use crate::{GoalId, Grammar, Item, RuleId, RuleTerm};

/// The DCG″ of a source grammar, whose terminals, goals and names it shares.
#[derive(Clone, Debug)]
pub struct PaperProgram {
    /// The nonterminals of the source come first, and have no rules here.
    pub grammar: Grammar,
    /// The goal that stands wherever a rule of the source has been matched. It never runs: it is
    /// how a parse is read back in the rules as written.
    pub marker: GoalId,
}

/// The mark for a rule of the source, of whose calls the first `delayed` were matched late.
pub fn mark(marker: GoalId, rule: RuleId, delayed: u32) -> Item {
    let numbers = vec![RuleTerm::Int(rule.0.into()), RuleTerm::Int(delayed.into())];
    Item::Goal(marker, numbers)
}

/// What [`mark`] was given, if the item is a mark.
pub fn marked(marker: GoalId, item: &Item) -> Option<(RuleId, u32)> {
    match (item, item.terms()) {
        (Item::Goal(goal, _), &[RuleTerm::Int(rule), RuleTerm::Int(delayed)])
            if *goal == marker =>
        {
            Some((RuleId(rule as u32), delayed as u32))
        }
        _ => None,
    }
}
