//! Typed entries. That this file compiles shows that the check raises no false alarm; its errors
//! are in `ui/types*.rs`.

use dcg::{Error, ErrorKind, FromTerm, Term, dcg};
use std::collections::{BTreeMap, HashSet};
use std::ops::Range;
use std::rc::Rc;

#[derive(Debug, PartialEq, FromTerm)]
pub enum Expr<'a> {
    Num(u16),
    Name(&'a str),
    #[dcg(rename = "+")]
    Add(Box<Expr<'a>>, Box<Expr<'a>>),
    Pow(Rc<Self>, Rc<Self>),
    Call(&'a str, Vec<Expr<'a>>),
    Custom(Custom),
}

#[derive(Debug, PartialEq)]
pub struct Custom(String);

impl<'i> FromTerm<'i> for Custom {
    fn from_term(term: Term<'_, 'i>) -> Result<Self, Error> {
        match term.arg(0).map(Term::get::<u8>).transpose()? {
            Some(13) => Err(Error::conversion("unlucky")),
            _ => Ok(Self(term.to_string())),
        }
    }
}

dcg! {
    pub grammar sums for str;
    pub e(Expr<'_>), pair(String, _, Option<u8>), table(BTreeMap<&str, (u32, u16)>);
    skip r"\s+";
    token n: i64 = "[0-9]+";
    token word = "[a-z]+";

    #[left(1)] e(A + B) --> e(A), "+", e(B).
    #[right(2)] e(pow(A, B)) --> e(A), "^", e(B).
    e(num(N)) --> n(N).
    e(num(N)) --> "#", word(W), { N = |W: &str| W.len() * 30_000 }.
    e(name(W)) --> word(W).
    e(E) --> word(F), "(", separated(e, ",", As), ")", { E = call(F, As) }.
    e(custom(anything(N))) --> "?", n(N).

    pair(W, left(open), N) --> word(W), optional(n, N).
    table(Rows) --> many(row, Rows).
    row(K-(A-B)) --> word(K), n(A), n(B).
}

#[test]
fn one_call_gives_the_value_or_a_tuple_of_the_typed_arguments() {
    let call = Expr::Call(
        "f",
        vec![Expr::Name("x"), Expr::Custom(Custom("anything(2)".into()))],
    );
    assert_eq!(
        sums::parse::e("1 + f(x, ?2)"),
        Ok(Expr::Add(Box::new(Expr::Num(1)), Box::new(call)))
    );
    assert_eq!(sums::parse::pair("a 7"), Ok(("a".to_owned(), Some(7))));
    assert_eq!(
        sums::parse::e("1 +").unwrap_err().kind(),
        ErrorKind::NoParse
    );
}

#[track_caller]
fn assert_at<T: std::fmt::Debug>(result: Result<T, Error>, place: [usize; 2], length: usize) {
    let error = result.unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Conversion, "{error}");
    assert_eq!([error.line(), error.column()], place.map(Some), "{error}");
    assert_eq!(error.range().unwrap().len(), length, "{error}");
}

#[test]
fn what_fails_at_run_time_has_its_place() {
    assert_at(sums::parse::e("1 +\n f(2, 70000) + 70000"), [2, 7], 5);
    assert_at(sums::parse::e("1 + #abc"), [1, 6], 3);
    assert_at(sums::parse::e("1 + ?300"), [1, 6], 3);
    assert_at(sums::parse::e("1 + ?13 + 2"), [1, 5], 3);
    assert_at(sums::parse::pair("a 256"), [1, 3], 3);
    assert_at(sums::parse::table("a 70000 1\nb 70000 70000"), [2, 9], 5);
    assert_at(
        sums::parse::e(&format!("1+70000{}", "+1".repeat(500))),
        [1, 3],
        5,
    );
    assert_at(flows::parse::folded("1 + 70000 + 3"), [1, 5], 5);

    let parse = sums::e("2 + 70000")
        .engine(dcg::Engine::Memo)
        .first()
        .unwrap();
    assert_at(
        parse.get::<Expr>(0).map_err(|error| parse.locate(error)),
        [1, 5],
        5,
    );
}

