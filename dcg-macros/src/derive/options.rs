//! The `#[dcg(...)]` attributes of one item in, their settings and errors out.

use proc_macro2::Span;
use syn::meta::ParseNestedMeta;
use syn::spanned::Spanned;
use syn::{Attribute, LitStr, Path};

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
    pub rename: Option<LitStr>,
    pub transparent: Option<Span>,
    pub crate_path: Option<Path>,
}

impl Options {
    pub fn read(attributes: &[Attribute], site: Site, errors: &mut Vec<syn::Error>) -> Self {
        let mut options = Self::default();
        for attribute in attributes {
            if attribute.path().is_ident("dcg") {
                let read = attribute.parse_nested_meta(|meta| options.set(&meta, site));
                errors.extend(read.err());
            }
        }
        options
    }

    fn set(&mut self, meta: &ParseNestedMeta<'_>, site: Site) -> syn::Result<()> {
        let is_functor = matches!(site, Site::Struct | Site::Variant);
        let is_type = matches!(site, Site::Struct | Site::Enum);
        let repeated = if is_functor && meta.path.is_ident("rename") {
            self.rename.replace(meta.value()?.parse()?).is_some()
        } else if is_functor && meta.path.is_ident("transparent") {
            self.transparent.replace(meta.path.span()).is_some()
        } else if is_type && meta.path.is_ident("crate") {
            let value = meta.value()?;
            let path = if value.peek(LitStr) {
                value.parse::<LitStr>()?.parse()?
            } else {
                value.parse()?
            };
            self.crate_path.replace(path).is_some()
        } else {
            return Err(meta.error(match site {
                Site::Struct => {
                    "a struct takes `rename = \"name\"`, `transparent` or `crate = path`"
                }
                Site::Enum => {
                    "an enum takes only `crate = path`; `rename` and `transparent` go on a variant"
                }
                Site::Variant => "a variant takes `rename = \"name\"` or `transparent`",
                Site::Field => "a field takes no option: fields are the arguments, in order",
            }));
        };
        if repeated {
            return Err(meta.error("this option is given twice"));
        }
        Ok(())
    }
}
