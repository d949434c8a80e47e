//! Rules as the chart reads them, each compiled when it is first used.
//!
//! A compiled rule is a row of steps, ended by its head. Free arguments are gone, and so are span
//! marks that only feed them. Goals are no steps: they wait from the start of the rule.

use crate::memo::analysis::tables::Program;
use crate::memo::terms::{TermId, Terms};
use dcg_grammar::modes::{Role, Roles};
use dcg_grammar::rows::Run;
use dcg_grammar::{self as grammar, Call, Grammar, Item, NonterminalId, Rule, RuleId, TerminalId};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Action {
    Call(NonterminalId),
    Scan(TerminalId),
    SpanStart,
    SpanEnd,
    Gap(Option<dcg_grammar::SkipId>),
    Indent,
    RegionStart,
    RegionEnd(Option<dcg_grammar::SkipId>),
    /// The mark of a `not` or `peek`, in a grammar that has regions.
    Place,
    Finish(NonterminalId),
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Instruction {
    pub action: Action,
    pub terms: Run,
    /// For a call, what goes down to it: one term for each of `terms`, or none at all.
    pub passed: Run,
    /// Whether the call can lead back to this rule before any input is read. It then passes only
    /// ground terms that it was given, since new ones could make new calls for ever.
    pub is_left_recursive: bool,
}

/// The steps before which a variable may have a value that is still needed.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Life {
    pub first: u32,
    pub last: u32,
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Compiled {
    pub steps: Run,
    /// One for each variable, in order of `first`.
    pub lives: Run,
    /// Each goal is a compound whose functor is its id.
    pub goals: Run,
}

#[derive(Default)]
pub(crate) struct Rules {
    /// The index in `compiled` of each rule, plus one.
    places: Vec<u32>,
    compiled: Vec<Compiled>,
    pub steps: Vec<Instruction>,
    pub lives: Vec<Life>,
    pub cells: Vec<TermId>,
    /// For each variable of the rule being compiled: how often it occurs, and its new number.
    uses: Vec<u32>,
    numbers: Vec<TermId>,
    first_life: usize,
}

/// Where a term stands: its variables are needed up to step `needed`, and bound from `bound` on.
#[derive(Clone, Copy)]
struct Site {
    needed: u32,
    bound: u32,
}

fn kept<'g>(roles: &Roles, call: &'g Call) -> impl Iterator<Item = (&'g grammar::RuleTerm, Role)> {
    let roles = roles.of(call.nonterminal).iter().copied();
    (call.arguments.iter().zip(roles)).filter(|&(_, role)| role != Role::Free)
}

impl Rules {
    #[inline]
    pub fn get(&mut self, program: Program<'_>, terms: &mut Terms, rule: RuleId) -> Compiled {
        match self.places.get(rule.index()) {
            Some(&place) if place > 0 => self.compiled[place as usize - 1],
            _ => self.compile(program, terms, rule),
        }
    }

    #[inline]
    pub fn step(&self, compiled: Compiled, dot: u32) -> Instruction {
        compiled.steps.of(&self.steps)[dot as usize]
    }

