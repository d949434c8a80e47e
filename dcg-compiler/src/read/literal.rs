//! A literal token of Rust's in, its value out.

use super::token::{self, INTEGER_TOO_LARGE, TokenKind};
use crate::syntax::Kind;
use dcg_grammar::Names;
use litrs::Literal;

/// Without its sign, which only a literal that another macro made can have.
pub fn value(token: &proc_macro2::Literal) -> Option<Literal<String>> {
    // rustc turns the line ends of a file into `\n`, but a grammar that is loaded has not been through it.
    let text = token.to_string().replace("\r\n", "\n");
    Literal::parse(text.trim_start_matches('-').to_owned()).ok()
}

/// What it is in a rule. Where it `ends_clause`, Rust has read the full stop as a decimal point.
pub fn kind(
    token: &proc_macro2::Literal,
    ends_clause: bool,
    names: &mut Names,
) -> Result<TokenKind, &'static str> {
    const MEANINGLESS: &str = "this kind of literal has no meaning in a grammar";
    let value = value(token).ok_or(MEANINGLESS)?;
    let digits = |text: &str| text.replace('_', "");
    let magnitude = match &value {
        // Rust reads `2nd` as a number with a suffix, and other macros write `2i64` for 2.
        _ if !matches!(
            value.suffix(),
            "" | "i32" | "i64" | "u8" | "u32" | "u64" | "usize" | "f64"
        ) =>
        {
            return Err(
                "a literal cannot have this suffix; a name that starts with a digit needs double quotes",
            );
        }
        Literal::String(text) => {
            return Ok(TokenKind::Leaf(Kind::Text(names.intern(text.value()))));
        }
        Literal::Char(text) => {
            return Ok(TokenKind::Leaf(Kind::Text(
                names.intern(&text.value().to_string()),
            )));
        }
        Literal::ByteString(bytes) => {
            let text: String = bytes.value().iter().map(|&byte| char::from(byte)).collect();
            return Ok(TokenKind::Leaf(Kind::Bytes(names.intern(&text))));
        }
        Literal::Byte(byte) => Some(byte.value().into()),
        Literal::Integer(number) if number.suffix() == "f64" => {
            return token::float(&digits(number.raw_main_part()));
        }
        Literal::Integer(number) => number.value(),
        Literal::Float(number) if ends_clause => digits(number.integer_part()).parse().ok(),
        Literal::Float(number) => return token::float(&digits(number.number_part())),
        _ => return Err(MEANINGLESS),
    };
    magnitude.map(TokenKind::Magnitude).ok_or(INTEGER_TOO_LARGE)
}
