//! Which terminals can come first in, and right after, each nonterminal. Arguments are ignored.

use crate::MOST_STEPS;
use dcg_grammar::{Grammar, Item, NonterminalId, TerminalId};
use dcg_grammar::{graph, skeleton};

/// A set of terminals, and perhaps the end of the input.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Lookahead {
    bits: Vec<u64>,
    pub has_end: bool,
}

impl Lookahead {
    pub(crate) fn insert(&mut self, terminal: TerminalId) {
        let word = terminal.index() / 64;
        self.bits.resize(self.bits.len().max(word + 1), 0);
        self.bits[word] |= 1 << (terminal.index() % 64);
    }

    pub(crate) fn include(&mut self, other: &Self) {
        self.bits.resize(self.bits.len().max(other.bits.len()), 0);
        (self.bits.iter_mut().zip(&other.bits)).for_each(|(own, other)| *own |= other);
        self.has_end |= other.has_end;
    }

    /// What both sets have, where that is anything.
    pub(crate) fn overlap(&self, other: &Self) -> Option<Self> {
        let bits = self.bits.iter().zip(&other.bits).map(|(a, b)| a & b);
        let (bits, has_end): (Vec<u64>, _) = (bits.collect(), self.has_end && other.has_end);
        (has_end || bits.iter().any(|&word| word != 0)).then_some(Self { bits, has_end })
    }

    /// What two or more of the sets have.
    pub(crate) fn shared<'a>(sets: impl IntoIterator<Item = &'a Self>) -> Self {
        let (mut once, mut twice) = (Self::default(), Self::default());
        for set in sets {
            once.overlap(set).inspect(|shared| twice.include(shared));
            once.include(set);
        }
        twice
    }

    pub fn terminals(&self) -> impl Iterator<Item = TerminalId> {
        self.bits.iter().enumerate().flat_map(|(index, &word)| {
            std::iter::successors(Some(word), |rest| Some(rest & rest.wrapping_sub(1)))
                .take_while(|&rest| rest != 0)
                .map(move |rest| TerminalId::new(index * 64 + rest.trailing_zeros() as usize))
        })
    }
}

pub(crate) struct Sets {
    nullable: Vec<bool>,
    first: Vec<Lookahead>,
    pub follow: Vec<Lookahead>,
    /// What can come right after each terminal; nothing where there are too many for a plan.
    pub after: Vec<Lookahead>,
}

impl Sets {
    /// What follows a `pinned` nonterminal is taken as given.
    pub fn new(grammar: &Grammar, pinned: &[(NonterminalId, Lookahead)]) -> Self {
        let count = grammar.nonterminals.len();
        let nullable = skeleton::nullable(grammar);
        let mut first = vec![Lookahead::default(); count];
        for rule in &grammar.rules {
            if let Some(Item::Terminal(terminal, _)) =
                skeleton::leading(&rule.body, &nullable).last()
            {
                first[rule.head.nonterminal.index()].insert(*terminal);
            }
        }
        let corners = skeleton::call_graph(grammar, |body| skeleton::leading(body, &nullable));
        let mut sets = Self {
            first: close(first, &corners),
            nullable,
            follow: Vec::new(),
            after: Vec::new(),
        };

        // Terminals are numbered on from the nonterminals.
        let terminals = Some(grammar.terminals.len()).filter(|&count| count <= MOST_STEPS);
        let mut follow = vec![Lookahead::default(); count + terminals.unwrap_or(0)];
        let mut ends = vec![Vec::new(); follow.len()];
        (grammar.entries.iter()).for_each(|entry| follow[entry.index()].has_end = true);
        for rule in &grammar.rules {
            let (mut next, mut is_last) = (Lookahead::default(), true);
            for item in rule.body.iter().rev() {
                let node = match item {
                    Item::Call(call) => call.nonterminal.index(),
                    Item::Terminal(terminal, _) => count + terminal.index(),
                    _ => continue,
                };
                if node < follow.len() {
                    follow[node].include(&next);
                    ends[node].extend(is_last.then_some(rule.head.nonterminal.index()));
                }
                if !item.is_nullable(&sets.nullable) {
                    (next, is_last) = (Lookahead::default(), false);
                }
                sets.add_first([item], &mut next);
            }
        }
        for (nonterminal, set) in pinned {
            (follow[nonterminal.index()], ends[nonterminal.index()]) = (set.clone(), Vec::new());
        }
        sets.follow = close(follow, &ends);
        sets.after = sets.follow.split_off(count);
        sets
    }

    /// Adds what the items can start with, and says whether they can all be empty.
    pub fn add_first<'a>(
        &self,
        items: impl IntoIterator<Item = &'a Item>,
        set: &mut Lookahead,
    ) -> bool {
        items.into_iter().all(|item| {
            match item {
                Item::Call(call) => set.include(&self.first[call.nonterminal.index()]),
                Item::Terminal(terminal, _) => set.insert(*terminal),
                _ => {}
            }
            item.is_nullable(&self.nullable)
        })
    }

    /// What can follow each right operand of an operator, given its precedence.
    pub fn of_operands(grammar: &Grammar) -> Vec<(NonterminalId, Lookahead)> {
        let sets = Self::new(grammar, &[]);
        let pinned = grammar.operands.iter().filter_map(|operand| {
            let mut follow = Lookahead::default();
            (operand.wholes.iter()).for_each(|whole| follow.include(&sets.follow[whole.index()]));
            let is_known =
                (operand.operators.iter()).all(|rest| !sets.add_first(rest, &mut follow));
            is_known.then_some((operand.nonterminal, follow))
        });
        pinned.collect()
    }
}

/// Gives each node the sets of all the nodes that it leads to.
fn close(mut sets: Vec<Lookahead>, successors: &[Vec<usize>]) -> Vec<Lookahead> {
    for members in graph::components(successors).members {
        let mut union = Lookahead::default();
        for &member in &members {
            union.include(&sets[member]);
            (successors[member].iter()).for_each(|&next| union.include(&sets[next]));
        }
        (members.iter()).for_each(|&member| sets[member].clone_from(&union));
    }
    sets
}
