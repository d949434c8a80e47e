//! The tokens of a struct, an enum or a union in; its name, generics, variants and fields out.
//!
//! rustc has parsed them already, so this only splits them, and types stay tokens. That spares every
//! user the build of `syn`, which would be a tenth of the whole.

use dcg_compiler::trees::{is_punct, is_word, stream};
use proc_macro2::{Delimiter, Group, Ident, Literal, TokenStream, TokenTree};
use quote::quote;

pub struct Definition {
    /// `struct`, `enum` or `union`.
    pub keyword: Ident,
    pub name: Ident,
    /// The brackets of each attribute.
    pub attributes: Vec<Group>,
    pub parameters: Vec<Parameter>,
    /// The `where` clause, if there is one.
    pub conditions: TokenStream,
    /// A struct is its own only variant.
    pub variants: Vec<Variant>,
}

pub struct Parameter {
    pub kind: ParameterKind,
    pub name: TokenStream,
    /// What follows the colon, without a default.
    bounds: TokenStream,
}

#[derive(Clone, Copy, PartialEq)]
pub enum ParameterKind {
    Lifetime,
    Type,
    Constant,
}

pub struct Variant {
    pub attributes: Vec<Group>,
    pub name: Ident,
    pub fields: Vec<Field>,
}

pub struct Field {
    pub attributes: Vec<Group>,
    /// Its name or its number.
    pub member: TokenTree,
    pub rust_type: TokenStream,
}

impl Definition {
    /// `None` where the tokens are no definition.
    pub fn read(tokens: TokenStream) -> Option<Self> {
        let trees = trees(tokens);
        let (attributes, [TokenTree::Ident(keyword), TokenTree::Ident(name), rest @ ..]) =
            prelude(&trees)
        else {
            return None;
        };
        let (mut rest, mut parameters) = (rest, Vec::new());
        if rest.first().is_some_and(|first| is_punct(first, '<')) {
            let (inside, after) = split(&rest[1..], '>');
            for parameter in list(inside) {
                parameters.push(Parameter::read(parameter));
            }
            rest = after;
        }
        let (body, conditions) = match rest {
            [TokenTree::Group(body), conditions @ .., _]
            | [conditions @ .., TokenTree::Group(body)] => (Some(body), conditions),
            [conditions @ .., _] => (None, conditions),
            [] => return None,
        };
        let mut variants = Vec::new();
        if keyword == "enum" {
            let mut trees = self::trees(body?.stream());
            blank_out_operators(&mut trees);
            for variant in list(&trees) {
                variants.push(Variant::read(variant)?);
            }
        } else {
            variants.push(Variant {
                attributes: attributes.clone(),
                name: name.clone(),
                fields: fields(body)?,
            });
        }
        Some(Self {
            keyword: keyword.clone(),
            name: name.clone(),
            attributes,
            parameters,
            conditions: stream(conditions),
            variants,
        })
    }

