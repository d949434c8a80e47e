//! The user's attributes in; out, those that each generated item needs.

use proc_macro2::TokenStream;
use quote::{ToTokens, quote};
use syn::punctuated::Punctuated;
use syn::{Attribute, Meta, Token};

/// The attributes, with a line of documentation if they hold none.
pub fn with_docs(attributes: &[Attribute], line: &str) -> TokenStream {
    let docs = named(attributes, &["doc"])
        .is_empty()
        .then(|| quote!(#[doc = #line]));
    quote!(#docs #(#attributes)*)
}

/// Those that have one of the names, under the same `cfg_attr` where they stand in one.
pub fn named(attributes: &[Attribute], names: &[&str]) -> TokenStream {
    let kept = attributes
        .iter()
        .filter_map(|attribute| keep(&attribute.meta, names));
    quote!(#(#[#kept])*)
}

fn keep(meta: &Meta, names: &[&str]) -> Option<TokenStream> {
    if !meta.path().is_ident("cfg_attr") {
        let is_wanted = names.iter().any(|name| meta.path().is_ident(name));
        return is_wanted.then(|| meta.to_token_stream());
    }
    let arguments =
        meta.require_list()
            .ok()?
            .parse_args_with(|input: syn::parse::ParseStream<'_>| {
                let condition = match input.parse::<Option<syn::LitBool>>()? {
                    Some(constant) => constant.to_token_stream(),
                    None => input.parse::<Meta>()?.to_token_stream(),
                };
                input.parse::<Token![,]>()?;
                Ok((
                    condition,
                    Punctuated::<Meta, Token![,]>::parse_terminated(input)?,
                ))
            });
    // rustc reports one that is malformed, on the module.
    let (condition, inner) = arguments.ok()?;
    let kept: Vec<TokenStream> = inner.iter().filter_map(|meta| keep(meta, names)).collect();
    (!kept.is_empty()).then(|| quote!(cfg_attr(#condition, #(#kept),*)))
}
