//! Inputs worth trying on a grammar: sentences of its skeleton, near misses, and very short ones.

use std::collections::BTreeSet;

use super::Dice;
use crate::meaning::flat::{Flat, FlatItem, Scope};
use crate::{Lexis, OwnedTerm, Skips, Terminal};

const MOST_TERMINALS: usize = 10;
const MOST_EXPANSIONS: usize = 60;

/// `None` where the skeleton yields too few short sentences.
pub(super) fn random(
    flat: &Flat,
    literals: &[&str],
    most: usize,
    dice: &mut Dice,
) -> Option<BTreeSet<String>> {
    let mut sentences = BTreeSet::new();
    for _ in 0..most * 8 {
        if sentences.len() < most {
            sentences.extend(sentence(flat, literals, dice));
        }
    }
    if sentences.len() < 4 {
        return None;
    }
    let mut misses = vec![Vec::new(), vec![dice.pick(literals).to_owned()]];
    for sentence in sentences.iter().step_by(2) {
        let mut miss = sentence.clone();
        let at = dice.below(miss.len() + 1);
        if at < miss.len() && dice.one_in(2) {
            miss.remove(at);
        } else {
            miss.insert(at, dice.pick(literals).to_owned());
        }
        misses.push(miss);
    }
    let spaced = |pieces: &Vec<String>| spaced(pieces, flat, dice);
    Some(sentences.iter().chain(&misses).map(spaced).collect())
}

fn sentence(flat: &Flat, literals: &[&str], dice: &mut Dice) -> Option<Vec<String>> {
    let entry = FlatItem::Call(0, Vec::new());
    let (mut pending, mut pieces) = (vec![(&entry, String::new())], Vec::new());
    for _ in 0..MOST_EXPANSIONS {
        let Some((step, mut indentation)) = pending.pop() else {
            return (pieces.len() <= MOST_TERMINALS).then_some(pieces);
        };
        match step {
            FlatItem::Terminal(terminal) => pieces.push(piece(terminal, literals, dice)),
            FlatItem::Aligned { .. } => pieces.push(format!("\n{indentation}")),
            FlatItem::Take(count, _) => {
                let count = if let OwnedTerm::Int(count) = *count {
                    count
                } else {
                    1
                };
                pieces.extend((0..count).map(|_| dice.pick(literals).to_owned()));
            }
            FlatItem::Call(callee, _) | FlatItem::Scoped(_, callee, _) => {
                if let FlatItem::Scoped(Scope::Block, ..) = step {
                    indentation += dice.pick(&[" ", " ", "  ", "\t"]);
                }
                let rules: Vec<_> = flat.rules_of(*callee).map(|(_, rule)| rule).collect();
                // The longer the sentence, the likelier the shortest rule.
                let tries = 1 + (pieces.len() + pending.len()) / 3;
                let picks = (0..tries).map(|_| dice.pick(&rules));
                let rule = picks.min_by_key(|rule| rule.body.len())?;
                let is_visible =
                    |step: &&FlatItem| step.is_symbol() || matches!(step, FlatItem::Aligned { .. });
                let steps = rule.body.iter().rev().filter(is_visible);
                pending.extend(steps.map(|step| (step, indentation.clone())));
            }
            _ => {}
        }
    }
    None
}

fn piece(terminal: &Terminal, literals: &[&str], dice: &mut Dice) -> String {
    let (characters, length) = match terminal {
        Terminal::Literal(text) => return (*text).to_owned(),
        Terminal::Caseless(text) => return dice.pick(&[text.to_uppercase(), (*text).to_owned()]),
        Terminal::Any(_) => return dice.pick(literals).to_owned(),
        Terminal::Integer(integer, _) => {
            let (low, high) = (
                dice.pick(&["\0", "\x01", "\x01", "\x02", "\x03"]),
                "\0".repeat(integer.width - 1),
            );
            return if integer.is_big {
                high + low
            } else {
                low.to_owned() + &high
            };
        }
        Terminal::Class(class, _) => (class, 1),
        Terminal::Token(token, _) if token.is_number && dice.one_in(20) => return "2".repeat(20),
        Terminal::Token(token, _) => (&token.characters, dice.pick(&[1, 1, 2, 3])),
    };
    let characters: Vec<_> = characters.chars().collect();
    (0..length).map(|_| dice.pick(&characters)).collect()
}

fn spaced(pieces: &[String], flat: &Flat, dice: &mut Dice) -> String {
    let text = match &flat.source.lexis {
        Lexis::Words => return pieces.join(" "),
        Lexis::Tokens => return pieces.iter().map(|piece| &piece[..1]).collect(),
        Lexis::Text(text) => text,
    };
    let mut gaps = vec![""];
    if !text.blanks.is_empty() {
        gaps.extend([" ", " ", "  "]);
    }
    if text.skips_comments {
        gaps.extend(["", "", dice.pick(&["<>", "<c<>c>", "<c><>", "<c"])]);
    }
    if flat
        .rules
        .iter()
        .any(|rule| rule.skips == Some(Skips::Tildes))
    {
        gaps.extend(["", "", "", "~"]);
    }
    let mut input = String::new();
    for piece in pieces.iter().map(String::as_str).chain([""]) {
        let starts_line = input.trim_end_matches([' ', '\t']).ends_with('\n');
        if gaps.len() > 1 && (!starts_line || dice.one_in(12)) {
            input += dice.pick(&gaps);
        }
        input += piece;
    }
    input
}
