//! Moves the dot of one rule: all the unification of a parse happens here.
//!
//! An item is a rule, a dot, and a pattern. Before the last step, the pattern holds the values of
//! the variables that are still needed; at the end it holds the head's arguments, and is called a
//! *category*. In both, the goals that still wait come after those terms.

use crate::limits::Exceeded;
use crate::memo::analysis::tables::Program;
use crate::memo::automaton::goals::Waiting;
use crate::memo::automaton::rules::{Action, Compiled, Instruction, Rules};
use crate::memo::automaton::states::LayoutMark;
use crate::memo::budget::Budget;
use crate::memo::host::Host;
use crate::memo::terms::bindings::{Bindings, Scoped};
use crate::memo::terms::quick_check::Signature;
use crate::memo::terms::{Atomic, Pattern, TermId, Terms};
use dcg_grammar::modes::Role;
use dcg_grammar::{self as grammar, NonterminalId, RuleId, TerminalId};
use foldhash::HashSet;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Item {
    pub rule: RuleId,
    pub dot: u32,
    pub pattern: Pattern,
}

/// What an item needs in order to move on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Need {
    /// A nonterminal, and what is passed down to it.
    Call(NonterminalId, Pattern),
    Scan(TerminalId),
    SpanStart,
    SpanEnd,
    Gap(Option<dcg_grammar::SkipId>),
    /// A `not` or `peek` whose inputs are bound, as a ground goal. The dot stays where it is.
    Predicate(TermId),
    Layout(LayoutMark),
    Nothing,
}

#[derive(Default)]
pub(crate) struct Stepper {
    pub terms: Terms,
    pub(super) rules: Rules,
    pub(super) bindings: Bindings,
    pub(super) waiting: Waiting,
    row: Vec<TermId>,
    /// The subterms of the values that the query binds, where all of them are ground. At a
    /// [`Role::Compared`] position, all other ground terms fail alike.
    pub comparable: Option<HashSet<TermId>>,
}

type Moved = Result<Option<(Need, Item)>, Exceeded>;

impl Stepper {
    /// The item at the start of a rule that is passed `passed`, unless it fails at once.
    pub fn start(&mut self, host: &mut Host<'_, '_>, rule: RuleId, passed: Pattern) -> Moved {
        if passed == Pattern::EMPTY
            && let Some(need) = plain_need(host.program, rule)
        {
            let item = Item {
                rule,
                dot: 0,
                pattern: Pattern::EMPTY,
            };
            return Ok(Some((need, item)));
        }
        let compiled = self.rules.get(host.program, &mut self.terms, rule);
        self.bindings.reset(compiled.lives.len());
        self.waiting.clear();
        self.waiting.add(compiled.goals.of(&self.rules.cells), 0);
        let head = self.rules.step(compiled, compiled.steps.len() as u32 - 1);
        if !self.take(head, passed, &mut host.budget) {
            return Ok(None);
        }
        self.conclude(host, rule, compiled, 0)
    }

    /// Moves the dot over its next step, given the category, value or offset that was found for it.
    pub fn advance(&mut self, host: &mut Host<'_, '_>, item: Item, mut found: Pattern) -> Moved {
        let compiled = self.rules.get(host.program, &mut self.terms, item.rule);
        let mut step = self.rules.step(compiled, item.dot);
        self.load(compiled, item);
        if step.action == Action::SpanEnd {
            found = self.span_end(step, found);
            step.terms.start += 1;
        } else if matches!(step.action, Action::Scan(_)) && step.terms.is_empty() {
            // Another item of the group may have asked for the value. Only its fault counts here.
            found = self.terms.pattern(&[], 0, self.terms.is_faulted(found));
        }
        if !self.take(step, found, &mut host.budget) {
            return Ok(None);
        }
        self.conclude(host, item.rule, compiled, item.dot + 1)
    }

    /// Goes on from a `not` or `peek` that holds.
    pub fn pass(&mut self, host: &mut Host<'_, '_>, item: Item, predicate: TermId) -> Moved {
        let compiled = self.rules.get(host.program, &mut self.terms, item.rule);
        self.load(compiled, item);
        self.waiting.remove(predicate);
        self.conclude(host, item.rule, compiled, item.dot)
    }

    /// The signature of the terms that an item's next step will unify.
    pub fn signature(&mut self, program: Program<'_>, item: Item) -> Signature {
        let compiled = self.rules.get(program, &mut self.terms, item.rule);
        let step = self.rules.step(compiled, item.dot);
        if step.action == Action::SpanEnd {
            return Signature::default();
        }
        self.load(compiled, item);
        let value = |&term| self.bindings.resolve(Scoped::new(term, 0)).term;
        let values = step.terms.of(&self.rules.cells).iter().map(value);
        Signature::new(&self.terms, values)
    }

