//! An edited input in; out, how it differs from the original.

use super::revision::{Content, Revision};
use std::ops::Range;

/// One change to the input, from [`Recovery::repairs`](crate::Recovery::repairs).
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Repair {
    range: Range<usize>,
    text: String,
    bytes: Vec<u8>,
}

impl Repair {
    /// The input that it drops: bytes of text, or indices of a slice. It is empty for an insertion.
    #[inline]
    #[must_use]
    pub fn range(&self) -> Range<usize> {
        self.range.clone()
    }

    /// What it puts there, with any space that keeps words apart. In `tokens`, the names of the tokens.
    #[inline]
    #[must_use]
    pub fn text(&self) -> &str {
        &self.text
    }

    /// The same as bytes, which in a `bytes` grammar need not be UTF-8.
    #[inline]
    #[must_use]
    pub fn bytes(&self) -> &[u8] {
        &self.bytes
    }
}

/// `{"start", "end", "text"}`.
#[cfg(feature = "serde")]
impl serde::Serialize for Repair {
    #[inline]
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        use serde::ser::SerializeMap;
        let mut map = serializer.serialize_map(Some(3))?;
        map.serialize_entry("start", &self.range.start)?;
        map.serialize_entry("end", &self.range.end)?;
        map.serialize_entry("text", &self.text)?;
        map.end()
    }
}

impl Revision<'_> {
    #[inline]
    pub fn repairs(&self) -> Vec<Repair> {
        let end = self.original.problem.input.end;
        let (mut repairs, mut inserted, mut copied) = (Vec::new(), Vec::new(), 0);
        for piece in &self.pieces {
            match piece.content {
                Content::Text(text) | Content::Element(_, text) => inserted.push(text),
                Content::Copied(length) => {
                    repairs.extend(self.repair(copied..piece.origin, &inserted));
                    inserted.clear();
                    copied = piece.origin + length;
                }
            }
        }
        repairs.extend(self.repair(copied..end, &inserted));
        repairs
    }

    #[inline]
    fn repair(&self, dropped: Range<usize>, inserted: &[&[u8]]) -> Option<Repair> {
        if dropped.is_empty() && inserted.is_empty() {
            return None;
        }
        let input = &self.original.problem.input;
        let mut bytes = match input.grammar.input.is_split() {
            true => inserted.join(&b' '),
            false => inserted.concat(),
        };
        // Words that go into a text stand at the start of the next word, or after the last.
        if dropped.is_empty() && input.has_own_offsets && input.end > 0 {
            let at = if dropped.end < input.end {
                bytes.len()
            } else {
                0
            };
            bytes.insert(at, b' ');
        }
        Some(Repair {
            range: input.offsets(dropped),
            text: String::from_utf8_lossy(&bytes).into_owned(),
            bytes,
        })
    }
}
