//! A function for each way in which a nonterminal is called: which arguments it is given.

use crate::program::FunctionId;
use dcg_grammar::{Grammar, Item, NonterminalId, Rule, Variable};
use rustc_hash::FxHashMap;

/// Past this many ways, a call passes every argument, which suits any caller.
const MOST_VARIANTS: usize = 4;

#[derive(Default)]
pub(crate) struct Signatures {
    /// By function: its nonterminal, and whether each argument is an input.
    pub all: Vec<(NonterminalId, Vec<bool>)>,
    variants: FxHashMap<NonterminalId, Vec<FunctionId>>,
}

impl Signatures {
    /// A function that takes at least these inputs, with those that it does take.
    pub fn find(&mut self, id: NonterminalId, mut is_input: Vec<bool>) -> (FunctionId, Vec<bool>) {
        let variants = self.variants.entry(id).or_default();
        let find = |is_input: &[bool]| {
            (variants.iter().copied()).find(|function| self.all[function.index()].1 == is_input)
        };
        if variants.len() >= MOST_VARIANTS && find(&is_input).is_none() {
            is_input.fill(true);
        }
        let function = find(&is_input).unwrap_or_else(|| {
            self.all.push((id, is_input.clone()));
            variants.push(FunctionId::new(self.all.len() - 1));
            FunctionId::new(self.all.len() - 1)
        });
        (function, is_input)
    }
}

/// The arguments that a goal reads before anything in the grammar could have bound them. An entry
/// takes these from `bind`, so that its goals prune the search instead of waiting to the end.
pub(crate) fn entry_inputs(grammar: &Grammar) -> Vec<Vec<usize>> {
    let mut demanded: Vec<_> = (grammar.nonterminals.iter())
        .map(|nonterminal| vec![false; nonterminal.arity])
        .collect();
    let mut has_changed = !grammar.goals.is_empty();
    while std::mem::take(&mut has_changed) {
        for rule in &grammar.rules {
            for (index, argument) in rule.head.arguments.iter().enumerate() {
                let head = rule.head.nonterminal.index();
                if !demanded[head][index]
                    && argument
                        .any_variable(&|variable| is_read(grammar, rule, variable, &demanded))
                {
                    (demanded[head][index], has_changed) = (true, true);
                }
            }
        }
    }
    let inputs = |flags: &[bool]| (0..flags.len()).filter(|&index| flags[index]).collect();
    (grammar.entries.iter())
        .map(|entry| inputs(&demanded[entry.index()]))
        .collect()
}

fn is_read(grammar: &Grammar, rule: &Rule, variable: Variable, demanded: &[Vec<bool>]) -> bool {
    let mut is_input = false;
    for item in &rule.body {
        let has_it = |term: &dcg_grammar::Term| term.any_variable(&|other| other == variable);
        match (item, item.terms().iter().position(has_it)) {
            (_, None) => {}
            (Item::Call(call), Some(index)) => return demanded[call.nonterminal.index()][index],
            (Item::Goal(goal, terms), Some(index))
                if index < grammar.goals[goal.index()].kind.split(terms).0.len() =>
            {
                is_input = true;
            }
            _ => return false,
        }
    }
    is_input
}
