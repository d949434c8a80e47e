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
        Some(functor) if parts.is_empty() => quote!(#builder.form(#key, #functor, &[])),
        Some(functor) => quote! {
            #dcg::__private::derived::apart(|| {
                #(let #parts = #builder.value::<#kinds>(#parts)?;)*
                #builder.form(#key, #functor, &[#(#parts),*])
            })
        },
    };
    quote!(#constructor { #(#members: ref #parts),* } => #term,)
}
