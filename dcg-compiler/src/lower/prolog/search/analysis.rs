//! The mode analysis: abstract interpretation of the rules from left to right, as Prolog runs them.
//!
//! In: rules with markers. Out: rules without, in which each nonterminal that can reach a marker has
//! a copy for each pattern that it is called with. Each argument of an entry is taken to be free.

use super::cuts;
use super::modes::{Mode, PATTERN_DEPTH, Pattern, join, mode_of};
use super::walk::Walk;
use crate::diagnostic::{Diagnostic, Span};
use crate::lower::Lowerer;
use crate::lower::prolog::Marker;
use dcg_grammar::{
    Call, Grammar, Name, NonterminalId, NonterminalKind, Rule, RuleTerm, Variable, graph,
};
use std::collections::{HashMap, VecDeque};

/// Past this many patterns for one nonterminal, a new one keeps only the mode of each argument.
const MOST_SHAPES: usize = 48;
/// The most items that the analysis may visit.
const MOST_EFFORT: usize = 4_000_000;

/// A nonterminal and a way of calling it.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Key {
    pub nonterminal: NonterminalId,
    pub pattern: Pattern,
    /// Whether Prolog knows at the call that no input may be left.
    pub is_last: bool,
}

/// What is known of the solutions of a call. It only ever gets less exact.
#[derive(Clone, Default, PartialEq)]
pub(super) struct Summary {
    /// What the variables of the call's pattern are afterwards. `None` where it always fails.
    pub success: Option<Pattern>,
    /// Whether it may hold with a fault. Nothing that follows one matters, so `success` leaves those out.
    pub has_fault: bool,
    pub has_several: bool,
    /// Whether it leaves a goal waiting, where Prolog would raise an error or never end.
    pub waits: bool,
    /// Whether it has reached [`Marker::Wait`].
    pub is_early: bool,
    /// Whether it does more than hold once.
    pub has_effect: bool,
    /// The first error in it or below it.
    pub refusal: Option<usize>,
}

/// The user's rule that first led to a copy, and the predicate of the library that it called.
#[derive(Clone, Copy, Default)]
pub(super) struct Site {
    pub span: Span,
    pub through: Option<Name>,
}

pub(super) struct Variant {
    pub key: Key,
    pub summary: Summary,
    pub site: Site,
    callers: Vec<usize>,
    is_queued: bool,
    /// Whether it is not yet known if the call just holds or just fails, as a test at compile time does.
    pub is_open: bool,
    copy: Option<NonterminalId>,
}

/// For a nonterminal that the analysis made: the mode of each argument at its calls, and its origin.
pub(super) type CallModes = Option<(Vec<Mode>, Site)>;

pub(super) struct Analysis<'a, 'p> {
    pub lowerer: &'a mut Lowerer<'p>,
    pub variants: Vec<Variant>,
    /// By nonterminal, as are the next four.
    rules: &'a [Vec<Rule>],
    is_ordered: Vec<bool>,
    asks_if_last: Vec<bool>,
    is_matched: Vec<Vec<bool>>,
    shapes: Vec<usize>,
    index: HashMap<Key, usize>,
    queue: VecDeque<usize>,
    /// By variant, once all are known: the same number for those that can call each other.
    pub components: Vec<usize>,
    copies: Vec<CallModes>,
    /// Those that an entry can reach are reported.
    pub errors: Vec<Diagnostic>,
    pub effort: usize,
    /// Whether the variant in hand has a rule that starts with a call of an open one.
    pub is_blocked: bool,
}

pub(super) fn run(
    lowerer: &mut Lowerer<'_>,
    is_ordered: Vec<bool>,
    asks_if_last: Vec<bool>,
) -> Vec<CallModes> {
    let count = lowerer.grammar.nonterminals.len();
    let (mut rules, is_matched) = (
        vec![Vec::new(); count],
        matched_positions(&lowerer.grammar, &is_ordered),
    );
    for rule in std::mem::take(&mut lowerer.grammar.rules) {
        let head = rule.head.nonterminal.index();
        if !is_ordered[head] {
            lowerer.add_pure_rule(rule.clone());
        }
        rules[head].push(rule);
    }
    let mut roots = lowerer.grammar.entries.clone();
    roots.extend(lowerer.grammar.skip_rules());
    let mut analysis = Analysis {
        lowerer,
        variants: Vec::new(),
        rules: &rules,
        is_ordered,
        asks_if_last,
        is_matched,
        shapes: vec![0; count],
        index: HashMap::new(),
        queue: VecDeque::new(),
        components: Vec::new(),
        copies: vec![None; count],
        errors: Vec::new(),
        effort: 0,
        is_blocked: false,
    };
    for &root in &roots {
        let modes = vec![Mode::Free; analysis.lowerer.grammar.nonterminal(root).arity];
        analysis.variant(root, most_general(modes), true, Site::default());
    }
    let mut blocked = Vec::new();
    while let Some(variant) = analysis.queue.pop_front() {
        (analysis.variants[variant].is_queued, analysis.is_blocked) = (false, false);
        let walks = analysis.walks(variant);
        analysis.summarise(variant, &walks);
        match analysis.is_blocked {
            true => blocked.push(variant),
            false => analysis.close(variant),
        }
        // A variant that is still open when the queue is empty depends on itself, so it is closed as it is.
        while analysis.queue.is_empty()
            && let Some(variant) = blocked.pop()
        {
            analysis.close(variant);
        }
        if analysis.effort > MOST_EFFORT {
            let error = Diagnostic::error(
                analysis.variants[variant].site.span,
                "it takes too long to work out what is bound at this grammar's cuts and tests",
            );
            analysis.lowerer.diagnostics.push(error);
            return Vec::new();
        }
    }
    let callers: Vec<Vec<usize>> = analysis
        .variants
        .iter()
        .map(|variant| variant.callers.clone())
        .collect();
    analysis.components = graph::components(&callers).of;
    for variant in 0..roots.len() {
        analysis.copy(variant);
    }
    while let Some(variant) = analysis.queue.pop_front() {
        let (walks, copy) = (analysis.walks(variant), analysis.copy(variant));
        for refusal in walks
            .iter()
            .map(|walk| walk.refusal)
            .chain([analysis.variants[variant].summary.refusal])
            .flatten()
        {
            analysis
                .lowerer
                .diagnostics
                .push(analysis.errors[refusal].clone());
        }
        let warnings = walks.iter().filter_map(|walk| walk.warning.clone());
        analysis.lowerer.diagnostics.extend(warnings);
        analysis.add_rules(variant, copy, walks);
    }
    analysis.copies
}

