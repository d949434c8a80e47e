//! Every size at which a query takes another route to the same answer.
//!
//! A shortcut that starts at a size is not reached by a test on a short input. So a query's limits
//! can say which thresholds are *lowered*: each then has the value at which its shortcut starts
//! soonest, and five words take the route of a megabyte. The `dcg` crate does not export this.

use crate::limits::{Bounds, Limits};

macro_rules! thresholds {
    ($($(#[$reason:meta])* $name:ident = $usual:expr, lowered $lowered:expr;)*) => {
        /// A size at which a query changes its route.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Threshold {
            $($(#[$reason])* $name,)*
        }

        impl Threshold {
            pub const ALL: &[Self] = &[$(Self::$name),*];

            #[inline]
            const fn value(self, is_lowered: bool) -> usize {
                match self {
                    $(Self::$name => if is_lowered { $lowered } else { $usual },)*
                }
            }
        }
    };
}

thresholds! {
    /// An interpreted plan is made once the grammar has been given this many units of input for each
    /// rule. The chart reads about that many in the time that planning a rule takes.
    UnitsPerRule = 64, lowered 0;
    /// The steps that `Auto` lets the backtracker take on any input, beyond those in proportion to
    /// what it has read. Setting up a chart costs about as much.
    FreeSteps = 2000, lowered 0;
    /// The results of one call that are set aside, where a tie among them is seen. Each may hold a
    /// copy of all the call's bindings, so any more go straight on to the caller.
    MostCollected = 8, lowered 1;
    /// The share of the input, in per cent, that the chart may read call by call to settle ties.
    /// Past it, reading all of the input once is no worse.
    ChartedPercent = 50, lowered usize::MAX;
    /// The words or tokens that a query of a prefix splits off at first. It doubles them while an
    /// engine looks past the last, so that a stream of short records takes linear time.
    FirstWindow = 32, lowered 1;

    /// Up to this many units, an error copies the input and is worded only when it is looked at.
    MostDeferred = 256, lowered 0;
    /// The chart that words an error jumps over turns of loops to at most this many bytes before the
    /// failure. If it lands too near, it has to start again.
    NearBytes = 64, lowered 0;
    /// The same in words or tokens.
    NearElements = 10, lowered 0;
    /// Turns are noted in runs of about this many units, so that short ones take little room.
    TurnStride = 64, lowered 0;

    /// A column of the forest is pruned to its first derivations, or to their number, where it has
    /// this many spare links. With fewer, pruning costs more than it saves.
    SpareLinks = 16, lowered 0;
    /// A chart that keeps no forest drops its finished calls once it holds this many entries.
    LeastForgotten = 1 << 16, lowered 0;
    /// From this many rules on, a call looks them up by an argument. Fewer are quicker to try.
    FewestIndexed = 8, lowered 0;
    /// After this many compounds, a walk over a term remembers those that it has seen, so that a
    /// shared subterm is walked once. Most terms are smaller, and need no table.
    ShortWalk = 32, lowered 1;
}

/// A set of thresholds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Lowered(u32);

impl Lowered {
    pub const NONE: Self = Self(0);
}

/// These limits, with some thresholds lowered as well.
#[must_use]
pub fn lower(mut limits: Limits, thresholds: &[Threshold]) -> Limits {
    for &threshold in thresholds {
        limits.lowered.0 |= 1 << threshold as u32;
    }
    limits
}

impl Threshold {
    #[inline]
    const fn under(self, lowered: Lowered) -> usize {
        self.value(lowered.0 >> self as u32 & 1 == 1)
    }
}

impl Limits {
    #[inline]
    pub(crate) const fn threshold(&self, threshold: Threshold) -> usize {
        threshold.under(self.lowered)
    }
}

impl Bounds {
    #[inline]
    pub const fn threshold(&self, threshold: Threshold) -> usize {
        threshold.under(self.lowered)
    }
}
