//! A tree in; an SVG document out, with the root on top and the words in one row below.
//!
//! Each subtree has a strip of its own that is wide enough for every label in it, and branches
//! slant only between rows. So no label meets another, or a line.

use super::{Picture, children, is_empty_rule, label};
use dcg_runtime::Node;
use std::io::{self, Write};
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

pub fn draw(mut picture: Picture<'_>, out: &mut dyn Write) -> io::Result<()> {
    lay_out(&mut picture);
    let Picture { root, places } = &picture;
    let nodes = || root.descendants().zip(places);
    let baseline = |depth: usize| MARGIN + FONT_SIZE + depth * ROW;
    let depths = nodes().map(|(node, place)| place.depth + usize::from(is_empty_rule(node)));
    let bottom = baseline(depths.max().unwrap_or(0));
    let (width, height) = (places[0].strip + 2 * MARGIN, bottom + DESCENT + MARGIN);
    write!(
        out,
        r##"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}">
<rect width="{width}" height="{height}" fill="#ffffff"/>
<path d=""##
    )?;
    for (index, (node, place)) in nodes().enumerate() {
        let (x, y) = (place.x, baseline(place.depth));
        let (below, above_next) = (y + DESCENT, y + ROW - ASCENT);
        for (child, child_node) in children(index, node).zip(node.children()) {
            write!(out, "M{x} {below}L{} {above_next}", places[child].x)?;
            if child_node.text().is_some() && y + ROW < bottom {
                write!(out, "V{}", bottom - ASCENT)?;
            }
        }
        if is_empty_rule(node) {
            write!(out, "M{x} {below}V{above_next}")?;
        }
    }
    writeln!(
        out,
        r##"" fill="none" stroke="#8c959f"/>
<g font-family="monospace" font-size="{FONT_SIZE}" text-anchor="middle" fill="#1f2328">"##
    )?;
    for (node, place) in nodes() {
        let (x, y) = (place.x, baseline(place.depth));
        if node.text().is_some() {
            let style = r##" fill="#0550ae" font-weight="bold""##;
            write_text(out, x, bottom, style, &label(node))?;
        } else {
            write_text(out, x, y, "", &label(node))?;
        }
        if is_empty_rule(node) {
            write_text(out, x, y + ROW, r##" fill="#6e7781""##, EMPTY)?;
        }
    }
    out.write_all(b"</g>\n</svg>\n")
}

fn write_text(out: &mut dyn Write, x: usize, y: usize, style: &str, text: &str) -> io::Result<()> {
    let text = text
        .replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;");
    writeln!(out, r#"<text x="{x}" y="{y}"{style}>{text}</text>"#)
}

/// Finds the width of each strip from the leaves up, its left edge from the root down, and then
/// the middle of each label from the leaves up. Until the last pass `x` holds the left edge.
fn lay_out(Picture { root, places }: &mut Picture<'_>) {
    let own_width = |node: Node<'_>| label(node).width().max(EMPTY.len()) * COLUMN + GAP;
    for (index, node) in root.descendants().enumerate().rev() {
        let under: usize = children(index, node).map(|child| places[child].strip).sum();
        places[index].strip = under.max(own_width(node));
    }
    places[0].x = MARGIN;
    for (index, node) in root.descendants().enumerate() {
        let under: usize = children(index, node).map(|child| places[child].strip).sum();
        let mut left = places[index].x + (places[index].strip - under) / 2;
        for child in children(index, node) {
            places[child].x = left;
            left += places[child].strip;
        }
    }
    for (index, node) in root.descendants().enumerate().rev() {
        let (place, half) = (places[index], own_width(node) / 2);
        let (least, most) = (place.x + half, place.x + place.strip - half);
        let last = children(index, node).last();
        let between = last.map_or(least, |last| places[index + 1].x.midpoint(places[last].x));
        places[index].x = between.clamp(least, most);
    }
}
