//! A sample of the corpus goes in; each of its inputs is checked on each engine.

use dcg::{Engine, Query};
use dcg_reference::Dice;
use dcg_reference::corpus::{Sample, Trial};

use crate::complaint::{Checked, same};
use crate::entry::Entry;
use crate::routes::Route;

pub fn check(sample: &Sample, entry: Entry<'_>) -> Checked {
    same("it has inputs", sample.trials.is_empty(), false)?;
    let mut dice = Dice::new(0);
    for trial in &sample.trials {
        let input = entry.input(&trial.input);
        let query = entry.query(&input, None, false);
        for route in Route::random(&mut dice) {
            for query in [query.clone().engine(route.engine), route.of(&query)] {
                check_trial(&query, route.engine, sample, trial).map_err(|complaint| {
                    complaint.after(format_args!("{:?} by {route:?}", trial.input))
                })?;
            }
        }
    }
    Ok(())
}

fn check_trial(query: &Query<'_>, engine: Engine, sample: &Sample, trial: &Trial) -> Checked {
    // Where cycles are bounded, the backtracking engine may have no plan.
    if engine == Engine::Memo || engine == Engine::Backtrack && !sample.bounded_cycles {
        let mut parses = query.clone().all().take(100).flatten();
        let is_right = parses.all(|parse| parse.is_backtracked() == (engine == Engine::Backtrack));
        same("the engine asked for ran", is_right, true)?;
    }
    let count = query.clone().count().map_err(|error| error.to_string());
    if let Some(failure) = &trial.failure {
        let says_so = count.as_ref().is_err_and(|error| error.contains(failure));
        return same(&format!("{count:?} must say {failure:?}"), says_so, true);
    }
    same("count", count, Ok(trial.answers.len() as u128))?;
    let mut got: Vec<_> = (query.clone().all())
        .map(|parse| parse.map_or_else(|e| e.to_string(), |p| p.to_string()))
        .collect();
    let mut want = trial.answers.clone();
    if engine == Engine::Backtrack {
        got.sort();
        want.sort();
    }
    same("all", got, want)
}
