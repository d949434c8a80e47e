//! What can start at, and what can end before, the next piece of input.
//!
//! "Starts with" and "is followed by" are one graph, linear in the grammar. The answers for a piece
//! of input are the nodes reachable from the terminals that may match it.

use crate::memo::budget::Budget;

use dcg_grammar::rows::Rows;
use dcg_grammar::{Grammar, Item, NonterminalId, Terminal, TerminalId};

use dcg_grammar::skeleton;
use foldhash::HashMap;

dcg_grammar::id!(
    /// A node of the graph. Terminals that need the same key share one.
    pub(crate) Lead
);

/// What comes next in the input, once skipped text is passed over.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Next {
    /// A byte, or the key of an element.
    Key(u32),
    /// An element that no terminal names.
    Unknown,
    End,
    /// Rules nothing out.
    Anything,
}

/// Nodes, in order: "may end here" and "may start here" for each nonterminal, one that always holds,
/// the terminals that more than one key can start, the keys, and the tails of bodies that start with
/// a nullable item.
pub(crate) struct Graph {
    nonterminals: usize,
    nullable: Vec<bool>,
    open_terminals: Vec<TerminalId>,
    keys: HashMap<u32, Lead>,
    leads: Vec<Lead>,
    /// The successors of node `n` are `targets[bounds[n]..bounds[n + 1]]`.
    bounds: Vec<u32>,
    targets: Vec<u32>,
}

fn only_key(terminal: &Terminal) -> Option<u32> {
    match terminal {
        Terminal::Element(key) => Some(*key),
        Terminal::Literal { bytes, .. } => bytes.first().copied().map(u32::from),
        Terminal::Class(_) | Terminal::Any | Terminal::Token(_) | Terminal::Rest => None,
    }
}

impl Graph {
    pub fn new(grammar: &Grammar, nullable: Vec<bool>) -> Self {
        let nonterminals = grammar.nonterminals.len();
        let is_open = |terminal: &&Terminal| only_key(terminal).is_none();
        let first_open = 2 * nonterminals + 1;
        let first_key = first_open + grammar.terminals.iter().filter(is_open).count();
        let (mut open_terminals, mut keys) = (Vec::new(), HashMap::default());

        let lead = |(index, terminal)| match only_key(terminal) {
            Some(key) => {
                let fresh = Lead::new(first_key + keys.len());
                *keys.entry(key).or_insert(fresh)
            }
            None => {
                open_terminals.push(TerminalId::new(index));
                Lead::new(first_open + open_terminals.len() - 1)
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
        let starts = |nonterminal| self.start(nonterminal).0;
        let mut edges = Vec::new();
        for body in skeleton::subqueries(grammar) {
            edges.push((self.always().0, body.0));
        }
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
                    // What comes next is at another position, or before another end.
                    Item::Gap(..) | Item::RegionStart(_) | Item::RegionEnd(..) => self.always().0,
                    _ => continue,
                };
                rest = Some(match rest {
                    Some(rest) if item.is_nullable(&self.nullable) => {
                        edges.push((first, *nodes));
                        edges.push((rest, *nodes));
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
        let sources: Vec<_> = edges
            .iter()
            .map(|&(from, to)| (from as usize, to))
            .collect();
        let successors = Rows::new(nodes, &sources);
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

    /// Whether a lead is that of the terminals which need one key.
    pub fn is_key(&self, lead: Lead) -> bool {
        lead.index() >= self.kept_nodes()
    }

    fn kept_nodes(&self) -> usize {
        self.always().index() + 1 + self.open_terminals.len()
    }

    /// The node that is reached wherever a nonterminal may start.
    pub fn start(&self, nonterminal: NonterminalId) -> Lead {
        Lead::new(self.nonterminals + nonterminal.index())
    }

    /// The node that is reached wherever a nonterminal may end.
    pub fn end(nonterminal: NonterminalId) -> Lead {
        Lead(nonterminal.0)
    }

    /// The node that is always reached.
    pub fn always(&self) -> Lead {
        Lead::new(2 * self.nonterminals)
    }

    /// The lead of the terminals that need exactly this key.
    pub fn keyed(&self, key: u32) -> Option<Lead> {
        self.keys.get(&key).copied()
    }

    fn successors(&self, node: u32) -> &[u32] {
        let (start, end) = (self.bounds[node as usize], self.bounds[node as usize + 1]);
        &self.targets[start as usize..end as usize]
    }

    /// The nodes that a piece of input leads to directly. Words of one class have the same.
    pub fn seeds(&self, grammar: &Grammar, next: Next) -> Vec<u32> {
        let open = |key: Option<u32>| {
            let mut leads = Vec::new();
            for &id in &self.open_terminals {
                let terminal = &grammar.terminals[id.index()];
                if key.is_none_or(|key| dcg_grammar::first::may_start(grammar, terminal, key)) {
                    leads.push(self.lead(id).0);
                }
            }
            leads
        };
        match next {
            Next::Key(key) => {
                let mut seeds = open(Some(key));
                if let Some(lead) = self.keyed(key) {
                    seeds.extend_from_slice(self.successors(lead.0));
                }
                seeds
            }
            Next::Unknown => open(None),
            Next::End => grammar.entries.iter().map(|entry| entry.0).collect(),
            Next::Anything => (0..self.kept_nodes() as u32).collect(),
        }
    }

    /// Whether the seeds reach each node that is no key and no tail of a body.
    pub fn reach(&self, seeds: &[u32], budget: &mut Budget) -> Vec<bool> {
        let seeds = &[seeds, &[self.always().0]].concat()[..];
        let mut reached = vec![false; self.bounds.len()];
        // A queue with room for one more, so that adding to it needs no branch.
        let (mut queue, mut length) = (vec![0; self.bounds.len() - self.keys.len() + 1], 0);
        let (mut targets, mut done) = (seeds, 0);
        loop {
            budget.spend(1 + targets.len() / 4);
            for &target in targets {
                queue[length] = target;
                length += usize::from(!std::mem::replace(&mut reached[target as usize], true));
            }
            if done == length {
                break;
            }
            targets = self.successors(queue[done]);
            done += 1;
        }
        // A nullable nonterminal may also start wherever it may end.
        let (ends, starts) = reached.split_at_mut(self.nonterminals);
        for index in 0..self.nonterminals {
            starts[index] |= ends[index] & self.nullable[index];
        }

        reached.truncate(self.kept_nodes());
        reached
    }
}