    fn compile(&mut self, program: Program<'_>, terms: &mut Terms, id: RuleId) -> Compiled {
        let Program { grammar, roles, .. } = program;
        let rule = &grammar.rules[id.index()];
        let (first_step, first_goal) = (self.steps.len(), self.cells.len());
        self.first_life = self.lives.len();
        self.count_uses(roles, rule);
        // A `not` or `peek` without inputs is part of the skeleton.
        let is_plain_predicate =
            |item: &Item| item.terms().len() == 1 && grammar.predicate(item).is_some();
        let at_start = Site {
            needed: 0,
            bound: 0,
        };
        for item in &rule.body {
            if let Item::Goal(goal, arguments) = item
                && (!roles.is_skeleton
                    || grammar.goals[goal.index()].internal
                    || is_plain_predicate(item))
            {
                let goal = self.compound(terms, TermId::small(goal.index()), arguments, at_start);
                self.cells.push(goal);
            }
        }
        let goals = Run::since(first_goal, &self.cells);
        for (term, role) in kept(roles, &rule.head) {
            if role == Role::Passed {
                self.argument(terms, term, at_start);
            }
        }
        let mut is_leading = true;
        for (index, item) in rule.body.iter().enumerate() {
            let dot = (self.steps.len() - first_step) as u32;
            let is_before_predicate = rule
                .body
                .get(index + 1)
                .is_some_and(|next| grammar.predicate(next).is_some());
            if let Some(mut step) = self.item(
                program,
                terms,
                item,
                rule.body.get(index + 1).is_some_and(is_plain_predicate),
                dot,
            ) {
                if let Item::Call(call) = item
                    && roles.passes(call.nonterminal)
                {
                    step.is_left_recursive = is_leading && program.are_left_recursive(rule, call);
                    step.passed = self.passed(program, rule, index, step);
                }
                if grammar.has_regions && is_before_predicate && step.action == Action::SpanStart {
                    step.action = Action::Place;
                }
                self.steps.push(step);
            }
            is_leading &= program.is_nullable(item);
        }
        let head = kept(roles, &rule.head).map(|(term, _)| term);
        let dot = (self.steps.len() - first_step) as u32;
        let finish = self.make_step(terms, Action::Finish(rule.head.nonterminal), head, dot);
        self.steps.push(finish);
        let compiled = Compiled {
            steps: Run::since(first_step, &self.steps),
            lives: Run::since(self.first_life, &self.lives),
            goals,
        };
        self.compiled.push(compiled);
        self.places.resize(grammar.rules.len(), 0);
        self.places[id.index()] = self.compiled.len() as u32;
        compiled
    }

    fn count_uses(&mut self, roles: &Roles, rule: &Rule) {
        self.numbers.clear();
        self.numbers.resize(rule.variables.len(), TermId::ANY);
        self.uses.clear();
        self.uses.resize(rule.variables.len(), 0);
        if rule.variables.is_empty() {
            return;
        }
        let count = |uses: &mut [u32], term: &grammar::RuleTerm| {
            term.each_variable(&mut |variable| uses[variable.index()] += 1);
        };
        let mut count_kept = |call| {
            for (term, _) in kept(roles, call) {
                count(&mut self.uses, term);
            }
        };
        for call in rule.calls() {
            count_kept(call);
        }
        count_kept(&rule.head);
        for item in &rule.body {
            match item {
                Item::Call(_) | Item::Gap(..) => {}
                Item::SpanEnd([_, end]) => count(&mut self.uses, end),
                _ => (item.terms().iter()).for_each(|term| count(&mut self.uses, term)),
            }
        }
        for item in &rule.body {
            if let Item::SpanEnd([start, end]) = item
                && !self.is_singleton(end)
            {
                count(&mut self.uses, start);
            }
        }
    }

    fn is_singleton(&self, term: &grammar::RuleTerm) -> bool {
        (term.as_variable()).is_some_and(|variable| self.uses[variable.index()] == 1)
    }

    fn item(
        &mut self,
        program: Program<'_>,
        terms: &mut Terms,
        item: &Item,
        is_kept_mark: bool,
        dot: u32,
    ) -> Option<Instruction> {
        let checks = !program.roles.is_skeleton;
        let action = match item {
            Item::Call(call) => {
                let arguments = kept(program.roles, call).map(|(term, _)| term);
                return Some(self.make_step(terms, Action::Call(call.nonterminal), arguments, dot));
            }
            Item::Terminal(terminal, _) => Action::Scan(*terminal),
            Item::SpanStart(start) if is_kept_mark => {
                return Some(self.make_step(terms, Action::SpanStart, [start].into_iter(), dot));
            }
            Item::SpanStart(start) if checks && !self.is_singleton(start) => Action::SpanStart,
            Item::SpanEnd([_, end]) if checks && !self.is_singleton(end) => Action::SpanEnd,
            Item::Indent(_) if checks => Action::Indent,
            Item::RegionStart(both) => {
                return Some(self.make_step(terms, Action::RegionStart, both.iter(), dot));
            }
            Item::RegionEnd(skips, outer) => {
                return Some(self.make_step(
                    terms,
                    Action::RegionEnd(*skips),
                    [outer].into_iter(),
                    dot,
                ));
            }
            Item::Gap(skips, _) => {
                return Some(self.make_step(terms, Action::Gap(*skips), [].iter(), dot));
            }
            _ => return None,
        };
        let arguments = item.terms().iter().filter(|_| checks);
        Some(self.make_step(terms, action, arguments, dot))
    }

