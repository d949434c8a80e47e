//! The backtracking engine of one grammar, as Rust.
//!
//! In: a checked grammar. Out: a private module with a function for each function of its plan,
//! the code that resumes them, and the terminals that they match; or nothing, where the grammar
//! has no plan. In it `m` is the machine and `at` the position. Functions, terminals and
//! registers are named after the user's, with a number to keep them apart.

mod automaton;
mod branch;
mod function;
mod probe;
mod step;
mod terminal;

use dcg_grammar::Grammar;
use dcg_grammar::paper::PaperProgram;

use dcg_plan::{Sizes, Symbols};
use function::Emitter;
use proc_macro2::{Ident, Literal, TokenStream};
use quote::{format_ident, quote};

pub fn module(
    dcg: &TokenStream,
    grammar: &Grammar,
    paper: Option<&PaperProgram>,
) -> Option<TokenStream> {
    let plan = dcg_plan::plan(grammar, paper, Sizes::GENERATED)?;
    let mut emitter = Emitter::new(&plan);
    let mut functions = TokenStream::new();
    for (id, _) in plan.called() {
        functions.extend(emitter.function(id));
    }
    let mut entries = Vec::new();
    for (function, inputs) in &plan.entries {
        let label = emitter.entry_label(*function);
        entries.push(quote!((#label, &[#(#inputs),*])));
    }
    let skips: Vec<Vec<u32>> = (plan.skips.iter())
        .map(|rules| rules.iter().map(|&id| emitter.entry_label(id)).collect())
        .collect();
    let (labels, resumptions) = emitter.resumptions();
    let terminals = emitter.terminals.finish(&skips);
    let calls_per_position = plan.calls_per_position();
    let shares = plan.shares;
    let skip = terminal::skipped(grammar.default_skip, &quote!(at));
    Some(quote! {
        mod __backtracker {
            use ::core::prelude::v1::*;
            use #dcg::__private::Word;
            use #dcg::__private::machine::*;

            pub(super) static CODE: Code = Code {
                labels: &[#(#labels),*],
                entries: &[#(#entries),*],
                skip: |m, at| #skip,
                calls_per_position: #calls_per_position,
                shares: #shares,
            };

            #functions
            #resumptions
            #terminals
        }
    })
}

/// The ASCII words of a text in snake case, or else `default`, and then a number.
fn identifier(text: &str, default: &str, number: impl std::fmt::Display) -> Ident {
    let mut name = String::new();
    for word in text.split(|c: char| !c.is_ascii_alphanumeric()) {
        if !word.is_empty() {
            name = name + &word.to_ascii_lowercase() + "_";
        }
    }
    if !name.starts_with(char::is_alphabetic) {
        name = format!("{default}_{name}");
    }
    format_ident!("{name}{number}")
}

/// Whether a symbol is one of these.
fn is_among(symbol: &TokenStream, symbols: &Symbols) -> TokenStream {
    match symbols[..] {
        [] => quote!(false),
        [(0, dcg_plan::END)] => quote!(true),
        _ => {
            let pattern = pattern(symbols);
            quote!(::core::matches!(#symbol, #pattern))
        }
    }
}

/// A pattern that matches these numbers.
fn pattern(symbols: &Symbols) -> TokenStream {
    let ranges = symbols.iter().map(|&(first, last)| {
        let [from, to] = [first, last].map(Literal::u32_unsuffixed);
        if first == last {
            quote!(#from)
        } else {
            quote!(#from..=#to)
        }
    });
    quote!(#(#ranges)|*)
}
