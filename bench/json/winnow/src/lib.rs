#[path = "../../tree.rs"]
mod tree;

use winnow::Result;
use winnow::ascii::{float, multispace0};
use winnow::combinator::{
    alt, delimited, dispatch, fail, peek, preceded, repeat, separated, separated_pair,
};
use winnow::prelude::*;
use winnow::stream::AsChar;
use winnow::token::{any, one_of, take_till, take_while};

use tree::Json;

fn value<'a>(input: &mut &'a str) -> Result<Json<'a>> {
    let bare = dispatch! { peek(any);
        'n' => "null".value(Json::Null),
        't' => "true".value(Json::Bool(true)),
        'f' => "false".value(Json::Bool(false)),
        '"' => string.map(Json::Text),
        '-' | '0'..='9' => float.map(Json::Number),
        '[' => delimited('[', separated(0.., value, ','), (multispace0, ']')).map(Json::Array),
        '{' => delimited('{', separated(0.., member, ','), (multispace0, '}')).map(Json::Object),
        _ => fail,
    };
    delimited(multispace0, bare, multispace0).parse_next(input)
}

fn member<'a>(input: &mut &'a str) -> Result<(&'a str, Json<'a>)> {
    separated_pair(preceded(multispace0, string), (multispace0, ':'), value).parse_next(input)
}

fn string<'a>(input: &mut &'a str) -> Result<&'a str> {
    let plain = take_till(1.., ('"', '\\', '\0'..='\x1f')).void();
    let short = ('\\', one_of(['"', '\\', '/', 'b', 'f', 'n', 'r', 't'])).void();
    let long = ("\\u", take_while(4, AsChar::is_hex_digit)).void();
    let inside = repeat::<_, _, (), _, _>(0.., alt((plain, short, long)));
    ('"', inside, '"').take().parse_next(input)
}

pub fn parse(text: &str) -> Option<Json<'_>> {
    value.parse(text).ok()
}
