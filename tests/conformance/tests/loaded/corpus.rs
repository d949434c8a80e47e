//! The corpus, loaded at run time.

use dcg::load::{self, Loader};
use dcg_conformance::{Entry, assert_all, corpus::check, same};
use dcg_reference::corpus::{self, Sample};

fn load(sample: &Sample) -> Result<load::Grammar, load::Error> {
    let (name, arity) = sample.start.split_once('/').unwrap();
    let mut loader = Loader::new().entry(name, arity.parse().unwrap());
    if sample.bounded_cycles {
        loader = loader.allow_bounded_cycles();
    }
    loader.file(&sample.path)
}

#[test]
fn each_sample_has_its_parses_or_its_cycle() {
    assert_all(corpus::samples().iter().map(|sample| {
        let checked = match load(sample) {
            Ok(grammar) => same("its cycle", &sample.cycle[..], &[])
                .and_then(|()| check(sample, Entry::Loaded(&grammar))),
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
        (sample.name.clone(), checked)
    }));
}