/// Whether a constant at each position can pick among rules, there or where it is handed on.
fn matched_positions(grammar: &Grammar, is_ordered: &[bool]) -> Vec<Vec<bool>> {
    let mut is_matched = Vec::new();
    for nonterminal in &grammar.nonterminals {
        is_matched.push(vec![false; nonterminal.arity]);
    }
    let mut has_changed = true;
    while std::mem::take(&mut has_changed) {
        for rule in grammar
            .rules
            .iter()
            .rev()
            .filter(|rule| is_ordered[rule.head.nonterminal.index()])
        {
            for (position, term) in rule.head.arguments.iter().enumerate() {
                let hands_on = |call: &Call| {
                    (0..call.arguments.len()).any(|index| {
                        is_matched[call.nonterminal.index()][index]
                            && call.arguments[index] == *term
                    })
                };
                if term.as_variable().is_none() || rule.calls().any(hands_on) {
                    has_changed |= !std::mem::replace(
                        &mut is_matched[rule.head.nonterminal.index()][position],
                        true,
                    );
                }
            }
        }
    }
    is_matched
}

pub(super) fn most_general(modes: Vec<Mode>) -> Pattern {
    let mut terms = Vec::new();
    for index in 0..modes.len() {
        terms.push(RuleTerm::Variable(Variable::new(index)));
    }
    Pattern { terms, modes }
}

impl Analysis<'_, '_> {
    /// The variant for a call whose arguments are as described, with what its variables stand for.
    pub fn called(
        &mut self,
        nonterminal: NonterminalId,
        mut call: Pattern,
        is_last: bool,
        site: Site,
    ) -> (usize, Vec<RuleTerm>) {
        // A pattern keeps the name of an argument but no number, so a number stands for any ground term.
        for (position, term) in call.terms.iter_mut().enumerate() {
            let picks = self.is_matched[nonterminal.index()][position]
                && !matches!(term, RuleTerm::Compound(Name::CONS, _));
            if !picks && mode_of(term, &call.modes) == Mode::Ground {
                *term = RuleTerm::Int(0);
            }
        }
        let (mut pattern, mut parts) = join(&call, &call, PATTERN_DEPTH);
        let key = |pattern| Key {
            nonterminal,
            pattern,
            is_last: is_last && self.asks_if_last[nonterminal.index()],
        };
        if self.shapes[nonterminal.index()] >= MOST_SHAPES
            && !self.index.contains_key(&key(pattern.clone()))
        {
            (pattern, parts) = join(&call, &call, 0);
        }
        (self.variant(nonterminal, pattern, is_last, site), parts)
    }

    pub fn variant(
        &mut self,
        nonterminal: NonterminalId,
        pattern: Pattern,
        is_last: bool,
        mut site: Site,
    ) -> usize {
        let key = Key {
            nonterminal,
            pattern,
            is_last: is_last && self.asks_if_last[nonterminal.index()],
        };
        if let Some(&known) = self.index.get(&key) {
            return known;
        }
        if let Some(rule) = self.rules[nonterminal.index()].first() {
            site = match self.lowerer.program.is_library(rule.origin.span) {
                true => Site {
                    through: site
                        .through
                        .or(Some(self.lowerer.grammar.nonterminal(nonterminal).name)),
                    ..site
                },
                false => Site {
                    span: rule.origin.span,
                    through: None,
                },
            };
        }
        let variant = self.variants.len();
        self.shapes[nonterminal.index()] += 1;
        self.index.insert(key.clone(), variant);
        self.queue.push_back(variant);
        self.variants.push(Variant {
            key,
            summary: Summary::default(),
            site,
            callers: Vec::new(),
            is_queued: true,
            is_open: true,
            copy: None,
        });
        variant
    }

