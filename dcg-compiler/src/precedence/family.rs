//! Which nonterminals make up one kind of expression, and which items are operands.
//!
//! An operand is the first or last item of a rule with a precedence, where it is the rule's own
//! nonterminal or leads to it through rules that add no input, as a `spanned` wrapper does.

use crate::{graph, shape};
use dcg_grammar::{Grammar, Item, NonterminalId, Precedence, Rule};

/// Where a rule has operands, by index into its body.
#[derive(Clone, Default)]
pub(super) struct Operands {
    pub left: Option<usize>,
    pub right: Option<usize>,
    /// The only item of a rule without precedence, where that is a member of the head's family.
    pub wrapped: Option<usize>,
    /// Each that would end a shorter rule, with the precedence of that rule.
    pub inner: Vec<(usize, Precedence)>,
}

pub(super) struct Families {
    /// The members of each family.
    pub members: Vec<Vec<NonterminalId>>,
    /// By rule.
    pub operands: Vec<Operands>,
}

pub(super) fn families(grammar: &Grammar) -> Families {
    let zero_width = shape::zero_width(grammar);
    let edges: Vec<_> = (grammar.rules.iter())
        .map(|rule| edge_items(rule, &zero_width))
        .collect();
    let mut wraps = vec![Vec::new(); grammar.nonterminals.len()];
    for (rule, edges) in grammar.rules.iter().zip(&edges) {
        if let Some((_, inner)) = only_call(rule, *edges) {
            wraps[rule.head.nonterminal.index()].push(inner);
        }
    }
    let wrapped_by = graph::reversed(&wraps);

    let mut operands = vec![Operands::default(); grammar.rules.len()];
    let mut links = vec![Vec::new(); grammar.nonterminals.len()];
    let mut wrappers = vec![None; grammar.nonterminals.len()];
    for (index, rule) in grammar.rules.iter().enumerate() {
        let (Some(_), Some((first, last))) = (rule.precedence, edges[index]) else {
            continue;
        };
        let head = rule.head.nonterminal.index();
        let wrappers =
            wrappers[head].get_or_insert_with(|| graph::reachable(&wrapped_by, vec![head]));
        let mut operand = |at: usize| {
            let callee = callee(&rule.body[at]).filter(|&id| first != last && wrappers[id])?;
            links[head].push(callee);
            Some(at)
        };
        (operands[index].left, operands[index].right) = (operand(first), operand(last));
    }

    // A family is a cycle of operands and wrappers that has an operand in it.
    let has_operator: Vec<bool> = links.iter().map(|links| !links.is_empty()).collect();
    for (links, wraps) in links.iter_mut().zip(wraps) {
        links.extend(wraps);
    }
    let cycles = graph::components(&links);
    for (index, rule) in grammar.rules.iter().enumerate() {
        operands[index].wrapped = only_call(rule, edges[index])
            .filter(|&(_, inner)| cycles.of[inner] == cycles.of[rule.head.nonterminal.index()])
            .map(|(at, _)| at);
    }
    let members = (cycles.members.into_iter())
        .filter(|members| members.iter().any(|&member| has_operator[member]))
        .map(|members| {
            members
                .into_iter()
                .map(NonterminalId::new)
                .collect::<Vec<_>>()
        })
        .collect::<Vec<_>>();
    Families { members, operands }
}

/// The first and last items that can match input.
fn edge_items(rule: &Rule, zero_width: &[bool]) -> Option<(usize, usize)> {
    let is_wide = |item: &Item| !item.is_nullable(zero_width);
    let first = rule.body.iter().position(is_wide)?;
    Some((first, rule.body.iter().rposition(is_wide)?))
}

fn only_call(rule: &Rule, edges: Option<(usize, usize)>) -> Option<(usize, usize)> {
    let (at, _) = edges.filter(|(first, last)| first == last && rule.precedence.is_none())?;
    Some((at, callee(&rule.body[at])?))
}

fn callee(item: &Item) -> Option<usize> {
    Some(item.as_call()?.nonterminal.index())
}
