//! Rules that take a nonterminal, copied for each one that they are given.
//!
//! A static argument is cut into a *key*, which says what is called, and the data in it, which
//! stay arguments. So `list(item(Mode), Xs)` becomes `list'(Mode, Xs)` under the key `item(_)`,
//! and data that grow make no new copies.

use super::Lowerer;
use super::definitions::{DefinitionId, Reading};
use super::prolog::Conversion;
use super::repetition::Repetition;
use super::term::check_arity;
use crate::diagnostic::{Diagnostic, Fallible, Span};
use crate::syntax::{Kind, Node};
use dcg_grammar::{NonterminalId, Origin};
use std::borrow::Cow;
use std::collections::HashMap;

/// A key that copies have grown past either of these is taken to grow for ever.
const MOST_KEY_DEPTH: usize = 64;
const MOST_KEY_SIZE: usize = 1 << 14;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Template {
    Definition(DefinitionId),
    Repetition(Repetition),
}

pub(super) struct Instance {
    template: Template,
    /// The static arguments, with numbered holes for their data.
    pub key: Vec<Node>,
    pub nonterminal: NonterminalId,
    /// Its span is that of the first use.
    pub origin: Origin,
}

impl Lowerer<'_> {
    /// The nonterminal that a call of the definition stands for, and its arguments.
    pub(super) fn specialise<'n>(
        &mut self,
        id: DefinitionId,
        arguments: &'n [Node],
        span: Span,
    ) -> Fallible<(NonterminalId, Cow<'n, [Node]>)> {
        let definition = &self.definitions.list[id.index()];
        if let (false, &[nonterminal]) = (definition.takes_nonterminal(), &definition.copies[..]) {
            return Ok((nonterminal, Cow::Borrowed(arguments)));
        }
        let (mut key, mut data, mut passed) = (Vec::new(), Vec::new(), Vec::new());
        for (position, argument) in arguments.iter().enumerate() {
            if definition.statics.contains_key(&position) {
                let known = data.len();
                let opaque = self.opaque_to_cuts(argument);
                key.push(self.abstracted(opaque.as_ref().unwrap_or(argument), false, &mut data));

                passed.extend_from_slice(&data[known..]);
            } else {
                passed.push(argument.clone());
            }
        }
        check_arity(passed.len(), span)?;
        let has_grown = |part: &Node| part.depth > MOST_KEY_DEPTH || part.size() > MOST_KEY_SIZE;
        if self.in_instance && !definition.is_runaway && key.iter().any(has_grown) {
            let name = self.grammar.names.text(definition.signature.name);
            let error = Diagnostic::error(span, format!("`{name}/{}` would be specialised for ever", arguments.len()))
                .note("a rule that takes a nonterminal is copied for each one, and every copy calls it with a larger one")
                .help("hand the nonterminal on unchanged, and keep what grows in an ordinary argument");
            self.definitions.list[id.index()].is_runaway = true;
            return Err(error.into());
        }
        let origin = Origin { number: 0, span };
        let nonterminal = self.instance(Template::Definition(id), key, origin, |lowerer| {
            lowerer.copy_of(id, passed.len())
        });
        Ok((nonterminal, Cow::Owned(passed)))
    }

    /// The key of a static argument. What each hole stands for is added to `data`.
    /// A repeated item keeps its `_`, which is then a new variable each time round.
    pub(super) fn abstracted(&self, node: &Node, is_repeated: bool, data: &mut Vec<Node>) -> Node {
        let hole = |node: &Node, data: &mut Vec<Node>| {
            let is_local = node.kind == Kind::Anonymous
                || self.lookaheads.locals.contains(&(node.span, node.kind));
            if is_repeated && is_local {
                return node.clone();
            }
            // A variable that was passed twice could not be seen to carry only a result.
            let is_named = node.kind.is_variable() && node.kind != Kind::Anonymous;
            if (is_repeated || is_named)
                && let Some(known) = data.iter().position(|other| other == node)
            {
                return Node::leaf(Kind::Hole(known), node.span);
            }
            data.push(node.clone());
            Node::leaf(Kind::Hole(data.len() - 1), node.span)
        };
        if node.kind.is_variable() {
            return hole(node, data);
        }
        let mut positions = 0..;
        node.map(|child| {
            let position = positions.next().unwrap_or_default();
            let is_data = self
                .definitions
                .reading(node, position, Reading::Argument, &self.grammar.names)
                .is_none();
            // A repetition cannot grow by itself, so its item keeps its constants.
            if is_data && !is_repeated {
                hole(child, data)
            } else {
                self.abstracted(child, is_repeated, data)
            }
        })
    }

    /// The nonterminal for a template and a key, which `create` makes the first time.
    pub(super) fn instance(
        &mut self,
        template: Template,
        key: Vec<Node>,
        origin: Origin,
        create: impl FnOnce(&mut Self) -> NonterminalId,
    ) -> NonterminalId {
        let wanted = (template, key);
        if let Some(&known) = self.instances.get(&wanted) {
            return known;
        }
        let (key, nonterminal) = (wanted.1.clone(), create(self));
        self.instances.insert(wanted, nonterminal);
        self.pending.push(Instance {
            template,
            key,
            nonterminal,
            origin,
        });
        nonterminal
    }

    /// Depth first, so that a key which grows for ever is found before its siblings multiply.
    pub(super) fn instantiate_all(&mut self) {
        self.in_instance = true;
        self.pending.reverse();
        while let Some(instance) = self.pending.pop() {
            let size = instance.key.iter().map(Node::size).sum::<usize>();
            let is_made = self.grow(size, instance.origin.span)
                && match instance.template {
                    Template::Repetition(repetition) => {
                        self.repetition_rules(repetition, &instance);
                        true
                    }
                    Template::Definition(id) => self.copy_rules(id, &instance),
                };
            if !is_made {
                self.stand_in(instance.nonterminal, instance.origin.span);
            }
        }
    }

    /// False where the copy cannot be finished, which has been reported.
    fn copy_rules(&mut self, id: DefinitionId, instance: &Instance) -> bool {
        let definition = &self.definitions.list[id.index()];
        if definition.is_runaway {
            return false;
        }
        let (statics, form) = (definition.statics.clone(), definition.signature.form);
        'clauses: for index in definition.clauses.clone() {
            let written = &self.program.clauses[index];
            let converted = match self.in_form(written, form) {
                Ok(Conversion::Same) => None,
                Ok(Conversion::Into(clause)) => Some(clause),
                Ok(Conversion::NeverMatches) => continue,
                Err(error) => {
                    self.diagnostics.push(*error);
                    return false;
                }
            };
            let clause = converted.as_deref().unwrap_or(written);
            if statics.is_empty() {
                self.clause(
                    index,
                    instance.nonterminal,
                    &clause.head.children,
                    &clause.body,
                    &[],
                );
                continue;
            }
            if !self.grow(clause.head.size(), instance.origin.span) {
                return false;
            }
            let (mut binding, mut arguments) = (Binding::default(), Vec::new());
            let (mut keys, mut holes) = (instance.key.iter(), 0);
            for (position, pattern) in clause.head.children.iter().enumerate() {
                match statics
                    .contains_key(&position)
                    .then(|| keys.next())
                    .flatten()
                {
                    Some(key) if !binding.take_apart(pattern, key) => continue 'clauses,
                    Some(key) => key.each(&mut |node| {
                        if node.kind == Kind::Hole(holes) {
                            arguments.push(node.clone());
                            holes += 1;
                        }
                    }),
                    None => arguments.push(pattern.clone()),
                }
            }
            let mut equations = std::mem::take(&mut binding.equations);
            let mut body = clause.body.clone();
            for node in arguments
                .iter_mut()
                .chain(equations.iter_mut().flatten())
                .chain([&mut body])
            {
                if !self.grow(binding.size_after(node), instance.origin.span) {
                    return false;
                }
                binding.apply(node);
            }
            self.clause(index, instance.nonterminal, &arguments, &body, &equations);
        }
        true
    }
}

