//! A token or a comment that breaks off in; out, edits that replace or drop it.

use super::Edit;
use crate::memo::diagnosis::lexeme::Broken;
use crate::problem::Problem;
use dcg_grammar::analysis::shortest::bytes_by_preference;
use dcg_grammar::dfa::Dfa;
use std::ops::Range;

/// Ways to put a whole token in place of a broken one, or to drop a broken comment. It was meant to
/// end later on its line, if just one character is wrong, and otherwise where it broke.
#[inline]
pub(super) fn replace(problem: &Problem<'_>, broken: &Broken) -> Vec<Vec<Edit>> {
    let (input, Range { start, end }, mut ends) =
        (&problem.input, broken.positions.clone(), Vec::new());
    if let Some((pattern, state)) = broken.state(problem)
        && let Some((_, length)) = input.unit(end).filter(|&(unit, _)| unit != b'\n'.into())
    {
        let rest = &input.bytes[end + length..];
        let line = &rest[..rest
            .iter()
            .position(|&byte| byte == b'\n')
            .unwrap_or(rest.len())];
        let others = bytes_by_preference()
            .filter(u8::is_ascii)
            .map(|byte| pattern.step(state, byte));
        let states = others
            .filter(|&next| next != Dfa::DEAD)
            .take(4)
            .chain([state]);
        let more = states
            .map(|state| pattern.run(state, line).1)
            .find(|&more| more > 0);
        ends.extend(more.map(|more| end + length + more));
    }
    ends.push(end);
    // What closes the line may have been taken for a part of the token, as in `f("a);`.
    let marks = input.bytes[start + 1..end]
        .iter()
        .rev()
        .take(4)
        .take_while(|byte| b")]},; \r".contains(byte));
    ends.extend((1..=marks.count()).rev().map(|count| end - count));
    let mut choices = Vec::new();
    for end in ends {
        choices.push(vec![Edit::new(start..end, broken.terminal.as_slice())]);
    }
    let first = start..start + input.unit(start).map_or(0, |unit| unit.1);
    choices.push(vec![Edit::deletion(first)]);
    choices
}
