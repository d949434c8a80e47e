//! Where the next terminal does not decide between rules, so that an engine has to try each.

use crate::dispatch::starts;
use crate::first_follow::Sets;
use crate::{End, Lookahead, Plan};
use dcg_grammar::{Grammar, NonterminalId, Terminal, TerminalId};
use std::collections::BTreeMap;

/// Each nonterminal that has such a place, with the terminals concerned.
pub type Choices = BTreeMap<NonterminalId, Lookahead>;

impl Plan {
    /// The choices that are left in generated code, under the nonterminals of the source.
    pub fn choices(&self) -> Choices {
        let mut choices = Choices::new();
        for function in self.functions.values() {
            function.body.each(&mut |block| {
                if let End::Branch(branch) = &block.end {
                    let unguarded = branch.arms.iter().filter(|arm| !arm.is_guarded);
                    let sets = unguarded.map(|arm| arm.lookahead.clone());
                    let written = self.written[function.nonterminal.index()];
                    add(&mut choices, written, contested(&self.grammar, sets));
                }
            });
        }
        choices
    }
}

/// The choices among the rules as they stand, for a grammar that has no plan.
pub fn choices_among_rules(grammar: &Grammar) -> Choices {
    let (sets, mut choices) = (Sets::new(grammar, &[]), Choices::new());
    for (index, rules) in grammar.rules_by_head().into_iter().enumerate() {
        let lookaheads = rules.into_iter().map(|rule| {
            let mut lookahead = Lookahead::default();
            if sets.add_first(&rule.body, &mut lookahead) {
                lookahead.include(&sets.follow[index]);
            }
            lookahead
        });
        let id = NonterminalId::new(index);
        add(&mut choices, id, contested(grammar, lookaheads));
    }
    choices
}

fn add(choices: &mut Choices, id: NonterminalId, terminals: Lookahead) {
    if terminals.has_end || terminals.terminals().next().is_some() {
        choices.entry(id).or_default().include(&terminals);
    }
}

/// The terminals of one set that can match where a terminal of another does.
fn contested(grammar: &Grammar, sets: impl Iterator<Item = Lookahead>) -> Lookahead {
    let is_element =
        |id: &TerminalId| matches!(grammar.terminals[id.index()], Terminal::Element(_));
    let (mut earlier, mut contested) = (Lookahead::default(), Lookahead::default());
    // Two different elements never match alike, so a lexicon is not compared word by word.
    let mut earlier_patterns = Lookahead::default();
    for set in sets {
        earlier
            .overlap(&set)
            .inspect(|both| contested.include(both));
        for own in set.terminals() {
            let others = if is_element(&own) {
                &earlier_patterns
            } else {
                &earlier
            };
            for other in others
                .terminals()
                .filter(|&other| can_both_match(grammar, [own, other]))
            {
                contested.insert(own);
                contested.insert(other);
            }
        }
        (set.terminals().filter(|id| !is_element(id))).for_each(|id| earlier_patterns.insert(id));
        earlier.include(&set);
    }
    contested
}

fn can_both_match(grammar: &Grammar, pair: [TerminalId; 2]) -> bool {
    match pair.map(|id| &grammar.terminals[id.index()]) {
        [
            Terminal::Literal { bytes: a, .. },
            Terminal::Literal { bytes: b, .. },
        ] => a.starts_with(b) || b.starts_with(a),
        [Terminal::Literal { keyword_of, .. }, Terminal::Token(token)]
        | [Terminal::Token(token), Terminal::Literal { keyword_of, .. }]
            if keyword_of.contains(token) =>
        {
            false
        }
        [a, b] => match (starts(grammar, a), starts(grammar, b)) {
            (Some(a), Some(b)) => a.iter().any(|symbol| b.contains(symbol)),
            _ => true,
        },
    }
}
