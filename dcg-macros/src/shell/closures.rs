//! The Rust closures of a grammar's goals, behind one function that runs them by number.
//!
//! That function belongs to an `impl` beside the module, not in it. So a closure sees just what the
//! code around the macro sees, in a function body too, and its tokens keep the user's spans.

use super::attributes_named;
use super::paths::with_lifetime;
use dcg_compiler::interface::{Closure, Interface};
use proc_macro2::{Ident, Span, TokenStream};
use quote::{quote, quote_spanned};

pub struct Parts {
    /// Items for the module.
    pub inside: TokenStream,
    /// Items for the scope around it.
    pub outside: TokenStream,
    /// The closures, as the module names them where the context is in scope.
    pub value: TokenStream,
}

pub fn emit(dcg: &TokenStream, module: &Ident, interface: &Interface) -> Parts {
    let names: Vec<&Ident> = interface
        .context
        .iter()
        .map(|parameter| &parameter.name)
        .collect();
    if interface.closures.is_empty() {
        return Parts {
            inside: TokenStream::new(),
            outside: TokenStream::new(),
            value: quote!({ #(_ = #names;)* #dcg::__private::Closures::NONE }),
        };
    }
    let [number, invocation] =
        ["dcg_number", "dcg_invocation"].map(|name| Ident::new(name, Span::mixed_site()));
    let arms = (0_u32..).zip(&interface.closures).map(|(number, closure)| {
        let call = call(closure, &invocation);
        quote!(#number => { #call })
    });
    let conditions = attributes_named(&interface.attributes, "cfg");
    let types = interface
        .context
        .iter()
        .map(|parameter| parameter.rust_type.clone());
    let types = with_lifetime(quote!((#(#types,)*)), "dcg");
    let kind = if names.is_empty() {
        quote!(Plain)
    } else {
        quote!(in_context)
    };
    Parts {
        inside: quote!(
            pub(super) enum DcgClosures {}
        ),
        outside: quote! {
            #conditions
            impl<'dcg> #dcg::__private::ClosureSet<#types> for #module::DcgClosures {
                #[allow(non_snake_case, reason = "the parameters are variables of the grammar")]
                fn run(
                    (#(#names,)*): #types,
                    #number: ::core::primitive::u32,
                    #invocation: &mut #dcg::__private::Invocation<'_, '_>,
                ) -> ::core::result::Result<::core::primitive::bool, #dcg::Error> {
                    #(_ = #names;)*
                    match #number {
                        #(#arms)*
                        _ => #dcg::__private::no_closures(#number, #invocation),
                    }
                }
            }
        },
        value: quote!(#dcg::__private::Closures::#kind(move |#number, #invocation| {
            <DcgClosures as #dcg::__private::ClosureSet<_>>::run((#(#names,)*), #number, #invocation)
        })),
    }
}

/// The parameters become locals, so that the result may borrow from them: a closure's own
/// signature could not say so.
fn call(closure: &Closure, invocation: &Ident) -> TokenStream {
    let at = |tokens: &TokenStream| {
        let first = tokens.clone().into_iter().next();
        Span::mixed_site().located_at(first.map_or(Span::call_site(), |tree| tree.span()))
    };
    let locals = closure
        .parameters
        .iter()
        .enumerate()
        .map(|(index, parameter)| {
            let (pattern, rust_type) = (&parameter.pattern, &parameter.rust_type);
            quote_spanned!(at(rust_type)=> let #pattern = #invocation.input::<#rust_type>(#index)?;)
        });
    let body = &closure.body;
    let run = if closure.is_function {
        quote_spanned!(at(body)=> #invocation.function(|| #body))
    } else {
        quote_spanned!(at(body)=> #invocation.test(|| #body))
    };
    quote!(#(#locals)* #run)
}
