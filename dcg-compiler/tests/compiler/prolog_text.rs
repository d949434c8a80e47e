//! Standard Prolog text, and files as people save them.

use dcg_compiler::{
    Compilation, Options, compile_file, compile_macro_text, compile_prolog_text, print,
};
use std::path::{Path, PathBuf};

fn rules(compilation: Compilation) -> Result<String, String> {
    Ok(print::grammar(&compilation.into_result()?.written))
}

fn read(text: &str) -> Result<String, String> {
    rules(compile_prolog_text("test.pl", text, &Options::default()))
}

#[track_caller]
fn same_term(prelude: &str, written: &str, canonical: &str) {
    let term = |text| read(&format!("{prelude}\ns({text}) --> [].")).unwrap();
    assert_eq!(term(written), term(canonical));
}

fn saved(name: &str, bytes: &[u8]) -> PathBuf {
    let path = Path::new(env!("CARGO_TARGET_TMPDIR")).join(name);
    std::fs::write(&path, bytes).unwrap();
    path
}

#[test]
fn numbers_have_many_spellings() {
    same_term(
        "",
        r"[0'a, 0''', 0'\n, 0' , 0xff, 0o17, 0b11, 16'ff, 1_000]",
        "[97,39,10,32,255,15,3,255,1000]",
    );
    same_term(
        "",
        "[1.5e3, 1E2, - 1, -(1), a-1, -9223372036854775808]",
        "[1500.0, 100.0, -(1), -(1), -(a,1), -9223372036854775808]",
    );
    assert_ne!(read("s(- 1) --> []."), read("s(-1) --> []."));
}

#[test]
fn quoted_text_has_escapes() {
    same_term(
        "",
        r#"['it''s', 'it\'s', "a""b", '\x41\\101\\u0041', `ab`]"#,
        r#"["it's", "it's", 'a"b', 'AAA', [97,98]]"#,
    );
    same_term("", "'a\\\nb'", "ab");
    assert_ne!(read("s('[]') --> []."), read("s([]) --> []."));
}

#[test]
fn comments_stand_anywhere() {
    let commented = "#!/usr/bin/env swipl\n/* a. */ s % b.\n --> /**/ ['%', '/*'].% c";
    assert_eq!(
        read(commented).unwrap(),
        read("s --> ['%', '/*'].").unwrap()
    );
}

#[test]
fn operators_are_declared_and_can_be_atoms() {
    let declared = ":- module(m, [s//1, op(200, xf, done)]).\n:- op(500, xfy, [&, or]), op(100, fy, #), op(150, yf, ++).";
    same_term(
        declared,
        "a & b or # # c ++ ++",
        "&(a, or(b, ++(++(#(#(c))))))",
    );
    same_term(
        declared,
        "[a done, &, - , (-) - (-), f(;), - = +]",
        "[done(a), '&', '-', -('-','-'), f(';'), =('-','+')]",
    );
    same_term("", r"(a :- b, c ; \+ d)", r":-(a, ;(','(b, c), \+(d)))");
    assert!(read("s --> table, dynamic. table --> [table]. dynamic --> [mod, is].").is_ok());
}

#[test]
fn directives_for_a_prolog_system_are_passed_over() {
    let text = ":- use_module(library(lists)).\n:- table s//0.\n:- discontiguous s//0, t/2.
        :- dynamic gap//1, hole/2, known/1.\n s --> [a] | gap(_) | hole | { known(_) }.";
    assert_eq!(read(text).unwrap().lines().count(), 4);
}

#[test]
fn a_program_beside_the_grammar_is_left_alone() {
    assert_eq!(
        read("s --> [a].\nmain :- phrase(s, X), !, write(X), nl.")
            .unwrap()
            .trim(),
        "s --> [a]."
    );
}

