//! Grammars that are read while the program runs. Needs the `load` feature.
//!
//! They pass through the same compiler and checks as those of [`dcg!`](crate::dcg), and have the
//! same engines, though the backtracking one is interpreted. They cannot hold Rust closures, which only rustc can compile.
//!
//! ```
//! use dcg::load::Loader;
//!
//! let grammar = Loader::new().prolog(
//!     "sum(A + B) --> sum(A), [plus], one(B).
//!      sum(A) --> one(A).
//!      one(1) --> [one].",
//! )?;
//! let parse = grammar.entry("sum", 1)?.text("one plus one")?.unique()?;
//! assert_eq!(parse.to_string(), "sum(1+1)");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

use crate::{Generate, IntoTerm, Query, Words};
use dcg_compiler::diagnostic::Severity;
use dcg_compiler::{Compilation, Options, Symbol};
use dcg_runtime::input::Source;
use dcg_runtime::parser::Parser;
use dcg_runtime::solver::Closures;
use std::fmt;
use std::path::Path;

pub use dcg_runtime::InputKind;

/// Room for the compiler's deepest term, unoptimised.
const STACK_BYTES: usize = 8 << 20;

/// Says how to read a grammar, and reads it.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Loader(Options);

/// A grammar that is ready to run. Many threads can use one at once.
pub struct Grammar {
    parser: Parser,
    entries: Vec<Symbol>,
    warnings: Vec<String>,
}

/// An entry of a loaded grammar, from which queries are made.
#[derive(Clone, Copy, Debug)]
pub struct Entry<'g> {
    grammar: &'g Grammar,
    index: usize,
}

/// A grammar could not be loaded, or was asked for something that it does not have.
#[derive(Clone, PartialEq, Eq)]
pub struct Error(Vec<String>);

impl Loader {
    /// A loader that takes the entries that a grammar declares, or for Prolog text and ABNF the
    /// first rule.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds an entry. Those given here replace the grammar's own. An ABNF rule has no arguments,
    /// and may be spelled `JSON-text` or `json_text`.
    ///
    /// ```
    /// let loader = dcg::load::Loader::new().entry("noun", 0);
    /// let grammar = loader.prolog("s --> noun, [bark]. noun --> [dogs].")?;
    /// assert!(grammar.start().text("dogs")?.matches()?);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn entry(mut self, name: &str, arity: usize) -> Self {
        let name = name.to_owned();
        self.0.entries.push(Symbol { name, arity });
        self
    }

    /// As `#![allow(bounded_cycles)]`.
    pub fn allow_bounded_cycles(mut self) -> Self {
        self.0.allow.bounded_cycles = true;
        self
    }

    /// What a grammar in Prolog text or ABNF reads. The default is words, and for ABNF `str`.
    ///
    /// ```
    /// use dcg::load::{InputKind, Loader};
    ///
    /// let grammar = Loader::new().input(InputKind::Codes).prolog("s(C) --> \"#\", [C].")?;
    /// assert_eq!(grammar.start().text("#a")?.unique()?.to_string(), "s(97)");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn input(mut self, kind: InputKind) -> Self {
        self.0.input = Some(kind);
        self
    }

    /// Picks the `dcg!` with this name, from Rust source that holds several.
    pub fn named(mut self, name: &str) -> Self {
        self.0.grammar = Some(name.to_owned());
        self
    }

    /// Reads a file in any Unicode encoding. Its extension tells what it holds.
    ///
    /// | Extension | Is read as |
    /// |---|---|
    /// | `.dcg`, `.rs` | By [`macro_text`](Self::macro_text), with `include` relative to the nearest `Cargo.toml` above it, or else to its own folder |
    /// | `.abnf` | ABNF |
    /// | Any other | Prolog text |
    ///
    /// ```
    /// let grammar = dcg::load::Loader::new().entry("Host-Name", 0).file("docs/contact.abnf")?;
    /// assert!(grammar.start().text("example.org")?.matches()?);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// Where the file cannot be read, or the grammar has errors or needs a Rust closure.
    pub fn file(&self, path: impl AsRef<Path>) -> Result<Grammar, Error> {
        let path = path.as_ref();
        load(&|| dcg_compiler::compile_file(path, &self.0))
    }

    /// Reads standard Prolog text. It cannot name other files.
    ///
    /// # Errors
    /// Where the grammar has errors.
    pub fn prolog(&self, text: &str) -> Result<Grammar, Error> {
        load(&|| dcg_compiler::compile_prolog_text("grammar", text, &self.0))
    }

    /// Reads what would stand inside `dcg! { … }`, or Rust source that holds a `dcg!`.
    ///
    /// Its `include`s read files, relative to the current directory. For text that must not have
    /// that power, use [`prolog`](Self::prolog).
    ///
    /// ```
    /// let text = r#"grammar g for str; pub s/1; token n: i64 = "[0-9]+"; s(N) --> "$", n(N)."#;
    /// let grammar = dcg::load::Loader::new().macro_text(text)?;
    /// assert_eq!(grammar.start().text("$12")?.unique()?.get::<i64>(0)?, 12);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// Where the grammar has errors or needs a Rust closure.
    pub fn macro_text(&self, text: &str) -> Result<Grammar, Error> {
        load(&|| dcg_compiler::compile_macro_text("grammar", text, &self.0))
    }
}

