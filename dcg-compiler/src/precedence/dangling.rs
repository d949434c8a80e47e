//! The dangling `else`: an operator rule that is the start of a longer one.
//!
//! After the last operand of `if e then e`, yacc can reduce, or shift the `else` of
//! `if e then e else e`. It shifts where the longer rule binds tighter, or as tight and to the right.
//! Then the shorter rule is never followed by `else`, and both have read that operand alike:
//!
//! ```text
//! e --> "if", e, "then", e[F], not("else").
//! e --> "if", e, "then", e[F], "else", e[G].
//! ```
//!
//! Otherwise yacc could never finish the longer rule. Here both then stay as they are.

use super::family::{Families, Operands};
use crate::{graph, shape, skeleton};
use dcg_grammar::{
    Associativity, Call, Goal, GoalId, GoalKind, Grammar, Item, Nonterminal, NonterminalId,
    NonterminalKind, Origin, Precedence, Rule, RuleTerm, Terminal,
};

/// An item that can come next, with the rule whose variables it has.
type Next = (usize, usize);

pub(super) fn settle(grammar: &mut Grammar, families: &mut Families) {
    let facts = Facts::new(grammar, families);
    let operators = &facts.operators;
    for (short, symbols) in operators {
        let (Some(own), Some(_)) = (
            grammar.rules[*short].precedence,
            families.operands[*short].right,
        ) else {
            continue;
        };
        let mut shifted = Vec::new();
        for (long, longer) in operators {
            let [this, that] = [*short, *long].map(|index| &grammar.rules[index]);
            let is_extended = longer.len() > symbols.len()
                && facts.family[this.head.nonterminal.index()]
                    == facts.family[that.head.nonterminal.index()]
                && symbols
                    .iter()
                    .zip(longer)
                    .all(|(&a, &b)| is_same(&this.body[a], &that.body[b]));
            if is_extended
                && that.precedence.is_some_and(|other| shifts(own, other))
                && !has_condition(grammar, that, longer, &facts)
                && let Some(next) = facts.first(grammar, (*long, longer[symbols.len()]))
            {
                let (inner, at) = (
                    &mut families.operands[*long].inner,
                    longer[symbols.len() - 1],
                );
                if inner.iter().all(|known| known.0 != at) {
                    inner.push((at, own));
                }
                shifted.extend(next);
            }
        }
        if !shifted.is_empty() {
            let origin = Origin {
                number: 0,
                ..grammar.rules[*short].origin
            };
            let body = add_body(grammar, &shifted, origin);
            add_not(grammar, *short, body);
        }
    }
    families
        .operands
        .resize(grammar.rules.len(), Operands::default());
}

fn shifts(short: Precedence, long: Precedence) -> bool {
    long.level > short.level
        || long.level == short.level && short.associativity == Associativity::Right
}

struct Facts {
    /// Each rule with a precedence, and which of its items can read input.
    operators: Vec<(usize, Vec<usize>)>,
    /// By nonterminal.
    family: Vec<Option<usize>>,
    nullable: Vec<bool>,
    holds_expression: Vec<bool>,
}

impl Facts {
    fn new(grammar: &Grammar, families: &Families) -> Self {
        let (zero_width, mut family) = (
            shape::zero_width(grammar),
            vec![None; grammar.nonterminals.len()],
        );
        for (index, members) in families.members.iter().enumerate() {
            for member in members {
                family[member.index()] = Some(index);
            }
        }
        let mut operators = Vec::new();
        for (index, rule) in grammar.rules.iter().enumerate() {
            if rule.precedence.is_some() {
                let symbols =
                    (0..rule.body.len()).filter(|&at| !rule.body[at].is_nullable(&zero_width));
                operators.push((index, symbols.collect::<Vec<_>>()));
            }
        }
        let callers = graph::reversed(&skeleton::call_graph(grammar, |body| body));
        let members = (0..family.len()).filter(|&index| family[index].is_some());
        let holds_expression = graph::reachable(&callers, members.collect::<Vec<_>>());
        Self {
            operators,
            family,
            nullable: skeleton::nullable(grammar),
            holds_expression,
        }
    }

    /// The terminals and short nonterminals that an item can start with. `None` if it can be empty,
    /// or can start with an expression.
    fn first(&self, grammar: &Grammar, start: Next) -> Option<Vec<Next>> {
        let (mut found, mut pending, mut opened) = (Vec::new(), vec![start], Vec::new());
        if grammar.rules[start.0].body[start.1].is_nullable(&self.nullable) {
            return None;
        }
        while let Some((rule, at)) = pending.pop() {
            let callee = match &grammar.rules[rule].body[at] {
                Item::Call(call) => call.nonterminal.index(),
                Item::Terminal(..) => {
                    found.push((rule, at));
                    continue;
                }
                _ => continue,
            };
            if self.family[callee].is_some() {
                return None;
            } else if !self.holds_expression[callee] && !self.nullable[callee] {
                found.push((rule, at));
            } else if !opened.contains(&callee) {
                opened.push(callee);
                for (index, rule) in grammar.rules.iter().enumerate() {
                    if rule.head.nonterminal.index() == callee {
                        let leading = skeleton::leading(&rule.body, &self.nullable).len();
                        pending.extend((0..leading).map(|at| (index, at)));
                    }
                }
            }
        }
        let is_plain = |&(rule, at): &Next| !is_tested(grammar, &grammar.rules[rule], at);
        found.iter().all(is_plain).then_some(found)
    }
}

