//! A word and its store in, something a user can match on out.

use super::meter::Meter;
use super::nesting::Nesting;
use crate::term::{Kind, Store, Word};
use dcg_grammar::Name;
use std::iter::FusedIterator;

/// A term of a parse, borrowed. `'p` is the life of the parse and `'i` that of the input.
///
/// `Display` and `Debug` print it as Prolog's `writeq` does. Look inside it with
/// [`view`](Self::view), or convert it with [`get`](Self::get).
#[derive(Clone, Copy)]
pub struct Term<'p, 'i> {
    pub(super) store: &'p Store<'i>,
    /// Always resolved.
    pub(super) word: Word,
    pub(super) nesting: Nesting,
    /// Set during the conversion of a term that may have shared parts.
    pub(super) meter: Option<&'p Meter>,
    /// The cell that it was taken from, by which an error is traced to the input.
    pub(super) cell: u32,
}

/// The top of a [`Term`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum View<'p, 'i> {
    /// An unbound variable. Within one parse, its occurrences have the same number.
    Variable(usize),
    /// An integer.
    Int(i64),
    /// A float.
    Float(f64),
    /// An atom, a string or matched input: they are all one kind of text.
    Text(&'p str),
    /// Text that is not UTF-8.
    Bytes(&'p [u8]),
    /// A list, which may be empty.
    List(Elements<'p, 'i>),
    /// A functor's name and its arguments, of which there is at least one.
    Compound(&'p str, Arguments<'p, 'i>),
}

impl<'p, 'i> Term<'p, 'i> {
    #[inline]
    pub(crate) fn new(store: &'p Store<'i>, word: Word) -> Self {
        Self {
            store,
            word: store.resolve(word),
            nesting: Nesting::OUTSIDE,
            meter: None,
            cell: u32::MAX,
        }
    }

    #[inline]
    pub(super) fn part(self, word: Word) -> Self {
        Self {
            word: self.store.resolve_seldom(word),
            ..self
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn in_cell(&self, cell: usize) -> Self {
        Self {
            cell: cell as u32,
            ..self.part(self.store.heap.cells[cell])
        }
    }

    /// What the term is, to `match` on.
    ///
    /// ```
    /// dcg::dcg! {
    ///     grammar g for str;
    ///     pub e/1;
    ///     e(A - B) --> e(A), "-", e(B).
    ///     e(x) --> "x".
    /// }
    ///
    /// let parse = g::e("x-x").unique()?;
    /// match parse.arg(0).view() {
    ///     dcg::View::Compound("-", operands) => assert_eq!(operands.count(), 2),
    ///     _ => unreachable!(),
    /// }
    /// # Ok::<(), dcg::Error>(())
    /// ```
    #[must_use]
    pub fn view(self) -> View<'p, 'i> {
        let Self { store, word, .. } = self;
        if let Some(elements) = self.as_list() {
            View::List(elements)
        } else if word.arity() > 0 {
            View::Compound(store.name_text(word.name()), self.args())
        } else if let Some(text) = self.as_str() {
            View::Text(text)
        } else if let Some(bytes) = self.as_bytes() {
            View::Bytes(bytes)
        } else if let Some(value) = self.as_int() {
            View::Int(value)
        } else if let Some(value) = self.as_float() {
            View::Float(value)
        } else {
            View::Variable(word.index())
        }
    }

    /// The name of a compound's functor, or the text of an atom. A list has none.
    #[must_use]
    pub fn name(self) -> Option<&'p str> {
        match self.view() {
            View::Text(name) | View::Compound(name, _) => Some(name),
            _ => None,
        }
    }

    /// The arguments of a compound. Any other term, a list included, has none.
    #[inline]
    #[must_use]
    pub fn args(self) -> Arguments<'p, 'i> {
        let arity = if self.is_cons() { 0 } else { self.word.arity() };
        Arguments {
            parent: self,
            cells: self.word.index()..self.word.index() + arity,
        }
    }

    /// The argument at `index`, from 0.
    #[inline]
    #[must_use]
    pub fn arg(self, index: usize) -> Option<Self> {
        self.args().nth(index)
    }

    /// The elements, if the term is a list.
    #[inline]
    #[must_use]
    pub fn as_list(self) -> Option<Elements<'p, 'i>> {
        (self.is_cons() || self.is_nil()).then_some(Elements { rest: self })
    }

    /// The value, if the term is an integer.
    #[inline]
    #[must_use]
    pub fn as_int(self) -> Option<i64> {
        self.store.as_int(self.word)
    }

    /// The value, if the term is a float.
    #[inline]
    #[must_use]
    pub fn as_float(self) -> Option<f64> {
        self.store.as_float(self.word)
    }

    /// The text, if the term is text in UTF-8.
    #[inline]
    #[must_use]
    pub fn as_str(self) -> Option<&'p str> {
        self.lasting_str()
            .or_else(|| str::from_utf8(self.as_bytes()?).ok())
    }

    /// The bytes, if the term is text.
    #[inline]
    #[must_use]
    pub fn as_bytes(self) -> Option<&'p [u8]> {
        self.store.bytes(self.word)
    }

    /// Text that outlives the parse: all but what was computed or copied into it.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn lasting_str(self) -> Option<&'i str> {
        if self.word.kind() == Kind::Slice
            && let Some(text) = self.store.source_text.get(self.word.slice_range())
        {
            return Some(text);
        }
        validated(self.store, self.word)
    }

    /// The first element of a list cell, which becomes its own tail.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn take_first(&mut self) -> Self {
        let first = self.in_cell(self.word.index());
        *self = self.in_cell(self.word.index() + 1);
        first
    }

    #[inline]
    pub(super) fn is_cons(&self) -> bool {
        self.word.key() == Word::functor(Name::CONS, 2).key()
    }

    #[inline]
    pub(super) fn is_nil(&self) -> bool {
        self.word == Word::NIL
    }
}

