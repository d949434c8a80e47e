//! A derivation in; out, its terminals with a text for each, as a row that can be edited.
//!
//! Lookahead and offsets are not worked out, so a row may be no sentence. Parsing it decides.

use super::super::derivation::Derivation;
use super::super::gaps::Gaps;
use super::super::layout::Segment;
use super::super::segments::Speller;
use super::overlaps::OverlappingTexts;
use crate::solver::Solver;
use crate::term::{Store, Word};
use crate::value::{self, Term};
use dcg_grammar::{InputKind, TerminalId};
use std::collections::{HashMap, HashSet};

dcg_grammar::id!(
    /// A terminal with one of its texts, or a whole `within`.
    pub(super) SymbolId
);

pub(super) struct Symbol {
    pub segment: Segment,
    /// In `tokens`, the token, in [`Symbols::store`].
    pub token: Word,
}

pub(super) struct Symbols<'g> {
    pub all: Vec<Symbol>,
    pub store: Store<'g>,
    /// The first symbol of each terminal that has had one.
    pub alphabet: Vec<SymbolId>,
    pub texts: OverlappingTexts,
    ids: HashMap<Segment, SymbolId>,
    in_alphabet: HashSet<TerminalId>,
}

impl<'g> Symbols<'g> {
    pub fn new(store: Store<'g>) -> Self {
        Self {
            all: Vec::new(),
            store,
            alphabet: Vec::new(),
            texts: OverlappingTexts::default(),
            ids: HashMap::new(),
            in_alphabet: HashSet::new(),
        }
    }

    /// The row of a derivation, unless no text satisfies the goals on some terminal.
    pub fn row(
        &mut self,
        solver: &mut Solver<'g>,
        derivation: &Derivation<'g>,
        gaps: &Gaps,
    ) -> Option<Vec<SymbolId>> {
        let mark = solver.mark();
        let segments = Speller::new(solver, gaps, usize::MAX)
            .segments(&derivation.pieces, Some(&mut self.texts));
        let mut values = derivation.terminals().map(|(_, value)| value);
        let row = segments.ok().and_then(|segments| {
            let symbol = |segment| {
                let token = values
                    .next()
                    .filter(|_| solver.grammar.input == InputKind::Tokens);
                self.symbol(segment, token.map(|token| Term::new(&solver.store, token)))
            };
            segments.into_iter().map(symbol).collect()
        });
        solver.undo_and_release(mark);
        row
    }

    fn symbol(&mut self, mut segment: Segment, token: Option<Term<'_, '_>>) -> Option<SymbolId> {
        // In an edited row they would no longer belong to the parses.
        segment.lookaheads.clear();
        if let Some(&known) = self.ids.get(&segment) {
            return Some(known);
        }
        let token = match token {
            Some(token) => value::write_temporary(&mut self.store, &token).ok()?,
            None => Word::NIL,
        };
        let id = SymbolId::new(self.all.len());
        if segment
            .terminal
            .is_some_and(|terminal| self.in_alphabet.insert(terminal))
        {
            self.alphabet.push(id);
        }
        self.ids.insert(segment.clone(), id);
        self.all.push(Symbol { segment, token });
        Some(id)
    }
}
