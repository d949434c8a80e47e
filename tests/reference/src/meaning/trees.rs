//! Every tree of the skeleton over a stretch of input that precedence allows.

use std::cmp::Ordering;
use std::collections::{BTreeSet, HashMap};
use std::rc::Rc;

use super::flat::{Flat, FlatItem, FlatRule, closure};
use super::scan::Scanner;
use crate::{Associativity, Precedence};

const MOST_TREES: usize = 300;
/// Of all the lookaheads on one input together.
const MOST_GIVEN: usize = 1000;

pub(crate) struct Node {
    pub rule: usize,
    /// One for each step of the rule.
    pub parts: Vec<Part>,
}

#[derive(Clone)]
pub(crate) struct Part {
    /// Where the terminal before it ended.
    pub from: usize,
    /// Where the next would start.
    pub start: usize,
    pub to: usize,
    pub gaps: Gaps,
    pub child: Option<Rc<Node>>,
}

impl Node {
    pub fn leftmost_derivation(&self) -> Vec<usize> {
        let children = self.parts.iter().filter_map(|part| part.child.as_ref());
        let below = children.flat_map(|child| child.leftmost_derivation());
        [self.rule].into_iter().chain(below).collect()
    }
}

/// Whether spaces are skipped inside a stretch, and whether they are before its first terminal.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Gaps {
    inside: bool,
    before: bool,
}

impl Gaps {
    pub const SKIPPED: Self = Self {
        inside: true,
        before: true,
    };

    /// Those of a step that starts at `at`, in a rule that started at `from`. Once the rule has read a
    /// terminal, it is the smallest that holds both that one and the next.
    fn of_step(self, from: usize, at: usize) -> Self {
        Self {
            before: if at == from { self.before } else { self.inside },
            ..self
        }
    }

    fn of_rule(self, rule: &FlatRule) -> Self {
        Self {
            inside: rule.skips.unwrap_or(self.inside),
            ..self
        }
    }
}

/// A nonterminal with its gaps, and the offsets between which it stands.
type Stretch = (usize, Gaps, usize, usize);

/// The rest of a rule: its steps, its gaps, and where it started.
#[derive(Clone, Copy)]
struct Rest<'a>(&'a [FlatItem], Gaps, usize);

fn start(scanner: &Scanner, gaps: Gaps, at: usize) -> usize {
    if gaps.before { scanner.skip(at) } else { at }
}

fn ends(
    Rest(steps, gaps, origin): Rest,
    from: usize,
    scanner: &Scanner,
    known: &BTreeSet<Stretch>,
) -> Vec<usize> {
    let mut reached = vec![from];
    let gaps = |at| gaps.of_step(origin, at);
    for step in steps {
        reached = match step {
            FlatItem::Call(callee, _) | FlatItem::Clause(callee, _) => (reached.iter())
                .flat_map(|&at| {
                    known.range((*callee, gaps(at), at, 0)..(*callee, gaps(at), at + 1, 0))
                })
                .map(|stretch| stretch.3)
                .collect(),
            FlatItem::Terminal(terminal) => (reached.iter())
                .filter_map(|&at| scanner.end_of(terminal, start(scanner, gaps(at), at)))
                .collect(),
            _ => continue,
        };
        reached.sort_unstable();
        reached.dedup();
    }
    reached
}

pub(crate) struct Search<'a> {
    pub flat: &'a Flat<'a>,
    pub scanner: &'a Scanner<'a>,
    stretches: BTreeSet<Stretch>,
    built: HashMap<Stretch, Vec<Rc<Node>>>,
    given: usize,
}

#[derive(Clone, Copy)]
enum Side {
    Left,
    Right,
}

impl<'a> Search<'a> {
    pub fn new(flat: &'a Flat<'a>, scanner: &'a Scanner<'a>) -> Self {
        let input = scanner.input;
        let offsets: Vec<_> = (0..=input.len())
            .filter(|&at| input.is_char_boundary(at))
            .collect();
        let mut kinds = vec![Gaps::SKIPPED];
        if flat.rules.iter().any(|rule| rule.skips.is_some()) {
            let others = [(true, false), (false, true), (false, false)];
            kinds.extend(others.map(|(inside, before)| Gaps { inside, before }));
        }
        let stretches = closure(|known| {
            let mut found = BTreeSet::new();
            for rule in &flat.rules {
                for (&gaps, &from) in kinds
                    .iter()
                    .flat_map(|gaps| offsets.iter().map(move |from| (gaps, from)))
                {
                    let ends = ends(
                        Rest(&rule.body, gaps.of_rule(rule), from),
                        from,
                        scanner,
                        known,
                    );
                    found.extend(ends.into_iter().map(|to| (rule.head, gaps, from, to)));
                }
            }
            found
        });
        Self {
            flat,
            scanner,
            stretches,
            built: HashMap::new(),
            given: 0,
        }
    }

    /// The trees that start at `from` and have a wanted end, in the order of parses. `None` where some
    /// stretch has too many.
    pub fn starting_at(
        &mut self,
        head: usize,
        gaps: Gaps,
        from: usize,
        is_end: impl Fn(usize) -> bool,
    ) -> Option<Vec<Rc<Node>>> {
        let stretches = self
            .stretches
            .range((head, gaps, from, 0)..(head, gaps, from + 1, 0));
        let stretches: Vec<_> = stretches
            .copied()
            .filter(|stretch| is_end(stretch.3))
            .collect();
        let mut trees = Vec::new();
        for stretch in stretches {
            trees.extend(self.trees(stretch)?);
        }
        self.given += trees.len();
        if self.given > MOST_GIVEN {
            return None;
        }
        trees.sort_by_cached_key(|tree| tree.leftmost_derivation());
        Some(trees)
    }

    fn trees(&mut self, stretch @ (head, gaps, from, to): Stretch) -> Option<Vec<Rc<Node>>> {
        if let Some(trees) = self.built.get(&stretch) {
            return Some(trees.clone());
        }
        let mut trees = Vec::new();
        for (rule, definition) in self.flat.rules_of(head) {
            let sequences = self.sequences(
                Rest(&definition.body, gaps.of_rule(definition), from),
                from,
                to,
            )?;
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

    fn sequences(
        &mut self,
        Rest(steps, own, origin): Rest,
        from: usize,
        to: usize,
    ) -> Option<Vec<Vec<Part>>> {
        let Some((step, rest)) = steps.split_first() else {
            return Some(vec![Vec::new(); usize::from(from == to)]);
        };
        let (rest, gaps) = (Rest(rest, own, origin), own.of_step(origin, from));
        let mut sequences = Vec::new();
        for middle in ends(
            Rest(&steps[..1], own, origin),
            from,
            self.scanner,
            &self.stretches,
        ) {
            // Looking at the rest first is what stops left recursion.
            if !ends(rest, middle, self.scanner, &self.stretches).contains(&to) {
                continue;
            }
            let children = match step.callee() {
                Some(callee) => (self.trees((callee, gaps, from, middle))?.into_iter())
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
                    start: start(self.scanner, gaps, from),
                    to: middle,
                    gaps,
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
            .filter(|(step, _)| matches!(step, FlatItem::Call(..) | FlatItem::Terminal(_)));
        let (step, part) = match side {
            Side::Left => visible.next()?,
            Side::Right => visible.next_back()?,
        };
        let operand = (part.child.as_deref()).filter(|_| step.callee() == Some(rule.head));
        rule.precedence.zip(operand)
    }
}
