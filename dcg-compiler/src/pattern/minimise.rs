//! The smallest automaton with the same matches.
//!
//! States are split as in Moore's algorithm, but a round looks only at the states whose successors
//! have just moved, so a long chain costs no more than its length.

use dcg_grammar::dfa::Dfa;
use std::collections::HashMap;

/// `None` where the automaton matches nothing.
pub(super) fn minimise(dfa: &Dfa) -> Option<Dfa> {
    let rows: Vec<&[u16]> = dfa.transitions.chunks(dfa.class_count as usize).collect();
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
    let number: Vec<u16> = blocks.iter().enumerate().map(&mut renumber).collect();
    let mut columns: Vec<Vec<u16>> = Vec::new();
    let mut merged = Vec::new();
    for class in 0..dfa.class_count as usize {
        let column: Vec<u16> = kept
            .iter()
            .map(|&state| number[usize::from(rows[state][class])])
            .collect();
        let known = columns.iter().position(|known| *known == column);
        merged.push(known.unwrap_or(columns.len()) as u8);
        columns.extend(known.is_none().then_some(column));
    }
    Some(Dfa {
        classes: dfa
            .classes
            .iter()
            .map(|&class| merged[usize::from(class)])
            .collect::<Vec<_>>(),
        class_count: columns.len() as u32,
        transitions: (0..kept.len())
            .flat_map(|state| columns.iter().map(move |column| column[state]))
            .collect::<Vec<_>>(),
        accepting: kept
            .iter()
            .map(|&state| dfa.accepting[state])
            .collect::<Vec<_>>(),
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
    let mut blocks: Vec<u16> = accepting
        .iter()
        .map(|&accepts| u16::from(accepts))
        .collect();
    let mut moved: Vec<usize> = (0..rows.len()).filter(|&state| accepting[state]).collect();
    let mut sizes = vec![rows.len() - moved.len(), moved.len()];
    while !moved.is_empty() {
        let mut doubtful = Vec::new();
        for state in std::mem::take(&mut moved) {
            doubtful.extend_from_slice(&predecessors[state]);
        }
        doubtful.sort_unstable();
        doubtful.dedup();
        let mut groups: HashMap<(u16, Vec<u16>), Vec<usize>> = HashMap::new();
        for state in doubtful {
            let targets = rows[state]
                .iter()
                .map(|&target| blocks[usize::from(target)]);
            groups
                .entry((blocks[state], targets.collect()))
                .or_default()
                .push(state);
        }
        // Where a whole block is in doubt its largest group comes last, and stays.
        let mut groups: Vec<Vec<usize>> = groups.into_values().collect();
        groups.sort_by_cached_key(|group| (group.len(), group[0]));
        for group in groups {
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
