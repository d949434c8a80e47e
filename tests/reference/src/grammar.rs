//! A grammar as a user would write it.

use crate::OwnedTerm;

#[derive(Clone, Debug)]
pub struct Grammar {
    pub lexis: Lexis,
    /// The name and arity of the only entry. No name is used at two arities.
    pub entry: (String, usize),
    pub rules: Vec<Rule>,
}

#[derive(Clone, Debug)]
pub enum Lexis {
    Words,
    /// `tokens(T)`. Each character of an input stands for the token that [`OwnedTerm::token`] gives.
    Tokens,
    Text(Text),
}

/// How a grammar for `str` or `bytes` reads.
#[derive(Clone, Debug, Default)]
pub struct Text {
    /// Its inputs are then ASCII.
    pub is_bytes: bool,
    /// The characters that a `skip` pattern takes.
    pub blanks: &'static str,
    /// Whether a `skip` rule takes comments, which nest: `<c<>c>`.
    pub skips_comments: bool,
    pub tokens: Vec<Token>,
    /// A literal that is declared `soft`.
    pub soft: Option<&'static str>,
    /// `soft keywords;`
    pub is_all_soft: bool,
}

/// What a rule skips.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Skips {
    /// `#[no_skip]`
    Nothing,
    /// `#[skip]`
    Usual,
    /// `#[skip("~+")]`
    Tildes,
}

/// A run of one or more of some characters.
#[derive(Clone, Debug)]
pub struct Token {
    pub name: &'static str,
    pub characters: &'static str,
    pub is_number: bool,
    pub except_keywords: bool,
}

#[derive(Clone, Debug)]
pub struct Rule {
    pub head: Call,
    pub body: Vec<Item>,
    /// Its variables are numbered below this.
    pub variables: usize,
    pub precedence: Option<Precedence>,
    /// A plain clause, called in braces, and no node of a tree.
    pub is_clause: bool,
    pub skips: Option<Skips>,
}

#[derive(Clone, Debug)]
pub struct Call {
    pub name: String,
    pub arguments: Vec<OwnedTerm>,
}

#[derive(Clone, Debug)]
pub enum Item {
    Call(Call),
    Terminal(Terminal),
    Goal(Goal),
    /// A call to plain clauses.
    Clause(Call),
    Either(Vec<Vec<Item>>),
    /// The call lacks its last argument, which is each element of the result.
    Repeat(Repetition, Call, OwnedTerm),
    Spanned(Box<Item>, OwnedTerm),
    Matched(Box<Item>, OwnedTerm),
    /// The variables listed are its inputs. No earlier item has any of its others.
    Lookahead(Lookahead, Vec<Item>, Vec<usize>),
    /// The count is a number, or a variable that an earlier terminal has bound.
    Take(OwnedTerm, OwnedTerm),
    Within(OwnedTerm, Vec<Item>),
    Aligned,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Lookahead {
    Not,
    Peek,
    Once,
}

/// The term, where there is one, is unified with what it matched.
#[derive(Clone, Debug)]
pub enum Terminal {
    /// A word, or a piece of text.
    Literal(&'static str),
    /// The same in any case.
    Caseless(&'static str),
    /// Any one word or character.
    Any(Option<OwnedTerm>),
    /// One of these characters.
    Class(&'static str, Option<OwnedTerm>),
    Token(Token, Option<OwnedTerm>),
    Integer(Integer, Option<OwnedTerm>),
}

/// `be` or `le`.
#[derive(Clone, Copy, Debug)]
pub struct Integer {
    pub width: usize,
    pub is_big: bool,
}

#[derive(Clone, Debug)]
pub enum Goal {
    Unify(OwnedTerm, OwnedTerm),
    Dif(OwnedTerm, OwnedTerm),
    /// The expression is flat: a number, a variable, or one of `+ - * %` on two of those.
    Is(OwnedTerm, OwnedTerm),
    Less(OwnedTerm, OwnedTerm),
    AtLeast(OwnedTerm, OwnedTerm),
}

#[derive(Clone, Copy, Debug)]
pub enum Repetition {
    Many,
    Some,
    Optional,
    Separated(&'static str),
    Separated1(&'static str),
    Terminated(&'static str),
    /// From so many to so many.
    Repeat(usize, usize),
    Indented,
}

#[derive(Clone, Copy, Debug)]
pub struct Precedence {
    pub level: u32,
    pub associativity: Associativity,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Associativity {
    Left,
    Right,
    None,
}

impl Item {
    /// The items inside it.
    pub fn bodies_mut(&mut self) -> Vec<&mut [Self]> {
        match self {
            Self::Either(branches) => branches.iter_mut().map(Vec::as_mut_slice).collect(),
            Self::Spanned(item, _) | Self::Matched(item, _) => vec![std::slice::from_mut(item)],
            Self::Lookahead(_, items, _) | Self::Within(_, items) => vec![items],
            _ => Vec::new(),
        }
    }

    /// Visits each item inside it, and then itself.
    pub fn each(&mut self, visit: &mut dyn FnMut(&mut Self)) {
        for item in self.bodies_mut().into_iter().flatten() {
            item.each(visit);
        }
        visit(self);
    }

    /// Its own terms, and not those of the items inside it.
    pub fn terms_mut(&mut self) -> Vec<&mut OwnedTerm> {
        use {Goal::*, Terminal::*};
        match self {
            Self::Call(call) | Self::Clause(call) => call.arguments.iter_mut().collect(),
            Self::Repeat(_, call, result) => call.arguments.iter_mut().chain([result]).collect(),
            Self::Terminal(Any(value) | Class(_, value) | Token(_, value) | Integer(_, value)) => {
                value.iter_mut().collect()
            }
            Self::Goal(Unify(a, b) | Dif(a, b) | Is(a, b) | Less(a, b) | AtLeast(a, b))
            | Self::Take(a, b) => vec![a, b],
            Self::Spanned(_, term) | Self::Matched(_, term) | Self::Within(term, _) => vec![term],
            Self::Terminal(Literal(_) | Caseless(_))
            | Self::Either(_)
            | Self::Lookahead(..)
            | Self::Aligned => Vec::new(),
        }
    }
}

impl Rule {
    /// Visits each item of the body, after those inside it.
    pub fn each_item(&mut self, visit: &mut dyn FnMut(&mut Item)) {
        self.body.iter_mut().for_each(|item| item.each(visit));
    }
}

impl Call {
    pub(crate) fn to_term(&self) -> OwnedTerm {
        OwnedTerm::apply(&self.name, self.arguments.clone())
    }
}
