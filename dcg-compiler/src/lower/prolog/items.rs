//! The items that only Prolog text has in a body: `Module:Item`, a variable, and `call` on a list.

use crate::diagnostic::{Fallible, Span};
use crate::lower::Lowerer;
use crate::lower::scope::Scope;
use crate::syntax::{Form, Kind, Node, Signature};

/// The most names in one list, which may nest only so deep.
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
                self.variable_item(node, scope)
            }
            _ => return self.control_item(node, form, scope),
        }
        Ok(true)
    }

    /// A variable whose value is known only at run time stands for terminals. A string cannot be told
    /// from an atom there, so the name of a nonterminal is a fault.
    fn variable_item(&mut self, variable: &Node, scope: &mut Scope) {
        let (mut names, span) = (Vec::new(), variable.span);
        for definition in &self.definitions.list {
            if let (
                Signature {
                    name,
                    arity: 0,
                    form: Form::Rule,
                },
                false,
            ) = (definition.signature, definition.is_library)
            {
                names.push(Node::leaf(Kind::Name(name), span));
            }
        }
        for names in names.chunks(MOST_NAMES) {
            let test = self.node(
                "$no_rule",
                vec![
                    variable.clone(),
                    Node::new(Kind::List, names.to_vec(), span),
                ],
                span,
            );
            self.item(&test, &[], Form::Plain, scope);
        }
        let call = self.node("$terminals", vec![variable.clone()], span);
        self.item(&call, &[], Form::Rule, scope);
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
