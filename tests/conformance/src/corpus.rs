//! The corpus on each engine, through the macro and loaded at run time.

use crate::check::{ENGINES, Verdict, assert_all, check_engine, same};
use dcg::load::{self, Loader};
use dcg::{Engine, Query};
use dcg_reference::corpus::{self, Sample, Trial};
use dcg_samples::corpus::ENTRIES;

fn check_trial<'i>(query: impl Fn() -> Query<'i>, engine: Engine, trial: &Trial) -> Verdict {
    let what = format!("{:?} on {engine:?}", trial.input);
    let count = query()
        .engine(engine)
        .count()
        .map_err(|error| error.to_string());
    if let Some(failure) = &trial.failure {
        let says_so = count.as_ref().is_err_and(|error| error.contains(failure));
        return same(
            &format!("{what} must say {failure:?}: {count:?}"),
            says_so,
            true,
        );
    }
    same(&what, count, Ok(trial.answers.len() as u128))?;
    let parses = query().engine(engine).all();
    let mut got: Vec<_> = parses
        .map(|parse| parse.map_or_else(|e| e.to_string(), |p| p.to_string()))
        .collect();
    let mut want = trial.answers.clone();
    if engine == Engine::Backtrack {
        got.sort();
        want.sort();
    }
    same(&what, got, want)
}

fn check<'i>(sample: &'i Sample, entry: impl Fn(&'i str) -> Query<'i>) -> Verdict {
    same("it has inputs", sample.trials.is_empty(), false)?;
    for trial in &sample.trials {
        for engine in ENGINES {
            check_trial(|| entry(&trial.input), engine, trial)?;
            check_engine(
                entry(&trial.input).engine(engine),
                engine,
                sample.bounded_cycles,
            )?;
        }
    }
    Ok(())
}

#[test]
fn through_the_macro() {
    let samples = corpus::samples();
    assert_all(ENTRIES.iter().map(|&(name, entry)| {
        let sample = samples.iter().find(|sample| sample.name == name).unwrap();
        (name.to_owned(), check(sample, entry))
    }));
}

fn load(sample: &Sample) -> Result<load::Grammar, load::Error> {
    let (name, arity) = sample.start.split_once('/').unwrap();
    let mut loader = Loader::new().entry(name, arity.parse().unwrap());
    if sample.bounded_cycles {
        loader = loader.allow_bounded_cycles();
    }
    loader.file(&sample.path)
}

#[test]
fn loaded_at_run_time() {
    assert_all(corpus::samples().iter().map(|sample| {
        let verdict = match load(sample) {
            Ok(grammar) => same("its cycle", &sample.cycle[..], &[])
                .and_then(|()| check(sample, |input| grammar.start().text(input).unwrap())),
            Err(error) => {
                let error = error.to_string();
                let names_cycle = !sample.cycle.is_empty()
                    && sample.cycle.iter().all(|name| error.contains(name));
                same(
                    &error,
                    names_cycle && error.contains("not offline-parsable"),
                    true,
                )
            }
        };
        (sample.name.clone(), verdict)
    }));
}
