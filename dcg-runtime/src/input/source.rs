//! What a user hands to an entry, and how it becomes an [`Input`].

use super::Input;
use crate::error::Error;
use crate::limits::Exceeded;
use crate::term::{Store, Word};
use crate::value::{self, IntoTerm};
use dcg_grammar::InputKind;
use std::borrow::Cow;
use std::sync::Arc;

pub(crate) const BYTE_ORDER_MARK: char = '\u{feff}';

/// Input as the user gave it.
#[derive(Clone)]
pub enum Source<'i> {
    Text(&'i str),
    Bytes(&'i [u8]),
    /// A slice of strings or of tokens: its length, and how to make a term of an element.
    Slice(usize, Arc<Element<'i>>),
}

type Element<'i> = dyn Fn(usize, &mut Store<'i>) -> Result<Word, Error> + Send + Sync + 'i;

impl<'i> Source<'i> {
    pub fn tokens<T: IntoTerm + Sync>(tokens: &'i [T]) -> Self {
        let element = |index: usize, store: &mut Store<'i>| -> Result<Word, Error> {
            value::write_borrowed(store, &tokens[index])
        };
        Self::Slice(tokens.len(), Arc::new(element))
    }

    fn strings<S: AsRef<str> + Sync>(strings: &'i [S]) -> Self {
        let element = |index: usize, store: &mut Store<'i>| -> Result<Word, Error> {
            let word = strings[index].as_ref();
            let atom = store.names.find(word).map(Word::atom);
            Ok(atom.unwrap_or_else(|| store.borrowed_text(word.as_bytes())))
        };
        Self::Slice(strings.len(), Arc::new(element))
    }

    /// The size that limits go by.
    #[inline]
    pub(crate) fn units(&self) -> usize {
        match self {
            Self::Text(text) => text.len(),
            Self::Bytes(bytes) => bytes.len(),
            Self::Slice(length, _) => *length,
        }
    }

    /// Fills an empty input. Of words and tokens, it takes no more than `most`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn read(
        &self,
        input: &mut Input<'i>,
        store: &mut Store<'i>,
        most: usize,
    ) -> Result<(), Error> {
        let grammar = input.grammar;
        input.end = self.units();
        match *self {
            Self::Text(text) if grammar.input != InputKind::Bytes => {
                (input.bytes, input.text) = (text.as_bytes(), Some(text));
                (store.source, store.source_text) = (text.as_bytes(), text);
                if text.starts_with(BYTE_ORDER_MARK) {
                    input.start = BYTE_ORDER_MARK.len_utf8();
                }
                if grammar.input.is_split() {
                    split(text, input, store, most)?;
                }
            }
            Self::Text(text) => (input.bytes, store.source) = (text.as_bytes(), text.as_bytes()),
            Self::Bytes(bytes) => (input.bytes, store.source) = (bytes, bytes),
            Self::Slice(length, ref element) => take(length.min(most), &**element, input, store)?,
        }
        Ok(())
    }
}

fn take<'i>(
    length: usize,
    element: &Element<'i>,
    input: &mut Input<'i>,
    store: &mut Store<'i>,
) -> Result<(), Error> {
    input.end = length;
    _ = (input.elements).try_reserve_exact(length.min(store.bounds.memory / 8));
    for index in 0..length {
        let word = element(index, store)?;
        push(input, store, word)?;
    }
    Ok(())
}

fn split<'i>(
    text: &'i str,
    input: &mut Input<'i>,
    store: &mut Store<'i>,
    most: usize,
) -> Result<(), Exceeded> {
    for word in text[input.start..].split_whitespace().take(most) {
        let start = word.as_ptr().addr() - text.as_ptr().addr();
        let range = start..start + word.len();
        let atom = store.names.find(word).map(Word::atom);
        let element = atom.unwrap_or_else(|| store.slice(range.clone()));
        push(input, store, element)?;
        input.ranges.try_reserve(1).or(Err(Exceeded::Allocation))?;
        input.ranges.push(range);
    }
    (input.start, input.end, input.has_own_offsets) = (0, input.elements.len(), true);
    Ok(())
}

fn push(input: &mut Input<'_>, store: &Store<'_>, element: Word) -> Result<(), Exceeded> {
    if input.bytes_held() + store.heap.bytes_held() > store.bounds.memory {
        return Err(Exceeded::Memory(store.bounds.memory));
    }
    let elements = &mut input.elements;
    elements.try_reserve(1).or(Err(Exceeded::Allocation))?;
    elements.push(element);
    Ok(())
}

impl Input<'_> {
    pub fn bytes_held(&self) -> usize {
        size_of_val(self.elements.as_slice()) + size_of_val(self.ranges.as_slice())
    }
}

/// Input for a `words` grammar: text, which is split at white space, or a slice, array or vector
/// of strings, one word each.
pub trait Words: sealed::Sealed {
    #[doc(hidden)]
    fn source(&self) -> Source<'_>;
}

mod sealed {
    pub trait Sealed {}
}

macro_rules! words {
    ($([$($generics:tt)*] $type:ty => $source:expr;)*) => {$(
        impl<$($generics)*> sealed::Sealed for $type {}

        impl<$($generics)*> Words for $type {
            #[inline]
            fn source(&self) -> Source<'_> {
                $source(self)
            }
        }
    )*};
}

words! {
    [] str => Source::Text;
    [] String => Source::Text;
    [] Box<str> => Source::Text;
    [] Cow<'_, str> => Source::Text;
    [S: AsRef<str> + Sync] [S] => Source::strings;
    [S: AsRef<str> + Sync] Vec<S> => Source::strings;
    [S: AsRef<str> + Sync, const N: usize] [S; N] => Source::strings;
    [W: Words + ?Sized] &W => W::source;
}
