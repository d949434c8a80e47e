//! The items that only the ABNF reader writes, as classes, literals and repetitions.
//!
//! They have names of their own so that they mean the same in any grammar: whatever rules it
//! has, whatever its keywords are, and under `#![ignore_case]`.
//!
//! ```text
//! $string(Codes…)   $any_case(Codes…)   $range(First, Last)   $repeat(Item, Least, Most)
//! ```

use super::Lowerer;
use super::repetition::Repetition;
use super::scope::Scope;
use crate::diagnostic::Fallible;
use crate::syntax::{Dialect, Kind, Node};
use dcg_grammar::{InputKind, Terminal};

impl Lowerer<'_> {
    /// Adds the item to the draft if it is one of those, and says whether it was.
    pub(super) fn abnf_item(&mut self, node: &Node, scope: &mut Scope) -> Fallible<bool> {
        let is_own = node.depth > 0 && self.program.dialect(node.span) == Dialect::Abnf;
        let Some((name, arguments)) = is_own.then(|| node.functor(&self.program.names)).flatten()
        else {
            return Ok(false);
        };
        let number = |argument: &Node| match argument.kind {
            Kind::Int(number) => Some(number as u32),
            _ => None,
        };
        let numbers: Vec<u32> = arguments.iter().filter_map(number).collect();
        match (name, &numbers[..]) {
            ("$range", &[first, last]) => {
                self.push_terminal(Terminal::Class(vec![(first, last)]), None, scope)
            }
            ("$string" | "$any_case", codes) => {
                self.abnf_string(codes, name == "$any_case", node, scope)?
            }
            (_, counts) => {
                let (name, arity) = if counts == [0, 1] {
                    ("optional", 1)
                } else {
                    ("repeat", 3)
                };
                if let Some(repetition) = Repetition::written(name, arity) {
                    self.repetition(repetition, &arguments[..arity], node.span, scope)?;
                }
            }
        }
        Ok(true)
    }

    fn abnf_string(
        &mut self,
        codes: &[u32],
        ignores_case: bool,
        node: &Node,
        scope: &mut Scope,
    ) -> Fallible<()> {
        let letter = |code: u32| {
            u8::try_from(code)
                .ok()
                .filter(|byte| ignores_case && byte.is_ascii_alphabetic())
        };
        let has_cases = codes.iter().any(|&code| letter(code).is_some());
        // A literal could become a keyword, and a class cannot.
        let has_keywords = self
            .program
            .tokens
            .iter()
            .any(|token| token.except_keywords);
        if has_keywords || has_cases && codes.len() == 1 {
            for &code in codes {
                let cases = match letter(code) {
                    Some(letter) => vec![
                        letter.to_ascii_uppercase().into(),
                        letter.to_ascii_lowercase().into(),
                    ],
                    None => vec![code],
                };
                let class = cases.into_iter().map(|code| (code, code)).collect();
                self.push_terminal(Terminal::Class(class), None, scope);
            }
            return Ok(());
        }
        let bytes = match self.grammar.input {
            InputKind::Bytes => codes.iter().map(|&code| code as u8).collect(),
            _ => String::from_iter(codes.iter().copied().filter_map(char::from_u32)).into_bytes(),
        };
        let caseless = match has_cases {
            true => self.in_any_case(bytes.clone(), true, node.span)?,
            false => None,
        };
        let terminal = caseless.unwrap_or(Terminal::Literal {
            bytes,
            keyword_of: Vec::new(),
        });
        self.push_terminal(terminal, None, scope);
        Ok(())
    }
}
