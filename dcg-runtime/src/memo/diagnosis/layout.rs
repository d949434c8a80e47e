//! The furthest columns of a chart in; out, what indentation or a stated length has to do with the
//! failure there.

use crate::error::{Cause, Failure};
use crate::limits::Exceeded;
use crate::memo::automaton::states::{GroupId, LayoutMark, Target};
use crate::memo::chart::Chart;
use crate::memo::diagnosis::repair::Edit;
use crate::memo::host::Host;
use crate::memo::terms::Atomic;
use crate::problem::Problem;
use dcg_grammar::InputKind;
use std::ops::Range;

/// What the marks that wait at the place of a failure made of it.
#[derive(Default)]
pub(super) struct Marks {
    /// Whether any test of the indentation held.
    is_aligned: bool,
    /// The white space of each open block that the line could have gone on.
    open_blocks: Vec<Vec<u8>>,
    /// Whether an `indented` could have started.
    wants_block: bool,
    /// A length that does not fit, and where the input ends for it.
    too_long: Option<(i64, usize)>,
    /// The end of a region whose body has ended.
    unfinished: Option<usize>,
    /// Where the input ends for the column that sees the most of it.
    limit: usize,
}

impl Marks {
    /// Adds those of the current column, which was closed without lookahead.
    pub fn add(&mut self, chart: &mut Chart<'_>, host: &mut Host<'_, '_>) -> Result<(), Exceeded> {
        let (states, column) = (&chart.automaton.states, &chart.column);
        let (at, limit) = (column.at, column.limit);
        let groups = (column.actives.iter()).flat_map(|active| states.groups_of(active.state));
        let marks: Vec<(GroupId, LayoutMark)> = groups
            .filter_map(|group| match states.groups[group.index()].target {
                Target::Layout(mark) => Some((group, mark)),
                _ => None,
            })
            .collect();
        let starts_region = |mark: &(_, _)| matches!(mark.1, LayoutMark::RegionStart(_));
        if !marks.iter().any(starts_region) || at == limit {
            self.limit = self.limit.max(limit);
        }
        for (group, mark) in marks {
            match mark {
                LayoutMark::Indent(wanted) => {
                    if let Some(found) = chart.indentation(host) {
                        self.is_aligned |= chart.automaton.advance(host, group, found)?.is_some();
                    }
                    match chart.automaton.stepper.terms.atomic(wanted) {
                        Some(Atomic::Name(name)) => self
                            .open_blocks
                            .push(host.program.grammar.names.text(name).into()),
                        Some(Atomic::Text(text)) => self.open_blocks.push(text.to_vec()),
                        _ => self.wants_block = true,
                    }
                }
                LayoutMark::RegionStart(length) if chart.region_end(host, length).is_none() => {
                    self.too_long = chart.integer(length).map(|length| (length, limit));
                }
                LayoutMark::RegionEnd(..) if at < limit => self.unfinished = Some(limit),
                _ => {}
            }
        }
        Ok(())
    }

    /// Whether more input could satisfy one of them, where the failure is at the position `at`.
    pub fn wants_more(&self, at: usize, end: usize) -> bool {
        let wants_line = self.wants_block || !self.open_blocks.is_empty();
        at == end && wants_line || matches!(self.too_long, Some((0.., limit)) if limit == end)
    }

    /// Where the indentation at `at` is wrong: ways to put it right, the least change first.
    #[inline]
    pub fn repairs(&self, problem: &Problem<'_>, at: usize) -> Vec<Edit> {
        let input = &problem.input;
        if self.is_aligned || !self.wants_block && self.open_blocks.is_empty() {
            return Vec::new();
        }
        let Some(Range { start, end }) = input.indentation(at) else {
            return Vec::new();
        };
        let mut wanted = self.open_blocks.clone();
        if self.wants_block {
            let mut lines = input.bytes[input.start..start].rsplit(|&byte| byte == b'\n');
            let is_blank = |byte: &&u8| matches!(byte, b' ' | b'\t');
            // The line that opens the block is most likely the last that is not empty.
            let header = lines.find(|line| !line.trim_ascii().is_empty());
            let outer = header.unwrap_or_default().iter().take_while(is_blank);
            wanted.push(outer.chain(b"  ").copied().collect());
            // The rest of the block may be there already.
            let mut later = input.bytes[end..].split(|&byte| byte == b'\n').skip(1);
            let next = later.find(|line| !line.trim_ascii().is_empty());
            wanted.extend(next.map(|line| line.iter().take_while(is_blank).copied().collect()));
        }
        let found = &input.bytes[start..end];
        wanted.retain(|blanks| blanks != found);
        wanted.sort_by_cached_key(|blanks| blanks.len().abs_diff(found.len()));
        wanted.dedup();
        let edit = |blanks: &Vec<u8>| {
            let kept = blanks.iter().zip(found).take_while(|(a, b)| a == b).count();
            Edit {
                blanks: blanks[kept..].to_vec(),
                ..Edit::deletion(start + kept..end)
            }
        };
        wanted.iter().map(edit).collect()
    }

