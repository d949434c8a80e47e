//! A terminal `[X]` whose value is known in; out, a terminal that matches just the same input.

use crate::syntax::Program;
use dcg_grammar::{Grammar, InputKind, Name, RuleTerm, Terminal, TerminalId, TokenId, Word};
use std::collections::HashMap;

#[derive(Clone)]
pub(super) struct Terminals {
    ids: HashMap<Terminal, TerminalId>,
    /// The tokens that are declared `except keywords`.
    keyword_tokens: Vec<TokenId>,
}

impl Terminals {
    pub fn new(grammar: &Grammar, program: &Program) -> Self {
        let ids = (0..).map(TerminalId::new);
        let tokens = (0..).map(TokenId::new).zip(&program.tokens);
        Self {
            ids: grammar.terminals.iter().cloned().zip(ids).collect(),
            keyword_tokens: tokens
                .filter_map(|(id, token)| token.except_keywords.then_some(id))
                .collect(),
        }
    }

    /// Replaces a terminal `[X]` where its value says what it matches.
    pub fn narrow(
        &mut self,
        grammar: &mut Grammar,
        id: &mut TerminalId,
        value: &mut Option<RuleTerm>,
    ) {
        if grammar.terminals[id.index()] == Terminal::Any
            && let Some(terminal) = value.as_ref().and_then(|it| self.matching(grammar, it))
        {
            *id = *self.ids.entry(terminal).or_insert_with_key(|terminal| {
                grammar.terminals.push(terminal.clone());
                TerminalId::new(grammar.terminals.len() - 1)
            });
            // A token's arguments have still to be unified.
            value.take_if(|value| !matches!(value, RuleTerm::Compound(..)));
        }
    }

    /// The terminal for the elements that can have this value. `None` where no element can, as for
    /// a number in `words` or two characters in `str`, and where no terminal says so.
    pub fn matching(&self, grammar: &Grammar, value: &RuleTerm) -> Option<Terminal> {
        let element = |name: Name, arity: usize| {
            (name != Name::NIL && name != Name::CONS)
                .then(|| Terminal::Element(Word::functor(name, arity).key()))
        };
        let character = |character: char| {
            self.unit(
                grammar,
                character.into(),
                character.to_string().into_bytes(),
            )
        };
        match (grammar.input, value) {
            (InputKind::Words | InputKind::Tokens, RuleTerm::Atom(name)) => element(*name, 0),
            (InputKind::Tokens, RuleTerm::Compound(name, arguments)) => {
                element(*name, arguments.len())
            }
            (InputKind::Bytes, RuleTerm::Int(byte)) => {
                let byte = u8::try_from(*byte).ok()?;
                Some(self.unit(grammar, byte.into(), vec![byte]))
            }
            (InputKind::Str, RuleTerm::Int(code)) if grammar.reads_codes => {
                char::from_u32(u32::try_from(*code).ok()?).map(character)
            }
            (InputKind::Str, RuleTerm::Atom(name)) if !grammar.reads_codes => {
                grammar.names.text(*name).parse().ok().map(character)
            }
            _ => None,
        }
    }

    /// One character or byte. Where its literal would be a keyword, which `[X]` is not, it is a class.
    fn unit(&self, grammar: &Grammar, code: u32, bytes: Vec<u8>) -> Terminal {
        let matches = |token: &TokenId| grammar.tokens[token.index()].pattern.matches_whole(&bytes);
        match self.keyword_tokens.iter().any(matches) {
            true => Terminal::Class(vec![(code, code)]),
            false => Terminal::Literal {
                bytes,
                keyword_of: Vec::new(),
            },
        }
    }
}
