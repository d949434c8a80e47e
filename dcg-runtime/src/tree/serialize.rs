//! A tree in, serde's data model out: a flat list, since serializers recurse on what is nested.

use super::{Node, Tree};
use serde::ser::{Serialize, SerializeMap, SerializeSeq, Serializer};

/// The list of all nodes in preorder, so the root is the first. A node is
/// `{"name", "rule", "start", "end", "children"}`, with the children as indices of the list, and a
/// leaf is `{"text", "start", "end"}`.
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
        let mut map = serializer.serialize_map(Some(if rule.is_some() { 5 } else { 3 }))?;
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
