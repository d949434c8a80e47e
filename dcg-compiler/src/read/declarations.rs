//! The inside of a `dcg!`: declarations, and the rules between them.
//!
//! No word is reserved. `token`, `skip` and the rest start a declaration only where a rule could
//! not go on as they do: before a name or a string.

use super::attributes::Attributes;
use super::operators::Operators;
use super::rust_lexer::RustLexer;
use super::{Fallible, Reader, parser, signature};
use crate::diagnostic::{Diagnostic, SourceId, Span};
use crate::interface::EntryDeclaration;
use crate::options::Symbol;
use crate::syntax::{Dialect, Pattern, TokenDeclaration, join};
use crate::trees::{is_punct, is_word, stream};
use dcg_grammar::{InputKind, TokenValue};
use litrs::Literal;
use proc_macro2::{Delimiter, Ident, TokenStream, TokenTree};
use std::path::Path;

pub(super) struct Cursor<'a> {
    pub reader: &'a mut Reader,
    pub rest: &'a [TokenTree],
    source: SourceId,
    /// The last tree that was read.
    previous: Span,
    has_grammar: bool,
}

/// The trees of a stream, without the invisible groups that `macro_rules!` puts round a fragment.
pub(super) fn flatten(stream: TokenStream) -> Vec<TokenTree> {
    let mut trees = Vec::new();
    for tree in stream {
        match tree {
            TokenTree::Group(group) if group.delimiter() == Delimiter::None => {
                trees.extend(flatten(group.stream()));
            }
            _ => trees.push(tree),
        }
    }
    trees
}

fn unraw(name: &Ident) -> String {
    name.to_string().trim_start_matches("r#").to_owned()
}

impl Reader {
    pub(crate) fn read_macro(
        &mut self,
        tokens: TokenStream,
        source: SourceId,
        root: Option<&Path>,
    ) {
        let operators = Operators::standard(Dialect::Rust, &mut self.program.names);
        self.program.macro_source = Some(source);
        let start = Span {
            source,
            start: 0,
            end: 0,
        };
        let mut cursor = Cursor {
            reader: self,
            rest: &flatten(tokens),
            source,
            previous: start,
            has_grammar: false,
        };
        while !cursor.rest.is_empty() {
            let mut attributes = cursor.attributes();
            match cursor.declaration(&mut attributes, root) {
                Some(declared) => cursor.end_declaration(declared),
                None if cursor.rest.is_empty() => {}
                None => cursor.rule(&mut attributes, &operators),
            }
            cursor.refuse_rest(attributes);
        }
        if !cursor.has_grammar {
            let error = Diagnostic::error(start, "this grammar has no name");
            cursor.report(
                error.help("start with a declaration such as `pub grammar english for words;`"),
            );
        }
    }
}

