//! The rules of one variant in; the same without their cuts out.
//!
//! ```text
//! p(X, Y) --> a(X, Y), !, b.        p(X, Y) --> once(a(X, Y)), b.
//! p(X, Y) --> c(Y).                 p(X, Y) --> not(a(X, _)), c(Y).
//! ```
//!
//! Here `X` is ground at the call and `Y` free. That is exact wherever each variable before the cut
//! is one or the other. A guard with at most one solution needs no `once`, and a rule that it
//! excludes anyway needs no `not`.
//!
//! A recursive guard that is negated gets a `once` all the same. The chart answers each `once` and `not`
//! one time at each position, but by itself: with no `once` to share, each `not` of
//! `list --> item, list, !` would read the rest of the list again.

use super::analysis::Analysis;
use super::modes::{Mode, variables};
use super::walk::{Pending, Walk};
use crate::lower::scope::Draft;
use crate::lower::term::check_arity;
use dcg_grammar::{
    Call, Comparison, GoalKind, Grammar, Item, Name, NonterminalId, NonterminalKind, Primitive,
    Rule, RuleTerm, Terminal, shape, unify,
};

/// Whether a call reaches a cut, as a rule of its own.
pub(super) struct Test {
    /// The variables of the call's pattern that it depends on. They are the arguments of `rule`.
    pub inputs: Vec<usize>,
    rule: Rule,
    nonterminal: Option<NonterminalId>,
}

/// `None` where the rule has no cut, or cannot reach it.
pub(super) fn test(walk: &Walk, modes: &[Mode]) -> Option<Test> {
    let (cut, mut rule, mut inputs) = (walk.cut.as_ref()?, walk.rule.clone(), Vec::new());
    rule.body.truncate(cut.items);
    rule.head.arguments.clone_from(&walk.parts);
    for (part, _) in rule
        .head
        .arguments
        .iter_mut()
        .zip(modes)
        .filter(|(_, mode)| **mode == Mode::Free)
    {
        *part = RuleTerm::Int(0);
    }
    // Where this is too large, so is the rule itself, and adding that reports it.
    let mut rule = unify::solve(&rule, &walk.equations[..cut.equations]).ok()??;
    let counts = shape::occurrences(&rule);
    for (index, part) in std::mem::take(&mut rule.head.arguments)
        .into_iter()
        .enumerate()
    {
        if modes[index] != Mode::Free
            && part
                .as_variable()
                .is_none_or(|variable| counts[variable.index()] > 1)
        {
            inputs.push(index);
            rule.head.arguments.push(part);
        }
    }
    // A terminal whose value is not used needs no query.
    for item in &mut rule.body {
        if let Item::Terminal(_, value) = item {
            value.take_if(|value| {
                value
                    .as_variable()
                    .is_some_and(|variable| counts[variable.index()] == 1)
            });
        }
    }
    Some(Test {
        inputs,
        rule,
        nonterminal: None,
    })
}

fn clash(this: &RuleTerm, that: &RuleTerm) -> bool {
    match (this, that) {
        (RuleTerm::Variable(_), _) | (_, RuleTerm::Variable(_)) => false,
        (RuleTerm::Compound(name, these), RuleTerm::Compound(other, those))
            if (name, these.len()) == (other, those.len()) =>
        {
            (0..these.len()).any(|index| clash(&these[index], &those[index]))
        }
        _ => this != that,
    }
}

/// Whether no call can both get through a rule, or to its cut, and through a later rule.
pub(super) fn are_disjoint(
    earlier: &Walk,
    later: &Walk,
    modes: &[Mode],
    grammar: &Grammar,
) -> bool {
    let end = earlier
        .cut
        .as_ref()
        .map_or(earlier.rule.body.len(), |cut| cut.items);
    let mut pairs = earlier.rule.body[..end].iter().zip(&later.rule.body);
    let differ = pairs.find_map(|pair| match pair {
        (Item::Terminal(this, _), Item::Terminal(that, _)) if this == that => None,
        (Item::Terminal(this, _), Item::Terminal(that, _)) => Some(
            match (
                &grammar.terminals[this.index()],
                &grammar.terminals[that.index()],
            ) {
                (Terminal::Element(_), Terminal::Element(_)) => true,
                (Terminal::Literal { bytes: this, .. }, Terminal::Literal { bytes: that, .. }) => {
                    !this.starts_with(that) && !that.starts_with(this)
                }
                _ => false,
            },
        ),
        _ => Some(false),
    });
    differ == Some(true)
        || (0..modes.len()).any(|index| {
            modes[index] == Mode::Ground && clash(&earlier.parts[index], &later.parts[index])
        })
}

fn opposite(comparison: Comparison) -> Comparison {
    match comparison {
        Comparison::Less => Comparison::GreaterOrEqual,
        Comparison::LessOrEqual => Comparison::Greater,
        Comparison::Equal => Comparison::NotEqual,
        Comparison::NotEqual => Comparison::Equal,
        Comparison::GreaterOrEqual => Comparison::Less,
        Comparison::Greater => Comparison::LessOrEqual,
    }
}

