//! A seed in; out, derivations at random, for `sample` and for the search for ambiguities.
//!
//! Each attempt searches afresh. One that backtracks for long is dropped, since the
//! choice at fault is often an early one.
//!
//! | Module | Job |
//! |---|---|
//! | `guide` | Shares the size among the calls, and orders the rules of each |
//! | `growth` | How much of a sentence each call is worth |
//! | `routes` | The way down to a rule that no sentence has used yet |
//! | `texts` | Text for the tokens and classes that a derivation leaves open |

mod dice;
mod growth;
mod guide;
mod routes;
mod texts;

pub(super) use dice::Dice;
pub(super) use guide::Guide;
pub(super) use texts::RandomTexts;

use super::derivations::Derivations;
use super::lengths::CallId;
use crate::limits::Exceeded;
use dcg_grammar::Rule;
use growth::Growth;
use routes::{Choice, Routes};
use std::collections::{HashSet, VecDeque};

/// The least steps that an attempt gets for each terminal of its size. More are given as attempts fail.
const PATIENCE: u64 = 400;
/// The most terminals that are aimed for, whatever the bound.
const LARGEST_SIZE: u64 = 1 << 20;
/// How often a rule is aimed at before it is taken to be in no sentence.
const MOST_AIMS: usize = 16;

pub(super) enum Attempt {
    Found,
    GaveUp,
    /// The search ran to its end: there is no derivation within the bound.
    NoneExists,
}

pub(super) struct RandomDerivations {
    routes: Routes,
    /// The choices that no sentence may have made yet, each with how often it has been aimed at.
    unused: VecDeque<(Choice, usize)>,
    /// The addresses of the rules that sentences have used.
    used: HashSet<usize>,
    patience: u64,
}

#[inline]
fn address(rule: &Rule) -> usize {
    std::ptr::from_ref(rule).addr()
}

impl RandomDerivations {
    /// Makes the search random from now on.
    #[inline]
    pub fn new(derivations: &mut Derivations<'_>, mut dice: Dice, most_tokens: usize) -> Self {
        let lengths = &derivations.lengths;
        let (routes, mut unused) = (Routes::new(lengths), Vec::new());
        for call in (0..lengths.calls()).map(CallId::new) {
            let choices = (0..lengths.ways(call).len()).map(|way| Choice { call, way });
            let fits = |&choice: &Choice| {
                routes.shortest(lengths, choice) <= most_tokens.min(usize::MAX - 1)
            };
            unused.extend(choices.filter(fits).map(|choice| (choice, 0)));
        }
        dice.shuffle(&mut unused);
        let growth = Growth::new(lengths);
        derivations.guide = Some(Guide {
            dice,
            growth,
            size: 0,
            route: Vec::new(),
        });
        Self {
            routes,
            unused: unused.into(),
            used: HashSet::new(),
            patience: PATIENCE,
        }
    }

    /// Any size that a sentence of at most `bound` terminals could have.
    #[inline]
    pub fn pick_size(derivations: &mut Derivations<'_>, bound: usize) -> usize {
        let (least, Some(guide)) = (
            derivations.lengths.shortest(CallId::ENTRY),
            &mut derivations.guide,
        ) else {
            return bound;
        };
        // A size that the limit on steps could not reach would waste them all.
        let reachable =
            (derivations.solver.store.bounds.steps / (4 * PATIENCE)).min(LARGEST_SIZE) as usize;
        let most = bound
            .min(reachable)
            .min(guide.growth.longest(CallId::ENTRY).unwrap_or(bound));
        least.saturating_add(guide.dice.below(most.saturating_sub(least) + 1))
    }

    /// Looks for a derivation of about `size` terminals, and of at most `bound`.
    /// Its steps are added to the solver's, and may pass the solver's limit only as an error.
    #[inline]
    pub fn attempt(
        &mut self,
        derivations: &mut Derivations<'_>,
        size: usize,
        bound: usize,
    ) -> Result<Attempt, Exceeded> {
        let (lengths, limit) = (&derivations.lengths, derivations.solver.store.bounds.steps);
        let mut least = lengths.shortest(CallId::ENTRY);
        let (Some(guide), true) = (&mut derivations.guide, least <= bound.min(usize::MAX - 1))
        else {
            return Ok(Attempt::NoneExists);
        };
        guide.route.clear();
        if guide.dice.one_in(2) {
            let is_used = |&mut (Choice { call, way }, aims): &mut (Choice, usize)| {
                aims == MOST_AIMS || self.used.contains(&address(lengths.ways(call)[way].rule))
            };
            while self.unused.pop_front_if(is_used).is_some() {}
            if let Some((choice, aims)) = self.unused.pop_front() {
                let shortest = self.routes.shortest(lengths, choice);
                if shortest <= bound {
                    (least, guide.route) = (shortest, self.routes.to(choice));
                }
                self.unused
                    .push_back((choice, aims + usize::from(shortest <= bound)));
            }
        }
        guide.size = size.max(least);

        let allowed = self.patience.saturating_mul(guide.size as u64 + 1);
        derivations.restart(bound);
        let solver = &mut derivations.solver;
        solver.store.bounds.steps = limit.min(solver.steps.saturating_add(allowed));
        let found = derivations.advance();
        derivations.solver.store.bounds.steps = limit;
        derivations.check()?;
        Ok(match found {
            Ok(true) => {
                self.patience = PATIENCE.max(self.patience - self.patience / 8);
                Attempt::Found
            }
            Ok(false) => Attempt::NoneExists,
            Err(Exceeded::Steps(_)) => {
                self.patience = self.patience.saturating_add(self.patience / 16);
                Attempt::GaveUp
            }
            Err(other) => return Err(other),
        })
    }

    /// Says that a sentence has these rules, so that they need not be aimed at.
    #[inline]
    pub fn note_used(&mut self, rules: &[&Rule]) {
        if !self.unused.is_empty() {
            self.used.extend(rules.iter().map(|rule| address(rule)));
        }
    }
}
