//! Prolog text, clause by clause.
//!
//! A file may hold a program beside its grammar. So a clause that cannot be read is an error only
//! if an entry reaches a name that it may define.

use super::conditions::{Conditions, Truth};
use super::operators::Operators;
use super::prolog_lexer::PrologLexer;
use super::token::{Token, TokenKind};
use super::{Fallible, Reader, parser};
use crate::diagnostic::{Diagnostic, SourceId, Span};
use crate::encoding::Decoded;
use crate::interface::Include;
use crate::syntax::{Dialect, Kind, Node, join};
use dcg_grammar::Names;
use std::path::PathBuf;

/// Where a text came from.
#[derive(Default)]
pub(crate) struct Origin {
    /// Only a file can load others.
    pub path: Option<PathBuf>,
    /// The declaration or directive by which the grammar first led to it.
    pub include: Option<Span>,
}

/// What directives have said about the text that follows them.
pub(crate) struct Settings {
    pub(super) operators: Operators,
    pub(super) double_quotes: Quotes,
    pub(super) conditions: Conditions,
    /// Between `begin_tests` and `end_tests`, clauses belong to a module of their own.
    pub(super) in_tests: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Quotes {
    String,
    Codes,
    Chars,
    Atom,
}

impl Settings {
    pub fn new(names: &mut Names) -> Self {
        Self {
            operators: Operators::standard(Dialect::Prolog, names),
            double_quotes: Quotes::String,
            conditions: Conditions::default(),
            in_tests: false,
        }
    }
}

impl Reader {
    pub(crate) fn read_prolog(
        &mut self,
        name: &str,
        decoded: &Decoded,
        origin: &Origin,
        settings: &mut Settings,
    ) -> SourceId {
        let source = self.sources.add_text(name, decoded.text.clone());
        if let Some(path) = &origin.path {
            self.open_files
                .push(path.canonicalize().unwrap_or_default());
            if let Some(span) = origin.include {
                let path = path.clone();
                self.interface.includes.push(Include { path, source, span });
            }
        }
        let mut lexer = PrologLexer::new(&decoded.text, &decoded.undecodable, source);
        let mut tokens = Vec::new();
        while let Some(read) = self.next_term(&mut lexer, &mut tokens, settings) {
            let names = &self.program.names;
            if read
                .as_ref()
                .is_ok_and(|term| matches!(term.functor(names), Some(("end_of_file", []))))
            {
                break;
            }
            let is_condition = read.as_ref().is_ok_and(|term| {
                matches!(term.functor(names), Some((":-", [directive])) if settings.conditions.follow(directive, names))
            });
            if is_condition || settings.conditions.is_read() == Truth::False {
                continue;
            }
            let added = match read {
                Ok(term) => self.add_term(term, &tokens, origin, settings),
                Err(error) => Err(error),
            };
            self.note_assertions(&tokens);
            if let (Err(error), false) = (added, settings.in_tests) {
                self.pass_over(&tokens, *error);
            }
        }
        if origin.path.is_some() {
            self.open_files.pop();
        }
        source
    }

    pub(super) fn next_term(
        &mut self,
        lexer: &mut PrologLexer<'_>,
        tokens: &mut Vec<Token>,
        settings: &Settings,
    ) -> Option<Fallible<Node>> {
        let names = &mut self.program.names;
        if let Some(error) = lexer.clause(names, tokens) {
            return Some(Err(error.into()));
        }
        tokens.first()?;
        let mut term = parser::parse(
            tokens,
            Dialect::Prolog,
            &settings.operators,
            names,
            &self.sources,
        );
        if let (Ok(term), false) = (&mut term, settings.double_quotes == Quotes::String) {
            unquote(term, settings.double_quotes, names);
        }
        Some(term)
    }

