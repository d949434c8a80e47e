//! Which registers hold values that are still needed, at each point of a block.

use crate::program::{Block, End, Register, Step, Subquery};
use dcg_grammar::RuleTerm;
use std::collections::BTreeSet;
use std::ops::Range;

pub type Live = BTreeSet<Register>;

fn add_terms<'t>(live: &mut Live, terms: impl IntoIterator<Item = &'t RuleTerm>) {
    for term in terms {
        term.each_variable(&mut |register| _ = live.insert(register));
    }
}

impl Block {
    /// The live registers before each step, and then before the end.
    pub fn live(&self) -> Vec<Live> {
        let mut live = self.end.live();
        let mut lists = vec![live.clone()];
        for step in self.steps.iter().rev() {
            step.go_back(&mut live);
            lists.push(live.clone());
        }
        lists.reverse();
        lists
    }

    /// Removes the steps that take a position which nothing uses. Gives the live registers at its start.
    pub(crate) fn drop_unused_positions(&mut self) -> Live {
        let mut live = match &mut self.end {
            End::Branch(branch) => {
                let mut live = Live::new();
                for arm in &mut branch.arms {
                    live.extend(&arm.block.drop_unused_positions());
                }
                live
            }
            end => end.live(),
        };
        for step in std::mem::take(&mut self.steps).into_iter().rev() {
            if !matches!(step, Step::Position(to) | Step::LastEnd(to) if !live.contains(&to)) {
                step.go_back(&mut live);
                self.steps.push(step);
            }
        }
        self.steps.reverse();
        live
    }
}

impl End {
    fn live(&self) -> Live {
        let mut live = Live::new();
        match self {
            Self::Return(_, terms) => add_terms(&mut live, terms),
            Self::Jump(invoke) => add_terms(&mut live, &invoke.inputs),
            Self::Branch(branch) => {
                for block in branch.arms.iter().map(|arm| &arm.block) {
                    let mut own = block.end.live();
                    (block.steps.iter().rev()).for_each(|step| step.go_back(&mut own));
                    live.extend(&own);
                }
            }
            Self::Fail => {}
        }
        live
    }
}

impl Step {
    /// The registers that it writes.
    pub fn written(&self) -> Range<u32> {
        match self {
            Self::Call(invoke) => invoke.outputs.clone(),
            Self::Open(_, _, outputs) | Self::Append(_, _, outputs) => outputs.clone(),
            Self::Scan(_, register)
            | Self::Fresh(register)
            | Self::Goal(_, _, Some(register))
            | Self::Position(register)
            | Self::LastEnd(register)
            | Self::SpanStart(_, register)
            | Self::SpanEnd(_, _, register)
            | Self::Indent(register)
            | Self::RegionStart(_, register) => register.0..register.0 + 1,
            _ => 0..0,
        }
    }

    /// Of the registers that are live after this step, those that are older than it.
    pub fn outlasting(&self, live: &Live) -> Live {
        let mut older = live.clone();
        self.remove_written(&mut older);
        older
    }

    fn remove_written(&self, live: &mut Live) {
        for register in self.written() {
            live.remove(&dcg_grammar::Variable(register));
        }
    }

    /// Turns the registers that are live after this step into those before it.
    fn go_back(&self, live: &mut Live) {
        self.remove_written(live);
        match self {
            Self::Call(invoke) => {
                add_terms(live, &invoke.inputs);
                if let Some(Subquery::Look { offset, .. }) = invoke.subquery {
                    live.extend(offset);
                }
            }
            Self::InBlock(blanks, _) => _ = live.insert(*blanks),
            Self::Goal(_, inputs, _) | Self::Run { inputs, .. } => add_terms(live, inputs),
            Self::Unify(register, term) | Self::SpanEnd(term, register, _) => {
                live.insert(*register);
                add_terms(live, [term]);
            }
            Self::Link(left, right) => add_terms(live, [left, right]),
            Self::Append(list, term, _) => {
                live.extend(list);
                add_terms(live, [term]);
            }
            Self::Open(register, ..)
            | Self::SpanStart(register, _)
            | Self::EndTurn(_, register) => {
                live.insert(*register);
            }
            Self::Gap(_, start) => add_terms(live, start),
            Self::RegionStart(term, _) | Self::RegionEnd(_, term) => add_terms(live, [term]),
            Self::Scan(..)
            | Self::Test(..)
            | Self::Fresh(_)
            | Self::Position(_)
            | Self::LastEnd(_)
            | Self::Indent(_) => {}
        }
    }
}
