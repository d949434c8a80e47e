//! A search of all paths in; out, the turns of loops that the chart need not read to word an error.
//!
//! The search reports each turn of a loop, and each stretch of input that a path read and gave up.
//! A position is *contested* if more than one path read past it. Take consecutive turns of a loop
//! that end at a position which is not. The one path that goes on from there has made these turns,
//! so a chart that [jumps](Jump) over them loses nothing that matters later. Nor does it gain
//! anything, since the turns are really there.

use super::Machine;
use crate::memo::Jump;
use dcg_grammar::NonterminalId;
use foldhash::HashMap;
use std::ops::Range;

pub(crate) struct Turns {
    runs: Vec<Run>,
    /// Each step of each path lies in one of these.
    abandoned: Vec<Range<usize>>,
    /// Turns are gathered into runs of about this length, so that short ones take little room.
    stride: usize,
}

/// Consecutive turns of one loop.
struct Run {
    nonterminal: NonterminalId,
    start: usize,
    last_turn: Range<usize>,
}

impl Turns {
    /// Notes a turn. Those inside it have been noted before.
    #[inline]
    pub(super) fn turn(&mut self, nonterminal: NonterminalId, turn: Range<usize>) {
        if turn.len() < self.stride {
            let is_inside = |run: &mut Run| turn.start <= run.start && run.start < turn.end;
            while self.runs.pop_if(is_inside).is_some() {}
        }
        match self.runs.last_mut() {
            Some(run)
                if (run.nonterminal, run.last_turn.end) == (nonterminal, turn.start)
                    && turn.end - run.start < self.stride =>
            {
                run.last_turn = turn;
            }
            _ => self.runs.push(Run {
                nonterminal,
                start: turn.start,
                last_turn: turn,
            }),
        }
    }

    /// Notes a stretch that a path has read and given up.
    pub(super) fn abandon(&mut self, stretch: Range<usize>) {
        if !stretch.is_empty() {
            self.abandoned.push(stretch);
        }
    }

    /// The furthest position that a path got to.
    pub fn furthest(&self) -> usize {
        let ends = self.abandoned.iter().map(|stretch| stretch.end);
        ends.max().unwrap_or(0)
    }

    /// The longest jumps that land no later than `horizon`.
    pub fn jumps(&self, horizon: usize) -> Vec<Jump> {
        let contested = self.contested();
        let is_contested = |at: usize| {
            let stretch = contested.get(contested.partition_point(|stretch| stretch.end <= at));
            stretch.is_some_and(|stretch| stretch.contains(&at))
        };
        // The jump of each loop so far, by where its next turn would start.
        let (mut jumps, mut open) = (Vec::new(), HashMap::default());
        for run in &self.runs {
            let (nonterminal, Range { start, end }) = (run.nonterminal, run.last_turn.clone());
            let index = open.remove(&(nonterminal, run.start)).unwrap_or_else(|| {
                // The chart may be unable to jump from the first turn, and so gets a second chance.
                jumps.push([run.start, end].map(|from| Jump {
                    nonterminal,
                    from,
                    to: from,
                }));
                jumps.len() - 1
            });
            open.insert((nonterminal, end), index);
            if start <= horizon && !is_contested(start) {
                jumps[index].iter_mut().for_each(|jump| jump.to = start);
            }
        }
        let jumps = jumps.into_iter().flatten();
        jumps.filter(|jump| jump.from < jump.to).collect()
    }

    /// Where the abandoned stretches, which are sorted, overlap. The ranges are disjoint and in order.
    fn contested(&self) -> Vec<Range<usize>> {
        let (mut contested, mut read) = (Vec::<Range<usize>>::new(), 0);
        for stretch in &self.abandoned {
            let overlap = stretch.start..stretch.end.min(read);
            match contested.last_mut() {
                Some(last) if overlap.start <= last.end => last.end = last.end.max(overlap.end),
                _ if !overlap.is_empty() => contested.push(overlap),
                _ => {}
            }
            read = read.max(stretch.end);
        }
        contested
    }
}

impl Machine<'_> {
    /// Notes that a loop of this written nonterminal has gone from `start` to `at`.
    #[inline]
    pub fn end_turn(&mut self, nonterminal: u32, start: dcg_grammar::Word, at: usize) {
        if self.turns.is_some() {
            self.note_turn(NonterminalId(nonterminal), start.0 as usize..at);
        }
    }

    #[inline(never)]
    fn note_turn(&mut self, nonterminal: NonterminalId, turn: Range<usize>) {
        // A subquery gives up choices without trying them, so its paths are not all known.
        if let (Some(turns), []) = (&mut self.turns, &self.state.subqueries[..]) {
            turns.turn(nonterminal, turn);
        }
    }

    /// Notes that a choice was made by reading ahead, from `start` to `at`, in place of trying its arms.
    #[inline]
    pub(super) fn looked_ahead(&mut self, start: usize, at: usize) {
        if let Some(turns) = &mut self.turns {
            turns.abandon(start..at);
        }
    }

    /// Notes that the current path has failed, and that the search goes on from `at`.
    #[inline]
    pub(super) fn abandon_path(&mut self, at: usize) {
        if let Some(turns) = &mut self.turns {
            turns.abandon(at..std::mem::replace(&mut self.furthest_failure, at));
        }
    }

    /// Tries every path, unless that is more work than its effort allows.
    pub(crate) fn turns(&mut self, stride: usize) -> Option<Turns> {
        self.turns = Some(Box::new(Turns {
            runs: Vec::new(),
            abandoned: Vec::new(),
            stride,
        }));
        let mut answer = self.first_answer().ok()?;
        while answer.is_some() {
            self.furthest_failure = self.problem.input.end;
            answer = self.next_answer().ok()?;
        }
        self.abandon_path(0);
        let mut turns = *self.turns.take()?;
        turns.abandoned.sort_by_cached_key(|stretch| stretch.start);
        Some(turns)
    }
}
