//! The subset construction.
//!
//! In: an NFA. Out: a DFA whose start does not accept, and to whose start nothing leads back.
//!
//! The NFA states of a lazy branch are kept in order of preference, and a match drops those after
//! it. So that branch's last match is the one that a backtracking matcher would find first.

use super::nfa::{Nfa, State};
use crate::unify::{Effort, TooLarge};
use dcg_grammar::dfa::Dfa;
use std::collections::HashMap;

pub(super) fn determinise(
    nfa: &Nfa,
    most_states: usize,
    effort: &mut Effort,
) -> Result<Dfa, TooLarge> {
    let classes = byte_classes(nfa);
    let class_count = usize::from(classes[255]) + 1;
    let mut closure = Closure {
        nfa,
        seen_in: vec![0; nfa.states.len()],
        round: 0,
    };
    let mut subsets = vec![Vec::new(), closure.of(&nfa.starts, effort)?];
    let mut numbers: HashMap<Vec<usize>, u16> = HashMap::new();
    numbers.insert(Vec::new(), Dfa::DEAD);
    let (mut transitions, mut accepting) = (Vec::new(), Vec::new());
    let mut targets = vec![Vec::new(); class_count];
    while accepting.len() < subsets.len() {
        let (current, mut accepts) = (accepting.len(), false);
        for state in std::mem::take(&mut subsets[current]) {
            let State::Bytes(moves) = &nfa.states[state] else {
                accepts = current != usize::from(Dfa::START);
                continue;
            };
            for &(first, last, target) in moves {
                let (first, last) = (classes[usize::from(first)], classes[usize::from(last)]);
                effort.spend(usize::from(last - first) + 1)?;
                for targets in &mut targets[usize::from(first)..=usize::from(last)] {
                    targets.push(target);
                }
            }
        }
        accepting.push(accepts);
        let mut number = Dfa::DEAD;
        for class in 0..class_count {
            if class == 0 || targets[class] != targets[class - 1] {
                let subset = closure.of(&targets[class], effort)?;
                number = match numbers.get(&subset) {
                    Some(&known) => known,
                    None if subsets.len() == most_states => return Err(TooLarge),
                    None => {
                        numbers.insert(subset.clone(), subsets.len() as u16);
                        subsets.push(subset);
                        (subsets.len() - 1) as u16
                    }
                };
            }
            transitions.push(number);
        }
        for targets in &mut targets {
            targets.clear();
        }
    }
    Ok(Dfa {
        classes,
        class_count: class_count as u32,
        transitions,
        accepting,
    })
}

/// Numbers the runs of bytes that no transition tells apart.
fn byte_classes(nfa: &Nfa) -> Vec<u8> {
    let mut starts_run = [false; 257];
    for state in &nfa.states {
        if let State::Bytes(moves) = state {
            for &(first, last, _) in moves {
                starts_run[usize::from(first)] = true;
                starts_run[usize::from(last) + 1] = true;
            }
        }
    }
    let mut classes = vec![0; 256];
    for byte in 1..256 {
        classes[byte] = classes[byte - 1] + u8::from(starts_run[byte]);
    }
    classes
}

struct Closure<'n> {
    nfa: &'n Nfa,
    /// The round in which each state was last visited.
    seen_in: Vec<usize>,
    round: usize,
}

impl Closure<'_> {
    /// The states that read or match, of those that `seeds` reach without reading. The states of
    /// one lazy branch stand together, in the seeds and in the result.
    fn of(&mut self, seeds: &[usize], effort: &mut Effort) -> Result<Vec<usize>, TooLarge> {
        self.round += 1;
        let (mut greedy, mut lazy, mut matched_branch) = (Vec::new(), Vec::new(), None);
        let mut stack = seeds.to_vec();
        stack.reverse();
        while let Some(state) = stack.pop() {
            effort.spend(1)?;
            let branch = self.nfa.lazy_branch[state];
            if self.seen_in[state] == self.round || branch.is_some() && branch == matched_branch {
                continue;
            }
            self.seen_in[state] = self.round;
            match &self.nfa.states[state] {
                State::Split(targets) => stack.extend(targets.iter().rev()),
                _ if branch.is_none() => greedy.push(state),
                State::Bytes(_) => lazy.push(state),
                State::Match => {
                    lazy.push(state);
                    matched_branch = branch;
                }
            }
        }
        // Their order has no meaning, and must not tell two subsets apart.
        greedy.sort_unstable();
        greedy.append(&mut lazy);
        Ok(greedy)
    }
}
