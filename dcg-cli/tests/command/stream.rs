//! `dcg parse` on standard input.

use crate::{CATALAN, dcg_with_input, file, finish, start};
use std::io::{BufRead, BufReader, Write};

const CAFE: &str = "s --> ['café'].\ns --> ['上'], s.\n";

#[test]
fn answers_come_in_the_order_of_the_lines() {
    let counts = [0, 1, 1, 2, 5, 14, 42, 132, 429, 1430, 4862];
    let lengths = (0..2000).map(|line| line * 7 % counts.len());
    let input: String = lengths
        .clone()
        .map(|length| "a ".repeat(length) + "\n")
        .collect();
    let expected: String = lengths
        .map(|length| format!("{}\n", counts[length]))
        .collect();
    let ran = dcg_with_input(&["parse", &file("g.pl", CATALAN), "--count"], input);
    assert_eq!((ran.status, ran.errors.as_str()), (1, ""));
    assert_eq!(ran.out, expected);
}

#[test]
fn a_bad_line_keeps_its_place_and_stops_nothing() {
    let grammar = file("g.pl", CATALAN);
    let input = &b"a\nb\na \xe9\na a a\n"[..];
    let parse = |options: &[&str]| dcg_with_input(&[&["parse", &grammar], options].concat(), input);
    let counted = parse(&["--count"]);
    assert_eq!(counted.out, "1\n0\nerror\n2\n");
    counted.fails(2, "line 3: error: column 3 is not valid Unicode");
    assert_eq!(
        parse(&["--first"]).out,
        "s(a)\nno parse\nerror\ns(t(t(a,a),a))\n"
    );
    let all = parse(&[]);
    assert_eq!(
        all.out,
        "s(a)\n\nno parse\n\nerror\n\ns(t(t(a,a),a))\ns(t(a,t(a,a)))\n\n"
    );
    all.fails(2, "line 2: no parse");
    let json = parse(&["--json"]).out;
    let values = json
        .lines()
        .map(|line| serde_json::from_str::<serde_json::Value>(line).unwrap());
    assert_eq!(
        values
            .map(|value| value["count"].as_u64())
            .collect::<Vec<_>>(),
        [Some(1), Some(0), None, Some(2)]
    );
}

#[test]
fn sentence_files_as_people_save_them() {
    let grammar = file("g.pl", CAFE);
    // In UTF-16, 上 holds the byte of a line feed.
    let lines = ["café", "上 上 café", "", "上"];
    let encodings: [fn(&str) -> Vec<u8>; 5] = [
        |text| text.into(),
        |text| text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        |text| text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        |text| {
            text.chars()
                .flat_map(|each| u32::from(each).to_le_bytes())
                .collect()
        },
        |text| {
            text.chars()
                .flat_map(|each| u32::from(each).to_be_bytes())
                .collect()
        },
    ];
    for encode in encodings {
        for (mark, between, last) in [
            ("", "\n", ""),
            ("\u{feff}", "\r\n", "\r\n"),
            ("", "\r", "\r"),
        ] {
            let input = encode(&[mark, &lines.join(between), last].concat());
            let ran = dcg_with_input(&["parse", &grammar, "--count"], input.clone());
            assert_eq!(ran.out, "1\n1\n0\n0\n", "{input:?}");
        }
        assert_eq!(
            dcg_with_input(&["parse", &grammar], encode("\u{feff}")).success(),
            ""
        );
    }
}

#[test]
fn each_answer_comes_before_the_next_line_is_needed() {
    let mut child = start(&["parse", &file("g.pl", CATALAN), "--count"]);
    let mut answers = BufReader::new(child.stdout.take().unwrap()).lines();
    for (sentence, count) in [("a\n", "1"), ("a a a\n", "2")] {
        child
            .stdin
            .as_ref()
            .unwrap()
            .write_all(sentence.as_bytes())
            .unwrap();
        assert_eq!(answers.next().unwrap().unwrap(), count);
    }
    finish(child).success();
}
