//! Terminals: a function for each that the plan uses, which gives the end of its match.

use super::{automaton, identifier, is_among};
use dcg_compiler::print;
use dcg_grammar::dfa::Dfa;
use dcg_grammar::sorted::SortedSet;
use dcg_grammar::vectors::Consume;
use dcg_grammar::{
    Grammar, InputKind, SkipId, SkipSet, Terminal, TerminalId, TokenId, TokenValue, first,
};
use dcg_plan::Plan;
use proc_macro2::{Ident, Literal, TokenStream};
use quote::{format_ident, quote};

/// The names of the ASCII marks, in order.
const MARKS: &str = "bang quote hash dollar percent and apostrophe open close star plus comma minus dot slash \
    colon semicolon less equals greater question at open_bracket backslash close_bracket caret underscore \
    backquote open_brace bar close_brace tilde";

pub(super) struct Terminals<'p> {
    plan: &'p Plan,
    grammar: &'p Grammar,
    scanned: SortedSet<u32>,
    tested: SortedSet<u32>,
    passed: SortedSet<u32>,
    patterns: SortedSet<u32>,
}

impl<'p> Terminals<'p> {
    pub fn new(plan: &'p Plan) -> Self {
        Self {
            plan,
            grammar: &plan.grammar,
            scanned: SortedSet::new(),
            tested: SortedSet::new(),
            passed: SortedSet::new(),
            patterns: SortedSet::new(),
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
        self.tested.insert(id.0);
        let name = self.name("fits", id);
        quote!(#name(m, at))
    }

    /// A function that gives the position of the next terminal, where this one matches.
    pub fn passer(&mut self, id: TerminalId) -> Ident {
        self.passed.insert(id.0);
        self.name("pass", id)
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
            | (TokenValue::Text, InputKind::Bytes, Terminal::Token(_) | Terminal::Rest) => {
                Some(quote!(m.text(at, end)))
            }
            (TokenValue::Text, InputKind::Bytes, _) => Some(quote!(m.int(m.next_byte(at).into()))),
            (TokenValue::Text, _, Terminal::Rest) => Some(quote!(m.value(#number, at, end))),
            (TokenValue::Text, ..) => Some(quote!(m.element(at))),
            (_, input, _) if input.is_split() => Some(quote!(m.value(#number, at, end))),
            (TokenValue::BigEndian(_) | TokenValue::LittleEndian(_), ..) => {
                Some(quote!(m.value(#number, at, end)))
            }
            (TokenValue::Int, ..) => {
                let are_digits = matches!(terminal, Terminal::Token(token) if self.grammar.tokens[token.index()].pattern.reads_only_digits());
                Some(quote!(m.int_value::<#are_digits>(#number, at, end)))
            }
            (TokenValue::Float, ..) => Some(quote!(m.float_value(#number, at, end))),
        };
        let value = value.map(|value| quote!(let #register = #value;));
        let keep_end = self
            .plan
            .needs_last_end
            .then(|| quote!(m.set_last_end(end);));
        let next = self.skipped(id);
        quote! {
            let Some(end) = #name(m, at) else {
                return Outcome::failed(at);
            };
            #value
            #keep_end
            at = #next;
        }
    }

    /// The position of the next terminal, after this one has ended at `end`.
    fn skipped(&self, id: TerminalId) -> TokenStream {
        skipped(self.grammar.skips_after(id), &quote!(end))
    }

    /// Such as `scan_less_equals_t7`.
    fn name(&self, verb: &str, id: TerminalId) -> Ident {
        let mut words = format!("{verb} ");
        match &self.grammar.terminals[id.index()] {
            Terminal::Literal { bytes, .. } => {
                for &byte in bytes.iter().take(12) {
                    match (b'!'..=b'~')
                        .filter(u8::is_ascii_punctuation)
                        .position(|mark| mark == byte)
                    {
                        Some(index) => {
                            words +=
                                &format!(" {} ", MARKS.split_whitespace().nth(index).unwrap_or(""))
                        }
                        None => words.push(byte.into()),
                    }
                }
            }
            Terminal::Class(_) => words += "class",
            Terminal::Any => words += "any",
            _ => words += &print::terminal(self.grammar, id),
        }
        identifier(&words, verb, format!("t{}", id.0))
    }

    pub fn scanner(&mut self, id: TerminalId) -> Ident {
        self.scanned.insert(id.0);
        self.name("scan", id)
    }

    fn longest(&mut self, token: TokenId) -> Ident {
        self.patterns.insert(token.0);
        let words = format!("longest {}", self.grammar.tokens[token.index()].name);
        identifier(&words, "longest", format!("p{}", token.0))
    }

    /// The functions that the code given so far calls. `skips` are the labels of each set's rules.
    pub fn finish(mut self, skips: &[Vec<u32>]) -> TokenStream {
        let mut code = TokenStream::new();
        for id in self.tested.clone().iter().copied().map(TerminalId) {
            let (name, scanner) = (self.name("fits", id), self.scanner(id));
            let (next, symbol) = (self.skipped(id), self.symbol(&quote!(next)));
            let fits = is_among(&symbol, &self.plan.after[id.index()]);
            code.extend(quote! {
                fn #name(m: &mut Machine<'_>, at: usize) -> bool {
                    let Some(end) = #scanner(m, at) else { return false };
                    let next = #next;
                    #fits
                }
            });
        }
        for id in self.passed.clone().iter().copied().map(TerminalId) {
            let (name, scanner, next) = (self.passer(id), self.scanner(id), self.skipped(id));
            code.extend(quote! {
                #[inline(never)]
                fn #name(m: &mut Machine<'_>, at: usize) -> Option<usize> {
                    let end = #scanner(m, at)?;
                    Some(#next)
                }
            });
        }
        for id in self.scanned.clone().iter().copied().map(TerminalId) {
            let (name, body) = (self.scanner(id), self.matcher(id));
            code.extend(quote! {
                #[inline]
                fn #name(m: &mut Machine<'_>, at: usize) -> Option<usize> { #body }
            });
        }
        for token in self.patterns.clone().iter().copied().map(TokenId) {
            let (index, name) = (token.index(), self.longest(token));
            let pattern = &self.grammar.tokens[index].pattern;
            code.extend(automaton::function(
                &name,
                pattern,
                &quote!(Pattern::Token(#index)),
            ));
        }
        for (index, set) in self.grammar.skip_sets.iter().enumerate() {
            code.extend(skip(index, set, &skips[index]));
        }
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
            Terminal::Rest => by_table,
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
                let is_single = is_among(&symbol, &single.collect_vec());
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

/// The bytes with which an automaton can go on from a state.
fn live_bytes(pattern: &Dfa, state: u16) -> dcg_plan::Symbols {
    dcg_plan::ranges(&first::bytes_where(&|byte| {
        pattern.step(state, byte) != Dfa::DEAD
    }))
}

/// The position after what a set skips from `from`.
pub(super) fn skipped(set: Option<SkipId>, from: &TokenStream) -> TokenStream {
    match set.map(|set| format_ident!("skip{}", set.0)) {
        Some(skip) => quote!(#skip(m, #from)),
        None => from.clone(),
    }
}

/// Only the test of the first byte is inlined, since it stands after every terminal.
fn skip(index: usize, set: &SkipSet, rules: &[u32]) -> TokenStream {
    let [skip, skip_blanks, skip_all, skip_once] =
        ["", "_blanks", "_all", "_once"].map(|part| format_ident!("skip{index}{part}"));
    let starts_with = |bytes: &[u32]| is_among(&quote!(m.next_byte(at)), &dcg_plan::ranges(bytes));
    let can_start = starts_with(&first::skipped(std::slice::from_ref(set)));
    let pattern = (set.pattern.as_ref())
        .map(|pattern| automaton::function(&skip_once, pattern, &quote!(Pattern::Skip(#index))));
    let mut end = pattern
        .as_ref()
        .map_or(quote!(at), |_| quote!(#skip_once(m, at)));
    if !rules.is_empty() {
        let is_rule = starts_with(&first::bytes_where(&|byte| set.rule_starts.contains(&byte)));
        end = quote!(usize::max(#end, if #is_rule { m.skip_by_rule(&[#(#rules),*], at) } else { at }));
    }
    let blanks = blanks(set);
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

/// Returns at once from the usual case: a short run of ASCII blanks, with nothing to skip after it.
fn blanks(set: &SkipSet) -> Option<TokenStream> {
    let [blanks, goes_on] = first::blanks(set)?;
    let ranges = dcg_plan::ranges(&blanks).into_iter().map(|(first, last)| {
        let [first, last] = [first, last].map(Literal::u32_unsuffixed);
        quote!((#first, #last))
    });
    let goes_on = is_among(&quote!(m.next_byte(end)), &dcg_plan::ranges(&goes_on));
    Some(quote! {
        let end = blank_run(m.bytes(), at, [#(#ranges),*]);
        if end - at < LONG_READ && !#goes_on {
            return end;
        }
    })
}
