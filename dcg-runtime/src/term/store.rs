//! The arena that gives words their meaning.

use super::{Kind, Word};
use crate::limits::Bounds;
use dcg_grammar::{Name, Names};
use std::ops::Range;

/// The part of a store that borrows nothing.
#[derive(Clone, Debug, Default)]
pub(crate) struct Heap {
    pub cells: Vec<Word>,
    pub extra: Option<Box<Extra>>,
}

/// What only Rust values and repairs bring into a store. Boxed, since most parses have none.
#[derive(Clone, Debug, Default)]
pub(crate) struct Extra {
    pub texts: Vec<Box<[u8]>>,
    pub text_bytes: usize,
    /// Functor names that the grammar lacks, numbered on from its own.
    pub names: Names,
    /// Whether recovery has inserted tokens, whose unbound arguments convert to empty values.
    pub has_placeholders: bool,
}

/// The terms of one query. `'i` is the life of the grammar and of the input.
#[derive(Clone, Debug)]
pub struct Store<'i> {
    pub(crate) heap: Heap,
    pub(crate) names: &'i Names,
    /// What [`Kind::Slice`] words are ranges of.
    pub(crate) source: &'i [u8],
    /// The same bytes where they came as text, else empty. It spares validating them again.
    pub(crate) source_text: &'i str,
    pub(crate) borrowed: Vec<&'i [u8]>,
    pub(crate) bounds: Bounds,
    /// Whether a term may hold one subterm twice, and so be far larger written out than stored.
    pub(crate) shares: bool,
}

impl<'i> Store<'i> {
    pub(crate) fn new(names: &'i Names, bounds: Bounds) -> Self {
        Self {
            heap: Heap::default(),
            names,
            source: &[],
            source_text: "",
            borrowed: Vec::new(),
            bounds,
            shares: true,
        }
    }

    /// An empty store for the same source, which [`copy_terms`](Self::copy_terms) makes a copy of this one.
    #[inline]
    pub(crate) fn without_terms(&self) -> Self {
        Self {
            heap: Heap::default(),
            borrowed: Vec::new(),
            ..*self
        }
    }

    #[inline]
    pub(crate) fn copy_terms(&mut self, other: &Self) {
        if !other.heap.cells.is_empty() || other.heap.extra.is_some() || !other.borrowed.is_empty()
        {
            self.copy_some_terms(other);
        }
    }

    #[inline(never)]
    fn copy_some_terms(&mut self, other: &Self) {
        self.heap.cells.extend_from_slice(&other.heap.cells);
        (self.heap.extra, self.borrowed) = (other.heap.extra.clone(), other.borrowed.clone());
    }

    /// Follows bindings, to an unbound variable or to a term that is no variable.
    #[inline]
    pub(crate) fn resolve(&self, mut word: Word) -> Word {
        while word.is_variable() {
            let cell = self.heap.cells[word.index()];
            if cell == word || cell.kind() == Kind::Waited {
                break;
            }
            word = cell;
        }
        word
    }

    /// As [`resolve`](Self::resolve), where most words are no variables.
    #[inline]
    pub(crate) fn resolve_seldom(&self, word: Word) -> Word {
        if word.is_variable() {
            self.resolve_apart(word)
        } else {
            word
        }
    }

    #[cold]
    #[inline(never)]
    pub(crate) fn resolve_apart(&self, word: Word) -> Word {
        self.resolve(word)
    }

    /// Whether a resolved word is unbound in a parse where recovery has inserted tokens with arguments.
    pub(crate) fn is_placeholder(&self, word: Word) -> bool {
        word.is_variable() && (self.heap.extra.as_ref()).is_some_and(|extra| extra.has_placeholders)
    }

    /// The arguments of a resolved word, themselves unresolved.
    #[inline]
    pub(crate) fn arguments(&self, word: Word) -> &[Word] {
        match word.arity() {
            0 => &[],
            arity => &self.heap.cells[word.index()..][..arity],
        }
    }

    #[inline]
    pub(crate) fn name_text(&self, name: Name) -> &str {
        match (
            name.index().checked_sub(self.names.count()),
            &self.heap.extra,
        ) {
            (Some(index), Some(extra)) => extra.names.text(Name::new(index)),
            _ => self.names.text(name),
        }
    }

