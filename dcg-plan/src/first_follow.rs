//! The FIRST and FOLLOW sets: which terminals can start, and can come right after, each
//! nonterminal. Arguments are ignored.

use crate::Lookahead;
use dcg_grammar::{Grammar, Item, NonterminalId, Terminal, TerminalId};
use dcg_grammar::{graph, shape, skeleton};

/// Past this many terminals, what follows each is not worked out.
const MOST_TERMINALS: usize = 4000;

pub(crate) struct Sets {
    pub nullable: Vec<bool>,
    pub first: Vec<Lookahead>,
    pub follow: Vec<Lookahead>,
    /// What can come right after each terminal. Empty where there are too many.
    pub after: Vec<Lookahead>,
    /// For each nonterminal that is just one terminal, that terminal.
    pub sole_terminals: Vec<Option<TerminalId>>,
    /// Whether nothing has been skipped where a rule that skips is returned to.
    has_one_skip_set: bool,
}

impl Sets {
    /// What follows a `pinned` nonterminal is taken as given.
    pub fn new(grammar: &Grammar, pinned: &[(NonterminalId, Lookahead)]) -> Self {
        let count = grammar.nonterminals.len();
        let mut sets = Self {
            nullable: skeleton::nullable(grammar),
            first: vec![Lookahead::default(); count],
            follow: Vec::new(),
            after: Vec::new(),
            sole_terminals: vec![None; count],
            has_one_skip_set: grammar.skip_sets.len() == 1,
        };
        let mut has_rule = vec![false; count];
        for rule in &grammar.rules {
            let (head, mut own) = (rule.head.nonterminal.index(), Lookahead::default());
            for item in skeleton::leading(&rule.body, &sets.nullable) {
                if item.as_call().is_none() {
                    sets.add_first(item, &mut own);
                }
            }
            sets.first[head].include(&own);
            let is_first = !std::mem::replace(&mut has_rule[head], true);
            sets.sole_terminals[head] = shape::sole_terminal(rule).filter(|_| is_first);
        }
        let corners = skeleton::call_graph(grammar, |body| skeleton::leading(body, &sets.nullable));
        close(&mut sets.first, &corners);
        sets.follow = sets.follow_sets(grammar, pinned);
        sets.after = sets.follow.split_off(count);
        sets
    }

    /// Those of the nonterminals, and then those of the terminals.
    fn follow_sets(
        &self,
        grammar: &Grammar,
        pinned: &[(NonterminalId, Lookahead)],
    ) -> Vec<Lookahead> {
        let count = grammar.nonterminals.len();
        let terminals = Some(grammar.terminals.len()).filter(|&count| count <= MOST_TERMINALS);
        let mut follow = vec![Lookahead::default(); count + terminals.unwrap_or(0)];
        // The heads that each symbol can end; apart, those where a `not` then refuses terminals.
        let (mut ends, mut filtered) = (vec![Vec::new(); follow.len()], Vec::new());
        let mut is_pinned = vec![false; follow.len()];
        for (nonterminal, set) in pinned {
            (follow[nonterminal.index()], is_pinned[nonterminal.index()]) = (set.clone(), true);
        }
        for entry in &grammar.entries {
            follow[entry.index()].has_end = true;
        }
        for body in skeleton::subqueries(grammar) {
            follow[body.index()].is_open = true;
        }
        for rule in &grammar.rules {
            let (head, mut is_last) = (rule.head.nonterminal.index(), true);
            let (mut next, mut refused) = (Lookahead::default(), Lookahead::default());
            for (index, item) in rule.body.iter().enumerate().rev() {
                let node = match item {
                    Item::Call(call) => call.nonterminal.index(),
                    Item::Terminal(terminal, _) => count + terminal.index(),
                    _ => usize::MAX,
                };
                if is_pinned.get(node) == Some(&false) {
                    follow[node].include(&next);
                    if is_last && refused.is_empty() {
                        ends[node].push(head);
                    } else if is_last {
                        filtered.push((node, head, refused.clone()));
                    }
                }
                if let Some(terminal) = self.refused(grammar, &rule.body[index..]) {
                    add_implying(grammar, terminal, &mut refused);
                    let before = std::mem::take(&mut next);
                    let mut own = Lookahead::default();
                    add_implying(grammar, terminal, &mut own);
                    next.include_except(&before, &own);
                }
                if !item.is_nullable(&self.nullable) {
                    (next, is_last) = (Lookahead::default(), false);
                }
                self.add_first(item, &mut next);
            }
        }
        let mut has_changed = true;
        while std::mem::take(&mut has_changed) {
            close(&mut follow, &ends);
            for (node, head, refused) in &filtered {
                let mut grown = follow[*node].clone();
                grown.include_except(&follow[*head], refused);
                has_changed |= grown != follow[*node];
                follow[*node] = grown;
            }
        }
        follow
    }

    /// The terminal, where the items start with a `not` of one.
    fn refused(&self, grammar: &Grammar, items: &[Item]) -> Option<TerminalId> {
        let [Item::SpanStart(at), goal, ..] = items else {
            return None;
        };
        let (body, must_match) = grammar.predicate(goal)?;
        self.sole_terminals[body.index()].filter(|_| !must_match && goal.terms()[0] == *at)
    }

    /// Adds what an item can start with, and says whether it can be empty.
    pub fn add_first(&self, item: &Item, set: &mut Lookahead) -> bool {
        match item {
            Item::Call(call) => set.include(&self.first[call.nonterminal.index()]),
            Item::Terminal(terminal, _) => set.insert(*terminal),
            Item::Gap(Some(_), _) if self.has_one_skip_set => set.has_skip = true,
            // It takes back what was skipped, so the symbol here tells nothing.
            Item::Gap(..) => set.is_open = true,
            _ => {}
        }
        item.is_nullable(&self.nullable)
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

/// Adds the terminals that match only where this one does.
fn add_implying(grammar: &Grammar, implied: TerminalId, set: &mut Lookahead) {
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
}

/// Gives each node the sets of all the nodes that it leads to.
fn close(sets: &mut [Lookahead], successors: &[Vec<usize>]) {
    for members in graph::components(successors).members {
        let mut union = Lookahead::default();
        for &member in &members {
            union.include(&sets[member]);
            for &next in &successors[member] {
                union.include(&sets[next]);
            }
        }
        for &member in &members {
            sets[member].clone_from(&union);
        }
    }
}
