//! The texts that a grammar was read from, and places in them.
//!
//! Every source is text, so a [`Span`] is always a range of bytes. The macro's tokens are written
//! out as they are read, and remember which Rust span each came from.

use crate::diagnostic::{Diagnostic, Severity, SourceId, Span};
use std::fmt::Write;

/// How many characters of a line an excerpt shows on each side of a fault.
const EXCERPT_REACH: usize = 60;

#[derive(Clone, Debug)]
pub struct Source {
    pub name: String,
    pub text: String,
    /// For the macro's tokens: where each starts in `text`, and its span in the Rust source.
    pub(crate) tokens: Option<Vec<(u32, proc_macro2::Span)>>,
}

/// Where a Rust token is.
#[derive(Clone, Copy)]
pub(crate) enum Place {
    /// Among the macro's tokens.
    Macro(proc_macro2::Span),
    /// At these bytes of a text.
    Text { start: u32, end: u32 },
}

impl Place {
    pub fn in_text(bytes: std::ops::Range<usize>) -> Self {
        let (start, end) = (bytes.start as u32, bytes.end as u32);
        Self::Text { start, end }
    }
}

#[derive(Clone, Debug, Default)]
pub struct Sources(Vec<Source>);

impl Sources {
    pub(crate) fn add_text(&mut self, name: &str, text: String) -> SourceId {
        self.0.push(Source {
            name: name.to_owned(),
            text,
            tokens: None,
        });
        SourceId::new(self.0.len() - 1)
    }

    /// Adds a source that [`Sources::mark`] fills.
    pub(crate) fn add_tokens(&mut self) -> SourceId {
        let source = self.add_text("dcg!", String::new());
        self.0[source.index()].tokens = Some(Vec::new());
        source
    }

    /// The span of some Rust tokens that are spelled `text`, from their first and last.
    pub(crate) fn mark(&mut self, source: SourceId, ends: [Place; 2], text: &str) -> Span {
        let written = &mut self.0[source.index()];
        let (start, end) = match (ends, &mut written.tokens) {
            ([Place::Text { start, .. }, Place::Text { end, .. }], _) => (start, end),
            ([Place::Macro(first), Place::Macro(last)], Some(tokens)) => {
                if needs_space(written.text.as_bytes(), text.as_bytes()) {
                    written.text.push(' ');
                }
                let start = written.text.len() as u32;
                written.text.push_str(text);
                let end = written.text.len() as u32;
                tokens.extend([(start, first), (start.max(end.saturating_sub(1)), last)]);
                (start, end)
            }
            _ => unreachable!("a source is all text, or all tokens of the macro"),
        };
        Span { source, start, end }
    }

    pub fn get(&self, source: SourceId) -> &Source {
        &self.0[source.index()]
    }

    pub fn text(&self, span: Span) -> &str {
        let text = &self.get(span.source).text;
        let range = span.start as usize..span.end as usize;
        text.get(range).unwrap_or_default()
    }

    /// The text of a span on one line, shortened to suit a message.
    pub fn quote(&self, span: Span) -> String {
        let text = self.text(span);
        let shown = &text[..text.floor_char_boundary(2 * EXCERPT_REACH)];
        let words: Vec<&str> = shown.lines().map(str::trim).collect();
        words.join(" ") + if shown.len() < text.len() { "…" } else { "" }
    }

    /// The Rust spans of the first and last token, where the span lies in the macro's tokens.
    pub fn rust_spans(&self, span: Span) -> Option<[proc_macro2::Span; 2]> {
        let tokens = self.get(span.source).tokens.as_ref()?;
        Some(
            [span.start + 1, span.end.max(span.start + 1)].map(|offset| {
                let before = tokens.partition_point(|&(start, _)| start < offset);
                let token = tokens[..before].last();
                token.map_or_else(proc_macro2::Span::call_site, |&(_, span)| span)
            }),
        )
    }

    /// `file:line:column`, counted from 1, in characters.
    pub fn place(&self, span: Span) -> String {
        let (before, _) = self.split(span);
        let line = before.matches('\n').count() + 1;
        let column = last_line(before).chars().count() + 1;
        format!("{}:{line}:{column}", self.get(span.source).name)
    }

    /// The diagnostic as plain text, from its severity to its help.
    pub fn render(&self, diagnostic: &Diagnostic) -> String {
        let severity = match diagnostic.severity {
            Severity::Error => "error",
            Severity::Warning => "warning",
        };
        format!("{severity}: {}", self.describe(diagnostic))
    }

    /// The message, the place and its line unless rustc can show them, the notes and the help.
    pub fn describe(&self, diagnostic: &Diagnostic) -> String {
        let mut text = diagnostic.message.clone();
        if self.get(diagnostic.span.source).tokens.is_none() {
            let place = self.place(diagnostic.span);
            let _ = write!(text, "\n --> {place}{}", self.excerpt(diagnostic.span));
        }
        for note in &diagnostic.notes {
            let _ = write!(text, "\nnote: {note}");
        }
        if let Some(help) = &diagnostic.help {
            let _ = write!(text, "\nhelp: {help}");
        }
        text
    }

    fn split(&self, span: Span) -> (&str, &str) {
        let text = &self.get(span.source).text;
        text.split_at(text.floor_char_boundary(span.start as usize))
    }

    /// The line on which a span starts, with the span underlined.
    fn excerpt(&self, span: Span) -> String {
        let (before, after) = self.split(span);
        let (before, after) = (last_line(before), after.lines().next().unwrap_or_default());
        if before.is_empty() && after.is_empty() {
            return String::new();
        }
        let from = before.floor_char_boundary(before.len().saturating_sub(EXCERPT_REACH));
        let to = after.floor_char_boundary(2 * EXCERPT_REACH);
        let lead = [if from > 0 { "…" } else { "" }, &before[from..]].concat();
        let cut = if to < after.len() { "…" } else { "" };
        let line = [&lead, &after[..to], cut].concat();
        let marked = self.text(span).len().min(to);
        format!(
            "\n  | {}\n  | {}{}",
            line.replace(char::is_control, " "),
            " ".repeat(lead.chars().count()),
            "^".repeat(after[..marked].chars().count().max(1))
        )
    }
}

fn last_line(text: &str) -> &str {
    text.rsplit('\n').next().unwrap_or_default()
}

/// Whether a person would put a space between the text so far and the next token.
fn needs_space(before: &[u8], token: &[u8]) -> bool {
    match (before, token) {
        ([] | [.., b'(' | b'[' | b'^'] | [.., b'.', b'.', b'='], _)
        | ([.., b'(' | b'[', b'-'] | [.., b',' | b'=' | b'<' | b'>', b' ', b'-'], _)
        | (_, [b')' | b']' | b',' | b'.', ..]) => false,
        ([.., b' ', b'i', b's'], _) => true,
        ([.., last], b"(" | b"^") => {
            !(last.is_ascii_alphanumeric() || matches!(last, b'_' | b'"' | 0x80..))
        }
        _ => true,
    }
}
