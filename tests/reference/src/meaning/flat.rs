//! Alternatives and repetitions, spelled out as the plain rules that define them.

use std::collections::BTreeSet;

use crate::{Call, Goal, Grammar, Item, Lookahead, OwnedTerm, Precedence, Repetition, Terminal};

/// A `repeat` of more than this is taken to have no bound, and a least count of 0 or 1. No input is as long.
const MOST_COUNTED: usize = 16;

pub(crate) struct Flat<'g> {
    pub source: &'g Grammar,
    /// The entry is nonterminal 0.
    pub names: Vec<String>,
    /// Those of one nonterminal stand in the order that ranks their parses.
    pub rules: Vec<FlatRule>,
}

pub(crate) struct FlatRule {
    pub head: usize,
    pub arguments: Vec<OwnedTerm>,
    pub body: Vec<FlatItem>,
    pub variables: usize,
    pub precedence: Option<Precedence>,
    /// Its place in the grammar, where it was written with `-->`.
    pub number: Option<usize>,
    pub skips: Option<bool>,
}

#[derive(Clone)]
pub(crate) enum FlatItem {
    Call(usize, Vec<OwnedTerm>),
    Clause(usize, Vec<OwnedTerm>),
    Terminal(Terminal),
    Goal(Goal),
    /// The span, or the text, of so many steps before.
    Span(usize, OwnedTerm),
    Text(usize, OwnedTerm),
    /// `peek` (true) or `not` of a helper, with the variables that are its inputs.
    Look(bool, usize, Vec<usize>),
    /// The call before has to be the first match, given these inputs.
    IsFirst(Vec<usize>),
}

impl FlatItem {
    pub fn callee(&self) -> Option<usize> {
        match self {
            Self::Call(callee, _) | Self::Clause(callee, _) => Some(*callee),
            _ => None,
        }
    }

    /// The nonterminal that it calls, or looks ahead with.
    fn used(&self) -> Option<usize> {
        match self {
            Self::Look(_, helper, _) => Some(*helper),
            _ => self.callee(),
        }
    }
}

impl<'g> Flat<'g> {
    pub fn new(source: &'g Grammar) -> Self {
        let mut flat = Self {
            source,
            names: vec![source.entry.0.clone()],
            rules: Vec::new(),
        };
        for (index, rule) in source.rules.iter().enumerate() {
            let rule = FlatRule {
                head: flat.named(&rule.head.name),
                arguments: rule.head.arguments.clone(),
                body: flat.steps(&rule.body, rule.variables),
                variables: rule.variables,
                precedence: rule.precedence,
                number: (!rule.is_clause).then_some(index + 1),
                skips: rule.skips,
            };
            flat.rules.push(rule);
        }
        flat
    }

    /// The rules of a nonterminal, with their indices.
    pub fn rules_of(&self, head: usize) -> impl Iterator<Item = (usize, &FlatRule)> {
        let rules = self.rules.iter().enumerate();
        rules.filter(move |(_, rule)| rule.head == head)
    }

    fn named(&mut self, name: &str) -> usize {
        let known = self.names.iter().position(|other| other == name);
        known.unwrap_or_else(|| {
            self.names.push(name.to_owned());
            self.names.len() - 1
        })
    }

    fn unnamed(&mut self) -> usize {
        self.named(&self.names.len().to_string())
    }