    /// The bytes of a resolved word that is text: an atom other than `[]`, or input, or a Rust string.
    #[inline]
    pub(crate) fn bytes(&self, word: Word) -> Option<&[u8]> {
        match (word.kind(), &self.heap.extra) {
            (Kind::Text, Some(extra)) if !word.is_borrowed_text() => {
                Some(&extra.texts[word.index()])
            }
            _ => self.lasting_bytes(word),
        }
    }

    /// As [`Store::bytes`], but `None` too for text that the store owns.
    #[inline]
    pub(crate) fn lasting_bytes(&self, word: Word) -> Option<&'i [u8]> {
        match word.kind() {
            Kind::Functor if word.arity() == 0 && word != Word::NIL => {
                Some(self.names.text(word.name()).as_bytes())
            }
            Kind::Slice => Some(&self.source[word.slice_range()]),
            Kind::Text if word.is_borrowed_text() => Some(self.borrowed[word.index()]),
            _ => None,
        }
    }

    #[inline]
    pub(crate) fn as_int(&self, word: Word) -> Option<i64> {
        match word.kind() {
            Kind::Int => word.as_small_int(),
            Kind::BigInt => Some(self.big_int(word)),
            _ => None,
        }
    }

    #[cold]
    fn big_int(&self, word: Word) -> i64 {
        self.heap.cells[word.index()].0 as i64
    }

    #[inline]
    pub(crate) fn as_float(&self, word: Word) -> Option<f64> {
        (word.kind() == Kind::Float).then(|| f64::from_bits(self.heap.cells[word.index()].0))
    }

    #[inline]
    pub(crate) fn variable(&mut self) -> Word {
        self.heap.variable()
    }

    #[inline]
    pub(crate) fn int(&mut self, value: i64) -> Word {
        self.heap.int(value)
    }

    #[inline]
    pub(crate) fn float(&mut self, value: f64) -> Word {
        self.heap.float(value)
    }

    /// `functor` comes from [`Word::functor`], with the arity of `arguments`, which is not 0.
    #[inline]
    pub(crate) fn compound(&mut self, functor: Word, arguments: &[Word]) -> Word {
        let word = functor.over(self.heap.cells.len(), arguments);
        self.heap.cells.extend_from_slice(arguments);
        word
    }

    /// A range of the source, as text.
    #[inline]
    pub(crate) fn slice(&mut self, range: Range<usize>) -> Word {
        Word::slice(range.start, range.len())
            .unwrap_or_else(|| self.borrowed_text(&self.source[range]))
    }

    pub(crate) fn borrowed_text(&mut self, bytes: &'i [u8]) -> Word {
        self.borrowed.push(bytes);
        Word::text(self.borrowed.len() - 1, true)
    }
}

impl Heap {
    #[inline]
    fn push(&mut self, cell: Word) -> usize {
        self.cells.push(cell);
        self.cells.len() - 1
    }

    #[inline]
    pub fn variable(&mut self) -> Word {
        Word::variable(self.push(Word::variable(self.cells.len())))
    }

    #[inline]
    pub fn int(&mut self, value: i64) -> Word {
        Word::small_int(value).unwrap_or_else(|| Word::big_int(self.push(Word(value as u64))))
    }

    #[inline]
    pub fn float(&mut self, value: f64) -> Word {
        Word::float(self.push(Word(value.to_bits())))
    }

    pub fn owned_text(&mut self, bytes: &[u8]) -> Word {
        let extra = self.extra.get_or_insert_default();
        extra.text_bytes += bytes.len() + size_of::<Box<[u8]>>();
        extra.texts.push(bytes.into());
        Word::text(extra.texts.len() - 1, false)
    }

    /// The name of a compound's functor; `None` where a word has no room for another.
    /// Atoms do not come from here: text that is not among `names` is a [`Kind::Text`].
    pub fn functor_name(&mut self, names: &Names, text: &str) -> Option<Name> {
        names.find(text).or_else(|| {
            let index = names.count()
                + self
                    .extra
                    .get_or_insert_default()
                    .names
                    .intern(text)
                    .index();
            (index < Name::MOST).then(|| Name::new(index))
        })
    }

    #[inline]
    pub fn truncate_texts(&mut self, count: usize) {
        if let Some(extra) = &mut self.extra {
            for text in extra.texts.drain(count..) {
                extra.text_bytes -= text.len() + size_of::<Box<[u8]>>();
            }
        }
    }

    #[inline]
    pub fn bytes_held(&self) -> usize {
        self.cells.len() * size_of::<Word>()
            + self.extra.as_ref().map_or(0, |extra| extra.text_bytes)
    }
}
