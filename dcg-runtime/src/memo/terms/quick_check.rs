//! A quick check that rules out most of the unifications that would fail.

use crate::memo::terms::{TermId, Terms};

const WIDTH: usize = 32;

/// A byte for each of the first arguments: 0 for a variable, else a hash of its atom or functor.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Signature([u8; WIDTH]);

impl Signature {
    #[inline]
    pub fn new(terms: &Terms, mut arguments: impl Iterator<Item = TermId>) -> Self {
        let mut bytes = [0; WIDTH];
        for byte in &mut bytes {
            let Some(argument) = arguments.next() else {
                break;
            };
            let hash = |principal: TermId| (principal.scrambled() as u8).max(1);
            *byte = terms.principal(argument).map_or(0, hash);
        }
        Self(bytes)
    }

    /// Whether the arguments surely do not unify. It has no branches, so that it vectorises.
    #[inline]
    pub fn clashes(&self, other: &Self) -> bool {
        let differs = |(&a, &b): (&u8, &u8)| if a == b { 0 } else { a.min(b) };
        let bytes = self.0.iter().zip(&other.0).map(differs);
        bytes.fold(0, |any, byte| any | byte) != 0
    }
}
