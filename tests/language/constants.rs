//! A constant that is handed down to a terminal is known there, and changes no parse.

use crate::common::answers;
use dcg::load::{Grammar, Loader};
use dcg::{IntoTerm, Query};

fn load(kind: &str, rules: &str) -> Grammar {
    let text = format!("grammar g for {kind}; pub s/1; {rules} same(X, X).");
    (Loader::new().macro_text(&text)).unwrap_or_else(|error| panic!("{error}"))
}

/// The grammar with each `«constant»` written out, and with each supplied by a clause instead, where
/// the compiler does not see it. Rules stand one on a line.
fn shown_and_hidden(kind: &str, rules: &str) -> [Grammar; 2] {
    let hide = |line: &str| {
        let mut line = line.to_owned();
        while let Some((before, rest)) = line.split_once('«') {
            let (constant, after) = rest.split_once('»').unwrap();
            let variable = format!("Hidden{}", rest.matches('«').count());
            let goal = format!("--> {{ same({variable}, {constant}) }},");
            line = format!("{}{variable}{after}", before.replacen("-->", &goal, 1));
        }
        line + "\n"
    };
    let hidden: String = rules.lines().map(hide).collect();
    [rules.replace(['«', '»'], ""), hidden].map(|rules| load(kind, &rules))
}

/// Every sequence of at most `most` of these.
fn sequences<T: Clone>(alphabet: &[T], most: usize) -> Vec<Vec<T>> {
    let mut all = vec![Vec::new()];
    let mut next = 0;
    while all[next].len() < most {
        for element in alphabet {
            all.push([&all[next][..], std::slice::from_ref(element)].concat());
        }
        next += 1;
    }
    all
}

/// Returns whether there is a parse.
#[track_caller]
fn assert_same_parses([shown, hidden]: [Query<'_>; 2]) -> bool {
    let trees = |query: &Query<'_>| -> Vec<_> {
        let parses = query.clone().all().flatten();
        parses.map(|parse| parse.tree()).collect()
    };
    let want = trees(&hidden);
    assert_eq!(trees(&shown), want);
    assert_eq!(answers(shown), answers(hidden));
    !want.is_empty()
}

/// Compares the two grammars on short inputs, of which `sentences` must parse, and in generation.
#[track_caller]
fn check(kind: &str, rules: &str, alphabet: &[&str], sentences: usize) {
    let grammars = shown_and_hidden(kind, rules);
    let texts = sequences(alphabet, 4).into_iter();
    let texts = texts.map(|parts| parts.join(if kind == "words" { " " } else { "" }));
    let parsed = texts.filter(|text| {
        assert_same_parses(grammars.each_ref().map(|grammar| match kind {
            "bytes" => grammar.start().bytes(text.as_bytes()).unwrap(),
            _ => grammar.start().text(text).unwrap(),
        }))
    });
    assert_eq!(parsed.count(), sentences);
    let [shown, hidden] = grammars.each_ref().map(|grammar| -> Vec<_> {
        let generated = grammar.start().generate(4).all();
        let mut sentences: Vec<_> = generated
            .map(|each| each.map(|it| format!("{it}: {}", it.answer())).ok())
            .collect();
        // The order within one length is not specified.
        sentences.sort();
        sentences
    });
    assert_eq!(shown, hidden);
}

#[track_caller]
fn expected(kind: &str, rules: &str, text: &str) -> Vec<String> {
    let grammar = load(kind, rules);
    let query = match kind {
        "bytes" => grammar.start().bytes(text.as_bytes()),
        _ => grammar.start().text(text),
    };
    query.unwrap().first().unwrap_err().expected().to_vec()
}

const MARK: &str = "mark(M) --> [M].";

#[test]
fn errors_name_the_terminal_that_the_constant_would_be() {
    for (kind, constant, text) in [
        ("words", "or", "x"),
        ("str", "'é'", "x"),
        ("bytes", "7", "x"),
    ] {
        let handed = format!("s(ok) --> outer({constant}). outer(M) --> some(mark(M)). {MARK}");
        let written = format!("s(ok) --> [{constant}].");
        assert_eq!(
            expected(kind, &handed, text),
            expected(kind, &written, text)
        );
    }
}

#[test]
fn repetitions_alternatives_and_ambiguity() {
    let rules = "
        s(Xs-Ys) --> many(after(«a», item), Xs), many(either(«a», «b»), Ys).
        after(Mark, Item, X) --> [Mark], call(Item, X).
        either(A, B, X) --> ([A], { X = first(A) } | [B], { X = second(B) }), optional([A]).
        item(b) --> [b].
        item(none) --> [].";
    check("words", rules, &["a", "b", "c"], 31);
}

#[test]
fn heads_that_take_the_constant_apart() {
    let rules = "
        s(list) --> all(«[a, b, a]»).
        s(X) --> pair(«a», «b», X).
        s(never) --> only_a(«b»).
        all([]) --> [].
        all([W|Ws]) --> [W], all(Ws).
        pair(M, M, equal) --> [M].
        pair(a, M, M) --> [M, M].
        only_a(a) --> pair(«a», «a», _).
        only_a(f(M)) --> [M].";
    check("words", rules, &["a", "b"], 2);
}

#[test]
fn lookahead_and_once() {
    let rules = "
        s(Xs-Ys) --> greedy(«a», Xs), until(«b», Ys), ahead(«b»), [b].
        greedy(M, Xs) --> { same(M, _) }, once(many(mark(M, _), Xs)).
        until(M, Xs) --> many(other(M), Xs).
        other(M, X) --> not([M]), ([a], { X = a } | [b], { X = b } | [c], { X = c }).
        ahead(M) --> peek([M]).
        mark(M, _, M) --> [M].";
    check("words", rules, &["a", "b", "c"], 15);
    let input = "s(ok) --> first(a). first(M) --> { same(M, _) }, once([M]).";
    assert_eq!(expected("words", input, "b"), ["\"a\""]);
}

