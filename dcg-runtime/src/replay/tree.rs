//! A derivation in; out, its tree, with all the input between its leaves as trivia.

use super::{Event, Visitor, walk_with};
use crate::input::Input;
use crate::limits::Exceeded;
use crate::problem::{LongestMatch, Problem};
use crate::tree::{Label, LabelId, Tree, TreeBuilder};
use crate::value::Term;
use dcg_grammar::{
    InputKind, NonterminalId, NonterminalKind, RuleId, SkipId, Terminal, TerminalId, Token,
    TokenValue,
};
use std::borrow::Cow;
use std::ops::Range;

/// The tree of a derivation of the entry.
pub(crate) fn tree(problem: &Problem<'_>, derivation: &[RuleId]) -> Tree {
    grow(problem, derivation, None)
}

/// The tree of a derivation whose first terminal is at `start`. Its first rule is always a node, unless
/// it only joins others. What comes before and after it is left out.
pub(crate) fn subtree(problem: &Problem<'_>, derivation: &[RuleId], start: usize) -> Tree {
    grow(problem, derivation, Some(start))
}

fn grow(problem: &Problem<'_>, derivation: &[RuleId], start: Option<usize>) -> Tree {
    let (grammar, input, original) = (problem.grammar, &problem.input, problem.input.original());
    problem.with_skip_rules(|longest_match| {
        let mut grower = Grower {
            problem,
            longest_match,
            builder: TreeBuilder::new(derivation.len() * 3 / 2),
            rule_labels: vec![0; grammar.rules.len()],
            leaf_labels: vec![[None; 2]; grammar.terminals.len()],
            piece_labels: Vec::new(),
            next_rules: derivation.iter(),
            is_node: Vec::new(),
            has_root: false,
            is_plain: grammar.input == InputKind::Str && input.edited.is_none(),
            skipped: Vec::new(),
            covered: start.map_or(0, |start| input.offsets(start..start).start),
            dropped: dropped(input),
        };
        // The next record of a prefix starts after the last terminal.
        let is_whole = start.is_none() && !grammar.is_open_ended;
        let start =
            start.unwrap_or_else(|| grower.skip(grammar.default_skip, input.start, input.end));
        _ = walk_with(problem, derivation, start, &mut grower);
        if is_whole {
            grower.add_trivia(original.start_offset(original.end));
        }
        let source = original.text.map_or("", |text| &text[..grower.covered]);
        grower.builder.finish(source)
    })
}

/// The offsets of what edits have dropped, from last to first.
fn dropped(input: &Input<'_>) -> Vec<Range<usize>> {
    let Some(edited) = input.edited else {
        return Vec::new();
    };
    let offsets = |positions| edited.original.offsets(positions);
    edited.dropped().into_iter().rev().map(offsets).collect()
}

const NO_NODE: u32 = u32::MAX;

struct Grower<'p, 'i, 'm> {
    problem: &'p Problem<'i>,
    longest_match: &'p mut LongestMatch<'m>,
    builder: TreeBuilder,
    /// For each rule: 0 until it is used, then [`NO_NODE`] or one more than its label. Zeroed memory is
    /// free, so a short sentence does not pay for a large lexicon.
    rule_labels: Vec<u32>,
    /// For each terminal, the labels of a leaf that is there and of one that is missing.
    leaf_labels: Vec<[Option<LabelId>; 2]>,
    piece_labels: Vec<(&'i str, LabelId)>,
    next_rules: std::slice::Iter<'p, RuleId>,
    /// For each open rule.
    is_node: Vec<bool>,
    has_root: bool,
    /// Whether positions are offsets of a text, so that, past its first leaf, the trivia is just what
    /// was skipped.
    is_plain: bool,
    /// The matches of skips since the last terminal, by position.
    skipped: Vec<(Range<usize>, Option<LabelId>)>,
    /// The offset up to which all input is in a leaf or a piece.
    covered: usize,
    dropped: Vec<Range<usize>>,
}

impl<'i> Visitor<'i> for Grower<'_, 'i, '_> {
    #[inline(always)]
    fn visit(&mut self, event: Event<'i>) -> Result<(), Exceeded> {
        match event {
            Event::Enter(_, at) => self.enter(at),
            Event::Terminal(terminal, positions) => self.add_leaf(terminal, positions),
            Event::Exit(..) if self.is_node.pop() == Some(true) => self.builder.close(),
            Event::Exit(..) | Event::Item(..) => {}
        }
        Ok(())
    }

    #[inline]
    fn skip(&mut self, set: Option<SkipId>, mut at: usize, limit: usize) -> usize {
        // The end of a rule with its own skips has this gap skipped again, by its caller's.
        while self
            .skipped
            .pop_if(|(piece, _)| piece.start >= at)
            .is_some()
        {}
        let Some(id) = set else { return at };
        let (grammar, input) = (self.problem.grammar, &self.problem.input);
        let set = grammar.skip_set(id);
        while let Some(&byte) = input.bytes.get(at).filter(|&&byte| set.may_start(byte)) {
            let (mut end, mut rule) = (input.until(limit).skip_once(id, at, &mut 0), None);
            for &id in set.rules.iter().filter(|_| set.rule_starts.contains(&byte)) {
                let longest = (self.longest_match)(id, at..limit);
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
            let label = name.map(|name| self.piece_label(name));
            self.skipped.push((at..end, label));
            at = end;
        }
        at
    }
}

