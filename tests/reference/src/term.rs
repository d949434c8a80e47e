//! Terms, sound unification, and printing as `writeq` does.

use std::cell::Cell;
use std::fmt;

/// The most bindings that resolving one term may follow.
const MOST_FOLLOWED: usize = 500;
const CELL: &str = "[|]";

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum OwnedTerm {
    Variable(usize),
    Nil,
    Atom(String),
    Int(i64),
    Compound(String, Vec<OwnedTerm>),
}

impl OwnedTerm {
    pub fn atom(text: &str) -> Self {
        Self::Atom(text.to_owned())
    }

    /// A compound, or an atom where there are no arguments.
    pub fn apply(name: &str, arguments: Vec<Self>) -> Self {
        if arguments.is_empty() {
            Self::atom(name)
        } else {
            Self::Compound(name.to_owned(), arguments)
        }
    }

    pub fn cell(head: Self, tail: Self) -> Self {
        Self::apply(CELL, vec![head, tail])
    }

    /// The token that a character of an input stands for in `tokens(T)`.
    pub fn token(character: char) -> Self {
        let text = Self::Atom(character.to_string());
        match (character, character.to_digit(10)) {
            ('a' | 'b', _) => Self::apply("name", vec![text]),
            (_, Some(digit)) => Self::apply("number", vec![Self::Int(digit.into())]),
            _ => text,
        }
    }

    pub fn arguments(&self) -> &[Self] {
        match self {
            Self::Compound(_, arguments) => arguments,
            _ => &[],
        }
    }

    /// One more than the number of its last variable.
    pub fn variables(&self) -> usize {
        match self {
            Self::Variable(number) => number + 1,
            _ => self
                .arguments()
                .iter()
                .map(Self::variables)
                .max()
                .unwrap_or(0),
        }
    }

    /// The term with each variable replaced.
    pub(crate) fn map(&self, replace: &mut impl FnMut(usize) -> Self) -> Self {
        match self {
            Self::Variable(variable) => replace(*variable),
            Self::Compound(name, arguments) => Self::Compound(
                name.clone(),
                arguments.iter().map(|term| term.map(replace)).collect(),
            ),
            constant => constant.clone(),
        }
    }

    pub(crate) fn is_ground(&self) -> bool {
        match self {
            Self::Variable(_) => false,
            Self::Compound(_, arguments) => arguments.iter().all(Self::is_ground),
            _ => true,
        }
    }

    /// The term with its variables numbered from 0 by first appearance.
    pub(crate) fn renumbered(&self) -> Self {
        let mut seen = Vec::new();
        self.map(&mut |variable| {
            let known = seen.iter().position(|&other| other == variable);
            Self::Variable(known.unwrap_or_else(|| {
                seen.push(variable);
                seen.len() - 1
            }))
        })
    }

    pub fn as_cell(&self) -> Option<(&Self, &Self)> {
        match self {
            Self::Compound(name, parts) if name == CELL => Some((&parts[0], &parts[1])),
            _ => None,
        }
    }
}

/// Variables print as `_0`, `_1`…, or with `{:#}` as `V0`, `V1`… for the text of a rule.
impl fmt::Display for OwnedTerm {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Variable(number) if out.alternate() => write!(out, "V{number}"),
            Self::Variable(number) => write!(out, "_{number}"),
            Self::Nil => out.write_str("[]"),
            Self::Int(value) => write!(out, "{value}"),
            Self::Atom(text) if is_plain(text) || is_symbolic(text) => out.write_str(text),
            Self::Atom(text) => {
                out.write_str("'")?;
                for character in text.chars() {
                    match character {
                        '\n' | '\t' => write!(out, "{}", character.escape_default())?,
                        ..' ' => write!(out, "\\x{:X}\\", character as u32)?,
                        _ => write!(out, "{character}")?,
                    }
                }
                out.write_str("'")
            }
            Self::Compound(name, _) if name == CELL => {
                let (mut rest, mut before) = (self, "[");
                while let Some((head, tail)) = rest.as_cell() {
                    out.write_str(before)?;
                    head.fmt(out)?;
                    (rest, before) = (tail, ",");
                }
                if *rest != Self::Nil {
                    out.write_str("|")?;
                    rest.fmt(out)?;
                }
                out.write_str("]")
            }
            Self::Compound(name, operands) if !is_plain(name) => {
                operands[0].fmt(out)?;
                out.write_str(name)?;
                operands[1].fmt(out)
            }
            Self::Compound(name, arguments) => {
                out.write_str(name)?;
                for (index, argument) in arguments.iter().enumerate() {
                    out.write_str(if index == 0 { "(" } else { "," })?;
                    argument.fmt(out)?;
                }
                out.write_str(")")
            }
        }
    }
}

fn is_symbolic(text: &str) -> bool {
    !text.is_empty() && text.chars().all(|c| "+<>~".contains(c))
}

fn is_plain(text: &str) -> bool {
    text.starts_with(char::is_lowercase) && text.chars().all(|c| c.is_alphanumeric() || c == '_')
}

/// The value of each variable, by number.
#[derive(Clone, Debug, Default)]
pub(crate) struct Substitution {
    values: Vec<Option<OwnedTerm>>,
    /// Whether a term has been cut short. A few equations can double a term many times over.
    pub has_overflowed: Cell<bool>,
}

impl Substitution {
    /// Makes `count` new variables, and returns the number of the first.
    pub fn fresh(&mut self, count: usize) -> usize {
        let first = self.values.len();
        self.values.resize(first + count, None);
        first
    }

    pub fn resolve(&self, term: &OwnedTerm) -> OwnedTerm {
        self.resolve_counting(term, &mut 0)
    }

    fn resolve_counting(&self, term: &OwnedTerm, followed: &mut usize) -> OwnedTerm {
        term.map(&mut |variable| match &self.values[variable] {
            Some(_) if *followed > MOST_FOLLOWED => {
                self.has_overflowed.set(true);
                OwnedTerm::Nil
            }
            Some(value) => {
                *followed += 1;
                self.resolve_counting(value, followed)
            }
            None => OwnedTerm::Variable(variable),
        })
    }

    fn follow<'t>(&'t self, mut term: &'t OwnedTerm) -> &'t OwnedTerm {
        while let OwnedTerm::Variable(variable) = term
            && let Some(value) = &self.values[*variable]
        {
            term = value;
        }
        term
    }

    /// After a failure the substitution is of no further use.
    pub fn unify(&mut self, left: &OwnedTerm, right: &OwnedTerm) -> bool {
        match (self.follow(left).clone(), self.follow(right).clone()) {
            _ if self.has_overflowed.get() => false,
            (left, right) if left == right => true,
            (OwnedTerm::Variable(variable), value) | (value, OwnedTerm::Variable(variable)) => {
                let sound = !occurs(variable, &self.resolve(&value));
                self.values[variable] = Some(value);
                sound
            }
            (OwnedTerm::Compound(f, xs), OwnedTerm::Compound(g, ys)) => {
                f == g && xs.len() == ys.len() && xs.iter().zip(&ys).all(|(x, y)| self.unify(x, y))
            }
            _ => false,
        }
    }
}

fn occurs(variable: usize, term: &OwnedTerm) -> bool {
    match term {
        OwnedTerm::Compound(_, arguments) => arguments.iter().any(|term| occurs(variable, term)),
        _ => *term == OwnedTerm::Variable(variable),
    }
}
