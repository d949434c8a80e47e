//! A tree in; an SVG document out, with the root on top and the words in one row below.
//!
//! Each subtree has a strip of its own that is wide enough for every label in it, and branches
//! slant only between rows. So no label meets another, or a line.

use super::{Placed, preorder};
use dcg_runtime::Tree;
use unicode_width::UnicodeWidthStr;

const FONT_SIZE: usize = 14;
/// A little more than a column of the common monospace fonts at that size.
const COLUMN: usize = 9;
const GAP: usize = 16;
const ROW: usize = 46;
const MARGIN: usize = 12;
/// From a label's baseline to where lines end above it, and start below it.
const ASCENT: usize = 15;
const DESCENT: usize = 6;
const EMPTY: &str = "[]";

pub fn draw(tree: &Tree) -> String {
    let nodes = preorder(tree);
    let (centres, width) = centres(&nodes);
    let baseline = |depth: usize| MARGIN + FONT_SIZE + depth * ROW;
    let depths = nodes
        .iter()
        .map(|node| node.depth + usize::from(node.is_empty_rule()));
    let bottom = baseline(depths.max().unwrap_or(0));
    let (width, height) = (width + 2 * MARGIN, bottom + DESCENT + MARGIN);

    let (mut lines, mut labels) = (String::new(), String::new());
    for (node, &x) in nodes.iter().zip(&centres) {
        let y = baseline(node.depth);
        if let Some(parent) = node.parent {
            lines += &format!(
                "M{} {}L{x} {}",
                centres[parent],
                y - ROW + DESCENT,
                y - ASCENT
            );
        }
        if node.is_word() {
            if y < bottom {
                lines += &format!("V{}", bottom - ASCENT);
            }
            labels += &label(
                x,
                bottom,
                r##" fill="#0550ae" font-weight="bold""##,
                &node.label(),
            );
        } else {
            labels += &label(x, y, "", &node.label());
        }
        if node.is_empty_rule() {
            lines += &format!("M{x} {}V{}", y + DESCENT, y + ROW - ASCENT);
            labels += &label(x, y + ROW, r##" fill="#6e7781""##, EMPTY);
        }
    }
    format!(
        r##"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}">
<rect width="{width}" height="{height}" fill="#ffffff"/>
<path d="{lines}" fill="none" stroke="#8c959f"/>
<g font-family="monospace" font-size="{FONT_SIZE}" text-anchor="middle" fill="#1f2328">
{labels}</g>
</svg>
"##
    )
}

fn label(x: usize, y: usize, style: &str, text: &str) -> String {
    let text = text
        .replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;");
    format!("<text x=\"{x}\" y=\"{y}\"{style}>{text}</text>\n")
}

/// Where the middle of each label is, and the width of the whole.
fn centres(nodes: &[Placed<'_>]) -> (Vec<usize>, usize) {
    let own = nodes
        .iter()
        .map(|node| node.label().width().max(EMPTY.len()) * COLUMN + GAP);
    let own: Vec<usize> = own.collect();
    let mut under = vec![0; nodes.len()];
    for (index, node) in nodes.iter().enumerate().rev() {
        if let Some(parent) = node.parent {
            under[parent] += under[index].max(own[index]);
        }
    }
    let strip = |index: usize| under[index].max(own[index]);

    let mut left = vec![MARGIN; nodes.len()];
    let mut next_child_left = vec![0; nodes.len()];
    for (index, node) in nodes.iter().enumerate() {
        if let Some(parent) = node.parent {
            left[index] = next_child_left[parent];
            next_child_left[parent] += strip(index);
        }
        next_child_left[index] = left[index] + (strip(index) - under[index]) / 2;
    }

    let mut centres = vec![0; nodes.len()];
    let mut outer_children: Vec<Option<(usize, usize)>> = vec![None; nodes.len()];
    for (index, node) in nodes.iter().enumerate().rev() {
        let (least, most) = (
            left[index] + own[index] / 2,
            left[index] + strip(index) - own[index] / 2,
        );
        let between = outer_children[index].map_or(least, |(first, last)| first.midpoint(last));
        centres[index] = between.clamp(least, most);
        if let Some(parent) = node.parent {
            let last = outer_children[parent].map_or(centres[index], |(_, last)| last);
            outer_children[parent] = Some((centres[index], last));
        }
    }
    (centres, strip(0))
}
