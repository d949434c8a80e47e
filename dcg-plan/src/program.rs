//! The plan: what each function of the backtracking engine does, step by step.
//!
//! In a [`RuleTerm`] here, a variable is a register of the function. Registers are written once on
//! each path. The first few are reserved for loops, and the function's inputs come next.

use crate::Lookahead;
use dcg_grammar::vectors::Consume;
use dcg_grammar::{GoalId, Grammar, Name, NonterminalId, RuleId, RuleTerm, TerminalId, Variable};
use std::ops::Range;

dcg_grammar::id!(
    /// A function of a plan.
    pub FunctionId
);

pub type Register = Variable;

/// The position at which this turn of a loop started.
pub const TURN: Register = Variable(0);
/// The list that a loop has built so far, and the cell that its rest will go in.
pub const LIST: [Register; 2] = [Variable(1), Variable(2)];
pub(crate) const RESERVED: u32 = 3;

pub struct Plan {
    /// The transformed rules.
    pub grammar: Grammar,
    /// The nonterminal of the source that each one here is a part of.
    pub written: Vec<NonterminalId>,
    pub functions: Vec<Function>,
    /// For each entry, a function that returns its answer, and which of its arguments that takes.
    pub entries: Vec<(FunctionId, Vec<usize>)>,
    /// For each set of skips, the functions of its rules.
    pub skips: Vec<Vec<FunctionId>>,
    /// For each terminal, the symbols that can come next.
    pub after: Vec<Symbols>,
    /// Whether an answer can hold one subterm twice.
    pub shares: bool,
    /// Whether any step asks where the last terminal ended.
    pub needs_last_end: bool,
}

/// A nonterminal that takes some of its arguments and returns the others.
#[derive(Default)]
pub struct Function {
    /// Of a union, that of its first member.
    pub nonterminal: NonterminalId,
    /// The functions that it runs side by side, if it is a union. Its last result says which matched.
    pub members: Vec<FunctionId>,
    pub parameters: Vec<Register>,
    pub body: Block,
    /// Planning names some functions that nothing calls in the end. Those have no body.
    pub is_called: bool,
    /// Whether it counts its calls and its depth. Every cycle and long chain has one that does.
    pub is_metered: bool,
    /// Whether it stands for a whole call of its nonterminal, none of whose arguments can make
    /// anything fail. The memoising engine can then answer that call in its place.
    pub is_context_free: bool,
}

#[derive(Default)]
pub struct Block {
    pub steps: Vec<Step>,
    pub end: End,
    /// The user's variable that each register holds, on the way to the end of this block.
    pub names: Vec<Option<Name>>,
}

/// A written rule that has been matched.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Completion {
    pub rule: RuleId,
    /// How many of its first calls were matched after the next one, which is its left corner.
    pub delayed: u32,
}

