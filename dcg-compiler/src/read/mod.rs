//! Reading: two lexers in front of one term parser, and a reader of ABNF.
//!
//! In: the tokens of a `dcg!`, Prolog text or ABNF. Out: a [`Program`] and an [`Interface`]. A clause or
//! declaration that cannot be read gives one error, and reading goes on with the next.

pub(crate) mod abnf;
mod attributes;
mod clause;
mod closure;
mod conditions;
mod cursor;
mod declarations;
mod directives;
pub(crate) mod file;
mod find;
mod library;
mod literal;
mod macro_syntax;
mod operators;
mod parser;
pub(crate) mod prolog;
mod prolog_lexer;
mod rust;
mod rust_lexer;
mod signature;
mod token;
mod tree;

use crate::diagnostic::{Diagnostic, Fallible};
use crate::interface::Interface;
use crate::source::Sources;
use crate::syntax::Program;

/// Everything that has been read so far.
#[derive(Default)]
pub(crate) struct Reader {
    pub program: Program,
    pub interface: Interface,
    pub sources: Sources,
    pub diagnostics: Vec<Diagnostic>,
    /// The Prolog files that are being read, outermost first.
    pub open_files: Vec<std::path::PathBuf>,
    /// They become clauses once every file has been read.
    pub abnf_rules: Vec<abnf::Rule>,
    /// The canonical paths of the grammar's own file and of all that `include` has named.
    pub included: std::collections::HashSet<std::path::PathBuf>,
    /// The `include`s that are being read, outermost first.
    pub open_includes: Vec<crate::diagnostic::Span>,
}
