//! Searches on a graph given as successor lists. None of them recurses.

use std::collections::VecDeque;

/// Marks every node that a path leads to from `roots`, the roots included.
pub fn reachable(successors: &[Vec<usize>], roots: Vec<usize>) -> Vec<bool> {
    let (mut seen, mut pending) = (vec![false; successors.len()], roots);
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
        for &to in targets {
            predecessors[to].push(from);
        }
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
    let cyclic = (0..successors.len()).map(on_cycle).collect();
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

/// The nodes that a search for a fixed point has yet to look at again, oldest first.
pub struct Worklist {
    queue: VecDeque<usize>,
    is_queued: Vec<bool>,
}

impl Worklist {
    pub fn full(nodes: usize) -> Self {
        Self {
            queue: (0..nodes).collect(),
            is_queued: vec![true; nodes],
        }
    }

    pub fn pop(&mut self) -> Option<usize> {
        let node = self.queue.pop_front()?;
        self.is_queued[node] = false;
        Some(node)
    }

    pub fn add(&mut self, nodes: &[usize]) {
        for &node in nodes {
            if !std::mem::replace(&mut self.is_queued[node], true) {
                self.queue.push_back(node);
            }
        }
    }
}