/// Whether two items are the same symbol, whatever their variables are called.
fn is_same(this: &Item, that: &Item) -> bool {
    let symbols_agree = match (this, that) {
        (Item::Call(this), Item::Call(that)) => this.nonterminal == that.nonterminal,
        (Item::Terminal(this, _), Item::Terminal(that, _)) => this == that,
        _ => false,
    };
    symbols_agree && are_alike(this.terms(), that.terms())
}

fn are_alike(these: &[RuleTerm], those: &[RuleTerm]) -> bool {
    these.iter().zip(those).all(|pair| match pair {
        (RuleTerm::Variable(_), RuleTerm::Variable(_)) => true,
        (RuleTerm::Compound(name, these), RuleTerm::Compound(other, those)) => {
            name == other && these.len() == those.len() && are_alike(these, those)
        }
        (this, that) => this == that,
    })
}

/// Whether a goal decides which text one of the rule's own symbols is, as in `[W], { is_else(W) }`.
fn has_condition(grammar: &Grammar, rule: &Rule, symbols: &[usize], facts: &Facts) -> bool {
    symbols.iter().any(|&at| {
        let is_phrase = |call: &Call| facts.holds_expression[call.nonterminal.index()];
        !rule.body[at].as_call().is_some_and(is_phrase) && is_tested(grammar, rule, at)
    })
}

/// Whether another item can fail on a variable of this one.
fn is_tested(grammar: &Grammar, rule: &Rule, at: usize) -> bool {
    let is_own = |variable| {
        rule.body[at]
            .terms()
            .iter()
            .any(|term| term.any_variable(&|own| own == variable))
    };
    rule.body.iter().enumerate().any(|(index, item)| {
        let only_computes = matches!(item, Item::Goal(goal, terms) if grammar.goals[goal.index()].kind.split(terms).1.is_some());
        index != at && !only_computes && item.terms().iter().any(|term| term.any_variable(&is_own))
    })
}

/// A nonterminal for any of the items. As a lexer would, it does not find `:` at the start of `::`.
fn add_body(grammar: &mut Grammar, items: &[Next], origin: Origin) -> NonterminalId {
    let body = add_nonterminal(grammar);
    for &(rule, at) in items {
        let (variables, item) = (
            grammar.rules[rule].variables.len(),
            grammar.rules[rule].body[at].clone(),
        );
        let longer = longer_literals(grammar, &item);
        let rule = add_rule(grammar, body, variables, Vec::new(), origin);
        if !longer.is_empty() {
            let others = add_nonterminal(grammar);
            for literal in longer {
                add_rule(grammar, others, 0, vec![literal], origin);
            }
            add_not(grammar, rule, others);
        }
        grammar.rules[rule].body.push(item);
    }
    body
}

fn longer_literals(grammar: &Grammar, item: &Item) -> Vec<Item> {
    let mut longer = Vec::new();
    if let Item::Terminal(own, _) = item
        && let Terminal::Literal { bytes: own, .. } = &grammar.terminals[own.index()]
    {
        for (index, terminal) in grammar.terminals.iter().enumerate() {
            if matches!(terminal, Terminal::Literal { bytes, .. } if bytes.len() > own.len() && bytes.starts_with(own))
            {
                longer.push(Item::Terminal(dcg_grammar::TerminalId::new(index), None));
            }
        }
    }
    longer
}

fn add_nonterminal(grammar: &mut Grammar) -> NonterminalId {
    let (name, kind) = (grammar.names.intern("not"), NonterminalKind::Alternatives);
    grammar.add_nonterminal(Nonterminal {
        name,
        arity: 0,
        kind,
        label: None,
        has_reach: false,
        has_indent: false,
    })
}

fn add_rule(
    grammar: &mut Grammar,
    head: NonterminalId,
    variables: usize,
    body: Vec<Item>,
    origin: Origin,
) -> usize {
    let variables = vec![None; variables];
    grammar.rules.push(Rule {
        body,
        variables,
        origin,
        ..shape::most_general(grammar, head)
    });
    grammar.rules.len() - 1
}

/// Ends the rule with `not(body)`.
fn add_not(grammar: &mut Grammar, rule: usize, body: NonterminalId) {
    let (goal, at) = (
        GoalId::new(grammar.goals.len()),
        grammar.rules[rule].fresh_variable(),
    );
    let (kind, text) = (
        GoalKind::Predicate(body, false),
        "precedence between a rule and a longer one".to_owned(),
    );
    grammar.goals.push(Goal {
        is_prolog: false,
        kind,
        text,
        internal: false,
    });
    grammar.rules[rule]
        .body
        .extend([Item::SpanStart(at.clone()), Item::Goal(goal, vec![at])]);
}
