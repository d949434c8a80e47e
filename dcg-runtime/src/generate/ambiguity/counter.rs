//! A row of symbols in; out, whether a spacing of its text has two parses, and how those differ.

use super::super::Generate;
use super::super::confirm::SET_UP;
use super::super::gaps::Gaps;
use super::super::layout::{Layout, Segment};
use super::Ambiguity;
use super::symbols::{SymbolId, Symbols};
use crate::error::Error;
use crate::input::Source;
use crate::memo::{Forest, Keep};
use crate::problem::Problem;
use crate::query::Engine;
use crate::replay;
use crate::solver::Solver;
use crate::tree::Tree;
use crate::value::Term;
use dcg_grammar::{InputKind, RuleId};
use std::collections::{BTreeSet, HashMap, HashSet};

/// A sentence that takes more steps than this to parse is passed over.
const MOST_STEPS: u64 = 2_000_000;

/// The most parses of any spacing of a row.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum ParseCount {
    Zero,
    One,
    /// A limit was passed.
    Unknown,
    Several,
}

pub(super) struct ParseCounter<'a, 'g> {
    pub symbols: Symbols<'g>,
    /// Work done, in the steps of the chart engine.
    pub steps: u64,
    generate: &'a Generate<'g>,
    /// It binds nothing: a layout needs one to scan with.
    solver: Solver<'g>,
    pub gaps: Gaps,
    counts: HashMap<Vec<SymbolId>, ParseCount>,
}

impl<'a, 'g> ParseCounter<'a, 'g> {
    pub fn new(generate: &'a Generate<'g>) -> Self {
        let solver = generate.solver();
        Self {
            symbols: Symbols::new(generate.store.clone()),
            steps: 0,
            generate,
            gaps: Gaps::new(&solver),
            solver,
            counts: HashMap::new(),
        }
    }

    pub fn has_seen(&self, row: &[SymbolId]) -> bool {
        self.counts.contains_key(row)
    }

    pub fn count(&mut self, row: &[SymbolId]) -> ParseCount {
        self.steps += 8 + row.len() as u64;
        if let Some(&known) = self.counts.get(row) {
            return known;
        }
        let (count, _) = self.most_parses(row);
        self.counts.insert(row.to_vec(), count);
        count
    }

    /// Whether [`count`](Self::count) tries every spacing of the row that can matter.
    pub fn tries_every_spacing(&self, row: &[SymbolId]) -> bool {
        let (segments, grammar) = (self.segments(row), self.solver.grammar);
        // A `within` is laid out in just one way.
        let has_fixed_gaps =
            grammar.skips() && segments.iter().any(|segment| !segment.ranges.is_empty());
        self.gaps.spacings(&segments).1 && !has_fixed_gaps
    }

    fn segments(&self, row: &[SymbolId]) -> Vec<Segment> {
        row.iter()
            .map(|id| self.symbols.all[id.index()].segment.clone())
            .collect()
    }

    /// With the first text that has several.
    fn most_parses(&mut self, row: &[SymbolId]) -> (ParseCount, Vec<u8>) {
        let (segments, mut most, mut tried) =
            (self.segments(row), ParseCount::Zero, HashSet::new());
        let spacings: Vec<Vec<usize>> = self.gaps.spacings(&segments).0.collect();
        for spacing in spacings {
            let text = match self.solver.grammar.input {
                InputKind::Tokens => {
                    let texts: Vec<&[u8]> = segments.iter().map(|segment| &*segment.text).collect();
                    Some([b"[", texts.join(&b","[..]).as_slice(), b"]"].concat())
                }
                _ => Layout::of_sentence(
                    &mut self.solver,
                    self.generate.entry,
                    &segments,
                    &self.gaps,
                    &spacing,
                )
                .map(|layout| layout.text),
            };
            self.steps += std::mem::take(&mut self.solver.steps);
            let Some(text) = text.filter(|text| tried.insert(text.clone())) else {
                continue;
            };
            most = most.max(
                match self.parse(row, &text, &mut |_, forest| Ok(forest.count()?)) {
                    Ok(None | Some(Some(0))) => ParseCount::Zero,
                    Ok(Some(Some(1))) => ParseCount::One,
                    Ok(Some(_)) => return (ParseCount::Several, text),
                    Err(_) => ParseCount::Unknown,
                },
            );
        }
        (most, Vec::new())
    }

