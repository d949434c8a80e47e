//! A grammar in; out, a text for each terminal and the fewest terminals of each nonterminal.
//!
//! Only errors and repairs need these, so they are worked out at the first error.

use dcg_grammar::analysis::shortest;
use dcg_grammar::{Grammar, Item, TerminalId};

/// The length of what cannot be finished.
pub(crate) const ENDLESS: u32 = u32::MAX;

pub(crate) struct Spellings {
    /// A short text that each terminal matches. For an element, its name.
    texts: Vec<Vec<u8>>,
    balances: Vec<i8>,
    /// The fewest terminals that each nonterminal can match.
    lengths: Vec<usize>,
}

impl Spellings {
    pub fn new(grammar: &Grammar) -> Self {
        let (mut texts, mut balances) = (Vec::new(), Vec::new());
        for terminal in &grammar.terminals {
            let text = shortest::text(grammar, terminal);
            let mut balance = 0_i8;
            for byte in text.iter().filter(|_| terminal.is_fixed(grammar)) {
                balance = balance.saturating_add(match byte {
                    b'(' | b'[' | b'{' => 1,
                    b')' | b']' | b'}' => -1,
                    _ => 0,
                });
            }
            texts.push(text);
            balances.push(balance);
        }
        let lengths = shortest::lengths(grammar);
        Self {
            texts,
            balances,
            lengths,
        }
    }

    pub fn text(&self, terminal: TerminalId) -> &[u8] {
        &self.texts[terminal.index()]
    }

    /// How many brackets a literal opens, less those that it closes.
    pub fn bracket_balance(&self, terminal: TerminalId) -> i32 {
        self.balances[terminal.index()].into()
    }

    /// The fewest terminals that these items can match.
    pub fn length(&self, items: &[Item]) -> u32 {
        u32::try_from(shortest::length(items, &self.lengths)).unwrap_or(ENDLESS)
    }
}
