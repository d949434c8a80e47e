//! Rust closures in goals: where one ends, and which variables it names. Its body is rustc's.

use super::Fallible;
use crate::diagnostic::{Diagnostic, Span};
use crate::interface::{Closure, Parameter};
use crate::trees::{is_punct, is_word, stream};
use proc_macro2::TokenTree;

/// The index of the `|` after the parameters.
fn second_bar(trees: &[TokenTree]) -> Option<usize> {
    (1..trees.len()).find(|&index| is_punct(&trees[index], '|'))
}

/// The index of the first `,` or `;` that is not among generic arguments. In a type every `<`
/// opens those; in an expression, one after `::` does.
fn separator(trees: &[TokenTree], mut in_type: bool) -> usize {
    let mut depth = 0_usize;
    for (index, tree) in trees.iter().enumerate() {
        let follows = |character| index > 0 && is_punct(&trees[index - 1], character);
        match tree {
            TokenTree::Punct(punct) => match punct.as_char() {
                ',' | ';' if depth == 0 => return index,
                '<' if in_type || depth > 0 || follows(':') || index == 0 => depth += 1,
                '>' if follows('-') => in_type = true,
                '>' => depth = depth.saturating_sub(1),
                _ => {}
            },
            TokenTree::Group(group) if group.delimiter() == proc_macro2::Delimiter::Brace => {
                in_type = false
            }
            _ => {}
        }
    }
    trees.len()
}

/// How many trees belong to the closure that starts with the first.
pub(super) fn length(trees: &[TokenTree]) -> usize {
    second_bar(trees).map_or(trees.len(), |bar| {
        bar + 1 + separator(&trees[bar + 1..], false)
    })
}

/// Roughly as it was written, for messages.
pub(super) fn spelling(trees: &[TokenTree]) -> String {
    let text = stream(trees).to_string();
    let tidy = |text: String, (from, to)| text.replacen(from, to, 1);
    let text = [("| ", "|"), (" |", "|")].into_iter().fold(text, tidy);
    text.replace(" : ", ": ").replace(": & ", ": &")
}

pub(super) fn read(trees: &[TokenTree], is_function: bool, span: Span) -> Fallible<Closure> {
    let malformed = |message: &str| {
        let help = "name variables of the rule and give their types, as in `|N: i64, S: &str| …`";
        Box::new(Diagnostic::error(span, message).help(help))
    };
    let bar = second_bar(trees).filter(|bar| bar + 1 < trees.len());
    let bar = bar.ok_or_else(|| malformed("this closure has no body"))?;
    let mut rest = &trees[1..bar];
    let mut parameters = Vec::new();
    while !rest.is_empty() {
        let end = separator(rest, true);
        let parameter = &rest[usize::from(is_word(&rest[0], "mut"))..end];
        match parameter {
            [TokenTree::Ident(name), ..]
                if name
                    .to_string()
                    .starts_with(|first: char| first != '_' && !first.is_uppercase()) =>
            {
                return Err(malformed(&format!(
                    "the parameter `{name}` is not a variable, as it starts with no capital letter"
                )));
            }
            [TokenTree::Ident(name), colon, rust_type @ ..]
                if is_punct(colon, ':') && !rust_type.is_empty() =>
            {
                parameters.push(Parameter {
                    name: name.clone(),
                    pattern: stream(&rest[..end - rust_type.len() - 1]),
                    rust_type: stream(rust_type),
                });
            }
            _ => {
                return Err(malformed(
                    "each parameter of a closure needs a name and a type",
                ));
            }
        }
        rest = rest.get(end + 1..).unwrap_or_default();
    }
    Ok(Closure {
        parameters,
        body: stream(&trees[bar + 1..]),
        is_function,
        span,
    })
}