    fn steps(&mut self, items: &[Item], variables: usize) -> Vec<FlatItem> {
        let mut steps = Vec::new();
        for item in items {
            let step = match item {
                Item::Call(call) => FlatItem::Call(self.named(&call.name), call.arguments.clone()),
                Item::Clause(call) => {
                    FlatItem::Clause(self.named(&call.name), call.arguments.clone())
                }
                Item::Terminal(terminal) => FlatItem::Terminal(terminal.clone()),
                Item::Goal(goal) => FlatItem::Goal(goal.clone()),
                Item::Either(branches) => {
                    let helper = self.unnamed();
                    for branch in branches {
                        let body = self.steps(branch, variables);
                        self.define(helper, variables, OwnedTerm::Nil, body);
                    }
                    FlatItem::Call(helper, passed(variables, OwnedTerm::Nil))
                }
                Item::Repeat(repetition, call, result) => {
                    let helper = self.repetition(*repetition, call, variables);
                    FlatItem::Call(helper, passed(variables, result.clone()))
                }
                Item::Spanned(inner, term) | Item::Matched(inner, term) => {
                    let inner = self.steps(std::slice::from_ref(inner), variables);
                    let count = inner.len();
                    steps.extend(inner);
                    match item {
                        Item::Spanned(..) => FlatItem::Span(count, term.clone()),
                        _ => FlatItem::Text(count, term.clone()),
                    }
                }
                Item::Lookahead(kind, items, inputs) => {
                    let (helper, body) = (self.unnamed(), self.steps(items, variables));
                    self.define(helper, variables, OwnedTerm::Nil, body);
                    if *kind == Lookahead::Once {
                        steps.push(FlatItem::Call(helper, passed(variables, OwnedTerm::Nil)));
                        FlatItem::IsFirst(inputs.clone())
                    } else {
                        FlatItem::Look(*kind == Lookahead::Peek, helper, inputs.clone())
                    }
                }
            };
            steps.push(step);
        }
        steps
    }

    fn repetition(&mut self, repetition: Repetition, call: &Call, shared: usize) -> usize {
        let (element, rest) = (OwnedTerm::Variable(shared), OwnedTerm::Variable(shared + 1));
        let arguments = [&call.arguments[..], std::slice::from_ref(&element)].concat();
        let item = FlatItem::Call(self.named(&call.name), arguments);
        let whole = self.unnamed();
        if let Repetition::Optional = repetition {
            self.define(
                whole,
                shared,
                OwnedTerm::apply("some", vec![element]),
                vec![item],
            );
            self.define(whole, shared, OwnedTerm::atom("none"), Vec::new());
            return whole;
        }
        let list = OwnedTerm::cell(element, rest.clone());
        if let Repetition::Repeat(least, most @ ..=MOST_COUNTED) = repetition {
            let mut head = whole;
            for count in 0..=most {
                let next = self.unnamed();
                if count < most {
                    let body = vec![
                        item.clone(),
                        FlatItem::Call(next, passed(shared, rest.clone())),
                    ];
                    self.define(head, shared, list.clone(), body);
                }
                if count >= least {
                    self.define(head, shared, OwnedTerm::Nil, Vec::new());
                }
                head = next;
            }
            return whole;
        }
        let more = self.unnamed();
        let mut body = vec![item, FlatItem::Call(more, passed(shared, rest))];
        self.define(whole, shared, list.clone(), body.clone());
        if !matches!(
            repetition,
            Repetition::Some | Repetition::Separated1(_) | Repetition::Repeat(1.., _)
        ) {
            self.define(whole, shared, OwnedTerm::Nil, Vec::new());
        }
        if let Repetition::Separated(by) | Repetition::Separated1(by) | Repetition::Terminated(by) =
            repetition
        {
            body.insert(0, FlatItem::Terminal(Terminal::Literal(by)));
        }
        self.define(more, shared, list, body);
        if let Repetition::Terminated(by) = repetition {
            self.define(
                more,
                shared,
                OwnedTerm::Nil,
                vec![FlatItem::Terminal(Terminal::Literal(by))],
            );
        }
        self.define(more, shared, OwnedTerm::Nil, Vec::new());
        whole
    }

    /// A helper takes every variable of the rule that it stands in, and then its result.
    fn define(&mut self, head: usize, shared: usize, result: OwnedTerm, body: Vec<FlatItem>) {
        self.rules.push(FlatRule {
            head,
            arguments: passed(shared, result),
            body,
            variables: shared + 2,
            precedence: None,
            number: None,
            skips: None,
        });
    }

