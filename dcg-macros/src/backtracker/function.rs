//! A function of the plan as a Rust function, and the code that resumes it after a suspension.
//!
//! The function runs straight through, and calls others natively. Each place where it can be
//! suspended has a label, whose code repeats the steps from there to the next call or choice.

use super::step::{register, registers};
use super::terminal::Terminals;
use dcg_compiler::print;
use dcg_grammar::{Term, Variable};
use dcg_plan::{Block, Completion, End, FunctionId, Invoke, Plan, Register, Step};
use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, format_ident, quote};
use std::collections::{BTreeSet, HashMap};

/// More go in an array. They would not fit in registers, and Clippy objects to long signatures.
const MOST_SEPARATE_INPUTS: usize = 4;

/// Whether code runs in a call of this function, or under a label.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Mode {
    Called(FunctionId),
    Resumed,
}

/// Where a label leads.
#[derive(Clone, Copy)]
pub(super) enum Place<'p> {
    Start(FunctionId),
    /// Past the call that is this step.
    AfterCall(&'p Block, usize),
    /// Into an arm of the branch that ends the block.
    Arms(&'p Block),
}

pub(super) struct Emitter<'p> {
    pub plan: &'p Plan,
    pub terminals: Terminals<'p>,
    places: Vec<Place<'p>>,
    labels: HashMap<(*const Block, Option<usize>), u32>,
}

impl<'p> Emitter<'p> {
    pub fn new(plan: &'p Plan) -> Self {
        Self {
            plan,
            terminals: Terminals::new(plan),
            places: Vec::new(),
            labels: HashMap::new(),
        }
    }

    pub fn label(&mut self, place: Place<'p>) -> u32 {
        let (block, step) = match place {
            Place::Start(id) => (&self.plan.functions[&id].body, None),
            Place::AfterCall(block, step) => (block, Some(step)),
            Place::Arms(block) => (block, Some(block.steps.len())),
        };
        *self.labels.entry((block, step)).or_insert_with(|| {
            self.places.push(place);
            self.places.len() as u32 - 1
        })
    }

    pub fn entry_label(&mut self, id: FunctionId) -> u32 {
        self.label(Place::Start(id))
    }

    fn name(&self, id: FunctionId) -> Ident {
        let grammar = &self.plan.grammar;
        let name = grammar
            .nonterminal(self.plan.functions[&id].nonterminal)
            .name;
        let letters = grammar.names.text(name).chars().filter(char::is_ascii);
        let words: String = letters
            .map(|c| if c.is_alphanumeric() { c } else { ' ' })
            .collect();
        let name = words
            .to_lowercase()
            .split_whitespace()
            .collect::<Vec<_>>()
            .join("_");
        match name.starts_with(char::is_alphabetic) {
            true => format_ident!("{name}_{}_", id.0),
            false => format_ident!("rule_{}_", id.0),
        }
    }

    fn inputs(&self, id: FunctionId) -> Vec<Ident> {
        registers(0..self.plan.functions[&id].inputs as u32)
    }