    /// The summary of a callee, on which the caller's depends from now on.
    pub fn summary(&mut self, callee: usize, caller: usize) -> Summary {
        let callee = &mut self.variants[callee];
        if !callee.callers.contains(&caller) {
            callee.callers.push(caller);
        }
        callee.summary.clone()
    }

    /// The rules that can hold or cut, up to one that always cuts.
    fn walks(&mut self, variant: usize) -> Vec<Walk> {
        let mut walks = Vec::new();
        for rule in &self.rules[self.variants[variant].key.nonterminal.index()] {
            let was_blocked = std::mem::take(&mut self.is_blocked);
            let walk = self.walk(variant, rule);
            // The later rules may prove to be dead, and what they add to a summary cannot be taken back.
            if self.is_blocked
                && rule
                    .body
                    .iter()
                    .any(|item| matches!(self.lowerer.prolog.marker(item), Some((Marker::Cut, _))))
            {
                break;
            }
            self.is_blocked |= was_blocked;
            if let Some(walk) = walk {
                let modes = &self.variants[variant].key.pattern.modes;
                let always_cuts = walk.cut.as_ref().is_some_and(|cut| cut.items == 0)
                    && cuts::test(&walk, modes).is_some_and(|test| test.inputs.is_empty());
                walks.push(walk);
                if always_cuts {
                    break;
                }
            }
        }
        walks
    }

    fn summarise(&mut self, variant: usize, mut walks: &[Walk]) {
        let Variant {
            key, summary: old, ..
        } = &self.variants[variant];
        let (mut summary, kind) = (
            old.clone(),
            self.lowerer.grammar.nonterminal(key.nonterminal).kind,
        );
        if kind == NonterminalKind::Once {
            walks = &walks[..walks.len().min(1)];
        }
        for (index, walk) in walks.iter().enumerate() {
            summary.is_early |= walk.is_early;
            summary.waits |= walk.waits;
            summary.refusal = summary.refusal.or(walk.refusal);

            let Some(success) = &walk.success else {
                continue;
            };
            if walk.has_fault && walk.refusal.is_none() {
                summary.has_fault = true;
                continue;
            }
            summary.success = Some(
                join(
                    summary.success.as_ref().unwrap_or(success),
                    success,
                    PATTERN_DEPTH,
                )
                .0,
            );
            let overlaps = |later: &Walk| {
                later.success.is_some()
                    && !later.has_fault
                    && !cuts::are_disjoint(walk, later, &key.pattern.modes, &self.lowerer.grammar)
            };
            // In a long lexicon, comparing all pairs would cost more than it gains.
            summary.has_several |= kind != NonterminalKind::Once
                && (walk.has_several
                    || walk.cut.is_none()
                        && (walks.len() > 64 + index || walks[index + 1..].iter().any(overlaps)));
        }
        let just_holds = !matches!(kind, NonterminalKind::Written | NonterminalKind::Guard(_))
            && matches!(walks, [only] if only.just_holds());
        summary.has_effect |= summary.has_fault || summary.success.is_some() && !just_holds;

        if summary != *old {
            self.variants[variant].summary = summary;
            self.wake_callers(variant);
        }
    }

    fn close(&mut self, variant: usize) {
        if std::mem::take(&mut self.variants[variant].is_open) {
            self.wake_callers(variant);
        }
    }

    fn wake_callers(&mut self, variant: usize) {
        for caller in self.variants[variant].callers.clone() {
            if !std::mem::replace(&mut self.variants[caller].is_queued, true) {
                self.queue.push_back(caller);
            }
        }
    }

    /// The nonterminal that a variant becomes. The first of each keeps the original's id.
    pub fn copy(&mut self, variant: usize) -> NonterminalId {
        let Variant {
            key, site, copy, ..
        } = &mut self.variants[variant];
        let (original, mut id) = (key.nonterminal, key.nonterminal);
        if copy.is_some() || !self.is_ordered[original.index()] {
            return copy.unwrap_or(original);
        }
        if self.copies[original.index()].is_some() {
            let lowerer = &mut *self.lowerer;
            id = lowerer
                .grammar
                .add_nonterminal(lowerer.grammar.nonterminal(original).clone());
            self.copies.resize(id.index() + 1, None);
            for definition in &mut lowerer.definitions.list {
                if definition.copies.contains(&original) {
                    definition.copies.push(id);
                }
            }
        }
        let nonterminal = &mut self.lowerer.grammar.nonterminals[id.index()];
        if let (Some(name), NonterminalKind::Clause) = (site.through, nonterminal.kind) {
            nonterminal.name = name;
        }
        let mut modes = Vec::new();
        for term in &key.pattern.terms {
            modes.push(mode_of(term, &key.pattern.modes));
        }
        (self.copies[id.index()], *copy) = (Some((modes, *site)), Some(id));
        self.queue.push_back(variant);
        id
    }
}
