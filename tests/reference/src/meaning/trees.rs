//! Every tree of the skeleton over a stretch of input that precedence allows.

use std::cmp::Ordering;
use std::collections::BTreeMap;
use std::rc::Rc;

use super::flat::FlatItem;
use super::stretches::{Context, Start, Stretches, Use};
use crate::{Associativity, Precedence};

const MOST_TREES: usize = 300;
/// Of all the lookaheads on one input together.
const MOST_GIVEN: usize = 1000;

pub(crate) struct Node<'a> {
    pub rule: usize,
    /// One for each step of the rule.
    pub parts: Vec<Part<'a>>,
}

#[derive(Clone)]
pub(crate) struct Part<'a> {
    /// Where the terminal before it ended.
    pub from: usize,
    /// Where the next would start.
    pub start: usize,
    pub to: usize,
    pub context: Context<'a>,
    pub child: Option<Rc<Node<'a>>>,
}

impl Node<'_> {
    pub fn leftmost_derivation(&self) -> Vec<usize> {
        let (mut rules, mut pending) = (Vec::new(), vec![self]);
        while let Some(node) = pending.pop() {
            rules.push(node.rule);
            pending.extend(
                node.parts
                    .iter()
                    .rev()
                    .filter_map(|part| part.child.as_deref()),
            );
        }
        rules
    }
}

pub(crate) struct Search<'a> {
    pub stretches: Stretches<'a>,
    built: BTreeMap<(Start<'a>, usize), Vec<Rc<Node<'a>>>>,
    given: usize,
}

#[derive(Clone, Copy)]
enum Side {
    Left,
    Right,
}

impl<'a> Search<'a> {
    pub fn new(stretches: Stretches<'a>) -> Self {
        Self {
            stretches,
            built: BTreeMap::new(),
            given: 0,
        }
    }

    /// The trees that have a wanted end, in the order of parses. `None` where some stretch has too many.
    pub fn starting_at(
        &mut self,
        start: Start<'a>,
        is_end: impl Fn(usize) -> bool,
    ) -> Option<Vec<Rc<Node<'a>>>> {
        let mut trees = Vec::new();
        for to in self.stretches.all_ends(start) {
            if is_end(to) {
                trees.extend(self.trees(start, to)?);
            }
        }
        self.given += trees.len();
        if self.given > MOST_GIVEN {
            return None;
        }
        trees.sort_by_cached_key(|tree| tree.leftmost_derivation());
        Some(trees)
    }

    fn trees(&mut self, start: Start<'a>, to: usize) -> Option<Vec<Rc<Node<'a>>>> {
        if let Some(trees) = self.built.get(&(start, to)) {
            return Some(trees.clone());
        }
        let mut trees = Vec::new();
        for (rule, definition) in self.stretches.flat.rules_of(start.head) {
            let used = Use::new(definition, start);
            let sequences = self.sequences(&definition.body, used, start.from, to)?;
            let nodes = sequences.into_iter().map(|parts| Node { rule, parts });
            trees.extend(
                nodes
                    .filter(|node| self.obeys_precedence(node))
                    .map(Rc::new),
            );
        }
        self.built.insert((start, to), trees.clone());
        (trees.len() <= MOST_TREES).then_some(trees)
    }

    fn sequences(
        &mut self,
        steps: &[FlatItem],
        rule: Use<'a>,
        from: usize,
        to: usize,
    ) -> Option<Vec<Vec<Part<'a>>>> {
        let Some((step, rest)) = steps.split_first() else {
            return Some(vec![Vec::new(); usize::from(from == to)]);
        };
        let (mut sequences, mut moves) = (Vec::new(), Vec::new());
        let mut add = |context, middle| moves.push((context, middle));
        (self.stretches).moves(step, rule.context_at(from), from, &mut add);
        for (context, middle) in moves {
            // Looking at the rest first is what stops left recursion.
            if middle > to || !self.stretches.after(rest, rule, middle).contains(&to) {
                continue;
            }
            let children = match step.callee() {
                Some(head) => {
                    let start = Start {
                        head,
                        from,
                        context,
                    };
                    self.trees(start, middle)?.into_iter().map(Some).collect()
                }
                None => vec![None],
            };
            let tails = self.sequences(rest, rule, middle, to)?;
            if sequences.len() + children.len() * tails.len() > MOST_TREES {
                return None;
            }
            for child in children {
                let part = [Part {
                    from,
                    start: self.stretches.start(context, from),
                    to: middle,
                    context,
                    child,
                }];
                sequences.extend(tails.iter().map(|tail| [&part[..], tail].concat()));
            }
        }
        Some(sequences)
    }

    /// Each operator that faces this one across an operand must be the one to take that operand.
    fn obeys_precedence(&self, node: &Node<'a>) -> bool {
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
    fn operand<'n>(&self, node: &'n Node<'a>, side: Side) -> Option<(Precedence, &'n Node<'a>)> {
        let rule = &self.stretches.flat.rules[node.rule];
        let mut visible = (rule.body.iter().zip(&node.parts)).filter(|(step, _)| step.is_symbol());
        let (step, part) = match side {
            Side::Left => visible.next()?,
            Side::Right => visible.next_back()?,
        };
        let operand = (part.child.as_deref()).filter(|_| step.callee() == Some(rule.head));
        rule.precedence.zip(operand)
    }
}
