//! A struct or an enum in; out, the functor of each of its forms, and all errors in the definition.

use super::crate_path;
use super::options::{Options, Site};
use dcg_grammar::Word;
use dcg_grammar::hashed::Map;
use dcg_grammar::syntax::quoted_atom;
use dcg_grammar::vectors::CollectVec;
use proc_macro2::TokenStream;
use quote::{ToTokens, quote};
use syn::ext::IdentExt;
use syn::{Data, DeriveInput, Fields, Ident, Path};

pub struct Model<'a> {
    pub input: &'a DeriveInput,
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
    pub fields: &'a Fields,
    /// `None` where the form is transparent: its term is that of its one field.
    pub functor: Option<String>,
}

impl<'a> Model<'a> {
    pub fn read(input: &'a DeriveInput) -> (Self, Vec<syn::Error>) {
        let mut errors = Vec::new();
        let site = match input.data {
            Data::Enum(_) => Site::Enum,
            _ => Site::Struct,
        };
        let options = Options::read(&input.attrs, site, &mut errors);
        let mut forms = Vec::new();
        match &input.data {
            Data::Struct(data) => {
                let (ident, fields) = (&input.ident, &data.fields);
                forms.push(Form::read(
                    quote!(Self),
                    ident,
                    fields,
                    &options,
                    &mut errors,
                ));
            }
            Data::Enum(data) => {
                for syn::Variant {
                    attrs,
                    ident,
                    fields,
                    ..
                } in &data.variants
                {
                    let options = Options::read(attrs, Site::Variant, &mut errors);
                    forms.push(Form::read(
                        quote!(Self::#ident),
                        ident,
                        fields,
                        &options,
                        &mut errors,
                    ));
                }
            }
            Data::Union(data) => errors.push(syn::Error::new(
                data.union_token.span,
                "a union has no term; use an enum",
            )),
        }
        check_distinct(&forms, &mut errors);
        let model = Self {
            input,
            dcg: (options.crate_path)
                .map_or_else(crate_path::from_manifest, Path::into_token_stream),
            forms: errors.is_empty().then_some(forms),
        };
        (model, errors)
    }

    /// Whether a field of a form with a functor is a `Box`, `Rc` or `Arc` of the type itself.
    pub fn is_own(&self, form: &Form<'_>, field: &syn::Type) -> bool {
        let spelling = |tokens: TokenStream| tokens.to_string().replace([' ', '\n'], "");
        let (name, (_, arguments, _)) = (&self.input.ident, self.input.generics.split_for_impl());
        let field = spelling(field.to_token_stream());
        let Some((pointer, inner)) = field
            .strip_suffix('>')
            .and_then(|rest| rest.split_once('<'))
        else {
            return false;
        };
        form.functor.is_some()
            && matches!(pointer.rsplit(':').next(), Some("Box" | "Rc" | "Arc"))
            && (inner == "Self" || inner == spelling(quote!(#name #arguments)))
    }
}

impl<'a> Form<'a> {
    fn read(
        constructor: TokenStream,
        ident: &'a Ident,
        fields: &'a Fields,
        options: &Options,
        errors: &mut Vec<syn::Error>,
    ) -> Self {
        for field in fields {
            Options::read(&field.attrs, Site::Field, errors);
        }
        if fields.len() > Word::MOST_ARGUMENTS {
            let message = format!("a term has at most {} arguments", Word::MOST_ARGUMENTS);
            errors.push(syn::Error::new(ident.span(), message));
        }
        let problem = match &options.rename {
            Some(_) => Some("`transparent` leaves no functor to `rename`"),
            None => (fields.len() != 1).then_some("`transparent` needs exactly one field"),
        };
        if let (Some(span), Some(message)) = (options.transparent, problem) {
            errors.push(syn::Error::new(span, message));
        }
        let name = match &options.rename {
            Some(name) => name.value(),
            None => snake_case(&ident.unraw().to_string()),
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

fn check_distinct(forms: &[Form<'_>], errors: &mut Vec<syn::Error>) {
    let mut owners = Map::default();
    for form in forms {
        if let Some(signature) = form.signature()
            && let Some(earlier) = owners.insert(signature.clone(), form.ident)
        {
            let message = format!(
                "`{earlier}` and `{}` are both the functor `{signature}`; \
                 give one another name with `#[dcg(rename = \"name\")]`",
                form.ident
            );
            errors.push(syn::Error::new(form.ident.span(), message));
        }
    }
}

/// `AddOne` becomes `add_one`, and `HTTPServer` becomes `http_server`.
fn snake_case(name: &str) -> String {
    let letters: Vec<char> = name.chars().collect_vec();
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
