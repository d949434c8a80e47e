//! A Rust value in, its term in a store out, within the depth and memory limits.

use super::IntoTerm;
use super::nesting::Nesting;
use crate::error::Error;
use crate::limits::{Bounds, Exceeded};
use crate::term::{Heap, Kind, Store, Word};
use dcg_grammar::{Name, Names};

/// Makes terms, for [`IntoTerm`]. Text that lives for `'i` may be borrowed rather than copied.
#[derive(Debug)]
pub struct Builder<'b, 'i> {
    heap: &'b mut Heap,
    names: &'b Names,
    source: &'b [u8],
    /// `None` where the value dies before the store, and its text must be copied.
    borrowed: Option<&'b mut Vec<&'i [u8]>>,
    shares: &'b mut bool,
    bounds: &'b Bounds,
    nesting: Nesting,
}

/// A term that a [`Builder`] made. It has a meaning only for that builder.
#[derive(Clone, Copy, Debug)]
pub struct Built(pub(super) Word);

/// Writes a value that outlives the store. Text that the grammar has as a name becomes that atom,
/// so that a terminal can be picked by [`Word::key`].
#[inline]
pub(super) fn write_borrowed<'i, T: IntoTerm + ?Sized>(
    store: &mut Store<'i>,
    value: &'i T,
) -> Result<Word, Error> {
    let Built(word) = Builder::borrowing(store).value(value)?;
    if matches!(word.kind(), Kind::Text | Kind::Slice)
        && let Some(Ok(text)) = store.bytes(word).map(str::from_utf8)
        && let Some(name) = store.names.find(text)
    {
        return Ok(Word::atom(name));
    }
    Ok(word)
}

/// Writes a value, with a copy of any text that is not part of the source.
pub(crate) fn write_temporary<T: IntoTerm + ?Sized>(
    store: &mut Store<'_>,
    value: &T,
) -> Result<Word, Error> {
    Ok(Builder::borrowing(store).temporary(value)?.0)
}

impl<'b, 'i> Builder<'b, 'i> {
    #[inline]
    fn borrowing(store: &'b mut Store<'i>) -> Self {
        Self {
            heap: &mut store.heap,
            names: store.names,
            source: store.source,
            borrowed: Some(&mut store.borrowed),
            shares: &mut store.shares,
            bounds: &store.bounds,
            nesting: Nesting::OUTSIDE,
        }
    }

    /// For a field of a value that outlives the store. `None` where the depth limit allows no fields.
    #[inline]
    pub(super) fn inside_field(store: &'b mut Store<'i>) -> Option<Self> {
        let mut builder = Self::borrowing(store);
        let of_value = builder.nesting.deeper(builder.bounds).ok()?;
        builder.nesting = of_value.deeper(builder.bounds).ok()?;
        Some(builder)
    }

