//! The rules as a recursive transition network, and where one terminal can lead in it.
//!
//! It follows calls on a bounded stack, and past the end of that it returns to every caller. So it
//! knows of every way on that a parse can take, and of some more.

use crate::Lookahead;
use dcg_grammar::analysis::Sets;
use dcg_grammar::{Grammar, Item, NonterminalId, Operand, TerminalId, skeleton};
use std::collections::{HashMap, HashSet};

/// Under this many calls, a stack forgets the rest.
const MOST_DEPTH: usize = 32;

dcg_grammar::id!(
    /// A place in the rules. Rules of one nonterminal share places for as long as they are alike.
    pub(crate) Place
);

dcg_grammar::id!(
    /// Some places to go on from, one after another. Equal stacks have one id.
    pub(super) Stack
);

const EMPTY: Stack = Stack(0);

/// What can come next at a place.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Edge {
    Terminal(TerminalId),
    Call(NonterminalId),
    /// A `peek` of one terminal.
    Peek(TerminalId),
    /// Anything, as where the position or the end of the input may move.
    Unknown,
    End(NonterminalId),
}

/// A stack that is not empty.
#[derive(Clone, Copy, Default)]
struct Top {
    place: Place,
    below: Stack,
    depth: usize,
}

/// What is left to match, and the arm that led there.
pub(super) type Configuration = (Stack, u32);
/// The configurations after each terminal, or at the end of the input.
pub(super) type Moves = Vec<(Option<TerminalId>, Configuration)>;

pub(crate) struct Network<'g> {
    grammar: &'g Grammar,
    sets: &'g Sets,
    /// By place. The first places are the starts of the nonterminals, and the next is [`Self::unknown`].
    edges: Vec<Vec<(Edge, Place)>>,
    targets: HashMap<(Place, Edge), Place>,
    /// By nonterminal, the places after each call of it.
    returns: Vec<Vec<Place>>,
    is_entry: Vec<bool>,
    is_subquery: Vec<bool>,
    stacks: Vec<Top>,
    stack_ids: HashMap<(Place, Stack), Stack>,
}

impl<'g> Network<'g> {
    pub fn new(grammar: &'g Grammar, sets: &'g Sets) -> Self {
        let count = grammar.nonterminals.len();
        let mut network = Self {
            grammar,
            sets,
            edges: vec![Vec::new(); count + 1],
            targets: HashMap::new(),
            returns: vec![Vec::new(); count],
            is_entry: vec![false; count],
            is_subquery: vec![false; count],
            stacks: vec![Top::default()],
            stack_ids: HashMap::new(),
        };
        network.add_edge(network.unknown(), Edge::Unknown);
        for rule in &grammar.rules {
            let head = rule.head.nonterminal;
            network.add_items(Place(head.0), &rule.body, Some(head));
        }
        for &(edge, next) in network.edges.iter().flatten() {
            if let Edge::Call(callee) = edge {
                network.returns[callee.index()].push(next);
            }
        }
        for operand in &grammar.operands {
            network.returns[operand.nonterminal.index()] = vec![network.after_operand(operand)];
        }
        for entry in &grammar.entries {
            network.is_entry[entry.index()] = true;
        }
        for body in skeleton::subqueries(grammar) {
            network.is_subquery[body.index()] = true;
        }
        network
    }

    /// The place from which anything may come.
    fn unknown(&self) -> Place {
        Place::new(self.returns.len())
    }

    pub fn add_place(&mut self) -> Place {
        self.edges.push(Vec::new());
        Place::new(self.edges.len() - 1)
    }

    fn add_edge(&mut self, from: Place, edge: Edge) -> Place {
        if let Some(&known) = self.targets.get(&(from, edge)) {
            return known;
        }
        let to = self.add_place();
        self.targets.insert((from, edge), to);
        self.edges[from.index()].push((edge, to));
        to
    }

