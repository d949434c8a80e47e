//! Rust closures in goals.
//!
//! In: the trees from a closure's start. Out: where it ends, and the variables that it names. Its
//! body is for rustc to check.

use super::Fallible;
use super::rust;
use super::tree::Tree;
use crate::diagnostic::{Diagnostic, Span};
use crate::interface::{Closure, Parameter};
use syn::parse::ParseStream;
use syn::{ExprClosure, Ident, Token};

/// `move` is a name like any other, unless the parameters of a closure follow it.
pub(super) fn starts(trees: &[Tree]) -> bool {
    trees[0].is_punct('|') || trees[0].is_word("move") && head(trees).is_ok()
}

/// How many trees belong to the closure, or why it is not Rust.
pub(super) fn length(trees: &[Tree]) -> syn::Result<usize> {
    rust::parse_outline::<ExprClosure>(trees).map(|(_, length)| length)
}

/// Roughly as it was written, for messages.
pub(super) fn spelling(trees: &[Tree]) -> String {
    let text = rust::tokens(trees).to_string();
    let tidy = |text: String, (from, to)| text.replacen(from, to, 1);
    let text = [("| ", "|"), (" |", "|")].into_iter().fold(text, tidy);
    let text = text.replacen("move|", "move |", 1);
    text.replace(" : ", ": ").replace(": & ", ": &")
}

pub(super) fn read(trees: &[Tree], is_function: bool, span: Span) -> Fallible<Closure> {
    let malformed = |message: &str| {
        let help = "name variables of the rule and give their types, as in `|N: i64, S: &str| …`";
        Box::new(Diagnostic::error(span, message).help(help))
    };
    let (parameters, length) = head(trees)
        .map_err(|_| malformed("each parameter of a closure needs a name and a type"))?;
    for Parameter { name, .. } in &parameters {
        if name
            .to_string()
            .starts_with(|first: char| first != '_' && !first.is_uppercase())
        {
            return Err(malformed(&format!(
                "the parameter `{name}` is not a variable, as it starts with no capital letter"
            )));
        }
    }
    Ok(Closure {
        parameters,
        body: rust::tokens(&trees[length..]),
        is_function,
        span,
    })
}

/// The parameters, and how many trees there are up to the body.
fn head(trees: &[Tree]) -> syn::Result<(Vec<Parameter>, usize)> {
    let mut bars = (0..trees.len()).filter(|&index| trees[index].is_punct('|'));
    let length = bars.nth(1).map_or(trees.len(), |second| second + 1);
    rust::parse_with(&trees[..length], parameters)
}

/// A `move` changes nothing, as a goal has no local to capture.
fn parameters(input: ParseStream<'_>) -> syn::Result<Vec<Parameter>> {
    input.parse::<Option<Token![move]>>()?;
    input.parse::<Token![|]>()?;
    let mut parameters = Vec::new();
    while !input.peek(Token![|]) {
        let mutability = input.parse()?;
        let name = match input.parse::<Option<Token![_]>>()? {
            Some(underscore) => underscore.into(),
            None => input.parse::<Ident>()?,
        };
        input.parse::<Token![:]>()?;
        parameters.push(Parameter {
            name,
            mutability,
            rust_type: input.parse()?,
        });
        if !input.peek(Token![|]) {
            input.parse::<Token![,]>()?;
        }
    }
    input.parse::<Token![|]>()?;
    Ok(parameters)
}
