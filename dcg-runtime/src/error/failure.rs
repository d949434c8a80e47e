//! What is known of an input with no parse in; out, the error that words it.

use super::clip::clipped;
use super::{Error, ErrorKind, Place};

/// The most bytes shown of each thing that was expected.
const MOST_NAME: usize = 48;
/// A list of up to this many alternatives is shown whole. Of a longer one, only the first few are.
const HANDFUL: usize = 5;
const FEW: usize = 4;

pub(crate) struct Failure {
    pub cause: Cause,
    pub place: Place,
    /// The input as it stands (for a byte or a token, its description), or `None` at the end.
    pub found: Option<String>,
    /// The same, ready to show.
    pub shown: String,
    /// Each is ready to show, such as `"+"` with its quotes, or `number`.
    pub expected: Vec<String>,
    /// Indices of `expected` for the message, from what must come to what only may.
    pub ranked: Vec<usize>,
    /// Whether the last of `expected` is the end of the input.
    pub may_end: bool,
    /// What is still open, with its text, ready to show.
    pub opening: Option<(Place, String)>,
    /// Whether that is what the failure is about.
    pub names_opening: bool,
    /// Whether the input would parse if arguments and goals were ignored.
    pub is_only_clash: bool,
    /// Whether more input could give a parse.
    pub is_incomplete: bool,
}

pub(crate) enum Cause {
    Unexpected,
    UnknownWord,
    /// A `#[nonassoc]` operator follows another.
    Chained,
    /// The token or comment of this name cannot go on.
    Inside(String),
    /// Arguments or a goal turned the input down, for this reason.
    Clash(String),
}

impl Error {
    pub(crate) fn no_parse(failure: Failure) -> Self {
        let kind = match failure.cause {
            Cause::UnknownWord => ErrorKind::UnknownWord,
            _ if failure.is_only_clash => ErrorKind::ArgumentClash,
            _ => ErrorKind::NoParse,
        };
        let message = failure.message();
        let mut error = Self::new(kind, Some(failure.place), &message);
        let details = error.details_mut();
        (details.found, details.expected) = (failure.found, failure.expected);
        details.is_incomplete = failure.is_incomplete;
        details.opening = failure.opening.map(|(place, _)| place.range);
        error
    }
}

impl Failure {
    fn message(&self) -> String {
        let found = &self.shown;
        let plain = match self.choices() {
            Some(choices) => format!("expected {choices}, found {found}"),
            None => format!("unexpected {found}"),
        };
        let or_else = self
            .choices()
            .map_or(String::new(), |choices| format!("; expected {choices}"));
        match (&self.cause, &self.opening) {
            (Cause::UnknownWord, _) => format!("unknown word {found}{or_else}"),
            (Cause::Clash(reason), _) => format!("{reason}{or_else}"),
            (Cause::Chained, _) => {
                format!("{found} is a non-associative operator, so it cannot be chained")
            }
            (Cause::Inside(name), Some((start, _))) => format!(
                "{plain} in {}, which starts at {start}",
                clipped(name, MOST_NAME)
            ),
            (_, Some((start, text))) if self.names_opening => {
                format!("{plain}; the {text} at {start} is still open")
            }
            _ => plain,
        }
    }

    /// "a", "a or b", "a, b or c"; and of a long list, the first few and how many are left.
    fn choices(&self) -> Option<String> {
        let mut shown = self.ranked.clone();
        if shown.len() > HANDFUL {
            shown.truncate(FEW);
        } else if self.may_end
            && let Some(end) = shown
                .iter()
                .position(|index| index + 1 == self.expected.len())
        {
            let last = shown.remove(end);
            shown.push(last);
        }
        let (mut text, left) = (String::new(), self.ranked.len() - shown.len());
        for (count, &index) in shown.iter().enumerate() {
            if count > 0 {
                text += if count + 1 == self.ranked.len() {
                    " or "
                } else {
                    ", "
                };
            }
            text += &clipped(&self.expected[index], MOST_NAME);
        }
        if left > 0 {
            text += &format!(" or one of {left} more");
        }
        (!shown.is_empty()).then_some(text)
    }
}
