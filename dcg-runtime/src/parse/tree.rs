//! A parse in; its tree out, unless that would pass the memory limit.

use crate::error::Error;
use crate::limits::Exceeded;
use crate::parse::{Derivation, Parse};
use crate::replay;
use crate::tree::Tree;
use dcg_grammar::Item;

impl Parse<'_> {
    /// As [`tree`](Self::tree), for input that may be large.
    ///
    /// # Errors
    ///
    /// Where the tree would pass the memory limit, or the system has no room for it.
    #[inline]
    pub fn try_tree(&self) -> Result<Tree, Error> {
        if let Derivation::Repaired(tree) = &self.derivation {
            return Ok(tree());
        }
        let (problem, rules) = (&self.problem, &*self.rules());
        let mut leaves = 0;
        for rule in rules {
            for item in &problem.grammar.rules[rule.index()].body {
                leaves += usize::from(matches!(item, Item::Terminal(..)));
            }
        }
        let pieces = if problem.grammar.skips() { leaves } else { 0 };
        let bytes = (rules.len() + leaves) * Tree::NODE_SIZE
            + pieces * Tree::PIECE_SIZE
            + problem.input.bytes.len();
        let most = self.store.bounds.memory;
        if bytes + self.store.heap.bytes_held() > most {
            return Err(Exceeded::Memory(most).into());
        }
        // Fail here rather than abort halfway. The nodes and the stack of open rules grow by
        // doubling, and the stack can be as large as the nodes.
        if bytes > 1 << 22 && Vec::<u8>::new().try_reserve_exact(3 * bytes).is_err() {
            return Err(Exceeded::Allocation.into());
        }
        Ok(replay::tree(problem, rules))
    }
}
