//! Calls of the library that are better written out, or that deserve a warning.

use crate::diagnostic::Span;
use crate::lower::Lowerer;
use crate::lower::definitions::DefinitionId;
use crate::lower::scope::Scope;
use crate::syntax::{Form, Kind, Node};

impl Lowerer<'_> {
    /// A list that is written out needs no recursion, so the grammar can stay generated code.
    pub(in crate::lower) fn expand_library_call(
        &mut self,
        id: DefinitionId,
        arguments: &[Node],
        span: Span,
        scope: &mut Scope,
    ) -> bool {
        let definition = &self.definitions.list[id.index()];
        let name = self.grammar.names.text(definition.signature.name);
        let mut branches = Vec::new();
        match (name, arguments) {
            _ if !definition.is_library => return false,
            ("member", [element, list]) if list.kind == Kind::List => {
                for each in &list.children {
                    branches.push(self.node("=", vec![element.clone(), each.clone()], span));
                }
            }
            ("length", [list, length]) if let Kind::Int(length @ 0..=6) = length.kind => {
                let elements = vec![Node::leaf(Kind::Anonymous, span); length as usize];
                branches.push(self.node(
                    "=",
                    vec![list.clone(), Node::new(Kind::List, elements, span)],
                    span,
                ));
            }
            _ => {
                if definition.signature.form == Form::Rule
                    && !matches!(
                        name,
                        "$terminals"
                            | "$body"
                            | "$stuck"
                            | "$end"
                            | "eos"
                            | "remainder"
                            | "sequence"
                            | "optional"
                            | "string"
                            | "string_without"
                    )
                {
                    self.warn_of_input(span, "reads characters");
                }
                return false;
            }
        }
        self.nested_branches(branches, span, Form::Plain, scope);
        true
    }
}
