//! Lookahead automata, for branches that the next terminal does not settle.
//!
//! In: what is left of the rules of each arm. Out: an automaton over terminals that reads ahead
//! until one arm is left, as ANTLR's does in its SLL mode. It follows calls on a bounded stack, and
//! past the end of that it returns to every caller, so it never rules out an arm that could match.
//!
//! For `many((",", n)), optional(","), "]"`, it reads the `","` and answers by what comes next.

use crate::Lookahead;
use crate::dispatch::Alphabet;
use crate::program::{ProbeEdge, ProbeState};
use dcg_grammar::analysis::Sets;
use dcg_grammar::{Grammar, Item, NonterminalId, Operand, TerminalId, skeleton};
use std::collections::HashSet;

const MOST_STATES: usize = 12;
const MOST_EDGES: usize = 96;
const MOST_DEPTH: usize = 16;
/// The most configurations that one state may visit, and that all the probes of a plan may.
const MOST_VISITED: usize = 3000;
const EFFORT: usize = 60_000;

/// A place in a rule, by what comes next there.
#[derive(Clone, Copy)]
enum Site {
    Terminal(TerminalId),
    Call(NonterminalId),
    /// The probe can tell nothing more, as where the position or the end of the input may move.
    Unknown,
    End(NonterminalId),
}

/// The sites to go on from, innermost last, and then the arm that led there.
type Configuration = Vec<u32>;

pub(crate) struct Prober<'g> {
    sets: &'g Sets,
    alphabet: &'g Alphabet<'g>,
    sites: Vec<Site>,
    /// By nonterminal: the first site of each rule, and the site after each call of it.
    starts: Vec<Vec<u32>>,
    returns: Vec<Vec<u32>>,
    is_entry: Vec<bool>,
    is_subquery: Vec<bool>,
    effort: usize,
}

/// The configurations after each terminal, or at the end of the input.
type Moves = Vec<(Option<TerminalId>, Configuration)>;

impl<'g> Prober<'g> {
    pub fn new(grammar: &Grammar, sets: &'g Sets, alphabet: &'g Alphabet<'g>) -> Self {
        let count = grammar.nonterminals.len();
        let mut prober = Self {
            sets,
            alphabet,
            sites: Vec::new(),
            starts: vec![Vec::new(); count],
            returns: vec![Vec::new(); count],
            is_entry: vec![false; count],
            is_subquery: vec![false; count],
            effort: EFFORT,
        };
        for rule in &grammar.rules {
            let start = prober.add_sites(&mut rule.body.iter(), rule.head.nonterminal);
            prober.starts[rule.head.nonterminal.index()].push(start);
        }
        for (site, next) in prober.sites.iter().zip(1..) {
            if let Site::Call(callee) = site {
                prober.returns[callee.index()].push(next);
            }
        }
        for operand in &grammar.operands {
            prober.returns[operand.nonterminal.index()] = prober.after_operand(operand);
        }
        for entry in &grammar.entries {
            prober.is_entry[entry.index()] = true;
        }
        for body in skeleton::subqueries(grammar) {
            prober.is_subquery[body.index()] = true;
        }
        prober
    }

    /// The sites that can follow a right operand. Precedence allows fewer than its callers would.
    fn after_operand(&mut self, operand: &Operand) -> Vec<u32> {
        let mut sites = Vec::new();
        for &whole in &operand.wholes {
            sites.push(self.add_sites(&mut [].iter(), whole));
        }
        for rest in &operand.operators {
            // These items name the expression as it was written, whose rules may be gone.
            let is_known = |item: &&Item| {
                (item.as_call())
                    .is_none_or(|call| !self.starts[call.nonterminal.index()].is_empty())
            };
            let mut known = Vec::from_iter(rest.iter().take_while(is_known)).into_iter();
            sites.push(self.add_sites(&mut known, operand.nonterminal));
            self.sites.pop();
            self.sites.push(Site::Unknown);
        }
        sites
    }

    /// Adds the rest of a rule of `head`, and gives its first site.
    pub fn add_sites(
        &mut self,
        items: &mut dyn Iterator<Item = &Item>,
        head: NonterminalId,
    ) -> u32 {
        let start = self.sites.len() as u32;
        for item in items {
            match item {
                Item::Terminal(terminal, _) => self.sites.push(Site::Terminal(*terminal)),
                Item::Call(call) => self.sites.push(Site::Call(call.nonterminal)),
                Item::Gap(..) | Item::RegionStart(_) | Item::RegionEnd(..) => {
                    self.sites.push(Site::Unknown)
                }
                _ => {}
            }
        }
        self.sites.push(Site::End(head));
        start
    }

