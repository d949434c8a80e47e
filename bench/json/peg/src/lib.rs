#[path = "../../tree.rs"]
mod tree;

use tree::Json;

peg::parser! {
    grammar json() for str {
        pub rule value() -> Json<'input> = _ value:bare() _ { value }
        rule bare() -> Json<'input>
            = text:string() { Json::Text(text) }
            / text:$("-"? ("0" / digits()) ("." digits())? (['e' | 'E'] ['+' | '-']? digits())?)
                {? text.parse().map(Json::Number).or(Err("a number")) }
            / "{" _ members:(member() ** ",") "}" { Json::Object(members) }
            / "[" _ values:(value() ** ",") "]" { Json::Array(values) }
            / "null" { Json::Null }
            / "true" { Json::Bool(true) }
            / "false" { Json::Bool(false) }
        rule member() -> (&'input str, Json<'input>) = _ key:string() _ ":" value:value() { (key, value) }
        rule string() -> &'input str = $("\"" ([^ '"' | '\\' | '\0'..='\x1f'] / "\\" escape())* "\"")
        rule escape() = ['"' | '\\' | '/' | 'b' | 'f' | 'n' | 'r' | 't'] / "u" ['0'..='9' | 'a'..='f' | 'A'..='F']*<4>
        rule digits() = ['0'..='9']+
        rule _ = quiet!{[' ' | '\t' | '\r' | '\n']*}
    }
}

pub fn parse(text: &str) -> Option<Json<'_>> {
    json::value(text).ok()
}
