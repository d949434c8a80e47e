//! The automata of `token` and `skip`.

use dcg_compiler::{Options, compile_macro_text};
use dcg_grammar::dfa::Dfa;
use dcg_reference::Dice;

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
fn outermost_alternatives_stay_apart_where_they_share_a_prefix() {
    for pattern in [
        "<.*?>|<.*;",
        "(<).*?>|<.*;",
        "[<(].*?>|[<(].*;",
        "(?s)(?:<.*?>|<.*;)",
        "x|(?i:<.*?>|<.*B;)",
    ] {
        assert_eq!(matched(pattern, "<a>b;"), "<a>b;", "{pattern}");
        assert_eq!(matched(pattern, "<a>b>"), "<a>", "{pattern}");
    }
    assert_eq!(matched("(?i)x|y", "Y"), "Y");
}

/// A pattern over `a` and `b`, with a backtracking matcher that shares nothing with the automaton.
enum Pattern {
    Letters(&'static str),
    Both(Box<[Pattern; 2]>),
    Either(Box<[Pattern; 2]>),
    /// At least, at most, and whether it is lazy. What is repeated is never empty.
    Repeat(Box<Pattern>, usize, usize, bool),
}

impl Pattern {
    fn random(dice: &mut Dice, depth: usize) -> Self {
        let letters = Self::Letters(dice.pick(&["a", "b", "ab"]));
        let kind = if depth == 0 { 0 } else { dice.below(5) };
        let mut part = || Self::random(dice, depth - 1);
        match kind {
            0 => letters,
            1 | 2 => Self::Both(Box::new([part(), part()])),
            3 => Self::Either(Box::new([part(), part()])),
            _ => {
                let inner = Self::Both(Box::new([letters, part()]));
                let (least, most) = dice.pick(&[(0, 1), (0, 99), (1, 99), (2, 99), (1, 3)]);
                Self::Repeat(Box::new(inner), least, most, dice.one_in(2))
            }
        }
    }

    /// Each group captures, so that the parser does not rearrange it.
    fn text(&self) -> String {
        match self {
            Self::Letters(letters) => format!("[{letters}]"),
            Self::Both(parts) => parts[0].text() + &parts[1].text(),
            Self::Either(parts) => format!("(({})|({}))", parts[0].text(), parts[1].text()),
            Self::Repeat(inner, least, most, is_lazy) => {
                let most = if *most == 99 {
                    String::new()
                } else {
                    most.to_string()
                };
                let lazy = if *is_lazy { "?" } else { "" };
                format!("({}){{{least},{most}}}{lazy}", inner.text())
            }
        }
    }

    /// Where its matches end, in the order that backtracking finds them.
    fn ends(&self, text: &str, at: usize, done: usize) -> Vec<usize> {
        match self {
            Self::Letters(letters) => Vec::from_iter(
                text[at..]
                    .starts_with(|c| letters.contains(c))
                    .then_some(at + 1),
            ),
            Self::Both(parts) => (parts[0].ends(text, at, 0).into_iter())
                .flat_map(|at| parts[1].ends(text, at, 0))
                .collect(),
            Self::Either(parts) => {
                [parts[0].ends(text, at, 0), parts[1].ends(text, at, 0)].concat()
            }
            Self::Repeat(inner, least, most, is_lazy) => {
                let more = inner.ends(text, at, 0).into_iter().filter(|_| done < *most);
                let mut ends: Vec<_> = more.flat_map(|at| self.ends(text, at, done + 1)).collect();
                if done >= *least {
                    ends.insert(if *is_lazy { 0 } else { ends.len() }, at);
                }
                ends
            }
        }
    }
}

#[test]
fn random_patterns_match_as_a_backtracking_matcher_says() {
    let dice = &mut Dice::new(7);
    for _ in 0..300 {
        let alternatives = [(); 2]
            .map(|()| Pattern::Both(Box::new([Pattern::Letters("ab"), Pattern::random(dice, 3)])));
        let pattern = format!("{}|{}", alternatives[0].text(), alternatives[1].text());
        let automaton = automaton("str", &pattern);
        for bits in 128..256_u32 {
            let text = format!("{bits:b}")[1..].replace('0', "a").replace('1', "b");
            let ends = alternatives.iter().filter_map(|alternative| {
                let mut ends = alternative.ends(&text, 0, 0).into_iter();
                if alternative.text().contains('?') {
                    ends.next()
                } else {
                    ends.max()
                }
            });
            let expected = ends.max().unwrap_or(0);
            assert_eq!(
                automaton.longest(text.as_bytes()).0,
                expected,
                "{pattern} {text}"
            );
        }
    }
}

#[test]
fn a_class_holds_exactly_its_characters() {
    let class = automaton(
        "str",
        r"[b-\u{7ff}\u{805}-\u{e001}\u{fffe}-\u{10400}\u{10ffff}]",
    );
    for character in '\0'..=char::MAX {
        let expected = matches!(u32::from(character), 0x62..=0x7ff | 0x805..=0xe001 | 0xfffe..=0x10400 | 0x10ffff);
        assert_eq!(
            class.matches_whole(character.encode_utf8(&mut [0; 4]).as_bytes()),
            expected
        );
    }
}

#[test]
fn a_pattern_that_is_too_large_is_refused() {
    for pattern in [
        "[ab]*a[ab]{20}",
        "((a{999}){999}){999}",
        r"\w{900}",
        "a[a&&b]{4000000000}",
    ] {
        let text = format!("grammar g for str; pub s/0; token t = {pattern:?}; s --> t.");
        let error = compile_macro_text("test", &text, &Options::default()).into_result();
        assert!(error.unwrap_err().contains("too large"), "{pattern}");
    }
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
        .skip_sets
        .remove(0)
        .pattern
        .unwrap();
    assert_eq!(
        [&b"  a"[..], b"# a\nb", b"a"].map(|text| skip.longest(text).0),
        [2, 3, 0]
    );
    assert!(!skip.accepting[usize::from(Dfa::START)]);
}
