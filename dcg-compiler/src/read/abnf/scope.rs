//! What each name in ABNF stands for.
//!
//! In: the rules of all files, the core rules last. Out: definitions in whose bodies every name is
//! resolved, and entries that are spelled as nonterminals.
//!
//! Two RFCs may give one name two meanings, as `Host` and `host` have in HTTP and in URIs. So a
//! file's names mean its own rules first, and then the core rules. Anywhere else a name has its
//! *public* meaning: a rule or token outside the ABNF files, or else that of the first file.

use super::{Element, ElementKind, Rule, nonterminal_name};
use crate::diagnostic::{Diagnostic, SourceId, Span};
use crate::read::Reader;
use crate::syntax::{Form, Kind};
use std::collections::{HashMap, HashSet};

pub(super) struct Definition {
    /// Its `=` and each `=/`. There is at least one.
    pub rules: Vec<Rule>,
    pub is_public: bool,
}

struct Scope {
    definitions: Vec<Definition>,
    own: HashMap<(SourceId, String), usize>,
    public: HashMap<String, usize>,
    /// The names that have a rule or a token outside the ABNF files.
    outside: HashSet<String>,
    /// The names that a file defines by prose alone.
    placeholders: HashSet<(SourceId, String)>,
    /// For a public name, a different rule that a later file has for it.
    rivals: HashMap<String, Span>,
    core: SourceId,
}

pub(super) fn resolve(reader: &mut Reader, core: SourceId) -> Vec<Definition> {
    let program = &reader.program;
    let heads = program.clauses.iter().map(|clause| clause.signature);
    let heads = heads
        .filter(|head| head.arity == 0 && head.form == Form::Rule)
        .map(|head| head.name);
    let names = heads.chain(program.tokens.iter().map(|token| token.name));
    let mut scope = Scope {
        definitions: Vec::new(),
        own: HashMap::new(),
        public: HashMap::new(),
        outside: names
            .map(|name| program.names.text(name).to_owned())
            .collect(),
        placeholders: HashSet::new(),
        rivals: HashMap::new(),
        core,
    };
    let mut rules = std::mem::take(&mut reader.abnf_rules);
    rules.sort_by_cached_key(|rule| {
        let is_prose = rule.body.kind == ElementKind::Prose;
        (usize::from(rule.extends), usize::from(is_prose))
    });
    for rule in rules {
        match rule.body.kind {
            _ if rule.extends => scope.extend(rule),
            ElementKind::Prose => scope.hold_place(rule),
            _ => scope.define(rule, reader),
        }
    }

    let mut definitions = std::mem::take(&mut scope.definitions);
    // Where a name is used in its public meaning.
    let mut uses: Vec<(String, Span)> = Vec::new();
    for rule in definitions
        .iter_mut()
        .flat_map(|definition| &mut definition.rules)
    {
        rule.body.each_mut(&mut |element| {
            if let ElementKind::Name(name) = &element.kind {
                let local = scope.local(element.span.source, name);
                uses.extend(local.is_none().then(|| (name.clone(), element.span)));
                element.kind =
                    local.map_or_else(|| scope.public_meaning(name), ElementKind::Defined);
            }
        });
    }
    for (index, entry) in reader.interface.entries.iter_mut().enumerate() {
        let (name, symbol) = (nonterminal_name(&entry.symbol.name), &mut entry.symbol);
        if symbol.arity == 0
            && !scope.outside.contains(&symbol.name)
            && scope.public.contains_key(&name)
        {
            symbol.name.clone_from(&name);
            uses.push((name, entry.span));
            reader.program.abnf.entries.push(index as u32);
        }
    }
    for clause in &reader.program.clauses {
        clause.body.each(&mut |node| {
            if let (Kind::Name(name), 0) = (node.kind, node.depth) {
                uses.push((reader.program.names.text(name).to_owned(), node.span));
            }
        });
    }
    for (name, span) in uses {
        if let Some(rival) = scope.rivals.remove(&name) {
            let [first, second] = [definitions[scope.public[&name]].rules[0].head, rival]
                .map(|head| reader.sources.place(head));
            let warning = Diagnostic::warning(
                span,
                format!("two files define `{name}`, and this is the one at {first}"),
            );
            reader
                .diagnostics
                .push(warning.note(format!("the one at {second} is used only in its own file")));
        }
    }
    for &index in scope.public.values() {
        definitions[index].is_public = true;
    }
    definitions
}