impl Completion {
    /// Stands for the derivation of a loop's later turns, which is not known yet.
    pub const HOLE: Self = Self {
        rule: RuleId(u32::MAX),
        delayed: 0,
    };
    /// Puts the derivation just completed in the hole that is open.
    pub const FILL: Self = Self {
        rule: RuleId(u32::MAX - 1),
        delayed: 0,
    };
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Step {
    /// Matches a terminal, puts its value in the register, and skips what follows it.
    Scan(TerminalId, Register),
    /// A `peek` (true) or a `not` (false) of one terminal.
    Test(TerminalId, bool),
    Call(Invoke),
    /// Makes an unbound variable.
    Fresh(Register),
    /// Unifies a register with a constant or another register.
    Unify(Register, RuleTerm),
    /// Unifies a register with a compound of this name, and takes its arguments.
    Open(Register, Name, Range<u32>),
    /// Posts a goal on these inputs, and takes any output.
    Goal(GoalId, Vec<RuleTerm>, Option<Register>),
    SpanStart(Register),
    /// Takes the end of the span that has this start.
    SpanEnd(RuleTerm, Register),
    /// As [`Item::Gap`](dcg_grammar::Item::Gap).
    Gap(Option<dcg_grammar::SkipId>, Option<RuleTerm>),
    /// Passes over these ASCII bytes, for each of which this loop would only take another turn.
    Run(Symbols),
    /// Sets [`TURN`].
    StartTurn,
    /// Notes that a turn of this function's loop has ended, for wording an error.
    EndTurn(NonterminalId),
    /// Puts a term at the end of a list, given as in [`LIST`], and gives the same of the longer
    /// list. The second is of use where the term is a compound whose last argument is the next end.
    Append([Register; 2], RuleTerm, Range<u32>),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Invoke {
    /// The rules that were matched since the last call.
    pub completed: Vec<Completion>,
    pub function: FunctionId,
    pub inputs: Vec<RuleTerm>,
    pub outputs: Range<u32>,
    /// Set unless every match of the callee is wanted.
    pub subquery: Option<Subquery>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Subquery {
    /// Its first match, from its one input.
    Once,
    /// Whether it has a match (`peek`) or none (`not`): here, or at the offset in a register.
    Look {
        must_match: bool,
        offset: Option<Register>,
        /// The symbols that a match can start with here. Before any other, the body is not run.
        starts: Option<Symbols>,
    },
}

#[derive(Default)]
pub enum End {
    Return(Vec<Completion>, Vec<RuleTerm>),
    /// A call whose results are this function's.
    Jump(Invoke),
    Branch(Branch),
    #[default]
    Fail,
}

/// A choice among at most 64 arms. Where two or more pass every test, there is a choice point.
pub struct Branch {
    pub arms: Vec<Arm>,
    pub dispatch: Dispatch,
    /// Reads further, where the next terminal leaves several arms.
    pub probe: Vec<ProbeState>,
    /// Whether the parses through an arm precede those through any later candidate.
    pub is_in_order: bool,
    /// The terminals before which more than one arm may be left. Empty only where none can be.
    pub contested: Lookahead,
}

pub struct Arm {
    /// How many of its first steps are tests that can be tried without doing them.
    pub guards: usize,
    pub block: Block,
}

/// Sorted inclusive ranges. The end of the input is `u32::MAX`.
pub type Symbols = Vec<(u32, u32)>;

/// The candidates for each next symbol: a byte, or the key of an element.
pub struct Dispatch {
    pub cases: Vec<(Symbols, Vec<Candidate>)>,
    /// The candidates for every other symbol.
    pub otherwise: Vec<Candidate>,
}

/// An arm that a symbol allows.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Candidate {
    pub arm: usize,
    /// One of these has to match, and have a symbol after it that can follow it, if there are any.
    pub tests: Vec<TerminalId>,
    /// The earlier candidates, by bit, whose tests never pass where these do.
    pub excluded_by: u64,
}

/// A state of a lookahead automaton. The arms of its dispatch are its edges.
pub struct ProbeState {
    pub dispatch: Dispatch,
    pub edges: Vec<ProbeEdge>,
}

/// Where just one edge fits the input and it has a `next` state, the probe goes on there.
/// Otherwise its answer is the `arms` of all that fit.
pub struct ProbeEdge {
    /// `None` for the end of the input.
    pub terminal: Option<TerminalId>,
    /// The symbols that can come after the terminal.
    pub then: Symbols,
    pub arms: u64,
    pub next: Option<usize>,
}

impl Plan {
    /// Each function that is called.
    pub fn called(&self) -> impl Iterator<Item = (FunctionId, &Function)> {
        let numbered = (0..).map(FunctionId).zip(&self.functions);
        numbered.filter(|(_, function)| function.is_called)
    }

    /// The nonterminal, where the memoising engine could answer this call.
    pub fn context_free_callee(&self, invoke: &Invoke) -> Option<NonterminalId> {
        let callee = &self.functions[invoke.function.index()];
        (callee.is_context_free && invoke.subquery.is_none()).then_some(callee.nonterminal)
    }

    /// The most calls for each position that still count as linear work. One position can enter
    /// and leave each function of a chain of precedence levels.
    pub fn calls_per_position(&self) -> u64 {
        let called = self
            .functions
            .iter()
            .count_where(|function| function.is_called);
        (16 + 2 * called as u64).min(256)
    }
}

impl Dispatch {
    /// Whether any symbol allows two arms.
    pub fn has_rivals(&self) -> bool {
        self.otherwise.len() > 1 || self.cases.iter().any(|(_, arms)| arms.len() > 1)
    }
}

impl ProbeState {
    /// The one arm that all these candidates lead to, which spares testing them.
    pub fn sole_arm(&self, candidates: &[Candidate]) -> Option<u64> {
        let arms = (candidates.iter()).fold(0, |arms, edge| arms | self.edges[edge.arm].arms);
        (arms.count_ones() <= 1).then_some(arms)
    }
}

impl Block {
    /// Visits this block and every block under it, parents first.
    pub fn each<'a>(&'a self, visit: &mut dyn FnMut(&'a Self)) {
        visit(self);
        if let End::Branch(branch) = &self.end {
            for arm in &branch.arms {
                arm.block.each(visit);
            }
        }
    }

    pub(crate) fn each_mut(&mut self, visit: &mut dyn FnMut(&mut Self)) {
        visit(self);
        if let End::Branch(branch) = &mut self.end {
            for arm in &mut branch.arms {
                arm.block.each_mut(visit);
            }
        }
    }

    /// The calls of this block alone, in order.
    pub fn calls(&self) -> Vec<&Invoke> {
        let mut calls = Vec::new();
        for step in &self.steps {
            if let Step::Call(invoke) = step {
                calls.push(invoke);
            }
        }
        if let End::Jump(invoke) = &self.end {
            calls.push(invoke);
        }
        calls
    }

    /// The calls of this block and of every block under it.
    pub fn all_calls(&self) -> Vec<&Invoke> {
        let mut calls = Vec::new();
        self.each(&mut |block| calls.append(&mut block.calls()));
        calls
    }
}
