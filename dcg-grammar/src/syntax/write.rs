//! A term in, its text as Prolog's `writeq` prints it out. Depth costs no native stack.

use super::atom::{is_symbol_char, is_word_char, quoted_atom};
use super::operators::{Fixity, Operator, operator};
use std::borrow::Cow;
use std::fmt::{self, Write};

/// The priority at which a term needs no parentheses.
pub const TOP_PRIORITY: u16 = 1200;
/// The priority of an argument or a list element: a comma needs parentheses.
pub const ARGUMENT_PRIORITY: u16 = 999;

/// The top of a term.
#[derive(Clone, Copy, Debug)]
pub enum Shape<'a, Node> {
    Variable,
    Int(i64),
    Float(f64),
    Text(&'a [u8]),
    Nil,
    Cons(&'a Node, &'a Node),
    Compound(&'a str, &'a [Node]),
}

/// A representation of terms that [`write_term`] can walk.
pub trait Terms<'a> {
    type Node: 'a;

    fn shape(&self, node: &'a Self::Node) -> Shape<'a, Self::Node>;

    /// Called at each occurrence of a variable, left to right.
    fn variable_name(&mut self, node: &'a Self::Node) -> String;

    /// The operators that a file has declared, in order.
    fn operators(&self) -> &'a [Operator] {
        &[]
    }
}

/// Writes `root`, in parentheses where its operator's priority is above `priority`.
pub fn write_term<'a, T: Terms<'a>>(
    out: &mut dyn Write,
    terms: &mut T,
    root: &'a T::Node,
    priority: u16,
) -> fmt::Result {
    let mut writer = Writer {
        tokens: Tokens {
            out,
            last: Last::Apart,
        },
        terms,
        pending: vec![Task::RuleTerm(root, priority)],
    };
    while let Some(task) = writer.pending.pop() {
        writer.run(task)?;
    }
    Ok(())
}

