//! The inside of a `dcg!`, or a `.dcg` file: declarations, and the rules between them.
//!
//! No word is reserved. `token`, `skip` and the rest start a declaration only where a rule could
//! not go on as they do: before a name or a string.

use super::attributes::Attributes;
use super::cursor::Cursor;
use super::operators::Operators;
use super::rust_lexer::RustLexer;
use super::tree::{Tree, open_fragments};
use super::{Fallible, Reader, parser};
use crate::diagnostic::{Diagnostic, SourceId, Span};
use crate::interface::Interface;
use crate::syntax::{
    Dialect, Pattern, Skip, SkipMark, Skipped, SoftKeyword, TokenDeclaration, join,
};
use dcg_grammar::TokenValue;
use std::path::PathBuf;
use syn::Visibility;

impl Reader {
    /// Adds the rules and the declarations that they need to the program, and gives the `grammar`
    /// line and the entries. An `include` looks in each of the `folders` in turn.
    pub(super) fn read_declarations(
        &mut self,
        trees: &[Tree],
        source: SourceId,
        folders: &[PathBuf],
    ) -> Interface {
        let operators = Operators::standard(Dialect::Rust, &mut self.program.names);
        let mut cursor = Cursor {
            reader: self,
            rest: &open_fragments(trees),
            source,
            previous: Span {
                source,
                start: 0,
                end: 0,
            },
        };
        let mut declared = Interface::default();
        while !cursor.rest.is_empty() {
            let mut attributes = cursor.attributes(&mut declared);
            if cursor.starts_declaration() {
                let read = cursor.declaration(&mut attributes, &mut declared, folders);
                cursor.end_declaration(read);
            } else if !cursor.rest.is_empty() {
                cursor.rule(&mut attributes, &operators);
            }
            cursor.refuse_rest(attributes);
        }
        declared
    }
}

impl Cursor<'_, '_> {
    fn rule(&mut self, attributes: &mut Attributes, operators: &Operators) {
        let (precedence, label) = (self.precedence(attributes), self.label(attributes));
        let skips = self.skipping(attributes);
        let mut lexer = RustLexer::new(self.reader, self.source);
        self.rest = lexer.clause(self.rest);
        let RustLexer { tokens, error, .. } = lexer;
        let reader = &mut *self.reader;
        let read = match error {
            Some(error) => Err(error.into()),
            None => parser::parse(
                &tokens,
                Dialect::Rust,
                operators,
                &mut reader.program.names,
                &reader.sources,
            ),
        };
        let span = || join(tokens[0].span, tokens[tokens.len() - 1].span);
        match read.and_then(|term| reader.clause(term, span())) {
            Ok(mut clause) => {
                (clause.precedence, clause.label) = (precedence, label);
                reader.program.skip_marks.extend(skips.map(|mark| SkipMark {
                    clause: clause.span,
                    ..mark
                }));
                reader.program.clauses.push(clause);
            }
            Err(error) => reader.give_up(&tokens, *error),
        }
    }

    fn starts_declaration(&self) -> bool {
        const KEYWORDS: [&str; 6] = ["pub", "grammar", "token", "skip", "soft", "include"];
        match self.rest {
            [first, second, ..] if second.ident().is_some() || second.is_literal() => {
                KEYWORDS.iter().any(|keyword| first.is_word(keyword))
            }
            [first, restriction, name, ..] => {
                first.is_word("pub") && restriction.delimiter().is_some() && name.ident().is_some()
            }
            _ => false,
        }
    }

