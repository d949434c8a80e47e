//! One tree of the skeleton goes in; its answer comes out, if its equations and goals hold.

use std::rc::Rc;

use super::flat::{FlatItem, Scope};
use super::stretches::Start;
use super::trees::{Node, Part, Search};
use super::{Answer, Binding, Tree};
use crate::term::Substitution;
use crate::{Goal, OwnedTerm, Terminal};

/// Why a tree has no answer.
pub(crate) enum Stop {
    NoParse,
    /// A lookahead has too many trees or a fault, or a term is too large.
    Unsure,
}

fn require(holds: bool) -> Result<(), Stop> {
    holds.then_some(()).ok_or(Stop::NoParse)
}

pub(crate) fn answer<'a>(
    search: &mut Search<'a>,
    root: &Node<'a>,
    binding: Option<&Binding>,
) -> Result<Answer, Stop> {
    let (name, arity) = &search.stretches.flat.source.entry;
    let mut problem = Problem::new(search);
    let mut arguments = problem.fresh(*arity);
    if let Some(binding) = binding {
        let base = problem.values.fresh(binding.value.variables());
        arguments[binding.index] = shifted(&binding.value, base);
    }
    let tree = problem.solve(root, &arguments)?.remove(0);
    let entry = problem.values.resolve(&OwnedTerm::apply(name, arguments));
    if problem.values.has_overflowed.get() {
        return Err(Stop::Unsure);
    }
    let entry = entry.renumbered();
    Ok(Answer {
        text: entry.to_string(),
        arguments: entry.arguments().to_vec(),
        end: root.parts.last().map_or(0, |part| part.to),
        is_faulty: problem.is_faulty,
        tree,
    })
}

struct Problem<'s, 'a> {
    search: &'s mut Search<'a>,
    values: Substitution,
    /// Each with the number of the first variable of its rule.
    goals: Vec<(&'a Goal, usize)>,
    /// Each `not` and `peek` that has yet to be judged.
    lookaheads: Vec<Look<'a>>,
    is_faulty: bool,
}

struct Look<'a> {
    must_match: bool,
    start: Start<'a>,
    inputs: &'a [usize],
    base: usize,
}

/// Why a goal can be judged neither true nor false.
#[derive(Clone, Copy)]
enum Undecided {
    Waiting,
    Faulty,
}

fn shifted(term: &OwnedTerm, base: usize) -> OwnedTerm {
    term.map(&mut |variable| OwnedTerm::Variable(base + variable))
}

fn start_of<'a>(head: usize, part: &Part<'a>) -> Start<'a> {
    Start {
        head,
        from: part.from,
        context: part.context,
    }
}

impl<'s, 'a> Problem<'s, 'a> {
    fn new(search: &'s mut Search<'a>) -> Self {
        Self {
            search,
            values: Substitution::default(),
            goals: Vec::new(),
            lookaheads: Vec::new(),
            is_faulty: false,
        }
    }

    fn fresh(&mut self, count: usize) -> Vec<OwnedTerm> {
        let first = self.values.fresh(count);
        (first..first + count).map(OwnedTerm::Variable).collect()
    }

    fn equate(&mut self, term: &OwnedTerm, base: usize, value: &OwnedTerm) -> Result<(), Stop> {
        require(self.values.unify(&shifted(term, base), value))
    }

