//! A skeleton goes in; a grammar comes out, with arguments and goals that suit their roles.

use super::skeleton::{Length, Production, Role, Skeleton, Symbol};
use super::{Dice, Features};
use crate::{Call, Goal, Grammar, Item, Lookahead, OwnedTerm, Rule, Skips, Terminal};

const CLAUSES: &str = "feature";

/// Variables that any rule may use: three for free terms, and these.
const AGREEMENT: OwnedTerm = OwnedTerm::Variable(AGREEMENT_NUMBER);
const AGREEMENT_NUMBER: usize = 3;
const BUDGET: OwnedTerm = OwnedTerm::Variable(4);
const ACCUMULATOR: OwnedTerm = OwnedTerm::Variable(5);
const RESERVED: usize = 6;

pub(super) fn decorate(skeleton: &Skeleton, dice: &mut Dice, features: Features) -> Grammar {
    let mut rules = Vec::new();
    for (index, production) in skeleton.productions.iter().enumerate() {
        let builder = Builder {
            skeleton,
            features,
            dice,
            variables: RESERVED,
            results: Vec::new(),
            numbers: Vec::new(),
            accumulator: ACCUMULATOR,
            goals: Vec::new(),
            read: Vec::new(),
            chosen: Vec::new(),
            looking: 0,
            may_wait: false,
            waits: false,
        };
        rules.push(builder.rule(production, &format!("r{index}")));
    }
    if features.choices {
        let facts = [("a", "sg"), ("b", "pl"), ("a", "pl"), ("x", "sg")];
        rules.extend(facts.map(|(word, number)| Rule {
            head: clause(OwnedTerm::atom(word), OwnedTerm::atom(number)),
            body: Vec::new(),
            variables: 0,
            precedence: None,
            is_clause: true,
            skips: None,
        }));
    }
    Grammar {
        lexis: skeleton.lexis.clone(),
        entry: (name(0), skeleton.roles[0].len()),
        rules,
    }
}

fn name(nonterminal: usize) -> String {
    format!("n{nonterminal}")
}

fn clause(word: OwnedTerm, number: OwnedTerm) -> Call {
    Call {
        name: CLAUSES.to_owned(),
        arguments: vec![word, number],
    }
}

impl Rule {
    /// Whether a random rule has a `not` or `peek` with an input that may be bound after it.
    pub fn has_late_input(&self) -> bool {
        let mut found = false;
        self.clone().each_item(&mut |item| {
            found |= matches!(item, Item::Lookahead(_, _, inputs) if inputs.contains(&AGREEMENT_NUMBER));
        });
        found
    }
}

/// Builds one rule.
struct Builder<'a> {
    skeleton: &'a Skeleton,
    features: Features,
    dice: &'a mut Dice,
    variables: usize,
    /// What the body has produced for the head's tree.
    results: Vec<OwnedTerm>,
    /// Variables that hold numbers.
    numbers: Vec<OwnedTerm>,
    accumulator: OwnedTerm,
    goals: Vec<Item>,
    /// The variables that terminals have bound by now.
    read: Vec<usize>,
    /// The results of each `once`. A goal before it must not have them, or they would be its inputs.
    chosen: Vec<OwnedTerm>,
    /// How many lookaheads the item in hand is inside.
    looking: usize,
    /// Whether the item in hand is in a `not` or `peek` that may have [`AGREEMENT`] as an input.
    may_wait: bool,
    /// Whether one has. The head then has it too, so that it is no local variable.
    waits: bool,
}

