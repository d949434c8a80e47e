//! The steps that do not call: terminals, unification and goals, and the terms that they build.

use super::function::Emitter;
use dcg_grammar::Word;
use dcg_grammar::{Comparison, GoalId, GoalKind, Name, Term, Variable};
use dcg_plan::{Register, Step};
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};
use std::collections::BTreeSet;
use std::ops::Range;

pub(super) fn register(register: Register) -> Ident {
    format_ident!("r{}", register.0)
}

pub(super) fn registers(range: Range<u32>) -> Vec<Ident> {
    range.map(Variable).map(register).collect()
}

fn word(Word(bits): Word) -> TokenStream {
    quote!(Word(#bits))
}

fn functor(name: Name, arity: usize) -> TokenStream {
    word(Word::functor(name, arity))
}

/// A term that is a word by itself, with no cell.
fn immediate(term: &Term) -> Option<TokenStream> {
    match *term {
        Term::Atom(name) => Some(word(Word::atom(name))),
        Term::Int(value) => Word::small_int(value).map(word),
        _ => None,
    }
}

/// Adds the statements that build a term, and gives the name or the constant that is its word.
fn build(term: &Term, statements: &mut Vec<TokenStream>) -> TokenStream {
    let built = match term {
        _ if let Some(word) = immediate(term) => return word,
        Term::Variable(id) => return quote::ToTokens::into_token_stream(register(*id)),
        Term::Atom(_) => unreachable!("an atom is immediate"),
        Term::Int(value) => quote!(m.int(#value)),
        Term::Float(bits) => quote!(m.float(#bits)),
        Term::Compound(name, arguments) => {
            let functor = functor(*name, arguments.len());
            let words: Vec<_> = arguments
                .iter()
                .map(|term| build(term, statements))
                .collect();
            quote!(m.compound(#functor, [#(#words),*]))
        }
    };
    let name = format_ident!("term{}", statements.len());
    statements.push(quote!(let #name = #built;));
    quote!(#name)
}

impl Emitter<'_> {
    /// The statements that build some terms, and their words.
    pub(super) fn values(&self, terms: &[Term]) -> (TokenStream, Vec<TokenStream>) {
        let mut statements = Vec::new();
        let words = terms
            .iter()
            .map(|term| build(term, &mut statements))
            .collect();
        (statements.into_iter().collect(), words)
    }

    pub(super) fn step(&mut self, step: &Step, live: &BTreeSet<Register>) -> TokenStream {
        let written = registers(step.written());
        match step {
            Step::Scan(terminal, value) => {
                (self.terminals).scan(*terminal, &written[0], live.contains(value))
            }
            Step::Fresh(_) => quote!(let #(#written)* = m.variable();),
            Step::Unify(left, right) => {
                let (build, words) = self.values(&[Term::Variable(*left), right.clone()]);
                quote!(#build if !m.unify(#(#words),*) { return Outcome::FAILED; })
            }
            Step::Open(term, name, _) => {
                let (term, functor) = (register(*term), functor(*name, written.len()));
                quote! {
                    let Some([#(#written),*]) = m.open(#term, #functor) else {
                        return Outcome::FAILED;
                    };
                }
            }
            Step::Goal(goal, inputs, _) => self.goal(*goal, inputs, written.first()),
            Step::SpanStart(_) => quote!(let #(#written)* = m.span_start(at);),
            Step::SpanEnd(start, _) => {
                let (build, words) = self.values(std::slice::from_ref(start));
                quote!(#build let #(#written)* = m.span_end(#(#words)*);)
            }
            Step::Call(_) => unreachable!("a call belongs to its block"),
        }
    }

    /// An expression that is false only where the step would fail.
    pub(super) fn guard(&self, step: &Step) -> Option<TokenStream> {
        let (term, top) = match step {
            Step::Unify(term, constant) => (register(*term), immediate(constant)?),
            Step::Open(term, name, arguments) => (register(*term), functor(*name, arguments.len())),
            Step::Goal(goal, inputs, None) => {
                let result = self.on_small_ints(*goal, inputs)?;
                return Some(quote!(#result != Some(false)));
            }
            _ => return None,
        };
        Some(quote!(m.may_match(#term, #top)))
    }

    fn goal(&self, goal: GoalId, inputs: &[Term], output: Option<&Ident>) -> TokenStream {
        let (id, (build, words)) = (goal.0, self.values(inputs));
        let quick = self.on_small_ints(goal, inputs);
        let Some(output) = output else {
            let mut holds = quote!({ #build m.post(#id, [#(#words),*]) });
            if let Some(quick) = quick {
                holds = quote!(match #quick { Some(holds) => holds, None => #holds });
            }
            return quote!(let holds = #holds; if !holds { return Outcome::FAILED; });
        };
        let mut value = quote!({
            #build
            let output = m.variable();
            if !m.post(#id, [#(#words,)* output]) {
                return Outcome::FAILED;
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
    fn on_small_ints(&self, goal: GoalId, inputs: &[Term]) -> Option<TokenStream> {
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

    fn expression(&self, term: &Term) -> Option<TokenStream> {
        let (name, arguments) = match term {
            Term::Variable(id) => {
                let register = register(*id);
                return Some(quote!(m.small_int(#register)?));
            }
            Term::Int(value) => return Some(quote!(#value)),
            Term::Compound(name, arguments) => (self.plan.grammar.names.text(*name), arguments),
            Term::Atom(_) | Term::Float(_) => return None,
        };
        let values = arguments.iter().map(|term| self.expression(term));
        Some(
            match (name, values.collect::<Option<Vec<_>>>()?.as_slice()) {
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
            },
        )
    }
}
