//! The exported program gives our answers. The tests that run it need `swipl` and `gprolog`:
//! `cargo test -p dcg-cli --test export -- --include-ignored`.

mod systems;

use dcg_cli::export;
use dcg_compiler::{Options, compile_file, compile_macro_text, compile_prolog_text};
use dcg_grammar::Grammar;
use dcg_reference::{Case, Dice, Features, corpus};
use systems::assert_same_answers;

fn from_prolog(text: &str) -> Grammar {
    let mut options = Options::default();
    options.allow.bounded_cycles = true;
    compile_prolog_text("test.pl", text, &options)
        .into_result()
        .unwrap()
        .runnable
}

fn from_macro(text: &str) -> Grammar {
    compile_macro_text("test", text, &Options::default())
        .into_result()
        .unwrap()
        .runnable
}

#[test]
fn what_prolog_cannot_say_is_refused() {
    for (rules, cause) in [
        (
            "s --> [C], { |C: char| C.is_alphabetic() }.",
            "a Rust closure",
        ),
        (
            r#"token word = "[a-z]+"; s --> word(_)."#,
            "the token `word`",
        ),
        (r#"skip " +"; s --> "a"."#, "`skip`"),
        (r#"skip c; c --> " ". s --> "a"."#, "`skip`"),
        (
            r#"skip " +"; #[no_skip] s --> "a", optional("b")."#,
            "`skip`",
        ),
        (r#"s --> not("b"), [_]."#, "`not`"),
        (r#"s --> peek("b"), [_]."#, "`peek`"),
        (r#"s --> once(many("b"))."#, "`once`"),
        (r#"s --> matched("b", _)."#, "`matched`"),
        (
            r#"token n = "[a-z]+" except keywords; s --> ignore_case("b")."#,
            "`ignore_case`",
        ),
        (
            r#"token n = "[a-z]+" except keywords; soft "on"; s --> "on", [_]."#,
            "the keyword `on`",
        ),
        (r#"s --> "(", t. #[skip(" +")] t --> "a", "b"."#, "`skip`"),
        (r#"s --> aligned, "a"."#, "`indented` or `aligned`"),
        (r#"s --> within(2, many("a"))."#, "`within` or `take`"),
        (r#"s --> "a\0"."#, "NUL"),
        (r#"s --> spanned(a, _). a --> "a"."#, "`spanned`"),
        (
            r#"s --> a(9223372036854775807). a(_) --> "a"."#,
            "the integer 9223372036854775807",
        ),
        (
            r#"pub dcg_g/0; s --> dcg_g. dcg_g --> "a"."#,
            "the entry `dcg_g/0`",
        ),
    ] {
        let grammar = from_macro(&format!("grammar g for str; pub s/0; {rules}"));
        let errors = export::export(&grammar).unwrap_err();
        assert!(
            errors.len() == 1 && errors[0].message.contains(cause),
            "{errors:?}"
        );
    }
}

#[test]
#[ignore = "needs swipl and gprolog"]
fn the_corpus() {
    let mut compared = 0;
    for sample in corpus::samples()
        .iter()
        .filter(|sample| sample.cycle.is_empty())
    {
        let mut options = Options::default();
        options.entries.push(sample.start.parse().unwrap());
        options.allow.bounded_cycles = sample.bounded_cycles;
        let grammar = compile_file(&sample.path, &options)
            .into_result()
            .unwrap()
            .runnable;
        if sample.is_prolog || export::export(&grammar).is_ok() {
            let inputs = sample.trials.iter().map(|trial| trial.input.as_str());
            compared += assert_same_answers(&grammar, &inputs.chain([""]).collect::<Vec<_>>());
        }
    }
    assert!(compared > 100);
}

#[test]
#[ignore = "needs swipl and gprolog"]
fn random_grammars() {
    let features = Features {
        goals: true,
        precedence: true,
        repetition: true,
        ..Features::PROLOG
    };
    let mut compared = 0;
    for seed in 0..300 {
        let case = Case::random(&mut Dice::new(seed), features);
        let text = case.grammar.macro_text("random");
        let inputs = case.examples.iter().map(|example| example.input.as_str());
        // Prolog backtracks, which on these grammars is exponential.
        let inputs: Vec<&str> = inputs
            .filter(|input| input.split(' ').count() <= 4)
            .collect();
        let grammar = from_macro(&text);
        match export::export(&grammar) {
            Ok(_) => compared += usize::from(assert_same_answers(&grammar, &inputs) > 0),
            // The integers that are there to overflow are too large for GNU Prolog.
            Err(errors) => assert!(errors[0].message.starts_with("the integer"), "{errors:?}"),
        }
    }
    assert!(compared > 200, "{compared}");
}

#[test]
#[ignore = "needs swipl and gprolog"]
fn awkward_atoms_and_names() {
    let text = r#"
        s(X, _Twice, _Twice) --> [X], length(_, Once), { member(X), atom }.
        s(f('A b', 'it''s', "café", é, \, -, (:-), (a:b:c), 1-2, -(1), -1, - a, 1.5e10, {x}, '|',
            (a,b), dynamic, [-|(+)], '', '%', '/*', table(x)), [], '猫') --> ['猫', 'Big', '.'].
        length(1, _) --> [].
        member(a). member('\\'). atom.
    "#;
    assert_eq!(
        assert_same_answers(&from_prolog(text), &["a", "\\", "b", "猫 Big ."]),
        3
    );
}

#[test]
#[ignore = "needs swipl and gprolog"]
fn an_entry_with_the_name_of_a_built_in() {
    for entry in [
        "atom_length",
        "catch(x)",
        "name",
        "append(x)",
        "fd_min",
        "rule(x)",
        "last",
    ] {
        let grammar = from_prolog(&format!("{entry} --> [a]."));
        let trials = format!("trial(dcg_parse({entry}), [a]).\n");
        assert_eq!(
            systems::run(&grammar, &trials).map(|trials| trials[0].len()),
            [1, 1]
        );
    }
    // GNU Prolog has neither, and SWI-Prolog lets a program have its own.
    for text in ["rule(x) --> [a].", "pairs_keys --> [a]."] {
        assert_eq!(assert_same_answers(&from_prolog(text), &["a", "b"]), 1);
    }
}

#[test]
#[ignore = "needs swipl and gprolog"]
fn numbers_as_words() {
    let trials = "trial(s, [1, 2.5]).\ntrial(s, ['1', '2.5']).\ntrial(s, [2, 2.5]).\n";
    for trials in systems::run(&from_prolog("s --> [1, 2.5]."), trials) {
        assert_eq!(trials.iter().map(Vec::len).collect::<Vec<_>>(), [1, 1, 0]);
    }
}

#[test]
#[ignore = "needs swipl and gprolog"]
fn arithmetic() {
    let mut text = "s(V) --> { V is E }, e(E).\n".to_owned();
    let operands = [
        ("zero", "0"),
        ("minus", "-1"),
        ("two", "2"),
        ("less", "-7"),
        ("half", "2.5"),
    ];
    text.extend(operands.map(|(word, number)| format!("n({number}) --> [{word}].\n")));
    let mut inputs = Vec::new();
    for (index, (name, arity)) in dcg_grammar::ARITHMETIC.iter().enumerate() {
        let name = name.replace('\\', "\\\\");
        let words = operands.map(|(word, _)| word);
        if *arity == 1 {
            text += &format!("e('{name}'(A)) --> [f{index}], n(A).\n");
            inputs.extend(words.map(|only| format!("f{index} {only}")));
        } else {
            text += &format!("e('{name}'(A, B)) --> [f{index}], n(A), n(B).\n");
            let with_each = |first| words.map(|second| format!("f{index} {first} {second}"));
            inputs.extend(words.into_iter().flat_map(with_each));
        }
    }
    let inputs: Vec<&str> = inputs.iter().map(String::as_str).collect();
    assert_eq!(
        assert_same_answers(&from_prolog(&text), &inputs),
        inputs.len()
    );
}

#[test]
#[ignore = "needs swipl and gprolog"]
fn recursion_among_clauses_that_prolog_would_not_end() {
    let text = "s(X) --> [x], { e(X) }. e(A) :- e(B), next(B, A). e(0). next(0, 1). next(1, 2).";
    assert_eq!(assert_same_answers(&from_prolog(text), &["x", ""]), 3);
}

#[test]
#[ignore = "needs swipl and gprolog"]
fn characters_and_bytes() {
    let rules = |prefix, class| {
        format!("pub s/1; s(Ds) --> {prefix}\"#x\", many(d, Ds), [_]. d(D) --> [D @ {class}].")
    };
    for text in [
        format!("grammar g for str; {}", rules("", "'0'..='9' | '_'")),
        format!("grammar g for bytes; {}", rules("b", "0x30..=0x39 | 0x5f")),
    ] {
        assert_eq!(
            assert_same_answers(&from_macro(&text), &["#x1_2;", "#x;", "#xa;", "#"]),
            2
        );
    }
}

#[test]
#[ignore = "needs swipl and gprolog"]
fn gnu_prolog_reports_what_overflows_its_61_bits() {
    const MOST: i64 = (1 << 60) - 1;
    for (expression, value) in [
        ("2 ^ 60", MOST + 1),
        ("-3 ** 39", -(3_i64.pow(39))),
        ("(2 ^ 59 - 1) * 2 + 1", MOST),
        ("(2 ^ 59 - 1) * 2 + 2", MOST + 1),
        ("-2 * 2 ^ 59", -MOST - 1),
        ("-2 * 2 ^ 59 - 1", -MOST - 2),
        ("abs(-2 * 2 ^ 59)", MOST + 1),
        ("-2 * 2 ^ 59 // -1", MOST + 1),
        ("2 ^ 31 * 2 ^ 31", 1 << 62),
        ("1 << 61", 1 << 61),
        ("5 >> 64", 0),
        ("round(2.0e18)", 2_000_000_000_000_000_000),
    ] {
        let grammar = from_prolog(&format!("s(V) --> [a], {{ V is {expression} }}."));
        let [by_swi, by_gnu] = systems::run(&grammar, "trial(s(_), [a]).\n");
        let right = format!("\"s\"({value},)");
        assert_eq!(by_swi, [[right.as_str()]], "{expression}");
        let fits = (-MOST - 1..=MOST).contains(&value);
        assert_eq!(
            by_gnu,
            [[if fits { &right } else { "error" }]],
            "{expression}"
        );
    }
}

#[test]
#[ignore = "needs swipl and gprolog"]
fn text_beyond_ascii() {
    let classes = "grammar g for str; pub s/1; s(C) --> [C @ 'à'..='ü' | '一'..='龥' | '😀'].";
    let inputs = ["é", "猫", "😀", "e", "ÿ", "😁"];
    assert_eq!(assert_same_answers(&from_macro(classes), &inputs), 3);
    let spaces = r"s('a\x3000\b', '\xA0\', '\x2003\\x202E\', '\x1\\t') --> [a].";
    assert_eq!(assert_same_answers(&from_prolog(spaces), &["a"]), 1);
}

#[test]
#[ignore = "needs swipl and gprolog"]
fn text_as_codes() {
    let text = r#"grammar g for codes; pub s/1; s(C) --> "é=", [C @ '0'..='9']."#;
    assert_eq!(assert_same_answers(&from_macro(text), &["é=7", "e=7"]), 1);
}

#[test]
#[ignore = "needs swipl and gprolog"]
fn counted_and_separated_lists() {
    for (body, answers) in [
        ("repeat(w, 1, 2, Xs)", 3),
        ("n(N), repeat(w, N, N, Xs)", 1),
        ("separated1(w, [and], Xs)", 2),
        ("terminated(w, [and], Xs)", 4),
    ] {
        let text = format!(
            "grammar g for words; pub s/1; #[no_skip] s(Xs) --> {body}. w(a) --> [a]. w(b) --> [b]. n(2) --> [two]."
        );
        let inputs = [
            "", "a", "a b", "b b", "a a a", "two a", "two a b", "a and b", "a and",
        ];
        assert_eq!(
            assert_same_answers(&from_macro(&text), &inputs),
            answers,
            "{body}"
        );
    }
}

#[test]
#[ignore = "needs swipl and gprolog"]
fn literals_that_ignore_case() {
    let grammar = from_macro(r#"grammar g for codes; pub s/0; s --> ignore_case("ké-1"), "x"."#);
    let inputs = ["ké-1x", "KÉ-1x", "\u{212a}é-1x", "ké-1X", "ke-1x"];
    assert_eq!(assert_same_answers(&grammar, &inputs), 3);
}

#[test]
#[ignore = "needs swipl and gprolog"]
fn abnf() {
    let path = std::path::Path::new(env!("CARGO_TARGET_TMPDIR")).join("export.abnf");
    std::fs::write(
        &path,
        "list = \"ok\" 1*2DIGIT *(\",\" list) / %s\"No\" / <prose>\n",
    )
    .unwrap();
    let grammar = compile_file(&path, &Options::default())
        .into_result()
        .unwrap()
        .runnable;
    let inputs = ["oK1", "OK12,No", "ok123", "no", "\u{212a}", ""];
    assert_eq!(assert_same_answers(&grammar, &inputs), 2);
}

#[test]
#[ignore = "needs swipl and gprolog"]
fn the_types_and_arithmetic_of_a_prolog_file() {
    let text = "s(Y) --> n(X), { succ(X, Y) }.
        s(Y) --> [f], n(X), { between(1, inf, X), plus(X, 1, Y) }.
        s(Y-Z) --> [g], n(X), { Y is X ^ 0, Z is max(X, 2) }.
        n(2) --> [two]. n(-1) --> [minus]. n(2.0) --> [float].";
    let inputs = [
        "two", "minus", "float", "f two", "f minus", "f float", "g two", "g float",
    ];
    assert_eq!(assert_same_answers(&from_prolog(text), &inputs), 7);
}
