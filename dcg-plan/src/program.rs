//! The plan: what each function of the backtracking engine does, step by step.
//!
//! In a [`RuleTerm`] here, a variable is a register of the function. Registers are written once on
//! each path. The first two are reserved for loops, and the function's inputs come next.

use crate::Lookahead;
use dcg_grammar::{
    GoalId, Grammar, Name, NonterminalId, RuleId, RuleTerm, SkipId, TerminalId, Variable,
};
use std::ops::Range;

dcg_grammar::id!(
    /// A function of a plan.
    pub FunctionId
);

dcg_grammar::id!(
    /// A place where a function can be resumed: its start, a call or a branch. The labels of the
    /// starts come first, and have the numbers of their functions.
    pub Label
);

pub type Register = Variable;

/// The list that a loop has built so far, and the cell that its rest will go in.
pub const LIST: [Register; 2] = [Variable(0), Variable(1)];
pub(crate) const RESERVED: u32 = 2;

pub struct Plan {
    /// The transformed rules.
    pub grammar: Grammar,
    pub program: Program,
}

/// The part of a plan that runs. It needs only the grammar that the plan was made from.
pub struct Program {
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
    /// Whether a goal that only builds could have a fault in one parse and not in another.
    pub computes: bool,
}

/// A nonterminal that takes some of its arguments and returns the others.
pub struct Function {
    /// In the transformed rules.
    pub nonterminal: NonterminalId,
    /// The nonterminal of the source that it is a part of.
    pub written: NonterminalId,
    pub parameters: Vec<Register>,
    pub results: u32,
    pub body: Block,
    /// Whether it counts its calls and its depth. Every cycle and long chain has one that does.
    pub is_metered: bool,
    /// Whether it is a whole call of a written nonterminal that takes nothing, reads something, and gives
    /// only results. The chart can then answer that call in its place.
    pub is_context_free: bool,
}

#[derive(Default)]
pub struct Block {
    pub steps: Vec<Step>,
    pub end: End,
    /// The user's variable that each register holds, on the way to the end of this block.
    pub names: Vec<Option<Name>>,
}

/// A written rule that has been matched. Its children are the latest subtrees of the derivation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Completion {
    pub rule: RuleId,
    /// How many calls it has.
    pub children: u32,
    /// How many of its first calls were matched after the next one, which is its left corner.
    pub delayed: u32,
    /// How many later subtrees were matched before it was known to be the rule.
    pub later: u32,
}

impl Completion {
    /// Stands for the derivation of a loop's later turns, which is not known yet.
    pub const HOLE: Self = Self::new(RuleId(u32::MAX), 0);
    /// Puts the derivation just completed in the hole that is open.
    pub const FILL: Self = Self::new(RuleId(u32::MAX - 1), 2);

    pub const fn new(rule: RuleId, children: u32) -> Self {
        Self {
            rule,
            children,
            delayed: 0,
            later: 0,
        }
    }

    pub(crate) fn of(source: &Grammar, rule: RuleId) -> Self {
        Self::new(rule, source.rules[rule.index()].calls().count() as u32)
    }