/// Compiles on a thread of its own where it can have one. The caller's stack may be small, and
/// the Rust lexer keeps every text that it has read until its thread ends.
fn load(compile: &(dyn Fn() -> Compilation + Sync)) -> Result<Grammar, Error> {
    let work = || Grammar::new(compile());
    std::thread::scope(|scope| {
        match std::thread::Builder::new()
            .stack_size(STACK_BYTES)
            .spawn_scoped(scope, work)
        {
            Ok(thread) => thread
                .join()
                .unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
            Err(_) => work(),
        }
    })
}

impl Grammar {
    fn new(mut compilation: Compilation) -> Result<Self, Error> {
        compilation.refuse_closures();
        let Compilation {
            grammars,
            interface,
            diagnostics,
            sources,
            paper,
        } = compilation;
        let rendered = |severity| {
            let chosen = diagnostics
                .iter()
                .filter(|diagnostic| diagnostic.severity == severity);
            chosen
                .map(|diagnostic| sources.render(diagnostic))
                .collect()
        };
        let grammars = grammars.ok_or_else(|| Error(rendered(Severity::Error)))?;
        Ok(Self {
            parser: Parser::from_grammar(grammars.runnable, paper),
            entries: interface
                .entries
                .into_iter()
                .map(|entry| entry.symbol)
                .collect(),
            warnings: rendered(Severity::Warning),
        })
    }

    /// What the grammar reads.
    #[must_use]
    pub fn input(&self) -> InputKind {
        self.parser.grammar().input
    }

    /// The compiler's warnings, each with its place and its line.
    #[must_use]
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// The first entry. Every grammar has one.
    #[must_use]
    pub fn start(&self) -> Entry<'_> {
        Entry {
            grammar: self,
            index: 0,
        }
    }

    /// All the entries, in order.
    pub fn entries(&self) -> impl Iterator<Item = Entry<'_>> {
        (0..self.entries.len()).map(|index| Entry {
            grammar: self,
            index,
        })
    }

    /// The entry with this name and number of arguments.
    ///
    /// # Errors
    /// Where there is none. Only the entries chosen at loading can be queried.
    pub fn entry(&self, name: &str, arity: usize) -> Result<Entry<'_>, Error> {
        let found = self
            .entries()
            .find(|entry| (entry.name(), entry.arity()) == (name, arity));
        let found = found.or_else(|| {
            let (grammar, name) = (self.parser.grammar(), dcg_compiler::abnf_name(name));
            let mut rules = self
                .entries()
                .filter(|entry| grammar.is_verbatim(entry.index));
            rules.find(|entry| (entry.name(), 0) == (&name, arity))
        });
        found.ok_or_else(|| {
            let known: Vec<String> = self.entries.iter().map(Symbol::to_string).collect();
            let known = known.join("`, `");
            Error(vec![format!(
                "`{name}/{arity}` is not an entry: the grammar was loaded with `{known}`"
            )])
        })
    }
}

