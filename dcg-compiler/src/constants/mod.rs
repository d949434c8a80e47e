//! Constants that are handed down to terminals, specialised by copying rules.
//!
//! ```text
//! list --> after(comma), after(dot).        list   --> after', after''.
//! after(Mark) --> [Mark], item.             after'  --> [comma], item.
//!                                           after'' --> [dot], item.
//! ```
//!
//! In: a grammar with precedence resolved. Out: one with the same parses, in the same order and with
//! the same answers and trees, in which FIRST sets and error messages know such terminals. A copy
//! keeps the name of its nonterminal, and has the instances of its rules that the call can match.

mod reach;
mod terminals;

use crate::syntax::Program;
use crate::unify::{self, Effort};
use dcg_grammar::{
    Goal, GoalId, GoalKind, Grammar, InputKind, Item, Name, Nonterminal, NonterminalId, Rule,
    RuleTerm, skeleton,
};
use std::collections::{HashMap, HashSet};
use terminals::Terminals;

/// The most rules, items and terms that are copied in all. Later calls stay as they are.
const MOST_COPIED: usize = 1 << 13;

/// What a call tells of one of its arguments.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Known {
    /// All of it, so the copy does without that argument.
    Constant(RuleTerm),
    /// All of the input of a `once`, which stays an argument because the engines look at it.
    Input(RuleTerm),
    /// The name and arity of a token that has variables in it, as in `expect(name(N))`.
    Functor(Name, usize),
}

/// A nonterminal, and what is known of its arguments, by position.
type Key = (NonterminalId, Vec<(usize, Known)>);

struct Copier<'g> {
    source: &'g Grammar,
    rules: &'g [Vec<&'g Rule>],
    /// For each nonterminal, the arguments that can reach a terminal.
    positions: &'g [Vec<usize>],
    /// The constants that are worth a copy. They are all written in the source, so an argument that
    /// grows on each call makes no new copies.
    constants: &'g HashSet<&'g RuleTerm>,
    terminals: Terminals,
    grammar: Grammar,
    copies: HashMap<Key, NonterminalId>,
    budget: Effort,
}

pub(crate) fn specialise(grammar: &mut Grammar, program: &Program) {
    let Some(mut positions) = reach::terminal_arguments(grammar) else {
        return;
    };
    let (source, rules) = (&*grammar, grammar.rules_by_head());
    let terminals = Terminals::new(source, program);
    let constants = reach::constants(source, &positions, &terminals);
    *grammar = loop {
        let mut copier = Copier {
            source,
            rules: &rules,
            positions: &positions,
            constants: &constants,
            terminals: terminals.clone(),
            grammar: source.clone(),
            copies: HashMap::new(),
            budget: Effort(MOST_COPIED),
        };
        copier.redirect_all();
        // A call that can match nothing stays as it is, so that an error can say which argument is wrong.
        let productive = skeleton::productive(&copier.grammar);
        copier.copies.retain(|_, copy| !productive[copy.index()]);
        let Copier {
            grammar,
            copies: barren,
            ..
        } = copier;
        if barren.is_empty() {
            break grammar;
        }
        for (original, _) in barren.keys() {
            positions[original.index()].clear();
        }
    };
    skeleton::remove_useless(grammar);
}

