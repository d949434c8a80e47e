//! The derivation of a parse, in the rules as written.
//!
//! Nodes lie in one vector in preorder, so that printing, comparing and dropping do not recurse.

mod builder;
#[cfg(feature = "serde")]
mod serialize;

pub(crate) use builder::TreeBuilder;

use dcg_grammar::syntax::{is_invisible, quoted_atom};
use dcg_grammar::{Name, Names};
use std::fmt;
use std::iter::FusedIterator;
use std::ops::Range;

/// The derivation of a parse in the rules as written. It borrows nothing.
///
/// Each use of a `-->` rule is a node, and each terminal a leaf. `Display` gives the bracketed
/// form, `(s (np people) (vp sleep (comp)))`.
#[derive(Clone)]
pub struct Tree {
    nodes: Vec<Stored>,
    names: Names,
    /// The text of every leaf, end to end.
    text: String,
}

#[derive(Clone)]
struct Stored {
    label: Label,
    range: Range<usize>,
    /// The index past the last descendant.
    end: usize,
}

#[derive(Clone)]
enum Label {
    Rule { name: Name, number: u32 },
    Leaf { text: Range<usize> },
}

/// A node or a leaf of a [`Tree`]. Two are equal where all that lies under them is equal.
#[derive(Clone, Copy)]
pub struct Node<'t> {
    tree: &'t Tree,
    index: usize,
}

impl Tree {
    /// The bytes that each node and leaf takes.
    pub(crate) const NODE_SIZE: usize = size_of::<Stored>();

    /// The node of the entry.
    #[must_use]
    pub fn root(&self) -> Node<'_> {
        Node {
            tree: self,
            index: 0,
        }
    }
}

impl<'t> Node<'t> {
    fn stored(self) -> &'t Stored {
        &self.tree.nodes[self.index]
    }

    /// The name of the nonterminal. A leaf has none.
    #[must_use]
    pub fn name(self) -> Option<&'t str> {
        match self.stored().label {
            Label::Rule { name, .. } => Some(self.tree.names.text(name)),
            Label::Leaf { .. } => None,
        }
    }

    /// The place of the rule among all the rules as written, from 1. A leaf has none.
    #[must_use]
    pub fn rule(self) -> Option<u32> {
        match self.stored().label {
            Label::Rule { number, .. } => Some(number),
            Label::Leaf { .. } => None,
        }
    }

    /// What a leaf matched. Only a leaf has text.
    #[must_use]
    pub fn text(self) -> Option<&'t str> {
        match &self.stored().label {
            Label::Rule { .. } => None,
            Label::Leaf { text } => Some(&self.tree.text[text.clone()]),
        }
    }

    /// The input from the first leaf to the last: bytes of text, or indices of a slice.
    #[must_use]
    pub fn range(self) -> Range<usize> {
        self.stored().range.clone()
    }

    /// The nodes and leaves directly under this one, left to right.
    #[must_use]
    pub fn children(self) -> Children<'t> {
        Children {
            tree: self.tree,
            indices: self.index + 1..self.stored().end,
        }
    }

    /// This node and all under it, parents first and left to right.
    pub fn descendants(self) -> impl DoubleEndedIterator<Item = Node<'t>> + ExactSizeIterator {
        (self.index..self.stored().end).map(move |index| Node { index, ..self })
    }

    /// The first node of this nonterminal at or under this one, in the order of
    /// [`descendants`](Self::descendants).
    #[must_use]
    pub fn find(self, name: &str) -> Option<Node<'t>> {
        self.descendants().find(|node| node.name() == Some(name))
    }
}

/// The children of a [`Node`], left to right.
#[derive(Clone, Debug)]
pub struct Children<'t> {
    tree: &'t Tree,
    indices: Range<usize>,
}

impl<'t> Iterator for Children<'t> {
    type Item = Node<'t>;

    fn next(&mut self) -> Option<Node<'t>> {
        let child = Node {
            tree: self.tree,
            index: self.indices.next()?,
        };
        self.indices.start = child.stored().end;
        Some(child)
    }
}

impl FusedIterator for Children<'_> {}

impl PartialEq for Node<'_> {
    fn eq(&self, other: &Self) -> bool {
        let facts = |node: Self| {
            let size = node.descendants().len();
            (node.name(), node.rule(), node.text(), node.range(), size)
        };
        let mut others = other.descendants();
        self.descendants().all(|node| {
            others
                .next()
                .is_some_and(|other| facts(node) == facts(other))
        })
    }
}

impl Eq for Node<'_> {}

impl PartialEq for Tree {
    fn eq(&self, other: &Self) -> bool {
        self.root() == other.root()
    }
}

impl Eq for Tree {}

impl fmt::Display for Node<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut open_ends = Vec::new();
        for node in self.descendants() {
            if node.index != self.index {
                f.write_str(" ")?;
            }
            if let Some(name) = node.name() {
                write!(f, "({}", quoted_atom(name.as_bytes()))?;
                open_ends.push(node.stored().end);
            } else if let Some(text) = node.text() {
                write_leaf(f, text)?;
            }
            while open_ends.pop_if(|end| *end == node.index + 1).is_some() {
                f.write_str(")")?;
            }
        }
        Ok(())
    }
}

/// Quotes only the text that would blur the brackets or the breaks between leaves.
fn write_leaf(f: &mut fmt::Formatter<'_>, text: &str) -> fmt::Result {
    let blurs = |c: char| is_invisible(c) || matches!(c, ' ' | '(' | ')' | '"');
    if text.is_empty() || text.contains(blurs) {
        write!(f, "{text:?}")
    } else {
        f.write_str(text)
    }
}

impl fmt::Debug for Node<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl fmt::Display for Tree {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(&self.root(), f)
    }
}

impl fmt::Debug for Tree {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