    /// Reads a declaration up to its `;`.
    fn declaration(
        &mut self,
        attributes: &mut Attributes,
        declared: &mut Interface,
        folders: &[PathBuf],
    ) -> Fallible<()> {
        // A visibility is at most two trees.
        let start = &self.rest[..2];
        let mut opening = self.on(start);
        let visibility: Fallible<Visibility> = opening.rust("a visibility");
        let (previous, length) = (opening.previous, start.len() - opening.rest.len());
        (self.previous, self.rest) = (previous, &self.rest[length..]);
        let visibility = visibility?;
        let is_private = matches!(visibility, Visibility::Inherited);
        let names_grammar =
            is_private || self.rest.get(1).is_some_and(|name| name.ident().is_some());
        if names_grammar && self.eat_word("grammar") {
            let for_rust = attributes.take_for_rust(|_| true);
            if declared.visibility.replace(visibility).is_some() {
                let error = Diagnostic::error(self.previous, "a `dcg!` holds one grammar");
                return Err(error.help("give this one a `dcg!` of its own").into());
            }
            declared.attributes.extend(for_rust);
            self.grammar(declared)
        } else if !is_private {
            self.entries(&visibility, attributes, &mut declared.entries)
        } else if self.eat_word("token") {
            self.token(attributes)
        } else if self.eat_word("skip") {
            let label = self.label(attributes).map(|(label, _)| label);
            let skip = Skip {
                label,
                ..self.skip()?
            };
            self.reader.program.skips.push(skip);
            Ok(())
        } else if self.eat_word("soft") {
            self.soft()
        } else {
            self.eat_word("include");
            self.include(folders)
        }
    }

    fn end_declaration(&mut self, declared: Fallible<()>) {
        if let Err(error) = declared {
            self.report(*error);
            let end = self
                .rest
                .iter()
                .position(|tree| tree.is_punct(';') || tree.is_punct('.'));
            self.rest = end.map_or(&[], |end| &self.rest[end + 1..]);
        } else if !self.eat_punct(';') {
            let error = Diagnostic::error(self.previous, "expected `;` after this");
            self.report(error.note("declarations end with `;`, and rules with `.`"));
            self.eat_punct('.');
        }
    }

    fn include(&mut self, folders: &[PathBuf]) -> Fallible<()> {
        let Some(name) = self.string() else {
            self.reader.program.unread_file = true;
            return Err(self.expected("the name of a file, in double quotes"));
        };
        self.reader.include(&name, folders, self.previous);
        Ok(())
    }

    /// A pattern, or the name of a nonterminal.
    pub fn skip(&mut self) -> Fallible<Skip> {
        let matcher = match self.name() {
            Some(name) => Skipped::Nonterminal(self.reader.program.names.intern(&name)),
            None => Skipped::Pattern(self.pattern()?.text),
        };
        Ok(Skip {
            matcher,
            label: None,
            span: self.previous,
        })
    }

    fn soft(&mut self) -> Fallible<()> {
        loop {
            let text = self.string();
            if text.is_none() && !self.eat_word("keywords") {
                return Err(self.expected("a keyword in double quotes, or `keywords`"));
            }
            let span = self.previous;
            self.reader
                .program
                .soft_keywords
                .push(SoftKeyword { text, span });
            if !self.eat_punct(',') {
                return Ok(());
            }
        }
    }

    fn pattern(&mut self) -> Fallible<Pattern> {
        let text = self
            .string()
            .ok_or_else(|| self.expected("a pattern, such as `r\"[a-z]+\"`"))?;
        Ok(Pattern {
            text,
            span: self.previous,
        })
    }

    fn token(&mut self, attributes: &mut Attributes) -> Fallible<()> {
        let label = self.label(attributes).map(|(label, _)| label);
        let name = self
            .name()
            .ok_or_else(|| self.expected("the token's name"))?;
        let (name, span) = (self.reader.program.names.intern(&name), self.previous);
        let was_read = self.reader.program.unread_names.insert(name);
        let value = match self.eat_punct(':') {
            false => TokenValue::Text,
            true if self.eat_word("i64") => TokenValue::Int,
            true if self.eat_word("f64") => TokenValue::Float,
            true => return Err(self.expected("`i64` or `f64`")),
        };
        if !self.eat_punct('=') {
            return Err(self.expected("`=`"));
        }
        let pattern = self.pattern()?;
        let except_keywords = self.eat_word("except");
        if except_keywords && !self.eat_word("keywords") {
            return Err(self.expected("`keywords`"));
        }
        if was_read {
            self.reader.program.unread_names.remove(&name);
        }
        self.reader.program.tokens.push(TokenDeclaration {
            name,
            span,
            label,
            value,
            pattern,
            except_keywords,
        });
        Ok(())
    }
}
