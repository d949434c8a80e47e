//! A checked definition in; out, what its `FromTerm` impl tells the check of typed entries: its
//! forms, and the types of their fields.

use super::model::{Form, Model};

use proc_macro2::TokenStream;
use quote::{ToTokens, quote};
use syn::Type;

pub fn items(model: &Model<'_>, forms: &[Form<'_>]) -> TokenStream {
    let Model { input, id, dcg, .. } = model;
    let (types, derived) = (
        quote!(#dcg::__private::types),
        quote!(#dcg::__private::derived),
    );
    let (mut parts, mut spellings, mut listed) = (Vec::new(), Vec::new(), TokenStream::new());
    for form in forms {
        let mut fields = Vec::new();
        for field in form.types() {
            let spelling = field.to_token_stream().to_string();
            let known = spellings.iter().position(|known| *known == spelling);
            let part = 1 + known.unwrap_or(parts.len()) as u16;
            if known.is_none() {
                parts.push(field.clone());
                spellings.push(spelling);
            }
            fields.push(match model.may_be_own(form, field) {
                true => quote!(const {
                    use #derived::OtherField as _;
                    if #derived::Field::<Self, #field>::IS_OWN { 0 } else { #part }
                }),
                false => quote!(#part),
            });
        }
        listed.extend(match &form.functor {
            Some(name) => quote!(#types::Form::named(#name, &[#(#fields),*]),),
            None => quote!(#types::Form::transparent(&[#(#fields),*]),),
        });
    }

    let (name, expected, parts) = (
        input.ident.to_string(),
        expected(forms),
        tree(&types, &parts),
    );
    let arguments = &model.bounded;
    quote! {
        const SHAPE: &'static #types::Shape = &#types::Shape::new(
            #id,
            [::core::module_path!(), #name, #expected],
            &[#(<#arguments as #dcg::FromTerm<'__input>>::SHAPE),*],
            &[#listed],
        );

        #[inline]
        fn parts() -> ::core::marker::PhantomData<impl #types::Parts<'__input>> {
            ::core::marker::PhantomData::<#parts>
        }
    }
}

/// Balanced, since rustc lets a constant recurse only so far.
pub fn tree(types: &TokenStream, parts: &[Type]) -> TokenStream {
    match parts {
        [] => quote!(()),
        [only] => quote!(#types::Part<#only>),
        _ => {
            let (left, right) = parts.split_at(parts.len() / 2);
            let (left, right) = (tree(types, left), tree(types, right));
            quote!((#left, #right))
        }
    }
}

fn expected(forms: &[Form<'_>]) -> String {
    let describe = |form: &Form<'_>| {
        (form.signature()).unwrap_or_else(|| format!("what `{}` holds", form.ident))
    };
    let choices: Vec<String> = forms.iter().map(describe).collect();
    match choices.as_slice() {
        [] => "nothing, since it has no variants".to_owned(),
        [only] => only.clone(),
        [earlier @ .., last] => format!("{} or {last}", earlier.join(", ")),
    }
}
