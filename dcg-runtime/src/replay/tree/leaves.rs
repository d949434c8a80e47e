//! Positions of terminals in; out, the leaves of a tree, and the trivia between them.

use super::outline::{Leaf, Skips, leaf_label};
use crate::input::Input;
use crate::problem::{LongestMatch, Problem};
use crate::tree::{Label, LabelId, TreeBuilder};
use crate::value::Term;
use dcg_grammar::{InputKind, NonterminalId, SkipId};
use std::borrow::Cow;
use std::ops::Range;

pub(super) struct Leaves<'p, 'i, 'm> {
    problem: &'p Problem<'i>,
    longest_match: &'p mut LongestMatch<'m>,
    piece_labels: Vec<(&'i str, LabelId)>,
    /// Whether positions are offsets of a text, and there has been a leaf. The trivia is then just what
    /// was skipped.
    is_plain: bool,
    /// The matches of skips since the last terminal, by position.
    skipped: Vec<(Range<usize>, Option<LabelId>)>,
    /// The offset up to which all input is in a leaf or a piece.
    pub covered: usize,
    dropped: Vec<Range<usize>>,
}

impl<'p, 'i, 'm> Leaves<'p, 'i, 'm> {
    /// What comes before `start` is left out.
    pub fn new(
        problem: &'p Problem<'i>,
        longest_match: &'p mut LongestMatch<'m>,
        start: Option<usize>,
    ) -> Self {
        let input = &problem.input;
        Self {
            problem,
            longest_match,
            piece_labels: Vec::new(),
            is_plain: false,
            skipped: Vec::new(),
            covered: start.map_or(0, |start| input.offsets(start..start).start),
            dropped: dropped(input),
        }
    }

    /// Passes over all that a set of skips matches at the start of `rest`, and gives where that ends.
    #[inline(always)]
    pub fn skip(
        &mut self,
        builder: &mut TreeBuilder,
        skips: Skips<'_>,
        rest: Range<usize>,
    ) -> usize {
        let (bytes, mut end) = (self.problem.input.bytes, rest.start);
        let Some((id, set)) = skips else { return end };
        if !bytes.get(end).is_some_and(|&byte| set.may_start(byte)) {
            return end;
        }
        while end < rest.end && set.is_blank(bytes[end]) {
            end += 1;
        }
        // The usual case is a run of blanks that has no label, with nothing to skip after it.
        if end < rest.end && !set.may_go_on(bytes[end]) && set.labelled.is_empty() {
            self.skipped.push((rest.start..end, None));
            return end;
        }
        self.skip_in_general(builder, id, rest)
    }

    #[inline(never)]
    fn skip_in_general(
        &mut self,
        builder: &mut TreeBuilder,
        id: SkipId,
        rest: Range<usize>,
    ) -> usize {
        let (input, mut at) = (&self.problem.input, rest.start);
        let set = self.problem.grammar.skip_set(id);
        while let Some(&byte) = input.bytes.get(at).filter(|&&byte| set.may_start(byte)) {
            let (mut end, mut rule) = (input.until(rest.end).skip_once(id, at, &mut 0), None);
            for &id in set.rules.iter().filter(|_| set.rule_starts.contains(&byte)) {
                let longest = (self.longest_match)(id, at..rest.end);
                if longest > end {
                    (end, rule) = (longest, Some(id));
                }
            }
            if end == at {
                break;
            }
            let name = match rule {
                Some(rule) => Some(self.name_of_skip(rule)),
                None => set.label_of(&input.bytes[at..end]),
            };
            let label = name.map(|name| self.piece_label(builder, name));
            self.skipped.push((at..end, label));
            at = end;
        }
        at
    }

    /// The end of a rule with its own skips has the gap from `at` skipped again, by its caller's.
    pub fn forget_skipped(&mut self, at: usize) {
        self.skipped.retain(|(piece, _)| piece.start < at);
    }

    #[inline(always)]
    pub fn add(&mut self, builder: &mut TreeBuilder, leaf: &Leaf<'_>, positions: Range<usize>) {
        if !self.is_plain {
            return self.add_in_general(builder, leaf, positions);
        }
        for (range, label) in &self.skipped {
            builder.piece(*label, range.clone(), None);
        }
        self.skipped.clear();
        self.covered = positions.end;
        builder.leaf(leaf.label, positions, None);
    }

