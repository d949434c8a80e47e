//! From the terminals that each arm can start with, to the arms that each next symbol allows.

use crate::Lookahead;
use crate::program::{Candidate, Dispatch, Symbols};
use dcg_grammar::dfa::Dfa;
use dcg_grammar::{Grammar, Terminal, TerminalId, TokenId, first};

/// The symbol of the end of the input. It is no byte and no key of an element.
pub const END: u32 = u32::MAX;
/// Stands for each element whose key no terminal names.
const OTHER: u32 = END - 1;
/// The most pairs of terminals that are compared for one answer. Past them, all may be rivals.
const MOST_PAIRS: usize = 1 << 16;

/// The symbols that the terminals of a grammar can start with, and can be followed by.
pub(crate) struct Alphabet<'g> {
    grammar: &'g Grammar,
    /// By terminal; `None` for any element.
    starts: Vec<Option<Vec<u32>>>,
    skip_starts: Vec<u32>,
    /// By token: for a literal whose case is ignored, the tokens of which every spelling is a keyword.
    always_keyword_of: Vec<Vec<TokenId>>,
    pub after: Vec<Symbols>,
}

/// How an arm allows a symbol: through a terminal, or else with nothing left to test.
type Way = (usize, Option<TerminalId>);

impl<'g> Alphabet<'g> {
    pub fn new(grammar: &'g Grammar, after: &[Lookahead]) -> Self {
        let always_keyword_of = grammar.tokens.iter().map(|literal| {
            let covers = |id: &TokenId| {
                grammar.tokens[id.index()]
                    .pattern
                    .includes(&literal.pattern)
            };
            literal.keyword_of.iter().copied().filter(covers).collect()
        });
        let mut alphabet = Self {
            grammar,
            always_keyword_of: always_keyword_of.collect(),
            starts: Vec::new(),
            skip_starts: first::skipped(&grammar.skip_sets),
            after: vec![vec![(0, END)]; grammar.terminals.len()],
        };
        for terminal in &grammar.terminals {
            alphabet.starts.push(first::symbols(grammar, terminal));
        }
        for (index, set) in after.iter().enumerate() {
            alphabet.after[index] = alphabet.symbols(set);
        }
        alphabet
    }

    /// The symbols that something in the set can start with.
    pub fn symbols(&self, set: &Lookahead) -> Symbols {
        let (mut symbols, mut has_byte) = (Vec::new(), [false; 256]);
        let mut add = |starts: &[u32]| {
            for &symbol in starts {
                let seen = has_byte.get_mut(symbol as usize);
                if !seen.is_some_and(|seen| std::mem::replace(seen, true)) {
                    symbols.push(symbol);
                }
            }
        };
        add(if set.has_end { &[END] } else { &[] });
        add(if set.has_skip { &self.skip_starts } else { &[] });
        for terminal in set.terminals() {
            match &self.starts[terminal.index()] {
                Some(starts) => add(starts),
                None => return vec![(0, END)],
            }
        }
        if set.is_open {
            return vec![(0, END)];
        }
        symbols.sort_unstable();
        ranges(&symbols)
    }

