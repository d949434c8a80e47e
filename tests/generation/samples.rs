//! Random sentences: each parses to its answer, and together they cover the grammar.

use dcg::load::{Grammar, Loader};
use dcg::{ErrorKind, Limits, Sentence};
use dcg_reference::{Case, Dice, Features, seeds};
use std::collections::BTreeSet;

fn load(input: &str, rules: &str) -> Grammar {
    let text = format!("grammar g for {input}; {rules}");
    Loader::new().macro_text(&text).unwrap()
}

/// Sentences that have been seen to parse, with their answers among their parses.
#[track_caller]
fn sample(grammar: &Grammar, most_tokens: usize, count: usize) -> Vec<Sentence<'_>> {
    let samples = grammar.start().generate(most_tokens).sample(1);
    let sentences: Vec<Sentence<'_>> = samples.take(count).map(Result::unwrap).collect();
    for sentence in &sentences {
        assert!(sentence.terminals().len() <= most_tokens, "{sentence:?}");
        let (entry, bytes) = (grammar.start(), sentence.as_bytes());
        let query = entry
            .bytes(bytes)
            .or_else(|_| entry.text(str::from_utf8(bytes).unwrap()));
        let mut answers = query.unwrap().all().map(|parse| parse.unwrap().to_string());
        let answer = sentence.answer().to_string();
        assert!(answers.any(|parse| parse == answer), "{sentence:?}");
    }
    assert_eq!(sentences.len(), count);
    sentences
}

