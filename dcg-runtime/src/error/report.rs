//! An error in, a `miette` diagnostic out.

use super::{Error, ErrorKind};
use miette::{Diagnostic, LabeledSpan, MietteDiagnostic, Report, SourceCode};
use std::fmt::Display;

impl Diagnostic for Error {
    fn code(&self) -> Option<Box<dyn Display + '_>> {
        Some(Box::new(self.wording().0))
    }

    /// Only a place in text has a label: indices of a slice are no offsets of a source.
    fn labels(&self) -> Option<Box<dyn Iterator<Item = LabeledSpan> + '_>> {
        let range = self.line().and(self.range())?;
        // `miette` draws nothing past the last character.
        let (text, range) = match self.details().place.as_ref()?.last_character.clone() {
            Some(last) => ("the input ends after this", last),
            None => (self.wording().1, range),
        };
        let label = LabeledSpan::new_primary_with_span(Some(text.into()), range);
        let opening = self
            .opening()
            .map(|range| LabeledSpan::at(range, "opened here"));
        Some(Box::new(std::iter::once(label).chain(opening)))
    }
}

impl Error {
    /// A report in which `miette` draws the place in `source`, which is the text that was parsed.
    /// Unlike `Report::new(error)`, it leaves out this error's own excerpt.
    pub fn to_report(&self, source: impl SourceCode + 'static) -> Report {
        let diagnostic = match self.labels() {
            Some(labels) => MietteDiagnostic::new(self.message()).with_labels(labels),
            None => MietteDiagnostic::new(format!("{self:#}")),
        };
        Report::new(diagnostic.with_code(self.wording().0)).with_source_code(source)
    }

    /// The code and the label.
    fn wording(&self) -> (&'static str, &'static str) {
        match self.kind() {
            ErrorKind::NoParse => ("dcg::no_parse", "not expected here"),
            ErrorKind::UnknownWord => ("dcg::unknown_word", "not in the grammar"),
            ErrorKind::ArgumentClash => ("dcg::argument_clash", "does not agree"),
            ErrorKind::Ambiguous => ("dcg::ambiguous", "has two readings"),
            ErrorKind::Fault => ("dcg::fault", "here"),
            ErrorKind::Limit => ("dcg::limit", "here"),
            ErrorKind::Conversion => ("dcg::conversion", "here"),
            ErrorKind::Usage => ("dcg::usage", "here"),
        }
    }
}