impl Scope {
    /// The definition that a name has in this file alone, if it has one.
    fn local(&self, file: SourceId, name: &str) -> Option<usize> {
        let key = (file, name.to_owned());
        let core = || {
            self.own
                .get(&(self.core, name.to_owned()))
                .filter(|_| !self.placeholders.contains(&key))
        };
        self.own.get(&key).or_else(core).copied()
    }

    fn public_meaning(&self, name: &str) -> ElementKind {
        match self.public.get(name) {
            Some(&index) => ElementKind::Defined(index),
            None if self.outside.contains(name) => ElementKind::Outside(name.to_owned()),
            None => ElementKind::Undefined,
        }
    }

    /// Makes a definition of the rule's own file, which is public if the name is still free.
    fn add(&mut self, rule: Rule) {
        let index = self.definitions.len();
        self.own
            .insert((rule.span.source, rule.name.clone()), index);
        if !self.outside.contains(&rule.name) {
            self.public.entry(rule.name.clone()).or_insert(index);
        }
        self.definitions.push(Definition {
            rules: vec![rule],
            is_public: false,
        });
    }

    /// RFCs often print a rule twice, in the text and in an appendix.
    fn define(&mut self, rule: Rule, reader: &mut Reader) {
        let differing = |index: &usize| {
            Some(&self.definitions[*index].rules[0]).filter(|earlier| earlier.body != rule.body)
        };
        let Some(index) = self.own.get(&(rule.span.source, rule.name.clone())) else {
            if rule.span.source != self.core
                && self.public.get(&rule.name).and_then(differing).is_some()
            {
                self.rivals.entry(rule.name.clone()).or_insert(rule.head);
            }
            return self.add(rule);
        };
        if let Some(earlier) = differing(index) {
            let (name, sources) = (reader.sources.quote(rule.head), &reader.sources);
            let mut error = Diagnostic::error(rule.head, format!("`{name}` is defined twice"));
            if reader.diagnostics.len() < crate::check::MOST_ERRORS {
                let place = sources.place(earlier.head);
                error = error.note(format!(
                    "the first is at {place}, and names are the same in any case"
                ));
            }
            reader
                .diagnostics
                .push(error.help("to add alternatives, write `=/`"));
        }
    }

    fn hold_place(&mut self, rule: Rule) {
        self.placeholders
            .insert((rule.span.source, rule.name.clone()));
        if self.public_meaning(&rule.name) == ElementKind::Undefined {
            self.add(rule);
        }
    }

    /// An `=/` may add to another file's rule. The core rules and the grammar's own stay as they
    /// are, and the file gets a rule that starts with them.
    fn extend(&mut self, mut rule: Rule) {
        let local = self.local(rule.span.source, &rule.name);
        let base = local.map_or_else(|| self.public_meaning(&rule.name), ElementKind::Defined);
        let span = rule.span;
        let first = match base {
            ElementKind::Undefined => return self.add(rule),
            ElementKind::Defined(index) => {
                let rules = &mut self.definitions[index].rules;
                if rules[0].span.source != self.core {
                    return rules.push(rule);
                }
                self.public.retain(|_, public| *public != index);
                rules[0].body.clone()
            }
            kind => Element {
                kind,
                span: rule.head,
            },
        };
        rule.body = Element {
            kind: ElementKind::Alternation(vec![first, rule.body]),
            span,
        };
        self.add(rule);
    }
}
