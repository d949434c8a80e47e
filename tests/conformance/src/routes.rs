//! The ways in which one question can be answered: an engine, and the thresholds that are lowered.

use dcg::{Engine, Limits, Query};
use dcg_reference::Dice;
use dcg_runtime::thresholds::{Threshold, lower};

/// What the plain route may take. A query that needs more is not judged.
const STEPS: u64 = 400_000;
const MEMORY: usize = 4 << 20;
/// The others may take this many times as much, but for backtracking alone.
const LEEWAY: u8 = 16;

#[derive(Clone, Debug)]
pub struct Route {
    pub engine: Engine,
    pub lowered: Vec<Threshold>,
}

impl Route {
    /// The route with the fewest shortcuts. It answers where the reference cannot.
    pub const PLAIN: Self = Self {
        engine: Engine::Memo,
        lowered: Vec::new(),
    };

    /// One for each engine. `Backtrack` comes before `Auto`, which then finds the plan made.
    pub fn random(dice: &mut Dice) -> [Self; 3] {
        [Engine::Memo, Engine::Backtrack, Engine::Auto].map(|engine| {
            let mut lowered = Threshold::ALL.to_vec();
            match dice.below(4) {
                0 if engine != Engine::Memo => lowered.clear(),
                1 if engine != Engine::Memo => lowered.retain(|_| dice.one_in(2)),
                _ => {}
            }
            Self { engine, lowered }
        })
    }

    /// As [`of`](Self::of), with few steps, since `recover` may take them anew for each repair.
    pub fn for_recovery<'i>(&self, query: &Query<'i>) -> Query<'i> {
        let limits = Limits::new().steps(STEPS / 16).memory(MEMORY);
        self.of(query).limits(lower(limits, &self.lowered))
    }

    pub fn of<'i>(&self, query: &Query<'i>) -> Query<'i> {
        let leeway = match self.engine {
            Engine::Memo if self.lowered.is_empty() => 1,
            _ => LEEWAY,
        };
        let steps = match self.engine {
            Engine::Backtrack => STEPS / 4,
            _ => STEPS * u64::from(leeway),
        };
        let limits = Limits::new()
            .steps(steps)
            .memory(MEMORY * usize::from(leeway));
        let limits = lower(limits, &self.lowered);
        query.clone().engine(self.engine).limits(limits)
    }
}
