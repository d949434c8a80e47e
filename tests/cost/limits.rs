//! Past a limit comes an error that names it and says how to raise it.

use dcg::{Engine, Error, ErrorKind, FromTerm, IntoTerm, Limits, dcg};
use std::fmt::Debug;

const ENGINES: [Engine; 3] = [Engine::Auto, Engine::Backtrack, Engine::Memo];

dcg! {
    grammar growth for str;
    pub nest/1, list/1, doubled/1, twins/0, strangers/0, same/2;

    nest(zero) --> [].
    nest(next(N)) --> "a", nest(N).

    list(Cs) --> many(letter, Cs).
    letter(C) --> [C @ 'a'..='b'].

    // n letters give a term of 2^n leaves in 2n cells.
    doubled(leaf(_)) --> [].
    doubled(fork(T, T)) --> "a", doubled(T).

    // Two such terms, made apart, are compared leaf by leaf.
    twins --> doubled(T), "b", doubled(T).

    // Each side has 2^n answers, and no two of them can be merged.
    strangers --> bits(A), "b", bits(B), { dif(A, B) }, same(A, B).
    bits([]) --> [].
    bits([0 | Bits]) --> "a", bits(Bits).
    bits([1 | Bits]) --> "a", bits(Bits).

    same(X, X) --> [].
}

#[derive(Debug, PartialEq, FromTerm, IntoTerm)]
enum Number {
    Zero,
    Next(Box<Number>),
}

fn number(levels: usize) -> Number {
    (0..levels).fold(Number::Zero, |inner, _| Number::Next(Box::new(inner)))
}

#[track_caller]
fn assert_limit<T: Debug>(result: Result<T, Error>, method: &str) {
    let error = result.unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Limit, "{error}");
    let advice = format!("Limits::new().{method}(");
    assert!(error.to_string().contains(&advice), "{error}");
}

fn on_stack(bytes: usize, work: fn()) {
    let thread = std::thread::Builder::new().stack_size(bytes);
    thread.spawn(work).unwrap().join().unwrap();
}

#[test]
fn input_size() {
    for engine in ENGINES {
        let query = |text| {
            growth::list(text)
                .engine(engine)
                .limits(Limits::new().input_size(3))
        };
        assert_eq!(query("aba").count(), Ok(1));
        assert_limit(query("abab").count(), "input_size");
    }
}

#[test]
fn every_query_stops_at_the_limit_on_steps_or_memory() {
    let text = "a".repeat(40) + "b" + &"a".repeat(40);
    let few_steps = Limits::new().steps(100_000);
    for engine in ENGINES {
        let query = growth::strangers(&text).engine(engine).limits(few_steps);
        assert_limit(query.clone().unique(), "steps");
        assert_limit(query.clone().first(), "steps");
        assert_limit(query.clone().count(), "steps");
        assert_limit(query.clone().matches(), "steps");
        let mut all = query.all();
        assert_limit(all.next().unwrap(), "steps");
        assert!(all.next().is_none());
    }
    let text = "a".repeat(100_000);
    for engine in ENGINES {
        let query = growth::nest(&text).engine(engine);
        assert_limit(
            query.limits(Limits::new().memory(100_000)).unique(),
            "memory",
        );
    }
}

#[test]
fn one_exponential_unification_is_stopped_or_solved() {
    let text = "a".repeat(60) + "b" + &"a".repeat(60);
    for engine in ENGINES {
        let query = growth::twins(&text)
            .engine(engine)
            .limits(Limits::new().steps(1_000_000));
        match query.unique() {
            Ok(parse) => assert_eq!(parse.to_string(), "twins"),
            stopped => assert_limit(stopped, "steps"),
        }
    }
}