impl<'g> Entry<'g> {
    /// The name of its nonterminal.
    #[must_use]
    pub fn name(self) -> &'g str {
        &self.grammar.entries[self.index].name
    }

    /// How many arguments it has.
    #[must_use]
    pub fn arity(self) -> usize {
        self.grammar.entries[self.index].arity
    }

    /// A query of a text, which a grammar for `words` splits at white space.
    ///
    /// # Errors
    /// Where the grammar is for `tokens`.
    pub fn text(self, text: &'g str) -> Result<Query<'g>, Error> {
        let kinds = [InputKind::Words, InputKind::Str, InputKind::Bytes];
        self.query(Source::Text(text), "text", &kinds)
    }

    /// A query of words, such as a slice of strings.
    ///
    /// # Errors
    /// Where the grammar is not for `words`.
    pub fn words(self, words: &'g (impl Words + ?Sized)) -> Result<Query<'g>, Error> {
        self.query(words.source(), "words", &[InputKind::Words])
    }

    /// A query of bytes.
    ///
    /// # Errors
    /// Where the grammar is not for `bytes`.
    pub fn bytes(self, bytes: &'g [u8]) -> Result<Query<'g>, Error> {
        self.query(Source::Bytes(bytes), "bytes", &[InputKind::Bytes])
    }

    /// A query of tokens, of any type that converts to a term.
    ///
    /// ```
    /// #[derive(dcg::IntoTerm)]
    /// enum Token {
    ///     Minus,
    ///     Number(i64),
    /// }
    ///
    /// let loader = dcg::load::Loader::new().input(dcg::load::InputKind::Tokens);
    /// let grammar = loader.prolog("s(N) --> [minus, number(N)].")?;
    /// let parse = grammar.start().tokens(&[Token::Minus, Token::Number(2)])?.unique()?;
    /// assert_eq!(parse.to_string(), "s(2)");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// Where the grammar is not for `tokens`.
    pub fn tokens<T: IntoTerm + Sync>(self, tokens: &'g [T]) -> Result<Query<'g>, Error> {
        self.query(Source::tokens(tokens), "tokens", &[InputKind::Tokens])
    }

    /// The sentences with at most `most_tokens` terminals, shortest first.
    pub fn generate(self, most_tokens: usize) -> Generate<'g> {
        self.grammar
            .parser
            .generate(self.index, most_tokens, Closures::NONE)
    }

    fn query(
        self,
        source: Source<'g>,
        given: &str,
        kinds: &[InputKind],
    ) -> Result<Query<'g>, Error> {
        let kind = self.grammar.input();
        if kinds.contains(&kind) {
            return Ok(self
                .grammar
                .parser
                .query(self.index, source, Closures::NONE));
        }
        let kind = format!("{kind:?}").to_lowercase();
        Err(Error(vec![format!(
            "this grammar is for `{kind}`, and cannot read {given}"
        )]))
    }
}

impl fmt::Debug for Grammar {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = formatter.debug_struct("Grammar");
        fields
            .field("input", &self.input())
            .field("entries", &self.entries)
            .finish_non_exhaustive()
    }
}

impl Error {
    /// Each error by itself. One in a grammar has its place and its line.
    #[must_use]
    pub fn messages(&self) -> &[String] {
        &self.0
    }
}

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.0.join("\n\n"))
    }
}

/// As `Display`, since `main` and `unwrap` show this form.
impl fmt::Debug for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, formatter)
    }
}

impl std::error::Error for Error {}
