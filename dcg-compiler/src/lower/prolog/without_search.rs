//! What stands in for `search` in a build without the feature `prolog`: an error that asks for it.

use super::Marker;
use crate::diagnostic::{Diagnostic, Fallible, Span};
use crate::lower::Lowerer;
use crate::lower::definitions::DefinitionId;
use crate::lower::scope::Scope;
use crate::syntax::{Form, Node};
use dcg_grammar::{Terminal, skeleton};

const CONTROL: [(&str, usize); 5] = [
    ("!", 0),
    ("->", 2),
    ("*->", 2),
    (r"\+", 1),
    ("$pushback", 2),
];

fn refusal(span: Span) -> Diagnostic {
    Diagnostic::error(span, "this needs the feature `prolog`")
.note("cuts, tests, library predicates and recursive plain clauses are left out of a build without it")
.help("run `cargo add dcg --features prolog`")
}

impl Lowerer<'_> {
    pub(in crate::lower) fn opaque_to_cuts(&self, _argument: &Node) -> Option<Node> {
        None
    }

    pub(in crate::lower) fn clause_branches(
        &mut self,
        _head: &[Node],
        _body: &Node,
    ) -> Fallible<Option<Vec<Node>>> {
        Ok(None)
    }

    pub(super) fn control_item(
        &mut self,
        node: &Node,
        _form: Form,
        _scope: &mut Scope,
    ) -> Fallible<bool> {
        match CONTROL
            .iter()
            .any(|&(name, arity)| self.is_named(node, name, arity))
        {
            true => Err(refusal(node.span).into()),
            false => Ok(false),
        }
    }

    pub(in crate::lower) fn expand_library_call(
        &mut self,
        id: DefinitionId,
        _arguments: &[Node],
        span: Span,
        scope: &mut Scope,
    ) -> bool {
        let is_library = self.definitions.list[id.index()].is_library;
        if is_library {
            self.diagnostics.push(refusal(span));
            self.push_terminal(Terminal::Any, None, scope);
        }
        is_library
    }

    /// The `ordered` nonterminals have a marker, or are recursive. Recursion that is of no use to an
    /// entry is no matter, since its rules are dropped.
    pub(super) fn follow_search(
        &mut self,
        _callers: &[Vec<usize>],
        ordered: Vec<usize>,
        _ending: Vec<usize>,
    ) {
        let mut markers = self.prolog.markers.iter();
        let marker = markers.find(|(marker, _)| !matches!(marker, Marker::Unify | Marker::Fail));
        if let Some(&(_, span)) = marker {
            return self.diagnostics.push(refusal(span));
        }
        let mut grammar = self.grammar.clone();
        skeleton::remove_useless(&mut grammar);
        let rules = grammar.rules_by_head();
        if let Some(&head) = ordered.iter().find(|&&head| !rules[head].is_empty()) {
            self.diagnostics.push(refusal(rules[head][0].origin.span));
        }
    }
}
