//! The variables of one rule, and its last step: from drafts to rules.
//!
//! Nested alternatives become a nonterminal whose arguments are the variables that they share with
//! the rest of the rule. Which those are is known only once the whole rule has been read.

use super::Lowerer;
use super::term::check_arity;
use crate::diagnostic::{Diagnostic, Span};
use crate::syntax::Kind;
use crate::{shape, unify};
use dcg_grammar::{
    Call, Item, MOST_DEPTH, Name, NonterminalId, Origin, Precedence, Rule, RuleTerm, Variable,
};
use std::collections::HashMap;
use std::ops::Range;

#[derive(Default)]
pub(super) struct Scope {
    pub origin: Origin,
    pub draft: Draft,
    /// The inner ones come first.
    pub nested: Vec<Nested>,
    /// How many occurrences of variables there have been.
    pub clock: usize,
    known: HashMap<Kind, Variable>,
    names: Vec<Option<Name>>,
    /// The clock at the first and the last occurrence of each variable.
    lives: Vec<[usize; 2]>,
}

/// A body whose equations are not yet solved.
#[derive(Default)]
pub(super) struct Draft {
    pub items: Vec<Item>,
    pub equations: Vec<(RuleTerm, RuleTerm)>,
    /// Whether it holds `fail`.
    pub fails: bool,
}

pub(super) struct Nested {
    pub nonterminal: NonterminalId,
    pub alternatives: Vec<Draft>,
    pub during: Range<usize>,
    pub span: Span,
}

impl Scope {
    pub fn new(origin: Origin) -> Self {
        Self {
            origin,
            ..Self::default()
        }
    }

    pub fn variable(&mut self, kind: Kind) -> RuleTerm {
        let fresh = Variable::new(self.names.len());
        let variable = match kind {
            Kind::Anonymous => fresh,
            _ => *self.known.entry(kind).or_insert(fresh),
        };
        if variable == fresh {
            self.names.push(match kind {
                Kind::Variable(name) => Some(name),
                _ => None,
            });
            self.lives.push([self.clock; 2]);
        }
        self.lives[variable.index()][1] = self.clock;
        self.clock += 1;
        RuleTerm::Variable(variable)
    }

    /// The variables that occur both in the alternatives and outside them.
    fn shared(&self, nested: &Nested) -> Vec<RuleTerm> {
        let mut shared = Vec::new();
        for draft in &nested.alternatives {
            let mut add =
                |term: &RuleTerm| term.each_variable(&mut |variable| shared.push(variable));
            for item in &draft.items {
                for term in item.terms() {
                    add(term);
                }
            }
            for (left, right) in &draft.equations {
                add(left);
                add(right);
            }
        }
        shared.sort_unstable();
        shared.dedup();
        shared.retain(|variable| {
            !self.lives[variable.index()]
                .iter()
                .all(|time| nested.during.contains(time))
        });
        shared.into_iter().map(RuleTerm::Variable).collect()
    }
}

impl Draft {
    fn pass_shared(&mut self, shared: &HashMap<NonterminalId, Vec<RuleTerm>>) {
        for item in &mut self.items {
            if let Item::Call(call) = item
                && let Some(arguments) = shared.get(&call.nonterminal)
            {
                call.arguments.clone_from(arguments);
            }
        }
    }
}

impl Lowerer<'_> {
    /// Adds the rule of the scope's draft, and those of the alternatives nested in it.
    pub(super) fn finish(&mut self, head: Call, mut scope: Scope, precedence: Option<Precedence>) {
        let mut nested = std::mem::take(&mut scope.nested);
        let mut shared = HashMap::new();
        for choice in &mut nested {
            for draft in &mut choice.alternatives {
                draft.pass_shared(&shared);
            }
            let arguments = scope.shared(choice);
            self.diagnostics.extend(
                check_arity(arguments.len(), choice.span)
                    .err()
                    .map(|error| *error),
            );
            self.grammar.nonterminals[choice.nonterminal.index()].arity = arguments.len();
            shared.insert(choice.nonterminal, arguments);
        }
        scope.draft.pass_shared(&shared);
        let rule = |head, precedence, span| Rule {
            head,
            body: Vec::new(),
            variables: Vec::new(),
            precedence,
            origin: Origin {
                span,
                ..scope.origin
            },
        };
        let mut main = rule(head, precedence, scope.origin.span);
        if nested.is_empty() {
            main.variables = scope.names;
            return self.solve(main, scope.draft);
        }
        renumber(&mut main, &mut scope.draft, &scope.names);
        self.solve(main, scope.draft);
        for Nested {
            nonterminal,
            alternatives,
            span,
            ..
        } in nested
        {
            let arguments = std::mem::take(shared.entry(nonterminal).or_default());
            if !self.grow(arguments.len() * alternatives.len(), span) {
                self.stand_in(nonterminal, span);
                continue;
            }
            let head = Call {
                nonterminal,
                arguments,
            };
            for mut draft in alternatives {
                let mut alternative = rule(head.clone(), None, span);
                renumber(&mut alternative, &mut draft, &scope.names);
                self.solve(alternative, draft);
            }
        }
    }

    /// Adds the rule with the draft as its body, unless the draft can never hold.
    pub(super) fn solve(&mut self, mut rule: Rule, draft: Draft) {
        let (span, nonterminal) = (rule.origin.span, rule.head.nonterminal);
        rule.body = draft.items;
        if draft.fails || draft.equations.is_empty() {
            return self.grammar.rules.extend((!draft.fails).then_some(rule));
        }
        if self.growth.is_none() {
            return self.stand_in(nonterminal, span);
        }
        let size = Rule::term_size;
        match unify::solve(&rule, &draft.equations) {
            Ok(None) => {}
            Ok(Some(solved)) => {
                let written: usize = draft
                    .equations
                    .iter()
                    .map(|(left, right)| left.size() + right.size())
                    .sum();
                self.grow(size(&solved).saturating_sub(size(&rule) + written), span);
                self.grammar.rules.push(solved);
            }
            Err(unify::TooLarge) => {
                let error = Diagnostic::error(
                    span,
                    "the `=` goals of this rule make a term that is too large",
                );
                let limits = format!(
                    "the limits are {MOST_DEPTH} levels and {} parts",
                    unify::Effort::ONE_RULE.0
                );
                self.diagnostics.push(error.note(limits));
                // Each such failure is slow, and nothing more need be expanded after one.
                self.growth = None;
                self.stand_in(nonterminal, span);
            }
        }
    }
}

/// Gives the rule just those of its scope's variables that its head and the draft use.
fn renumber(rule: &mut Rule, draft: &mut Draft, names: &[Option<Name>]) {
    let mut numbers = HashMap::new();
    let mut terms = rule.head.arguments.iter_mut().collect::<Vec<_>>();
    for item in &mut draft.items {
        terms.extend(item.terms_mut().iter_mut());
    }
    for (left, right) in &mut draft.equations {
        terms.push(left);
        terms.push(right);
    }
    for term in terms {
        shape::replace_variables(term, &mut |variable| {
            *numbers.entry(variable).or_insert_with(|| {
                rule.variables.push(names[variable.index()]);
                Variable::new(rule.variables.len() - 1)
            })
        });
    }
}
