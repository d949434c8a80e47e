//! A tree in; one line for each node out, indented as a directory listing is.

use super::{Picture, is_empty_rule, label};
use std::io::{self, Write};

/// Deeper lines give their depth as a number, so that the text stays linear in the tree.
const MOST_INDENTS: usize = 60;

pub fn draw(picture: &Picture<'_>, out: &mut dyn Write) -> io::Result<()> {
    let mut rails: Vec<&str> = Vec::new();
    for (node, place) in picture.root.descendants().zip(&picture.places) {
        if let Some(indents) = place.depth.checked_sub(1) {
            rails.truncate(indents);
            out.write_all(rails.concat().as_bytes())?;
            if indents > MOST_INDENTS {
                write!(out, "({}) ", place.depth)?;
            }
            let (branch, rail) = if place.is_last_child {
                ("└─ ", "   ")
            } else {
                ("├─ ", "│  ")
            };
            out.write_all(branch.as_bytes())?;
            rails.extend((indents < MOST_INDENTS).then_some(rail));
        }
        match node.text() {
            // `{:?}` alone would escape the combining marks of a word too.
            Some(word) => {
                let word = word.replace('\\', r"\\").replace('"', "\\\"");
                writeln!(out, "\"{}\"", super::visible(&word))?;
            }
            None if is_empty_rule(node) => writeln!(out, "{} []", label(node))?,
            None => writeln!(out, "{}", label(node))?,
        }
    }
    Ok(())
}
