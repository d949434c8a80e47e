//! Terms as they stand in rules.

use crate::names::Name;

crate::id!(
    /// A variable of one rule. Each `_` is a variable of its own.
    pub Variable
);

/// The deepest that a term may nest. Passes recurse on terms, and rely on this bound.
pub const MOST_DEPTH: usize = 256;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum RuleTerm {
    Variable(Variable),
    /// Text of any spelling, or [`Name::NIL`].
    Atom(Name),
    Int(i64),
    /// The bits of an `f64`.
    Float(u64),
    /// At least one argument. A list cell is [`Name::CONS`].
    Compound(Name, Vec<RuleTerm>),
}

impl RuleTerm {
    pub fn as_variable(&self) -> Option<Variable> {
        match self {
            Self::Variable(variable) => Some(*variable),
            _ => None,
        }
    }

    /// The number of nodes.
    pub fn size(&self) -> usize {
        match self {
            Self::Compound(_, arguments) => 1 + arguments.iter().map(Self::size).sum::<usize>(),
            _ => 1,
        }
    }
    /// Visits each occurrence of a variable, left to right.
    pub fn each_variable(&self, visit: &mut dyn FnMut(Variable)) {
        match self {
            Self::Variable(variable) => visit(*variable),
            Self::Compound(_, arguments) => {
                for term in arguments {
                    term.each_variable(visit);
                }
            }
            Self::Atom(_) | Self::Int(_) | Self::Float(_) => {}
        }
    }

    /// Whether `test` holds of some variable in the term.
    pub fn any_variable(&self, test: &dyn Fn(Variable) -> bool) -> bool {
        match self {
            Self::Variable(variable) => test(*variable),
            Self::Compound(_, arguments) => arguments.iter().any(|term| term.any_variable(test)),
            Self::Atom(_) | Self::Int(_) | Self::Float(_) => false,
        }
    }
}
