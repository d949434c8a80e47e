//! A term in; out, whether it fits in the memory limit once its shared parts are written out.
//!
//! Sharing lets `n` cells stand for `2^n` nodes. The check takes time linear in the store.

use crate::limits::Exceeded;
use crate::term::{Store, Word};
use std::collections::HashMap;

/// What a node takes apart from its text, in bytes.
#[derive(Clone, Copy)]
pub(super) enum Form {
    Printed = 2,
    Converted = 32,
}

#[inline]
pub(super) fn check(store: &Store<'_>, root: Word, form: Form) -> Result<(), Exceeded> {
    if !store.shares || root.arity() == 0 {
        return Ok(());
    }
    let size = plain_size(store, root, form).unwrap_or_else(|| shared_size(store, root, form));
    if size > store.bounds.memory {
        return Err(Exceeded::Memory(store.bounds.memory));
    }
    // Where the system has less than the limit, fail here rather than abort halfway.
    if size > 1 << 24 && Vec::<u8>::new().try_reserve_exact(size).is_err() {
        return Err(Exceeded::Allocation);
    }
    Ok(())
}

fn own_size(store: &Store<'_>, word: Word, form: Form) -> usize {
    let text = match (word.arity(), form) {
        (0, _) => store.bytes(word).map_or(0, <[u8]>::len),
        (_, Form::Printed) => store.name_text(word.name()).len(),
        (_, Form::Converted) => 0,
    };
    form as usize + text
}

/// Visits every node, and gives up at more than the store could hold without sharing.
fn plain_size(store: &Store<'_>, root: Word, form: Form) -> Option<usize> {
    let (mut size, mut cells_left) = (0_usize, store.heap.cells.len());
    let mut pending = Vec::new();
    let mut next = Some(root);
    while let Some(word) = next {
        size = size.saturating_add(own_size(store, word, form));
        cells_left = cells_left.checked_sub(word.arity())?;
        for &argument in store.arguments(word).iter().rev() {
            match store.resolve(argument) {
                leaf if leaf.arity() == 0 => {
                    size = size.saturating_add(own_size(store, leaf, form))
                }
                compound => pending.push(compound),
            }
        }
        next = pending.pop();
    }
    Some(size)
}

/// Measures each compound once.
fn shared_size(store: &Store<'_>, root: Word, form: Form) -> usize {
    let mut sizes = HashMap::<Word, usize>::new();
    let mut pending = vec![root];
    while let Some(&word) = pending.last() {
        let waiting = pending.len();
        let mut size = own_size(store, word, form);
        for &argument in store.arguments(word) {
            let argument = store.resolve(argument);
            if argument.arity() == 0 {
                size = size.saturating_add(own_size(store, argument, form));
            } else if let Some(&known) = sizes.get(&argument) {
                size = size.saturating_add(known);
            } else {
                pending.push(argument);
            }
        }
        if pending.len() == waiting {
            sizes.insert(word, size);
            pending.pop();
        }
    }
    sizes[&root]
}
