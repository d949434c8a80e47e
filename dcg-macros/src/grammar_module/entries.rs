//! One function for each entry, which makes a query of the module's parser, and one more in the
//! inner module `generate`, which runs it backwards. A typed entry has a third in `parse`.

use super::{Items, attributes, diagnostics, relocate, typed};
use dcg_compiler::Compilation;
use dcg_compiler::interface::{ContextParameter, EntryDeclaration, Interface};
use dcg_grammar::InputKind;
use proc_macro2::{Ident, Span, TokenStream};
use quote::quote;
use syn::ext::IdentExt;

pub(super) fn emit(
    dcg: &TokenStream,
    compilation: &Compilation,
    closures: &TokenStream,
    items: &mut Items,
) {
    let interface = &compilation.interface;
    let is_typed = interface.entries.iter().any(|entry| entry.types.is_some());
    let has_context = !interface.context.is_empty();
    // The user's types are named as they are where the macro stands.
    let import = quote! { use super::*; };
    if interface.token_type.is_some() || has_context || is_typed {
        items.inside.extend(import.clone());
    }
    let (mut generators, mut parsers) = (TokenStream::new(), TokenStream::new());
    for (index, declaration, name) in functions(compilation, &mut items.inside) {
        let entry = Entry {
            dcg,
            interface,
            closures,
            index,
            declaration,
            name,
        };
        items.inside.extend(entry.query());
        generators.extend(entry.generator());
        if declaration.types.is_some() {
            parsers.extend(entry.parser(items));
        }
    }
    if is_typed {
        items.inside.extend(quote! {
            /// From input to Rust values, for each entry that has types.
            pub mod parse {
                #import
                #parsers
            }
        });
    }
    let import = (has_context || !interface.closures.is_empty()).then_some(import);
    items.inside.extend(quote! {
        /// The grammar run backwards: the sentences of each entry.
        pub mod generate {
            #import
            #generators
        }
    });
}

struct Entry<'a> {
    dcg: &'a TokenStream,
    interface: &'a Interface,
    /// The expression for the grammar's closures.
    closures: &'a TokenStream,
    index: usize,
    declaration: &'a EntryDeclaration,
    /// The name of its functions.
    name: Ident,
}

impl Entry<'_> {
    fn query(&self) -> TokenStream {
        let (dcg, name, symbol) = (self.dcg, &self.name, &self.declaration.symbol);
        let header = self.header(&format!("Parses the input as `{symbol}`."), 1);
        let (parameters, query) = self.parameters_and_query(1);
        quote!(#[inline] #header fn #name<'i>(#parameters) -> #dcg::Query<'i> { #query })
    }

    fn parser(&self, items: &mut Items) -> TokenStream {
        let (dcg, name, symbol) = (self.dcg, &self.name, &self.declaration.symbol);
        let answer = Ident::new("_answer", Span::mixed_site());
        let (value_type, value) =
            typed::conversion(dcg, self.interface, self.index, &answer, items);
        let header = self.header(
            &format!("The value of the only parse of the input as `{symbol}`."),
            2,
        );
        let (parameters, query) = self.parameters_and_query(2);
        quote! {
            #header fn #name<'i>(#parameters) -> ::core::result::Result<#value_type, #dcg::Error> {
                #dcg::Query::value(|| #query, |#answer| ::core::result::Result::Ok(#value))
            }
        }
    }

    fn generator(&self) -> TokenStream {
        let Self {
            dcg,
            name,
            index,
            closures,
            declaration,
            ..
        } = self;
        let docs = format!(
            "The sentences of `{}` with at most `most_tokens` terminals, shortest first.",
            declaration.symbol
        );
        let deprecated = attributes::named(&declaration.attributes, &["deprecated"]);
        let visibility = relocate::visibility(&declaration.visibility, 2);
        let (most, context) = (
            Ident::new("most_tokens", Span::mixed_site()),
            self.context(2),
        );
        let (generics, life) = if context.is_empty() {
            (None, quote!('static))
        } else {
            (Some(quote!(<'i>)), quote!('i))
        };
        quote! {
            #[doc = #docs]
            #deprecated
            #[inline]
            #visibility fn #name #generics(#most: ::core::primitive::usize, #context) -> #dcg::Generate<#life> {
                super::PARSER.generate(#index, #most, #closures)
            }
        }
    }

    /// The attributes and the visibility of a function `depth` modules in from the macro.
    fn header(&self, docs: &str, depth: usize) -> TokenStream {
        let attributes = attributes::with_docs(&self.declaration.attributes, docs);
        let visibility = relocate::visibility(&self.declaration.visibility, depth);
        quote!(#attributes #visibility)
    }

    /// The parameters of such a function, and the expression that makes a query of them.
    fn parameters_and_query(&self, depth: usize) -> (TokenStream, TokenStream) {
        let Self {
            dcg,
            index,
            closures,
            ..
        } = self;
        let (input, source) = (
            Ident::new("input", Span::mixed_site()),
            quote!(#dcg::__private::Source),
        );
        let (input_type, source) = match (self.interface.input, &self.interface.token_type) {
            (Some(InputKind::Words), _) => (
                quote!((impl #dcg::Words + ?::core::marker::Sized)),
                quote!(#dcg::Words::source(#input)),
            ),
            (Some(InputKind::Str | InputKind::Codes | InputKind::Chars), _) => (
                quote!(::core::primitive::str),
                quote!(#source::Text(#input)),
            ),
            (Some(InputKind::Bytes), _) => (
                quote!([::core::primitive::u8]),
                quote!(#source::Bytes(#input)),
            ),
            (Some(InputKind::Tokens), Some(token)) => {
                // A typed value may borrow from the tokens' own text.
                let token = relocate::rust_type(token, depth, if depth == 1 { "'_" } else { "'i" });
                (quote!([#token]), quote!(#source::tokens(#input)))
            }
            // After an error in the `grammar` line, any input will do.
            _ => (
                quote!((impl ?::core::marker::Sized)),
                quote!(#source::Text("")),
            ),
        };
        let context = self.context(depth);
        (
            quote!(#input: &'i #input_type, #context),
            quote!(PARSER.query(#index, #source, #closures)),
        )
    }

    fn context(&self, depth: usize) -> TokenStream {
        let parameter = |ContextParameter { name, rust_type }: &ContextParameter| {
            let rust_type = relocate::rust_type(rust_type, depth, "'i");
            quote!(#name: #rust_type,)
        };
        self.interface.context.iter().map(parameter).collect()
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
            (Some(alias), _) => alias.unraw().to_string(),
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
