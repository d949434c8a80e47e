//! The loop that runs instructions.

use super::{After, Instruction, Interpreter, Label};
use crate::machine::stack::Header;
use crate::machine::subquery::Kind;
use crate::machine::{DEPTH, Machine, Outcome};
use crate::term::Word;
use dcg_grammar::Comparison;
use dcg_grammar::rows::Run;
use dcg_plan::Subquery;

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
                cells.extend(operands.iter().map(value));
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

    /// Takes the top frame off the stack. Gives the next instruction and its position, or a failure.
    #[inline(always)]
    fn enter(
        &self,
        m: &mut Machine<'_>,
        registers: &mut [Word],
        mut outcome: Outcome,
    ) -> Result<(usize, usize), Outcome> {
        let stack = &mut m.state.stack;
        let label = self.label(stack.top().label());
        let height = stack.height() - 1 - label.live();
        self.load(registers, label, stack.above(height));
        stack.pop_to(height);
        match &label.after {
            After::Nothing | After::Call { .. } => {}
            After::Fork(branch) => {
                let arm = outcome.value.0.trailing_zeros() as usize;
                return Ok((self.branches[*branch].arms[arm].0, outcome.at));
            }
            After::Subquery(subquery) => {
                let body = self.program.functions[label.callee.index()].written;
                outcome = match subquery {
                    Subquery::Once => m.end_once(outcome, body.0),
                    Subquery::Look { must_match, .. } => m.end_look(outcome, *must_match),
                };
                if outcome.is_cut_short() {
                    return Err(outcome);
                }
            }
        }
        for (index, register) in registers[label.outputs.range()].iter_mut().enumerate() {
            *register = m.result(outcome, index);
        }
        Ok((label.next, outcome.at))
    }

    /// Runs frames until one fails, suspends, or returns to where the search loop has to see it.
    pub(super) fn execute<const PROFILES: bool>(
        &self,
        m: &mut Machine<'_>,
        registers: &mut [Word],
        mut outcome: Outcome,
    ) -> Outcome {
        let (registers, gathered) = registers.split_at_mut(self.registers / 2);
        loop {
            outcome = match self.enter(m, registers, outcome) {
                Ok((next, at)) => self.run_to_return::<PROFILES>(m, registers, gathered, next, at),
                Err(failure) => failure,
            };
            m.fuel -= 1;
            if outcome.is_cut_short() || m.fuel < 0 || m.state.stack.height() == m.state.floor() {
                return outcome;
            }
        }
    }

    /// Runs instructions from `next` until a function returns, which may be one that they call.
    #[inline(always)]
    fn run_to_return<const PROFILES: bool>(
        &self,
        m: &mut Machine<'_>,
        registers: &mut [Word],
        gathered: &mut [Word],
        mut next: usize,
        mut at: usize,
    ) -> Outcome {
        let mut before = at;
        loop {
            if PROFILES {
                self.count(m, next, std::mem::replace(&mut before, at), at);
            }
            next += 1;
            let (function, inputs) = match self.code[next - 1] {
                Instruction::Position(to) => {
                    registers[to as usize] = Word(at as u64);
                    continue;
                }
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
                    if m.byte(at) != Some(byte) {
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
                        let count = live.len();
                        return match branch.has_native_arms {
                            true => {
                                m.attempt(branch.label, at, arms, DEPTH, &mut gathered[..=count])
                            }
                            false => m.suspend(branch.label, at, arms, &gathered[..count]),
                        };
                    }
                    next = branch.arms[arms.trailing_zeros() as usize].0;
                    continue;
                }
                Instruction::Return { outputs, completed } => {
                    m.complete(completed.of(&self.completions));
                    return match outputs.of(&self.operands) {
                        &[only] => Outcome::new(at, value(registers, only)),
                        _ => m.give_all(at, self.gather(registers, outputs, gathered)),
                    };
                }
                Instruction::Jump {
                    function,
                    turn,
                    inputs,
                    completed,
                } => {
                    if let Some((nonterminal, start)) = turn {
                        m.end_turn(nonterminal.0, registers[start as usize], at);
                    }
                    m.complete(completed.of(&self.completions));
                    (function, self.gather(registers, inputs, gathered))
                }
                Instruction::Call {
                    label: id,
                    inputs,
                    completed,
                } => {
                    let (label, inputs) =
                        (self.label(id), self.gather(registers, inputs, gathered));
                    if let After::Subquery(Subquery::Look {
                        must_match,
                        starts: Some(starts),
                        ..
                    }) = &label.after
                        && !dcg_plan::contains(starts, self.symbol(m, at))
                        && inputs.iter().all(|&input| m.are_ground([input]))
                    {
                        match must_match {
                            true => return Outcome::failed(at),
                            false => continue,
                        }
                    }
                    m.complete(completed.of(&self.completions));
                    let stack = &mut m.state.stack;
                    let live = label.live.of(&self.operands).iter();
                    let header = Header::new(id, at).under(stack.top(), label.order);
                    stack.push(live.map(|register| registers[register.index()]), header);
                    let height = stack.height();
                    match &label.after {
                        After::Call { is_tabled: true } if m.is_tabling(at) => {
                            if let Some(known) = m.open_call(id, at, inputs, Some(height)) {
                                return known;
                            }
                        }
                        After::Subquery(Subquery::Once) => m.begin(Kind::Once, at, inputs, height),
                        After::Subquery(Subquery::Look { offset, .. }) => {
                            m.begin(Kind::Look, at, inputs, height);
                            at = offset.map_or(at, |mark| m.position(registers[mark.index()]));
                        }
                        _ => {}
                    }
                    (label.callee, inputs)
                }
                other if self.other(m, registers, gathered, other, &mut at) => continue,
                _ => return Outcome::failed(at),
            };
            if let Some(code) = m.engines.backtracker.code {
                return code.functions[function.index()](m, at, DEPTH, inputs);
            } else if m.must_pause(1) {
                return m.suspend(function.0, at, 0, inputs);
            }
            let start = &self.labels[function.index()];
            self.load(registers, start, inputs);
            next = start.next;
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
            Instruction::InBlock(blanks, holds) => {
                return m.is_in_block(*at, value(registers, blanks)) == holds;
            }
            Instruction::Test(terminal, must_match) => {
                return self.scan(m, terminal, *at).is_some() == must_match;
            }
            Instruction::Run {
                bytes: bits,
                is_greedy,
                inputs,
            } => {
                let mut inputs = inputs.of(&self.operands).iter();
                if is_greedy && !m.is_greedy()
                    || !inputs.all(|&input| m.are_ground([value(registers, input)]))
                {
                    return true;
                }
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
            Instruction::LastEnd(to) => (to, Word(m.last_end as u64)),
            Instruction::SpanStart(from, to) => (to, m.span_start(registers[from as usize])),
            Instruction::SpanEnd(start, last_end, to) => {
                let last_end = registers[last_end as usize];
                (to, m.span_end(value(registers, start), last_end))
            }
            Instruction::Indent(to) if let Some(blanks) = m.indentation(*at) => (to, blanks),
            Instruction::RegionStart(length, to)
                if let Some(outer) = m.start_region(*at, value(registers, length)) =>
            {
                (to, outer)
            }
            Instruction::RegionEnd(skips, outer) if m.end_region(*at, value(registers, outer)) => {
                *at = self.skipped(m, skips, *at);
                return true;
            }
            Instruction::Link(left, right) => {
                return m.link(value(registers, left), value(registers, right));
            }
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
                let Some(output) = m.compute_on(goal, &mut gathered[..=count]) else {
                    return false;
                };
                (to, output)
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
