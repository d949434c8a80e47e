//! An input that was made by editing another, and the way back to that one's offsets.
//!
//! Trees, errors and the spans of an answer all speak of the original.

use super::Input;
use std::ops::Range;

/// A stretch of an edited input, which lasts until the next starts.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Stretch {
    pub start: usize,
    /// The position in the original that it was copied from, or inserted at.
    pub origin: usize,
    pub is_inserted: bool,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Edited<'i> {
    pub original: &'i Input<'i>,
    /// The last is an empty insertion at the end.
    pub stretches: &'i [Stretch],
}

impl Edited<'_> {
    /// The stretch that holds the unit at a position.
    pub fn stretch(&self, at: usize) -> Stretch {
        self.stretches[self.index(at)]
    }

    pub fn index(&self, at: usize) -> usize {
        (self.stretches).partition_point(|stretch| stretch.start <= at) - 1
    }

    /// The original's position for one here, which is the start or else the end of a terminal.
    pub fn origin(&self, at: usize, is_end: bool) -> usize {
        let stretch = self.stretch(at.saturating_sub(is_end.into()));
        stretch.origin
            + if stretch.is_inserted {
                0
            } else {
                at - stretch.start
            }
    }

    /// The positions of the original that no stretch was copied from, in order.
    pub fn dropped(&self) -> Vec<Range<usize>> {
        let (mut dropped, mut copied) = (Vec::new(), 0);
        for pair in self
            .stretches
            .windows(2)
            .filter(|pair| !pair[0].is_inserted)
        {
            dropped.push(copied..pair[0].origin);
            copied = pair[0].origin + pair[1].start - pair[0].start;
        }
        dropped.push(copied..self.original.end);
        dropped.retain(|range| !range.is_empty());
        dropped
    }

    /// The inverse, for the start of a terminal.
    pub fn position(&self, origin: usize) -> usize {
        let later = self
            .stretches
            .partition_point(|stretch| stretch.origin <= origin);
        let stretch = self.stretches[later.saturating_sub(1)];
        let end = self
            .stretches
            .get(later)
            .map_or(stretch.start, |next| next.start);
        end.min(stretch.start + origin.saturating_sub(stretch.origin))
    }
}
