//! The backtracking engine of one grammar, as Rust.
//!
//! In: a checked grammar. Out: a private module with a function for each function of its plan,
//! the code that resumes them, and the terminals that they match; or nothing, where the grammar
//! has no plan. The module sees none of the user's names, so its own are short: `m` is the
//! machine, `at` the position, and `r0`, `r1`… are registers.

mod automaton;
mod branch;
mod function;
mod step;
mod terminal;

use dcg_grammar::Grammar;
use dcg_grammar::paper::PaperProgram;
use dcg_plan::Symbols;
use function::Emitter;
use proc_macro2::{Literal, TokenStream};
use quote::quote;

pub fn module(
    dcg: &TokenStream,
    grammar: &Grammar,
    paper: Option<&PaperProgram>,
) -> Option<TokenStream> {
    let plan = dcg_plan::plan_with(grammar, paper)?;
    let mut emitter = Emitter::new(&plan);
    let functions: TokenStream = plan
        .functions
        .keys()
        .map(|&id| emitter.function(id))
        .collect();
    let entries: Vec<_> = (plan.entries.iter())
        .map(|(function, inputs)| {
            let label = emitter.entry_label(*function);
            quote!((#label, &[#(#inputs),*]))
        })
        .collect();
    let (labels, resumptions) = emitter.resumptions();
    let terminals = emitter.terminals.finish();
    // One position can enter and leave each function of a chain of precedence levels.
    let calls_per_position = (16 + 2 * plan.functions.len() as u64).min(256);
    let shares = plan.shares;
    Some(quote! {
        mod __backtracker {
            use ::core::prelude::v1::*;
            use #dcg::__private::Word;
            use #dcg::__private::machine::*;

            pub(super) static CODE: Code = Code {
                labels: &[#(#labels),*],
                entries: &[#(#entries),*],
                calls_per_position: #calls_per_position,
                shares: #shares,
            };

            #functions
            #resumptions
            #terminals
        }
    })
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
