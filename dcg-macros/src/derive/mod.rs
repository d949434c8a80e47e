//! `#[derive(FromTerm)]` and `#[derive(IntoTerm)]`: a type's definition in, an impl out.
//!
//! The definition is checked first, so writing the impl cannot fail. After an error there is
//! still an impl, so that no other error follows from it.

mod crate_path;
mod from_term;
mod into_term;
mod model;
mod options;
pub mod shape;

use model::Model;
use proc_macro2::TokenStream;
use syn::DeriveInput;

pub fn from_term(input: TokenStream) -> TokenStream {
    expand(input, from_term::implement)
}

pub fn into_term(input: TokenStream) -> TokenStream {
    expand(input, into_term::implement)
}

fn expand(input: TokenStream, implement: fn(&Model<'_>) -> TokenStream) -> TokenStream {
    let input: DeriveInput = match syn::parse2(input) {
        Ok(input) => input,
        Err(error) => return error.into_compile_error(),
    };
    let (model, errors) = Model::read(&input);
    let mut output = implement(&model);
    output.extend(errors.into_iter().map(syn::Error::into_compile_error));
    output
}
