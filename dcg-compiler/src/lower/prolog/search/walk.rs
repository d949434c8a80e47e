//! One rule and one pattern of its call in; out, its items without markers, and what holds after them.

use super::analysis::{Analysis, Site, most_general};
use super::misfit;
use super::modes::{Bindings, Mode, PATTERN_DEPTH, Pattern, are_different, join, shifted};
use crate::diagnostic::{Diagnostic, Span};
use crate::lower::prolog::Marker;
use dcg_grammar::{
    Call, GoalId, GoalKind, Item, Name, NonterminalId, Primitive, Rule, RuleTerm, shape, unify,
};

pub(super) struct Walk {
    /// Its calls name variants, not yet nonterminals.
    pub rule: Rule,
    pub equations: Vec<(RuleTerm, RuleTerm)>,
    /// The parts of the head that the variables of the call's pattern meet.
    pub parts: Vec<RuleTerm>,
    /// The mode of each variable once the head is unified.
    pub modes: Vec<Mode>,
    /// The goals that are yet to be made, by their place in the body.
    pub goals: Vec<(usize, Pending)>,
    pub cut: Option<Cut>,
    /// `None` where it fails after its cut.
    pub success: Option<Pattern>,
    /// After the cut, if there is one.
    pub has_several: bool,
    pub waits: bool,
    pub is_early: bool,
    /// Whether it can hold only with a fault.
    pub has_fault: bool,
    pub warning: Option<Diagnostic>,
    /// Its error or a callee's, among the analysis's. It then ends there and counts as holding, so
    /// that it is kept.
    pub refusal: Option<usize>,
    pub site: Site,
}

pub(super) enum Pending {
    /// A `not` or `peek` of this variant.
    Predicate(usize, bool),
    Primitive(Primitive),
}

/// What precedes a cut: its *guard*.
pub(super) struct Cut {
    pub items: usize,
    pub equations: usize,
    pub has_several: bool,
    pub waits: bool,
    pub span: Span,
}

impl Walk {
    /// Whatever is unbound after a fault counts as ground, so that no refusal follows from it.
    pub fn fault(&mut self, bindings: &mut Bindings) {
        self.has_fault = true;
        bindings.modes.fill(Mode::Ground);
    }

    pub fn push_primitive(&mut self, function: Primitive, terms: Vec<RuleTerm>) {
        self.goals
            .push((self.rule.body.len(), Pending::Primitive(function)));
        self.rule.body.push(Item::Goal(GoalId::default(), terms));
    }

    /// Whether it holds once and binds nothing.
    pub fn just_holds(&self) -> bool {
        let counts = shape::occurrences(&self.rule);
        let is_lone = |part: &RuleTerm| {
            part.as_variable()
                .is_some_and(|variable| counts[variable.index()] == 1)
        };
        self.success.is_some()
            && self.rule.body.is_empty()
            && self.equations.is_empty()
            && self.refusal.is_none()
            && self.warning.is_none()
            && self.parts.iter().all(is_lone)
    }
}

