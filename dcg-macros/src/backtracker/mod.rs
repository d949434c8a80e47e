//! The backtracking engine of one grammar, as Rust.
//!
//! In: a checked grammar. Out: a private module with a function for each function of its plan, under
//! the rules that it came from; then the terminals that they match, and the constants that they use.
//! In it `m` is the machine and `at` the position. There is no code to resume a function that has
//! suspended: the runtime's interpreter does that, from the plan's bytes.

mod automaton;
mod branch;
mod function;
mod names;
mod probe;
mod skip;
mod step;
mod terminal;

use dcg_grammar::codec::Code;
use dcg_grammar::paper::PaperProgram;
use dcg_grammar::{Grammar, Name, TerminalId, TokenId};
use dcg_plan::{FunctionId, Label, NoPlan, Plan, Sizes};
use names::Names;
use proc_macro2::{Literal, TokenStream};
use quote::quote;
use std::collections::{BTreeMap, BTreeSet};

/// Writes the code of one plan, and remembers what else that code needs.
struct Emitter<'p> {
    plan: &'p Plan,
    /// The rules as written, and as planned.
    source: &'p Grammar,
    grammar: &'p Grammar,
    names: Names,
    /// The function being written, and the user's name for each register of the current block.
    function: FunctionId,
    variables: &'p [Option<Name>],
    /// Whether the code being written is in the function's own loop, and so may `continue`.
    is_in_loop: bool,
    probes: BTreeMap<Label, TokenStream>,
    /// The function for the arms of each contested branch, and how the runtime calls it.
    arms: BTreeMap<FunctionId, (TokenStream, TokenStream)>,
    /// The terminals that are matched, tested with the symbol after them, and read by a probe.
    scanned: BTreeSet<TerminalId>,
    tested: BTreeSet<TerminalId>,
    passed: BTreeSet<TerminalId>,
    patterns: BTreeSet<TokenId>,
}

pub fn module(
    dcg: &TokenStream,
    grammar: &Grammar,
    paper: Option<&PaperProgram>,
) -> Result<TokenStream, NoPlan> {
    let plan = dcg_plan::plan(grammar, paper, Sizes::GENERATED)?;
    let mut emitter = Emitter {
        plan: &plan,
        source: grammar,
        grammar: &plan.grammar,
        names: Names::new(&plan),
        function: FunctionId::default(),
        variables: &[],
        is_in_loop: false,
        probes: BTreeMap::new(),
        arms: BTreeMap::new(),
        scanned: BTreeSet::new(),
        tested: BTreeSet::new(),
        passed: BTreeSet::new(),
        patterns: BTreeSet::new(),
    };
    let (program, rules) = (&plan.program, plan.grammar.rules_by_head());
    let ids = (0..program.functions.len()).map(FunctionId::new);
    let functions: Vec<_> = ids.clone().map(|id| emitter.function(id, &rules)).collect();
    let natives: Vec<_> = ids.map(|id| emitter.native(id)).collect();
    let entries: Vec<_> = (program.entries.iter())
        .map(|(function, inputs)| {
            let (start, inputs) = (
                emitter.names.start(*function),
                inputs.iter().copied().map(number),
            );
            quote!((#start, &[#(#inputs),*]))
        })
        .collect();
    let skip = emitter.skipped(grammar.default_skip, &quote!(at));
    let (terminals, skips) = (emitter.terminals(), emitter.skips());
    let (probes, constants) = (emitter.probes.into_values(), emitter.names.constants());
    let (arms, native_arms): (Vec<_>, Vec<_>) = emitter.arms.into_values().unzip();
    let (encoded, shares) = (Literal::byte_string(&program.encode()), program.shares);
    let calls_per_position = Literal::u64_unsuffixed(program.calls_per_position());
    Ok(quote! {
        mod __backtracker {
            use ::core::prelude::v1::*;
            use #dcg::__private::machine::*;

            #(#functions)*
            #(#arms)*
            #(#probes)*
            #terminals
            #skips
            #constants

            pub(super) static CODE: Code = Code {
                functions: &[#(#natives,)* #(#native_arms),*],
                entries: &[#(#entries),*],
                skip: |m, at| #skip,
                shares: #shares,
                calls_per_position: #calls_per_position,
                plan: #encoded,
            };
        }
    })
}

fn number(number: usize) -> Literal {
    Literal::usize_unsuffixed(number)
}

/// The statement with which a function fails.
fn fail() -> TokenStream {
    quote!(return Outcome::failed(at);)
}