impl Builder<'_> {
    fn rule(mut self, production: &Production, functor: &str) -> Rule {
        let roles = &self.skeleton.roles[production.head];
        if roles.contains(&Role::Budget) {
            self.numbers.push(BUDGET);
        }
        let has_agreement = self.features.late_inputs && roles.contains(&Role::Agreement);
        let mut body = Vec::new();
        for symbol in &production.body {
            self.may_wait = has_agreement
                && matches!(
                    symbol,
                    Symbol::Lookahead(Lookahead::Not | Lookahead::Peek, _)
                );
            body.push(self.item(symbol));
        }
        let arguments = roles.iter().map(|&role| self.parameter(role, functor));
        let head = Call {
            name: name(production.head),
            arguments: arguments.collect(),
        };
        self.results.retain(|result| !self.chosen.contains(result));
        let may_be_marked = self.features.marks && self.features.text && self.dice.one_in(3);
        let skips = may_be_marked.then(|| match self.dice.one_in(3) {
            true => Skips::Usual,
            false if self.features.own_skips && self.dice.one_in(2) => Skips::Tildes,
            false => Skips::Nothing,
        });
        self.add_tests();
        for goal in self.goals {
            body.insert(self.dice.below(body.len() + 1), goal);
        }
        Rule {
            head,
            body,
            variables: self.variables,
            precedence: production.precedence,
            is_clause: false,
            skips,
        }
    }

    fn items(&mut self, symbols: &[Symbol]) -> Vec<Item> {
        symbols.iter().map(|symbol| self.item(symbol)).collect()
    }

    fn item(&mut self, symbol: &Symbol) -> Item {
        let roles = &self.skeleton.roles;
        let item = match symbol {
            Symbol::Nonterminal(callee) => Item::Call(self.call(*callee, &roles[*callee])),
            Symbol::Literal(text) => Item::Terminal(Terminal::Literal(text)),
            Symbol::Caseless(text) => Item::Terminal(Terminal::Caseless(text)),
            Symbol::Lookahead(kind, body) => self.lookahead(*kind, body),
            Symbol::Aligned => return Item::Aligned,
            Symbol::Integer(integer) => Item::Terminal(Terminal::Integer(*integer, self.capture())),
            Symbol::Sized(length, body) => self.sized(length, body.as_deref()),
            Symbol::Any => Item::Terminal(Terminal::Any(self.capture())),
            Symbol::Class(class) => Item::Terminal(Terminal::Class(class, self.capture())),
            Symbol::Token(token) => {
                let value = match (self.dice.below(8), token.is_number) {
                    (0, true) => Some(OwnedTerm::Int(1)),
                    (0, false) => Some(OwnedTerm::atom("b")),
                    (1 | 2, _) => None,
                    (_, true) => Some(self.argument(Role::Count)),
                    (_, false) => self.capture(),
                };
                Item::Terminal(Terminal::Token(token.clone(), value))
            }
            Symbol::Either(branches) => {
                return Item::Either(branches.iter().map(|branch| self.apart(branch)).collect());
            }
            Symbol::Repeat(repetition, callee) => {
                let given = &roles[*callee][..roles[*callee].len() - 1];
                Item::Repeat(*repetition, self.call(*callee, given), self.result())
            }
        };
        if let Item::Terminal(
            Terminal::Any(Some(term))
            | Terminal::Class(_, Some(term))
            | Terminal::Token(_, Some(term)),
        ) = &item
            && let (&OwnedTerm::Variable(variable), 0) = (term, self.looking)
        {
            self.read.push(variable);
        }
        if self.features.spelling && self.dice.one_in(6) {
            Item::Matched(Box::new(item), self.result())
        } else if self.features.spans && self.dice.one_in(3) {
            Item::Spanned(Box::new(item), self.result())
        } else {
            item
        }
    }

    fn sized(&mut self, length: &Length, body: Option<&[Symbol]>) -> Item {
        let count = match length {
            Length::Written(count) => OwnedTerm::Int(*count),
            Length::Read(_) => self.result(),
        };
        let sized = match body {
            Some(body) => Item::Within(count.clone(), self.apart(body)),
            None => Item::Take(count.clone(), self.result()),
        };
        let terminal = match length {
            Length::Written(_) => return sized,
            Length::Read(terminal) => match **terminal {
                Symbol::Integer(integer) => Terminal::Integer(integer, Some(count)),
                Symbol::Token(ref token) => Terminal::Token(token.clone(), Some(count)),
                _ => unreachable!("a length is a number"),
            },
        };
        Item::Either(vec![vec![Item::Terminal(terminal), sized]])
    }

    /// Items whose terminals bind nothing for those that follow them.
    fn apart(&mut self, symbols: &[Symbol]) -> Vec<Item> {
        let known = self.read.len();
        let items = self.items(symbols);
        self.read.truncate(known);
        items
    }

    /// Its body has only constants, new variables, and those that have been read.
    fn lookahead(&mut self, kind: Lookahead, body: &[Symbol]) -> Item {
        let (known, waited) = (self.results.len(), std::mem::take(&mut self.waits));
        self.looking += 1;
        let mut items = self.apart(body);
        self.looking -= 1;
        self.chosen.extend_from_slice(&self.results[known..]);
        if kind != Lookahead::Once {
            self.results.truncate(known);
        }
        let mut inputs = Vec::new();
        let mut note = |number| {
            inputs.extend(self.read.contains(&number).then_some(number));
            OwnedTerm::Nil
        };
        for item in &mut items {
            item.each(&mut |item| {
                item.terms_mut()
                    .into_iter()
                    .for_each(|term| drop(term.map(&mut note)))
            });
        }
        inputs.extend(self.waits.then_some(AGREEMENT_NUMBER));
        self.waits |= waited;
        Item::Lookahead(kind, items, inputs)
    }

    fn known_or_new(&mut self, role: Role) -> OwnedTerm {
        match (role, self.dice.below(4)) {
            (Role::Budget, count) => OwnedTerm::Int(count as i64),
            (Role::Agreement, _) if self.may_wait && self.looking == 1 => {
                self.waits = true;
                AGREEMENT
            }
            (Role::Before, _) => OwnedTerm::Nil,
            (Role::Agreement, 0 | 1) => OwnedTerm::atom(self.dice.pick(&["sg", "pl"])),
            (Role::Free, 0..3) if !self.read.is_empty() => {
                OwnedTerm::Variable(self.dice.pick(&self.read))
            }
            _ => self.result(),
        }
    }

    fn call(&mut self, callee: usize, roles: &[Role]) -> Call {
        Call {
            name: name(callee),
            arguments: roles.iter().map(|&role| self.argument(role)).collect(),
        }
    }

    /// An argument of a call in the body.
    fn argument(&mut self, role: Role) -> OwnedTerm {
        match role {
            _ if self.looking > 0 => self.known_or_new(role),
            Role::Free => self.free(0),
            Role::Agreement => self.agreement(),
            Role::Open => self.tested(),
            Role::Tree => self.result(),
            Role::Before => self.pushed(),
            Role::After => {
                self.accumulator = self.fresh();
                self.accumulator.clone()
            }
            Role::Count => {
                let count = self.result();
                self.numbers.push(count.clone());
                count
            }
            Role::Budget => self.computed(),
        }
    }

    /// An argument of the head, once the body is made.
    fn parameter(&mut self, role: Role, functor: &str) -> OwnedTerm {
        match role {
            Role::Free => self.free(0),
            Role::Agreement if self.waits => AGREEMENT,
            Role::Agreement => self.agreement(),
            Role::Open => match self.dice.below(6) {
                0 => OwnedTerm::atom(self.dice.pick(&["a", "b"])),
                1 => OwnedTerm::apply("f", vec![self.fresh()]),
                _ => self.fresh(),
            },
            Role::Tree => match (&self.results[..], self.dice.below(4)) {
                ([only], 0 | 1) => only.clone(),
                ([first, .., last], 0) => OwnedTerm::cell(first.clone(), last.clone()),
                ([], 0) => OwnedTerm::Nil,
                _ => OwnedTerm::apply(functor, self.results.clone()),
            },
            Role::Before => ACCUMULATOR,
            Role::After => self.pushed(),
            Role::Count => self.computed(),
            Role::Budget if self.dice.one_in(8) => OwnedTerm::Int(0),
            Role::Budget => BUDGET,
        }
    }

    /// An argument that the callee may leave open, with a test of what comes back.
    fn tested(&mut self) -> OwnedTerm {
        let constant = OwnedTerm::atom(self.dice.pick(&["a", "b"]));
        let test = match self.dice.below(6) {
            0 => return constant,
            1 => return OwnedTerm::apply("f", vec![constant]),
            2 | 3 => return OwnedTerm::Variable(0),
            test => test,
        };
        let value = self.result();
        if test == 4 && self.features.choices {
            let call = clause(value.clone(), self.agreement());
            self.goals.push(Item::Clause(call));
        } else if self.features.goals {
            self.goals
                .push(Item::Goal(Goal::Dif(value.clone(), constant)));
        }
        value
    }

    fn add_tests(&mut self) {
        if self.features.choices && self.dice.one_in(6) {
            let call = clause(self.free(2), self.agreement());
            self.goals.push(Item::Clause(call));
        }
        if !self.features.goals {
            return;
        }
        let goal = match self.dice.below(12) {
            0 => Goal::Unify(self.free(0), self.free(0)),
            1 if !self.results.is_empty() => Goal::Dif(self.dice.pick(&self.results), self.free(1)),
            2 if !self.results.is_empty() => {
                Goal::Dif(self.dice.pick(&self.results), self.dice.pick(&self.results))
            }
            3 => Goal::Dif(AGREEMENT, OwnedTerm::atom("sg")),
            4 | 5 if !self.numbers.is_empty() => Goal::Less(self.number(), self.number()),
            6 | 7 if !self.numbers.is_empty() => Goal::AtLeast(self.number(), self.number()),
            _ => return,
        };
        self.goals.push(Item::Goal(goal));
    }

    fn fresh(&mut self) -> OwnedTerm {
        self.variables += 1;
        OwnedTerm::Variable(self.variables - 1)
    }

    fn result(&mut self) -> OwnedTerm {
        let result = self.fresh();
        self.results.push(result.clone());
        result
    }

    fn capture(&mut self) -> Option<OwnedTerm> {
        match self.dice.below(8) {
            0 | 1 => None,
            _ if self.looking > 0 => Some(self.known_or_new(Role::Free)),
            2..5 => Some(OwnedTerm::Variable(self.dice.below(3))),
            _ => Some(self.result()),
        }
    }

    fn free(&mut self, depth: usize) -> OwnedTerm {
        match self.dice.below(if depth < 2 { 11 } else { 8 }) {
            0..5 => OwnedTerm::Variable(self.dice.pick(&[0, 0, 1, 1, 2])),
            5 => self.fresh(),
            6 | 7 => OwnedTerm::atom(self.dice.pick(&["a", "b", "x"])),
            8 => OwnedTerm::apply("f", vec![self.free(depth + 1)]),
            9 => OwnedTerm::apply("p", vec![self.free(depth + 1), self.free(depth + 1)]),
            _ => OwnedTerm::cell(self.free(depth + 1), self.free(depth + 1)),
        }
    }

    fn agreement(&mut self) -> OwnedTerm {
        match self.dice.below(7) {
            0 => self.fresh(),
            1 => OwnedTerm::atom("sg"),
            2 => OwnedTerm::atom("pl"),
            _ => AGREEMENT,
        }
    }

    /// The accumulator, perhaps with one more element.
    fn pushed(&mut self) -> OwnedTerm {
        let element = match self.dice.below(4) {
            0 if !self.results.is_empty() => self.dice.pick(&self.results),
            1 => OwnedTerm::atom("a"),
            _ => return self.accumulator.clone(),
        };
        OwnedTerm::cell(element, self.accumulator.clone())
    }

    fn number(&mut self) -> OwnedTerm {
        if self.numbers.is_empty() || self.dice.one_in(3) {
            OwnedTerm::Int(self.dice.pick(&[0, 1, 1, 1, 2, 2, 3, 3, 1 << 62]))
        } else {
            self.dice.pick(&self.numbers)
        }
    }

    /// A number at hand, or a new variable and the goal that computes it.
    fn computed(&mut self) -> OwnedTerm {
        if self.numbers.is_empty() || self.dice.one_in(3) {
            return self.number();
        }
        let operator = self.dice.pick(&["+", "+", "+", "-", "-", "*", "%"]);
        let expression = OwnedTerm::apply(operator, vec![self.number(), self.number()]);
        let output = self.fresh();
        let goal = Goal::Is(output.clone(), expression);
        self.goals.push(Item::Goal(goal));
        output
    }
}
