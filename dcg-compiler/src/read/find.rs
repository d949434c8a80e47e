//! Finding the `dcg!` in Rust source.

use crate::encoding::Decoded;
use crate::options::Options;
use crate::trees::{is_punct, is_word};
use dcg_grammar::MOST_DEPTH;
use proc_macro2::{Group, Ident, Span, TokenStream, TokenTree};
use std::ops::Range;

/// Printing Rust tokens recurses on their nesting.
const MOST_NESTING: usize = 2 * MOST_DEPTH;

/// The inside of the `dcg!` that the options ask for: the one with that name, or else the first
/// that mentions the wanted entry, or else the first. Source without any is taken as an inside.
pub(crate) fn invocation(source: TokenStream, options: &Options) -> Result<TokenStream, String> {
    let mut insides = invocations(source.clone())?;
    if insides.is_empty() {
        if grammar_name(&source).is_none() {
            return Err("there is no `dcg!` here".to_owned());
        }
        insides.push(source);
    }
    if let Some(wanted) = &options.grammar {
        insides.retain(|inside| grammar_name(inside).is_some_and(|name| name == wanted));
        if insides.is_empty() {
            return Err(format!("there is no grammar named `{wanted}` here"));
        }
    }
    let mentions_entry = |inside: &TokenStream| {
        let mut trees = inside.clone().into_iter();
        trees.any(|tree| {
            options
                .entries
                .first()
                .is_some_and(|entry| is_word(&tree, &entry.name))
        })
    };
    let chosen = insides.iter().position(mentions_entry);
    Ok(insides.swap_remove(chosen.unwrap_or(0)))
}

/// The first literal that holds bytes of no known meaning. A doc comment, which is lexed as a
/// literal, does not count.
pub(crate) fn undecodable_literal(inside: &TokenStream, decoded: &Decoded) -> Option<Span> {
    decoded.undecodable.first()?;
    inside.clone().into_iter().find_map(|tree| match tree {
        TokenTree::Group(group) => undecodable_literal(&group.stream(), decoded),
        _ => Some(tree.span()).filter(|span| {
            let range = span.byte_range();
            let next = decoded
                .undecodable
                .partition_point(|&offset| offset < range.start);
            decoded
                .undecodable
                .get(next)
                .is_some_and(|offset| range.contains(offset))
                && !decoded.text[range].starts_with('/')
        }),
    })
}

/// The bytes of no known meaning at which the lexer stopped: in a word, or in a `'c'` or `b"…"`.
pub(crate) fn undecodable_near(stop: Span, decoded: &Decoded) -> Option<Range<usize>> {
    let stop = stop.byte_range().start;
    let next = decoded.undecodable.partition_point(|&offset| offset < stop);
    let start = *decoded.undecodable.get(next)?;
    let is_near = !decoded.text.get(stop..start)?.contains('\n');
    is_near.then_some(start..start + char::REPLACEMENT_CHARACTER.len_utf8())
}

/// In the order of the source.
fn invocations(source: TokenStream) -> Result<Vec<TokenStream>, String> {
    let (mut pending, mut found) = (vec![(source, 0, false)], Vec::<Group>::new());
    while let Some((stream, nesting, is_inside)) = pending.pop() {
        if nesting > MOST_NESTING {
            return Err(format!("brackets nest more than {MOST_NESTING} deep here"));
        }
        let trees: Vec<TokenTree> = stream.into_iter().collect();
        for (index, tree) in trees.iter().enumerate() {
            if let TokenTree::Group(group) = tree {
                let is_call = matches!(&trees[..index], [.., name, bang] if is_word(name, "dcg") && is_punct(bang, '!'));
                found.extend((is_call && !is_inside).then(|| group.clone()));
                pending.push((group.stream(), nesting + 1, is_inside || is_call));
            }
        }
    }
    found.sort_by_key(|group| group.span().start());
    Ok(found.iter().map(Group::stream).collect::<Vec<_>>())
}

fn grammar_name(inside: &TokenStream) -> Option<Ident> {
    let trees: Vec<TokenTree> = inside.clone().into_iter().collect();
    trees.windows(2).find_map(|pair| match pair {
        [keyword, TokenTree::Ident(name)] if is_word(keyword, "grammar") => Some(name.clone()),
        _ => None,
    })
}
