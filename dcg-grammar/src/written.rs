//! A grammar in; out, the nonterminal in the user's text that each of its nonterminals is a part of.
//!
//! The compiler adds helpers, such as repetitions, and makes copies, as for precedence. A report
//! names neither: it names the nonterminal whose rule they came from.

use crate::codec::{Code, structs};
use crate::{Grammar, Name, NonterminalId, NonterminalKind, Rule, syntax};
use foldhash::HashMap;
use std::fmt;

/// A rule as the user wrote it.
#[derive(Clone, Debug)]
pub struct WrittenRule {
    pub name: Name,
    pub arity: usize,
    pub line: SourceLine,
}

/// Where a rule starts. It prints as `12`, or as `uri.abnf:12`.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct SourceLine {
    /// The name of an included file; `None` in the grammar's own.
    pub file: Option<String>,
    pub number: u32,
}

structs! {
    WrittenRule { name, arity, line }
    SourceLine { file, number }
}

/// A nonterminal of the user's text, with the line of its first rule if it has one.
#[derive(Clone, Debug)]
pub struct Owner {
    /// Such as `expr/1`.
    pub signature: String,
    pub line: Option<SourceLine>,
}

pub struct Owners {
    pub all: Vec<Owner>,
    /// For each nonterminal, the index of its owner.
    pub of: Vec<usize>,
    /// Whether each nonterminal is its owner or a copy of it, and not a helper.
    pub is_whole: Vec<bool>,
}

impl Grammar {
    /// `None` for a rule that only joins others.
    #[inline]
    pub fn written_rule(&self, rule: &Rule) -> Option<&WrittenRule> {
        (self.written_rules).get((rule.origin.number as usize).checked_sub(1)?)
    }
}

impl Owners {
    #[inline]
    pub fn new(grammar: &Grammar) -> Self {
        let (mut first_lines, mut arities) = (HashMap::default(), HashMap::default());
        for rule in &grammar.written_rules {
            (first_lines.entry((rule.name, rule.arity))).or_insert(&rule.line);
            arities.entry(rule.name).or_insert(rule.arity);
        }
        let (mut all, mut of, mut is_whole) = (Vec::new(), Vec::new(), Vec::new());
        let mut indices = HashMap::default();
        for (index, rules) in grammar.rules_by_head().into_iter().enumerate() {
            let nonterminal = grammar.nonterminal(NonterminalId::new(index));
            let own = (nonterminal.name, nonterminal.written_arity());
            // A copy may have lost arguments, so its rules know best what it is a copy of.
            let (name, arity) = match rules.iter().find_map(|rule| grammar.written_rule(rule)) {
                Some(rule) => (rule.name, rule.arity),
                None if first_lines.contains_key(&own) => own,
                None => (own.0, arities.get(&own.0).copied().unwrap_or(own.1)),
            };
            of.push(*indices.entry((name, arity)).or_insert_with(|| {
                let text = syntax::quoted_atom(grammar.names.text(name).as_bytes());
                all.push(Owner {
                    signature: format!("{text}/{arity}"),
                    line: first_lines.get(&(name, arity)).copied().cloned(),
                });
                all.len() - 1
            }));
            let kind = nonterminal.kind;
            let is_defined = matches!(kind, NonterminalKind::Written | NonterminalKind::Clause);
            is_whole.push(is_defined && name == nonterminal.name);
        }
        Self { all, of, is_whole }
    }
}

impl fmt::Display for SourceLine {
    #[inline]
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.file {
            Some(file) => write!(f, "{file}:{}", self.number),
            None => write!(f, "{}", self.number),
        }
    }
}
