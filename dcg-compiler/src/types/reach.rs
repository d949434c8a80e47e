//! The terms that a variable can stand for.
//!
//! The search goes down into the rules of the call that binds the variable. From a given argument
//! of a head it goes back up to the callers by which it came, which is how an accumulator reaches
//! a result. A variable inside a pattern, as in `pair(K-V)`, is followed with the path to it.

use super::filters::{self, Filters, Mask, Slot, bit};
use super::screens::{Screen, Screens};
use dcg_grammar::forms::Top;
use dcg_grammar::{
    Call, GoalKind, Grammar, InputKind, Item, Name, NonterminalId, Rule, RuleTerm, Terminal,
    TokenValue, Variable,
};
use std::collections::HashSet;

/// The most steps of all searches, and the most nested uses of rules with given arguments.
const MOST_STEPS: usize = 1 << 19;
const MOST_NESTING: usize = 6;
const LONGEST_PATH: usize = 8;

/// A term of a rule.
#[derive(Clone, Copy)]
pub(super) struct Written<'g> {
    /// Which use of the rule's nonterminal.
    pub context: usize,
    pub rule: &'g Rule,
    pub term: &'g RuleTerm,
    /// The argument of a call that it is handed to. That is not where its variables are bound.
    pub handed_to: Option<Slot>,
}

#[derive(Clone, Copy)]
pub(super) struct Found<'g> {
    /// A term that is no variable, or the variable that takes what is read or computed.
    pub written: Option<Written<'g>>,
    /// For such a variable, the kind of its value.
    pub read: Top,
    pub is_sure: bool,
}

/// The functor, arity and argument of each step down to a subterm, last step first.
type Path = Vec<(Name, usize, usize)>;

/// The nonterminal, the argument that is followed, the given arguments, the screen and the path.
type Use = (NonterminalId, usize, Mask, Screen, Path);

/// A use of a nonterminal. All calls without given arguments share one for each screen.
#[derive(Default)]
struct Context<'g> {
    given: Mask,
    nesting: usize,
    screen: Screen,
    /// The context, rule and item of each call, and whether it is sure to be made.
    callers: Vec<(usize, &'g Rule, usize, bool)>,
}

pub(super) struct Reach<'g> {
    grammar: &'g Grammar,
    filters: Filters<'g>,
    screens: Screens<'g>,
    contexts: Vec<Context<'g>>,
    steps: usize,
    /// The rest belongs to one search. Calls may share a context there, as their values mix anyway.
    shared: Vec<(Use, usize)>,
    pending: Vec<(Written<'g>, Path, bool)>,
    found: Vec<Found<'g>>,
    has_new_caller: bool,
}

impl<'g> Reach<'g> {
    pub fn new(grammar: &'g Grammar) -> Self {
        Self {
            grammar,
            filters: Filters::new(grammar),
            screens: Screens::new(grammar),
            contexts: [Screen::None, Screen::Once, Screen::Lookahead]
                .map(|screen| Context {
                    screen,
                    ..Context::default()
                })
                .into(),
            steps: 0,
            shared: Vec::new(),
            pending: Vec::new(),
            found: Vec::new(),
            has_new_caller: false,
        }
    }

