//! One rule on its way through a function: what is left to do, and what each variable is so far.
//!
//! A path has two kinds of work. What *decides* is done in order, a step at a time (`decide`), and
//! paths stay together for as long as those steps agree. What only *builds* is put off until the
//! path is alone (`build`). So no tree, span or accumulator can part two paths.
//!
//! Unification is done here, at compile time, wherever one side is a variable that nothing has
//! seen yet (`variables`). A tree is then built once, bottom-up, and a step is left for run time
//! only where two things that already exist have to agree.

mod build;
mod decide;
mod variables;

pub(crate) use decide::{Callee, Next};

use crate::dispatch::Alphabet;
use crate::program::{Completion, RESERVED, Register};
use crate::signatures::{Signature, Signatures};
use crate::traced::{Mode, Traced};
use build::Building;
use dcg_grammar::analysis::Sets;
use dcg_grammar::unify::Effort;
use dcg_grammar::{GoalId, Item, Name, NonterminalId, Rule, RuleId, RuleTerm, Variable, shape};
use std::collections::VecDeque;
use variables::Slot;

#[derive(Clone)]
enum Task {
    /// With whether its value, if it has one, only builds.
    Match(Item, bool),
    Complete(Completion),
}

#[derive(Clone, Default)]
pub(crate) struct Path {
    /// The nonterminal whose rule it is.
    pub head: NonterminalId,
    /// The written rules that it has been unfolded into, outermost first. They rank its parses.
    pub rules: Vec<RuleId>,
    /// Set once it goes through a rule that a transformation made. Later `rules` rank nothing.
    ranked_rules: Option<usize>,
    /// Whether it may have read input since its nonterminal started.
    pub has_moved: bool,
    slots: Vec<Slot>,
    /// For each register so far, the user's variable that it holds.
    names: Vec<Option<Name>>,
    /// The register that has the current position. The next one has the end of the last terminal.
    position: Register,
    tasks: VecDeque<Task>,
    /// The equations and goals that decide, and have not been run.
    equations: VecDeque<(RuleTerm, RuleTerm)>,
    goals: Vec<(GoalId, Vec<RuleTerm>)>,
    /// The starts of spans that decide and that nothing has needed yet, each with its position.
    span_starts: Vec<(Register, RuleTerm)>,
    building: Vec<Building>,
    /// The rules that have been matched, and not yet noted.
    pub completed: Vec<Completion>,
    outputs: Vec<RuleTerm>,
}

/// What advancing a path needs from the planner.
pub(crate) struct Context<'g> {
    pub traced: &'g Traced,
    pub sets: &'g Sets,
    pub alphabet: &'g Alphabet<'g>,
    pub signatures: Signatures,
    pub effort: Effort,
}

/// A rule, ready to be unfolded.
pub(crate) struct Unfoldable<'g> {
    pub rule: &'g Rule,
    pub completion: Option<Completion>,
    /// For each variable.
    pub decides: Vec<bool>,
}

impl Path {
    /// The call that a function stands for, ready to be unfolded.
    pub fn of_function(traced: &Traced, signature: &Signature) -> Self {
        let head = signature.nonterminal;
        let mut path = Self {
            head,
            has_moved: !traced.facts[head.index()].is_subtree,
            ..Self::default()
        };
        path.new_registers(RESERVED);
        let mut call = shape::most_general(&traced.grammar, head).head;
        for (index, argument) in call.arguments.iter_mut().enumerate() {
            *argument = RuleTerm::Variable(Variable::new(path.slots.len()));
            if signature.is_input[index] {
                path.new_registers(1);
            } else {
                path.slots.push(Slot::Free {
                    name: None,
                    decides: traced.modes(head)[index] == Mode::Decides,
                });
                path.outputs.push(argument.clone());
            }
        }
        path.tasks.push_back(Task::Match(Item::Call(call), false));
        path
    }

    pub fn names(&self) -> &[Option<Name>] {
        &self.names
    }

