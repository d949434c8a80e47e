//! Loops that read one character a turn, as a token's automaton would.
//!
//! In: functions. Out: the same, where a loop starts by passing over every byte on which a turn
//! would only read that byte. So `many((letter | digit | "_"))` costs what `[a-z0-9_]*` does.

use crate::dispatch::{contains, ranges};
use crate::program::{Block, End, Function, FunctionId, Invoke, Step, Subquery};
use dcg_grammar::{Grammar, RuleTerm, Terminal, TerminalId, first};
use std::cell::Cell;

/// How deep the calls of one turn are followed.
const MOST_DEPTH: usize = 8;

pub(crate) fn add(functions: &mut [Function], grammar: &Grammar) {
    if grammar.input.is_split() {
        return;
    }
    for own in (0..functions.len()).map(FunctionId::new) {
        let function = &functions[own.index()];
        if !function.body.jumps_to(own) {
            continue;
        }
        let unchanged = Vec::from_iter(function.parameters.iter().copied().map(RuleTerm::Variable));
        let has_look = Cell::new(false);
        let [always, greedy] = [false, true].map(|is_greedy| {
            first::bytes_where(&|byte| {
                let mut turn = Turn {
                    functions,
                    grammar,
                    byte,
                    is_greedy,
                    has_read: false,
                    has_look: &has_look,
                };
                let jump = turn.block(&function.body, 0).flatten();
                byte.is_ascii()
                    && turn.has_read
                    && jump.is_some_and(|to| to.function == own && to.inputs == unchanged)
            })
        });
        let run = |bytes: &[u32], is_greedy| Step::Run {
            bytes: ranges(bytes),
            is_greedy,
            inputs: if has_look.get() {
                unchanged.clone()
            } else {
                Vec::new()
            },
        };
        let runs = [
            (greedy != always).then(|| run(&greedy, true)),
            (!always.is_empty()).then(|| run(&always, false)),
        ];
        (functions[own.index()].body.steps).splice(..0, runs.into_iter().flatten());
    }
}

/// Runs the plan on one byte. Each method gives `None` where it depends on more than that byte, or
/// does more than read it.
struct Turn<'p> {
    functions: &'p [Function],
    grammar: &'p Grammar,
    byte: u8,
    is_greedy: bool,
    has_read: bool,
    /// Set on meeting a `not` that has inputs.
    has_look: &'p Cell<bool>,
}

impl<'p> Turn<'p> {
    /// The jump that the block ends with, unless it returns.
    fn block(&mut self, block: &'p Block, depth: usize) -> Option<Option<&'p Invoke>> {
        for step in &block.steps {
            match step {
                Step::Position(_) | Step::EndTurn(..) => {}
                Step::Call(invoke) => self.call(invoke, depth)?,
                Step::Scan(terminal, _) if self.takes(*terminal)? => {
                    let skips = self.grammar.skips_after(*terminal).is_some();
                    self.has_read = (!skips).then_some(true)?;
                }
                Step::Test(terminal, must_match) if self.takes(*terminal)? == *must_match => {}
                _ => return None,
            }
        }
        match &block.end {
            End::Return(..) => Some(None),
            End::Jump(invoke) => Some(Some(invoke)),
            End::Branch(branch) if !self.has_read => {
                let case =
                    (branch.dispatch.cases.iter()).find(|case| contains(&case.0, self.byte.into()));
                let ruled_out = (branch.greedy.as_ref())
                    .filter(|(_, exits)| self.is_greedy && !contains(exits, self.byte.into()));
                let mut arms = (case
                    .map_or(&branch.dispatch.otherwise, |case| &case.1)
                    .iter())
                .map(|candidate| candidate.arm)
                .filter(|&arm| ruled_out.is_none_or(|exit| exit.0 != arm));
                let only = arms.next().filter(|_| arms.next().is_none())?;
                self.block(&branch.arms[only].block, depth)
            }
            _ => None,
        }
    }

    fn call(&mut self, invoke: &'p Invoke, depth: usize) -> Option<()> {
        match &invoke.subquery {
            None if depth < MOST_DEPTH => {
                let jump = self.block(&self.functions[invoke.function.index()].body, depth + 1)?;
                jump.map_or(Some(()), |invoke| self.call(invoke, depth + 1))
            }
            Some(Subquery::Look {
                must_match: false,
                starts: Some(starts),
                ..
            }) => {
                self.has_look.update(|has| has || !invoke.inputs.is_empty());
                (!self.has_read && !contains(starts, self.byte.into())).then_some(())
            }
            _ => None,
        }
    }

    /// Whether the terminal matches just this byte, or does not match at all.
    fn takes(&self, terminal: TerminalId) -> Option<bool> {
        match &self.grammar.terminals[terminal.index()] {
            _ if self.has_read => None,
            Terminal::Any => Some(true),
            Terminal::Class(ranges) => Some(contains(ranges, self.byte.into())),
            Terminal::Literal { bytes, .. } if bytes[0] != self.byte => Some(false),
            Terminal::Literal { bytes, keyword_of } => {
                (bytes.len() == 1 && keyword_of.is_empty()).then_some(true)
            }
            _ => None,
        }
    }
}
