//! The stages of the transformation as text, for `dcg transform`.

use super::{
    WithoutEmpty, eliminate_empty_productions, eliminate_left_recursion, encode, entry_flags,
    first_solid,
};
use crate::print;
use dcg_grammar::{Grammar, skeleton};

/// A point in the transformation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stage {
    /// The paper's DCG.
    NoEmpty,
    /// DCG′.
    Encoded,
    /// DCG″.
    Final,
}

/// The rules of a stage, one a line. Comments after them give LIST2, how a parse starts, and the
/// rules that the transformation leaves out.
pub fn show(source: &Grammar, stage: Stage) -> String {
    let WithoutEmpty { grammar, list2 } = eliminate_empty_productions(source);
    let mut removed = String::new();
    for rule in &list2 {
        removed += &format!("% {}\n", print::rule(&grammar, rule));
    }
    let grammar = match stage {
        Stage::NoEmpty => grammar,
        Stage::Encoded => encode(grammar).grammar,
        Stage::Final => eliminate_left_recursion(encode(grammar)),
    };
    let is_entry = entry_flags(&grammar);
    let (mut text, mut starts) = (String::new(), String::new());
    for rule in &grammar.rules {
        if !is_entry[rule.head.nonterminal.index()] {
            text += &format!("{}\n", print::rule(&grammar, rule));
        } else if stage != Stage::NoEmpty && first_solid(&grammar, rule).is_some() {
            starts += &format!("% {}\n", print::rule(&grammar, rule));
        }
    }
    let (mut as_written, is_used) = (String::new(), skeleton::used_by_subqueries(source));
    for rule in &source.rules {
        if is_used[rule.head.nonterminal.index()] {
            as_written += &format!("% {}\n", print::rule(source, rule));
        }
    }
    for (title, lines) in [
        ("A parse starts from:", starts),
        (
            "Removed (LIST2); these answer for the empty input:",
            removed,
        ),
        (
            "Lookahead and `skip` use these, which are not transformed:",
            as_written,
        ),
    ] {
        if !lines.is_empty() {
            text += &format!("\n% {title}\n{lines}");
        }
    }
    text
}
