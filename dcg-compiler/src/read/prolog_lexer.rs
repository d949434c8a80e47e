//! The lexer for standard Prolog text.
//!
//! In: decoded text. Out: the tokens of one clause at a time. After an error it still reads to the
//! end of the clause, so that the next one starts in the right place.

use super::file::ambiguous_encoding;
use super::token::{self, Bracket, INTEGER_TOO_LARGE, Token, TokenKind};
use crate::diagnostic::{Diagnostic, SourceId, Span};
use crate::syntax::Kind;
use dcg_grammar::Names;
use dcg_grammar::syntax::is_word_char;

type Lexed<T> = Result<T, &'static str>;

pub(super) struct PrologLexer<'t> {
    text: &'t str,
    /// Those of the text's undecodable characters that lie ahead.
    undecodable: &'t [usize],
    source: SourceId,
    at: usize,
    error: Option<Diagnostic>,
}

fn is_symbol(character: char) -> bool {
    match character {
        '+' | '-' | '*' | '/' | '\\' | '^' | '<' | '>' | '=' | '~' | ':' | '.' | '?' | '@'
        | '#' | '&' | '$' => true,
        '\0'..='\x7f' => false,
        _ => !is_letter(character) && !is_layout(character),
    }
}

/// Quoted text may run over several lines. Where it takes in the end of a clause and the start of
/// another, a quote is far more likely to be missing.
fn swallows_rules(quoted: &str) -> bool {
    quoted.split_once('\n').is_some_and(|(first, others)| {
        first.trim_end().ends_with('.') && (others.contains("-->") || others.contains(":-"))
    })
}

fn is_letter(character: char) -> bool {
    is_word_char(character) || character.is_alphanumeric()
}

/// Joined files hold byte-order marks, and old DOS editors end a file with Ctrl-Z.
fn is_layout(character: char) -> bool {
    character.is_whitespace() || matches!(character, '\u{feff}' | '\x1a')
}

impl<'t> PrologLexer<'t> {
    pub fn new(text: &'t str, undecodable: &'t [usize], source: SourceId) -> Self {
        let mut lexer = Self {
            text,
            undecodable,
            source,
            at: 0,
            error: None,
        };
        if text.starts_with("#!") {
            lexer.take_while(|character| character != '\n');
        }
        lexer
    }

    /// Goes on from this offset.
    pub fn seek(&mut self, offset: usize) {
        self.at = offset;
    }

    /// Fills `tokens` with the next clause, and gives its first error. No tokens means the end.
    pub fn clause(&mut self, names: &mut Names, tokens: &mut Vec<Token>) -> Option<Diagnostic> {
        tokens.clear();
        loop {
            let after_previous = self.at;
            self.pass_layout();
            let start = self.at;
            let Some(first) = self.bump() else {
                let last = tokens.last().map(|last| last.span);
                let kind = TokenKind::Missing;
                tokens.extend(last.map(|span| Token { kind, span }));
                return self.error.take();
            };
            let lexed = match first {
                '(' if start == after_previous => Ok(TokenKind::Arguments),
                '`' => self.codes(start, tokens),
                _ => self.token(first, start, names),
            };
            self.refuse_undecodable(start);
            let span = self.span(start);
            match lexed {
                Ok(kind) => tokens.push(Token { kind, span }),
                Err(message) => self.fail(Diagnostic::error(span, message)),
            }
            // An unclosed quote has swallowed the rest of its line, and maybe the clause's end.
            let swallowed_end = lexed.is_err() && self.text[..self.at].trim_end().ends_with('.');
            if lexed == Ok(TokenKind::End) || swallowed_end {
                return self.error.take();
            }
        }
    }

    fn span(&self, start: usize) -> Span {
        Span {
            source: self.source,
            start: start as u32,
            end: self.at as u32,
        }
    }

    fn fail(&mut self, error: Diagnostic) {
        self.error.get_or_insert(error);
    }

    fn peek(&self) -> Option<char> {
        match self.text.as_bytes().get(self.at) {
            Some(&byte @ ..0x80) => Some(byte as char),
            _ => self.text[self.at..].chars().next(),
        }
    }

