//! Grammars run backwards.

use dcg::{Builder, Built, Error, ErrorKind, FromTerm, Generate, IntoTerm, dcg};

fn texts(generate: Generate<'_>) -> Vec<String> {
    generate
        .all()
        .map(|sentence| sentence.unwrap().to_string())
        .collect()
}

fn first(generate: Generate<'_>) -> Result<String, Error> {
    Ok(generate
        .all()
        .next()
        .expect("there is an item")?
        .to_string())
}

dcg! {
    grammar english for words;
    pub s/1, clause/2, adverbs/1, quote/1;

    s(Meaning) --> np(Number, Who), vp(Number, Who, Meaning).
    np(Number, Noun) --> [the, Word], { noun(Word, Number, Noun) }.
    np(Number, old(Who)) --> [old], np(Number, Who).
    np(pl, and(A, B)) --> np(_, A), [and], np(_, B).
    vp(sg, Who, bark(Who)) --> [barks].
    vp(pl, Who, bark(Who)) --> [bark].
    noun(dog, sg, dog).
    noun(dogs, pl, dog).
    noun(cat, sg, cat).

    clause(A, B) --> np(_, A), [see], np(_, B).

    adverbs(nil) --> [].
    adverbs(c(C)) --> adverbs(C), [here].

    quote(W) --> [say, W].
}

#[test]
fn sentences_agree_and_come_with_their_answers() {
    let all = english::generate::s(3)
        .all()
        .map(|sentence| format!("{:?}", sentence.unwrap()));
    assert_eq!(
        all.collect::<Vec<_>>(),
        [
            r#""the dog barks": s(bark(dog))"#,
            r#""the dogs bark": s(bark(dog))"#,
            r#""the cat barks": s(bark(cat))"#,
        ]
    );
}

#[test]
fn the_shortest_come_first_and_lazily() {
    let endless = english::generate::adverbs(usize::MAX).all().take(3);
    let sentences: Vec<String> = endless
        .map(|sentence| sentence.unwrap().to_string())
        .collect();
    assert_eq!(sentences, ["", "here", "here here"]);
    assert_eq!(texts(english::generate::adverbs(0)), [""]);
    assert!(texts(english::generate::s(2)).is_empty());
}

#[test]
fn a_meaning_gives_its_sentences_and_then_the_search_ends() {
    let parse = english::s("the cat and old the dogs bark")
        .unique()
        .unwrap();
    let generate = english::generate::s(usize::MAX).bind(0, parse.arg(0));
    for sentence in generate.clone().all() {
        assert_eq!(sentence.unwrap().answer().to_string(), parse.to_string());
    }
    assert_eq!(
        texts(generate),
        [
            "the cat and old the dog bark",
            "the cat and old the dogs bark"
        ]
    );
    assert!(texts(english::generate::s(usize::MAX).bind(0, "meow")).is_empty());
}

struct Reflexive;

impl IntoTerm for Reflexive {
    fn to_term<'i>(&'i self, builder: &mut Builder<'_, 'i>) -> Result<Built, Error> {
        let who = builder.variable();
        builder.compound("clause", &[who, who])
    }
}

#[test]
fn a_goal_shares_variables_between_arguments() {
    assert_eq!(texts(english::generate::clause(5)).len(), 9);
    assert_eq!(texts(english::generate::clause(5).goal(Reflexive)).len(), 5);
    assert!(texts(english::generate::s(5).goal(Reflexive)).is_empty());
}

dcg! {
    grammar calc for str;
    pub expr/1;
    skip r"\s+";
    token number: i64 = r"[0-9]+";
    token name = r"[a-z]+" except keywords;

    #[left(1)] expr(add(A, B)) --> expr(A), "+", expr(B).
    #[left(2)] expr(div(A, B)) --> expr(A), "div", expr(B).
    expr(X) --> number(X).
    expr(X) --> name(X).
    expr(E) --> "(", expr(E), ")".
}

#[test]
fn a_tree_prints_with_the_parentheses_and_spaces_it_needs() {
    for (input, shortest) in [
        ("((1) + (2 div 3))", "1+2div3"),
        ("(x + y) div (z)", "(x+y)div z"),
        ("a + (b + 007)", "a+(b+7)"),
    ] {
        let parse = calc::expr(input).unique().unwrap();
        assert_eq!(
            first(calc::generate::expr(99).bind(0, parse.arg(0))).unwrap(),
            shortest
        );
    }
}

#[test]
fn a_large_meaning_gives_its_first_sentence_at_once() {
    let text = "(1+x)div(".repeat(2_000) + "1+2" + &")".repeat(2_000);
    let parse = calc::expr(&text).unique().unwrap();
    let work = || first(calc::generate::expr(usize::MAX).bind(0, parse.arg(0)));
    let generated = std::thread::scope(|scope| {
        let thread = std::thread::Builder::new().stack_size(256 << 10);
        thread.spawn_scoped(scope, work).unwrap().join().unwrap()
    });
    assert!(
        generated == Ok(text.clone()),
        "{:.300}",
        format!("{generated:?}")
    );
}

#[test]
fn a_value_that_no_input_scans_to_gives_no_sentence() {
    assert!(texts(calc::generate::expr(5).bind(0, -1)).is_empty());
    assert!(texts(calc::generate::expr(5).bind(0, "div")).is_empty());
    assert!(texts(calc::generate::expr(5).bind(0, "Up")).is_empty());
    assert!(texts(english::generate::quote(5).bind(0, 1)).is_empty());
}

