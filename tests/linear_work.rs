//! Grammars that need more than one token of lookahead, and still take linear work in generated code.

use dcg::{Engine, Limits};

dcg::dcg! {
    grammar csv for str;
    pub table/1;

    table(Rows) --> separated(row, "\n", Rows).
    row([Field|Fields]) --> field(Field), many(next_field, Fields).
    next_field(Field) --> ",", field(Field).
    field(Text) --> many([^',' | '\n' | '"'], Text) | "\"", many(quoted, Text), "\"".
    quoted(C) --> [C @ ^'"'].
    quoted('"') --> "\"\"".
}

#[test]
fn a_wrong_choice_fails_before_the_enclosing_lists_are_built() {
    let text = "ab,\"c,\"\"d\",\n".repeat(5000) + "x";
    let query = csv::table(&text).engine(Engine::Backtrack);
    let limits = Limits::new().steps(10 * text.len() as u64);
    assert_eq!(query.limits(limits).count().unwrap(), 1);
}
