use crate::{ENGLISH, dcg, file};

const PAIRS: &str = "s(A,B) --> w(A), w(B).\nw(x) --> [a].\nw(y) --> [b, b].\n";

#[test]
fn lists_sentences_shortest_first() {
    let sentences = dcg(&["generate", &file("g.pl", PAIRS), "--max-tokens", "3"]).success();
    assert_eq!(sentences, "a a\ts(x,x)\na b b\ts(x,y)\nb b a\ts(y,x)\n");
}

#[test]
fn a_goal_names_the_entry_and_shares_its_variables() {
    let grammar = file("g.pl", PAIRS);
    let generate = |goal| dcg(&["generate", &grammar, "--max-tokens", "9", "--goal", goal]);
    assert_eq!(
        generate("s(X, X)").success(),
        "a a\ts(x,x)\nb b b b\ts(y,y)\n"
    );
    assert_eq!(generate("w(\"y\").").success(), "b b\tw(y)\n");
    generate("s(z, _)").fails(1, "no sentence");
    generate("s(").fails(2, "--goal");
    generate("X").fails(2, "--goal");
    generate("t(x)").fails(2, "t/1");
    let arguments = [
        "generate",
        ENGLISH,
        "--max-tokens",
        "1",
        "--goal",
        "s(_)",
        "--start",
        "np/1",
    ];
    dcg(&arguments).fails(2, "--start");
}

#[test]
fn a_token_needs_its_text() {
    let text = "dcg! { grammar g for words; pub s/1; token name = \"[a-z]+\"; s(W) --> name(W). }";
    let arguments = [
        "generate",
        &file("g.rs", text),
        "--max-tokens",
        "1",
        "--goal",
        "s(cat)",
    ];
    assert_eq!(dcg(&arguments).success(), "cat\ts(cat)\n");
    dcg(&arguments[..4]).fails(2, "name");
}

const LINES: &str = r#"dcg! { grammar g for str; pub s/1; token name = "[a-z]+";
    s(Names) --> separated1(name, "\n", Names). }"#;

#[test]
fn random_sentences_depend_on_the_seed_alone() {
    let grammar = file("g.rs", LINES);
    let random = |seed| dcg(&["generate", &grammar, "--random", "20", "--seed", seed]).success();
    assert_eq!(random("1").lines().count(), 20);
    assert_eq!(random("1"), random("1"));
    assert_ne!(random("1"), random("2"));
    assert_eq!(dcg(&["generate", &grammar, "--random", "0"]).success(), "");
    dcg(&["generate", &grammar, "--random", "1", "--max-tokens", "0"]).fails(2, "no sentence");
    dcg(&["generate", &grammar, "--max-tokens", "1", "--seed", "1"]).fails(2, "--random");
    dcg(&["generate", &grammar]).fails(2, "--max-tokens");
}

#[test]
fn json_keeps_line_ends() {
    let grammar = file("g.rs", LINES);
    let arguments = [
        "generate", &grammar, "--json", "--goal", "s([a,b])", "--random", "1",
    ];
    let expected = r#"{"sentence":"a\nb","answer":"s([a,b])","arguments":[["a","b"]]}"#;
    assert_eq!(dcg(&arguments).success().trim_end(), expected);
}
