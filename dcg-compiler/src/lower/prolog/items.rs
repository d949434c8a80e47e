//! The items that only Prolog text has in a body: `Module:Item`, a variable, and `call` on a list.

use crate::diagnostic::{Fallible, Span};
use crate::lower::Lowerer;
use crate::lower::scope::Scope;
use crate::syntax::{Form, Kind, Node};
use dcg_grammar::{InputKind, Name};
use std::collections::HashSet;

/// The most names in one term, which may have only so many arguments.
const MOST_NAMES: usize = 100;

impl Lowerer<'_> {
    pub(super) fn is_named(&self, node: &Node, name: &str, arity: usize) -> bool {
        node.children.len() == arity && self.functor(node).is_some_and(|(own, _)| own == name)
    }

    /// Lowers an item that only Prolog text has, and says whether this is one.
    pub(in crate::lower) fn prolog_item(
        &mut self,
        node: &Node,
        extra: &[Node],
        form: Form,
        scope: &mut Scope,
    ) -> Fallible<bool> {
        let span = node.span;
        if !self.is_prolog(span) {
            return Ok(false);
        }
        if self.is_named(node, ":", 2) {
            self.item(&node.children[1], extra, form, scope);
            return Ok(true);
        }
        match (form, extra, node.kind) {
            // `call(Body, S0, S)` is `phrase/3`.
            (Form::Plain, [from, to], Kind::List | Kind::Text(_)) => {
                let goal = self.as_goal(node, from, to);
                self.nested_branches(vec![goal], span, form, scope);
            }
            (_, [_, ..], _) => return Ok(false),
            (Form::Rule, _, kind)
                if kind.is_variable() && !self.entries.iter().any(|entry| entry.span == span) =>
            {
                let call = self.variable_body(node, &[]);
                self.item(&call, &[], form, scope);
            }
            _ => return self.control_item(node, form, scope),
        }
        Ok(true)
    }

    /// The goal for `phrase(Body, From)` or `phrase(Body, From, To)`. Where the user wrote it, Prolog
    /// tests that the lists start as lists do.
    pub(super) fn phrase(
        &mut self,
        body: &Node,
        given: &[Node],
        is_written: bool,
        span: Span,
    ) -> Node {
        let to = given
            .get(1)
            .cloned()
            .unwrap_or(Node::leaf(Kind::List, span));
        let goal = match body.kind.is_variable() {
            true => self.variable_body(body, &[given[0].clone(), to]),
            false => self.as_goal(body, &given[0], &to),
        };
        let types: Vec<Node> = (given.iter())
            .filter(|list| !matches!(list.kind, Kind::List | Kind::PartialList | Kind::Anonymous))
            .map(|list| self.node("start_of_list", vec![list.clone()], span))
            .collect();
        if !cfg!(feature = "prolog") || !is_written || types.is_empty() {
            return goal;
        }
        let (misfit, nothing) = (
            self.node("$misfit", types, span),
            Node::leaf(Kind::Sequence, span),
        );
        let options = vec![
            self.node("->", vec![misfit, nothing], span),
            self.node("call", vec![goal], span),
        ];
        Node::new(Kind::Choice(self.grammar.names.intern(";")), options, span)
    }

    /// The call for a body that is known only at run time, with any `lists` after its arguments.
    pub(super) fn variable_body(&mut self, body: &Node, lists: &[Node]) -> Node {
        let span = body.span;
        let cause = format!(
            "`{}` is not a list or a string: any other body must be written out to be called",
            self.sources.quote(span)
        );
        let arguments = [
            body.clone(),
            self.possible_strings(span),
            self.node(&cause, Vec::new(), span),
        ];
        self.node("$body", [&arguments, lists].concat(), span)
    }

    /// Prolog reads a string as terminals and calls an atom, but at run time both are the same text.
    /// So this tells them apart by what the program can make: `Names-1` where only these texts may be
    /// strings, and `Names-0` where all but these may be. The name of a nonterminal never is.
    fn possible_strings(&mut self, span: Span) -> Node {
        let (mut callable, mut written) = (HashSet::<Name>::new(), HashSet::new());
        let mut makes_strings =
            self.prolog.input == InputKind::Tokens || self.program.macro_source.is_some();
        for clause in &self.program.clauses {
            let signature = clause.signature;
            let is_own = !self.program.is_library(clause.span);
            if matches!(
                (signature.form, signature.arity, is_own),
                (Form::Rule, 0, _) | (Form::Plain, 2, true)
            ) {
                callable.insert(signature.name);
            }
        }
        for clause in self
            .program
            .clauses
            .iter()
            .filter(|clause| !self.program.is_library(clause.span))
        {
            let mut note = |node: &Node| {
                if let Kind::Name(name) = node.kind {
                    let name = self.grammar.names.text(name);
                    makes_strings |= name.contains("string")
                        && name != "string_without"
                        && node.children.len() > 1;
                }
                // A string that is an item of a body is not handed anywhere.
                if !matches!(node.kind, Kind::Sequence | Kind::Choice(_)) {
                    written.extend(node.children.iter().filter_map(|child| match child.kind {
                        Kind::Text(text) => Some(text),
                        _ => None,
                    }));
                }
            };
            clause.head.each(&mut note);
            clause.body.each(&mut note);
        }
        let mut names = Vec::from_iter(match makes_strings {
            true => callable,
            false => &written - &callable,
        });
        names.sort_by_cached_key(|name| name.index());
        let mut names: Vec<Node> = (names.into_iter())
            .map(|name| Node::leaf(Kind::Name(name), span))
            .collect();
        while names.len() > MOST_NAMES {
            names = names
                .chunks(MOST_NAMES)
                .map(|part| self.node("names", part.to_vec(), span))
                .collect();
        }
        let sides = vec![
            Node::new(Kind::List, names, span),
            Node::leaf(Kind::Int((!makes_strings).into()), span),
        ];
        self.node("-", sides, span)
    }

    pub(super) fn nested_branches(
        &mut self,
        branches: Vec<Node>,
        span: Span,
        form: Form,
        scope: &mut Scope,
    ) {
        let name = self.grammar.names.intern(";");
        self.alternatives(
            &Node::new(Kind::Choice(name), branches, span),
            name,
            &[],
            form,
            scope,
        );
    }
}
