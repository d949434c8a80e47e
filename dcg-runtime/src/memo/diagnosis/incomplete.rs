//! A chart in; out, whether a text of words ends in the middle of one that could stand there.
//!
//! Words are split off before the chart reads them, so no scan runs into the end of the text.

use crate::input::can_go_on;
use crate::limits::Exceeded;
use crate::memo::chart::Chart;
use crate::memo::host::Host;
use crate::problem::Problem;
use dcg_grammar::{InputKind, Terminal, TerminalId};

pub(super) fn is_word_unfinished(
    problem: &Problem<'_>,
    chart: &mut Chart<'_>,
    host: &mut Host<'_, '_>,
) -> Result<bool, Exceeded> {
    let (grammar, input) = (problem.grammar, &problem.input);
    let (InputKind::Words, Some(text), Some(last)) =
        (grammar.input, input.text, input.end.checked_sub(1))
    else {
        return Ok(false);
    };
    let offsets = input.offsets(last..input.end);
    if offsets.is_empty() || offsets.end < text.len() {
        return Ok(false);
    }
    let (word, spellings) = (text[offsets].as_bytes(), host.program.spellings());
    let goes_on = |id: TerminalId| match grammar.terminals[id.index()] {
        Terminal::Token(token) => can_go_on(&grammar.tokens[token.index()].pattern, word),
        Terminal::Element(_) => {
            spellings.text(id).len() > word.len() && spellings.text(id).starts_with(word)
        }
        // Plain clauses may know a longer word.
        _ => true,
    };
    for (at, column) in chart.notes().columns.clone() {
        if at == last
            && (chart.scans(host, &column, Some(last))?.iter()).any(|scan| goes_on(scan.0))
        {
            return Ok(true);
        }
    }
    Ok(false)
}
