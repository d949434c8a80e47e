//! The steps of a derivation in, a tree out in which every range lies within its parent's.

use super::trivia::StoredPiece;
use super::{IN_SOURCE, Label, LabelId, Stored, Tree};
use std::ops::Range;

/// Takes the nodes of a tree in preorder, and the trivia between its leaves. The first call opens the
/// root.
pub(crate) struct TreeBuilder {
    tree: Tree,
    open: Vec<usize>,
    /// How many of the open nodes, from the root on, have a leaf under them.
    with_leaf: usize,
    last_leaf_end: usize,
    /// The nodes that have no leaf, each with its parent, children first.
    empty: Vec<(usize, usize)>,
}

impl TreeBuilder {
    /// `nodes` is about how many there will be.
    pub fn new(nodes: usize) -> Self {
        Self {
            tree: Tree {
                nodes: Vec::with_capacity(nodes),
                labels: Vec::new(),
                pieces: Vec::new(),
                source: String::new(),
                spellings: String::new(),
                spelling_ends: vec![0],
            },
            open: Vec::new(),
            with_leaf: 0,
            last_leaf_end: 0,
            empty: Vec::new(),
        }
    }

    pub fn label(&mut self, label: Label) -> LabelId {
        self.tree.labels.push(label);
        LabelId::new(self.tree.labels.len() - 1)
    }

    /// `at` is where the node sits if no leaf comes under it.
    #[inline]
    pub fn open(&mut self, label: LabelId, at: usize) {
        self.open.push(self.tree.nodes.len());
        let (range, link) = (at..at, 0);
        self.tree.nodes.push(Stored { range, label, link });
    }

    /// `text` is needed where it is not that range of the source.
    #[inline]
    pub fn leaf(&mut self, label: LabelId, range: Range<usize>, text: Option<&str>) {
        for &index in &self.open[self.with_leaf..] {
            self.tree.nodes[index].range.start = range.start;
        }
        (self.with_leaf, self.last_leaf_end) = (self.open.len(), range.end);
        let link = self.spell(text);
        self.tree.nodes.push(Stored { range, label, link });
    }

    /// Adds trivia that stands just before the next leaf, which must be the next node.
    #[inline]
    pub fn piece(&mut self, label: Option<LabelId>, range: Range<usize>, text: Option<&str>) {
        let (leaf, link) = (self.tree.nodes.len() as u32, self.spell(text));
        let piece = StoredPiece {
            range,
            label,
            leaf,
            link,
        };
        self.tree.pieces.push(piece);
    }

    #[inline]
    fn spell(&mut self, text: Option<&str>) -> u32 {
        let Some(text) = text else { return IN_SOURCE };
        let tree = &mut self.tree;
        tree.spellings.push_str(text);
        tree.spelling_ends.push(tree.spellings.len());
        tree.spelling_ends.len() as u32 - 2
    }

    #[inline]
    pub fn close(&mut self) {
        let Some(index) = self.open.pop() else { return };
        self.tree.nodes[index].link = self.tree.nodes.len() as u32;
        if self.with_leaf > self.open.len() {
            self.with_leaf = self.open.len();
            self.tree.nodes[index].range.end = self.last_leaf_end;
        } else if let Some(&parent) = self.open.last() {
            self.empty.push((index, parent));
        }
    }

    /// Moves each empty node into the range of its parent. `source` has the text of each leaf and piece
    /// that was given none.
    pub fn finish(mut self, source: &str) -> Tree {
        let nodes = &mut self.tree.nodes;
        for &(node, parent) in self.empty.iter().rev() {
            let Range { start, end } = nodes[parent].range;
            let at = nodes[node].range.start.clamp(start, end);
            nodes[node].range = at..at;
        }
        self.tree.source = source.to_owned();
        self.tree
    }
}