/// Lasting text that is not known to be UTF-8.
fn validated<'i>(store: &Store<'i>, word: Word) -> Option<&'i str> {
    str::from_utf8(store.lasting_bytes(word)?).ok()
}

/// The arguments of a compound [`Term`], in order.
#[derive(Clone)]
pub struct Arguments<'p, 'i> {
    parent: Term<'p, 'i>,
    cells: std::ops::Range<usize>,
}

impl<'p, 'i> Iterator for Arguments<'p, 'i> {
    type Item = Term<'p, 'i>;

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        self.nth(0)
    }

    #[inline]
    fn nth(&mut self, index: usize) -> Option<Self::Item> {
        Some(self.parent.in_cell(self.cells.nth(index)?))
    }

    #[inline]
    fn size_hint(&self) -> (usize, Option<usize>) {
        self.cells.size_hint()
    }
}

impl DoubleEndedIterator for Arguments<'_, '_> {
    fn next_back(&mut self) -> Option<Self::Item> {
        Some(self.parent.in_cell(self.cells.next_back()?))
    }
}

impl ExactSizeIterator for Arguments<'_, '_> {}
impl FusedIterator for Arguments<'_, '_> {}

impl std::fmt::Debug for Arguments<'_, '_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_list().entries(self.clone()).finish()
    }
}

/// The elements of a list [`Term`], in order.
#[derive(Clone, Debug)]
pub struct Elements<'p, 'i> {
    rest: Term<'p, 'i>,
}

impl<'p, 'i> Elements<'p, 'i> {
    /// The list that is left. After the last element it is `[]`, or the `T` of `[a, b | T]`.
    ///
    /// ```
    /// dcg::dcg! {
    ///     grammar g for words;
    ///     pub s/1;
    ///     s([A, B | more]) --> [A, B].
    /// }
    ///
    /// let parse = g::s("a b").unique()?;
    /// let mut elements = parse.arg(0).as_list().unwrap();
    /// elements.next();
    /// assert_eq!(elements.rest().to_string(), "[b|more]");
    /// # Ok::<(), dcg::Error>(())
    /// ```
    #[must_use]
    pub fn rest(&self) -> Term<'p, 'i> {
        self.rest
    }
}

impl<'p, 'i> Iterator for Elements<'p, 'i> {
    type Item = Term<'p, 'i>;

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        self.rest.is_cons().then(|| self.rest.take_first())
    }
}

impl FusedIterator for Elements<'_, '_> {}