    /// Whether it is neither a hole nor a fill.
    #[inline]
    pub const fn is_rule(&self) -> bool {
        self.rule.0 < Self::FILL.rule.0
    }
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
    /// Unifies two terms that only build, and so need no occurs check.
    Link(RuleTerm, RuleTerm),
    /// Posts a goal on these inputs, and takes any output.
    Goal(GoalId, Vec<RuleTerm>, Option<Register>),
    /// Takes the position of the next terminal.
    Position(Register),
    /// Takes the position at which the last terminal ended.
    LastEnd(Register),
    /// From a [`Position`](Self::Position), the offset at which a span starts.
    SpanStart(Register, Register),
    /// From the start of a span and a [`LastEnd`](Self::LastEnd), the offset at which it ends.
    SpanEnd(RuleTerm, Register, Register),
    /// This and the next three are as the [`Item`](dcg_grammar::Item)s of their names.
    Gap(Option<SkipId>, Option<RuleTerm>),
    Indent(Register),
    /// Tests that a terminal comes next (true) or none does, first on its line after this white space.
    InBlock(Register, bool),
    RegionStart(RuleTerm, Register),
    RegionEnd(Option<SkipId>, RuleTerm),
    /// Passes over these ASCII bytes, for each of which this loop would only take another turn.
    Run {
        bytes: Symbols,
        /// Whether that is so only in a [`greedy`](Branch::greedy) search.
        is_greedy: bool,
        /// And only if these are ground, which they must be for a `not` in the turn.
        inputs: Vec<RuleTerm>,
    },
    /// Notes a turn of this nonterminal's loop from a [`Position`](Self::Position), for errors.
    EndTurn(NonterminalId, Register),
    /// Puts a term at the end of a list, given as in [`LIST`], and gives the same of the longer
    /// list. The second is of use where the term is a compound whose last argument is the next end.
    Append([Register; 2], RuleTerm, Range<u32>),
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Invoke {
    /// The rules to note as matched before the call.
    pub completed: Vec<Completion>,
    pub function: FunctionId,
    pub inputs: Vec<RuleTerm>,
    pub outputs: Range<u32>,
    /// Set unless every match of the callee is wanted.
    pub subquery: Option<Subquery>,
    /// Where the caller goes on. A jump has none.
    pub label: Label,
    /// Whether the caller's rules are known by now, so that the order of parses is the callee's.
    pub is_in_order: bool,
    /// Whether its result is kept for the other arms of a choice.
    pub is_tabled: bool,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Subquery {
    /// Its first match, from its one input.
    Once,
    /// Whether it has a match (`peek`) or none (`not`): here, or at the offset in a register.
    Look {
        must_match: bool,
        offset: Option<Register>,
        /// The symbols that a match can start with here. Before any other, the body is not run,
        /// unless an input is not ground: that may be a fault, whatever comes next.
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
    /// The arm that ends a repetition or an option, and the only symbols before which a first parse takes it.
    pub greedy: Option<(usize, Symbols)>,
    /// Reads further, where the next terminal leaves several arms.
    pub probe: Vec<ProbeState>,
    /// Whether the parses through an arm precede those through any later candidate.
    pub is_in_order: bool,
    pub label: Label,
    /// Set where it is contested.
    pub native: Option<NativeArms>,
    /// The terminals before which more than one arm may be left. Empty only where none can be.
    pub contested: Lookahead,
}

/// The function that generated code has for the arms of a branch, so that it can try each in turn.
#[derive(Clone, Copy)]
pub struct NativeArms {
    /// These are numbered on from the plan's own functions.
    pub function: FunctionId,
    /// How many results it has.
    pub results: u32,
}

pub struct Arm {
    /// How many of its first steps are tests that can be tried without doing them.
    pub guards: usize,
    pub block: Block,
    /// The written rules that lead through it.
    pub rules: Vec<RuleId>,
}

/// Sorted inclusive ranges. The end of the input is `u32::MAX`.
pub type Symbols = Vec<(u32, u32)>;

/// The candidates for each next symbol: a byte, or the key of an element.
#[derive(Default)]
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

/// Of the edges that fit the input, the probe follows one that has a `next` state. Its answer has the
/// `arms` of each that fits and is not followed.
#[derive(Clone, PartialEq, Eq)]
pub struct ProbeEdge {
    /// `None` where the symbol tells enough.
    pub terminal: Option<TerminalId>,
    /// The symbols that can come after the terminal.
    pub then: Symbols,
    pub arms: u64,
    pub next: Option<usize>,
}

impl Program {
    /// The most calls for each position that still count as linear work. One position can enter
    /// and leave each function of a chain of precedence levels.
    pub fn calls_per_position(&self) -> u64 {
        (16 + 2 * self.functions.len() as u64).min(256)
    }
}

impl Step {
    /// Whether it may change the position, or where the last terminal ended.
    pub fn moves(&self) -> bool {
        match self {
            Self::Call(invoke) => !matches!(invoke.subquery, Some(Subquery::Look { .. })),
            Self::Scan(..) | Self::Gap(..) | Self::RegionStart(..) | Self::RegionEnd(..) => true,
            _ => false,
        }
    }
}

impl Dispatch {
    /// Whether any symbol allows two arms.
    pub fn has_rivals(&self) -> bool {
        self.otherwise.len() > 1 || self.cases.iter().any(|(_, arms)| arms.len() > 1)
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

    /// The calls of this block and of every block under it, with the jumps.
    pub fn calls(&self) -> Vec<&Invoke> {
        let mut calls = Vec::new();
        self.each(&mut |block| {
            for step in &block.steps {
                if let Step::Call(invoke) = step {
                    calls.push(invoke);
                }
            }
            if let End::Jump(invoke) = &block.end {
                calls.push(invoke);
            }
        });
        calls
    }

    /// The branches of this block and of every block under it.
    pub fn branches(&self) -> Vec<&Branch> {
        let mut branches = Vec::new();
        self.each(&mut |block| {
            if let End::Branch(branch) = &block.end {
                branches.push(branch);
            }
        });
        branches
    }

    /// Whether it, or a block under it, jumps to this function.
    pub fn jumps_to(&self, function: FunctionId) -> bool {
        let mut jumps = false;
        self.each(&mut |block| {
            jumps |= matches!(&block.end, End::Jump(to) if to.function == function);
        });
        jumps
    }
}
