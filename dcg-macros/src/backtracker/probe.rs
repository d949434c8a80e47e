//! A lookahead automaton as a function, which gives a bit for each arm that it leaves.

use super::branch::bits;
use super::{Emitter, number};
use dcg_plan::{Candidate, ProbeState};
use proc_macro2::{Ident, TokenStream};
use quote::quote;

impl Emitter<'_> {
    pub(super) fn probe(&mut self, name: &Ident, states: &[ProbeState]) -> TokenStream {
        let (symbol, mut code) = (self.symbol(&quote!(at)), TokenStream::new());
        for (index, state) in states.iter().enumerate() {
            let mut cases = TokenStream::new();
            for (symbols, candidates) in &state.dispatch.cases {
                let (symbols, edges) = (self.pattern(symbols), self.edges(state, candidates));
                cases.extend(quote!(#symbols => { #edges }));
            }
            let (index, otherwise) = (number(index), self.edges(state, &state.dispatch.otherwise));
            code.extend(quote!(#index => match #symbol { #cases _ => { #otherwise } },));
        }
        quote! {
            #[inline]
            fn #name(m: &mut Machine<'_>, start: usize) -> u64 {
                let mut probe = Probe::new(start);
                loop {
                    let at = probe.at;
                    match probe.state { #code _ => {} }
                    if let Some(arms) = m.advance_probe(&mut probe) {
                        return arms;
                    }
                }
            }
        }
    }

    fn edges(&mut self, state: &ProbeState, candidates: &[Candidate]) -> TokenStream {
        let mut code = TokenStream::new();
        for candidate in candidates {
            let edge = &state.edges[candidate.arm];
            let arms = bits(edge.arms);
            let note = match edge.next.map(number) {
                Some(state) => quote!(probe.offer(#arms, #state, next);),
                None => quote!(probe.keep(#arms);),
            };
            code.extend(edge.terminal.map_or(note.clone(), |id| {
                let (passer, fits) = (self.passer(id), self.is_next(&quote!(next), &edge.then));
                quote!(if let Some(next) = #passer(m, at) { if #fits { #note } })
            }));
        }
        code
    }
}
