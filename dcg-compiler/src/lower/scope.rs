//! The variables and terms of one rule, and its last step: from drafts to rules.
//!
//! Nested alternatives become a nonterminal whose arguments are the variables that they share with
//! the rest of the rule. Which those are is known only once the whole rule has been read.

use super::Lowerer;
use crate::diagnostic::{Diagnostic, Fallible, Span};
use crate::grammar::{
    Call, Item, MOST_DEPTH, Name, NonterminalId, Origin, Precedence, Rule, Term, Variable,
};
use crate::syntax::{Kind, Node};
use crate::unify;
use dcg_runtime::term::Word;
use rustc_hash::FxHashMap;
use std::ops::Range;

#[derive(Default)]
pub(super) struct Scope {
    pub origin: Origin,
    pub draft: Draft,
    /// The inner ones come first.
    pub nested: Vec<Nested>,
    /// How many occurrences of variables there have been.
    pub clock: usize,
    known: FxHashMap<Kind, Variable>,
    names: Vec<Option<Name>>,
    /// The clock at the first and the last occurrence of each variable.
    lives: Vec<[usize; 2]>,
}

/// A body whose equations are not yet solved.
#[derive(Default)]
pub(super) struct Draft {
    pub items: Vec<Item>,
    pub equations: Vec<(Term, Term)>,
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

    pub fn variable(&mut self, kind: Kind) -> Term {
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
        Term::Variable(variable)
    }

    /// The variables that occur both in the alternatives and outside them.
    fn shared(&self, nested: &Nested) -> Vec<Term> {
        let mut shared = Vec::new();
        for draft in &nested.alternatives {
            let sides = draft
                .equations
                .iter()
                .flat_map(|(left, right)| [left, right]);
            for term in draft.items.iter().flat_map(Item::terms).chain(sides) {
                term.each_variable(&mut |variable| shared.push(variable));
            }
        }
        shared.sort_unstable();
        shared.dedup();
        shared.retain(|variable| {
            !self.lives[variable.index()]
                .iter()
                .all(|time| nested.during.contains(time))
        });
        shared.into_iter().map(Term::Variable).collect()
    }
}

pub(super) fn check_arity(arity: usize, span: Span) -> Fallible<()> {
    if arity <= Word::MOST_ARGUMENTS {
        return Ok(());
    }
    let message = format!(
        "this needs {arity} arguments, and the limit is {}",
        Word::MOST_ARGUMENTS
    );
    Err(Diagnostic::error(span, message)
        .help("group some of them in a compound term")
        .into())
}

