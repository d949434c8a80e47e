//! A query in; out, the calls of the user's nonterminals, nested.
//!
//! They come from the chart's [`CallGraph`], so they do not depend on the engine or on its plan.
//! Helpers are left out, and their calls become those of the nonterminal that they are a part of.

use super::{Engine, Query};
use crate::error::Error;
use crate::input::Input;
use crate::limits::{Bounds, Exceeded};
use crate::memo::{CallGraph, CallNode};
use dcg_grammar::written::{Owner, Owners};
use dcg_grammar::{Grammar, InputKind, NonterminalKind, RuleId};
use foldhash::HashSet;
use std::collections::BTreeMap;
use std::fmt;

/// Deeper calls are indented no further, and show their depth as a number.
const MOST_INDENTED: usize = 40;

/// The calls of a query, from [`Query::trace`]. It prints as a line for each, under its caller.
#[derive(Clone)]
pub struct Trace {
    lines: Vec<Line>,
    owners: Vec<Owner>,
    /// The line and column of each offset in `lines`, where the input is a text.
    places: BTreeMap<usize, (usize, usize)>,
    /// What an offset counts otherwise.
    unit: &'static str,
}

#[derive(Clone)]
struct Line {
    depth: usize,
    owner: usize,
    /// The offsets of the call, and of the end of its longest match.
    start: usize,
    end: Option<usize>,
    /// Whether an earlier line has the same call, and shows the calls that it makes.
    is_repeated: bool,
}

impl Query<'_> {
    /// The calls that the rules make on this input, whether or not there is a parse.
    ///
    /// ```
    /// dcg::dcg! {
    ///     grammar g for words;
    ///     pub sentence/0;
    ///     sentence --> subject, verb.
    ///     subject --> [dogs].
    ///     verb --> [bark].
    /// }
    ///
    /// let trace = g::sentence("dogs dogs").trace()?.to_string();
    /// assert!(trace.contains("at 1:1 matched to 1:5"));
    /// assert!(trace.ends_with("at 1:6 failed"));
    /// # Ok::<(), dcg::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Where a limit is passed. The trace itself counts against the memory limit.
    #[inline]
    pub fn trace(self) -> Result<Trace, Error> {
        let posed = self.engine(Engine::Memo).read(usize::MAX)?;
        let problem = &*posed.problem;
        let (graph, owners) = (CallGraph::new(problem)?, Owners::new(problem.grammar));
        let nesting = Nesting {
            grammar: problem.grammar,
            owners: &owners,
            nodes: &graph.nodes,
            bounds: problem.store.bounds,
            steps: 0,
        };
        let lines = nesting.lines(&problem.input)?;
        Ok(Trace {
            places: (problem.input.text).map_or_else(BTreeMap::new, |text| places(text, &lines)),
            lines,
            owners: owners.all,
            unit: match problem.grammar.input {
                InputKind::Bytes => "byte",
                _ => "index",
            },
        })
    }
}

/// Turns the graph of all calls into a tree of those that are shown.
struct Nesting<'a> {
    grammar: &'a Grammar,
    owners: &'a Owners,
    nodes: &'a [CallNode],
    bounds: Bounds,
    steps: u64,
}

