//! A derivation and its text in; out, whether parsing that text finds that derivation.
//!
//! `not`, `peek`, `once` and `skip` rules depend on text that is not there yet while a derivation is
//! being made. So the generator passes over them, and in a grammar that has any, asks the parser.
//! It does the same for indentation and stated lengths, which a gap elsewhere can upset.

use super::Generate;
use super::derivation::Derivation;
use crate::error::Error;
use crate::input::Source;
use crate::limits::Limits;
use crate::memo::Keep;
use crate::parser::Parser;
use crate::query::Engine;
use crate::solver::{Closures, Solver};
use crate::value::Term;
use dcg_grammar::{InputKind, Rule, RuleId, skeleton};

/// What a parse costs besides its steps, in steps.
pub(super) const SET_UP: u64 = 400;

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
        let grammar = parser.grammar();
        (!skeleton::subqueries(grammar).is_empty() || grammar.layout_rule().is_some()).then_some(
            Self {
                parser,
                closures,
                entry,
                limits,
            },
        )
    }

    /// Where `takes_any`, any parse with the same answer will do. A long random sentence may have
    /// too many to look through.
    #[inline]
    pub fn confirms(
        &self,
        solver: &mut Solver<'_>,
        derivation: &Derivation<'_>,
        text: &[u8],
        takes_any: bool,
    ) -> Result<bool, Error> {
        let (answer, rules) = (derivation.answer, &derivation.rules);
        let takes_any = takes_any && solver.find_variable(answer, |_| true).is_none();
        let (grammar, store, mut tokens) = (solver.grammar, &solver.store, Vec::new());
        let source = match (grammar.input, str::from_utf8(text)) {
            (InputKind::Tokens, _) => {
                tokens.extend(
                    derivation
                        .terminals()
                        .map(|(_, value)| Term::new(store, value)),
                );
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
        solver.steps += SET_UP;
        if takes_any && !forest.has_fault() {
            return Ok(forest.next_derivation()?.is_some());
        }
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
