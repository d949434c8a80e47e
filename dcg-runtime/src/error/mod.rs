//! The one error type. It borrows nothing, and its text is short whatever the input.

mod clip;
mod failure;
mod place;
#[cfg(feature = "miette")]
mod report;
mod wording;

pub(crate) use clip::{clipped, clipped_output, quoted};
pub(crate) use failure::{Cause, Failure};
pub(crate) use place::Place;

use place::Position;
use std::fmt;
use std::ops::Range;
use std::panic::AssertUnwindSafe;
use std::sync::{Arc, OnceLock};

/// The most bytes of a message. With the place and the excerpt, the text stays under 1,000.
const MOST_MESSAGE: usize = 680;

/// Why a query, a conversion or a generation gave no value.
///
/// `Display` gives the place, the message and an excerpt of the input, in under 1,000 bytes.
/// The alternate form, `{:#}`, leaves out the excerpt.
///
/// ```text
/// 1:5: expected number or "(", found "*"
///   | 1 + * 2
///   |     ^
/// ```
#[derive(Clone)]
pub struct Error(Box<Content>);

#[derive(Clone)]
#[expect(clippy::large_enum_variant, reason = "it is in a box already")]
enum Content {
    Worded(Details),
    /// Wording takes far longer than a short parse, so it waits until someone asks.
    Deferred(
        OnceLock<Error>,
        Arc<AssertUnwindSafe<Box<dyn Fn() -> Error + Send + Sync>>>,
    ),
}

#[derive(Clone, PartialEq, Eq)]
struct Details {
    kind: ErrorKind,
    message: String,
    place: Option<Place>,
    found: Option<String>,
    expected: Vec<String>,
    readings: Option<[String; 2]>,
    opening: Option<Range<usize>>,
    is_incomplete: bool,
    /// The error of a closure, which the message has the text of.
    source: Uncompared<Option<Source>>,
    /// The cell of the term that did not convert.
    origin: Uncompared<Option<u32>>,
}

/// A closure's own error. It is never changed, so a panic cannot leave it in a bad state.
pub(crate) type Source = Arc<AssertUnwindSafe<Box<dyn std::error::Error + Send + Sync>>>;

/// A detail that plays no part in whether two errors are equal.
#[derive(Clone)]
struct Uncompared<T>(T);

impl<T> PartialEq for Uncompared<T> {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl<T> Eq for Uncompared<T> {}

/// The cause of an [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// No rule goes on at this place.
    NoParse,
    /// There is no parse, and the grammar does not have this word at all.
    UnknownWord,
    /// There is no parse, though there would be one if arguments and goals were ignored.
    ArgumentClash,
    /// One parse was asked for, and there is a second.
    Ambiguous,
    /// A parse needs a goal or a number that cannot be worked out: an overflow, a division by
    /// zero, an error from a closure, or an input that is never bound.
    Fault,
    /// One of the [`Limits`](crate::Limits) was passed.
    Limit,
    /// A term does not fit a Rust type, or a Rust value does not fit in a term.
    Conversion,
    /// The call is wrong, such as an index past the entry's last argument.
    Usage,
}

impl Error {
    #[cold]
    fn new(kind: ErrorKind, place: Option<Place>, message: &str) -> Self {
        Self(Box::new(Content::Worded(Details {
            kind,
            message: clipped(message, MOST_MESSAGE),
            place,
            found: None,
            expected: Vec::new(),
            readings: None,
            opening: None,
            is_incomplete: false,
            source: Uncompared(None),
            origin: Uncompared(None),
        })))
    }

    #[inline]
    pub(crate) fn deferred(word: Box<dyn Fn() -> Self + Send + Sync>) -> Self {
        Self(Box::new(Content::Deferred(
            OnceLock::new(),
            Arc::new(AssertUnwindSafe(word)),
        )))
    }

    fn details(&self) -> &Details {
        match &*self.0 {
            Content::Worded(details) => details,
            Content::Deferred(error, word) => error.get_or_init(&word.0).details(),
        }
    }

    fn details_mut(&mut self) -> &mut Details {
        if let Content::Deferred(..) = *self.0 {
            *self.0 = Content::Worded(self.details().clone());
        }
        match &mut *self.0 {
            Content::Worded(details) => details,
            Content::Deferred(..) => unreachable!("it has just been worded"),
        }
    }

    /// An error of kind [`ErrorKind::Conversion`], for your own [`FromTerm`](crate::FromTerm)
    /// or [`IntoTerm`](crate::IntoTerm).
    ///
    /// ```
    /// # dcg::dcg! { grammar g for words; pub any/1; any(_) --> []. }
    /// struct Even(i64);
    ///
    /// impl<'i> dcg::FromTerm<'i> for Even {
    ///     fn from_term(term: dcg::Term<'_, 'i>) -> Result<Self, dcg::Error> {
    ///         match term.get()? {
    ///             number if number % 2 == 0 => Ok(Self(number)),
    ///             number => Err(dcg::Error::conversion(format!("{number} is odd"))),
    ///         }
    ///     }
    /// }
    /// # let error = g::any("").bind(0, 3).unique()?.get::<Even>(0).err().unwrap();
    /// # assert!(error.message().contains("3 is odd"));
    /// # Ok::<(), dcg::Error>(())
    /// ```
    #[cold]
    pub fn conversion(message: impl fmt::Display) -> Self {
        Self::new(ErrorKind::Conversion, None, &message.to_string())
    }

    /// Notes the cell of a term that did not convert, unless one inside it is known.
    #[cold]
    pub(crate) fn in_cell(mut self, cell: u32) -> Self {
        self.details_mut().origin.0.get_or_insert(cell);
        self
    }

