//! The steps of a derivation in, a tree out in which every range lies within its parent's.

use super::trivia::StoredPiece;
use super::{IN_SOURCE, Label, LabelId, Stored, Tree};
use std::ops::Range;

const NO_NODE: u32 = u32::MAX;
const NO_LEAF: usize = usize::MAX;

/// Takes the nodes of a tree in preorder, and the trivia between its leaves. The first call opens the
/// root.
///
/// The open nodes are their own stack: the `link` of each is its parent, and the end of its range is
/// what `first_leaf_start` was in that parent.
pub(crate) struct TreeBuilder {
    tree: Tree,
    innermost: u32,
    /// Where the first leaf under the innermost open node starts, or [`NO_LEAF`].
    first_leaf_start: usize,
    last_leaf_end: usize,
    /// The nodes that have no leaf, each with its parent, children first.
    empty: Vec<(u32, u32)>,
}

impl TreeBuilder {
    /// With room for about as many nodes and pieces as there will be.
    pub fn new(nodes: usize, pieces: usize) -> Self {
        Self {
            tree: Tree {
                nodes: Vec::with_capacity(nodes),
                labels: Vec::new(),
                pieces: Vec::with_capacity(pieces),
                source: String::new(),
                spellings: String::new(),
                spelling_ends: vec![0],
            },
            innermost: NO_NODE,
            first_leaf_start: NO_LEAF,
            last_leaf_end: 0,
            empty: Vec::new(),
        }
    }

    pub fn label(&mut self, label: Label) -> LabelId {
        self.tree.labels.push(label);
        LabelId::new(self.tree.labels.len() - 1)
    }

    /// `position` is where the node sits if no leaf comes under it.
    #[inline]
    pub fn open(&mut self, label: LabelId, position: usize) {
        let range = position..std::mem::replace(&mut self.first_leaf_start, NO_LEAF);
        let link = std::mem::replace(&mut self.innermost, self.tree.nodes.len() as u32);
        self.tree.nodes.push(Stored { range, label, link });
    }

    /// `text` is needed where it is not that range of the source.
    #[inline]
    pub fn leaf(&mut self, label: LabelId, range: Range<usize>, text: Option<&str>) {
        self.first_leaf_start = self.first_leaf_start.min(range.start);
        self.last_leaf_end = range.end;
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

    /// The innermost open node, for [`close_inside`](Self::close_inside).
    #[inline]
    pub fn innermost(&self) -> u32 {
        self.innermost
    }

    /// Closes each node that was opened inside this one.
    #[inline]
    pub fn close_inside(&mut self, outer: u32) {
        let (nodes, end) = (&mut self.tree.nodes[..], self.last_leaf_end);
        let (mut index, mut start, past) = (self.innermost, self.first_leaf_start, nodes.len());
        while index != outer {
            let node = &mut nodes[index as usize];
            let (parent, start_in_parent) = (node.link, node.range.end);
            match start {
                NO_LEAF => self.empty.push((index, parent)),
                _ => node.range = start..end,
            }
            node.link = past as u32;
            (index, start) = (parent, start.min(start_in_parent));
        }
        (self.innermost, self.first_leaf_start) = (index, start);
    }

    /// Closes all nodes, and moves each empty one to the `offset` of its position, or as near as the range
    /// of its parent allows. `source` has the text of each leaf and piece that was given none.
    pub fn finish(mut self, source: &str, offset: &dyn Fn(usize) -> usize) -> Tree {
        self.close_inside(NO_NODE);
        let nodes = &mut self.tree.nodes;
        for &(node, parent) in self.empty.iter().rev() {
            let mut at = offset(nodes[node as usize].range.start);
            if let Some(parent) = nodes.get(parent as usize) {
                at = at.clamp(parent.range.start, parent.range.end);
            }
            nodes[node as usize].range = at..at;
        }
        self.tree.source = source.to_owned();
        self.tree
    }
}
