//! A derivation in; out, its terminals with a text for each, as a row that can be edited.
//!
//! Lookahead and offsets are not worked out, so a row may be no sentence. The judge decides.

use super::super::derivations::{Derivations, Dice, Piece};
use super::super::spelling;
use super::samples;
use crate::input::{Input, parse_int};
use crate::solver::Solver;
use crate::term::{Store, Word};
use crate::value::{self, Term};
use dcg_grammar::{InputKind, Terminal, TerminalId};
use std::collections::HashMap;

dcg_grammar::id!(
    /// A terminal with one of its texts.
    pub(super) SymbolId
);

pub(super) struct Symbol {
    pub terminal: TerminalId,
    pub text: Vec<u8>,
    /// In `tokens`, the token, in [`Symbols::store`].
    pub token: Word,
}

pub(super) struct Symbols<'g> {
    pub all: Vec<Symbol>,
    pub store: Store<'g>,
    /// The first symbol of each terminal that has had one.
    pub alphabet: Vec<SymbolId>,
    ids: HashMap<TerminalId, HashMap<Vec<u8>, SymbolId>>,
    samples: HashMap<TerminalId, Vec<Vec<u8>>>,
}

impl<'g> Symbols<'g> {
    pub fn new(store: Store<'g>) -> Self {
        Self {
            all: Vec::new(),
            store,
            alphabet: Vec::new(),
            ids: HashMap::new(),
            samples: HashMap::new(),
        }
    }

    /// The row of the current derivation, unless no sample satisfies the goals on some terminal.
    pub fn row(&mut self, derivations: &mut Derivations<'g>) -> Option<Vec<SymbolId>> {
        let (pieces, _) = derivations.pieces();
        let Derivations { solver, dice, .. } = derivations;
        let mark = solver.mark();
        let symbols = pieces.into_iter().filter_map(|piece| match piece {
            Piece::Terminal(terminal, value) => Some(self.symbol(solver, terminal, value, dice)),
            _ => None,
        });
        let row = symbols.collect();
        solver.undo_and_release(mark);
        row
    }

    fn symbol(
        &mut self,
        solver: &mut Solver<'g>,
        terminal: TerminalId,
        value: Word,
        dice: &mut Option<Dice>,
    ) -> Option<SymbolId> {
        let is_token = solver.grammar.input == InputKind::Tokens;
        let mut sample = None;
        while let Some(variable) = solver.find_variable(value, |_| true) {
            sample = Some(self.bind(solver, terminal, variable, dice)?);
        }
        let text = match sample {
            _ if is_token => Term::new(&solver.store, value)
                .try_to_string()
                .ok()?
                .into_bytes(),
            Some(text) => text,
            None => spelling::spell(solver, terminal, solver.store.resolve(value))?.into_owned(),
        };
        let ids = self.ids.entry(terminal).or_default();
        if let Some(&known) = ids.get(&text) {
            return Some(known);
        }
        let token = match is_token {
            true => {
                value::write_temporary(&mut self.store, &Term::new(&solver.store, value)).ok()?
            }
            false => Word::NIL,
        };
        let id = SymbolId::new(self.all.len());
        self.alphabet.extend(ids.is_empty().then_some(id));
        ids.insert(text.clone(), id);
        self.all.push(Symbol {
            terminal,
            text,
            token,
        });
        Some(id)
    }

    /// Binds the variable to the value of the first sample that its goals allow, and gives the text.
    fn bind(
        &mut self,
        solver: &mut Solver<'g>,
        id: TerminalId,
        variable: Word,
        dice: &mut Option<Dice>,
    ) -> Option<Vec<u8>> {
        let grammar = solver.grammar;
        let terminal = &grammar.terminals[id.index()];
        let samples = self
            .samples
            .entry(id)
            .or_insert_with(|| samples::of(grammar, terminal));
        let first = dice
            .as_mut()
            .map_or(0, |dice| dice.below(2) * dice.below(samples.len()));
        for text in samples[first..].iter().chain(&samples[..first]) {
            solver.steps += 1;
            let mark = solver.mark();
            let value = value_of(solver, id, text);
            if value.is_some_and(|value| solver.unify(variable, value)) {
                return Some(text.clone());
            }
            solver.undo_and_release(mark);
        }
        None
    }
}

/// The value that the terminal has where it matches this text.
fn value_of(solver: &mut Solver<'_>, id: TerminalId, text: &[u8]) -> Option<Word> {
    let (grammar, store) = (solver.grammar, &mut solver.store);
    let terminal = &grammar.terminals[id.index()];
    let is_unit = matches!(terminal, Terminal::Class(_) | Terminal::Any);
    let number = match (
        grammar.input,
        Input::of_bytes(grammar, &[]).value_kind(terminal),
    ) {
        (_, dcg_grammar::TokenValue::Float) => {
            return Some(store.float(crate::input::parse_float(str::from_utf8(text).ok()?)?));
        }
        (_, dcg_grammar::TokenValue::Int) => Some(parse_int(text)?),
        (_, dcg_grammar::TokenValue::BigEndian(_)) => {
            Some(crate::input::parse_binary(text.iter())?)
        }
        (_, dcg_grammar::TokenValue::LittleEndian(_)) => {
            Some(crate::input::parse_binary(text.iter().rev())?)
        }
        (InputKind::Tokens, _) => parse_int(text),
        (InputKind::Bytes, _) if is_unit => Some(text[0].into()),
        _ if is_unit && grammar.reads_codes => {
            Some(u32::from(str::from_utf8(text).ok()?.chars().next()?).into())
        }
        _ => None,
    };
    Some(match number {
        Some(number) => store.int(number),
        None => store.heap.owned_text(text),
    })
}
