//! A terminal or a skip at a position in; out, whether more input could change its match.

use super::Input;
use dcg_grammar::dfa::Dfa;
use dcg_grammar::{Terminal, TerminalId};

/// Whether some longer text than this is a match of the pattern.
pub(crate) fn can_go_on(pattern: &Dfa, text: &[u8]) -> bool {
    !pattern.is_final(pattern.run(Dfa::START, text).0)
}

impl Input<'_> {
    /// Whether a scan of a terminal, which read `steps` bytes, was cut short by the end of the input.
    pub fn is_unfinished(&self, terminal: TerminalId, at: usize, steps: u64) -> bool {
        if at == self.end || self.grammar.input.is_split() {
            return at == self.end;
        }
        let rest = &self.bytes[at..];
        match &self.grammar.terminals[terminal.index()] {
            Terminal::Literal { bytes, .. } => bytes.len() > rest.len() && bytes.starts_with(rest),
            Terminal::Token(token) => {
                steps >= rest.len() as u64
                    && can_go_on(&self.grammar.tokens[token.index()].pattern, rest)
            }
            _ => false,
        }
    }
}
