//! A position among the trees of a grammar in the macro's syntax, and the small steps that move it.

use super::tree::Tree;
use super::{Fallible, Reader, literal, rust};
use crate::diagnostic::{Diagnostic, SourceId, Span};
use proc_macro2::{Delimiter, Ident};
use syn::ext::IdentExt;

pub(super) struct Cursor<'r, 't> {
    pub reader: &'r mut Reader,
    pub rest: &'t [Tree],
    pub source: SourceId,
    /// The last tree that was read.
    pub previous: Span,
}

impl<'t> Cursor<'_, 't> {
    /// A cursor on other trees of the same source, such as those inside a group.
    pub fn on<'u>(&mut self, trees: &'u [Tree]) -> Cursor<'_, 'u> {
        Cursor {
            reader: self.reader,
            rest: trees,
            source: self.source,
            previous: self.previous,
        }
    }

    pub fn mark(&mut self, tree: &Tree) -> Span {
        self.reader
            .sources
            .mark(self.source, tree.ends, &tree.token.to_string())
    }

    pub fn report(&mut self, error: Diagnostic) {
        self.reader.diagnostics.push(error);
    }

    /// Reads the next tree if `read` makes something of it.
    pub fn take<T>(&mut self, read: impl FnOnce(&'t Tree) -> Option<T>) -> Option<T> {
        let (tree, rest) = self.rest.split_first()?;
        let value = read(tree)?;
        (self.previous, self.rest) = (self.mark(tree), rest);
        Some(value)
    }

    pub fn eat_word(&mut self, word: &str) -> bool {
        self.take(|tree| tree.is_word(word).then_some(())).is_some()
    }

    pub fn eat_punct(&mut self, character: char) -> bool {
        self.take(|tree| tree.is_punct(character).then_some(()))
            .is_some()
    }

    pub fn ident(&mut self) -> Option<Ident> {
        self.take(|tree| tree.ident().cloned())
    }

    /// An identifier, without its `r#`.
    pub fn name(&mut self) -> Option<String> {
        self.ident().map(|name| name.unraw().to_string())
    }

    pub fn parenthesised(&mut self) -> Option<&'t [Tree]> {
        self.take(|tree| {
            (tree.delimiter() == Some(Delimiter::Parenthesis)).then_some(&tree.inside[..])
        })
    }

    pub fn string(&mut self) -> Option<String> {
        self.take(literal::string)
    }

    /// Reads a piece of Rust, which a message calls `what`.
    pub fn rust<T: syn::parse::Parse>(&mut self, what: &str) -> Fallible<T> {
        match rust::parse(self.rest) {
            Ok((value, length)) => {
                for _ in 0..length {
                    self.take(Some);
                }
                Ok(value)
            }
            Err(cause) => Err(self.expected(what).note(cause.to_string()).into()),
        }
    }

    pub fn expected(&mut self, what: &str) -> Box<Diagnostic> {
        Box::new(match self.rest.first() {
            Some(tree) => {
                let span = self.mark(tree);
                let found = self.reader.sources.quote(span);
                Diagnostic::error(span, format!("expected {what}, found `{found}`"))
            }
            None => Diagnostic::error(self.previous, format!("expected {what} after this")),
        })
    }

    /// Reads all the rest as items with commas between them. A comma may follow the last.
    pub fn list<T>(&mut self, item: fn(&mut Self) -> Fallible<T>) -> Fallible<Vec<T>> {
        let mut items = Vec::new();
        while !self.rest.is_empty() {
            items.push(item(self)?);
            if !self.rest.is_empty() && !self.eat_punct(',') {
                return Err(self.expected("`,` or `)`"));
            }
        }
        Ok(items)
    }
}