impl Analysis<'_, '_> {
    /// `None` where the rule fails before any cut.
    pub fn walk(&mut self, variant: usize, rule: &Rule) -> Option<Walk> {
        self.effort += 1 + rule.body.len();
        let (key, mut site) = (&self.variants[variant].key, self.variants[variant].site);
        if !self.lowerer.program.is_library(rule.origin.span) {
            site = Site {
                span: rule.origin.span,
                through: None,
            };
        }
        let (mut rule, mut equations, is_last) = (rule.clone(), Vec::new(), key.is_last);
        let (arity, first) = (rule.head.arguments.len(), rule.variables.len());
        for (term, argument) in key.pattern.terms.iter().zip(&rule.head.arguments) {
            equations.push((argument.clone(), shifted(term, first)));
        }
        for _ in &key.pattern.modes {
            let part = rule.fresh_variable();
            rule.head.arguments.push(part);
        }
        let solved = unify::solve(&rule, &equations).transpose()?;
        let mut bindings = Bindings::default();
        bindings.is_lost = solved.is_err();
        let mut rule = solved.unwrap_or(rule);
        let parts = rule.head.arguments.split_off(arity);
        bindings.add(&vec![Mode::Free; rule.variables.len()]);
        for (part, &mode) in parts
            .iter()
            .zip(&key.pattern.modes)
            .filter(|(_, mode)| **mode != Mode::Free)
        {
            bindings.set(part, mode);
        }
        let mut body = std::mem::take(&mut rule.body);
        let mut walk = Walk {
            rule,
            equations: Vec::new(),
            parts,
            modes: bindings.modes.clone(),
            goals: Vec::new(),
            cut: None,
            success: None,
            has_several: false,
            waits: false,
            is_early: false,
            has_fault: false,
            warning: None,
            refusal: None,
            site,
        };
        let (written, mut next, mut holds) = (body.len(), 0, true);
        while holds
            && walk.refusal.is_none()
            && let Some(item) = body.get(next).cloned()
        {
            next += 1;
            let marker = |item: &Item| self.lowerer.prolog.marker(item).map(|(marker, _)| marker);
            let ends = next == written || body.get(next).and_then(marker) == Some(Marker::IfLast);
            let can_wait = next < written
                && !body[next..]
                    .iter()
                    .any(|item| marker(item) == Some(Marker::Cut));
            holds = match (self.lowerer.prolog.marker(&item), &item) {
                (Some((Marker::IfLast, _)), _) => {
                    next += usize::from(!is_last);
                    true
                }
                (Some((marker, span)), _) => {
                    self.marker(marker, span, item.terms(), &mut walk, &mut bindings)
                }
                (None, Item::Call(call)) => {
                    match self.call(variant, call, is_last && ends, &mut walk, &mut bindings) {
                        Some(holds) => holds,
                        None if can_wait => {
                            body.push(item);
                            true
                        }
                        None => self.never_ready(call, &mut walk),
                    }
                }
                (None, Item::Goal(goal, terms)) => {
                    self.goal(variant, *goal, terms, &mut walk, &mut bindings);
                    true
                }
                (None, _) => {
                    for term in item.terms() {
                        bindings.set(term, Mode::Ground);
                    }
                    walk.rule.body.push(item);
                    true
                }
            };
            walk.waits |= next > written;
        }
        let mut after = Pattern {
            terms: bindings.values(&walk.parts),
            modes: bindings.modes,
        };
        if bindings.is_lost {
            self.refuse(
                &mut walk,
                Diagnostic::error(
                    site.span,
                    "the terms of this rule are too large to work out what is bound in it",
                ),
            );
        }
        if walk.refusal.is_some() {
            // So that no more errors follow from this one.
            after.modes.fill(Mode::Ground);
        }
        if holds || walk.refusal.is_some() {
            walk.success = Some(join(&after, &after, PATTERN_DEPTH).0);
        }
        (walk.success.is_some() || walk.cut.is_some() || walk.is_early).then_some(walk)
    }

    /// Whether the call can hold. `None` where it must wait.
    fn call(
        &mut self,
        caller: usize,
        call: &Call,
        is_last: bool,
        walk: &mut Walk,
        bindings: &mut Bindings,
    ) -> Option<bool> {
        let terms = bindings.values(&call.arguments);
        let (callee, parts) = if self.lowerer.grammar.is_once(call.nonterminal) {
            // It is given only its input, and the others are unified afterwards.
            let mut modes = vec![Mode::Free; terms.len() - 1];
            modes.push(Mode::Ground);
            (
                self.variant(call.nonterminal, most_general(modes), false, walk.site),
                terms,
            )
        } else {
            let pattern = Pattern {
                terms,
                modes: bindings.modes.clone(),
            };
            self.effort += pattern.modes.len() / 64;
            self.called(call.nonterminal, pattern, is_last, walk.site)
        };
        let summary = self.summary(callee, caller);
        self.is_blocked |= self.variants[callee].is_open && walk.rule.body.is_empty();
        if summary.is_early {
            return None;
        }
        walk.has_several |= summary.has_several;
        walk.waits |= summary.waits;
        walk.refusal = summary.refusal;
        if summary.has_effect {
            let arguments = call.arguments.clone();
            walk.rule.body.push(Item::Call(Call {
                nonterminal: NonterminalId::new(callee),
                arguments,
            }));
        }
        let Some(success) = summary.success else {
            if summary.has_fault {
                walk.fault(bindings);
            }
            return Some(summary.has_fault);
        };
        let first = bindings.modes.len();
        bindings.add(&success.modes);
        for (index, part) in parts.iter().enumerate() {
            let is_input = self.variants[callee].key.pattern.modes[index] == Mode::Ground;
            if !is_input && !bindings.unify(part, &shifted(&success.terms[index], first)) {
                return Some(false);
            }
        }
        Some(true)
    }