    /// The probe for arms that start at these sites and have these sets, and whether it always
    /// leaves at most one arm. It has no states where it would be of no use.
    pub fn probe(
        &mut self,
        starts: Vec<Configuration>,
        sets: &[Lookahead],
        contested: &Lookahead,
    ) -> (Vec<ProbeState>, bool) {
        let Some(mut first) = self.moves(&starts) else {
            return (Vec::new(), false);
        };
        // Precedence has made these sets smaller than the rules alone would.
        first.retain(|(terminal, next)| {
            terminal.is_none_or(|terminal| sets[arm(next)].contains(terminal))
        });
        let (mut found, mut kernels, mut states) = (vec![first], vec![starts], Vec::new());
        let (mut is_decisive, mut is_useful) = (true, false);
        while let Some(moves) = found.get_mut(states.len()).map(std::mem::take) {
            let (mut edges, mut edge_sets) = (Vec::new(), Vec::new());
            for moves in moves.chunk_by(|a, b| a.0 == b.0) {
                let (terminal, mut kernel, mut arms, mut then) =
                    (moves[0].0, Vec::new(), 0_u64, Lookahead::default());
                for (_, next) in moves {
                    arms |= 1 << arm(next);
                    self.add_first(next, &mut then);
                    kernel.push(next.clone());
                }
                // Two arms that have the same left to match are never told apart.
                let is_hopeless =
                    (1..kernel.len()).any(|at| stack(&kernel[at - 1]) == stack(&kernel[at]));
                let mut next = None;
                if terminal.is_some() && !arms.is_power_of_two() && !is_hopeless {
                    next = (1..kernels.len()).find(|&place| kernels[place] == kernel);
                    if next.is_none()
                        && kernels.len() < MOST_STATES
                        && let Some(moves) = self.moves(&kernel)
                    {
                        next = Some(kernels.len());
                        kernels.push(kernel);
                        found.push(moves);
                    }
                }
                is_decisive &= arms.is_power_of_two() || next.is_some();
                let then = self.alphabet.symbols(&then);
                is_useful |= arms.is_power_of_two()
                    && (!states.is_empty()
                        || terminal.is_some_and(|id| {
                            contested.contains(id) && then != self.alphabet.after[id.index()]
                        }));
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
            is_decisive &= self
                .alphabet
                .contested(&Vec::from_iter(&edge_sets))
                .is_empty();
            let dispatch = self.alphabet.dispatch(&edge_sets);
            states.push(ProbeState { dispatch, edges });
        }
        match is_useful {
            true => (states, is_decisive),
            false => (Vec::new(), false),
        }
    }

    /// Sorted. `None` where there are too many, or an arm may go on in a way that no probe sees.
    fn moves(&mut self, kernel: &[Configuration]) -> Option<Moves> {
        let (mut pending, mut seen, mut moves) = (kernel.to_vec(), HashSet::new(), Moves::new());
        while let Some(mut sites) = pending.pop() {
            self.effort = self
                .effort
                .checked_sub(1)
                .filter(|_| seen.len() < MOST_VISITED)?;
            if !seen.insert(sites.clone()) {
                continue;
            }
            let (arm, site) = (sites.pop()?, sites.pop()?);
            let with = |sites: &[u32], next: &[u32]| [sites, next, &[arm]].concat();
            match self.sites[site as usize] {
                Site::Unknown => return None,
                Site::Terminal(terminal) => moves.push((Some(terminal), with(&sites, &[site + 1]))),
                Site::Call(callee) => {
                    // A last call needs no site to return to, which keeps loops finite.
                    if sites.is_empty() || !matches!(self.sites[site as usize + 1], Site::End(_)) {
                        sites.push(site + 1);
                    }
                    let kept = &sites[sites.len().saturating_sub(MOST_DEPTH)..];
                    for &start in self.starts[callee.index()].iter().take(MOST_VISITED) {
                        pending.push(with(kept, &[start]));
                    }
                }
                Site::End(_) if !sites.is_empty() => pending.push(with(&sites, &[])),
                Site::End(head) if self.is_subquery[head.index()] => return None,
                Site::End(head) => {
                    if self.is_entry[head.index()] {
                        moves.push((None, with(&[], &[site])));
                    }
                    for &next in self.returns[head.index()].iter().take(MOST_VISITED) {
                        pending.push(with(&[], &[next]));
                    }
                }
            }
        }
        moves.sort_unstable();
        let edges = (0..moves.len())
            .filter(|&at| at == 0 || moves[at - 1].0 != moves[at].0)
            .count();
        (edges <= MOST_EDGES && seen.len() < MOST_VISITED).then_some(moves)
    }

    fn add_first(&self, configuration: &[u32], set: &mut Lookahead) {
        let mut head = NonterminalId::default();
        for &first in stack(configuration).iter().rev() {
            for site in &self.sites[first as usize..] {
                match *site {
                    Site::Terminal(terminal) => return set.insert(terminal),
                    Site::Unknown => return set.is_open = true,
                    Site::Call(callee) => {
                        set.include(&self.sets.first[callee.index()]);
                        if !self.sets.nullable[callee.index()] {
                            return;
                        }
                    }
                    Site::End(own) => {
                        head = own;
                        break;
                    }
                }
            }
        }
        set.include(&self.sets.follow[head.index()]);
    }
}

fn arm(configuration: &[u32]) -> usize {
    configuration[configuration.len() - 1] as usize
}

fn stack(configuration: &[u32]) -> &[u32] {
    &configuration[..configuration.len() - 1]
}
