//! Type flow: which terms can reach the typed arguments of the entries.
//!
//! In: a lowered grammar without useless rules. Out: a regular tree grammar, in which each argument
//! of a term is a set of terms. A macro cannot see types, so rustc compares that grammar with them,
//! while it evaluates a constant.
//!
//! A term is *sure* in a set if only the input decides whether it gets there. Where other arguments,
//! goals or a lookahead may turn it away, it is *doubtful*, and is at fault only if nothing in its
//! set fits.

mod filters;
mod reach;
mod screens;
mod sites;

use crate::diagnostic::Span;
use crate::interface::EntryDeclaration;
use crate::syntax::{Node, Program};
use dcg_grammar::forms::{self, Top};
use dcg_grammar::{Grammar, Name, RuleTerm};
use reach::{Found, Reach, Written};
use std::collections::HashMap;

/// The most terms that are followed, and the most members of all sets. The rest is not checked.
const MOST_TERMS: usize = 4096;
const MOST_MEMBERS: usize = 1 << 15;

#[derive(Clone, Debug, Default)]
pub struct Flow {
    /// The typed arguments of the entries' rules, each with its number among all that are declared.
    pub roots: Vec<(usize, Argument)>,
    pub sets: Vec<Set>,
    /// The first is [`Top::Unknown`].
    pub terms: Vec<FlowTerm>,
    /// Where errors can stand. The first is for what is not written anywhere.
    pub sites: Vec<Site>,
}

/// Indices of terms.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Set {
    pub sure: Vec<usize>,
    pub doubtful: Vec<usize>,
}

#[derive(Clone, Debug)]
pub struct FlowTerm {
    pub top: Top,
    pub site: usize,
    /// What a message calls it, where its site does not spell it out.
    pub description: String,
    /// Empty for a term that is nowhere sure.
    pub arguments: Vec<Argument>,
}

#[derive(Clone, Copy, Debug)]
pub struct Argument {
    pub set: usize,
    pub site: usize,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Site {
    pub span: Span,
    /// The number of its rule.
    pub rule: u32,
}

pub(crate) fn flow(grammar: &Grammar, program: &Program, entries: &[EntryDeclaration]) -> Flow {
    let mut builder = Builder {
        reach: Reach::new(grammar),
        grammar,
        program,
        flow: Flow::default(),
        known: HashMap::new(),
        unexpanded: Vec::new(),
        members: 0,
    };
    builder.flow.sites.push(Site::default());
    builder.add(Top::Unknown, 0, "");
    let (rules, mut declared) = (grammar.rules_by_head(), 0);
    for (entry, nonterminal) in entries.iter().zip(&grammar.entries) {
        for (index, rust_type) in entry.types.iter().flatten().enumerate() {
            if rust_type.is_some() {
                for rule in &rules[nonterminal.index()] {
                    builder.root(declared, reach::head_argument(0, rule, index), index);
                }
                declared += 1;
            }
        }
    }
    // Breadth first, so that what the bounds leave out is the furthest from the entries.
    let mut next = 0;
    while let Some(&(index, written, node)) = builder.unexpanded.get(next) {
        builder.expand(index, written, node);
        next += 1;
    }
    builder.flow
}

struct Builder<'g> {
    reach: Reach<'g>,
    grammar: &'g Grammar,
    program: &'g Program,
    flow: Flow,
    /// The index of each term, by its context and address, and whether it is sure anywhere.
    known: HashMap<(usize, usize), (usize, bool)>,
    unexpanded: Vec<(usize, Written<'g>, Option<&'g Node>)>,
    members: usize,
}

impl<'g> Builder<'g> {
    fn root(&mut self, declared: usize, written: Written<'g>, index: usize) {
        if self.flow.roots.len() < MOST_TERMS {
            let head = sites::clause(self.program, written.rule).map(|clause| &clause.head);
            let (node, found) = (sites::child(head, index), self.reach.values(written));
            let (set, site) = (self.set(found, node), self.site_of(written, node));
            self.flow.roots.push((declared, Argument { set, site }));
        }
    }

