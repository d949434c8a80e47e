#[path = "../../tree.rs"]
mod tree;

use std::sync::LazyLock;

lalrpop_util::lalrpop_mod!(json);

static PARSER: LazyLock<json::ValueParser> = LazyLock::new(json::ValueParser::new);

pub fn parse(text: &str) -> Option<tree::Json<'_>> {
    PARSER.parse(text).ok()
}
