//! A lexer's tokens in, their words out.
//!
//! Nearly all tokens are variants with no field or with one. The name of such a variant is looked up
//! once, and kept in a table. A token without a field then costs one read of that table, and a token
//! with one costs a cell more. Any other, as of a hand-written [`IntoTerm`], is built in full.

use super::IntoTerm;
use super::builder::{Builder, write_borrowed};
use crate::error::Error;
use crate::term::{Store, Word};

/// No term has this word.
const UNKNOWN: Word = Word(0);

/// For each [`IntoTerm::small_variant`] that has been met, its word, or its functor if it has a field.
/// Only the former is flagged as ground.
pub(crate) struct TokenWriter([Word; 1 << u8::BITS]);

impl TokenWriter {
    /// The most tokens that are written at once.
    pub const BATCH: usize = u64::BITS as usize;

    #[inline]
    pub fn new() -> Self {
        Self([UNKNOWN; _])
    }

    /// Fills `words`, which is as long as `tokens`. Each kind of token has a pass of its own, so that
    /// no branch has to guess which kind comes next.
    #[inline]
    pub fn write<'i, T: IntoTerm>(
        &mut self,
        tokens: &'i [T],
        words: &mut [Word],
        store: &mut Store<'i>,
    ) -> Result<(), Error> {
        let mut unfinished = 0_u64;
        for (token, word) in tokens.iter().zip(&mut *words).rev() {
            *word = self.0[usize::from(T::small_variant(token))];
            unfinished = unfinished << 1 | u64::from(!word.is_ground());
        }

        if let Some(mut builder) = Builder::inside_field(store) {
            for index in bits(std::mem::take(&mut unfinished)) {
                if words[index] == UNKNOWN {
                    unfinished |= 1 << index;
                } else {
                    let field = T::only_field(&tokens[index], &mut builder)?;
                    words[index] = builder.functor(words[index].name(), &[field])?.0;
                }
            }
        }

        for index in bits(unfinished) {
            let word = write_borrowed(store, &tokens[index])?;
            words[index] = word;
            if let variant @ 1.. = T::small_variant(&tokens[index]) {
                self.0[usize::from(variant)] = match word.arity() {
                    0 => word,
                    arity => Word::functor(word.name(), arity),
                };
            }
        }
        Ok(())
    }
}

/// The places of the bits that are set, lowest first.
#[inline]
fn bits(mut set: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let lowest = (set != 0).then(|| set.trailing_zeros() as usize)?;
        set &= set - 1;
        Some(lowest)
    })
}
