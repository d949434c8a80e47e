//! What depends on the order of Prolog's search in; rules that mean the same in any order out, or the
//! reason why there are none. This is the feature `prolog`.
//!
//! | Module | Job |
//! |---|---|
//! | `control` | `->`, `\+` and nested cuts, as rules with one cut each |
//! | `pushback` | Pushback of what was just read, as lookahead |
//! | `classes` | A character and a test of its type, as one terminal |
//! | `library` | Calls of the library that need no recursion |
//! | `modes` | What is known of a term: ground, free, or neither |
//! | `analysis`, `walk` | A copy of each nonterminal for each way of calling it |
//! | `misfit` | The type tests of the library, on the arguments that are bound |
//! | `cuts` | A cut as `once` of what precedes it, and `not` of the same in later rules |
//! | `recursion`, `progress` | A guard on each cycle that may read no input |

mod analysis;
mod classes;
mod control;
mod cuts;
mod library;
mod misfit;
mod modes;
mod progress;
mod pushback;
mod recursion;
mod walk;

use crate::lower::Lowerer;
use dcg_grammar::{Name, RuleTerm, graph};

impl Lowerer<'_> {
    /// The `ordered` nonterminals depend on the order of Prolog's search, and those in `ending` on whether
    /// any input may be left after them.
    pub(super) fn follow_search(
        &mut self,
        callers: &[Vec<usize>],
        ordered: Vec<usize>,
        ending: Vec<usize>,
    ) {
        let copies = analysis::run(
            self,
            graph::reachable(callers, ordered),
            graph::reachable(callers, ending),
        );
        if !self.has_error() && self.prolog.newly_after_several.is_empty() {
            self.guard_cycles(&copies);
        }
    }

    /// One term that holds these.
    fn tuple(&mut self, mut terms: Vec<RuleTerm>) -> RuleTerm {
        match terms.len() {
            0 => RuleTerm::Atom(Name::NIL),
            1 => terms.remove(0),
            _ => RuleTerm::Compound(self.grammar.names.intern("values"), terms),
        }
    }
}