    /// The first match of a helper from some start. Each tree is a problem of its own, which
    /// is given the values of the inputs and nothing else.
    fn first_match(
        &mut self,
        start: Start<'a>,
        inputs: &[usize],
        base: usize,
    ) -> Result<Option<Rc<Node<'a>>>, Stop> {
        let value = |&input: &usize| {
            (
                input,
                self.values.resolve(&OwnedTerm::Variable(base + input)),
            )
        };
        let inputs: Vec<_> = inputs.iter().map(value).collect();
        let trees = self.search.starting_at(start, |_| true);
        let trees = trees.filter(|_| inputs.iter().all(|input| input.1.is_ground()));
        let mut first = None;
        for tree in trees.ok_or(Stop::Unsure)? {
            let arity = self.search.stretches.flat.rules[tree.rule].arguments.len();
            let mut problem = Problem::new(self.search);
            let mut arguments = problem.fresh(arity);
            for (index, value) in &inputs {
                arguments[*index] = value.clone();
            }
            match problem.solve(&tree, &arguments) {
                Err(Stop::NoParse) => {}
                Ok(_) if !problem.is_faulty && problem.goals.is_empty() => {
                    first = first.or(Some(tree))
                }
                _ => return Err(Stop::Unsure),
            }
        }
        Ok(first)
    }

    fn solve(&mut self, root: &Node<'a>, arguments: &[OwnedTerm]) -> Result<Vec<Tree>, Stop> {
        let solved =
            (self.state(root, arguments)).and_then(|trees| self.run_goals().map(|()| trees));
        match self.values.has_overflowed.get() {
            true => Err(Stop::Unsure),
            false => solved,
        }
    }

    /// Solves the node's equations, collects its goals, and returns the trees that it shows as.
    fn state(&mut self, node: &Node<'a>, arguments: &[OwnedTerm]) -> Result<Vec<Tree>, Stop> {
        let (flat, scanner) = (self.search.stretches.flat, self.search.stretches.scanner);
        let input = scanner.input;
        let rule = &flat.rules[node.rule];
        let base = self.values.fresh(rule.variables);
        for (parameter, argument) in rule.arguments.iter().zip(arguments) {
            self.equate(parameter, base, argument)?;
        }
        let mut children = Vec::new();
        for (index, (step, part)) in rule.body.iter().zip(&node.parts).enumerate() {
            if let FlatItem::Take(count, _) | FlatItem::Scoped(Scope::Within(count), ..) = step {
                let OwnedTerm::Int(count) = self.values.resolve(&shifted(count, base)) else {
                    return Err(Stop::Unsure);
                };
                require(scanner.unit_ends(part.from).get(count as usize) == Some(&part.to))?;
            }
            match step {
                FlatItem::Aligned { .. } => {}
                FlatItem::Take(_, term) => {
                    let text = &input[part.start.min(part.to)..part.to];
                    self.equate(term, base, &OwnedTerm::atom(text))?;
                }
                FlatItem::Call(_, terms)
                | FlatItem::Clause(_, terms)
                | FlatItem::Scoped(_, _, terms) => {
                    let terms: Vec<_> = terms.iter().map(|term| shifted(term, base)).collect();
                    children.extend(self.state(part.child.as_ref().ok_or(Stop::NoParse)?, &terms)?);
                }
                FlatItem::Terminal(Terminal::Literal(_) | Terminal::Caseless(_)) => {}
                FlatItem::Terminal(
                    terminal @ (Terminal::Any(term)
                    | Terminal::Class(_, term)
                    | Terminal::Integer(_, term)
                    | Terminal::Token(_, term)),
                ) => {
                    let text = &input[part.start..part.to];
                    match scanner.value(terminal, text) {
                        Some(value) if let Some(term) = term => self.equate(term, base, &value)?,
                        Some(_) => {}
                        None => self.is_faulty = true,
                    }
                }
                FlatItem::Goal(goal) => self.goals.push((goal, base)),
                FlatItem::Look(must_match, helper, inputs) => self.lookaheads.push(Look {
                    must_match: *must_match,
                    start: start_of(*helper, part),
                    inputs,
                    base,
                }),
                FlatItem::IsFirst(inputs) => {
                    let call = &node.parts[index - 1];
                    let own = call.child.as_ref().ok_or(Stop::NoParse)?;
                    let first =
                        self.first_match(start_of(flat.rules[own.rule].head, call), inputs, base)?;
                    require(first.is_some_and(|first| {
                        first.leftmost_derivation() == own.leftmost_derivation()
                    }))?;
                }
                FlatItem::Text(count, term) => {
                    let start = node.parts[index - count].start;
                    self.equate(
                        term,
                        base,
                        &OwnedTerm::atom(&input[start..part.to.max(start)]),
                    )?;
                }
                FlatItem::Span(count, term) => {
                    let start = node.parts[index - count].start;
                    let bounds = [start, part.to.max(start)].map(|at| OwnedTerm::Int(at as i64));
                    self.equate(term, base, &OwnedTerm::apply("-", bounds.to_vec()))?;
                }
            }
        }
        let Some(number) = rule.number else {
            return Ok(children);
        };
        let edges = node.parts.first().zip(node.parts.last());
        let covered = edges.filter(|(first, last)| first.from < last.to);
        Ok(vec![Tree {
            name: flat.names[rule.head].clone(),
            rule: number,
            range: covered.map(|(first, last)| first.start..last.to),
            children,
        }])
    }

    /// Runs the goals in rounds, until a round decides none.
    fn run_goals(&mut self) -> Result<(), Stop> {
        loop {
            let round = std::mem::take(&mut self.goals);
            for &(goal, base) in &round {
                match self.judge(goal, base) {
                    Ok(true) => {}
                    Ok(false) => return Err(Stop::NoParse),
                    Err(Undecided::Waiting) => self.goals.push((goal, base)),
                    Err(Undecided::Faulty) => self.is_faulty = true,
                }
            }
            if self.goals.len() == round.len() {
                // As in Prolog, a `dif` that stays open holds.
                let is_stuck = |(goal, _): &(&Goal, _)| !matches!(goal, Goal::Dif(..));
                self.is_faulty |= round.iter().any(is_stuck);
                return self.run_lookaheads();
            }
        }
    }

    /// They bind nothing, so they can come last. One whose inputs are not bound by then is a fault.
    fn run_lookaheads(&mut self) -> Result<(), Stop> {
        for look in std::mem::take(&mut self.lookaheads) {
            let value = |input| self.values.resolve(&OwnedTerm::Variable(look.base + input));
            if look.inputs.iter().all(|&input| value(input).is_ground()) {
                let found = self.first_match(look.start, look.inputs, look.base)?;
                require(found.is_some() == look.must_match)?;
            } else {
                self.is_faulty = true;
            }
        }
        Ok(())
    }

    fn judge(&mut self, goal: &Goal, base: usize) -> Result<bool, Undecided> {
        let (Goal::Unify(a, b)
        | Goal::Dif(a, b)
        | Goal::Is(a, b)
        | Goal::Less(a, b)
        | Goal::AtLeast(a, b)) = goal;
        let [a, b] = [a, b].map(|term| self.values.resolve(&shifted(term, base)));
        Ok(match goal {
            Goal::Unify(..) => self.values.unify(&a, &b),
            Goal::Dif(..) if a != b && self.values.clone().unify(&a, &b) => {
                return Err(Undecided::Waiting);
            }
            Goal::Dif(..) => a != b,
            Goal::Is(..) => self.values.unify(&a, &OwnedTerm::Int(evaluate(&b)?)),
            Goal::Less(..) => evaluate(&a)? < evaluate(&b)?,
            Goal::AtLeast(..) => evaluate(&a)? >= evaluate(&b)?,
        })
    }
}

fn evaluate(expression: &OwnedTerm) -> Result<i64, Undecided> {
    let value = match expression {
        OwnedTerm::Int(value) => Some(*value),
        OwnedTerm::Variable(_) => return Err(Undecided::Waiting),
        OwnedTerm::Compound(operator, operands) if operands.len() == 2 => {
            let (a, b) = (evaluate(&operands[0])?, evaluate(&operands[1])?);
            match operator.as_str() {
                "+" => a.checked_add(b),
                "-" => a.checked_sub(b),
                "*" => a.checked_mul(b),
                "%" => a.checked_rem(b),
                _ => None,
            }
        }
        _ => None,
    };
    value.ok_or(Undecided::Faulty)
}
