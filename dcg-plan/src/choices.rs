//! Where the engine may have to try more than one rule.

use crate::dispatch::Alphabet;
use crate::{Lookahead, Plan};
use dcg_grammar::analysis::Sets;
use dcg_grammar::{Grammar, NonterminalId};

/// Each such place: its nonterminal, and what can come next there.
pub type Choices = Vec<(NonterminalId, Lookahead)>;

impl Plan {
    /// The choices that are left, under the nonterminals of the source. Where there is none, no
    /// input has two parses.
    pub fn choices(&self) -> Choices {
        let mut choices = Choices::new();
        for function in &self.program.functions {
            let branches = function.body.branches().into_iter();
            let contested = branches.filter(|branch| !branch.contested.is_empty());
            choices.extend(contested.map(|branch| (function.written, branch.contested.clone())));
        }
        choices
    }
}

/// The choices among the rules as they stand, for a grammar that has no plan.
pub fn choices_among_rules(grammar: &Grammar) -> Choices {
    let (sets, mut choices) = (Sets::new(grammar, &[]), Choices::new());
    let alphabet = Alphabet::new(grammar, &sets.after);
    for (index, rules) in grammar.rules_by_head().into_iter().enumerate() {
        let (id, mut lookaheads) = (NonterminalId::new(index), Vec::new());
        for rule in rules {
            lookaheads.push(sets.before(&mut rule.body.iter(), id));
        }
        let contested = alphabet.contested(&Vec::from_iter(&lookaheads));
        if !contested.is_empty() {
            choices.push((id, contested));
        }
    }
    choices
}
