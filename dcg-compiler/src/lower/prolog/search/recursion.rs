//! Rules without markers in; out, the same with a guard on each cycle that may read no input.
//!
//! Such a cycle ends if some argument shrinks each time round: a ground term, the length of a list,
//! or a count. That is the size-change principle. The guard tests at each call that the argument is
//! what the analysis expects, since a fault can leave it unbound.

use super::analysis::CallModes;
use super::modes::Mode;
use crate::diagnostic::{Diagnostic, Span};
use crate::lower::Lowerer;
use crate::lower::prolog::callee;
use dcg_grammar::{
    Call, GoalKind, Grammar, Item, Measure, Name, NonterminalId, NonterminalKind, Primitive, Rule,
    RuleTerm, shape, skeleton,
};

/// One guard may leave smaller cycles, which get theirs in the next round.
const MOST_ROUNDS: usize = 16;
/// The most arguments of a predicate whose results are compared with its inputs.
const MOST_COMPARED: usize = 12;

/// A set of nonterminals that can all reach each other without reading input.
pub(super) struct Cycle<'c> {
    pub members: &'c [usize],
    /// Each call between them, as its rule and its place in the body.
    pub calls: Vec<(usize, usize)>,
    pub span: Span,
}

/// For each nonterminal, the arguments `(from, to, strictly)` where `to` ends up as a part of `from`.
type Results = Vec<Vec<(usize, usize, bool)>>;

/// Whether a term is smaller than another, or else equal to it; `None` where it may be larger.
fn shrinks(term: &RuleTerm, whole: &RuleTerm, measure: Measure) -> Option<bool> {
    let parts = match (whole, measure) {
        _ if term == whole => return Some(false),
        (RuleTerm::Compound(_, arguments), Measure::Ground) => &arguments[..],
        (RuleTerm::Compound(Name::CONS, cell), Measure::List) => &cell[1..],
        _ => return None,
    };
    parts
        .iter()
        .find_map(|part| shrinks(term, part, measure))
        .map(|_| true)
}

/// The same for a term at some place of a rule, and an argument of its head.
struct Sizes<'r>(Vec<(&'r RuleTerm, bool)>, Measure);

impl<'r> Sizes<'r> {
    fn new(
        grammar: &Grammar,
        rule: &'r Rule,
        from: usize,
        place: usize,
        measure: Measure,
        results: &Results,
    ) -> Self {
        let mut sizes = Self(vec![(&rule.head.arguments[from], false)], measure);
        for item in &rule.body[..place] {
            match (item, measure) {
                (Item::Call(call), Measure::Ground) => {
                    for &(from, to, strictly) in
                        results.get(call.nonterminal.index()).into_iter().flatten()
                    {
                        if let Some(smaller) = sizes.of(&call.arguments[from]) {
                            sizes.0.push((&call.arguments[to], smaller || strictly));
                        }
                    }
                }
                (Item::Goal(goal, terms), Measure::Count)
                    if grammar.goals[goal.index()].kind == GoalKind::Is =>
                {
                    if let RuleTerm::Compound(name, operands) = &terms[0]
                        && let ("-", [count, RuleTerm::Int(1..)]) =
                            (grammar.names.text(*name), &operands[..])
                        && sizes.of(count).is_some()
                    {
                        sizes.0.push((&terms[1], true));
                    }
                }
                _ => {}
            }
        }
        sizes
    }

    fn of(&self, term: &RuleTerm) -> Option<bool> {
        let mut best = None;
        for &(whole, strictly) in &self.0 {
            best = best.max(shrinks(term, whole, self.1).map(|smaller| smaller || strictly));
        }
        best
    }
}