    /// Of two paths, that with the lesser rank has the earlier parses.
    pub fn rank(&self) -> &[RuleId] {
        &self.rules[..self.ranked_rules.unwrap_or(self.rules.len())]
    }

    /// Whether its rank holds every rule that it is in.
    pub fn is_ranked(&self) -> bool {
        self.ranked_rules.is_none()
    }

    /// The items that are left, without the goals and the marks that only build.
    pub fn items(&self) -> impl Iterator<Item = &Item> {
        self.tasks.iter().filter_map(|task| match task {
            Task::Match(item, builds) if !(*builds && item.is_mark()) => Some(item),
            _ => None,
        })
    }

    /// Gives registers to the position and to the end of the last terminal, as they are now.
    pub fn take_position(&mut self) -> [Register; 2] {
        self.position = Variable(self.new_registers(2).start);
        [self.position, self.last_end()]
    }

    fn last_end(&self) -> Register {
        Variable(self.position.0 + 1)
    }

    /// This path with its next item, a call, replaced by the body of a rule.
    pub fn unfold(&self, traced: &Traced, by: &Unfoldable<'_>) -> Self {
        let (mut path, rule) = (self.clone(), by.rule);
        path.pass_what_builds();
        let Some(Task::Match(Item::Call(call), _)) = path.tasks.pop_front() else {
            unreachable!("only a call is unfolded");
        };
        match by.completion {
            Some(completion) => path.rules.push(completion.rule),
            // The one rule that wraps an entry changes no order.
            None if traced.grammar.entries.contains(&call.nonterminal) => {}
            None => _ = path.ranked_rules.get_or_insert(path.rules.len()),
        }
        let base = path.slots.len();
        let variables = rule.variables.iter().zip(&by.decides);
        (path.slots).extend(variables.map(|(&name, &decides)| Slot::Free { name, decides }));
        let rename = |term: &mut RuleTerm| {
            shape::replace_variables(term, &mut |variable| Variable::new(base + variable.index()));
        };
        let arguments = rule.head.arguments.iter().cloned().zip(call.arguments);
        for ((mut own, given), &mode) in arguments.zip(traced.modes(call.nonterminal)) {
            rename(&mut own);
            path.name(&own, &given);
            match mode {
                Mode::Decides => path.equations.push_back((own, given)),
                _ => path.link(own, given),
            }
        }
        let mut tasks = VecDeque::new();
        for mut item in rule.body.iter().cloned() {
            let builds = traced.only_builds(&item, &by.decides);
            item.terms_mut().iter_mut().for_each(rename);
            match item {
                _ if let Some(done) = crate::paper::completion(traced, &item) => {
                    tasks.push_back(Task::Complete(done));
                }
                Item::Goal(goal, terms) if builds => {
                    path.building.push(Building::Goal(goal, terms))
                }
                Item::Goal(goal, terms) => path.goals.push((goal, terms)),
                item => tasks.push_back(Task::Match(item, builds)),
            }
        }
        tasks.extend(by.completion.map(Task::Complete));
        tasks.append(&mut path.tasks);
        path.tasks = tasks;
        path
    }

    /// Moves the completions and marks that come next to the work that is put off.
    fn pass_what_builds(&mut self) {
        loop {
            match self.tasks.front() {
                Some(&Task::Complete(completion)) => self.completed.push(completion),
                Some(Task::Match(Item::SpanStart(offset), true)) => {
                    (self.building).push(Building::SpanStart(self.position, offset.clone()));
                }
                // It cannot fail, so it need not part this path from one that has no span.
                Some(Task::Match(Item::SpanStart(offset), false))
                    if self.as_free(offset).is_some()
                        && !self.goals.iter().any(|(_, terms)| terms.contains(offset)) =>
                {
                    self.span_starts.push((self.position, offset.clone()));
                }
                Some(Task::Match(Item::SpanEnd(bounds), true)) => {
                    (self.building).push(Building::SpanEnd(bounds.clone(), self.last_end()));
                }
                _ => return,
            }
            self.tasks.pop_front();
        }
    }
}
