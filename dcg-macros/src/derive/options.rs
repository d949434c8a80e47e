//! The `#[dcg(...)]` attributes of one item in, their settings and errors out.

use super::Error;
use super::definition::{list, trees};
use dcg_compiler::trees::{is_punct, is_word, stream};
use proc_macro2::{Delimiter, Group, Span, TokenStream, TokenTree};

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
    pub crate_path: Option<TokenStream>,
}

impl Options {
    pub fn read(attributes: &[Group], site: Site, errors: &mut Vec<Error>) -> Self {
        let mut options = Self::default();
        for attribute in attributes {
            match &opened(attribute)[..] {
                [name, TokenTree::Group(settings)] if is_word(name, "dcg") => {
                    for setting in list(&opened(settings)) {
                        if let Err(message) = options.set(setting, site) {
                            let ends = [setting.first(), setting.last()];
                            let spans =
                                ends.map(|end| end.map_or(settings.span(), TokenTree::span));
                            errors.push((spans, message.to_owned()));
                            break;
                        }
                    }
                }
                [name, rest @ ..]
                    if is_word(name, "dcg")
                        && rest.first().is_none_or(|next| is_punct(next, '=')) =>
                {
                    errors.push((
                        [name.span(); 2],
                        "expected options in parentheses: `#[dcg(...)]`".to_owned(),
                    ));
                }
                _ => {}
            }
        }
        options
    }

    fn set(&mut self, setting: &[TokenTree], site: Site) -> Result<(), &'static str> {
        let is_functor = matches!(site, Site::Struct | Site::Variant);
        let is_type = matches!(site, Site::Struct | Site::Enum);
        let repeated = match setting {
            [name, equals, value]
                if is_functor && is_word(name, "rename") && is_punct(equals, '=') =>
            {
                self.rename
                    .replace(text(value).ok_or("expected a string, as in `rename = \"name\"`")?)
                    .is_some()
            }
            [name] if is_functor && is_word(name, "transparent") => {
                self.transparent.replace(name.span()).is_some()
            }
            [name, equals, first, ..]
                if is_type && is_word(name, "crate") && is_punct(equals, '=') =>
            {
                let path = match text(first) {
                    Some(path) => path.parse().or(Err("expected a path"))?,
                    None => stream(&setting[2..]),
                };
                self.crate_path.replace(path).is_some()
            }
            _ => {
                return Err(match site {
                    Site::Struct => {
                        "a struct takes `rename = \"name\"`, `transparent` or `crate = path`"
                    }
                    Site::Enum => {
                        "an enum takes only `crate = path`; `rename` and `transparent` go on a variant"
                    }
                    Site::Variant => "a variant takes `rename = \"name\"` or `transparent`",
                    Site::Field => "a field takes no option: fields are the arguments, in order",
                });
            }
        };
        if repeated {
            return Err("this option is given twice");
        }
        Ok(())
    }
}

/// What a group holds, without the invisible groups that `macro_rules!` puts around its arguments.
fn opened(group: &Group) -> Vec<TokenTree> {
    let mut all = Vec::new();
    for tree in trees(group.stream()) {
        match tree {
            TokenTree::Group(inner) if inner.delimiter() == Delimiter::None => {
                all.append(&mut opened(&inner))
            }
            _ => all.push(tree),
        }
    }
    all
}

fn text(tree: &TokenTree) -> Option<String> {
    match litrs::Literal::parse(tree.to_string()) {
        Ok(litrs::Literal::String(text)) => Some(text.value().to_owned()),
        _ => None,
    }
}
