//! A derivation and its text in; out, whether parsing that text finds that derivation.
//!
//! `not`, `peek`, `once` and `skip` rules depend on text that is not there yet while a derivation is
//! being made. So the generator passes over them, and in a grammar that has any, asks the parser.

use super::Generate;
use crate::error::Error;
use crate::input::Source;
use crate::limits::Limits;
use crate::memo::Keep;
use crate::parser::Parser;
use crate::query::Engine;
use crate::solver::{Closures, Solver};
use crate::term::Word;
use crate::value::Term;
use dcg_grammar::{InputKind, Rule, RuleId, TerminalId, skeleton};

pub(super) struct Confirmer<'g> {
    parser: &'g Parser,
    closures: Closures<'g>,
    entry: usize,
    limits: Limits,
}

impl<'g> Confirmer<'g> {
    /// `None` where every derivation is a parse of its text.
    #[inline]
    pub fn new(generate: &Generate<'g>) -> Option<Self> {
        let Generate {
            parser,
            entry,
            limits,
            ..
        } = *generate;
        let closures = generate.closures.clone();
        (!skeleton::subqueries(parser.grammar()).is_empty()).then_some(Self {
            parser,
            closures,
            entry,
            limits,
        })
    }

    #[inline]
    pub fn confirms(
        &self,
        solver: &mut Solver<'_>,
        answer: Word,
        rules: &[&Rule],
        terminals: &[(TerminalId, Word)],
        text: &[u8],
    ) -> Result<bool, Error> {
        let (grammar, store, mut tokens) = (solver.grammar, &solver.store, Vec::new());
        let source = match (grammar.input, str::from_utf8(text)) {
            (InputKind::Tokens, _) => {
                tokens.extend(terminals.iter().map(|&(_, value)| Term::new(store, value)));
                Source::tokens(&tokens)
            }
            (InputKind::Bytes, _) | (_, Err(_)) => Source::Bytes(text),
            (_, Ok(text)) => Source::Text(text),
        };
        let mut query = self
            .parser
            .query(self.entry, source, self.closures.clone())
            .limits(self.limits)
            .engine(Engine::Memo);
        for (index, &value) in store.arguments(answer).iter().enumerate() {
            query = query.bind(index, Term::new(store, value));
        }
        let mut forest = query.pose()?.forest(Keep::All)?;
        drop(query);
        let is_same =
            |(id, rule): (&RuleId, &&Rule)| std::ptr::eq(&grammar.rules[id.index()], *rule);
        solver.steps += forest.steps();
        while let Some(derivation) = forest.next_derivation()? {
            solver.steps += derivation.len() as u64;
            solver.check(0)?;
            if derivation.len() == rules.len() && derivation.iter().zip(rules).all(is_same) {
                return Ok(true);
            }
        }
        Ok(false)
    }
}
