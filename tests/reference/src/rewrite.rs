//! A grammar goes in; out comes one with the same language and as many parses, worded another way.

use std::collections::BTreeSet;

use crate::{Call, Goal, Grammar, Item, Lexis, OwnedTerm, Repetition, Rule, Terminal};

/// A way to word a grammar. Those that add arguments put them first.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rewrite {
    /// Each rule builds a node of its children and its span.
    Spans,
    /// Each rule adds its name to a list that is handed from call to call.
    Accumulator,
    /// The same, with the open end of the list handed on.
    DifferenceList,
    /// The same, with a number that each rule adds one to.
    Counter,
    /// Each rule computes its size from those of its children.
    Sizes,
    /// A call is replaced by each of its rules, so that what comes before it is written several times.
    Unfactored,
    /// Each call goes through a rule that only makes that call.
    UnitRules,
    /// Each word is an argument of `mark(Word) --> [Word]`.
    HandedDown,
}

impl Rewrite {
    pub const ALL: [Self; 8] = [
        Self::Spans,
        Self::Accumulator,
        Self::DifferenceList,
        Self::Counter,
        Self::Sizes,
        Self::Unfactored,
        Self::UnitRules,
        Self::HandedDown,
    ];
}

impl Grammar {
    /// A grammar for any number of this one's sentences, each followed by `stop`.
    #[must_use]
    pub fn listed(mut self, stop: &'static str) -> Self {
        let (name, arity) = self.entry.clone();
        let sentence = call(&name, variables(arity));
        let head = call("item", vec![sentence.to_term()]);
        let body = vec![
            Item::Call(sentence),
            Item::Terminal(Terminal::Literal(stop)),
        ];
        self.rules.push(rule(head, body, arity));
        let items = Item::Repeat(
            Repetition::Many,
            call("item", Vec::new()),
            OwnedTerm::Variable(0),
        );
        self.rules
            .push(rule(call("list", variables(1)), vec![items], 1));
        self.entry = ("list".to_owned(), 1);
        self
    }

    /// The entry keeps its arguments, though it may get another name.
    #[must_use]
    pub fn rewritten(mut self, rewrite: Rewrite) -> Self {
        match rewrite {
            Rewrite::Unfactored => self.unfactor(),
            Rewrite::UnitRules => self.add_unit_rules(),
            Rewrite::HandedDown => self.hand_down(),
            _ => self.add_arguments(rewrite),
        }
        self
    }

    /// Each nonterminal with its arity.
    fn nonterminals(&self) -> BTreeSet<(String, usize)> {
        let heads = self
            .rules
            .iter()
            .filter(|rule| !rule.is_clause)
            .map(|rule| &rule.head);
        heads
            .map(|head| (head.name.clone(), head.arguments.len()))
            .collect()
    }

    /// The rules whose wording precedence does not depend on.
    fn plain_rules(&mut self) -> impl Iterator<Item = &mut Rule> {
        self.rules
            .iter_mut()
            .filter(|rule| rule.precedence.is_none())
    }

    fn add_unit_rules(&mut self) {
        let nonterminals = self.nonterminals();
        for rule in self.plain_rules() {
            rule.each_item(&mut |item| {
                if let Item::Call(call) | Item::Repeat(_, call, _) = item {
                    call.name.insert_str(0, "via_");
                }
            });
        }
        for (name, arity) in nonterminals {
            let body = vec![Item::Call(call(&name, variables(arity)))];
            self.rules.push(rule(
                call(&format!("via_{name}"), variables(arity)),
                body,
                arity,
            ));
        }
    }

    fn hand_down(&mut self) {
        // In text, `[Word]` is one character.
        if matches!(self.lexis, Lexis::Text(_)) {
            return;
        }
        for rule in self.plain_rules() {
            rule.each_item(&mut |item| {
                if let Item::Terminal(Terminal::Literal(word)) = *item {
                    *item = Item::Call(call("mark", vec![OwnedTerm::atom(word)]));
                }
            });
        }
        let word = Item::Terminal(Terminal::Any(Some(OwnedTerm::Variable(0))));
        self.rules
            .push(rule(call("mark", variables(1)), vec![word], 1));
    }

    fn unfactor(&mut self) {
        let rules = std::mem::take(&mut self.rules);
        for caller in &rules {
            let rules_of = |call: &Call| -> Vec<&Rule> {
                rules
                    .iter()
                    .filter(|rule| rule.head.name == call.name)
                    .collect()
            };
            let mut items = caller.body.iter().enumerate().skip(1);
            let unfolded = items.find_map(|(place, item)| match item {
                Item::Call(call)
                    if can_unfold(caller) && rules_of(call).into_iter().all(can_unfold) =>
                {
                    Some((place, rules_of(call)))
                }
                _ => None,
            });
            match unfolded {
                Some((place, callees)) => self
                    .rules
                    .extend(callees.iter().map(|callee| unfold(caller, place, callee))),
                None => self.rules.push(caller.clone()),
            }
        }
    }