    #[inline(never)]
    fn add_in_general(
        &mut self,
        builder: &mut TreeBuilder,
        leaf: &Leaf<'_>,
        positions: Range<usize>,
    ) {
        let (grammar, input) = (self.problem.grammar, &self.problem.input);
        let range = input.offsets(positions.clone());
        self.add_trivia(builder, range.start);
        let is_missing = range.is_empty()
            && (input.edited).is_some_and(|edited| edited.stretch(positions.start).is_inserted);
        let label = match is_missing {
            true => builder.label(leaf_label(grammar, leaf.terminal, true)),
            false => leaf.label,
        };
        let text = match grammar.input {
            _ if is_missing => Some(spell(self.problem, positions)),
            InputKind::Str | InputKind::Words if input.text.is_some() => None,
            InputKind::Bytes => Some(String::from_utf8_lossy(
                &input.original().bytes[range.clone()],
            )),
            _ => Some(spell(self.problem, positions)),
        };
        self.covered = self.covered.max(range.end);
        self.is_plain = grammar.input == InputKind::Str && input.edited.is_none();
        builder.leaf(label, range, text.as_deref());
    }

    /// Makes pieces of all the input that is not covered yet, up to an offset.
    pub fn add_trivia(&mut self, builder: &mut TreeBuilder, end: usize) {
        if self.covered < end {
            for index in 0..self.skipped.len() {
                let (positions, label) = self.skipped[index].clone();
                let range = self.problem.input.offsets(positions);
                self.cover(builder, range.start, None);
                self.cover(builder, range.end, label);
            }
            self.cover(builder, end, None);
        }
        self.skipped.clear();
    }

    /// Adds a piece up to an offset, which is cut where recovery has dropped input inside it.
    fn cover(&mut self, builder: &mut TreeBuilder, end: usize, label: Option<LabelId>) {
        while self.covered < end {
            let start = self.covered;
            while (self.dropped.pop_if(|dropped| dropped.end <= start)).is_some() {}
            let (stop, label) = match self.dropped.last().cloned() {
                Some(dropped) if dropped.start <= start => {
                    (dropped.end, Some(self.piece_label(builder, "error")))
                }
                next => (next.map_or(end, |dropped| dropped.start), label),
            };
            self.covered = stop.min(end);
            let (range, original) = (start..self.covered, self.problem.input.original());
            let bytes =
                || String::from_utf8_lossy(original.bytes.get(range.clone()).unwrap_or(&[]));
            let text = original.text.is_none().then(bytes);
            builder.piece(label, range, text.as_deref());
        }
    }

    fn name_of_skip(&self, rule: NonterminalId) -> &'i str {
        let (grammar, rule) = (self.problem.grammar, self.problem.grammar.nonterminal(rule));
        rule.label
            .as_deref()
            .unwrap_or(grammar.names.text(rule.name))
    }

    fn piece_label(&mut self, builder: &mut TreeBuilder, name: &'i str) -> LabelId {
        if let Some(&(_, label)) = self.piece_labels.iter().find(|known| known.0 == name) {
            return label;
        }
        let label = builder.label(Label::Piece(name.into()));
        self.piece_labels.push((name, label));
        label
    }
}

/// The offsets of what edits have dropped, from last to first.
fn dropped(input: &Input<'_>) -> Vec<Range<usize>> {
    let Some(edited) = input.edited else {
        return Vec::new();
    };
    let offsets = |positions| edited.original.offsets(positions);
    edited.dropped().into_iter().rev().map(offsets).collect()
}

/// The text of a terminal, which for a token is its term.
fn spell<'p>(problem: &'p Problem<'_>, positions: Range<usize>) -> Cow<'p, str> {
    let (input, store) = (&problem.input, &problem.store);
    let text = |&element| match store.bytes(element) {
        Some(bytes) => String::from_utf8_lossy(bytes),
        None => Term::new(store, element).to_string().into(),
    };
    match input.elements.get(positions.clone()) {
        Some([element]) => text(element),
        Some(elements) => elements
            .iter()
            .map(text)
            .collect::<Vec<_>>()
            .join(" ")
            .into(),
        None => String::from_utf8_lossy(&input.bytes[positions]),
    }
}
