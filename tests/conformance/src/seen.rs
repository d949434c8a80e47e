//! A parse or an error of the product, cut down to what can be compared.

use std::fmt;
use std::ops::Range;

use dcg::{Error, ErrorKind, Node, Parse};
use dcg_reference::{Answer, Tree};

/// What the reference predicts.
#[derive(Clone, PartialEq, Eq)]
pub enum Seen {
    Parse {
        text: String,
        end: usize,
        tree: Option<Tree>,
    },
    Fault,
    NoParse,
    Ambiguous,
    Limit,
    Unexpected(String),
}

/// What the reference does not predict of an error, and all engines must still agree on.
pub type Placed = (ErrorKind, Option<Range<usize>>);

pub fn placed(error: &Error) -> Placed {
    (error.kind(), error.range())
}

impl fmt::Debug for Seen {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Parse { text, end, tree } => {
                write!(out, "{text} to {end}")?;
                tree.iter().try_for_each(|tree| write!(out, " {tree}"))
            }
            Self::Fault => out.write_str("a fault"),
            Self::NoParse => out.write_str("no parse"),
            Self::Ambiguous => out.write_str("a second parse"),
            Self::Limit => out.write_str("a limit"),
            Self::Unexpected(message) => out.write_str(message),
        }
    }
}

impl From<&Answer> for Seen {
    fn from(answer: &Answer) -> Self {
        if answer.is_faulty {
            return Self::Fault;
        }
        Self::Parse {
            text: answer.text.clone(),
            end: answer.end,
            tree: Some(answer.tree.clone()),
        }
    }
}

impl From<&Error> for Seen {
    fn from(error: &Error) -> Self {
        match error.kind() {
            ErrorKind::Fault => Self::Fault,
            ErrorKind::Limit => Self::Limit,
            ErrorKind::Ambiguous if error.readings().is_some() => Self::Ambiguous,
            _ if error.is_no_parse() && error.offset().is_some() => Self::NoParse,
            _ => Self::Unexpected(error.to_string()),
        }
    }
}

impl From<&Parse<'_>> for Seen {
    fn from(parse: &Parse<'_>) -> Self {
        let text = parse.to_string();
        if text.starts_with("<term too large") {
            return Self::Limit;
        }
        Self::Parse {
            text,
            end: parse.end(),
            tree: without_leaves(parse.tree().root()),
        }
    }
}

impl From<&Result<Parse<'_>, Error>> for Seen {
    fn from(result: &Result<Parse<'_>, Error>) -> Self {
        result.as_ref().map_or_else(Self::from, Self::from)
    }
}

fn without_leaves(node: Node<'_>) -> Option<Tree> {
    Some(Tree {
        name: node.name()?.to_owned(),
        rule: node.rule()? as usize,
        range: Some(node.range()).filter(|range| !range.is_empty()),
        children: node.children().filter_map(without_leaves).collect(),
    })
}
