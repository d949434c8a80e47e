//! The clauses of each name, and which of its arguments are nonterminals.
//!
//! An argument is *static* where some rule calls it, or hands it on as a static argument. `call`
//! is resolved by making a copy of the definition for each value of its static arguments.

use crate::diagnostic::{Diagnostic, Span};
use crate::syntax::{Clause, Kind, Node, Program, Signature};
use dcg_grammar::{Name, Names, NonterminalId};
use std::collections::HashMap;

dcg_grammar::id!(
    /// The clauses of one signature.
    pub(crate) DefinitionId
);

pub(crate) struct Definition {
    pub signature: Signature,
    /// Indices into the program's clauses, in order.
    pub clauses: Vec<usize>,
    /// The head of its first clause, or its `dynamic` declaration.
    pub span: Span,
    pub label: Option<String>,
    /// How each static argument is read, by position.
    pub statics: HashMap<usize, Reading>,
    /// The nonterminals that it has become.
    pub copies: Vec<NonterminalId>,
    /// Whether specialising it has been found to have no end.
    pub is_runaway: bool,
    pub is_library: bool,
    /// Whether a call or an entry has named it.
    pub is_used: bool,
    /// Whether it has been given the clauses of the other form that Prolog counts as its own.
    pub is_joined: bool,
}

impl Definition {
    pub fn takes_nonterminal(&self) -> bool {
        !self.statics.is_empty()
    }
}

#[derive(Default)]
pub(crate) struct Definitions {
    pub list: Vec<Definition>,
    /// By name.
    named: Vec<Vec<DefinitionId>>,
}

/// How a term that is called is to be read. Each way takes more of it as called than the last.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Reading {
    /// As an item of a body, with all its arguments.
    Item,
    /// As an item to which `call` or a repetition may give more arguments.
    Callee,
    /// As a static argument that a head may take apart, to call the parts.
    Argument,
}

impl Definitions {
    pub fn collect(program: &Program, diagnostics: &mut Vec<Diagnostic>) -> Self {
        let mut definitions = Self {
            list: Vec::new(),
            named: vec![Vec::new(); program.names.count()],
        };
        for (index, clause) in program.clauses.iter().enumerate() {
            let definition = definitions.define(
                clause.signature,
                clause.head.span,
                program.is_library(clause.span),
            );
            definition.clauses.push(index);
            if let Some((label, span)) = &clause.label
                && let first = definition.label.get_or_insert_with(|| label.clone())
                && first != label
            {
                let error = Diagnostic::error(
                    *span,
                    format!("this nonterminal has the label {first:?} already"),
                );
                diagnostics.push(error.note("a label names all the rules of a nonterminal"));
            }
        }
        for &(signature, span) in &program.dynamic {
            definitions.define(signature, span, false);
        }
        definitions.find_statics(program);
        definitions
    }

    pub(super) fn define(
        &mut self,
        signature: Signature,
        span: Span,
        is_library: bool,
    ) -> &mut Definition {
        let id = self.find_among(signature, is_library).unwrap_or_else(|| {
            let id = DefinitionId::new(self.list.len());
            self.named[signature.name.index()].push(id);
            self.list.push(Definition {
                signature,
                clauses: Vec::new(),
                span,
                label: None,
                statics: HashMap::new(),
                copies: Vec::new(),
                is_runaway: false,
                is_library,
                is_used: false,
                is_joined: false,
            });
            id
        });
        &mut self.list[id.index()]
    }

    /// The user's own definition.
    pub fn find(&self, signature: Signature) -> Option<DefinitionId> {
        self.find_among(signature, false)
    }

    pub(super) fn find_among(
        &self,
        signature: Signature,
        is_library: bool,
    ) -> Option<DefinitionId> {
        let mut ids = self.named.get(signature.name.index())?.iter().copied();
        ids.find(|id| {
            (
                self.list[id.index()].signature,
                self.list[id.index()].is_library,
            ) == (signature, is_library)
        })
    }

    pub fn named(&self, name: Name) -> impl Iterator<Item = &Definition> {
        let ids = self.named.get(name.index()).into_iter().flatten();
        ids.map(|id| &self.list[id.index()])
    }

