//! A file and its options in; a checked grammar out, or its errors on standard error.

use crate::arguments::GrammarFile;
use crate::diagnostics;
use crate::status::Failure;
use dcg_compiler::diagnostic::{Diagnostic, Severity, Span};
use dcg_compiler::{Compilation, Grammars, Options};
use dcg_grammar::syntax::Operator;
use dcg_runtime::parser::Parser;
use dcg_runtime::{Error, Term};
use std::path::{Path, PathBuf};
use std::time::SystemTime;

pub fn compile(source: &GrammarFile) -> Compilation {
    let mut options = Options {
        entries: source.start.iter().cloned().collect(),
        input: source.input.map(Into::into),
        grammar: source.grammar.clone(),
        ..Options::default()
    };
    for name in &source.allow {
        if let Some(setting) = options.allow.setting(name) {
            *setting = true;
        }
    }
    let mut compilation = dcg_compiler::compile_file(&source.file, &options);
    if let Some(own) = compilation.interface.input
        && options.input.is_some_and(|given| given != own)
    {
        let own = format!("{own:?}").to_lowercase();
        let message = format!("this grammar is declared `for {own}`, which --input cannot change");
        let error = Diagnostic::error(Span::default(), message);
        compilation.diagnostics.push(error);
        compilation.grammars = None;
    }
    compilation
}

/// Warnings are left to `dcg check`, but for those that say that the answers may not be Prolog's.
pub fn grammars(compilation: &mut Compilation) -> Result<Grammars, Failure> {
    let departures = compilation
        .diagnostics
        .iter()
        .filter(|each| each.changes_answers);
    diagnostics::report(&compilation.sources, departures);
    compilation.grammars.take().ok_or_else(|| {
        let is_error = |diagnostic: &&Diagnostic| diagnostic.severity == Severity::Error;
        diagnostics::refuse(
            &compilation.sources,
            compilation.diagnostics.iter().filter(is_error),
        )
    })
}

/// A grammar that is ready to run.
pub struct Loaded {
    /// Its entry 0 is the one to use.
    pub parser: Parser,
    /// Those that its files declare.
    pub operators: Vec<Operator>,
}

impl Loaded {
    pub fn new(mut compilation: Compilation) -> Result<Self, Failure> {
        compilation.refuse_closures();
        let grammar = grammars(&mut compilation)?.runnable;
        Ok(Self {
            parser: Parser::from_grammar(grammar, compilation.paper),
            operators: compilation.interface.operators,
        })
    }

    pub fn text(&self, term: Term<'_, '_>) -> Result<String, Error> {
        term.to_string_with(&self.operators)
    }
}

/// The files that a grammar was read from, as they were.
pub struct Watch(Vec<(PathBuf, Stamp)>);

type Stamp = Option<(SystemTime, u64)>;

impl Watch {
    pub fn new(source: &GrammarFile, compilation: &Compilation) -> Self {
        let included = compilation
            .interface
            .includes
            .iter()
            .map(|include| &include.path);
        let paths = std::iter::once(&source.file).chain(included);
        Self(paths.map(|path| (path.clone(), stamp(path))).collect())
    }

    pub fn has_changed(&self) -> bool {
        self.0.iter().any(|(path, then)| stamp(path) != *then)
    }
}

fn stamp(path: &Path) -> Stamp {
    let metadata = path.metadata().ok()?;
    Some((metadata.modified().ok()?, metadata.len()))
}