    /// Each set is that of one arm.
    pub fn dispatch(&self, sets: &[Lookahead]) -> Dispatch {
        let (mut ways, mut for_any): (Vec<(u32, Way)>, Vec<Way>) = (Vec::new(), Vec::new());
        for (arm, set) in sets.iter().enumerate() {
            if set.has_end || set.is_open {
                ways.push((END, (arm, None)));
            }
            if set.is_open {
                for_any.push((arm, None));
                continue;
            }
            for &symbol in self.skip_starts.iter().filter(|_| set.has_skip) {
                ways.push((symbol, (arm, None)));
            }
            for terminal in set.terminals() {
                let Some(starts) = &self.starts[terminal.index()] else {
                    for_any.push((arm, Some(terminal)));
                    continue;
                };
                for &symbol in starts {
                    ways.push((symbol, (arm, Some(terminal))));
                }
            }
        }
        ways.sort_by_cached_key(|way| way.0 as usize);

        let otherwise = self.candidates(&mut for_any.clone());
        let mut cases: Vec<(Symbols, Vec<Candidate>)> = Vec::new();
        let (mut rest, mut last): (_, (Vec<Way>, Vec<Candidate>)) = (&ways[..], Default::default());
        let mut symbol = 0;
        while symbol != END {
            symbol = rest.first().map_or(END, |way| way.0);
            let mut own = if symbol < OTHER {
                for_any.clone()
            } else {
                Vec::new()
            };
            while let Some((&(_, way), later)) =
                rest.split_first().filter(|(way, _)| way.0 == symbol)
            {
                own.push(way);
                rest = later;
            }
            if own != last.0 {
                last = (own.clone(), self.candidates(&mut own));
            }
            match cases.iter_mut().find(|case| case.1 == last.1) {
                _ if last.1 == otherwise => {}
                Some(case) => add_symbol(&mut case.0, symbol),
                None => cases.push((vec![(symbol, symbol)], last.1.clone())),
            }
        }
        Dispatch { cases, otherwise }
    }

    /// The cheap tests come first, since the last candidate is not tested if it alone is left.
    fn candidates(&self, ways: &mut [Way]) -> Vec<Candidate> {
        ways.sort_unstable();
        let is_token =
            |id: &TerminalId| matches!(self.grammar.terminals[id.index()], Terminal::Token(_));
        let (mut candidates, mut all, mut has_untested) = (Vec::new(), Lookahead::default(), false);
        for ways in ways.chunk_by(|a, b| a.0 == b.0) {
            let mut tests = Vec::new();
            for &(_, terminal) in ways {
                terminal.inspect(|&terminal| all.insert(terminal));
                tests.extend(terminal);
            }
            // The key of an element is all that there is to a word.
            let is_telling = !self.grammar.input.is_split() || tests.iter().all(is_token);
            if tests.len() < ways.len() || !is_telling {
                tests.clear();
            }
            has_untested |= ways[0].1.is_none();
            candidates.push(Candidate {
                arm: ways[0].0,
                tests,
                excluded_by: 0,
            });
        }
        let (count, all) = (candidates.len(), all.terminals().len());
        for Candidate { tests, .. } in &mut candidates {
            if count == 1 || tests.len() == all && (!has_untested || tests.iter().any(is_token)) {
                tests.clear();
            }
        }
        candidates
            .sort_by_cached_key(|candidate| usize::from(candidate.tests.iter().any(is_token)));
        for index in 1..count.min(8) {
            let (earlier, [own, ..]) = candidates.split_at_mut(index) else {
                break;
            };
            for other in earlier.iter().filter(|other| other.arm < 64) {
                let is_tested = !own.tests.is_empty() && !other.tests.is_empty();
                if is_tested && self.rivals(&own.tests, &other.tests).is_empty() {
                    own.excluded_by |= 1 << other.arm;
                }
            }
        }
        candidates
    }

    /// What one set has that can stand where something of another does.
    pub fn contested(&self, sets: &[&Lookahead]) -> Lookahead {
        let (mut earlier, mut contested) = (Lookahead::default(), Lookahead::default());
        // Two different elements never match alike, so a lexicon is not compared word by word.
        let (mut elements, mut patterns) = (Vec::new(), Vec::new());
        for &set in sets {
            contested.include(&set.overlap(&earlier));
            for (one, other) in [(set, &earlier), (&earlier, set)] {
                if one.is_open {
                    contested.include(other);
                }
                contested.has_skip |= one.has_skip && other.has_skip;
                for terminal in if one.has_skip {
                    other.terminals()
                } else {
                    Vec::new()
                } {
                    if self.share_a_start(terminal, Some(&self.skip_starts)) {
                        contested.insert(terminal);
                    }
                }
            }
            let (mut own_elements, mut own_patterns) = (Vec::new(), Vec::new());
            for id in set.terminals() {
                match self.grammar.terminals[id.index()] {
                    Terminal::Element(_) => own_elements.push(id),
                    _ => own_patterns.push(id),
                }
            }
            contested.include(&self.rivals(&own_patterns, &elements));
            contested.include(&self.rivals(&own_patterns, &patterns));
            contested.include(&self.rivals(&own_elements, &patterns));
            elements.append(&mut own_elements);
            patterns.append(&mut own_patterns);
            earlier.include(set);
        }
        contested
    }

