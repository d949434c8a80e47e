//! Bodies: sequences, alternatives, calls, and the constructs that every grammar has.

use super::Lowerer;
use super::lookahead::Control;
use super::repetition::Repetition;
use super::scope::{Nested, Scope};
use super::term::check_arity;
use crate::diagnostic::{Diagnostic, Fallible, Span};
use crate::syntax::{Form, Kind, Node, Signature};
use dcg_grammar::{
    Call, Item, Name, Nonterminal, NonterminalId, NonterminalKind, Origin, RuleTerm, Terminal,
};
use std::borrow::Cow;

impl Lowerer<'_> {
    /// Adds a rule for each outermost alternative of the clause with this index. Its arguments and
    /// body are given apart, as specialisation changes them and adds equations.
    pub(super) fn clause(
        &mut self,
        index: usize,
        nonterminal: NonterminalId,
        arguments: &[Node],
        body: &Node,
        equations: &[[Node; 2]],
    ) {
        let clause = &self.program.clauses[index];
        let scoped = self.scope_lookahead([arguments, equations.as_flattened()], body);
        let body = scoped.as_ref().unwrap_or(body);
        let form = match self.grammar.nonterminal(nonterminal).kind {
            NonterminalKind::Clause => Form::Plain,
            _ => Form::Rule,
        };
        let branches = match self.clause_branches(arguments, body) {
            Ok(branches) => branches,
            Err(error) => {
                self.diagnostics.push(*error);
                return self.stand_in(nonterminal, clause.span);
            }
        };
        let alternatives = match body.kind {
            _ if let Some(branches) = &branches => &branches[..],
            Kind::Choice(_) => &body.children[..],
            _ => std::slice::from_ref(body),
        };
        let heads = arguments.iter().map(Node::size).sum::<usize>()
            + equations
                .as_flattened()
                .iter()
                .map(Node::size)
                .sum::<usize>();
        if alternatives.len() > 1
            && !self.grow(heads.saturating_mul(alternatives.len()), clause.span)
        {
            return self.stand_in(nonterminal, clause.span);
        }
        for alternative in alternatives {
            let mut scope = Scope::new(Origin {
                number: index as u32 + 1,
                span: clause.span,
            });
            let head = check_arity(arguments.len(), clause.head.span).and_then(|()| {
                let arguments = self.terms(arguments, &mut scope)?;
                equations
                    .iter()
                    .try_for_each(|[left, right]| self.equate(left, right, &mut scope))?;
                Ok(Call {
                    nonterminal,
                    arguments,
                })
            });
            self.item(alternative, &[], form, &mut scope);
            match head {
                Ok(head) => self.finish(head, scope, clause.precedence),
                Err(error) => {
                    self.diagnostics.push(*error);
                    return self.stand_in(nonterminal, clause.span);
                }
            }
        }
    }

    /// Gives a nonterminal a rule in place of one that has an error.
    pub(super) fn stand_in(&mut self, nonterminal: NonterminalId, span: Span) {
        let mut scope = Scope::new(Origin { number: 0, span });
        let arity = self.grammar.nonterminal(nonterminal).arity;
        let arguments = (0..arity)
            .map(|_| scope.variable(Kind::Anonymous))
            .collect::<Vec<_>>();
        self.push_terminal(Terminal::Any, None, &mut scope);
        self.finish(
            Call {
                nonterminal,
                arguments,
            },
            scope,
            None,
        );
    }

    /// Adds to the draft what `node` matches when `call` gives it the `extra` arguments. In the
    /// form [`Form::Plain`] it is a goal.
    pub(super) fn item(&mut self, node: &Node, extra: &[Node], form: Form, scope: &mut Scope) {
        if let Err(error) = self.try_item(node, extra, form, scope) {
            self.diagnostics.push(*error);
            self.push_terminal(Terminal::Any, None, scope);
        }
    }

    fn try_item(
        &mut self,
        node: &Node,
        extra: &[Node],
        form: Form,
        scope: &mut Scope,
    ) -> Fallible<()> {
        if self.prolog_item(node, extra, form, scope)? || self.abnf_item(node, scope)? {
            return Ok(());
        }
        match (node.kind, form) {
            (Kind::Name(name), _) => {
                let arguments = match extra {
                    [] => Cow::Borrowed(&node.children[..]),
                    _ => Cow::Owned([&node.children, extra].concat()),
                };
                self.call(node, name, &arguments, form, scope)?;
            }
            (Kind::Choice(name), _) => self.alternatives(node, name, extra, form, scope),
            (Kind::Sequence, _) if extra.is_empty() => {
                for child in &node.children {
                    self.item(child, &[], form, scope);
                }
            }
            (Kind::Braces, _) if extra.is_empty() => {
                for child in &node.children {
                    self.item(child, &[], Form::Plain, scope);
                }
            }
            (Kind::Closure(_), _) if extra.is_empty() => {
                self.closure(node, None, node.span, scope)?
            }
            (Kind::List | Kind::PartialList | Kind::Text(_) | Kind::Bytes(_), Form::Rule) => {
                self.terminals(node, extra, scope)?;
            }
            _ => return Err(self.not_callable(node, extra, form).into()),
        }
        Ok(())
    }

    fn not_callable(&self, node: &Node, extra: &[Node], form: Form) -> Diagnostic {
        let text = self.sources.quote(node.span);
        let (message, help) = match form {
            _ if let Some(entry) = self.entries.iter().find(|entry| entry.span == node.span) => (
                format!(
                    "`{}` takes a nonterminal, so it cannot be an entry",
                    entry.symbol
                ),
                "write a rule that gives it one, and make that the entry",
            ),
            _ if node.kind.is_variable() => (
                format!("`{text}` is called, but what it stands for is not known at compile time"),
                "a nonterminal must be written out, or be handed down from an argument of the rule's head",
            ),
            _ if !extra.is_empty() => (
                format!("`{text}` is given an argument for its value, but has no place for one"),
                "make it a rule of its own, whose last argument is the value",
            ),
            Form::Rule => (
                format!("`{text}` is not a nonterminal"),
                "a terminal stands in square brackets",
            ),
            Form::Plain => (
                format!("`{text}` is not a goal"),
                "only a `-->` rule matches input, outside its braces",
            ),
        };
        Diagnostic::error(node.span, message).help(help)
    }

    pub(super) fn alternatives(
        &mut self,
        node: &Node,
        name: Name,
        extra: &[Node],
        form: Form,
        scope: &mut Scope,
    ) {
        let copied: usize = extra.iter().map(Node::size).sum();
        if !self.grow(copied.saturating_mul(node.children.len()), node.span) {
            return self.push_terminal(Terminal::Any, None, scope);
        }
        let nonterminal = self.grammar.add_nonterminal(Nonterminal {
            name,
            arity: 0,
            kind: NonterminalKind::Alternatives,
            label: None,
            has_reach: false,
            has_indent: false,
        });
        let (outer, from) = (std::mem::take(&mut scope.draft), scope.clock);
        let mut alternatives = Vec::new();
        for child in &node.children {
            self.item(child, extra, form, scope);
            alternatives.push(std::mem::take(&mut scope.draft));
        }
        scope.nested.push(Nested {
            nonterminal,
            alternatives,
            during: from..scope.clock,
            span: node.span,
        });
        scope.draft = outer;
        let arguments = Vec::new();
        scope.draft.items.push(Item::Call(Call {
            nonterminal,
            arguments,
        }));
    }

    /// The user's rules come first, then tokens, then what is built in.
    fn call(
        &mut self,
        node: &Node,
        name: Name,
        arguments: &[Node],
        form: Form,
        scope: &mut Scope,
    ) -> Fallible<()> {
        let arity = arguments.len();
        let signature = Signature { name, arity, form };
        if let Some(definition) = self.resolve(signature, node.span) {
            if self.expand_library_call(definition, arguments, node.span, scope) {
                return Ok(());
            }
            let (nonterminal, arguments) = self.specialise(definition, arguments, node.span)?;
            return self.push_call(nonterminal, &arguments, scope);
        }
        if let (Form::Rule, Some(&token), 0 | 1) = (form, self.tokens.get(&name), arity) {
            let value = arguments
                .first()
                .map(|value| self.term(value, scope))
                .transpose()?;
            self.push_terminal(Terminal::Token(token), value, scope);
            return Ok(());
        }
        if self.prolog_goal(name, arguments, node.span, form, scope)? {
            return Ok(());
        }
        let text = self.grammar.names.text(name);
        match (text, arguments, form) {
            ("call", [callee, extra @ ..], _) => self.item(callee, extra, form, scope),
            ("phrase", [callee], Form::Rule) => self.item(callee, &[], form, scope),
            ("matched", [body, text], Form::Rule) => self.matched(body, text, node.span, scope)?,
            _ if let Some(control) = Control::written(text, arity, form) => {
                self.lookahead(control, arguments, node.span, form, scope)?
            }
            ("ignore_case", [body, extra @ ..], Form::Rule) if extra.len() <= 1 => {
                self.ignore_case(body, extra, scope)?
            }
            ("spanned", [item, range], Form::Rule) => self.spanned(item, range, scope)?,
            ("aligned", [], Form::Rule) => self.aligned(node.span, scope)?,
            ("indented", [_] | [_, _], Form::Rule) => self.indented(arguments, node.span, scope)?,
            ("within", [length, body, extra @ ..], Form::Rule) if node.children.len() <= 2 => {
                self.within([length, body], extra, scope)?
            }
            ("take", [length, text @ ..], Form::Rule) if text.len() <= 1 => {
                self.take(length, text.first(), node.span, scope)?
            }
            ("be" | "le", [width, value @ ..], Form::Rule) if value.len() <= 1 => {
                let name = if text == "be" { "be" } else { "le" };
                self.binary_integer(name, width, value.first(), node.span, scope)?;
            }
            ("..=" | ".." | "@", [_, _, extra @ ..], Form::Rule) if node.children.len() == 2 => {
                self.terminals(
                    &Node::new(Kind::List, vec![node.clone()], node.span),
                    extra,
                    scope,
                )?;
            }
            (_, _, Form::Rule) if let Some(repetition) = Repetition::written(text, arity) => {
                self.repetition(repetition, arguments, node.span, scope)?;
            }
            _ => {
                if form == Form::Rule || !self.goal(name, arguments, node.span, scope)? {
                    self.undefined(signature, node);
                    self.push_terminal(Terminal::Any, None, scope);
                }
            }
        }
        Ok(())
    }

    pub(super) fn push_call(
        &mut self,
        nonterminal: NonterminalId,
        arguments: &[Node],
        scope: &mut Scope,
    ) -> Fallible<()> {
        let arguments = self.terms(arguments, scope)?;
        scope.draft.items.push(Item::Call(Call {
            nonterminal,
            arguments,
        }));
        Ok(())
    }

    pub(super) fn push_terminal(
        &mut self,
        terminal: Terminal,
        value: Option<RuleTerm>,
        scope: &mut Scope,
    ) {
        scope
            .draft
            .items
            .push(Item::Terminal(self.intern_terminal(terminal), value));
    }

    pub(super) fn equate(&mut self, left: &Node, right: &Node, scope: &mut Scope) -> Fallible<()> {
        let equation = (self.term(left, scope)?, self.term(right, scope)?);
        scope.draft.equations.push(equation);
        Ok(())
    }

    fn spanned(&mut self, item: &Node, range: &Node, scope: &mut Scope) -> Fallible<()> {
        let bounds = [(); 2].map(|()| scope.variable(Kind::Anonymous));
        scope.draft.items.push(Item::SpanStart(bounds[0].clone()));
        self.item(item, &[], Form::Rule, scope);
        let value = RuleTerm::Compound(self.grammar.names.intern("-"), bounds.to_vec());
        scope.draft.items.push(Item::SpanEnd(bounds));
        let equation = (self.term(range, scope)?, value);
        scope.draft.equations.push(equation);
        Ok(())
    }
}
