//! What a grammar shows to Rust, beside its rules.
//!
//! It is filled in as far as the text could be read, so that a grammar with errors still gives
//! its module and functions, and no further error follows from their absence.

use crate::diagnostic::{SourceId, Span};
use crate::options::Symbol;
use crate::types::Flow;
use dcg_grammar::InputKind;
use proc_macro2::{Ident, TokenStream};
use std::path::PathBuf;
use syn::{Attribute, Token, Type, Visibility};

#[derive(Clone, Default)]
pub struct Interface {
    /// The module's name. Prolog text has none.
    pub name: Option<Ident>,
    /// `None` where there is no `grammar` line.
    pub visibility: Option<Visibility>,
    /// The module's doc comments and other attributes.
    pub attributes: Vec<Attribute>,
    /// `None` where the declaration of the grammar could not be read.
    pub input: Option<InputKind>,
    /// The `T` of `tokens(T)`.
    pub token_type: Option<Type>,
    /// What each entry takes after its input, for the closures.
    pub context: Vec<ContextParameter>,
    /// In the order of the grammar's entries.
    pub entries: Vec<EntryDeclaration>,
    /// By the numbers in the grammar's goals.
    pub closures: Vec<Closure>,
    pub includes: Vec<Include>,
    /// The operators that Prolog files declare, in order.
    pub operators: Vec<dcg_grammar::syntax::Operator>,
    /// Where `#![transform(paper)]` stands, if it does.
    pub paper: Option<Span>,
    /// The terms that reach typed arguments, where there are any and the grammar has no error.
    pub flow: Option<Flow>,
}

#[derive(Clone)]
pub struct EntryDeclaration {
    pub symbol: Symbol,
    /// The function's name, where `as` gives one.
    pub alias: Option<Ident>,
    /// The Rust type of each argument, where they are declared. `None` stands for `_`.
    pub types: Option<Vec<Option<Type>>>,
    pub visibility: Visibility,
    pub attributes: Vec<Attribute>,
    pub span: Span,
}

impl EntryDeclaration {
    pub(crate) fn undeclared(symbol: Symbol, span: Span) -> Self {
        Self {
            symbol,
            alias: None,
            types: None,
            visibility: Visibility::Inherited,
            attributes: Vec::new(),
            span,
        }
    }
}

#[derive(Clone)]
pub struct ContextParameter {
    pub name: Ident,
    pub rust_type: Type,
}

/// A Rust closure in a goal.
#[derive(Clone)]
pub struct Closure {
    pub parameters: Vec<Parameter>,
    /// What follows the parameters, with the user's spans. It may start with a return type.
    pub body: TokenStream,
    /// Whether it follows `=`, and so gives a value rather than a verdict.
    pub is_function: bool,
    pub span: Span,
}

#[derive(Clone)]
pub struct Parameter {
    /// A variable of the rule.
    pub name: Ident,
    pub mutability: Option<Token![mut]>,
    pub rust_type: Type,
}

/// A file that `include` read, or that such a file loaded.
#[derive(Clone)]
pub struct Include {
    pub path: PathBuf,
    pub source: SourceId,
    /// The file's name in the grammar's own declaration that led to it.
    pub span: Span,
}
