//! Flat rules go in; out comes whether they have each kind of cycle.

use std::collections::BTreeSet;

use super::flat::{Flat, FlatItem, FlatRule, Scope};

impl Flat<'_> {
    /// The rules that some parse could use.
    pub fn useful_rules(&self) -> Vec<&FlatRule> {
        let productive = self.heads_where_all(is_productive);
        let can_finish = |rule: &&FlatRule| rule.body.iter().all(|s| is_productive(s, &productive));
        let mut rules: Vec<_> = self.rules.iter().filter(can_finish).collect();
        let reached = closure(|known| {
            let callers = rules.iter().filter(|rule| known.contains(&rule.head));
            let callees = callers.flat_map(|rule| rule.body.iter().filter_map(FlatItem::used));
            callees.chain([0]).collect()
        });
        rules.retain(|rule| reached.contains(&rule.head));
        rules
    }

    /// Whether a nonterminal that some parse could use rewrites to just itself.
    pub fn has_cycle(&self) -> bool {
        let nullable = self.heads_where_all(is_nullable);
        let mut edges = Vec::new();
        for rule in self.useful_rules() {
            for (index, step) in rule.body.iter().enumerate() {
                let mut others = rule.body[..index].iter().chain(&rule.body[index + 1..]);
                if others.all(|other| is_nullable(other, &nullable)) {
                    edges.extend(step.callee().map(|callee| (rule.head, callee)));
                }
            }
        }
        edges
            .iter()
            .any(|&(start, _)| leads_to(start, start, &edges))
    }

    /// Whether the body of a `not`, `peek` or `once` can lead back to it without reading input, or a
    /// rule to itself past the start of a `within` or `take`.
    pub fn has_lookahead_cycle(&self) -> bool {
        let nullable = self.heads_where_all(is_nullable);
        let with_lengths = closure(|known| {
            let has_length = |rule: &&FlatRule| {
                let solid = rule
                    .body
                    .iter()
                    .position(|step| !is_nullable(step, &nullable));
                let mut leading = rule
                    .body
                    .iter()
                    .take(solid.map_or(usize::MAX, |solid| solid + 1));
                leading.any(|step| starts_length(step, known))
            };
            self.rules
                .iter()
                .filter(has_length)
                .map(|rule| rule.head)
                .collect()
        });
        let (mut edges, mut bodies, mut past_lengths) = (Vec::new(), Vec::new(), Vec::new());
        for rule in self.useful_rules() {
            let solid = rule
                .body
                .iter()
                .position(|step| !is_nullable(step, &nullable));
            for (index, step) in rule.body.iter().enumerate() {
                if solid.is_none_or(|solid| index <= solid) {
                    edges.extend(step.used().map(|used| (rule.head, used)));
                    if starts_length(step, &BTreeSet::new())
                        || rule.body[..index]
                            .iter()
                            .any(|step| starts_length(step, &with_lengths))
                    {
                        past_lengths.extend(step.used().map(|used| (rule.head, used)));
                    }
                }
                match step {
                    FlatItem::Look(_, helper, _) => bodies.push(*helper),
                    FlatItem::IsFirst(_) => bodies.extend(rule.body[index - 1].callee()),
                    _ => {}
                }
            }
        }
        bodies.into_iter().any(|body| leads_to(body, body, &edges))
            || past_lengths
                .iter()
                .any(|&(head, used)| leads_to(used, head, &edges))
    }

    /// Whether there is left recursion, in a grammar that has indentation or lengths.
    pub fn has_layout_and_left_recursion(&self) -> bool {
        let (nullable, mut edges) = (self.heads_where_all(is_nullable), Vec::new());
        for rule in &self.rules {
            let solid = rule
                .body
                .iter()
                .position(|step| !is_nullable(step, &nullable));
            let leading = rule
                .body
                .iter()
                .take(solid.map_or(usize::MAX, |solid| solid + 1));
            edges.extend(leading.filter_map(|step| Some((rule.head, step.callee()?))));
        }
        let mut steps = self.rules.iter().flat_map(|rule| &rule.body);
        steps.any(|step| {
            matches!(
                step,
                FlatItem::Aligned { .. } | FlatItem::Scoped(..) | FlatItem::Take(..)
            )
        }) && edges.iter().any(|&(head, _)| leads_to(head, head, &edges))
    }

    pub fn has_empty_once(&self) -> bool {
        let nullable = self.heads_where_all(is_nullable);
        let mut pairs = self.rules.iter().flat_map(|rule| rule.body.windows(2));
        pairs
            .any(|pair| matches!(pair[1], FlatItem::IsFirst(_)) && is_nullable(&pair[0], &nullable))
    }

    fn heads_where_all(
        &self,
        holds: impl Fn(&FlatItem, &BTreeSet<usize>) -> bool,
    ) -> BTreeSet<usize> {
        closure(|known| {
            let all_hold = |rule: &&FlatRule| rule.body.iter().all(|step| holds(step, known));
            let rules = self.rules.iter().filter(all_hold);
            rules.map(|rule| rule.head).collect()
        })
    }
}

fn starts_length(step: &FlatItem, with_lengths: &BTreeSet<usize>) -> bool {
    step.callee()
        .is_some_and(|callee| with_lengths.contains(&callee))
        || matches!(
            step,
            FlatItem::Take(..) | FlatItem::Scoped(Scope::Within(_), ..)
        )
}

fn leads_to(start: usize, goal: usize, edges: &[(usize, usize)]) -> bool {
    let reached = closure(|known| {
        let taken = edges
            .iter()
            .filter(|edge| edge.0 == start || known.contains(&edge.0));
        taken.map(|edge| edge.1).collect()
    });
    reached.contains(&goal)
}

fn is_productive(step: &FlatItem, productive: &BTreeSet<usize>) -> bool {
    step.callee()
        .is_none_or(|callee| productive.contains(&callee))
}

/// A `take` counts as nullable whatever its length.
fn is_nullable(step: &FlatItem, nullable: &BTreeSet<usize>) -> bool {
    is_productive(step, nullable) && !matches!(step, FlatItem::Terminal(_))
}

/// The least fixed point of a monotone function.
fn closure<T: Ord>(grow: impl Fn(&BTreeSet<T>) -> BTreeSet<T>) -> BTreeSet<T> {
    let mut known = BTreeSet::new();
    loop {
        let next = grow(&known);
        if next == known {
            return known;
        }
        known = next;
    }
}
