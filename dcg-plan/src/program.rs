//! The plan: what each generated function does, step by step.
//!
//! In a [`Term`] here, a variable is a register of the function. Registers are written once on
//! each path, and numbered in that order, the function's inputs first.

use crate::Lookahead;
use dcg_grammar::{GoalId, Grammar, Name, NonterminalId, RuleId, Term, TerminalId, Variable};
use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

dcg_grammar::id!(
    /// A function of a plan.
    pub FunctionId
);

pub type Register = Variable;

pub struct Plan {
    /// The transformed rules.
    pub grammar: Grammar,
    /// The nonterminal of the source that each one here is a part of.
    pub written: Vec<NonterminalId>,
    pub functions: BTreeMap<FunctionId, Function>,
    /// For each entry, a function that returns its answer, and which of its arguments that takes.
    pub entries: Vec<(FunctionId, Vec<usize>)>,
    /// For each terminal, the symbols that can come next.
    pub after: Vec<Symbols>,
    /// Whether an answer can hold one subterm twice.
    pub shares: bool,
}

/// A nonterminal that takes some of its arguments and returns the others.
pub struct Function {
    pub nonterminal: NonterminalId,
    pub inputs: usize,
    pub body: Block,
    /// Whether it counts its calls and its depth. Every cycle and long chain has one that does.
    pub is_metered: bool,
}

pub struct Block {
    pub steps: Vec<Step>,
    pub end: End,
}

/// A written rule that has been matched.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Completion {
    pub rule: RuleId,
    /// How many of its first calls were matched after the next one, which is its left corner.
    pub delayed: u32,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Step {
    /// Matches a terminal, puts its value in the register, and skips what follows it.
    Scan(TerminalId, Register),
    Call(Invoke),
    /// Makes an unbound variable.
    Fresh(Register),
    /// Unifies a register with a constant or another register.
    Unify(Register, Term),
    /// Unifies a register with a compound of this name, and takes its arguments.
    Open(Register, Name, Range<u32>),
    /// Posts a goal on these inputs, and takes any output.
    Goal(GoalId, Vec<Term>, Option<Register>),
    SpanStart(Register),
    /// Takes the end of the span that has this start.
    SpanEnd(Term, Register),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Invoke {
    /// The rules that were matched since the last call.
    pub completed: Vec<Completion>,
    pub function: FunctionId,
    pub inputs: Vec<Term>,
    pub outputs: Range<u32>,
}

pub enum End {
    Return(Vec<Completion>, Vec<Term>),
    /// A call whose results are this function's.
    Jump(Invoke),
    Branch(Branch),
    Fail,
}

/// A choice among at most 64 arms, by the next symbol: a byte, or the key of an element.
pub struct Branch {
    pub arms: Vec<Arm>,
    pub cases: Vec<(Symbols, Vec<Candidate>)>,
    /// The candidates for every other symbol.
    pub otherwise: Vec<Candidate>,
    /// Whether the parses through an arm precede those through any later candidate.
    pub is_in_order: bool,
}

pub struct Arm {
    pub lookahead: Lookahead,
    /// Whether its first step is a test that can be tried without doing it.
    pub is_guarded: bool,
    pub block: Block,
}

/// Sorted inclusive ranges. The end of the input is `u32::MAX`.
pub type Symbols = Vec<(u32, u32)>;

/// An arm that a symbol allows. Where two or more pass their tests, there is a choice point.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Candidate {
    pub arm: usize,
    /// One of these has to match, if there are any.
    pub tests: Vec<TerminalId>,
}

impl Branch {
    pub fn can_leave_choice(&self) -> bool {
        self.otherwise.len() > 1 || self.cases.iter().any(|(_, arms)| arms.len() > 1)
    }
}

impl Block {
    /// Visits this block and every block under it, parents first.
    pub fn each<'a>(&'a self, visit: &mut impl FnMut(&'a Self)) {
        visit(self);
        if let End::Branch(branch) = &self.end {
            branch.arms.iter().for_each(|arm| arm.block.each(visit));
        }
    }

    /// Every function that the block can call.
    pub fn callees(&self) -> Vec<FunctionId> {
        let mut callees = Vec::new();
        self.each(&mut |block| callees.extend(block.calls().map(|call| call.function)));
        callees
    }

    /// The calls of this block alone, in order.
    pub fn calls(&self) -> impl Iterator<Item = &Invoke> {
        let calls = self.steps.iter().filter_map(|step| match step {
            Step::Call(invoke) => Some(invoke),
            _ => None,
        });
        calls.chain(match &self.end {
            End::Jump(invoke) => Some(invoke),
            _ => None,
        })
    }

    /// The registers whose values are needed before each step, and then before the end.
    pub fn live(&self) -> Vec<BTreeSet<Register>> {
        let read = |terms: &[Term], live: &mut BTreeSet<Register>| {
            for term in terms {
                term.each_variable(&mut |register| _ = live.insert(register));
            }
        };
        let mut live = BTreeSet::new();
        match &self.end {
            End::Return(_, terms) | End::Jump(Invoke { inputs: terms, .. }) => {
                read(terms, &mut live)
            }
            End::Branch(branch) => {
                (branch.arms.iter()).for_each(|arm| live.append(&mut arm.block.live()[0]));
            }
            End::Fail => {}
        }
        let mut sets = vec![live.clone()];
        for step in self.steps.iter().rev() {
            live.retain(|register| !step.written().contains(&register.0));
            match step {
                Step::Call(Invoke { inputs, .. }) | Step::Goal(_, inputs, _) => {
                    read(inputs, &mut live)
                }
                Step::Unify(left, right) => {
                    read(&[Term::Variable(*left), right.clone()], &mut live)
                }
                Step::Open(register, ..) => _ = live.insert(*register),
                Step::SpanEnd(start, _) => read(std::slice::from_ref(start), &mut live),
                Step::Scan(..) | Step::Fresh(_) | Step::SpanStart(_) => {}
            }
            sets.push(live.clone());
        }
        sets.reverse();
        sets
    }
}

impl Step {
    pub fn written(&self) -> Range<u32> {
        match self {
            Self::Call(Invoke { outputs, .. }) | Self::Open(_, _, outputs) => outputs.clone(),
            Self::Scan(_, register)
            | Self::Fresh(register)
            | Self::Goal(_, _, Some(register))
            | Self::SpanStart(register)
            | Self::SpanEnd(_, register) => register.0..register.0 + 1,
            Self::Unify(..) | Self::Goal(_, _, None) => 0..0,
        }
    }
}
