//! Every tree of the skeleton over the whole input that precedence allows.

use std::cmp::Ordering;
use std::collections::{BTreeSet, HashMap};
use std::rc::Rc;

use super::flat::{Flat, Step, closure};
use super::scan::Scanner;
use crate::{Associativity, Precedence};

const MOST_TREES: usize = 300;

pub(crate) struct Node {
    pub rule: usize,
    /// One for each step of the rule.
    pub parts: Vec<Part>,
}

#[derive(Clone)]
pub(crate) struct Part {
    /// Where the terminal before it ended.
    pub from: usize,
    pub to: usize,
    pub child: Option<Rc<Node>>,
}

impl Node {
    pub fn leftmost_derivation(&self) -> Vec<usize> {
        let children = self.parts.iter().filter_map(|part| part.child.as_ref());
        let below = children.flat_map(|child| child.leftmost_derivation());
        [self.rule].into_iter().chain(below).collect()
    }
}

/// A nonterminal, and the offsets between which it stands.
type Stretch = (usize, usize, usize);

/// `None` where some stretch has too many trees.
pub(crate) fn of_whole_input(flat: &Flat, scanner: &Scanner) -> Option<Vec<Rc<Node>>> {
    let input = scanner.input;
    let is_end = |&at: &usize| input.is_char_boundary(at);
    let offsets: Vec<_> = (0..=input.len()).filter(is_end).collect();
    let stretches = closure(|known| {
        let mut found = BTreeSet::new();
        for rule in &flat.rules {
            for &from in &offsets {
                let ends = ends(&rule.body, from, scanner, known);
                found.extend(ends.into_iter().map(|to| (rule.head, from, to)));
            }
        }
        found
    });
    let mut search = Search {
        flat,
        scanner,
        stretches,
        built: HashMap::new(),
    };
    let mut trees = Vec::new();
    for &to in offsets
        .iter()
        .filter(|&&to| scanner.skip(to) == input.len())
    {
        trees.extend(search.trees((0, 0, to))?);
    }
    Some(trees)
}

fn ends(steps: &[Step], from: usize, scanner: &Scanner, known: &BTreeSet<Stretch>) -> Vec<usize> {
    let mut reached = vec![from];
    for step in steps {
        reached = match step {
            Step::Call(callee, _) | Step::Clause(callee, _) => (reached.iter())
                .flat_map(|&at| known.range((*callee, at, 0)..(*callee, at + 1, 0)))
                .map(|stretch| stretch.2)
                .collect(),
            Step::Terminal(terminal) => (reached.iter())
                .filter_map(|&at| scanner.end_of(terminal, at))
                .collect(),
            Step::Goal(_) | Step::Span(_) => continue,
        };
        reached.sort_unstable();
        reached.dedup();
    }
    reached
}

struct Search<'a> {
    flat: &'a Flat<'a>,
    scanner: &'a Scanner<'a>,
    stretches: BTreeSet<Stretch>,
    built: HashMap<Stretch, Vec<Rc<Node>>>,
}

#[derive(Clone, Copy)]
enum Side {
    Left,
    Right,
}

impl Search<'_> {
    fn trees(&mut self, stretch @ (head, from, to): Stretch) -> Option<Vec<Rc<Node>>> {
        if let Some(trees) = self.built.get(&stretch) {
            return Some(trees.clone());
        }
        let mut trees = Vec::new();
        for (rule, definition) in self.flat.rules_of(head) {
            let sequences = self.sequences(&definition.body, from, to)?;
            let nodes = sequences.into_iter().map(|parts| Node { rule, parts });
            trees.extend(
                nodes
                    .filter(|node| self.obeys_precedence(node))
                    .map(Rc::new),
            );
        }
        self.built.insert(stretch, trees.clone());
        (trees.len() <= MOST_TREES).then_some(trees)
    }

    fn sequences(&mut self, steps: &[Step], from: usize, to: usize) -> Option<Vec<Vec<Part>>> {
        let Some((step, rest)) = steps.split_first() else {
            return Some(vec![Vec::new(); usize::from(from == to)]);
        };
        let mut sequences = Vec::new();
        for middle in ends(&steps[..1], from, self.scanner, &self.stretches) {
            // Looking at the rest first is what stops left recursion.
            if !ends(rest, middle, self.scanner, &self.stretches).contains(&to) {
                continue;
            }
            let children = match step.callee() {
                Some(callee) => (self.trees((callee, from, middle))?.into_iter())
                    .map(Some)
                    .collect(),
                None => vec![None],
            };
            let tails = self.sequences(rest, middle, to)?;
            if sequences.len() + children.len() * tails.len() > MOST_TREES {
                return None;
            }
            for child in children {
                let part = [Part {
                    from,
                    to: middle,
                    child,
                }];
                sequences.extend(tails.iter().map(|tail| [&part[..], tail].concat()));
            }
        }
        Some(sequences)
    }

    /// Each operator that faces this one across an operand must be the one to take that operand.
    fn obeys_precedence(&self, node: &Node) -> bool {
        let sides = [
            (Side::Left, Side::Right, Associativity::Left),
            (Side::Right, Side::Left, Associativity::Right),
        ];
        sides.into_iter().all(|(side, facing, ties_go_to)| {
            let Some((outer, mut operand)) = self.operand(node, side) else {
                return true;
            };
            while let Some((inner, next)) = self.operand(operand, facing) {
                match inner.level.cmp(&outer.level) {
                    Ordering::Greater => {}
                    Ordering::Equal if outer.associativity == ties_go_to => {}
                    _ => return false,
                }
                operand = next;
            }
            true
        })
    }

    /// The node's precedence and its operand at that edge, where it has both.
    fn operand<'n>(&self, node: &'n Node, side: Side) -> Option<(Precedence, &'n Node)> {
        let rule = &self.flat.rules[node.rule];
        let mut visible = (rule.body.iter().zip(&node.parts))
            .filter(|(step, _)| matches!(step, Step::Call(..) | Step::Terminal(_)));
        let (step, part) = match side {
            Side::Left => visible.next()?,
            Side::Right => visible.next_back()?,
        };
        let operand = (part.child.as_deref()).filter(|_| step.callee() == Some(rule.head));
        rule.precedence.zip(operand)
    }
}
