//! The goals that are built in: equality, `dif`, arithmetic, and Rust closures.

use super::Lowerer;
use super::scope::Scope;
use crate::diagnostic::{Diagnostic, Fallible, Span};
use crate::nearest::nearest;
use crate::syntax::{Dialect, Kind, Node};
use dcg_grammar::ARITHMETIC;
use dcg_grammar::{Comparison, Goal, GoalId, GoalKind, Item, Name, RuleTerm};

/// In Prolog text `==` compares terms, not numbers.
pub(super) fn comparison(name: &str, dialect: Dialect) -> Option<Comparison> {
    Some(match (name, dialect) {
        ("<", _) => Comparison::Less,
        ("=<" | "<=", _) => Comparison::LessOrEqual,
        ("=:=", _) | ("==", Dialect::Rust) => Comparison::Equal,
        (r"=\=" | "!=", _) => Comparison::NotEqual,
        (">=", _) => Comparison::GreaterOrEqual,
        (">", _) => Comparison::Greater,
        _ => return None,
    })
}

impl Lowerer<'_> {
    /// Adds the goal to the draft, and says whether there is one of this name and arity.
    pub(super) fn goal(
        &mut self,
        name: Name,
        arguments: &[Node],
        span: Span,
        scope: &mut Scope,
    ) -> Fallible<bool> {
        match (self.grammar.names.text(name), arguments) {
            ("true", []) => {}
            ("fail" | "false", []) => scope.draft.fails = true,
            ("=", [output, closure]) if matches!(closure.kind, Kind::Closure(_)) => {
                self.closure(closure, Some(output), span, scope)?;
            }
            ("=", [left, right]) => self.equate(left, right, scope)?,
            ("dif", [_, _]) => {
                let terms = self.terms(arguments, scope)?;
                self.push_goal(GoalKind::Dif, terms, span, scope);
            }
            ("is", [output, expression]) => {
                let expression = self.expression(expression)?;
                let terms = self.terms(&[expression, output.clone()], scope)?;
                self.push_goal(GoalKind::Is, terms, span, scope);
            }
            (name, [left, right])
                if let Some(comparison) = comparison(name, self.program.dialect(span)) =>
            {
                let sides = [self.expression(left)?, self.expression(right)?];
                let terms = self.terms(&sides, scope)?;
                self.push_goal(GoalKind::Compare(comparison), terms, span, scope);
            }
            _ => return Ok(false),
        }
        Ok(true)
    }

    pub(super) fn closure(
        &mut self,
        closure: &Node,
        output: Option<&Node>,
        span: Span,
        scope: &mut Scope,
    ) -> Fallible<()> {
        if let Kind::Closure(number) = closure.kind {
            let mut terms = self.terms(&closure.children, scope)?;
            terms.extend(output.map(|output| self.term(output, scope)).transpose()?);
            let kind = output.map_or(GoalKind::Test(number), |_| GoalKind::Function(number));
            self.push_goal(kind, terms, span, scope);
        }
        Ok(())
    }

    pub(super) fn push_goal(
        &mut self,
        kind: GoalKind,
        terms: Vec<RuleTerm>,
        span: Span,
        scope: &mut Scope,
    ) {
        // The goals of the library are known by the predicate that the user called.
        let text = match self
            .program
            .clauses
            .get((scope.origin.number as usize).wrapping_sub(1))
        {
            Some(clause) if self.program.is_library(span) => self
                .grammar
                .names
                .text(clause.signature.name)
                .trim_start_matches('$')
                .to_owned(),
            _ => self.sources.quote(span),
        };
        scope
            .draft
            .items
            .push(Item::Goal(GoalId::new(self.grammar.goals.len()), terms));
        self.grammar.goals.push(Goal {
            kind,
            text,
            internal: false,
            is_prolog: self.is_prolog(span),
        });
    }

    /// The expression with Rust's operators under their Prolog names.
    pub(super) fn expression(&mut self, node: &Node) -> Fallible<Node> {
        if node.kind.is_variable() || matches!(node.kind, Kind::Int(_) | Kind::Float(_)) {
            return Ok(node.clone());
        }
        if let Some(constant) = self.prolog_constant(node) {
            return Ok(constant);
        }
        let Some((written, operands @ [_, ..])) = self.functor(node) else {
            let error = Diagnostic::error(
                node.span,
                format!("`{}` is not a number", self.sources.quote(node.span)),
            );
            return Err(error
                .help("to compare terms, write `X = Y` or `dif(X, Y)`")
                .into());
        };
        let name = match written {
            "%" => "rem",
            "&" => r"/\",
            "integer" if self.program.dialect(node.span) == Dialect::Prolog => "round",
            _ => written,
        };
        let Some(&(name, _)) = ARITHMETIC
            .iter()
            .find(|&&known| known == (name, operands.len()))
        else {
            let help = match nearest(
                name,
                &ARITHMETIC
                    .iter()
                    .map(|&(known, _)| known)
                    .collect::<Vec<_>>(),
            ) {
                Some(near) => format!("did you mean `{near}`?"),
                None if self.program.dialect(node.span) == Dialect::Prolog => {
                    "leave it in the answer as a term, and compute it from there".to_owned()
                }
                None => "compute it in a closure, as in `{ Y = |X: f64| X.sin() }`".to_owned(),
            };
            let message = format!("`{name}/{}` is not an arithmetic function", operands.len());
            return Err(Diagnostic::error(node.span, message).help(help).into());
        };
        let operands = operands
            .iter()
            .map(|operand| self.expression(operand))
            .collect::<Result<Vec<_>, _>>()?;
        Ok(Node::new(
            Kind::Name(self.grammar.names.intern(name)),
            operands,
            node.span,
        ))
    }
}
