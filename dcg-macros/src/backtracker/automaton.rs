//! A token's automaton as code: a labelled block for each state, so that moving on is a jump.
//!
//! Only the states nearest the start are written out, and of a large automaton only those for
//! ASCII. A step to any other state starts the token over, on its table.

use super::branch::byte_pattern;
use super::number;
use dcg_grammar::dfa::Dfa;
use dcg_grammar::graph;
use dcg_plan::{Symbols, ranges};
use proc_macro2::{Ident, Literal, TokenStream};
use quote::quote;

const MOST_STATES: usize = 32;
/// The most ranges that a loop tests eight bytes at a time. With more, a table is quicker.
const MOST_WIDE_RANGES: usize = 4;

/// A function that gives the end of the longest match, or `at` where there is none.
pub(super) fn function(name: &Ident, dfa: &Dfa, token: &TokenStream) -> TokenStream {
    let states = written_states(dfa);
    let mut is_reentered = vec![false; states.len()];
    let mut code: Vec<TokenStream> = Vec::new();
    for (index, &state) in states.iter().enumerate() {
        // The bytes that lead to each state that is written out, and then to any other.
        let mut targets = vec![Vec::new(); states.len() + 1];
        for byte in (0..=u8::MAX).filter(|&byte| dfa.step(state, byte) != Dfa::DEAD) {
            let target = states
                .iter()
                .position(|&other| other == dfa.step(state, byte));
            targets[target.unwrap_or(states.len())].push(byte.into());
        }
        let own = std::mem::take(&mut targets[index]);
        let stay = (!own.is_empty()).then(|| stay(&ranges(&own)));
        let accept = dfa.accepting[usize::from(state)].then(|| quote!(end = next;));
        let moves = targets
            .iter()
            .enumerate()
            .filter(|(_, bytes)| !bytes.is_empty())
            .map(|(target, bytes)| {
                let jump = match target {
                    _ if target == states.len() => quote!(return m.longest(#token, at)),
                    _ if target > index => {
                        let label = label(target);
                        quote!(break #label)
                    }
                    _ => {
                        is_reentered[target] = true;
                        let target = number(target);
                        quote!(state = #target; continue 'scan)
                    }
                };
                let bytes = byte_pattern(&ranges(bytes));
                quote!(Some(#bytes) => { next += 1; #jump; })
            });
        code.push(quote! {
            #stay
            #accept
            match bytes.get(next) { #(#moves)* _ => break 'scan }
        });
    }
    let reentered = (0..states.len()).filter(|&state| is_reentered[state]);
    let (labels, reentered) = (reentered.clone().map(label), reentered.map(number));
    let mut body = quote!(match state { #(#reentered => break #labels,)* _ => {} });
    for (index, state) in code.into_iter().enumerate() {
        let label = label(index);
        body = quote!(#label: { #body } #state);
    }
    quote! {
        #[inline]
        fn #name(m: &mut Machine<'_>, at: usize) -> usize {
            if m.is_overrun(at) {
                return m.longest(#token, at);
            }
            let bytes = m.bytes();
            let (mut next, mut end, mut state) = (at, at, 0_usize);
            'scan: loop { #body }
            m.end_pattern(at, end, next)
        }
    }
}

/// The start state first, and each state before those that it leads to, except round a loop.
fn written_states(dfa: &Dfa) -> Vec<u16> {
    let mut states = vec![Dfa::START];
    let is_small = dfa.accepting.len() <= MOST_STATES;
    let mut successors: Vec<Vec<usize>> = Vec::new();
    while let Some(&state) = states.get(successors.len()) {
        let mut targets = Vec::new();
        for byte in 0..=if is_small { u8::MAX } else { 0x7f } {
            let target = dfa.step(state, byte);
            if target != Dfa::DEAD && !states.contains(&target) && states.len() < MOST_STATES {
                states.push(target);
            }
            targets.extend(states.iter().position(|&other| other == target));
        }
        successors.push(targets);
    }
    let order = graph::postorder(&successors).into_iter().rev();
    order.map(|index| states[index]).collect::<Vec<_>>()
}

/// Passes over the bytes that lead back to the same state.
pub(super) fn stay(bytes: &Symbols) -> TokenStream {
    if bytes.len() <= MOST_WIDE_RANGES && bytes.iter().all(|range| range.1 < 0x80) {
        let ranges = byte_ranges(bytes);
        let is_blank = bytes.last().is_some_and(|range| range.1 == b' '.into());
        let run = if is_blank {
            quote!(blank_run)
        } else {
            quote!(run)
        };
        return quote!(next = #run(bytes, next, #ranges););
    }
    let stays = |byte: u32| {
        bytes
            .iter()
            .any(|&(first, last)| (first..=last).contains(&byte))
    };
    let table: Vec<u8> = (0..=0xff)
        .map(|byte| stays(byte).into())
        .collect::<Vec<_>>();
    let table = Literal::byte_string(&table);
    quote!(while bytes.get(next).is_some_and(|&byte| #table[usize::from(byte)] != 0) { next += 1; })
}

/// An array with the first and last byte of each range.
pub(super) fn byte_ranges(bytes: &Symbols) -> TokenStream {
    let pairs = bytes.iter().map(|&(first, last)| {
        let [first, last] = [first, last].map(|byte| Literal::byte_character(byte as u8));
        quote!((#first, #last))
    });
    quote!([#(#pairs),*])
}

fn label(state: usize) -> TokenStream {
    let label = syn::Lifetime::new(&format!("'state{state}"), proc_macro2::Span::call_site());
    quote!(#label)
}