/// The greatest set of claims that every rule keeps, given the same of its calls.
fn results(grammar: &Grammar, zero_width: &[bool]) -> Results {
    let mut results: Results = vec![Vec::new(); zero_width.len()];
    for (index, nonterminal) in grammar.nonterminals.iter().enumerate() {
        let arity = nonterminal.arity;
        for pair in (0..arity * arity).filter(|pair| {
            zero_width[index] && arity <= MOST_COMPARED && pair / arity != pair % arity
        }) {
            results[index].push((pair / arity, pair % arity, true));
        }
    }
    let mut has_changed = true;
    while std::mem::take(&mut has_changed) {
        for rule in &grammar.rules {
            let (head, mut kept) = (rule.head.nonterminal.index(), Vec::new());
            for &(from, to, strictly) in &results[head] {
                let sizes = Sizes::new(
                    grammar,
                    rule,
                    from,
                    rule.body.len(),
                    Measure::Ground,
                    &results,
                );
                kept.extend(
                    sizes
                        .of(&rule.head.arguments[to])
                        .map(|smaller| (from, to, smaller && strictly)),
                );
            }
            has_changed |= kept != results[head];
            results[head] = kept;
        }
    }
    results
}

impl Lowerer<'_> {
    pub(super) fn guard_cycles(&mut self, copies: &[CallModes]) {
        let mut known = None;
        for round in 0..MOST_ROUNDS {
            let grammar = &self.grammar;
            let (nullable, zero_width) = (skeleton::nullable(grammar), shape::zero_width(grammar));
            let cycles = skeleton::unguarded_cycles(
                grammar,
                skeleton::use_graph(grammar, &|body| skeleton::leading(body, &nullable)),
            );
            // Other cycles are left recursion, which the engines end by themselves.
            let mut is_endless = skeleton::unguarded_cycles(
                grammar,
                skeleton::call_graph(grammar, |body| shape::covering(body, &nullable)),
            )
            .cyclic;
            for body in skeleton::subqueries(grammar) {
                is_endless[body.index()] |= cycles.cyclic[body.index()];
            }
            let mut calls = vec![Vec::new(); cycles.members.len()];
            for (index, rule) in grammar.rules.iter().enumerate() {
                let component = cycles.of[rule.head.nonterminal.index()];
                for (place, item) in skeleton::leading(&rule.body, &nullable).iter().enumerate() {
                    if callee(grammar, item)
                        .is_some_and(|(id, _)| cycles.of[id.index()] == component)
                    {
                        calls[component].push((index, place));
                    }
                }
            }
            let (mut has_changed, mut later) = (false, Vec::new());
            for (members, calls) in cycles.members.iter().zip(calls) {
                let site = members
                    .iter()
                    .find_map(|&member| Some(copies.get(member)?.as_ref()?.1));
                let Some(site) = site.filter(|_| members.iter().any(|&member| is_endless[member]))
                else {
                    continue;
                };
                let cycle = Cycle {
                    members,
                    calls,
                    span: site.span,
                };
                let results = known.get_or_insert_with(|| results(&self.grammar, &zero_width));
                let mut measures = [Measure::Ground, Measure::List, Measure::Count].into_iter();
                if round == 0
                    && measures.any(|measure| self.guard_size(&cycle, measure, copies, results))
                {
                    continue;
                }
                match site.through {
                    _ if !zero_width[members[0]] => later.push(cycle),
                    Some(name) => {
                        let message = format!(
                            "`{}` may never end, as this rule calls it",
                            self.grammar.names.text(name)
                        );
                        self.diagnostics.push(
                            Diagnostic::error(site.span, message)
                                .note("too few of its arguments are bound at the call"),
                        );
                    }
                    None => {}
                }
            }
            for cycle in later {
                has_changed |= self.guard_progress(&cycle, &nullable, &zero_width);
            }
            if !has_changed {
                return;
            }
        }
    }

    /// Guards a cycle by the arguments that shrink, and says whether there are any.
    fn guard_size(
        &mut self,
        cycle: &Cycle<'_>,
        measure: Measure,
        copies: &[CallModes],
        results: &Results,
    ) -> bool {
        let grammar = &self.grammar;
        // The arguments of the members in one row. A step says how a call passes one of them on.
        let (mut firsts, mut shrinking) = (vec![0; grammar.nonterminals.len()], Vec::new());
        for &member in cycle.members {
            firsts[member] = shrinking.len();
            for position in 0..grammar.nonterminals[member].arity {
                let mode = copies
                    .get(member)
                    .and_then(Option::as_ref)
                    .map_or(Mode::Ground, |(modes, _)| modes[position]);
                shrinking.push(
                    mode == Mode::Ground || measure == Measure::List && mode == Mode::Unknown,
                );
            }
        }
        let mut steps: Vec<Vec<Vec<(usize, bool)>>> = vec![Vec::new(); shrinking.len()];
        for &(rule, place) in &cycle.calls {
            let rule = &grammar.rules[rule];
            let Some((id, arguments)) = callee(grammar, &rule.body[place]) else {
                continue;
            };
            for from in 0..rule.head.arguments.len() {
                let (sizes, mut step) = (
                    Sizes::new(grammar, rule, from, place, measure, results),
                    Vec::new(),
                );
                for (to, argument) in arguments.iter().enumerate() {
                    step.extend(
                        sizes
                            .of(argument)
                            .map(|strictly| (firsts[id.index()] + to, strictly)),
                    );
                }
                steps[firsts[rule.head.nonterminal.index()] + from].push(step);
            }
        }
        // An argument stays if every path of calls soon makes it smaller, as an argument that stays.
        loop {
            let (mut kept, mut has_changed) = (vec![false; shrinking.len()], true);
            while std::mem::take(&mut has_changed) {
                for from in 0..kept.len() {
                    let leads_on = |step: &Vec<(usize, bool)>| {
                        step.iter()
                            .any(|&(to, strictly)| kept[to] || strictly && shrinking[to])
                    };
                    if shrinking[from] && !kept[from] && steps[from].iter().all(leads_on) {
                        (kept[from], has_changed) = (true, true);
                    }
                }
            }
            if std::mem::replace(&mut shrinking, kept) == shrinking {
                break;
            }
        }
        let measured = |member: usize, arity: usize| &shrinking[firsts[member]..][..arity];
        if !cycle
            .members
            .iter()
            .all(|&member| measured(member, grammar.nonterminals[member].arity).contains(&true))
        {
            return false;
        }
        let mut guards = vec![None; firsts.len()];
        for &(rule, place) in &cycle.calls {
            let Item::Call(mut call) = self.grammar.rules[rule].body[place].clone() else {
                continue;
            };
            let member = call.nonterminal;
            if matches!(
                self.grammar.nonterminal(member).kind,
                NonterminalKind::Alternatives | NonterminalKind::Once
            ) {
                continue;
            }
            let mut values = call.arguments.clone();
            let mut is_measured = measured(member.index(), values.len()).iter();
            values.retain(|_| is_measured.next() == Some(&true));
            let cause = "this recursion may never end: the argument that should shrink is unbound or negative";
            call.nonterminal = *guards[member.index()]
                .get_or_insert_with(|| self.add_guard(member, measure, cause, None, cycle.span));
            call.arguments.push(RuleTerm::Compound(
                self.grammar.names.intern("values"),
                values,
            ));
            self.grammar.rules[rule].body[place] = Item::Call(call);
        }
        true
    }

    /// The two rules that [`NonterminalKind::Guard`] describes. The second starts with `rest`.
    pub(super) fn add_guard(
        &mut self,
        of: NonterminalId,
        measure: Measure,
        cause: &str,
        rest: Option<Item>,
        span: Span,
    ) -> NonterminalId {
        let (mut rule, name) = (
            shape::most_general(&self.grammar, of),
            self.grammar.nonterminal(of).name,
        );
        let (call, values) = (Item::Call(rule.head.clone()), rule.fresh_variable());
        rule.head.arguments.push(values);
        self.diagnostics.extend(
            crate::lower::term::check_arity(rule.head.arguments.len(), span)
                .err()
                .map(|error| *error),
        );
        let guard = self.add_helper(
            "guard",
            rule.head.arguments.len(),
            NonterminalKind::Guard(measure),
        );
        (rule.head, rule.origin.span) = (
            Call {
                nonterminal: guard,
                ..rule.head
            },
            span,
        );
        self.grammar.rules.push(Rule {
            body: vec![call],
            ..rule.clone()
        });
        let goal = self.add_goal(GoalKind::Primitive(Primitive::Raise), span);
        self.grammar.goals[goal.index()].text = self.grammar.names.text(name).to_owned();
        let terms = vec![
            RuleTerm::Atom(self.grammar.names.intern(cause)),
            rule.fresh_variable(),
        ];
        rule.body.extend(rest);
        rule.body.push(Item::Goal(goal, terms));
        self.grammar.rules.push(rule);
        guard
    }
}
