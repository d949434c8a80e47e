//! One parser, used from many threads at once from its very first call.

use std::sync::Barrier;
use std::thread;

use dcg::Engine;

dcg::dcg! {
    grammar sums for words;
    pub e/1;

    e(add(A, B)) --> e(A), [plus], e(B).
    e(n) --> [n].
}

const CATALAN: [u128; 8] = [1, 1, 2, 5, 14, 42, 132, 429];

#[test]
fn threads_get_their_own_answers() {
    let start = &Barrier::new(CATALAN.len());
    thread::scope(|scope| {
        for (operators, want) in CATALAN.into_iter().enumerate() {
            scope.spawn(move || {
                let text = "n plus ".repeat(operators) + "n";
                start.wait();
                for engine in [Engine::Auto, Engine::Backtrack, Engine::Memo].repeat(10) {
                    let query = || sums::e(text.as_str()).engine(engine);
                    assert_eq!(query().count().unwrap(), want);
                    assert_eq!(query().all().flatten().count() as u128, want);
                }
            });
        }
    });
}

#[test]
fn parses_and_errors_move_between_threads() {
    let parse = thread::spawn(|| sums::e("n plus n").unique())
        .join()
        .unwrap();
    assert_eq!(parse.unwrap().to_string(), "e(add(n,n))");
    let error = thread::spawn(|| sums::e("n plus").unique()).join().unwrap();
    assert_eq!(error.unwrap_err().column(), Some(7));
}
