//! From a grammar as it was read to the typed grammar.
//!
//! In: a [`Program`]. Out: a [`Grammar`] with flat bodies, whose rules stand in the order in which
//! they were written. Whatever has an error becomes "any one element", which is neither empty nor
//! barren, so the checks that follow still run and report nothing on its account.

mod abnf;
mod body;
mod caseless;
pub(crate) mod definitions;
mod goal;
mod keywords;
mod layout;
mod lengths;
mod lookahead;
mod prolog;
mod repetition;
mod scope;
mod skips;
mod specialise;
mod term;
mod terminal;
mod tokens;
mod undefined;

pub(crate) use definitions::Definitions;
pub(crate) use skips::SkipSets;

use crate::diagnostic::{Diagnostic, Span};
use crate::interface::EntryDeclaration;
use crate::source::Sources;
use crate::syntax::{Dialect, Form, Kind, Node, Program, Signature};
use crate::unify::Effort;
use dcg_grammar::{
    Grammar, InputKind, Name, Nonterminal, NonterminalId, NonterminalKind, Terminal, TerminalId,
    TokenId,
};
use definitions::DefinitionId;
use specialise::{Instance, Template};
use std::collections::HashMap;

/// The most terms that lowering may add to those written, by copying rules and solving `=`.
const MOST_GROWTH: usize = 1 << 21;

pub(crate) struct Lowered {
    pub grammar: Grammar,
    pub definitions: Definitions,
    /// Where each of the grammar's entries was asked for.
    pub entry_spans: Vec<Span>,
    pub skips: SkipSets,
    /// False where errors kept cuts from being translated, so that the rules cannot be checked.
    pub is_whole: bool,
}

impl Lowered {
    /// The nonterminals that a definition has become.
    pub fn copies(&self, signature: Signature) -> &[NonterminalId] {
        let id = self.definitions.find(signature);
        id.map_or(&[], |id| &self.definitions.list[id.index()].copies)
    }

    /// A nonterminal as the user knows it, for a message.
    pub fn symbol(&self, id: NonterminalId) -> String {
        let Nonterminal { name, arity, .. } = *self.grammar.nonterminal(id);
        let written = self
            .definitions
            .named(name)
            .find(|definition| definition.copies.binary_search(&id).is_ok());
        let arity = written.map_or(arity, |definition| definition.signature.arity);
        format!("`{}/{arity}`", self.grammar.names.text(name))
    }
}

struct Lowerer<'p> {
    program: &'p Program,
    sources: &'p Sources,
    entries: &'p [EntryDeclaration],
    diagnostics: &'p mut Vec<Diagnostic>,
    grammar: Grammar,
    definitions: Definitions,
    tokens: HashMap<Name, TokenId>,
    terminals: HashMap<Terminal, TerminalId>,
    instances: HashMap<(Template, Vec<Node>), NonterminalId>,
    /// Nonterminals whose rules are yet to be made.
    pending: Vec<Instance>,
    /// Whether the rule in hand belongs to one of them.
    in_instance: bool,
    /// What is left of [`MOST_GROWTH`]; `None` once running out has been reported.
    growth: Option<Effort>,
    lookaheads: lookahead::Lookaheads,
    caseless: caseless::Caseless,
    prolog: prolog::State,
}

pub(crate) fn lower(
    program: &Program,
    grammar: &Grammar,
    input: InputKind,
    entries: &[EntryDeclaration],
    sources: &Sources,
    diagnostics: &mut Vec<Diagnostic>,
) -> Lowered {
    let (earlier, mut after_several) = (diagnostics.len(), Vec::new());
    loop {
        let mut lowerer = Lowerer {
            definitions: Definitions::collect(program, diagnostics),
            program,
            sources,
            entries,
            diagnostics,
            grammar: grammar.clone(),
            tokens: HashMap::new(),
            terminals: HashMap::new(),
            instances: HashMap::new(),
            pending: Vec::new(),
            in_instance: false,
            growth: Some(Effort(MOST_GROWTH)),
            lookaheads: lookahead::Lookaheads::default(),
            caseless: caseless::Caseless::default(),
            prolog: prolog::State::new(input, after_several),
        };
        lowerer.declare_tokens();
        lowerer.written_rules();
        let entry_spans = entries
            .iter()
            .filter_map(|entry| lowerer.entry(entry))
            .collect::<Vec<_>>();
        let skips = lowerer.skip_sets();
        lowerer.instantiate_all();
        lowerer.finish_lookahead();
        let is_whole = lowerer.finish_prolog();
        if !lowerer.prolog.newly_after_several.is_empty() {
            after_several = [
                lowerer.prolog.after_several,
                lowerer.prolog.newly_after_several,
            ]
            .concat();
            diagnostics.truncate(earlier);
            continue;
        }
        lowerer.find_keywords();
        lowerer
            .grammar
            .rules
            .sort_by_cached_key(|rule| rule.origin.number as usize);
        return Lowered {
            grammar: lowerer.grammar,
            definitions: lowerer.definitions,
            entry_spans,
            skips,
            is_whole,
        };
    }
}

