//! A plan in; out, its instructions and labels.

use super::read::{Scanner, Skips};
use super::{After, Branch, Instruction, Interpreter, Label, Table};
use crate::machine::stack::Order;
use crate::term::Word;
use dcg_grammar::rows::Run;
use dcg_grammar::{GoalKind, Grammar, RuleTerm};
use dcg_plan::{
    Block, Completion, Dispatch, End, FunctionId, Invoke, Live, Program, Register, Step,
};

/// Symbols under this are looked up directly.
const DIRECT: usize = 256;

fn operand(register: Register) -> Word {
    Word::variable(register.index())
}

fn order(is_in_order: bool) -> Order {
    if is_in_order {
        Order::Inherited
    } else {
        Order::Unknown
    }
}

fn after_call(invoke: &Invoke) -> Label {
    let is_tabled = invoke.is_tabled;
    let (order, after) = match invoke.subquery.clone() {
        Some(subquery) => (Order::Own, After::Subquery(subquery)),
        None => (order(invoke.is_in_order), After::Call { is_tabled }),
    };
    Label {
        order,
        after,
        callee: invoke.function,
        outputs: Run {
            start: invoke.outputs.start,
            end: invoke.outputs.end,
        },
        ..Label::default()
    }
}

impl Interpreter {
    pub fn new(grammar: &Grammar, program: Program) -> Self {
        let mut own = Self {
            code: Vec::new(),
            operands: Vec::new(),
            completions: Vec::new(),
            branches: Vec::new(),
            labels: Vec::new(),
            scanners: Scanner::all(grammar),
            skips: Skips::all(grammar, &program),
            shortcuts: Vec::new(),
            is_split: grammar.input.is_split(),
            registers: 0,
            program,
        };
        for index in 0..own.program.functions.len() {
            let function = &mut own.program.functions[index];
            let (body, parameters) = (
                std::mem::take(&mut function.body),
                function.parameters.clone(),
            );
            own.add_label(index, &parameters, Label::default());
            let spare = 1 + parameters
                .iter()
                .map(|register| register.0)
                .fold(1, u32::max);
            own.block(grammar, body, spare);
        }
        // The second half holds the arguments of a call while they are gathered.
        own.registers = 2 * (own.registers + 1).max(own.operands_at_most());
        own
    }

    fn operands_at_most(&self) -> usize {
        let lengths = self.code.iter().map(|instruction| match instruction {
            Instruction::Call { inputs, .. }
            | Instruction::Jump { inputs, .. }
            | Instruction::Goal(_, inputs, _) => inputs.len(),
            Instruction::Return { outputs, .. } | Instruction::Build(_, outputs, _) => {
                outputs.len()
            }
            _ => 0,
        });
        lengths.max().unwrap_or(0) + 1
    }