impl Nesting<'_> {
    #[inline]
    fn lines(mut self, input: &Input<'_>) -> Result<Vec<Line>, Exceeded> {
        let (mut lines, mut is_expanded) = (Vec::new(), vec![false; self.nodes.len()]);
        let mut pending = vec![(0, 0)];
        while let Some((index, depth)) = pending.pop() {
            let (node, callees) = (&self.nodes[index], self.callees(index)?);
            let is_repeated = std::mem::replace(&mut is_expanded[index], true);
            let offsets = input.offsets(node.at..node.end.unwrap_or(node.at));
            let bytes = size_of_val(lines.as_slice()) + size_of_val(self.nodes);
            if bytes > self.bounds.memory {
                return Err(Exceeded::Memory(self.bounds.memory));
            }
            lines.try_reserve(1).or(Err(Exceeded::Allocation))?;
            lines.push(Line {
                depth,
                owner: self.owner(index),
                start: offsets.start,
                end: node.end.map(|_| offsets.end),
                is_repeated: is_repeated && !callees.is_empty(),
            });
            if !is_repeated {
                pending.extend(callees.into_iter().rev().map(|callee| (callee, depth + 1)));
            }
        }
        Ok(lines)
    }

    #[inline]
    fn owner(&self, node: usize) -> usize {
        self.owners.of[self.nodes[node].nonterminal.index()]
    }

    /// A call of the caller's own nonterminal at its own position is left recursion, or a level of
    /// precedence, and is shown as a part of the caller.
    #[inline]
    fn is_shown(&self, callee: usize, caller: usize) -> bool {
        let id = self.nodes[callee].nonterminal;
        let call = |node: usize| (self.owner(node), self.nodes[node].at);
        self.owners.is_whole[id.index()]
            && self.grammar.nonterminal(id).kind == NonterminalKind::Written
            && call(callee) != call(caller)
    }

    /// The calls to show under one: by position, and then in the order of the rules.
    #[inline]
    fn callees(&mut self, caller: usize) -> Result<Vec<usize>, Exceeded> {
        let (mut shown, mut seen) = (Vec::new(), HashSet::default());
        let mut pending = vec![caller];
        while let Some(index) = pending.pop() {
            self.steps += 1;
            if self.steps > self.bounds.steps {
                return Err(Exceeded::Steps(self.bounds.steps));
            } else if !seen.insert(index) {
                continue;
            } else if self.is_shown(index, caller) {
                shown.push(index);
                continue;
            }
            let mut callees: Vec<(RuleId, usize)> = self.nodes[index].callees.clone();
            callees.sort_by_key(|&(rule, _)| rule);
            pending.extend(callees.into_iter().rev().map(|(_, callee)| callee));
        }
        shown.sort_by_key(|&callee| self.nodes[callee].at);
        Ok(shown)
    }
}

/// Counts lines and columns as errors do, in one pass over the text.
#[inline]
fn places(text: &str, lines: &[Line]) -> BTreeMap<usize, (usize, usize)> {
    let offsets = lines.iter().flat_map(|line| [Some(line.start), line.end]);
    let mut places: BTreeMap<_, _> = offsets.flatten().map(|offset| (offset, (0, 0))).collect();
    let (mut characters, mut line, mut column) = (text.char_indices().peekable(), 1, 1);
    characters.next_if(|&(_, first)| first == '\u{feff}');
    for (&offset, place) in &mut places {
        while let Some((_, character)) = characters.next_if(|&(start, _)| start < offset) {
            (line, column) = match character {
                '\n' => (line + 1, 1),
                _ => (line, column + 1),
            };
        }
        *place = (line, column);
    }
    places
}

impl Trace {
    #[inline]
    fn place(&self, offset: usize) -> String {
        match self.places.get(&offset) {
            Some((line, column)) => format!("{line}:{column}"),
            None => format!("{} {offset}", self.unit),
        }
    }
}

impl fmt::Display for Trace {
    #[inline]
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (index, line) in self.lines.iter().enumerate() {
            let (owner, indent) = (&self.owners[line.owner], 2 * line.depth.min(MOST_INDENTED));
            write!(f, "{}{:indent$}", if index > 0 { "\n" } else { "" }, "")?;
            if line.depth > MOST_INDENTED {
                write!(f, "[{}] ", line.depth)?;
            }
            f.write_str(&owner.signature)?;
            if let Some(source) = &owner.line {
                write!(f, " (line {source})")?;
            }
            write!(f, " at {}", self.place(line.start))?;
            match line.end {
                Some(end) => write!(f, " matched to {}", self.place(end))?,
                None => f.write_str(" failed")?,
            }
            f.write_str(if line.is_repeated { ", as above" } else { "" })?;
        }
        Ok(())
    }
}

impl fmt::Debug for Trace {
    #[inline]
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        (f.debug_struct("Trace").field("calls", &self.lines.len())).finish_non_exhaustive()
    }
}
