//! The pieces of a grammar that are Rust: types, attributes, visibilities and closures.
//!
//! In: token trees. Out: what `syn` reads at their start, or the tokens to hand back to rustc.

use super::tree::Tree;
use crate::source::Place;
use proc_macro2::{Delimiter, Group, Ident, Span, TokenStream, TokenTree};
use quote::quote;
use syn::parse::{Parse, ParseStream, Parser};
use syn::{Expr, Type};

/// How much of a text `syn` is given at once. It recurses on `&&&T` as on `(((T)))` and has no limit
/// of its own, so a loaded grammar could otherwise overflow the stack. The macro's own tokens are
/// trusted, as they are by any macro.
const MOST_WEIGHT: usize = 512;
/// The weight of a token that can open a type within a type, which takes `syn` the most stack.
/// Other tokens weigh 1.
const NESTING_WEIGHT: usize = 4;

/// Reads a `T` at the start of the trees, and says how many of them it took.
pub(super) fn parse<T: Parse>(trees: &[Tree]) -> syn::Result<(T, usize)> {
    parse_with(trees, T::parse)
}

pub(super) fn parse_with<T>(
    trees: &[Tree],
    parser: fn(ParseStream<'_>) -> syn::Result<T>,
) -> syn::Result<(T, usize)> {
    let given = fitting(trees, tree_weight);
    parse_start(tokens(&trees[..given]), [given, trees.len()], parser)
}

/// The same, with nothing read inside brackets. That is enough to find where an expression ends,
/// and leaves what is wrong inside to rustc.
pub(super) fn parse_outline<T: Parse>(trees: &[Tree]) -> syn::Result<(T, usize)> {
    let name = || TokenTree::from(Ident::new("x", Span::call_site()));
    let emptied = |tree: &Tree| match tree.delimiter() {
        None => tree.token.clone(),
        Some(Delimiter::None) => name(),
        Some(Delimiter::Bracket) => tree.group_of(Delimiter::Bracket, name().into()),
        Some(delimiter) => tree.group_of(delimiter, TokenStream::new()),
    };
    let given = fitting(trees, token_weight);
    let outline = trees[..given].iter().map(emptied).collect();
    parse_start(outline, [given, trees.len()], T::parse)
}

/// `tokens` are the first `given` of `all` trees.
fn parse_start<T>(
    tokens: TokenStream,
    [given, all]: [usize; 2],
    parser: fn(ParseStream<'_>) -> syn::Result<T>,
) -> syn::Result<(T, usize)> {
    let mut left = 0;
    let read = |input: ParseStream<'_>| {
        let value = parser(input);
        left = input.parse::<TokenStream>()?.into_iter().count();
        value
    };
    let value = read.parse2(tokens);
    if left == 0 && given < all {
        let message = "it is too long; move a part of it into a function or a type alias";
        return Err(syn::Error::new(Span::call_site(), message));
    }
    Ok((value?, given.saturating_sub(left)))
}

/// How many of the trees are within [`MOST_WEIGHT`].
fn fitting(trees: &[Tree], weight: fn(&Tree) -> usize) -> usize {
    let mut total = 0;
    let fits = |tree: &&Tree| {
        matches!(tree.ends[0], Place::Macro(_)) || {
            total += weight(tree);
            total <= MOST_WEIGHT
        }
    };
    trees.iter().take_while(fits).count()
}

fn token_weight(tree: &Tree) -> usize {
    let nests = ['<', '>', '&', '*'].iter().any(|&mark| tree.is_punct(mark));
    if nests { NESTING_WEIGHT } else { 1 }
}

fn tree_weight(tree: &Tree) -> usize {
    match tree.delimiter() {
        Some(_) => NESTING_WEIGHT + tree.inside.iter().map(tree_weight).sum::<usize>(),
        None => token_weight(tree),
    }
}

/// The trees as rustc is to read them, one token tree for each.
///
/// rustc ignores the invisible group round a `macro_rules!` fragment once it has been through a
/// procedural macro. So `$e * 2` needs real parentheses, and `$t::new()` angle brackets.
pub(super) fn tokens(trees: &[Tree]) -> TokenStream {
    let token = |(index, tree): (usize, &Tree)| {
        let Some(delimiter) = tree.delimiter() else {
            return tree.token.clone();
        };
        let inside = tokens(&tree.inside);
        if !tree.is_fragment() {
            return tree.group_of(delimiter, inside);
        }
        let (before, after) = (trees[..index].last(), &trees[index + 1..]);
        match after {
            [first, second, ..] if first.is_punct(':') && second.is_punct(':') => {
                let is_type = !matches!(whole(tree), Some(Expr::Path(_)));
                tree.group_of(delimiter, if is_type { quote!(<#inside>) } else { inside })
            }
            // With the macro's own span, the parentheses are never called unnecessary.
            _ if has_operator_beside(before, after.first()) && can_come_apart(tree) => {
                Group::new(Delimiter::Parenthesis, inside).into()
            }
            _ => tree.group_of(delimiter, inside),
        }
    };
    trees.iter().enumerate().map(token).collect()
}

fn has_operator_beside(before: Option<&Tree>, after: Option<&Tree>) -> bool {
    let is_operator =
        |tree: &Tree| tree.punct().is_some() && !tree.is_punct(',') && !tree.is_punct(';');
    let is_postfix = |tree: &Tree| {
        tree.is_word("as")
            || matches!(
                tree.delimiter(),
                Some(Delimiter::Parenthesis | Delimiter::Bracket)
            )
    };
    before.is_some_and(is_operator)
        || after.is_some_and(|next| is_operator(next) || is_postfix(next))
}

/// Whether an operator beside the fragment could take just a part of it.
fn can_come_apart(fragment: &Tree) -> bool {
    match whole(fragment) {
        Some(Expr::Path(_) | Expr::Macro(_) | Expr::Let(_)) => false,
        Some(_) => true,
        None => {
            matches!(whole(fragment), Some(Type::TraitObject(object)) if object.bounds.len() > 1)
        }
    }
}

fn whole<T: Parse>(fragment: &Tree) -> Option<T> {
    let (value, length) = parse_outline(&fragment.inside).ok()?;
    (length == fragment.inside.len()).then_some(value)
}
