//! Alternatives and repetitions, spelled out as the plain rules that define them.

use crate::{
    Call, Goal, Grammar, Item, Lookahead, OwnedTerm, Precedence, Repetition, Skips, Terminal,
};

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
    pub skips: Option<Skips>,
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
    /// A call of a helper, in a context of its own.
    Scoped(Scope, usize, Vec<OwnedTerm>),
    /// A count, and the text of that many units.
    Take(OwnedTerm, OwnedTerm),
    /// An `aligned` in the grammar, or the test before each item of an `indented`.
    Aligned {
        is_written: bool,
    },
}

#[derive(Clone)]
pub(crate) enum Scope {
    /// The input ends after this many units.
    Within(OwnedTerm),
    /// The indentation is that of the next terminal.
    Block,
}

impl FlatItem {
    pub fn callee(&self) -> Option<usize> {
        match self {
            Self::Call(callee, _) | Self::Clause(callee, _) | Self::Scoped(_, callee, _) => {
                Some(*callee)
            }
            _ => None,
        }
    }

    /// Whether it can read input.
    pub fn is_symbol(&self) -> bool {
        matches!(
            self,
            Self::Call(..) | Self::Terminal(_) | Self::Scoped(..) | Self::Take(..)
        )
    }

    /// The nonterminal that it calls, or looks ahead with.
    pub fn used(&self) -> Option<usize> {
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
                    let arguments = passed(variables, result.clone());
                    match repetition {
                        Repetition::Indented => FlatItem::Scoped(Scope::Block, helper, arguments),
                        _ => FlatItem::Call(helper, arguments),
                    }
                }
                Item::Aligned => FlatItem::Aligned { is_written: true },
                Item::Take(count, text) => FlatItem::Take(count.clone(), text.clone()),
                Item::Within(count, items) => {
                    let (helper, body) = (self.unnamed(), self.steps(items, variables));
                    self.define(helper, variables, OwnedTerm::Nil, body);
                    FlatItem::Scoped(
                        Scope::Within(count.clone()),
                        helper,
                        passed(variables, OwnedTerm::Nil),
                    )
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
        if let Repetition::Indented = repetition {
            body.insert(0, FlatItem::Aligned { is_written: false });
        }
        self.define(whole, shared, list.clone(), body.clone());
        if !matches!(
            repetition,
            Repetition::Some
                | Repetition::Indented
                | Repetition::Separated1(_)
                | Repetition::Repeat(1.., _)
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
}

fn passed(shared: usize, result: OwnedTerm) -> Vec<OwnedTerm> {
    (0..shared)
        .map(OwnedTerm::Variable)
        .chain([result])
        .collect()
}