    /// Whether the terminal that an item needs has a value that matters to it.
    pub fn uses_value(&mut self, program: Program<'_>, item: Item) -> bool {
        let compiled = self.rules.get(program, &mut self.terms, item.rule);
        let terms = self.rules.step(compiled, item.dot).terms;
        !matches!(terms.of(&self.rules.cells), [] | [TermId::ANY])
    }

    /// Whether a category of the entry is faulted, or `None` where it does not fit the `bound`
    /// arguments. That pattern has a term for each argument of the category. It fits only if the
    /// `predicates` that this adds hold.
    pub fn accept(
        &mut self,
        host: &mut Host<'_, '_>,
        bound: Pattern,
        category: Pattern,
        predicates: &mut Vec<TermId>,
    ) -> Result<Option<bool>, Exceeded> {
        self.bindings.reset(self.terms.variables(bound));
        self.waiting.clear();
        let Self {
            terms,
            bindings,
            waiting,
            ..
        } = self;
        let ours = terms.row(bound);
        if !unify_row(terms, bindings, waiting, ours, category, &mut host.budget)
            || !waiting.run(host, terms, bindings)?
        {
            return Ok(None);
        }
        while let Some(predicate) = waiting.ready_predicate(host, terms, bindings) {
            waiting.remove(predicate);
            predicates.push(predicate);
        }
        bindings.start_pattern();
        waiting.drop_unreachable(host, terms, bindings);
        Ok(Some(waiting.is_faulted))
    }

    #[inline]
    pub(super) fn load(&mut self, compiled: Compiled, item: Item) {
        self.bindings.reset(compiled.lives.len());
        self.waiting.clear();
        if item.pattern == Pattern::EMPTY {
            return;
        }
        let base = self.bindings.admit(&self.terms, item.pattern);
        let mut row = self.terms.row(item.pattern).iter();
        for (variable, &term) in live(&self.rules, compiled, item.dot).zip(&mut row) {
            self.bindings.set(variable, Scoped::new(term, base));
        }
        self.waiting.add(row.as_slice(), base);
        self.waiting.is_faulted = self.terms.is_faulted(item.pattern);
    }

    /// Unifies the terms of a step with those of a pattern, and takes over its goals and its fault.
    #[inline]
    fn take(&mut self, step: Instruction, found: Pattern, budget: &mut Budget) -> bool {
        let ours = step.terms.of(&self.rules.cells);
        let (bindings, waiting) = (&mut self.bindings, &mut self.waiting);
        budget.spend(1 + ours.len());
        found == Pattern::EMPTY || unify_row(&self.terms, bindings, waiting, ours, found, budget)
    }

    /// An empty span ends where it starts, which may be past the end of the last terminal.
    fn span_end(&mut self, step: Instruction, offset: Pattern) -> Pattern {
        let start = Scoped::new(step.terms.of(&self.rules.cells)[0], 0);
        let start = self.bindings.resolve(start).term;
        let end = self.terms.row(offset)[0];
        match (self.terms.atomic(start), self.terms.atomic(end)) {
            (Some(Atomic::Int(first)), Some(Atomic::Int(last))) if first > last => {
                self.terms.pattern(&[start], 0, false)
            }
            _ => offset,
        }
    }

    /// Runs the goals that are ready, and freezes what the rest of the rule needs.
    fn conclude(
        &mut self,
        host: &mut Host<'_, '_>,
        rule: RuleId,
        compiled: Compiled,
        mut dot: u32,
    ) -> Moved {
        if !self
            .waiting
            .run(host, &mut self.terms, &mut self.bindings)?
        {
            return Ok(None);
        }
        let mut step = self.rules.step(compiled, dot);
        let mut predicate = None;
        if !self.waiting.is_empty() {
            let (terms, bindings) = (&mut self.terms, &mut self.bindings);
            predicate = self.waiting.ready_predicate(host, terms, bindings);
            if predicate.is_none()
                && matches!(step.action, Action::SpanStart | Action::Place)
                && self
                    .waiting
                    .run_here(host, terms, bindings, step.terms.of(&self.rules.cells)[0])
            {
                predicate = self.waiting.ready_predicate(host, terms, bindings);
                dot += 1;
                step = self.rules.step(compiled, dot);
            }
        }
        let need = match step.action {
            _ if let Some(predicate) = predicate => Need::Predicate(predicate),
            Action::Gap(skips) => Need::Gap(skips),
            Action::Call(callee) => Need::Call(callee, self.passed(step, &mut host.budget)),
            Action::Scan(terminal) => Need::Scan(terminal),
            Action::SpanStart => Need::SpanStart,
            Action::SpanEnd => Need::SpanEnd,
            Action::Place => Need::Layout(LayoutMark::Place),
            Action::Indent => Need::Layout(LayoutMark::Indent(self.input(step))),
            Action::RegionEnd(skips) => {
                Need::Layout(LayoutMark::RegionEnd(skips, self.input(step)))
            }
            Action::RegionStart => match self.input(step) {
                // A number that does not fit is unbound, and is longer than any input.
                TermId::ANY if self.waiting.is_faulted => return Ok(None),
                length => Need::Layout(LayoutMark::RegionStart(length)),
            },
            Action::Finish(_) => Need::Nothing,
        };
        self.row.clear();
        self.bindings.start_pattern();
        let mut freeze = |term| {
            let scoped = Scoped::new(term, 0);
            (self.bindings).freeze(&mut self.terms, scoped, &mut host.budget)
        };
        if let (Action::Finish(head), None) = (step.action, predicate) {
            let arguments = step.terms.of(&self.rules.cells).iter();
            self.row.extend(arguments.map(|&term| freeze(term)));
            self.merge_unmatchable(host.program, head);
        } else {
            let variables = live(&self.rules, compiled, dot).map(TermId::variable);
            self.row.extend(variables.map(freeze));
        }
        host.budget.spend(self.row.len());
        let (terms, bindings, row) = (&mut self.terms, &mut self.bindings, &mut self.row);
        (self.waiting).freeze(host, terms, bindings, row, need == Need::Nothing);
        let variables = self.bindings.numbered();
        let pattern = (self.terms).pattern(&self.row, variables, self.waiting.is_faulted);
        Ok(Some((need, Item { rule, dot, pattern })))
    }

