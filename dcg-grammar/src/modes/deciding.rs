//! Which arguments and goals can turn a parse away.
//!
//! In: a grammar. Out: those that *decide*. The others only *build*: they carry a tree, a span, an
//! accumulator or a computed value, and unifying them always succeeds. So they may be left until a
//! rule is known to match, and erasing them leaves a grammar with the same derivations.

use super::{Direction, Positions, demand, flow};
use crate::{
    Call, GoalId, GoalKind, Grammar, Item, Name, Nonterminal, NonterminalId, NonterminalKind,
    Origin, Rule, RuleTerm, Terminal, TerminalId, Variable, Word,
};

#[derive(Clone)]
pub struct Deciding {
    /// For each argument of each nonterminal: its direction, or `None` where it decides.
    pub arguments: Vec<Vec<Option<Direction>>>,
    /// Whether each goal decides. One that only computes a value can have a fault, but cannot fail.
    pub goals: Vec<bool>,
}

impl Deciding {
    /// `entry_inputs` are the arguments of each entry that `bind` may hand down.
    pub fn new(grammar: &Grammar, entry_inputs: &[Vec<usize>]) -> Self {
        let (with_calls, stand_ins) = functions_as_calls(grammar);
        let positions = Positions::new(&with_calls);
        let mut fixed = demand::subquery_inputs(&with_calls, &positions);
        for (&entry, inputs) in grammar.entries.iter().zip(entry_inputs) {
            fixed.extend(inputs.iter().map(|index| positions.of(entry).start + index));
        }
        let free = flow::free_positions(&with_calls, &positions, &fixed);
        let of = |id: NonterminalId| &free[positions.of(id)];
        Self {
            arguments: (0..grammar.nonterminals.len())
                .map(|index| of(NonterminalId::new(index)).to_vec())
                .collect(),
            goals: (stand_ins.iter())
                .map(|stand_in| stand_in.is_none_or(|id| of(id).contains(&None)))
                .collect(),
        }
    }
}

/// The grammar with each goal that makes a value as a call `goal(in(Inputs), Output)`, whose one
/// rule is `goal(X, out(X)) --> []`. The flow of arguments then covers goals too.
fn functions_as_calls(source: &Grammar) -> (Grammar, Vec<Option<NonterminalId>>) {
    let mut grammar = source.clone();
    let wrap = |terms: &[RuleTerm]| RuleTerm::Compound(Name::CONS, terms.to_vec());
    let mut stand_ins = Vec::new();
    for goal in &source.goals {
        let cannot_fail = matches!(
            goal.kind,
            GoalKind::Is | GoalKind::Function(_) | GoalKind::Matched
        );
        stand_ins.push(cannot_fail.then(|| {
            let nonterminal = grammar.add_nonterminal(Nonterminal {
                arity: 2,
                kind: NonterminalKind::Derived,
                ..source.nonterminals[0].clone()
            });
            let inputs = [RuleTerm::Variable(Variable(0))];
            grammar.rules.push(Rule {
                head: Call {
                    nonterminal,
                    arguments: vec![inputs[0].clone(), wrap(&inputs)],
                },
                body: Vec::new(),
                variables: vec![None],
                precedence: None,
                origin: Origin::default(),
            });
            nonterminal
        }));
    }
    for item in grammar.rules.iter_mut().flat_map(|rule| &mut rule.body) {
        if let Item::Goal(GoalId(goal), terms) = item
            && let Some(nonterminal) = stand_ins[*goal as usize]
            && let Some((output, inputs)) = terms.split_last()
        {
            *item = Item::Call(Call {
                nonterminal,
                arguments: vec![wrap(inputs), output.clone()],
            });
        }
    }
    (grammar, stand_ins)
}

/// Whether a pattern fits every value of a terminal, so long as its variables are new.
pub fn is_irrefutable(grammar: &Grammar, terminal: TerminalId, pattern: &RuleTerm) -> bool {
    match (pattern, &grammar.terminals[terminal.index()]) {
        (RuleTerm::Variable(_), _) => true,
        (RuleTerm::Compound(name, arguments), &Terminal::Element(key)) => {
            let is_new_variable = |(index, term): (usize, &RuleTerm)| {
                term.as_variable().is_some() && !arguments[..index].contains(term)
            };
            key == Word::functor(*name, arguments.len()).key()
                && arguments.iter().enumerate().all(is_new_variable)
        }
        _ => false,
    }
}