    /// For a row that is ambiguous.
    pub fn explain(&mut self, row: &[SymbolId]) -> Option<Ambiguity> {
        self.steps += SET_UP * row.len() as u64;
        let (_, text) = self.most_parses(row);
        let ambiguity = self.parse(row, &text, &mut |problem, forest| {
            let derivations = forest.next_derivation()?.zip(forest.next_derivation()?);
            let (Some((first, second)), Some(error)) = (derivations, forest.ambiguity(problem)?)
            else {
                return Ok(None);
            };
            let fault = |rules: &[RuleId]| replay::answer(problem, rules).err();
            Ok(error.readings().map(|readings| Ambiguity {
                bytes: text.to_vec(),
                sentence: match problem.grammar.input {
                    InputKind::Bytes => text.escape_ascii().to_string(),
                    _ => String::from_utf8_lossy(&text).into_owned(),
                },
                terminals: row.len(),
                readings: readings.map(str::to_owned),
                rules: rules_at_fault(problem, [&first, &second]),
                fault: fault(&first).or_else(|| fault(&second)),
            }))
        });
        ambiguity.ok()??
    }

    /// Hands over the forest of one text of the row. `None` where that is no input of this kind.
    fn parse<T>(
        &mut self,
        row: &[SymbolId],
        text: &[u8],
        ask: &mut Ask<'_, T>,
    ) -> Result<Option<T>, Error> {
        let Generate { parser, entry, .. } = *self.generate;
        let kind = parser.grammar().input;
        let tokens: Vec<Term<'_, '_>> = row
            .iter()
            .map(|id| Term::new(&self.symbols.store, self.symbols.all[id.index()].token))
            .collect();
        let source = match (kind, str::from_utf8(text)) {
            (InputKind::Tokens, _) => Source::tokens(&tokens),
            (InputKind::Bytes, _) => Source::Bytes(text),
            (_, Ok(text)) => Source::Text(text),
            (_, Err(_)) => return Ok(None),
        };
        let mut query = parser
            .query(entry, source, self.generate.closures.clone())
            .engine(Engine::Memo)
            .limits(self.generate.limits.steps(MOST_STEPS));
        for &(index, value) in self.generate.bound.iter().flatten() {
            let value = Term::new(&self.generate.store, value);
            query = match index {
                Some(index) => query.bind(index, value),
                None => value
                    .args()
                    .enumerate()
                    .fold(query, |query, (index, value)| query.bind(index, value)),
            };
        }
        let posed = query.pose()?;
        let forest = posed.forest(Keep::All);
        self.steps += SET_UP + forest.as_ref().map_or(MOST_STEPS, Forest::steps);
        ask(&posed.problem, &mut forest?).map(Some)
    }
}

type Ask<'f, T> = dyn FnMut(&Problem<'_>, &mut Forest) -> Result<T, Error> + 'f;

/// The rules at which two leftmost derivations part, and those that only one of the two trees uses
/// over some stretch of the input.
fn rules_at_fault(problem: &Problem<'_>, derivations: [&[RuleId]; 2]) -> Vec<u32> {
    let start = problem.first_position();
    let uses = |tree: Tree| -> BTreeSet<(u32, usize, usize)> {
        let nodes = tree.root().descendants();
        nodes
            .filter_map(|node| Some((node.rule()?, node.range().start, node.range().end)))
            .collect()
    };
    let [first, second] = derivations.map(|rules| uses(replay::subtree(problem, rules, start)));
    let mut rules: BTreeSet<u32> = (first.symmetric_difference(&second))
        .map(|&(rule, ..)| rule)
        .collect();
    if let Some((a, b)) = derivations[0]
        .iter()
        .zip(derivations[1])
        .find(|(a, b)| a != b)
    {
        rules.extend([a, b].map(|rule| problem.grammar.rules[rule.index()].origin.number));
    }
    rules.into_iter().filter(|&rule| rule != 0).collect()
}
