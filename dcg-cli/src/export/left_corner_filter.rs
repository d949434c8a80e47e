//! Lets DCG″ look at its goal.
//!
//! In: DCG″, which builds every constituent that starts here before it asks whether that is the one
//! wanted. Out: the same, where `t` and `d` take the goal as a last argument, and begin with a test
//! that what they build can be a left corner of it; and the facts `dcg_corner(Corner, Goal)`.

use super::refusals::refusal;
use super::{call, predicate};
use dcg_compiler::diagnostic::Diagnostic;
use dcg_grammar::{Call, Grammar, Item, Name, NonterminalId, Rule, RuleTerm};
use std::collections::{HashMap, HashSet};

/// The relation is quadratic at worst.
const MOST_FACTS: usize = 1_000_000;

/// The name and arity of a nonterminal that has become a term.
type Category = (Name, usize);

pub(super) fn add(
    program: &mut Grammar,
    g: NonterminalId,
    t: NonterminalId,
    d: NonterminalId,
) -> Result<(), Vec<Diagnostic>> {
    let corner = predicate(program, "dcg_corner", 2);
    let mut facts = facts(program, g, d, corner)?;
    for rule in &mut program.rules {
        // In `g` and in `d_tc` alike, the goal is the last argument.
        let wanted = rule.head.arguments.last();
        for item in &mut rule.body {
            if let Item::Call(call) = item
                && [t, d].contains(&call.nonterminal)
            {
                call.arguments.extend(wanted.cloned());
            }
        }
        if [t, d].contains(&rule.head.nonterminal)
            && let Some(built) = wanted.and_then(category)
        {
            let (built, goal) = (general_term(built, rule), rule.fresh_variable());
            rule.head.arguments.push(goal.clone());
            rule.body.insert(0, call(corner, [built, goal]));
        }
    }
    program.rules.append(&mut facts);
    program.nonterminals[t.index()].arity += 1;
    program.nonterminals[d.index()].arity += 1;
    Ok(())
}

/// The reflexive and transitive closure of `d`'s skeleton, for the goals that `g` is called with.
fn facts(
    program: &Grammar,
    g: NonterminalId,
    d: NonterminalId,
    corner: NonterminalId,
) -> Result<Vec<Rule>, Vec<Diagnostic>> {
    let mut corners: HashMap<Category, Vec<Category>> = HashMap::new();
    for rule in program
        .rules
        .iter()
        .filter(|rule| rule.head.nonterminal == d)
    {
        if let [Some(first), Some(whole)] = [0, 1].map(|at| category(&rule.head.arguments[at])) {
            corners.entry(whole).or_default().push(first);
        }
    }
    for firsts in corners.values_mut() {
        firsts.sort_unstable();
        firsts.dedup();
    }
    let (mut pairs, mut goals) = (Vec::new(), HashSet::new());
    for rule in &program.rules {
        let called = rule.calls().filter(|call| call.nonterminal == g);
        let called = called.filter_map(|call| category(&call.arguments[0]));
        for goal in called.filter(|&goal| goals.insert(goal)) {
            let (mut pending, mut seen) = (vec![goal], HashSet::new());
            while let Some(next) = pending.pop() {
                if seen.insert(next) {
                    pairs.push((next, goal, rule.origin));
                    pending.extend(corners.get(&next).into_iter().flatten());
                }
            }
            if pairs.len() > MOST_FACTS {
                let what = format!("a grammar with more than {MOST_FACTS} pairs of left corners");
                let help = "`--stage final` prints its rules without the filter";
                return Err(vec![refusal(rule.origin.span, &what, help)]);
            }
        }
    }
    pairs.sort_by_key(|&(first, goal, _)| (first, goal));
    let facts = pairs.into_iter().map(|(first, goal, origin)| {
        let mut fact = Rule {
            head: Call {
                nonterminal: corner,
                arguments: Vec::new(),
            },
            body: Vec::new(),
            variables: Vec::new(),
            precedence: None,
            origin,
        };
        fact.head.arguments = [first, goal]
            .map(|each| general_term(each, &mut fact))
            .into();
        fact
    });
    Ok(facts.collect())
}

fn category(term: &RuleTerm) -> Option<Category> {
    match term {
        RuleTerm::Atom(name) => Some((*name, 0)),
        RuleTerm::Compound(name, arguments) => Some((*name, arguments.len())),
        _ => None,
    }
}

/// The term with a new variable of the rule for each argument.
pub(super) fn general_term((name, arity): Category, rule: &mut Rule) -> RuleTerm {
    if arity == 0 {
        return RuleTerm::Atom(name);
    }
    RuleTerm::Compound(name, (0..arity).map(|_| rule.fresh_variable()).collect())
}
