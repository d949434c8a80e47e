//! A match that arguments or a goal turned down in; out, a sentence with the rule and the values.

use crate::error::{Cause, Failure, clipped};
use crate::limits::Exceeded;
use crate::memo::automaton::mismatch::Mismatch;
use crate::memo::automaton::states::Target;
use crate::memo::chart::Chart;
use crate::memo::chart::notes::Rejection;
use crate::memo::diagnosis::{lexeme, starts::Starts};
use crate::memo::host::Host;
use crate::memo::terms::{Pattern, TermId, Terms};
use crate::problem::Problem;
use dcg_grammar::modes::Role;
use dcg_grammar::{Grammar, Item, Name, NonterminalId, NonterminalKind, Rule, RuleId, RuleTerm};
use std::ops::Range;

/// The most bytes shown of a value, a goal or a piece of input.
const MOST_SHOWN: usize = 48;
/// The most rules that are asked why they did not start.
const MOST_RULES: usize = 2000;

/// Arguments or a goal that turned some input down.
pub(super) struct Clash {
    reason: String,
    /// Whether that was at the place of the failure, and not earlier.
    pub is_here: bool,
    /// The input that was turned down here, if any was read.
    positions: Option<Range<usize>>,
}

impl Clash {
    fn here(reason: String) -> Self {
        Self {
            reason,
            is_here: true,
            positions: None,
        }
    }

    pub fn with_bound(problem: &Problem<'_>) -> Option<Self> {
        let grammar = problem.grammar;
        let entry = (grammar.names).text(grammar.nonterminal(problem.entry()).name);
        Some(Self::here(format!(
            "`{entry}` matches the input, but not the values given with `bind`"
        )))
    }

    /// One at the chart's column, or else the last.
    pub fn find(
        problem: &Problem<'_>,
        chart: &mut Chart<'_>,
        host: &mut Host<'_, '_>,
        rejection: Option<Rejection>,
    ) -> Result<Option<Self>, Exceeded> {
        let mut last = None;
        if let Some(rejection) = rejection
            && let Some(reason) = of_rejection(problem, chart, host, &rejection)?
        {
            let is_here = rejection.positions.end >= chart.column.position;
            let positions = Some(rejection.positions).filter(|it| is_here && !it.is_empty());
            last = Some(Self {
                reason,
                is_here,
                positions,
            });
            if is_here {
                return Ok(last);
            }
        }
        Ok(of_calls(problem, chart, host)?.map(Self::here).or(last))
    }

    /// Makes it the cause of the failure at `at` where nothing else is wrong, where nothing else was
    /// expected, or where it turned down the very terminal that is there.
    pub fn explain(self, problem: &Problem<'_>, at: usize, failure: &mut Failure) {
        let is_refused = (self.positions.as_ref()).is_some_and(|found| found.start == at);
        if failure.is_only_clash || self.is_here && (failure.expected.is_empty() || is_refused) {
            if let Some(positions) = self.positions {
                let start = positions.start;
                failure.found = lexeme::text(problem, start..lexeme::end(problem, start));
                failure.place = problem.input.place(positions);
                failure.ranked.clear();
            }
            failure.cause = Cause::Clash(self.reason);
        }
    }
}

/// Why a match was not taken, unless precedence or a lookahead is why.
fn of_rejection(
    problem: &Problem<'_>,
    chart: &mut Chart<'_>,
    host: &mut Host<'_, '_>,
    rejection: &Rejection,
) -> Result<Option<String>, Exceeded> {
    let (grammar, automaton) = (problem.grammar, &mut *chart.automaton);
    let group = automaton.states.groups[rejection.group.index()];
    let item = group.items.of(&automaton.states.items)[0];
    let mismatch = (automaton.stepper).why_not_advance(host, item, rejection.found)?;
    let terms = &automaton.stepper.terms;
    let [needed, given] = match mismatch {
        Some(Mismatch::Terms([needed, given])) => {
            [show(host, terms, needed), show(host, terms, given)]
        }
        Some(Mismatch::Goal(goal)) => return Ok(of_goal(host, terms, goal)),
        None => return Ok(None),
    };
    let rule = written_name(grammar, item.rule);
    let text = match rejection.positions.is_empty() {
        true => "it".to_owned(),
        false => lexeme::shown(problem, rejection.positions.clone()),
    };
    Ok(Some(match group.target {
        Target::Call(callee, _) if !is_written(grammar, callee) => {
            format!("`{rule}` needs `{needed}`, but {text} is `{given}`")
        }
        Target::Call(callee, _) => {
            let callee = name(grammar, callee);
            format!("`{rule}` needs `{callee}` to be `{needed}`, but {text} is `{given}`")
        }
        _ => format!("`{rule}` needs `{needed}`, but found `{given}`"),
    }))
}

