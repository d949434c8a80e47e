//! The typed grammar: what the compiler's passes take and give, and what the engines read.
//!
//! Bodies are flat: alternatives, repetitions and `call` have become nonterminals of their own,
//! `spanned` a pair of marks, and `=` has been solved.

use crate::id::{GoalId, NonterminalId, SkipId, TerminalId};
use crate::names::{Name, Names};
use crate::term::{RuleTerm, Variable};
use crate::written::WrittenRule;
use crate::{Goal, InputKind, SkipSet, Terminal, Token};

#[derive(Clone, Debug, Default)]
pub struct Grammar {
    /// Never `Codes` or `Chars`, which are read as `Str`.
    pub input: InputKind,
    /// Whether the value of a character is its code point, and not its text.
    pub reads_codes: bool,
    pub names: Names,
    pub nonterminals: Vec<Nonterminal>,
    /// No two are equal, but for copies that differ in what is skipped after them.
    pub terminals: Vec<Terminal>,
    pub tokens: Vec<Token>,
    /// None of them is empty.
    pub skip_sets: Vec<SkipSet>,
    /// The set of the `skip` declarations, which is also skipped at the start of the input.
    pub default_skip: Option<SkipId>,
    /// For each terminal, the set that is skipped after it. Empty where nothing is ever skipped.
    pub terminal_skips: Vec<Option<SkipId>>,
    pub goals: Vec<Goal>,
    /// The rules of one nonterminal stand in the order that ranks their parses.
    pub rules: Vec<Rule>,
    /// By [`Origin::number`], from 1.
    pub written_rules: Vec<WrittenRule>,
    pub entries: Vec<NonterminalId>,
    /// The indices of the entries for which a leading byte-order mark is input like any other.
    pub verbatim_entries: Vec<u32>,
    /// Whether an entry may end anywhere, as it may for a query of a prefix.
    pub is_open_ended: bool,
    /// Whether any rule has an [`Item::RegionStart`].
    pub has_regions: bool,
    /// Set where `bounded_cycles` admitted a cycle: no derivation nests more rules than this over
    /// one stretch of input, or over none.
    pub cycle_bound: Option<u32>,
    /// What resolving precedence learned, for lookahead.
    pub operands: Vec<Operand>,
    /// The same for errors, in the order of the rules as written.
    pub operators: Vec<Operator>,
}

/// A written rule with a precedence and a left operand: that of an infix or a postfix operator.
#[derive(Clone, Copy, Debug)]
pub struct Operator {
    /// Its [`Origin::number`].
    pub rule: u32,
    pub level: u32,
    /// Whether it is infix and `#[nonassoc]`, so that no operator of its level can come after it.
    pub forbids_chains: bool,
}

/// The right operand of an operator. In a parse, no operator that binds tighter comes after it,
/// although the rules without their arguments would allow one.
#[derive(Clone, Debug)]
pub struct Operand {
    pub nonterminal: NonterminalId,
    /// The whole expressions that it can end.
    pub wholes: Vec<NonterminalId>,
    /// What stands after the left operand, in the rule of each operator that can come after it.
    pub operators: Vec<Vec<Item>>,
}

#[derive(Clone, Debug)]
pub struct Nonterminal {
    /// Not unique: copies made by `call` or by precedence keep the name as written.
    pub name: Name,
    pub arity: usize,
    pub kind: NonterminalKind,
    /// What "expected …" calls it, where the grammar says.
    pub label: Option<String>,
    /// Whether resolving precedence added its last argument, which is not for users to see.
    pub has_reach: bool,
    /// Whether the argument after the written ones is the white space of the enclosing `indented`.
    pub has_indent: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NonterminalKind {
    /// Defined by `-->` rules. Only these are nodes of a parse tree.
    Written,
    /// Defined by plain clauses, which are rules on the empty string.
    Clause,
    /// The nested alternatives of one body.
    Alternatives,
    /// A `many`, `some`, `optional` or `separated`.
    Repetition,
    /// A `once`, whose last argument is its input. Where that is ground, it has only the first
    /// match of its first rule. Otherwise it has the matches of its second, which are faults.
    Once,
    /// Stands in a cycle that reads no input, and ends it. Its last argument is a compound of the
    /// values that shrink on the way round. Where they can be measured, it has the matches of its
    /// first rule. Otherwise it has those of its second, which are faults.
    Guard(Measure),
    /// Made by a transformation.
    Derived,
}

/// What a [`NonterminalKind::Guard`] asks of its values.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Measure {
    /// All are ground.
    Ground,
    /// One is a list of known length.
    List,
    /// All are integers, none of them below -1, where a count that stops at 0 may get to.
    Count,
    /// The one value is how much input has been read, which must be some. The guard's rules test it too.
    Progress,
    /// None will do, and the query ends with an error, which unlike a fault no lookahead can hide.
    /// It stands for a nested cut that only a later solution of what precedes it reaches.
    Never,
}

