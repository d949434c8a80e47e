//! The attributes of a `dcg!`: `allow`, doc comments, precedence, labels and skipping.
//!
//! None is passed over in silence. A rule or a declaration takes those that it has a use for and
//! checks their arguments, and the rest are errors.

use super::cursor::Cursor;
use super::tree::{Tree, open_fragments};
use super::{literal, rust};
use crate::diagnostic::{Diagnostic, Span};
use crate::interface::Interface;
use crate::nearest::nearest;
use crate::options::Allow;
use crate::syntax::{SkipMark, join};
use dcg_grammar::{Associativity, Precedence};
use proc_macro2::Delimiter;
use quote::ToTokens;
use syn::{AttrStyle, Meta};

/// The attributes before one rule or declaration.
#[derive(Default)]
pub(super) struct Attributes(Vec<Attribute>);

struct Attribute {
    name: String,
    /// What stands in the parentheses after the name.
    arguments: Vec<Tree>,
    /// As an outer attribute.
    syntax: syn::Attribute,
    span: Span,
}

impl Attribute {
    fn is_bare(&self) -> bool {
        matches!(self.syntax.meta, Meta::Path(_))
    }

    fn is_doc_comment(&self) -> bool {
        self.name == "doc" && matches!(self.syntax.meta, Meta::NameValue(_))
    }

    fn only_argument(&self) -> Option<&Tree> {
        self.arguments.first().filter(|_| self.arguments.len() == 1)
    }
}

impl Attributes {
    /// Those for which `wanted` holds of the name, for rustc to read.
    pub fn take_for_rust(&mut self, wanted: fn(&str) -> bool) -> Vec<syn::Attribute> {
        let taken = self.0.extract_if(.., |attribute| wanted(&attribute.name));
        taken.map(|attribute| attribute.syntax).collect()
    }

    fn take(&mut self, names: &[&str]) -> Option<Attribute> {
        let index = self
            .0
            .iter()
            .position(|attribute| names.contains(&&*attribute.name))?;
        Some(self.0.remove(index))
    }
}

impl Cursor<'_, '_> {
    /// Gives the outer attributes that stand here, and applies the inner ones.
    pub fn attributes(&mut self, declared: &mut Interface) -> Attributes {
        let mut attributes = Attributes::default();
        loop {
            let is_inner = self.rest.get(1).is_some_and(|bang| bang.is_punct('!'));
            let length = 2 + usize::from(is_inner);
            let Some([hash, .., brackets]) = self.rest.get(..length) else {
                return attributes;
            };
            if !hash.is_punct('#') || brackets.delimiter() != Some(Delimiter::Bracket) {
                return attributes;
            }
            self.rest = &self.rest[length..];
            match self.attribute(hash, brackets) {
                Some(attribute) if is_inner => self.apply_inner(attribute, declared),
                outer => attributes.0.extend(outer),
            }
        }
    }

