//! A grammar under transformation, which remembers where its parts came from and which of them decide.

use crate::{Completion, NoPlan, Sizes};
use dcg_grammar::modes::{self, Deciding, Direction};
use dcg_grammar::{
    Call, GoalId, Grammar, Item, Name, Nonterminal, NonterminalId, NonterminalKind, Rule, RuleId,
    RuleTerm, shape,
};

/// What an argument is for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Mode {
    /// It can turn a parse away.
    Decides,
    /// It only builds, and its value goes this way.
    Builds(Direction),
    /// It only builds, and a left corner has turned its flow round. Whoever has the value gives it.
    BuildsEitherWay,
}

/// What the planner knows of a nonterminal beside its rules.
#[derive(Clone)]
pub(crate) struct Facts {
    /// The nonterminal of the source that it is a part of.
    pub written: NonterminalId,
    pub modes: Vec<Mode>,
    /// Whether a match is one whole subtree of the derivation. That of a `d` extends the latest.
    pub is_subtree: bool,
}

/// Rules, each with the written rule that it completes.
pub(crate) struct Traced {
    pub grammar: Grammar,
    pub completions: Vec<Option<Completion>>,
    /// By nonterminal.
    pub facts: Vec<Facts>,
    pub deciding_goals: Vec<bool>,
    /// The goal that marks completions inside the rules of the paper's program.
    pub marker: Option<GoalId>,
    /// What such a mark completes, for each rule of the source.
    pub marked: Vec<Completion>,
    pub sizes: Sizes,
    items: usize,
}

impl Traced {
    pub fn new(source: &Grammar, deciding: Deciding, sizes: Sizes) -> Self {
        let facts = (0..).zip(deciding.arguments).map(|(id, arguments)| Facts {
            written: NonterminalId(id),
            modes: (arguments.into_iter())
                .map(|direction| direction.map_or(Mode::Decides, Mode::Builds))
                .collect(),
            is_subtree: true,
        });
        Self {
            grammar: source.clone(),
            completions: (0..source.rules.len())
                .map(|index| Some(Completion::of(source, RuleId::new(index))))
                .collect(),
            facts: facts.collect(),
            deciding_goals: deciding.goals,
            marker: None,
            marked: Vec::new(),
            sizes,
            items: source.rules.iter().map(|rule| rule.body.len()).sum(),
        }
    }

    pub fn without_rules(&self) -> Self {
        let mut grammar = self.grammar.clone();
        grammar.rules.clear();
        Self {
            grammar,
            completions: Vec::new(),
            facts: self.facts.clone(),
            deciding_goals: self.deciding_goals.clone(),
            marked: self.marked.clone(),
            items: 0,
            ..*self
        }
    }

    pub fn modes(&self, id: NonterminalId) -> &[Mode] {
        &self.facts[id.index()].modes
    }

    /// Whether each variable of a rule can take part in turning a parse away.
    pub fn deciding_variables(&self, rule: &Rule) -> Vec<bool> {
        let mut decides = vec![false; rule.variables.len()];
        let mut is_bound = decides.clone();
        let add = |decides: &mut [bool], term: &RuleTerm| {
            term.each_variable(&mut |variable| decides[variable.index()] = true);
        };
        for call in rule.calls().chain([&rule.head]) {
            for (term, &mode) in call.arguments.iter().zip(self.modes(call.nonterminal)) {
                if mode == Mode::Decides {
                    add(&mut decides, term);
                }
            }
        }
        for item in &rule.body {
            match (item, item.terms().last()) {
                (Item::Call(_), _) | (_, None) => {}
                (Item::Goal(goal, _), _) if !self.deciding_goals[goal.index()] => {}
                // A value that two items give is compared.
                (_, Some(value)) if self.only_gives(item) => value.each_variable(&mut |variable| {
                    decides[variable.index()] |=
                        std::mem::replace(&mut is_bound[variable.index()], true);
                }),
                _ => item.terms().iter().for_each(|term| add(&mut decides, term)),
            }
        }
        // A value that decides is taken on the spot, with all that it is made from.
        let mut has_changed = true;
        while std::mem::take(&mut has_changed) {
            for item in rule.body.iter().filter(|item| self.only_gives(item)) {
                if !self.only_builds(item, &decides) {
                    for term in item.terms() {
                        has_changed |= term.any_variable(&|variable| !decides[variable.index()]);
                        add(&mut decides, term);
                    }
                }
            }
        }
        decides
    }

