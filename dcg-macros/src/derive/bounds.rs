//! A generic definition in; out, the types that must convert for it to convert.
//!
//! Those are the associated types that its fields name, such as `P::Name`, and its type parameters.
//! A parameter that is there for its associated types need not, unless a field holds it too.
//! Bounding the fields' whole types would be exact, but rustc cannot prove such bounds for types
//! that hold each other.

use super::model::Form;
use quote::ToTokens;
use syn::visit_mut::{self, VisitMut};
use syn::{DeriveInput, Ident, Type, TypePath, parse_quote};

/// The types that hold values of their arguments.
const CONTAINERS: &str =
    "Box Rc Arc Option Result Range Vec VecDeque BTreeMap BTreeSet HashMap HashSet";

pub fn infer(input: &DeriveInput, forms: &[Form<'_>]) -> Vec<Type> {
    let mut uses = Uses {
        parameters: input
            .generics
            .type_params()
            .map(|parameter| &parameter.ident)
            .collect(),
        is_value: true,
        ..Uses::default()
    };
    for field in forms.iter().flat_map(Form::types) {
        uses.visit_type_mut(&mut field.clone());
    }
    let is_bounded = |name: &&&Ident| uses.held.contains(name) || !uses.projected.contains(name);
    let parameters = uses.parameters.iter().filter(is_bounded);
    let mut bounded: Vec<Type> = parameters.map(|name| parse_quote!(#name)).collect();
    bounded.extend(uses.associated);
    bounded
}

/// The type as a path, without parentheses or the invisible group of a `macro_rules!` fragment.
pub fn as_path(rust_type: &Type) -> Option<&TypePath> {
    match rust_type {
        Type::Group(fragment) => as_path(&fragment.elem),
        Type::Paren(parenthesised) => as_path(&parenthesised.elem),
        Type::Path(path) => Some(path),
        _ => None,
    }
}

#[derive(Default)]
struct Uses<'a> {
    parameters: Vec<&'a Ident>,
    /// The parameters of which a field holds values.
    held: Vec<&'a Ident>,
    /// The parameters of which a field names an associated type, and those types.
    projected: Vec<&'a Ident>,
    associated: Vec<Type>,
    /// Whether the field surely holds values of the type being visited.
    is_value: bool,
}

impl<'a> Uses<'a> {
    /// The parameter that a type starts from: `P` in `P`, `P::Name` and `<P::Name as Trait>::Item`.
    fn root(&self, node: &TypePath) -> Option<&'a Ident> {
        match &node.qself {
            Some(qualified) => self.root(as_path(&qualified.ty)?),
            None if node.path.leading_colon.is_some() => None,
            None => self
                .parameters
                .iter()
                .copied()
                .find(|&name| node.path.segments[0].ident == *name),
        }
    }
}

impl VisitMut for Uses<'_> {
    /// A field holds no value of a type that the length of an array names.
    fn visit_expr_mut(&mut self, _: &mut syn::Expr) {}

    fn visit_type_path_mut(&mut self, node: &mut TypePath) {
        match self.root(node) {
            Some(name) if node.qself.is_none() && node.path.segments.len() == 1 => {
                self.held.extend(self.is_value.then_some(name));
            }
            Some(name) => {
                self.projected.push(name);
                let spelling = node.to_token_stream().to_string();
                if !self
                    .associated
                    .iter()
                    .any(|known| known.to_token_stream().to_string() == spelling)
                {
                    self.associated.push(Type::Path(node.clone()));
                }
            }
            None => {
                let (outer, last) = (
                    self.is_value,
                    &node.path.segments[node.path.segments.len() - 1],
                );
                self.is_value &= CONTAINERS.split(' ').any(|name| last.ident == name);
                visit_mut::visit_type_path_mut(self, node);
                self.is_value = outer;
            }
        }
    }
}