impl Analysis<'_, '_> {
    pub fn add_rules(&mut self, variant: usize, copy: NonterminalId, mut walks: Vec<Walk>) {
        let modes = self.variants[variant].key.pattern.modes.clone();
        let mut tests: Vec<(usize, Test)> = Vec::new();
        let is_recursive: Vec<bool> = walks
            .iter()
            .map(|walk| self.has_recursive_guard(variant, walk))
            .collect();
        for (index, walk) in walks.iter_mut().enumerate() {
            self.link(walk, copy);
            tests.extend(test(walk, &modes).map(|test| (index, test)));
        }
        for (index, walk) in walks
            .iter()
            .enumerate()
            .filter(|(_, walk)| walk.success.is_some())
        {
            let (mut rule, mut draft) = (walk.rule.clone(), Draft::default());
            draft.equations.clone_from(&walk.equations);
            let excludes = |later: &Walk| {
                later.success.is_some() && !are_disjoint(walk, later, &modes, &self.lowerer.grammar)
            };
            let needs_once = walk.cut.as_ref().is_some_and(|cut| cut.has_several)
                || is_recursive[index] && walks[index + 1..].iter().any(excludes);
            for (earlier, test) in &mut tests {
                let cutter = &walks[*earlier];
                if *earlier < index
                    && !are_disjoint(cutter, walk, &modes, &self.lowerer.grammar)
                    && self.lowerer.grow(4, walk.site.span)
                {
                    self.check(cutter, test, &modes);
                    self.negate(cutter, test, &walk.parts, &mut rule, &mut draft);
                } else if *earlier == index && needs_once {
                    self.check(walk, test, &modes);
                    self.commit(walk, &mut rule, &mut draft);
                }
            }
            draft.items.append(&mut rule.body);
            self.add(rule, draft);
        }
    }

    /// Whether a nonterminal before the cut leads back to this variant.
    fn has_recursive_guard(&self, variant: usize, walk: &Walk) -> bool {
        let guard = &walk.rule.body[..walk.cut.as_ref().map_or(0, |cut| cut.items)];
        guard.iter().filter_map(Item::as_call).any(|call| {
            let callee = call.nonterminal.index();
            let original = self
                .lowerer
                .grammar
                .nonterminal(self.variants[callee].key.nonterminal);
            original.kind != NonterminalKind::Clause
                && self.components.get(callee) == self.components.get(variant)
        })
    }

    fn add(&mut self, rule: Rule, mut draft: Draft) {
        self.lowerer.diagnostics.extend(
            check_arity(rule.head.arguments.len(), rule.origin.span)
                .err()
                .map(|error| *error),
        );
        // Solving also drops the variables that the rule no longer has.
        draft
            .equations
            .push((RuleTerm::Atom(Name::NIL), RuleTerm::Atom(Name::NIL)));
        self.lowerer.solve(rule, draft);
    }

    /// Gives a rule its nonterminals and its goals.
    fn link(&mut self, walk: &mut Walk, copy: NonterminalId) {
        (walk.rule.head.nonterminal, walk.rule.origin.span) = (copy, walk.site.span);
        for item in &mut walk.rule.body {
            if let Item::Call(call) = item {
                call.nonterminal = self.copy(call.nonterminal.index());
            }
        }
        for (place, pending) in &walk.goals {
            let kind = match *pending {
                Pending::Predicate(variant, must_match) => {
                    GoalKind::Predicate(self.copy(variant), must_match)
                }
                Pending::Primitive(function) => GoalKind::Primitive(function),
            };
            if let Item::Goal(goal, _) = &mut walk.rule.body[*place] {
                *goal = self.lowerer.add_goal(kind, walk.site.span);
            }
        }
        // A goal of the library is known by the predicate that the user called.
        for item in &mut walk.rule.body {
            if let (Item::Goal(goal, _), Some(name)) = (item, walk.site.through) {
                *goal = self.lowerer.add_goal(
                    self.lowerer.grammar.goals[goal.index()].kind,
                    walk.site.span,
                );
                self.lowerer.grammar.goals[goal.index()].text = self
                    .lowerer
                    .grammar
                    .names
                    .text(name)
                    .trim_start_matches('$')
                    .to_owned();
            }
        }
    }

    fn check(&mut self, walk: &Walk, test: &Test, modes: &[Mode]) {
        let Some(cut) = &walk.cut else { return };
        let cause = if cut.waits {
            "a goal that this cut or condition depends on is reached before its inputs are bound"
        } else if test
            .inputs
            .iter()
            .any(|&input| modes[input] == Mode::Unknown)
        {
            "this cut or condition depends on an argument that may be only partly bound at the call"
        } else {
            return;
        };
        let error = self.refusal(cut.span, walk.site, cause);
        self.lowerer.diagnostics.push(error.note("Prolog's answers are kept only where each variable that it tests is known to be ground, or to be unbound"));
    }

