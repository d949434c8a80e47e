//! The smallest automaton with the same matches.
//!
//! States are split as in Moore's algorithm, but a round looks only at the states whose successors
//! have just moved, so a long chain costs no more than its length.

use dcg_grammar::dfa::Dfa;
use dcg_grammar::hashed::Map;
use dcg_grammar::sort;
use dcg_grammar::vectors::{Consume, PushAll};

/// `None` where the automaton matches nothing.
pub(super) fn minimise(dfa: &Dfa) -> Option<Dfa> {
    let rows: Vec<&[u16]> = dfa
        .transitions
        .chunks(dfa.class_count as usize)
        .collect_vec();
    let blocks = equivalent_states(&rows, &dfa.accepting);
    if blocks[usize::from(Dfa::DEAD)] == blocks[usize::from(Dfa::START)] {
        return None;
    }
    // Numbered by their first states, the dead and the starting block keep their numbers.
    let (mut numbers, mut kept) = (vec![None; rows.len() + 1], Vec::new());
    let mut renumber = |(state, &block): (usize, &u16)| {
        *numbers[usize::from(block)].get_or_insert_with(|| {
            kept.push(state);
            (kept.len() - 1) as u16
        })
    };
    let number: Vec<u16> = blocks.iter().enumerate().map_vec(&mut renumber);
    let mut columns: Vec<Vec<u16>> = Vec::new();
    let mut merged = Vec::new();
    for class in 0..dfa.class_count as usize {
        let column: Vec<u16> = kept
            .iter()
            .map_vec(|&state| number[usize::from(rows[state][class])]);
        let known = columns.iter().position(|known| *known == column);
        merged.push(known.unwrap_or(columns.len()) as u8);
        columns.push_some(known.is_none().then_some(column));
    }
    Some(Dfa {
        classes: dfa
            .classes
            .iter()
            .map_vec(|&class| merged[usize::from(class)]),
        class_count: columns.len() as u32,
        transitions: (0..kept.len())
            .flat_map(|state| columns.iter().map(move |column| column[state]))
            .collect_vec(),
        accepting: kept.iter().map_vec(|&state| dfa.accepting[state]),
    })
}

/// A block for each state, such that no text tells two states of one block apart.
fn equivalent_states(rows: &[&[u16]], accepting: &[bool]) -> Vec<u16> {
    let mut predecessors = vec![Vec::new(); rows.len()];
    for (state, row) in rows.iter().enumerate() {
        let mut targets = row.to_vec();
        targets.dedup();
        for &target in &targets {
            predecessors[usize::from(target)].push(state);
        }
    }
    let mut blocks: Vec<u16> = accepting.iter().map_vec(|&accepts| u16::from(accepts));
    let mut moved: Vec<usize> = (0..rows.len()).filter_vec(|&state| accepting[state]);
    let mut sizes = vec![rows.len() - moved.len(), moved.len()];
    while !moved.is_empty() {
        let mut doubtful = Vec::new();
        for state in std::mem::take(&mut moved) {
            doubtful.extend_from_slice(&predecessors[state]);
        }
        sort::ascending(&mut doubtful);
        doubtful.dedup();
        let mut groups: Map<(u16, Vec<u16>), Vec<usize>> = Map::default();
        for state in doubtful {
            let targets = rows[state]
                .iter()
                .map(|&target| blocks[usize::from(target)]);
            groups
                .get_or_default((blocks[state], targets.collect_vec()))
                .push(state);
        }
        // Where a whole block is in doubt its largest group comes last, and stays.
        let mut groups = groups.into_pairs();
        sort::by_key(&mut groups, |(_, group)| group.len());
        for (_, group) in groups {
            let size = &mut sizes[usize::from(blocks[group[0]])];
            if *size > group.len() {
                *size -= group.len();
                for &state in &group {
                    blocks[state] = sizes.len() as u16;
                }
                sizes.push(group.len());
                moved.extend(group);
            }
        }
    }
    blocks
}
