//! The paper's `g`, `t`, `d` and `d_tc`, specialised to each nonterminal.
//!
//! Only left-recursive rules go through `d` (Johnson and Roark's selective transform), and the
//! closure is taken for each goal, so that it climbs only toward that goal:
//!
//! ```text
//! g_a(X)         --> t_b(Y), d_tc_a_b(Y, X).       for each b in a's cycle
//! d_tc_a_b(Y, X) --> d_b_c(Y, Z), d_tc_a_c(Z, X).  for each c with b as a left corner
//! d_tc_a_a(X, X) --> [].
//! ```
//!
//! `t_b` has the rules of `b` that are not left-recursive, and `d_b_c` the rest of each rule of
//! `c` that starts with `b`. An argument that every such rule hands down unchanged is given to
//! `t` and `d` directly. Afterwards the only left recursion is that of `d_tc` through unit rules,
//! where `bounded_cycles` has admitted some.

use crate::moved::Moved;
use crate::{Completion, Traced};
use dcg_grammar::sorted::SortedMap;
use dcg_grammar::vectors::{Consume, PushAll};
use dcg_grammar::{Call, Item, NonterminalId, Origin, Rule, RuleTerm, Variable};
use dcg_grammar::{shape, skeleton, unify};

/// A rule whose left corner, at this index of its body, lies on a cycle with its head.
struct Recursive<'g> {
    rule: &'g Rule,
    at: usize,
    corner: &'g Call,
    completion: Option<Completion>,
}

/// For each argument of a left corner, the argument of the goal that it always is.
type Invariants = Vec<Option<usize>>;

/// `None` where the result would be too large, or where `bounded_cycles` has admitted recursion among
/// rules that read nothing. The memoising engine runs such a grammar.
pub(crate) fn transform(source: &Traced) -> Option<Traced> {
    let grammar = &source.grammar;
    let zero_width = shape::zero_width(grammar);
    let mut moved = Moved::new(source);
    let cycles = skeleton::left_recursion(grammar, &skeleton::nullable(grammar));
    let mut result = source.without_rules();
    let mut is_goal = vec![false; grammar.nonterminals.len()];
    for entry in &grammar.entries {
        is_goal[entry.index()] = true;
    }
    let mut recursive: Vec<Vec<Recursive<'_>>> = (0..cycles.members.len()).map_vec(|_| Vec::new());
    let mut seeds = SortedMap::new();

    for (rule, &completion) in grammar.rules.iter().zip(&source.completions) {
        let head = rule.head.nonterminal;
        let cycle = cycles.of[head.index()];
        let corner = (rule.body.iter())
            .position(|item| !item.is_nullable(&zero_width))
            .and_then(|at| Some((at, rule.body[at].as_call()?)))
            .filter(|(_, call)| cycles.of[call.nonterminal.index()] == cycle);
        for (at, item) in rule.body.iter().enumerate() {
            let Item::Call(call) = item else { continue };
            let callee = call.nonterminal.index();
            is_goal[callee] |= corner.is_none_or(|(corner, _)| corner != at);
        }
        if let Some((at, corner)) = corner {
            recursive[cycle].push(Recursive {
                rule,
                at,
                corner,
                completion,
            });
            continue;
        }
        let mut rule = rule.clone();
        if cycles.cyclic[head.index()] {
            if zero_width[head.index()] {
                return None;
            }
            let arity = rule.head.arguments.len();
            rule.head.nonterminal =
                *seeds.get_or_insert_with(head, || result.add("t", &[head], arity));
        }
        result.push(rule, completion);
    }

    let mut goals = Vec::new();
    for (cycle, rules) in recursive.iter().enumerate() {
        if rules.is_empty() {
            continue;
        }
        let is_mark = |item: &Item| moved.needs_start(item);
        let has_start = (rules.iter()).any(|rule| rule.rule.body[..rule.at].iter().any(is_mark));
        let climbs = add_climbs(&mut result, &mut moved, rules, has_start)?;
        for &goal in cycles.members[cycle].iter().filter(|&&id| is_goal[id]) {
            let id = NonterminalId::new(goal);
            let invariants = invariants(id, grammar.nonterminal(id).arity, rules);
            Goal::new(&mut result, id, invariants, has_start).add(&mut result, &seeds, &climbs);
            result.fits()?;
            goals.push(id);
        }
    }
    moved.add_rules(&mut result)?;
    for goal in goals {
        let name = result.name("g", &[goal]);
        result.grammar.nonterminals[goal.index()].name = name;
    }
    Some(result)
}

/// The `d` of each pair of a left corner and a head.
type Climbs = SortedMap<[NonterminalId; 2], NonterminalId>;

