//! Typed entries: the functions of the module `parse`, and the constants by which rustc checks the
//! grammar's terms against the types.

use super::diagnostics::rust_spans;
use super::{Items, relocate};
use crate::derive::shape::tree;
use dcg_compiler::Compilation;
use dcg_compiler::interface::{EntryDeclaration, Interface};
use dcg_compiler::types::{Argument, Flow, FlowTerm, Set};
use dcg_grammar::forms::Top;
use proc_macro2::{Ident, Literal, Span, TokenStream};
use quote::{format_ident, quote, quote_spanned};
use syn::{Type, Visibility};

/// The index and the type of each typed argument.
fn typed_arguments(entry: &EntryDeclaration) -> impl Iterator<Item = (usize, &Type)> {
    let arguments = entry.types.iter().flatten().enumerate();
    arguments.filter_map(|(index, rust_type)| Some((index, rust_type.as_ref()?)))
}

/// The type that an entry's function in `parse` returns, and its value given the `answer`.
pub(super) fn conversion(
    dcg: &TokenStream,
    interface: &Interface,
    index: usize,
    answer: &Ident,
    items: &mut Items,
) -> (TokenStream, TokenStream) {
    let is_private = matches!(interface.visibility, Some(Visibility::Inherited));
    let (mut types, mut values) = (Vec::new(), Vec::new());
    for (index, rust_type) in typed_arguments(&interface.entries[index]) {
        types.push(relocate::rust_type(
            rust_type,
            if is_private { 0 } else { 2 },
            "'i",
        ));
        values.push(quote!(#dcg::__private::derived::argument(#answer, #index)?));
    }
    let (value_type, value) = match (&types[..], &values[..]) {
        ([only], [value]) => (quote!(#only), value.clone()),
        _ => (quote!((#(#types),*)), quote!((#(#values),*))),
    };
    if !is_private {
        return (value_type, value);
    }
    // A private grammar may stand in a function, whose types a module cannot name but an impl can.
    let (module, marker) = (&interface.name, format_ident!("DcgEntry{index}"));
    let typed = quote!(#dcg::__private::derived::Typed<'i>);
    items.inside.extend(quote!(pub(super) enum #marker {}));
    items
        .outside
        .extend(quote!(impl<'i> #typed for #module::#marker { type Value = #value_type; }));
    (quote!(<super::#marker as #typed>::Value), value)
}

/// It stands beside the module, where the types were written. Each rule has a constant of its own,
/// so that each can have an error.
pub fn check(dcg: &TokenStream, compilation: &Compilation) -> Option<TokenStream> {
    let interface = &compilation.interface;
    let Flow {
        roots,
        sets,
        terms,
        sites,
    } = interface.flow.as_ref()?;
    let types = quote!(#dcg::__private::types);
    let parts: Vec<Type> = (interface.entries.iter().flat_map(typed_arguments))
        .map(|(_, rust_type)| relocate::rust_type(rust_type, 0, "'static"))
        .collect();
    let (parts, count) = (tree(&types, &parts), sets.len());
    let roots = roots.iter().map(|(part, root)| {
        let root = argument(root);
        quote!((#part, #root))
    });
    let mut listed = [(); 3].map(|()| TokenStream::new());
    for Set { sure, doubtful } in sets {
        let [sure, doubtful] =
            [sure, doubtful].map(|terms| terms.iter().copied().map(Literal::usize_unsuffixed));
        listed[0].extend(quote!(Set(&[#(#sure),*], &[#(#doubtful),*]),));
    }
    for FlowTerm {
        top,
        site,
        description,
        arguments: own,
    } in terms
    {
        let (top, site, own) = (spelled(*top), *site as u16, own.iter().map(argument));
        listed[1].extend(quote!(FlowTerm(Top::#top, #site, #description, &[#(#own),*]),));
    }
    let mut rules: Vec<(u32, TokenStream)> = Vec::new();
    for (index, site) in (0_u16..).zip(sites) {
        let sources = &compilation.sources;
        let mut text = format!("`{}`", sources.quote(site.span));
        if sources.rust_spans(site.span).is_none() {
            text += &format!(" (at {})", sources.place(site.span));
        }
        listed[2].extend(quote!(#text,));
        let [first, last] = rust_spans(compilation, site.span);
        let mut call = quote_spanned!(first=> DCG_TYPES.at);
        call.extend(quote_spanned!(last=> (#index);));
        match rules.iter_mut().rfind(|(rule, _)| *rule == site.rule) {
            Some((_, calls)) => calls.extend(call),
            None => rules.push((site.rule, call)),
        }
    }
    let ([sets, terms, sites], rules) = (listed, rules.iter().map(|(_, calls)| calls));
    let flow = Ident::new("flow", Span::mixed_site());
    Some(quote! {
        const DCG_TYPES: &#types::Report = &{
            let #flow = {
                use #types::{Argument, Flow, FlowTerm, Set, Top};
                Flow { roots: &[#(#roots),*], sets: &[#sets], terms: &[#terms], sites: &[#sites] }
            };
            #types::Report::new::<#parts, #count>(&#flow)
        };
        #(const _: () = { #rules };)*
    })
}

fn argument(argument: &Argument) -> TokenStream {
    let (set, site) = (argument.set as u16, argument.site as u16);
    quote!(Argument(#set, #site))
}

fn spelled(top: Top) -> TokenStream {
    match top {
        Top::Unknown => quote!(Unknown),
        Top::Text => quote!(Text),
        Top::Int(None) => quote!(Int(::core::option::Option::None)),
        Top::Int(Some(value)) => quote!(Int(::core::option::Option::Some(#value))),
        Top::Float => quote!(Float),
        Top::Number => quote!(Number),
        Top::Atom(key, is_character) => quote!(Atom(#key, #is_character)),
        Top::Compound(key) => quote!(Compound(#key)),
        Top::Nil => quote!(Nil),
        Top::Cons => quote!(Cons),
    }
}
