//! From nodes to terms, within the limits on depth and arity.

use super::Lowerer;
use super::scope::Scope;
use crate::diagnostic::{Diagnostic, Fallible, Span};
use crate::syntax::{Kind, Node};
use dcg_grammar::Word;
use dcg_grammar::{MOST_DEPTH, Name, RuleTerm};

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

impl Lowerer<'_> {
    pub(super) fn term(&mut self, node: &Node, scope: &mut Scope) -> Fallible<RuleTerm> {
        self.term_within(node, MOST_DEPTH, scope)
    }

    pub(super) fn terms(&mut self, nodes: &[Node], scope: &mut Scope) -> Fallible<Vec<RuleTerm>> {
        self.terms_within(nodes, MOST_DEPTH, scope)
    }

    fn terms_within(
        &mut self,
        nodes: &[Node],
        room: usize,
        scope: &mut Scope,
    ) -> Fallible<Vec<RuleTerm>> {
        let mut terms = Vec::with_capacity(nodes.len());
        for node in nodes {
            terms.push(self.term_within(node, room, scope)?);
        }
        Ok(terms)
    }

    /// A term that nests at most `room` deep.
    fn term_within(&mut self, node: &Node, room: usize, scope: &mut Scope) -> Fallible<RuleTerm> {
        let names = &mut self.grammar.names;
        let (name, levels) = match node.kind {
            Kind::Variable(_) | Kind::Anonymous | Kind::Hole(_) => {
                return Ok(scope.variable(node.kind));
            }
            Kind::Int(value) => return Ok(RuleTerm::Int(value)),
            Kind::Float(bits) => return Ok(RuleTerm::Float(bits)),
            Kind::Text(name) | Kind::Name(name) if node.depth == 0 => {
                return Ok(RuleTerm::Atom(name));
            }
            Kind::Text(name) | Kind::Name(name) => (name, 1),
            Kind::Bytes(bytes) => return self.bytes_as_text(bytes, node.span),
            Kind::Braces if node.depth == 0 => return Ok(RuleTerm::Atom(names.intern("{}"))),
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
                return Ok(RuleTerm::Compound(name, terms));
            }
            Kind::List => None,
            _ => terms.pop(),
        };
        let cell = |rest, first| RuleTerm::Compound(name, vec![first, rest]);
        Ok(terms
            .into_iter()
            .rfold(last.unwrap_or(RuleTerm::Atom(Name::NIL)), cell))
    }

    fn bytes_as_text(&mut self, bytes: Name, span: Span) -> Fallible<RuleTerm> {
        let text = String::from_utf8(self.bytes(bytes)).map_err(|_| {
            Diagnostic::error(span, "a byte string in a term must be UTF-8")
                .help("write a list of numbers")
        })?;
        Ok(RuleTerm::Atom(self.grammar.names.intern(&text)))
    }

    pub(super) fn bytes(&self, bytes: Name) -> Vec<u8> {
        self.grammar
            .names
            .text(bytes)
            .chars()
            .map(|byte| byte as u8)
            .collect()
    }
}
