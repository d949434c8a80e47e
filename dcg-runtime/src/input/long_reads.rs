//! Keeps matching patterns linear, after Reps, "Maximal-munch tokenization in linear time" (1998).
//!
//! A pattern that reads far and fails would do so again from one byte on. So a long read notes its
//! state at regular positions, with the match that it came to. Another that is in the same state at
//! one of them has its answer.

use dcg_grammar::dfa::Dfa;
use std::collections::HashMap;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, OnceLock, PoisonError};

/// The fewest bytes of a long read.
pub const LONG_READ: usize = 128;
/// The distance between two of its notes.
const STRIDE: usize = 32;

/// By the address of a pattern, a position with a state, and the end of the input: the end of the
/// longest match from there on, or 0 for none.
type Notes = HashMap<(usize, usize, usize), usize>;

#[derive(Debug, Default)]
pub(crate) struct LongReads {
    /// Made on first use, as most inputs have no long read.
    notes: OnceLock<Box<Mutex<Notes>>>,
    are_overlapping: AtomicBool,
}

impl LongReads {
    /// The end of the longest match at `at`, or `at` where there is none. Bytes read are added to `steps`.
    #[inline]
    pub fn longest(&self, pattern: &Dfa, bytes: &[u8], at: usize, steps: &mut u64) -> usize {
        // Looking for a note is worth it sooner once reads have been found to overlap.
        let unnoted = if self.are_overlapping.load(Ordering::Relaxed) {
            STRIDE / 2
        } else {
            LONG_READ
        };
        let stop = (at + unnoted).next_multiple_of(STRIDE);
        let (state, length, read) = pattern.run(Dfa::START, &bytes[at..stop.min(bytes.len())]);
        *steps += read as u64;
        match state == Dfa::DEAD || stop >= bytes.len() {
            true => at + length,
            false => self
                .go_on(pattern, bytes, stop, state, steps)
                .max(at + length),
        }
    }

    #[cold]
    fn go_on(
        &self,
        pattern: &Dfa,
        bytes: &[u8],
        mut at: usize,
        mut state: u16,
        steps: &mut u64,
    ) -> usize {
        let mut known = self
            .notes
            .get_or_init(Box::default)
            .lock()
            .unwrap_or_else(PoisonError::into_inner);
        let (mut passed, mut end) = (Vec::new(), 0);
        while state != Dfa::DEAD && at < bytes.len() {
            let key = (
                std::ptr::from_ref(pattern).addr(),
                at << 16 | usize::from(state),
                bytes.len(),
            );
            if let Some(&later) = known.get(&key) {
                end = end.max(later);
                if later == 0 {
                    self.are_overlapping.store(true, Ordering::Relaxed);
                }
                break;
            }
            passed.push(key);
            let (next, length, read) = pattern.run(state, &bytes[at..bytes.len().min(at + STRIDE)]);
            end = if length > 0 { at + length } else { end };
            *steps += read as u64;
            (state, at) = (next, at + STRIDE);
        }
        for key in passed {
            known.insert(key, if end > key.1 >> 16 { end } else { 0 });
        }
        end
    }
}