/// What the variables in the static arguments of a head stand for.
#[derive(Default)]
struct Binding {
    /// With their sizes.
    values: HashMap<Kind, (Node, usize)>,
    /// What only the data can decide.
    equations: Vec<[Node; 2]>,
}

/// The elements of a list that are written out.
fn elements(list: &Node) -> &[Node] {
    &list.children[..list.children.len() - usize::from(list.kind == Kind::PartialList)]
}

fn without_first(list: &Node, count: usize) -> Node {
    match (list.kind, &list.children[count..]) {
        (Kind::PartialList, [tail]) => tail.clone(),
        (kind, rest) => Node::new(kind, rest.to_vec(), list.span),
    }
}

impl Binding {
    /// False where the two can never be equal.
    fn take_apart(&mut self, pattern: &Node, key: &Node) -> bool {
        match (pattern.kind, key.kind) {
            (Kind::Anonymous, _) => true,
            (Kind::Variable(_), _) if !self.values.contains_key(&pattern.kind) => {
                self.values.insert(pattern.kind, (key.clone(), key.size()));
                true
            }
            (Kind::Variable(_), _) | (_, Kind::Hole(_)) => {
                self.equations.push([pattern.clone(), key.clone()]);
                true
            }
            (Kind::List | Kind::PartialList, Kind::List | Kind::PartialList)
                if pattern.depth > 0 && key.depth > 0 =>
            {
                let count = elements(pattern).len().min(elements(key).len());
                self.take_all_apart(&pattern.children[..count], &key.children[..count])
                    && self.take_apart(&without_first(pattern, count), &without_first(key, count))
            }
            (Kind::Name(this) | Kind::Text(this), Kind::Name(that) | Kind::Text(that)) => {
                this == that && self.take_all_apart(&pattern.children, &key.children)
            }
            (this, that) => this == that && self.take_all_apart(&pattern.children, &key.children),
        }
    }

    fn take_all_apart(&mut self, patterns: &[Node], keys: &[Node]) -> bool {
        patterns.len() == keys.len()
            && patterns
                .iter()
                .zip(keys)
                .all(|(pattern, key)| self.take_apart(pattern, key))
    }

    fn size_after(&self, node: &Node) -> usize {
        let mut size = 0;
        node.each(&mut |part| size += self.values.get(&part.kind).map_or(1, |&(_, size)| size));
        size
    }

    fn apply(&self, node: &mut Node) {
        if let Some((value, _)) = self.values.get(&node.kind) {
            return node.clone_from(value);
        }
        for child in &mut node.children {
            self.apply(child);
            node.depth = node.depth.max(child.depth + 1);
        }
    }
}
