//! Precedence: from rules with attributes to ordinary rules that have only the intended parses.
//!
//! Levels are ranked from 1. An expression `e` gets a copy `e[F]` for each floor `F` that an
//! operand needs, which has no operator below `F` along its left edge. Each copy has one more
//! argument, its reach: the lowest rank that could still extend its right edge. An operator
//! takes a left operand only if that operand's reach is above its own rank, which is to say that
//! the operator could not have been shifted instead. These are the choices that yacc makes.
//!
//! Afterwards no rule has a precedence, and the parses that remain keep their order and trees.

mod dangling;
mod family;

use crate::diagnostic::Diagnostic;
use crate::{shape, skeleton};
use dcg_grammar::{
    Associativity, Call, Comparison, Goal, GoalId, GoalKind, Grammar, Item, Nonterminal,
    NonterminalId, NonterminalKind, Operand, Operator, Precedence, Rule, RuleTerm,
};
use family::Operands;
use std::collections::HashMap;

/// The most rules that the copies of one kind of expression may have.
const MOST_RULES: usize = 200_000;
/// How many rules stand for one written rule at most: it, and those that join it to its caller.
const NESTING: u32 = 4;

/// Resolves every precedence of an offline-parsable grammar.
pub fn resolve(grammar: &mut Grammar) -> Vec<Diagnostic> {
    if grammar.rules.iter().all(|rule| rule.precedence.is_none()) {
        return Vec::new();
    }
    let mut families = family::families(grammar);
    dangling::settle(grammar, &mut families);
    let mut errors = Vec::new();
    let mut rules = vec![Vec::new(); grammar.nonterminals.len()];
    for (rule, operands) in grammar.rules.drain(..).zip(families.operands) {
        if rule.precedence.is_some()
            && operands.left.or(operands.right).is_none()
            && operands.inner.is_empty()
        {
            errors.push(no_operand(&rule));
        }
        if let (Some(precedence), Some(_)) = (rule.precedence, operands.left) {
            grammar.operators.push(Operator {
                rule: rule.origin.number,
                level: precedence.level,
                forbids_chains: precedence.associativity == Associativity::None
                    && operands.right.is_some(),
            });
        }
        rules[rule.head.nonterminal.index()].push((rule, operands));
    }
    grammar.operators.sort_by_cached_key(|operator| {
        (
            operator.rule as usize,
            usize::from(!operator.forbids_chains),
        )
    });
    grammar.operators.dedup_by_key(|operator| operator.rule);
    for members in &families.members {
        let taken = members
            .iter()
            .map(|id| std::mem::take(&mut rules[id.index()]));
        errors.extend(resolve_family(grammar, members, &taken.collect::<Vec<_>>()).err());
    }
    for others in rules {
        grammar
            .rules
            .extend(others.into_iter().map(|(rule, _)| rule));
    }
    grammar.cycle_bound = (grammar.cycle_bound).map(|bound| bound.saturating_mul(NESTING));
    skeleton::remove_useless(grammar);
    // The copies that `call` makes of one rule share its place.
    errors.sort_by_cached_key(Diagnostic::place);
    errors.dedup_by_key(|error| error.span);
    errors
}

fn no_operand(rule: &Rule) -> Diagnostic {
    let message = "this rule has a precedence, but no operand for it to apply to";
    Diagnostic::error(rule.origin.span, message).help(
        "an infix, prefix or postfix rule starts or ends with its own nonterminal; \
         any other rule needs no precedence",
    )
}

