//! The start of a sentence in; out, the terminals that can come next.

use crate::limits::Exceeded;
use crate::memo::analysis::tables::Tables;
use crate::memo::automaton::states::Target;
use crate::memo::chart::Chart;
use crate::memo::chart::notes::Checkpoint;
use crate::memo::diagnosis::expected::{Thing, describe};
use crate::memo::diagnosis::noted::{JumpsBefore, with_notes};
use crate::memo::host::Host;
use crate::problem::Problem;
use dcg_grammar::TerminalId;
use std::fmt;

/// A terminal that can come next, from [`Query::continuations`](crate::Query::continuations).
///
/// `Display` gives its text if it is a literal, and otherwise its label.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Continuation {
    shown: String,
    is_literal: bool,
}

impl Continuation {
    /// The text to type, if this is a word or a literal. In `tokens`, the name of the token.
    #[inline]
    #[must_use]
    pub fn text(&self) -> Option<&str> {
        self.is_literal.then_some(&self.shown)
    }

    /// What errors call it, if this stands for many texts, as a `token` or a class does.
    ///
    /// ```
    /// dcg::dcg! {
    ///     grammar g for str;
    ///     pub list/1;
    ///     token number: i64 = "[0-9]+";
    ///     list(Ns) --> "[", separated(number, ",", Ns), "]".
    /// }
    ///
    /// let next = g::list("[1,").continuations()?;
    /// assert_eq!((next[0].text(), next[0].label()), (None, Some("number")));
    /// # Ok::<(), dcg::Error>(())
    /// ```
    #[inline]
    #[must_use]
    pub fn label(&self) -> Option<&str> {
        (!self.is_literal).then_some(&self.shown)
    }

    #[inline]
    fn new(problem: &Problem<'_>, tables: &Tables, terminal: TerminalId) -> Self {
        let grammar = problem.grammar;
        let text = str::from_utf8(tables.spellings(grammar).text(terminal)).ok();
        let text = text.filter(|_| grammar.terminals[terminal.index()].is_fixed(grammar));
        Self {
            is_literal: text.is_some(),
            shown: text.map_or_else(|| describe(grammar, Thing::Terminal(terminal)), Into::into),
        }
    }
}

impl fmt::Display for Continuation {
    #[inline]
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.shown)
    }
}

/// `None` where no sentence starts so.
#[inline]
pub(crate) fn continuations(
    problem: &Problem<'_>,
    tables: &Tables,
    jumps_before: JumpsBefore<'_>,
) -> Result<Option<Vec<Continuation>>, Exceeded> {
    let (grammar, end) = (problem.grammar, problem.input.end);
    with_notes(problem, tables, jumps_before, |chart, host| {
        let (mut found, mut is_whole) = (Vec::new(), false);
        let can_clash = !problem.bound.is_empty()
            || (host.program.roles).can_clash(&tables.skeleton(grammar).roles, grammar);
        let columns = std::mem::take(&mut chart.notes().columns);
        for (_, column) in columns.iter().filter(|column| column.0 == end) {
            let scans = chart.scans(host, column, Some(end))?;
            is_whole |= !chart.sppf.roots.is_empty();
            for scans in scans.chunk_by(|a, b| a.0 == b.0) {
                if let Some(next) = chart.pretend(host, scans, end)?
                    && (!can_clash || may_go_on(chart, host, &next)?)
                {
                    found.push(Continuation::new(problem, tables, scans[0].0));
                }
            }
        }
        found.sort();
        found.dedup();
        Ok(Some((is_whole || !found.is_empty()).then_some(found)))
    })
}

/// Whether anything can follow a terminal that the chart has only pretended to read. Left recursion
/// passes few arguments down, so they may turn a terminal down only after it.
#[inline]
fn may_go_on(
    chart: &mut Chart<'_>,
    host: &mut Host<'_, '_>,
    after: &Checkpoint,
) -> Result<bool, Exceeded> {
    chart.reopen(host, after)?;
    let states = &chart.automaton.states;
    let mut groups =
        (chart.column.actives.iter()).flat_map(|active| states.groups_of(active.state));
    // A span, a lookahead or a layout mark would be judged by input that is not there.
    let needs_input = groups.any(|group| {
        let target = states.groups[group.index()].target;
        matches!(
            target,
            Target::SpanEnd | Target::Predicate(_) | Target::Layout(_)
        )
    });
    Ok(needs_input || !chart.scans(host, after, None)?.is_empty() || !chart.sppf.roots.is_empty())
}