    fn make_step<'g>(
        &mut self,
        terms: &mut Terms,
        action: Action,
        arguments: impl Iterator<Item = &'g grammar::RuleTerm>,
        dot: u32,
    ) -> Instruction {
        let site = Site {
            needed: dot,
            bound: dot + 1,
        };
        let start = self.cells.len();
        for argument in arguments {
            let term = self.argument(terms, argument, site);
            self.cells.push(term);
        }
        Instruction {
            action,
            terms: Run::since(start, &self.cells),
            passed: Run::default(),
            is_left_recursive: false,
        }
    }

    fn passed(
        &mut self,
        program: Program<'_>,
        rule: &Rule,
        index: usize,
        step: Instruction,
    ) -> Run {
        let start = self.cells.len();
        let Some(call) = rule.body[index].as_call() else {
            return Run::since(start, &self.cells);
        };
        for ((term, role), cell) in kept(program.roles, call).zip(step.terms.range()) {
            let goes_down = role == Role::Passed
                && (!step.is_left_recursive || is_inherited(program.grammar, rule, index, term));
            let cell = if goes_down {
                self.cells[cell]
            } else {
                TermId::ANY
            };
            self.cells.push(cell);
        }
        Run::since(start, &self.cells)
    }

    #[inline]
    fn argument(&mut self, terms: &mut Terms, term: &grammar::RuleTerm, site: Site) -> TermId {
        if self.is_singleton(term) {
            return TermId::ANY;
        }
        self.term(terms, term, site)
    }

    #[inline]
    fn term(&mut self, terms: &mut Terms, term: &grammar::RuleTerm, site: Site) -> TermId {
        match term {
            grammar::RuleTerm::Variable(variable) => {
                let number = &mut self.numbers[variable.index()];
                if *number == TermId::ANY {
                    *number = TermId::variable(self.lives.len() - self.first_life);
                    self.lives.push(Life {
                        first: site.bound,
                        last: 0,
                    });
                }
                self.lives[self.first_life + number.payload()].last = site.needed;
                *number
            }
            grammar::RuleTerm::Atom(name) => TermId::name(*name),
            grammar::RuleTerm::Int(value) => terms.int(*value),
            grammar::RuleTerm::Float(bits) => terms.float(*bits),
            grammar::RuleTerm::Compound(name, arguments) => {
                self.compound(terms, TermId::name(*name), arguments, site)
            }
        }
    }

    fn compound(
        &mut self,
        terms: &mut Terms,
        functor: TermId,
        arguments: &[grammar::RuleTerm],
        site: Site,
    ) -> TermId {
        let start = self.cells.len();
        for argument in arguments {
            let term = self.term(terms, argument, site);
            self.cells.push(term);
        }
        let compound = terms.compound(functor, &self.cells[start..]);
        self.cells.truncate(start);
        compound
    }
}

/// The hidden argument that has the white space of the enclosing `indented`. A guard's stands elsewhere.
fn indent_of<'c>(grammar: &Grammar, call: &'c Call) -> Option<&'c grammar::RuleTerm> {
    let callee = grammar.nonterminal(call.nonterminal);
    let has_indent = callee.has_indent && !grammar.is_guard(call.nonterminal);
    call.arguments
        .get(callee.written_arity())
        .filter(|_| has_indent)
}

/// Whether a term before item `index` can only be a constant, or a part of what the rule was passed.
fn is_inherited(grammar: &Grammar, rule: &Rule, index: usize, term: &grammar::RuleTerm) -> bool {
    let Some(variable) = term.as_variable() else {
        return !term.any_variable(&|_| true);
    };
    // The white space of a block has few values, whatever else it has been handed to.
    if (rule.body[index].as_call()).is_some_and(|call| indent_of(grammar, call) == Some(term)) {
        return true;
    }
    let holds_it = |term: &grammar::RuleTerm| term.any_variable(&|other| other == variable);
    !rule.body.iter().enumerate().any(|(at, item)| match item {
        Item::Goal(goal, arguments) => {
            let (_, output) = grammar.goals[goal.index()].kind.split(arguments);
            output.is_some_and(holds_it)
        }
        // It has one value at a position, so it makes no endless calls.
        Item::Indent(_) => false,
        _ => at < index && item.terms().iter().any(holds_it),
    })
}
