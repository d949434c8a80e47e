//! What several tests of queries share.

use dcg::{Engine, Query};

/// The answers, joined by ` | `. They must be the same on every engine, and a forced engine must
/// be the one that finds them.
#[track_caller]
pub fn answers(query: Query<'_>) -> String {
    let on = |engine| {
        let parses = query.clone().engine(engine).all().flatten();
        let checked = parses.inspect(|parse| {
            assert!(
                engine == Engine::Auto || parse.is_backtracked() == (engine == Engine::Backtrack)
            )
        });
        checked.map(|parse| parse.to_string()).collect::<Vec<_>>()
    };
    let (ordered, mut backtracked) = (on(Engine::Memo), on(Engine::Backtrack));
    assert_eq!(on(Engine::Auto), ordered);
    let mut sorted = ordered.clone();
    sorted.sort();
    backtracked.sort();
    assert_eq!(backtracked, sorted);
    ordered.join(" | ")
}