impl Lowerer<'_> {
    /// A rule that takes a nonterminal waits for its uses. So does every clause of a Prolog file,
    /// which may hold a program beside its grammar, and of ABNF, which comes with the core rules.
    fn written_rules(&mut self) {
        let program = self.program;
        let mut rules = Vec::new();
        for index in 0..self.definitions.list.len() {
            let definition = &self.definitions.list[index];
            let is_own = program.dialect(definition.span) == Dialect::Rust;
            if is_own && !definition.takes_nonterminal() {
                let nonterminal =
                    self.copy_of(DefinitionId::new(index), definition.signature.arity);
                let clauses = &self.definitions.list[index].clauses;
                rules.extend(clauses.iter().map(|&clause| (clause, nonterminal)));
            }
        }
        rules.sort_by_cached_key(|&(clause, nonterminal)| (clause, nonterminal.index()));
        for (index, nonterminal) in rules {
            let clause = &program.clauses[index];
            self.clause(index, nonterminal, &clause.head.children, &clause.body, &[]);
        }
    }

    /// A new nonterminal for the rules of a definition.
    fn copy_of(&mut self, id: DefinitionId, arity: usize) -> NonterminalId {
        let definition = &mut self.definitions.list[id.index()];
        // The helpers of the library are no nodes of a tree, and lose the `$` that hides them.
        let written = self.grammar.names.text(definition.signature.name);
        let helper = written
            .strip_prefix('$')
            .filter(|_| definition.is_library)
            .map(str::to_owned);
        let shown = self.program.abnf.shown_as.get(&definition.signature.name);
        let shown = *shown.unwrap_or(&definition.signature.name);
        let name = helper
            .as_ref()
            .map_or(shown, |name| self.grammar.names.intern(name));
        let nonterminal = self.grammar.add_nonterminal(Nonterminal {
            name,
            arity,
            kind: match definition.signature.form {
                Form::Rule if helper.is_some() => NonterminalKind::Repetition,
                Form::Rule => NonterminalKind::Written,
                Form::Plain => NonterminalKind::Clause,
            },
            label: definition.label.clone(),
            has_reach: false,
            has_indent: false,
        });
        definition.copies.push(nonterminal);
        if self
            .program
            .unread_names
            .contains(&definition.signature.name)
        {
            let span = definition.span;
            self.stand_in(nonterminal, span);
        }
        nonterminal
    }

    fn entry(&mut self, entry: &EntryDeclaration) -> Option<Span> {
        let signature = Signature {
            name: self.grammar.names.intern(&entry.symbol.name),
            arity: entry.symbol.arity,
            form: Form::Rule,
        };
        let Some(definition) = self.resolve(signature, entry.span) else {
            self.undefined_entry(signature, entry.span);
            return None;
        };
        let arguments = vec![Node::leaf(Kind::Anonymous, entry.span); signature.arity];
        match self.specialise(definition, &arguments, entry.span) {
            Ok((nonterminal, _)) if self.grammar.entries.contains(&nonterminal) => {
                let message = format!("`{}` is an entry already", entry.symbol);
                self.diagnostics
                    .push(Diagnostic::error(entry.span, message));
                None
            }
            Ok((nonterminal, _)) => {
                self.grammar.entries.push(nonterminal);
                Some(entry.span)
            }
            Err(error) => {
                self.diagnostics.push(*error);
                None
            }
        }
    }

    /// Whether there is room for this many more terms. The first time that there is not is an error.
    fn grow(&mut self, terms: usize, span: Span) -> bool {
        if self
            .growth
            .take_if(|growth| growth.spend(terms).is_err())
            .is_some()
        {
            let limit = format!(
                "`call`, alternatives and `=` may add {MOST_GROWTH} terms to those that are written"
            );
            self.diagnostics.push(
                Diagnostic::error(span, "expanding this makes the grammar too large").note(limit),
            );
        }
        self.growth.is_some()
    }

    fn intern_terminal(&mut self, terminal: Terminal) -> TerminalId {
        let known = &mut self.grammar.terminals;
        *self
            .terminals
            .entry(terminal)
            .or_insert_with_key(|terminal| {
                known.push(terminal.clone());
                TerminalId::new(known.len() - 1)
            })
    }

    fn functor<'n>(&self, node: &'n Node) -> Option<(&str, &'n [Node])> {
        node.functor(&self.grammar.names)
    }
}