#[test]
fn long_chains_convert_and_drop_on_the_stack_of_a_thread() {
    let check = || {
        for operator in ["+", "^"] {
            let terms: Vec<String> = (0..9_000).map(|number| number.to_string()).collect();
            let text = terms.join(operator);
            let value = sums::parse::e(&text).unwrap();
            let (mut pending, mut numbers) = (vec![&value], Vec::new());
            while let Some(next) = pending.pop() {
                match next {
                    Expr::Add(left, right) => pending.extend([&**right, left]),
                    Expr::Pow(left, right) => pending.extend([&**right, left]),
                    Expr::Num(number) => numbers.push(*number),
                    _ => panic!("{next:?}"),
                }
            }
            assert!(numbers.into_iter().eq(0..9_000));
            let too_long = vec!["1"; 100_000].join(operator);
            assert_eq!(
                sums::parse::e(&too_long).err().unwrap().kind(),
                ErrorKind::Limit
            );
        }
    };
    std::thread::Builder::new()
        .stack_size(2 << 20)
        .spawn(check)
        .unwrap()
        .join()
        .unwrap();
}

#[derive(Debug, PartialEq, FromTerm)]
struct At<T>(T, Range<usize>);

#[derive(Debug, PartialEq, FromTerm)]
enum Scalar {
    Nothing,
    #[dcg(transparent)]
    Small(u8),
    #[dcg(transparent)]
    Real(f64),
    #[dcg(transparent)]
    List(Vec<Scalar>),
    #[dcg(transparent)]
    Text(String),
}