/// Why a call of this column left out a rule that fits the input here, or a clause had no answer.
fn of_calls(
    problem: &Problem<'_>,
    chart: &mut Chart<'_>,
    host: &mut Host<'_, '_>,
) -> Result<Option<String>, Exceeded> {
    let (grammar, program, mut left) = (problem.grammar, host.program, MOST_RULES);
    let mut starts = None;
    for index in 0..chart.column.actives.len() {
        let state = chart.column.actives[index].state;
        for group in chart.automaton.states.groups_of(state) {
            let Target::Call(callee, call) = chart.automaton.states.groups[group.index()].target
            else {
                continue;
            };
            let passed = chart.automaton.passed(call);
            if passed == Pattern::EMPTY {
                continue;
            }
            let is_dead = chart.slots.find(call).is_none();
            if grammar.nonterminal(callee).kind == NonterminalKind::Clause {
                if is_dead && program.rules_of(callee).len() > 1 {
                    let terms = &chart.automaton.stepper.terms;
                    return Ok(Some(of_clause(host, terms, callee, passed)));
                } else if !is_dead {
                    continue;
                }
            }
            for &rule in program.rules_of(callee).iter().take(left) {
                left -= 1;
                let body = &grammar.rules[rule.index()].body;
                if !is_dead
                    && !(starts
                        .get_or_insert_with(|| Starts::new(problem, program, chart.column.at)))
                    .allows(body)
                {
                    continue;
                }
                let mismatch = chart.automaton.stepper.why_not_start(host, rule, passed)?;
                let terms = &chart.automaton.stepper.terms;
                let sentence = match mismatch {
                    Some(Mismatch::Terms([needed, given])) => {
                        let (needed, given) = (show(host, terms, needed), show(host, terms, given));
                        let rule = written_name(grammar, rule);
                        Some(format!(
                            "`{rule}` needs `{needed}` here, but is given `{given}`"
                        ))
                    }
                    Some(Mismatch::Goal(goal)) => of_goal(host, terms, goal),
                    None => None,
                };
                if sentence.is_some() {
                    return Ok(sentence);
                }
            }
        }
    }
    Ok(None)
}

fn of_clause(
    host: &mut Host<'_, '_>,
    terms: &Terms,
    clause: NonterminalId,
    passed: Pattern,
) -> String {
    let (mut values, mut shown) = (terms.row(passed).iter(), Vec::new());
    for &role in host.program.roles.of(clause) {
        let value = (role != Role::Free).then(|| values.next()).flatten();
        shown.push(show(host, terms, value.copied().unwrap_or(TermId::ANY)));
    }
    let arguments = clipped(&shown.join(", "), 2 * MOST_SHOWN);
    let name = name(host.program.grammar, clause);
    format!("`{name}({arguments})` does not hold")
}

/// "`byte` needs `N < 256`, but `N` is `300`".
fn of_goal(host: &mut Host<'_, '_>, terms: &Terms, goal: TermId) -> Option<String> {
    let (grammar, id) = (host.program.grammar, terms.functor(goal).payload());
    if grammar.goals[id].internal {
        return None;
    }
    for (index, rule) in grammar.rules.iter().enumerate() {
        let is_it = |item: &&Item| matches!(item, Item::Goal(goal, _) if goal.index() == id);
        let Some(item) = rule.body.iter().find(is_it) else {
            continue;
        };
        let mut values = Vec::new();
        for (written, &value) in item.terms().iter().zip(terms.arguments(goal)) {
            named_values(rule, written, terms, value, &mut values);
        }
        let rule = written_name(grammar, RuleId::new(index));
        let text = clipped(&grammar.goals[id].text, 2 * MOST_SHOWN);
        // The goals of Prolog's library have the name of their predicate.
        if rule == text {
            return Some(format!("`{rule}` does not hold"));
        }
        let mut sentence = format!("`{rule}` needs `{text}`");
        for (count, &(variable, value)) in values.iter().take(4).enumerate() {
            let (variable, value) = (grammar.names.text(variable), show(host, terms, value));
            let joint = if count == 0 { ", but" } else { " and" };
            sentence += &format!("{joint} `{variable}` is `{value}`");
        }
        return Some(sentence);
    }
    None
}

/// The value of each named variable of a term as written, from an instance of that term.
fn named_values(
    rule: &Rule,
    written: &RuleTerm,
    terms: &Terms,
    value: TermId,
    values: &mut Vec<(Name, TermId)>,
) {
    match written {
        RuleTerm::Variable(variable) if value.is_ground() || value.is_compound() => {
            if let Some(name) = rule.variables[variable.index()]
                && !values.contains(&(name, value))
            {
                values.push((name, value));
            }
        }
        RuleTerm::Compound(_, parts) if value.is_compound() => {
            for (part, &value) in parts.iter().zip(terms.arguments(value)) {
                named_values(rule, part, terms, value, values);
            }
        }
        _ => {}
    }
}

fn show(host: &mut Host<'_, '_>, terms: &Terms, term: TermId) -> String {
    match term.is_ground() || term.is_compound() {
        true => clipped(&host.print(terms, term), MOST_SHOWN),
        false => "_".to_owned(),
    }
}

fn name(grammar: &Grammar, nonterminal: NonterminalId) -> &str {
    grammar.names.text(grammar.nonterminal(nonterminal).name)
}

/// False for a repetition, an alternative or another nonterminal that the compiler has made.
fn is_written(grammar: &Grammar, nonterminal: NonterminalId) -> bool {
    let kind = grammar.nonterminal(nonterminal).kind;
    matches!(kind, NonterminalKind::Written | NonterminalKind::Clause)
}

/// The head of the rule as written, of which this one may be a repetition or an alternative.
fn written_name(grammar: &Grammar, rule: RuleId) -> &str {
    let rule = &grammar.rules[rule.index()];
    let is_written = |other: &&Rule| {
        other.origin.number == rule.origin.number && is_written(grammar, other.head.nonterminal)
    };
    let written = Some(rule)
        .filter(is_written)
        .or_else(|| grammar.rules.iter().find(is_written));
    name(grammar, written.unwrap_or(rule).head.nonterminal)
}
