//! What the engines know of a failure in, the error that words it out.

use super::clip::{clipped, clipped_at_difference, quoted};
use super::place::Position;
use super::{Error, ErrorKind, Place};
use crate::limits::Exceeded;

/// The most bytes shown of what was found, and of each thing that was expected.
const MOST_ITEM: usize = 48;
const MOST_EXPECTED: usize = 240;
const MOST_READING: usize = 300;

impl Error {
    /// `found` is the input as it stands (for a byte or a token, its description), or `None` at
    /// the end. Each of `expected` is ready to show, such as `"+"` with its quotes, or `number`.
    pub(crate) fn no_parse(place: Place, found: Option<String>, expected: Vec<String>) -> Self {
        let shown = describe_found(&place, found.as_deref());
        let message = match one_of(&expected) {
            Some(choices) => format!("expected {choices}, found {shown}"),
            None => format!("unexpected {shown}"),
        };
        Self::new(ErrorKind::NoParse, Some(place), &message).about(found, expected)
    }

    pub(crate) fn unknown_word(place: Place, word: String, expected: Vec<String>) -> Self {
        let mut message = format!("unknown word {}", quoted(&word, MOST_ITEM));
        if let Some(choices) = one_of(&expected) {
            message += &format!("; expected {choices}");
        }
        Self::new(ErrorKind::UnknownWord, Some(place), &message).about(Some(word), expected)
    }

    /// The input would parse if arguments and goals were ignored.
    pub(crate) fn argument_clash(
        place: Place,
        found: Option<String>,
        expected: Vec<String>,
    ) -> Self {
        let shown = describe_found(&place, found.as_deref());
        let mut message = format!(
            "the input fits the rules, but their arguments clash or a goal fails: found {shown}"
        );
        if let Some(choices) = one_of(&expected) {
            message += &format!(", expected {choices}");
        }
        Self::new(ErrorKind::ArgumentClash, Some(place), &message).about(found, expected)
    }

    /// `place` is the smallest stretch of input on which two parses differ.
    pub(crate) fn ambiguous(place: Place, readings: [String; 2]) -> Self {
        let [first, second] = clipped_at_difference(&readings, MOST_READING);
        let message = format!("ambiguous input, with two readings:\n  1. {first}\n  2. {second}");
        let mut error = Self::new(ErrorKind::Ambiguous, Some(place), &message);
        error.0.readings = Some(readings);
        error
    }

    pub(crate) fn fault(place: Option<Place>, message: String) -> Self {
        Self::new(ErrorKind::Fault, place, &message)
    }

    pub(crate) fn too_many_parses() -> Self {
        let message = "there are more parses than a `u128` can count";
        Self::new(ErrorKind::Limit, None, message)
    }

    pub(crate) fn usage(message: String) -> Self {
        Self::new(ErrorKind::Usage, None, &message)
    }

    fn about(mut self, found: Option<String>, expected: Vec<String>) -> Self {
        self.0.found = found;
        self.0.expected = expected;
        self
    }
}

impl From<Exceeded> for Error {
    #[cold]
    fn from(exceeded: Exceeded) -> Self {
        let passed = |limit: &str, value: String, method: &str| {
            format!(
                "the {limit} limit of {value} was exceeded; \
                 raise it with `.limits(Limits::new().{method}(..))`"
            )
        };
        let message = match exceeded {
            Exceeded::InputSize(units) => passed("input size", units.to_string(), "input_size"),
            Exceeded::Steps(steps) => passed("work", format!("{steps} steps"), "steps"),
            Exceeded::Memory(bytes) => passed("memory", format!("{bytes} bytes"), "memory"),
            Exceeded::Depth(levels) => passed("depth", format!("{levels} levels"), "depth"),
            Exceeded::Allocation => "out of memory, before the memory limit was reached; \
                 to stop sooner, lower it with `.limits(Limits::new().memory(..))`"
                .to_owned(),
        };
        Self::new(ErrorKind::Limit, None, &message)
    }
}

fn describe_found(place: &Place, found: Option<&str>) -> String {
    match (found, place.position) {
        (None, _) => "end of input".to_owned(),
        (Some(description), Position::Byte) => clipped(description, MOST_ITEM),
        (Some(text), _) => quoted(text, MOST_ITEM),
    }
}

/// "a", "a or b", "a, b or c"; and of a long list, the first few and how many are left.
fn one_of(choices: &[String]) -> Option<String> {
    let mut text = clipped(choices.first()?, MOST_ITEM);
    for (index, choice) in choices.iter().enumerate().skip(1) {
        let left = choices.len() - index;
        if left > 1 && text.len() > MOST_EXPECTED {
            return Some(format!("{text} or one of {left} more"));
        }
        text += if left == 1 { " or " } else { ", " };
        text += &clipped(choice, MOST_ITEM);
    }
    Some(text)
}