impl Draft {
    fn pass_shared(&mut self, shared: &FxHashMap<NonterminalId, Vec<Term>>) {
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
    pub(super) fn term(&mut self, node: &Node, scope: &mut Scope) -> Fallible<Term> {
        self.term_within(node, MOST_DEPTH, scope)
    }

    pub(super) fn terms(&mut self, nodes: &[Node], scope: &mut Scope) -> Fallible<Vec<Term>> {
        self.terms_within(nodes, MOST_DEPTH, scope)
    }

    fn terms_within(
        &mut self,
        nodes: &[Node],
        room: usize,
        scope: &mut Scope,
    ) -> Fallible<Vec<Term>> {
        let mut terms = Vec::with_capacity(nodes.len());
        for node in nodes {
            terms.push(self.term_within(node, room, scope)?);
        }
        Ok(terms)
    }

    /// A term that nests at most `room` deep.
    fn term_within(&mut self, node: &Node, room: usize, scope: &mut Scope) -> Fallible<Term> {
        let names = &mut self.grammar.names;
        let (name, levels) = match node.kind {
            Kind::Variable(_) | Kind::Anonymous | Kind::Hole(_) => {
                return Ok(scope.variable(node.kind));
            }
            Kind::Int(value) => return Ok(Term::Int(value)),
            Kind::Float(bits) => return Ok(Term::Float(bits)),
            Kind::Text(name) | Kind::Name(name) if node.depth == 0 => return Ok(Term::Atom(name)),
            Kind::Text(name) | Kind::Name(name) => (name, 1),
            Kind::Bytes(bytes) => return self.bytes_as_text(bytes, node.span),
            Kind::Braces if node.depth == 0 => return Ok(Term::Atom(names.intern("{}"))),
            Kind::Braces => (names.intern("{}"), 1),
            Kind::List => (Name::CONS, node.children.len()),
            Kind::PartialList => (Name::CONS, node.children.len() - 1),
            Kind::Sequence => (names.intern(","), node.children.len() - 1),
            Kind::Choice(name) => (name, node.children.len() - 1),
            Kind::Closure(_) => {
                let error = Diagnostic::error(node.span, "a closure is not a term");
                return Err(error
                    .help("make it a goal of its own, as in `{ V = |X: i64| X + 1 }`")
                    .into());
            }
        };
        let room = room.checked_sub(levels).ok_or_else(|| {
            Diagnostic::error(
                node.span,
                format!("this term nests more than {MOST_DEPTH} levels deep"),
            )
            .note("each element of a list is one level")
        })?;
        let mut terms = self.terms_within(&node.children, room, scope)?;
        let last = match node.kind {
            Kind::Name(_) | Kind::Braces => {
                check_arity(terms.len(), node.span)?;
                return Ok(Term::Compound(name, terms));
            }
            Kind::List => None,
            _ => terms.pop(),
        };
        let cell = |rest, first| Term::Compound(name, vec![first, rest]);
        Ok(terms
            .into_iter()
            .rfold(last.unwrap_or(Term::Atom(Name::NIL)), cell))
    }

    fn bytes_as_text(&mut self, bytes: Name, span: Span) -> Fallible<Term> {
        let text = String::from_utf8(self.bytes(bytes)).map_err(|_| {
            Diagnostic::error(span, "a byte string in a term must be UTF-8")
                .help("write a list of numbers")
        })?;
        Ok(Term::Atom(self.grammar.names.intern(&text)))
    }

    pub(super) fn bytes(&self, bytes: Name) -> Vec<u8> {
        self.grammar
            .names
            .text(bytes)
            .chars()
            .map(|byte| byte as u8)
            .collect()
    }

    /// Adds the rule of the scope's draft, and those of the alternatives nested in it.
    pub(super) fn finish(&mut self, head: Call, mut scope: Scope, precedence: Option<Precedence>) {
        let mut nested = std::mem::take(&mut scope.nested);
        let mut shared = FxHashMap::default();
        for choice in &mut nested {
            choice
                .alternatives
                .iter_mut()
                .for_each(|draft| draft.pass_shared(&shared));
            let arguments = scope.shared(choice);
            self.diagnostics.extend(
                check_arity(arguments.len(), choice.span)
                    .err()
                    .map(|error| *error),
            );
            self.grammar.nonterminals[choice.nonterminal.index()].arity = arguments.len();
            shared.insert(choice.nonterminal, arguments);
        }
        let mut rule = Rule {
            head,
            body: Vec::new(),
            variables: scope.names,
            precedence,
            origin: scope.origin,
        };
        if nested.is_empty() && scope.draft.equations.is_empty() && !scope.draft.fails {
            rule.body = scope.draft.items;
            return self.grammar.rules.push(rule);
        }
        scope.draft.pass_shared(&shared);
        self.solve(&mut rule, scope.draft);
        rule.precedence = None;
        for choice in nested {
            rule.head.nonterminal = choice.nonterminal;
            rule.head.arguments = shared.remove(&choice.nonterminal).unwrap_or_default();
            rule.origin.span = choice.span;
            choice
                .alternatives
                .into_iter()
                .for_each(|draft| self.solve(&mut rule, draft));
        }
    }

    /// Adds the rule with the draft as its body, unless the draft can never hold.
    fn solve(&mut self, rule: &mut Rule, draft: Draft) {
        rule.body = draft.items;
        match unify::solve(rule, &draft.equations) {
            Ok(_) if draft.fails => {}
            Ok(solved) => self.grammar.rules.extend(solved),
            Err(unify::TooLarge) => {
                let error = Diagnostic::error(
                    rule.origin.span,
                    "the `=` goals of this rule make a term that is too large",
                );
                let limits = format!(
                    "the limits are {MOST_DEPTH} levels and {} parts",
                    unify::Effort::ONE_RULE.0
                );
                self.diagnostics.push(error.note(limits));
                self.stand_in(rule.head.nonterminal, rule.origin.span);
            }
        }
    }
}
