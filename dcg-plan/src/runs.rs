//! Loops that read one character a turn, as a token's automaton would.
//!
//! In: functions. Out: the same, where a loop starts by passing over every byte on which a turn
//! would only read that byte. So `many((letter | digit | "_"))` costs what `[a-z0-9_]*` does.

use crate::dispatch::{contains, ranges};
use crate::program::{Block, End, Function, FunctionId, Invoke, Step, Subquery};
use dcg_grammar::vectors::Consume;
use dcg_grammar::{Grammar, RuleTerm, Terminal, TerminalId, first};

/// How deep the calls of one turn are followed.
const MOST_DEPTH: usize = 8;

pub(crate) fn add(functions: &mut [Function], grammar: &Grammar) {
    if grammar.input.is_split() {
        return;
    }
    for index in 0..functions.len() {
        let (own, function) = (FunctionId::new(index), &functions[index]);
        let mut is_loop = false;
        function.body.each(&mut |block| {
            is_loop |= matches!(&block.end, End::Jump(to) if to.function == own)
        });
        if !is_loop {
            continue;
        }
        let bytes = first::bytes_where(&|byte| {
            let mut turn = Turn {
                functions,
                grammar,
                byte,
                has_read: false,
            };
            byte.is_ascii()
                && turn.block(&function.body, 0).is_some_and(|end| {
                    let is_unchanged = |to: &Invoke| {
                        to.inputs
                            == function
                                .parameters
                                .iter()
                                .map_vec(|&register| RuleTerm::Variable(register))
                    };
                    turn.has_read && end.is_some_and(|to| to.function == own && is_unchanged(to))
                })
        });
        if !bytes.is_empty() {
            functions[index]
                .body
                .steps
                .insert(0, Step::Run(ranges(&bytes)));
        }
    }
}

/// Runs the plan on one byte. Each method gives `None` where it depends on more than that byte, or
/// does more than read it.
struct Turn<'p> {
    functions: &'p [Function],
    grammar: &'p Grammar,
    byte: u8,
    has_read: bool,
}

impl<'p> Turn<'p> {
    /// The jump that the block ends with, unless it returns.
    fn block(&mut self, block: &'p Block, depth: usize) -> Option<Option<&'p Invoke>> {
        for step in &block.steps {
            match step {
                Step::StartTurn | Step::EndTurn(_) => {}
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
                let [only] = &case.map_or(&branch.dispatch.otherwise, |case| &case.1)[..] else {
                    return None;
                };
                self.block(&branch.arms[only.arm].block, depth)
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
            }) => (!self.has_read && !contains(starts, self.byte.into())).then_some(()),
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
