//! Lookahead automata, for branches that the next terminal does not settle.
//!
//! In: what is left of the rules of each arm. Out: an automaton over terminals that reads ahead
//! until one arm is left, as ANTLR's does in its SLL mode. It never rules out an arm that could match.
//!
//! For `many((",", n)), optional(","), "]"`, it reads the `","` and answers by what comes next.
//! Between `"if "` and a name spelled `some(letter), ws`, it reads past the letters and the blanks, as it
//! would past a token, to see whether what follows them can follow a name.

mod network;

use crate::dispatch::Alphabet;
use crate::program::{Candidate, Dispatch, ProbeEdge, ProbeState, Symbols};
use crate::{END, Lookahead};
use dcg_grammar::Grammar;
use dcg_grammar::analysis::Sets;
use network::{Configuration, Moves, Network, Place};

const MOST_STATES: usize = 12;
const MOST_EDGES: usize = 96;
/// The edges of the network that one probe may follow, and that all those of a plan may. States are
/// made in order of depth, so a probe that runs out has still got the nearest.
const PROBE_EFFORT: usize = 6000;
const EFFORT: usize = 300_000;

pub(crate) struct Prober<'g> {
    pub network: Network<'g>,
    alphabet: &'g Alphabet<'g>,
    effort: usize,
}

impl<'g> Prober<'g> {
    pub fn new(grammar: &'g Grammar, sets: &'g Sets, alphabet: &'g Alphabet<'g>) -> Self {
        Self {
            network: Network::new(grammar, sets),
            alphabet,
            effort: EFFORT,
        }
    }

    /// The probe for arms that start at these places and have these sets, and whether it always
    /// leaves at most one arm. It has no states where it would be of no use.
    pub fn probe(
        &mut self,
        starts: &[Place],
        sets: &[Lookahead],
        contested: &Lookahead,
    ) -> (Vec<ProbeState>, bool) {
        let granted = self.effort.min(PROBE_EFFORT);
        let mut effort = granted;
        let probe = self.states(starts, sets, contested, &mut effort);
        self.effort -= granted - effort;
        probe.unwrap_or_default()
    }

    fn moves(&mut self, kernel: &[Configuration], effort: &mut usize) -> Option<Moves> {
        let moves = self.network.moves(kernel, effort)?;
        (moves.chunk_by(|a, b| a.0 == b.0).count() <= MOST_EDGES).then_some(moves)
    }

    /// The terminals that can fit the input where one of another arm does.
    fn overlapping(&self, moves: &Moves) -> Lookahead {
        let mut by_arm = Vec::new();
        for &(terminal, (_, arm)) in moves {
            by_arm.resize(by_arm.len().max(arm as usize + 1), Lookahead::default());
            terminal.inspect(|&id| by_arm[arm as usize].insert(id));
        }
        self.alphabet.contested(&Vec::from_iter(&by_arm))
    }

