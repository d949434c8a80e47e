//! Input with no parse, or with two: messages, recovery and continuations.

#[cfg(feature = "load")]
mod cases;
mod closure_errors;
#[cfg(feature = "load")]
mod damage;
mod memo_diagnoses;
mod messages;
mod recovery;
mod tokens;
