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
use crate::traced::Mode;
use crate::{Completion, NoPlan, Traced};
use dcg_grammar::modes::Direction;
use dcg_grammar::{Call, Item, NonterminalId, Origin, Rule, RuleTerm, Variable};
use dcg_grammar::{shape, skeleton, unify};
use std::collections::{BTreeMap, HashMap};

/// A rule whose left corner, at this index of its body, lies on a cycle with its head.
struct Recursive<'g> {
    rule: &'g Rule,
    at: usize,
    corner: &'g Call,
    completion: Option<Completion>,
}

/// For each argument of a left corner, the argument of the goal that it always is.
type Invariants = Vec<Option<usize>>;

pub(crate) fn transform(source: &Traced) -> Result<Traced, NoPlan> {
    let grammar = &source.grammar;
    let zero_width = shape::zero_width(grammar);
    let mut moved = Moved::new(source);
    let cycles = skeleton::left_recursion(grammar, &skeleton::nullable(grammar));
    let mut result = source.without_rules();
    let mut is_goal = vec![false; grammar.nonterminals.len()];
    for entry in &grammar.entries {
        is_goal[entry.index()] = true;
    }
    let mut recursive: Vec<Vec<Recursive<'_>>> = (0..cycles.members.len())
        .map(|_| Vec::new())
        .collect::<Vec<_>>();
    let mut seeds = vec![None; grammar.nonterminals.len()];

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
                return Err(NoPlan::RecursionWithoutInput);
            }
            rule.head.nonterminal = *seeds[head.index()]
                .get_or_insert_with(|| result.add("t", &[head], either_way(source.modes(head))));
        }
        result.push(rule, completion);
    }

    let mut goals = Vec::new();
    for (cycle, rules) in recursive.iter().enumerate() {
        if rules.is_empty() {
            continue;
        }
        let start = start_mode(source, &moved, rules);
        let climbs = add_climbs(&mut result, &mut moved, rules, start)?;
        for &goal in cycles.members[cycle].iter().filter(|&&id| is_goal[id]) {
            let id = NonterminalId::new(goal);
            let invariants = invariants(source, id, rules);
            Goal::new(&mut result, id, invariants, start).add(&mut result, &seeds, &climbs);
            result.fits()?;
            goals.push(id);
        }
    }
    moved.add_rules(&mut result)?;
    for goal in goals {
        let name = result.name("g", &[goal]);
        result.grammar.nonterminals[goal.index()].name = name;
    }
    Ok(result)
}

fn either_way(modes: &[Mode]) -> Vec<Mode> {
    let turned = |&mode: &Mode| match mode {
        Mode::Decides => mode,
        _ => Mode::BuildsEitherWay,
    };
    modes.iter().map(turned).collect()
}

/// What the offset at which the goal starts is for, if anything before a left corner needs it.
fn start_mode(source: &Traced, moved: &Moved<'_>, rules: &[Recursive<'_>]) -> Option<Mode> {
    let mut mode = None;
    for &Recursive { rule, at, .. } in rules {
        let decides = source.deciding_variables(rule);
        for item in rule.body[..at]
            .iter()
            .filter(|item| moved.needs_start(item))
        {
            if !source.only_builds(item, &decides) {
                return Some(Mode::Decides);
            }
            mode = Some(Mode::BuildsEitherWay);
        }
    }
    mode
}

/// The `d` of each pair of a left corner and a head.
type Climbs = BTreeMap<[NonterminalId; 2], NonterminalId>;