    fn attribute(&mut self, hash: &Tree, brackets: &Tree) -> Option<Attribute> {
        let span = join(self.mark(hash), self.mark(brackets));
        let inside = open_fragments(&brackets.inside);
        // The arguments are no concern of `syn`'s, so they may have any length.
        let meta = match rust::parse_outline::<Meta>(&inside) {
            Ok((Meta::NameValue(_), _)) => rust::parse::<Meta>(&inside),
            outline => outline,
        };
        let mut meta = match meta {
            Ok((meta, length)) if length == inside.len() => meta,
            _ => {
                let error = Diagnostic::error(span, "this is not an attribute");
                self.report(error.help("write `#[name]` or `#[name(arguments)]`"));
                return None;
            }
        };
        let mut arguments = Vec::new();
        if let (Meta::List(list), Some(group)) = (&mut meta, inside.last()) {
            (list.tokens, arguments) = (rust::tokens(&group.inside), open_fragments(&group.inside));
        }
        let name = meta.path().to_token_stream().to_string().replace(' ', "");
        let at = brackets.token.span();
        let syntax = syn::Attribute {
            pound_token: syn::Token![#](hash.token.span()),
            style: AttrStyle::Outer,
            bracket_token: syn::token::Bracket(at),
            meta,
        };
        Some(Attribute {
            name,
            arguments,
            syntax,
            span,
        })
    }

    fn apply_inner(&mut self, attribute: Attribute, declared: &mut Interface) {
        let expected = match &*attribute.name {
            "allow" if !attribute.arguments.is_empty() => return self.allow(&attribute.arguments),
            "allow" => "what to allow, as in `#![allow(unused_rules)]`",
            "doc" => return declared.attributes.push(attribute.syntax),
            "ignore_case" if attribute.is_bare() => return self.reader.program.ignores_case = true,
            "ignore_case" => "`#![ignore_case]`, with no arguments",
            "transform"
                if attribute
                    .only_argument()
                    .is_some_and(|name| name.is_word("paper")) =>
            {
                return self.reader.interface.paper = Some(attribute.span);
            }
            "transform" => "`#![transform(paper)]`",
            _ => "`#![allow(…)]`, `#![ignore_case]` or `#![transform(paper)]`",
        };
        self.report(Diagnostic::error(
            attribute.span,
            format!("expected {expected}"),
        ));
    }

    fn allow(&mut self, settings: &[Tree]) {
        for tree in settings.iter().filter(|tree| !tree.is_punct(',')) {
            let name = tree.token.to_string();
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

    /// A rule's `#[skip]`, `#[skip(…)]` or `#[no_skip]`, which has yet to be given its clause.
    pub fn skipping(&mut self, attributes: &mut Attributes) -> Option<SkipMark> {
        let attribute = attributes.take(&["skip", "no_skip"])?;
        let span = attribute.span;
        let skips = match (&*attribute.name, attribute.is_bare()) {
            ("skip", true) => Ok(None),
            (_, true) => Ok(Some(Vec::new())),
            ("skip", false) if !attribute.arguments.is_empty() => {
                let mut arguments = self.on(&attribute.arguments);
                arguments.list(Cursor::skip).map(Some)
            }
            ("skip", false) => {
                let message = r#"expected what to skip, as in `#[skip(r"\s+", comment)]`"#;
                Err(Diagnostic::error(span, message)
                    .help("to skip nothing, write `#[no_skip]`")
                    .into())
            }
            _ => Err(Diagnostic::error(span, "`#[no_skip]` takes no arguments").into()),
        };
        let skips = skips.map_err(|error| self.report(*error)).ok()?;
        Some(SkipMark {
            skips,
            clause: span,
            span,
        })
    }

    pub fn precedence(&mut self, attributes: &mut Attributes) -> Option<Precedence> {
        let attribute = attributes.take(&["left", "right", "nonassoc"])?;
        let associativity = match &*attribute.name {
            "left" => Associativity::Left,
            "right" => Associativity::Right,
            _ => Associativity::None,
        };
        if let Some(level) = attribute.only_argument().and_then(literal::small_integer) {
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
        if let Some(label) = attribute.only_argument().and_then(literal::string) {
            return Some((label, attribute.span));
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
            .filter(|attribute| !attribute.is_doc_comment())
        {
            let message = format!("the attribute `{}` has no meaning here", attribute.name);
            let help = match &*attribute.name {
                "doc" => {
                    let warning = Diagnostic::warning(attribute.span, message);
                    self.report(warning.help("put it before the `grammar` line or an entry"));
                    continue;
                }
                "allow" => "write `#![allow(…)]` first in the macro",
                "ignore_case" => {
                    r#"write `#![ignore_case]` first in the macro, or `ignore_case("text")` in a rule"#
                }
                _ => {
                    "a rule takes one of `left`, `right` and `nonassoc`, and one of `skip` and `no_skip`; a rule, a token or a `skip` takes one `label`"
                }
            };
            self.report(Diagnostic::error(attribute.span, message).help(help));
        }
    }
}