#[test]
fn every_bad_clause_is_reported_with_its_line() {
    let errors =
        read("s --> a, b, c, d.\na --> ['x].\nb -->\t[é] [y].\nc --> ['\\q'].\nd --> [x]\n")
            .unwrap_err();
    let expected = "\
error: this quote is not closed on its line
 --> test.pl:2:8
  | a --> ['x].
  |        ^^^^

error: expected `,` or `.`, found `[`
 --> test.pl:3:11
  | b --> [é] [y].
  |           ^

error: this holds an unknown escape; a backslash is written `\\\\`
 --> test.pl:4:8
  | c --> ['\\q'].
  |        ^^^^

error: expected `,` or `.` after this
 --> test.pl:5:9
  | d --> [x]
  |         ^
help: a rule ends with `.`";
    assert_eq!(errors, expected);
}

#[test]
fn a_file_gives_the_same_grammar_however_it_is_saved() {
    let text = "% Grüße\ns(été) --> ['naïve', 日本, '😀'].\ns(b) --> [].\n";
    let marked = format!("\u{feff}{text}");
    let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| {
        text.encode_utf16().flat_map(bytes).collect::<Vec<u8>>()
    };
    let utf32 = |bytes: fn(u32) -> [u8; 4]| {
        marked
            .chars()
            .map(u32::from)
            .flat_map(bytes)
            .collect::<Vec<u8>>()
    };
    let files = [
        marked.clone().into_bytes(),
        text.replace('\n', "\r\n").into_bytes(),
        text.replace('\n', "\r").into_bytes(),
        text.trim_end().into(),
        format!("{text}\x1a").into_bytes(),
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(text, u16::to_le_bytes),
        utf16(text, u16::to_be_bytes),
        utf32(u32::to_le_bytes),
        utf32(u32::to_be_bytes),
        [b"% Gr\xfc\xdfe\n/* \xe9 */", text.as_bytes()].concat(),
    ];
    for (index, bytes) in files.iter().enumerate() {
        let path = saved(&format!("saved-{index}.pl"), bytes);
        assert_eq!(
            rules(compile_file(&path, &Options::default())),
            Ok(read(text).unwrap()),
            "file {index}"
        );
    }
}

#[test]
fn a_code_page_is_not_guessed() {
    let load =
        |name: &str, bytes: &[u8]| rules(compile_file(&saved(name, bytes), &Options::default()));
    for (index, word) in [&b"caf\xe9"[..], b"'caf\xe9'", b"\xe9t\xe9"]
        .into_iter()
        .enumerate()
    {
        let error = load(
            &format!("page-{index}.pl"),
            &[b"s --> [", word, b"]."].concat(),
        )
        .unwrap_err();
        assert!(
            error.starts_with("error: the encoding of this text is ambiguous"),
            "{error}"
        );
    }
    let inline = |rule: &[u8]| {
        load(
            "inline.RS",
            &[b"grammar g for words; pub s/0; /// \xe9\n", rule].concat(),
        )
    };
    assert!(
        inline(b"s --> [\"caf\xe9\"].")
            .unwrap_err()
            .contains("is ambiguous")
    );
    assert!(inline(b"s --> [cafe]. // \xe9").is_ok());
    let declared = load(
        "declared.pl",
        b":- encoding(iso_latin_1).\ns --> [caf\xe9].",
    );
    assert_eq!(declared, Ok(read("s --> [café].").unwrap()));
}

#[test]
fn included_rules_stand_where_the_include_does() {
    saved(
        "middle.pl",
        b"s(2) --> t.\ns(X) --> [Y], [Z], t.\nidle --> [].\nidler --> [].",
    );
    let options = Options {
        include_root: Some(env!("CARGO_TARGET_TMPDIR").into()),
        ..Options::default()
    };
    let text = r#"grammar g for words; s(1) --> []. include "middle.pl"; pub s/1; t --> [t]."#;
    let compilation = compile_macro_text("test", text, &options);
    let warnings: Vec<String> = compilation
        .diagnostics
        .iter()
        .map(|warning| compilation.sources.render(warning))
        .collect();
    assert_eq!(warnings.len(), 2, "one of each kind: {warnings:?}");
    assert!(
        warnings[0].contains("more like it, at middle.pl:2:11 and middle.pl:2:16"),
        "{warnings:?}"
    );
    assert!(
        rules(compilation)
            .unwrap()
            .starts_with("s(1) --> [].\ns(2) --> t.\n")
    );
}