    /// How a child of a called term is called in its turn. `None` where it is only data.
    pub(super) fn reading(
        &self,
        node: &Node,
        child: usize,
        reading: Reading,
        names: &Names,
    ) -> Option<Reading> {
        let name = match node.kind {
            Kind::Sequence | Kind::Choice(_) | Kind::Braces => return Some(reading),
            Kind::Name(name)
                if matches!(
                    (names.text(name), child),
                    ("->" | "*->" | r"\+", _) | ("$pushback", 0) | (":", 1)
                ) =>
            {
                return Some(reading);
            }
            Kind::Name(name) => name,
            _ => return Some(reading).filter(|&reading| reading == Reading::Argument),
        };
        let (mut is_defined, mut as_static) = (false, None);
        for definition in self.named(name) {
            let arity = definition.signature.arity;
            if arity == node.children.len()
                || reading != Reading::Item && arity > node.children.len()
            {
                is_defined = true;
                as_static = as_static.max(definition.statics.get(&child).copied());
            }
        }
        let as_built_in = match (names.text(name), child) {
            ("not" | "peek" | "once", 0) if node.children.len() == 1 => Some(Reading::Item),
            ("$once" | "matched", 0) => Some(Reading::Item),
            ("$once" | "matched", _) => None,
            ("spanned" | "phrase" | "$phrase", 0) | ("separated", 1) => Some(Reading::Item),
            (name @ ("separated1" | "terminated" | "repeat" | "ignore_case"), _) if !is_defined => {
                match (name, child) {
                    ("ignore_case", 0) | ("separated1" | "terminated", 1) => Some(Reading::Item),
                    (_, 0) => Some(Reading::Callee),
                    _ => None,
                }
            }
            ("indented", _) if !is_defined && node.children.len() <= 2 => {
                (child == 0).then_some(Reading::Callee)
            }
            ("within", _) if !is_defined && node.children.len() == 2 => {
                (child == 1).then_some(reading.min(Reading::Callee))
            }
            ("many" | "some" | "optional" | "separated" | "call", 0) => Some(Reading::Callee),
            (
                "many" | "some" | "optional" | "separated" | "spanned" | "call" | "phrase"
                | "$phrase",
                _,
            ) => None,
            _ => Some(reading).filter(|&reading| reading == Reading::Argument && !is_defined),
        };
        as_static.max(as_built_in.filter(|_| !is_defined || reading != Reading::Item))
    }

    fn called_variables(
        &self,
        node: &Node,
        reading: Reading,
        names: &Names,
        found: &mut HashMap<Kind, Reading>,
    ) {
        if let Kind::Variable(_) = node.kind {
            let known = found.entry(node.kind).or_insert(Reading::Callee);
            *known = reading.max(*known);
        }
        for (index, child) in node.children.iter().enumerate() {
            let may_hold_variable = matches!(child.kind, Kind::Variable(_)) || child.depth > 0;
            if may_hold_variable && let Some(reading) = self.reading(node, index, reading, names) {
                self.called_variables(child, reading, names, found);
            }
        }
    }

    /// Marks the arguments of the clause's head that its body calls, and says whether that is news.
    fn mark_statics(&mut self, clause: &Clause, program: &Program) -> bool {
        let names = &program.names;
        let mut called = HashMap::new();
        if clause.signature.arity > 0 {
            self.called_variables(&clause.body, Reading::Item, names, &mut called);
        }
        if called.is_empty() {
            return false;
        }
        let statics = &mut self
            .define(
                clause.signature,
                clause.span,
                program.is_library(clause.span),
            )
            .statics;
        let mut has_changed = false;
        for (position, argument) in clause.head.children.iter().enumerate() {
            let mut reading = called.get(&argument.kind).copied();
            for part in &argument.children {
                part.each(&mut |node| {
                    reading = reading.max(called.get(&node.kind).and(Some(Reading::Argument)));
                });
            }
            if let Some(reading) = reading.filter(|new| statics.get(&position) < Some(new)) {
                statics.insert(position, reading);
                has_changed = true;
            }
        }
        has_changed
    }

    fn find_statics(&mut self, program: &Program) {
        let clauses = program.clauses.iter();
        let marked = clauses
            .clone()
            .filter(|clause| self.mark_statics(clause, program));
        let mut changed: Vec<Name> = marked.map(|clause| clause.signature.name).collect();
        if changed.is_empty() {
            return;
        }
        let mut users: HashMap<Name, Vec<&Clause>> = HashMap::new();
        for clause in clauses.filter(|clause| clause.signature.arity > 0) {
            clause.body.each(&mut |node| {
                if let (Kind::Name(name), [_, ..]) = (node.kind, &node.children[..]) {
                    let users = users.entry(name).or_default();
                    if users.last().is_none_or(|last| last.span != clause.span) {
                        users.push(clause);
                    }
                }
            });
        }
        while let Some(name) = changed.pop() {
            for clause in users.get(&name).into_iter().flatten() {
                if self.mark_statics(clause, program) {
                    changed.push(clause.signature.name);
                }
            }
        }
    }
}
