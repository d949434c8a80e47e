//! Last calls as jumps, and right recursion as a loop that appends (tail recursion modulo cons).
//!
//! In: functions, some of which end `r = self(…); return [x|r]`. Out: the same, where those add
//! `[x|_]` to a list that they are handed, and jump back to their start. Leaving the list, first or
//! by backtracking, then costs one step however long it is.

use crate::program::{Block, Completion, End, Function, FunctionId, Invoke, LIST, Step};
use dcg_grammar::{Name, RuleTerm, Variable};

const NIL: RuleTerm = RuleTerm::Atom(Name::NIL);

/// What this pass needs to know of a function.
pub(crate) struct Kind {
    /// Whether every call of it completes one written rule.
    pub is_whole: bool,
    /// Whether none of its arguments decides, so that an error can do without some of its turns.
    pub is_periodic: bool,
}

pub(crate) fn make(functions: &mut [Function], kinds: &[Kind]) {
    // For each function that becomes a loop, whether it builds a list.
    let mut loops = vec![None; functions.len()];
    let mut starts = Vec::new();
    for (index, function) in functions.iter_mut().enumerate() {
        starts.push(function.body.steps[0].clone());
        function.body.drop_unused_positions();
        function.body.each_mut(&mut |block| {
            jump(block);
            if let Some(cells) = cells_before_self(block, FunctionId::new(index))
                && kinds[index].is_whole
            {
                *loops[index].get_or_insert(false) |= !cells.is_empty();
            }
        });
    }
    for (index, (function, start)) in functions.iter_mut().zip(starts).enumerate() {
        let (id, mut has_turns) = (FunctionId::new(index), false);
        let end_turn = Step::EndTurn(function.written, Variable(start.written().start));
        function.body.each_mut(&mut |block| {
            let repeat = loops[index].and_then(|builds| repeat(block, id, builds));
            for step in &mut block.steps {
                if let Step::Call(invoke) = step {
                    enter(invoke, &loops);
                }
            }
            match (&mut block.end, repeat, loops[index]) {
                (end, Some(invoke), _) => *end = End::Jump(invoke),
                (End::Jump(invoke), ..) => enter(invoke, &loops),
                (_, _, Some(builds)) => leave(block, builds),
                _ => {}
            }
            if kinds[index].is_periodic && matches!(&block.end, End::Jump(to) if to.function == id)
            {
                block.steps.push(end_turn.clone());
                has_turns = true;
            }
        });
        if has_turns && function.body.steps.first() != Some(&start) {
            function.body.steps.insert(0, start);
        }
        if loops[index] == Some(true) {
            function.parameters.extend_from_slice(&LIST);
        }
    }
}

/// Makes a jump of a last call that leaves nothing to do.
fn jump(block: &mut Block) {
    let End::Return(completed, outputs) = &block.end else {
        return;
    };
    let is_tail = |step: &mut Step| {
        matches!(step, Step::Call(invoke)
            if completed.is_empty() && invoke.subquery.is_none() && !invoke.is_tabled && passes_on(invoke, outputs))
    };
    if let Some(Step::Call(invoke)) = block.steps.pop_if(is_tail) {
        block.end = End::Jump(invoke);
    }
}

/// Where a block ends by calling its own function and returning the results as they are, or the
/// only result as the last argument of some compounds: those compounds, outermost first.
fn cells_before_self(block: &Block, id: FunctionId) -> Option<Vec<RuleTerm>> {
    let (Some(Step::Call(invoke)), End::Return(_, outputs)) = (block.steps.last(), &block.end)
    else {
        return None;
    };
    if invoke.function != id || invoke.subquery.is_some() {
        return None;
    }
    let [only] = &outputs[..] else {
        return passes_on(invoke, outputs).then(Vec::new);
    };
    let (result, mut rest, mut cells) = (Variable(invoke.outputs.start), only, Vec::new());
    while let RuleTerm::Compound(name, arguments) = rest {
        let (last, others) = arguments.split_last()?;
        let mut fields = others.to_vec();
        fields.push(NIL);
        let cell = RuleTerm::Compound(*name, fields);
        if cell.any_variable(&|register| register == result) {
            return None;
        }
        cells.push(cell);
        rest = last;
    }
    (*rest == RuleTerm::Variable(result)).then_some(cells)
}

/// Whether the outputs are just the results of the call.
fn passes_on(invoke: &Invoke, outputs: &[RuleTerm]) -> bool {
    outputs.len() == invoke.outputs.len()
        && (0..outputs.len())
            .all(|at| outputs[at] == RuleTerm::Variable(Variable(invoke.outputs.start + at as u32)))
}

/// Replaces a block's last call by steps that append, and gives the jump that is to follow them.
fn repeat(block: &mut Block, id: FunctionId, builds: bool) -> Option<Invoke> {
    let cells = cells_before_self(block, id)?;
    let (Some(Step::Call(mut invoke)), End::Return(completed, _)) = (block.steps.pop(), &block.end)
    else {
        return None;
    };
    invoke.completed.push(Completion::HOLE);
    invoke.completed.extend_from_slice(completed);
    invoke.completed.push(Completion::FILL);
    let mut list = LIST;
    for cell in cells {
        list = append(block, list, cell);
    }
    if builds {
        invoke.inputs.extend(list.map(RuleTerm::Variable));
    }
    Some(invoke)
}

fn append(block: &mut Block, list: [Variable; 2], term: RuleTerm) -> [Variable; 2] {
    let first = block.names.len() as u32;
    block.names.extend_from_slice(&[None; 2]);
    block.steps.push(Step::Append(list, term, first..first + 2));
    [Variable(first), Variable(first + 1)]
}

/// Gives a call of a loop an empty list to start from.
fn enter(invoke: &mut Invoke, loops: &[Option<bool>]) {
    if let Some(builds) = loops[invoke.function.index()] {
        invoke.completed.push(Completion::HOLE);
        if builds {
            invoke.inputs.extend_from_slice(&[NIL; 2]);
        }
    }
}

/// Makes a loop's last turn return the whole list.
fn leave(block: &mut Block, builds: bool) {
    if let End::Return(completed, outputs) = &mut block.end {
        let (mut completed, mut outputs) = (std::mem::take(completed), std::mem::take(outputs));
        completed.push(Completion::FILL);
        if let Some(rest) = outputs.pop_if(|_| builds) {
            outputs.push(RuleTerm::Variable(append(block, LIST, rest)[0]));
        }
        block.end = End::Return(completed, outputs);
    }
}
