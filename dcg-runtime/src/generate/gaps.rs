//! A grammar in; out, the texts that can go between its terminals, and the spacings worth trying.
//!
//! A spacing says which gap is preferred after each segment. The first has no gaps but those that
//! scanning needs, and the next have one everywhere. Where some terminals skip other text than others
//! do, as under `#[no_skip]`, a rule can tell which boundaries have a gap, so each mix is tried.

use super::layout::Segment;
use super::lengths::{CallId, Lengths};
use crate::input::Input;
use crate::solver::Solver;
use crate::term::Word;
use dcg_grammar::analysis::{first, search, shortest};
use dcg_grammar::dfa::Dfa;
use dcg_grammar::{Grammar, Item, NonterminalId, SkipSet, TerminalId, skeleton};
use std::collections::{HashMap, HashSet};

/// Mixes are tried only where there are at most this many.
const MOST_MIXES: usize = 64;
/// The most items that are expanded for the text of a `skip` rule.
const MOST_ITEMS: usize = 1000;

pub(super) struct Gaps {
    /// In order of preference, from the empty one. Not every set skips all of them.
    pub texts: Vec<Vec<u8>>,
    /// The indices of those that a spacing may prefer: one of each kind that the grammar tells apart.
    kinds: Vec<usize>,
    is_mixed: bool,
    /// The bodies of `not` and `peek` that are just terminals, with those of each rule.
    pub plain_bodies: HashMap<NonterminalId, Vec<Vec<TerminalId>>>,
}

impl Gaps {
    #[inline]
    pub fn new(solver: &Solver<'_>) -> Self {
        let (grammar, mut texts) = (solver.grammar, vec![Vec::new()]);
        for gap in grammar
            .skip_sets
            .iter()
            .flat_map(|set| texts_of(solver, set))
        {
            if !texts.contains(&gap) {
                texts.push(gap);
            }
        }
        let is_mixed = grammar
            .terminal_skips
            .iter()
            .any(|&set| set != grammar.default_skip);
        let mut seen = HashSet::new();
        let is_new_kind = |&index: &usize| {
            let (text, mut kind): (&[u8], Vec<bool>) = (&texts[index], Vec::new());
            let input = Input::of_bytes(grammar, text);
            if is_mixed {
                let sets = (0..grammar.skip_sets.len()).map(dcg_grammar::SkipId::new);
                kind.extend(sets.map(|set| input.whole().skip(set, 0, &mut 0) == text.len()));
                kind.extend(
                    grammar
                        .terminals
                        .iter()
                        .map(|terminal| first::may_start(grammar, terminal, text[0].into())),
                );
            }
            seen.insert(kind)
        };
        let kinds = [0]
            .into_iter()
            .chain((1..texts.len()).filter(is_new_kind))
            .collect();
        Self {
            texts,
            kinds,
            is_mixed,
            plain_bodies: plain_bodies(grammar),
        }
    }

    /// Each spacing as the index of a gap for each segment; and whether those are all that can matter.
    #[inline]
    pub fn spacings(&self, segments: &[Segment]) -> (impl Iterator<Item = Vec<usize>>, bool) {
        let is_open =
            |&at: &usize| segments[at].skips_after.is_some() && segments[at].indent.is_none();
        let open: Vec<usize> = (0..segments.len()).filter(is_open).collect();
        let (kinds, count) = (&self.kinds, segments.len());
        let mixes = u32::try_from(open.len())
            .ok()
            .and_then(|open| kinds.len().checked_pow(open));
        let mixes = mixes.filter(|&mixes| self.is_mixed && mixes <= MOST_MIXES);
        let uniform = kinds
            .iter()
            .map(move |&gap| vec![gap; count.saturating_sub(1)]);
        let mixed = (0..mixes.unwrap_or(0)).map(move |mut digits| {
            let mut spacing = vec![0; count];
            for &at in &open {
                spacing[at] = kinds[digits % kinds.len()];
                digits /= kinds.len();
            }
            spacing
        });
        (mixed.chain(uniform), !self.is_mixed || mixes.is_some())
    }
}

#[inline]
fn texts_of(solver: &Solver<'_>, set: &SkipSet) -> Vec<Vec<u8>> {
    let (plain, mut gaps) = ([b" ", b"\n", b"\t"].map(Vec::from), Vec::new());
    if let Some(skip) = &set.pattern {
        gaps.extend(plain.iter().filter(|gap| skip.matches_whole(gap)).cloned());
        let printable_first = (b' '..=u8::MAX).chain(0..b' ');
        gaps.extend(search::ending(skip, Dfa::START, printable_first));
    }
    gaps.extend(
        plain
            .into_iter()
            .filter(|gap| set.rule_starts.contains(&gap[0])),
    );
    gaps.extend(
        set.rules
            .iter()
            .filter_map(|&rule| shortest_text(solver, rule)),
    );
    gaps
}

/// The text of a shortest derivation of a `skip` rule, whatever its goals say, unless that is empty.
#[inline]
fn shortest_text(solver: &Solver<'_>, rule: NonterminalId) -> Option<Vec<u8>> {
    let (grammar, mut text) = (solver.grammar, Vec::new());
    let lengths = Lengths::new(&mut solver.clone(), rule, Word::NIL).ok()?;
    // Each is a call or else a terminal.
    let mut pending: Vec<Result<CallId, TerminalId>> = vec![Ok(CallId::ENTRY)];
    for _ in 0..MOST_ITEMS {
        match pending.pop() {
            Some(Ok(call)) => {
                let way = lengths.ways(call).iter().min_by_key(|way| way.shortest)?;
                let mut callees = lengths.callees(way).iter().rev();
                pending.extend(way.rule.body.iter().rev().filter_map(|item| match item {
                    Item::Call(_) => callees.next().copied().map(Ok),
                    Item::Terminal(terminal, _) => Some(Err(*terminal)),
                    _ => None,
                }));
            }
            Some(Err(terminal)) => text.extend(shortest::text(
                grammar,
                &grammar.terminals[terminal.index()],
            )),
            None => return Some(text).filter(|text| !text.is_empty()),
        }
    }
    None
}

#[inline]
fn plain_bodies(grammar: &Grammar) -> HashMap<NonterminalId, Vec<Vec<TerminalId>>> {
    let rules = grammar.rules_by_head();
    let terminals = |body: &[Item]| -> Option<Vec<TerminalId>> {
        let plain = |item: &Item| match item {
            Item::Terminal(id, None)
                if body.len() == 1 || grammar.skip_rules().next().is_none() =>
            {
                Some(*id)
            }
            Item::Terminal(id, Some(value)) if body.len() == 1 => value.as_variable().map(|_| *id),
            _ => None,
        };
        body.iter().map(plain).collect()
    };
    let bodies = skeleton::subqueries(grammar)
        .into_iter()
        .filter(|&body| grammar.nonterminal(body).arity == 0);
    bodies
        .filter_map(|body| {
            let rules: Option<Vec<_>> = rules[body.index()]
                .iter()
                .map(|rule| terminals(&rule.body))
                .collect();
            Some((body, rules?))
        })
        .collect()
}
