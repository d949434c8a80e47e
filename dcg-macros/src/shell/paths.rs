//! The user's paths and types, as they have to read inside the generated module.

use dcg_compiler::trees::is_punct;
use proc_macro2::{Group, Ident, Punct, Spacing, Span, TokenStream, TokenTree};
use quote::quote;

/// Paths as they read one module further in.
pub fn from_child(tokens: TokenStream) -> TokenStream {
    let (mut output, mut follows_colon) = (TokenStream::new(), false);
    for tree in tokens {
        let is_colon = is_punct(&tree, ':');
        output.extend(
            match (std::mem::replace(&mut follows_colon, is_colon), tree) {
                (false, TokenTree::Ident(name)) if name == "self" => quote!(super),
                (false, TokenTree::Ident(name)) if name == "super" => quote!(super::#name),
                (_, TokenTree::Group(group)) => inside(&group, from_child(group.stream())),
                (_, tree) => tree.into(),
            },
        );
    }
    output
}

/// A lifetime or a label.
pub fn lifetime(name: &str) -> TokenStream {
    let (mark, name) = (
        Punct::new('\'', Spacing::Joint),
        Ident::new(name, Span::call_site()),
    );
    quote!(#mark #name)
}

/// The type with this lifetime for each but `'static`, and for each reference that has none.
pub fn with_lifetime(tokens: TokenStream, lifetime: &str) -> TokenStream {
    let (mut output, mut trees) = (TokenStream::new(), tokens.into_iter().peekable());

    let own = self::lifetime(lifetime);
    while let Some(tree) = trees.next() {
        output.extend(match tree {
            TokenTree::Group(group) => inside(&group, with_lifetime(group.stream(), lifetime)),
            _ if is_punct(&tree, '&') && !trees.peek().is_some_and(|next| is_punct(next, '\'')) => {
                quote!(& #own)
            }
            _ if is_punct(&tree, '\'')
                && trees.next_if(|name| name.to_string() != "static").is_some() =>
            {
                quote!(#own)
            }
            _ => tree.into(),
        });
    }
    output
}

fn inside(group: &Group, stream: TokenStream) -> TokenStream {
    let mut copy = Group::new(group.delimiter(), stream);
    copy.set_span(group.span());
    TokenTree::Group(copy).into()
}
