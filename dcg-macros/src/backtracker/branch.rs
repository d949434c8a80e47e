//! A branch: a `match` on the next symbol, which leaves a choice point only where two arms pass
//! every test that can be made in advance.

use super::function::{Emitter, Mode, Place};
use super::pattern;
use dcg_grammar::vectors::{Consume, PushAll};
use dcg_plan::{Block, Branch, Candidate, End};
use proc_macro2::{Ident, Literal, TokenStream};
use quote::{format_ident, quote};

impl<'p> Emitter<'p> {
    pub(super) fn branch(
        &mut self,
        block: &'p Block,
        branch: &'p Branch,
        live: &[Ident],
        mode: Mode,
    ) -> TokenStream {
        let (mut choose, mut probe) = (None, None);
        if branch.dispatch.has_rivals() {
            let (known, is_in_order) = (self.labels_so_far(), branch.is_in_order);
            let label = self.label(Place::Arms(block));
            choose = Some(quote!(m.choose(#label, at, arms, #is_in_order, [#(#live),*])));
            if !branch.probe.is_empty() {
                let name = format_ident!("probe_{label}");
                if label == known {
                    self.probes
                        .extend(self.terminals.probe(&name, &branch.probe));
                }
                probe = Some(quote!(if !arms.is_power_of_two() { arms &= #name(m, at); }));
            }
        }
        let mut pick = |candidates: &[Candidate]| match candidates {
            [] => quote!(return Outcome::failed(at)),
            [only] => {
                let arm = Literal::usize_unsuffixed(only.arm);
                quote!(break 'arm #arm)
            }
            _ => {
                let tests = self.viable(branch, candidates);
                quote!({ #tests arms })
            }
        };
        let mut cases = TokenStream::new();
        for (symbols, candidates) in &branch.dispatch.cases {
            let (symbols, pick) = (pattern(symbols), pick(candidates));
            cases.extend(quote!(#symbols => #pick,));
        }
        let (otherwise, symbol) = (
            pick(&branch.dispatch.otherwise),
            self.terminals.symbol(&quote!(at)),
        );
        let is_dead = probe.as_ref().map(|_| {
            quote!(if arms == 0 {
                return Outcome::failed(at);
            })
        });
        let mut arm = quote!(match #symbol { #cases _ => #otherwise });
        if let Some(choose) = &choose {
            arm = quote! {
                let mut arms: u64 = #arm;
                #probe
                if !arms.is_power_of_two() {
                    #is_dead
                    return #choose;
                }
                arms.trailing_zeros()
            };
        }
        // Resumed code goes on through the label, so that no arm is written a third time.
        let arms = match choose.filter(|_| mode == Mode::Resumed) {
            Some(choose) => quote!(let arms = 1_u64 << arm; return #choose;),
            None => self.arms(block, &quote!(arm), mode),
        };
        quote! {
            let arm: u32 = 'arm: { #arm };
            #arms
        }
    }

    pub(super) fn arms(&mut self, block: &'p Block, arm: &TokenStream, mode: Mode) -> TokenStream {
        let End::Branch(branch) = &block.end else {
            unreachable!("only a branch has arms");
        };
        let mut blocks: Vec<_> =
            (branch.arms.iter()).map_vec(|arm| self.block(&arm.block, 0, mode));
        let last = blocks.pop();
        let numbers = (0..blocks.len()).map(Literal::usize_unsuffixed);
        quote!(match #arm { #(#numbers => { #blocks })* _ => { #last } })
    }

    /// Sets a bit of `arms` for each candidate that can succeed; for the last, if no other can.
    fn viable(&mut self, branch: &'p Branch, candidates: &[Candidate]) -> TokenStream {
        let mut code = quote!(let mut arms = 0_u64;);
        for (
            index,
            Candidate {
                arm,
                tests,
                excluded_by,
            },
        ) in candidates.iter().enumerate()
        {
            let (own, mut conditions) = (&branch.arms[*arm], Vec::new());
            conditions.push_some((*excluded_by != 0).then(|| quote!(arms & #excluded_by == 0)));
            self.names = &own.block.names;
            for step in &own.block.steps[..own.guards] {
                conditions.push_some(self.guard(step));
            }
            let tests: Vec<_> = tests.iter().map_vec(|&test| self.terminals.test(test));
            conditions.push_some((!tests.is_empty()).then(|| quote!((#(#tests)||*))));
            let is_last = (index + 1 == candidates.len()).then(|| quote!(arms == 0 ||));
            let bit = 1_u64 << arm;
            code.extend(match conditions[..] {
                [] => quote!(arms |= #bit;),
                _ => quote!(if #is_last (#(#conditions)&&*) { arms |= #bit; }),
            });
        }
        code
    }
}