    fn states(
        &mut self,
        starts: &[Place],
        sets: &[Lookahead],
        contested: &Lookahead,
        effort: &mut usize,
    ) -> Option<(Vec<ProbeState>, bool)> {
        let starts: Vec<_> = (starts.iter().map(|&place| self.network.start(place)))
            .zip(0..)
            .collect();
        let mut first = self.moves(&starts, effort)?;
        // Precedence has made these sets smaller than the rules alone would.
        first.retain(|&(terminal, (stack, arm))| {
            terminal.is_none_or(|id| {
                sets[arm as usize].contains(id) || self.network.is_after_peek(stack)
            })
        });
        let (mut found, mut kernels, mut states) = (vec![first], vec![starts], Vec::new());
        let (mut is_decisive, mut is_useful) = (true, false);
        while let Some(moves) = found.get_mut(states.len()).map(std::mem::take) {
            let (mut edges, mut edge_sets) = (Vec::new(), Vec::new());
            let overlapping = self.overlapping(&moves);
            let is_past_a_fork = arms_of(&kernels[states.len()]).is_power_of_two();
            for moves in moves.chunk_by(|a, b| a.0 == b.0) {
                let (terminal, mut then) = (moves[0].0, Lookahead::default());
                let kernel: Vec<_> = moves.iter().map(|&(_, next)| next).collect();
                let arms = arms_of(&kernel);
                kernel
                    .iter()
                    .for_each(|&(stack, _)| self.network.add_first(stack, &mut then));
                // Two arms that have the same left to match are never told apart.
                let is_hopeless = kernel.windows(2).any(|pair| pair[0].0 == pair[1].0);
                let mut next = None;
                let is_contested_run =
                    |id| then.contains(id) && (is_past_a_fork || overlapping.contains(id));
                let goes_on = |id| !arms.is_power_of_two() || is_contested_run(id);
                if terminal.is_some_and(goes_on) && !is_hopeless {
                    next = (1..kernels.len()).find(|&place| kernels[place] == kernel);
                    if next.is_none()
                        && kernels.len() < MOST_STATES
                        && let Some(moves) = self.moves(&kernel, effort)
                    {
                        next = Some(kernels.len());
                        kernels.push(kernel);
                        found.push(moves);
                    }
                }
                is_decisive &= arms.is_power_of_two() || next.is_some();
                let then = self.alphabet.symbols(&then);
                // Without the probe, the branch itself tests the terminal and the symbol after it.
                let tells_more = |id| {
                    let arms_by_sets = sets.iter().filter(|set| set.contains(id)).count();
                    contested.contains(id)
                        && (arms_by_sets > 1 || then != self.alphabet.after[id.index()])
                };
                is_useful |= arms.is_power_of_two()
                    && (!states.is_empty() || terminal.is_some_and(tells_more));
                let mut set = terminal.map(Lookahead::of).unwrap_or_default();
                set.has_end = terminal.is_none();
                edge_sets.push(set);
                edges.push(ProbeEdge {
                    terminal,
                    then,
                    arms,
                    next,
                });
            }
            // The terminals of all the edges that have one answer, at the place of the first of those.
            let mut answers = vec![Lookahead::default(); edges.len()];
            for (edge, set) in edges.iter().zip(&edge_sets) {
                let is_alike =
                    |other: &ProbeEdge| (other.arms, other.next) == (edge.arms, edge.next);
                answers[edges.iter().position(is_alike).unwrap_or(0)].include(set);
            }
            let answers = Vec::from_iter(answers.iter().filter(|set| !set.is_empty()));
            is_decisive &= self.alphabet.contested(&answers).is_empty();
            let dispatch = self.alphabet.dispatch(&edge_sets);
            states.push(compact(dispatch, &edges));
        }
        is_useful.then_some((states, is_decisive))
    }
}

fn arms_of(kernel: &[Configuration]) -> u64 {
    kernel.iter().fold(0, |arms, &(_, arm)| arms | 1 << arm)
}

/// A state that matches a terminal only where its answer depends on that, or where it has to go on.
fn compact(dispatch: Dispatch, edges: &[ProbeEdge]) -> ProbeState {
    let mut kept: Vec<ProbeEdge> = Vec::new();
    let mut simplify = |candidates: &[Candidate]| -> Vec<Candidate> {
        let mut own: Vec<ProbeEdge> = candidates.iter().map(|it| edges[it.arm].clone()).collect();
        if let [only] = &mut own[..] {
            only.then = vec![(0, END)];
        }
        if let Some(first) = own.first()
            && own
                .iter()
                .all(|edge| edge.next.is_none() && edge.arms == first.arms)
        {
            own = vec![ProbeEdge {
                terminal: None,
                then: Vec::new(),
                ..*first
            }];
        }
        let candidate = |edge: ProbeEdge| Candidate {
            arm: kept
                .iter()
                .position(|known| *known == edge)
                .unwrap_or_else(|| {
                    kept.push(edge);
                    kept.len() - 1
                }),
            tests: Vec::new(),
            excluded_by: 0,
        };
        own.into_iter().map(candidate).collect()
    };
    let otherwise = simplify(&dispatch.otherwise);
    let mut cases: Vec<(Symbols, Vec<Candidate>)> = Vec::new();
    for (symbols, candidates) in dispatch.cases {
        let candidates = simplify(&candidates);
        match cases.iter_mut().find(|case| case.1 == candidates) {
            Some(case) => case.0.extend(symbols),
            None => cases.push((symbols, candidates)),
        }
    }
    cases.iter_mut().for_each(|case| case.0.sort_unstable());
    ProbeState {
        dispatch: Dispatch { cases, otherwise },
        edges: kept,
    }
}
