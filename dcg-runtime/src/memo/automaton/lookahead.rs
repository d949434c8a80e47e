//! A next symbol in; out, the conditions that hold before it. Each symbol is worked out once.

use crate::limits::Exceeded;
use crate::memo::analysis::first_follow::{Condition, Next};
use crate::memo::budget::{Growth, Held};
use crate::memo::host::Host;
use dcg_grammar::analysis::Node;
use foldhash::HashMap;

/// Tells one [`Lookahead`] from another.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct LookaheadId(u32);

/// Which conditions hold before one next symbol.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Lookahead {
    pub id: LookaheadId,
    /// The condition that the next symbol is this one, if a word or a literal starts with it.
    pub keyed: Option<Condition>,
    /// Whether this is for [`Next::Anything`].
    pub allows_all: bool,
    /// Where its conditions start in [`Lookaheads::reached`].
    first: usize,
}

#[derive(Default)]
pub(crate) struct Lookaheads {
    known: HashMap<Next, Lookahead>,
    by_seeds: HashMap<Vec<Node>, usize>,
    reached: Vec<bool>,
}

impl Lookaheads {
    #[inline]
    pub fn look(&mut self, host: &mut Host<'_, '_>, next: Next) -> Lookahead {
        match self.known.get(&next) {
            Some(&look) => look,
            None => self.add(host, next),
        }
    }

    fn add(&mut self, host: &mut Host<'_, '_>, next: Next) -> Lookahead {
        let (grammar, graph) = (host.program.grammar, host.program.lookahead());
        let keyed = match next {
            Next::Key(key) => match graph.keyed(key) {
                None if grammar.input.is_split() => return self.look(host, Next::Unknown),
                keyed => keyed,
            },
            _ => None,
        };
        // A trace shows the calls that cannot start, too.
        let seen = if host.is_tracing() {
            Next::Anything
        } else {
            next
        };
        let first = *self
            .by_seeds
            .entry(graph.seeds(grammar, seen))
            .or_insert_with_key(|seeds| {
                let first = self.reached.len();
                self.reached.extend(graph.reach(seeds, &mut host.budget));
                first
            });
        let look = Lookahead {
            id: LookaheadId(self.known.len() as u32),
            keyed,
            allows_all: next == Next::Anything,
            first,
        };
        self.known.insert(next, look);
        look
    }

    /// `condition` must not be about a key.
    #[inline]
    pub fn allows(&self, look: Lookahead, condition: Condition) -> bool {
        self.reached[look.first + condition.index()]
    }

    /// Bit `n` is set where `conditions[n]` is allowed. There are at most 64.
    #[inline]
    pub fn allowed(&self, look: Lookahead, conditions: &[Condition]) -> u64 {
        let reached = &self.reached[look.first..];
        let add =
            |mask: u64, condition: &Condition| mask << 1 | u64::from(reached[condition.index()]);
        conditions.iter().rev().fold(0, add)
    }
}

impl Held for Lookaheads {
    fn survey(&mut self, growth: &mut Growth) -> Result<(), Exceeded> {
        growth.vector(&mut self.reached)?;
        growth.map(&mut self.by_seeds)?;
        growth.map(&mut self.known)
    }
}
