//! Goals as constraints, without `freeze/2`, which GNU Prolog lacks.
//!
//! In: a program. Out: where it has goals, one in which two more arguments carry the list of those
//! that still wait for their inputs. Each new goal wakes the ones that have become ready, and the
//! end of the parse wakes the rest.

use super::{call, predicate, spelling};
use dcg_compiler::{print, transform};
use dcg_grammar::ARITHMETIC;
use dcg_grammar::{
    GoalId, GoalKind, Grammar, Item, Name, NonterminalKind, Primitive, Rule, RuleTerm,
};
use dcg_grammar::{graph, skeleton};

const SUPPORT: &str = include_str!("pending_goals.pl");

pub(super) fn thread(program: &mut Grammar, support: &mut String) {
    let has_goal = |rule: &&Rule| rule.body.iter().any(|item| matches!(item, Item::Goal(..)));
    let posters = program.rules.iter().filter(has_goal);
    let callers = graph::reversed(&skeleton::call_graph(program, |body| body));
    let carries = graph::reachable(
        &callers,
        posters.map(|rule| rule.head.nonterminal.index()).collect(),
    );
    if !carries.contains(&true) {
        return;
    }
    let is_entry = transform::entry_flags(program);
    let post = predicate(program, "dcg_post", 3);
    let finish = transform::add_nonterminal(program, "dcg_finish", 1, NonterminalKind::Derived);
    let mut rules = std::mem::take(&mut program.rules);
    for rule in rules
        .iter_mut()
        .filter(|rule| carries[rule.head.nonterminal.index()])
    {
        let is_entry = is_entry[rule.head.nonterminal.index()];
        let first = if is_entry {
            RuleTerm::Atom(Name::NIL)
        } else {
            rule.fresh_variable()
        };
        let mut last = first.clone();
        for mut item in std::mem::take(&mut rule.body) {
            if let Item::Goal(goal, arguments) = item {
                item = call(post, [as_term(program, goal, arguments)]);
            }
            if let Item::Call(call) = &mut item
                && (call.nonterminal == post || carries[call.nonterminal.index()])
            {
                let before = std::mem::replace(&mut last, rule.fresh_variable());
                call.arguments.extend([before, last.clone()]);
            }
            rule.body.push(item);
        }
        if is_entry {
            rule.body.push(call(finish, [last]));
        } else {
            rule.head.arguments.extend([first, last]);
        }
    }
    program.rules = rules;
    support.push('\n');
    support.push_str(SUPPORT);
    support.push('\n');
    for (name, arity) in ARITHMETIC {
        *support += &format!("dcg_function({}, {arity}).\n", spelling::atom(name));
    }
}

/// The name under which the support runs this kind of goal, where it does.
pub(super) fn functor(kind: GoalKind) -> Option<&'static str> {
    match kind {
        GoalKind::Is => Some("is"),
        GoalKind::Compare(comparison) => Some(print::comparison(comparison)),
        GoalKind::Dif => Some("dif"),
        GoalKind::Primitive(Primitive::Fits) => Some("fits"),
        GoalKind::Primitive(Primitive::Misfit) => Some("misfit"),
        _ => None,
    }
}

fn as_term(program: &mut Grammar, goal: GoalId, mut arguments: Vec<RuleTerm>) -> RuleTerm {
    let (kind, is_prolog) = (
        program.goals[goal.index()].kind,
        program.goals[goal.index()].is_prolog,
    );
    if is_prolog && matches!(kind, GoalKind::Is | GoalKind::Compare(_)) {
        let (inputs, swi) = (
            kind.split(&arguments).0.len(),
            program.names.intern("dcg_swi"),
        );
        for input in arguments[..inputs]
            .iter_mut()
            .filter(|input| !matches!(input, RuleTerm::Int(_)))
        {
            *input = RuleTerm::Compound(swi, vec![input.clone()]);
        }
    }
    if kind == GoalKind::Is {
        arguments.reverse();
    }
    let name = functor(kind).expect("other goals were refused");
    RuleTerm::Compound(program.names.intern(name), arguments)
}
