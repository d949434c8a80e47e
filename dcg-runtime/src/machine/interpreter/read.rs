//! How interpreted code reads the input: terminals, skipped text, and the tests of a branch.

use super::{Branch, Instruction, Interpreter, Table};
use crate::machine::{LONG_READ, Machine, Pattern, Probe, blank_run};
use crate::term::Word;
use dcg_grammar::dfa::Dfa;
use dcg_grammar::{Grammar, InputKind, SkipId, Terminal, TerminalId, TokenValue};
use dcg_plan::{Candidate, END, Program, contains};

pub(super) struct Scanner {
    test: Test,
    value: Option<TokenValue>,
    is_plain_text: bool,
    pub skips: Option<SkipId>,
}

/// A set of skips, as tables by byte.
pub(super) struct Skips {
    starts: [bool; 256],
    /// Whether each byte is one of the blanks that the set takes any run of.
    is_blank: [bool; 256],
    /// Whether the set may go on with each byte, after such a run.
    goes_on: [bool; 256],
    /// The functions of its rules.
    rules: Vec<u32>,
}

impl Skips {
    #[inline]
    pub fn all(grammar: &Grammar, program: &Program) -> Vec<Self> {
        let table = |holds: &dyn Fn(u8) -> bool| std::array::from_fn(|byte| holds(byte as u8));
        let sets = grammar.skip_sets.iter().zip(&program.skips);
        sets.map(|(set, rules)| Self {
            starts: table(&|byte| set.may_start(byte)),
            is_blank: table(&|byte| set.is_blank(byte)),
            goes_on: table(&|byte| set.may_go_on(byte)),
            rules: rules.iter().map(|function| function.0).collect(),
        })
        .collect()
    }

    #[inline]
    fn can_start(&self, m: &Machine<'_>, at: usize) -> bool {
        (m.bytes().get(at)).is_some_and(|&byte| self.starts[usize::from(byte)])
    }
}

enum Test {
    Byte(u8),
    Key(u32),
    /// A token with no keywords, by its number.
    Pattern(usize),
    /// Whatever else, as the chart matches it.
    General,
}

impl Scanner {
    #[inline]
    pub fn all(grammar: &Grammar) -> Vec<Self> {
        let mut scanners = Vec::new();
        for (index, terminal) in grammar.terminals.iter().enumerate() {
            let mut value = None;
            let test = match terminal {
                Terminal::Element(key) => Test::Key(*key),
                Terminal::Literal { bytes, keyword_of }
                    if bytes.len() == 1 && keyword_of.is_empty() =>
                {
                    Test::Byte(bytes[0])
                }
                Terminal::Token(id) => {
                    let token = &grammar.tokens[id.index()];
                    value = Some(token.value);
                    let has_keywords = token.keywords.len() + token.keyword_of.len() > 0
                        || token.caseless_keywords.is_some();
                    if has_keywords || grammar.input.is_split() {
                        Test::General
                    } else {
                        Test::Pattern(id.index())
                    }
                }
                _ => Test::General,
            };
            scanners.push(Self {
                test,
                value,
                is_plain_text: grammar.input == InputKind::Str && !grammar.reads_codes,
                skips: grammar.skips_after(TerminalId::new(index)),
            });
        }
        scanners
    }

    #[inline]
    pub fn sole_byte(&self) -> Option<u8> {
        match self.test {
            Test::Byte(byte) => Some(byte),
            _ => None,
        }
    }

    /// Whether its value is a number, which may not fit.
    #[inline]
    pub fn can_fault(&self) -> bool {
        self.value.is_some_and(|value| value != TokenValue::Text)
    }

    #[inline]
    pub fn value(&self, m: &mut Machine<'_>, terminal: TerminalId, at: usize, end: usize) -> Word {
        match self.value {
            _ if !self.is_plain_text => m.value(terminal.0, at, end),
            Some(TokenValue::Int) => m.int_value::<false>(terminal.0, at, end),
            Some(TokenValue::Float) => m.float_value(terminal.0, at, end),
            _ => m.text(at, end),
        }
    }
}

#[inline]
fn longest(m: &mut Machine<'_>, pattern: &Dfa, id: Pattern, at: usize) -> usize {
    if m.is_overrun(at) {
        return m.longest(id, at);
    }
    let (length, read) = pattern.longest(&m.bytes()[at..]);
    m.end_pattern(at, at + length, at + read)
}

impl Table {
    #[inline]
    pub(super) fn candidates(&self, symbol: u32) -> &[Candidate] {
        let case = match self.direct.get(symbol as usize) {
            Some(&case) => usize::from(case),
            None => {
                let range = self
                    .ranges
                    .get(self.ranges.partition_point(|range| range.1 < symbol));
                range
                    .filter(|range| range.0 <= symbol)
                    .map_or(usize::MAX, |range| range.2)
            }
        };
        self.dispatch
            .cases
            .get(case)
            .map_or(&self.dispatch.otherwise, |case| &case.1)
    }
}

impl Interpreter {
    #[inline]
    pub(super) fn symbol(&self, m: &Machine<'_>, at: usize) -> u32 {
        if self.is_split {
            m.key(at).unwrap_or(END)
        } else {
            m.byte(at).map_or(END, u32::from)
        }
    }

