//! The procedural macros behind the `dcg` crate.

mod backtracker;
mod derive;
mod grammar_module;

use proc_macro::TokenStream;

/// What `dcg!` expands to. It takes the path of the `dcg` crate, and then the grammar.
#[doc(hidden)]
#[proc_macro]
pub fn grammar(input: TokenStream) -> TokenStream {
    grammar_module::expand(input.into()).into()
}

/// Converts a term to an enum or a struct: `AddOne(A, B)` takes the term `add_one(A, B)`.
///
/// Fields are the arguments in order, named or not, and a form without fields is an atom.
///
/// | Attribute | On | Meaning |
/// |---|---|---|
/// | `#[dcg(rename = "+")]` | a struct or variant | Another name for its functor |
/// | `#[dcg(transparent)]` | a struct or variant with one field | No functor: the term is the field's |
/// | `#[dcg(crate = path)]` | the type | Where the `dcg` crate is, if it is re-exported |
/// | `#[dcg(bound(P::Name, T))]` | a generic type | The types that must convert, in place of those that the derive works out |
#[proc_macro_derive(FromTerm, attributes(dcg))]
pub fn derive_from_term(input: TokenStream) -> TokenStream {
    derive::from_term(input.into()).into()
}

/// Converts an enum or a struct to a term: the inverse of `#[derive(FromTerm)]`, with the same
/// attributes.
#[proc_macro_derive(IntoTerm, attributes(dcg))]
pub fn derive_into_term(input: TokenStream) -> TokenStream {
    derive::into_term(input.into()).into()
}