    /// The type, with its parameters as arguments.
    pub fn own_type(&self) -> TokenStream {
        let (name, arguments) = (
            &self.name,
            self.parameters.iter().map(|parameter| &parameter.name),
        );
        if self.parameters.is_empty() {
            quote!(#name)
        } else {
            quote!(#name<#(#arguments),*>)
        }
    }

    /// The parameters as an impl declares them, with one more bound on each type.
    pub fn declarations(&self, bound: &TokenStream) -> TokenStream {
        let mut all = TokenStream::new();
        for Parameter { kind, name, bounds } in &self.parameters {
            all.extend(match kind {
                ParameterKind::Lifetime => quote!(#name: #bounds,),
                ParameterKind::Type => quote!(#name: #bound + #bounds,),
                ParameterKind::Constant => quote!(const #name: #bounds,),
            });
        }
        all
    }

    pub fn names_of(&self, kind: ParameterKind) -> Vec<&TokenStream> {
        let parameters = self
            .parameters
            .iter()
            .filter(|parameter| parameter.kind == kind);
        parameters
            .map(|parameter| &parameter.name)
            .collect::<Vec<_>>()
    }
}

impl Parameter {
    fn read(trees: &[TokenTree]) -> Self {
        let (declaration, _) = split(prelude(trees).1, '=');
        let (name, bounds) = split(declaration, ':');
        let (kind, name) = match name {
            [TokenTree::Ident(_)] => (ParameterKind::Type, name),
            [TokenTree::Ident(_), name @ ..] => (ParameterKind::Constant, name),
            _ => (ParameterKind::Lifetime, name),
        };
        Self {
            kind,
            name: stream(name),
            bounds: stream(bounds),
        }
    }
}

impl Variant {
    fn read(trees: &[TokenTree]) -> Option<Self> {
        let (attributes, [TokenTree::Ident(name), rest @ ..]) = prelude(trees) else {
            return None;
        };
        let body = match rest {
            [TokenTree::Group(body), ..] => Some(body),
            _ => None,
        };
        Some(Self {
            attributes,
            name: name.clone(),
            fields: fields(body)?,
        })
    }
}

fn fields(body: Option<&Group>) -> Option<Vec<Field>> {
    let mut fields = Vec::new();
    let Some(body) = body else {
        return Some(fields);
    };
    for field in list(&trees(body.stream())) {
        let (attributes, rest) = prelude(field);
        let (member, rust_type) = match body.delimiter() {
            Delimiter::Brace => (rest.first()?.clone(), rest.get(2..)?),
            _ => (Literal::usize_unsuffixed(fields.len()).into(), rest),
        };
        fields.push(Field {
            attributes,
            member,
            rust_type: stream(rust_type),
        });
    }
    Some(fields)
}

/// The attributes at the start, and what follows them and the visibility.
fn prelude(mut trees: &[TokenTree]) -> (Vec<Group>, &[TokenTree]) {
    let mut attributes = Vec::new();
    while let [hash, TokenTree::Group(brackets), rest @ ..] = trees
        && is_punct(hash, '#')
    {
        attributes.push(brackets.clone());
        trees = rest;
    }
    let rest = match trees {
        // What `macro_rules!` matched as `vis`.
        [TokenTree::Group(group), rest @ ..]
            if group.delimiter() == Delimiter::None
                && prelude(&self::trees(group.stream())).1.is_empty() =>
        {
            rest
        }
        [word, TokenTree::Group(group), rest @ ..]
            if is_word(word, "pub") && is_restriction(group) =>
        {
            rest
        }
        [word, rest @ ..] if is_word(word, "pub") => rest,
        _ => trees,
    };
    (attributes, rest)
}

/// Tells `pub (crate)` from a public field whose type is a tuple.
fn is_restriction(group: &Group) -> bool {
    group.delimiter() == Delimiter::Parenthesis
        && match &trees(group.stream())[..] {
            [only] => is_word(only, "crate") || is_word(only, "self") || is_word(only, "super"),
            [first, ..] => is_word(first, "in"),
            [] => false,
        }
}

/// The parts between commas.
pub fn list(mut trees: &[TokenTree]) -> Vec<&[TokenTree]> {
    let mut parts = Vec::new();
    while !trees.is_empty() {
        let (part, rest) = split(trees, ',');
        parts.push(part);
        trees = rest;
    }
    parts
}

/// What stands before and after the first `mark` outside angle brackets.
fn split(trees: &[TokenTree], mark: char) -> (&[TokenTree], &[TokenTree]) {
    let mut depth = 0;
    for (index, tree) in trees.iter().enumerate() {
        let (before, after) = (&trees[..index], &trees[index + 1..]);
        if is_punct(tree, '>') && before.last().is_some_and(|last| is_punct(last, '-')) {
            continue;
        }
        if depth == 0 && is_punct(tree, mark) {
            return (before, after);
        } else if is_punct(tree, '<') {
            depth += 1;
        } else if is_punct(tree, '>') && depth > 0 {
            depth -= 1;
        }
    }
    (trees, &[])
}

/// In `A = 1 << 2, B = 3`, no `<` opens a bracket: one that does is closed before the next `=`.
fn blank_out_operators(variants: &mut [TokenTree]) {
    let mut closing = 0;
    for tree in variants.iter_mut().rev() {
        if is_punct(tree, '=') {
            closing = 0;
        } else if is_punct(tree, '>') {
            closing += 1;
        } else if is_punct(tree, '<') && closing > 0 {
            closing -= 1;
        } else if is_punct(tree, '<') {
            *tree = Literal::u8_unsuffixed(0).into();
        }
    }
}

pub fn trees(tokens: TokenStream) -> Vec<TokenTree> {
    tokens.into_iter().collect::<Vec<_>>()
}
