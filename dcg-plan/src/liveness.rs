//! Which registers hold values that are still needed, at each point of a block.

use crate::program::{Block, End, Register, Step, Subquery, TURN};
use dcg_grammar::RuleTerm;
use dcg_grammar::vectors::Consume;
use std::ops::Range;

fn add(live: &mut Vec<Register>, register: Register) {
    if let Err(place) = live.binary_search(&register) {
        live.insert(place, register);
    }
}

fn add_terms(live: &mut Vec<Register>, terms: &[RuleTerm]) {
    for term in terms {
        term.each_variable(&mut |register| add(live, register));
    }
}

impl Block {
    /// The live registers before each step, and then before the end. Each list is sorted.
    pub fn live(&self) -> Vec<Vec<Register>> {
        let mut live = Vec::new();
        match &self.end {
            End::Return(_, terms) => add_terms(&mut live, terms),
            End::Jump(invoke) => add_terms(&mut live, &invoke.inputs),
            End::Branch(branch) => {
                for arm in &branch.arms {
                    for register in arm.block.live().swap_remove(0) {
                        add(&mut live, register);
                    }
                }
            }
            End::Fail => {}
        }
        let mut lists = vec![live.clone()];
        for step in self.steps.iter().rev() {
            live = step.outlasting(&live);
            step.add_read(&mut live);
            lists.push(live.clone());
        }
        lists.reverse();
        lists
    }
}

impl Step {
    pub fn written(&self) -> Range<u32> {
        match self {
            Self::Call(invoke) => invoke.outputs.clone(),
            Self::Open(_, _, outputs) | Self::Append(_, _, outputs) => outputs.clone(),
            Self::Scan(_, register)
            | Self::Fresh(register)
            | Self::Goal(_, _, Some(register))
            | Self::SpanStart(register)
            | Self::SpanEnd(_, register) => register.0..register.0 + 1,
            Self::StartTurn => TURN.0..TURN.0 + 1,
            _ => 0..0,
        }
    }

    /// Of the registers that are live after this step, those that are older than it.
    pub fn outlasting(&self, live: &[Register]) -> Vec<Register> {
        let written = self.written();
        live.iter()
            .copied()
            .filter_vec(|register| !written.contains(&register.0))
    }

    fn add_read(&self, live: &mut Vec<Register>) {
        match self {
            Self::Call(invoke) => {
                add_terms(live, &invoke.inputs);
                if let Some(Subquery::Look {
                    offset: Some(offset),
                    ..
                }) = invoke.subquery
                {
                    add(live, offset);
                }
            }
            Self::Goal(_, inputs, _) => add_terms(live, inputs),
            Self::Unify(register, term) => {
                add(live, *register);
                add_terms(live, std::slice::from_ref(term));
            }
            Self::Append([list, last], term, _) => {
                add(live, *list);
                add(live, *last);
                add_terms(live, std::slice::from_ref(term));
            }
            Self::Open(register, ..) => add(live, *register),
            Self::SpanEnd(start, _) => add_terms(live, std::slice::from_ref(start)),
            Self::Gap(_, start) => add_terms(live, start.as_slice()),
            Self::EndTurn(_) => add(live, TURN),
            Self::Scan(..)
            | Self::Test(..)
            | Self::Fresh(_)
            | Self::SpanStart(_)
            | Self::Run(_)
            | Self::StartTurn => {}
        }
    }
}
