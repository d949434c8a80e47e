//! The rules that a search completed, in postorder, in; the leftmost derivation, in preorder, out.
//!
//! The rules so far are one linked list, in preorder, and each goes in just before its first child.

use dcg_grammar::RuleId;
use dcg_plan::Completion;

/// An index into the list. The first entry is only its head, and is also what the last links to.
type Link = u32;

const HEAD: Link = 0;
/// A longer list is grown by remapping its pages, which copies nothing.
const MOST_RESERVED: usize = 1 << 20;

#[derive(Default)]
pub(super) struct Preorder {
    /// Each with the next.
    list: Vec<(RuleId, Link)>,
    /// For each subtree that has no parent yet, the entry before it. A loop's hole has no entry of its own.
    subtrees: Vec<Link>,
    last: Link,
}

impl Preorder {
    /// With room for about this many rules.
    pub fn new(rules: usize) -> Self {
        let mut list = Vec::with_capacity(rules.min(MOST_RESERVED));
        list.push((RuleId(0), HEAD));
        Self {
            list,
            ..Self::default()
        }
    }

    #[inline(always)]
    fn insert_after(&mut self, before: Link, rule: RuleId) -> Link {
        let own = self.list.len() as Link;
        let next = std::mem::replace(&mut self.list[before as usize].1, own);
        self.list.push((rule, next));
        self.last = std::hint::select_unpredictable(next == HEAD, own, self.last);
        own
    }

    #[inline(always)]
    pub fn complete(&mut self, completion: &Completion) {
        if completion.delayed | completion.later != 0 {
            return self.complete_out_of_turn(completion);
        }
        let before = match completion.children as usize {
            0 => *self.subtrees.push_mut(self.last),
            children => {
                let first = self.subtrees.len() - children;
                let before = self.subtrees[first];
                self.subtrees.truncate(first + 1);
                before
            }
        };
        if completion.is_rule() {
            self.insert_after(before, completion.rule);
        }
    }

    /// The same where the children are not just the latest subtrees, in order.
    #[cold]
    fn complete_out_of_turn(&mut self, completion: &Completion) {
        let end = self.subtrees.len() - completion.later as usize;
        let first = end - completion.children as usize;
        if completion.delayed > 0 {
            self.move_subtree(first, first + 1 + completion.delayed as usize);
        }
        let before = self.entry_before(first);
        self.subtrees.drain(first..end);
        self.subtrees.insert(first, before);
        if completion.is_rule() {
            let own = self.insert_after(before, completion.rule);
            self.relink(first + 1, before, own);
        }
    }

    /// The entry before the subtree with this index, which may be the one that is yet to come.
    fn entry_before(&self, index: usize) -> Link {
        self.subtrees.get(index).copied().unwrap_or(self.last)
    }

    /// Moves the subtree at `from` to just before that at `to`. Those between have to be joined to it next.
    fn move_subtree(&mut self, from: usize, to: usize) {
        let [before, own_end, others_end] = [from, from + 1, to].map(|at| self.entry_before(at));
        if before != own_end && own_end != others_end {
            let [own, others, rest] =
                [before, own_end, others_end].map(|link| self.list[link as usize].1);
            self.list[before as usize].1 = others;
            self.list[others_end as usize].1 = own;
            self.list[own_end as usize].1 = rest;
            self.relink(to, others_end, own_end);
        }
    }

    /// From `index` on, whatever came after the entry `old` now comes after `new`.
    fn relink(&mut self, index: usize, old: Link, new: Link) {
        for link in self.subtrees[index..].iter_mut().chain([&mut self.last]) {
            if *link == old {
                *link = new;
            }
        }
    }

    /// Puts a leftmost derivation in the place of the latest subtree.
    pub fn replace(&mut self, derivation: &[RuleId]) {
        self.last = self.entry_before(self.subtrees.len() - 1);
        self.list[self.last as usize].1 = HEAD;
        for &rule in derivation {
            self.insert_after(self.last, rule);
        }
    }

    pub fn finish(self) -> Vec<RuleId> {
        let mut derivation = Vec::with_capacity(self.list.len());
        let mut next = self.list[HEAD as usize].1;
        while next != HEAD {
            let (rule, after) = self.list[next as usize];
            derivation.push(rule);
            next = after;
        }
        derivation
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Each subtree is a plain vector.
    fn complete_plainly(subtrees: &mut Vec<Vec<RuleId>>, completion: Completion) {
        let end = subtrees.len() - completion.later as usize;
        let first = end - completion.children as usize;
        if completion.delayed > 0 {
            subtrees[first..=first + completion.delayed as usize].rotate_left(1);
        }
        let own = completion.is_rule().then_some(completion.rule);
        let whole = own.into_iter().chain(subtrees[first..end].concat());
        subtrees.splice(first..end, [whole.collect()]);
    }

    #[test]
    fn the_list_agrees_with_nested_vectors() {
        let mut seed = 1_u64;
        let mut below = |bound: usize| {
            seed = seed.wrapping_mul(6364136223846793005).wrapping_add(1);
            (seed >> 33) as u32 % bound as u32
        };
        for _ in 0..2000 {
            let (mut preorder, mut subtrees) = (Preorder::new(0), Vec::new());
            for rule in (0..12).map(RuleId) {
                let later = below(subtrees.len() + 1).saturating_sub(1);
                let children = below(subtrees.len() - later as usize + 1).min(3);
                let completion = match (below(5), children) {
                    (0, _) => Completion::HOLE,
                    (1, 2..) => Completion::FILL,
                    _ => Completion {
                        delayed: below(children.max(1) as usize),
                        ..Completion::new(rule, children)
                    },
                };
                let completion = Completion {
                    later,
                    ..completion
                };
                preorder.complete(&completion);
                complete_plainly(&mut subtrees, completion);
                if below(8) == 0 {
                    let derivation = vec![rule, RuleId(99)];
                    preorder.replace(&derivation);
                    subtrees.splice(subtrees.len() - 1.., [derivation]);
                }
            }
            assert_eq!(preorder.finish(), subtrees.concat());
        }
    }
}
