//! The loop that runs instructions.

use super::{After, Instruction, Interpreter, Label};
use crate::machine::{Machine, Outcome, stack};
use crate::term::Word;
use dcg_grammar::Comparison;
use dcg_grammar::rows::Run;
use dcg_grammar::vectors::PushAll;
use dcg_plan::{Subquery, TURN};

#[inline]
pub(super) fn value(registers: &[Word], operand: Word) -> Word {
    if operand.is_variable() {
        registers[operand.index()]
    } else {
        operand
    }
}

/// `None` unless both sides are small integers.
#[inline]
pub(super) fn compare(m: &Machine<'_>, how: Comparison, [left, right]: [Word; 2]) -> Option<bool> {
    Some(how.holds(m.small_int(left)?.cmp(&m.small_int(right)?)))
}

impl Interpreter {
    /// Puts the values of some operands at the start of `gathered`.
    #[inline]
    fn gather<'a>(
        &self,
        registers: &[Word],
        operands: Run,
        gathered: &'a mut [Word],
    ) -> &'a [Word] {
        let gathered = &mut gathered[..operands.len()];
        for (word, &operand) in gathered.iter_mut().zip(operands.of(&self.operands)) {
            *word = value(registers, operand);
        }
        gathered
    }

    #[inline(always)]
    fn build(
        &self,
        m: &mut Machine<'_>,
        registers: &[Word],
        functor: Word,
        arguments: Run,
    ) -> Word {
        let (store, value) = (&mut m.solver.store, |&operand: &Word| {
            value(registers, operand)
        });
        match arguments.of(&self.operands) {
            [only] => store.compound(functor, &[value(only)]),
            [first, second] => store.compound(functor, &[value(first), value(second)]),
            operands => {
                let (first, cells) = (store.heap.cells.len(), &mut store.heap.cells);
                cells.push_mapped(operands.iter(), value);
                functor.over(first, &cells[first..])
            }
        }
    }

    /// Gives values to the registers of a label.
    #[inline]
    fn load(&self, registers: &mut [Word], label: &Label, values: &[Word]) {
        for (register, &value) in label.live.of(&self.operands).iter().zip(values) {
            registers[register.index()] = value;
        }
    }

    /// Takes a label's frame off the stack. Gives the next instruction and its position, or a failure.
    #[inline(always)]
    fn enter(
        &self,
        m: &mut Machine<'_>,
        registers: &mut [Word],
        label: u32,
        mut outcome: Outcome,
    ) -> Result<(usize, usize), Outcome> {
        let label = &self.labels[label as usize];
        let height = m.stack.words().len() - label.live.len();
        self.load(registers, label, &m.stack.words()[height..]);
        m.stack.pop_to(height);
        match &label.after {
            After::Nothing => registers[TURN.index()] = Word(outcome.at as u64),
            After::Fork(branch) => {
                let arm = outcome.value.0.trailing_zeros() as usize;
                return Ok((self.branches[*branch].arms[arm].0, outcome.at));
            }
            After::Call {
                function,
                outputs,
                subquery,
                ..
            } => {
                if let Some(subquery) = subquery {
                    outcome = match subquery {
                        Subquery::Once => {
                            m.end_once(outcome, self.plan.functions[function.index()].nonterminal.0)
                        }
                        Subquery::Look { must_match, .. } => m.end_look(outcome, *must_match),
                    };
                    if outcome.is_cut_short() {
                        return Err(outcome);
                    }
                }
                match &mut registers[outputs.range()] {
                    [] => {}
                    [only] => *only = outcome.value,
                    [first, second, others @ ..] => {
                        (*first, *second) = (outcome.value, m.results.second);
                        others.copy_from_slice(&m.results.others[..others.len()]);
                    }
                }
            }
        }
        Ok((label.next, outcome.at))
    }

    #[inline]
    pub(super) fn execute(
        &self,
        m: &mut Machine<'_>,
        registers: &mut [Word],
        label: u32,
        outcome: Outcome,
    ) -> Outcome {
        let (registers, gathered) = registers.split_at_mut(self.registers / 2);
        let (mut next, mut at) = match self.enter(m, registers, label, outcome) {
            Ok(entered) => entered,
            Err(failure) => return failure,
        };
        loop {
            next += 1;
            let (function, inputs) = match self.code[next - 1] {
                Instruction::Scan(terminal, register) => {
                    let Some(end) = self.scan(m, terminal, at) else {
                        return Outcome::failed(at);
                    };
                    let scanner = &self.scanners[terminal.index()];
                    if let Some(register) = register {
                        registers[register as usize] = scanner.value(m, terminal, at, end);
                    }
                    m.last_end = end;
                    at = self.skipped(m, scanner.skips, end);
                    continue;
                }
                Instruction::Build(functor, arguments, to) => {
                    registers[to as usize] = self.build(m, registers, functor, arguments);
                    continue;
                }
                Instruction::Append([list, last], term, to) => {
                    let longer = m.append(
                        registers[list as usize],
                        registers[last as usize],
                        value(registers, term),
                    );
                    registers[to as usize..][..2].copy_from_slice(&longer);
                    continue;
                }
                Instruction::AppendNew([list, last], functor, arguments, to) => {
                    let term = self.build(m, registers, functor, arguments);
                    let longer = m.append(registers[list as usize], registers[last as usize], term);
                    registers[to as usize..][..2].copy_from_slice(&longer);
                    continue;
                }
                Instruction::Byte(byte, skips) => {
                    if m.next_byte(at) != u32::from(byte) {
                        return Outcome::failed(at);
                    }
                    m.last_end = at + 1;
                    at = self.skipped(m, skips, at + 1);
                    continue;
                }
                Instruction::Branch(index, shortcuts) => {
                    if let Some(&byte) = m.bytes().get(at)
                        && let Some(&arm @ 1..) = self.shortcuts.get(shortcuts + usize::from(byte))
                    {
                        next = arm as usize;
                        continue;
                    }
                    let branch = &self.branches[index];
                    let arms = self.viable(m, registers, branch, at);
                    if arms == 0 {
                        return Outcome::failed(at);
                    } else if arms & (arms - 1) != 0 {
                        let live = self.gather(
                            registers,
                            self.labels[branch.label as usize].live,
                            gathered,
                        );
                        return m.fork(branch.label, at, arms, branch.is_in_order, live);
                    }
                    next = branch.arms[arms.trailing_zeros() as usize].0;
                    continue;
                }
                Instruction::Return { outputs, completed } => {
                    m.complete(completed.of(&self.completions));
                    let outcome = Outcome::new(
                        at,
                        match outputs.of(&self.operands) {
                            &[only] => value(registers, only),
                            _ => m.give(self.gather(registers, outputs, gathered)),
                        },
                    );
                    m.fuel -= 1;
                    if m.stack.words().len() == m.bottom || m.fuel < 0 {
                        return outcome;
                    }
                    let label = m.stack.pop_label();
                    match self.enter(m, registers, label, outcome) {
                        Ok(entered) => (next, at) = entered,
                        Err(failure) => return failure,
                    }
                    continue;
                }
                Instruction::Jump {
                    function,
                    ends_turn,
                    inputs,
                    completed,
                } => {
                    if let Some(nonterminal) = ends_turn {
                        m.end_turn(nonterminal.0, registers[TURN.index()], at);
                    }
                    m.complete(completed.of(&self.completions));
                    (function, self.gather(registers, inputs, gathered))
                }
                Instruction::Call {
                    label,
                    inputs,
                    completed,
                } => {
                    let Label {
                        live,
                        after:
                            After::Call {
                                function, subquery, ..
                            },
                        ..
                    } = &self.labels[label as usize]
                    else {
                        unreachable!("a call returns to the label after it");
                    };
                    if let Some(Subquery::Look {
                        must_match,
                        starts: Some(starts),
                        ..
                    }) = subquery
                        && !dcg_plan::contains(starts, self.symbol(m, at))
                    {
                        match must_match {
                            true => return Outcome::failed(at),
                            false => continue,
                        }
                    }
                    m.complete_and_call(completed.of(&self.completions), label, at);
                    for register in live.of(&self.operands) {
                        m.stack.push_word(registers[register.index()]);
                    }
                    m.stack.push_word(stack::header(label, at));
                    let inputs = self.gather(registers, inputs, gathered);
                    if let Some(subquery) = subquery {
                        m.begin_with(at, inputs);
                        if let Subquery::Look {
                            offset: Some(mark), ..
                        } = subquery
                        {
                            at = m.position(registers[mark.index()]);
                        }
                    }
                    (*function, inputs)
                }
                other if self.other(m, registers, gathered, other, &mut at) => continue,
                _ => return Outcome::failed(at),
            };
            if m.must_pause(1) {
                return m.fork(function.0, at, 0, false, inputs);
            }
            let start = &self.labels[function.index()];
            self.load(registers, start, inputs);
            (next, registers[TURN.index()]) = (start.next, Word(at as u64));
        }
    }

    /// The instructions that most grammars seldom run. False where one fails.
    #[inline(never)]
    fn other(
        &self,
        m: &mut Machine<'_>,
        registers: &mut [Word],
        gathered: &mut [Word],
        instruction: Instruction,
        at: &mut usize,
    ) -> bool {
        let (to, word) = match instruction {
            Instruction::Test(terminal, must_match) => {
                return self.scan(m, terminal, *at).is_some() == must_match;
            }
            Instruction::Run(bits) => {
                let stays = |byte: &&u8| {
                    bits.get(usize::from(**byte / 64))
                        .is_some_and(|bits| bits >> (**byte % 64) & 1 == 1)
                };
                *at = m.run_over(*at, |bytes, at| {
                    at + bytes[at..].iter().take_while(stays).count()
                });
                return true;
            }
            Instruction::Int(value, to) => (to, m.int(value)),
            Instruction::Float(bits, to) => (to, m.float(bits)),
            Instruction::Fresh(to) => (to, m.variable()),
            Instruction::SpanStart(to) => (to, m.span_start(*at)),
            Instruction::SpanEnd(start, to) => (to, m.span_end(value(registers, start))),
            Instruction::Unify(left, right) => {
                return m.unify(value(registers, left), value(registers, right));
            }
            Instruction::Open(term, functor, first) => {
                let term = m.resolve(value(registers, term));
                let arguments = &mut registers[first as usize..][..functor.arity()];
                if term.is_variable() {
                    arguments.fill_with(|| m.variable());
                    let built = m.solver.store.compound(functor, arguments);
                    return m.unify(term, built);
                } else if term.key() == functor.key() {
                    arguments.copy_from_slice(m.solver.store.arguments(term));
                }
                return term.key() == functor.key();
            }
            Instruction::Compare(goal, how, sides) => {
                let sides = sides.map(|side| value(registers, side));
                return compare(m, how, sides).unwrap_or_else(|| m.post_on(goal, &sides));
            }
            Instruction::Goal(goal, inputs, None) => {
                return m.post_on(goal, self.gather(registers, inputs, gathered));
            }
            Instruction::Goal(goal, inputs, Some(to)) => {
                let count = self.gather(registers, inputs, gathered).len();
                gathered[count] = m.variable();
                if !m.post_on(goal, &gathered[..=count]) {
                    return false;
                }
                (to, m.resolve(gathered[count]))
            }
            Instruction::Gap(skips, start) => {
                if start.is_none_or(|start| m.has_read_since(value(registers, start))) {
                    *at = self.skipped(m, skips, m.last_end);
                }
                return true;
            }
            _ => return false,
        };
        registers[to as usize] = word;
        true
    }
}
