//! The three ways in which the macro's syntax arrives: as the tokens of a `dcg!`, as a text that is
//! loaded, and as a file that is included.
//!
//! Each becomes [`Tree`]s with places, for `declarations` to read.

use super::tree::{MOST_NESTING, Tree};
use super::{Fallible, Reader, file, find};
use crate::diagnostic::{Diagnostic, SourceId, Span};
use crate::encoding::Decoded;
use crate::interface::Interface;
use crate::options::Options;
use crate::source::Place;
use proc_macro2::TokenStream;
use std::path::PathBuf;

impl Reader {
    pub(crate) fn read_macro_tokens(&mut self, tokens: TokenStream, folders: &[PathBuf]) {
        let source = self.sources.add_tokens();
        match Tree::all(tokens, &mut |span| Place::Macro(*span)) {
            Ok(trees) => self.read_grammar(&trees, source, folders),
            Err(bracket) => {
                let error = self.too_deep(source, bracket);
                self.diagnostics.push(*error);
            }
        }
    }

    pub(crate) fn read_macro_text(
        &mut self,
        name: &str,
        decoded: &Decoded,
        options: &Options,
        folders: &[PathBuf],
    ) {
        let source = self.sources.add_text(name, decoded.text.clone());
        let chosen = self.lex(source, decoded).and_then(|trees| {
            let start = Span {
                source,
                start: 0,
                end: 0,
            };
            let inside = find::invocation(&trees, options)
                .map_err(|message| Diagnostic::error(start, message))?;
            self.check_encoding(inside, source, decoded);
            self.read_grammar(inside, source, folders);
            Ok(())
        });
        self.diagnostics.extend(chosen.err().map(|error| *error));
    }

    /// Reads an included file. One that has a `grammar` line gives neither that nor its entries.
    pub(super) fn read_macro_file(
        &mut self,
        source: SourceId,
        decoded: &Decoded,
        include: Span,
        folders: &[PathBuf],
    ) -> Fallible<()> {
        self.program.macro_files.push(source);
        let trees = match self.sources.rust_spans(include) {
            Some([include, _]) => self.lex_inside_rustc(source, decoded, include)?,
            None => self.lex(source, decoded)?,
        };
        let inside = find::invocations(&trees).first().copied().unwrap_or(&trees);
        self.check_encoding(inside, source, decoded);
        let declared = self.read_declarations(inside, source, folders);
        if declared.visibility.is_none() {
            self.interface.entries.extend(declared.entries);
        }
        Ok(())
    }

    fn read_grammar(&mut self, trees: &[Tree], source: SourceId, folders: &[PathBuf]) {
        self.program.macro_source = Some(source);
        let mut declared = self.read_declarations(trees, source, folders);
        if declared.visibility.is_none() {
            let error = Diagnostic::error(
                Span {
                    source,
                    start: 0,
                    end: 0,
                },
                "this grammar has no name",
            );
            self.diagnostics.push(
                error.help("start with a declaration such as `pub grammar english for words;`"),
            );
        }
        // The grammar's own entries come before those of its files.
        let gathered = std::mem::take(&mut self.interface);
        declared.entries.extend(gathered.entries);
        self.interface = Interface {
            closures: gathered.closures,
            includes: gathered.includes,
            operators: gathered.operators,
            paper: gathered.paper,
            ..declared
        };
    }

    fn lex(&mut self, source: SourceId, decoded: &Decoded) -> Fallible<Vec<Tree>> {
        let tokens = decoded.text.parse::<TokenStream>().map_err(|cause| {
            let stop = cause.span().byte_range();
            let span = |bytes: std::ops::Range<usize>| Span {
                source,
                start: bytes.start as u32,
                end: bytes.end as u32,
            };
            match find::undecodable_near(stop.start, decoded) {
                Some(bytes) => not_unicode(span(bytes)),
                None => not_rust(span(stop)),
            }
        })?;
        Tree::all(tokens, &mut |span| Place::in_text(span.byte_range()))
            .map_err(|bracket| self.too_deep(source, bracket))
    }

    /// rustc's lexer gives the tokens of a string no places, and `proc_macro2`'s own gives tokens
    /// that rustc cannot take. So the places come from one and the tokens from the other. They get
    /// the span of the `include`, by which a closure in the file sees the grammar's parameters.
    fn lex_inside_rustc(
        &mut self,
        source: SourceId,
        decoded: &Decoded,
        include: proc_macro2::Span,
    ) -> Fallible<Vec<Tree>> {
        fn gather(trees: &[Tree], places: &mut Vec<Place>) {
            for tree in trees {
                places.push(tree.ends[0]);
                gather(&tree.inside, places);
                places.extend(tree.delimiter().map(|_| tree.ends[1]));
            }
        }
        let mut places = Vec::new();
        proc_macro2::fallback::force();
        let lexed = self
            .lex(source, decoded)
            .map(|trees| gather(&trees, &mut places));
        proc_macro2::fallback::unforce();
        lexed?;
        let start = Span {
            source,
            start: 0,
            end: 0,
        };
        let tokens = decoded.text.parse().map_err(|_| not_rust(start))?;
        let mut places = places.into_iter();
        let mut place = |span: &mut proc_macro2::Span| {
            *span = include;
            places.next().unwrap_or(Place::in_text(0..0))
        };
        Tree::all(tokens, &mut place).map_err(|bracket| self.too_deep(source, bracket))
    }

    fn check_encoding(&mut self, trees: &[Tree], source: SourceId, decoded: &Decoded) {
        if let Some(literal) = find::undecodable_literal(trees, decoded) {
            let span = self.sources.mark(source, literal.ends, "");
            self.diagnostics.push(not_unicode(span));
        }
    }

    fn too_deep(&mut self, source: SourceId, bracket: Place) -> Box<Diagnostic> {
        let span = self.sources.mark(source, [bracket; 2], "(");
        Diagnostic::error(
            span,
            format!("brackets nest more than {MOST_NESTING} deep here"),
        )
        .into()
    }
}

fn not_unicode(span: Span) -> Diagnostic {
    file::ambiguous_encoding(span).help("save the file as UTF-8")
}

fn not_rust(span: Span) -> Diagnostic {
    Diagnostic::error(span, "this is not made of Rust tokens")
        .note(r"brackets and quotes must be closed, `'a'` holds one character, and there is no `\`")
}