/// With a `start` mode, each `d` also takes the offset at which the goal starts, for spans.
fn add_climbs(
    result: &mut Traced,
    moved: &mut Moved<'_>,
    rules: &[Recursive<'_>],
    start: Option<Mode>,
) -> Result<Climbs, NoPlan> {
    let mut climbs = Climbs::new();
    for recursive in rules {
        let mut rule = recursive.rule.clone();
        let pair = [recursive.corner.nonterminal, rule.head.nonterminal];
        let modes = [
            result.modes(pair[0]),
            result.modes(pair[1]),
            start.as_slice(),
        ]
        .concat();
        let start = start.map(|_| rule.fresh_variable());
        let mut arguments = recursive.corner.arguments.clone();
        arguments.append(&mut rule.head.arguments);
        arguments.extend(start.clone());
        let nonterminal =
            *(climbs.entry(pair)).or_insert_with(|| result.add("d", &pair, either_way(&modes)));
        rule.head = Call {
            nonterminal,
            arguments,
        };
        let mut after = rule.body.split_off(recursive.at + 1);
        let mut before = rule.body;
        before.pop();
        let equations = start.map_or(Ok(Vec::new()), |start| {
            moved.take_marks(result, &mut before, &start)
        })?;
        let delayed = before
            .iter()
            .filter(|item| item.as_call().is_some())
            .count() as u32;
        before.append(&mut after);
        rule.body = before;
        let completion = (recursive.completion).map(|done| Completion { delayed, ..done });
        if let Some(rule) = unify::solve(&rule, &equations)? {
            result.push(rule, completion);
        }
    }
    Ok(climbs)
}

/// Those of each left corner, in order of id. A result is never one: it comes up from the corner all the same.
fn invariants(
    source: &Traced,
    goal: NonterminalId,
    rules: &[Recursive<'_>],
) -> Vec<(NonterminalId, Invariants)> {
    let mut known = HashMap::new();
    let comes_down = |(index, &mode)| (mode != Mode::Builds(Direction::Out)).then_some(index);
    known.insert(
        goal,
        Vec::from_iter(source.modes(goal).iter().enumerate().map(comes_down)),
    );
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
            let mut below: Invariants = corner.arguments.iter().map(inherited).collect::<Vec<_>>();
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
    let mut known = Vec::from_iter(known);
    known.sort_by_cached_key(|(corner, _)| corner.index());
    known
}

/// Writes the `g` and `d_tc` rules of one goal.
struct Goal {
    id: NonterminalId,
    arity: usize,
    has_start: bool,
    /// In order of id.
    corners: Vec<Corner>,
}

struct Corner {
    id: NonterminalId,
    invariants: Invariants,
    d_tc: NonterminalId,
}

impl Goal {
    fn new(
        result: &mut Traced,
        id: NonterminalId,
        invariants: Vec<(NonterminalId, Invariants)>,
        start: Option<Mode>,
    ) -> Self {
        let arity = result.grammar.nonterminal(id).arity;
        let mut corners = Vec::new();
        for (corner, invariants) in invariants {
            let own = (invariants.iter().zip(result.modes(corner)))
                .filter_map(|(of_goal, &mode)| of_goal.is_none().then_some(mode));
            let modes: Vec<_> = own
                .chain(result.modes(id).iter().copied())
                .chain(start)
                .collect();
            corners.push(Corner {
                id: corner,
                invariants,
                d_tc: result.add("d_tc", &[id, corner], either_way(&modes)),
            });
        }
        Self {
            id,
            arity,
            has_start: start.is_some(),
            corners,
        }
    }

    fn add(&self, result: &mut Traced, seeds: &[Option<NonterminalId>], climbs: &Climbs) {
        for corner in &self.corners {
            let Some(t) = seeds[corner.id.index()] else {
                continue;
            };
            let mut rule = self.blank();
            let (arguments, d_tc) = self.corner(&mut rule, corner.id);
            rule.body.extend(self.start().map(Item::SpanStart));
            rule.body.push(call(t, arguments));
            rule.body.push(Item::Call(d_tc));
            result.push(rule, None);
        }
        for (&[corner, head], &d) in climbs.iter() {
            let mut rule = self.blank();
            let (mut arguments, from) = self.corner(&mut rule, corner);
            let (mut above, to) = self.corner(&mut rule, head);
            arguments.append(&mut above);
            arguments.extend(self.start());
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
                arguments: (0..self.arity).map(variable).collect::<Vec<_>>(),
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

    fn find(&self, id: NonterminalId) -> &Corner {
        &self.corners[self.corners.partition_point(|corner| corner.id < id)]
    }

    /// New arguments for a left corner, and the `d_tc` that goes on from them.
    fn corner(&self, rule: &mut Rule, corner: NonterminalId) -> (Vec<RuleTerm>, Call) {
        let arguments: Vec<RuleTerm> = (self.find(corner).invariants.iter())
            .map(|of_goal| of_goal.map_or_else(|| rule.fresh_variable(), variable))
            .collect::<Vec<_>>();
        let closure = self.closure(corner, &arguments);
        (arguments, closure)
    }

    fn closure(&self, corner: NonterminalId, arguments: &[RuleTerm]) -> Call {
        let Corner {
            invariants, d_tc, ..
        } = self.find(corner);
        let mut own = Vec::new();
        for (at, term) in arguments.iter().enumerate() {
            if invariants[at].is_none() {
                own.push(term.clone());
            }
        }
        own.extend((0..self.arity).map(variable));
        own.extend(self.start());
        Call {
            nonterminal: *d_tc,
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
