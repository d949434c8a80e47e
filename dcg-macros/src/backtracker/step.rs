//! The steps that do not call: terminals, unification and goals, and the terms that they build.

use super::function::Emitter;
use super::identifier;
use dcg_grammar::Word;
use dcg_grammar::vectors::Consume;
use dcg_grammar::{Comparison, GoalId, GoalKind, Name, RuleTerm, TerminalId, Variable};
use dcg_plan::{LIST, Register, Step, TURN};
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

fn word(Word(bits): Word) -> TokenStream {
    quote!(Word(#bits))
}

fn functor(name: Name, arity: usize) -> TokenStream {
    word(Word::functor(name, arity))
}

/// A term that is a word by itself, with no cell.
fn immediate(term: &RuleTerm) -> Option<TokenStream> {
    match *term {
        RuleTerm::Atom(name) => Some(word(Word::atom(name))),
        RuleTerm::Int(value) => Word::small_int(value).map(word),
        _ => None,
    }
}

impl Emitter<'_> {
    pub(super) fn register(&self, register: Register) -> Ident {
        let name = match self.names.get(register.index()) {
            _ if register == TURN => "turn",
            _ if register == LIST[0] => "list",
            _ if register == LIST[1] => "last cell",
            Some(Some(name)) => self.plan.grammar.names.text(*name),
            _ => "",
        };
        identifier(name, "r", register.0)
    }

    pub(super) fn registers(&self, registers: &[Register]) -> Vec<Ident> {
        registers
            .iter()
            .map_vec(|&register| self.register(register))
    }

    pub(super) fn written(&self, step: &Step) -> Vec<Ident> {
        step.written()
            .map_vec(|number| self.register(Variable(number)))
    }

    /// Adds the statements that build a term, and gives the name or the constant that is its word.
    fn build(&self, term: &RuleTerm, statements: &mut Vec<TokenStream>) -> TokenStream {
        let built = match term {
            _ if let Some(word) = immediate(term) => return word,
            RuleTerm::Variable(id) => {
                return quote::ToTokens::into_token_stream(self.register(*id));
            }
            RuleTerm::Atom(_) => unreachable!("an atom is immediate"),
            RuleTerm::Int(value) => quote!(m.int(#value)),
            RuleTerm::Float(bits) => quote!(m.float(#bits)),
            RuleTerm::Compound(name, arguments) => {
                let functor = functor(*name, arguments.len());
                let words: Vec<_> = arguments
                    .iter()
                    .map_vec(|term| self.build(term, statements));
                quote!(m.compound(#functor, [#(#words),*]))
            }
        };
        let name = format_ident!("term{}_", statements.len());
        statements.push(quote!(let #name = #built;));
        quote!(#name)
    }

    /// The statements that build some terms, and their words.
    pub(super) fn values(&self, terms: &[RuleTerm]) -> (TokenStream, Vec<TokenStream>) {
        let mut statements = Vec::new();
        let words = terms
            .iter()
            .map_vec(|term| self.build(term, &mut statements));
        (quote!(#(#statements)*), words)
    }

    pub(super) fn step(&mut self, step: &Step, live: &[Register]) -> TokenStream {
        let written = self.written(step);
        match step {
            Step::Scan(terminal, value) => {
                (self.terminals).scan(*terminal, &written[0], live.contains(value))
            }
            Step::Fresh(_) => quote!(let #(#written)* = m.variable();),
            Step::Unify(left, right) => {
                let (build, words) = self.values(&[RuleTerm::Variable(*left), right.clone()]);
                quote!(#build if !m.unify(#(#words),*) { return Outcome::failed(at); })
            }
            Step::Open(term, name, _) => {
                let (term, functor) = (self.register(*term), functor(*name, written.len()));
                quote! {
                    let Some([#(#written),*]) = m.open(#term, #functor) else {
                        return Outcome::failed(at);
                    };
                }
            }
            Step::Goal(goal, inputs, _) => self.goal(*goal, inputs, written.first()),
            Step::SpanStart(_) => quote!(let #(#written)* = m.span_start(at);),
            Step::SpanEnd(start, _) => {
                let (build, words) = self.values(std::slice::from_ref(start));
                quote!(#build let #(#written)* = m.span_end(#(#words)*);)
            }
            Step::Test(terminal, must_match) => {
                let fails = self.test(*terminal, !must_match);
                quote!(if #fails { return Outcome::failed(at); })
            }
            Step::Gap(skips, start) => {
                let (build, words) = self.values(start.as_slice());
                let next = super::terminal::skipped(*skips, &quote!(m.last_end()));
                quote!(#build #(if m.has_read_since(#words))* { at = #next; })
            }
            Step::Run(symbols) => {
                let stay = super::automaton::stay(symbols);
                quote!(at = m.run_over(at, |bytes, mut next| { #stay next });)
            }
            Step::StartTurn => quote!(let #(#written)* = Word(at as u64);),
            Step::EndTurn(nonterminal) => {
                let (nonterminal, start) = (nonterminal.0, self.register(TURN));
                quote!(m.end_turn(#nonterminal, #start, at);)
            }
            Step::Append(list, term, _) => {
                let (list, (build, words)) = (
                    self.registers(list),
                    self.values(std::slice::from_ref(term)),
                );
                quote!(#build let [#(#written),*] = m.append(#(#list,)* #(#words)*);)
            }
            Step::Call(_) => unreachable!("a call belongs to its block"),
        }
    }

    /// An expression that is false only where the step would fail.
    pub(super) fn guard(&mut self, step: &Step) -> Option<TokenStream> {
        let (term, top) = match step {
            Step::Unify(term, constant) => (self.register(*term), immediate(constant)?),
            Step::Open(term, name, arguments) => {
                (self.register(*term), functor(*name, arguments.len()))
            }
            Step::Test(terminal, must_match) => return Some(self.test(*terminal, *must_match)),
            Step::Goal(goal, inputs, None) => {
                let result = self.on_small_ints(*goal, inputs)?;
                return Some(quote!(#result != Some(false)));
            }
            _ => return None,
        };
        Some(quote!(m.may_match(#term, #top)))
    }

    fn test(&mut self, terminal: TerminalId, must_match: bool) -> TokenStream {
        let scanner = self.terminals.scanner(terminal);
        let is = if must_match {
            quote!(is_some)
        } else {
            quote!(is_none)
        };
        quote!(#scanner(m, at).#is())
    }

    fn goal(&self, goal: GoalId, inputs: &[RuleTerm], output: Option<&Ident>) -> TokenStream {
        let (id, (build, words)) = (goal.0, self.values(inputs));
        let quick = self.on_small_ints(goal, inputs);
        let Some(output) = output else {
            let mut holds = quote!({ #build m.post(#id, [#(#words),*]) });
            if let Some(quick) = quick {
                holds = quote!(match #quick { Some(holds) => holds, None => #holds });
            }
            return quote!(let holds = #holds; if !holds { return Outcome::failed(at); });
        };
        let mut value = quote!({
            #build
            let output = m.variable();
            if !m.post(#id, [#(#words,)* output]) {
                return Outcome::failed(at);
            }
            m.resolve(output)
        });
        if let Some(quick) = quick {
            value = quote!(match #quick { Some(value) => m.int(value), None => #value });
        }
        quote!(let #output = #value;)
    }

    /// The result of an arithmetic goal, as an `Option` that is `None` unless all goes well in
    /// small integers. The solver has every other case.
    fn on_small_ints(&self, goal: GoalId, inputs: &[RuleTerm]) -> Option<TokenStream> {
        let result = match self.plan.grammar.goals[goal.index()].kind {
            GoalKind::Is => self.expression(&inputs[0])?,
            GoalKind::Compare(how) => {
                let (left, right) = (self.expression(&inputs[0])?, self.expression(&inputs[1])?);
                let test = match how {
                    Comparison::Less => quote!(is_lt),
                    Comparison::LessOrEqual => quote!(is_le),
                    Comparison::Equal => quote!(is_eq),
                    Comparison::NotEqual => quote!(is_ne),
                    Comparison::GreaterOrEqual => quote!(is_ge),
                    Comparison::Greater => quote!(is_gt),
                };
                quote!(i64::cmp(&#left, &#right).#test())
            }
            _ => return None,
        };
        Some(quote!((|| { let result = #result; Some(result) })()))
    }

    fn expression(&self, term: &RuleTerm) -> Option<TokenStream> {
        let (name, arguments) = match term {
            RuleTerm::Variable(id) => {
                let register = self.register(*id);
                return Some(quote!(m.small_int(#register)?));
            }
            RuleTerm::Int(value) => return Some(quote!(#value)),
            RuleTerm::Compound(name, arguments) => (self.plan.grammar.names.text(*name), arguments),
            RuleTerm::Atom(_) | RuleTerm::Float(_) => return None,
        };
        let values = arguments
            .iter()
            .try_map_vec(|term| self.expression(term).ok_or(()));
        Some(match (name, values.ok()?.as_slice()) {
            ("-", [a]) => quote!(i64::checked_neg(#a)?),
            ("+", [a, b]) => quote!(i64::checked_add(#a, #b)?),
            ("-", [a, b]) => quote!(i64::checked_sub(#a, #b)?),
            ("*", [a, b]) => quote!(i64::checked_mul(#a, #b)?),
            ("//", [a, b]) => quote!(i64::checked_div(#a, #b)?),
            ("rem", [a, b]) => quote!(i64::checked_rem(#a, #b)?),
            ("min", [a, b]) => quote!(i64::min(#a, #b)),
            ("max", [a, b]) => quote!(i64::max(#a, #b)),
            ("/\\", [a, b]) => quote!((#a & #b)),
            ("\\/", [a, b]) => quote!((#a | #b)),
            _ => return None,
        })
    }
}
