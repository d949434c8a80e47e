//! The kinds of input, whole files, and the encodings of files.

use crate::{ANY_WORDS, dcg, dcg_with_input, file};

const LINES: &str = r#"grammar lines for str; pub s/1; token word = "[a-zé]+";
    s(Ws) --> separated(word, ("\n" | "\r\n"), Ws)."#;

#[test]
fn each_kind_of_input() {
    let grammar = file("g.pl", ANY_WORDS);
    for (kind, sentence, answer) in [
        ("words", "a é", "s([a,é])"),
        ("chars", "a é", "s([a,' ',é])"),
        ("codes", "a é", "s([97,32,233])"),
        ("bytes", "é", "s([195,169])"),
        ("terms", "[1, +, id(x), 'A b']", "s([1,+,id(x),'A b'])"),
    ] {
        let ran = dcg(&["parse", &grammar, sentence, "--input", kind]);
        assert_eq!(ran.success().trim_end(), answer);
    }
    for (sentence, cause) in [
        ("[X]", "variable"),
        ("[a|b]", "no list"),
        ("[a", "Prolog list"),
    ] {
        dcg(&["parse", &grammar, sentence, "--input", "terms"]).fails(2, cause);
    }
    dcg(&["parse", &file("g.dcg", LINES), "a", "--input", "words"]).fails(2, "`for str`");
}

#[test]
fn a_whole_file_is_one_input() {
    let grammar = file("g.dcg", LINES);
    let parse = |bytes: &[u8]| dcg(&["parse", &grammar, "--file", &file("input.txt", bytes)]);
    let utf16: Vec<u8> = "\u{feff}un\r\ncafé"
        .encode_utf16()
        .flat_map(u16::to_le_bytes)
        .collect();
    for bytes in [
        "un\ncafé".as_bytes(),
        "\u{feff}un\r\ncafé".as_bytes(),
        &utf16,
    ] {
        assert_eq!(parse(bytes).success(), "s([un,café])\n");
    }
    parse(b"un\ndeux 3").fails(1, "input.txt:2:5: expected");
    parse(b"un\ncaf\xe9").fails(2, "line 2, column 4 is not valid Unicode");
    let piped = dcg_with_input(&["parse", &grammar, "--file", "-"], "un\ndeux");
    assert_eq!(piped.success(), "s([un,deux])\n");
    dcg(&["parse", &grammar, "--file", "absent.txt"]).fails(2, "cannot read `absent.txt`");
}

#[test]
fn a_latin_1_grammar_is_told_its_encoding() {
    for rule in [
        &b"s --> [caf\xe9]."[..],
        b"s --> [\"caf\xe9\"].",
        b"s --> ['\xe9'].",
    ] {
        let grammar = file("g.dcg", [b"grammar g for words; pub s/0; ", rule].concat());
        dcg(&["check", &grammar]).fails(2, "save the file as UTF-8");
    }
}

#[test]
fn invisible_characters_are_escaped() {
    let grammar = file("g.pl", ANY_WORDS);
    let printed = dcg(&["parse", &grammar, "a² a\u{202e}b \u{200b}", "--tree"]).success();
    assert!(
        printed.starts_with("s(['a²','a\\x202E\\b','\\x200B\\'])\n"),
        "{printed}"
    );
    assert!(!printed.contains(['\u{202e}', '\u{200b}']), "{printed}");
}
