//! A struct or an enum in; out, the functor of each of its forms, and all errors in the definition.

use super::definition::{Definition, Field, Variant};
use super::options::{Options, Site};
use super::{Error, crate_path};
use dcg_grammar::Word;
use dcg_grammar::syntax::quoted_atom;
use proc_macro2::{Ident, TokenStream};
use quote::quote;
use std::collections::HashMap;

pub struct Model<'a> {
    pub input: &'a Definition,
    /// A hash of the definition.
    pub id: u64,
    /// The path of the `dcg` crate.
    pub dcg: TokenStream,
    /// `None` after an error.
    pub forms: Option<Vec<Form<'a>>>,
}

/// A struct, or one variant of an enum.
pub struct Form<'a> {
    /// `Self` or `Self::Variant`.
    pub constructor: TokenStream,
    pub ident: &'a Ident,
    pub fields: &'a [Field],
    /// `None` where the form is transparent: its term is that of its one field.
    pub functor: Option<String>,
}

impl<'a> Model<'a> {
    pub fn read(input: &'a Definition, id: u64) -> (Self, Vec<Error>) {
        let mut errors = Vec::new();
        let site = if input.keyword == "enum" {
            Site::Enum
        } else {
            Site::Struct
        };
        let options = Options::read(&input.attributes, site, &mut errors);
        let mut forms = Vec::new();
        for variant in &input.variants {
            if site == Site::Enum {
                let (name, options) = (
                    &variant.name,
                    Options::read(&variant.attributes, Site::Variant, &mut errors),
                );
                forms.push(Form::read(
                    quote!(Self::#name),
                    variant,
                    &options,
                    &mut errors,
                ));
            } else {
                forms.push(Form::read(quote!(Self), variant, &options, &mut errors));
            }
        }
        if input.keyword == "union" {
            errors.push((
                [input.keyword.span(); 2],
                "a union has no term; use an enum".to_owned(),
            ));
        }
        check_distinct(&forms, &mut errors);
        let model = Self {
            input,
            id,
            dcg: options.crate_path.unwrap_or_else(crate_path::from_manifest),
            forms: errors.is_empty().then_some(forms),
        };
        (model, errors)
    }

    /// Whether a field of a form with a functor is a `Box`, `Rc` or `Arc` of the type itself.
    pub fn is_own(&self, form: &Form<'_>, field: &TokenStream) -> bool {
        let spelling = |tokens: &TokenStream| tokens.to_string().replace([' ', '\n'], "");
        let field = spelling(field);
        let Some((pointer, inner)) = field
            .strip_suffix('>')
            .and_then(|rest| rest.split_once('<'))
        else {
            return false;
        };
        form.functor.is_some()
            && matches!(pointer.rsplit(':').next(), Some("Box" | "Rc" | "Arc"))
            && (inner == "Self" || inner == spelling(&self.input.own_type()))
    }
}

impl<'a> Form<'a> {
    fn read(
        constructor: TokenStream,
        variant: &'a Variant,
        options: &Options,
        errors: &mut Vec<Error>,
    ) -> Self {
        let (ident, fields) = (&variant.name, &variant.fields);
        for field in fields {
            Options::read(&field.attributes, Site::Field, errors);
        }
        if fields.len() > Word::MOST_ARGUMENTS {
            let message = format!("a term has at most {} arguments", Word::MOST_ARGUMENTS);
            errors.push(([ident.span(); 2], message));
        }
        let problem = match &options.rename {
            Some(_) => Some("`transparent` leaves no functor to `rename`"),
            None => (fields.len() != 1).then_some("`transparent` needs exactly one field"),
        };
        if let (Some(span), Some(message)) = (options.transparent, problem) {
            errors.push(([span; 2], message.to_owned()));
        }
        let name = match &options.rename {
            Some(name) => name.clone(),
            None => snake_case(ident.to_string().trim_start_matches("r#")),
        };
        Self {
            constructor,
            ident,
            fields,
            functor: options.transparent.is_none().then_some(name),
        }
    }

    /// `add/2`, or `nil` for an atom. A transparent form has none.
    pub fn signature(&self) -> Option<String> {
        let name = quoted_atom(self.functor.as_ref()?.as_bytes());
        Some(match self.fields.len() {
            0 => name.into_owned(),
            arity => format!("{name}/{arity}"),
        })
    }
}

fn check_distinct(forms: &[Form<'_>], errors: &mut Vec<Error>) {
    let mut owners = HashMap::new();
    for form in forms {
        if let Some(signature) = form.signature()
            && let Some(earlier) = owners.insert(signature.clone(), form.ident)
        {
            let message = format!(
                "`{earlier}` and `{}` are both the functor `{signature}`; \
                 give one another name with `#[dcg(rename = \"name\")]`",
                form.ident
            );
            errors.push(([form.ident.span(); 2], message));
        }
    }
}

/// `AddOne` becomes `add_one`, and `HTTPServer` becomes `http_server`.
fn snake_case(name: &str) -> String {
    let letters: Vec<char> = name.chars().collect();
    let mut snake = String::new();
    for (index, letter) in letters.iter().enumerate() {
        if letter.is_uppercase() && index > 0 && letters[index - 1] != '_' {
            let ends_acronym = letters
                .get(index + 1)
                .is_some_and(|next| next.is_lowercase());
            if ends_acronym || !letters[index - 1].is_uppercase() {
                snake.push('_');
            }
        }
        snake.extend(letter.to_lowercase());
    }
    snake
}