#[derive(Clone, Debug)]
pub struct Rule {
    pub head: Call,
    pub body: Vec<Item>,
    /// The name of each variable, by number; `None` for `_` and for those that a pass added.
    pub variables: Vec<Option<Name>>,
    pub precedence: Option<Precedence>,
    pub origin: Origin,
}

crate::id!(
    /// A text that rules were read from: the macro's tokens, or a file.
    pub SourceId
);

/// A stretch of a source: bytes of a file, or a run of the macro's tokens.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Span {
    pub source: SourceId,
    pub start: u32,
    pub end: u32,
}

/// The written rule that a rule came from.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Origin {
    /// Its place among all the rules as written, from 1; 0 for a rule that only joins others.
    pub number: u32,
    /// The whole rule; for a rule of a repetition or of nested alternatives, that construct.
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Call {
    pub nonterminal: NonterminalId,
    pub arguments: Vec<RuleTerm>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Item {
    Call(Call),
    /// Matches the terminal, and unifies its value with the term where there is one.
    Terminal(TerminalId, Option<RuleTerm>),
    /// A constraint: where it stands in the body has no meaning.
    Goal(GoalId, Vec<RuleTerm>),
    /// Matches nothing; the term is the offset at which the next terminal would start.
    SpanStart(RuleTerm),
    /// Matches nothing; the second term is the offset at which the last terminal ended, or the
    /// first term, which is that of the matching [`Item::SpanStart`], if that is larger.
    SpanEnd([RuleTerm; 2]),
    /// Ends a `#[skip]` or `#[no_skip]` rule: from its last terminal on, this set, which is its
    /// caller's, is skipped instead. A rule that can be empty has its start here, and if empty
    /// changes nothing.
    Gap(Option<SkipId>, Option<RuleTerm>),
    /// Matches nothing, and only where the next terminal would be the first thing on its line. The
    /// term is the spaces and tabs that start that line.
    Indent(RuleTerm),
    /// Starts a `within`: from here the input ends after as many units as the first term says, which
    /// must be bound by now. The second term is the position at which it ended until now.
    RegionStart([RuleTerm; 2]),
    /// Matches nothing, at the end of the input. Then the input ends at the term again, which is the
    /// second of the [`Item::RegionStart`] in the same rule, and the set is skipped.
    RegionEnd(Option<SkipId>, RuleTerm),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Precedence {
    /// Higher binds tighter.
    pub level: u32,
    pub associativity: Associativity,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Associativity {
    Left,
    Right,
    None,
}

impl Grammar {
    pub fn nonterminal(&self, id: NonterminalId) -> &Nonterminal {
        &self.nonterminals[id.index()]
    }

    pub fn add_nonterminal(&mut self, nonterminal: Nonterminal) -> NonterminalId {
        self.nonterminals.push(nonterminal);
        NonterminalId::new(self.nonterminals.len() - 1)
    }

    /// For a `not` or a `peek`: its body, and whether that has to match.
    pub fn predicate(&self, item: &Item) -> Option<(NonterminalId, bool)> {
        match item {
            Item::Goal(goal, _) => self.goals[goal.index()].kind.predicate(),
            _ => None,
        }
    }

    /// Whether the entry with this index reads a leading byte-order mark as a character.
    pub fn is_verbatim(&self, entry: usize) -> bool {
        self.verbatim_entries.contains(&(entry as u32))
    }

    /// The operator that a rule is a copy of, once precedence is resolved.
    pub fn operator(&self, rule: &Rule) -> Option<Operator> {
        let index = (self.operators).binary_search_by_key(&rule.origin.number, |it| it.rule);
        // The repetitions and alternatives inside a rule have its number too.
        let is_whole = self.nonterminal(rule.head.nonterminal).has_reach;
        index
            .ok()
            .filter(|_| is_whole)
            .map(|index| self.operators[index])
    }

    pub fn is_once(&self, id: NonterminalId) -> bool {
        self.nonterminal(id).kind == NonterminalKind::Once
    }

    pub fn is_guard(&self, id: NonterminalId) -> bool {
        matches!(self.nonterminal(id).kind, NonterminalKind::Guard(_))
    }

    /// The first rule of a guard, where there is one.
    pub fn guarded_rule(&self) -> Option<&Rule> {
        (self.rules.iter()).find(|rule| self.is_guard(rule.head.nonterminal))
    }

    /// The first rule that tests indentation or states a length, and what a message calls that.
    pub fn layout_rule(&self) -> Option<(&Rule, &'static str)> {
        self.rules.iter().find_map(|rule| {
            rule.body.iter().find_map(|item| match item {
                Item::Indent(_) => Some((rule, "`indented` or `aligned`")),
                Item::RegionStart(_) => Some((rule, "`within` or `take`")),
                _ => None,
            })
        })
    }

    /// The rules of each nonterminal, in order.
    pub fn rules_by_head(&self) -> Vec<Vec<&Rule>> {
        let mut rules = vec![Vec::new(); self.nonterminals.len()];
        for rule in &self.rules {
            rules[rule.head.nonterminal.index()].push(rule);
        }
        rules
    }
}

impl Nonterminal {
    pub fn written_arity(&self) -> usize {
        self.arity - usize::from(self.has_reach) - usize::from(self.has_indent)
    }
}

impl Rule {
    pub fn fresh_variable(&mut self) -> RuleTerm {
        self.variables.push(None);
        RuleTerm::Variable(Variable::new(self.variables.len() - 1))
    }

    pub fn calls(&self) -> impl DoubleEndedIterator<Item = &Call> {
        self.body.iter().filter_map(Item::as_call)
    }

    pub fn has_call(&self, callee: NonterminalId) -> bool {
        self.calls().any(|call| call.nonterminal == callee)
    }

    /// Visits the arguments of the head, then the terms of each item.
    pub fn each_term(&self, visit: &mut dyn FnMut(&RuleTerm)) {
        for term in &self.head.arguments {
            visit(term);
        }
        for item in &self.body {
            for term in item.terms() {
                visit(term);
            }
        }
    }

    /// The number of nodes in all its terms.
    pub fn term_size(&self) -> usize {
        let mut size = 0;
        self.each_term(&mut |term| size += term.size());
        size
    }
}

impl Item {
    pub fn as_call(&self) -> Option<&Call> {
        match self {
            Self::Call(call) => Some(call),
            _ => None,
        }
    }

    pub fn terms(&self) -> &[RuleTerm] {
        match self {
            Self::Call(Call { arguments, .. }) | Self::Goal(_, arguments) => arguments,
            Self::Terminal(_, value) | Self::Gap(_, value) => value.as_slice(),
            Self::SpanStart(term) | Self::Indent(term) | Self::RegionEnd(_, term) => {
                std::slice::from_ref(term)
            }
            Self::SpanEnd(terms) | Self::RegionStart(terms) => terms,
        }
    }

    pub fn terms_mut(&mut self) -> &mut [RuleTerm] {
        match self {
            Self::Call(Call { arguments, .. }) | Self::Goal(_, arguments) => arguments,
            Self::Terminal(_, value) | Self::Gap(_, value) => value.as_mut_slice(),
            Self::SpanStart(term) | Self::Indent(term) | Self::RegionEnd(_, term) => {
                std::slice::from_mut(term)
            }
            Self::SpanEnd(terms) | Self::RegionStart(terms) => terms,
        }
    }

    /// Whether the item reads nothing, but depends on the position at which it stands.
    pub fn is_mark(&self) -> bool {
        !matches!(self, Self::Call(_) | Self::Terminal(..) | Self::Goal(..))
    }

    /// Whether the item can match no input, given which nonterminals can.
    pub fn is_nullable(&self, nullable: &[bool]) -> bool {
        match self {
            Self::Call(call) => nullable[call.nonterminal.index()],
            Self::Terminal(..) => false,
            _ => true,
        }
    }
}
