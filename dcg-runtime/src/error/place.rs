//! A range of the input in; out, its line and column and a short excerpt, which borrow nothing.

use std::fmt;
use std::ops::Range;
use unicode_width::UnicodeWidthStr;

/// The most bytes of text shown on each side of the start of a place.
const REACH: usize = 60;
/// The most bytes of binary input shown on each side of the start of a place.
const HEX_REACH: usize = 8;

/// Where in the input something went wrong.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Place {
    pub range: Range<usize>,
    pub position: Position,
    pub excerpt: Option<Excerpt>,
    /// Where the place is the end of a text: its last character that shows.
    pub last_character: Option<Range<usize>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Position {
    Text { line: usize, column: usize },
    Byte,
    Element,
}

/// One line to show, with carets under some of its terminal columns.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Excerpt {
    line: String,
    indent: usize,
    carets: usize,
}

impl Place {
    /// `range` is in bytes. A leading byte-order mark takes no column.
    pub fn in_text(text: &str, range: Range<usize>) -> Self {
        let start = text.floor_char_boundary(range.start);
        let end = text.ceil_char_boundary(range.end).max(start);
        let (earlier, rest) = text.split_at(start);
        let before = match earlier.rsplit_once('\n') {
            Some((_, before)) => before,
            None => earlier.strip_prefix('\u{feff}').unwrap_or(earlier),
        };
        Self {
            range: start..end,
            position: Position::Text {
                line: 1 + earlier
                    .as_bytes()
                    .iter()
                    .filter(|&&byte| byte == b'\n')
                    .count(),
                column: 1 + before.chars().count(),
            },
            excerpt: Some(Excerpt::of_text(before, rest, end - start)),
            last_character: rest.is_empty().then(|| last_character(earlier)),
        }
    }

    pub fn in_bytes(bytes: &[u8], range: Range<usize>) -> Self {
        let start = range.start.min(bytes.len());
        let range = start..range.end.clamp(start, bytes.len());
        Self {
            excerpt: Some(Excerpt::of_bytes(bytes, &range)),
            range,
            position: Position::Byte,
            last_character: None,
        }
    }

    /// `range` counts the elements of a slice of words or tokens.
    pub fn in_slice(range: Range<usize>) -> Self {
        Self {
            range,
            position: Position::Element,
            excerpt: None,
            last_character: None,
        }
    }
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.position {
            Position::Text { line, column } => write!(f, "{line}:{column}"),
            Position::Byte => write!(f, "byte {}", self.range.start),
            Position::Element => write!(f, "index {}", self.range.start),
        }
    }
}

impl Excerpt {
    /// `before` is the line up to the place, and the first `length` bytes of `rest` are marked.
    fn of_text(before: &str, rest: &str, length: usize) -> Self {
        let shown_from = before.ceil_char_boundary(before.len().saturating_sub(REACH));
        let rest = rest.lines().next().unwrap_or("");
        let shown = &rest[..rest.floor_char_boundary(REACH)];
        let (marked, after) = shown.split_at(length.min(shown.len()));
        let before = ellipsis(shown_from > 0).to_owned() + &visible(&before[shown_from..]);
        let (marked, after) = (visible(marked), visible(after));
        Self {
            indent: before.width(),
            carets: marked.width().max(1),
            line: before + &marked + &after + ellipsis(shown.len() < rest.len()),
        }
    }

    fn of_bytes(bytes: &[u8], range: &Range<usize>) -> Self {
        let from = range.start.saturating_sub(HEX_REACH);
        let to = bytes.len().min(range.start + HEX_REACH);
        let hex: Vec<String> = bytes[from..to]
            .iter()
            .map(|byte| format!("{byte:02x}"))
            .collect();
        let opening = ellipsis(from > 0);
        Self {
            line: opening.to_owned() + &hex.join(" ") + ellipsis(to < bytes.len()),
            indent: opening.width() + 3 * (range.start - from),
            carets: 3 * (range.end.min(to) - range.start).max(1) - 1,
        }
    }
}

impl fmt::Display for Excerpt {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (indent, carets) = (" ".repeat(self.indent), "^".repeat(self.carets));
        write!(f, "  | {}\n  | {indent}{carets}", self.line)
    }
}

fn last_character(text: &str) -> Range<usize> {
    let end = Some(text.trim_end().len())
        .filter(|&end| end > 0)
        .unwrap_or(text.len());
    text.floor_char_boundary(end.saturating_sub(1))..end
}

fn ellipsis(cut: bool) -> &'static str {
    if cut { "…" } else { "" }
}

/// Keeps out what would move the cursor or reorder the line, and so misplace the carets.
fn visible(text: &str) -> String {
    let shown = |character| match character {
        '\t' | '\r' | '\u{2028}' | '\u{2029}' => ' ',
        '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}' => '?',
        _ if char::is_control(character) => '?',
        _ => character,
    };
    text.chars().map(shown).collect()
}
