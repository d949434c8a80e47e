//! What the compiler has to say about a grammar, and where.

pub use dcg_grammar::{SourceId, Span};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Severity {
    Error,
    Warning,
}

#[derive(Clone, Debug)]
pub struct Diagnostic {
    pub severity: Severity,
    pub span: Span,
    pub message: String,
    pub notes: Vec<String>,
    pub help: Option<String>,
    /// Whether it is a warning that the answers may not be those of Prolog.
    pub changes_answers: bool,
}

/// Boxed, to keep the frames of the passes that recurse on terms small.
pub(crate) type Fallible<T> = Result<T, Box<Diagnostic>>;

impl Diagnostic {
    /// A key that sorts diagnostics in the order of their texts.
    pub(crate) fn place(&self) -> (usize, usize) {
        (self.span.source.index(), self.span.start as usize)
    }

    pub fn error(span: Span, message: impl Into<String>) -> Self {
        Self {
            severity: Severity::Error,
            span,
            message: message.into(),
            notes: Vec::new(),
            help: None,
            changes_answers: false,
        }
    }

    pub fn warning(span: Span, message: impl Into<String>) -> Self {
        Self {
            severity: Severity::Warning,
            ..Self::error(span, message)
        }
    }

    pub(crate) fn departure(span: Span, message: impl Into<String>) -> Self {
        Self {
            changes_answers: true,
            ..Self::warning(span, message)
        }
    }

    #[must_use]
    pub fn note(mut self, note: impl Into<String>) -> Self {
        self.notes.push(note.into());
        self
    }

    #[must_use]
    pub fn help(mut self, help: impl Into<String>) -> Self {
        self.help = Some(help.into());
        self
    }
}
