//! Terminals: a function for each that the plan uses, which gives the end of its match.

use super::{Emitter, automaton, fail, number};
use dcg_grammar::dfa::Dfa;
use dcg_grammar::{InputKind, Terminal, TerminalId, TokenId, TokenValue, Word, first};
use proc_macro2::{Ident, Literal, TokenStream};
use quote::quote;

impl Emitter<'_> {
    /// Whether the terminal matches here, and something that can follow it comes next.
    pub(super) fn fits(&mut self, id: TerminalId) -> TokenStream {
        self.tested.insert(id);
        let name = self.name("fits", id);
        quote!(#name(m, at))
    }

    /// A function that gives the position of the next terminal, where this one matches.
    pub(super) fn passer(&mut self, id: TerminalId) -> Ident {
        self.passed.insert(id);
        self.name("pass", id)
    }

    /// Matches the terminal and moves on. A number is read even if unused, as it may not fit.
    pub(super) fn scan(&mut self, id: TerminalId, register: &Ident, is_used: bool) -> TokenStream {
        let name = self.scanner(id);
        let (grammar, terminal) = (self.grammar, &self.grammar.terminals[id.index()]);
        let kind = match terminal {
            Terminal::Token(token) => self.grammar.tokens[token.index()].value,
            _ => TokenValue::Text,
        };
        let mut by_table = |method: TokenStream| {
            let id = self.id(id);
            Some(quote!(m.#method(#id, at, end)))
        };
        let value = match (kind, grammar.input, terminal) {
            (TokenValue::Text, ..) if !is_used => None,
            (TokenValue::Text, ..) if grammar.reads_codes => by_table(quote!(value)),
            (TokenValue::Text, InputKind::Str, _)
            | (TokenValue::Text, InputKind::Bytes, Terminal::Token(_) | Terminal::Rest) => {
                Some(quote!(m.text(at, end)))
            }
            (TokenValue::Text, InputKind::Bytes, _) => Some(quote!(int(m.bytes()[at].into()))),
            (TokenValue::Text, _, Terminal::Rest) => by_table(quote!(value)),
            (TokenValue::Text, ..) => Some(quote!(m.element(at))),
            (_, input, _) if input.is_split() => by_table(quote!(value)),
            (TokenValue::BigEndian(_) | TokenValue::LittleEndian(_), ..) => by_table(quote!(value)),
            (TokenValue::Int, ..) => {
                let are_digits = matches!(terminal, Terminal::Token(token) if grammar.tokens[token.index()].pattern.reads_only_digits());
                by_table(quote!(int_value::<#are_digits>))
            }
            (TokenValue::Float, ..) => by_table(quote!(float_value)),
        };
        let value = value.map(|value| quote!(let #register = #value;));
        let keep_end = self
            .plan
            .program
            .needs_last_end
            .then(|| quote!(m.set_last_end(end);));
        let (next, fail) = (self.after(id), fail());
        quote! {
            let Some(end) = #name(m, at) else { #fail };
            #value
            #keep_end
            at = #next;
        }
    }

    /// The position of the next terminal, after this one has ended at `end`.
    fn after(&mut self, id: TerminalId) -> TokenStream {
        self.skipped(self.grammar.skips_after(id), &quote!(end))
    }

    /// Such as `scan_less_equals`.
    fn name(&mut self, verb: &str, id: TerminalId) -> Ident {
        let grammar = self.grammar;
        let text = match &grammar.terminals[id.index()] {
            Terminal::Literal { bytes, .. } => String::from_utf8_lossy(bytes),
            Terminal::Element(key) => grammar.names.text(Word::from_key(*key).name()).into(),
            Terminal::Token(token) => grammar.tokens[token.index()].name.as_str().into(),
            Terminal::Class(_) => "class".into(),
            Terminal::Any => "any".into(),
            Terminal::Rest => "rest".into(),
        };
        self.names.helper(verb, id.0, &text)
    }

    /// The number by which the runtime knows a terminal.
    fn id(&mut self, id: TerminalId) -> Ident {
        let words = self.name("terminal", id).to_string();
        self.names.id(&words, id.0)
    }

    pub(super) fn scanner(&mut self, id: TerminalId) -> Ident {
        self.scanned.insert(id);
        self.name("scan", id)
    }

    fn longest(&mut self, token: TokenId) -> Ident {
        self.patterns.insert(token);
        (self.names).helper("longest", token.0, &self.grammar.tokens[token.index()].name)
    }

    /// The functions that the code so far calls to match terminals.
    pub(super) fn terminals(&mut self) -> TokenStream {
        let mut code = TokenStream::new();
        for id in self.tested.clone() {
            let (name, scanner, next) = (self.name("fits", id), self.scanner(id), self.after(id));
            let fits = self.is_next(&quote!(next), &self.plan.program.after[id.index()]);
            code.extend(quote! {
                fn #name(m: &mut Machine<'_>, at: usize) -> bool {
                    let Some(end) = #scanner(m, at) else { return false };
                    let next = #next;
                    #fits
                }
            });
        }
        for id in self.passed.clone() {
            let (name, scanner, next) = (self.passer(id), self.scanner(id), self.after(id));
            code.extend(quote! {
                fn #name(m: &mut Machine<'_>, at: usize) -> Option<usize> {
                    let end = #scanner(m, at)?;
                    Some(#next)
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
            let (index, name) = (number(token.index()), self.longest(token));
            let pattern = &self.grammar.tokens[token.index()].pattern;
            code.extend(automaton::function(
                &name,
                pattern,
                &quote!(Pattern::Token(#index)),
            ));
        }
        code
    }

    /// Matches a terminal as the chart does.
    fn by_table(&mut self, id: TerminalId) -> TokenStream {
        let id = self.id(id);
        quote!(m.scan(#id, at))
    }

    fn matcher(&mut self, id: TerminalId) -> TokenStream {
        let is_bytes = self.grammar.input == InputKind::Bytes;
        let any = vec![(0, u32::MAX >> 8)];
        match &self.grammar.terminals[id.index()] {
            Terminal::Element(key) => {
                let key = self.names.key(self.grammar, *key);
                quote!((m.key(at) == Some(#key)).then_some(at + 1))
            }
            Terminal::Any if self.grammar.input.is_split() => {
                quote!(m.key(at).map(|_| at + 1))
            }
            _ if self.grammar.input.is_split() => self.by_table(id),
            Terminal::Rest => self.by_table(id),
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
                let is_single = self.is_next(&quote!(at), &single.collect::<Vec<_>>());
                let has_wide = !is_bytes && ranges.last().is_some_and(|range| range.1 > most);
                let wide = if has_wide {
                    self.by_table(id)
                } else {
                    quote!(None)
                };
                quote!(if #is_single { Some(at + 1) } else { #wide })
            }
        }
    }

    /// What keywords whose case is ignored ask of a token's match from `at` to `end`.
    fn caseless_tests(&mut self, token: TokenId) -> TokenStream {
        let (token, mut tests) = (&self.grammar.tokens[token.index()], TokenStream::new());
        if let Some(keywords) = token.caseless_keywords {
            let (longest, index) = (self.longest(keywords), number(keywords.index()));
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
        let (length, literal) = (number(bytes.len()), Literal::byte_string(bytes));
        let mut matches = match *bytes {
            [byte] => {
                let byte = Literal::byte_character(byte);
                quote!(m.byte(at) == Some(#byte))
            }
            _ => quote!(m.bytes().get(at..end).is_some_and(|bytes| bytes == #literal)),
        };
        for &token in keyword_of {
            let pattern = &self.grammar.tokens[token.index()].pattern;
            let state = (bytes.iter()).fold(Dfa::START, |state, &byte| pattern.step(state, byte));
            let goes_on = self.is_next(&quote!(end), &live_bytes(pattern, state));
            let longest = self.longest(token);
            matches.extend(quote!(&& !(#goes_on && #longest(m, at) > end)));
        }
        quote!(let end = at + #length; (#matches).then_some(end))
    }
}

/// The bytes with which an automaton can go on from a state.
fn live_bytes(pattern: &Dfa, state: u16) -> dcg_plan::Symbols {
    dcg_plan::ranges(&first::bytes_where(&|byte| {
        pattern.step(state, byte) != Dfa::DEAD
    }))
}
