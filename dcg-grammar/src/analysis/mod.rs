//! What a grammar's terminals and nonterminals can match, with the arguments dropped.
//!
//! The planner, the chart, diagnosis, generation and the compiler's checks all ask here.
//!
//! | Question | Answer |
//! |---|---|
//! | Can a nonterminal be empty? | [`skeleton::nullable`](crate::skeleton::nullable), which [`Relation`] and [`Sets`] keep |
//! | What can start or end where this terminal comes next? | [`Relation::reach`], in linear time |
//! | Which terminals can start, or follow, each symbol? | [`Sets`], the closure of that relation |
//! | Which bytes or keys can a terminal start with? | [`first`] |
//! | What is a terminal's shortest text, and a nonterminal's fewest terminals? | [`shortest`] |
//! | Which text takes automata to such and such states? | [`search`] |

pub mod first;
mod lookahead;
mod relation;
pub mod search;
mod sets;
pub mod shortest;

pub use lookahead::Lookahead;
pub use relation::{Node, Relation, TerminalUse};
pub use sets::Sets;
