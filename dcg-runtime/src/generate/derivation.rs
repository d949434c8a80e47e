//! A rule and a call in; out, what the rule adds to a derivation.

use super::lengths::CallId;
use super::spelling;
use crate::solver::Solver;
use crate::term::Word;
use dcg_grammar::{Item, NonterminalId, Rule, RuleTerm, SkipId, TerminalId};

/// What has become of one item of a rule in use.
#[derive(Clone, Copy)]
pub(super) enum Slot {
    /// A call, and the use that answers it once there is one.
    Call(CallId, Option<usize>),
    Piece(Piece),
    Goal,
}

/// What a finished derivation has left to right, with its terms.
#[derive(Clone, Copy)]
pub(super) enum Piece {
    Terminal(TerminalId, Word),
    SpanStart(Word),
    SpanEnd(Word, Word),
    /// Says what to skip after the last terminal.
    Gap(Option<SkipId>),
    /// A `not` or a `peek`: its body, and whether that has to match.
    Lookahead(NonterminalId, bool),
    Indent(Word),
    /// With the stated length.
    RegionStart(Word),
    RegionEnd(Option<SkipId>),
}

pub(super) struct Derivation<'g> {
    /// The entry with its arguments.
    pub answer: Word,
    pub pieces: Vec<Piece>,
    /// Those of the leftmost derivation, in order.
    pub rules: Vec<&'g Rule>,
}

impl Derivation<'_> {
    /// Each with its value.
    #[inline]
    pub fn terminals(&self) -> impl Iterator<Item = (TerminalId, Word)> {
        self.pieces.iter().filter_map(|piece| match *piece {
            Piece::Terminal(terminal, value) => Some((terminal, value)),
            _ => None,
        })
    }
}

/// Unifies a rule's head with a call, posts its goals and adds its slots. Afterwards every
/// variable has a value, so later calls do not change the frame.
#[inline]
pub(super) fn apply<'g>(
    solver: &mut Solver<'g>,
    rule: &Rule,
    callees: &[CallId],
    arguments: &[Option<Word>],
    frame: &mut [Option<Word>],
    is_random: bool,
    slots: &mut Vec<Slot>,
) -> bool {
    let mut pairs = rule.head.arguments.iter().zip(arguments.iter().flatten());
    if !pairs.all(|(term, &word)| solver.unify_pattern(term, word, frame)) {
        return false;
    }
    for value in frame.iter_mut() {
        value.get_or_insert_with(|| solver.store.variable());
    }
    let mut callees = callees.iter();
    for item in &rule.body {
        let mut word = |term: &RuleTerm| solver.instantiate(term, frame);
        let slot = match item {
            Item::Call(_) => Slot::Call(*callees.next().expect("each call has a callee"), None),
            Item::SpanStart(start) => Slot::Piece(Piece::SpanStart(word(start))),
            Item::Gap(skips, _) => Slot::Piece(Piece::Gap(*skips)),
            Item::Indent(blanks) => Slot::Piece(Piece::Indent(word(blanks))),
            Item::RegionStart([length, _]) => Slot::Piece(Piece::RegionStart(word(length))),
            Item::RegionEnd(skips, _) => Slot::Piece(Piece::RegionEnd(*skips)),
            Item::SpanEnd([start, end]) => Slot::Piece(Piece::SpanEnd(word(start), word(end))),
            Item::Terminal(terminal, pattern) => {
                let pattern = pattern.as_ref().map(word);
                let Some(value) = spelling::value(solver, *terminal, pattern, is_random) else {
                    return false;
                };
                Slot::Piece(Piece::Terminal(*terminal, value))
            }
            Item::Goal(goal, terms) => {
                let words: Vec<Word> = terms.iter().map(word).collect();
                if !solver.post(*goal, &words) {
                    return false;
                }
                // A lookahead looks from the mark that is its first argument.
                match (solver.grammar.predicate(item), slots.last()) {
                    (Some((body, must_match)), Some(&Slot::Piece(Piece::SpanStart(at))))
                        if at == words[0] =>
                    {
                        Slot::Piece(Piece::Lookahead(body, must_match))
                    }
                    _ => Slot::Goal,
                }
            }
        };
        slots.push(slot);
    }
    true
}
