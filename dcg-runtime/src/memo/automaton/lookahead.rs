//! The lookahead for each piece of input that has been seen, worked out on first need.

use crate::limits::Exceeded;
use crate::memo::analysis::first_follow::{Lead, Next};
use crate::memo::budget::{Growth, Held};
use crate::memo::host::Host;
use dcg_grammar::analysis::Node;
use foldhash::HashMap;

/// Tells one [`Look`] from another.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct LookId(u32);

/// What one [`Next`] allows.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Look {
    pub id: LookId,
    /// The lead of the terminals that need exactly this key.
    pub keyed: Option<Lead>,
    /// Whether this is for [`Next::Anything`].
    pub is_blind: bool,
    /// Where its nodes start in [`Looks::reached`].
    first: usize,
}

#[derive(Default)]
pub(crate) struct Looks {
    known: HashMap<Next, Look>,
    by_seeds: HashMap<Vec<Node>, usize>,
    reached: Vec<bool>,
}

impl Looks {
    #[inline]
    pub fn look(&mut self, host: &mut Host<'_, '_>, next: Next) -> Look {
        match self.known.get(&next) {
            Some(&look) => look,
            None => self.add(host, next),
        }
    }

    fn add(&mut self, host: &mut Host<'_, '_>, next: Next) -> Look {
        let (grammar, graph) = (host.program.grammar, host.program.lookahead());
        let keyed = match next {
            Next::Key(key) => match graph.keyed(key) {
                None if grammar.input.is_split() => return self.look(host, Next::Unknown),
                keyed => keyed,
            },
            _ => None,
        };
        let first = *self
            .by_seeds
            .entry(graph.seeds(grammar, next))
            .or_insert_with_key(|seeds| {
                let first = self.reached.len();
                self.reached.extend(graph.reach(seeds, &mut host.budget));
                first
            });
        let look = Look {
            id: LookId(self.known.len() as u32),
            keyed,
            is_blind: next == Next::Anything,
            first,
        };
        self.known.insert(next, look);
        look
    }

    /// `lead` is not that of a key.
    #[inline]
    pub fn allows(&self, look: Look, lead: Lead) -> bool {
        self.reached[look.first + lead.index()]
    }

    /// Bit `n` is set where `leads[n]` is allowed. There are at most 64.
    #[inline]
    pub fn allowed(&self, look: Look, leads: &[Lead]) -> u64 {
        let reached = &self.reached[look.first..];
        let add = |mask: u64, lead: &Lead| mask << 1 | u64::from(reached[lead.index()]);
        leads.iter().rev().fold(0, add)
    }
}

impl Held for Looks {
    fn survey(&mut self, growth: &mut Growth) -> Result<(), Exceeded> {
        growth.vector(&mut self.reached)?;
        growth.map(&mut self.by_seeds)?;
        growth.map(&mut self.known)
    }
}
