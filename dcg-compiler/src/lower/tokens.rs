//! `token` declarations in; out, the tokens of the grammar.

use super::Lowerer;
use crate::diagnostic::Diagnostic;
use crate::pattern;
use crate::syntax::{Form, Signature, TokenDeclaration};

use dcg_grammar::dfa::Dfa;
use dcg_grammar::{InputKind, Token, TokenId};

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
}