impl<'i> Grower<'_, 'i, '_> {
    #[inline]
    fn enter(&mut self, at: usize) {
        let index = self.next_rules.next().map_or(0, |rule| rule.index());
        let label = match self.rule_labels[index] {
            0 => self.label_rule(index),
            label => label,
        };
        self.is_node.push(label != NO_NODE);
        if label != NO_NODE {
            self.builder
                .open(LabelId(label - 1), self.problem.input.offsets(at..at).start);
        }
    }

    #[cold]
    fn label_rule(&mut self, index: usize) -> u32 {
        let (grammar, rule) = (self.problem.grammar, &self.problem.grammar.rules[index]);
        let (head, number) = (
            grammar.nonterminal(rule.head.nonterminal),
            rule.origin.number,
        );
        let is_written = head.kind == NonterminalKind::Written;
        let label = if number != 0 && (is_written || !self.has_root) {
            self.has_root = true;
            let name = grammar.names.text(head.name).into();
            self.builder.label(Label::Rule { name, number }).0 + 1
        } else {
            NO_NODE
        };
        self.rule_labels[index] = if is_written { label } else { NO_NODE };
        label
    }

    #[inline]
    fn add_leaf(&mut self, terminal: TerminalId, positions: Range<usize>) {
        let (grammar, input) = (self.problem.grammar, &self.problem.input);
        if self.is_plain
            && let Some(label) = self.leaf_labels[terminal.index()][0]
        {
            for (range, label) in self.skipped.drain(..) {
                self.builder.piece(label, range, None);
            }
            self.covered = positions.end;
            return self.builder.leaf(label, positions, None);
        }
        let range = input.offsets(positions.clone());
        self.add_trivia(range.start);
        let is_missing = range.is_empty()
            && (input.edited).is_some_and(|edited| edited.stretch(positions.start).is_inserted);
        let label =
            self.leaf_labels[terminal.index()][usize::from(is_missing)].get_or_insert_with(|| {
                let token = match grammar.terminals[terminal.index()] {
                    Terminal::Token(token) => Some(&grammar.tokens[token.index()]),
                    _ => None,
                };
                let token = token
                    .filter(|token| is_declared(token))
                    .map(|token| token.name.as_str().into());
                self.builder.label(Label::Leaf { token, is_missing })
            });
        let text = match grammar.input {
            _ if is_missing => Some(spell(self.problem, positions)),
            InputKind::Str | InputKind::Words if input.text.is_some() => None,
            InputKind::Bytes => Some(String::from_utf8_lossy(
                &input.original().bytes[range.clone()],
            )),
            _ => Some(spell(self.problem, positions)),
        };
        self.covered = self.covered.max(range.end);
        self.builder.leaf(*label, range, text.as_deref());
    }

    /// Makes pieces of all the input that is not covered yet, up to an offset.
    #[inline]
    fn add_trivia(&mut self, end: usize) {
        if self.covered < end {
            for index in 0..self.skipped.len() {
                let (positions, label) = self.skipped[index].clone();
                let range = self.problem.input.offsets(positions);
                self.cover(range.start, None);
                self.cover(range.end, label);
            }
            self.cover(end, None);
        }
        self.skipped.clear();
    }

    /// Adds a piece up to an offset, which is cut where recovery has dropped input inside it.
    #[inline]
    fn cover(&mut self, end: usize, label: Option<LabelId>) {
        while self.covered < end {
            let start = self.covered;
            while self
                .dropped
                .pop_if(|dropped| dropped.end <= start)
                .is_some()
            {}
            let (stop, label) = match self.dropped.last().cloned() {
                Some(dropped) if dropped.start <= start => {
                    (dropped.end, Some(self.piece_label("error")))
                }
                next => (next.map_or(end, |dropped| dropped.start), label),
            };
            self.covered = stop.min(end);
            let (range, original) = (start..self.covered, self.problem.input.original());
            let bytes =
                || String::from_utf8_lossy(original.bytes.get(range.clone()).unwrap_or(&[]));
            let text = original.text.is_none().then(bytes);
            self.builder.piece(label, range, text.as_deref());
        }
    }

    fn name_of_skip(&self, rule: NonterminalId) -> &'i str {
        let (grammar, rule) = (self.problem.grammar, self.problem.grammar.nonterminal(rule));
        rule.label
            .as_deref()
            .unwrap_or(grammar.names.text(rule.name))
    }

    fn piece_label(&mut self, name: &'i str) -> LabelId {
        if let Some(&(_, label)) = self.piece_labels.iter().find(|known| known.0 == name) {
            return label;
        }
        let label = self.builder.label(Label::Piece(name.into()));
        self.piece_labels.push((name, label));
        label
    }
}

/// A literal whose case is ignored, and a binary number, are tokens only to the engines.
fn is_declared(token: &Token) -> bool {
    let is_binary = matches!(
        token.value,
        TokenValue::BigEndian(_) | TokenValue::LittleEndian(_)
    );
    token.literal.is_none() && !is_binary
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
