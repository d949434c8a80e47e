//! The grammar's FIRST and FOLLOW [`Relation`], read from the next symbol of the input.
//!
//! In: a symbol. Out: which nonterminals can start with it, which can end before it, and which
//! terminals may match it. Only the symbols that an input has are ever worked out.

use crate::memo::budget::Budget;
use dcg_grammar::analysis::{Node, Relation, first};
use dcg_grammar::rows::Rows;
use dcg_grammar::{Grammar, NonterminalId, TerminalId};
use foldhash::HashMap;

dcg_grammar::id!(
    /// A condition on the next symbol, such as "this nonterminal can start here".
    pub(crate) Condition
);

/// What comes next in the input, once skipped text is passed over.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Next {
    /// A byte, or the key of an element.
    Key(u32),
    /// An element that no terminal names.
    Unknown,
    End,
    /// Rules nothing out.
    Anything,
}

/// The conditions are, in order: "can end here" and "can start here" for each nonterminal, one that
/// always holds, one for each terminal that several symbols can start, and one for each key.
pub(crate) struct Graph {
    relation: Relation,
    /// The terminals that several symbols can start: classes, tokens and `[_]`.
    open_terminals: Vec<TerminalId>,
    keys: HashMap<u32, Condition>,
    /// The words and literals that start with each key.
    by_key: Rows<TerminalId>,
    of_terminals: Vec<Condition>,
}

impl Graph {
    pub fn relation(&self) -> &Relation {
        &self.relation
    }

    pub fn new(grammar: &Grammar) -> Self {
        let relation = Relation::new(grammar);
        let symbols: Vec<_> = grammar.terminals.iter().map(first::sole_symbol).collect();
        let first_open = relation.anything().index() + 1;
        let first_key = first_open + symbols.iter().filter(|symbol| symbol.is_none()).count();
        let (mut open_terminals, mut keys) = (Vec::new(), HashMap::default());
        let (mut keyed, mut of_terminals) = (Vec::new(), Vec::new());
        for (index, symbol) in symbols.into_iter().enumerate() {
            of_terminals.push(match symbol {
                Some(key) => {
                    let fresh = Condition::new(first_key + keys.len());
                    let condition = *keys.entry(key).or_insert(fresh);
                    keyed.push((condition.index() - first_key, TerminalId::new(index)));
                    condition
                }
                None => {
                    open_terminals.push(TerminalId::new(index));
                    Condition::new(first_open + open_terminals.len() - 1)
                }
            });
        }
        let by_key = Rows::new(keys.len(), &keyed);
        Self {
            relation,
            open_terminals,
            keys,
            by_key,
            of_terminals,
        }
    }

    pub fn condition(&self, terminal: TerminalId) -> Condition {
        self.of_terminals[terminal.index()]
    }

    pub fn nullable(&self) -> &[bool] {
        self.relation.nullable()
    }

    /// Whether a condition is that the next symbol is one given key.
    pub fn is_key(&self, condition: Condition) -> bool {
        condition.index() >= self.first_key()
    }

    fn first_key(&self) -> usize {
        self.always().index() + 1 + self.open_terminals.len()
    }

    /// The condition that a nonterminal can start here.
    pub fn start(&self, nonterminal: NonterminalId) -> Condition {
        Condition(self.relation.first(nonterminal).0)
    }

    /// The condition that a nonterminal can end here.
    pub fn end(nonterminal: NonterminalId) -> Condition {
        Condition(Relation::follow(nonterminal).0)
    }

    pub fn always(&self) -> Condition {
        Condition(self.relation.anything().0)
    }

    /// The condition that the next symbol is this key, if a word or a literal starts with it.
    pub fn keyed(&self, key: u32) -> Option<Condition> {
        self.keys.get(&key).copied()
    }

    /// The nodes that a symbol leads to directly. Words of one class have the same.
    pub fn seeds(&self, grammar: &Grammar, next: Next) -> Vec<Node> {
        let relation = &self.relation;
        let mut seeds = vec![relation.anything(), relation.skipped()];
        for &id in &self.open_terminals {
            let may_match = match next {
                Next::Key(key) => first::may_start(grammar, &grammar.terminals[id.index()], key),
                Next::Unknown | Next::Anything => true,
                Next::End => false,
            };
            seeds.extend(may_match.then(|| relation.terminal(id)));
        }
        match next {
            Next::Key(key) if let Some(condition) = self.keyed(key) => {
                for &id in self.by_key.row(condition.index() - self.first_key()) {
                    seeds.extend_from_slice(relation.successors(relation.terminal(id)));
                }
            }
            Next::End => seeds.push(relation.end()),
            Next::Anything => seeds.extend((0..self.always().0).map(Node)),
            _ => {}
        }
        seeds
    }

    /// Whether each condition that is not about a key holds, given the [`seeds`](Self::seeds).
    pub fn reach(&self, seeds: &[Node], budget: &mut Budget) -> Vec<bool> {
        let mut steps = 0;
        let reached = self.relation.reach(seeds, &[], &mut steps);
        budget.spend(steps);
        let mut holds = reached[..=self.always().index()].to_vec();
        // A nullable nonterminal can also start wherever it can end.
        let (ends, starts) = holds.split_at_mut(self.nullable().len());
        for ((start, end), nullable) in starts.iter_mut().zip(ends).zip(self.nullable()) {
            *start |= *end & nullable;
        }
        let open = self.open_terminals.iter();
        holds.extend(open.map(|&id| reached[self.relation.terminal(id).index()]));
        holds
    }
}