    /// A repetition, a lookahead and the entry go through `anew_…`, which has the old arguments only.
    fn add_arguments(&mut self, rewrite: Rewrite) {
        let nonterminals = self.nonterminals();
        for (index, rule) in self
            .rules
            .iter_mut()
            .filter(|rule| !rule.is_clause)
            .enumerate()
        {
            let mut threader = Threader {
                rewrite,
                variables: rule.variables,
            };
            threader.rule(rule, OwnedTerm::atom(&format!("rule{index}")));
            rule.variables = threader.variables;
        }
        for (name, arity) in nonterminals {
            let (first, second) = (OwnedTerm::Variable(arity), OwnedTerm::Variable(arity + 1));
            let added = match rewrite {
                Rewrite::Accumulator => vec![OwnedTerm::Nil, second],
                Rewrite::DifferenceList => vec![first, OwnedTerm::Nil],
                Rewrite::Counter => vec![OwnedTerm::Int(0), second],
                _ => vec![first],
            };
            let body = vec![Item::Call(call(&name, [added, variables(arity)].concat()))];
            self.rules.push(rule(
                call(&format!("anew_{name}"), variables(arity)),
                body,
                arity + 2,
            ));
        }
        self.entry.0.insert_str(0, "anew_");
    }
}

/// Adds the arguments of a rewrite to one rule.
struct Threader {
    rewrite: Rewrite,
    variables: usize,
}

impl Threader {
    fn fresh(&mut self) -> OwnedTerm {
        self.variables += 1;
        OwnedTerm::Variable(self.variables - 1)
    }

    fn rule(&mut self, rule: &mut Rule, name: OwnedTerm) {
        let (given, own) = (self.fresh(), self.fresh());
        let start = match self.rewrite {
            Rewrite::Spans => name.clone(),
            Rewrite::Sizes => OwnedTerm::Int(1),
            _ => given.clone(),
        };
        let end = self.items(&mut rule.body, start);
        let added = match self.rewrite {
            Rewrite::Spans => {
                let body = Item::Either(vec![std::mem::take(&mut rule.body)]);
                rule.body.push(Item::Spanned(Box::new(body), own.clone()));
                vec![OwnedTerm::apply("node", vec![end, own])]
            }
            Rewrite::Sizes => {
                rule.body.push(Item::Goal(Goal::Is(own.clone(), end)));
                vec![own]
            }
            Rewrite::Counter => {
                let sum = OwnedTerm::apply("+", vec![end, OwnedTerm::Int(1)]);
                rule.body.push(Item::Goal(Goal::Is(own.clone(), sum)));
                vec![given, own]
            }
            Rewrite::Accumulator => vec![given, OwnedTerm::cell(name, end)],
            _ => vec![OwnedTerm::cell(name, given), end],
        };
        rule.head.arguments.splice(..0, added);
    }

    /// Takes the value before the items, and gives the value after them.
    fn items(&mut self, items: &mut [Item], before: OwnedTerm) -> OwnedTerm {
        items
            .iter_mut()
            .fold(before, |value, item| self.item(item, value))
    }

    fn item(&mut self, item: &mut Item, before: OwnedTerm) -> OwnedTerm {
        match item {
            Item::Call(call) => {
                let result = self.fresh();
                call.arguments.insert(0, result.clone());
                match self.rewrite {
                    Rewrite::Spans => OwnedTerm::apply("then", vec![before, result]),
                    Rewrite::Sizes => OwnedTerm::apply("+", vec![before, result]),
                    _ => {
                        call.arguments.insert(0, before);
                        result
                    }
                }
            }
            Item::Either(branches) => {
                let after = self.fresh();
                for branch in branches {
                    let end = self.items(branch, before.clone());
                    branch.push(Item::Goal(match self.rewrite {
                        Rewrite::Sizes => Goal::Is(after.clone(), end),
                        _ => Goal::Unify(after.clone(), end),
                    }));
                }
                after
            }
            Item::Spanned(inner, _) | Item::Matched(inner, _) => self.item(inner, before),
            Item::Within(_, items) => self.items(items, before),
            _ => {
                item.each(&mut |item| {
                    if let Item::Call(call) | Item::Repeat(_, call, _) = item {
                        call.name.insert_str(0, "anew_");
                    }
                });
                before
            }
        }
    }
}

/// Marks, precedence and the inputs of a lookahead all depend on the rule that an item stands in.
fn can_unfold(rule: &Rule) -> bool {
    let mut looks_ahead = false;
    rule.clone()
        .each_item(&mut |item| looks_ahead |= matches!(item, Item::Lookahead(..)));
    rule.precedence.is_none() && rule.skips.is_none() && !looks_ahead
}

/// The caller, with the call at `place` replaced by the body of `callee`.
fn unfold(caller: &Rule, place: usize, callee: &Rule) -> Rule {
    let (mut unfolded, mut callee) = (caller.clone(), callee.clone());
    let shift = |term: &mut OwnedTerm| {
        *term = term.map(&mut |number| OwnedTerm::Variable(caller.variables + number))
    };
    callee.head.arguments.iter_mut().for_each(shift);
    callee.each_item(&mut |item| item.terms_mut().into_iter().for_each(shift));
    let mut call = unfolded.body.remove(place);
    let pairs = call.terms_mut().into_iter().zip(callee.head.arguments);
    let equations =
        pairs.map(|(argument, parameter)| Item::Goal(Goal::Unify(argument.clone(), parameter)));
    unfolded
        .body
        .splice(place..place, equations.chain(callee.body));
    unfolded.variables += callee.variables;
    unfolded
}

fn variables(count: usize) -> Vec<OwnedTerm> {
    (0..count).map(OwnedTerm::Variable).collect()
}

fn call(name: &str, arguments: Vec<OwnedTerm>) -> Call {
    let name = name.to_owned();
    Call { name, arguments }
}

fn rule(head: Call, body: Vec<Item>, variables: usize) -> Rule {
    Rule {
        head,
        body,
        variables,
        precedence: None,
        is_clause: false,
        skips: None,
    }
}