fn resolve_family(
    grammar: &mut Grammar,
    members: &[NonterminalId],
    rules: &[Vec<(Rule, Operands)>],
) -> Result<(), Diagnostic> {
    let mut operators = Vec::new();
    for rules in rules {
        for operator in rules {
            if operator.0.precedence.is_some() {
                operators.push(operator);
            }
        }
    }
    let mut levels: Vec<u32> = (operators.iter())
        .filter_map(|(rule, _)| Some(rule.precedence?.level))
        .collect();
    levels.sort_unstable();
    levels.dedup();
    if (levels.len() + 1) * rules.iter().map(Vec::len).sum::<usize>() > MOST_RULES {
        let message = format!("resolving precedence would take more than {MOST_RULES} rules");
        let error = Diagnostic::error(operators[0].0.origin.span, message);
        return Err(error.help("use fewer levels, or move operators to a rule of their own"));
    }
    let mut family = Family {
        above: add_goal(grammar, GoalKind::Compare(Comparison::Greater)),
        least: add_goal(grammar, GoalKind::Is),
        grammar,
        members,
        levels,
        operators,
        copies: HashMap::new(),
        operands: HashMap::new(),
    };
    for (&member, rules) in members.iter().zip(rules) {
        family.add_copies(member, rules);
    }
    Ok(())
}

fn add_goal(grammar: &mut Grammar, kind: GoalKind) -> GoalId {
    let (text, internal) = ("precedence".to_owned(), true);
    grammar.goals.push(Goal {
        kind,
        text,
        internal,
        is_prolog: false,
    });
    GoalId::new(grammar.goals.len() - 1)
}

/// A rank from 1, or a floor or a reach, which are compared with ranks.
type Rank = usize;

struct Family<'a> {
    grammar: &'a mut Grammar,
    members: &'a [NonterminalId],
    levels: Vec<u32>,
    operators: Vec<&'a (Rule, Operands)>,
    above: GoalId,
    least: GoalId,
    copies: HashMap<(NonterminalId, Rank), NonterminalId>,
    operands: HashMap<(NonterminalId, Rank), NonterminalId>,
}

