//! Finding the `dcg!` in Rust source, and the bytes in it that are not Unicode.

use super::tree::Tree;
use crate::encoding::Decoded;
use crate::options::Options;
use crate::source::Place;
use proc_macro2::Ident;
use std::ops::Range;

/// The inside of the `dcg!` that the options ask for: the one with that name, or else the first
/// that mentions the wanted entry, or else the first. Source without any is taken as an inside.
pub(super) fn invocation<'t>(source: &'t [Tree], options: &Options) -> Result<&'t [Tree], String> {
    let mut insides = invocations(source);
    if insides.is_empty() {
        if grammar_name(source).is_none() {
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
    let chosen = options.entries.first().and_then(|entry| {
        insides
            .iter()
            .find(|inside| inside.iter().any(|tree| tree.is_word(&entry.name)))
    });
    Ok(chosen.unwrap_or(&insides[0]))
}

/// The inside of each `dcg!`, in the order of the source.
pub(super) fn invocations(trees: &[Tree]) -> Vec<&[Tree]> {
    let mut found = Vec::new();
    for (index, tree) in trees
        .iter()
        .enumerate()
        .filter(|(_, tree)| tree.delimiter().is_some())
    {
        match &trees[..index] {
            [.., name, bang] if name.is_word("dcg") && bang.is_punct('!') => {
                found.push(&tree.inside[..])
            }
            _ => found.extend(invocations(&tree.inside)),
        }
    }
    found
}

fn grammar_name(inside: &[Tree]) -> Option<&Ident> {
    inside
        .windows(2)
        .find_map(|pair| pair[1].ident().filter(|_| pair[0].is_word("grammar")))
}

/// The first literal that holds bytes of no known meaning. A doc comment, which is lexed as a
/// literal, does not count.
pub(super) fn undecodable_literal<'t>(trees: &'t [Tree], decoded: &Decoded) -> Option<&'t Tree> {
    decoded.undecodable.first()?;
    trees.iter().find_map(|tree| match tree.ends[0] {
        Place::Text { start, end } if tree.is_literal() => {
            let (start, end) = (start as usize, end as usize);
            let is_undecodable =
                next_undecodable(start, decoded).is_some_and(|offset| offset < end);
            (is_undecodable && !decoded.text[start..].starts_with('/')).then_some(tree)
        }
        _ => undecodable_literal(&tree.inside, decoded),
    })
}

/// The bytes of no known meaning at which the lexer stopped: in a word, or in a `'c'` or `b"…"`.
pub(super) fn undecodable_near(stop: usize, decoded: &Decoded) -> Option<Range<usize>> {
    let start = next_undecodable(stop, decoded)?;
    let is_near = !decoded.text.get(stop..start)?.contains('\n');
    is_near.then_some(start..start + char::REPLACEMENT_CHARACTER.len_utf8())
}

fn next_undecodable(from: usize, decoded: &Decoded) -> Option<usize> {
    let next = decoded.undecodable.partition_point(|&offset| offset < from);
    decoded.undecodable.get(next).copied()
}
