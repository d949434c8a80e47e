//! Input with no parse, or with two: messages, recovery and continuations.

mod memo_diagnoses;
mod messages;
mod recovery;