    /// Adds items that end a rule of `head`, or with `None`, that anything may follow.
    pub fn add_items<'i>(
        &mut self,
        mut place: Place,
        items: impl IntoIterator<Item = &'i Item>,
        head: Option<NonterminalId>,
    ) {
        let mut mark = None;
        for item in items {
            let edge = match (item, self.grammar.predicate(item)) {
                (Item::Terminal(terminal, _), _) => Some(Edge::Terminal(*terminal)),
                (Item::Call(call), _) => Some(Edge::Call(call.nonterminal)),
                (Item::Gap(..) | Item::RegionStart(_) | Item::RegionEnd(..), _) => {
                    Some(Edge::Unknown)
                }
                (_, Some((body, true))) if mark == item.terms().first() => {
                    self.sets.sole_terminals[body.index()].map(Edge::Peek)
                }
                _ => None,
            };
            place = edge.map_or(place, |edge| self.add_edge(place, edge));
            mark = item
                .terms()
                .first()
                .filter(|_| matches!(item, Item::SpanStart(_)));
        }
        self.add_edge(place, head.map_or(Edge::Unknown, Edge::End));
    }

    /// The place after a right operand. Precedence allows less there than its callers would.
    fn after_operand(&mut self, operand: &Operand) -> Place {
        let place = self.add_place();
        for &whole in &operand.wholes {
            self.add_edge(place, Edge::End(whole));
        }
        for rest in &operand.operators {
            // These items name the expression as it was written, whose rules may be gone.
            let has_rules = |id: NonterminalId| !self.edges[id.index()].is_empty();
            let is_known = |item: &&Item| {
                item.as_call()
                    .is_none_or(|call| has_rules(call.nonterminal))
            };
            self.add_items(
                place,
                Vec::from_iter(rest.iter().take_while(is_known)),
                None,
            );
        }
        place
    }

    pub(super) fn start(&mut self, place: Place) -> Stack {
        self.push(EMPTY, place)
    }

    fn push(&mut self, mut below: Stack, place: Place) -> Stack {
        if self.stacks[below.index()].depth == MOST_DEPTH {
            below = EMPTY;
        }
        *self.stack_ids.entry((place, below)).or_insert_with(|| {
            let depth = self.stacks[below.index()].depth + 1;
            self.stacks.push(Top {
                place,
                below,
                depth,
            });
            Stack::new(self.stacks.len() - 1)
        })
    }

    /// Whether a terminal that led to this stack was only peeked at.
    pub(super) fn is_after_peek(&self, stack: Stack) -> bool {
        self.stacks[stack.index()].place == self.unknown()
    }

    /// Sorted. Each edge that is followed takes one of `effort`. `None` where that runs out, or an arm
    /// may go on in a way that is not known.
    pub(super) fn moves(&mut self, kernel: &[Configuration], effort: &mut usize) -> Option<Moves> {
        let (mut pending, mut seen, mut moves) = (kernel.to_vec(), HashSet::new(), Moves::new());
        while let Some((stack, arm)) = pending.pop() {
            if !seen.insert((stack, arm)) {
                continue;
            }
            let Top { place, below, .. } = self.stacks[stack.index()];
            for index in 0..self.edges[place.index()].len() {
                *effort = effort.checked_sub(1)?;
                match self.edges[place.index()][index] {
                    (Edge::Unknown, _) => return None,
                    (Edge::Terminal(id), next) => {
                        moves.push((Some(id), (self.push(below, next), arm)))
                    }
                    (Edge::Peek(id), _) => {
                        moves.push((Some(id), (self.start(self.unknown()), arm)))
                    }
                    (Edge::Call(callee), next) => {
                        // A last call needs no place to return to, which keeps loops finite.
                        let is_last = matches!(self.edges[next.index()][..], [(Edge::End(_), _)]);
                        let below = if is_last && below != EMPTY {
                            below
                        } else {
                            self.push(below, next)
                        };
                        pending.push((self.push(below, Place(callee.0)), arm));
                    }
                    (Edge::End(_), _) if below != EMPTY => pending.push((below, arm)),
                    (Edge::End(head), _) if self.is_subquery[head.index()] => return None,
                    (Edge::End(head), _) => {
                        moves.extend(self.is_entry[head.index()].then_some((None, (EMPTY, arm))));
                        *effort = effort.checked_sub(self.returns[head.index()].len())?;
                        for caller in self.returns[head.index()].clone() {
                            pending.push((self.start(caller), arm));
                        }
                    }
                }
            }
        }
        moves.sort_unstable();
        moves.dedup();
        Some(moves)
    }

    /// Adds what can come next from a stack.
    pub(super) fn add_first(&self, mut stack: Stack, set: &mut Lookahead) {
        while stack != EMPTY {
            let Top { place, below, .. } = self.stacks[stack.index()];
            let (mut places, mut can_end) = (vec![place], false);
            while let Some(place) = places.pop() {
                for &(edge, next) in &self.edges[place.index()] {
                    match edge {
                        Edge::Terminal(terminal) | Edge::Peek(terminal) => set.insert(terminal),
                        Edge::Unknown => set.is_open = true,
                        Edge::Call(callee) => {
                            set.include(&self.sets.first[callee.index()]);
                            places.extend(self.sets.nullable[callee.index()].then_some(next));
                        }
                        Edge::End(head) if below == EMPTY => {
                            set.include(&self.sets.follow[head.index()])
                        }
                        Edge::End(_) => can_end = true,
                    }
                }
            }
            stack = if can_end { below } else { EMPTY };
        }
    }
}
