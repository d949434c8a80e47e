//! A naive bottom-up parser for words, which can run any stage: DCG′ is left-recursive, and
//! neither it nor DCG″ is offline-parsable by its skeleton. It keeps one fact for each derivation.

use dcg_compiler::print::Printer;
use dcg_grammar::Word;
use dcg_grammar::unify::{self, Effort};
use dcg_grammar::{GoalKind, Grammar, Item, Name, NonterminalId, Rule, RuleTerm, Terminal};
use std::collections::HashMap;

struct Chart<'g> {
    grammar: &'g Grammar,
    /// Each word, and where it starts and ends in the text.
    words: Vec<(Name, i64, i64)>,
    text_end: i64,
    facts: HashMap<(usize, usize), HashMap<NonterminalId, Vec<Rule>>>,
}

/// The answers of the first entry, sorted. The words of `input` have one space between them.
pub fn answers(grammar: &Grammar, input: &str) -> Vec<String> {
    let mut grammar = grammar.clone();
    let mut words = Vec::new();
    for word in input.split_whitespace() {
        let start = words.last().map_or(0, |&(_, _, end)| end + 1);
        words.push((grammar.names.intern(word), start, start + word.len() as i64));
    }
    let count = words.len();
    let mut chart = Chart {
        grammar: &grammar,
        words,
        text_end: input.len() as i64,
        facts: HashMap::new(),
    };
    for length in 0..=count {
        (0..=count - length).for_each(|from| chart.fill(from, from + length));
    }
    let found = chart.facts[&(0, count)].get(&grammar.entries[0]).cloned();
    let mut answers = Vec::new();
    for mut fact in found.unwrap_or_default() {
        for (number, name) in fact.variables.iter_mut().enumerate() {
            *name = Some(grammar.names.intern(&format!("_{number}")));
        }
        answers.push(Printer::new(&grammar, &fact).call(&fact.head));
    }
    answers.sort();
    answers
}

impl Chart<'_> {
    fn fill(&mut self, from: usize, to: usize) {
        let mut known = None;
        loop {
            let mut found: HashMap<_, Vec<Rule>> = HashMap::new();
            for rule in &self.grammar.rules {
                let rule = unify::solve(rule, &[]).unwrap().unwrap();
                self.complete(
                    &rule,
                    from,
                    to,
                    found.entry(rule.head.nonterminal).or_default(),
                );
            }
            let count = Some(found.values().map(Vec::len).sum::<usize>());
            self.facts.insert((from, to), found);
            if std::mem::replace(&mut known, count) == count {
                return;
            }
        }
    }

    fn complete(&self, rule: &Rule, at: usize, to: usize, found: &mut Vec<Rule>) {
        let Some(item) = rule.body.first() else {
            return found.extend((at == to).then(|| rule.clone()));
        };
        let start = self.words.get(at).map_or(self.text_end, |word| word.1);
        let (equation, next) = match item {
            Item::Call(call) => {
                for next in at..=to {
                    let facts = self.facts.get(&(at, next));
                    for fact in facts
                        .and_then(|facts| facts.get(&call.nonterminal))
                        .into_iter()
                        .flatten()
                    {
                        let rest = unify::unfold(rule, 0, fact, &mut Effort(usize::MAX)).unwrap();
                        rest.inspect(|rest| self.complete(rest, next, to, found));
                    }
                }
                return;
            }
            Item::Terminal(..) if at == to => return,
            Item::Terminal(terminal, value) => {
                let word = self.words[at].0;
                match self.grammar.terminals[terminal.index()] {
                    Terminal::Element(key) if key != Word::atom(word).key() => return,
                    _ => (
                        value.clone().map(|value| (value, RuleTerm::Atom(word))),
                        at + 1,
                    ),
                }
            }
            Item::SpanStart(offset) => (Some((offset.clone(), RuleTerm::Int(start))), at),
            Item::SpanEnd([begin, end]) => {
                let last_end = at.checked_sub(1).map_or(0, |last| self.words[last].2);
                let offset = match *begin {
                    RuleTerm::Int(begin) => begin.max(last_end),
                    // The start was passed down to a left corner, which has read something.
                    _ => last_end,
                };
                (Some((end.clone(), RuleTerm::Int(offset))), at)
            }
            Item::Gap(..) => (None, at),
            Item::Indent(_) | Item::RegionStart(_) | Item::RegionEnd(..) => {
                unreachable!("these grammars have no layout")
            }
            Item::Goal(goal, sides) => {
                assert_eq!(self.grammar.goals[goal.index()].kind, GoalKind::Is);
                assert!(
                    !matches!(sides[0], RuleTerm::Compound(..)),
                    "only a copy of an offset"
                );
                (Some((sides[0].clone(), sides[1].clone())), at)
            }
        };
        let mut rest = rule.clone();
        rest.body.remove(0);
        if let Some(rest) = unify::solve(&rest, equation.as_slice()).unwrap() {
            self.complete(&rest, next, to, found);
        }
    }
}
