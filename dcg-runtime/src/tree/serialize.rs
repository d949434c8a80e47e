//! A tree in, serde's data model out: a flat list, since serializers recurse on what is nested.

use super::{Node, Piece, Tree, Trivia};
use serde::ser::{Serialize, SerializeMap, SerializeSeq, Serializer};

/// The list of all nodes in preorder, so the root is the first. A node is
/// `{"name", "rule", "start", "end", "children"}`, with the children as indices of the list, and a
/// leaf is `{"text", "start", "end"}`.
///
/// These fields are there only where they say something: a leaf's `"token"`, `"missing"` and
/// `"trivia"`, and the root's `"trailing"`. The last two are lists of [`Piece`]s.
impl Serialize for Tree {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.root().descendants().map(Row))
    }
}

struct Row<'t>(Node<'t>);

impl Serialize for Row<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let Self(node) = self;
        let rule = node.name().zip(node.rule());
        let (key, trivia) = match node.index {
            0 => ("trailing", node.tree.trailing()),
            _ => ("trivia", node.trivia()),
        };
        let optional = [node.token().is_some(), node.is_missing(), trivia.len() > 0];
        let fields = if rule.is_some() { 5 } else { 3 } + optional.iter().filter(|&&is| is).count();
        let mut map = serializer.serialize_map(Some(fields))?;
        if let Some((name, number)) = rule {
            map.serialize_entry("name", name)?;
            map.serialize_entry("rule", &number)?;
        } else {
            map.serialize_entry("text", node.text().unwrap_or_default())?;
        }
        map.serialize_entry("start", &node.range().start)?;
        map.serialize_entry("end", &node.range().end)?;
        if rule.is_some() {
            map.serialize_entry("children", &ChildIndices(*node))?;
        }
        if let Some(token) = node.token() {
            map.serialize_entry("token", token)?;
        }
        if node.is_missing() {
            map.serialize_entry("missing", &true)?;
        }
        if trivia.len() > 0 {
            map.serialize_entry(key, &trivia)?;
        }
        map.end()
    }
}

/// The list of the pieces that are left.
impl Serialize for Trivia<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.clone())
    }
}

/// `{"text", "start", "end"}`, and `"name"` if it has one.
impl Serialize for Piece<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(Some(3 + usize::from(self.name().is_some())))?;
        map.serialize_entry("text", self.text())?;
        map.serialize_entry("start", &self.range().start)?;
        map.serialize_entry("end", &self.range().end)?;
        if let Some(name) = self.name() {
            map.serialize_entry("name", name)?;
        }
        map.end()
    }
}

struct ChildIndices<'t>(Node<'t>);

impl Serialize for ChildIndices<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut indices = serializer.serialize_seq(Some(self.0.children().count()))?;
        for child in self.0.children() {
            indices.serialize_element(&child.index)?;
        }
        indices.end()
    }
}
