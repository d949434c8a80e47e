#[path = "../../tree.rs"]
mod tree;

use pest::Parser;
use pest::iterators::Pair;

use tree::Json;

#[derive(pest_derive::Parser)]
#[grammar = "json.pest"]
struct JsonParser;

fn convert(pair: Pair<'_, Rule>) -> Option<Json<'_>> {
    Some(match pair.as_rule() {
        Rule::null => Json::Null,
        Rule::boolean => Json::Bool(pair.as_str() == "true"),
        Rule::number => Json::Number(pair.as_str().parse().ok()?),
        Rule::string => Json::Text(pair.as_str()),
        Rule::array => Json::Array(pair.into_inner().map(convert).collect::<Option<_>>()?),
        Rule::object => Json::Object(pair.into_inner().map(member).collect::<Option<_>>()?),
        _ => return None,
    })
}

fn member(pair: Pair<'_, Rule>) -> Option<(&str, Json<'_>)> {
    let mut parts = pair.into_inner();
    Some((parts.next()?.as_str(), convert(parts.next()?)?))
}

pub fn parse(text: &str) -> Option<Json<'_>> {
    convert(JsonParser::parse(Rule::json, text).ok()?.next()?)
}
