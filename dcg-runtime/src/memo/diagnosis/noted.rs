//! A problem and some turns of loops in; out, a chart with notes that has read as far as it can.
//!
//! Its last columns are those of a chart that has read all the input, whatever it has jumped over.

use crate::limits::Exceeded;
use crate::memo::analysis::tables::Tables;
use crate::memo::chart::Chart;
use crate::memo::chart::jumps::{Jump, Jumps};
use crate::memo::chart::run::{self, Reading};
use crate::memo::forest::Keep;
use crate::memo::host::Host;
use crate::problem::Problem;

/// How many of the last columns a diagnosis looks at.
const LAST_COLUMNS: usize = 8;

/// Gives the jumps that land no later than a position.
pub(crate) type JumpsBefore<'j> = &'j dyn Fn(usize) -> Vec<Jump>;

/// Fills a chart and hands it to `read`, which gives `None` to ask for one that has not jumped.
pub(super) fn with_notes<T>(
    problem: &Problem<'_>,
    tables: &Tables,
    jumps_before: JumpsBefore<'_>,
    mut read: impl FnMut(&mut Chart<'_>, &mut Host<'_, '_>) -> Result<Option<T>, Exceeded>,
) -> Result<T, Exceeded> {
    let (mut horizon, mut margin) = (usize::MAX, 1);
    loop {
        let mut answer = None;
        let outcome = run::with_chart(problem, tables, Reading::Diagnose, &mut |chart, host| {
            host.saw_end = Some(false);
            fill(chart, host, &jumps_before(horizon))?;
            let notes = chart.notes();
            notes.keep_last_columns(LAST_COLUMNS);
            match notes.jumps.taken.iter().map(|jump| jump.to).max() {
                Some(landing) if landing >= notes.columns[0].0 => {
                    horizon = landing.min(horizon).saturating_sub(margin);
                }
                _ => (answer, horizon) = (read(chart, host)?, 0),
            }
            Ok(())
        });
        // A limit that is passed once the answer is there is no matter.
        if let Some(answer) = answer {
            return Ok(answer);
        }
        outcome?;
        margin = margin.saturating_mul(LAST_COLUMNS);
    }
}

/// Reads as far as any rule can, and takes notes.
pub(super) fn fill(
    chart: &mut Chart<'_>,
    host: &mut Host<'_, '_>,
    jumps: &[Jump],
) -> Result<(), Exceeded> {
    chart.notes().jumps = Jumps::new(host.program, jumps);
    chart.fill(host, Keep::Nothing)?;
    chart.notes().jumps.finish();
    Ok(())
}
