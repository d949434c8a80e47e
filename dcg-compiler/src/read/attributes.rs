//! The attributes of a `dcg!`: `allow`, doc comments, precedence and labels.

use super::declarations::{Cursor, flatten};
use crate::diagnostic::{Diagnostic, Span};
use crate::nearest::nearest;
use crate::options::Allow;
use crate::syntax::join;
use crate::trees::{is_punct, stream};
use dcg_grammar::{Associativity, Precedence};
use litrs::Literal;
use proc_macro2::{Delimiter, TokenStream, TokenTree};

/// The attributes before one rule or declaration, which takes those that it has a use for.
#[derive(Default)]
pub(super) struct Attributes(Vec<Attribute>);

struct Attribute {
    name: String,
    /// What stands in the parentheses after the name.
    arguments: Vec<TokenTree>,
    /// As an outer attribute.
    tokens: [TokenTree; 2],
    span: Span,
}

impl Attribute {
    fn literal(&self) -> Option<Literal<String>> {
        match &self.arguments[..] {
            [TokenTree::Literal(token)] if !token.to_string().starts_with('-') => {
                super::literal::value(token)
            }
            _ => None,
        }
    }
}

impl Attributes {
    /// Those for which `wanted` holds of the name, for rustc to read.
    pub fn take_for_rust(&mut self, wanted: &dyn Fn(&str) -> bool) -> TokenStream {
        let mut taken = Vec::new();
        for attribute in std::mem::take(&mut self.0) {
            if wanted(&attribute.name) {
                taken.extend_from_slice(&attribute.tokens);
            } else {
                self.0.push(attribute);
            }
        }
        stream(&taken)
    }

    /// Whether a rule is marked `#[skip]`, or `#[no_skip]`.
    pub fn skipping(&mut self) -> Option<bool> {
        Some(self.take(&["skip", "no_skip"])?.name == "skip")
    }

    fn take(&mut self, names: &[&str]) -> Option<Attribute> {
        let index = self
            .0
            .iter()
            .position(|attribute| names.contains(&&*attribute.name))?;
        Some(self.0.remove(index))
    }
}

impl Cursor<'_> {
    pub fn attributes(&mut self) -> Attributes {
        let mut attributes = Attributes::default();
        loop {
            let is_inner = self.rest.get(1).is_some_and(|bang| is_punct(bang, '!'));
            let length = 2 + usize::from(is_inner);
            let Some([hash, .., TokenTree::Group(group)]) = self.rest.get(..length) else {
                return attributes;
            };
            if !is_punct(hash, '#') || group.delimiter() != Delimiter::Bracket {
                return attributes;
            }
            self.rest = &self.rest[length..];
            let inside = flatten(group.stream());
            let attribute = Attribute {
                name: inside.first().map(ToString::to_string).unwrap_or_default(),
                arguments: match &inside[..] {
                    [_, TokenTree::Group(arguments)] => flatten(arguments.stream()),
                    _ => Vec::new(),
                },
                tokens: [hash.clone(), group.clone().into()],
                span: join(self.mark(hash), self.mark(&group.clone().into())),
            };
            match (is_inner, &*attribute.name) {
                (true, "allow") => self.allow(&attribute.arguments),
                (true, "ignore_case") if inside.len() == 1 => {
                    self.reader.program.ignores_case = true
                }
                (true, "transform") => self.transform(&attribute),
                (true, "doc") => self
                    .reader
                    .interface
                    .attributes
                    .extend(stream(&attribute.tokens)),
                (true, _) => self.report(Diagnostic::error(
                    attribute.span,
                    "expected `#![allow(…)]`, `#![ignore_case]` or `#![transform(paper)]`",
                )),
                (false, _) => attributes.0.push(attribute),
            }
        }
    }

    fn transform(&mut self, attribute: &Attribute) {
        match &attribute.arguments[..] {
            [TokenTree::Ident(name)] if name == "paper" => {
                self.reader.interface.paper = Some(attribute.span)
            }
            _ => self.report(Diagnostic::error(
                attribute.span,
                "expected `#![transform(paper)]`",
            )),
        }
    }

    fn allow(&mut self, settings: &[TokenTree]) {
        for tree in settings.iter().filter(|tree| !is_punct(tree, ',')) {
            let name = tree.to_string();
            if let Some(setting) = self.reader.program.allow.setting(&name) {
                *setting = true;
                continue;
            }
            let help = match nearest(&name, &Allow::NAMES) {
                Some(near) => format!("did you mean `{near}`?"),
                None => format!("the choices are `{}`", Allow::NAMES.join("`, `")),
            };
            let error = Diagnostic::error(
                self.mark(tree),
                format!("`{name}` is not something to allow"),
            );
            self.report(error.help(help));
        }
    }

    pub fn precedence(&mut self, attributes: &mut Attributes) -> Option<Precedence> {
        let attribute = attributes.take(&["left", "right", "nonassoc"])?;
        let associativity = match &*attribute.name {
            "left" => Associativity::Left,
            "right" => Associativity::Right,
            _ => Associativity::None,
        };
        if let Some(Literal::Integer(level)) = attribute.literal()
            && let Some(level) = level.value::<u16>()
        {
            let level = level.into();
            return Some(Precedence {
                level,
                associativity,
            });
        }
        let message = format!(
            "expected a level from 0 to 65535, as in `#[{}(1)]`",
            attribute.name
        );
        self.report(Diagnostic::error(attribute.span, message));
        None
    }

    pub fn label(&mut self, attributes: &mut Attributes) -> Option<(String, Span)> {
        let attribute = attributes.take(&["label"])?;
        if let Some(Literal::String(label)) = attribute.literal() {
            return Some((label.value().to_owned(), attribute.span));
        }
        self.report(Diagnostic::error(
            attribute.span,
            "expected a string, as in `#[label(\"a number\")]`",
        ));
        None
    }

    /// Reports the attributes that nothing took. A doc comment may stand anywhere.
    pub fn refuse_rest(&mut self, attributes: Attributes) {
        for attribute in attributes
            .0
            .iter()
            .filter(|attribute| attribute.name != "doc")
        {
            let help = match &*attribute.name {
                "allow" => "write `#![allow(…)]` first in the macro",
                "ignore_case" => {
                    r#"write `#![ignore_case]` first in the macro, or `ignore_case("text")` in a rule"#
                }
                _ => {
                    "a rule takes one of `left`, `right` and `nonassoc`, and one of `skip` and `no_skip`; a rule or a token takes one `label`"
                }
            };
            let message = format!("the attribute `{}` has no meaning here", attribute.name);
            self.report(Diagnostic::error(attribute.span, message).help(help));
        }
    }
}
