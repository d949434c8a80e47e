//! Errors and recovery over the tokens of another lexer.

use Token::{Equals, Flag, Let, Name, Number, Semicolon};
use dcg::{FromTerm, IntoTerm, dcg};

#[derive(IntoTerm)]
enum Token<'a> {
    Let,
    Name(&'a str),
    Equals,
    Number(i64),
    Flag(bool),
    Semicolon,
}

#[derive(Debug, PartialEq, FromTerm)]
struct Binding<'a>(&'a str, i64, bool);

dcg! {
    grammar bindings for tokens(Token<'_>);
    pub file(Vec<Binding<'_>>), computed((String, i64));

    file(Bs) --> many(binding, Bs).
    binding(binding(N, V, F)) --> [let, name(N), equals, number(V), flag(F), semicolon].
    computed(U-M) --> [let, name(N), equals, number(V), semicolon],
        { U = |N: &str| N.to_uppercase(), M is V + 1 }.
}

#[test]
fn the_arguments_of_inserted_tokens_convert_to_empty_values() {
    let tokens = [
        Let,
        Equals,
        Number(1),
        Flag(true),
        Semicolon,
        Let,
        Name("b"),
        Equals,
        Flag(true),
        Semicolon,
        Let,
        Name("c"),
        Equals,
        Number(3),
        Semicolon,
    ];
    let recovery = bindings::file(&tokens).recover().unwrap();
    let parse = recovery.parse().unwrap();
    assert_eq!(
        parse.get::<Vec<Binding<'_>>>(0).unwrap(),
        [
            Binding("", 1, true),
            Binding("b", 0, true),
            Binding("c", 3, false)
        ]
    );
    let repairs = recovery.repairs().iter().map(|it| (it.range(), it.text()));
    assert_eq!(
        repairs.collect::<Vec<_>>(),
        [(1..1, "name"), (8..8, "number"), (14..14, "flag")]
    );
    let tree = parse.tree();
    assert_eq!(
        tree.root()
            .descendants()
            .filter(|node| node.is_missing())
            .count(),
        3
    );
}

#[test]
fn goals_run_on_those_values() {
    for (tokens, value) in [
        ([Let, Equals, Number(1), Semicolon], ("", 2)),
        ([Let, Name("a"), Equals, Semicolon], ("A", 1)),
    ] {
        let recovery = bindings::computed(&tokens).recover().unwrap();
        let parse = recovery.parse().unwrap();
        let (name, number) = parse.get::<(String, i64)>(0).unwrap();
        assert_eq!(((&*name, number), recovery.errors().len()), (value, 1));
        assert_eq!(parse.tree().root().children().count(), 5);
    }
}

#[test]
fn a_token_is_shown_by_its_name_or_as_it_was_written() {
    let message = |query: dcg::Query<'_>| query.first().unwrap_err().message().to_owned();
    assert_eq!(
        message(bindings::file(&[Name("b")])),
        r#"expected let or end of input, found name "b""#
    );
    assert_eq!(
        message(bindings::file(&[Equals])),
        "expected let or end of input, found equals"
    );
    let ranges = [0..3, 4..8];
    assert_eq!(
        message(bindings::file(&[Let, Number(16)]).lexed_from("let 0x10", &ranges)),
        r#"expected name, found "0x10"; the "let" at 1:1 is still open"#
    );
}

#[test]
fn what_a_lexer_left_out_is_trivia_and_what_recovery_dropped_is_an_error() {
    let text = "let a = = 1 /* on */ yes;\n";
    let tokens = [
        Let,
        Name("a"),
        Equals,
        Equals,
        Number(1),
        Flag(true),
        Semicolon,
    ];
    let ranges = [0..3, 4..5, 6..7, 8..9, 10..11, 21..24, 24..25];
    let recovery = bindings::file(&tokens)
        .lexed_from(text, &ranges)
        .recover()
        .unwrap();
    let tree = recovery.parse().unwrap().tree();
    let pieces = tree.root().descendants().flat_map(|node| node.trivia());
    let pieces = pieces
        .chain(tree.trailing())
        .filter(|piece| piece.text() != " ");
    assert_eq!(
        pieces
            .map(|piece| (piece.name(), piece.text()))
            .collect::<Vec<_>>(),
        [(Some("error"), "="), (None, " /* on */ "), (None, "\n")]
    );
}
