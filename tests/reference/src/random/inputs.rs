//! Inputs worth trying on a grammar: sentences of its skeleton, near misses, and very short ones.

use std::collections::BTreeSet;

use super::Dice;
use crate::meaning::flat::{Flat, FlatItem};
use crate::{Lexis, Terminal};

const MOST_TERMINALS: usize = 10;
const MOST_EXPANSIONS: usize = 60;
const MOST_SENTENCES: usize = 14;

/// `None` where the skeleton yields too few short sentences.
pub(super) fn random(flat: &Flat, literals: &[&str], dice: &mut Dice) -> Option<BTreeSet<String>> {
    let mut sentences = BTreeSet::new();
    for _ in 0..MOST_SENTENCES * 8 {
        if sentences.len() < MOST_SENTENCES {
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
    let spaced = |pieces: &Vec<String>| spaced(pieces, &flat.source.lexis, dice);
    Some(sentences.iter().chain(&misses).map(spaced).collect())
}

fn sentence(flat: &Flat, literals: &[&str], dice: &mut Dice) -> Option<Vec<String>> {
    let entry = FlatItem::Call(0, Vec::new());
    let (mut pending, mut pieces) = (vec![&entry], Vec::new());
    for _ in 0..MOST_EXPANSIONS {
        let Some(step) = pending.pop() else {
            return (pieces.len() <= MOST_TERMINALS).then_some(pieces);
        };
        match step {
            FlatItem::Terminal(terminal) => pieces.push(piece(terminal, literals, dice)),
            FlatItem::Call(callee, _) => {
                let rules: Vec<_> = flat.rules_of(*callee).map(|(_, rule)| rule).collect();
                // The longer the sentence, the likelier the shortest rule.
                let tries = 1 + (pieces.len() + pending.len()) / 3;
                let picks = (0..tries).map(|_| dice.pick(&rules));
                let rule = picks.min_by_key(|rule| rule.body.len())?;
                let is_visible =
                    |step: &&FlatItem| matches!(step, FlatItem::Call(..) | FlatItem::Terminal(_));
                pending.extend(rule.body.iter().rev().filter(is_visible));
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
        Terminal::Class(class, _) => (class, 1),
        Terminal::Token(token, _) if token.is_number && dice.one_in(20) => return "2".repeat(20),
        Terminal::Token(token, _) => (&token.characters, dice.pick(&[1, 1, 2, 3])),
    };
    let characters: Vec<_> = characters.chars().collect();
    (0..length).map(|_| dice.pick(&characters)).collect()
}

fn spaced(pieces: &[String], lexis: &Lexis, dice: &mut Dice) -> String {
    match lexis {
        Lexis::Words => pieces.join(" "),
        Lexis::Text { skips_spaces, .. } if !skips_spaces => pieces.concat(),
        Lexis::Text { .. } => (pieces.iter().map(String::as_str).chain([""]))
            .flat_map(|piece| [dice.pick(&["", " ", " ", "  "]), piece])
            .collect(),
    }
}