    fn bump(&mut self) -> Option<char> {
        let character = self.peek()?;
        self.at += character.len_utf8();
        Some(character)
    }

    fn eat(&mut self, expected: char) -> bool {
        self.peek() == Some(expected) && self.bump().is_some()
    }

    fn take_while(&mut self, test: impl Fn(char) -> bool) -> &'t str {
        let start = self.at;
        while let Some(character) = self.peek()
            && test(character)
        {
            self.at += character.len_utf8();
        }
        &self.text[start..self.at]
    }

    fn pass_layout(&mut self) {
        while let Some(character) = self.peek() {
            let start = self.at;
            match character {
                '%' => drop(self.take_while(|character| character != '\n')),
                '/' if self.text[start..].starts_with("/*") => {
                    self.at += 2;
                    let length = self.text[self.at..].find("*/");
                    if length.is_none() {
                        self.fail(Diagnostic::error(
                            self.span(start),
                            "this comment has no `*/`",
                        ));
                    }
                    self.at = length.map_or(self.text.len(), |length| self.at + length + 2);
                }
                _ if is_layout(character) => self.at += character.len_utf8(),
                _ => return,
            }
        }
    }

    fn refuse_undecodable(&mut self, start: usize) {
        while let [offset, rest @ ..] = self.undecodable
            && *offset < self.at
        {
            self.undecodable = rest;
            if *offset >= start {
                let help = "save the file as UTF-8, or start it with `:- encoding(iso_latin_1).` if it is Latin-1";
                self.fail(ambiguous_encoding(self.span(start)).help(help));
            }
        }
    }

    fn token(&mut self, first: char, start: usize, names: &mut Names) -> Lexed<TokenKind> {
        Ok(match first {
            ',' => TokenKind::Comma,
            '|' => TokenKind::Bar,
            '(' => TokenKind::Open(Bracket::Round),
            '[' => TokenKind::Open(Bracket::Square),
            '{' => TokenKind::Open(Bracket::Curly),
            ')' => TokenKind::Close(Bracket::Round),
            ']' => TokenKind::Close(Bracket::Square),
            '}' => TokenKind::Close(Bracket::Curly),
            '!' | ';' => TokenKind::Name(names.intern(&self.text[start..self.at])),
            '\'' => TokenKind::Leaf(Kind::Name(names.intern(&self.quoted(first)?))),
            '"' => TokenKind::Leaf(Kind::Text(names.intern(&self.quoted(first)?))),
            '.' if self
                .peek()
                .is_none_or(|next| next == '%' || is_layout(next)) =>
            {
                TokenKind::End
            }
            '0'..='9' => return self.number(start),
            '‘' | '’' | '“' | '”' => {
                return Err("this is a typographic quote; Prolog's quotes are `'` and `\"`");
            }
            _ if is_letter(first) => {
                self.take_while(is_letter);
                token::word(&self.text[start..self.at], names)
            }
            _ if is_symbol(first) => {
                self.take_while(is_symbol);
                TokenKind::Name(names.intern(&self.text[start..self.at]))
            }
            _ => return Err("a control character cannot stand here; is this a text file?"),
        })
    }

    /// Back-quoted text is the list of its character codes. Gives that list's last token.
    fn codes(&mut self, start: usize, tokens: &mut Vec<Token>) -> Lexed<TokenKind> {
        let text = self.quoted('`')?;
        let span = self.span(start);
        let mut push = |kind: TokenKind| tokens.push(Token { kind, span });
        push(TokenKind::Open(Bracket::Square));
        for (at, code) in text.char_indices() {
            if at > 0 {
                push(TokenKind::Comma);
            }
            push(TokenKind::Magnitude(code.into()));
        }
        Ok(TokenKind::Close(Bracket::Square))
    }

    fn quoted(&mut self, quote: char) -> Lexed<String> {
        let (mut text, mut fault, start) = (String::new(), None, self.at);
        loop {
            text.push_str(self.take_while(|next| next != quote && next != '\\'));
            if self.eat('\\') {
                match self.escape() {
                    Ok(character) => text.extend(character),
                    Err(message) => fault = Some(message),
                }
            } else if !self.eat(quote) || swallows_rules(&self.text[start..self.at]) {
                break;
            } else if self.eat(quote) {
                text.push(quote);
            } else {
                return fault.map_or(Ok(text), Err);
            }
        }
        self.at = start;
        self.take_while(|next| next != '\n');
        Err("this quote is not closed on its line")
    }

    /// What follows a backslash. Before a line break it stands for nothing.
    fn escape(&mut self) -> Lexed<Option<char>> {
        const UNKNOWN: &str = r"this holds an unknown escape; a backslash is written `\\`";
        let code = |digits: &str, radix| {
            u32::from_str_radix(digits, radix)
                .ok()
                .and_then(char::from_u32)
        };
        let character = match self.bump().ok_or(UNKNOWN)? {
            '\n' => return Ok(None),
            'c' => {
                self.take_while(is_layout);
                return Ok(None);
            }
            'a' => Some('\x07'),
            'b' => Some('\x08'),
            'e' => Some('\x1b'),
            'f' => Some('\x0c'),
            'n' => Some('\n'),
            'r' => Some('\r'),
            's' => Some(' '),
            't' => Some('\t'),
            'v' => Some('\x0b'),
            itself @ ('\\' | '\'' | '"' | '`') => Some(itself),
            first @ ('x' | '0'..='7') => {
                let radix = if first == 'x' { 16 } else { 8 };
                self.at -= usize::from(first != 'x');
                let digits = self.take_while(|digit| digit.is_digit(radix));
                self.eat('\\');
                code(digits, radix)
            }
            first @ ('u' | 'U') => {
                let length = if first == 'u' { 4 } else { 8 };
                let digits = self.text.get(self.at..self.at + length);
                digits
                    .and_then(|digits| code(digits, 16))
                    .inspect(|_| self.at += length)
            }
            _ => None,
        };
        character.map(Some).ok_or(UNKNOWN)
    }

    fn number(&mut self, start: usize) -> Lexed<TokenKind> {
        self.at = start;
        let digits = self.take_while(|digit| digit.is_ascii_digit());
        let radix = match (digits, self.peek()) {
            ("0", Some('\'')) => return self.character_code(),
            ("0", Some('x')) => Some(16),
            ("0", Some('o')) => Some(8),
            ("0", Some('b')) => Some(2),
            (_, Some('\'')) => digits.parse().ok().filter(|radix| (2..=36).contains(radix)),
            _ => None,
        };
        let (digits, radix) = match radix {
            Some(radix) if self.digits_after(1, radix) => {
                (&self.text[start + digits.len() + 1..self.at], radix)
            }
            _ => {
                while self.peek() == Some('_') && self.digits_after(1, 10) {}
                let has_fraction = self.peek() == Some('.') && self.digits_after(1, 10);
                let has_exponent = match self.text.as_bytes()[self.at..] {
                    [b'e' | b'E', b'+' | b'-', ..] => self.digits_after(2, 10),
                    [b'e' | b'E', ..] => self.digits_after(1, 10),
                    _ => false,
                };
                if has_fraction || has_exponent {
                    return token::float(&self.text[start..self.at].replace('_', ""));
                }
                (&self.text[start..self.at], 10)
            }
        };
        let magnitude = u64::from_str_radix(&digits.replace('_', ""), radix);
        magnitude
            .map(TokenKind::Magnitude)
            .or(Err(INTEGER_TOO_LARGE))
    }

    /// Passes `length` ASCII characters and the digits after them, if there are any digits.
    fn digits_after(&mut self, length: usize, radix: u32) -> bool {
        let found = self.text[self.at + length..].starts_with(|digit: char| digit.is_digit(radix));
        if found {
            self.at += length;
            self.take_while(|digit| digit.is_digit(radix));
        }
        found
    }

    /// The rest of `0'c`.
    fn character_code(&mut self) -> Lexed<TokenKind> {
        self.at += 1;
        let character = match self.bump() {
            Some('\\') => self.escape()?,
            Some('\'') => {
                self.eat('\'');
                Some('\'')
            }
            other => other,
        };
        let character = character.ok_or("expected a character after `0'`")?;
        Ok(TokenKind::Magnitude(character.into()))
    }
}
