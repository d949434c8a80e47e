//! A plan in; out, its instructions and labels.

use super::read::{Scanner, Skips};
use super::{After, Branch, Instruction, Interpreter, Label, Table};
use crate::term::Word;
use dcg_grammar::rows::Run;
use dcg_grammar::vectors::{Consume, PushAll};
use dcg_grammar::{GoalKind, RuleTerm, sort};
use dcg_plan::{Block, Completion, Dispatch, End, Plan, Register, Step};

/// Symbols under this are looked up directly.
const DIRECT: usize = 256;

#[inline]
fn operand(register: Register) -> Word {
    Word::variable(register.index())
}

impl Interpreter {
    #[inline]
    pub fn new(plan: Plan) -> Self {
        let mut own = Self {
            code: Vec::new(),
            operands: Vec::new(),
            completions: Vec::new(),
            branches: Vec::new(),
            labels: vec![Label::default(); plan.functions.len()],
            scanners: Scanner::all(&plan.grammar),
            skips: Skips::all(&plan),
            shortcuts: Vec::new(),

            registers: 0,
            calls_per_position: plan.calls_per_position(),
            plan,
        };
        for index in 0..own.labels.len() {
            let function = &mut own.plan.functions[index];
            let (body, parameters) = (
                std::mem::take(&mut function.body),
                function.parameters.clone(),
            );
            own.labels[index] = own.label(&parameters, After::Nothing);
            own.block(body);
        }
        // The second half holds the arguments of a call while they are gathered.
        own.registers = 2 * own.registers.max(own.operands_at_most());
        own
    }

    #[inline]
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

    /// A label at the next instruction.
    #[inline]
    fn label(&mut self, live: &[Register], after: After) -> Label {
        let start = self.operands.len();
        self.operands.push_mapped(live.iter().copied(), operand);
        self.registers = self.registers.max(
            live.iter()
                .map(|register| register.index() + 1)
                .max()
                .unwrap_or(0),
        );
        Label {
            next: self.code.len(),
            live: Run::since(start, &self.operands),
            after,
        }
    }

    #[inline]
    fn block(&mut self, block: Block) {
        let (live, spare) = (block.live(), block.names.len() as u32);
        self.registers = self.registers.max(spare as usize);
        for (step, live) in block.steps.iter().zip(&live[1..]) {
            let instruction = self.step(step, live, &mut { spare });
            self.code.extend(instruction);
            if let Step::Call(invoke) = step {
                let after = After::Call {
                    function: invoke.function,
                    outputs: Run {
                        start: invoke.outputs.start,
                        end: invoke.outputs.end,
                    },
                    subquery: invoke.subquery.clone(),
                    callee: self.plan.context_free_callee(invoke).map(|callee| callee.0),
                };
                let label = self.label(&step.outlasting(live), after);
                self.labels.push(label);
            }
        }
        let last = match block.end {
            End::Return(completed, outputs) => Instruction::Return {
                outputs: self.terms(&outputs, &mut { spare }),
                completed: self.completed(&completed),
            },
            End::Jump(invoke) => Instruction::Jump {
                function: invoke.function,
                ends_turn: match block.steps.last() {
                    Some(&Step::EndTurn(nonterminal)) => Some(nonterminal),
                    _ => None,
                },
                inputs: self.terms(&invoke.inputs, &mut { spare }),
                completed: self.completed(&invoke.completed),
            },
            End::Branch(branch) => return self.branch(branch, &live[block.steps.len()]),
            End::Fail => Instruction::Fail,
        };
        self.code.push(last);
    }

    #[inline]
    fn branch(&mut self, branch: dcg_plan::Branch, live: &[Register]) {
        let (index, mut probe) = (self.branches.len(), Vec::new());
        for mut state in branch.probe {
            let empty = Dispatch {
                cases: Vec::new(),
                otherwise: Vec::new(),
            };
            probe.push((
                Table::new(std::mem::replace(&mut state.dispatch, empty)),
                state,
            ));
        }
        let shortcuts = self.shortcuts.len();
        if !self.plan.grammar.input.is_split() {
            self.shortcuts.resize(shortcuts + DIRECT, 0);
        }
        self.code.push(Instruction::Branch(index, shortcuts));
        self.branches.push(Branch {
            table: Table::new(branch.dispatch),
            arms: Vec::new(),
            probe,
            label: self.labels.len() as u32,
            is_in_order: branch.is_in_order,
        });
        let label = self.label(live, After::Fork(index));
        self.labels.push(label);
        for arm in branch.arms {
            let start = self.code.len();
            self.block(arm.block);
            // A test of a term that has to be built first is no guard here.
            let is_test = |instruction: &&Instruction| {
                !matches!(
                    instruction,
                    Instruction::Build(..) | Instruction::Int(..) | Instruction::Float(..)
                )
            };
            let guards = self.code[start..][..arm.guards]
                .iter()
                .take_while(is_test)
                .count();
            self.branches[index].arms.push((start, guards));
        }
        let branch = &self.branches[index];
        for (byte, shortcut) in (0..).zip(self.shortcuts[shortcuts..].iter_mut().take(DIRECT)) {
            if let [only] = branch.table.candidates(byte) {
                *shortcut = branch.arms[only.arm].0 as u32;
            }
        }
    }

    /// Terms are built in the registers from `spare` on, which the block does not use.
    #[inline]
    fn step(&mut self, step: &Step, live: &[Register], spare: &mut u32) -> Option<Instruction> {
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
                label: self.labels.len() as u32,
            },
            Step::Fresh(register) => Instruction::Fresh(register.0),
            Step::Unify(left, right) => Instruction::Unify(operand(*left), self.term(right, spare)),
            Step::Open(term, name, arguments) => Instruction::Open(
                operand(*term),
                Word::functor(*name, arguments.len()),
                arguments.start,
            ),
            Step::Goal(goal, inputs, output) => match self.plan.grammar.goals[goal.index()].kind {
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
            Step::SpanStart(register) => Instruction::SpanStart(register.0),
            Step::SpanEnd(start, end) => Instruction::SpanEnd(self.term(start, spare), end.0),
            Step::Gap(skips, start) => {
                Instruction::Gap(*skips, start.as_ref().map(|start| self.term(start, spare)))
            }
            Step::Run(symbols) => {
                let mut bits = [0; 2];
                for byte in symbols.iter().flat_map(|&(first, last)| first..=last) {
                    bits[byte as usize / 64] |= 1 << (byte % 64);
                }
                Instruction::Run(bits)
            }
            // Every function starts a turn, and a jump ends one.
            Step::StartTurn | Step::EndTurn(_) => return None,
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

    #[inline]
    fn completed(&mut self, completed: &[Completion]) -> Run {
        let start = self.completions.len();
        self.completions
            .push_mapped(completed.iter(), |done| (done.rule.0, done.delayed));
        Run::since(start, &self.completions)
    }

    #[inline]
    fn terms(&mut self, terms: &[RuleTerm], spare: &mut u32) -> Run {
        let words: Vec<Word> = terms.iter().map_vec(|term| self.term(term, spare));
        self.operands.extend_from_slice(&words);
        Run::since(self.operands.len() - words.len(), &self.operands)
    }

    /// Adds the instructions that build a term, and gives the operand that it then is.
    #[inline]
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
    #[inline]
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
        sort::by_key(&mut ranges, |range| range.0);
        Self {
            dispatch,
            direct: direct.into(),
            ranges,
        }
    }
}
