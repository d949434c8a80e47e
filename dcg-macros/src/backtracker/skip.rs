//! What is skipped between terminals: a function for each set of skips.

use super::automaton::{self, byte_ranges};
use super::{Emitter, number};
use dcg_grammar::{SkipId, first};
use proc_macro2::{Ident, TokenStream};
use quote::quote;

impl Emitter<'_> {
    /// The position after what a set skips from `from`.
    pub(super) fn skipped(&mut self, set: Option<SkipId>, from: &TokenStream) -> TokenStream {
        match set.map(|set| self.skip_function(set, "gap")) {
            Some(skip) => quote!(#skip(m, #from)),
            None => from.clone(),
        }
    }

    fn skip_function(&mut self, set: SkipId, part: &str) -> Ident {
        self.names.helper(&format!("skip_{part}"), set.0, "")
    }

    pub(super) fn skips(&mut self) -> TokenStream {
        (0..self.grammar.skip_sets.len())
            .map(|index| self.skip(SkipId::new(index)))
            .collect()
    }

    /// Only the test of the first byte is inlined, since it stands after every terminal.
    fn skip(&mut self, id: SkipId) -> TokenStream {
        let (set, index) = (self.grammar.skip_set(id), number(id.index()));
        let [skip, skip_blanks, skip_all, skip_once] =
            ["gap", "blanks", "all", "once"].map(|part| self.skip_function(id, part));
        let can_start = self.has_byte(&quote!(at), &first::skipped(std::slice::from_ref(set)));
        let pattern = (set.pattern.as_ref()).map(|pattern| {
            automaton::function(&skip_once, pattern, &quote!(Pattern::Skip(#index)))
        });
        let mut end = pattern
            .as_ref()
            .map_or(quote!(at), |_| quote!(#skip_once(m, at)));
        let rules = &self.plan.program.skips[id.index()];
        if !rules.is_empty() {
            let rules: Vec<_> = rules.iter().map(|&rule| self.names.start(rule)).collect();
            let starts: Vec<u32> = set.rule_starts.iter().map(|&byte| byte.into()).collect();
            let is_rule = self.has_byte(&quote!(at), &starts);
            end = quote!(usize::max(#end, if #is_rule { m.skip_by_rule(&[#(#rules),*], at) } else { at }));
        }
        // The usual case is a short run of ASCII blanks, with nothing to skip after it.
        let blanks = set.is_blank(b' ').then(|| {
            let blanks = first::bytes_where(&|byte| set.is_blank(byte));
            let goes_on = first::bytes_where(&|byte| set.may_go_on(byte));
            let (blanks, goes_on) = (
                byte_ranges(&dcg_plan::ranges(&blanks)),
                self.has_byte(&quote!(end), &goes_on),
            );
            quote! {
                let end = blank_run(m.bytes(), at, #blanks);
                if end - at < LONG_READ && !#goes_on {
                    return end;
                }
            }
        });
        quote! {
            #[inline]
            fn #skip(m: &mut Machine<'_>, at: usize) -> usize {
                if #can_start { #skip_blanks(m, at) } else { at }
            }

            #[inline(never)]
            fn #skip_blanks(m: &mut Machine<'_>, at: usize) -> usize {
                #blanks
                #skip_all(m, at)
            }

            #[inline(never)]
            fn #skip_all(m: &mut Machine<'_>, at: usize) -> usize {
                m.skip_repeatedly(#index, at, |m, at| if #can_start { #end } else { at })
            }

            #pattern
        }
    }

    fn has_byte(&mut self, at: &TokenStream, bytes: &[u32]) -> TokenStream {
        self.is_next(at, &dcg_plan::ranges(bytes))
    }
}