    /// Whether the item is a terminal or a mark whose value goes to variables, and to nothing else.
    fn only_gives(&self, item: &Item) -> bool {
        match item {
            Item::Terminal(id, Some(pattern)) => modes::is_irrefutable(&self.grammar, *id, pattern),
            Item::SpanStart(offset) | Item::SpanEnd([_, offset]) => offset.as_variable().is_some(),
            _ => false,
        }
    }

    /// Whether a goal, a mark or the value of a terminal can wait until its rule is known.
    pub fn only_builds(&self, item: &Item, decides: &[bool]) -> bool {
        let is_tested = |term: &RuleTerm| term.any_variable(&|variable| decides[variable.index()]);
        match item {
            Item::Goal(goal, _) => !self.deciding_goals[goal.index()],
            _ => self.only_gives(item) && !item.terms().last().is_some_and(is_tested),
        }
    }

    /// A name such as `d_tc_expr_term`.
    pub fn name(&mut self, role: &str, of: &[NonterminalId]) -> Name {
        let grammar = &mut self.grammar;
        let mut name = role.to_owned();
        for &id in of {
            name = name + "_" + grammar.names.text(grammar.nonterminal(id).name);
        }
        grammar.names.intern(&name)
    }

    /// A nonterminal that is a part of the last of `of`.
    pub fn add(&mut self, role: &str, of: &[NonterminalId], modes: Vec<Mode>) -> NonterminalId {
        let (name, arity) = (self.name(role, of), modes.len());
        self.facts.push(Facts {
            written: self.facts[of[of.len() - 1].index()].written,
            modes,
            is_subtree: of.len() == 1,
        });
        self.grammar.add_nonterminal(Nonterminal {
            name,
            arity,
            kind: NonterminalKind::Derived,
            label: None,
            has_reach: false,
            has_indent: false,
        })
    }

    /// A nonterminal like another, with no rules yet.
    pub fn add_copy(&mut self, of: NonterminalId) -> NonterminalId {
        self.facts.push(self.facts[of.index()].clone());
        self.grammar
            .add_nonterminal(self.grammar.nonterminal(of).clone())
    }

    pub fn push(&mut self, rule: Rule, completion: Option<Completion>) {
        self.items += rule.body.len();
        self.grammar.rules.push(rule);
        self.completions.push(completion);
    }

    pub fn fits(&self) -> Result<(), NoPlan> {
        if self.grammar.rules.len() > self.sizes.rules {
            Err(NoPlan::TooMany(self.sizes.rules, "rules"))
        } else if self.items > self.sizes.items {
            Err(NoPlan::TooMany(self.sizes.items, "items"))
        } else {
            Ok(())
        }
    }

    pub fn rules_by_head(&self) -> Vec<Vec<(&Rule, Option<Completion>)>> {
        let mut rules = vec![Vec::new(); self.grammar.nonterminals.len()];
        for (rule, &completion) in self.grammar.rules.iter().zip(&self.completions) {
            rules[rule.head.nonterminal.index()].push((rule, completion));
        }
        rules
    }

    /// Puts `parse_s(X, s(X, Y)) --> s(X, Y)` in the place of each entry `s` with the input `X`.
    pub fn add_answers(&mut self, inputs: &[Vec<usize>]) {
        let entries = std::mem::take(&mut self.grammar.entries);
        for (entry, inputs) in entries.into_iter().zip(inputs) {
            let mut rule = shape::most_general(&self.grammar, entry);
            let (name, all) = (self.grammar.nonterminal(entry).name, &rule.head.arguments);
            let answer = match all.len() {
                0 => RuleTerm::Atom(name),
                _ => RuleTerm::Compound(name, all.clone()),
            };
            let given = inputs
                .iter()
                .map(|&index| (all[index].clone(), Mode::Decides));
            let (arguments, modes) = given
                .chain([(answer, Mode::Builds(Direction::Out))])
                .unzip();
            let head = Call {
                nonterminal: self.add("parse", &[entry], modes),
                arguments,
            };
            self.grammar.entries.push(head.nonterminal);
            rule.body
                .push(Item::Call(std::mem::replace(&mut rule.head, head)));
            self.push(rule, None);
        }
    }
}
