//! A branch: a `match` on the next symbol, which leaves a choice point only where two arms pass
//! every test that can be made in advance.

use super::automaton::byte_ranges;
use super::{Emitter, fail, number};
use dcg_plan::{Arm, Branch, Candidate, Dispatch, END, FunctionId, Live, Symbols};
use proc_macro2::{Ident, Literal, TokenStream};
use quote::quote;

/// The longest range of keys that a pattern names one by one.
const MOST_NAMED_KEYS: u32 = 256;

/// A case with more ranges of bytes than this is looked up in a table, unless the `match` has so many
/// cases that rustc makes one itself. A search among ranges is hard for a processor to predict.
const MOST_COMPARED_RANGES: usize = 3;

impl<'p> Emitter<'p> {
    /// The symbol at a position, or `None` at the end.
    pub(super) fn symbol(&self, at: &TokenStream) -> TokenStream {
        match self.grammar.input.is_split() {
            true => quote!(m.key(#at)),
            false => quote!(m.byte(#at)),
        }
    }

    /// A pattern for some of what [`symbol`](Self::symbol) gives.
    pub(super) fn pattern(&mut self, symbols: &Symbols) -> TokenStream {
        let inside = symbols.iter().filter(|range| range.0 < END);
        let some = match self.grammar.input.is_split() {
            false => byte_pattern(symbols),
            true => {
                let mut keys = Vec::new();
                for &(first, last) in inside.clone() {
                    if last - first < MOST_NAMED_KEYS {
                        let names = (first..=last.min(END - 1))
                            .map(|key| self.names.key(self.grammar, key));
                        keys.extend(names.map(|name| quote!(#name)));
                    } else {
                        keys.push(quote!(#first..=#last));
                    }
                }
                quote!(#(#keys)|*)
            }
        };
        let some = (inside.count() > 0).then(|| quote!(Some(#some)));
        let patterns = some
            .into_iter()
            .chain(dcg_plan::contains(symbols, END).then(|| quote!(None)));
        quote!(#(#patterns)|*)
    }

    /// Whether the symbol at a position is one of these.
    pub(super) fn is_next(&mut self, at: &TokenStream, symbols: &Symbols) -> TokenStream {
        match symbols[..] {
            [] => quote!(false),
            [(0, END)] => quote!(true),
            _ => {
                let (symbol, pattern) = (self.symbol(at), self.pattern(symbols));
                quote!(::core::matches!(#symbol, #pattern))
            }
        }
    }

    /// `live` has the registers that the arms need.
    pub(super) fn branch(&mut self, branch: &'p Branch, live: &Live) -> TokenStream {
        if branch.dispatch.has_rivals() {
            return self.branch_with_choice(branch, live);
        }
        self.dispatch(branch, &mut |own, candidates| match candidates.first() {
            Some(only) => own.block(&branch.arms[only.arm].block),
            None => fail(),
        })
    }

    /// The pattern for one case of a dispatch, perhaps with a guard.
    fn case(&mut self, symbols: &Symbols, dispatch: &Dispatch) -> TokenStream {
        if self.grammar.input.is_split()
            || symbols.len() <= MOST_COMPARED_RANGES
            || dispatch.cases.len() > MOST_COMPARED_RANGES
        {
            return self.pattern(symbols);
        }
        let bytes = symbols.iter().filter(|range| range.0 <= 0xff);
        let bytes = byte_ranges(
            &bytes
                .map(|&(first, last)| (first, last.min(0xff)))
                .collect(),
        );
        let at_end = dcg_plan::contains(symbols, END);
        quote!(next if is_among(next, &const { byte_set(#bytes, #at_end) }))
    }

    /// A `match` on the next symbol, with this code for the candidates of each case.
    fn dispatch(
        &mut self,
        branch: &'p Branch,
        code: &mut dyn FnMut(&mut Self, &[Candidate]) -> TokenStream,
    ) -> TokenStream {
        let mut cases = TokenStream::new();
        for (symbols, candidates) in &branch.dispatch.cases {
            let pattern = self.case(symbols, &branch.dispatch);
            let code = code(self, candidates);
            cases.extend(quote!(#pattern => { #code }));
        }
        let (symbol, otherwise) = (
            self.symbol(&quote!(at)),
            code(self, &branch.dispatch.otherwise),
        );
        quote!(match #symbol { #cases _ => { #otherwise } })
    }

    /// It picks an arm by its number, where the tests leave just one bit in `arms`.
    fn branch_with_choice(&mut self, branch: &'p Branch, live: &Live) -> TokenStream {
        let (live, function) = (
            self.registers(live),
            self.names.function(self.function).clone(),
        );
        let label = self.names.id(&format!("{function}_choice"), branch.label.0);
        let greedy = branch.greedy.as_ref().map(|(exit, symbols)| {
            let (exit, can_end) = (bit(*exit), self.is_next(&quote!(at), symbols));
            quote!(if !arms.is_power_of_two() && m.is_greedy() && !#can_end { arms &= !#exit; })
        });
        let probe = (!branch.probe.is_empty()).then(|| {
            let name = self
                .names
                .helper("probe", branch.label.0, &function.to_string());
            let code = self.probe(&name, &branch.probe);
            self.probes.insert(branch.label, code);
            quote!(if !arms.is_power_of_two() { arms &= #name(m, at); })
        });
        let viable = self.dispatch(branch, &mut |own, candidates| match candidates {
            [] => fail(),
            [only] => {
                let arm = number(only.arm);
                quote!(break 'arm #arm;)
            }
            _ => own.viable(branch, candidates),
        });
        let (depth, in_loop) = (self.depth(), |arm: &Arm| arm.block.jumps_to(self.function));
        let has_turn = self.is_in_loop && branch.arms.iter().any(in_loop);
        let (choose, arms) = match branch.native {
            None => (
                quote!(choose(#label, at, arms, [#(#live),*])),
                self.arms(branch),
            ),
            Some(native) => {
                let name = self.arms_function(branch, native.function, &live);
                let arms = match has_turn {
                    true => self.arms(branch),
                    false => quote!(return #name(m, at, depth, arm, [#(#live),*]);),
                };
                (
                    quote!(try_arms(#label, at, arms, #depth, [#(#live,)* Word::NIL])),
                    arms,
                )
            }
        };
        quote! {
            let arm = 'arm: {
                let mut arms = 0_u64;
                #viable
                #greedy
                #probe
                if !arms.is_power_of_two() {
                    return m.#choose;
                }
                arms.trailing_zeros()
            };
            #arms
        }
    }

    fn arms(&mut self, branch: &'p Branch) -> TokenStream {
        let mut blocks: Vec<_> = branch
            .arms
            .iter()
            .map(|arm| self.block(&arm.block))
            .collect();
        let (last, numbers) = (blocks.pop(), (0..blocks.len()).map(number));
        quote!(match arm { #(#numbers => { #blocks })* _ => { #last } })
    }

    /// The rest of the current function from a branch on, as a function that takes the arm.
    fn arms_function(&mut self, branch: &'p Branch, id: FunctionId, live: &[Ident]) -> Ident {
        let function = self.names.function(self.function).to_string();
        let name = self.names.helper("arms", id.0, &function);
        if !self.arms.contains_key(&id) {
            let was_in_loop = std::mem::replace(&mut self.is_in_loop, false);
            let (arms, count) = (self.arms(branch), number(live.len()));
            self.is_in_loop = was_in_loop;
            let inputs = (0..live.len()).map(number);
            let code = quote! {
                fn #name(m: &mut Machine<'_>, mut at: usize, depth: u32, arm: u32, [#(#live),*]: [Word; #count]) -> Outcome {
                    #arms
                }
            };
            let native = quote!(|m, at, depth, inputs| #name(m, at, depth, inputs[#count].0 as u32, [#(inputs[#inputs]),*]));
            self.arms.insert(id, (code, native));
        }
        name
    }

    /// Sets a bit of `arms` for each candidate that can succeed; for the last, if no other can.
    fn viable(&mut self, branch: &'p Branch, candidates: &[Candidate]) -> TokenStream {
        let mut code = TokenStream::new();
        for (index, candidate) in candidates.iter().enumerate() {
            let (arm, mut conditions) = (&branch.arms[candidate.arm], Vec::new());
            if candidate.excluded_by != 0 {
                let excluded_by = bits(candidate.excluded_by);
                conditions.push(quote!(arms & #excluded_by == 0));
            }
            self.variables = &arm.block.names;
            conditions.extend(
                arm.block.steps[..arm.guards]
                    .iter()
                    .filter_map(|step| self.guard(step)),
            );
            let tests: Vec<_> = candidate
                .tests
                .iter()
                .map(|&test| self.fits(test))
                .collect();
            conditions.extend((!tests.is_empty()).then(|| quote!((#(#tests)||*))));
            let is_last = (index + 1 == candidates.len()).then(|| quote!(arms == 0 ||));
            let bit = bit(candidate.arm);
            code.extend(match conditions[..] {
                [] => quote!(arms |= #bit;),
                _ => quote!(if #is_last #(#conditions)&&* { arms |= #bit; }),
            });
        }
        code
    }
}

fn bit(arm: usize) -> Literal {
    bits(1 << arm)
}

/// A set of arms, in binary.
pub(super) fn bits(arms: u64) -> Literal {
    format!("{arms:#b}").parse().expect("it is a number")
}

/// A pattern for the bytes among these symbols.
pub(super) fn byte_pattern(symbols: &Symbols) -> TokenStream {
    let ranges = symbols
        .iter()
        .filter(|range| range.0 <= 0xff)
        .map(|&(first, last)| {
            let [from, to] =
                [first, last.min(0xff)].map(|byte| Literal::byte_character(byte as u8));
            if first == last {
                quote!(#from)
            } else {
                quote!(#from..=#to)
            }
        });
    quote!(#(#ranges)|*)
}
