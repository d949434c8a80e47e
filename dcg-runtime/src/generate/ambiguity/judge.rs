//! A row of symbols in; out, whether its text has two parses, and how those differ.

use super::super::Generate;
use super::super::layout::{self, Layout, Spelled};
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
use std::collections::BTreeSet;
use std::collections::HashMap;

/// What a parse costs besides its steps, in steps.
const SET_UP: u64 = 400;
/// A sentence that takes more steps than this to parse is passed over.
const MOST_STEPS: u64 = 2_000_000;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Verdict {
    NoSentence,
    OneParse,
    Ambiguous,
    /// A limit was passed.
    Unknown,
}

pub(super) struct Judge<'a, 'g> {
    pub symbols: Symbols<'g>,
    /// Work done, in the steps of the chart engine.
    pub steps: u64,
    generate: &'a Generate<'g>,
    /// It binds nothing: a layout needs one to scan with.
    solver: Solver<'g>,
    gaps: Vec<Vec<u8>>,
    verdicts: HashMap<Vec<SymbolId>, Verdict>,
}

impl<'a, 'g> Judge<'a, 'g> {
    pub fn new(generate: &'a Generate<'g>, solver: Solver<'g>) -> Self {
        Self {
            symbols: Symbols::new(generate.store.clone()),
            steps: 0,
            generate,
            gaps: layout::gaps(solver.grammar),
            solver,
            verdicts: HashMap::new(),
        }
    }

    pub fn has_seen(&self, row: &[SymbolId]) -> bool {
        self.verdicts.contains_key(row)
    }

    pub fn verdict(&mut self, row: &[SymbolId]) -> Verdict {
        self.steps += 8 + row.len() as u64;
        if let Some(&known) = self.verdicts.get(row) {
            return known;
        }
        let count = self.parse(row, &mut |_, forest, _| Ok(forest.count()?));
        let verdict = match count {
            Ok(None | Some(Some(0))) => Verdict::NoSentence,
            Ok(Some(Some(1))) => Verdict::OneParse,
            Ok(Some(_)) => Verdict::Ambiguous,
            Err(_) => Verdict::Unknown,
        };
        self.verdicts.insert(row.to_vec(), verdict);
        verdict
    }

    /// For a row that is ambiguous.
    pub fn explain(&mut self, row: &[SymbolId]) -> Option<Ambiguity> {
        self.steps += SET_UP * row.len() as u64;
        let ambiguity = self.parse(row, &mut |problem, forest, text| {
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
                    _ => String::from_utf8_lossy(text).into_owned(),
                },
                terminals: row.len(),
                readings: readings.map(str::to_owned),
                rules: rules_at_fault(problem, [&first, &second]),
                fault: fault(&first).or_else(|| fault(&second)),
            }))
        });
        ambiguity.ok()??
    }

    /// Hands over the forest of the row, with its text. `None` where no text scans to the row.
    fn parse<T>(&mut self, row: &[SymbolId], ask: &mut Ask<'_, T>) -> Result<Option<T>, Error> {
        let Generate { parser, entry, .. } = *self.generate;
        let symbols = || row.iter().map(|id| &self.symbols.all[id.index()]);
        // A row has no rules, so a `#[no_skip]` rule is taken to last for as long as its terminals do.
        let skips = |at: usize| {
            row.get(at).map_or(parser.grammar().default_skip, |id| {
                parser
                    .grammar()
                    .skips_after(self.symbols.all[id.index()].terminal)
            })
        };
        let spelled: Vec<Spelled<'_>> = symbols()
            .enumerate()
            .map(|(at, each)| Spelled {
                terminal: each.terminal,
                text: (&each.text).into(),
                skips_after: skips(at).or(skips(at + 1)),
            })
            .collect();
        let kind = parser.grammar().input;
        let text = match kind {
            InputKind::Tokens => {
                let texts: Vec<&[u8]> = spelled.iter().map(|each| &*each.text).collect();
                [b"[", texts.join(&b","[..]).as_slice(), b"]"].concat()
            }
            InputKind::Words => Layout::of_elements(kind, &spelled).text,
            _ => match Layout::of_text(&self.solver, &spelled, &self.gaps, &mut self.steps) {
                Some(layout) => layout.text,
                None => return Ok(None),
            },
        };
        let tokens: Vec<Term<'_, '_>> = symbols()
            .map(|each| Term::new(&self.symbols.store, each.token))
            .collect();
        let source = match (kind, str::from_utf8(&text)) {
            (InputKind::Tokens, _) => Source::tokens(&tokens),
            (InputKind::Bytes, _) => Source::Bytes(&text),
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
        ask(&posed.problem, &mut forest?, &text).map(Some)
    }
}

type Ask<'f, T> = dyn FnMut(&Problem<'_>, &mut Forest, &[u8]) -> Result<T, Error> + 'f;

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
