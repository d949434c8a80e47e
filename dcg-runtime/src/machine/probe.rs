//! One run of a lookahead automaton, generated or interpreted.
//!
//! Mostly one edge fits the input, and the probe follows it. Where several do, as `"if "` and a letter,
//! it follows one and keeps the arms of the others. So it can still find that no name stands there.

use super::Machine;

/// The most edges that a probe follows once it has kept an arm, which is about the cost of the choice
/// point that it may spare. Without a bound, it could read one long run again from each of its letters.
const MOST_EDGES_PAST_A_FORK: u32 = 16;

pub struct Probe {
    pub state: usize,
    pub at: usize,
    start: usize,
    /// The arms of the edges that fit and were not followed, by bit.
    kept: u64,
    /// The arms, next state and next position of the edge to follow.
    ahead: Option<(u64, usize, usize)>,
    edges_past_a_fork: u32,
}

impl Probe {
    #[inline]
    pub const fn new(start: usize) -> Self {
        Self {
            state: 0,
            at: start,
            start,
            kept: 0,
            ahead: None,
            edges_past_a_fork: 0,
        }
    }

    /// Notes an edge that fits, and has no next state.
    #[inline]
    pub fn keep(&mut self, arms: u64) {
        self.kept |= arms;
    }

    /// Notes an edge that fits, and leads to this state at this position.
    #[inline]
    pub fn offer(&mut self, arms: u64, state: usize, at: usize) {
        if let Some((other_arms, ..)) = self.ahead.replace((arms, state, at)) {
            self.keep(other_arms);
        }
    }
}

impl Machine<'_> {
    /// Once the edges of a state are noted: the arms that are left, or `None` where the probe goes on.
    #[inline]
    pub fn advance_probe(&mut self, probe: &mut Probe) -> Option<u64> {
        let (arms, state, at) = probe.ahead.take().unwrap_or_default();
        let left = probe.kept | arms;
        if left == probe.kept
            || left.is_power_of_two()
            || probe.edges_past_a_fork == MOST_EDGES_PAST_A_FORK
        {
            self.looked_ahead(probe.start, probe.at);
            return Some(left);
        }
        match probe.kept {
            0 => self.fuel -= 1,
            _ => probe.edges_past_a_fork += 1,
        }
        (probe.state, probe.at) = (state, at);
        None
    }
}