impl Cursor<'_> {
    pub fn mark(&mut self, tree: &TokenTree) -> Span {
        self.reader
            .sources
            .mark(self.source, tree.span(), &tree.to_string())
    }

    pub fn report(&mut self, error: Diagnostic) {
        self.reader.diagnostics.push(error);
    }

    /// Reads the next tree if `read` makes something of it.
    fn take<T>(&mut self, read: impl FnOnce(&TokenTree) -> Option<T>) -> Option<T> {
        let (tree, rest) = self.rest.split_first()?;
        let value = read(tree)?;
        (self.previous, self.rest) = (self.mark(tree), rest);
        Some(value)
    }

    fn eat_word(&mut self, word: &str) -> bool {
        self.take(|tree| is_word(tree, word).then_some(()))
            .is_some()
    }

    fn eat_punct(&mut self, character: char) -> bool {
        self.take(|tree| is_punct(tree, character).then_some(()))
            .is_some()
    }

    fn ident(&mut self) -> Option<Ident> {
        self.take(|tree| match tree {
            TokenTree::Ident(ident) => Some(ident.clone()),
            _ => None,
        })
    }

    fn parenthesised(&mut self) -> Option<TokenStream> {
        self.take(|tree| match tree {
            TokenTree::Group(group) if group.delimiter() == Delimiter::Parenthesis => {
                Some(group.stream())
            }
            _ => None,
        })
    }

    fn string(&mut self) -> Option<String> {
        self.take(|tree| match tree {
            TokenTree::Literal(literal) => match super::literal::value(literal)? {
                Literal::String(text) => Some(text.value().to_owned()),
                Literal::ByteString(bytes) => String::from_utf8(bytes.value().to_vec()).ok(),
                _ => None,
            },
            _ => None,
        })
    }

    fn expected(&mut self, what: &str) -> Box<Diagnostic> {
        Box::new(match self.rest.first() {
            Some(tree) => {
                let span = self.mark(tree);
                let found = self.reader.sources.quote(span);
                Diagnostic::error(span, format!("expected {what}, found `{found}`"))
            }
            None => Diagnostic::error(self.previous, format!("expected {what} after this")),
        })
    }

    fn rule(&mut self, attributes: &mut Attributes, operators: &Operators) {
        let (precedence, label) = (self.precedence(attributes), self.label(attributes));
        let skips = attributes.skipping();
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
                reader
                    .program
                    .skip_marks
                    .extend(skips.map(|skips| (clause.span, skips)));
                reader.program.clauses.push(clause);
            }
            Err(error) => reader.give_up(&tokens, *error),
        }
    }

    /// Reads a declaration up to its `;`, if one starts here.
    fn declaration(
        &mut self,
        attributes: &mut Attributes,
        root: Option<&Path>,
    ) -> Option<Fallible<()>> {
        let (keyword, length) = match self.rest {
            [
                TokenTree::Ident(keyword),
                TokenTree::Ident(_) | TokenTree::Literal(_),
                ..,
            ] => (keyword.to_string(), 1),
            [keyword, TokenTree::Group(_), TokenTree::Ident(_), ..] if is_word(keyword, "pub") => {
                ("pub".to_owned(), 2)
            }
            _ => return None,
        };
        if !matches!(&*keyword, "pub" | "grammar" | "token" | "skip" | "include") {
            return None;
        }
        let opening = stream(&self.rest[..length]);
        for _ in 0..length {
            self.take(|_| Some(()));
        }
        Some(match (&*keyword, self.rest) {
            ("pub", [keyword, TokenTree::Ident(_), ..]) if is_word(keyword, "grammar") => {
                self.eat_word("grammar");
                self.grammar(opening, attributes)
            }
            ("pub", _) => self.entries(&opening, attributes),
            ("grammar", _) => self.grammar(TokenStream::new(), attributes),
            ("token", _) => self.token(attributes),
            ("skip", _) if let Some(name) = self.ident() => {
                let name = self.reader.program.names.intern(&unraw(&name));
                self.reader.program.skip_rules.push((name, self.previous));
                Ok(())
            }
            ("skip", _) => self
                .pattern()
                .map(|pattern| self.reader.program.skips.push(pattern)),
            _ => match self.string() {
                Some(name) => {
                    self.reader.include(&name, root, self.previous);
                    Ok(())
                }
                None => {
                    self.reader.program.unread_file = true;
                    Err(self.expected("the name of a file, in double quotes"))
                }
            },
        })
    }

    fn end_declaration(&mut self, declared: Fallible<()>) {
        if let Err(error) = declared {
            self.report(*error);
            let end = self
                .rest
                .iter()
                .position(|tree| is_punct(tree, ';') || is_punct(tree, '.'));
            self.rest = end.map_or(&[], |end| &self.rest[end + 1..]);
        } else if !self.eat_punct(';') {
            let error = Diagnostic::error(self.previous, "expected `;` after this");
            self.report(error.note("declarations end with `;`, and rules with `.`"));
            self.eat_punct('.');
        }
    }

    fn grammar(&mut self, visibility: TokenStream, attributes: &mut Attributes) -> Fallible<()> {
        const KINDS: &str = "`words`, `str`, `bytes` or `tokens(T)`";
        let for_rust = attributes.take_for_rust(&|_| true);
        if std::mem::replace(&mut self.has_grammar, true) {
            let error = Diagnostic::error(self.previous, "a `dcg!` holds one grammar");
            return Err(error.help("give this one a `dcg!` of its own").into());
        }
        let name = self
            .ident()
            .ok_or_else(|| self.expected("the grammar's name"))?;
        let interface = &mut self.reader.interface;
        (interface.name, interface.visibility) = (Some(name), visibility);
        interface.attributes.extend(for_rust);
        if let Some(parameters) = self.parenthesised() {
            self.reader.interface.context = self.context(parameters)?;
        }
        if !self.eat_word("for") {
            return Err(self.expected(&format!("`for` and one of {KINDS}")));
        }
        let kind = self.take(|tree| match &*tree.to_string() {
            "words" => Some(InputKind::Words),
            "str" => Some(InputKind::Str),
            "codes" => Some(InputKind::Codes),
            "chars" => Some(InputKind::Chars),
            "bytes" => Some(InputKind::Bytes),
            "tokens" => Some(InputKind::Tokens),
            _ => None,
        });
        if kind.ok_or_else(|| self.expected(KINDS))? == InputKind::Tokens {
            let token_type = self.take(|tree| match tree {
                TokenTree::Group(group) => Some(group.stream()).filter(|inside| !inside.is_empty()),
                _ => None,
            });
            self.reader.interface.token_type =
                token_type.ok_or_else(|| self.expected("the type of a token, in parentheses"))?;
        }
        self.reader.interface.input = kind;
        Ok(())
    }

    fn entries(&mut self, visibility: &TokenStream, attributes: &mut Attributes) -> Fallible<()> {
        let attributes = attributes.take_for_rust(&|name| matches!(name, "doc" | "deprecated"));
        loop {
            let name = self
                .ident()
                .map(|name| unraw(&name))
                .or_else(|| self.string());
            let name = name.ok_or_else(|| self.expected("the name of a nonterminal"))?;
            let start = self.previous;
            // `pub s/1.` ends in what Rust takes for a float.
            let number =
                |tree: &TokenTree| tree.to_string().trim_end_matches('.').parse::<u8>().ok();
            let types = self
                .parenthesised()
                .map(|inside| signature::split_at_commas(&flatten(inside)));
            let arity = match &types {
                Some(types) => u8::try_from(types.len()).ok(),
                None => self.eat_punct('/').then(|| self.take(number)).flatten(),
            };
            let span = join(start, self.previous);
            let alias = self.eat_word("as").then(|| self.ident());
            let arity_error = format!("expected a number of arguments, as in `{name}/1`");
            self.reader.interface.entries.push(EntryDeclaration {
                symbol: Symbol {
                    name,
                    arity: arity.unwrap_or(0).into(),
                },
                alias: alias.clone().flatten(),
                types: types.map(signature::argument_types),
                visibility: visibility.clone(),
                attributes: attributes.clone(),
                span,
            });
            if arity.is_none() {
                // The entry keeps its function, but its made-up arity must not be reported.
                self.reader.program.unread_file = true;
                let error = Diagnostic::error(span, arity_error);
                return Err(error.note("Prolog's `//` starts a comment in Rust").into());
            }
            if alias == Some(None) {
                return Err(self.expected("the name of a function"));
            }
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
            .ident()
            .ok_or_else(|| self.expected("the token's name"))?;
        let (name, span) = (
            self.reader.program.names.intern(&unraw(&name)),
            self.previous,
        );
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
