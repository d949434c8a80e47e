//! Terminals: a function for each that the plan uses, which gives the end of its match.

use super::{automaton, pattern};
use dcg_grammar::dfa::Dfa;
use dcg_grammar::{Grammar, InputKind, Item, Terminal, TerminalId, TokenId, TokenValue};
use dcg_plan::Plan;
use proc_macro2::{Ident, Literal, TokenStream};
use quote::{format_ident, quote};
use std::collections::BTreeSet;

pub(super) struct Terminals<'p> {
    plan: &'p Plan,
    grammar: &'p Grammar,
    has_spans: bool,
    scanned: BTreeSet<TerminalId>,
    tested: BTreeSet<TerminalId>,
    patterns: BTreeSet<TokenId>,
}

impl<'p> Terminals<'p> {
    pub fn new(plan: &'p Plan) -> Self {
        let mut items = plan.grammar.rules.iter().flat_map(|rule| &rule.body);
        Self {
            plan,
            grammar: &plan.grammar,
            has_spans: items.any(|item| matches!(item, Item::SpanEnd(_))),
            scanned: BTreeSet::new(),
            tested: BTreeSet::new(),
            patterns: BTreeSet::new(),
        }
    }

    /// The symbol at a position, to branch on.
    pub fn symbol(&self, at: &TokenStream) -> TokenStream {
        if self.grammar.input.is_split() {
            quote!(m.next_key(#at))
        } else {
            quote!(m.next_byte(#at))
        }
    }

    /// Whether the terminal matches here, and something that can follow it comes next.
    pub fn test(&mut self, id: TerminalId) -> TokenStream {
        self.tested.insert(id);
        let name = format_ident!("fits{}", id.0);
        quote!(#name(m, at))
    }

    /// Matches the terminal and moves on. A number is read even if unused, as it may not fit.
    pub fn scan(&mut self, id: TerminalId, register: &Ident, is_used: bool) -> TokenStream {
        let (name, number) = (self.scanner(id), id.0);
        let terminal = &self.grammar.terminals[id.index()];
        let kind = match terminal {
            Terminal::Token(token) => self.grammar.tokens[token.index()].value,
            _ => TokenValue::Text,
        };
        let value = match (kind, self.grammar.input, terminal) {
            (TokenValue::Text, ..) if !is_used => None,
            (TokenValue::Text, ..) if self.grammar.reads_codes => {
                Some(quote!(m.value(#number, at, end)))
            }
            (TokenValue::Text, InputKind::Str, _)
            | (TokenValue::Text, InputKind::Bytes, Terminal::Token(_)) => {
                Some(quote!(m.text(at, end)))
            }
            (TokenValue::Text, InputKind::Bytes, _) => Some(quote!(m.int(m.next_byte(at).into()))),
            (TokenValue::Text, ..) => Some(quote!(m.element(at))),
            (_, input, _) if input.is_split() => Some(quote!(m.value(#number, at, end))),
            (TokenValue::Int, ..) => Some(quote!(m.int_value(#number, at, end))),
            (TokenValue::Float, ..) => Some(quote!(m.float_value(#number, at, end))),
        };
        let value = value.map(|value| quote!(let #register = #value;));
        let keep_end = self.has_spans.then(|| quote!(m.set_last_end(end);));
        let next = self.skipped();
        quote! {
            let Some(end) = #name(m, at) else {
                return Outcome::FAILED;
            };
            #value
            #keep_end
            at = #next;
        }
    }

    fn skip(&self) -> Option<&'p Dfa> {
        (self.grammar.skip.as_ref()).filter(|_| !self.grammar.input.is_split())
    }

    fn skipped(&self) -> TokenStream {
        self.skip()
            .map_or_else(|| quote!(end), |_| quote!(skip(m, end)))
    }

    fn scanner(&mut self, id: TerminalId) -> Ident {
        self.scanned.insert(id);
        format_ident!("terminal{}", id.0)
    }

    fn longest(&mut self, token: TokenId) -> Ident {
        self.patterns.insert(token);
        format_ident!("pattern{}", token.0)
    }

    /// The functions that the code given so far calls.
    pub fn finish(mut self) -> TokenStream {
        let mut code = TokenStream::new();
        for id in self.tested.clone() {
            let (name, scanner) = (format_ident!("fits{}", id.0), self.scanner(id));
            let (next, symbol) = (self.skipped(), self.symbol(&quote!(next)));
            let fits = is_among(&symbol, &self.plan.after[id.index()]);
            code.extend(quote! {
                fn #name(m: &mut Machine<'_>, at: usize) -> bool {
                    let Some(end) = #scanner(m, at) else { return false };
                    let next = #next;
                    #fits
                }
            });
        }
        for id in self.scanned.clone() {
            let (name, body) = (self.scanner(id), self.matcher(id));
            code.extend(quote! {
                #[inline]
                fn #name(m: &mut Machine<'_>, at: usize) -> Option<usize> { #body }
            });
        }
        for token in self.patterns.clone() {
            let (index, name) = (token.index(), self.longest(token));
            let pattern = &self.grammar.tokens[index].pattern;
            code.extend(automaton::function(&name, pattern, &quote!(Some(#index))));
        }
        code.extend(self.skip().map(skip));
        code
    }

    fn matcher(&mut self, id: TerminalId) -> TokenStream {
        let (number, is_bytes) = (id.0, self.grammar.input == InputKind::Bytes);
        let by_table = quote!(m.scan(#number, at));
        let symbol = self.symbol(&quote!(at));
        let any = vec![(0, u32::MAX >> 8)];
        match &self.grammar.terminals[id.index()] {
            Terminal::Element(key) => quote!((#symbol == #key).then_some(at + 1)),
            Terminal::Any if self.grammar.input.is_split() => {
                quote!((#symbol != Machine::END).then_some(at + 1))
            }
            _ if self.grammar.input.is_split() => by_table,
            Terminal::Literal { bytes, keyword_of } => self.literal(bytes, keyword_of),
            Terminal::Token(token) => {
                let longest = self.longest(*token);
                let keywords = &self.grammar.tokens[token.index()].keywords;
                let literals = keywords.iter().map(|keyword| Literal::byte_string(keyword));
                let is_no_keyword = (!keywords.is_empty())
                    .then(|| quote!(&&!::core::matches!(&m.bytes()[at..end], #(#literals)|*)));
                let caseless = self.caseless_tests(*token);
                quote!(let end = #longest(m, at); (end > at #is_no_keyword #caseless).then_some(end))
            }
            terminal => {
                let ranges = if let Terminal::Class(ranges) = terminal {
                    ranges
                } else {
                    &any
                };
                let most = if is_bytes { 0xff } else { 0x7f };
                let single = (ranges.iter().filter(|range| range.0 <= most))
                    .map(|&(first, last)| (first, last.min(most)));
                let is_single = is_among(&symbol, &single.collect());
                let has_wide = !is_bytes && ranges.last().is_some_and(|range| range.1 > most);
                let wide = if has_wide { by_table } else { quote!(None) };
                quote!(if #is_single { Some(at + 1) } else { #wide })
            }
        }
    }

    /// What keywords whose case is ignored ask of a token's match from `at` to `end`.
    fn caseless_tests(&mut self, token: TokenId) -> TokenStream {
        let (token, mut tests) = (&self.grammar.tokens[token.index()], TokenStream::new());
        if let Some(keywords) = token.caseless_keywords {
            let (longest, index) = (self.longest(keywords), keywords.index());
            // A longer keyword, such as `a-b`, can hide one that is just this match.
            tests.extend(quote!(&& match #longest(m, at) {
                longest if longest > end => !m.matches_whole(#index, at, end),
                longest => longest < end,
            }));
        }
        for &name in &token.keyword_of {
            let longest = self.longest(name);
            tests.extend(quote!(&& #longest(m, at) <= end));
        }
        tests
    }

    fn literal(&mut self, bytes: &[u8], keyword_of: &[TokenId]) -> TokenStream {
        let (length, literal) = (bytes.len(), Literal::byte_string(bytes));
        let mut matches = match *bytes {
            [byte] => quote!(m.next_byte(at) == #byte as u32),
            _ => quote!(m.bytes().get(at..end).is_some_and(|bytes| bytes == #literal)),
        };
        for &token in keyword_of {
            let pattern = &self.grammar.tokens[token.index()].pattern;
            let state = (bytes.iter()).fold(Dfa::START, |state, &byte| pattern.step(state, byte));
            let goes_on = is_among(&quote!(m.next_byte(end)), &live_bytes(pattern, state));
            let longest = self.longest(token);
            matches.extend(quote!(&& !(#goes_on && #longest(m, at) > end)));
        }
        quote!(let end = at + #length; (#matches).then_some(end))
    }
}

fn is_among(symbol: &TokenStream, symbols: &dcg_plan::Symbols) -> TokenStream {
    if symbols.is_empty() {
        return quote!(false);
    }
    let pattern = pattern(symbols);
    quote!(::core::matches!(#symbol, #pattern))
}

/// The bytes with which an automaton can go on from a state.
fn live_bytes(pattern: &Dfa, state: u16) -> dcg_plan::Symbols {
    let bytes = (0..=u8::MAX).filter(|&byte| pattern.step(state, byte) != Dfa::DEAD);
    dcg_plan::ranges(bytes.map(u32::from))
}

/// Only the test of the first byte is inlined, since it stands after every terminal.
fn skip(pattern: &Dfa) -> TokenStream {
    let can_start = is_among(&quote!(m.next_byte(at)), &live_bytes(pattern, Dfa::START));
    let once = automaton::function(&format_ident!("skip_once"), pattern, &quote!(None));
    quote! {
        #[inline]
        fn skip(m: &mut Machine<'_>, at: usize) -> usize {
            if #can_start { skip_all(m, at) } else { at }
        }

        #[inline(never)]
        fn skip_all(m: &mut Machine<'_>, mut at: usize) -> usize {
            loop {
                let start = at;
                at = skip_once(m, start);
                if at == start || !#can_start {
                    return at;
                }
            }
        }

        #once
    }
}
