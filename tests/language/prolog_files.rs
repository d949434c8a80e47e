//! Prolog files with cuts and library calls, through the macro.

use dcg::Engine;

dcg::dcg! {
    #![allow(unused_rules)]
    grammar generated for codes;
    include "tests/prolog/settings.pl";
    pub settings/1, pairs/1;

    pairs(Pairs) --> many(("(", once(settings(_)), ")")), peek(key(_)), many(pair, Pairs).
    pair(Key-Value) --> key(Key), ":", value(Value), ";".
}

dcg::dcg! {
    grammar recursive for codes;
    include "tests/prolog/settings.pl";
    pub total/1;
}

const TEXT: &str = "width = 80\nwrap=yes \nratio = -1.5\nfont = mono";

#[test]
fn each_engine_keeps_the_cuts() {
    for engine in [Engine::Auto, Engine::Backtrack, Engine::Memo] {
        let parse = generated::settings(TEXT).engine(engine).unique().unwrap();
        assert_eq!(
            parse.to_string(),
            "settings([width=80,wrap=true,ratio= -1.5,font=mono])"
        );
        let parse = generated::pairs("(a=1\n)b:2;c:no;")
            .engine(engine)
            .unique()
            .unwrap();
        assert_eq!(parse.to_string(), "pairs([b-2,c-false])");
    }
}

#[test]
fn an_error_is_where_the_text_goes_wrong() {
    let error = generated::settings("width = 80\nwrap: yes")
        .first()
        .unwrap_err();
    assert!(error.to_string().starts_with("2:5"), "{error}");
}

#[test]
fn a_tree_has_the_rules_as_written() {
    let tree = generated::settings("a=b")
        .unique()
        .unwrap()
        .tree()
        .to_string();
    assert!(tree.starts_with("(settings (key (letters a"), "{tree}");
}

#[test]
fn recursion_over_a_long_list_needs_no_stack() {
    let text = "a = 2\nb = no\n".repeat(2000);
    assert_eq!(
        recursive::total(&text)
            .unique()
            .unwrap()
            .get::<i64>(0)
            .unwrap(),
        4000
    );
}

dcg::dcg! {
    grammar shadowing for str;
    include "tests/prolog/tokens.pl";
    pub numbers/1;
    skip " ";
    token number: i64 = "0x[0-9a-f]+";
}

#[test]
fn a_token_hides_a_nonterminal_of_the_library() {
    let parse = shadowing::numbers("0xff 0x10").unique().unwrap();
    assert_eq!(parse.to_string(), "numbers([255,16])");
}
