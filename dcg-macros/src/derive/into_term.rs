//! A checked definition in, its `IntoTerm` impl out: one `match` on the value.

use super::model::{Form, Model};
use proc_macro2::{Ident, Span, TokenStream};
use quote::quote;

pub fn implement(model: &Model<'_>) -> TokenStream {
    let Model {
        input, dcg, forms, ..
    } = model;
    let (name, generics) = (&input.ident, model.generics(&quote!(#dcg::IntoTerm)));
    let (parameters, arguments, conditions) = generics.split_for_impl();

    let builder = Ident::new("__builder", Span::mixed_site());
    let body = match forms {
        None => quote!(::core::unreachable!()),
        Some(forms) => {
            let arms = forms.iter().map(|form| arm(dcg, &builder, form));
            quote!(match *self { #(#arms)* })
        }
    };
    let small_variants = (forms.as_deref())
        .filter(|_| matches!(input.data, syn::Data::Enum(_)))
        .map(|forms| small_variants(dcg, &builder, forms));
    quote! {
        #[automatically_derived]
        impl #parameters #dcg::IntoTerm for #name #arguments #conditions {
            #[inline]
            fn to_term<'__value>(
                &'__value self,
                #builder: &mut #dcg::Builder<'_, '__value>,
            ) -> ::core::result::Result<#dcg::Built, #dcg::Error> {
                #body
            }

            #small_variants
        }
    }
}

/// Numbers the variants that have at most one field, so that a token's name can be kept in a table.
/// Any past the 255th are built as the larger ones are.
fn small_variants(dcg: &TokenStream, builder: &Ident, forms: &[Form<'_>]) -> TokenStream {
    let [value, part] = ["__value", "__part"].map(|name| Ident::new(name, Span::mixed_site()));
    let small = (forms.iter()).filter(|form| form.functor.is_some() && form.fields.len() <= 1);
    let (mut numbers, mut fields) = (Vec::new(), Vec::new());
    for (form, number) in small.zip(1..=u8::MAX) {
        let constructor = &form.constructor;
        numbers.push(quote!(#constructor { .. } => #number,));
        for (member, kind) in form.fields.members().zip(form.types()) {
            fields.push(
                quote!(#constructor { #member: ref #part } => <#kind as #dcg::IntoTerm>::to_term(#part, #builder),),
            );
        }
    }
    let is_partial = |arms: &[TokenStream]| arms.len() < forms.len();
    let no_number = is_partial(&numbers).then(|| quote!(_ => 0,));
    let no_field =
        is_partial(&fields).then(|| quote!(_ => #builder.list(&[], ::core::option::Option::None),));
    quote! {
        #[inline]
        fn small_variant(#value: &Self) -> ::core::primitive::u8 {
            match *#value { #(#numbers)* #no_number }
        }

        #[inline]
        fn only_field<'__value>(
            #value: &'__value Self,
            #builder: &mut #dcg::Builder<'_, '__value>,
        ) -> ::core::result::Result<#dcg::Built, #dcg::Error> {
            match *#value { #(#fields)* #no_field }
        }
    }
}

fn arm(dcg: &TokenStream, builder: &Ident, form: &Form<'_>) -> TokenStream {
    let (constructor, members) = (&form.constructor, form.fields.members());
    let kinds = form.types();
    let parts: Vec<Ident> = (0..form.fields.len())
        .map(|index| Ident::new(&format!("__part{index}"), Span::mixed_site()))
        .collect();
    let key = dcg_grammar::forms::key(form.functor.as_deref().unwrap_or_default(), 0);
    let term = match &form.functor {
        None => quote!(#(#builder.value::<#kinds>(#parts))*),
        Some(functor) if parts.is_empty() => quote!(#builder.atom(#key, #functor)),
        Some(functor) => quote! {
            #dcg::__private::derived::apart(|| {
                #(let #parts = #builder.value::<#kinds>(#parts)?;)*
                #builder.form(#key, #functor, &[#(#parts),*])
            })
        },
    };
    quote!(#constructor { #(#members: ref #parts),* } => #term,)
}
