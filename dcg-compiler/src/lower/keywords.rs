//! `except keywords` and `soft`.
//!
//! In: a grammar with all its terminals. Out: each literal that such a token's pattern matches is a
//! keyword of that token, and so matches only as a whole word. Unless it is soft, the token no longer
//! matches it. A soft one is the keyword of a copy of the token, which no rule uses.

use super::Lowerer;
use crate::diagnostic::{Diagnostic, Fallible, Severity, Span};
use crate::nearest::nearest;
use crate::pattern;
use crate::syntax::{Kind, SoftKeyword};
use dcg_grammar::{Grammar, Terminal, Token, TokenId, TokenValue, Word};

impl Lowerer<'_> {
    pub(super) fn find_keywords(&mut self) {
        let program = self.program;
        let mut names = Vec::new();
        for (index, declaration) in program.tokens.iter().enumerate() {
            // A pattern that has an error has no automaton.
            if declaration.except_keywords && !self.grammar.tokens[index].pattern.classes.is_empty()
            {
                let error = self
                    .keywords_of(TokenId::new(index), declaration.span)
                    .err();
                self.diagnostics.extend(error.map(|error| *error));
                names.push(TokenId::new(index));
            }
        }
        if !self
            .diagnostics
            .iter()
            .any(|each| each.severity == Severity::Error)
        {
            for soft in &program.soft_keywords {
                self.diagnostics.extend(self.misuse(soft, &names));
            }
        }
    }

    fn keywords_of(&mut self, id: TokenId, span: Span) -> Fallible<()> {
        let (soft, grammar) = (&self.program.soft_keywords, &mut self.grammar);
        let is_soft = |is_it: &dyn Fn(&[u8]) -> bool| {
            (soft.iter()).any(|soft| soft.text.as_ref().is_none_or(|text| is_it(text.as_bytes())))
        };
        let name = grammar.tokens[id.index()].clone();
        let copy = TokenId::new(grammar.tokens.len());
        grammar
            .tokens
            .extend((!soft.is_empty()).then(|| name.clone()));

        let mut reserved = Vec::new();
        for terminal in &mut grammar.terminals {
            let (text, keyword_of) = match terminal {
                Terminal::Literal { bytes, keyword_of } => (&bytes[..], Some(keyword_of)),
                Terminal::Element(key) => (
                    grammar.names.text(Word::from_key(*key).name()).as_bytes(),
                    None,
                ),
                _ => continue,
            };
            if name.pattern.matches_whole(text) {
                let is_soft = is_soft(&|soft| soft == text);
                reserved.extend((!is_soft).then(|| text.to_vec()));
                if let Some(keyword_of) = keyword_of {
                    keyword_of.push(if is_soft { copy } else { id });
                }
            }
        }
        reserved.sort_unstable();
        grammar.tokens[id.index()].keywords = reserved;

        // A literal whose case is ignored is a keyword where the pattern matches any spelling of it.
        let mut reserved = Vec::new();
        for (literal, syntax) in &self.caseless.tokens {
            let literal = &mut grammar.tokens[literal.index()];
            if dcg_grammar::analysis::search::common_match(&literal.pattern, &name.pattern)
                .is_some()
            {
                let is_soft = is_soft(&|soft| literal.pattern.matches_whole(soft));
                reserved.extend((!is_soft).then_some(syntax));
                literal.keyword_of.push(if is_soft { copy } else { id });
            }
        }
        if !reserved.is_empty() {
            let pattern = pattern::literals(&reserved, span)?;
            grammar.tokens[id.index()].caseless_keywords = Some(TokenId::new(grammar.tokens.len()));
            (grammar.tokens).push(Token::new("keywords".to_owned(), pattern, TokenValue::Text));
        }
        Ok(())
    }

    /// The error for a `soft` that makes no keyword soft. `names` are the tokens that have keywords.
    fn misuse(&self, soft: &SoftKeyword, names: &[TokenId]) -> Option<Diagnostic> {
        let (grammar, span) = (&self.grammar, soft.span);
        let Some(text) = soft.text.as_deref().filter(|_| !names.is_empty()) else {
            let error = Diagnostic::error(
                span,
                "`soft` needs a token that is declared `except keywords`",
            );
            return names
                .is_empty()
                .then(|| error.help("add `except keywords` after the pattern of a name"));
        };
        let literals = self.written_literals();
        let caseless = (self.caseless.tokens.iter())
            .map(|(token, _)| &grammar.tokens[token.index()])
            .find(|token| token.pattern.matches_whole(text.as_bytes()));
        if caseless.is_none() && !literals.contains(&text) {
            let help = match nearest(text, &literals) {
                Some(near) => format!("did you mean {near:?}?"),
                None => "remove it from `soft`".to_owned(),
            };
            return Some(
                Diagnostic::error(span, format!("no rule has the literal {text:?}")).help(help),
            );
        }
        let is_name = |id: &TokenId| {
            grammar.tokens[id.index()]
                .pattern
                .matches_whole(text.as_bytes())
        };
        let is_keyword = caseless.map_or(names.iter().any(is_name), |token| {
            !token.keyword_of.is_empty()
        });
        (!is_keyword).then(|| {
            let message =
                format!("{text:?} is no keyword, since no `except keywords` token matches it");
            Diagnostic::error(span, message).help("remove it from `soft`")
        })
    }

    /// Those of the terminals, and the strings in rules that take a nonterminal and were never given one.
    fn written_literals(&self) -> Vec<&str> {
        let Grammar {
            names, terminals, ..
        } = &self.grammar;
        let mut literals: Vec<&str> = (terminals.iter())
            .filter_map(|terminal| match terminal {
                Terminal::Literal { bytes, .. } => str::from_utf8(bytes).ok(),
                Terminal::Element(key) => Some(names.text(Word::from_key(*key).name())),
                _ => None,
            })
            .collect();
        let unused = (self.definitions.list.iter())
            .filter(|definition| definition.copies.is_empty() && !definition.is_library);
        for &clause in unused.flat_map(|definition| &definition.clauses) {
            self.program.clauses[clause].body.each(&mut |node| {
                if let Kind::Text(text) = node.kind {
                    literals.push(names.text(text));
                }
            });
        }
        literals
    }
}
