//! The syntax of TOML 1.0, written plainly. Strings keep their quotes and escapes.

use dcg::FromTerm;

#[derive(Debug, PartialEq, FromTerm)]
pub enum Line<'a> {
    Pair(Vec<&'a str>, Value<'a>),
    Table(Vec<&'a str>),
    ArrayTable(Vec<&'a str>),
}

#[derive(Debug, PartialEq, FromTerm)]
pub enum Value<'a> {
    Text(&'a str),
    Integer(i64),
    Float(f64),
    Bool(bool),
    DateTime(&'a str),
    Array(Vec<Value<'a>>),
    Inline(Vec<(Vec<&'a str>, Value<'a>)>),
}

dcg::dcg! {
    pub grammar config for str;
    pub document(Vec<Line<'_>>);

    skip r"[ \t]+";
    skip r"#[^\x00-\x08\x0A-\x1F\x7F]*";
    #[label("a new line")]
    token nl = r"\r?\n";
    #[label("a key")]
    token bare = r"[A-Za-z0-9_-]+";
    #[label("a string")]
    token basic = r#""([^"\\\x00-\x08\x0A-\x1F\x7F]|\\([btnfr"\\]|u[0-9A-Fa-f]{4}|U[0-9A-Fa-f]{8}))*""#;
    #[label("a string")]
    token literal = r"'[^'\x00-\x08\x0A-\x1F\x7F]*'";
    token ml_basic = r#""""("{0,2}([^"\\\x00-\x08\x0B-\x1F\x7F]|\r\n|\\([btnfr"\\]|u[0-9A-Fa-f]{4}|U[0-9A-Fa-f]{8}|[ \t]*\r?\n)))*"{3,5}"#;
    token ml_literal = r"'''('{0,2}([^'\x00-\x08\x0B-\x1F\x7F]|\r\n))*'{3,5}";
    token integer: i64 = r"[+-]?(0|[1-9](_?[0-9])*)|0x[0-9A-Fa-f](_?[0-9A-Fa-f])*|0o[0-7](_?[0-7])*|0b[01](_?[01])*";
    token float: f64 = r"[+-]?((0|[1-9](_?[0-9])*)(\.[0-9](_?[0-9])*([eE][+-]?[0-9](_?[0-9])*)?|[eE][+-]?[0-9](_?[0-9])*)|inf|nan)";
    token date_time = r"[0-9]{4}-[0-9]{2}-[0-9]{2}([Tt ][0-9]{2}:[0-9]{2}:[0-9]{2}(\.[0-9]+)?([Zz]|[+-][0-9]{2}:[0-9]{2})?)?|[0-9]{2}:[0-9]{2}:[0-9]{2}(\.[0-9]+)?";

    document(Lines) --> many(nl), terminated(line, some(nl), Lines).
    line(pair(Key, Value)) --> key(Key), "=", value(Value).
    line(table(Key)) --> "[", key(Key), "]".
    line(array_table(Key)) --> "[[", key(Key), "]]".

    pair(Key-Value) --> key(Key), "=", value(Value).
    key(Parts) --> separated1((bare | basic | literal), ".", Parts).

    #[label("a value")]
    value(text(Text)) --> basic(Text) | literal(Text) | ml_basic(Text) | ml_literal(Text).
    value(integer(N)) --> integer(N).
    value(float(N)) --> float(N).
    value(bool(true)) --> "true".
    value(bool(false)) --> "false".
    value(date_time(Text)) --> date_time(Text).
    value(array(Values)) --> "[", many(nl), terminated(element, (",", many(nl)), Values), "]".
    value(inline(Pairs)) --> "{", separated(pair, ",", Pairs), "}".
    element(Value) --> value(Value), many(nl).
}
