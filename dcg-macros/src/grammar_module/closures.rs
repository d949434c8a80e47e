//! The Rust closures of a grammar's goals, behind one function that runs them by number.
//!
//! That function belongs to an `impl` beside the module, not in it. So a closure sees just what the
//! code around the macro sees, in a function body too, and its tokens keep the user's spans.

use super::{Items, relocate};
use dcg_compiler::Compilation;
use dcg_compiler::interface::{Closure, Parameter};
use proc_macro2::{Ident, Span, TokenStream};
use quote::{ToTokens, format_ident, quote, quote_spanned};
use syn::visit_mut::{self, VisitMut};
use syn::{Type, parse_quote};

/// Adds the function to the items. Gives the expression for the closures, for use in the module
/// where the grammar's parameters are in scope.
pub(super) fn emit(
    dcg: &TokenStream,
    module: &Ident,
    compilation: &Compilation,
    items: &mut Items,
) -> TokenStream {
    let interface = &compilation.interface;
    let names: Vec<&Ident> = interface
        .context
        .iter()
        .map(|parameter| &parameter.name)
        .collect();
    if interface.closures.is_empty() {
        return quote!({ #(_ = #names;)* #dcg::__private::Closures::NONE });
    }
    let [number, invocation] =
        ["dcg_number", "dcg_invocation"].map(|name| Ident::new(name, Span::mixed_site()));
    // A shared file may have closures that only the grammars which use them can compile.
    let reached = compilation.reached_closures();
    let is_wanted = |(number, closure): &(u32, &Closure)| {
        reached.contains(number) || compilation.sources.rust_spans(closure.span).is_some()
    };
    let closures = (0_u32..).zip(&interface.closures).filter(is_wanted);
    let arms = closures.map(|(number, closure)| {
        let call = call(closure, &invocation);
        quote!(#number => { #call })
    });
    let mut generics = ImplTraits::default();
    let mut types = Vec::new();
    for parameter in &interface.context {
        let mut rust_type = relocate::rust_type(&parameter.rust_type, 0, "'dcg");
        generics.visit_type_mut(&mut rust_type);
        types.push(rust_type);
    }
    let (types, ImplTraits(generics)) = (quote!((#(#types,)*)), generics);
    items
        .inside
        .extend(quote! { pub(super) enum DcgClosures {} });
    items.outside.extend(quote! {
        impl<'dcg, #(#generics),*> #dcg::__private::ClosureSet<#types> for #module::DcgClosures {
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
    });
    let kind = if names.is_empty() {
        quote!(Plain)
    } else {
        quote!(in_context)
    };
    quote!(#dcg::__private::Closures::#kind(move |#number, #invocation| {
        <DcgClosures as #dcg::__private::ClosureSet<_>>::run((#(#names,)*), #number, #invocation)
    }))
}

/// Makes a type parameter of each `impl Trait`, which cannot stand in the header of an `impl`.
#[derive(Default)]
struct ImplTraits(Vec<TokenStream>);

impl VisitMut for ImplTraits {
    /// None can stand in the length of an array.
    fn visit_expr_mut(&mut self, _: &mut syn::Expr) {}

    fn visit_type_mut(&mut self, node: &mut Type) {
        // The parentheses of `&(impl A + B)` would be reported as unnecessary round a name.
        if let Type::Paren(inner) = node
            && let Type::ImplTrait(_) = *inner.elem
        {
            *node = (*inner.elem).clone();
        }
        visit_mut::visit_type_mut(self, node);
        if let Type::ImplTrait(syn::TypeImplTrait { bounds, .. }) = node {
            let name = format_ident!("DcgParameter{}", self.0.len());
            self.0.push(quote!(#name: #bounds));
            *node = parse_quote!(#name);
        }
    }
}

/// The parameters become locals, so that the result may borrow from them: a closure's own
/// signature could not say so.
fn call(closure: &Closure, invocation: &Ident) -> TokenStream {
    let locals = closure.parameters.iter().enumerate();
    let locals = locals.map(|(index, parameter)| local(parameter, index, invocation));
    let body = &closure.body;
    let run = if closure.is_function {
        quote_spanned!(at(body)=> #invocation.function(|| #body))
    } else {
        quote_spanned!(at(body)=> #invocation.test(|| #body))
    };
    // The method is looked up here, where the type of the closure's error is known.
    let error = Ident::new("dcg_error", Span::mixed_site());
    quote!(#(#locals)* #run?.map_err(|mut #error| #error.take_fault()))
}

/// A variable of the grammar has a capital letter, and `allow(non_snake_case)` is an error in a crate
/// that forbids the lint. But the lint passes over a field that a pattern binds by its name.
fn local(parameter: &Parameter, index: usize, invocation: &Ident) -> TokenStream {
    let Parameter {
        name,
        mutability,
        rust_type,
    } = parameter;
    let span = at(&rust_type.to_token_stream());
    let value = quote_spanned!(span=> #invocation.input::<#rust_type>(#index)?);
    if name == "_" {
        return quote!(_ = #value;);
    }
    let (holder, mut field) = (format_ident!("DcgInput{index}"), name.clone());
    field.set_span(Span::mixed_site());
    quote! {
        struct #holder<T> { #field: T }
        let #holder { #mutability #name } = #holder { #field: #value };
    }
}

/// A span of the macro's own, which errors show at the first of the user's tokens.
fn at(tokens: &TokenStream) -> Span {
    let first = tokens.clone().into_iter().next();
    Span::mixed_site().located_at(first.map_or(Span::call_site(), |tree| tree.span()))
}
