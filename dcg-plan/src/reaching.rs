//! The ways through some functions in; out, a shortest input that leads to any point on them.
//!
//! Arguments and goals are ignored. A function is one of a plan, or a nonterminal.

use dcg_grammar::TerminalId;
use dcg_grammar::analysis::shortest::{ENDLESS, lightest_derivations};

/// A terminal outweighs many calls. A call weighs 1, so that no lightest way is a cycle.
const TERMINAL: usize = 1 << 16;
/// A shortest input can be exponentially long, so only its end is spelled out.
const MOST_TERMINALS: usize = 16;
const MOST_VISITS: usize = 2000;

/// A function, and how far it has got: the last of the symbols that it has read, if any.
#[derive(Clone, Copy)]
pub(crate) struct Point {
    function: usize,
    last: Option<usize>,
}

#[derive(Clone, Copy)]
pub(crate) enum Symbol {
    Terminal(TerminalId),
    Call(usize),
}

/// The terminals of an input.
#[derive(Clone, Debug, Default)]
pub struct Example {
    pub terminals: Vec<TerminalId>,
    /// Whether others come before them.
    pub is_cut: bool,
}

#[derive(Default)]
pub(crate) struct Ways {
    /// Each with the one before it.
    symbols: Vec<(Symbol, Option<usize>)>,
    returns: Vec<Point>,
    /// Each callee, and where it is called. An entry is called from nowhere.
    calls: Vec<(usize, Option<Point>)>,
}

pub(crate) struct Shortest {
    ways: Ways,
    /// By function: the return and the call on its shortest ways, where it has any.
    returns: Vec<Option<Point>>,
    callers: Vec<Option<Option<Point>>>,
}

impl Point {
    pub fn start(function: usize) -> Self {
        let last = None;
        Self { function, last }
    }
}

impl Ways {
    pub fn read(&mut self, from: Point, symbol: Symbol) -> Point {
        if let Symbol::Call(callee) = symbol {
            self.enter(Some(from), callee);
        }
        self.symbols.push((symbol, from.last));
        let last = Some(self.symbols.len() - 1);
        Point { last, ..from }
    }

    /// A call that reads nothing for its caller, if it has one.
    pub fn enter(&mut self, from: Option<Point>, callee: usize) {
        self.calls.push((callee, from));
    }

    pub fn finish(&mut self, at: Point) {
        self.returns.push(at);
    }

    fn backwards(&self, from: Point) -> impl Iterator<Item = Symbol> {
        let indices = std::iter::successors(from.last, |&index| self.symbols[index].1);
        indices.map(|index| self.symbols[index].0)
    }

    pub fn shortest(self, functions: usize) -> Shortest {
        let whole = self.returns.iter().map(|&end| {
            let callees: Vec<usize> = (self.backwards(end))
                .filter_map(|symbol| match symbol {
                    Symbol::Call(callee) => Some(callee),
                    Symbol::Terminal(_) => None,
                })
                .collect();
            let terminals = self.backwards(end).count() - callees.len();
            (end.function, 1 + terminals * TERMINAL, callees.into_iter())
        });
        let matches = lightest_derivations(functions, whole);
        let mut returns = vec![None; functions];
        for (&end, &weight) in self.returns.iter().zip(&matches.of_rules) {
            if weight < ENDLESS && weight == matches.of_heads[end.function] {
                returns[end.function].get_or_insert(end);
            }
        }

        let mut so_far: Vec<usize> = Vec::new();
        for &(symbol, before) in &self.symbols {
            let own = match symbol {
                Symbol::Terminal(_) => TERMINAL,
                Symbol::Call(callee) => matches.of_heads[callee],
            };
            so_far.push(own.saturating_add(before.map_or(0, |before| so_far[before])));
        }
        let calls = self.calls.iter().map(|&(callee, from)| {
            let before = from
                .and_then(|from| from.last)
                .map_or(0, |last| so_far[last]);
            let caller = from.map(|from| from.function);
            (callee, before.saturating_add(1), caller.into_iter())
        });
        let reached = lightest_derivations(functions, calls);
        let mut callers = vec![None; functions];
        for (&(callee, from), &weight) in self.calls.iter().zip(&reached.of_rules) {
            if weight < ENDLESS && weight == reached.of_heads[callee] {
                callers[callee].get_or_insert(from);
            }
        }
        Shortest {
            ways: self,
            returns,
            callers,
        }
    }
}

impl Shortest {
    /// A shortest input from an entry up to a point.
    pub fn example(&self, to: Point) -> Example {
        let (mut terminals, mut function, mut pending) = (Vec::new(), to.function, vec![to.last]);
        let mut is_cut = true;
        for _ in 0..MOST_VISITS {
            match pending.pop() {
                Some(None) => {}
                Some(Some(index)) => {
                    let (symbol, before) = self.ways.symbols[index];
                    pending.push(before);
                    match symbol {
                        Symbol::Terminal(_) if terminals.len() == MOST_TERMINALS => break,
                        Symbol::Terminal(terminal) => terminals.push(terminal),
                        Symbol::Call(callee) if let Some(end) = self.returns[callee] => {
                            pending.push(end.last);
                        }
                        Symbol::Call(_) => break,
                    }
                }
                None if let Some(Some(caller)) = self.callers[function] => {
                    function = caller.function;
                    pending.push(caller.last);
                }
                None => {
                    is_cut = self.callers[function].is_none();
                    break;
                }
            }
        }
        terminals.reverse();
        Example { terminals, is_cut }
    }
}