    /// Gives the failure at the position `at` its cause, if it is one of these.
    pub fn explain(&self, problem: &Problem<'_>, at: usize, failure: &mut Failure) -> bool {
        let reason = if let Some(reason) = self.of_indentation(problem, at, failure) {
            // What else could stand here is a way to leave the line blank.
            failure.ranked.clear();
            // A block that is missing at the end is missed on the last line, not on the empty one after it.
            let before = &problem.input.bytes[..at];
            if at == problem.input.end
                && let Some(line) = before.strip_suffix(b"\n")
            {
                let end = line.strip_suffix(b"\r").unwrap_or(line).len();
                failure.place = problem.input.place(end..end);
            }
            reason
        } else if let Some(reason) = self.of_length(problem, at, failure) {
            reason
        } else {
            return false;
        };
        failure.cause = Cause::Clash(reason);
        true
    }

    fn of_indentation(
        &self,
        problem: &Problem<'_>,
        at: usize,
        failure: &Failure,
    ) -> Option<String> {
        if self.is_aligned || !self.wants_block && self.open_blocks.is_empty() {
            return None;
        }
        let input = &problem.input;
        if at == input.end {
            return (self.wants_block)
                .then(|| "expected an indented block, found end of input".to_owned());
        }
        let Some(blanks) = input.indentation(at) else {
            let reason = match self.wants_block {
                true => "expected an indented block, which starts on a new line",
                false => "expected a new line, with the indentation of its block",
            };
            return failure.expected.is_empty().then(|| reason.to_owned());
        };
        let found = &input.bytes[blanks];
        let innermost = self.open_blocks.iter().max_by_key(|blanks| blanks.len());
        let reason = match innermost {
            None if found.is_empty() => "expected an indented block",
            None => {
                "expected an indented block, whose white space starts with that of the enclosing block and is longer"
            }
            Some(open) if found.starts_with(open) => "unexpected indentation",
            Some(open) if open.starts_with(found) => {
                "the indentation of this line matches no enclosing block"
            }
            Some(_) => "the indentation of this line has other tabs and spaces than its block",
        };
        Some(reason.to_owned())
    }

    fn of_length(&self, problem: &Problem<'_>, at: usize, failure: &Failure) -> Option<String> {
        let input = &problem.input;
        let left = |end: usize| {
            let (count, unit) = match (problem.grammar.input, input.text) {
                (InputKind::Str, Some(text)) => (text[at..end].chars().count(), "character"),
                (InputKind::Words, _) => (end - at, "word"),
                (InputKind::Tokens, _) => (end - at, "token"),
                _ => (end - at, "byte"),
            };
            format!("{count} {unit}{}", if count == 1 { "" } else { "s" })
        };
        match (self.too_long, self.unfinished) {
            (Some((length @ ..0, _)), _) => Some(format!("the length {length} is negative")),
            (Some((length, end)), _) => {
                let whole = if end == input.end {
                    "the input"
                } else {
                    "the enclosing region"
                };
                Some(format!(
                    "the length {length} runs past the end of {whole}, which has {} left",
                    left(end)
                ))
            }
            (_, Some(end)) if failure.expected.is_empty() => Some(format!(
                "a region of a stated length has {} left over",
                left(end)
            )),
            _ if self.limit == at && at < input.end => {
                Some("a region of a stated length ends here".to_owned())
            }
            _ => None,
        }
    }
}
