//! Text of any length in, a piece short enough for a message out.

use std::fmt::{self, Write};

/// What `write` writes, ended by an ellipsis where it passes `most` bytes. The writing stops there.
pub(crate) fn clipped_output(
    most: usize,
    write: impl FnOnce(&mut dyn Write) -> fmt::Result,
) -> String {
    let mut clip = Clip {
        text: String::new(),
        most,
    };
    if write(&mut clip).is_err() {
        clip.text.push('…');
    }
    clip.text
}

pub(crate) fn clipped(text: &str, most: usize) -> String {
    clipped_output(most, |out| out.write_str(text))
}

/// Both texts, clipped so that the first place where they differ still shows.
pub(super) fn clipped_at_difference(texts: &[String; 2], most: usize) -> [String; 2] {
    let [first, second] = texts;
    let (a, b) = (first.as_bytes(), second.as_bytes());
    let common = (0..a.len())
        .find(|&at| b.get(at) != Some(&a[at]))
        .unwrap_or(a.len());
    let fits = first.len().max(second.len()) <= most;
    let start = if fits {
        0
    } else {
        first.floor_char_boundary(common.saturating_sub(most / 3))
    };
    let opening = if start == 0 { "" } else { "…" };
    let clip = |text: &str| format!("{opening}{}", clipped(&text[start..], most));
    [clip(first), clip(second)]
}

/// A piece of input in double quotes, with what would not show escaped.
pub(crate) fn quoted(text: &str, most: usize) -> String {
    format!("{:?}", clipped(text, most))
}

struct Clip {
    text: String,
    most: usize,
}

impl Write for Clip {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        let end = text.floor_char_boundary(self.most - self.text.len());
        self.text.push_str(&text[..end]);
        if end == text.len() {
            Ok(())
        } else {
            Err(fmt::Error)
        }
    }
}