    /// The terminals of either list that can fit where one of the other does.
    fn rivals(&self, these: &[TerminalId], those: &[TerminalId]) -> Lookahead {
        let mut rivals = Lookahead::default();
        if these.len() * those.len() > MOST_PAIRS {
            for &id in these {
                rivals.insert(id);
            }
            return rivals;
        }
        for &this in these {
            for &that in those {
                if self.share_a_start(this, self.starts[that.index()].as_deref())
                    && !self.excludes(this, that)
                    && !self.excludes(that, this)
                {
                    rivals.insert(this);
                    rivals.insert(that);
                }
            }
        }
        rivals
    }

    fn share_a_start(&self, terminal: TerminalId, symbols: Option<&[u32]>) -> bool {
        match (&self.starts[terminal.index()], symbols) {
            (Some(own), Some(symbols)) => own.iter().any(|own| symbols.binary_search(own).is_ok()),
            _ => true,
        }
    }

    /// Whether a literal or a keyword never matches, with a fitting symbol after it, where the
    /// other terminal does.
    fn excludes(&self, id: TerminalId, other: TerminalId) -> bool {
        let (grammar, other) = (self.grammar, &self.grammar.terminals[other.index()]);
        let is_keyword_of =
            |tokens: &[TokenId]| matches!(other, Terminal::Token(token) if tokens.contains(token));
        let (bytes, keyword_of) = match &grammar.terminals[id.index()] {
            Terminal::Literal { bytes, keyword_of } => (bytes, keyword_of),
            // A literal whose case is ignored, of which one spelling stands for all.
            Terminal::Token(token) => {
                let own = &grammar.tokens[token.index()];
                let (Some(text), Terminal::Token(rival)) = (&own.literal, other) else {
                    return false;
                };
                let outrunning = &self.always_keyword_of[rival.index()];
                let rival = &grammar.tokens[rival.index()];
                let (length, read) = rival.pattern.longest(text);
                let are_keywords = own
                    .keyword_of
                    .iter()
                    .any(|token| outrunning.contains(token));
                return is_keyword_of(&self.always_keyword_of[token.index()])
                    || rival.literal.is_some()
                        && length < text.len()
                        && (are_keywords || length == 0 && read < text.len());
            }
            _ => return false,
        };
        match other {
            Terminal::Token(token) => {
                let pattern: &Dfa = &grammar.tokens[token.index()].pattern;
                let (length, read) = pattern.longest(bytes);
                is_keyword_of(keyword_of) || length == 0 && read < bytes.len()
            }
            Terminal::Literal {
                bytes: longer,
                keyword_of: others,
            } => {
                let Some(&next) = longer.strip_prefix(&bytes[..]).and_then(<[u8]>::first) else {
                    return !bytes.starts_with(longer);
                };
                let next = u32::from(next);
                let can_follow = contains(&self.after[id.index()], next)
                    || grammar
                        .skips_after(id)
                        .is_some_and(|set| grammar.skip_set(set).may_start(next as u8));
                !can_follow || keyword_of.iter().any(|token| others.contains(token))
            }
            _ => false,
        }
    }
}

#[inline]
pub fn contains(symbols: &[(u32, u32)], symbol: u32) -> bool {
    let range = symbols.get(symbols.partition_point(|range| range.1 < symbol));
    range.is_some_and(|range| range.0 <= symbol)
}

fn add_symbol(ranges: &mut Symbols, symbol: u32) {
    match ranges.last_mut() {
        Some((_, last)) if symbol - *last <= 1 => *last = symbol,
        _ => ranges.push((symbol, symbol)),
    }
}

/// Joins sorted symbols into ranges.
pub fn ranges(symbols: &[u32]) -> Symbols {
    let mut ranges = Vec::new();
    for &symbol in symbols {
        add_symbol(&mut ranges, symbol);
    }
    ranges
}
