//! `#[derive(FromTerm)]` and `#[derive(IntoTerm)]`: a type's definition in, an impl out.
//!
//! The definition is checked first, so writing the impl cannot fail. After an error there is
//! still an impl, so that no other error follows from it.

mod crate_path;
mod definition;
mod from_term;
mod into_term;
mod model;
mod options;
pub mod shape;

use crate::shell::diagnostics::error;
use dcg_grammar::forms;
use definition::Definition;
use model::Model;
use proc_macro2::{Span, TokenStream};

/// The first and last token at fault, and a message.
type Error = ([Span; 2], String);

pub fn from_term(input: TokenStream) -> TokenStream {
    expand(input, from_term::implement)
}

pub fn into_term(input: TokenStream) -> TokenStream {
    expand(input, into_term::implement)
}

fn expand(input: TokenStream, implement: fn(&Model<'_>) -> TokenStream) -> TokenStream {
    let spelling = input.to_string();
    let Some(definition) = Definition::read(input) else {
        return error([Span::call_site(); 2], "expected a struct or an enum");
    };
    let (model, errors) = Model::read(&definition, forms::key(&spelling, 0));
    let mut output = implement(&model);
    for (spans, message) in errors {
        output.extend(error(spans, &message));
    }
    output
}
