//! Grammars loaded at run time.

use dcg::load::{InputKind, Loader};

type Outcome = Result<(), Box<dyn std::error::Error>>;

const SUMS: &str = "e(A+B) --> e(A), [plus], e(B).  e(N) --> n(N).  n(1) --> [one].";

#[test]
fn prolog_text_starts_at_its_first_rule() -> Outcome {
    let grammar = Loader::new().prolog(SUMS)?;
    let start = grammar.start();
    assert_eq!((start.name(), start.arity()), ("e", 1));
    assert_eq!(start.text("one plus one plus one")?.count()?, 2);
    assert_eq!(start.words(&["one"])?.unique()?.to_string(), "e(1)");
    assert!(grammar.warnings().is_empty());
    Ok(())
}

#[test]
fn entries_can_be_chosen() -> Outcome {
    let grammar = Loader::new().entry("n", 1).prolog(SUMS)?;
    assert!(grammar.entry("n", 1)?.text("one")?.matches()?);
    let error = grammar.entry("e", 1).unwrap_err();
    assert_eq!(
        error.to_string(),
        "`e/1` is not an entry: the grammar was loaded with `n/1`"
    );
    assert!(grammar.warnings()[0].contains("`e/1` is not used"));
    Ok(())
}

#[test]
fn each_kind_of_input_is_read_by_its_own_grammars() -> Outcome {
    let load = |kind| Loader::new().input(kind).prolog("s(X) --> [0'a], [X].");
    assert_eq!(
        load(InputKind::Str)?
            .start()
            .text("aé")?
            .unique()?
            .to_string(),
        "s(é)"
    );
    assert_eq!(
        load(InputKind::Bytes)?
            .start()
            .bytes(b"a\xff")?
            .unique()?
            .to_string(),
        "s(255)"
    );
    assert_eq!(
        load(InputKind::Tokens)?
            .start()
            .tokens(&[97_i64, 5])?
            .unique()?
            .to_string(),
        "s(5)"
    );
    let error = load(InputKind::Str)?
        .start()
        .bytes(b"a")
        .err()
        .ok_or("bytes were taken for text")?;
    assert_eq!(
        error.to_string(),
        "this grammar is for `str`, and cannot read bytes"
    );
    Ok(())
}

#[test]
fn a_grammar_is_found_in_rust_source() -> Outcome {
    let source = r#"
        dcg! { grammar first for words; pub s/0; s --> [a]. }
        fn main() { dcg::dcg! { grammar second for str; pub t/0; t --> "b", "c". } }
    "#;
    assert!(
        Loader::new()
            .macro_text(source)?
            .start()
            .text("a")?
            .matches()?
    );
    for loader in [Loader::new().named("second"), Loader::new().entry("t", 0)] {
        assert!(loader.macro_text(source)?.start().text("bc")?.matches()?);
    }
    Ok(())
}

#[test]
fn a_closure_is_refused_where_an_entry_needs_it() -> Outcome {
    let text =
        "grammar g for words; pub s/0, t/0;\ns --> [W], { |W: &str| W.len() > 1 }.\nt --> [a].";
    let error = Loader::new().macro_text(text).unwrap_err().to_string();
    assert!(
        error.starts_with("error: a Rust closure cannot run"),
        "{error}"
    );
    assert!(error.contains("grammar:2:14"), "{error}");
    assert!(
        Loader::new()
            .entry("t", 0)
            .macro_text(text)?
            .start()
            .text("a")?
            .matches()?
    );
    Ok(())
}

#[test]
fn bounded_cycles_must_be_allowed() -> Outcome {
    let text = "x(one) --> x(zero).  x(zero) --> [a].";
    assert!(
        Loader::new()
            .prolog(text)
            .unwrap_err()
            .to_string()
            .contains("not offline-parsable")
    );
    assert_eq!(
        Loader::new()
            .allow_bounded_cycles()
            .prolog(text)?
            .start()
            .text("a")?
            .count()?,
        2
    );
    Ok(())
}

#[test]
fn all_errors_are_given() {
    let error = Loader::new().prolog("s --> a, b.").unwrap_err();
    assert_eq!(error.messages().len(), 2);
    let error = Loader::new().file("no/such/file.pl").unwrap_err();
    assert!(error.to_string().contains("cannot read `no/such/file.pl`"));
}

#[test]
fn a_deep_term_loads_on_a_small_stack_and_serves_other_threads() -> Outcome {
    let text = format!("s({}x{}) --> [a].", "f(".repeat(250), ")".repeat(250));
    let thread = std::thread::Builder::new().stack_size(64 << 10);
    let grammar = thread
        .spawn(move || Loader::new().prolog(&text))?
        .join()
        .expect("no panic")?;
    assert!(grammar.start().text("a")?.matches()?);
    Ok(())
}

/// rustdoc checks that these examples do not compile, but not why.
#[test]
fn each_example_in_the_list_of_errors_gives_the_error_above_it() {
    let sections: Vec<&str> = include_str!("../../docs/errors.md")
        .split("\n### ")
        .skip(1)
        .collect();
    assert!(!sections.is_empty());
    for section in sections {
        let (heading, text) = section.split_once('\n').unwrap();
        let example = text
            .split("```")
            .nth(1)
            .and_then(|block| block.strip_prefix("rust,compile_fail"));
        // Only rustc knows types, and the errors of a Prolog file are listed without examples.
        if heading == "In a Prolog file" || example.unwrap().starts_with(",E0080") {
            continue;
        }
        let error = Loader::new().macro_text(example.unwrap()).unwrap_err();
        assert_eq!(error.messages().len(), 1, "{error}");
        assert!(
            heading
                .split('…')
                .all(|part| error.messages()[0].contains(part)),
            "{heading}: {error}"
        );
    }
}
