//! A checked definition in, its `FromTerm` impl out: one `match` on the key of name and arity.

use super::definition::ParameterKind;
use super::model::{Form, Model};
use dcg_grammar::forms::key;
use proc_macro2::{Ident, Span, TokenStream};
use quote::{ToTokens, quote};

pub fn implement(model: &Model<'_>) -> TokenStream {
    let Model {
        input, dcg, forms, ..
    } = model;
    let parameters = input.declarations(&quote!(#dcg::FromTerm<'__input>));
    let (own_type, conditions, borrows) = (
        input.own_type(),
        &input.conditions,
        input.names_of(ParameterKind::Lifetime),
    );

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
    let is_recursive = |form: &Form<'_>| {
        form.fields
            .iter()
            .any(|field| model.is_own(form, &field.rust_type))
    };
    let functions = if forms.iter().any(is_recursive) {
        let vec = quote!(#dcg::__private::derived::Vec);
        quote! {
            #[inline]
            fn from_term(#input) -> #output {
                #dcg::__private::derived::outermost(#term)
            }

            #[cfg_attr(not(debug_assertions), inline(always))]
            fn assemble(#input, #ready: &mut #vec<Self>) -> #output { #body }
        }
    } else {
        quote!(fn from_term(#input) -> #output { #body })
    };
    let shape = model
        .forms
        .as_ref()
        .map(|forms| super::shape::items(model, forms));
    quote! {
        #[automatically_derived]
        impl<'__input: #(#borrows)+*, #parameters> #dcg::FromTerm<'__input> for #own_type #conditions {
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
    for form in forms {
        if let Some(functor) = &form.functor {
            let own = key(functor, form.fields.len());
            let pattern = match shift {
                0 => quote!(#own),
                _ => {
                    let slot = own >> shift;
                    quote!(#slot if #found == #own)
                }
            };
            // A parser builds a term from left to right, so this reads the arena straight backwards.
            // The errors are still looked at in order.
            let result = |index: usize| Ident::new(&format!("__own{index}"), Span::mixed_site());
            let mut own_fields = TokenStream::new();
            for index in (0..form.fields.len()).rev() {
                let (result, kind) = (result(index), &form.fields[index].rust_type);
                if model.is_own(form, kind) {
                    own_fields.extend(quote!(let #result = #derived::own_field::<Self, #kind>(#term, #index, #ready);));
                }
            }
            let value = construct(form, |index, kind| match model.is_own(form, kind) {
                true => {
                    let result = result(index);
                    quote!(#result?)
                }
                false => quote!(#derived::field::<#kind>(#term, #index)?),
            });
            arms.extend(quote! {
                #pattern => {
                    #derived::apart(#[cfg_attr(not(debug_assertions), inline(always))] || { #own_fields ::core::result::Result::Ok(#value) })
                }
            });
        } else {
            let kinds = form.fields.iter().map(|field| &field.rust_type);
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

/// `Self::Variant { 0: …, 1: … }`, which serves tuple, named and unit forms alike.
fn construct(form: &Form<'_>, value: impl Fn(usize, &TokenStream) -> TokenStream) -> TokenStream {
    let (constructor, members) = (
        &form.constructor,
        form.fields.iter().map(|field| &field.member),
    );
    let values =
        (form.fields.iter().enumerate()).map(|(index, field)| value(index, &field.rust_type));
    quote!(#constructor { #(#members: #values),* })
}
