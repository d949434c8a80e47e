//! Picks the rules that a call can match by an argument, so that a table of facts is not walked.

use crate::memo::analysis::tables::Program;
use crate::memo::host::Host;
use crate::memo::terms::{Pattern, TermId, Terms};
use crate::thresholds::Threshold;
use dcg_grammar::modes::Role;
use dcg_grammar::{self as grammar, NonterminalId, RuleId};
use foldhash::HashMap;
use std::borrow::Cow;

/// Rules by the atom or functor at one argument of their heads; under `None`, by a variable.
type ByPrincipal = HashMap<Option<TermId>, Vec<RuleId>>;

/// An index for each nonterminal and argument that a call has given a value.
#[derive(Default)]
pub(crate) struct Index(HashMap<(NonterminalId, usize), ByPrincipal>);

impl Index {
    /// In no particular order.
    pub fn candidates<'p>(
        &mut self,
        host: &Host<'p, '_>,
        terms: &mut Terms,
        nonterminal: NonterminalId,
        passed: Pattern,
    ) -> Cow<'p, [RuleId]> {
        let program = host.program;
        let all = program.rules_of(nonterminal);
        let mut fewest = Cow::Borrowed(all);
        let roles = program.roles.of(nonterminal);
        let mut kept = (0..roles.len()).filter(|&argument| roles[argument] != Role::Free);
        for cell in 0..terms.row(passed).len() {
            let Some(argument) = kept.next() else { break };
            let principal = terms.principal(terms.row(passed)[cell]);
            if principal.is_none() || fewest.len() < host.budget.threshold(Threshold::FewestIndexed)
            {
                continue;
            }
            let index = self
                .0
                .entry((nonterminal, argument))
                .or_insert_with(|| by_principal(program, terms, all, argument));
            let with = |key: Option<TermId>| index.get(&key).map_or(&[][..], Vec::as_slice);
            let (own, general) = (with(principal), with(None));
            if own.len() + general.len() < fewest.len() {
                let mut found = own.to_vec();
                found.extend_from_slice(general);
                fewest = Cow::Owned(found);
            }
        }
        fewest
    }
}

fn by_principal(
    program: Program<'_>,
    terms: &mut Terms,
    rules: &[RuleId],
    argument: usize,
) -> ByPrincipal {
    let mut index = ByPrincipal::default();
    for &rule in rules {
        let principal = match &program.grammar.rules[rule.index()].head.arguments[argument] {
            grammar::RuleTerm::Variable(_) => None,
            grammar::RuleTerm::Atom(name) | grammar::RuleTerm::Compound(name, _) => {
                Some(TermId::name(*name))
            }
            grammar::RuleTerm::Int(value) => Some(terms.int(*value)),
            grammar::RuleTerm::Float(bits) => Some(terms.float(*bits)),
        };
        index.entry(principal).or_default().push(rule);
    }
    index
}
