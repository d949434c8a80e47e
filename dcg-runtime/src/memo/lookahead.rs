//! What can start at, and what can end before, the next piece of input.
//!
//! "Starts with" and "is followed by" are one graph, linear in the grammar. The answers for a piece
//! of input are the nodes reachable from the terminals that may match it, found on first need.

use super::budget::{Growth, Held};
use crate::dfa::Dfa;
use crate::grammar::{Grammar, InputKind, Item, NonterminalId, Terminal, TerminalId};
use crate::limits::Exceeded;
use crate::skeleton;
use rustc_hash::FxHashMap;

crate::id!(
    /// A node of the graph. Terminals that need the same key share one.
    pub(super) Lead
);

/// Tells one [`Look`] from another.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct LookId(u32);

/// What comes next in the input, once skipped text is passed over.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Next {
    /// A byte, or the key of an element.
    Key(u32),
    /// An element that no terminal names.
    Unknown,
    End,
    /// Rules nothing out.
    Anything,
}

/// Nodes, in order: "may end here" and "may start here" for each nonterminal, the terminals that
/// more than one key can start, the keys, and the tails of bodies that start with a nullable item.
pub(super) struct Graph {
    nonterminals: usize,
    nullable: Vec<bool>,
    open_terminals: Vec<TerminalId>,
    keys: FxHashMap<u32, Lead>,
    leads: Vec<Lead>,
    /// The successors of node `n` are `targets[bounds[n]..bounds[n + 1]]`.
    bounds: Vec<u32>,
    targets: Vec<u32>,
}

fn only_key(terminal: &Terminal) -> Option<u32> {
    match terminal {
        Terminal::Element(key) => Some(*key),
        Terminal::Literal { bytes, .. } => bytes.first().copied().map(u32::from),
        Terminal::Class(_) | Terminal::Any | Terminal::Token(_) => None,
    }
}

fn may_start(grammar: &Grammar, terminal: TerminalId, key: u32) -> bool {
    match &grammar.terminals[terminal.index()] {
        _ if grammar.input.is_split() => true,
        Terminal::Class(ranges) if grammar.input == InputKind::Str && key >= 0x80 => {
            ranges.last().is_some_and(|range| range.1 >= 0x80)
        }
        Terminal::Class(ranges) => ranges.iter().any(|&(low, high)| low <= key && key <= high),
        Terminal::Token(token) => {
            let pattern = &grammar.tokens[token.index()].pattern;
            pattern.step(Dfa::START, key as u8) != Dfa::DEAD
        }
        _ => true,
    }
}

impl Graph {
    pub fn new(grammar: &Grammar, nullable: Vec<bool>) -> Self {
        let nonterminals = grammar.nonterminals.len();
        let is_open = |terminal: &&Terminal| only_key(terminal).is_none();
        let first_key = 2 * nonterminals + grammar.terminals.iter().filter(is_open).count();
        let (mut open_terminals, mut keys) = (Vec::new(), FxHashMap::default());
        keys.reserve(grammar.terminals.len());
        let lead = |(index, terminal)| match only_key(terminal) {
            Some(key) => {
                let fresh = Lead::new(first_key + keys.len());
                *keys.entry(key).or_insert(fresh)
            }
            None => {
                open_terminals.push(TerminalId::new(index));
                Lead::new(2 * nonterminals + open_terminals.len() - 1)
            }
        };
        let leads = grammar.terminals.iter().enumerate().map(lead).collect();
        let mut graph = Self {
            nonterminals,
            nullable,
            open_terminals,
            keys,
            leads,
            bounds: Vec::new(),
            targets: Vec::new(),
        };
        let mut nodes = (first_key + graph.keys.len()) as u32;
        let edges = graph.edges(grammar, &mut nodes);
        graph.link(&edges, nodes as usize);
        graph
    }

    fn edges(&self, grammar: &Grammar, nodes: &mut u32) -> Vec<(u32, u32)> {
        let starts = |nonterminal: NonterminalId| self.nonterminals as u32 + nonterminal.0;
        let mut edges = Vec::new();
        for rule in &grammar.rules {
            let head = rule.head.nonterminal;
            // The node for "the rest of the body may start here".
            let mut rest = None;
            for item in rule.body.iter().rev() {
                let first = match item {
                    Item::Call(call) => {
                        edges.extend(rest.map(|rest| (rest, call.nonterminal.0)));
                        starts(call.nonterminal)
                    }
                    Item::Terminal(terminal, _) => self.lead(*terminal).0,
                    _ => continue,
                };
                rest = Some(match rest {
                    Some(rest) if item.is_nullable(&self.nullable) => {
                        edges.extend([(first, *nodes), (rest, *nodes)]);
                        *nodes += 1;
                        *nodes - 1
                    }
                    _ => first,
                });
            }
            edges.extend(rest.map(|rest| (rest, starts(head))));
            let last = skeleton::trailing(&rule.body, &self.nullable);
            let last_calls = last.iter().filter_map(Item::as_call);
            edges.extend(last_calls.map(|call| (head.0, call.nonterminal.0)));
        }
        edges
    }

