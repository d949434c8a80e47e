//! The declarations that make a grammar's Rust interface: its `grammar` line and its entries.

use super::Fallible;
use super::attributes::Attributes;
use super::cursor::Cursor;
use crate::diagnostic::Diagnostic;
use crate::interface::{ContextParameter, EntryDeclaration, Interface};
use crate::options::Symbol;
use crate::syntax::join;
use dcg_grammar::InputKind;
use syn::{Type, TypeReference, Visibility};

impl Cursor<'_, '_> {
    /// Reads what follows the word `grammar`, into the `interface`.
    pub fn grammar(&mut self, interface: &mut Interface) -> Fallible<()> {
        const KINDS: &str = "`words`, `str`, `bytes` or `tokens(T)`";
        let name = self.ident();
        interface.name = Some(name.ok_or_else(|| self.expected("the grammar's name"))?);
        if let Some(parameters) = self.parenthesised() {
            interface.context = self.on(parameters).list(Cursor::context_parameter)?;
        }
        if !self.eat_word("for") {
            return Err(self.expected(&format!("`for` and one of {KINDS}")));
        }
        let kind = self.take(|tree| match &*tree.ident()?.to_string() {
            "words" => Some(InputKind::Words),
            "str" => Some(InputKind::Str),
            "codes" => Some(InputKind::Codes),
            "chars" => Some(InputKind::Chars),
            "bytes" => Some(InputKind::Bytes),
            "tokens" => Some(InputKind::Tokens),
            _ => None,
        });
        if kind.ok_or_else(|| self.expected(KINDS))? == InputKind::Tokens {
            let inside = self.take(|tree| Some(&tree.inside).filter(|inside| !inside.is_empty()));
            let inside =
                inside.ok_or_else(|| self.expected("the type of a token, in parentheses"))?;
            let mut inside = self.on(inside);
            interface.token_type = Some(inside.rust("the type of a token")?);
            if !inside.rest.is_empty() {
                return Err(inside.expected("`)`"));
            }
        }
        interface.input = kind;
        Ok(())
    }

    fn context_parameter(&mut self) -> Fallible<ContextParameter> {
        let first = &self.rest[0];
        if let Some(name) = self.ident()
            && self.eat_punct(':')
            && let rust_type = self.rust("a type")?
            && is_shared_reference(&rust_type)
        {
            return Ok(ContextParameter { name, rust_type });
        }
        let error = Diagnostic::error(
            self.mark(first),
            "expected a name and a shared reference, as in `types: &HashSet<String>`",
        );
        Err(Box::new(error.note(
            "a closure may run many times and on paths that fail, so it cannot change its context",
        )))
    }

    /// Reads what follows `pub`. An entry with a mistake is added too, so that it has its function.
    pub fn entries(
        &mut self,
        visibility: &Visibility,
        attributes: &mut Attributes,
        entries: &mut Vec<EntryDeclaration>,
    ) -> Fallible<()> {
        let attributes = attributes.take_for_rust(|name| matches!(name, "doc" | "deprecated"));
        loop {
            let name = self.name().or_else(|| self.string());
            let name = name.ok_or_else(|| self.expected("the name of a nonterminal"))?;
            let start = self.previous;
            let types = self.parenthesised().map(|inside| {
                let end = self.previous;
                let types = self.on(inside).list(Cursor::argument_type);
                self.previous = end;
                types
            });
            let arity = match &types {
                Some(types) => types
                    .as_ref()
                    .ok()
                    .and_then(|types| u8::try_from(types.len()).ok()),
                None if self.eat_punct('/') => self.take(|tree| {
                    // `pub s/1.` ends in what Rust takes for a float.
                    tree.token
                        .to_string()
                        .trim_end_matches('.')
                        .parse::<u8>()
                        .ok()
                }),
                None => None,
            };
            let span = join(start, self.previous);
            let alias = self.eat_word("as").then(|| self.ident());
            let arity_error = format!("expected a number of arguments, as in `{name}/1`");
            entries.push(EntryDeclaration {
                symbol: Symbol {
                    name,
                    arity: arity.unwrap_or(0).into(),
                },
                alias: alias.clone().flatten(),
                types: types.clone().map(Result::unwrap_or_default),
                visibility: visibility.clone(),
                attributes: attributes.clone(),
                span,
            });
            if arity.is_none() {
                // Its made-up arity must not be reported.
                self.reader.program.unread_file = true;
                types.transpose()?;
                let error = Diagnostic::error(span, arity_error);
                return Err(error.note("Prolog's `//` starts a comment in Rust").into());
            }
            if alias == Some(None) {
                return Err(self.expected("the name of a function"));
            }
            if !self.eat_punct(',') {
                return Ok(());
            }
        }
    }

    fn argument_type(&mut self) -> Fallible<Option<Type>> {
        let rust_type = self.rust("a type, or `_`")?;
        Ok(Some(rust_type).filter(|rust_type| !matches!(rust_type, Type::Infer(_))))
    }
}

fn is_shared_reference(rust_type: &Type) -> bool {
    match rust_type {
        Type::Group(fragment) => is_shared_reference(&fragment.elem),
        Type::Paren(parenthesised) => is_shared_reference(&parenthesised.elem),
        _ => matches!(
            rust_type,
            Type::Reference(TypeReference {
                mutability: None,
                ..
            })
        ),
    }
}
