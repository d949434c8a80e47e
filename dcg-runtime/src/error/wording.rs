//! What the engines know of a failure in, the error that words it out.

use super::clip::clipped_at_difference;
use super::{Error, ErrorKind, Place};
use crate::limits::Exceeded;
use dcg_grammar::{Goal, GoalKind, Grammar};

const MOST_READING: usize = 300;

impl Error {
    /// `place` is the smallest stretch of input on which two parses differ.
    pub(crate) fn ambiguous(place: Place, readings: [String; 2]) -> Self {
        let [first, second] = clipped_at_difference(&readings, MOST_READING);
        let message = format!("ambiguous input, with two readings:\n  1. {first}\n  2. {second}");
        let mut error = Self::new(ErrorKind::Ambiguous, Some(place), &message);
        error.details_mut().readings = Some(readings);
        error
    }

    pub(crate) fn fault(place: Option<Place>, message: String) -> Self {
        Self::new(ErrorKind::Fault, place, &message)
    }

    pub(crate) fn too_many_parses() -> Self {
        let message = "there are more parses than a `u128` can count";
        Self::new(ErrorKind::Limit, None, message)
    }

    /// One engine found a parse where the other found none.
    pub(crate) fn inconsistent(grammar: &Grammar) -> Self {
        let is_closure =
            |goal: &Goal| matches!(goal.kind, GoalKind::Test(_) | GoalKind::Function(_));
        Self::usage(match grammar.goals.iter().any(is_closure) {
            true => "a closure of the grammar gave two answers for the same inputs".to_owned(),
            false => "the engines disagree about this input, which is a bug in dcg; \
                      `.engine(Engine::Memo)` avoids it"
                .to_owned(),
        })
    }

    pub(crate) fn usage(message: String) -> Self {
        Self::new(ErrorKind::Usage, None, &message)
    }
}

impl From<Exceeded> for Error {
    #[cold]
    fn from(exceeded: Exceeded) -> Self {
        let passed = |limit: &str, value: String, method: &str| {
            format!(
                "the {limit} limit of {value} was exceeded; \
                 raise it with `.limits(Limits::new().{method}(..))`"
            )
        };
        let message = match exceeded {
            Exceeded::InputSize(units) => passed("input size", units.to_string(), "input_size"),
            Exceeded::Steps(steps) => passed("work", format!("{steps} steps"), "steps"),
            Exceeded::Memory(bytes) => passed("memory", format!("{bytes} bytes"), "memory"),
            Exceeded::Depth(levels) => passed("depth", format!("{levels} levels"), "depth"),
            Exceeded::UnboundLength => {
                let message = "the length of a `within` or a `take` is not bound when it is \
                    reached; it must come from earlier input or from `bind`, and fit in an `i64`";
                return Self::fault(None, message.to_owned());
            }
            Exceeded::NestedCut => "the grammar has `a, ( b, ! ; c )`, where here only a later \
                 solution of `a` reaches the cut; Prolog's answers cannot be worked out then, \
                 so make `a` deterministic"
                .to_owned(),
            Exceeded::Allocation => "out of memory, before the memory limit was reached; \
                 to stop sooner, lower it with `.limits(Limits::new().memory(..))`"
                .to_owned(),
        };
        Self::new(ErrorKind::Limit, None, &message)
    }
}
