//! JSON text to a typed value. A string with no escapes borrows from the input.

use std::borrow::Cow;

#[derive(Debug, PartialEq, dcg::FromTerm)]
pub enum Json<'a> {
    Null,
    Bool(bool),
    Number(f64),
    Text(Cow<'a, str>),
    Array(Vec<Json<'a>>),
    Object(Vec<(Cow<'a, str>, Json<'a>)>),
}

dcg::dcg! {
    pub grammar json for str;
    pub value(Json<'_>);

    skip r"[ \t\r\n]+";
    #[label("a number")]
    token number: f64 = r"-?(0|[1-9][0-9]*)(\.[0-9]+)?([eE][+-]?[0-9]+)?";
    #[label("a string")]
    token quoted = r#""([^"\\\x00-\x1f]|\\["\\/bfnrt]|\\u[0-9a-fA-F]{4})*""#;

    value(null) --> "null".
    value(bool(true)) --> "true".
    value(bool(false)) --> "false".
    value(number(N)) --> number(N).
    value(text(T)) --> string(T).
    value(array(Values)) --> "[", separated(value, ",", Values), "]".
    value(object(Members)) --> "{", separated(member, ",", Members), "}".

    member(Key-Value) --> string(Key), ":", value(Value).
    string(T) --> quoted(Q), { T = |Q: &str| unescape(Q) }.
}

pub fn parse(text: &str) -> Result<Json<'_>, dcg::Error> {
    json::parse::value(text)
}

/// The token's pattern has already checked the form of each escape.
fn unescape(quoted: &str) -> Result<Cow<'_, str>, &'static str> {
    let mut rest = &quoted[1..quoted.len() - 1];
    if !rest.contains('\\') {
        return Ok(Cow::Borrowed(rest));
    }
    // `\u` gives UTF-16 units, and a character may take two.
    let mut units = Vec::new();
    while let Some((plain, escape)) = rest.split_once('\\') {
        let (unit, length) = match escape.as_bytes()[0] {
            b'u' => (
                u16::from_str_radix(&escape[1..5], 16).expect("four hex digits"),
                5,
            ),
            b'b' => (0x08, 1),
            b'f' => (0x0c, 1),
            b'n' => (0x0a, 1),
            b'r' => (0x0d, 1),
            b't' => (0x09, 1),
            itself => (itself.into(), 1),
        };
        units.extend(plain.encode_utf16().chain([unit]));
        rest = &escape[length..];
    }
    units.extend(rest.encode_utf16());
    let text = String::from_utf16(&units).map_err(|_| "half of a surrogate pair")?;
    Ok(Cow::Owned(text))
}
