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
    Text {
        skips_spaces: bool,
        tokens: Vec<Token>,
    },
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
    /// `#[skip]` (true) or `#[no_skip]`.
    pub skips: Option<bool>,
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
    /// The variables listed are its inputs, which earlier terminals have bound. No earlier item has any of its others.
    Lookahead(Lookahead, Vec<Item>, Vec<usize>),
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

impl Call {
    pub(crate) fn to_term(&self) -> OwnedTerm {
        OwnedTerm::apply(&self.name, self.arguments.clone())
    }
}
