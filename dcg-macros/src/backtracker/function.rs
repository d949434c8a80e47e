//! A function of the plan as a Rust function: its blocks, its calls and its returns.

use super::names::snake_case;
use super::{Emitter, fail, number};
use dcg_compiler::print;
use dcg_grammar::Rule;
use dcg_plan::{Block, Completion, End, Function, FunctionId, Invoke, Live, Step, Subquery};
use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, quote};

/// More go in an array. They would not fit in registers, and Clippy objects to long signatures.
const MOST_SEPARATE_INPUTS: usize = 4;

impl<'p> Emitter<'p> {
    pub(super) fn planned(&self, id: FunctionId) -> &'p Function {
        &self.plan.program.functions[id.index()]
    }

    fn parameters(&self) -> Vec<Ident> {
        let function = self.planned(self.function);
        let name = |&register| {
            self.names
                .register(self.grammar, function, &function.body.names, register)
        };
        function.parameters.iter().map(name).collect()
    }

    /// `rules` has those of each nonterminal.
    pub(super) fn function(&mut self, id: FunctionId, rules: &[Vec<&Rule>]) -> TokenStream {
        self.function = id;
        let (function, inputs) = (self.planned(id), self.parameters());
        let rules = (rules[function.nonterminal.index()].iter())
            .map(|rule| format!(" `` {} ``", print::rule(self.grammar, rule)));
        self.is_in_loop = true;
        let mut body = self.block(&function.body);
        if function.is_metered {
            let start = self.names.start(id);
            body = quote! {
                if m.must_pause(depth) {
                    return m.pause(#start, at, [#(#inputs),*]);
                }
                #body
            };
        }
        let mut mutable = None;
        if function.body.jumps_to(id) {
            (body, mutable) = (quote!(loop { #body }), Some(quote!(mut)));
        }
        let parameters = match inputs.len() {
            ..=MOST_SEPARATE_INPUTS => quote!(#(#mutable #inputs: Word),*),
            count => quote!([#(#mutable #inputs),*]: [Word; #count]),
        };
        let name = self.names.function(id);
        quote! {
            #(#[doc = #rules])*
            fn #name(m: &mut Machine<'_>, mut at: usize, depth: u32, #parameters) -> Outcome {
                #body
            }
        }
    }

    /// The function as the interpreter calls it.
    pub(super) fn native(&self, id: FunctionId) -> TokenStream {
        let inputs = (0..self.planned(id).parameters.len()).map(number);
        let inputs: Vec<_> = inputs.map(|index| quote!(inputs[#index])).collect();
        let (name, arguments) = (self.names.function(id), arguments(&inputs));
        quote!(|m, at, depth, inputs| #name(m, at, depth, #arguments))
    }

    /// The code always returns or continues.
    pub(super) fn block(&mut self, block: &'p Block) -> TokenStream {
        let (live, mut code) = (block.live(), TokenStream::new());
        self.variables = &block.names;
        for (step, live) in block.steps.iter().zip(&live[1..]) {
            code.extend(match step {
                Step::Call(invoke) => self.call(invoke, step, live),
                _ => self.step(step, live),
            });
        }
        code.extend(match &block.end {
            End::Return(completed, outputs) => {
                let (completed, (build, values)) = (self.complete(completed), self.values(outputs));
                quote!(#completed #build return m.give(at, [#(#values),*]);)
            }
            End::Jump(invoke) => self.jump(invoke),
            End::Branch(branch) => self.branch(branch, &live[block.steps.len()]),
            End::Fail => fail(),
        });
        code
    }

    pub(super) fn depth(&self) -> TokenStream {
        match self.planned(self.function).is_metered {
            true => quote!(depth - 1),
            false => quote!(depth),
        }
    }

    fn jump(&mut self, invoke: &Invoke) -> TokenStream {
        let (completed, (build, values)) = (
            self.complete(&invoke.completed),
            self.values(&invoke.inputs),
        );
        let (callee, depth) = (self.names.function(invoke.function), self.depth());
        if invoke.function != self.function || !self.is_in_loop {
            let arguments = arguments(&values);
            return quote!(#completed #build return #callee(m, at, #depth, #arguments););
        }
        let (inputs, values): (Vec<_>, Vec<_>) = (self.parameters().into_iter().zip(values))
            .filter(|(input, value)| *input != value.to_string())
            .unzip();
        let assign = match &inputs[..] {
            [] => quote!(),
            [only] => quote!(#only = #(#values)*;),
            _ => quote!((#(#inputs),*) = (#(#values),*);),
        };
        quote!(#completed #build #assign continue;)
    }

    /// `live` has the registers that are needed after the call.
    fn call(&mut self, invoke: &Invoke, step: &Step, live: &Live) -> TokenStream {
        let (completed, (build, values)) = (
            self.complete(&invoke.completed),
            self.values(&invoke.inputs),
        );
        let (callee, depth) = (self.names.function(invoke.function).clone(), self.depth());
        let label = format!("{}_after_{callee}", self.names.function(self.function));
        let (label, kept) = (
            self.names.id(&label, invoke.label.0),
            self.registers(&step.outlasting(live)),
        );
        let unwind = quote!(return m.unwind(outcome, #label, at, [#(#kept),*]););
        let (arguments, results) = (arguments(&values), self.written(step));
        let results =
            (!results.is_empty()).then(|| quote!(let [#(#results),*] = m.results(outcome);));
        let Some(subquery) = &invoke.subquery else {
            let mut call = quote!(#callee(m, at, #depth, #arguments));
            if invoke.is_tabled {
                call = quote!(match m.is_tabling(at) {
                    true => m.call_tabled(#label, at, #depth, &[#(#values),*]),
                    false => #call,
                });
            }
            return quote! {
                #completed
                #build
                let outcome = #call;
                if outcome.is_cut_short() { #unwind }
                at = outcome.at;
                #results
            };
        };
        let (begin, from, end) = match *subquery {
            Subquery::Once => {
                let once = self
                    .names
                    .id("once", self.planned(invoke.function).written.0);
                (
                    quote!(begin_once(at, #(#values)*)),
                    quote!(at),
                    quote!(end_once(outcome, #once)),
                )
            }
            Subquery::Look {
                must_match, offset, ..
            } => {
                let mark = offset.map(|mark| self.register(mark));
                let from = mark.as_ref().map_or(quote!(at), |_| quote!(next));
                let find = mark.map(|mark| quote!(; let next = m.position(#mark)));
                (
                    quote!(begin_look(at, [#(#values),*]) #find),
                    from,
                    quote!(end_look(outcome, #must_match)),
                )
            }
        };
        let mut run = quote! {
            m.#begin;
            let outcome = #callee(m, #from, #depth, #arguments);
            if outcome.is_suspended() { #unwind }
            let outcome = m.#end;
            if outcome.is_cut_short() { return outcome; }
            at = outcome.at;
            #results
        };
        if let Subquery::Look {
            must_match,
            starts: Some(starts),
            ..
        } = subquery
        {
            let can_start = self.is_next(&quote!(at), starts);
            let may_fault = (!values.is_empty()).then(|| quote!(|| !m.are_ground([#(#values),*])));
            let otherwise = must_match.then(fail).map(|fail| quote!(else { #fail }));
            run = quote!(if #can_start #may_fault { #run } #otherwise);
        }
        quote!(#completed #build #run)
    }

    fn complete(&mut self, completed: &[Completion]) -> Option<TokenStream> {
        let rules: Vec<_> = completed
            .iter()
            .map(|&rule| self.completion(rule))
            .collect();
        (!rules.is_empty()).then(|| quote!(m.complete(&[#(#rules),*]);))
    }

    /// Such as `RULE_3_OF_EXPR`, for the third rule as written.
    fn completion(&mut self, completion: Completion) -> TokenStream {
        let Completion {
            rule,
            children,
            delayed,
            later,
        } = completion;
        let name = match completion {
            Completion::HOLE => return quote!(Completion::HOLE),
            Completion::FILL => return quote!(Completion::FILL),
            _ => {
                let (source, id) = (&self.source.rules[rule.index()], number(rule.index()));
                let head = self
                    .source
                    .names
                    .text(self.source.nonterminal(source.head.nonterminal).name);
                let words = format!(
                    "rule_{}_of_{}",
                    source.origin.number,
                    snake_case(head, "rule")
                );
                let children = number(children as usize);
                self.names
                    .constant(&words, "Completion", quote!(completion(#id, #children)))
            }
        };
        let [delayed, later] =
            [delayed, later].map(|count| (count > 0).then(|| number(count as usize)).into_iter());
        match completion == Completion::new(rule, children) {
            true => quote!(#name),
            false => quote!(Completion { #(delayed: #delayed,)* #(later: #later,)* ..#name }),
        }
    }
}

fn arguments(inputs: &[impl ToTokens]) -> TokenStream {
    match inputs.len() {
        ..=MOST_SEPARATE_INPUTS => quote!(#(#inputs),*),
        _ => quote!([#(#inputs),*]),
    }
}