    /// For a conversion without a place: the cell at fault.
    pub(crate) fn unplaced_cell(&self) -> Option<usize> {
        let is_unplaced = self.kind() == ErrorKind::Conversion && self.details().place.is_none();
        Some(self.details().origin.0.filter(|_| is_unplaced)? as usize)
    }

    pub(crate) fn placed(mut self, place: Place) -> Self {
        self.details_mut().place = Some(place);
        self
    }

    pub(crate) fn with_source(mut self, source: Option<Source>) -> Self {
        self.details_mut().source = Uncompared(source);
        self
    }

    pub(crate) fn shared_source(&self) -> Option<Source> {
        self.details().source.0.clone()
    }

    /// The cause.
    #[must_use]
    pub fn kind(&self) -> ErrorKind {
        self.details().kind
    }

    /// Whether the input is not in the language, for whichever reason.
    #[must_use]
    pub fn is_no_parse(&self) -> bool {
        use ErrorKind::{ArgumentClash, NoParse, UnknownWord};
        matches!(self.details().kind, NoParse | UnknownWord | ArgumentClash)
    }

    /// Whether there is no parse only because the input ended, so that more of it could give one.
    ///
    /// An unfinished token or comment counts. So does a token that runs to the end and could be longer,
    /// even where a goal has turned its value down. A prompt should put the line end in the input, and
    /// read another line while this holds.
    #[must_use]
    pub fn is_incomplete(&self) -> bool {
        self.details().is_incomplete
    }

    /// What went wrong, without the place or the excerpt.
    #[must_use]
    pub fn message(&self) -> &str {
        &self.details().message
    }

    /// The input at fault: bytes of text, or indices of a slice.
    #[must_use]
    pub fn range(&self) -> Option<Range<usize>> {
        Some(self.details().place.as_ref()?.range.clone())
    }

    /// The start of [`range`](Self::range).
    #[must_use]
    pub fn offset(&self) -> Option<usize> {
        Some(self.range()?.start)
    }

    /// The line, from 1, where the input is a `&str`.
    #[must_use]
    pub fn line(&self) -> Option<usize> {
        Some(self.line_and_column()?.0)
    }

    /// The column, from 1 and in characters, where the input is a `&str`.
    #[must_use]
    pub fn column(&self) -> Option<usize> {
        Some(self.line_and_column()?.1)
    }

    fn line_and_column(&self) -> Option<(usize, usize)> {
        match self.details().place.as_ref()?.position {
            Position::Text { line, column } => Some((line, column)),
            Position::Byte | Position::Element => None,
        }
    }

    /// Where there is no parse: the word or operator at the place, or `None` at the end of the input.
    #[must_use]
    pub fn found(&self) -> Option<&str> {
        self.details().found.as_deref()
    }

    /// Where there is no parse: all that could have stood at the place, as a message would word it.
    ///
    /// ```
    /// dcg::dcg! {
    ///     grammar g for str;
    ///     pub list/1;
    ///     token number: i64 = "[0-9]+";
    ///     list(Ns) --> "[", separated(number, ",", Ns), "]".
    /// }
    ///
    /// let error = g::list("[1;").unique().unwrap_err();
    /// assert_eq!(error.found(), Some(";"));
    /// assert!(error.expected().contains(&r#""]""#.to_owned()));
    /// ```
    #[must_use]
    pub fn expected(&self) -> &[String] {
        &self.details().expected
    }

    /// Where there is no parse: the bracket or keyword that is still open, or the first character
    /// of the token or comment that is.
    ///
    /// ```
    /// dcg::dcg! {
    ///     grammar g for str;
    ///     pub list/1;
    ///     token number: i64 = "[0-9]+";
    ///     list(Ns) --> "[", separated(number, ",", Ns), "]".
    /// }
    ///
    /// assert_eq!(g::list("[1,2").unique().unwrap_err().opening(), Some(0..1));
    /// ```
    #[must_use]
    pub fn opening(&self) -> Option<Range<usize>> {
        self.details().opening.clone()
    }

    /// Where there are two parses: how each reads [`range`](Self::range), in full.
    ///
    /// ```
    /// dcg::dcg! {
    ///     grammar g for str;
    ///     pub e/1;
    ///     e(A - B) --> e(A), "-", e(B).
    ///     e(x) --> "x".
    /// }
    ///
    /// let error = g::e("x-x-x").unique().unwrap_err();
    /// let [first, second] = error.readings().unwrap();
    /// assert_ne!(first, second);
    /// assert_eq!(error.range(), Some(0..5));
    /// ```
    #[must_use]
    pub fn readings(&self) -> Option<[&str; 2]> {
        let [first, second] = self.details().readings.as_ref()?;
        Some([first, second])
    }
}

impl PartialEq for Error {
    fn eq(&self, other: &Self) -> bool {
        self.details() == other.details()
    }
}

impl Eq for Error {}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Some(place) = &self.details().place else {
            return f.write_str(&self.details().message);
        };
        write!(f, "{place}: {}", self.details().message)?;
        match &place.excerpt {
            Some(excerpt) if !f.alternate() => write!(f, "\n{excerpt}"),
            _ => Ok(()),
        }
    }
}

/// As `Display`, since this is what `unwrap` and a failing `main` show.
impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{self}")
    }
}

impl std::error::Error for Error {
    /// The `Err` of a closure of the grammar, where that is a `std::error::Error + Send + Sync`.
    fn source(&self) -> Option<&(dyn std::error::Error + 'static)> {
        Some(&*self.details().source.0.as_ref()?.0)
    }
}
