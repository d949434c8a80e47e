//! `ignore_case`, `repeat`, `separated1`, `terminated`, `inf` and `nan`, on each engine.

use crate::common::answers;
use dcg::Engine;

dcg::dcg! {
    #![ignore_case]
    grammar sql for str;
    pub query/1;
    skip r"\s+";
    token name = "[A-Za-z_]+" except keywords;

    query(Columns-Table) --> "select", separated1(name, ",", Columns), "from", name(Table).
    query(all) --> "SELECT", "*".
}

#[test]
fn keywords_are_reserved_in_any_case() {
    assert_eq!(
        answers(sql::query("SeLeCt a, Fromage FROM t")),
        "query([a,'Fromage']-t)"
    );
    assert_eq!(answers(sql::query("select *")), "query(all)");
    for wrong in ["selecta from t", "select FROM from t", "select from t"] {
        assert_eq!(answers(sql::query(wrong)), "", "{wrong}");
    }
    let error = sql::query("select a t").unique().unwrap_err();
    assert!(error.expected().iter().any(|text| text == r#""from""#));
}

dcg::dcg! {
    grammar folding for str;
    pub greek/0, seen/1, mixed/0, hyphen/1;
    token name = "[a-zA-Z]+" except keywords;

    greek --> ignore_case("οδός"), keyword("straße").
    keyword(Text) --> ignore_case(Text).
    seen(Xs) --> many(ignore_case("é"), Xs).
    mixed --> ignore_case(("1a" | "1b", "2c")), "3d".
    hyphen(keyword) --> ignore_case("on") | ignore_case("on-call").
    hyphen(N) --> name(N), "-", name.
}

#[test]
fn folding_is_unicodes_simple_one() {
    assert_eq!(answers(folding::greek("ΟΔΌΣSTRAẞE")), "greek");
    assert_eq!(answers(folding::greek("οδόσſtraße")), "greek");
    assert_eq!(answers(folding::greek("οδόςSTRASSE")), "");
    assert_eq!(answers(folding::seen("éÉ")), "seen([é,'É'])");
    assert_eq!(answers(folding::mixed("1B2C3d")), "mixed");
    assert_eq!(answers(folding::mixed("1a3D")), "");
    assert_eq!(answers(folding::hyphen("ON-call")), "hyphen(keyword)");
}

dcg::dcg! { #![ignore_case] grammar spoken for words; pub s/1; s(W) --> [the, W], "Sleeps". }
dcg::dcg! { grammar request for bytes; pub s/0; s --> ignore_case(b"get\xe9"), " ", ignore_case("é"). }

#[test]
fn words_and_bytes_have_cases_too() {
    assert_eq!(answers(spoken::s("The Dog SLEEPS")), "s('Dog')");
    assert_eq!(answers(spoken::s("Them Dog sleeps")), "");
    assert_eq!(answers(request::s(b"GeT\xe9 \xc3\x89")), "s");
    assert_eq!(answers(request::s(b"GeT\xc9 \xc3\x89")), "");
}

#[test]
fn a_literal_in_any_case_is_generated_as_written() {
    let sentences = spoken::generate::s(3).bind(0, "Rex").all();
    let texts: Vec<String> = sentences
        .map(|sentence| sentence.unwrap().to_string())
        .collect();
    assert_eq!(texts, ["the Rex Sleeps"]);
}

dcg::dcg! {
    grammar counts for str;
    pub split/2, counted/1, range/1, long/0, groups/1, open/1, list/1, fields/1;
    token n: i64 = "-?[0-9]+";

    split(Xs, Ys) --> repeat("a", 1, 3, Xs), many("a", Ys).
    counted(Cs) --> n(N), ":", repeat(['a'..='z'], N, N, Cs).
    range(Xs) --> n(Min), ",", n(Max), ":", repeat("a", Min, Max, Xs).
    long --> many((repeat("a", 20, 21), optional(","))).
    groups(Gs) --> many(repeat("a", 2, 3), Gs).
    open(Xs) --> repeat("a", 2, _, Xs).
    list(Ns) --> "[", terminated(n, ",", Ns), "]".
    fields(Fs) --> repeat(optional("a"), 2, 2, Fs).
}

#[test]
fn repeat_takes_the_longest_first() {
    assert_eq!(
        answers(counts::split("aaaa")),
        "split([a,a,a],[a]) | split([a,a],[a,a]) | split([a],[a,a,a])"
    );
    assert_eq!(
        answers(counts::groups("aaaaa")),
        "groups([[a,a,a],[a,a]]) | groups([[a,a],[a,a,a]])"
    );
    assert_eq!(
        answers(counts::fields("a")),
        "fields([some(a),none]) | fields([none,some(a)])"
    );
}

#[test]
fn repeat_keeps_to_its_counts() {
    for length in 0..45 {
        let text = "a".repeat(length);
        assert_eq!(
            !answers(counts::long(&text)).is_empty(),
            matches!(length, 0 | 20 | 21 | 40..=42)
        );
        assert_eq!(!answers(counts::open(&text)).is_empty(), length >= 2);
    }
    let bounds = [i64::MIN, -1, 0, 1, 2, 3, i64::MAX];
    for (least, most) in bounds
        .into_iter()
        .flat_map(|least| bounds.map(|most| (least, most)))
    {
        for length in 0..4 {
            let text = format!("{least},{most}:{}", "a".repeat(length as usize));
            let count = [Engine::Backtrack, Engine::Memo]
                .map(|engine| counts::range(&text).engine(engine).matches().unwrap());
            assert_eq!(count, [(least..=most).contains(&length); 2], "{text}");
        }
    }
}

#[test]
fn a_count_costs_no_more_than_the_input() {
    assert_eq!(answers(counts::counted("2:ab")), "counted([a,b])");
    for engine in [Engine::Auto, Engine::Backtrack, Engine::Memo] {
        let text = |count: u64| format!("{count}:{}", "a".repeat(20_000));
        assert!(
            counts::counted(&text(20_000))
                .engine(engine)
                .matches()
                .unwrap()
        );
        assert!(
            !counts::counted(&text(999_999_999_999))
                .engine(engine)
                .matches()
                .unwrap()
        );
    }
}

#[test]
fn a_separator_may_follow_the_last_item() {
    for (text, answer) in [
        ("[1,2,]", "list([1,2])"),
        ("[1]", "list([1])"),
        ("[]", "list([])"),
        ("[,]", ""),
        ("[1,,]", ""),
    ] {
        assert_eq!(answers(counts::list(text)), answer, "{text}");
    }
}

dcg::dcg! {
    grammar floats for str;
    pub number/1, positive/0;
    token float: f64 = "[+-]?(inf|nan|[0-9]+e[0-9]+)";

    number(X) --> float(X).
    positive --> float(X), { X >= 0 }.
}

#[test]
fn a_float_may_be_infinite_only_by_name() {
    for engine in [Engine::Backtrack, Engine::Memo] {
        let read = |text| floats::number(text).engine(engine).unique()?.get::<f64>(0);
        assert_eq!(read("+inf").unwrap(), f64::INFINITY);
        assert_eq!(read("-inf").unwrap(), f64::NEG_INFINITY);
        assert!(read("-nan").unwrap().is_nan());
        assert!(read("1e999").is_err());
    }
    assert_eq!(
        ["inf", "-inf", "nan"].map(|text| answers(floats::positive(text))),
        ["positive", "", ""]
    );
    for (value, text) in [(f64::NEG_INFINITY, "-inf"), (f64::NAN, "nan")] {
        let mut sentences = floats::generate::number(1).bind(0, value).all();
        assert_eq!(sentences.next().unwrap().unwrap().to_string(), text);
    }
}