impl Copier<'_> {
    fn redirect_all(&mut self) {
        let mut operands = std::mem::take(&mut self.grammar.operands);
        for operand in &mut operands {
            for item in operand.operators.iter_mut().flatten() {
                self.redirect(item);
            }
        }
        // The rules of new copies are added at the end, and have their turn too.
        let mut next = 0;
        while let Some(rule) = self.grammar.rules.get_mut(next) {
            let mut body = std::mem::take(&mut rule.body);
            for item in &mut body {
                self.redirect(item);
            }
            self.grammar.rules[next].body = body;
            next += 1;
        }
        // What can follow an operand is not known for the copies of an expression.
        let is_expression = |(id, _): &Key| self.source.nonterminal(*id).has_reach;
        if !self.copies.keys().any(is_expression) {
            self.grammar.operands = operands;
        }
    }

    fn redirect(&mut self, item: &mut Item) {
        match item {
            Item::Call(call) => {
                if let Some(copy) = self.copy(call.nonterminal, &mut call.arguments) {
                    call.nonterminal = copy;
                }
            }
            Item::Goal(goal, terms)
                if let Some((body, must_match)) =
                    self.grammar.goals[goal.index()].kind.predicate() =>
            {
                let mut arguments = terms.split_off(1);
                if let Some(copy) = self.copy(body, &mut arguments) {
                    let goals = &mut self.grammar.goals;
                    goals.push(Goal {
                        kind: GoalKind::Predicate(copy, must_match),
                        ..goals[goal.index()].clone()
                    });
                    *goal = GoalId::new(goals.len() - 1);
                }
                terms.append(&mut arguments);
            }
            Item::Terminal(id, value) => self.terminals.narrow(&mut self.grammar, id, value),
            _ => {}
        }
    }

    /// The copy to call with these arguments, if there is one. Its constants are removed from them.
    fn copy(&mut self, id: NonterminalId, arguments: &mut Vec<RuleTerm>) -> Option<NonterminalId> {
        let known: Vec<(usize, Known)> = (self.positions[id.index()].iter())
            .filter_map(|&position| Some((position, self.known(id, &arguments[position])?)))
            .collect();
        if known.is_empty() {
            return None;
        }
        let key = (id, known);
        let copy = match self.copies.get(&key) {
            Some(&copy) => copy,
            None => self.add_copy(&key)?,
        };
        remove_constants(arguments, &key.1);
        Some(copy)
    }

    fn known(&self, callee: NonterminalId, argument: &RuleTerm) -> Option<Known> {
        let is_constant = self.constants.contains(argument);
        match *argument {
            _ if self.source.is_once(callee) => is_constant.then(|| Known::Input(argument.clone())),
            _ if is_constant => Some(Known::Constant(argument.clone())),
            RuleTerm::Compound(name, ref arguments)
                if self.source.input == InputKind::Tokens && name != Name::CONS =>
            {
                Some(Known::Functor(name, arguments.len()))
            }
            _ => None,
        }
    }

    /// `None` where the copy would be too large.
    fn add_copy(&mut self, key: &Key) -> Option<NonterminalId> {
        let (id, known) = key;
        let size = |rule: &Rule| 1 + rule.body.len() + rule.term_size();
        let mut instances = Vec::new();
        for &rule in &self.rules[id.index()] {
            self.budget.spend(size(rule)).ok()?;
            if let Some(instance) = instance(rule, known).ok()? {
                (self
                    .budget
                    .spend(size(&instance).saturating_sub(size(rule))))
                .ok()?;
                instances.push(instance);
            }
        }
        let original = self.source.nonterminal(*id);
        let constants = (known.iter()).filter(|(_, known)| matches!(known, Known::Constant(_)));
        let copy = self.grammar.add_nonterminal(Nonterminal {
            arity: original.arity - constants.count(),
            ..original.clone()
        });
        for mut rule in instances {
            rule.head.nonterminal = copy;
            remove_constants(&mut rule.head.arguments, known);
            self.grammar.rules.push(rule);
        }
        self.copies.insert(key.clone(), copy);
        Some(copy)
    }
}

/// The rule with its head unified with what is known, or `None` where they clash.
fn instance(rule: &Rule, known: &[(usize, Known)]) -> Result<Option<Rule>, unify::TooLarge> {
    let mut rule = rule.clone();
    let mut equations = Vec::new();
    for (position, known) in known {
        let value = match *known {
            Known::Constant(ref constant) | Known::Input(ref constant) => constant.clone(),
            Known::Functor(name, arity) => {
                RuleTerm::Compound(name, (0..arity).map(|_| rule.fresh_variable()).collect())
            }
        };
        equations.push((rule.head.arguments[*position].clone(), value));
    }
    unify::solve(&rule, &equations)
}

fn remove_constants(arguments: &mut Vec<RuleTerm>, known: &[(usize, Known)]) {
    for (position, known) in known.iter().rev() {
        if let Known::Constant(_) = known {
            arguments.remove(*position);
        }
    }
}