#[test]
fn a_term_that_sharing_has_made_exponential_is_not_written_out() {
    #[derive(Debug, FromTerm)]
    enum Fork {
        Fork(Box<Fork>, Box<Fork>),
    }

    for engine in ENGINES {
        let small = growth::doubled("aa").engine(engine).unique().unwrap();
        assert_eq!(small.to_string().matches("leaf(_0)").count(), 4);

        let text = "a".repeat(200);
        let huge = growth::doubled(&text).engine(engine).unique().unwrap();
        assert_limit(huge.term().try_to_string(), "memory");
        assert_limit(huge.get::<Fork>(0).map(|Fork::Fork(a, b)| (a, b)), "memory");
        assert!(huge.to_string().contains("memory limit"), "{huge}");
        assert_eq!(huge.arg(0).name(), Some("fork"));
        assert_eq!(huge.tree().root().range(), 0..200);
        #[cfg(feature = "serde")]
        assert!(serde_json::to_string(&huge).is_err());

        let copy = growth::same("")
            .engine(engine)
            .limits(Limits::new().steps(1_000_000))
            .bind(0, huge.arg(0))
            .unique();
        match copy {
            Ok(copy) => assert_limit(copy.arg(1).try_to_string(), "memory"),
            stopped => assert_limit(stopped, "steps"),
        }
    }
}

#[test]
fn the_depth_limit_is_exact_in_both_directions() {
    let limits = Limits::new().depth(40);
    let read = |levels| {
        growth::nest(&"a".repeat(levels))
            .limits(limits)
            .unique()?
            .get::<Number>(0)
    };
    assert_eq!(read(40), Ok(number(40)));
    assert_limit(read(41), "depth");
    let write = |levels| {
        growth::same("")
            .limits(limits)
            .bind(0, number(levels))
            .count()
    };
    assert_eq!(write(40), Ok(1));
    assert_limit(write(41), "depth");
}

#[test]
fn the_default_depth_fits_the_default_thread() {
    on_stack(2 << 20, || {
        let read = |levels| growth::nest(&"a".repeat(levels)).unique()?.get::<Number>(0);
        assert_eq!(read(1024), Ok(number(1024)));
        assert_limit(read(20_000), "depth");
        assert_eq!(growth::same("").bind(0, number(1024)).count(), Ok(1));
    });
}

#[test]
fn large_frames_meet_the_depth_limit_before_the_end_of_the_stack() {
    #[derive(Debug)]
    struct Bulky([u8; 4096]);

    impl<'i> FromTerm<'i> for Bulky {
        fn from_term(term: dcg::Term<'_, 'i>) -> Result<Self, Error> {
            let own = std::hint::black_box([0; 4096]);
            let inner = term.arg(0).map(|inner| inner.get::<Self>()).transpose()?;
            std::hint::black_box(&own);
            Ok(Self(inner.map_or(own, |inner| inner.0)))
        }
    }

    on_stack(2 << 20, || {
        let text = "a".repeat(1000);
        assert_limit(
            growth::nest(&text).unique().unwrap().get::<Bulky>(0),
            "depth",
        );
    });
}

#[test]
fn lists_and_printing_need_no_stack() {
    on_stack(256 << 10, || {
        let text = "a".repeat(50_000);
        let letters: Vec<char> = growth::list(&text).unique().unwrap().get(0).unwrap();
        assert_eq!(letters.len(), text.len());
        assert_eq!(growth::list(&text).bind(0, letters).count(), Ok(1));
        let deep = growth::nest(&text).unique().unwrap();
        assert_eq!(deep.to_string().matches("next(").count(), text.len());
        assert_eq!(growth::nest(&text).bind(0, deep.arg(0)).count(), Ok(1));
    });
}

#[test]
fn generation_stops_at_each_limit() {
    let stopped = |generate: dcg::Generate<'static>, limits| {
        let mut all = generate.limits(limits).all();
        let error = all.find_map(Result::err).expect("an error");
        assert!(all.next().is_none());
        Err::<(), _>(error)
    };
    let none = growth::generate::strangers(usize::MAX);
    assert_limit(stopped(none, Limits::new().steps(100_000)), "steps");
    let endless = || growth::generate::nest(usize::MAX);
    assert_limit(stopped(endless(), Limits::new().memory(10_000)), "memory");
    assert_limit(
        stopped(endless(), Limits::new().input_size(10)),
        "input_size",
    );
}

#[test]
fn the_limit_on_steps_is_for_each_sentence() {
    let lists = growth::generate::list(8).limits(Limits::new().steps(1000));
    assert_eq!(lists.all().map(Result::unwrap).count(), 511);
}