    /// The rules that some parse could use.
    pub fn useful_rules(&self) -> Vec<&FlatRule> {
        let productive = self.heads_where_all(is_productive);
        let can_finish = |rule: &&FlatRule| rule.body.iter().all(|s| is_productive(s, &productive));
        let mut rules: Vec<_> = self.rules.iter().filter(can_finish).collect();
        let reached = closure(|known| {
            let callers = rules.iter().filter(|rule| known.contains(&rule.head));
            let callees = callers.flat_map(|rule| rule.body.iter().filter_map(FlatItem::used));
            callees.chain([0]).collect()
        });
        rules.retain(|rule| reached.contains(&rule.head));
        rules
    }

    /// Whether a nonterminal that some parse could use rewrites to just itself.
    pub fn has_cycle(&self) -> bool {
        let nullable = self.heads_where_all(is_nullable);
        let mut edges = Vec::new();
        for rule in self.useful_rules() {
            for (index, step) in rule.body.iter().enumerate() {
                let mut others = rule.body[..index].iter().chain(&rule.body[index + 1..]);
                if others.all(|other| is_nullable(other, &nullable)) {
                    edges.extend(step.callee().map(|callee| (rule.head, callee)));
                }
            }
        }
        edges
            .iter()
            .any(|&(start, _)| leads_to_itself(start, &edges))
    }

    /// Whether the body of a `not`, `peek` or `once` can lead back to it without reading input.
    pub fn has_lookahead_cycle(&self) -> bool {
        let nullable = self.heads_where_all(is_nullable);
        let (mut edges, mut bodies) = (Vec::new(), Vec::new());
        for rule in self.useful_rules() {
            let solid = rule
                .body
                .iter()
                .position(|step| !is_nullable(step, &nullable));
            for (index, step) in rule.body.iter().enumerate() {
                if solid.is_none_or(|solid| index <= solid) {
                    edges.extend(step.used().map(|used| (rule.head, used)));
                }
                match step {
                    FlatItem::Look(_, helper, _) => bodies.push(*helper),
                    FlatItem::IsFirst(_) => bodies.extend(rule.body[index - 1].callee()),
                    _ => {}
                }
            }
        }
        bodies.into_iter().any(|body| leads_to_itself(body, &edges))
    }

    fn heads_where_all(
        &self,
        holds: impl Fn(&FlatItem, &BTreeSet<usize>) -> bool,
    ) -> BTreeSet<usize> {
        closure(|known| {
            let all_hold = |rule: &&FlatRule| rule.body.iter().all(|step| holds(step, known));
            let rules = self.rules.iter().filter(all_hold);
            rules.map(|rule| rule.head).collect()
        })
    }
}

fn leads_to_itself(start: usize, edges: &[(usize, usize)]) -> bool {
    let reached = closure(|known| {
        let taken = edges
            .iter()
            .filter(|edge| edge.0 == start || known.contains(&edge.0));
        taken.map(|edge| edge.1).collect()
    });
    reached.contains(&start)
}

fn is_productive(step: &FlatItem, productive: &BTreeSet<usize>) -> bool {
    step.callee()
        .is_none_or(|callee| productive.contains(&callee))
}

fn is_nullable(step: &FlatItem, nullable: &BTreeSet<usize>) -> bool {
    is_productive(step, nullable) && !matches!(step, FlatItem::Terminal(_))
}

fn passed(shared: usize, result: OwnedTerm) -> Vec<OwnedTerm> {
    (0..shared)
        .map(OwnedTerm::Variable)
        .chain([result])
        .collect()
}

/// The least fixed point of a monotone function.
pub(crate) fn closure<T: Ord>(grow: impl Fn(&BTreeSet<T>) -> BTreeSet<T>) -> BTreeSet<T> {
    let mut known = BTreeSet::new();
    loop {
        let next = grow(&known);
        if next == known {
            return known;
        }
        known = next;
    }
}
