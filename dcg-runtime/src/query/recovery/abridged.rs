//! The jumps that the chart took to one error in; out, an input without those turns.
//!
//! The backtracker reads that in place of the whole, to compare repairs and to find the turns before
//! the next error. So each stretch is read only a few times, however many errors there are. Nothing
//! is concluded from it: errors are worded, and the repaired input is parsed, with all turns in place.

use super::revision::Revision;
use crate::machine::turns::Turns;
use crate::memo::Jump;

/// Disjoint jumps, in order.
#[derive(Default)]
pub(super) struct Abridgement(Vec<Jump>);

impl Abridgement {
    #[inline]
    pub fn new(mut jumps: Vec<Jump>) -> Self {
        jumps.dedup_by(|later, earlier| later.from < earlier.to);
        Self(jumps)
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    #[inline]
    pub fn apply<'i>(&self, revision: &Revision<'i>) -> Revision<'i> {
        let mut shorter = revision.clone();
        for jump in self.0.iter().rev() {
            shorter.replace(jump.from..jump.to, &[]);
        }
        shorter
    }

    /// The position in the whole of one in the abridged input. At a cut, it is past the cut.
    #[inline]
    pub fn restore(&self, mut position: usize) -> usize {
        for jump in &self.0 {
            if position >= jump.from {
                position += jump.to - jump.from;
            }
        }
        position
    }

    /// The inverse of [`restore`](Self::restore).
    #[inline]
    fn shorten(&self, position: usize) -> usize {
        let cut = |jump: &Jump| position.clamp(jump.from, jump.to) - jump.from;
        position - self.0.iter().map(cut).sum::<usize>()
    }

    /// These jumps and those of the turns of the abridged input, as far as they land by `horizon`.
    #[inline]
    pub fn jumps(&self, turns: Option<&Turns>, horizon: usize) -> Vec<Jump> {
        let mut jumps = self.0.clone();
        for mut jump in turns.map_or(Vec::new(), |turns| turns.jumps(self.shorten(horizon))) {
            (jump.from, jump.to) = (self.restore(jump.from), self.restore(jump.to));
            let mut known = self.0.iter();
            let earlier = known.find(|it| (it.nonterminal, it.to) == (jump.nonterminal, jump.from));
            jump.from = earlier.map_or(jump.from, |earlier| earlier.from);
            jumps.push(jump);
        }
        jumps.retain(|jump| jump.to <= horizon);
        jumps
    }
}
