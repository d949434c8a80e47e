//! One function for each entry, which makes a query of the module's parser, and one more in the
//! inner module `generate`, which runs it backwards. A typed entry has a third in `parse`.

use super::paths::{from_child, with_lifetime};
use super::{attributes_named, diagnostics, docs_or, typed};
use dcg_compiler::Compilation;
use dcg_compiler::interface::{ContextParameter, EntryDeclaration};
use dcg_compiler::trees::stream;
use dcg_grammar::InputKind;
use proc_macro2::{Ident, Span, TokenStream, TokenTree};
use quote::quote;

/// Items for the module, and for the scope around it.
pub fn emit(
    dcg: &TokenStream,
    compilation: &Compilation,
    closures: &TokenStream,
) -> [TokenStream; 2] {
    let interface = &compilation.interface;
    let source = quote!(#dcg::__private::Source);
    let own = Ident::new("input", Span::mixed_site());
    let token = with_lifetime(from_child(interface.token_type.clone()), "_");
    let (input, source) = match interface.input {
        Some(InputKind::Words) => (
            quote!((impl #dcg::Words + ?::core::marker::Sized)),
            quote!(#dcg::Words::source(#own)),
        ),
        Some(InputKind::Str | InputKind::Codes | InputKind::Chars) => {
            (quote!(::core::primitive::str), quote!(#source::Text(#own)))
        }
        Some(InputKind::Bytes) => (
            quote!([::core::primitive::u8]),
            quote!(#source::Bytes(#own)),
        ),
        Some(InputKind::Tokens) => (quote!([#token]), quote!(#source::tokens(#own))),
        _ => (
            quote!((impl ?::core::marker::Sized)),
            quote!(#source::Text("")),
        ),
    };
    let mut output = TokenStream::new();
    let is_typed = interface.entries.iter().any(|entry| entry.types.is_some());
    if !token.is_empty() || !interface.context.is_empty() || is_typed {
        output.extend(quote!(
            use super::*;
        ));
    }
    let [mut generators, mut parsers, mut beside] = [(); 3].map(|()| TokenStream::new());
    let context = |depth: usize| {
        let mut parameters = TokenStream::new();
        for ContextParameter { name, rust_type } in &interface.context {
            let rust_type = with_lifetime(
                (0..depth).fold(rust_type.clone(), |path, _| from_child(path)),
                "i",
            );
            parameters.extend(quote!(#name: #rust_type,));
        }
        parameters
    };
    let (context, inner_context) = (context(1), context(2));
    let import = (!interface.context.is_empty()).then(|| {
        quote!(
            use super::*;
        )
    });
    let own_closures = (!interface.closures.is_empty()).then(|| {
        quote!(
            use super::DcgClosures;
        )
    });
    for (index, entry, name) in functions(compilation, &mut output) {
        let docs = docs_or(
            &entry.attributes,
            &format!("Parses the input as `{}`.", entry.symbol),
        );
        generators.extend(generator(
            dcg,
            index,
            entry,
            &name,
            [&inner_context, closures],
        ));
        if entry.types.is_some() {
            let answer = Ident::new("_answer", Span::mixed_site());
            let typed::Conversion {
                value_type,
                value,
                inside,
                outside,
            } = typed::conversion(dcg, interface, index, &answer);
            let docs = docs_or(
                &entry.attributes,
                &format!(
                    "The value of the only parse of the input as `{}`.",
                    entry.symbol
                ),
            );
            let (visibility, names) = (
                visibility(entry, 2),
                interface.context.iter().map(|parameter| &parameter.name),
            );
            let input = if token.is_empty() {
                input.clone()
            } else {
                with_lifetime(from_child(input.clone()), "i")
            };
            parsers.extend(quote! {
                #docs
                #visibility fn #name<'i>(#own: &'i #input, #inner_context) -> ::core::result::Result<#value_type, #dcg::Error> {
                    #dcg::Query::value(|| super::#name(#own, #(#names),*), |#answer| ::core::result::Result::Ok(#value))
                }
            });
            output.extend(inside);
            beside.extend(outside);
        }
        let visibility = visibility(entry, 1);
        output.extend(quote! {
            #docs
            #[inline]
            #visibility fn #name<'i>(#own: &'i #input, #context) -> #dcg::Query<'i> {
                PARSER.query(#index, #source, #closures)
            }
        });
    }
    if is_typed {
        output.extend(quote! {
            /// From input to Rust values, for each entry that has types.
            pub mod parse {
                use super::*;
                #parsers
            }
        });
    }
    let inside = quote! {
        #output

        /// The grammar run backwards: the sentences of each entry.
        pub mod generate {
            #import
            #own_closures
            #generators
        }
    };
    [inside, beside]
}

fn generator(
    dcg: &TokenStream,
    index: usize,
    entry: &EntryDeclaration,
    name: &Ident,
    [context, closures]: [&TokenStream; 2],
) -> TokenStream {
    let docs = format!(
        "The sentences of `{}` with at most `most_tokens` terminals, shortest first.",
        entry.symbol
    );
    let conditions = attributes_named(&entry.attributes, "cfg");
    let visibility = visibility(entry, 2);
    let most = Ident::new("most_tokens", Span::mixed_site());
    let (generics, life) = if context.is_empty() {
        (None, quote!('static))
    } else {
        (Some(quote!(<'i>)), quote!('i))
    };
    quote! {
        #[doc = #docs]
        #conditions
        #[inline]
        #visibility fn #name #generics(#most: ::core::primitive::usize, #context) -> #dcg::Generate<#life> {
            super::PARSER.generate(#index, #most, #closures)
        }
    }
}

/// The index, declaration and Rust name of each entry. An entry that can have no name is reported.
fn functions<'c>(
    compilation: &'c Compilation,
    errors: &mut TokenStream,
) -> Vec<(usize, &'c EntryDeclaration, Ident)> {
    let entries = &compilation.interface.entries;
    let has_namesake = |own: &EntryDeclaration| {
        let mut others = entries
            .iter()
            .filter(|other| other.alias.is_none() && other.symbol.name == own.symbol.name);
        others.any(|other| other.symbol.arity != own.symbol.arity)
    };
    let (mut functions, mut taken) = (Vec::new(), Vec::new());
    for (index, entry) in entries.iter().enumerate() {
        let spans = diagnostics::rust_spans(compilation, entry.span);
        let text = match (&entry.alias, &*entry.symbol.name) {
            (Some(alias), _) => alias.to_string().trim_start_matches("r#").to_owned(),
            (None, name) if has_namesake(entry) => format!("{name}_{}", entry.symbol.arity),
            (None, name) => name.to_owned(),
        };
        // The compiler has reported an entry that is declared twice.
        let is_repeated = entries[..index]
            .iter()
            .any(|other| other.symbol == entry.symbol);
        match identifier(&text, spans[0]) {
            Some(name) if !taken.contains(&text) => {
                functions.push((index, entry, name));
                taken.push(text);
            }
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
                .filter(|tree| tree.to_string() != "in")
                .collect::<Vec<_>>();
            let path = (0..depth).fold(stream(&path), |path, _| from_child(path));
            quote!(pub(in #path))
        }
        _ => quote!(pub),
    }
}