/// With `has_start`, each `d` also takes the offset at which the goal starts, for spans.
fn add_climbs(
    result: &mut Traced,
    moved: &mut Moved<'_>,
    rules: &[Recursive<'_>],
    has_start: bool,
) -> Option<Climbs> {
    let mut climbs = Climbs::new();
    for recursive in rules {
        let mut rule = recursive.rule.clone();
        let pair = [recursive.corner.nonterminal, rule.head.nonterminal];
        let start = has_start.then(|| rule.fresh_variable());
        let mut arguments = recursive.corner.arguments.clone();
        arguments.append(&mut rule.head.arguments);
        arguments.push_some(start.clone());
        let arity = arguments.len();
        let nonterminal = *climbs.get_or_insert_with(pair, || result.add("d", &pair, arity));
        rule.head = Call {
            nonterminal,
            arguments,
        };
        let mut after = rule.body.split_off(recursive.at + 1);
        let mut before = rule.body;
        before.pop();
        let equations = start.map_or(Vec::new(), |start| {
            moved.take_marks(result, &mut before, &start)
        });
        let delayed = before.iter().count_where(|item| item.as_call().is_some()) as u32;
        before.append(&mut after);
        rule.body = before;
        let completion = (recursive.completion).map(|done| Completion { delayed, ..done });
        if let Some(rule) = unify::solve(&rule, &equations).ok()? {
            result.push(rule, completion);
        }
    }
    Some(climbs)
}

fn invariants(
    goal: NonterminalId,
    arity: usize,
    rules: &[Recursive<'_>],
) -> SortedMap<NonterminalId, Invariants> {
    let mut known = SortedMap::new();
    known.insert(goal, (0..arity).map_vec(Some));
    let mut has_changed = true;
    while std::mem::take(&mut has_changed) {
        for Recursive { rule, corner, .. } in rules {
            let Some(above) = known.get(&rule.head.nonterminal) else {
                continue;
            };
            let inherited = |term: &RuleTerm| {
                let mut heads = 0..above.len();
                above[heads.find(|&at| above[at].is_some() && rule.head.arguments[at] == *term)?]
            };
            let mut below: Invariants = corner.arguments.iter().map_vec(inherited);
            let before = known.get(&corner.nonterminal);
            if let Some(before) = before {
                for at in 0..below.len() {
                    if below[at] != before[at] {
                        below[at] = None;
                    }
                }
            }
            has_changed |= before != Some(&below);
            known.insert(corner.nonterminal, below);
        }
    }
    known
}

/// Writes the `g` and `d_tc` rules of one goal.
struct Goal {
    id: NonterminalId,
    arity: usize,
    has_start: bool,
    /// Each left corner's invariants and `d_tc`.
    corners: SortedMap<NonterminalId, (Invariants, NonterminalId)>,
}

impl Goal {
    fn new(
        result: &mut Traced,
        id: NonterminalId,
        invariants: SortedMap<NonterminalId, Invariants>,
        has_start: bool,
    ) -> Self {
        let arity = result.grammar.nonterminal(id).arity;
        let mut corners = SortedMap::new();
        for (&corner, invariants) in invariants.iter() {
            let own = invariants.iter().count_where(|of_goal| of_goal.is_none());
            let arity = own + arity + usize::from(has_start);
            corners.insert(
                corner,
                (invariants.clone(), result.add("d_tc", &[id, corner], arity)),
            );
        }
        Self {
            id,
            arity,
            has_start,
            corners,
        }
    }

    fn add(
        &self,
        result: &mut Traced,
        seeds: &SortedMap<NonterminalId, NonterminalId>,
        climbs: &Climbs,
    ) {
        for (corner, &t) in seeds.iter() {
            if !self.corners.contains_key(corner) {
                continue;
            }
            let mut rule = self.blank();
            let (arguments, d_tc) = self.corner(&mut rule, *corner);
            rule.body.push_some(self.start().map(Item::SpanStart));
            rule.body.push(call(t, arguments));
            rule.body.push(Item::Call(d_tc));
            result.push(rule, None);
        }
        for (&[corner, head], &d) in climbs.iter() {
            let mut rule = self.blank();
            let (mut arguments, from) = self.corner(&mut rule, corner);
            let (mut above, to) = self.corner(&mut rule, head);
            arguments.append(&mut above);
            arguments.push_some(self.start());
            (rule.head, rule.body) = (from, vec![call(d, arguments), Item::Call(to)]);
            result.push(rule, None);
        }
        let mut rule = self.blank();
        rule.head = self.closure(self.id, &rule.head.arguments);
        result.push(rule, None);
    }

    /// The rule `g(X) --> []`, with a variable to spare for the start.
    fn blank(&self) -> Rule {
        Rule {
            head: Call {
                nonterminal: self.id,
                arguments: (0..self.arity).map_vec(variable),
            },
            body: Vec::new(),
            variables: vec![None; self.arity + 1],
            precedence: None,
            origin: Origin::default(),
        }
    }

    fn start(&self) -> Option<RuleTerm> {
        self.has_start.then(|| variable(self.arity))
    }

    /// New arguments for a left corner, and the `d_tc` that goes on from them.
    fn corner(&self, rule: &mut Rule, corner: NonterminalId) -> (Vec<RuleTerm>, Call) {
        let arguments: Vec<RuleTerm> = (self.corners[&corner].0.iter())
            .map_vec(|of_goal| of_goal.map_or_else(|| rule.fresh_variable(), variable));
        let closure = self.closure(corner, &arguments);
        (arguments, closure)
    }

    fn closure(&self, corner: NonterminalId, arguments: &[RuleTerm]) -> Call {
        let (invariants, nonterminal) = &self.corners[&corner];
        let mut own = Vec::new();
        for (at, term) in arguments.iter().enumerate() {
            if invariants[at].is_none() {
                own.push(term.clone());
            }
        }
        own.push_mapped(0..self.arity, variable);
        own.push_some(self.start());
        Call {
            nonterminal: *nonterminal,
            arguments: own,
        }
    }
}

fn variable(index: usize) -> RuleTerm {
    RuleTerm::Variable(Variable::new(index))
}

fn call(nonterminal: NonterminalId, arguments: Vec<RuleTerm>) -> Item {
    Item::Call(Call {
        nonterminal,
        arguments,
    })
}