    #[inline]
    pub(super) fn scan(
        &self,
        m: &mut Machine<'_>,
        terminal: TerminalId,
        at: usize,
    ) -> Option<usize> {
        match self.scanners[terminal.index()].test {
            Test::Byte(byte) => (m.byte(at) == Some(byte)).then_some(at + 1),
            Test::Key(key) => (m.key(at) == Some(key)).then_some(at + 1),
            Test::Pattern(token) => Some(longest(
                m,
                &m.solver.grammar.tokens[token].pattern,
                Pattern::Token(token),
                at,
            ))
            .filter(|&end| end > at),
            Test::General => m.scan(terminal.0, at),
        }
    }

    #[inline]
    pub(in crate::machine) fn skipped(
        &self,
        m: &mut Machine<'_>,
        set: Option<SkipId>,
        at: usize,
    ) -> usize {
        match set {
            Some(set) if self.skips[set.index()].can_start(m, at) => {
                self.skip_all(m, set.index(), at)
            }
            _ => at,
        }
    }

    #[inline]
    fn skip_all(&self, m: &mut Machine<'_>, index: usize, at: usize) -> usize {
        let (set, skips, mut end) = (&m.solver.grammar.skip_sets[index], &self.skips[index], at);
        let is = |table: &[bool; 256], at: usize| {
            m.bytes()
                .get(at)
                .is_some_and(|&byte| table[usize::from(byte)])
        };
        while is(&skips.is_blank, end) {
            end = blank_run(m.bytes(), end + 1, [(b' ', b' ')]);
        }
        if end - at < LONG_READ && !is(&skips.goes_on, end) {
            return end;
        }
        m.skip_repeatedly(index, at, |m, at| {
            if !skips.can_start(m, at) {
                return at;
            }
            let end = set
                .pattern
                .as_ref()
                .map_or(at, |pattern| longest(m, pattern, Pattern::Skip(index), at));
            match !skips.rules.is_empty() && set.rule_starts.contains(&m.bytes()[at]) {
                true => end.max(m.skip_by_rule(&skips.rules, at)),
                false => end,
            }
        })
    }

    /// The position after a terminal, where it matches and one of these symbols comes next.
    #[inline]
    fn fits(
        &self,
        m: &mut Machine<'_>,
        terminal: TerminalId,
        then: &[(u32, u32)],
        at: usize,
    ) -> Option<usize> {
        let end = self.scan(m, terminal, at)?;
        let next = self.skipped(m, self.scanners[terminal.index()].skips, end);
        contains(then, self.symbol(m, next)).then_some(next)
    }

    /// A bit for each arm that may succeed.
    #[inline]
    pub(super) fn viable(
        &self,
        m: &mut Machine<'_>,
        registers: &[Word],
        branch: &Branch,
        at: usize,
    ) -> u64 {
        match branch.table.candidates(self.symbol(m, at)) {
            [only] => 1 << only.arm,
            candidates => self.test(m, registers, branch, candidates, at),
        }
    }

    #[inline]
    fn test(
        &self,
        m: &mut Machine<'_>,
        registers: &[Word],
        branch: &Branch,
        candidates: &[Candidate],
        at: usize,
    ) -> u64 {
        let mut arms = 0_u64;
        m.fuel -= candidates.len() as i64 / 4;
        for (
            index,
            Candidate {
                arm,
                tests,
                excluded_by,
            },
        ) in candidates.iter().enumerate()
        {
            let (start, guards) = branch.arms[*arm];
            let mut guards = self.code[start..start + guards].iter();
            let fits = |m: &mut Machine<'_>, id: &TerminalId| {
                self.fits(m, *id, &self.program.after[id.index()], at)
                    .is_some()
            };
            if arms == 0 && index + 1 == candidates.len()
                || arms & excluded_by == 0
                    && guards.all(|&guard| self.may_hold(m, registers, guard, at))
                    && (tests.is_empty() || tests.iter().any(|id| fits(m, id)))
            {
                arms |= 1 << arm;
            }
        }
        if let Some((exit, symbols)) = &branch.greedy
            && arms.count_ones() > 1
            && m.is_greedy()
            && !contains(symbols, self.symbol(m, at))
        {
            arms &= !(1 << exit);
        }
        if arms.count_ones() > 1 && !branch.probe.is_empty() {
            arms &= self.probe(m, branch, at);
        }
        arms
    }

    #[inline]
    fn may_hold(
        &self,
        m: &mut Machine<'_>,
        registers: &[Word],
        guard: Instruction,
        at: usize,
    ) -> bool {
        let value = |operand| super::execute::value(registers, operand);
        match guard {
            Instruction::InBlock(blanks, holds) => m.is_in_block(at, value(blanks)) == holds,
            Instruction::Test(terminal, must_match) => {
                self.scan(m, terminal, at).is_some() == must_match
            }
            Instruction::Unify(term, top) | Instruction::Open(term, top, _) => {
                m.may_match(value(term), top)
            }
            Instruction::Compare(_, how, sides) => {
                super::execute::compare(m, how, sides.map(value)) != Some(false)
            }
            _ => true,
        }
    }

    #[inline]
    fn probe(&self, m: &mut Machine<'_>, branch: &Branch, start: usize) -> u64 {
        let mut probe = Probe::new(start);
        loop {
            let ((table, state), at) = (&branch.probe[probe.state], probe.at);
            for candidate in table.candidates(self.symbol(m, at)) {
                let edge = &state.edges[candidate.arm];
                let after = (edge.terminal).map_or(Some(at), |id| self.fits(m, id, &edge.then, at));
                match (after, edge.next) {
                    (Some(after), Some(next)) => probe.offer(edge.arms, next, after),
                    (Some(_), None) => probe.keep(edge.arms),
                    (None, _) => {}
                }
            }
            if let Some(arms) = m.advance_probe(&mut probe) {
                return arms;
            }
        }
    }
}