    /// Sorts the edges by their source, and drops the repeated ones.
    fn link(&mut self, edges: &[(u32, u32)], nodes: usize) {
        let sources = edges.iter().map(|&(from, to)| (from as usize, to));
        let successors = super::rows::Rows::new(nodes, sources);
        let mut last_source = vec![usize::MAX; nodes];
        self.bounds.push(0);
        for node in 0..nodes {
            for &target in successors.row(node) {
                if std::mem::replace(&mut last_source[target as usize], node) != node {
                    self.targets.push(target);
                }
            }
            self.bounds.push(self.targets.len() as u32);
        }
    }

    pub fn lead(&self, terminal: TerminalId) -> Lead {
        self.leads[terminal.index()]
    }

    pub fn nullable(&self) -> &[bool] {
        &self.nullable
    }

    /// Whether more than one key can start the terminals with this lead.
    pub fn is_open(&self, lead: Lead) -> bool {
        lead.index() < self.kept_nodes()
    }

    fn kept_nodes(&self) -> usize {
        2 * self.nonterminals + self.open_terminals.len()
    }

    fn seeds(&self, grammar: &Grammar, next: Next) -> Vec<u32> {
        let open = |key: Option<u32>| {
            let fits = move |&&id: &&TerminalId| key.is_none_or(|key| may_start(grammar, id, key));
            let terminals = self.open_terminals.iter().filter(fits);
            terminals.map(|&terminal| self.lead(terminal).0)
        };
        match next {
            Next::Key(key) => {
                let keyed = self.keys.get(&key).map(|lead| lead.0);
                open(Some(key)).chain(keyed).collect()
            }
            Next::Unknown => open(None).collect(),
            Next::End => grammar.entries.iter().map(|entry| entry.0).collect(),
            Next::Anything => (0..self.kept_nodes() as u32).collect(),
        }
    }

    fn reach(&self, mut pending: Vec<u32>) -> Vec<bool> {
        let mut reached = vec![false; self.bounds.len()];
        for &seed in &pending {
            reached[seed as usize] = true;
        }
        while let Some(node) = pending.pop() {
            let (start, end) = (self.bounds[node as usize], self.bounds[node as usize + 1]);
            for &target in &self.targets[start as usize..end as usize] {
                if !std::mem::replace(&mut reached[target as usize], true) {
                    pending.push(target);
                }
            }
        }
        // A nullable nonterminal may also start wherever it may end.
        let (ends, starts) = reached.split_at_mut(self.nonterminals);
        for ((start, end), nullable) in starts.iter_mut().zip(ends).zip(&self.nullable) {
            *start |= *end & nullable;
        }
        reached
    }
}

/// The answers for one [`Next`].
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Look {
    pub id: LookId,
    /// The lead of the terminals that need exactly this key.
    pub keyed: Option<Lead>,
    /// Whether this is for [`Next::Anything`].
    pub is_blind: bool,
    /// Where its nodes start in [`Looks::reached`], and where those for starting do.
    ends: usize,
    starts: usize,
}

/// The answers found so far.
#[derive(Default)]
pub(super) struct Looks {
    known: FxHashMap<Next, Look>,
    reached: Vec<bool>,
}

impl Looks {
    pub fn look(&mut self, grammar: &Grammar, graph: &Graph, mut next: Next) -> Look {
        if let Some(&look) = self.known.get(&next) {
            return look;
        }
        let mut keyed = None;
        if let Next::Key(key) = next {
            keyed = graph.keys.get(&key).copied();
            if keyed.is_none() && grammar.input.is_split() {
                next = Next::Unknown;
            }
        }
        let id = LookId(self.known.len() as u32);
        *self.known.entry(next).or_insert_with(|| {
            let ends = self.reached.len();
            let reached = graph.reach(graph.seeds(grammar, next));
            self.reached.extend(&reached[..graph.kept_nodes()]);
            let starts = ends + graph.nonterminals;
            Look {
                id,
                keyed,
                is_blind: next == Next::Anything,
                ends,
                starts,
            }
        })
    }

    #[inline]
    pub fn may_end(&self, look: Look, nonterminal: NonterminalId) -> bool {
        self.reached[look.ends + nonterminal.index()]
    }

    #[inline]
    pub fn may_start(&self, look: Look, nonterminal: NonterminalId) -> bool {
        self.reached[look.starts + nonterminal.index()]
    }

    /// Whether the terminal with this open lead may match.
    #[inline]
    pub fn may_match(&self, look: Look, open: Lead) -> bool {
        self.reached[look.ends + open.index()]
    }
}

impl Held for Looks {
    fn survey(&mut self, growth: &mut Growth) -> Result<(), Exceeded> {
        growth.vector(&mut self.reached)?;
        growth.map(&mut self.known)
    }
}
