//! The repairs that the chart proposes in; out, the input with the one after which parsing gets furthest.

use super::abridged::Abridgement;
use super::revision::{Content, Revision};
use crate::error::Error;
use crate::memo::{self, Edit};
use crate::term::Word;
use dcg_grammar::{Terminal, TerminalId};

/// Whether a space may go before what an edit inserts, and after it. One keeps two words apart, but
/// under `#[no_skip]` it is an error, and only parsing tells which is the case.
const SPACINGS: [[bool; 2]; 4] = [[true, true], [false, true], [true, false], [false, false]];

pub(super) struct Trial<'i> {
    pub revision: Revision<'i>,
    /// The input that is left where parsing fails, if it does.
    pub unread: Option<usize>,
}

impl<'i> Revision<'i> {
    /// Tries the choices for an error at a position, on an abridged input unless none helps there.
    #[inline]
    pub fn best_of(
        &self,
        choices: &[Vec<Edit>],
        error: usize,
        abridgement: &Abridgement,
    ) -> Result<Option<Trial<'i>>, Error> {
        let (mut best, before) = (None::<Trial<'i>>, Some(self.length() - error));
        for edits in choices {
            let mut tried = Vec::new();
            for spacing in SPACINGS {
                let (mut revision, mut spaces) = (self.clone(), Vec::new());
                for edit in edits.iter().rev() {
                    revision.apply(edit, spacing, &mut spaces);
                }
                if tried.contains(&spaces) {
                    continue;
                }
                tried.push(spaces);
                let unread = abridgement.apply(&revision).with_query(|query| {
                    let failure = query.failure();
                    failure.map(|failure| failure.map(|at| query.problem.input.end - at))
                })?;
                if unread.is_none() {
                    return Ok(Some(Trial { revision, unread }));
                }
                if best.as_ref().is_none_or(|best| unread < best.unread) {
                    best = Some(Trial { revision, unread });
                }
            }
        }
        match best {
            Some(best) if best.unread >= before && !abridgement.is_empty() => {
                self.best_of(choices, error, &Abridgement::default())
            }
            best => Ok(best),
        }
    }

    /// Makes an edit, and adds to `spaces` whether each of its gaps got one.
    #[inline]
    fn apply(&mut self, edit: &Edit, [before, after]: [bool; 2], spaces: &mut Vec<bool>) {
        let grammar = self.original.problem.grammar;
        let mut patterns = grammar.skip_sets.iter().flat_map(|set| &set.pattern);
        let skips_spaces = patterns.any(|pattern| pattern.matches_whole(b" "));
        let mut left = (edit.positions.start.checked_sub(1)).and_then(|at| self.byte(at));
        let (right, mut contents) = (self.byte(edit.positions.end), Vec::new());
        let mut separate = |left: Option<u8>, right: Option<u8>, is_allowed: bool| {
            let joins =
                (left.zip(right)).is_some_and(|(left, right)| memo::would_join(left, right));
            let has_space = joins && skips_spaces && is_allowed;
            spaces.push(has_space);
            has_space.then_some(Content::Text(b" "))
        };
        for &blank in &edit.blanks {
            contents.push(Content::Text(if blank == b' ' { b" " } else { b"\t" }));
            left = Some(blank);
        }
        let mut is_allowed = before;
        for &terminal in &edit.inserted {
            let content = self.spell(terminal);
            if let Content::Text(text) = content {
                contents.extend(separate(left, text.first().copied(), is_allowed));
                left = text.last().copied();
            }
            contents.push(content);
            is_allowed = after || grammar.skips_after(terminal).is_some();
        }
        contents.extend(separate(left, right, after));
        self.replace(edit.positions.clone(), &contents);
    }

    /// Something that the terminal matches.
    #[inline]
    fn spell(&mut self, terminal: TerminalId) -> Content<'i> {
        let (problem, store) = (&self.original.problem, &mut self.store);
        let (grammar, tables) = (problem.grammar, self.original.memo.tables(problem));
        let text = tables.spellings(grammar).text(terminal);
        let element = match grammar.terminals[terminal.index()] {
            _ if !grammar.input.is_split() => return Content::Text(text),
            Terminal::Element(key) => match Word::from_key(key) {
                atom if atom.arity() == 0 => atom,
                functor => {
                    let first = self.placeholders.len();
                    (self.placeholders).extend((0..functor.arity()).map(|_| store.variable()));
                    store.compound(functor, &self.placeholders[first..])
                }
            },
            _ => store.borrowed_text(text),
        };
        Content::Element(element, text)
    }
}
