//! The derivation of a parse, in the rules as written.
//!
//! Nodes lie in one vector in preorder, so that printing, comparing and dropping do not recurse.

mod builder;
#[cfg(feature = "serde")]
mod serialize;
mod trivia;

pub(crate) use builder::TreeBuilder;
pub use trivia::{Piece, Trivia};

use dcg_grammar::syntax::{is_invisible, quoted_atom};
use std::fmt;
use std::iter::FusedIterator;
use std::ops::Range;

/// The derivation of a parse in the rules as written. It borrows nothing.
///
/// Each use of a `-->` rule is a node, and each terminal a leaf. `Display` gives the bracketed
/// form, `(s (np people) (vp sleep (comp)))`.
///
/// It holds all of a text: the [`trivia`](Node::trivia) and the leaves, in order, are the input.
///
/// ```
/// # fn input_of(tree: &dcg_runtime::Tree) -> String {
/// let mut input = String::new();
/// for node in tree.root().descendants() {
///     input.extend(node.trivia().map(|piece| piece.text()));
///     input.extend(node.text().filter(|_| !node.is_missing()));
/// }
/// input.extend(tree.trailing().map(|piece| piece.text()));
/// # input }
/// ```
#[derive(Clone)]
pub struct Tree {
    nodes: Vec<Stored>,
    labels: Vec<Label>,
    /// All trivia, in order.
    pieces: Vec<trivia::StoredPiece>,
    /// The input, where that is text.
    source: String,
    /// The texts that are no range of the source, end to end, and where each starts and ends.
    spellings: String,
    spelling_ends: Vec<usize>,
}

/// In place of the number of a spelling: the text is that of the range in the source.
const IN_SOURCE: u32 = u32::MAX;

dcg_grammar::id!(
    /// What all uses of one rule, terminal or skip in a tree have in common.
    pub(crate) LabelId
);

#[derive(Clone)]
struct Stored {
    range: Range<usize>,
    label: LabelId,
    /// For a node, the index past its last descendant. For a leaf, the number of its spelling.
    link: u32,
}

#[derive(Clone)]
pub(crate) enum Label {
    Rule {
        name: Box<str>,
        number: u32,
    },
    Leaf {
        token: Option<Box<str>>,
        is_missing: bool,
    },
    Piece(Box<str>),
}

impl Label {
    fn name(&self) -> Option<&str> {
        match self {
            Self::Rule { name, .. } | Self::Piece(name) => Some(name),
            Self::Leaf { .. } => None,
        }
    }
}

/// A node or a leaf of a [`Tree`]. Two are equal where all that lies under them is equal, apart
/// from trivia.
#[derive(Clone, Copy)]
pub struct Node<'t> {
    tree: &'t Tree,
    index: usize,
}

impl Tree {
    /// The bytes that each node and leaf takes.
    pub(crate) const NODE_SIZE: usize = size_of::<Stored>();
    /// The same for a piece of trivia.
    pub(crate) const PIECE_SIZE: usize = size_of::<trivia::StoredPiece>();

    /// The node of the entry.
    #[must_use]
    pub fn root(&self) -> Node<'_> {
        Node {
            tree: self,
            index: 0,
        }
    }

    /// What was skipped or dropped after the last leaf. The tree of a [`prefix`](crate::Query::prefix)
    /// has none, since the next record starts there.
    #[must_use]
    pub fn trailing(&self) -> Trivia<'_> {
        Trivia::before(self, self.nodes.len())
    }

    fn text(&self, link: u32, range: Range<usize>) -> &str {
        match link {
            IN_SOURCE => &self.source[range],
            _ => {
                &self.spellings
                    [self.spelling_ends[link as usize]..self.spelling_ends[link as usize + 1]]
            }
        }
    }
}

impl<'t> Node<'t> {
    fn stored(self) -> &'t Stored {
        &self.tree.nodes[self.index]
    }

    fn label(self) -> &'t Label {
        &self.tree.labels[self.stored().label.index()]
    }

    /// The index past the last descendant.
    fn end(self) -> usize {
        match self.label() {
            Label::Rule { .. } => self.stored().link as usize,
            _ => self.index + 1,
        }
    }

    /// The name of the nonterminal. A leaf has none.
    #[must_use]
    pub fn name(self) -> Option<&'t str> {
        self.label().name()
    }

    /// The place of the rule among all the rules as written, from 1. A leaf has none.
    ///
    /// ```
    /// dcg::dcg! {
    ///     grammar g for words;
    ///     pub s/0;
    ///     s --> np, [sleep].
    ///     np --> [dogs].
    ///     np --> [the, dogs].
    /// }
    ///
    /// let tree = g::s("the dogs sleep").unique()?.tree();
    /// assert_eq!(tree.root().find("np").unwrap().rule(), Some(3));
    /// # Ok::<(), dcg::Error>(())
    /// ```
    #[must_use]
    pub fn rule(self) -> Option<u32> {
        match *self.label() {
            Label::Rule { number, .. } => Some(number),
            _ => None,
        }
    }

    /// What a leaf matched. Only a leaf has text.
    #[must_use]
    pub fn text(self) -> Option<&'t str> {
        let is_leaf = matches!(self.label(), Label::Leaf { .. });
        is_leaf.then(|| self.tree.text(self.stored().link, self.range()))
    }

    /// For a leaf that a `token` matched, the name of that token.
    #[must_use]
    pub fn token(self) -> Option<&'t str> {
        match self.label() {
            Label::Leaf { token, .. } => token.as_deref(),
            _ => None,
        }
    }

    /// Whether this is a leaf that [recovery](crate::Query::recover) inserted. Its range is empty, and
    /// its text is made up.
    #[must_use]
    pub fn is_missing(self) -> bool {
        matches!(
            self.label(),
            Label::Leaf {
                is_missing: true,
                ..
            }
        )
    }

    /// What was skipped or dropped just before a leaf, one piece for each match of a skip. Only a leaf
    /// has any.
    #[must_use]
    pub fn trivia(self) -> Trivia<'t> {
        Trivia::before(self.tree, self.index)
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
            indices: self.index + 1..self.end(),
        }
    }

    /// This node and all under it, parents first and left to right.
    ///
    /// ```
    /// dcg::dcg! {
    ///     grammar g for words;
    ///     pub s/0;
    ///     s --> np, [sleep].
    ///     np --> [dogs].
    ///     np --> [the, dogs].
    /// }
    ///
    /// let tree = g::s("the dogs sleep").unique()?.tree();
    /// let leaves: Vec<_> = tree.root().descendants().filter_map(|node| node.text()).collect();
    /// assert_eq!(leaves, ["the", "dogs", "sleep"]);
    /// # Ok::<(), dcg::Error>(())
    /// ```
    pub fn descendants(self) -> impl DoubleEndedIterator<Item = Node<'t>> + ExactSizeIterator {
        (self.index..self.end()).map(move |index| Node { index, ..self })
    }

    /// The first node of this nonterminal at or under this one, in the order of
    /// [`descendants`](Self::descendants).
    ///
    /// ```
    /// dcg::dcg! {
    ///     grammar g for words;
    ///     pub s/0;
    ///     s --> np, [sleep].
    ///     np --> [dogs].
    ///     np --> [the, dogs].
    /// }
    ///
    /// let text = "the dogs sleep";
    /// let tree = g::s(text).unique()?.tree();
    /// assert_eq!(&text[tree.root().find("np").unwrap().range()], "the dogs");
    /// # Ok::<(), dcg::Error>(())
    /// ```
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
        self.indices.start = child.end();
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
                open_ends.push(node.end());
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
