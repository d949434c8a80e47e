//! Large inputs end in an answer, or in an error that names an option of the command.

use crate::{ANY_WORDS, CATALAN, dcg, file};

#[cfg(target_os = "linux")]
fn with_address_space(kilobytes: u32, arguments: &[&str]) -> crate::Ran {
    use std::process::{Command, Stdio};
    let script = format!("ulimit -v {kilobytes}; exec \"$@\"");
    let mut command = Command::new("sh");
    command
        .args(["-c", &script, "sh", env!("CARGO_BIN_EXE_dcg")])
        .args(arguments);
    crate::finish(
        command
            .stdout(Stdio::null())
            .stderr(Stdio::piped())
            .spawn()
            .unwrap(),
    )
}

#[test]
#[cfg(target_os = "linux")]
fn running_out_of_address_space_is_an_error() {
    let rules = "s --> bits(X), [x], bits(X).  bits([]) --> [].
        bits([0|T]) --> [w], bits(T).  bits([1|T]) --> [w], bits(T).";
    let sentence = format!("{0} x {0}", "w ".repeat(60));
    let arguments = ["parse", &file("g.pl", rules), &sentence, "--count"];
    with_address_space(150_000, &arguments).fails(2, "out of memory");
}

#[test]
#[cfg(target_os = "linux")]
fn json_and_svg_are_written_as_they_are_made() {
    let (grammar, words) = (file("g.pl", ANY_WORDS), file("words", "w ".repeat(150_000)));
    for form in ["--json", "--svg"] {
        with_address_space(200_000, &["parse", &grammar, "--file", &words, form]).success();
    }
}

#[test]
fn a_tree_counts_against_the_memory_limit() {
    let rules = "s --> [].  s --> s, a.  a --> b.  b --> c.  c --> d.  d --> [w].";
    let (grammar, words) = (file("g.pl", rules), "w ".repeat(2000));
    let parse = |bytes: usize, form| {
        dcg(&[
            "parse",
            &grammar,
            &words,
            "--max-memory",
            &bytes.to_string(),
            form,
        ])
    };
    let mut limits = (10..30).map(|power| 1 << power);
    let enough = limits
        .find(|&bytes| parse(bytes, "--first").status == 0)
        .unwrap();
    // Each of the 12,000 nodes takes over 40 bytes.
    for form in ["--tree", "--svg", "--json"] {
        parse(enough.min(400_000), form).fails(2, "raise it with --max-memory");
        parse(enough + (1 << 20), form).success();
    }
}

#[test]
fn advice_names_an_option() {
    let (grammar, sentence) = (file("g.pl", CATALAN), "a ".repeat(99));
    for option in ["--max-steps", "--max-memory"] {
        let ran = dcg(&["parse", &grammar, &sentence, "--count", option, "50"]);
        ran.fails(2, &format!("raise it with {option}\n"));
    }
}

#[test]
fn json_has_no_limit_on_depth() {
    let grammar = file("g.pl", "n(z) --> [].  n(s(N)) --> [w], n(N).");
    let printed = dcg(&["parse", &grammar, &"w ".repeat(5000), "--json"]).success();
    assert_eq!(printed.matches(r#"{"functor":"s""#).count(), 5000);
}