    /// In the library the caller waits in its turn. A rule of the user's is an error.
    fn never_ready(&mut self, call: &Call, walk: &mut Walk) -> bool {
        walk.is_early = walk.site.through.is_some();
        if !walk.is_early {
            let name = self
                .lowerer
                .grammar
                .names
                .text(self.lowerer.grammar.nonterminal(call.nonterminal).name);
            let error = Diagnostic::error(
                walk.site.span,
                format!("`{}` has endlessly many answers in this rule", name),
            );
            self.refuse(
                walk,
                error.note(
                    "too few of its arguments are bound, by the end of the rule or by its cut",
                ),
            );
        }
        false
    }

    fn goal(
        &mut self,
        caller: usize,
        goal: GoalId,
        terms: &[RuleTerm],
        walk: &mut Walk,
        bindings: &mut Bindings,
    ) {
        let kind = self.lowerer.grammar.goals[goal.index()].kind;
        let (inputs, output) = kind.split(terms);
        // Prolog raises an error on an unbound input, so one that may be bound is taken to be.
        let waits = inputs
            .iter()
            .any(|input| bindings.mode(input) == Mode::Free);
        let mode = if waits || kind == GoalKind::Dif {
            Mode::Unknown
        } else {
            Mode::Ground
        };
        walk.waits |= waits && kind != GoalKind::Dif;
        for input in inputs {
            bindings.set(input, mode);
        }
        match (kind, output) {
            (GoalKind::Predicate(body, must_match), _) => {
                let callee = self.variant(
                    body,
                    most_general(vec![Mode::Ground; terms.len() - 1]),
                    false,
                    walk.site,
                );
                self.summary(callee, caller);
                walk.goals
                    .push((walk.rule.body.len(), Pending::Predicate(callee, must_match)));
            }
            (GoalKind::Primitive(Primitive::Raise), _) => walk.fault(bindings),
            (GoalKind::Primitive(Primitive::Skeleton), Some(output)) => {
                bindings.set(output, Mode::Unknown)
            }
            (_, Some(output)) => bindings.set(output, mode),
            _ => {}
        }
        walk.rule.body.push(Item::Goal(goal, terms.to_vec()));
    }

