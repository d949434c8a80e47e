//! A grammar in; out, its FIRST and FOLLOW sets: the closure of its [`Relation`].

use super::{Lookahead, Node, Relation};
use crate::{Grammar, Item, NonterminalId, Terminal, TerminalId, graph};

/// Past this many terminals, what follows each is not worked out.
const MOST_TERMINALS: usize = 4000;

pub struct Sets {
    pub nullable: Vec<bool>,
    pub first: Vec<Lookahead>,
    pub follow: Vec<Lookahead>,
    /// What can come right after each terminal. Empty where there are too many.
    pub after: Vec<Lookahead>,
    /// For each nonterminal that is just one terminal, that terminal.
    pub sole_terminals: Vec<Option<TerminalId>>,
    relation: Relation,
    /// The sets of the nodes from [`Relation::anything`] on.
    others: Vec<Lookahead>,
}

impl Sets {
    /// What follows a `pinned` nonterminal is taken as given.
    pub fn new(grammar: &Grammar, pinned: &[(NonterminalId, Lookahead)]) -> Self {
        let relation = Relation::new(grammar);
        let mut sets = closure(grammar, &relation, pinned);
        let mut after = Vec::new();
        if grammar.terminals.len() <= MOST_TERMINALS {
            after.resize(grammar.terminals.len(), Lookahead::default());
            for used in relation.terminal_uses() {
                after[used.terminal.index()].include(&sets[used.next.index()]);
            }
        }
        sets.truncate(
            relation
                .terminal(TerminalId::new(grammar.terminals.len()))
                .index(),
        );
        let others = sets.split_off(relation.anything().index());
        Self {
            nullable: relation.nullable().to_vec(),
            first: sets.split_off(grammar.nonterminals.len()),
            follow: sets,
            after,
            sole_terminals: relation.sole_terminals().to_vec(),
            relation,
            others,
        }
    }

    /// Adds what an item can start with, and says whether what follows it can come next too.
    pub fn add_first(&self, item: &Item, set: &mut Lookahead) -> bool {
        match (item, self.relation.start_of(item)) {
            (Item::Call(call), _) => set.include(&self.first[call.nonterminal.index()]),
            (_, Some(node)) => {
                set.include(&self.others[node.index() - self.relation.anything().index()])
            }
            (_, None) => {}
        }
        self.relation.is_transparent(item)
    }

    /// What can come next before these items, with which a rule of `head` ends.
    pub fn before(&self, items: &mut dyn Iterator<Item = &Item>, head: NonterminalId) -> Lookahead {
        let mut set = Lookahead::default();
        for item in items {
            if !self.add_first(item, &mut set) {
                return set;
            }
        }
        set.include(&self.follow[head.index()]);
        set
    }

    /// What can follow each right operand of an operator, given its precedence.
    pub fn of_operands(grammar: &Grammar) -> Vec<(NonterminalId, Lookahead)> {
        let mut pinned = Vec::new();
        if grammar.operands.is_empty() {
            return pinned;
        }
        let sets = Self::new(grammar, &[]);
        for operand in &grammar.operands {
            let (mut follow, mut is_known) = (Lookahead::default(), true);
            for whole in &operand.wholes {
                follow.include(&sets.follow[whole.index()]);
            }
            for rest in &operand.operators {
                is_known &= !rest.iter().all(|item| sets.add_first(item, &mut follow));
            }
            if is_known {
                pinned.push((operand.nonterminal, follow));
            }
        }
        pinned
    }
}

/// The set of each node.
fn closure(
    grammar: &Grammar,
    relation: &Relation,
    pinned: &[(NonterminalId, Lookahead)],
) -> Vec<Lookahead> {
    let mut sets = vec![Lookahead::default(); relation.nodes()];
    let mut is_pinned = vec![false; sets.len()];
    for (nonterminal, set) in pinned {
        let node = Relation::follow(*nonterminal).index();
        (sets[node], is_pinned[node]) = (set.clone(), true);
    }
    sets[relation.anything().index()].is_open = true;
    sets[relation.skipped().index()].has_skip = true;
    sets[relation.end().index()].has_end = true;
    for terminal in (0..grammar.terminals.len()).map(TerminalId::new) {
        sets[relation.terminal(terminal).index()].insert(terminal);
    }
    let mut sources = vec![Vec::new(); sets.len()];
    for node in (0..sets.len()).map(Node::new) {
        // An entry or a subquery ends where it does, whatever is pinned.
        let is_fixed = node == relation.end() || node == relation.anything();
        for target in relation.successors(node) {
            if is_fixed || !is_pinned[target.index()] {
                sources[target.index()].push(node.index());
            }
        }
    }
    // The set before a `not` of a terminal is no plain union, so those are applied between closures.
    let mut filters = Vec::new();
    for &(node, refused) in relation.negations() {
        if let Some(terminal) = refused {
            let sources = std::mem::take(&mut sources[node.index()]);
            filters.push((node.index(), sources, implying(grammar, terminal)));
        }
    }
    let (components, mut has_changed) = (graph::components(&sources).members, true);
    while std::mem::take(&mut has_changed) {
        close(&mut sets, &components, &sources);
        for (node, sources, refused) in &filters {
            let mut grown = sets[*node].clone();
            for &source in sources {
                grown.include_except(&sets[source], refused);
            }
            has_changed |= grown != sets[*node];
            sets[*node] = grown;
        }
    }
    sets
}

/// The terminals that match only where this one does.
fn implying(grammar: &Grammar, implied: TerminalId) -> Lookahead {
    let mut set = Lookahead::default();
    let implied = &grammar.terminals[implied.index()];
    for (index, terminal) in grammar.terminals.iter().enumerate() {
        let implies = match (terminal, implied) {
            (Terminal::Literal { bytes: long, .. }, Terminal::Literal { bytes, keyword_of }) => {
                keyword_of.is_empty() && long.starts_with(bytes)
            }
            _ => *implied == Terminal::Any,
        };
        if implies || terminal == implied {
            set.insert(TerminalId::new(index));
        }
    }
    set
}

/// Adds to each set those of its sources, near and far. No component has a source in a later one.
fn close(sets: &mut [Lookahead], components: &[Vec<usize>], sources: &[Vec<usize>]) {
    for members in components {
        let mut union = Lookahead::default();
        for &member in members {
            union.include(&sets[member]);
            for &source in &sources[member] {
                union.include(&sets[source]);
            }
        }
        for &member in members {
            sets[member].clone_from(&union);
        }
    }
}
