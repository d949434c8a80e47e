//! A chart that has got as far as it can in; out, the position of its failure and what waits there.

use crate::limits::Exceeded;
use crate::memo::chart::Chart;
use crate::memo::diagnosis::completion::Completions;
use crate::memo::diagnosis::expected::{Expected, Thing, add_expected};
use crate::memo::diagnosis::layout::Marks;
use crate::memo::host::Host;
use crate::problem::Problem;

/// What the columns at one position wait for.
#[derive(Default)]
pub(super) struct Awaited {
    pub at: usize,
    pub expected: Vec<Expected>,
    pub marks: Marks,
}

impl Awaited {
    /// It leaves the chart in the last of those columns, closed without lookahead.
    pub fn at(
        at: usize,
        problem: &Problem<'_>,
        chart: &mut Chart<'_>,
        host: &mut Host<'_, '_>,
        completions: &mut Completions,
    ) -> Result<Self, Exceeded> {
        let (mut awaited, mut columns) = (
            Self {
                at,
                ..Self::default()
            },
            chart.notes().columns.clone(),
        );
        columns.retain(|column| column.0 == at);
        for (_, column) in &columns {
            chart.reopen(host, column)?;
            awaited.marks.add(chart, host)?;
            completions.update(chart, host);
            add_expected(
                &mut awaited.expected,
                problem.entry(),
                chart,
                host,
                completions,
            );
        }
        Ok(awaited)
    }

    /// Where a rule that skips has just ended inside one that skips less, the columns before the white
    /// space, if that is what is wrong: nothing can come after it, or what does would fit without it.
    pub fn before_gap(
        self,
        problem: &Problem<'_>,
        chart: &mut Chart<'_>,
        host: &mut Host<'_, '_>,
        completions: &mut Completions,
    ) -> Result<Self, Exceeded> {
        let position = chart.column.position;
        let mut columns = chart.notes().columns.iter();
        let earlier =
            columns.rfind(|(at, column)| *at < self.at && column.stop.position == position);
        let Some(&(earlier, _)) = earlier else {
            return Ok(self);
        };
        let earlier = Self::at(earlier, problem, chart, host, completions)?;
        let fits_later = |expected: &Expected| match expected.thing {
            Thing::Terminal(id) => {
                (problem.input.scan(&problem.store, id, self.at, &mut 0)).is_some()
            }
            Thing::Labelled(_) => false,
            Thing::End => self.at == problem.input.end,
        };
        if !earlier.expected.is_empty()
            && (self.expected.is_empty() || earlier.expected.iter().any(fits_later))
        {
            return Ok(earlier);
        }
        Self::at(self.at, problem, chart, host, completions)
    }
}
