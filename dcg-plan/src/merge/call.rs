//! Paths that make the same call in; out, one step that makes it for them all.
//!
//! They agree in what decides. Where they differ in an argument that builds, the callee gets a
//! variable in its place, which each path links to its own term once it is alone.

use super::Merger;
use crate::path::{Callee, Path};
use crate::program::{Completion, Invoke, Step, Subquery};
use crate::traced::Mode;
use dcg_grammar::RuleTerm;
use dcg_grammar::modes::Direction;
use dcg_grammar::unify::TooLarge;

impl Merger<'_> {
    /// Adds to `steps` what has to be built first.
    pub(super) fn call(
        &mut self,
        steps: &mut Vec<Step>,
        paths: &mut [Path],
        callee: Callee,
    ) -> Result<Step, TooLarge> {
        let (traced, id, head) = (self.context.traced, callee.nonterminal, paths[0].head);
        let (facts, is_once) = (&traced.facts[id.index()], traced.grammar.is_once(id));
        let is_last = paths.iter().all(|path| path.items().count() == 1);
        let is_turn = is_last && self.loops.of[id.index()] == self.loops.of[head.index()];
        let enters_loop = is_last && self.loops.cyclic[id.index()];
        // Every cycle of calls has one that comes after some input, so the table cuts them all.
        let is_tabled = self.tables
            && paths[0].has_moved
            && self.recursion.of[id.index()] == self.recursion.of[head.index()]
            && facts.is_subtree
            && !(is_once || is_turn);
        match paths {
            [path] if enters_loop => path.build_around_holes(steps, &mut self.context)?,
            [path] => path.build(steps, &mut self.context)?,
            _ => {}
        }
        let (mut inputs, mut outputs) = (callee.inputs, Vec::new());
        for (index, &mode) in facts.modes.iter().enumerate() {
            let is_needed = mode == Mode::Builds(Direction::In);
            let may_be_given = is_needed || mode == Mode::BuildsEitherWay || enters_loop;
            // A result is the same for every caller only if none of them has a hand in it.
            if mode != Mode::Decides && may_be_given && !is_once {
                self.has_withheld_inputs |= is_tabled && is_needed;
                if !is_tabled {
                    inputs[index] = self.building_input(steps, paths, index, is_needed)?;
                }
            }
            if inputs[index].is_none() {
                outputs.push((index, mode != Mode::Decides));
            }
        }
        let is_input = inputs.iter().map(Option::is_some).collect();
        let mut invoke = Invoke {
            completed: shared_completions(paths),
            function: self.context.signatures.function(id, is_input),
            inputs: inputs.into_iter().flatten().collect(),
            subquery: is_once.then_some(Subquery::Once),
            is_in_order: (paths.iter())
                .all(|path| path.is_ranked() && path.rank() == paths[0].rank()),
            is_tabled,
            ..Invoke::default()
        };
        for path in paths {
            invoke.outputs = path.pass_call(&outputs);
        }
        Ok(Step::Call(invoke))
    }

    /// What to give for an argument that builds. With `None`, the callee returns it instead.
    fn building_input(
        &mut self,
        steps: &mut Vec<Step>,
        paths: &mut [Path],
        index: usize,
        is_needed: bool,
    ) -> Result<Option<RuleTerm>, TooLarge> {
        let context = &mut self.context;
        let mut value = match paths {
            [path] => path.argument_with_holes(index, is_needed, steps, context)?,
            _ => paths[0].argument(index, context)?,
        };
        for path in &paths[1..] {
            let own = path.argument(index, context)?;
            value = value.filter(|value| own.as_ref() == Some(value));
        }
        if value.is_none() && is_needed {
            let mut stand_in = Default::default();
            for path in paths {
                stand_in = path.stand_in(index);
            }
            steps.push(Step::Fresh(stand_in));
            value = Some(RuleTerm::Variable(stand_in));
        }
        Ok(value)
    }
}

/// The rules to note before a call. If the paths differ in them, each notes its own afterwards.
fn shared_completions(paths: &mut [Path]) -> Vec<Completion> {
    if paths
        .iter()
        .all(|path| path.completed == paths[0].completed)
    {
        let shared = paths[0].completed.clone();
        paths.iter_mut().for_each(|path| path.completed.clear());
        return shared;
    }
    for completion in paths.iter_mut().flat_map(|path| &mut path.completed) {
        completion.later += 1;
    }
    Vec::new()
}
