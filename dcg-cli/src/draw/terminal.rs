//! A tree in; one line for each node out, indented as a directory listing is.

use dcg_runtime::Tree;

/// Deeper lines give their depth as a number, so that the text stays linear in the tree.
const MOST_INDENTS: usize = 60;

pub fn draw(tree: &Tree) -> String {
    let mut text = String::new();
    let mut rails: Vec<&str> = Vec::new();
    for placed in super::preorder(tree) {
        if placed.depth > 0 {
            rails.truncate(placed.depth - 1);
            text.extend(rails.iter().take(MOST_INDENTS).copied());
            if rails.len() > MOST_INDENTS {
                text += &format!("({}) ", placed.depth);
            }
            text += if placed.is_last_child {
                "└─ "
            } else {
                "├─ "
            };
            rails.push(if placed.is_last_child { "   " } else { "│  " });
        }
        text += &match placed.node.text() {
            Some(word) => format!("{word:?}\n"),
            None if placed.is_empty_rule() => format!("{} []\n", placed.label()),
            None => format!("{}\n", placed.label()),
        };
    }
    text
}
