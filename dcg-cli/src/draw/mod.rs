//! Pictures of parse trees. A tree may be as deep as its input is long, so nothing here recurses.

pub mod svg;
pub mod terminal;

use dcg_grammar::syntax::is_invisible;
use dcg_runtime::{Node, Tree};

/// A node with its place in the tree.
struct Placed<'t> {
    node: Node<'t>,
    parent: Option<usize>,
    depth: usize,
    is_last_child: bool,
}

impl Placed<'_> {
    fn label(&self) -> String {
        visible(self.node.name().or(self.node.text()).unwrap_or_default())
    }

    fn is_word(&self) -> bool {
        self.node.text().is_some()
    }

    fn is_empty_rule(&self) -> bool {
        !self.is_word() && self.node.children().next().is_none()
    }
}

/// Parents first, and left to right.
fn preorder(tree: &Tree) -> Vec<Placed<'_>> {
    let mut placed: Vec<Placed<'_>> = Vec::new();
    // For each open node: its index, and the index past its last descendant.
    let mut open: Vec<(usize, usize)> = Vec::new();
    for (index, node) in tree.root().descendants().enumerate() {
        while open.pop_if(|(_, end)| *end == index).is_some() {}
        let end = index + node.descendants().len();
        placed.push(Placed {
            node,
            parent: open.last().map(|&(parent, _)| parent),
            depth: open.len(),
            is_last_child: open.last().is_none_or(|&(_, last)| last == end),
        });
        open.push((index, end));
    }
    placed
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
