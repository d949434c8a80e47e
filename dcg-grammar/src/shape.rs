//! Small facts about single rules, which several passes share.

use crate::{Call, Grammar, Item, NonterminalId, Origin, Rule, RuleTerm, TerminalId, Variable};

pub fn has_terminal(rule: &Rule) -> bool {
    let is_terminal = |item: &Item| matches!(item, Item::Terminal(..));
    rule.body.iter().any(is_terminal)
}

/// The terminal of a rule that is just `a --> terminal`, with no arguments.
pub fn sole_terminal(rule: &Rule) -> Option<TerminalId> {
    match rule.body[..] {
        [Item::Terminal(terminal, None)] if rule.head.arguments.is_empty() => Some(terminal),
        _ => None,
    }
}

/// The items of a body that can each match all of its input, because the others are nullable.
pub fn covering<'a>(body: &'a [Item], nullable: &[bool]) -> &'a [Item] {
    let mut solid = body.iter().filter(|item| !item.is_nullable(nullable));
    match (solid.next(), solid.next()) {
        (None, _) => body,
        (Some(only), None) => std::slice::from_ref(only),
        (Some(_), Some(_)) => &[],
    }
}

/// The rule `a(X1, …, Xn) --> []`.
pub fn most_general(grammar: &Grammar, nonterminal: NonterminalId) -> Rule {
    let arity = grammar.nonterminal(nonterminal).arity;
    let arguments = (0..arity).map(|index| RuleTerm::Variable(Variable::new(index)));
    Rule {
        head: Call {
            nonterminal,
            arguments: arguments.collect(),
        },
        body: Vec::new(),
        variables: vec![None; arity],
        precedence: None,
        origin: Origin::default(),
    }
}

/// How often each variable of a rule occurs in it.
pub fn occurrences(rule: &Rule) -> Vec<usize> {
    let mut counts = vec![0; rule.variables.len()];
    rule.each_term(&mut |term| term.each_variable(&mut |variable| counts[variable.index()] += 1));
    counts
}

/// Replaces each occurrence of a variable, left to right.
pub fn replace_variables(term: &mut RuleTerm, replace: &mut impl FnMut(Variable) -> Variable) {
    match term {
        RuleTerm::Variable(variable) => *variable = replace(*variable),
        RuleTerm::Compound(_, arguments) => {
            for argument in arguments {
                replace_variables(argument, replace);
            }
        }
        RuleTerm::Atom(_) | RuleTerm::Int(_) | RuleTerm::Float(_) => {}
    }
}

/// Whether each nonterminal is, or can call, the head of a rule that has such an item.
pub fn reaches(grammar: &Grammar, is_wanted: &dyn Fn(&Item) -> bool) -> Vec<bool> {
    let callers = crate::graph::reversed(&crate::skeleton::call_graph(grammar, |body| body));
    let mut heads = Vec::new();
    for rule in &grammar.rules {
        if rule.body.iter().any(is_wanted) {
            heads.push(rule.head.nonterminal.index());
        }
    }
    crate::graph::reachable(&callers, heads)
}

/// Whether each nonterminal never matches any input, as a plain clause does not.
pub fn zero_width(grammar: &Grammar) -> Vec<bool> {
    let wide = reaches(grammar, &|item| matches!(item, Item::Terminal(..)));
    wide.iter().map(|is_wide| !is_wide).collect()
}
