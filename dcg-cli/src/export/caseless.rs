//! Literals that ignore case, such as the quoted strings of ABNF, as a class for each character.
//!
//! In: a grammar. Out: the same language with no such literal, where classes can say it. Those that
//! stay are refused: a whole word in `words`, a keyword, and one whose cases differ in length in `bytes`.

use dcg_grammar::dfa::Dfa;
use dcg_grammar::{Grammar, InputKind, Item, Terminal, TerminalId, Token};

pub(super) fn to_classes(grammar: &mut Grammar) {
    let mut spellings: Vec<Option<Vec<Item>>> = Vec::new();
    for index in 0..grammar.terminals.len() {
        let classes = match grammar.terminals[index] {
            Terminal::Token(token) => classes(grammar.input, &grammar.tokens[token.index()]),
            _ => None,
        };
        let mut add = |class: Terminal| {
            let known = grammar.terminals.iter().position(|other| *other == class);
            let index = known.unwrap_or_else(|| {
                grammar.terminals.push(class);
                grammar.terminals.len() - 1
            });
            Item::Terminal(TerminalId::new(index), None)
        };
        spellings.push(classes.map(|classes| classes.into_iter().map(&mut add).collect()));
    }
    for rule in &mut grammar.rules {
        let spell = |item: Item| match item {
            Item::Terminal(id, None) if let Some(items) = &spellings[id.index()] => items.clone(),
            _ => vec![item],
        };
        rule.body = rule.body.drain(..).flat_map(spell).collect();
    }
}

/// The automaton of such a literal is a chain, with the cases of a character between two states.
fn classes(input: InputKind, token: &Token) -> Option<Vec<Terminal>> {
    if input.is_split() || token.literal.is_none() || !token.keyword_of.is_empty() {
        return None;
    }
    let (mut state, mut classes) = (Dfa::START, Vec::new());
    while !token.pattern.accepts(state) {
        let mut steps = Vec::new();
        units(input, &token.pattern, state, &[], &mut steps);
        state = steps.first()?.1;
        let ranges = steps
            .iter()
            .map(|&(unit, next)| (next == state).then_some((unit, unit)));
        classes.push(Terminal::Class(ranges.collect::<Option<_>>()?));
    }
    Some(classes)
}

/// Adds each character or byte that leads on after the bytes `read`, in order, with where it leads.
fn units(input: InputKind, pattern: &Dfa, state: u16, read: &[u8], steps: &mut Vec<(u32, u16)>) {
    for byte in (0..=u8::MAX).filter(|&byte| pattern.step(state, byte) != Dfa::DEAD) {
        let (read, next) = ([read, &[byte]].concat(), pattern.step(state, byte));
        match str::from_utf8(&read) {
            _ if input == InputKind::Bytes => steps.push((byte.into(), next)),
            Ok(text) => steps.extend(text.chars().map(|character| (character.into(), next))),
            Err(_) => units(input, pattern, next, &read, steps),
        }
    }
}
