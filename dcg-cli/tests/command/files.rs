//! Prolog files that load others, and what they declare.

use super::{dcg, file};

#[test]
fn each_directive_loads_a_file_beside_it() {
    file("nouns.pl", "noun(fox).");
    for directive in [
        "consult(nouns)",
        "include('nouns.pl')",
        "ensure_loaded(nouns)",
        "[nouns, nouns]",
        "use_module(nouns)",
    ] {
        let main = file(
            "main.pl",
            format!(":- {directive}.\ns(N) --> [N], {{ noun(N) }}."),
        );
        assert_eq!(dcg(&["parse", &main, "fox"]).success(), "s(fox)\n");
    }
}

#[test]
fn a_missing_file_and_a_cycle_are_errors() {
    let main = file("main.pl", ":- consult(other).\ns --> [a].");
    let lost = file("lost.pl", ":- consult(nowhere).\ns --> [a].");
    dcg(&["check", &lost]).fails(2, "cannot load `nowhere`: there is no file");
    file("other.pl", ":- include(main).");
    dcg(&["check", &main]).fails(2, "form a cycle");
    file("other.pl", ":- ensure_loaded(main).");
    assert_eq!(dcg(&["parse", &main, "a"]).success(), "s\n");
}

#[test]
fn two_files_share_a_name_only_by_include_or_multifile() {
    file("more.pl", "s --> [b].");
    let main = |directives: &str| file("main.pl", format!("{directives}\ns --> [a]."));
    dcg(&["parse", &main(":- consult(more)."), "b"]).fails(2, "also defined in another file");
    for directives in [":- include(more).", ":- multifile s//0.\n:- consult(more)."] {
        assert_eq!(dcg(&["parse", &main(directives), "b"]).success(), "s\n");
    }
}

#[test]
fn a_files_operators_are_read_and_printed() {
    let main = file(
        "main.pl",
        ":- op(700, xfx, likes).\ns(X likes Y) --> [X, Y].\nt(X) --> [X].",
    );
    assert_eq!(dcg(&["parse", &main, "a b"]).success(), "s(a likes b)\n");
    let terms = [
        "parse",
        &main,
        "--start=t/1",
        "--input=terms",
        "[a likes b]",
    ];
    assert_eq!(dcg(&terms).success(), "t(a likes b)\n");
}

#[test]
fn a_list_of_terms_may_be_long() {
    let main = file(
        "main.pl",
        "s(N) --> [f(_)], s(M), { N is M + 1 }.\ns(0) --> [].",
    );
    let list = format!("[{}]", ["f(1)"; 1000].join(","));
    assert_eq!(
        dcg(&["parse", &main, "--input=terms", &list]).success(),
        "s(1000)\n"
    );
}

#[test]
fn text_that_is_read_as_words_is_told_the_option() {
    let main = file("main.pl", r#"n(4) --> "I", "V"."#);
    dcg(&["parse", &main, "IV"]).fails(1, "--input codes");
    assert_eq!(
        dcg(&["parse", &main, "--input=codes", "IV"]).success(),
        "n(4)\n"
    );
}
