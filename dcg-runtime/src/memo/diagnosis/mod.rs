//! Why a query has no parse or more than one, what could come next, and how to repair the input.
//!
//! | Module | Job |
//! |---|---|
//! | `noted` | The chart that the others read |
//! | `failure` | The error for no parse, put together from the next ten |
//! | `awaited` | The place of the failure, and all that waits there |
//! | `incomplete` | A last word that more letters could put right |
//! | `layout` | Indentation or a stated length that is at fault |
//! | `expected` | What could have stood at the place, and what it is called |
//! | `completion` | The fewest terminals that finish the input from each item |
//! | `opening` | The bracket or keyword that is still open |
//! | `lexeme` | The word or operator that was found, and tokens that break off |
//! | `chained` | A `#[nonassoc]` operator after another |
//! | `clash` | The arguments or the goal that turned the input down |
//! | `starts` | The rules that the input at the place could start, for those two |
//! | `repair` | The cheapest edits after which parsing goes on |
//! | `continuations` | The terminals that can follow a start of a sentence |
//! | `ambiguity` | The error for a second parse |

pub(super) mod ambiguity;
mod awaited;
mod chained;
mod clash;
mod completion;
pub(super) mod continuations;
mod expected;
pub(super) mod failure;
mod incomplete;
mod layout;
pub(super) mod lexeme;
mod noted;
mod opening;
pub(super) mod repair;
mod starts;
