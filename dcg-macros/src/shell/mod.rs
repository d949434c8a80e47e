//! `dcg!`: the module that a grammar becomes.
//!
//! In: `$crate`, then the user's tokens. Out: the diagnostics, and a module with one function for
//! each entry over one static parser. A grammar with errors still gives its module and functions,
//! so that no error follows from their absence. Every path in the output is absolute.

mod closures;
pub mod diagnostics;
mod entries;
pub mod paths;
mod typed;

use dcg_compiler::interface::Interface;
use dcg_compiler::trees::stream;
use dcg_compiler::{Compilation, Options, compile_tokens};
use dcg_grammar::Grammar;
use proc_macro2::{Literal, TokenStream, TokenTree};
use quote::quote;

pub fn expand(input: TokenStream) -> TokenStream {
    let trees = input.into_iter().collect::<Vec<_>>();
    let (dcg, grammar) = trees.split_at(trees.len().min(1));
    let options = Options {
        include_root: std::env::var_os("CARGO_MANIFEST_DIR").map(Into::into),
        ..Options::default()
    };
    let compilation = compile_tokens(stream(grammar), &options);
    let (messages, module) = (
        diagnostics::emit(&compilation),
        module(&stream(dcg), &compilation),
    );
    quote!(#messages #module)
}

fn module(dcg: &TokenStream, compilation: &Compilation) -> Option<TokenStream> {
    let interface = &compilation.interface;
    let Interface {
        name,
        visibility,
        attributes,
        ..
    } = interface;
    let name = name.as_ref()?;
    let grammar = compilation
        .grammars
        .as_ref()
        .map(|grammars| &grammars.runnable);
    let encoded = Literal::byte_string(&grammar.map(Grammar::encode).unwrap_or_default());
    let closures::Parts {
        inside,
        outside,
        value,
    } = closures::emit(dcg, name, interface);
    let paper = compilation.paper.as_ref();
    let engine = grammar.and_then(|grammar| crate::backtracker::module(dcg, grammar, paper));
    let refusal =
        (paper.is_some() && engine.is_none()).then(|| diagnostics::paper_too_large(compilation));
    let parser = match engine {
        Some(_) => quote!(generated(#encoded, &__backtracker::CODE, || &PARSER)),
        None => quote!(interpreted(#encoded)),
    };
    let docs = docs_or(attributes, &format!("The parsers of the grammar `{name}`."));
    let [entries, beside] = entries::emit(dcg, compilation, &value);
    let check = typed::check(dcg, compilation);
    // Naming a file in `include_bytes!` is what makes Cargo rebuild when it changes.
    let files = interface
        .includes
        .iter()
        .filter_map(|include| include.path.to_str());
    Some(quote! {
        #docs
        #visibility mod #name {
            #(const _: &[::core::primitive::u8] = ::core::include_bytes!(#files);)*

            static PARSER: #dcg::__private::Parser =
                #dcg::__private::Parser::#parser;

            #engine
            #refusal

            #entries
            #inside
        }

        #outside
        #beside
        #check
    })
}

/// Those of some attributes that have this name.
fn attributes_named(attributes: &TokenStream, name: &str) -> TokenStream {
    let trees: Vec<_> = attributes.clone().into_iter().collect();
    let has_name = |attribute: &[TokenTree]| match attribute {
        [_, TokenTree::Group(inside)] => inside
            .stream()
            .into_iter()
            .next()
            .is_some_and(|first| first.to_string() == name),
        _ => false,
    };
    let mut named = Vec::new();
    for attribute in trees.chunks(2) {
        if has_name(attribute) {
            named.extend_from_slice(attribute);
        }
    }
    stream(&named)
}

/// The user's attributes, with a line of documentation if they hold none.
fn docs_or(attributes: &TokenStream, line: &str) -> TokenStream {
    if attributes_named(attributes, "doc").is_empty() {
        quote!(#[doc = #line] #attributes)
    } else {
        attributes.clone()
    }
}

#[cfg(test)]
mod snapshot;
