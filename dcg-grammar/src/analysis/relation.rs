//! A grammar in; out, FIRST and FOLLOW as one graph, of a size linear in the grammar.
//!
//! Each node stands for a set of terminals, and an edge says that its target includes its source.
//! For `s --> a, b.` where `a` can be empty, the edges are:
//!
//! ```text
//! FIRST(a) → FIRST(s)    FIRST(b) → FIRST(s)    FIRST(b) → FOLLOW(a)    FOLLOW(s) → FOLLOW(b)
//! ```
//!
//! So a terminal is in just the sets that its own node reaches.

use crate::rows::Rows;
use crate::{Grammar, Item, NonterminalId, Rule, RuleId, TerminalId, shape, skeleton};

crate::id!(
    /// A set of terminals in a [`Relation`].
    pub Node
);

/// A terminal in a rule, with the node for what can follow it there.
#[derive(Clone, Copy, Debug)]
pub struct TerminalUse {
    pub rule: RuleId,
    pub terminal: TerminalId,
    pub next: Node,
}

/// The nodes are, in order: FOLLOW and then FIRST of each nonterminal, the three that are no
/// terminal, each terminal, and the places inside bodies.
pub struct Relation {
    nullable: Vec<bool>,
    /// For each nonterminal that is just one terminal, that terminal.
    sole_terminals: Vec<Option<TerminalId>>,
    /// Whether nothing has been skipped where a rule that skips is returned to.
    has_one_skip_set: bool,
    successors: Rows<Node>,
    nodes: usize,
    /// The places just before a `not`, in order. Where its body is one terminal, that cannot come next.
    negations: Vec<(Node, Option<TerminalId>)>,
    uses: Vec<TerminalUse>,
}

type Edges = Vec<(usize, Node)>;

impl Relation {
    pub fn new(grammar: &Grammar) -> Self {
        let count = grammar.nonterminals.len();
        let (mut sole_terminals, mut has_rule) = (vec![None; count], vec![false; count]);
        for rule in &grammar.rules {
            let head = rule.head.nonterminal.index();
            let is_first = !std::mem::replace(&mut has_rule[head], true);
            sole_terminals[head] = shape::sole_terminal(rule).filter(|_| is_first);
        }
        let mut relation = Self {
            nullable: skeleton::nullable(grammar),
            sole_terminals,
            has_one_skip_set: grammar.skip_sets.len() == 1,
            successors: Rows::new(0, &[]),
            nodes: 2 * count + 3 + grammar.terminals.len(),
            negations: Vec::new(),
            uses: Vec::new(),
        };
        let mut edges = Edges::new();
        for &entry in &grammar.entries {
            edges.push((relation.end().index(), Self::follow(entry)));
        }
        for body in skeleton::subqueries(grammar) {
            edges.push((relation.anything().index(), Self::follow(body)));
        }
        for (index, rule) in grammar.rules.iter().enumerate() {
            relation.add_first(grammar, rule, &mut edges);
            relation.add_follow(grammar, RuleId::new(index), &mut edges);
        }
        relation.successors =
            Rows::new(relation.nodes, &edges).without_repeats(relation.nodes, Node::index);
        relation
    }

    fn add_first(&mut self, grammar: &Grammar, rule: &Rule, edges: &mut Edges) {
        let mut target = self.first(rule.head.nonterminal);
        for (index, item) in skeleton::leading(&rule.body, &self.nullable)
            .iter()
            .enumerate()
        {
            if let Some(negation) = self.add_negation(grammar, &rule.body[..=index]) {
                edges.push((negation.index(), target));
                target = negation;
            }
            edges.extend(self.start_of(item).map(|start| (start.index(), target)));
        }
    }

    fn add_follow(&mut self, grammar: &Grammar, id: RuleId, edges: &mut Edges) {
        let rule = &grammar.rules[id.index()];
        let is_symbol = |item: &Item| matches!(item, Item::Call(_) | Item::Terminal(..));
        let Some(first_symbol) = rule.body.iter().position(is_symbol) else {
            return;
        };
        let mut next = Self::follow(rule.head.nonterminal);
        for (index, item) in rule.body.iter().enumerate().skip(first_symbol).rev() {
            match *item {
                Item::Call(ref call) => edges.push((next.index(), Self::follow(call.nonterminal))),
                Item::Terminal(terminal, _) => self.uses.push(TerminalUse {
                    rule: id,
                    terminal,
                    next,
                }),
                _ => {}
            }
            if let Some(negation) = self.add_negation(grammar, &rule.body[..=index]) {
                edges.push((next.index(), negation));
                next = negation;
            }
            match self.start_of(item) {
                Some(start) if index > first_symbol && self.is_transparent(item) => {
                    let union = self.add_node();
                    edges.extend([(start.index(), union), (next.index(), union)]);
                    next = union;
                }
                Some(start) => next = start,
                None => {}
            }
        }
    }

