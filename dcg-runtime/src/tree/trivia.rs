//! What lies between the leaves of a tree: skipped text, and input that recovery dropped.

use super::{LabelId, Tree};
use std::fmt;
use std::iter::FusedIterator;
use std::ops::Range;

#[derive(Clone)]
pub(super) struct StoredPiece {
    pub range: Range<usize>,
    pub label: Option<LabelId>,
    /// The index of the leaf after it, or the number of nodes.
    pub leaf: u32,
    /// Which spelling its text is, unless it is [in the source](super::IN_SOURCE).
    pub link: u32,
}

/// One match of a skip, a byte-order mark, or input that recovery dropped.
#[derive(Clone, Copy)]
pub struct Piece<'t> {
    tree: &'t Tree,
    stored: &'t StoredPiece,
}

impl<'t> Piece<'t> {
    /// Its place in the input: bytes of text, or indices of a slice.
    #[must_use]
    pub fn range(self) -> Range<usize> {
        self.stored.range.clone()
    }

    /// The input there. Of a slice with no text, it is empty.
    #[must_use]
    pub fn text(self) -> &'t str {
        self.tree.text(self.stored.link, self.range())
    }

    /// The `#[label]` of its skip, or else the name of a `skip` rule. What recovery dropped is `error`.
    #[must_use]
    pub fn name(self) -> Option<&'t str> {
        self.tree.labels[self.stored.label?.index()].name()
    }
}

impl PartialEq for Piece<'_> {
    fn eq(&self, other: &Self) -> bool {
        (self.name(), self.range(), self.text()) == (other.name(), other.range(), other.text())
    }
}

impl Eq for Piece<'_> {}

impl fmt::Debug for Piece<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Piece")
            .field("name", &self.name())
            .field("range", &self.range())
            .field("text", &self.text())
            .finish()
    }
}

/// The pieces before a leaf or after the last, in order. From [`Node::trivia`](crate::Node::trivia)
/// and [`Tree::trailing`].
#[derive(Clone)]
pub struct Trivia<'t> {
    tree: &'t Tree,
    pieces: std::slice::Iter<'t, StoredPiece>,
}

impl<'t> Trivia<'t> {
    /// Those before the node with this index.
    pub(super) fn before(tree: &'t Tree, index: usize) -> Self {
        let first = (tree.pieces).partition_point(|piece| (piece.leaf as usize) < index);
        let later = &tree.pieces[first..];
        let count = later
            .iter()
            .take_while(|piece| piece.leaf as usize == index)
            .count();
        let pieces = later[..count].iter();
        Self { tree, pieces }
    }
}

impl<'t> Iterator for Trivia<'t> {
    type Item = Piece<'t>;

    fn next(&mut self) -> Option<Piece<'t>> {
        let (tree, stored) = (self.tree, self.pieces.next()?);
        Some(Piece { tree, stored })
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.pieces.size_hint()
    }
}

impl<'t> DoubleEndedIterator for Trivia<'t> {
    fn next_back(&mut self) -> Option<Piece<'t>> {
        let (tree, stored) = (self.tree, self.pieces.next_back()?);
        Some(Piece { tree, stored })
    }
}

impl ExactSizeIterator for Trivia<'_> {}

impl FusedIterator for Trivia<'_> {}

impl fmt::Debug for Trivia<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.clone()).finish()
    }
}
