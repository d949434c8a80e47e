//! A derivation in; out, what happens in it from left to right, with its places in the input.

use super::lengths::{self, Lengths};
use crate::limits::Exceeded;
use crate::problem::Problem;
use dcg_grammar::dfa::Dfa;
use dcg_grammar::{Grammar, Item, Rule, RuleId, Terminal, TerminalId};
use std::ops::Range;

/// What happens in a derivation, left to right. Positions are those of [`crate::input`].
#[derive(Clone)]
pub(crate) enum Event<'g> {
    Enter(&'g Rule, usize),
    Terminal(TerminalId, Range<usize>),
    /// An item of the current rule is next, between the end of the last terminal and the start of
    /// the next. Its own event follows, if it has one.
    Item(&'g Item, usize, usize),
    Exit(&'g Rule, Range<usize>),
}

type Visitor<'v, 'g> = &'v mut dyn FnMut(Event<'g>) -> Result<(), Exceeded>;

/// Gives where the last terminal ends, and where the next would start.
pub(crate) fn walk<'g>(
    problem: &Problem<'g>,
    derivation: &[RuleId],
    start: usize,
    visitor: Visitor<'_, 'g>,
) -> Result<(usize, usize), Exceeded> {
    lengths::with(problem, derivation, |lengths| {
        walk_regions(problem, derivation, start, lengths, visitor)
    })
}

fn walk_regions<'g>(
    problem: &Problem<'g>,
    derivation: &[RuleId],
    start: usize,
    mut lengths: Option<Lengths<'_, 'g>>,
    visitor: Visitor<'_, 'g>,
) -> Result<(usize, usize), Exceeded> {
    let (grammar, input) = (problem.grammar, &problem.input);
    let mut visit = |lengths: &mut Option<Lengths<'_, 'g>>, event: Event<'g>| {
        if let Some(lengths) = lengths {
            lengths.follow(event.clone())?;
        }
        visitor(event)
    };
    let (mut end, mut next) = (start, start);
    let mut open = Vec::new();
    // Where the input ends, and where it ended outside each open region.
    let (mut limit, mut outer_limits) = (input.end, Vec::new());
    for id in derivation {
        let rule = &grammar.rules[id.index()];
        visit(&mut lengths, Event::Enter(rule, next))?;
        open.push((rule, rule.body.iter(), next));
        while let Some((rule, items, first)) = open.last_mut() {
            let Some(item) = items.next() else {
                visit(&mut lengths, Event::Exit(rule, *first..end.max(*first)))?;
                open.pop();
                continue;
            };
            visit(&mut lengths, Event::Item(item, end, next))?;
            match *item {
                Item::Call(_) => break,
                Item::Terminal(terminal, _) => {
                    end = Extent::of(grammar, terminal).end(problem, next..limit);
                    visit(&mut lengths, Event::Terminal(terminal, next..end))?;
                    next = problem.skip_until(grammar.skips_after(terminal), end, limit);
                }
                Item::Gap(skips, _) if end > *first => next = problem.skip_until(skips, end, limit),
                Item::RegionStart([ref length, _]) => {
                    outer_limits.push(limit);
                    end = next;
                    limit = (lengths.as_mut().and_then(|lengths| lengths.value(length)))
                        .and_then(|length| input.until(limit).advance(next, length, &mut 0))
                        .expect("a derivation matches its input");
                }
                Item::RegionEnd(skips, _) => {
                    (end, limit) = (limit, outer_limits.pop().unwrap_or(input.end));
                    next = problem.skip_until(skips, end, limit);
                }
                _ => {}
            }
        }
    }
    Ok((end, next))
}

/// How to find the end of a terminal that is known to match.
#[derive(Clone, Copy)]
pub(super) enum Extent<'g> {
    Length(usize),
    Longest(&'g Dfa),
    Scan(TerminalId),
}

impl<'g> Extent<'g> {
    #[inline]
    pub fn of(grammar: &'g Grammar, terminal: TerminalId) -> Self {
        match &grammar.terminals[terminal.index()] {
            Terminal::Literal { bytes, .. } => Self::Length(bytes.len()),
            Terminal::Token(token) if !grammar.input.is_split() => {
                Self::Longest(&grammar.tokens[token.index()].pattern)
            }
            _ => Self::Scan(terminal),
        }
    }

    /// Where the terminal at the start of `rest` ends.
    #[inline(always)]
    pub fn end(self, problem: &Problem<'_>, rest: Range<usize>) -> usize {
        let region = || problem.input.until(rest.end);
        match self {
            Self::Length(length) => rest.start + length,
            Self::Longest(pattern) => region().longest(pattern, rest.start, &mut 0),
            Self::Scan(terminal) => (region().scan(&problem.store, terminal, rest.start, &mut 0))
                .expect("a derivation matches its input"),
        }
    }
}

/// Where each region of a derivation ends, in the order of their starts.
pub(super) fn region_ends(
    problem: &Problem<'_>,
    derivation: &[RuleId],
    start: usize,
) -> Vec<usize> {
    let (mut ends, mut open) = (Vec::new(), Vec::new());
    if problem.grammar.has_regions {
        _ = walk(problem, derivation, start, &mut |event| {
            match event {
                Event::Item(Item::RegionStart(_), ..) => {
                    open.push(ends.len());
                    ends.push(0);
                }
                Event::Item(Item::RegionEnd(..), _, next) => {
                    open.pop().into_iter().for_each(|index| ends[index] = next)
                }
                _ => {}
            }
            Ok(())
        });
    }
    ends
}
