//! The automata of `token` and `skip`.

use dcg_compiler::{Options, compile_macro_text};
use dcg_grammar::dfa::Dfa;

fn automaton(kind: &str, pattern: &str) -> Dfa {
    let text = format!("grammar g for {kind}; pub s/0; token t = {pattern:?}; s --> t.");
    let mut grammars = compile_macro_text("test", &text, &Options::default())
        .into_result()
        .unwrap();
    grammars.runnable.tokens.remove(0).pattern
}

fn matched<'t>(pattern: &str, text: &'t str) -> &'t str {
    &text[..automaton("str", pattern).longest(text.as_bytes()).0]
}

#[test]
fn the_longest_alternative_wins() {
    assert_eq!(matched("a|ab|abc", "abcd"), "abc");
    assert_eq!(matched("(a|ab)(c|bcd)?", "abcd"), "abcd");
    assert_eq!(matched(r"[0-9]+(\.[0-9]+)?", "12.x"), "12");
    assert_eq!(matched("b", "ab"), "");
}

#[test]
fn a_lazy_quantifier_stops_early_beside_greedy_alternatives() {
    assert_eq!(
        matched(r"/|(?s)/\*.*?\*/|//.*", "/* a\n */ b */"),
        "/* a\n */"
    );
    assert_eq!(matched(r"/|(?s:/\*.*?\*/)|//.*", "// a\nb"), "// a");
}

#[test]
fn text_is_unicode_and_bytes_are_not() {
    assert_eq!(matched(r"\w+", "été日本 x"), "été日本");
    assert_eq!(matched(r"(?i)straße\p{Greek}", "STRAßEλ"), "STRAßEλ");
    assert_eq!(
        automaton("bytes", r"[\x80-\xff]+\w")
            .longest(b"\xff\x80a\xc3")
            .0,
        3
    );
}

#[test]
fn equal_languages_have_equal_automata() {
    assert_eq!(automaton("str", "(a|b)(a*b*)*"), automaton("str", "[ab]+"));
    assert_eq!(automaton("str", "[a-z]+").accepting, [false, false, true]);
    assert_eq!(automaton("str", "a{2000}").accepting.len(), 2002);
    assert_eq!(automaton("str", "[ab]*a[ab]{5}").accepting.len(), 1 + 64);
}

/// The reference tries every way to cut the text, and so needs no automaton.
#[test]
fn every_short_text_is_matched_as_the_pattern_says() {
    fn is_words(text: &str, words: &[&str]) -> bool {
        text.is_empty()
            || words.iter().any(|word| {
                text.strip_prefix(word)
                    .is_some_and(|rest| is_words(rest, words))
            })
    }
    let texts: Vec<String> = (2..512_u32)
        .map(|bits| format!("{bits:b}")[1..].to_owned())
        .collect();
    for first in &texts[..14] {
        for second in &texts[6..30] {
            let automaton = automaton("str", &format!("({first}|{second}|110)+"));
            for text in &texts {
                let expected = is_words(text, &[first, second, "110"]);
                assert_eq!(
                    automaton.matches_whole(text.as_bytes()),
                    expected,
                    "{first} {second} {text}"
                );
            }
        }
    }
}

#[test]
fn skip_patterns_join_and_never_match_the_empty_text() {
    let text = r##"grammar g for str; pub s/0; skip " *"; skip "#.*"; s --> []."##;
    let skip = compile_macro_text("test", text, &Options::default())
        .into_result()
        .unwrap()
        .runnable
        .skip
        .unwrap();
    assert_eq!(
        [&b"  a"[..], b"# a\nb", b"a"].map(|text| skip.longest(text).0),
        [2, 3, 0]
    );
    assert!(!skip.accepting[usize::from(Dfa::START)]);
}
