//! `#[derive(FromTerm)]` and `#[derive(IntoTerm)]`: a type's definition in, an impl out.
//!
//! The definition is checked first, so writing the impl cannot fail. After an error there is
//! still an impl, so that no other error follows from it.

mod bounds;
mod from_term;
mod into_term;
mod model;
mod options;
pub mod shape;

use dcg_grammar::forms;
use model::Model;
use proc_macro2::TokenStream;

pub fn from_term(input: TokenStream) -> TokenStream {
    expand(input, from_term::implement)
}

pub fn into_term(input: TokenStream) -> TokenStream {
    expand(input, into_term::implement)
}

fn expand(input: TokenStream, implement: fn(&Model<'_>) -> TokenStream) -> TokenStream {
    let spelling = input.to_string();
    let definition = match syn::parse2(input) {
        Ok(definition) => definition,
        Err(cause) => return cause.into_compile_error(),
    };
    let (model, errors) = Model::read(&definition, forms::key(&spelling, 0));
    let mut output = implement(&model);
    output.extend(errors.into_iter().map(syn::Error::into_compile_error));
    output
}