    fn set(&mut self, found: Vec<Found<'g>>, hint: Option<&'g Node>) -> usize {
        let mut set = Set::default();
        let is_too_many = self.flow.terms.len() + found.len() > MOST_TERMS;
        for found in found {
            let is_left_out = is_too_many || self.members > MOST_MEMBERS;
            let index = if is_left_out {
                0
            } else {
                self.term(found, hint)
            };
            let members = if found.is_sure {
                &mut set.sure
            } else {
                &mut set.doubtful
            };
            if !members.contains(&index) {
                members.push(index);
            }
        }
        let sets = &mut self.flow.sets;
        sets.iter()
            .position(|known| *known == set)
            .unwrap_or_else(|| {
                self.members += set.sure.len() + set.doubtful.len();
                sets.push(set);
                sets.len() - 1
            })
    }

    fn term(&mut self, found: Found<'g>, hint: Option<&'g Node>) -> usize {
        let Some(written) = found.written else {
            return 0;
        };
        let key = (written.context, std::ptr::from_ref(written.term).addr());
        let known = self.known.get(&key).copied();
        if let Some((index, was_sure)) = known
            && (was_sure || !found.is_sure)
        {
            return index;
        }
        let node = sites::node(self.grammar, self.program, written, hint);
        let index = known.map_or_else(|| self.new_term(found.read, written, node), |known| known.0);
        self.known.insert(key, (index, found.is_sure));
        if found.is_sure {
            self.unexpanded.push((index, written, node));
        }
        index
    }

    fn new_term(&mut self, read: Top, written: Written<'g>, node: Option<&Node>) -> usize {
        let text = |name: &Name| self.grammar.names.text(*name);
        let (top, description) = match written.term {
            RuleTerm::Variable(_) => (
                read,
                match read {
                    Top::Text => "text".to_owned(),
                    Top::Int(_) => "an integer".to_owned(),
                    Top::Float => "a float".to_owned(),
                    _ => "a number".to_owned(),
                },
            ),
            RuleTerm::Atom(Name::NIL) => (Top::Nil, "`[]`".to_owned()),
            RuleTerm::Compound(Name::CONS, _) => (Top::Cons, "a list".to_owned()),
            RuleTerm::Atom(name) => {
                let name = text(name);
                (
                    Top::Atom(forms::key(name, 0), name.chars().count() == 1),
                    format!("`{name}`"),
                )
            }
            RuleTerm::Compound(name, arguments) => {
                let (name, arity) = (text(name), arguments.len());
                (
                    Top::Compound(forms::key(name, arity)),
                    format!("`{name}/{arity}`"),
                )
            }
            RuleTerm::Int(value) => (Top::Int(Some(*value)), format!("`{value}`")),
            RuleTerm::Float(_) => (Top::Float, "a float".to_owned()),
        };
        let site = self.site_of(written, node);
        let is_spelled_out = node.is_some_and(|node| !node.kind.is_variable());
        self.add(top, site, if is_spelled_out { "" } else { &description })
    }

    fn add(&mut self, top: Top, site: usize, description: &str) -> usize {
        let (description, arguments) = (description.to_owned(), Vec::new());
        self.flow.terms.push(FlowTerm {
            top,
            site,
            description,
            arguments,
        });
        self.flow.terms.len() - 1
    }

    fn expand(&mut self, index: usize, written: Written<'g>, node: Option<&'g Node>) {
        let RuleTerm::Compound(_, arguments) = written.term else {
            return;
        };
        for (position, term) in arguments.iter().enumerate() {
            let (argument, child) = (Written { term, ..written }, sites::child(node, position));
            let found = self.reach.values(argument);
            let (set, site) = (self.set(found, child), self.site_of(written, child));
            self.flow.terms[index]
                .arguments
                .push(Argument { set, site });
        }
    }

    fn site_of(&mut self, written: Written<'g>, node: Option<&Node>) -> usize {
        let Some(&Node { span, .. }) = node else {
            return 0;
        };
        let (sites, rule) = (&mut self.flow.sites, written.rule.origin.number);
        sites
            .iter()
            .rposition(|site| site.span == span)
            .unwrap_or_else(|| {
                sites.push(Site { span, rule });
                sites.len() - 1
            })
    }
}
