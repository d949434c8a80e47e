//! `:- if`, `:- elif`, `:- else` and `:- endif` in; out, whether Prolog would read what follows.
//!
//! A file is read, not run, so only the plainest conditions are known. What depends on another is an
//! error if an entry reaches it.

use super::token::{Token, TokenKind};
use crate::diagnostic::{Diagnostic, Span};
use crate::syntax::{Kind, Node};
use dcg_grammar::{Name, Names};

/// In the order that makes `min` a conjunction and `max` a disjunction.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Truth {
    False,
    Unknown,
    True,
}

impl Truth {
    fn negated(self) -> Self {
        match self {
            Self::False => Self::True,
            Self::Unknown => Self::Unknown,
            Self::True => Self::False,
        }
    }

    fn of(goal: &Node, names: &Names) -> Self {
        let parts = goal.children.iter().map(|part| Self::of(part, names));
        match (goal.kind, goal.functor(names)) {
            (Kind::Sequence, _) => parts.min().unwrap_or(Self::True),
            (Kind::Choice(_), _) if parts.clone().all(|part| part != Self::Unknown) => {
                parts.max().unwrap_or(Self::False)
            }
            (_, Some(("true", []))) => Self::True,
            (_, Some(("fail" | "false", []))) => Self::False,
            (_, Some((r"\+", [inner]))) => Self::of(inner, names).negated(),
            (_, Some(("current_prolog_flag", [flag, value]))) => {
                match (flag.functor(names), value.functor(names)) {
                    (Some(("dialect", [])), Some(("swi", []))) => Self::True,
                    (Some(("dialect", [])), Some(_)) => Self::False,
                    _ => Self::Unknown,
                }
            }
            _ => Self::Unknown,
        }
    }
}

/// An `:- if` that is open.
struct Block {
    /// Whether the branch in hand is read, and whether it or an earlier one is.
    is_read: Truth,
    is_taken: Truth,
}

#[derive(Default)]
pub(super) struct Conditions {
    open: Vec<Block>,
    /// The operators that are declared, and whether `double_quotes` is changed, under a condition
    /// that is not known.
    pub doubtful_operators: Vec<Name>,
    pub has_doubtful_quotes: bool,
}

impl Conditions {
    pub fn is_read(&self) -> Truth {
        self.open
            .iter()
            .map(|block| block.is_read)
            .min()
            .unwrap_or(Truth::True)
    }

    /// Follows a directive, and says whether it is one of the four.
    pub fn follow(&mut self, directive: &Node, names: &Names) -> bool {
        let holds = match directive.functor(names) {
            Some(("if", [goal])) => {
                self.open.push(Block {
                    is_read: Truth::False,
                    is_taken: Truth::False,
                });
                Truth::of(goal, names)
            }
            Some(("elif", [goal])) => Truth::of(goal, names),
            Some(("else", [])) => Truth::True,
            Some(("endif", [])) => {
                self.open.pop();
                return true;
            }
            _ => return false,
        };
        if let Some(block) = self.open.last_mut() {
            block.is_read = holds.min(block.is_taken.negated());
            block.is_taken = holds.max(block.is_taken);
        }
        true
    }

    /// The error for a clause that an unknown condition leaves out, or changes the reading of.
    pub fn doubt(&self, tokens: &[Token], span: Span) -> Option<Diagnostic> {
        if self.is_read() == Truth::Unknown {
            return Some(dependence("this clause", span));
        }
        tokens.iter().find_map(|token| match token.kind {
            TokenKind::Name(name) if self.doubtful_operators.contains(&name) => {
                Some(dependence("this operator", token.span))
            }
            TokenKind::Leaf(Kind::Text(_)) if self.has_doubtful_quotes => {
                Some(dependence("what this string is", token.span))
            }
            _ => None,
        })
    }
}

pub(super) fn dependence(what: &str, span: Span) -> Diagnostic {
    Diagnostic::error(span, format!("{what} depends on `:- if(…)`"))
        .note("a grammar file is read, not run, so the condition is not known")
}