    /// Puts a label at the next instruction.
    fn add_label<'r>(
        &mut self,
        index: usize,
        live: impl IntoIterator<Item = &'r Register>,
        label: Label,
    ) {
        let start = self.operands.len();
        self.operands.extend(live.into_iter().copied().map(operand));
        self.labels
            .resize(self.labels.len().max(index + 1), Label::default());
        self.labels[index] = Label {
            next: self.code.len(),
            live: Run::since(start, &self.operands),
            ..label
        };
    }

    /// The blocks before this one use no register from `spare` on.
    fn block(&mut self, grammar: &Grammar, block: Block, spare: u32) {
        let live = block.live();
        let spare = (block.steps.iter().map(|step| step.written().end)).fold(spare, u32::max);
        self.registers = self.registers.max(spare as usize);
        for (step, live) in block.steps.iter().zip(&live[1..]) {
            let instruction = self.step(grammar, step, live, &mut { spare });
            self.code.extend(instruction);
            if let Step::Call(invoke) = step {
                self.add_label(
                    invoke.label.index(),
                    &step.outlasting(live),
                    after_call(invoke),
                );
            }
        }
        let last = match block.end {
            End::Return(completed, outputs) => Instruction::Return {
                outputs: self.terms(&outputs, &mut { spare }),
                completed: self.completed(&completed),
            },
            End::Jump(invoke) => Instruction::Jump {
                function: invoke.function,
                turn: match block.steps.last() {
                    Some(&Step::EndTurn(nonterminal, start)) => Some((nonterminal, start.0)),
                    _ => None,
                },
                inputs: self.terms(&invoke.inputs, &mut { spare }),
                completed: self.completed(&invoke.completed),
            },
            End::Branch(branch) => {
                return self.branch(grammar, branch, &live[block.steps.len()], spare);
            }
            End::Fail => Instruction::Fail,
        };
        self.code.push(last);
    }

    fn branch(&mut self, grammar: &Grammar, branch: dcg_plan::Branch, live: &Live, spare: u32) {
        let (index, shortcuts) = (self.branches.len(), self.shortcuts.len());
        if !self.is_split {
            self.shortcuts.resize(shortcuts + DIRECT, 0);
        }
        self.code.push(Instruction::Branch(index, shortcuts));
        self.branches.push(Branch {
            table: Table::new(branch.dispatch),
            arms: Vec::new(),
            greedy: branch.greedy,
            probe: (branch.probe.into_iter())
                .map(|mut state| (Table::new(std::mem::take(&mut state.dispatch)), state))
                .collect(),
            has_native_arms: branch.native.is_some(),
            label: branch.label.0,
        });
        let label = Label {
            order: order(branch.is_in_order),
            after: After::Fork(index),
            callee: branch
                .native
                .map_or_else(FunctionId::default, |native| native.function),
            outputs: Run {
                start: 0,
                end: branch.native.map_or(0, |native| native.results),
            },
            ..Label::default()
        };
        self.add_label(branch.label.index(), live, label);
        for arm in branch.arms {
            self.branches[index]
                .arms
                .push((self.code.len(), arm.guards));
            self.block(grammar, arm.block, spare);
        }
        let branch = &self.branches[index];
        for (byte, shortcut) in (0..).zip(self.shortcuts[shortcuts..].iter_mut().take(DIRECT)) {
            if let [only] = branch.table.candidates(byte) {
                *shortcut = branch.arms[only.arm].0 as u32;
            }
        }
    }

    /// Terms are built in the registers from `spare` on, which the block does not use.
    fn step(
        &mut self,
        grammar: &Grammar,
        step: &Step,
        live: &Live,
        spare: &mut u32,
    ) -> Option<Instruction> {
        Some(match step {
            Step::Scan(terminal, _)
                if let Some(byte) = self.scanners[terminal.index()].sole_byte() =>
            {
                Instruction::Byte(byte, self.scanners[terminal.index()].skips)
            }
            Step::Scan(terminal, value) => {
                let is_needed = live.contains(value) || self.scanners[terminal.index()].can_fault();
                Instruction::Scan(*terminal, is_needed.then_some(value.0))
            }
            Step::Test(terminal, must_match) => Instruction::Test(*terminal, *must_match),
            Step::Call(invoke) => Instruction::Call {
                inputs: self.terms(&invoke.inputs, spare),
                completed: self.completed(&invoke.completed),
                label: invoke.label.0,
            },
            Step::Fresh(register) => Instruction::Fresh(register.0),
            Step::Unify(left, right) => Instruction::Unify(operand(*left), self.term(right, spare)),
            Step::Open(term, name, arguments) => Instruction::Open(
                operand(*term),
                Word::functor(*name, arguments.len()),
                arguments.start,
            ),
            Step::Goal(goal, inputs, output) => match grammar.goals[goal.index()].kind {
                GoalKind::Compare(how) => Instruction::Compare(
                    *goal,
                    how,
                    [self.term(&inputs[0], spare), self.term(&inputs[1], spare)],
                ),
                _ => Instruction::Goal(
                    *goal,
                    self.terms(inputs, spare),
                    output.map(|output| output.0),
                ),
            },
            Step::Link(left, right) => {
                Instruction::Link(self.term(left, spare), self.term(right, spare))
            }
            Step::Position(to) => Instruction::Position(to.0),
            Step::LastEnd(to) => Instruction::LastEnd(to.0),
            Step::SpanStart(at, to) => Instruction::SpanStart(at.0, to.0),
            Step::SpanEnd(start, last_end, to) => {
                Instruction::SpanEnd(self.term(start, spare), last_end.0, to.0)
            }
            Step::InBlock(blanks, holds) => Instruction::InBlock(operand(*blanks), *holds),
            Step::Indent(to) => Instruction::Indent(to.0),
            Step::RegionStart(length, to) => {
                Instruction::RegionStart(self.term(length, spare), to.0)
            }
            Step::RegionEnd(skips, outer) => {
                Instruction::RegionEnd(*skips, self.term(outer, spare))
            }
            Step::Gap(skips, start) => {
                Instruction::Gap(*skips, start.as_ref().map(|start| self.term(start, spare)))
            }
            Step::Run {
                bytes,
                is_greedy,
                inputs,
            } => {
                let mut bits = [0; 2];
                for byte in bytes.iter().flat_map(|&(first, last)| first..=last) {
                    bits[byte as usize / 64] |= 1 << (byte % 64);
                }
                Instruction::Run {
                    bytes: bits,
                    is_greedy: *is_greedy,
                    inputs: self.terms(inputs, spare),
                }
            }
            // The jump after it does that.
            Step::EndTurn(..) => return None,
            Step::Append([list, last], RuleTerm::Compound(name, arguments), to) => {
                Instruction::AppendNew(
                    [list.0, last.0],
                    Word::functor(*name, arguments.len()),
                    self.terms(arguments, spare),
                    to.start,
                )
            }
            Step::Append([list, last], term, to) => {
                Instruction::Append([list.0, last.0], self.term(term, spare), to.start)
            }
        })
    }

    fn completed(&mut self, completed: &[Completion]) -> Run {
        let start = self.completions.len();
        self.completions.extend_from_slice(completed);
        Run::since(start, &self.completions)
    }

    fn terms(&mut self, terms: &[RuleTerm], spare: &mut u32) -> Run {
        let words: Vec<Word> = terms
            .iter()
            .map(|term| self.term(term, spare))
            .collect::<Vec<_>>();
        self.operands.extend_from_slice(&words);
        Run::since(self.operands.len() - words.len(), &self.operands)
    }

    /// Adds the instructions that build a term, and gives the operand that it then is.
    fn term(&mut self, term: &RuleTerm, spare: &mut u32) -> Word {
        let instruction = match term {
            RuleTerm::Variable(register) => return operand(*register),
            RuleTerm::Atom(name) => return Word::atom(*name),
            RuleTerm::Int(value) if let Some(word) = Word::small_int(*value) => return word,
            RuleTerm::Int(value) => Instruction::Int(*value, *spare),
            RuleTerm::Float(bits) => Instruction::Float(*bits, *spare),
            RuleTerm::Compound(name, arguments) => {
                let operands = self.terms(arguments, spare);
                Instruction::Build(Word::functor(*name, arguments.len()), operands, *spare)
            }
        };
        self.code.push(instruction);
        *spare += 1;
        self.registers = self.registers.max(*spare as usize);
        Word::variable(*spare as usize - 1)
    }
}

impl Table {
    fn new(dispatch: Dispatch) -> Self {
        let (mut direct, mut ranges) = (vec![u16::MAX; DIRECT], Vec::new());
        for (case, (symbols, _)) in dispatch.cases.iter().enumerate() {
            for &(first, last) in symbols {
                ranges.push((first, last, case));
                let small = first as usize..(last as usize + 1).min(DIRECT);
                direct.get_mut(small).unwrap_or_default().fill(case as u16);
            }
        }
        if dispatch.cases.len() >= usize::from(u16::MAX) {
            direct.clear();
        }
        ranges.sort_by_cached_key(|range| range.0 as usize);
        Self {
            dispatch,
            direct: direct.into(),
            ranges,
        }
    }
}
