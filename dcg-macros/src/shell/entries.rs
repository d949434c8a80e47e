//! One function for each entry, which makes a query of the module's parser, and one more in the
//! inner module `generate`, which runs it backwards.

use super::{attributes_named, diagnostics, docs_or};
use dcg_compiler::Compilation;
use dcg_compiler::interface::EntryDeclaration;
use dcg_grammar::InputKind;
use proc_macro2::{Group, Ident, Span, TokenStream, TokenTree};
use quote::quote;
use std::collections::{HashMap, HashSet};

pub fn emit(dcg: &TokenStream, compilation: &Compilation) -> TokenStream {
    let interface = &compilation.interface;
    let source = quote!(#dcg::__private::Source);
    let token = any_lifetime(from_child(interface.token_type.clone()));
    let (input, source) = match interface.input {
        Some(InputKind::Words) => (
            quote!((impl #dcg::Words + ?::core::marker::Sized)),
            quote!(#dcg::Words::source(input)),
        ),
        Some(InputKind::Str | InputKind::Codes | InputKind::Chars) => {
            (quote!(::core::primitive::str), quote!(#source::Text(input)))
        }
        Some(InputKind::Bytes) => (
            quote!([::core::primitive::u8]),
            quote!(#source::Bytes(input)),
        ),
        Some(InputKind::Tokens) => (quote!([#token]), quote!(#source::tokens(input))),
        _ => (
            quote!((impl ?::core::marker::Sized)),
            quote!(#source::Text("")),
        ),
    };
    let mut output = TokenStream::new();
    if !token.is_empty() {
        output.extend(quote!(
            use super::*;
        ));
    }
    let mut generators = TokenStream::new();
    for (index, entry, name) in functions(compilation, &mut output) {
        let docs = docs_or(
            &entry.attributes,
            &format!("Parses the input as `{}`.", entry.symbol),
        );
        generators.extend(generator(dcg, index, entry, &name));
        let visibility = visibility(entry, 1);
        output.extend(quote! {
            #docs
            #[inline]
            #visibility fn #name<'i>(input: &'i #input) -> #dcg::Query<'i> {
                PARSER.query(#index, #source)
            }
        });
    }
    quote! {
        #output

        /// The grammar run backwards: the sentences of each entry.
        pub mod generate {
            #generators
        }
    }
}

fn generator(
    dcg: &TokenStream,
    index: usize,
    entry: &EntryDeclaration,
    name: &Ident,
) -> TokenStream {
    let docs = format!(
        "The sentences of `{}` with at most `most_tokens` terminals, shortest first.",
        entry.symbol
    );
    let conditions = attributes_named(&entry.attributes, "cfg");
    let visibility = visibility(entry, 2);
    quote! {
        #[doc = #docs]
        #conditions
        #[inline]
        #visibility fn #name(most_tokens: ::core::primitive::usize) -> #dcg::Generate<'static> {
            super::PARSER.generate(#index, most_tokens)
        }
    }
}

/// The index, declaration and Rust name of each entry. An entry that can have no name is reported.
fn functions<'c>(
    compilation: &'c Compilation,
    errors: &mut TokenStream,
) -> Vec<(usize, &'c EntryDeclaration, Ident)> {
    let entries = &compilation.interface.entries;
    let mut arities: HashMap<&str, HashSet<usize>> = HashMap::new();
    for EntryDeclaration { symbol, .. } in entries.iter().filter(|entry| entry.alias.is_none()) {
        arities
            .entry(&symbol.name)
            .or_default()
            .insert(symbol.arity);
    }
    let (mut functions, mut symbols, mut taken) = (Vec::new(), HashSet::new(), HashSet::new());
    for (index, entry) in entries.iter().enumerate() {
        let spans = diagnostics::rust_spans(compilation, entry.span);
        let text = match (&entry.alias, &*entry.symbol.name) {
            (Some(alias), _) => alias.to_string().trim_start_matches("r#").to_owned(),
            (None, name) if arities[name].len() > 1 => format!("{name}_{}", entry.symbol.arity),
            (None, name) => name.to_owned(),
        };
        // The compiler has reported an entry that is declared twice.
        let is_repeated = !symbols.insert(&entry.symbol);
        match identifier(&text, spans[0]) {
            Some(name) if taken.insert(text.clone()) => functions.push((index, entry, name)),
            _ if is_repeated => {}
            _ => {
                let help = "give it another, as in `pub s/1 as sentence;`";
                let message =
                    format!("`{text}` cannot be the name of this entry's function\nhelp: {help}");
                errors.extend(diagnostics::error(spans, &message));
            }
        }
    }
    functions
}

/// It lies at the user's token, but belongs to the macro, so that lints on names pass it by.
fn identifier(text: &str, at: Span) -> Option<Ident> {
    let span = Span::call_site().located_at(at);
    let mut characters = text.chars();
    let is_valid = characters
        .next()
        .is_some_and(|first| first == '_' || unicode_ident::is_xid_start(first))
        && characters.all(unicode_ident::is_xid_continue);
    match text {
        "self" | "Self" | "super" | "crate" | "_" => Some(Ident::new(&format!("{text}_"), span)),
        _ => is_valid.then(|| Ident::new_raw(text, span)),
    }
}

/// A restriction counts from where the macro stands, which is `depth` modules further out.
fn visibility(entry: &EntryDeclaration, depth: usize) -> TokenStream {
    match entry.visibility.clone().into_iter().nth(1) {
        Some(TokenTree::Group(restriction)) => {
            let path = restriction
                .stream()
                .into_iter()
                .filter(|tree| tree.to_string() != "in");
            let path = (0..depth).fold(path.collect(), |path, _| from_child(path));
            quote!(pub(in #path))
        }
        _ => quote!(pub),
    }
}

/// A path as it reads inside the generated module.
fn from_child(path: TokenStream) -> TokenStream {
    let mut trees = path.clone().into_iter();
    match trees.next().map(|first| first.to_string()).as_deref() {
        Some("self") => quote!(super #(#trees)*),
        Some("super") => quote!(super::#path),
        _ => path,
    }
}

/// The type with `'_` for each named lifetime, since nothing declares those.
fn any_lifetime(tokens: TokenStream) -> TokenStream {
    let mut follows_quote = false;
    let replace = |tree: TokenTree| {
        let is_quote = matches!(&tree, TokenTree::Punct(punct) if punct.as_char() == '\'');
        match (std::mem::replace(&mut follows_quote, is_quote), tree) {
            (true, TokenTree::Ident(name)) if name != "static" => {
                Ident::new("_", name.span()).into()
            }
            (_, TokenTree::Group(group)) => {
                Group::new(group.delimiter(), any_lifetime(group.stream())).into()
            }
            (_, tree) => tree,
        }
    };
    tokens.into_iter().map(replace).collect()
}