    fn add_node(&mut self) -> Node {
        self.nodes += 1;
        Node::new(self.nodes - 1)
    }

    /// A node for the place before the last of these items, if that is a `not`.
    fn add_negation(&mut self, grammar: &Grammar, items: &[Item]) -> Option<Node> {
        let (goal, before) = items.split_last()?;
        let (body, false) = grammar.predicate(goal)? else {
            return None;
        };
        let looks_here =
            matches!(before.last(), Some(Item::SpanStart(at)) if *at == goal.terms()[0]);
        let node = self.add_node();
        let refused = self.sole_terminals[body.index()].filter(|_| looks_here);
        self.negations.push((node, refused));
        Some(node)
    }

    /// What an item can start with, unless it has no bearing on what comes next.
    pub fn start_of(&self, item: &Item) -> Option<Node> {
        Some(match item {
            Item::Call(call) => self.first(call.nonterminal),
            Item::Terminal(terminal, _) => self.terminal(*terminal),
            Item::Gap(Some(_), _) if self.has_one_skip_set => self.skipped(),
            // The next terminal is then at another position, or before another end.
            Item::Gap(..) | Item::RegionStart(_) => self.anything(),
            Item::RegionEnd(..) => self.end(),
            _ => return None,
        })
    }

    /// Whether what comes after an item can be seen from before it.
    pub fn is_transparent(&self, item: &Item) -> bool {
        // What comes after a `within` is out of sight from inside it.
        item.is_nullable(&self.nullable) && !matches!(item, Item::RegionEnd(..))
    }

    pub fn follow(nonterminal: NonterminalId) -> Node {
        Node(nonterminal.0)
    }

    #[inline]
    pub fn first(&self, nonterminal: NonterminalId) -> Node {
        Node::new(self.nullable.len() + nonterminal.index())
    }

    /// Whatever comes next, as after the body of a `not`.
    #[inline]
    pub fn anything(&self) -> Node {
        Node::new(2 * self.nullable.len())
    }

    /// Text that `skip` takes, at the end of a `#[no_skip]` rule.
    pub fn skipped(&self) -> Node {
        Node(self.anything().0 + 1)
    }

    /// The end of the input, or of a `within`.
    pub fn end(&self) -> Node {
        Node(self.anything().0 + 2)
    }

    pub fn terminal(&self, terminal: TerminalId) -> Node {
        Node(self.anything().0 + 3 + terminal.0)
    }

    #[inline]
    pub fn nullable(&self) -> &[bool] {
        &self.nullable
    }

    pub(super) fn sole_terminals(&self) -> &[Option<TerminalId>] {
        &self.sole_terminals
    }

    pub(super) fn nodes(&self) -> usize {
        self.nodes
    }

    #[inline]
    pub fn successors(&self, node: Node) -> &[Node] {
        self.successors.row(node.index())
    }

    /// The places just before a `not`, each with the terminal that it refuses if it is of just one.
    pub fn negations(&self) -> &[(Node, Option<TerminalId>)] {
        &self.negations
    }

    /// In the order of the rules, and from right to left in each.
    pub fn terminal_uses(&self) -> &[TerminalUse] {
        &self.uses
    }

    /// Whether the `seeds` reach each node, by paths that enter none of the `barred`. The work done
    /// is added to `steps`.
    pub fn reach(&self, seeds: &[Node], barred: &[Node], steps: &mut usize) -> Vec<bool> {
        let mut reached = vec![false; self.nodes];
        for node in barred {
            reached[node.index()] = true;
        }
        // The queue has room for one more, so that adding to it needs no branch.
        let (mut queue, mut length) = (vec![Node(0); self.nodes + 1], 0);
        let (mut targets, mut done) = (seeds, 0);
        loop {
            *steps += 1 + targets.len() / 4;
            for &target in targets {
                queue[length] = target;
                length += usize::from(!std::mem::replace(&mut reached[target.index()], true));
            }
            if done == length {
                break;
            }
            targets = self.successors(queue[done]);
            done += 1;
        }
        for node in barred {
            reached[node.index()] = false;
        }
        reached
    }
}
