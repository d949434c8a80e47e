//! Pictures of parse trees. A tree may be as deep as its input is long, so nothing here recurses.

pub mod svg;
pub mod terminal;

use dcg_grammar::syntax::is_invisible;
use dcg_runtime::{Node, Tree};
use std::collections::TryReserveError;

/// A tree, with all the memory that drawing it takes.
pub struct Picture<'t> {
    root: Node<'t>,
    /// For each node, in preorder.
    places: Vec<Place>,
}

#[derive(Clone, Copy, Default)]
struct Place {
    depth: usize,
    is_last_child: bool,
    /// In an SVG: the width of the strip for this subtree, and the middle of the label.
    strip: usize,
    x: usize,
}

impl<'t> Picture<'t> {
    pub fn of(tree: &'t Tree) -> Result<Self, TryReserveError> {
        let root = tree.root();
        let mut places = Vec::new();
        places.try_reserve_exact(root.descendants().len())?;
        places.resize(root.descendants().len(), Place::default());
        for (index, node) in root.descendants().enumerate() {
            let mut children = children(index, node).peekable();
            while let Some(child) = children.next() {
                places[child].depth = places[index].depth + 1;
                places[child].is_last_child = children.peek().is_none();
            }
        }
        Ok(Self { root, places })
    }
}

/// The indices in preorder of the children of the node with this index.
fn children(index: usize, node: Node<'_>) -> impl Iterator<Item = usize> {
    node.children().scan(index + 1, |next, child| {
        Some(std::mem::replace(next, *next + child.descendants().len()))
    })
}

fn label(node: Node<'_>) -> String {
    visible(node.name().or(node.text()).unwrap_or_default())
}

fn is_empty_rule(node: Node<'_>) -> bool {
    node.text().is_none() && node.children().next().is_none()
}

/// The text with its invisible characters escaped: a terminal would obey some, and XML forbids some.
pub fn visible(text: &str) -> String {
    let mut shown = String::new();
    for character in text.chars() {
        if is_invisible(character) {
            shown.extend(character.escape_default());
        } else {
            shown.push(character);
        }
    }
    shown
}