fn texts(sentences: &[Sentence<'_>]) -> BTreeSet<String> {
    sentences.iter().map(Sentence::to_string).collect()
}

/// Sizes in each quarter of the bound.
#[track_caller]
fn assert_spread(sentences: &[Sentence<'_>], most_tokens: usize) {
    for quarter in 0..4 {
        let is_in = |sentence: &&Sentence<'_>| {
            4 * sentence.terminals().len() / (most_tokens + 1) == quarter
        };
        let count = sentences.iter().filter(is_in).count();
        assert!(
            20 * count >= sentences.len(),
            "{count} in quarter {quarter}"
        );
    }
}

const SCRIPT: &str = r#"pub block/1; skip r"\s+";
    token name = "[a-z]+" except keywords;
    token number: i64 = "[0-9]+|0x[0-9a-f]+";
    token text = r"'([^'\\]|\\.)*'";
    soft "on";
    block(Ss) --> many(stmt, Ss).
    stmt(while(C, B)) --> ignore_case("while"), e(C), "do", block(B), "end".
    stmt(on(V, At)) --> "on", spanned(name(V), At), ";".
    stmt(set(V, E)) --> name(V), "=", e(E), ";".
    #[left(1)] e(A - B) --> e(A), "-", e(B).
    #[right(2)] e(A ^ B) --> e(A), "^", e(B).
    e(X) --> name(X) | number(X) | text(X) | "(", e(X), ")"."#;

#[test]
fn programs_parse_back_and_vary() {
    let grammar = load("str", SCRIPT);
    let sentences = sample(&grammar, 60, 200);
    assert_spread(&sentences, 60);
    let texts = texts(&sentences);
    assert!(texts.len() > 170);
    for part in ["0x", r"\", "while", "W", "^", "(", "on "] {
        assert!(texts.iter().any(|text| text.contains(part)), "{part}");
    }
}

#[test]
fn the_seed_decides() {
    let grammar = load("str", SCRIPT);
    let some = |seed| -> Vec<String> {
        let samples = grammar.start().generate(20).sample(seed).take(10);
        samples
            .map(|sentence| sentence.unwrap().to_string())
            .collect()
    };
    assert_eq!(some(u64::MAX), some(u64::MAX));
    assert_ne!(some(0), some(1));
}

#[test]
fn a_list_spreads_and_white_space_does_not_take_over() {
    let list = load("str", r#"pub s/0; s --> "x", many(['a'..='z'])."#);
    assert_spread(&sample(&list, 200, 100), 200);
    let nested = load(
        "str",
        r#"pub s/0; s --> blanks, value, blanks. blanks --> many(" ").
        value --> "[", separated(s, ","), "]" | "{", s, ":", s, "}" | "t" | "f" | some(['0'..='9'])."#,
    );
    let sentences = sample(&nested, 100, 100);
    assert_spread(&sentences, 100);
    let all: String = sentences.iter().map(Sentence::to_string).collect();
    assert!(2 * all.matches(' ').count() < all.len(), "{all}");
}

#[test]
fn a_rule_behind_many_choices_is_used() {
    let level = |n: usize| {
        format!(
            "n{n} --> [a], n0 | [b], n0 | [c], n0 | [d] | [e], n{}.\n",
            n + 1
        )
    };
    let rules: String = (0..15).map(level).collect();
    let grammar = load("words", &format!("pub n0/0; {rules} n15 --> [deep]."));
    assert!(
        texts(&sample(&grammar, 16, 150))
            .iter()
            .any(|text| text.contains("deep"))
    );
}

#[test]
fn arguments_agree() {
    let grammar = load(
        "words",
        "pub s/0; s --> [N], { noun(N, Number) }, verb(Number).
        noun(dog, sg). noun(dogs, pl). verb(sg) --> [barks]. verb(pl) --> [bark].",
    );
    assert_eq!(
        Vec::from_iter(texts(&sample(&grammar, 5, 30))),
        ["dog barks", "dogs bark"]
    );
    let counts = load(
        "words",
        "pub s/0; s --> run(a, N), run(b, N), run(c, N).
        run(_, z) --> []. run(W, s(N)) --> [W], run(W, N).",
    );
    assert_spread(&sample(&counts, 30, 100), 30);
}

#[test]
fn goals_hold_and_faults_are_passed_over() {
    let rules = r#"pub s/1; skip " +"; token n: i64 = "[0-9]+";
        s(year(Y)) --> "y", n(Y), { Y >= 1900, Y < 2100 }.
        s(run(N)) --> "r", n(N), repeat("x", N, N).
        s(ratio(R)) --> "q", n(A), n(B), { R is A div B }.
        s(only) --> "o", n(N), { N == 123456 }."#;
    let grammar = load("str", rules);
    let texts = texts(&sample(&grammar, 12, 100));
    for start in ["y19", "y20", "r0", "r4xxxx", "q", "o123456"] {
        let without_zeros = |text: &String| text.replace("r00", "r0").replace("r04", "r4");
        assert!(
            texts
                .iter()
                .any(|text| without_zeros(text).starts_with(start)),
            "{start} {texts:?}"
        );
    }
    let bound = grammar
        .start()
        .generate(12)
        .bind(0, "only")
        .sample(0)
        .next()
        .unwrap();
    assert_eq!(bound.unwrap().answer().to_string(), "s(only)");
}

#[test]
fn lookahead_holds_in_long_sentences() {
    let rules = r#"pub s/1; skip " +";
        s(Items) --> many(item, Items).
        item(W) --> word(W) | once(some("+", W)) | "if", word(W), not("else").
        item(tag(W)) --> tag, word(W).
        #[no_skip] tag --> "@", not(" ").
        #[no_skip] word(W) --> matched(some(['a'..='d']), W), not(['a'..='z'])."#;
    let grammar = load("str", rules);
    let sentences = sample(&grammar, 40, 60);
    assert!(
        sentences
            .iter()
            .filter(|sentence| sentence.terminals().len() > 20)
            .count()
            > 6
    );
}

#[test]
fn blocks_and_own_skips_parse_back() {
    let rules = r#"pub file/1; skip r"[ \t]+"; token name = "[a-z]+" except keywords;
        file(Ss) --> many(top, Ss).
        top(S) --> aligned, stmt(S).
        stmt(E) --> e(E), some("\n").
        stmt(if(C, T, E)) --> "if", e(C), suite(T), optional(else, E).
        else(B) --> aligned, "else", suite(B).
        suite(Ss) --> ":", some("\n"), indented(stmt, Ss).
        e(N) --> name(N).
        #[skip(r"\s+")] e(Es) --> "(", many(e, Es), ")"."#;
    let grammar = load("str", rules);
    let sentences = sample(&grammar, 60, 100);
    assert_spread(&sentences, 60);
    assert!(
        texts(&sentences)
            .iter()
            .any(|text| text.contains("\n  else"))
    );
}

#[test]
fn stated_lengths_parse_back() {
    let rules = r#"pub file/1; file(Cs) --> many(chunk, Cs).
        chunk(list(Cs)) --> b"L", be(4, N), within(N, many(chunk, Cs)).
        chunk(text(T)) --> b"T", le(2, N), take(N, T).
        chunk(sum(Ns)) --> b"N", [N], within(N - 1, many(be(2), Ns)).
        chunk(tag(T, N)) --> b"G", take(4, T), [W], be(W, N)."#;
    let grammar = load("bytes", rules);
    let sentences = sample(&grammar, 40, 100);
    assert_spread(&sentences, 40);
    for part in ["list([list([", "text(", "sum([", "tag("] {
        assert!(
            sentences
                .iter()
                .any(|sentence| sentence.answer().to_string().contains(part)),
            "{part}"
        );
    }
    let words = load(
        "words",
        r#"pub s/1; token n: i64 = "[0-9]+"; s(T) --> n(N), take(N, T), [end]."#,
    );
    assert!(texts(&sample(&words, 3, 20)).len() > 5);
}

#[test]
fn a_grammar_with_no_sentence_ends_with_an_error() {
    for (rules, kind, cause) in [
        (
            r#"s --> "a", "b", "c"."#,
            ErrorKind::Usage,
            "no sentence of at most 2",
        ),
        (
            r#"s --> t(a). t(b) --> "b"."#,
            ErrorKind::Usage,
            "no sentence",
        ),
        (r#"s --> not("a"), "a"."#, ErrorKind::Limit, "steps"),
        (
            r#"s --> "a", { _ is 1 div 0 }."#,
            ErrorKind::Fault,
            "division by zero",
        ),
    ] {
        let grammar = load("str", &format!("pub s/0; {rules}"));
        let limits = Limits::new().steps(500_000);
        let mut samples = grammar.start().generate(2).limits(limits).sample(0);
        let error = samples.next().unwrap().unwrap_err();
        assert!(
            error.kind() == kind && error.message().contains(cause),
            "{rules}: {error}"
        );
        assert!(samples.next().is_none());
    }
}

#[test]
fn no_bound_is_too_large() {
    let grammar = load("words", "pub s/0; s --> [a] | [b], s.");
    let limits = Limits::new().steps(200_000);
    let samples = grammar
        .start()
        .generate(usize::MAX)
        .limits(limits)
        .sample(0);
    let longest = samples
        .take(20)
        .map(|sentence| sentence.unwrap().terminals().len())
        .max();
    assert!(longest > Some(50));
}

#[test]
fn the_reference_parses_the_samples_of_random_grammars() {
    let mut compared = 0;
    for seed in seeds(100) {
        let case = Case::random(&mut Dice::new(seed), Features::PLAIN);
        let text = case.grammar.macro_text("random");
        let grammar = Loader::new().macro_text(&text).unwrap();
        let generate = grammar
            .start()
            .generate(5)
            .limits(Limits::new().steps(50_000));
        for sentence in generate.sample(seed).take(5).flatten() {
            if let Some(parses) = case.grammar.parses(&sentence.to_string(), None) {
                let answer = sentence.answer().to_string();
                assert!(
                    parses.iter().any(|parse| parse.text == answer),
                    "{sentence:?}\n{text}"
                );
                compared += 1;
            }
        }
    }
    assert!(compared > 200, "{compared}");
}
