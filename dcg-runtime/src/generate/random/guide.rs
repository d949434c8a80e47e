//! A call of a random derivation in; out, its share of the sentence and the order to try its rules in.
//!
//! A share is only a preference. Every rule that fits the bound is tried in the end, so arguments and
//! goals can still get the length that they need.

use super::super::lengths::{CallId, Lengths};
use super::Dice;
use super::growth::Growth;
use super::routes::Choice;
use dcg_grammar::{GoalKind, Grammar, Item, Primitive, Rule};

/// The rest of a list counts as this many items, so that lists are long as well as deep.
const REST_OF_LIST: usize = 3;

pub(in crate::generate) struct Guide {
    pub(super) dice: Dice,
    pub(super) growth: Growth,
    /// The terminals that the sentence should have.
    pub size: usize,
    /// The choices to try first, from the entry down.
    pub(super) route: Vec<Choice>,
}

impl Guide {
    /// The call that is this far down the route, if it is so long.
    #[inline]
    pub fn call_on_route(&self, depth: usize) -> Option<CallId> {
        self.route.get(depth).map(|choice| choice.call)
    }

    /// How many of the `spare` terminals go to a call, given the `others` that `caller` has yet to make.
    #[inline]
    pub fn share(
        &mut self,
        lengths: &Lengths<'_>,
        [caller, call]: [CallId; 2],
        others: &[CallId],
        spare: usize,
    ) -> usize {
        if others.is_empty() || self.growth.longest(call).is_some() && self.dice.one_in(2) {
            return spare;
        }
        let mut claim = |each: CallId, is_last: bool| {
            let factor = if is_last && each == caller {
                REST_OF_LIST
            } else {
                1
            };
            let luck = 1 + self.dice.below(8);
            self.growth.of_call(lengths, each, self.size) * factor * luck * luck
        };
        let own = claim(call, false);
        let rest: usize = (others.iter().enumerate())
            .map(|(at, &other)| claim(other, at + 1 == others.len()))
            .sum();
        let total = (own + rest).max(1);
        // Rounded at random, so that a small share is not always nothing.
        ((spare as u128 * own as u128 + self.dice.below(total) as u128) / total as u128) as usize
    }

    /// Adds the indices of the call's ways to `order`. The first is likelier the more of the share it
    /// can use. Those that are longer than the share come last.
    #[inline]
    pub fn order(
        &mut self,
        grammar: &Grammar,
        lengths: &Lengths<'_>,
        call: CallId,
        share: usize,
        depth_on_route: Option<usize>,
        order: &mut Vec<usize>,
    ) {
        let (ways, start) = (lengths.ways(call), order.len());
        let extra = |way: usize| ways[way].shortest - lengths.shortest(call);
        order.extend((0..ways.len()).filter(|&way| !always_faults(grammar, ways[way].rule, way)));
        let order = &mut order[start..];
        self.dice.shuffle(order);
        order.sort_by_key(|&way| extra(way).saturating_sub(share));
        let first = match depth_on_route {
            Some(depth) => order.iter().position(|&way| way == self.route[depth].way),
            None => {
                let fitting = order.iter().take_while(|&&way| extra(way) <= share);
                let room =
                    |way: usize| extra(way) + self.growth.of_way(lengths, &ways[way], self.size);
                // A list has a chance to stop at each item, so going on must be much likelier.
                let weight = |room: usize| {
                    if room >= share {
                        (1 + share).saturating_mul(1 + share)
                    } else {
                        1 + room
                    }
                };
                let weights: Vec<usize> = fitting.map(|&way| weight(room(way))).collect();
                self.dice.weighted(&weights)
            }
        };
        if let Some(first) = first {
            order[..=first].rotate_right(1);
        }
    }
}

/// Whether a rule, which is this way of its call, is there only to report an error.
#[inline]
fn always_faults(grammar: &Grammar, rule: &Rule, way: usize) -> bool {
    let is_fault = |item: &Item| {
        matches!(item, Item::Goal(goal, _) if matches!(
            grammar.goals[goal.index()].kind,
            GoalKind::Primitive(Primitive::Raise | Primitive::Misfit)
        ))
    };
    way > 0 && grammar.is_once(rule.head.nonterminal) || rule.body.iter().any(is_fault)
}