    /// The term of a part of the value.
    ///
    /// # Errors
    /// Where the part has no term, or it passes the depth or the memory limit.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn value<T: IntoTerm + ?Sized>(&mut self, value: &'i T) -> Result<Built, Error> {
        let outer = self.nesting;
        self.nesting = outer.deeper(self.bounds)?;
        let built = value.to_term(self);
        self.nesting = outer;
        built
    }

    /// As [`value`](Self::value), for something made on the spot. Its text is copied.
    ///
    /// # Errors
    /// As for [`value`](Self::value).
    pub fn temporary<T: IntoTerm + ?Sized>(&mut self, value: &T) -> Result<Built, Error> {
        let mut copier = Builder {
            heap: self.heap,
            names: self.names,
            source: self.source,
            borrowed: None,
            shares: self.shares,
            bounds: self.bounds,
            nesting: self.nesting,
        };
        copier.value(value)
    }

    /// A new unbound variable. Use the result twice for two occurrences of it.
    ///
    /// ```
    /// dcg::dcg! {
    ///     grammar g for words;
    ///     pub s/1;
    ///     s([A, B]) --> [A, B].
    /// }
    ///
    /// /// The term `[X, X]`.
    /// struct Twice;
    ///
    /// impl dcg::IntoTerm for Twice {
    ///     fn to_term<'i>(&'i self, builder: &mut dcg::Builder<'_, 'i>) -> Result<dcg::Built, dcg::Error> {
    ///         let same = builder.variable();
    ///         builder.list(&[same, same], None)
    ///     }
    /// }
    ///
    /// assert!(g::s("a a").bind(0, Twice).matches()?);
    /// assert!(!g::s("a b").bind(0, Twice).matches()?);
    /// # Ok::<(), dcg::Error>(())
    /// ```
    pub fn variable(&mut self) -> Built {
        Built(self.heap.variable())
    }

    /// The compound `name(arguments…)`, or the atom `name` where there are no arguments.
    ///
    /// ```
    /// # dcg::dcg! { grammar g for words; pub any/1; any(_) --> []. }
    /// struct Point(i64, i64);
    ///
    /// impl dcg::IntoTerm for Point {
    ///     fn to_term<'i>(&'i self, builder: &mut dcg::Builder<'_, 'i>) -> Result<dcg::Built, dcg::Error> {
    ///         // The first is borrowed from `self`, and the second is made on the spot.
    ///         let arguments = [builder.value(&self.0)?, builder.temporary(&-self.1)?];
    ///         builder.compound("at", &arguments)
    ///     }
    /// }
    /// # assert_eq!(g::any("").bind(0, Point(1, 2)).unique()?.to_string(), "any(at(1,-2))");
    /// # Ok::<(), dcg::Error>(())
    /// ```
    ///
    /// # Errors
    /// Past 255 arguments, or past the memory limit.
    #[inline(never)]
    pub fn compound(&mut self, name: &'i str, arguments: &[Built]) -> Result<Built, Error> {
        if arguments.is_empty() {
            return match self.names.find(name) {
                Some(name) => Ok(Built(Word::atom(name))),
                None => self.text(name.as_bytes()),
            };
        }
        match self.heap.functor_name(self.names, name) {
            Some(name) if arguments.len() <= Word::MOST_ARGUMENTS => self.functor(name, arguments),
            _ => Err(no_room(name, arguments.len())),
        }
    }

    /// As [`compound`](Self::compound), for the derive, which has worked out the name's key. There is
    /// at least one argument.
    #[doc(hidden)]
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn form(&mut self, key: u64, name: &'i str, arguments: &[Built]) -> Result<Built, Error> {
        match self.names.find_by_key(key) {
            Some(name) => self.functor(name, arguments),
            None => self.compound(name, arguments),
        }
    }

    /// As [`form`](Self::form), with no arguments.
    #[doc(hidden)]
    pub fn atom(&mut self, key: u64, name: &'i str) -> Result<Built, Error> {
        match self.names.find_by_key(key) {
            Some(name) => Ok(Built(Word::atom(name))),
            None => self.compound(name, &[]),
        }
    }

    /// The list `[elements… | tail]`, which without a `tail` ends in `[]`.
    ///
    /// # Errors
    /// Past the memory limit.
    pub fn list(&mut self, elements: &[Built], tail: Option<Built>) -> Result<Built, Error> {
        let end = tail.unwrap_or(Built(Word::NIL));
        (elements.iter()).try_rfold(end, |rest, &first| self.functor(Name::CONS, &[first, rest]))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn functor(&mut self, name: Name, arguments: &[Built]) -> Result<Built, Error> {
        self.reserve(arguments.len(), 0)?;
        let cells = &mut self.heap.cells;
        let start = cells.len();
        cells.extend(arguments.iter().map(|argument| argument.0));
        // A `Built` can be used twice, and nothing here shows whether it was.
        *self.shares |= arguments.iter().any(|argument| argument.0.arity() > 0);
        let functor = Word::functor(name, arguments.len());
        Ok(Built(functor.over(start, &cells[start..])))
    }

    #[inline]
    pub(super) fn int(&mut self, value: i64) -> Built {
        Built(self.heap.int(value))
    }

    #[inline]
    pub(super) fn float(&mut self, value: f64) -> Built {
        Built(self.heap.float(value))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn text(&mut self, bytes: &'i [u8]) -> Result<Built, Error> {
        let start = bytes
            .as_ptr()
            .addr()
            .wrapping_sub(self.source.as_ptr().addr());
        if start < self.source.len()
            && bytes.len() <= self.source.len() - start
            && let Some(slice) = Word::slice(start, bytes.len())
        {
            return Ok(Built(slice));
        }
        self.text_from_elsewhere(bytes)
    }

    /// Text that is no part of the source.
    #[inline(never)]
    fn text_from_elsewhere(&mut self, bytes: &'i [u8]) -> Result<Built, Error> {
        if let Some(borrowed) = &mut self.borrowed {
            borrowed.push(bytes);
            return Ok(Built(Word::text(borrowed.len() - 1, true)));
        }
        self.reserve(0, bytes.len())?;
        Ok(Built(self.heap.owned_text(bytes)))
    }

    #[inline]
    fn reserve(&mut self, cells: usize, bytes: usize) -> Result<(), Exceeded> {
        if self.heap.bytes_held() + cells * size_of::<Word>() + bytes > self.bounds.memory {
            return Err(Exceeded::Memory(self.bounds.memory));
        }
        if self.heap.cells.len() > Word::MOST_CELLS || self.heap.cells.try_reserve(cells).is_err() {
            return Err(Exceeded::Allocation);
        }
        Ok(())
    }
}

#[cold]
fn no_room(name: &str, arity: usize) -> Error {
    Error::conversion(format_args!(
        "cannot make a term of `{name}/{arity}`: a query holds at most {} names, \
         each with at most {} arguments",
        Name::MOST,
        Word::MOST_ARGUMENTS
    ))
}