    /// The value of a step's first term, or [`TermId::ANY`] for a variable.
    fn input(&self, step: Instruction) -> TermId {
        let term = step.terms.of(&self.rules.cells)[0];
        match self.bindings.resolve(Scoped::new(term, 0)).term {
            value if value.is_variable() => TermId::ANY,
            value => value,
        }
    }

    /// Replaces each result that is no part of a value given to `bind` by one placeholder. None of them can
    /// match, so their derivations may share a node.
    #[inline]
    fn merge_unmatchable(&mut self, program: Program<'_>, head: NonterminalId) {
        let Some(comparable) = &self.comparable else {
            return;
        };
        let mut roles = program.roles.kept(head);
        for term in &mut self.row {
            if roles.next() == Some(Role::Compared)
                && term.is_ground()
                && !comparable.contains(term)
            {
                *term = self.terms.other();
            }
        }
    }

    /// What a call passes down, or [`Pattern::EMPTY`] where that is nothing but variables.
    #[inline]
    fn passed(&mut self, step: Instruction, budget: &mut Budget) -> Pattern {
        if step.passed.is_empty() {
            return Pattern::EMPTY;
        }
        self.row.clear();
        self.bindings.start_pattern();
        for &term in step.passed.of(&self.rules.cells) {
            let term = (self.bindings).freeze(&mut self.terms, Scoped::new(term, 0), budget);
            let says_nothing = term.is_variable() || step.is_left_recursive && !term.is_ground();
            self.row.push(if says_nothing { TermId::ANY } else { term });
        }
        if self.row.iter().all(|&term| term == TermId::ANY) {
            return Pattern::EMPTY;
        }
        let is_ground = |term: &TermId| term.is_ground() || *term == TermId::ANY;
        let variables = if self.row.iter().all(is_ground) {
            0
        } else {
            self.bindings.numbered()
        };
        self.terms.pattern(&self.row, variables, false)
    }
}

/// The variables whose values an item with this dot holds.
#[inline]
fn live(rules: &Rules, compiled: Compiled, dot: u32) -> impl Iterator<Item = usize> {
    let lives = compiled.lives.of(&rules.lives).iter().enumerate();
    lives
        .take_while(move |(_, life)| life.first <= dot)
        .filter(move |(_, life)| life.last >= dot)
        .map(|(variable, _)| variable)
}

#[inline]
fn unify_row(
    terms: &Terms,
    bindings: &mut Bindings,
    waiting: &mut Waiting,
    ours: &[TermId],
    found: Pattern,
    budget: &mut Budget,
) -> bool {
    let base = bindings.admit(terms, found);
    let theirs = terms.row(found);
    waiting.add(theirs.get(ours.len()..).unwrap_or_default(), base);
    waiting.is_faulted |= terms.is_faulted(found);
    ours.iter().zip(theirs).all(|(&ours, &theirs)| {
        bindings.unify(
            terms,
            Scoped::new(ours, 0),
            Scoped::new(theirs, base),
            budget,
        )
    })
}

/// What a rule needs first, if that can be read off its body. Most rules of a lexicon are then never compiled.
fn plain_need(program: Program<'_>, rule: RuleId) -> Option<Need> {
    let body = &program.grammar.rules[rule.index()].body;
    let is_goal = |item: &grammar::Item| matches!(item, grammar::Item::Goal(..));
    match body.first()? {
        _ if body.iter().any(is_goal) => None,
        grammar::Item::Terminal(terminal, _) => Some(Need::Scan(*terminal)),
        grammar::Item::Call(call) if !program.roles.passes(call.nonterminal) => {
            Some(Need::Call(call.nonterminal, Pattern::EMPTY))
        }
        _ => None,
    }
}