dcg! {
    #![allow(joined_words)]
    grammar flows for str;
    pub folded(Expr<'_>), modes(u8, String, u8), filtered(u8, u8), copied(u8, String), parts(String, u8);
    pub located(At<u8>, At<String>), scalar(Scalar), tuples((u8, char, f32), (u8, u8, u8), (u8, bool), Vec<u8>);
    skip " +";
    token n: i64 = "[0-9]+";
    token word = "[a-z]+";

    folded(E) --> n(N), rest(num(N), E).
    rest(A, E) --> "+", n(N), rest(A + num(N), E).
    rest(E, E) --> [].

    // Other arguments choose the rule.
    modes(A, B, C) --> value(int, A), field(text, B), tag(Kind), value(Kind, C).
    field(Kind, V) --> value(Kind, V).
    value(int, N) --> n(N).
    value(text, W) --> word(W).
    tag(int) --> "i".

    filtered(A, B) --> either(A), small(A), guarded(1, B).
    either(V) --> n(V) | word(V).
    small(1) --> [].
    guarded(Level, V) --> { Level > 1 }, word(V) | n(V).

    // One rule serves two types.
    copied(A, B) --> n(N), word(W), { same(N, A), wrapped(W, B) }.
    same(X, X).
    wrapped(X, Y) :- same(X, Y).

    parts(K, V) --> entry(K-V), entry(_).
    entry(K-V) --> word(K), n(V).
    entry(comment) --> "#".

    located(A, B) --> at(n, A), at(word, B).
    at(Item, at(X, Span)) --> spanned(call(Item, X), Span).

    scalar(S) --> n(S) | word(S) | "[", many(scalar, S), "]".
    tuples((1, a, 2), 1-2-3, [1, true], Bytes) --> word(Bytes).
}

#[test]
fn types_flow_through_accumulators_modes_patterns_and_copies() -> Result<(), Error> {
    use Scalar::{List, Nothing, Real, Small, Text};
    assert_eq!(flows::parse::folded("1 + 2")?, sums::parse::e("1 + 2")?);
    assert_eq!(flows::parse::modes("1 a i 2")?, (1, "a".into(), 2));
    assert_eq!(flows::parse::filtered("1 2")?, (1, 2));
    assert_eq!(flows::parse::copied("1 a")?, (1, "a".into()));
    assert_eq!(flows::parse::parts("a 1 #")?, ("a".into(), 1));
    assert_eq!(
        flows::parse::located("1 a")?,
        (At(1, 0..1), At("a".into(), 2..3))
    );
    let list = List(vec![
        Small(1),
        Real(300.0),
        Nothing,
        List(vec![]),
        Text("a".into()),
    ]);
    assert_eq!(flows::parse::scalar("[1 300 nothing [] a]")?, list);
    assert_eq!(
        flows::parse::tuples("ab")?,
        ((1, 'a', 2.0), (1, 2, 3), (1, true), b"ab".to_vec())
    );
    Ok(())
}

#[derive(dcg::IntoTerm)]
enum Token<'a> {
    Word(&'a str),
    Count(i64),
}

dcg! {
    pub(crate) grammar lexed for tokens(Token<'_>);
    pub stock(&str, u8);

    stock(W, N) --> [word(W), count(N)].
}

#[test]
fn tokens_context_and_local_types() {
    assert_eq!(
        lexed::parse::stock(&[Token::Word("a"), Token::Count(2)]),
        Ok(("a", 2))
    );
    let error = lexed::parse::stock(&[Token::Word("a"), Token::Count(-2)]).unwrap_err();
    assert_eq!(error.range(), Some(1..2));

    let (text, tokens) = ("é\n  -2", [Token::Word("é"), Token::Count(-2)]);
    let parse = lexed::stock(&tokens)
        .lexed_from(text, &[0..2, 5..7])
        .unique()
        .unwrap();
    assert_at(
        parse.get::<u8>(1).map_err(|error| parse.locate(error)),
        [2, 3],
        2,
    );
    for ranges in [&[0..2, 5..8][..], &[0..1, 5..7], &[5..7, 0..2], &[]] {
        let error = lexed::stock(&tokens)
            .lexed_from(text, ranges)
            .unique()
            .unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Usage);
    }

    #[derive(Debug, PartialEq, FromTerm)]
    struct Known<'a>(&'a str);
    dcg! {
        grammar local(names: &HashSet<&str>) for words;
        pub name(Known<'_>) as known;

        name(known(W)) --> [W], { |W: &str| names.contains(W) }.
    }
    assert_eq!(
        local::parse::known("ada", &HashSet::from(["ada"])),
        Ok(Known("ada"))
    );
}

/// More forms of one kind than share their code, among forms of other kinds.
#[derive(Debug, FromTerm)]
#[expect(dead_code, reason = "the fields are read by printing them")]
enum Alike {
    A(Box<Alike>, u8),
    B(Box<Alike>, u8),
    Leaf,
    C(Box<Alike>, u8),
    Named { inner: Box<Alike>, count: u8 },
    D(Box<Alike>, u8),
    E(Box<Alike>, u8),
    Swapped(u8, Box<Alike>),
    F(Box<Alike>, u8),
    G(Box<Alike>, u8),
    H(Box<Alike>, u8),
    I(Box<Alike>, u8),
}

dcg! {
    grammar alike for str;
    pub s(Alike);
    token n: i64 = "[0-9]+";

    s(leaf) --> [].
    s(a(S, N)) --> "a", n(N), s(S).
    s(b(S, N)) --> "b", n(N), s(S).
    s(c(S, N)) --> "c", n(N), s(S).
    s(d(S, N)) --> "d", n(N), s(S).
    s(e(S, N)) --> "e", n(N), s(S).
    s(f(S, N)) --> "f", n(N), s(S).
    s(g(S, N)) --> "g", n(N), s(S).
    s(h(S, N)) --> "h", n(N), s(S).
    s(i(S, N)) --> "i", n(N), s(S).
    s(named(S, N)) --> "n", n(N), s(S).
    s(swapped(N, S)) --> "s", n(N), s(S).
}

#[test]
fn forms_with_the_same_fields_are_told_apart() {
    let shown = |text: &str| format!("{:?}", alike::parse::s(text).unwrap());
    for letter in 'a'..='i' {
        let name = letter.to_ascii_uppercase();
        assert_eq!(
            shown(&format!("{letter}1{letter}2")),
            format!("{name}({name}(Leaf, 2), 1)")
        );
    }
    assert_eq!(
        shown("n1s2i3"),
        "Named { inner: Swapped(2, I(Leaf, 3)), count: 1 }"
    );
    let error = alike::parse::s("a1h256b3").unwrap_err();
    assert!(error.to_string().starts_with("1:4:"), "{error}");
}

/// Each `value` could give text, were it not for a lookahead.
#[test]
fn a_term_that_a_lookahead_keeps_away_is_no_error() {
    dcg::dcg! {
        grammar screened for str;
        pub peeked(i64), negated(i64), first(i64), inherited(Vec<i64>), beside(i64), further(i64);
        token n: i64 = "[0-9]+";
        token w = "[0-9][a-z0-9]*";
        token letter = "[a-z]";

        peeked(N) --> peek(n), once(value(N)).
        negated(N) --> not(letter), once(value(N)).
        first(N) --> once(value(N)).
        inherited(Ns) --> not(letter), wrapped(Ns).
        beside(N) --> sign, word_or_number(N).
        further(N) --> peek(("(", n)), "(", word_or_number(N).
        wrapped([N]) --> word_or_number(N).
        sign --> "+", not(letter).
        value(N) --> n(N) | w(N).
        word_or_number(N) --> n(N) | letter(N).
    }
    use screened::parse::{beside, first, further, inherited, negated, peeked};
    for value in [
        peeked("42"),
        negated("42"),
        first("42"),
        beside("+42"),
        further("(42"),
    ] {
        assert_eq!(value.unwrap(), 42);
    }
    assert_eq!(inherited("42").unwrap(), [42]);
}
