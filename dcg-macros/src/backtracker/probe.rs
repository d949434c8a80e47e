//! A lookahead automaton as a function, which gives a bit for each arm that it leaves.

use super::branch::bits;
use super::{Emitter, number};
use dcg_plan::{Candidate, ProbeEdge, ProbeState};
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
                let (mut state, mut at) = (0_usize, start);
                let arms = loop {
                    let (mut arms, mut ways, mut to) = (0_u64, 0_u32, None);
                    match state { #code _ => {} }
                    let (1, Some(next)) = (ways, to) else { break arms };
                    (state, at) = next;
                    m.must_pause(1);
                };
                m.looked_ahead(start, at);
                arms
            }
        }
    }

    fn edges(&mut self, state: &ProbeState, candidates: &[Candidate]) -> TokenStream {
        if let [only] = candidates
            && let ProbeEdge {
                terminal: None,
                arms,
                ..
            } = state.edges[only.arm]
        {
            let arms = bits(arms);
            return quote!(break #arms);
        }
        let mut code = TokenStream::new();
        for edge in candidates
            .iter()
            .map(|candidate| &state.edges[candidate.arm])
        {
            let arms = bits(edge.arms);
            let to = edge
                .next
                .map(number)
                .map_or(quote!(None), |state| quote!(Some((#state, next))));
            let take = quote!((arms, ways, to) = (arms | #arms, ways + 1, #to););
            code.extend(edge.terminal.map_or(take.clone(), |id| {
                let (passer, fits) = (self.passer(id), self.is_next(&quote!(next), &edge.then));
                quote!(if let Some(next) = #passer(m, at) { if #fits { #take } })
            }));
        }
        code
    }
}
