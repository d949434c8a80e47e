//! The reference's inputs and bindings go in; a query of the product comes out.

use std::collections::BTreeMap;
use std::ops::Range;

use dcg::load::{self, InputKind};
use dcg::{Builder, Built, Error, IntoTerm, Query};
use dcg_reference::{Binding, OwnedTerm};

/// A term of the reference: a token of the input, or a value to bind.
#[derive(Clone, Debug)]
pub struct Token(OwnedTerm);

impl IntoTerm for Token {
    fn to_term<'i>(&'i self, builder: &mut Builder<'_, 'i>) -> Result<Built, Error> {
        build(&self.0, builder, &mut BTreeMap::new())
    }
}

fn build<'i>(
    term: &'i OwnedTerm,
    builder: &mut Builder<'_, 'i>,
    variables: &mut BTreeMap<usize, Built>,
) -> Result<Built, Error> {
    let parts = term
        .arguments()
        .iter()
        .map(|part| build(part, builder, variables));
    let parts = parts.collect::<Result<Vec<_>, _>>()?;
    match term {
        OwnedTerm::Variable(number) => Ok(*variables
            .entry(*number)
            .or_insert_with(|| builder.variable())),
        OwnedTerm::Nil => builder.list(&[], None),
        OwnedTerm::Int(value) => builder.value(value),
        _ if term.as_cell().is_some() => builder.list(&parts[..1], Some(parts[1])),
        OwnedTerm::Atom(name) | OwnedTerm::Compound(name, _) => builder.compound(name, &parts),
    }
}

/// An input, in the form that each kind of grammar takes.
pub struct Input {
    text: String,
    tokens: Vec<Token>,
    ranges: Vec<Range<usize>>,
}

/// The entry of a grammar that was loaded, or that went through the macro.
#[derive(Clone, Copy)]
pub enum Entry<'g> {
    Loaded(&'g load::Grammar),
    Text(fn(&str) -> Query<'_>),
    Bytes(fn(&[u8]) -> Query<'_>),
    Tokens(fn(&[Token]) -> Query<'_>),
}

impl<'g> Entry<'g> {
    fn reads_tokens(self) -> bool {
        match self {
            Self::Loaded(grammar) => grammar.input() == InputKind::Tokens,
            other => matches!(other, Self::Tokens(_)),
        }
    }

    pub fn input(self, text: &str) -> Input {
        let characters = text.char_indices().filter(|_| self.reads_tokens());
        let tokens = characters.map(|(at, c)| (Token(OwnedTerm::token(c)), at..at + 1));
        let (tokens, ranges) = tokens.unzip();
        Input {
            text: text.to_owned(),
            tokens,
            ranges,
        }
    }

    pub fn query(self, input: &'g Input, binding: Option<&Binding>, is_prefix: bool) -> Query<'g> {
        let Input {
            text,
            tokens,
            ranges,
        } = input;
        let mut query = match self {
            Self::Text(entry) => entry(text),
            Self::Bytes(entry) => entry(text.as_bytes()),
            Self::Tokens(entry) => entry(tokens),
            Self::Loaded(grammar) => match grammar.input() {
                InputKind::Tokens => grammar.start().tokens(tokens),
                InputKind::Bytes => grammar.start().bytes(text.as_bytes()),
                _ => grammar.start().text(text),
            }
            .expect("the input is of the grammar's kind"),
        };
        // Each token is one byte of the text, so its index is its offset either way.
        if self.reads_tokens() && tokens.len() % 2 == 1 {
            query = query.lexed_from(text, ranges);
        }
        if let Some(binding) = binding {
            query = query.bind(binding.index, Token(binding.value.clone()));
        }
        if is_prefix { query.prefix() } else { query }
    }
}
