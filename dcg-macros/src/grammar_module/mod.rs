//! `dcg!`: the module that a grammar becomes.
//!
//! In: `$crate`, then the user's tokens. Out: the diagnostics, a module with one function for each
//! entry over one static parser, and beside it a `const _` with all that must see the user's scope.
//! A grammar with errors still gives its module and functions, so that no error follows from their
//! absence. Every path in the output is absolute.

mod attributes;
mod closures;
mod diagnostics;
mod entries;
mod relocate;
mod typed;

use dcg_compiler::{Compilation, Options, compile_tokens};
use dcg_grammar::Grammar;
use dcg_grammar::codec::Code;
use proc_macro2::{Ident, Literal, TokenStream};
use quote::{ToTokens, quote};

/// Generated items.
#[derive(Default)]
struct Items {
    /// For the grammar's module.
    inside: TokenStream,
    /// For the scope where the macro stands, which may be a function's body.
    outside: TokenStream,
}

pub fn expand(input: TokenStream) -> TokenStream {
    let mut trees = input.into_iter();
    let dcg = trees.next().to_token_stream();
    let options = Options {
        include_root: std::env::var_os("CARGO_MANIFEST_DIR").map(Into::into),
        ..Options::default()
    };
    let compilation = compile_tokens(trees.collect(), &options);
    let interface = &compilation.interface;
    let messages = diagnostics::emit(&compilation);
    let Some(name) = &interface.name else {
        return messages;
    };
    let Items { inside, outside } = items(&dcg, name, &compilation);
    let (visibility, written) = (&interface.visibility, &interface.attributes);
    let own = attributes::with_docs(written, &format!("The parsers of the grammar `{name}`."));
    let beside = (!outside.is_empty()).then(|| {
        let shared = attributes::named(written, &["cfg", "allow"]);
        // The items beside a deprecated module name it.
        let is_deprecated = !attributes::named(written, &["deprecated"]).is_empty();
        let allow = is_deprecated.then(|| quote!(#[allow(deprecated)]));
        quote!(#shared #allow const _: () = { #outside };)
    });
    quote!(#messages #beside #own #visibility mod #name { #inside })
}

fn items(dcg: &TokenStream, name: &Ident, compilation: &Compilation) -> Items {
    let grammar = compilation
        .grammars
        .as_ref()
        .map(|grammars| &grammars.runnable);
    let encoded = Literal::byte_string(&grammar.map(Grammar::encode).unwrap_or_default());
    let paper = compilation.paper.as_ref();
    let engine = grammar.map(|grammar| crate::backtracker::module(dcg, grammar, paper));
    let refusal = match (&engine, paper) {
        (Some(Err(reason)), Some(_)) => Some(diagnostics::paper_has_no_code(compilation, *reason)),
        _ => None,
    };
    let engine = engine.and_then(Result::ok);
    let parser = match engine {
        Some(_) => quote!(generated(#encoded, &__backtracker::CODE, || &PARSER)),
        None => quote!(interpreted(#encoded)),
    };
    // Naming a file in `include_bytes!` is what makes Cargo rebuild when it changes.
    let includes = compilation.interface.includes.iter();
    let files = includes.filter_map(|include| include.path.to_str());
    let mut items = Items::default();
    items.inside.extend(quote! {
        #(const _: &[::core::primitive::u8] = ::core::include_bytes!(#files);)*

        static PARSER: #dcg::__private::Parser = #dcg::__private::Parser::#parser;

        #engine
        #refusal
    });
    let closures = closures::emit(dcg, name, compilation, &mut items);
    entries::emit(dcg, compilation, &closures, &mut items);
    items.outside.extend(typed::check(dcg, compilation));
    items
}

#[cfg(test)]
mod snapshot;