    pub fn function(&mut self, id: FunctionId) -> TokenStream {
        let (grammar, function) = (&self.plan.grammar, &self.plan.functions[&id]);
        let rules = (grammar.rules.iter())
            .filter(|rule| rule.head.nonterminal == function.nonterminal)
            .map(|rule| format!(" `` {} ``\n", print::rule(grammar, rule)));
        let (name, inputs) = (self.name(id), self.inputs(id));
        let mut body = self.block(&function.body, 0, Mode::Called(id));
        if function.is_metered {
            let label = self.label(Place::Start(id));
            body = quote! {
                loop {
                    if m.must_pause(depth) {
                        return m.pause(#label, at, [#(#inputs),*]);
                    }
                    #body
                }
            };
        }
        let parameters = match inputs.len() {
            ..=MOST_SEPARATE_INPUTS => quote!(#(mut #inputs: Word),*),
            count => quote!([#(mut #inputs),*]: [Word; #count]),
        };
        quote! {
            #(#[doc = #rules])*
            fn #name(m: &mut Machine<'_>, mut at: usize, depth: u32, #parameters) -> Outcome {
                #body
            }
        }
    }

    /// The name and the code of every label.
    pub fn resumptions(&mut self) -> (Vec<Ident>, TokenStream) {
        let (mut names, mut code) = (Vec::new(), TokenStream::new());
        while let Some(&place) = self.places.get(names.len()) {
            let (live, body) = match place {
                Place::Start(id) => {
                    let (name, inputs) = (self.name(id), self.inputs(id));
                    let arguments = arguments(&inputs);
                    (inputs, quote!(#name(m, at, DEPTH, #arguments)))
                }
                Place::AfterCall(block, index) => {
                    let results = receive(&block.steps[index], &quote!(value));
                    let rest = self.block(block, index + 1, Mode::Resumed);
                    (kept(&block.live(), block, index), quote!(#results #rest))
                }
                Place::Arms(block) => (
                    named(&block.live()[block.steps.len()]),
                    self.arms(block, &quote!(value.0.trailing_zeros()), Mode::Resumed),
                ),
            };
            let name = format_ident!("resume_{}", names.len());
            code.extend(quote! {
                fn #name(m: &mut Machine<'_>, mut at: usize, value: Word) -> Outcome {
                    let [#(#live),*] = m.pop();
                    #body
                }
            });
            names.push(name);
        }
        (names, code)
    }

    /// The steps from `first` on. The code always returns or continues.
    pub fn block(&mut self, block: &'p Block, first: usize, mode: Mode) -> TokenStream {
        let live = block.live();
        let mut code = TokenStream::new();
        for (index, step) in block.steps.iter().enumerate().skip(first) {
            let Step::Call(invoke) = step else {
                code.extend(self.step(step, &live[index + 1]));
                continue;
            };
            let label = self.label(Place::AfterCall(block, index));
            let (call, kept) = (self.call(invoke, mode), kept(&live, block, index));
            if mode == Mode::Resumed {
                return quote!(#code m.push(#label, [#(#kept),*]); return #call;);
            }
            let results = receive(step, &quote!(outcome.value));
            code.extend(quote! {
                let outcome = #call;
                if outcome.is_cut_short() {
                    return m.unwind(outcome, #label, [#(#kept),*]);
                }
                at = outcome.at;
                #results
            });
        }
        code.extend(match &block.end {
            End::Return(completed, outputs) => self.give_back(completed, outputs),
            End::Jump(invoke) if mode == Mode::Called(invoke.function) => {
                let (completed, inputs) =
                    (complete(&invoke.completed), self.inputs(invoke.function));
                let (build, values) = self.values(&invoke.inputs);
                quote!(#completed #build (#(#inputs,)*) = (#(#values,)*); continue;)
            }
            End::Jump(invoke) => {
                let call = self.call(invoke, mode);
                quote!(return #call;)
            }
            End::Branch(branch) => {
                self.branch(block, branch, &named(&live[block.steps.len()]), mode)
            }
            End::Fail => quote!(return Outcome::FAILED;),
        });
        code
    }

    fn call(&self, invoke: &Invoke, mode: Mode) -> TokenStream {
        let depth = match mode {
            Mode::Called(id) if self.plan.functions[&id].is_metered => quote!(depth - 1),
            Mode::Called(_) => quote!(depth),
            Mode::Resumed => quote!(DEPTH),
        };
        let (name, completed) = (self.name(invoke.function), complete(&invoke.completed));
        let (build, values) = self.values(&invoke.inputs);
        let arguments = arguments(&values);
        quote!({ #completed #build #name(m, at, #depth, #arguments) })
    }

    fn give_back(&self, completed: &[Completion], outputs: &[Term]) -> TokenStream {
        let completed = complete(completed);
        let (build, values) = self.values(outputs);
        match values.as_slice() {
            [] => quote!(#completed return Outcome::new(at, Word::NIL);),
            [only] => quote!(#completed #build return Outcome::new(at, #only);),
            [first, others @ ..] => quote! {
                #completed
                #build
                m.set_results([#(#others),*]);
                return Outcome::new(at, #first);
            },
        }
    }
}

fn arguments(inputs: &[impl ToTokens]) -> TokenStream {
    match inputs.len() {
        ..=MOST_SEPARATE_INPUTS => quote!(#(#inputs),*),
        _ => quote!([#(#inputs),*]),
    }
}

fn named(live: &BTreeSet<Register>) -> Vec<Ident> {
    live.iter().copied().map(register).collect()
}

/// The registers that have to outlast a call.
fn kept(live: &[BTreeSet<Register>], block: &Block, call: usize) -> Vec<Ident> {
    let results = block.steps[call].written();
    let older = live[call + 1].range(..Variable(results.start));
    older.copied().map(register).collect()
}

fn receive(call: &Step, first_result: &TokenStream) -> TokenStream {
    match registers(call.written()).as_slice() {
        [] => TokenStream::new(),
        [only] => quote!(let #only = #first_result;),
        [first, others @ ..] => {
            quote!(let (#first, [#(#others),*]) = (#first_result, m.results());)
        }
    }
}

fn complete(completed: &[Completion]) -> Option<TokenStream> {
    let pairs = completed.iter().map(|&Completion { rule, delayed }| {
        let rule = rule.0;
        quote!((#rule, #delayed))
    });
    (!completed.is_empty()).then(|| quote!(m.complete(&[#(#pairs),*]);))
}
