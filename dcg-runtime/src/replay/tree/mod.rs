//! A derivation in; out, its tree, with all the input between its leaves as trivia.

mod leaves;
mod outline;

use super::walk::region_ends;
use crate::problem::Problem;
use crate::tree::{Tree, TreeBuilder};
use dcg_grammar::RuleId;
use leaves::Leaves;
use outline::{Outline, Step};

/// The tree of a derivation of the entry.
pub(crate) fn tree(problem: &Problem<'_>, derivation: &[RuleId]) -> Tree {
    grow(problem, derivation, None)
}

/// The tree of a derivation whose first terminal is at `start`. Its first rule is always a node, unless
/// it only joins others. What comes before and after it is left out.
pub(crate) fn subtree(problem: &Problem<'_>, derivation: &[RuleId], start: usize) -> Tree {
    grow(problem, derivation, Some(start))
}

fn grow(problem: &Problem<'_>, derivation: &[RuleId], start: Option<usize>) -> Tree {
    let (grammar, input, original) = (problem.grammar, &problem.input, problem.input.original());
    problem.with_skip_rules(|longest_match| {
        let pieces = usize::from(grammar.skips()) * derivation.len() / 2;
        let mut builder = TreeBuilder::new(derivation.len() * 2, pieces);
        let mut leaves = Leaves::new(problem, longest_match, start);
        // The next record of a prefix starts after the last terminal.
        let is_whole = start.is_none() && !grammar.is_open_ended;
        let start = start.unwrap_or_else(|| {
            let skips = outline::skips(grammar, grammar.default_skip);
            leaves.skip(&mut builder, skips, input.start..input.end)
        });
        let mut rules = derivation.iter().map(|id| &grammar.rules[id.index()]);
        if let Some(root) = rules.find(|rule| rule.origin.number != 0)
            && !outline::is_written(grammar, root)
        {
            let label = builder.label(outline::rule_label(grammar, root));
            builder.open(label, start);
        }
        add_nodes(problem, derivation, start, &mut builder, &mut leaves);
        if is_whole {
            leaves.add_trivia(&mut builder, original.start_offset(original.end));
        }
        let source = original.text.map_or("", |text| &text[..leaves.covered]);
        builder.finish(source, &|at| input.offsets(at..at).start)
    })
}

/// A rule that has called another, and has steps left.
struct Caller {
    step: u32,
    /// The innermost node that was open at the call.
    node: u32,
    /// The position at which the rule started.
    start: usize,
}

fn add_nodes(
    problem: &Problem<'_>,
    derivation: &[RuleId],
    start: usize,
    builder: &mut TreeBuilder,
    leaves: &mut Leaves<'_, '_, '_>,
) {
    let (mut outline, mut callers) = (Outline::new(problem.grammar), Vec::new());
    // The end of the last terminal, and the start of the next.
    let (mut end, mut next) = (start, start);
    // Where the input ends, and where it ended outside each open region.
    let (mut limit, mut outer_limits) = (problem.input.end, Vec::new());
    let mut region_ends = region_ends(problem, derivation, start).into_iter();
    for &rule in derivation {
        let ((mut step, label), mut start) = (outline.of(rule, problem.grammar, builder), next);
        if let Some(label) = label {
            builder.open(label, next);
        }
        loop {
            step += 1;
            let skips = match outline.steps[step - 1] {
                Step::LastCall => break,
                Step::Call => {
                    let (step, node) = (step as u32, builder.innermost());
                    break callers.push(Caller { step, node, start });
                }
                Step::Return => {
                    let Some(caller) = callers.pop() else { return };
                    builder.close_inside(caller.node);
                    (step, start) = (caller.step as usize, caller.start);
                    continue;
                }
                Step::Leaf(ref leaf) => {
                    end = leaf.extent.end(problem, next..limit);
                    leaves.add(builder, leaf, next..end);
                    leaf.skips
                }
                Step::Gap(skips) if end > start => {
                    leaves.forget_skipped(end);
                    skips
                }
                Step::Gap(_) => continue,
                Step::RegionStart => {
                    outer_limits.push(limit);
                    (end, limit) = (next, region_ends.next().unwrap_or(limit));
                    continue;
                }
                Step::RegionEnd(skips) => {
                    (end, limit) = (limit, outer_limits.pop().unwrap_or(limit));
                    skips
                }
            };
            next = leaves.skip(builder, skips, end..limit);
        }
    }
}
