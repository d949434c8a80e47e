//! The rules that a search completed, in postorder, in; the leftmost derivation, in preorder, out.

use dcg_grammar::{Grammar, RuleId};
use dcg_plan::Completion;

/// Each subtree so far is a linked list of its rules.
pub(super) struct Preorder {
    /// Each with the index of the next.
    rules: Vec<(RuleId, u32)>,
    subtrees: Vec<List>,
}

/// The first and last of some rules. A loop's hole is an empty list, and always comes last.
type List = Option<(u32, u32)>;

impl Preorder {
    pub fn with_capacity(rules: usize) -> Self {
        Self {
            rules: Vec::with_capacity(rules),
            subtrees: Vec::new(),
        }
    }

    fn one(&mut self, rule: RuleId) -> List {
        self.rules.push((rule, u32::MAX));
        let index = self.rules.len() as u32 - 1;
        Some((index, index))
    }

    fn join(rules: &mut [(RuleId, u32)], left: List, right: List) -> List {
        let (Some((first, end)), Some((start, last))) = (left, right) else {
            return left.or(right);
        };
        rules[end as usize].1 = start;
        Some((first, last))
    }

    pub fn complete(&mut self, grammar: &Grammar, completion: Completion) {
        let (own, children) = match completion {
            Completion::HOLE => (None, 0),
            Completion::FILL => (None, 2),
            Completion { rule, .. } => {
                (self.one(rule), grammar.rules[rule.index()].calls().count())
            }
        };
        let end = self.subtrees.len() - completion.later as usize;
        let lists = &mut self.subtrees[end - children..end];
        if completion.delayed > 0 {
            lists[..=completion.delayed as usize].rotate_left(1);
        }
        let whole = (lists.iter()).fold(own, |all, &child| Self::join(&mut self.rules, all, child));
        if completion.later == 0 {
            self.subtrees.truncate(end - children);
            self.subtrees.push(whole);
        } else {
            self.subtrees.splice(end - children..end, [whole]);
        }
    }

    /// Puts a leftmost derivation in the place of the latest subtree.
    pub fn replace(&mut self, derivation: &[RuleId]) {
        let whole = derivation.iter().fold(None, |all, &rule| {
            let next = self.one(rule);
            Self::join(&mut self.rules, all, next)
        });
        self.subtrees.pop();
        self.subtrees.push(whole);
    }

    pub fn finish(self) -> Vec<RuleId> {
        let mut next = self.subtrees[0].map_or(u32::MAX, |(first, _)| first);
        let mut derivation = Vec::with_capacity(self.rules.len());
        while let Some(&(rule, after)) = self.rules.get(next as usize) {
            derivation.push(rule);
            next = after;
        }
        derivation
    }
}
