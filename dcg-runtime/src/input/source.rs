//! What a user hands to an entry, and how it becomes an [`Input`].

use super::Input;
use crate::error::Error;
use crate::limits::Exceeded;
use crate::term::{Store, Word};
use crate::value::{IntoTerm, TokenWriter};
use dcg_grammar::InputKind;
use std::borrow::Cow;
use std::ops::Range;
use std::sync::Arc;

pub(crate) const BYTE_ORDER_MARK: char = '\u{feff}';

/// Input as the user gave it.
#[derive(Clone)]
pub enum Source<'i> {
    Text(&'i str),
    Bytes(&'i [u8]),
    /// A slice of strings or of tokens: its length, and how to add the terms of its first so many elements.
    Slice(usize, Elements<'i>),
}

#[derive(Clone)]
pub struct Elements<'i>(Arc<Take<'i>>);

type Take<'i> =
    dyn Fn(usize, &mut Input<'i>, &mut Store<'i>) -> Result<(), Error> + Send + Sync + 'i;

impl<'i> Source<'i> {
    pub fn tokens<T: IntoTerm + Sync>(tokens: &'i [T]) -> Self {
        Self::slice(tokens, |tokens, input, store| {
            let mut writer = TokenWriter::new();
            for batch in tokens.chunks(TokenWriter::BATCH) {
                let start = input.elements.len();
                reserve(input, store, batch.len())?;
                input.elements.resize(start + batch.len(), Word::NIL);
                writer.write(batch, &mut input.elements[start..], store)?;
            }
            Ok(())
        })
    }

    fn strings<S: AsRef<str> + Sync>(strings: &'i [S]) -> Self {
        Self::slice(strings, |strings, input, store| {
            for word in strings.iter().map(S::as_ref) {
                let atom = store.names.find(word).map(Word::atom);
                let element = atom.unwrap_or_else(|| store.borrowed_text(word.as_bytes()));
                reserve(input, store, 1)?;
                input.elements.push(element);
            }
            Ok(())
        })
    }

    fn slice<T: Sync>(
        elements: &'i [T],
        add: impl Fn(&'i [T], &mut Input<'i>, &mut Store<'i>) -> Result<(), Error> + Send + Sync + 'i,
    ) -> Self {
        let take = move |length: usize, input: &mut Input<'i>, store: &mut Store<'i>| {
            input.end = length;
            _ = (input.elements).try_reserve_exact(length.min(store.bounds.memory / 8));
            add(&elements[..length], input, store)
        };
        Self::Slice(elements.len(), Elements(Arc::new(take)))
    }

    /// The same slice, with the text that it was made from and the bytes of each element there.
    #[inline]
    pub(crate) fn lexed_from(
        &self,
        text: &'i str,
        ranges: &'i [Range<usize>],
    ) -> Result<Self, Error> {
        let take = match self {
            Self::Slice(length, take) if *length == ranges.len() && are_in_order(text, ranges) => {
                take.clone()
            }
            _ => {
                let message = "`lexed_from` needs a slice as input, \
                               and for each of its elements a range of the text, in order";
                return Err(Error::usage(message.to_owned()));
            }
        };
        let take = move |length: usize, input: &mut Input<'i>, store: &mut Store<'i>| {
            (input.bytes, input.text) = (text.as_bytes(), Some(text));
            (store.source, store.source_text) = (text.as_bytes(), text);
            (input.ranges, input.has_own_offsets) = (Cow::Borrowed(&ranges[..length]), true);
            take.0(length, input, store)
        };
        Ok(Self::Slice(ranges.len(), Elements(Arc::new(take))))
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
                if matches!(text.as_bytes(), [0xef, 0xbb, 0xbf, ..]) {
                    input.start = BYTE_ORDER_MARK.len_utf8();
                }
                if grammar.input.is_split() {
                    split(text, input, store, most)?;
                }
            }
            Self::Text(text) => (input.bytes, store.source) = (text.as_bytes(), text.as_bytes()),
            Self::Bytes(bytes) => (input.bytes, store.source) = (bytes, bytes),
            Self::Slice(length, ref take) => take.0(length.min(most), input, store)?,
        }
        Ok(())
    }
}

fn split<'i>(
    text: &'i str,
    input: &mut Input<'i>,
    store: &mut Store<'i>,
    most: usize,
) -> Result<(), Exceeded> {
    let mut words = text[input.start..].split_whitespace();
    for _ in 0..most {
        let Some(word) = words.next() else { break };
        let start = word.as_ptr().addr() - text.as_ptr().addr();
        let range = start..start + word.len();
        let atom = store.names.find(word).map(Word::atom);
        let element = atom.unwrap_or_else(|| store.slice(range.clone()));
        reserve(input, store, 1)?;
        input.elements.push(element);
        let ranges = input.ranges.to_mut();
        ranges.try_reserve(1).or(Err(Exceeded::Allocation))?;
        ranges.push(range);
    }
    (input.start, input.end, input.has_own_offsets) = (0, input.elements.len(), true);
    Ok(())
}

/// Makes room for `count` more elements, unless the memory limit has been passed.
#[inline]
fn reserve(input: &mut Input<'_>, store: &Store<'_>, count: usize) -> Result<(), Exceeded> {
    if input.bytes_held() + store.heap.bytes_held() > store.bounds.memory {
        return Err(Exceeded::Memory(store.bounds.memory));
    }
    (input.elements.try_reserve(count)).or(Err(Exceeded::Allocation))
}

/// Whether each range is a part of the text, and starts no sooner than the one before it ends.
fn are_in_order(text: &str, ranges: &[Range<usize>]) -> bool {
    let (mut is_ordered, mut end) = (true, 0);
    for range in ranges {
        is_ordered &= (end <= range.start) & (range.start <= range.end);
        end = range.end;
    }
    let start = ranges.first().map_or(0, |first| first.start);
    let is_text = |range: &Range<usize>| text.get(range.clone()).is_some();
    // Only outside ASCII can a range cut a character in two.
    is_ordered
        && (text.get(start..end))
            .is_some_and(|covered| covered.is_ascii() || ranges.iter().all(is_text))
}

impl Input<'_> {
    #[inline]
    pub fn bytes_held(&self) -> usize {
        size_of_val(self.elements.as_slice()) + size_of_val(&*self.ranges)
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
