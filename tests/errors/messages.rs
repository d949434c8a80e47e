//! What an error says, and where it points.

use dcg::{Error, ErrorKind, dcg};

dcg! {
    grammar sums for str;
    pub sum/1;
    skip r"\s+";
    token number: i64 = r"[0-9]+";
    token name = r"[a-zé\u{4e00}-\u{9fff}]+";

    sum(A + B) --> sum(A), "+", sum(B).
    sum(N) --> number(N).
    sum(N) --> name(N).
    sum(S) --> "(", sum(S), ")".
}

dcg! {
    grammar clauses for words;
    pub s/0;

    s --> noun(N), verb(N).
    noun(sg) --> [dog].
    noun(pl) --> [dogs].
    verb(sg) --> [barks].
    verb(pl) --> [bark].
}

dcg! {
    grammar image for bytes;
    pub header/0;

    header --> b"GIF", [0x30..=0x39].
}

#[track_caller]
fn rejected(text: &str) -> Error {
    sums::sum(text).unique().unwrap_err()
}

fn excerpt(error: &Error) -> Vec<String> {
    let text = error.to_string();
    let lines = text.lines().filter_map(|line| line.strip_prefix("  | "));
    lines.map(str::to_owned).collect()
}

#[test]
fn an_error_is_small_and_borrows_nothing() {
    fn boxed(error: Error) -> Box<dyn std::error::Error + Send + Sync + 'static> {
        error.into()
    }
    assert!(
        boxed(rejected(&String::from("+")))
            .to_string()
            .starts_with("1:1: ")
    );
    assert_eq!(size_of::<Result<(), Error>>(), size_of::<usize>());
}

#[test]
fn no_parse_gives_the_place_what_was_found_and_what_was_expected() {
    let error = rejected("1 +\n  * 2");
    assert_eq!(error.kind(), ErrorKind::NoParse);
    assert_eq!(
        (error.offset(), error.line(), error.column()),
        (Some(6), Some(2), Some(3))
    );
    assert_eq!(error.found(), Some("*"));
    let mut expected = error.expected().to_vec();
    expected.sort();
    assert_eq!(expected, ["\"(\"", "name", "number"]);
    assert_eq!(excerpt(&error), ["  * 2", "  ^"]);
    assert_eq!(format!("{error:#}"), format!("2:3: {}", error.message()));
}

#[test]
fn the_end_of_the_input_is_a_place() {
    let error = rejected("(1");
    assert_eq!((error.found(), error.range()), (None, Some(2..2)));
    assert_eq!(
        error.message(),
        r#"expected ")" or "+", found end of input; the "(" at 1:1 is still open"#
    );
    assert_eq!(excerpt(&error), ["(1", "  ^"]);
    assert_eq!(rejected("").column(), Some(1));
}

#[test]
fn columns_count_characters_and_carets_follow_their_width() {
    for (text, line, column, shown) in [
        ("\t1\t+\t*", 1, 6, [" 1 + *", "     ^"]),
        ("1 +\r\n2 *\r\n3", 2, 3, ["2 *", "  ^"]),
        ("中文 + é *", 1, 8, ["中文 + é *", "         ^"]),
        ("\u{feff}1 *", 1, 3, ["1 *", "  ^"]),
        ("1 \u{1b}", 1, 3, ["1 ?", "  ^"]),
    ] {
        let error = rejected(text);
        assert_eq!(
            (error.line(), error.column()),
            (Some(line), Some(column)),
            "{text:?}"
        );
        assert_eq!(excerpt(&error), shown, "{text:?}");
    }
}

#[test]
fn a_leading_byte_order_mark_is_passed_over_but_counts_in_offsets() {
    assert_eq!(sums::sum("\u{feff}1").count(), Ok(1));
    assert_eq!(clauses::s("\u{feff}dog barks").count(), Ok(1));
    assert_eq!(rejected("\u{feff}*").offset(), Some(3));
    assert_eq!(rejected("1\u{feff}").offset(), Some(1));
}

