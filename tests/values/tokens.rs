//! Each token of a long input has the term that its `IntoTerm` gives.

use dcg::{Builder, Built, Engine, Error, ErrorKind, IntoTerm, Limits, Query, dcg};

#[derive(IntoTerm)]
enum Token<'a> {
    Comma,
    NotInTheGrammar,
    Name(&'a str),
    Count {
        value: u64,
    },
    Stranger(String),
    Pair(u8, u8),
    Nested(Box<Token<'a>>),
    #[dcg(transparent)]
    Bare(&'a str),
}

/// The same terms, by an impl that knows nothing of variants.
struct ByHand<'a>(Token<'a>);

impl IntoTerm for ByHand<'_> {
    fn to_term<'i>(&'i self, builder: &mut Builder<'_, 'i>) -> Result<Built, Error> {
        builder.value(&self.0)
    }
}

macro_rules! grammar {
    ($name:ident, $token:ty) => {
        dcg! {
            grammar $name for tokens($token);
            pub all/1, commas/1;

            all(Ts) --> many([_], Ts).
            commas(Ns) --> separated(named, [comma], Ns).
            named(N) --> [name(N)] | [count(N)].
        }
    };
}

grammar!(derived, Token<'_>);
grammar!(by_hand, ByHand<'_>);

fn printed(query: Query<'_>) -> String {
    let on = |engine| query.clone().engine(engine).unique().unwrap();
    let [first, second] = [Engine::Backtrack, Engine::Memo].map(|it| on(it).arg(0).to_string());
    assert_eq!(first, second);
    first
}

/// The token of this kind, and its term.
fn sample(index: usize) -> (Token<'static>, String) {
    let (word, value) = (["a", "b", "comma"][index % 3], index as u64);
    match index * index / 7 % 8 {
        0 => (Token::Comma, "comma".to_owned()),
        1 => (Token::NotInTheGrammar, "not_in_the_grammar".to_owned()),
        2 => (Token::Name(word), format!("name({word})")),
        3 => (Token::Count { value }, format!("count({value})")),
        4 => (Token::Stranger(word.into()), format!("stranger({word})")),
        5 => (Token::Pair(1, 2), "pair(1,2)".to_owned()),
        6 => (
            Token::Nested(Box::new(Token::Name(word))),
            format!("nested(name({word}))"),
        ),
        _ => (Token::Bare(word), word.to_owned()),
    }
}

#[test]
fn every_kind_of_variant_in_and_after_the_first_batch() {
    for length in [0, 1, 63, 64, 65, 128, 300] {
        let (tokens, terms): (Vec<_>, Vec<_>) = (0..length).map(sample).unzip();
        let want = format!("[{}]", terms.join(","));
        assert_eq!(printed(derived::all(&tokens)), want);
        let tokens: Vec<_> = tokens.into_iter().map(ByHand).collect();
        assert_eq!(printed(by_hand::all(&tokens)), want);
    }
}

/// `count(0), count(1), …`, where every third comma is text.
fn counts(length: u64) -> Vec<Token<'static>> {
    let token = |index: u64| match index % 6 {
        1 => Token::Bare("comma"),
        3 | 5 => Token::Comma,
        _ => Token::Count { value: index / 2 },
    };
    (0..2 * length - 1).map(token).collect()
}

#[test]
fn terminals_match_throughout() {
    let tokens = counts(200);
    let numbers = derived::commas(&tokens).unique().unwrap();
    assert_eq!(numbers.get(0), Ok(Vec::from_iter(0..200_u64)));
}

#[test]
fn a_late_token_can_have_no_term_or_pass_a_limit() {
    let kind = |tokens: &[Token<'_>], limits| {
        let query = derived::all(tokens).limits(limits);
        query.matches().map_err(|error| error.kind())
    };
    let mut tokens = counts(200);
    assert_eq!(
        kind(&tokens, Limits::new().memory(2000)),
        Err(ErrorKind::Limit)
    );
    tokens.push(Token::Count { value: u64::MAX });
    assert_eq!(kind(&tokens, Limits::new()), Err(ErrorKind::Conversion));

    let nest = |levels| (1..levels).fold(Token::Comma, |inner, _| Token::Nested(Box::new(inner)));
    let shallow = Limits::new().depth(5);
    for levels in 2..10 {
        let mut tokens: Vec<_> = (0..100).map(|_| nest(2)).collect();
        tokens.push(nest(levels));
        assert_eq!(kind(&tokens, shallow), kind(&[nest(levels)], shallow));
    }
    assert_eq!(kind(&[nest(1)], Limits::new().depth(0)), Ok(true));
    assert_eq!(kind(&[nest(2)], shallow), Ok(true));
    assert_eq!(kind(&[nest(9)], shallow), Err(ErrorKind::Limit));
}

#[test]
fn ranges_are_checked_in_ascii_and_outside_it() {
    let tokens = [Token::Comma, Token::Comma];
    let is_accepted = |text, ranges: [(usize, usize); 2]| {
        let ranges = ranges.map(|(start, end)| start..end);
        derived::all(&tokens)
            .lexed_from(text, &ranges)
            .matches()
            .is_ok()
    };
    assert!(is_accepted("abcd", [(0, 1), (4, 4)]));
    assert!(!is_accepted("abcd", [(0, 1), (4, 5)]));
    assert!(!is_accepted("abcd", [(0, 2), (1, 4)]));
    assert!(!is_accepted("abcd", [(2, 1), (3, 4)]));
    assert!(is_accepted("aéd", [(0, 1), (1, 3)]));
    assert!(!is_accepted("aéd", [(0, 2), (2, 4)]));
    assert!(!is_accepted("éab", [(1, 2), (2, 4)]));
}
