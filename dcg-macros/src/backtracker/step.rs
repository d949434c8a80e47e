//! The steps that do not call: terminals, unification and goals, and the terms that they build.

use super::names::snake_case;
use super::{Emitter, automaton, fail};
use dcg_grammar::{Comparison, GoalId, GoalKind, RuleTerm, TerminalId, Variable, Word};
use dcg_plan::{Live, Register, Step};
use proc_macro2::{Ident, Literal, TokenStream};
use quote::{ToTokens, format_ident, quote};

impl Emitter<'_> {
    pub(super) fn register(&self, register: Register) -> Ident {
        self.names.register(
            self.grammar,
            self.planned(self.function),
            self.variables,
            register,
        )
    }

    pub(super) fn registers(&self, registers: &Live) -> Vec<Ident> {
        registers
            .iter()
            .map(|&register| self.register(register))
            .collect()
    }

    pub(super) fn written(&self, step: &Step) -> Vec<Ident> {
        step.written()
            .map(|number| self.register(Variable(number)))
            .collect()
    }

    /// A term that is a word by itself, with no cell.
    fn immediate(&mut self, term: &RuleTerm) -> Option<TokenStream> {
        match *term {
            RuleTerm::Variable(register) => Some(self.register(register).into_token_stream()),
            RuleTerm::Atom(name) => Some(
                self.names
                    .functor(self.grammar, name, 0)
                    .into_token_stream(),
            ),
            RuleTerm::Int(value) if Word::small_int(value).is_some() => {
                let value = Literal::i64_unsuffixed(value);
                Some(quote!(int(#value)))
            }
            _ => None,
        }
    }

    /// Adds the statements that build a term, and gives the name or the constant that is its word.
    fn build(&mut self, term: &RuleTerm, statements: &mut Vec<TokenStream>) -> TokenStream {
        let built = match term {
            _ if let Some(word) = self.immediate(term) => return word,
            RuleTerm::Variable(_) | RuleTerm::Atom(_) => unreachable!("these are immediate"),
            RuleTerm::Int(value) => quote!(m.int(#value)),
            RuleTerm::Float(bits) => quote!(m.float(#bits)),
            RuleTerm::Compound(name, arguments) => {
                let functor = self.names.functor(self.grammar, *name, arguments.len());
                let words: Vec<_> = arguments
                    .iter()
                    .map(|term| self.build(term, statements))
                    .collect();
                quote!(m.compound(#functor, [#(#words),*]))
            }
        };
        let name = format_ident!("term{}_", statements.len());
        statements.push(quote!(let #name = #built;));
        quote!(#name)
    }

    /// The statements that build some terms, and their words.
    pub(super) fn values<'t>(
        &mut self,
        terms: impl IntoIterator<Item = &'t RuleTerm>,
    ) -> (TokenStream, Vec<TokenStream>) {
        let mut statements = Vec::new();
        let words = terms
            .into_iter()
            .map(|term| self.build(term, &mut statements))
            .collect();
        (quote!(#(#statements)*), words)
    }

    /// `live` has the registers that are needed after the step.
    pub(super) fn step(&mut self, step: &Step, live: &Live) -> TokenStream {
        let (written, fail) = (self.written(step), fail());
        let (build, words) = match step {
            Step::Unify(_, term)
            | Step::SpanEnd(term, ..)
            | Step::RegionStart(term, _)
            | Step::RegionEnd(_, term)
            | Step::Append(_, term, _) => self.values([term]),
            Step::Link(left, right) => self.values([left, right]),
            Step::Gap(_, start) => self.values(start),
            Step::Run { inputs, .. } => self.values(inputs),
            _ => Default::default(),
        };
        let code = match step {
            Step::Scan(terminal, value) => self.scan(*terminal, &written[0], live.contains(value)),
            Step::Test(terminal, must_match) => {
                let fails = self.test(*terminal, !must_match);
                quote!(if #fails { #fail })
            }
            Step::Fresh(_) => quote!(let #(#written)* = m.variable();),
            Step::Unify(left, _) => {
                let left = self.register(*left);
                quote!(if !m.unify(#left, #(#words)*) { #fail })
            }
            Step::Link(..) => quote!(if !m.link(#(#words),*) { #fail }),
            Step::Open(term, name, _) => {
                let (term, functor) = (
                    self.register(*term),
                    self.names.functor(self.grammar, *name, written.len()),
                );
                quote!(let Some([#(#written),*]) = m.open(#term, #functor) else { #fail };)
            }
            Step::Goal(goal, inputs, _) => self.goal(*goal, inputs, written.first()),
            Step::Position(_) => quote!(let #(#written)* = place(at);),
            Step::LastEnd(_) => quote!(let #(#written)* = place(m.last_end());),
            Step::SpanStart(at, _) => {
                let at = self.register(*at);
                quote!(let #(#written)* = m.span_start(#at);)
            }
            Step::SpanEnd(_, last_end, _) => {
                let last_end = self.register(*last_end);
                quote!(let #(#written)* = m.span_end(#(#words)*, #last_end);)
            }
            Step::Gap(skips, _) => {
                let next = self.skipped(*skips, &quote!(m.last_end()));
                quote!(#(if m.has_read_since(#words))* { at = #next; })
            }
            Step::InBlock(..) => {
                let holds = self.guard(step);
                quote!(let holds = #holds; if !holds { #fail })
            }
            Step::Indent(_) => quote!(let Some(#(#written)*) = m.indentation(at) else { #fail };),
            Step::RegionStart(..) => {
                quote!(let Some(#(#written)*) = m.start_region(at, #(#words)*) else { #fail };)
            }
            Step::RegionEnd(skips, _) => {
                let next = skips.map(|_| self.skipped(*skips, &quote!(at))).into_iter();
                quote!(if !m.end_region(at, #(#words)*) { #fail } #(at = #next;)*)
            }
            Step::Run {
                bytes, is_greedy, ..
            } => {
                let stay = automaton::stay(bytes);
                let run = quote!(at = m.run_over(at, |bytes, mut next| { #stay next }););
                let is_greedy = is_greedy.then(|| quote!(m.is_greedy()));
                let are_ground = (!words.is_empty()).then(|| quote!(m.are_ground([#(#words),*])));
                match Vec::from_iter(is_greedy.into_iter().chain(are_ground))[..] {
                    [] => run,
                    ref conditions => quote!(if #(#conditions)&&* { #run }),
                }
            }
            Step::EndTurn(nonterminal, start) => {
                let words = format!("loop_{}", self.names.function(self.function));
                let (nonterminal, start) =
                    (self.names.id(&words, nonterminal.0), self.register(*start));
                quote!(m.end_turn(#nonterminal, #start, at);)
            }
            Step::Append(list, ..) => {
                let list = list.map(|register| self.register(register));
                quote!(let [#(#written),*] = m.append(#(#list,)* #(#words)*);)
            }
            Step::Call(_) => unreachable!("a call belongs to its block"),
        };
        quote!(#build #code)
    }

    /// An expression that is false only where the step would fail.
    pub(super) fn guard(&mut self, step: &Step) -> Option<TokenStream> {
        let (term, top) = match step {
            Step::Unify(term, constant) => (self.register(*term), self.immediate(constant)?),
            Step::Open(term, name, arguments) => {
                let functor = self.names.functor(self.grammar, *name, arguments.len());
                (self.register(*term), functor.into_token_stream())
            }
            Step::InBlock(blanks, holds) => {
                let (blanks, not) = (self.register(*blanks), (!holds).then(|| quote!(!)));
                return Some(quote!(#not m.is_in_block(at, #blanks)));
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
        let scanner = self.scanner(terminal);
        match must_match {
            true => quote!(#scanner(m, at).is_some()),
            false => quote!(#scanner(m, at).is_none()),
        }
    }

    fn goal(&mut self, goal: GoalId, inputs: &[RuleTerm], output: Option<&Ident>) -> TokenStream {
        let words = format!(
            "goal_{}",
            snake_case(&self.grammar.goals[goal.index()].text, "it")
        );
        let (id, (build, words)) = (self.names.id(&words, goal.0), self.values(inputs));
        let (quick, fail) = (self.on_small_ints(goal, inputs), fail());
        let Some(output) = output else {
            let mut holds = quote!({ #build m.post(#id, [#(#words),*]) });
            if let Some(quick) = quick {
                holds = quote!(match #quick { Some(holds) => holds, None => #holds });
            }
            return quote!(let holds = #holds; if !holds { #fail });
        };
        let mut value = quote!({ #build m.compute(#id, [#(#words,)* Word::NIL]) });
        if let Some(quick) = quick {
            value = quote!(match #quick { Some(value) => Some(m.int(value)), None => #value });
        } else if self.grammar.goals[goal.index()].kind == GoalKind::Matched {
            value = quote!({ #build m.matched(#(#words),*) }.or_else(|| #value));
        }
        quote!(let #output = #value; let Some(#output) = #output else { #fail };)
    }

    /// The result of an arithmetic goal, as an `Option` that is `None` unless all goes well in
    /// small integers. The solver has every other case.
    fn on_small_ints(&self, goal: GoalId, inputs: &[RuleTerm]) -> Option<TokenStream> {
        let result = match self.grammar.goals[goal.index()].kind {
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
        Some(quote!(checked(|| { let result = #result; Some(result) })))
    }

    fn expression(&self, term: &RuleTerm) -> Option<TokenStream> {
        let (name, arguments) = match term {
            RuleTerm::Variable(id) => {
                let register = self.register(*id);
                return Some(quote!(m.small_int(#register)?));
            }
            RuleTerm::Int(value) => return Some(quote!(#value)),
            RuleTerm::Compound(name, arguments) => (self.grammar.names.text(*name), arguments),
            RuleTerm::Atom(_) | RuleTerm::Float(_) => return None,
        };
        let values: Option<Vec<_>> = arguments.iter().map(|term| self.expression(term)).collect();
        Some(match (name, values?.as_slice()) {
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