    /// It starts again until it has known every caller of a recursive rule from the start.
    pub fn values(&mut self, start: Written<'g>) -> Vec<Found<'g>> {
        self.shared.clear();
        loop {
            self.pending.push((start, Path::new(), true));
            let mut seen = HashSet::new();
            while let Some((written, path, is_sure)) = self.pending.pop() {
                self.steps += 1;
                let key = (
                    written.context,
                    std::ptr::from_ref(written.term),
                    path.clone(),
                    is_sure,
                );
                if self.steps > MOST_STEPS || path.len() > LONGEST_PATH {
                    self.unknown();
                } else if seen.insert(key) {
                    self.visit(written, path, is_sure);
                }
            }
            let found = std::mem::take(&mut self.found);
            if !std::mem::take(&mut self.has_new_caller) {
                return found;
            }
        }
    }

    fn unknown(&mut self) {
        self.found.push(Found {
            written: None,
            read: Top::Unknown,
            is_sure: false,
        });
    }

    fn visit(&mut self, written: Written<'g>, mut path: Path, is_sure: bool) {
        match (written.term, path.last()) {
            (RuleTerm::Variable(variable), _) => self.variable(written, *variable, path, is_sure),
            (_, None) => self.found.push(Found {
                written: Some(written),
                read: Top::Unknown,
                is_sure,
            }),
            (RuleTerm::Compound(name, arguments), Some(&(wanted, arity, index)))
                if *name == wanted && arguments.len() == arity =>
            {
                path.pop();
                self.pending.push((
                    Written {
                        term: &arguments[index],
                        ..written
                    },
                    path,
                    is_sure,
                ));
            }
            _ => {}
        }
    }

    fn variable(
        &mut self,
        written: Written<'g>,
        variable: Variable,
        mut path: Path,
        is_sure: bool,
    ) {
        let (rule, given) = (written.rule, self.contexts[written.context].given);
        let mut uses = filters::uses(rule, given, variable);
        uses.retain(|&slot| Some(slot) != written.handed_to);
        for &(at, index) in &uses {
            if let Some(item) = at.map(|at| &rule.body[at])
                && item.terms()[index].as_variable().is_some()
                && let Some(read) = self.value_of(item, index)
            {
                let found = Found {
                    written: Some(written),
                    read,
                    is_sure,
                };
                return self.found.extend(path.is_empty().then_some(found));
            }
        }
        // Any one use bounds the values. With several, the others may turn some away.
        let is_followed = |&&(at, _): &&Slot| at.is_none_or(|at| rule.body[at].as_call().is_some());
        let Some(&(at, index)) = uses.iter().find(is_followed) else {
            return self.unknown();
        };
        let mut is_sure = is_sure && uses.len() == 1;
        let mut pattern = &at.map_or(&rule.head.arguments[..], |at| rule.body[at].terms())[index];
        let outer = path.len();
        while let RuleTerm::Compound(name, arguments) = pattern {
            let holds = |term: &RuleTerm| term.any_variable(&|other| other == variable);
            let inside = arguments.iter().position(holds).unwrap_or_default();
            for (index, sibling) in arguments.iter().enumerate() {
                is_sure &= index == inside || filters::is_free(rule, given, sibling);
            }
            path.insert(outer, (*name, arguments.len(), inside));
            pattern = &arguments[inside];
        }
        match at.and_then(|at| Some((at, rule.body[at].as_call()?))) {
            Some((at, call)) => self.down(written, (at, call, index), &path, is_sure),
            None => {
                for &(context, rule, at, is_made) in &self.contexts[written.context].callers {
                    let (term, handed_to) =
                        (&rule.body[at].terms()[index], Some((Some(at), index)));
                    let handed = Written {
                        context,
                        rule,
                        term,
                        handed_to,
                    };
                    self.pending
                        .push((handed, path.clone(), is_sure && is_made));
                }
            }
        }
    }

    /// The kind of value that an item other than a call gives its argument, where that is known.
    fn value_of(&self, item: &Item, index: usize) -> Option<Top> {
        let (grammar, is_last) = (self.grammar, index + 1 == item.terms().len());
        Some(match item {
            Item::Terminal(..) if grammar.input == InputKind::Tokens => return None,
            Item::Terminal(terminal, _) => match grammar.terminals[terminal.index()] {
                Terminal::Token(token) => match grammar.tokens[token.index()].value {
                    TokenValue::Text => Top::Text,
                    TokenValue::Int | TokenValue::BigEndian(_) | TokenValue::LittleEndian(_) => {
                        Top::Int(None)
                    }
                    TokenValue::Float => Top::Float,
                },
                Terminal::Rest => Top::Text,
                _ if grammar.input == InputKind::Bytes || grammar.reads_codes => Top::Int(None),
                _ => Top::Text,
            },
            Item::Goal(goal, _) if is_last => match grammar.goals[goal.index()].kind {
                GoalKind::Is => Top::Number,
                GoalKind::Matched => Top::Text,
                _ => return None,
            },
            Item::SpanStart(_) | Item::SpanEnd(_) => Top::Int(None),
            _ => return None,
        })
    }

    /// Follows an argument of the call, which is an item of the caller's rule, into the callee.
    fn down(
        &mut self,
        caller: Written<'g>,
        (at, call, index): (usize, &Call, usize),
        path: &Path,
        is_sure: bool,
    ) {
        let Context {
            given,
            nesting,
            screen,
            ..
        } = self.contexts[caller.context];
        let screen = screen.max(self.screens.of(caller.rule, at));
        let given = filters::given_to(call, caller.rule, given) & !bit(index);
        if index >= 63 || given != 0 && nesting == MOST_NESTING {
            return self.unknown();
        }
        let mut context = screen as usize;
        if given != 0 {
            context = self.context(
                (call.nonterminal, index, given, screen, path.clone()),
                nesting + 1,
            );
            let callers = &mut self.contexts[context].callers;
            let is_same = |&(context, rule, item, is_made): &(usize, &Rule, usize, bool)| {
                (context, item, is_made) == (caller.context, at, is_sure)
                    && std::ptr::eq(rule, caller.rule)
            };
            if !callers.iter().any(is_same) {
                self.has_new_caller |= !callers.is_empty();
                callers.push((caller.context, caller.rule, at, is_sure));
            }
        }
        let mut rules = self.filters.rules[call.nonterminal.index()].clone();
        self.steps += rules.len();
        rules.retain(|rule| !filters::any_clash(&call.arguments, &rule.head.arguments));
        let let_through = self.screens.let_through(screen, &rules);
        for (rule, gets_through) in rules.iter().zip(let_through).rev() {
            let undecided = filters::undecided(call, rule, given);
            let is_sure = is_sure
                && (rules.len() == 1 || gets_through && self.filters.takes_all(rule, undecided, 0));
            self.pending
                .push((head_argument(context, rule, index), path.clone(), is_sure));
        }
    }

    fn context(&mut self, key: Use, nesting: usize) -> usize {
        if let Some(&(_, known)) = self.shared.iter().find(|(other, _)| *other == key) {
            return known;
        }
        self.contexts.push(Context {
            given: key.2,
            screen: key.3,
            nesting,
            callers: Vec::new(),
        });
        self.shared.push((key, self.contexts.len() - 1));
        self.contexts.len() - 1
    }
}

pub(super) fn head_argument(context: usize, rule: &Rule, index: usize) -> Written<'_> {
    Written {
        context,
        rule,
        term: &rule.head.arguments[index],
        handed_to: None,
    }
}
