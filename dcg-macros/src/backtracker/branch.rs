//! A branch: a `match` on the next symbol, which leaves a choice point only where two arms pass
//! every test that can be made in advance.

use super::function::{Emitter, Mode, Place};
use super::pattern;
use dcg_plan::{Block, Branch, Candidate, End};
use proc_macro2::{Ident, Literal, TokenStream};
use quote::quote;

impl<'p> Emitter<'p> {
    pub(super) fn branch(
        &mut self,
        block: &'p Block,
        branch: &Branch,
        live: &[Ident],
        mode: Mode,
    ) -> TokenStream {
        let symbol = self.terminals.symbol(&quote!(at));
        let label = branch
            .can_leave_choice()
            .then(|| self.label(Place::Arms(block)));
        let is_in_order = branch.is_in_order;
        let choose = quote!(m.choose(#label, at, arms, #is_in_order, [#(#live),*]));
        let mut pick = |candidates: &[Candidate]| match candidates {
            [] => quote!(return Outcome::FAILED),
            [only] => {
                let arm = Literal::usize_unsuffixed(only.arm);
                quote!(#arm)
            }
            _ => {
                let tests = self.viable(branch, candidates);
                quote!({
                    #tests
                    if !arms.is_power_of_two() {
                        return #choose;
                    }
                    arms.trailing_zeros()
                })
            }
        };
        let patterns = branch.cases.iter().map(|(symbols, _)| pattern(symbols));
        let picks: Vec<_> = branch.cases.iter().map(|(_, arms)| pick(arms)).collect();
        let otherwise = pick(&branch.otherwise);
        // Resumed code goes on through the label, so that no arm is written a third time.
        if mode == Mode::Resumed && label.is_some() {
            return quote! {
                let arm: u32 = match #symbol { #(#patterns => #picks,)* _ => #otherwise };
                let arms = 1_u64 << arm;
                return #choose;
            };
        }
        let arms = self.arms(block, &quote!(arm), mode);
        quote! {
            let arm: u32 = match #symbol { #(#patterns => #picks,)* _ => #otherwise };
            #arms
        }
    }

    pub(super) fn arms(&mut self, block: &'p Block, arm: &TokenStream, mode: Mode) -> TokenStream {
        let End::Branch(branch) = &block.end else {
            unreachable!("only a branch has arms");
        };
        let mut blocks: Vec<_> = (branch.arms.iter())
            .map(|arm| self.block(&arm.block, 0, mode))
            .collect();
        let last = blocks.pop();
        let numbers = (0..blocks.len()).map(Literal::usize_unsuffixed);
        quote!(match #arm { #(#numbers => { #blocks })* _ => { #last } })
    }

    /// Sets a bit of `arms` for each candidate that can succeed; for the last, if no other can.
    fn viable(&mut self, branch: &Branch, candidates: &[Candidate]) -> TokenStream {
        let mut code = quote!(let mut arms = 0_u64;);
        for (index, Candidate { arm, tests }) in candidates.iter().enumerate() {
            let first = &branch.arms[*arm];
            let guard = (first.block.steps.first())
                .filter(|_| first.is_guarded)
                .and_then(|step| self.guard(step))
                .unwrap_or_else(|| quote!(true));
            let tests: Vec<_> = tests
                .iter()
                .map(|&test| self.terminals.test(test))
                .collect();
            let tests = if tests.is_empty() {
                quote!(true)
            } else {
                quote!((#(#tests)||*))
            };
            let is_last = (index + 1 == candidates.len()).then(|| quote!(arms == 0 ||));
            let bit = 1_u64 << arm;
            code.extend(quote!(if #is_last (#guard && #tests) { arms |= #bit; }));
        }
        code
    }
}
