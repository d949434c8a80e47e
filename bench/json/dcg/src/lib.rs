#[derive(Debug, dcg::FromTerm)]
pub enum Json<'a> {
    Null,
    Bool(bool),
    Number(f64),
    Text(&'a str),
    Array(Vec<Json<'a>>),
    Object(Vec<(&'a str, Json<'a>)>),
}

dcg::dcg! {
    pub grammar json for str;
    pub value(Json<'_>);

    skip r"[ \t\r\n]+";
    token number: f64 = r"-?(0|[1-9][0-9]*)(\.[0-9]+)?([eE][+-]?[0-9]+)?";
    token string = r#""([^"\\\x00-\x1f]|\\["\\/bfnrt]|\\u[0-9a-fA-F]{4})*""#;

    value(null) --> "null".
    value(bool(true)) --> "true".
    value(bool(false)) --> "false".
    value(number(N)) --> number(N).
    value(text(S)) --> string(S).
    value(array(Values)) --> "[", separated(value, ",", Values), "]".
    value(object(Members)) --> "{", separated(member, ",", Members), "}".
    member(Key-Value) --> string(Key), ":", value(Value).
}

pub fn parse(text: &str) -> Option<Json<'_>> {
    json::parse::value(text).ok()
}
