//! A literal token of Rust's in, its value out.

use super::token::{self, INTEGER_TOO_LARGE, TokenKind};
use super::tree::Tree;
use crate::syntax::Kind;
use dcg_grammar::Names;
use proc_macro2::{Literal, TokenTree};
use syn::Lit;

/// `syn` takes quadratic time on digits. The exact value of any `f64` has fewer.
const MOST_DIGITS: usize = 2048;

/// The value of a literal, whose suffix must be one that suits it.
fn value(token: &Literal) -> Result<Lit, &'static str> {
    let text = token.to_string();
    if text.len() > MOST_DIGITS && text.starts_with(|first: char| first.is_ascii_digit()) {
        return Err("this number has too many digits");
    }
    // rustc turns the line ends of a file into `\n`, but a grammar that is loaded has not been through it.
    let normal = text
        .contains("\r\n")
        .then(|| text.replace("\r\n", "\n").parse().ok());
    let value = Lit::new(normal.flatten().unwrap_or_else(|| token.clone()));
    // Rust reads `2nd` as a number with a suffix, and other macros write `2i64` for 2.
    match (&value, value.suffix()) {
        (_, "")
        | (Lit::Int(_), "i32" | "i64" | "u8" | "u32" | "u64" | "usize")
        | (Lit::Int(_) | Lit::Float(_), "f64") => Ok(value),
        _ => Err(
            "a literal cannot have this suffix; a name that starts with a digit needs double quotes",
        ),
    }
}

fn value_of(tree: &Tree) -> Option<Lit> {
    match &tree.token {
        TokenTree::Literal(token) => value(token).ok(),
        _ => None,
    }
}

/// The text of a string, or of a byte string that is UTF-8.
pub(super) fn string(tree: &Tree) -> Option<String> {
    match value_of(tree)? {
        Lit::Str(text) => Some(text.value()),
        Lit::ByteStr(bytes) => String::from_utf8(bytes.value()).ok(),
        _ => None,
    }
}

pub(super) fn small_integer(tree: &Tree) -> Option<u16> {
    match value_of(tree)? {
        Lit::Int(number) => number.base10_parse().ok(),
        _ => None,
    }
}

/// What it is in a rule, without its sign, which only a literal that another macro made can have.
/// Where it `ends_clause`, Rust has read the full stop as a decimal point.
pub(super) fn kind(
    token: &Literal,
    ends_clause: bool,
    names: &mut Names,
) -> Result<TokenKind, &'static str> {
    let integer = |digits: &str| match digits.trim_matches(['-', '.']).parse() {
        Ok(magnitude) => Ok(TokenKind::Magnitude(magnitude)),
        Err(_) => Err(INTEGER_TOO_LARGE),
    };
    let float = |digits: &str| token::float(digits.trim_start_matches('-'));
    let mut leaf =
        |kind: fn(_) -> Kind, text: String| Ok(TokenKind::Leaf(kind(names.intern(&text))));
    match value(token)? {
        Lit::Str(text) => leaf(Kind::Text, text.value()),
        Lit::Char(character) => leaf(Kind::Text, character.value().into()),
        Lit::ByteStr(bytes) => leaf(
            Kind::Bytes,
            bytes.value().into_iter().map(char::from).collect(),
        ),
        Lit::Byte(byte) => Ok(TokenKind::Magnitude(byte.value().into())),
        Lit::Int(number) if number.suffix() == "f64" => float(number.base10_digits()),
        Lit::Int(number) => integer(number.base10_digits()),
        Lit::Float(number) if ends_clause => integer(number.base10_digits()),
        Lit::Float(number) => float(number.base10_digits()),
        _ => Err("this kind of literal has no meaning in a grammar"),
    }
}