#[test]
fn unbound_text_is_an_error_that_names_the_terminal() {
    let error = first(calc::generate::expr(1)).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Usage);
    assert!(
        error.to_string().contains("token `number` is not bound"),
        "{error}"
    );
    let error = first(english::generate::quote(2)).unwrap_err();
    assert!(
        error.to_string().contains("`[Word]` is not bound"),
        "{error}"
    );
    assert_eq!(texts(english::generate::quote(2).bind(0, "hi")), ["say hi"]);
    let error = first(english::generate::quote(2).bind(1, "hi")).unwrap_err();
    assert!(error.to_string().contains("no argument 1"), "{error}");
}

dcg! {
    grammar tight for str;
    pub pair/2, code/1, time/3, marked/2, character/1;
    token word = r"[a-z]+";
    token two: i64 = r"[0-9]{2}";
    token hex: i64 = r"0x[0-9A-F]+";
    token money: f64 = r"[0-9]+\.[0-9]{2}";

    pair(A, B) --> word(A), word(B).
    code(C) --> [C @ 'a'..='c'], ['x' | 'é'], { dif(C, b) }.
    time(A, B, C) --> two(A), ":", hex(B), ":", money(C).
    marked(W, S) --> "é", spanned(word(W), S), ".".
    character(C) --> [C].
}

#[test]
fn terminals_that_would_run_together_give_no_sentence() {
    assert!(texts(tight::generate::pair(2).bind(0, "a").bind(1, "b")).is_empty());
}

#[test]
fn a_class_gives_each_of_its_characters() {
    assert_eq!(texts(tight::generate::code(2)), ["ax", "aé", "cx", "cé"]);
    assert_eq!(texts(tight::generate::code(2).bind(0, 'c')), ["cx", "cé"]);
}

#[test]
fn a_number_is_spelled_as_its_pattern_wants() {
    let time = tight::generate::time(5)
        .bind(0, 7)
        .bind(1, 255)
        .bind(2, 1.5);
    assert_eq!(texts(time), ["07:0xFF:1.50"]);
}

#[test]
fn spans_are_those_of_the_text() {
    let sentence = tight::generate::marked(3)
        .bind(0, "abc")
        .all()
        .next()
        .unwrap()
        .unwrap();
    assert_eq!(
        (sentence.to_string(), sentence.get(1)),
        ("éabc.".to_owned(), Ok(2..5))
    );
}

#[test]
fn a_leading_byte_order_mark_survives_parsing() {
    let text = first(tight::generate::character(1).bind(0, '\u{feff}')).unwrap();
    assert_eq!(
        tight::character(&text).unique().unwrap().get(0),
        Ok('\u{feff}')
    );
}

dcg! {
    grammar packets for bytes;
    pub packet/1, ratio/1;

    packet(Bytes) --> b"\xff", [N], body(N, Bytes).
    body(0, []) --> [].
    body(N, [B | Bytes]) --> [B @ 0..=1], body(M, Bytes), { N is M + 1 }.

    ratio(R) --> [D @ 0..=2], { R is 2 / D }.
}

#[test]
fn goals_hold_in_what_is_generated() {
    let all = packets::generate::packet(3).all();
    let bytes: Vec<Vec<u8>> = all
        .map(|sentence| sentence.unwrap().as_bytes().to_vec())
        .collect();
    assert_eq!(bytes, [vec![0xff, 0], vec![0xff, 1, 0], vec![0xff, 1, 1]]);
    assert_eq!(
        texts(packets::generate::packet(9).bind(0, vec![1, 0])),
        [r"\xff\x02\x01\x00"]
    );
}

#[test]
fn a_fault_is_an_error_in_the_place_of_its_sentence() {
    let all = packets::generate::ratio(1).all();
    let ratios = all.map(|sentence| {
        sentence
            .and_then(|it| it.get::<i64>(0))
            .map_err(|e| e.kind())
    });
    assert_eq!(
        ratios.collect::<Vec<_>>(),
        [Err(ErrorKind::Fault), Ok(2), Ok(1)]
    );
}

#[derive(Debug, PartialEq, FromTerm, IntoTerm)]
pub enum Token {
    Comma,
    Number(i64),
}

dcg! {
    grammar lexed for tokens(Token);
    pub numbers/1;

    numbers(Ns) --> separated(item, [comma], Ns).
    item(N) --> [number(N)].
}

#[test]
fn tokens_convert_back_to_the_lexers_type() {
    let sentence = lexed::generate::numbers(9)
        .bind(0, [1, 2])
        .all()
        .next()
        .unwrap()
        .unwrap();
    let tokens: Vec<Token> = sentence
        .terminals()
        .map(|term| term.get().unwrap())
        .collect();
    assert_eq!(tokens, [Token::Number(1), Token::Comma, Token::Number(2)]);
    assert_eq!(sentence.to_string(), "number(1) comma number(2)");
    let error = lexed::generate::numbers(1)
        .all()
        .nth(1)
        .unwrap()
        .unwrap_err();
    assert!(
        error.to_string().contains("`[number(_0)]` is not bound"),
        "{error}"
    );
}

dcg! {
    #![allow(bounded_cycles)]
    grammar bars for words;
    pub x/1;

    x(bar2) --> x(bar1), particle(_).
    x(bar1) --> x(bar0).
    x(bar0) --> [head].
    x(any(X)) --> particle(X), x(_), { X = up }.
    particle(none) --> [].
    particle(up) --> [up].
}

#[test]
fn a_bounded_cycle_ends_and_loses_nothing() {
    let sentences = texts(bars::generate::x(9));
    for ups in 0..9 {
        let text = "up ".repeat(ups) + "head";
        let generated = sentences
            .iter()
            .filter(|sentence| **sentence == text)
            .count();
        assert_eq!(Ok(generated as u128), bars::x(&text).count(), "{text}");
    }
}