    /// Whether it can hold.
    fn marker(
        &mut self,
        marker: Marker,
        span: Span,
        terms: &[RuleTerm],
        walk: &mut Walk,
        bindings: &mut Bindings,
    ) -> bool {
        if marker == Marker::Misfit {
            return misfit::test(terms, walk, bindings);
        }
        let values = bindings.values(terms);
        let mut modes = Vec::new();
        for value in &values {
            modes.push(bindings.mode(value));
        }
        let is_variable = |index: usize| values[index].as_variable().is_some();
        let is_free = |index: usize| is_variable(index) && modes[index] == Mode::Free;
        let differ =
            marker == Marker::Identical && are_different(&values[0], &values[1], &bindings.modes);
        let mut equate = |left: &RuleTerm, right: RuleTerm| {
            let holds = bindings.unify(left, &right);
            walk.equations.push((left.clone(), right));
            holds
        };
        let cause = match (marker, modes.first()) {
            (Marker::Unify, _) => return equate(&terms[0], terms[1].clone()),
            (Marker::Fail, _) => return false,
            (Marker::Wait, _) => {
                walk.is_early = true;
                return false;
            }
            (Marker::Cut, _) => {
                let (items, equations) = (walk.rule.body.len(), walk.equations.len());
                walk.cut = Some(Cut {
                    items,
                    equations,
                    has_several: std::mem::take(&mut walk.has_several),
                    waits: walk.waits,
                    span,
                });
                return true;
            }
            (Marker::Deterministic, _) if walk.has_several => {
                let state = &mut self.lowerer.prolog;
                if !state.after_several.contains(&span) {
                    if !state.newly_after_several.contains(&span) {
                        state.newly_after_several.push(span);
                    }
                    return true;
                }
                "the tests of what is pushed back may hold more than once: end the rule with a cut"
            }
            (Marker::Deterministic | Marker::IfLast, _) | (Marker::Require, Some(Mode::Ground)) => {
                return true;
            }
            (Marker::Require, _) => match terms[1] {
                RuleTerm::Atom(why) => self.lowerer.grammar.names.text(why),
                _ => "this must be ground",
            },
            (Marker::KnownFree, _) => return is_free(0),
            (Marker::KnownBound, _) => return !is_variable(0) || modes[0] == Mode::Ground,
            (Marker::Doubt, _) => {
                if let (true, Mode::Unknown, RuleTerm::Atom(what)) =
                    (is_variable(0), modes[0], &terms[1])
                {
                    let what = self.lowerer.grammar.names.text(*what);
                    let message = format!(
                        "it cannot be worked out whether a variable of this rule is bound, so {what}"
                    );
                    walk.warning = Some(Diagnostic::departure(walk.site.span, message));
                }
                return true;
            }
            (Marker::KnownGround, _) | (Marker::Ground, Some(Mode::Ground | Mode::Free)) => {
                return modes[0] == Mode::Ground;
            }
            (Marker::Var, _) if !is_variable(0) || modes[0] != Mode::Unknown => return is_free(0),
            (Marker::Identical, _) if values[0] == values[1] => return true,
            (Marker::Identical, _) if modes == [Mode::Ground; 2] => {
                return equate(&terms[0], terms[1].clone());
            }
            (Marker::Identical, _) if differ => {
                return false;
            }
            (Marker::Type, _) if is_free(0) => return false,
            (Marker::Type, _) if matches!(values[0], RuleTerm::Compound(..)) => {
                return equate(&terms[1], RuleTerm::Int(4));
            }
            (Marker::Parts, _) if let RuleTerm::Compound(name, arguments) = &terms[0] => {
                let mut list = RuleTerm::Atom(Name::NIL);
                for part in arguments.iter().rev().chain([&RuleTerm::Atom(*name)]) {
                    list = RuleTerm::Compound(Name::CONS, vec![part.clone(), list]);
                }
                return equate(&terms[1], list);
            }
            (Marker::Type | Marker::Parts, Some(Mode::Ground)) => {
                let function = if marker == Marker::Type {
                    Primitive::Type
                } else {
                    Primitive::Parts
                };
                walk.push_primitive(function, terms.to_vec());
                bindings.set(&terms[1], Mode::Ground);
                return true;
            }
            _ => "this test depends on whether a variable is bound yet, which cannot be worked out",
        };
        let error = self.refusal(span, walk.site, cause);
        self.refuse(walk, error);
        true
    }

    fn refuse(&mut self, walk: &mut Walk, error: Diagnostic) {
        walk.refusal = Some(self.errors.len());
        self.errors.push(error);
    }

    /// An error at a marker, or at the user's rule where the marker is in the library.
    pub fn refusal(&self, span: Span, site: Site, cause: &str) -> Diagnostic {
        match site
            .through
            .filter(|_| self.lowerer.program.is_library(span))
        {
            Some(name) => {
                let name = self.lowerer.grammar.names.text(name);
                Diagnostic::error(
                    site.span,
                    format!("`{name}` cannot be used as this rule calls it"),
                )
                .note(format!("in its definition, {cause}"))
            }
            None => Diagnostic::error(span, cause),
        }
    }
}
