//! Rust token trees that know their place in the grammar's source.
//!
//! In: a token stream. Out: its [`Tree`]s, which the readers match as slices. The place is kept
//! beside the token because rustc gives none to the tokens of a file that a macro has read.

use crate::source::Place;
use dcg_grammar::MOST_DEPTH;
use proc_macro2::{Delimiter, Group, Ident, Punct, Span, TokenStream, TokenTree};

/// How deep brackets may nest. Printing Rust tokens recurses on their nesting.
pub(super) const MOST_NESTING: usize = 2 * MOST_DEPTH;

#[derive(Clone)]
pub(crate) struct Tree {
    pub token: TokenTree,
    /// What a group holds.
    pub inside: Vec<Tree>,
    /// The two brackets of a group, or twice the place of another token.
    pub ends: [Place; 2],
}

impl Tree {
    /// `place` is asked about each token and bracket in the order of the text, and may change the
    /// span that rustc will show. The error is the bracket that nests too deep.
    pub fn all(
        stream: TokenStream,
        place: &mut dyn FnMut(&mut Span) -> Place,
    ) -> Result<Vec<Self>, Place> {
        Self::nested(stream, place, 0)
    }

    fn nested(
        stream: TokenStream,
        place: &mut dyn FnMut(&mut Span) -> Place,
        depth: usize,
    ) -> Result<Vec<Self>, Place> {
        let mut trees = Vec::new();
        for mut token in stream {
            let TokenTree::Group(group) = &token else {
                let mut span = token.span();
                let (ends, inside) = ([place(&mut span); 2], Vec::new());
                token.set_span(span);
                trees.push(Self {
                    token,
                    inside,
                    ends,
                });
                continue;
            };
            let open = place(&mut group.span_open());
            if depth == MOST_NESTING {
                return Err(open);
            }
            let mut inside = Self::nested(group.stream(), place, depth + 1)?;
            let mut close = group.span_close();
            let ends = [open, place(&mut close)];
            if let Place::Text { .. } = open {
                token.set_span(close);
            }
            let tree = Self {
                token,
                inside: Vec::new(),
                ends,
            };
            if tree.is_fragment() && inside.len() <= 1 {
                trees.append(&mut inside);
            } else {
                trees.push(Self { inside, ..tree });
            }
        }
        Ok(trees)
    }

    pub fn ident(&self) -> Option<&Ident> {
        match &self.token {
            TokenTree::Ident(ident) => Some(ident),
            _ => None,
        }
    }

    pub fn punct(&self) -> Option<&Punct> {
        match &self.token {
            TokenTree::Punct(punct) => Some(punct),
            _ => None,
        }
    }

    pub fn delimiter(&self) -> Option<Delimiter> {
        match &self.token {
            TokenTree::Group(group) => Some(group.delimiter()),
            _ => None,
        }
    }

    pub fn is_literal(&self) -> bool {
        matches!(self.token, TokenTree::Literal(_))
    }

    pub fn is_word(&self, word: &str) -> bool {
        self.ident().is_some_and(|ident| ident == word)
    }

    pub fn is_punct(&self, mark: char) -> bool {
        self.punct().is_some_and(|punct| punct.as_char() == mark)
    }

    /// Whether it is the invisible group that `macro_rules!` puts round an argument such as `$e`.
    pub fn is_fragment(&self) -> bool {
        self.delimiter() == Some(Delimiter::None)
    }

    /// A group at this tree's span.
    pub fn group_of(&self, delimiter: Delimiter, inside: TokenStream) -> TokenTree {
        let mut group = Group::new(delimiter, inside);
        group.set_span(self.token.span());
        group.into()
    }
}

/// The trees with each fragment replaced by what it holds. One such as `a | b` stays, since it
/// binds less tightly than the commas of a rule.
pub(super) fn open_fragments(trees: &[Tree]) -> Vec<Tree> {
    let mut opened = Vec::new();
    for tree in trees {
        if tree.is_fragment() && !tree.inside.iter().any(|part| part.is_punct('|')) {
            opened.extend(open_fragments(&tree.inside));
        } else {
            opened.push(tree.clone());
        }
    }
    opened
}