    /// Adds to a later rule that its call does not reach the cut.
    fn negate(
        &mut self,
        cutter: &Walk,
        test: &mut Test,
        parts: &[RuleTerm],
        rule: &mut Rule,
        draft: &mut Draft,
    ) {
        let span = cutter.site.span;
        let (mut given, mut values) = (Vec::new(), vec![None; test.rule.variables.len()]);
        let (mut these, mut those) = (Vec::new(), Vec::new());
        for (&input, tested) in test.inputs.iter().zip(&test.rule.head.arguments) {
            given.push(parts[input].clone());
            match tested.as_variable() {
                Some(variable) if values[variable.index()].is_none() => {
                    values[variable.index()] = Some(&parts[input])
                }
                _ => {
                    these.push(parts[input].clone());
                    those.push(tested.clone());
                }
            }
        }
        // One test of ground terms has an opposite, which is much cheaper than a query.
        let simple = match &test.rule.body[..] {
            [] => Some((GoalKind::Dif, vec![self.lowerer.tuple(those)])),
            [Item::Goal(goal, terms)] if these.is_empty() => match self.lowerer.grammar.goals
                [goal.index()]
            .kind
            {
                GoalKind::Compare(how) => Some((GoalKind::Compare(opposite(how)), terms.clone())),
                GoalKind::Primitive(Primitive::Misfit) => {
                    Some((GoalKind::Primitive(Primitive::Fits), terms.clone()))
                }
                _ => None,
            },
            _ => None,
        };
        if let Some((kind, mut terms)) = simple.filter(|(_, terms)| {
            variables(terms)
                .iter()
                .all(|variable| values[variable.index()].is_some())
        }) {
            for term in &mut terms {
                substitute(term, &values);
            }
            if kind == GoalKind::Dif {
                terms.push(self.lowerer.tuple(these));
            }
            return draft
                .items
                .push(Item::Goal(self.lowerer.add_goal(kind, span), terms));
        }
        let body = *test.nonterminal.get_or_insert_with(|| {
            let mut body = test.rule.clone();
            body.head.nonterminal =
                self.lowerer
                    .add_helper("!", given.len(), NonterminalKind::Alternatives);
            let (nonterminal, items) = (body.head.nonterminal, std::mem::take(&mut body.body));
            self.add(
                Rule {
                    precedence: None,
                    ..body
                },
                Draft {
                    items,
                    ..Draft::default()
                },
            );
            nonterminal
        });
        let at = rule.fresh_variable();
        given.insert(0, at.clone());
        let goal = self
            .lowerer
            .add_goal(GoalKind::Predicate(body, false), span);
        draft
            .items
            .extend([Item::SpanStart(at), Item::Goal(goal, given)]);
    }

    /// Moves the guard of a rule into a `once`.
    fn commit(&mut self, walk: &Walk, rule: &mut Rule, draft: &mut Draft) {
        let Some(cut) = &walk.cut else { return };
        let (items, equations) = (
            rule.body.split_off(cut.items),
            draft.equations.split_off(cut.equations),
        );
        let guard = Draft {
            items: std::mem::replace(&mut rule.body, items),
            equations: std::mem::replace(&mut draft.equations, equations),
            fails: false,
        };
        let mut places = vec![[false; 2]; rule.variables.len()];
        let mut note = |side: usize, terms: &[RuleTerm]| {
            for variable in &variables(terms) {
                places[variable.index()][side] = true;
            }
        };
        note(1, &rule.head.arguments);
        for (side, items, equations) in [
            (0, &guard.items, &guard.equations),
            (1, &rule.body, &draft.equations),
        ] {
            for item in items {
                note(side, item.terms());
            }
            for (left, right) in equations {
                note(side, &[left.clone(), right.clone()]);
            }
        }
        let (mut arguments, mut inputs) = (Vec::new(), Vec::new());
        for index in (0..places.len()).filter(|&index| places[index] == [true; 2]) {
            arguments.push(RuleTerm::Variable(dcg_grammar::Variable::new(index)));
            if walk.modes[index] == Mode::Ground {
                inputs.extend(arguments.last().cloned());
            }
        }
        arguments.push(self.lowerer.tuple(inputs));
        let body = self
            .lowerer
            .add_helper("!", arguments.len(), NonterminalKind::Alternatives);
        let head = Call {
            nonterminal: body,
            arguments: arguments.clone(),
        };
        self.add(
            Rule {
                head,
                precedence: None,
                ..rule.clone()
            },
            guard,
        );
        let nonterminal = self.lowerer.add_once(body, walk.site.span);
        draft.items.push(Item::Call(Call {
            nonterminal,
            arguments,
        }));
    }
}

fn substitute(term: &mut RuleTerm, values: &[Option<&RuleTerm>]) {
    match term {
        RuleTerm::Variable(variable) if let Some(value) = values[variable.index()] => {
            term.clone_from(value)
        }
        RuleTerm::Compound(_, arguments) => arguments
            .iter_mut()
            .for_each(|argument| substitute(argument, values)),
        _ => {}
    }
}
