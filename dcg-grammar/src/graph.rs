//! Searches on a graph given as successor lists. None of them recurses.

use crate::vectors::CollectVec;

/// Marks every node that a path leads to from `roots`, the roots included.
pub fn reachable(successors: &[Vec<usize>], roots: impl IntoIterator<Item = usize>) -> Vec<bool> {
    let mut seen = vec![false; successors.len()];
    let mut pending: Vec<usize> = roots.into_iter().collect_vec();
    while let Some(node) = pending.pop() {
        if !std::mem::replace(&mut seen[node], true) {
            pending.extend_from_slice(&successors[node]);
        }
    }
    seen
}

/// The graph with every edge turned round.
pub fn reversed(successors: &[Vec<usize>]) -> Vec<Vec<usize>> {
    let mut predecessors = vec![Vec::new(); successors.len()];
    for (from, targets) in successors.iter().enumerate() {
        targets.iter().for_each(|&to| predecessors[to].push(from));
    }
    predecessors
}

/// The strongly connected components of a graph.
#[derive(Clone, Debug)]
pub struct Components {
    /// The component of each node. An edge never leads to a later component.
    pub of: Vec<usize>,
    pub members: Vec<Vec<usize>>,
    /// Whether each node lies on a cycle.
    pub cyclic: Vec<bool>,
}

/// Kosaraju's algorithm.
pub fn components(successors: &[Vec<usize>]) -> Components {
    let mut of = vec![usize::MAX; successors.len()];
    let mut members = Vec::new();
    for root in postorder(&reversed(successors)).into_iter().rev() {
        let (mut pending, mut found) = (vec![root], Vec::new());
        while let Some(node) = pending.pop() {
            if of[node] == usize::MAX {
                of[node] = members.len();
                found.push(node);
                pending.extend_from_slice(&successors[node]);
            }
        }
        if !found.is_empty() {
            members.push(found);
        }
    }
    let on_cycle = |node: usize| successors[node].iter().any(|&next| of[next] == of[node]);
    let cyclic = (0..successors.len()).map(on_cycle).collect_vec();
    Components {
        of,
        members,
        cyclic,
    }
}

/// Every node, in the order in which a depth-first search leaves them.
pub fn postorder(successors: &[Vec<usize>]) -> Vec<usize> {
    let mut seen = vec![false; successors.len()];
    let mut order = Vec::with_capacity(successors.len());
    for root in 0..successors.len() {
        if std::mem::replace(&mut seen[root], true) {
            continue;
        }
        let mut path = vec![(root, successors[root].iter())];
        while let Some((node, rest)) = path.last_mut() {
            if let Some(&next) = rest.find(|&&next| !seen[next]) {
                seen[next] = true;
                path.push((next, successors[next].iter()));
            } else {
                order.push(*node);
                path.pop();
            }
        }
    }
    order
}
