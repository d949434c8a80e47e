//! A function of the plan as a Rust function, and the code that resumes it after a suspension.
//!
//! The function runs straight through, and calls others natively. Each place where it can be
//! suspended has a label, whose code repeats the steps from there to the next call or choice.

use super::identifier;
use super::terminal::Terminals;
use dcg_compiler::print;
use dcg_grammar::{Name, RuleTerm};
use dcg_plan::{Block, Completion, End, Function, FunctionId, Invoke, Plan, Step, Subquery};
use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, format_ident, quote};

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
    /// The user's name for each register of the block that is being written.
    pub names: &'p [Option<Name>],
    pub probes: TokenStream,
    /// By label, with what tells it from the others.
    places: Vec<(Place<'p>, (*const Block, Option<usize>))>,
}

impl<'p> Emitter<'p> {
    pub fn new(plan: &'p Plan) -> Self {
        Self {
            plan,
            terminals: Terminals::new(plan),
            names: &[],
            probes: TokenStream::new(),
            places: Vec::new(),
        }
    }

    fn planned(&self, id: FunctionId) -> &'p Function {
        &self.plan.functions[id.index()]
    }

    pub fn labels_so_far(&self) -> u32 {
        self.places.len() as u32
    }

    pub fn label(&mut self, place: Place<'p>) -> u32 {
        let key: (*const Block, _) = match place {
            Place::Start(id) => (&raw const self.planned(id).body, None),
            Place::AfterCall(block, step) => (block, Some(step)),
            Place::Arms(block) => (block, Some(block.steps.len())),
        };
        let known = self.places.iter().position(|other| other.1 == key);
        known.unwrap_or_else(|| {
            self.places.push((place, key));
            self.places.len() - 1
        }) as u32
    }

    pub fn entry_label(&mut self, id: FunctionId) -> u32 {
        self.label(Place::Start(id))
    }

    fn name(&self, id: FunctionId) -> Ident {
        let (grammar, function) = (&self.plan.grammar, self.planned(id));
        let name = grammar
            .names
            .text(grammar.nonterminal(function.nonterminal).name);
        let suffix = if function.members.is_empty() {
            ""
        } else {
            " or others"
        };
        identifier(&format!("{name}{suffix}"), "rule", format!("f{}", id.0))
    }

    /// Makes a function's own names the current ones, and gives its parameters.
    fn enter(&mut self, id: FunctionId) -> Vec<Ident> {
        self.names = &self.planned(id).body.names;
        self.registers(&self.planned(id).parameters)
    }

    pub fn function(&mut self, id: FunctionId) -> TokenStream {
        let (grammar, function, mut rules) = (&self.plan.grammar, self.planned(id), Vec::new());
        for rule in &grammar.rules {
            let is_own = |id: &FunctionId| self.planned(*id).nonterminal == rule.head.nonterminal;
            if is_own(&id) || function.members.iter().any(is_own) {
                rules.push(format!(" `` {} ``\n", print::rule(grammar, rule)));
            }
        }
        let (name, inputs) = (self.name(id), self.enter(id));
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

    /// The entry of every label in the table of labels, and the code of them all.
    pub fn resumptions(&mut self) -> (Vec<TokenStream>, TokenStream) {
        let (mut labels, mut code) = (Vec::new(), TokenStream::new());
        while let Some(&(place, _)) = self.places.get(labels.len()) {
            let mut callee = quote!(None);
            let (live, body) = match place {
                Place::Start(id) => {
                    let (name, inputs) = (self.name(id), self.enter(id));
                    let arguments = arguments(&inputs);
                    (inputs, quote!(#name(m, at, DEPTH, #arguments)))
                }
                Place::AfterCall(block, index) => {
                    self.names = &block.names;
                    let (step, live) = (&block.steps[index], block.live());
                    if let Step::Call(invoke) = step
                        && let Some(id) = self.plan.context_free_callee(invoke)
                    {
                        let id = id.0;
                        callee = quote!(Some(#id));
                    }
                    let (kept, results) = (
                        self.registers(&step.outlasting(&live[index + 1])),
                        self.receive(step),
                    );
                    let rest = self.block(block, index + 1, Mode::Resumed);
                    (
                        kept,
                        quote!(let outcome = Outcome::new(at, value); #results #rest),
                    )
                }
                Place::Arms(block) => {
                    self.names = &block.names;
                    let live = self.registers(&block.live()[block.steps.len()]);
                    (
                        live,
                        self.arms(block, &quote!(value.0.trailing_zeros()), Mode::Resumed),
                    )
                }
            };
            let (name, count) = (format_ident!("resume_{}", labels.len()), live.len() as u32);
            code.extend(quote! {
                fn #name(m: &mut Machine<'_>, mut at: usize, value: Word) -> Outcome {
                    let [#(#live),*] = m.pop();
                    #body
                }
            });
            labels.push(quote!((#name, Frame(#count, #callee))));
        }
        code.extend(std::mem::take(&mut self.probes));
        (labels, code)
    }

    /// The steps from `first` on. The code always returns or continues.
    pub fn block(&mut self, block: &'p Block, first: usize, mode: Mode) -> TokenStream {
        let (live, mut code) = (block.live(), TokenStream::new());
        self.names = &block.names;
        for (index, step) in block.steps.iter().enumerate().skip(first) {
            let Step::Call(invoke) = step else {
                code.extend(self.step(step, &live[index + 1]));
                continue;
            };
            let label = self.label(Place::AfterCall(block, index));
            let kept = self.registers(&step.outlasting(&live[index + 1]));
            let (call, results) = (self.call(invoke, Some(label), mode), self.receive(step));
            code.extend(match (mode, &invoke.subquery) {
                (Mode::Resumed, None) => {
                    return quote!(#code m.push(#label, at, [#(#kept),*]); return #call;);
                }
                (_, None) => quote! {
                    let outcome = #call;
                    if outcome.is_cut_short() {
                        return m.unwind(outcome, #label, at, [#(#kept),*]);
                    }
                    #results
                },
                (_, Some(subquery)) => {
                    let run = quote! {
                        let outcome = #call;
                        if outcome.is_suspended() {
                            return m.unwind_subquery(outcome, #label, [#(#kept),*]);
                        }
                        #results
                    };
                    match subquery {
                        Subquery::Look {
                            must_match,
                            starts: Some(starts),
                            ..
                        } => {
                            let can_start =
                                super::is_among(&self.terminals.symbol(&quote!(at)), starts);
                            let otherwise =
                                must_match.then(|| quote!(else { return Outcome::failed(at); }));
                            quote!(if #can_start { #run } #otherwise)
                        }
                        _ => run,
                    }
                }
            });
        }
        code.extend(match &block.end {
            End::Return(completed, outputs) => self.give_back(completed, outputs),
            End::Jump(invoke) if mode == Mode::Called(invoke.function) => {
                let (completed, (build, values)) =
                    (complete(&invoke.completed), self.values(&invoke.inputs));
                let inputs = self.enter(invoke.function);
                quote!(#completed #build (#(#inputs,)*) = (#(#values,)*); continue;)
            }
            End::Jump(invoke) => {
                let call = self.call(invoke, None, mode);
                quote!(return #call;)
            }
            End::Branch(branch) => self.branch(
                block,
                branch,
                &self.registers(&live[block.steps.len()]),
                mode,
            ),
            End::Fail => quote!(return Outcome::failed(at);),
        });
        code
    }

    /// `label` is the one that comes after the call, unless that is a jump.
    fn call(&self, invoke: &Invoke, label: Option<u32>, mode: Mode) -> TokenStream {
        let depth = match mode {
            Mode::Called(id) if self.planned(id).is_metered => quote!(depth - 1),
            Mode::Called(_) => quote!(depth),
            Mode::Resumed => quote!(DEPTH),
        };
        let completed = match label.filter(|_| self.plan.context_free_callee(invoke).is_some()) {
            Some(label) => {
                let pairs = pairs(&invoke.completed);
                Some(quote!(m.complete_and_call(#pairs, #label, at);))
            }
            None => complete(&invoke.completed),
        };
        let (name, (build, values)) = (self.name(invoke.function), self.values(&invoke.inputs));
        let begin = invoke
            .subquery
            .as_ref()
            .map(|_| quote!(m.begin(at, [#(#values),*]);));
        let (arguments, mut at) = (arguments(&values), quote!(at));
        if let Some(Subquery::Look {
            offset: Some(mark), ..
        }) = invoke.subquery
        {
            let mark = self.register(mark);
            at = quote!(m.position(#mark));
        }
        quote!({ #completed #build #begin #name(m, #at, #depth, #arguments) })
    }

    /// Takes the position and the results of a call from its `outcome`.
    fn receive(&self, step: &Step) -> TokenStream {
        let Step::Call(invoke) = step else {
            unreachable!("only a call has an outcome");
        };
        let end = invoke.subquery.as_ref().map(|subquery| {
            let once = self.planned(invoke.function).nonterminal.0;
            let end = match subquery {
                Subquery::Once => quote!(m.end_once(outcome, #once)),
                Subquery::Look { must_match, .. } => quote!(m.end_look(outcome, #must_match)),
            };
            quote!(let outcome = #end; if outcome.is_cut_short() { return outcome; })
        });
        let results = match self.written(step).as_slice() {
            [] => TokenStream::new(),
            [only] => quote!(let #only = outcome.value;),
            [first, others @ ..] => {
                quote!(let (#first, [#(#others),*]) = (outcome.value, m.results());)
            }
        };
        quote!(#end at = outcome.at; #results)
    }

    fn give_back(&self, completed: &[Completion], outputs: &[RuleTerm]) -> TokenStream {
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

fn pairs(completed: &[Completion]) -> TokenStream {
    let pairs = completed.iter().map(|&Completion { rule, delayed }| {
        let rule = rule.0;
        quote!((#rule, #delayed))
    });
    quote!(&[#(#pairs),*])
}

fn complete(completed: &[Completion]) -> Option<TokenStream> {
    let pairs = pairs(completed);
    (!completed.is_empty()).then(|| quote!(m.complete(#pairs);))
}
