//! A parse in, ours or ruff's; out, where its statements start and what its expressions span.

use dcg::View;
use ruff_python_ast::visitor::{Visitor, walk_expr, walk_stmt};
use ruff_python_ast::{Expr, Stmt};
use ruff_text_size::{Ranged, TextRange};
use std::ops::Range;

#[derive(Debug, Default, PartialEq)]
pub struct Outline {
    statement_starts: Vec<usize>,
    expression_spans: Vec<(usize, usize)>,
}

impl Outline {
    pub fn of_ruff(body: &[Stmt]) -> Self {
        let mut outline = Self::default();
        outline.visit_body(body);
        outline.sorted()
    }

    pub fn of_parse(parse: &dcg::Parse<'_>) -> Result<Self, dcg::Error> {
        let (mut outline, mut pending) = (Self::default(), vec![parse.arg(0)]);
        while let Some(term) = pending.pop() {
            match term.view() {
                View::List(elements) => pending.extend(elements),
                View::Compound(name, arguments) => {
                    if let ("stmt" | "expr", Some(kind), Some(span)) =
                        (name, term.arg(0), term.arg(1))
                    {
                        let Range { start, end } = span.get()?;
                        match (name, kind.view()) {
                            ("expr", _) => outline.expression_spans.push((start, end)),
                            (_, View::Compound("line", _)) => {}
                            _ => outline.statement_starts.push(start),
                        }
                    }
                    pending.extend(arguments);
                }
                _ => {}
            }
        }
        Ok(outline.sorted())
    }

    fn sorted(mut self) -> Self {
        self.statement_starts.sort_unstable();
        self.expression_spans.sort_unstable();
        self
    }

    fn add_expression(&mut self, span: TextRange) {
        (self.expression_spans).push((span.start().into(), span.end().into()));
    }
}

impl<'a> Visitor<'a> for Outline {
    fn visit_stmt(&mut self, statement: &'a Stmt) {
        self.statement_starts.push(statement.start().into());
        walk_stmt(self, statement);
    }

    fn visit_expr(&mut self, expression: &'a Expr) {
        let is_bare = |argument: &Expr| {
            (argument.as_generator_expr()).is_some_and(|generator| !generator.parenthesized)
        };
        // In `f(x for x in y)` the brackets are the generator's, as in CPython. ruff leaves them out.
        if let Some(call) = expression.as_call_expr()
            && call.arguments.args.iter().any(is_bare)
        {
            self.add_expression(call.arguments.range());
        }
        if !is_bare(expression) {
            self.add_expression(expression.range());
        }
        // An f-string is one token of ours.
        if !expression.is_f_string_expr() {
            walk_expr(self, expression);
        }
    }
}
