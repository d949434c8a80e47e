//! The `#[dcg(...)]` attributes of one item in, their settings and errors out.

use proc_macro2::Span;
use syn::punctuated::Punctuated;
use syn::spanned::Spanned;
use syn::{Attribute, Error, Expr, ExprLit, Lit, LitStr, Meta, Path, Token, Type};

/// What the attributes stand on.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Site {
    Struct,
    Enum,
    Variant,
    Field,
}

#[derive(Default)]
pub struct Options {
    pub rename: Option<String>,
    pub transparent: Option<Span>,
    pub crate_path: Option<Path>,
    pub bound: Option<Vec<Type>>,
}

impl Options {
    pub fn read(attributes: &[Attribute], site: Site, errors: &mut Vec<Error>) -> Self {
        let mut options = Self::default();
        for attribute in attributes
            .iter()
            .filter(|attribute| attribute.path().is_ident("dcg"))
        {
            let settings =
                attribute.parse_args_with(Punctuated::<Meta, Token![,]>::parse_terminated);
            let set = settings.and_then(|all| {
                all.iter()
                    .try_for_each(|setting| options.set(setting, site))
            });
            errors.extend(set.err());
        }
        options
    }

    fn set(&mut self, setting: &Meta, site: Site) -> syn::Result<()> {
        let is_functor = matches!(site, Site::Struct | Site::Variant);
        let is_type = matches!(site, Site::Struct | Site::Enum);
        let is = |name: &str| setting.path().is_ident(name);
        let refuse = |message: &str| Error::new_spanned(setting, message);
        let repeated = match setting {
            Meta::NameValue(pair) if is_functor && is("rename") => {
                let name = string(&pair.value)
                    .ok_or_else(|| refuse("expected a string, as in `rename = \"name\"`"))?;
                self.rename.replace(name.value()).is_some()
            }
            Meta::Path(name) if is_functor && is("transparent") => {
                self.transparent.replace(name.span()).is_some()
            }
            Meta::NameValue(syn::MetaNameValue { value, .. }) if is_type && is("crate") => {
                let path =
                    string(value).map_or_else(|| syn::parse2(quote::quote!(#value)), LitStr::parse);
                self.crate_path
                    .replace(path.map_err(|_| refuse("expected a path"))?)
                    .is_some()
            }
            Meta::List(list) if is_type && is("bound") => {
                let types =
                    list.parse_args_with(Punctuated::<Type, Token![,]>::parse_terminated)?;
                self.bound.replace(types.into_iter().collect()).is_some()
            }
            _ => {
                return Err(refuse(match site {
                    Site::Struct => {
                        "a struct takes `rename = \"name\"`, `transparent`, `bound(types)` or `crate = path`"
                    }
                    Site::Enum => {
                        "an enum takes `bound(types)` or `crate = path`; `rename` and `transparent` go on a variant"
                    }
                    Site::Variant => "a variant takes `rename = \"name\"` or `transparent`",
                    Site::Field => "a field takes no option: fields are the arguments, in order",
                }));
            }
        };
        if repeated {
            return Err(refuse("this option is given twice"));
        }
        Ok(())
    }
}

fn string(value: &Expr) -> Option<&LitStr> {
    match value {
        Expr::Group(fragment) => string(&fragment.expr),
        Expr::Lit(ExprLit {
            lit: Lit::Str(text),
            ..
        }) if text.suffix().is_empty() => Some(text),
        _ => None,
    }
}