#[test]
fn what_is_no_input_of_a_once_is_unified_after_its_choice() {
    let rules = "
        s(ok) --> first(«a»), many([b]).
        first(M) --> once(([M] | [b], [M])).";
    check("words", rules, &["a", "b"], 4);
}

#[test]
fn operators_with_precedence() {
    let through_a_rule = "
        #[left(1)] s(A+B) --> s(A), mark(«'+'»), s(B).
        #[right(2)] s(n(A)) --> mark(«'-'»), s(A).
        #[left(3)] s(f(A)) --> s(A), mark(«'!'»).
        s(x) --> \"x\".
        mark(M) --> [M].";
    check("str", through_a_rule, &["x", "+", "-", "!"], 15);
    let through_the_expression = "
        s(X) --> e(«'+'», X).
        #[left(1)] e(M, A+B) --> e(M, A), [M], e(M, B).
        #[left(2)] e(M, f(A)) --> e(M, A), \"!\".
        e(_, x) --> \"x\".";
    check("str", through_the_expression, &["x", "+", "!"], 7);
}

#[test]
fn what_no_element_equals_still_matches_nothing() {
    let rules = |constants: [&str; 3]| {
        let rule = |constant| format!("s({constant}) --> mark(«{constant}»).\n");
        constants.map(rule).concat() + MARK
    };
    check("words", &rules(["1", "\"2\"", "[]"]), &["1", "2", "[]"], 1);
    check("str", &rules(["ab", "98", "a"]), &["a", "b"], 1);
    check("bytes", &rules(["a", "98", "353"]), &["a", "b"], 1);
}

#[test]
fn case_keywords_and_skips_are_as_for_any_element() {
    let caseless = format!("#![ignore_case] s(ok) --> mark(«a»), [b].\n{MARK}");
    check("words", &caseless, &["a", "A", "b", "B"], 2);
    let keywords = format!(
        "token name = \"[ab]\" except keywords;
        s(N) --> mark(«a»), name(N).\n{MARK}"
    );
    check("words", &keywords, &["a", "b"], 2);
    check("str", &keywords.replace("[ab]", "[ab]+"), &["a", "b"], 14);
    let skips = format!(
        "skip \" \";
        s(ok) --> mark(«a»), glued.
        #[no_skip] glued --> mark(«a»), mark(«b»).\n{MARK}"
    );
    check("str", &skips, &["a", "b", " "], 4);
}

#[test]
fn a_constant_that_grows_is_not_followed() {
    let rules = "
        s(ok) --> nested(«[end]»).
        nested(Closers) --> [a], nested([b|Closers]).
        nested([C|Closers]) --> [C], nested(Closers).
        nested([]) --> [].";
    check("words", rules, &["a", "b", "end"], 3);
}

#[test]
fn calls_past_the_limit_on_copies_stay_as_they_are() {
    let calls = (0..3000).map(|index| format!("s({index}) --> mark(w{index}).\n"));
    let grammar = load("words", &(calls.collect::<String>() + MARK));
    let first = |text| grammar.start().text(text).unwrap().first();
    assert_eq!(first("w0").unwrap().to_string(), "s(0)");
    assert_eq!(first("w2999").unwrap().to_string(), "s(2999)");
    let error = first("").unwrap_err();
    let expects = |what: &str| error.expected().iter().any(|each| each == what);
    assert!(expects("\"w0\"") && expects("a word") && !expects("\"w2999\""));
}

#[test]
fn tokens_with_and_without_fields() {
    #[derive(Clone, IntoTerm)]
    enum Token {
        Comma,
        Name(&'static str),
    }
    let rules = format!("s(N) --> mark(«name(x)»), mark(«comma»), mark(«name(N)»).\n{MARK}");
    let grammars = shown_and_hidden("tokens(Token)", &rules);
    let inputs = sequences(&[Token::Comma, Token::Name("x"), Token::Name("y")], 3);
    let parsed = inputs.iter().filter(|tokens| {
        assert_same_parses((grammars.each_ref()).map(|it| it.start().tokens(tokens).unwrap()))
    });
    assert_eq!(parsed.count(), 2);
    let query = grammars[0]
        .start()
        .tokens(&[Token::Name("x"), Token::Comma]);
    assert_eq!(query.unwrap().first().unwrap_err().expected(), ["name"]);
}

#[cfg(feature = "prolog")]
#[test]
fn codes_in_a_prolog_file() {
    let loader = Loader::new().input(dcg::load::InputKind::Codes);
    let text = "s --> all([0'a, 0'b]), !. all([]) --> []. all([C|Cs]) --> [C], all(Cs).";
    let grammar = loader.prolog(text).unwrap();
    let first = |text| grammar.start().text(text).unwrap().first();
    assert!(first("ab").is_ok());
    assert_eq!(first("ax").unwrap_err().expected(), ["\"b\""]);
}

dcg::dcg! {
    grammar sums for str;
    pub s/1;
    token number: i64 = "[0-9]+";

    s(X-Xs-Ys) --> number(X), many(after('+', number), Xs), many(after('*', number), Ys).
    after(Mark, Item, X) --> [Mark], call(Item, X).
}

#[test]
fn through_the_macro() {
    assert_eq!(answers(sums::s("1+2+3*4")), "s(1-[2,3]-[4])");
    let error = sums::s("1*2+3").first().unwrap_err();
    assert_eq!(error.expected(), ["\"*\"", "end of input"]);
}
