//! The Rust types in declarations: a grammar's context, and the arguments of a typed entry.

use super::Fallible;
use super::declarations::{Cursor, flatten};
use crate::diagnostic::Diagnostic;
use crate::interface::ContextParameter;
use crate::trees::{is_punct, is_word, stream};
use proc_macro2::{TokenStream, TokenTree};

/// The parts between the commas that stand outside `<…>`. A last comma adds none.
pub(super) fn split_at_commas(trees: &[TokenTree]) -> Vec<Vec<TokenTree>> {
    let (mut parts, mut part, mut depth) = (Vec::new(), Vec::new(), 0_usize);
    for tree in trees {
        if is_punct(tree, ',') && depth == 0 {
            parts.push(std::mem::take(&mut part));
            continue;
        }
        if is_punct(tree, '<') {
            depth += 1;
        } else if is_punct(tree, '>') && !part.last().is_some_and(|last| is_punct(last, '-')) {
            depth = depth.saturating_sub(1);
        }
        part.push(tree.clone());
    }
    parts.extend((!part.is_empty()).then_some(part));
    parts
}

pub(super) fn argument_types(parts: Vec<Vec<TokenTree>>) -> Vec<Option<TokenStream>> {
    let mut types = Vec::new();
    for part in parts {
        let is_open = part.len() <= 1 && part.iter().all(|tree| is_word(tree, "_"));
        types.push((!is_open).then(|| stream(&part)));
    }
    types
}

impl Cursor<'_> {
    pub(super) fn context(&mut self, inside: TokenStream) -> Fallible<Vec<ContextParameter>> {
        let mut context = Vec::new();
        for part in split_at_commas(&flatten(inside))
            .iter()
            .filter(|part| !part.is_empty())
        {
            let [TokenTree::Ident(name), colon, and, referent @ ..] = &part[..] else {
                return Err(self.no_parameter(&part[0]));
            };
            let is_shared = referent.first().is_some_and(|first| !is_word(first, "mut"));
            if !is_punct(colon, ':') || !is_punct(and, '&') || !is_shared {
                return Err(self.no_parameter(&part[0]));
            }
            let rust_type = stream(&part[2..]);
            context.push(ContextParameter {
                name: name.clone(),
                rust_type,
            });
        }
        Ok(context)
    }

    fn no_parameter(&mut self, first: &TokenTree) -> Box<Diagnostic> {
        let error = Diagnostic::error(
            self.mark(first),
            "expected a name and a shared reference, as in `types: &HashSet<String>`",
        );
        Box::new(error.note(
            "a closure may run many times and on paths that fail, so it cannot change its context",
        ))
    }
}