impl Family<'_> {
    /// The reach of an expression whose right edge is no operand.
    fn closed(&self) -> Rank {
        self.levels.len() + 1
    }

    /// The rank of an operator, the floor of its right operand, and its own reach.
    fn ranks(&self, rule: &Rule) -> Option<[Rank; 3]> {
        rule.precedence.map(|precedence| self.ranks_of(precedence))
    }

    fn ranks_of(&self, precedence: Precedence) -> [Rank; 3] {
        let rank = 1 + (self.levels).partition_point(|&level| level < precedence.level);
        match precedence.associativity {
            Associativity::Left => [rank, rank + 1, rank + 1],
            Associativity::Right => [rank, rank, rank],
            Associativity::None => [rank, rank + 1, rank],
        }
    }

    fn add_copies(&mut self, member: NonterminalId, rules: &[(Rule, Operands)]) {
        let whole = self.copy(member, 1);
        self.join(member, whole);
        let is_shared =
            |(_, operands): &(Rule, Operands)| operands.left.or(operands.wrapped).is_none();
        for run in rules.chunk_by(|a, b| is_shared(a) && is_shared(b)) {
            // Rules that are the same above every floor stand once, in a nonterminal of their own.
            let shared = is_shared(&run[0]).then(|| self.add_like(member));
            for (rule, operands) in run {
                shared.inspect(|&shared| self.add_rule(shared, rule, operands, 1));
            }
            for floor in 1..=self.closed() {
                let (copy, (rule, operands)) = (self.copy(member, floor), &run[0]);
                match shared {
                    Some(shared) => self.join(copy, shared),
                    None if self.ranks(rule).is_some_and(|[rank, ..]| rank < floor) => {}
                    None => self.add_rule(copy, rule, operands, floor),
                }
            }
        }
    }

    fn add_rule(&mut self, head: NonterminalId, rule: &Rule, operands: &Operands, floor: Rank) {
        let ranks = self.ranks(rule);
        let mut rule = rule.clone();
        let mut reach = int(self.closed());
        if let Some(at) = operands.wrapped {
            reach = redirect(&mut rule, at, |member| self.copy(member, floor));
        }
        if let (Some(at), Some([rank, ..])) = (operands.left, ranks) {
            let left = redirect(&mut rule, at, |member| self.copy(member, floor));
            rule.body
                .push(Item::Goal(self.above, vec![left, int(rank)]));
        }
        for &(at, shorter) in &operands.inner {
            let [_, floor, _] = self.ranks_of(shorter);
            redirect(&mut rule, at, |member| self.operand(member, floor));
        }
        if let (Some(at), Some([_, floor, own])) = (operands.right, ranks) {
            let right = redirect(&mut rule, at, |member| self.operand(member, floor));
            reach = int(own);
            if self.has_prefix_below(own) {
                let least =
                    RuleTerm::Compound(self.grammar.names.intern("min"), vec![reach, right]);
                reach = rule.fresh_variable();
                (rule.body).push(Item::Goal(self.least, vec![least, reach.clone()]));
            }
        }
        rule.head.nonterminal = head;
        rule.head.arguments.push(reach);
        rule.precedence = None;
        self.grammar.rules.push(rule);
    }

    /// Only a prefix operator can give a right operand less reach than the operator before it.
    fn has_prefix_below(&self, reach: Rank) -> bool {
        self.operators.iter().any(|(rule, operands)| {
            operands.left.is_none() && self.ranks(rule).is_some_and(|[.., own]| own < reach)
        })
    }

    fn add_like(&mut self, member: NonterminalId) -> NonterminalId {
        let original = self.grammar.nonterminal(member).clone();
        self.grammar.add_nonterminal(Nonterminal {
            arity: original.arity + 1,
            has_reach: true,
            ..original
        })
    }

    fn copy(&mut self, member: NonterminalId, floor: Rank) -> NonterminalId {
        if let Some(&copy) = self.copies.get(&(member, floor)) {
            return copy;
        }
        let copy = self.add_like(member);
        self.copies.insert((member, floor), copy);
        copy
    }

    /// The same as a copy, but called only as a right operand, so that less can follow it.
    fn operand(&mut self, member: NonterminalId, floor: Rank) -> NonterminalId {
        if let Some(&operand) = self.operands.get(&(member, floor)) {
            return operand;
        }
        let (nonterminal, copy) = (self.add_like(member), self.copy(member, floor));
        self.grammar.nonterminals[nonterminal.index()].kind = NonterminalKind::Derived;
        self.operands.insert((member, floor), nonterminal);
        self.join(nonterminal, copy);
        let mut operators: Vec<_> = (self.operators.iter())
            .filter(|(rule, _)| self.ranks(rule).is_some_and(|[rank, ..]| rank < floor))
            .filter_map(|(rule, operands)| Some(rule.body[operands.left? + 1..].to_vec()))
            .collect();
        for (rule, operands) in &self.operators {
            operators.extend(
                operands
                    .inner
                    .iter()
                    .map(|&(at, _)| rule.body[at + 1..].to_vec()),
            );
        }
        self.grammar.operands.push(Operand {
            nonterminal,
            wholes: self.members.to_vec(),
            operators,
        });
        nonterminal
    }

    /// Adds `head --> callee`, which shows in no tree. A reach that the head lacks is dropped.
    fn join(&mut self, head: NonterminalId, callee: NonterminalId) {
        let mut rule = shape::most_general(self.grammar, callee);
        rule.body.push(Item::Call(rule.head.clone()));
        rule.head.nonterminal = head;
        (rule.head.arguments).truncate(self.grammar.nonterminal(head).arity);
        self.grammar.rules.push(rule);
    }
}

fn int(rank: Rank) -> RuleTerm {
    RuleTerm::Int(rank as i64)
}

/// Points a call at another nonterminal, and gives the variable that takes its reach.
fn redirect(
    rule: &mut Rule,
    at: usize,
    to: impl FnOnce(NonterminalId) -> NonterminalId,
) -> RuleTerm {
    let reach = rule.fresh_variable();
    if let Item::Call(Call {
        nonterminal,
        arguments,
    }) = &mut rule.body[at]
    {
        *nonterminal = to(*nonterminal);
        arguments.push(reach.clone());
    }
    reach
}
