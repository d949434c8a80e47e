//! The stages of the paper's transformation: its figures, their size, and that they keep parses.

mod chart;
mod figures;
mod parses;
mod size;

use dcg_compiler::transform::{eliminate_empty_productions, eliminate_left_recursion, encode};
use dcg_compiler::{Options, compile_prolog_text};
use dcg_grammar::Grammar;

fn compile(text: &str) -> Grammar {
    let mut options = Options::default();
    options.allow.bounded_cycles = true;
    let compiled = compile_prolog_text("test.pl", text, &options);
    compiled.into_result().unwrap().runnable
}

/// DCG, DCG′ and DCG″.
fn stages(grammar: &Grammar) -> [Grammar; 3] {
    let without_empty = eliminate_empty_productions(grammar).grammar;
    let encoded = encode(without_empty.clone());
    [
        without_empty,
        encoded.grammar.clone(),
        eliminate_left_recursion(encoded),
    ]
}
