//! Python 3.11's tokens. An f-string is one token, and a soft keyword is a name.

use std::ops::Range;

#[derive(Clone, Copy, Debug, PartialEq, dcg::IntoTerm)]
pub enum Token<'a> {
    Name(&'a str),
    Number(&'a str),
    String(&'a str),
    Newline,
    Indent,
    Dedent,
    False,
    None,
    True,
    And,
    As,
    Assert,
    Async,
    Await,
    Break,
    Class,
    Continue,
    Def,
    Del,
    Elif,
    Else,
    Except,
    Finally,
    For,
    From,
    Global,
    If,
    Import,
    In,
    Is,
    Lambda,
    Nonlocal,
    Not,
    Or,
    Pass,
    Raise,
    Return,
    Try,
    While,
    With,
    Yield,
    Lparen,
    Rparen,
    Lbracket,
    Rbracket,
    Lbrace,
    Rbrace,
    Comma,
    Colon,
    Semicolon,
    Dot,
    Ellipsis,
    Arrow,
    Equals,
    Walrus,
    Plus,
    Minus,
    Star,
    Slash,
    DoubleSlash,
    Percent,
    At,
    DoubleStar,
    Shl,
    Shr,
    Amp,
    Bar,
    Caret,
    Tilde,
    Lt,
    Gt,
    Le,
    Ge,
    Eq,
    Ne,
    PlusEq,
    MinusEq,
    StarEq,
    SlashEq,
    DoubleSlashEq,
    PercentEq,
    AtEq,
    DoubleStarEq,
    ShlEq,
    ShrEq,
    AmpEq,
    BarEq,
    CaretEq,
}

/// The tokens of a text, and the bytes that each covers.
pub struct Lexed<'a> {
    pub tokens: Vec<Token<'a>>,
    pub bytes: Vec<Range<usize>>,
}

impl<'a> Lexed<'a> {
    fn push(&mut self, token: Token<'a>, bytes: Range<usize>) {
        self.tokens.push(token);
        self.bytes.push(bytes);
    }
}

/// The error is the offset at which there is no token.
pub fn lex(text: &str) -> Result<Lexed<'_>, usize> {
    let bytes = text.as_bytes();
    let mut out = Lexed {
        tokens: Vec::with_capacity(bytes.len() / 6),
        bytes: Vec::with_capacity(bytes.len() / 6),
    };
    let mut at = if text.starts_with('\u{feff}') { 3 } else { 0 };
    let (mut indents, mut brackets, mut line_start, mut line_is_empty) =
        (vec![0], 0usize, at, true);
    while let Some(&byte) = bytes.get(at) {
        let start = at;
        match byte {
            b' ' | b'\t' | b'\x0c' => {
                at = past(bytes, at + 1, |b| b == b' ');
                continue;
            }
            b'#' => {
                at = past(bytes, at, |b| b != b'\n' && b != b'\r');
                continue;
            }
            b'\\' if matches!(bytes.get(at + 1), Some(b'\n' | b'\r')) => {
                at += if bytes[at + 1..].starts_with(b"\r\n") {
                    3
                } else {
                    2
                };
                continue;
            }
            b'\n' | b'\r' => {
                at += 1;
                if brackets == 0 && !std::mem::replace(&mut line_is_empty, true) {
                    out.push(Token::Newline, start..at);
                }
                line_start = at;
                continue;
            }
            _ => {}
        }
        if std::mem::take(&mut line_is_empty) {
            let column = bytes[line_start..at]
                .iter()
                .fold(0, |column, byte| match byte {
                    b'\t' => column / 8 * 8 + 8,
                    b'\x0c' => 0,
                    _ => column + 1,
                });
            if column > indents[indents.len() - 1] {
                indents.push(column);
                out.push(Token::Indent, at..at);
            }
            while indents.pop_if(|open| *open > column).is_some() {
                out.push(Token::Dedent, at..at);
            }
            if indents.last() != Some(&column) {
                return Err(at);
            }
        }
        let token = match byte {
            b'"' | b'\'' => {
                at = string_end(bytes, at).ok_or(start)?;
                Token::String(&text[start..at])
            }
            b'0'..=b'9' | b'.'
                if byte != b'.' || bytes.get(at + 1).is_some_and(u8::is_ascii_digit) =>
            {
                at = number_end(bytes, at);
                Token::Number(&text[start..at])
            }
            b'a'..=b'z' | b'A'..=b'Z' | b'_' | 0x80.. => {
                at = past(bytes, at, |b| {
                    b.is_ascii_alphanumeric() || b == b'_' || b >= 0x80
                });
                let is_prefix = |word: &str| {
                    ["r", "u", "b", "f", "br", "rb", "fr", "rf"]
                        .iter()
                        .any(|p| p.eq_ignore_ascii_case(word))
                };
                if matches!(bytes.get(at), Some(b'"' | b'\'')) && is_prefix(&text[start..at]) {
                    at = string_end(bytes, at).ok_or(start)?;
                    Token::String(&text[start..at])
                } else {
                    word(&text[start..at])
                }
            }
            _ => {
                let (token, length) = operator(&bytes[at..]).ok_or(at)?;
                match byte {
                    b'(' | b'[' | b'{' => brackets += 1,
                    b')' | b']' | b'}' => brackets = brackets.saturating_sub(1),
                    _ => {}
                }
                at += length;
                token
            }
        };
        out.push(token, start..at);
    }
    if !line_is_empty {
        out.push(Token::Newline, at..at);
    }
    for _ in 1..indents.len() {
        out.push(Token::Dedent, at..at);
    }
    Ok(out)
}

