//! The user's types and visibilities, as they have to read in the generated code.
//!
//! In: a type as it was written where the macro stands. Out: the same type some modules further
//! in, with every lifetime that it borrows by named.

use proc_macro2::{Span, TokenStream};
use quote::{ToTokens, quote};
use syn::parse::Parser;
use syn::punctuated::Punctuated;
use syn::visit_mut::{self, VisitMut};
use syn::{Lifetime, Path, Token, Type, Visibility, parse_quote};

/// The type `depth` modules further in. Each lifetime becomes `lifetime`, but for `'static` and
/// those that belong to a `for<'a>`, a `fn(&str)` or a `Fn(&str)` in the type.
pub fn rust_type(written: &Type, depth: usize, lifetime: &str) -> Type {
    let mut relocation = Relocation {
        depth,
        lifetime: Lifetime::new(lifetime, Span::call_site()),
        bound: Vec::new(),
        in_signature: false,
    };
    let mut moved = written.clone();
    relocation.visit_type_mut(&mut moved);
    moved
}

/// A restriction counts from where the macro stands, which is `depth` modules further out.
pub fn visibility(written: &Visibility, depth: usize) -> TokenStream {
    let Visibility::Restricted(restricted) = written else {
        return quote!(pub);
    };
    let mut path = (*restricted.path).clone();
    move_in(&mut path, depth);
    quote!(pub(in #path))
}

/// `self::T` becomes `super::T`, and `super::T` becomes `super::super::T`.
fn move_in(path: &mut Path, depth: usize) {
    for _ in 0..depth {
        match path.segments.first_mut() {
            Some(first) if first.ident == "self" => *first = parse_quote!(super),
            Some(first) if first.ident == "super" => path.segments.insert(0, parse_quote!(super)),
            _ => {}
        }
    }
}

struct Relocation {
    depth: usize,
    lifetime: Lifetime,
    /// The lifetimes of the `for<…>` around the place being visited.
    bound: Vec<Lifetime>,
    /// Whether that place is in a function's signature, whose elided lifetimes are its own.
    in_signature: bool,
}

impl Relocation {
    /// Visits a part of the type that may bind lifetimes.
    fn scope(&mut self, is_signature: bool, visit: impl FnOnce(&mut Self)) {
        let (bound, in_signature) = (self.bound.len(), self.in_signature);
        self.in_signature |= is_signature;
        visit(self);
        self.bound.truncate(bound);
        self.in_signature = in_signature;
    }
}

impl VisitMut for Relocation {
    fn visit_path_mut(&mut self, path: &mut Path) {
        visit_mut::visit_path_mut(self, path);
        move_in(path, self.depth);
    }

    fn visit_type_path_mut(&mut self, node: &mut syn::TypePath) {
        let length = node.path.segments.len();
        visit_mut::visit_type_path_mut(self, node);
        // In `<T as super::Trait>::Name`, the trait's path has grown.
        if let Some(qualified) = &mut node.qself {
            qualified.position += node.path.segments.len() - length;
        }
    }

    fn visit_lifetime_mut(&mut self, lifetime: &mut Lifetime) {
        let is_own = self.bound.contains(lifetime) || self.in_signature && lifetime.ident == "_";
        if !is_own && lifetime.ident != "static" {
            *lifetime = self.lifetime.clone();
        }
    }

    fn visit_type_reference_mut(&mut self, node: &mut syn::TypeReference) {
        visit_mut::visit_type_reference_mut(self, node);
        if node.lifetime.is_none() && !self.in_signature {
            node.lifetime = Some(self.lifetime.clone());
        }
    }

    fn visit_lifetime_param_mut(&mut self, node: &mut syn::LifetimeParam) {
        self.bound.push(node.lifetime.clone());
    }

    fn visit_trait_bound_mut(&mut self, node: &mut syn::TraitBound) {
        self.scope(false, |this| visit_mut::visit_trait_bound_mut(this, node));
    }

    fn visit_type_fn_ptr_mut(&mut self, node: &mut syn::TypeFnPtr) {
        self.scope(true, |this| visit_mut::visit_type_fn_ptr_mut(this, node));
    }

    fn visit_parenthesized_generic_arguments_mut(
        &mut self,
        node: &mut syn::ParenthesizedGenericArguments,
    ) {
        self.scope(true, |this| {
            visit_mut::visit_parenthesized_generic_arguments_mut(this, node)
        });
    }

    /// The arguments of a macro, such as `list!(&str)`, count where they are types.
    fn visit_macro_mut(&mut self, node: &mut syn::Macro) {
        self.visit_path_mut(&mut node.path);
        let types = Punctuated::<Type, Token![,]>::parse_terminated.parse2(node.tokens.clone());
        if let Ok(mut types) = types {
            types
                .iter_mut()
                .for_each(|argument| self.visit_type_mut(argument));
            node.tokens = types.to_token_stream();
        }
    }
}