#[test]
fn the_text_is_short_whatever_the_input() {
    let long = |piece: &str| piece.repeat(50_000);
    let errors = [
        rejected(&(long("中") + " * " + &long("文"))),
        rejected(&("1 ".to_owned() + &long("中"))),
        rejected(&long("\u{1}")),
        rejected(&long("9")),
        rejected(&[long("a"), long("b"), long("c")].join("+")),
        clauses::s(&*long("\u{7f}")).unique().unwrap_err(),
    ];
    for error in errors {
        assert!(error.to_string().len() < 1000, "{error:.2000}");
        assert!(excerpt(&error)[0].ends_with('…'), "{error}");
    }
}

#[test]
fn an_unknown_word_and_a_clash_are_told_apart() {
    let kind_and_found = |text| {
        let error = clauses::s(text).unique().unwrap_err();
        assert!(error.is_no_parse());
        (error.kind(), error.found().map(str::to_owned))
    };
    assert_eq!(
        kind_and_found("dog meows"),
        (ErrorKind::UnknownWord, Some("meows".into()))
    );
    assert_eq!(
        kind_and_found("dog dogs"),
        (ErrorKind::NoParse, Some("dogs".into()))
    );
    assert_eq!(kind_and_found("dog bark").0, ErrorKind::ArgumentClash);
}

#[test]
fn ambiguity_shows_the_smallest_stretch_and_both_readings() {
    let text = "7 + (1 + 2 + 3)";
    let error = rejected(text);
    assert_eq!(error.kind(), ErrorKind::Ambiguous);
    assert_eq!(&text[error.range().unwrap()], "1 + 2 + 3");
    let [first, second] = error.readings().unwrap();
    assert_ne!(first, second);
    assert!(error.message().contains(first) && error.message().contains(second));
    assert_eq!(excerpt(&error), [text, "     ^^^^^^^^^"]);
}

#[test]
fn a_number_that_does_not_fit_is_a_fault_at_its_place() {
    let error = rejected("1 + 99999999999999999999");
    assert_eq!(
        (error.kind(), error.range()),
        (ErrorKind::Fault, Some(4..24))
    );
}

#[test]
fn bytes_and_slices_have_offsets_but_no_lines() {
    let error = image::header(b"GIF\x00\xff").unique().unwrap_err();
    assert_eq!((error.offset(), error.line()), (Some(3), None));
    assert!(error.to_string().starts_with("byte 3: "), "{error}");
    assert_eq!(excerpt(&error), ["47 49 46 00 ff", "         ^^"]);

    let error = clauses::s(&["dog", "dog"][..]).unique().unwrap_err();
    assert_eq!((error.range(), error.column()), (Some(1..2), None));
    assert!(error.to_string().starts_with("index 1: "), "{error}");
}

#[test]
fn an_index_past_the_last_argument_is_a_usage_error() {
    let kind = |error: Error| error.kind();
    assert_eq!(
        sums::sum("1").bind(1, 1).count().map_err(kind),
        Err(ErrorKind::Usage)
    );
    let parse = sums::sum("1").unique().unwrap();
    assert_eq!(parse.get::<i64>(1).map_err(kind), Err(ErrorKind::Usage));
}

#[cfg(feature = "miette")]
#[test]
fn miette_draws_the_place_once() {
    let text = "1 +\n中 * 2";
    let report = rejected(text).to_report(text);
    let mut drawn = String::new();
    let handler = miette::NarratableReportHandler::new();
    handler.render_report(&mut drawn, report.as_ref()).unwrap();
    assert_eq!(drawn.matches("中 * 2").count(), 1, "{drawn}");
    assert!(
        drawn.contains("label at line 2") && drawn.contains("dcg::no_parse"),
        "{drawn}"
    );
}

#[cfg(feature = "miette")]
#[test]
fn miette_marks_the_last_character_where_the_input_ends() {
    for text in ["1 + (中", "1 + (中\n\n"] {
        let report = rejected(text).to_report(text);
        let label = report
            .labels()
            .unwrap()
            .find(|label| label.primary())
            .unwrap();
        assert_eq!(&text[label.offset()..][..label.len()], "中");
        let mut drawn = String::new();
        let handler = miette::NarratableReportHandler::new();
        handler.render_report(&mut drawn, report.as_ref()).unwrap();
        assert!(drawn.contains("the input ends after this"), "{drawn}");
    }
}