enum Task<'a, Node> {
    RuleTerm(&'a Node, u16),
    Operand(&'a Node, u16),
    /// The arguments after one that has been written.
    Arguments(&'a [Node]),
    /// The rest of a list after an element.
    Tail(&'a Node),
    Infix(&'a str),
    Postfix(&'a str),
    Close(char),
}

struct Writer<'w, 'a, T: Terms<'a>> {
    tokens: Tokens<'w>,
    terms: &'w mut T,
    pending: Vec<Task<'a, T::Node>>,
}

impl<'a, T: Terms<'a>> Writer<'_, 'a, T> {
    fn run(&mut self, task: Task<'a, T::Node>) -> fmt::Result {
        match task {
            Task::RuleTerm(node, priority) => self.term(node, priority),
            Task::Operand(node, priority) => {
                if let Shape::Text(text) = self.terms.shape(node)
                    && str::from_utf8(text)
                        .is_ok_and(|name| is_operator(self.terms.operators(), name))
                {
                    self.open('(', ')')?;
                }
                self.term(node, priority)
            }
            Task::Arguments([]) => self.tokens.punctuation(')'),
            Task::Arguments([next, rest @ ..]) => self.element(',', next, Task::Arguments(rest)),
            Task::Tail(tail) => match self.terms.shape(tail) {
                Shape::Nil => self.tokens.punctuation(']'),
                Shape::Cons(next, rest) => self.element(',', next, Task::Tail(rest)),
                _ => self.element('|', tail, Task::Close(']')),
            },
            Task::Infix(name) => self.tokens.infix(&operator_text(name)),
            Task::Postfix(name) => self.tokens.token(&operator_text(name)),
            Task::Close(bracket) => self.tokens.punctuation(bracket),
        }
    }

    fn term(&mut self, node: &'a T::Node, priority: u16) -> fmt::Result {
        match self.terms.shape(node) {
            Shape::Variable => self.tokens.token(&self.terms.variable_name(node)),
            Shape::Int(value) => self.tokens.int(value),
            Shape::Float(value) => self.tokens.token(&float_text(value)),
            Shape::Text(text) => self.tokens.token(&quoted_atom(text)),
            Shape::Nil => self.tokens.token("[]"),
            Shape::Cons(head, tail) => self.element('[', head, Task::Tail(tail)),
            Shape::Compound(name, arguments) => self.compound(name, arguments, priority),
        }
    }

    fn compound(&mut self, name: &'a str, arguments: &'a [T::Node], priority: u16) -> fmt::Result {
        let operator = operator(self.terms.operators(), name, arguments.len());
        match (operator, arguments) {
            (Some((own, fixity)), [before @ .., last]) => {
                if own > priority {
                    self.open('(', ')')?;
                }
                let left = own - u16::from(!matches!(fixity, Fixity::Yfx | Fixity::Yf));
                if !fixity.sides().1 {
                    self.pending.push(Task::Postfix(name));
                    self.pending.push(Task::Operand(last, left));
                    return Ok(());
                }
                let right = own - u16::from(!matches!(fixity, Fixity::Xfy | Fixity::Fy));
                self.pending.push(Task::Operand(last, right));
                let [first] = before else {
                    return self.tokens.prefix(&operator_text(name));
                };
                self.pending.push(Task::Infix(name));
                self.pending.push(Task::Operand(first, left));
                Ok(())
            }
            (_, [inner]) if name == "{}" => {
                self.open('{', '}')?;
                self.pending.push(Task::RuleTerm(inner, TOP_PRIORITY));
                Ok(())
            }
            (_, [first, rest @ ..]) => {
                self.tokens.token(&quoted_atom(name.as_bytes()))?;
                self.element('(', first, Task::Arguments(rest))
            }
            (_, []) => self.tokens.token(&quoted_atom(name.as_bytes())),
        }
    }

    fn element(&mut self, before: char, node: &'a T::Node, then: Task<'a, T::Node>) -> fmt::Result {
        self.pending.push(then);
        self.pending.push(Task::RuleTerm(node, ARGUMENT_PRIORITY));
        self.tokens.punctuation(before)
    }

    fn open(&mut self, opening: char, closing: char) -> fmt::Result {
        self.pending.push(Task::Close(closing));
        self.tokens.separate(opening)?;
        self.tokens.punctuation(opening)
    }
}

fn is_operator(own: &[Operator], name: &str) -> bool {
    operator(own, name, 2).is_some() || operator(own, name, 1).is_some()
}

fn operator_text(name: &str) -> Cow<'_, str> {
    match name {
        "," | "|" => Cow::Borrowed(name),
        _ => quoted_atom(name.as_bytes()),
    }
}

/// Prolog wants digits on both sides of the point, also before an exponent.
fn float_text(value: f64) -> String {
    if value.is_nan() {
        return "1.5NaN".to_owned();
    }
    if value.is_infinite() {
        return format!("{:?}Inf", value.signum());
    }
    if value == 0.0
        || (1e-4..1e15).contains(&value.abs())
        || value.abs() > 1.0 && value.fract() != 0.0
    {
        return format!("{value:?}");
    }
    let text = format!("{value:e}");
    let (digits, exponent) = text.split_once('e').expect("`{:e}` writes an exponent");
    let point = if digits.as_bytes().contains(&b'.') {
        ""
    } else {
        ".0"
    };
    let sign = if exponent.starts_with('-') { "" } else { "+" };
    format!("{digits}{point}e{sign}{exponent}")
}

/// How the text so far ends.
#[derive(Clone, Copy)]
enum Last {
    Apart,
    Word,
    Symbol,
    Quote,
    Prefix { word: bool, minus: bool },
}

/// Writes tokens, with a space only where two would otherwise read as something else.
struct Tokens<'w> {
    out: &'w mut dyn Write,
    last: Last,
}

impl Tokens<'_> {
    fn separate(&mut self, next: char) -> Result<bool, fmt::Error> {
        let needed = match self.last {
            Last::Apart => false,
            Last::Word => is_word_char(next) || next == '\'',
            Last::Quote => next == '\'',
            Last::Symbol => is_symbol_char(next),
            Last::Prefix { word: true, .. } => true,
            Last::Prefix { minus, .. } => {
                is_symbol_char(next) || matches!(next, '(' | '{') || minus && next.is_ascii_digit()
            }
        };
        if needed {
            self.punctuation(' ')?;
        }
        Ok(needed)
    }

    fn punctuation(&mut self, character: char) -> fmt::Result {
        self.last = Last::Apart;
        self.out.write_char(character)
    }

    fn token(&mut self, text: &str) -> fmt::Result {
        self.separate(text.chars().next().unwrap_or(' '))?;
        self.last = match text.chars().next_back() {
            Some(last) if is_word_char(last) => Last::Word,
            Some(last) if is_symbol_char(last) => Last::Symbol,
            Some('\'') => Last::Quote,
            _ => Last::Apart,
        };
        self.out.write_str(text)
    }

    fn int(&mut self, value: i64) -> fmt::Result {
        self.separate(if value < 0 { '-' } else { '0' })?;
        self.last = Last::Word;
        write!(self.out, "{value}")
    }

    fn prefix(&mut self, name: &str) -> fmt::Result {
        self.token(name)?;
        self.last = Last::Prefix {
            word: !matches!(self.last, Last::Symbol),
            minus: name == "-",
        };
        Ok(())
    }

    fn infix(&mut self, name: &str) -> fmt::Result {
        let spaced = self.separate(name.chars().next().unwrap_or(' '))?;
        self.token(name)?;
        if spaced {
            self.punctuation(' ')
        } else {
            Ok(())
        }
    }
}