    pub(super) fn add_term(
        &mut self,
        mut term: Node,
        tokens: &[Token],
        origin: &Origin,
        settings: &mut Settings,
    ) -> Fallible<()> {
        let span = join(tokens[0].span, tokens[tokens.len() - 1].span);
        let names = &self.program.names;
        without_module(&mut term, names);
        match term.functor(names) {
            Some((":-" | "?-", [directive])) => return self.directive(directive, origin, settings),
            _ if settings.in_tests => return Ok(()),
            Some(("=>" | "==>", [_, _])) => {
                let error = Diagnostic::error(span, "rules with `=>` are not supported");
                return Err(error.help("write `Head :- Guard, !, Body`").into());
            }
            Some((":-" | "-->", [_, _])) => without_module(&mut term.children[0], names),
            _ => {}
        }
        if let Some(error) = settings.conditions.doubt(tokens, span) {
            return Err(error.into());
        }
        self.pushback(&mut term);
        let clause = self.clause(term, span)?;
        if let name @ ("term_expansion" | "goal_expansion") =
            self.program.names.text(clause.signature.name)
        {
            let message = format!(
                "`{name}` is not run, so the rules that it would make or change are missing"
            );
            let warning = Diagnostic::departure(clause.head.span, message);
            self.diagnostics.push(warning.help("write those rules out"));
            return Ok(());
        }
        self.program.clauses.push(clause);
        Ok(())
    }

    /// `Head, List --> Body` becomes `Head --> '$pushback'(Body, List)`.
    fn pushback(&mut self, term: &mut Node) {
        if let Some(("-->", [head, body])) = term.functor(&self.program.names)
            && let (Kind::Sequence, [name, list]) = (head.kind, &head.children[..])
        {
            let kind = Kind::Name(self.program.names.intern("$pushback"));
            let body = Node::new(kind, vec![body.clone(), list.clone()], term.span);
            term.children = vec![name.clone(), body];
        }
    }

    fn pass_over(&mut self, tokens: &[Token], error: Diagnostic) {
        let is_directive = tokens
            .first()
            .is_some_and(|first| matches!(self.sources.text(first.span), ":-" | "?-"));
        let mut names = if is_directive {
            Vec::new()
        } else {
            self.defined_by(tokens)
        };
        if let [_, colon, name, ..] = tokens
            && let (":", TokenKind::Name(name)) = (self.sources.text(colon.span), name.kind)
        {
            names.push(name);
        }
        // An open comment may have swallowed any clause.
        if self.sources.text(error.span).starts_with("/*") {
            return self.give_up(tokens, error);
        }
        for name in names {
            self.program.prolog.defer(name, error.clone());
        }
        let facts = &mut self.program.prolog;
        if error.span.source.index() == 0
            && tokens
                .iter()
                .any(|token| self.sources.text(token.span) == "-->")
        {
            facts
                .first_unread_rule
                .get_or_insert(facts.passed_over.len());
        }
        facts.passed_over.push(error);
    }

    /// A predicate that the program adds clauses to has more of them in Prolog than here.
    fn note_assertions(&mut self, tokens: &[Token]) {
        for (index, token) in tokens.iter().enumerate() {
            if let TokenKind::Name(goal) = token.kind
                && matches!(
                    self.program.names.text(goal),
                    "assert" | "asserta" | "assertz"
                )
                && let Some(first) = tokens[index + 1..]
                    .iter()
                    .find(|next| !matches!(next.kind, TokenKind::Arguments | TokenKind::Open(_)))
                && let TokenKind::Name(name) = first.kind
            {
                let message = format!(
                    "this is not run, so `{}` has only the clauses that are written out",
                    self.program.names.text(name)
                );
                let warning = Diagnostic::departure(join(token.span, first.span), message);
                self.program.prolog.defer(name, warning);
            }
        }
    }
}

fn without_module(term: &mut Node, names: &Names) {
    while let Some((":", [_, _])) = term.functor(names) {
        *term = term.children.swap_remove(1);
    }
}

/// Makes of each string what the flag `double_quotes` says.
fn unquote(term: &mut Node, quotes: Quotes, names: &mut Names) {
    let Kind::Text(name) = term.kind else {
        for child in &mut term.children {
            unquote(child, quotes, names);
            term.depth = term.depth.max(child.depth + 1);
        }
        return;
    };
    if quotes == Quotes::Atom {
        term.kind = Kind::Name(name);
        return;
    }
    let mut elements = Vec::new();
    for character in names.text(name).to_owned().chars() {
        let kind = match quotes {
            Quotes::Codes => Kind::Int(u32::from(character).into()),
            _ => Kind::Name(names.intern(character.encode_utf8(&mut [0; 4]))),
        };
        elements.push(Node::leaf(kind, term.span));
    }
    *term = Node::new(Kind::List, elements, term.span);
}
