//! The steps of a derivation in, a tree out in which every range lies within its parent's.

use super::{Label, Stored, Tree};
use dcg_grammar::Names;
use std::ops::Range;

/// Takes the nodes of a tree in preorder. The first call opens the root.
pub(crate) struct TreeBuilder {
    tree: Tree,
    open: Vec<usize>,
    /// How many of the open nodes, from the root on, have a leaf under them.
    with_leaf: usize,
    last_leaf_end: usize,
}

impl TreeBuilder {
    pub fn new() -> Self {
        Self {
            tree: Tree {
                nodes: Vec::new(),
                names: Names::default(),
                text: String::new(),
            },
            open: Vec::new(),
            with_leaf: 0,
            last_leaf_end: 0,
        }
    }

    /// `at` is where the node sits if no leaf comes under it.
    pub fn open(&mut self, name: &str, rule: u32, at: usize) {
        let name = self.tree.names.intern(name);
        self.open.push(self.tree.nodes.len());
        self.push(Label::Rule { name, number: rule }, at..at);
    }

    pub fn leaf(&mut self, range: Range<usize>, text: &str) {
        for &index in &self.open[self.with_leaf..] {
            self.tree.nodes[index].range.start = range.start;
        }
        self.with_leaf = self.open.len();
        self.last_leaf_end = range.end;
        let start = self.tree.text.len();
        self.tree.text.push_str(text);
        let text = start..self.tree.text.len();
        self.push(Label::Leaf { text }, range);
    }

    pub fn close(&mut self) {
        let Some(index) = self.open.pop() else { return };
        self.tree.nodes[index].end = self.tree.nodes.len();
        if self.with_leaf > self.open.len() {
            self.with_leaf = self.open.len();
            self.tree.nodes[index].range.end = self.last_leaf_end;
        }
    }

    /// Closes what is open, and moves each empty node into the range of its parent.
    pub fn finish(mut self) -> Tree {
        while !self.open.is_empty() {
            self.close();
        }
        let nodes = &mut self.tree.nodes;
        for parent in 0..nodes.len() {
            let (Range { start, end }, mut child) = (nodes[parent].range.clone(), parent + 1);
            while child < nodes[parent].end {
                let range = &mut nodes[child].range;
                *range = range.start.clamp(start, end)..range.end.clamp(start, end);
                child = nodes[child].end;
            }
        }
        self.tree
    }

    fn push(&mut self, label: Label, range: Range<usize>) {
        let end = self.tree.nodes.len() + 1;
        self.tree.nodes.push(Stored { label, range, end });
    }
}