fn past(bytes: &[u8], at: usize, goes_on: impl Fn(u8) -> bool) -> usize {
    at + bytes[at..]
        .iter()
        .take_while(|&&byte| goes_on(byte))
        .count()
}

fn string_end(bytes: &[u8], start: usize) -> Option<usize> {
    let quote = bytes[start];
    let is_long = bytes[start..].starts_with(&[quote; 3]);
    let mut at = start + if is_long { 3 } else { 1 };
    loop {
        match *bytes.get(at)? {
            b'\\' => {
                at += if bytes[at + 1..].starts_with(b"\r\n") {
                    3
                } else {
                    2
                }
            }
            b'\n' if !is_long => return None,
            byte if byte == quote && !is_long => return Some(at + 1),
            byte if byte == quote && bytes[at..].starts_with(&[quote; 3]) => return Some(at + 3),
            _ => at += 1,
        }
    }
}

fn number_end(bytes: &[u8], start: usize) -> usize {
    if let [b'0', b'x' | b'X' | b'o' | b'O' | b'b' | b'B', ..] = bytes[start..] {
        return past(bytes, start + 2, |b| b.is_ascii_hexdigit() || b == b'_');
    }
    let digits = |at| past(bytes, at, |b| b.is_ascii_digit() || b == b'_');
    let mut at = digits(start);
    if bytes.get(at) == Some(&b'.') {
        at = digits(at + 1);
    }
    if let [b'e' | b'E', b'0'..=b'9', ..] | [b'e' | b'E', b'+' | b'-', b'0'..=b'9', ..] =
        bytes[at..]
    {
        at = digits(at + 2);
    }
    at + usize::from(matches!(bytes.get(at), Some(b'j' | b'J')))
}

fn word(text: &str) -> Token<'_> {
    use Token::*;
    match text {
        "False" => False,
        "None" => None,
        "True" => True,
        "and" => And,
        "as" => As,
        "assert" => Assert,
        "async" => Async,
        "await" => Await,
        "break" => Break,
        "class" => Class,
        "continue" => Continue,
        "def" => Def,
        "del" => Del,
        "elif" => Elif,
        "else" => Else,
        "except" => Except,
        "finally" => Finally,
        "for" => For,
        "from" => From,
        "global" => Global,
        "if" => If,
        "import" => Import,
        "in" => In,
        "is" => Is,
        "lambda" => Lambda,
        "nonlocal" => Nonlocal,
        "not" => Not,
        "or" => Or,
        "pass" => Pass,
        "raise" => Raise,
        "return" => Return,
        "try" => Try,
        "while" => While,
        "with" => With,
        "yield" => Yield,
        _ => Name(text),
    }
}

fn operator(rest: &[u8]) -> Option<(Token<'static>, usize)> {
    use Token::*;
    let or_with_equals = |plain, longer, length| {
        if rest.get(length) == Some(&b'=') {
            (longer, length + 1)
        } else {
            (plain, length)
        }
    };
    Some(match rest {
        [b'(', ..] => (Lparen, 1),
        [b')', ..] => (Rparen, 1),
        [b'[', ..] => (Lbracket, 1),
        [b']', ..] => (Rbracket, 1),
        [b'{', ..] => (Lbrace, 1),
        [b'}', ..] => (Rbrace, 1),
        [b',', ..] => (Comma, 1),
        [b';', ..] => (Semicolon, 1),
        [b'~', ..] => (Tilde, 1),
        [b'.', b'.', b'.', ..] => (Ellipsis, 3),
        [b'.', ..] => (Dot, 1),
        [b'-', b'>', ..] => (Arrow, 2),
        [b'!', b'=', ..] => (Ne, 2),
        [b'*', b'*', ..] => or_with_equals(DoubleStar, DoubleStarEq, 2),
        [b'/', b'/', ..] => or_with_equals(DoubleSlash, DoubleSlashEq, 2),
        [b'<', b'<', ..] => or_with_equals(Shl, ShlEq, 2),
        [b'>', b'>', ..] => or_with_equals(Shr, ShrEq, 2),
        [b':', ..] => or_with_equals(Colon, Walrus, 1),
        [b'=', ..] => or_with_equals(Equals, Eq, 1),
        [b'<', ..] => or_with_equals(Lt, Le, 1),
        [b'>', ..] => or_with_equals(Gt, Ge, 1),
        [b'+', ..] => or_with_equals(Plus, PlusEq, 1),
        [b'-', ..] => or_with_equals(Minus, MinusEq, 1),
        [b'*', ..] => or_with_equals(Star, StarEq, 1),
        [b'/', ..] => or_with_equals(Slash, SlashEq, 1),
        [b'%', ..] => or_with_equals(Percent, PercentEq, 1),
        [b'@', ..] => or_with_equals(At, AtEq, 1),
        [b'&', ..] => or_with_equals(Amp, AmpEq, 1),
        [b'|', ..] => or_with_equals(Bar, BarEq, 1),
        [b'^', ..] => or_with_equals(Caret, CaretEq, 1),
        _ => return Option::None,
    })
}
