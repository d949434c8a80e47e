//! `token` declarations, and the keywords that `except keywords` finds.

use super::Lowerer;
use crate::diagnostic::{Diagnostic, Fallible, Span};
use crate::pattern;
use crate::syntax::{Form, Signature, TokenDeclaration};
use dcg_grammar::Word;
use dcg_grammar::dfa::Dfa;
use dcg_grammar::{InputKind, Terminal, Token, TokenId, TokenValue};

impl Lowerer<'_> {
    /// Each declaration becomes the token with its index, even where it has an error.
    pub(super) fn declare_tokens(&mut self) {
        let (program, input) = (self.program, self.grammar.input);
        for (index, declaration) in program.tokens.iter().enumerate() {
            let clash = self.clash(declaration);
            self.diagnostics.extend(clash);
            self.tokens.insert(declaration.name, TokenId::new(index));
            let pattern = pattern::token(&declaration.pattern, input).unwrap_or_else(|error| {
                self.diagnostics.push(*error);
                Dfa::default()
            });
            let name = program.names.text(declaration.name).to_owned();
            self.grammar.tokens.push(Token {
                label: declaration.label.clone(),
                ..Token::new(name, pattern, declaration.value)
            });
        }
    }

    fn clash(&self, declaration: &TokenDeclaration) -> Option<Diagnostic> {
        let TokenDeclaration { name, span, .. } = *declaration;
        let text = self.program.names.text(name);
        let rule = self.definitions.find(Signature {
            name,
            arity: 1,
            form: Form::Rule,
        });
        if self.grammar.input == InputKind::Tokens {
            let error = Diagnostic::error(
                span,
                "a grammar for `tokens(T)` has no text for a pattern to match",
            );
            Some(error.help(format!(
                "match your lexer's token as a term, as in `[{text}(X)]`"
            )))
        } else if self.tokens.contains_key(&name) {
            let error = Diagnostic::error(span, format!("the token `{text}` is declared twice"));
            Some(error.help("join the patterns with `|`"))
        } else {
            let span = self.definitions.list[rule?.index()].span;
            Some(
                Diagnostic::error(span, format!("`{text}/1` is both a token and a rule"))
                    .help("rename one of them"),
            )
        }
    }

    pub(super) fn find_keywords(&mut self) {
        let grammar = &mut self.grammar;
        for (index, (token, declaration)) in grammar
            .tokens
            .iter_mut()
            .zip(&self.program.tokens)
            .enumerate()
        {
            if !declaration.except_keywords || token.pattern.classes.is_empty() {
                continue;
            }
            for terminal in &mut grammar.terminals {
                match terminal {
                    Terminal::Literal { bytes, keyword_of }
                        if token.pattern.matches_whole(bytes) =>
                    {
                        keyword_of.push(TokenId::new(index));
                        token.keywords.push(bytes.clone());
                    }
                    Terminal::Element(key) => {
                        let word = grammar.names.text(Word::from_key(*key).name()).as_bytes();
                        token
                            .keywords
                            .extend(token.pattern.matches_whole(word).then(|| word.to_vec()));
                    }
                    _ => {}
                }
            }
            token.keywords.sort_unstable();
        }
        for (index, declaration) in self.program.tokens.iter().enumerate() {
            if declaration.except_keywords && !self.grammar.tokens[index].pattern.classes.is_empty()
            {
                let error = self
                    .find_caseless_keywords(TokenId::new(index), declaration.span)
                    .err();
                self.diagnostics.extend(error.map(|error| *error));
            }
        }
    }

    /// A literal whose case is ignored is a keyword where the pattern matches any spelling of it.
    fn find_caseless_keywords(&mut self, id: TokenId, span: Span) -> Fallible<()> {
        let (tokens, mut keywords) = (&mut self.grammar.tokens, Vec::new());
        for (literal, syntax) in &self.caseless.tokens {
            if pattern::product::common_match(
                &tokens[literal.index()].pattern,
                &tokens[id.index()].pattern,
            )
            .is_some()
            {
                tokens[literal.index()].keyword_of.push(id);
                keywords.push(syntax);
            }
        }
        if !keywords.is_empty() {
            let pattern = pattern::literals(&keywords, span)?;
            tokens[id.index()].caseless_keywords = Some(TokenId::new(tokens.len()));
            tokens.push(Token::new("keywords".to_owned(), pattern, TokenValue::Text));
        }
        Ok(())
    }
}
