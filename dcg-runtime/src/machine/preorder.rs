//! The rules that a search completed, in postorder, in; the leftmost derivation, in preorder, out.

use dcg_grammar::{Grammar, RuleId};
use dcg_plan::Completion;

/// Each subtree so far is a linked list of its rules.
#[derive(Default)]
pub(super) struct Preorder {
    /// Each with the index of the next.
    rules: Vec<(RuleId, u32)>,
    subtrees: Vec<List>,
    /// One more than the number of calls of each rule that has been completed, and otherwise 0.
    calls: Vec<u32>,
}

/// The first and last of some rules. A loop's hole is an empty list, and always comes last.
type List = (u32, u32);

const NONE: u32 = u32::MAX;
const EMPTY: List = (NONE, NONE);

impl Preorder {
    pub fn new(grammar: &Grammar) -> Self {
        Self {
            calls: vec![0; grammar.rules.len()],
            ..Self::default()
        }
    }

    #[inline]
    fn one(&mut self, rule: RuleId) -> List {
        self.rules.push((rule, NONE));
        let index = self.rules.len() as u32 - 1;
        (index, index)
    }

    #[inline]
    fn join(rules: &mut [(RuleId, u32)], left: List, right: List) -> List {
        match (left, right) {
            (list, (NONE, _)) | ((NONE, _), list) => list,
            ((first, end), (start, last)) => {
                rules[end as usize].1 = start;
                (first, last)
            }
        }
    }

    #[inline]
    pub fn complete(&mut self, grammar: &Grammar, completion: Completion) {
        let Completion { rule, .. } = completion;
        let (own, children) = match self.calls.get_mut(rule.index()) {
            None if completion == Completion::HOLE => (EMPTY, 0),
            // It is `Completion::FILL`.
            None => (EMPTY, 2),
            Some(calls) => {
                if *calls == 0 {
                    *calls = grammar.rules[rule.index()].calls().count() as u32 + 1;
                }
                let children = *calls as usize - 1;
                (self.one(rule), children)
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
        let whole = derivation.iter().fold(EMPTY, |all, &rule| {
            let next = self.one(rule);
            Self::join(&mut self.rules, all, next)
        });
        self.subtrees.pop();
        self.subtrees.push(whole);
    }

    pub fn finish(self) -> Vec<RuleId> {
        let mut next = self.subtrees[0].0;
        let mut derivation = Vec::with_capacity(self.rules.len());
        while let Some(&(rule, after)) = self.rules.get(next as usize) {
            derivation.push(rule);
            next = after;
        }
        derivation
    }
}
