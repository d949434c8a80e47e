//! A checked definition in, its `FromTerm` impl out: one `match` on the key of name and arity.

use super::model::{Form, Model};
use dcg_grammar::forms::key;
use proc_macro2::{Ident, Span, TokenStream};
use quote::{ToTokens, quote};
use std::collections::HashMap;
use syn::{Type, parse_quote};

/// A longer list of keys takes longer to compare than a branch takes to mispredict.
const MOST_ALIKE: usize = 8;

pub fn implement(model: &Model<'_>) -> TokenStream {
    let Model {
        input, dcg, forms, ..
    } = model;
    let mut generics = model.generics(&quote!(#dcg::FromTerm<'__input>));
    let borrows = input.generics.lifetimes().map(|own| &own.lifetime);
    generics
        .params
        .insert(0, parse_quote!('__input: #(#borrows)+*));
    let (parameters, _, conditions) = generics.split_for_impl();
    let (name, (_, arguments, _)) = (&input.ident, input.generics.split_for_impl());

    let [term, ready] = ["__term", "__ready"].map(|name| Ident::new(name, Span::mixed_site()));
    let body = match forms.as_deref() {
        None => quote!(::core::unreachable!()),
        Some([form @ Form { functor: None, .. }]) => {
            let value = construct(form, |_, kind| quote!(#term.get::<#kind>()?));
            quote!(::core::result::Result::Ok(#value))
        }
        Some(forms) => dispatch(model, [&term, &ready], forms),
    };
    let (input, output) = (
        quote!(#term: #dcg::Term<'_, '__input>),
        quote!(::core::result::Result<Self, #dcg::Error>),
    );
    let forms = forms.as_deref().unwrap_or_default();
    let may_recur = |form: &Form<'_>| form.types().any(|field| model.may_be_own(form, field));
    let functions = if forms.iter().any(may_recur) {
        let vec = quote!(#dcg::__private::derived::Vec);
        quote! {
            #[inline]
            fn from_term(#input) -> #output {
                #dcg::__private::derived::outermost(#term)
            }

            #[cfg_attr(not(debug_assertions), inline(always))]
            fn assemble(#input, #ready: &mut #vec<Self>) -> #output {
                use #dcg::__private::derived::OtherField as _;
                #body
            }
        }
    } else {
        quote!(#[inline] fn from_term(#input) -> #output { #body })
    };
    let shape = model
        .forms
        .as_ref()
        .map(|forms| super::shape::items(model, forms));
    quote! {
        #[automatically_derived]
        impl #parameters #dcg::FromTerm<'__input> for #name #arguments #conditions {
            #shape
            #functions
        }
    }
}

fn dispatch(model: &Model<'_>, [term, ready]: [&Ident; 2], forms: &[Form<'_>]) -> TokenStream {
    let dcg = &model.dcg;
    let derived = quote!(#dcg::__private::derived);
    let [inner, found] = ["__inner", "__key"].map(|name| Ident::new(name, Span::mixed_site()));
    // The top bits of a key index a jump table, with about four slots for each form. A few forms
    // are quicker to compare.
    let shift = if forms.len() > 5 {
        (4 * forms.len() as u64).leading_zeros()
    } else {
        0
    };
    let (mut arms, mut attempts) = (TokenStream::new(), TokenStream::new());
    for group in alike(forms) {
        let keys = group.iter().map(|&(key, _)| key).collect::<Vec<_>>();
        let place = quote!(#derived::place(#found, [#(#keys),*]));
        let mut slots = Vec::new();
        for key in &keys {
            if !slots.contains(&(key >> shift)) {
                slots.push(key >> shift);
            }
        }
        let pattern = match (shift, &keys[..]) {
            (0, [own]) => quote!(#own),
            (0, _) => quote!(_ if #place != 0),
            _ => quote!(#(#slots)|* if #place != 0),
        };
        let convert = convert(model, [term, ready], &group, &place);
        arms.extend(quote! {
                #pattern => #derived::apart(#[cfg_attr(not(debug_assertions), inline(always))] || { #convert }),
});
    }
    for form in forms {
        if form.functor.is_none() {
            let kinds = form.types();
            let value = construct(form, |_, _| inner.to_token_stream());
            attempts.extend(quote! {
                if let ::core::option::Option::Some(#inner) = #derived::attempt::<#(#kinds)*>(#term)? {
                    return ::core::result::Result::Ok(#value);
                }
});
        }
    }
    let expected = quote!(<Self as #dcg::FromTerm<'__input>>::SHAPE.expected);
    quote! {
        let #found = #derived::key::<Self>(#term);
        match #found >> #shift {
            #arms
            _ => #derived::apart(|| {
                #attempts
                ::core::result::Result::Err(#term.mismatch::<Self>(#expected))
            }),
        }
    }
}

/// Forms with their keys.
type Group<'f, 'a> = Vec<(u64, &'f Form<'a>)>;

/// Groups the forms whose fields have the same types, as those of operators do. They share the code
/// that converts the fields, so that no branch has to guess which of them comes next.
fn alike<'f, 'a>(forms: &'f [Form<'a>]) -> Vec<Group<'f, 'a>> {
    let (mut groups, mut open) = (Vec::new(), HashMap::new());
    for form in forms {
        let Some(functor) = &form.functor else {
            continue;
        };
        let kinds = form.types();
        let index = open
            .entry(quote!(#(#kinds,)*).to_string())
            .or_insert(groups.len());
        if groups
            .get(*index)
            .is_none_or(|group: &Group<'_, '_>| group.len() == MOST_ALIKE || form.fields.is_empty())
        {
            *index = groups.len();
            groups.push(Vec::new());
        }
        groups[*index].push((key(functor, form.fields.len()), form));
    }
    groups
}

/// Converts the fields, and then makes the form that has this `place` in the group.
fn convert(
    model: &Model<'_>,
    [term, ready]: [&Ident; 2],
    group: &Group<'_, '_>,
    place: &TokenStream,
) -> TokenStream {
    let (dcg, form) = (&model.dcg, group[0].1);
    let derived = quote!(#dcg::__private::derived);
    let name = |index: usize| Ident::new(&format!("__field{index}"), Span::mixed_site());
    // A parser builds a term from left to right, so the fields of the type's own kind are read
    // backwards, straight through the arena. The errors are still looked at in order.
    let (mut backwards, mut forwards) = (TokenStream::new(), TokenStream::new());
    for (index, kind) in form.types().enumerate() {
        let name = name(index);
        if model.may_be_own(form, kind) {
            let field = quote!(#derived::Field::<Self, #kind>);
            backwards = quote!(let #name = #field::early(&#term, #index, #ready); #backwards);
            forwards.extend(quote!(let #name = #field::late::<#kind>(#name, #term, #index)?;));
        } else {
            forwards.extend(quote!(let #name = #derived::field::<#kind>(&#term, #index)?;));
        }
    }
    let build = |form: &Form<'_>| construct(form, |index, _| name(index).to_token_stream());
    let mut value = build(form);
    if group.len() > 1 {
        let (places, others) = (
            2..=group.len(),
            group[1..]
                .iter()
                .map(|(_, other)| build(other))
                .collect::<Vec<_>>(),
        );
        value = quote!(match #place { #(#places => #others,)* _ => #value });
    }
    quote!(#backwards #forwards ::core::result::Result::Ok(#value))
}

/// `Self::Variant { 0: …, 1: … }`, which serves tuple, named and unit forms alike.
fn construct(form: &Form<'_>, value: impl Fn(usize, &Type) -> TokenStream) -> TokenStream {
    let (constructor, members) = (&form.constructor, form.fields.members());
    let values = form
        .types()
        .enumerate()
        .map(|(index, kind)| value(index, kind));
    quote!(#constructor { #(#members: #values),* })
}
