//! ABNF text in, its tokens out. What is no token becomes one that holds the error.

use super::{ElementKind, nonterminal_name};
use crate::diagnostic::{SourceId, Span};

pub(super) struct Token {
    pub kind: TokenKind,
    pub span: Span,
    /// The width of the space before it, if it is the first on its line.
    pub indentation: Option<usize>,
}

#[derive(PartialEq)]
pub(super) enum TokenKind {
    /// A name, a string, a value or prose.
    Element(ElementKind),
    /// `2*5`, `*` or `3`.
    Repeat(u32, Option<u32>),
    /// One of `=`, `=/`, `/`, and the four brackets.
    Mark(&'static str),
    Invalid(Mistake),
}

/// A message, and its help.
pub(super) type Mistake = (&'static str, Option<&'static str>);

pub(super) fn tokens(text: &str, source: SourceId) -> Vec<Token> {
    let (mut lexer, mut tokens) = (Lexer { rest: text }, Vec::new());
    loop {
        let space = lexer.take_while(char::is_whitespace);
        if lexer.eat(";") {
            lexer.take_while(|next| next != '\n');
            continue;
        }
        let Some(first) = lexer.rest.chars().next() else {
            return tokens;
        };
        let line = space.rsplit_once('\n').map(|(_, line)| line);
        let indentation = line.or(tokens.is_empty().then_some(space)).map(width);
        let start = (text.len() - lexer.rest.len()) as u32;
        let kind = lexer.token(first).unwrap_or_else(TokenKind::Invalid);
        let end = (text.len() - lexer.rest.len()) as u32;
        tokens.push(Token {
            kind,
            span: Span { source, start, end },
            indentation,
        });
    }
}

fn width(space: &str) -> usize {
    space
        .chars()
        .map(|blank| if blank == '\t' { 8 } else { 1 })
        .sum()
}

fn is_in_name(character: char) -> bool {
    character.is_ascii_alphanumeric() || matches!(character, '-' | '_')
}

struct Lexer<'t> {
    rest: &'t str,
}

impl<'t> Lexer<'t> {
    fn take_while(&mut self, wanted: impl Fn(char) -> bool) -> &'t str {
        let taken;
        (taken, self.rest) = self.rest.split_at(
            self.rest
                .find(|next| !wanted(next))
                .unwrap_or(self.rest.len()),
        );
        taken
    }

    /// Reads that text, in any case, if it is next.
    fn eat(&mut self, text: &str) -> bool {
        let split = self.rest.split_at_checked(text.len());
        let found = split.filter(|(start, _)| start.eq_ignore_ascii_case(text));
        found.map(|(_, rest)| self.rest = rest).is_some()
    }

    fn token(&mut self, first: char) -> Result<TokenKind, Mistake> {
        if let Some(mark) = ["=/", "=", "/", "(", ")", "[", "]"]
            .into_iter()
            .find(|mark| self.eat(mark))
        {
            return Ok(TokenKind::Mark(mark));
        }
        Ok(TokenKind::Element(match first {
            '0'..='9' | '*' => return self.repeat(),
            'a'..='z' | 'A'..='Z' => {
                ElementKind::Name(nonterminal_name(self.take_while(is_in_name)))
            }
            _ if self.eat("\"") || self.eat("%i\"") => self.string(true)?,
            _ if self.eat("%s\"") => self.string(false)?,
            _ if self.eat("%b") => self.value(2)?,
            _ if self.eat("%d") => self.value(10)?,
            _ if self.eat("%x") => self.value(16)?,
            _ if self.eat("<") => self.prose()?,
            _ => {
                self.rest = &self.rest[first.len_utf8()..];
                return Err((
                    "this character has no meaning in ABNF",
                    match first {
                        '|' => Some("alternatives are joined by `/`"),
                        '#' => Some(
                            r#"HTTP's `1#item` is written out as `item *( OWS "," OWS item )`"#,
                        ),
                        ':' => Some("a rule is written `name = elements`"),
                        '\'' | '“' | '”' => Some(r#"a string stands between two `"`"#),
                        '%' => Some(
                            r#"write a value as in `%x41`, `%d65` or `%b1000001`, or a string as in `%s"text"`"#,
                        ),
                        _ => None,
                    },
                ));
            }
        }))
    }

    /// `None` where there is no digit.
    fn number(&mut self, radix: u32) -> Result<Option<u32>, Mistake> {
        let digits = self.take_while(|next| next.is_digit(radix));
        let number = (!digits.is_empty()).then(|| u32::from_str_radix(digits, radix));
        number
            .transpose()
            .or(Err(("this number does not fit in 32 bits", None)))
    }

    fn repeat(&mut self) -> Result<TokenKind, Mistake> {
        let least = self.number(10)?;
        let most = if self.eat("*") {
            self.number(10)?
        } else {
            least
        };
        let least = least.unwrap_or(0);
        if most.is_some_and(|most| most < least) {
            return Err(("this repetition's least count is above its most", None));
        }
        Ok(TokenKind::Repeat(least, most))
    }

    fn string(&mut self, ignores_case: bool) -> Result<ElementKind, Mistake> {
        let text = self.take_while(|next| !matches!(next, '"' | '\n'));
        if !self.eat("\"") {
            return Err((
                "this string is not closed on its line",
                Some("a string has no escapes: write `DQUOTE` for a quote"),
            ));
        }
        if !text.bytes().all(|byte| matches!(byte, b' '..=b'~')) {
            return Err((
                "a string can hold only printable ASCII",
                Some("write other characters by their numbers, as in `%xE9`"),
            ));
        }
        Ok(ElementKind::String(
            text.bytes().map(u32::from).collect(),
            ignores_case,
        ))
    }

    /// What follows `%b`, `%d` or `%x`.
    fn value(&mut self, radix: u32) -> Result<ElementKind, Mistake> {
        const MALFORMED: Mistake = (
            "this is not a value in its base",
            Some("write one as `%x41`, a range as `%x41-5A`, and several in a row as `%x41.42`"),
        );
        let mut codes = vec![self.number(radix)?.ok_or(MALFORMED)?];
        let kind = if self.eat("-") {
            let last = self.number(radix)?.ok_or(MALFORMED)?;
            if last < codes[0] {
                return Err(("this range ends before it starts", None));
            }
            ElementKind::Range(codes[0], last)
        } else {
            while self.eat(".") {
                codes.push(self.number(radix)?.ok_or(MALFORMED)?);
            }
            ElementKind::String(codes, false)
        };
        let excess = self.take_while(|next| is_in_name(next) || next == '.');
        if excess.is_empty() {
            Ok(kind)
        } else {
            Err(MALFORMED)
        }
    }

    /// RFCs wrap prose over several lines, but it does not go on into the next rule.
    fn prose(&mut self) -> Result<ElementKind, Mistake> {
        loop {
            self.take_while(|next| !matches!(next, '>' | '\n'));
            if self.eat(">") {
                return Ok(ElementKind::Prose);
            }
            let next_line = self.rest.trim_start();
            let after_name = next_line.trim_start_matches(is_in_name);
            let starts_rule =
                after_name.len() < next_line.len() && after_name.trim_start().starts_with('=');
            if next_line.is_empty() || starts_rule {
                return Err(("this prose has no closing `>`", None));
            }
            self.rest = next_line;
        }
    }
}
