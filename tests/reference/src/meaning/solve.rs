//! One tree of the skeleton goes in; its answer comes out, if its equations and goals hold.

use super::flat::{Flat, Step};
use super::scan::{self, Scanner};
use super::trees::Node;
use super::{Answer, Binding, Tree};
use crate::term::Substitution;
use crate::{Goal, Term, Terminal};

pub(crate) fn answer(
    flat: &Flat,
    scanner: &Scanner,
    root: &Node,
    binding: Option<&Binding>,
) -> Option<Answer> {
    let mut problem = Problem {
        flat,
        scanner,
        values: Substitution::default(),
        goals: Vec::new(),
        is_faulty: false,
    };
    let (name, arity) = &flat.source.entry;
    let first = problem.values.fresh(*arity);
    let mut arguments: Vec<_> = (first..first + arity).map(Term::Variable).collect();
    if let Some(binding) = binding {
        arguments[binding.index] = binding.value.clone();
    }
    let tree = problem.state(root, &arguments)?.pop()?;
    problem.run_goals()?;
    let entry = problem.values.resolve(&Term::apply(name, arguments));
    Some(Answer {
        text: entry.renumbered().to_string(),
        is_faulty: problem.is_faulty,
        tree,
    })
}

/// Its methods return `None` where the tree is no parse.
struct Problem<'a> {
    flat: &'a Flat<'a>,
    scanner: &'a Scanner<'a>,
    values: Substitution,
    /// Each with the number of the first variable of its rule.
    goals: Vec<(&'a Goal, usize)>,
    is_faulty: bool,
}

/// Why a goal can be judged neither true nor false.
#[derive(Clone, Copy)]
enum Undecided {
    Waiting,
    Faulty,
}

fn shifted(term: &Term, base: usize) -> Term {
    term.map(&mut |variable| Term::Variable(base + variable))
}

impl Problem<'_> {
    fn equate(&mut self, term: &Term, base: usize, value: &Term) -> Option<()> {
        self.values.unify(&shifted(term, base), value).then_some(())
    }

    /// Solves the node's equations, collects its goals, and returns the trees that it shows as.
    fn state(&mut self, node: &Node, arguments: &[Term]) -> Option<Vec<Tree>> {
        let rule = &self.flat.rules[node.rule];
        let base = self.values.fresh(rule.variables);
        for (parameter, argument) in rule.arguments.iter().zip(arguments) {
            self.equate(parameter, base, argument)?;
        }
        let mut children = Vec::new();
        for (index, (step, part)) in rule.body.iter().zip(&node.parts).enumerate() {
            match step {
                Step::Call(_, terms) | Step::Clause(_, terms) => {
                    let terms: Vec<_> = terms.iter().map(|term| shifted(term, base)).collect();
                    children.extend(self.state(part.child.as_ref()?, &terms)?);
                }
                Step::Terminal(Terminal::Literal(_)) => {}
                Step::Terminal(
                    terminal @ (Terminal::Any(term)
                    | Terminal::Class(_, term)
                    | Terminal::Token(_, term)),
                ) => {
                    let text = &self.scanner.input[self.scanner.skip(part.from)..part.to];
                    match scan::value(terminal, text) {
                        Some(value) if let Some(term) = term => self.equate(term, base, &value)?,
                        Some(_) => {}
                        None => self.is_faulty = true,
                    }
                }
                Step::Goal(goal) => self.goals.push((goal, base)),
                Step::Span(term) => {
                    let start = self.scanner.skip(node.parts[index - 1].from);
                    let bounds = [start, part.to.max(start)].map(|at| Term::Int(at as i64));
                    self.equate(term, base, &Term::apply("-", bounds.to_vec()))?;
                }
            }
        }
        let Some(number) = rule.number else {
            return Some(children);
        };
        let edges = node.parts.first().zip(node.parts.last());
        let covered = edges.filter(|(first, last)| first.from < last.to);
        Some(vec![Tree {
            name: self.flat.names[rule.head].clone(),
            rule: number,
            range: covered.map(|(first, last)| self.scanner.skip(first.from)..last.to),
            children,
        }])
    }

    /// Runs the goals in rounds, until a round decides none.
    fn run_goals(&mut self) -> Option<()> {
        loop {
            let round = std::mem::take(&mut self.goals);
            for &(goal, base) in &round {
                match self.judge(goal, base) {
                    Ok(true) => {}
                    Ok(false) => return None,
                    Err(Undecided::Waiting) => self.goals.push((goal, base)),
                    Err(Undecided::Faulty) => self.is_faulty = true,
                }
            }
            if self.goals.len() == round.len() {
                // As in Prolog, a `dif` that stays open holds.
                let is_stuck = |(goal, _): &(&Goal, _)| !matches!(goal, Goal::Dif(..));
                self.is_faulty |= round.iter().any(is_stuck);
                return Some(());
            }
        }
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
            Goal::Is(..) => self.values.unify(&a, &Term::Int(evaluate(&b)?)),
            Goal::Less(..) => evaluate(&a)? < evaluate(&b)?,
            Goal::AtLeast(..) => evaluate(&a)? >= evaluate(&b)?,
        })
    }
}

fn evaluate(expression: &Term) -> Result<i64, Undecided> {
    let value = match expression {
        Term::Int(value) => Some(*value),
        Term::Variable(_) => return Err(Undecided::Waiting),
        Term::Compound(operator, operands) if operands.len() == 2 => {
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
