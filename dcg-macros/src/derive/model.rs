//! A struct or an enum in; out, the functor of each of its forms, and all errors in the definition.

use super::bounds;
use super::options::{Options, Site};
use dcg_grammar::Word;
use dcg_grammar::syntax::quoted_atom;
use proc_macro_crate::FoundCrate;
use proc_macro2::{Ident, Span, TokenStream};
use quote::{ToTokens, quote};
use std::collections::HashMap;
use syn::ext::IdentExt;
use syn::{Data, DeriveInput, Error, Fields, Generics, Type, parse_quote};

pub struct Model<'a> {
    pub input: &'a DeriveInput,
    /// A hash of the definition.
    pub id: u64,
    /// The path of the `dcg` crate.
    pub dcg: TokenStream,
    /// The type parameters and associated types that must convert.
    pub bounded: Vec<Type>,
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
    pub fn read(input: &'a DeriveInput, id: u64) -> (Self, Vec<Error>) {
        let (mut errors, mut forms) = (Vec::new(), Vec::new());
        let site = match input.data {
            Data::Enum(_) => Site::Enum,
            _ => Site::Struct,
        };
        let options = Options::read(&input.attrs, site, &mut errors);
        match &input.data {
            Data::Struct(data) => {
                forms.push(Form::read(
                    quote!(Self),
                    &input.ident,
                    &data.fields,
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
            Data::Union(data) => {
                errors.push(Error::new(
                    data.union_token.span,
                    "a union has no term; use an enum",
                ));
            }
        }
        check_distinct(&forms, &mut errors);
        let model = Self {
            input,
            id,
            dcg: options
                .crate_path
                .map_or_else(dependency_path, ToTokens::into_token_stream),
            bounded: options
                .bound
                .unwrap_or_else(|| bounds::infer(input, &forms)),
            forms: errors.is_empty().then_some(forms),
        };
        (model, errors)
    }

    /// The type's generics, where each of [`Model::bounded`] implements the trait.
    pub fn generics(&self, conversion: &TokenStream) -> Generics {
        let mut generics = self.input.generics.clone();
        let predicates = &mut generics.make_where_clause().predicates;
        for bounded in &self.bounded {
            predicates.push(parse_quote!(#bounded: #conversion));
        }
        generics
    }

    /// Whether a field may be a `Box`, `Rc` or `Arc` of the type itself. A macro cannot see through
    /// a path or an alias, so rustc decides whether it is.
    pub fn may_be_own(&self, form: &Form<'_>, field: &Type) -> bool {
        const NO_POINTERS: &str = "bool char f32 f64 i8 i16 i32 i64 i128 isize u8 u16 u32 u64 u128 usize \
            String Cow Option Range Vec VecDeque BTreeMap BTreeSet HashMap HashSet";
        let last = bounds::as_path(field).and_then(|path| path.path.segments.last());
        form.functor.is_some()
            && last.is_some_and(|last| !NO_POINTERS.split(' ').any(|name| last.ident == name))
    }
}

/// A derive gets no `$crate`, so the name of the dependency comes from the user's manifest.
fn dependency_path() -> TokenStream {
    match proc_macro_crate::crate_name("dcg") {
        Ok(FoundCrate::Name(name)) if name != "dcg" => {
            let name = Ident::new_raw(&name, Span::call_site());
            quote!(::#name)
        }
        _ => quote!(::dcg),
    }
}

impl<'a> Form<'a> {
    fn read(
        constructor: TokenStream,
        ident: &'a Ident,
        fields: &'a Fields,
        options: &Options,
        errors: &mut Vec<Error>,
    ) -> Self {
        for field in fields {
            Options::read(&field.attrs, Site::Field, errors);
        }
        if fields.len() > Word::MOST_ARGUMENTS {
            let message = format!("a term has at most {} arguments", Word::MOST_ARGUMENTS);
            errors.push(Error::new(ident.span(), message));
        }
        let problem = match &options.rename {
            Some(_) => Some("`transparent` leaves no functor to `rename`"),
            None => (fields.len() != 1).then_some("`transparent` needs exactly one field"),
        };
        if let (Some(span), Some(message)) = (options.transparent, problem) {
            errors.push(Error::new(span, message));
        }
        let name = match &options.rename {
            Some(name) => name.clone(),
            None => snake_case(&ident.unraw().to_string()),
        };
        Self {
            constructor,
            ident,
            fields,
            functor: options.transparent.is_none().then_some(name),
        }
    }

    pub fn types(&self) -> impl Iterator<Item = &'a Type> + use<'a> {
        self.fields.iter().map(|field| &field.ty)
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
            errors.push(Error::new(form.ident.span(), message));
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
