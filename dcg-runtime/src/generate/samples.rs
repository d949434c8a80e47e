//! The endless iterator over random sentences: a random derivation, then random text for it, again
//! and again until the two make a sentence.

use super::derivations::Derivations;
use super::random::{Attempt, Dice, RandomDerivations, RandomTexts};
use super::writer::Writer;
use super::{Generate, Sentence};
use crate::error::Error;
use std::fmt;
use std::iter::FusedIterator;

/// What an attempt costs besides its steps, in steps.
const SET_UP: u64 = 200;
/// After this many attempts in vain the size drops by a third: a long sentence has more places at which a
/// lookahead or a goal can turn it away.
const ATTEMPTS_PER_SIZE: usize = 4;
/// A grammar whose sentences have this many faults in a row is taken to have no others.
const MOST_FAULTS: usize = 1000;

/// Random sentences of an entry, from [`Generate::sample`].
#[must_use = "sentences are found only as they are asked for"]
pub struct Samples<'g>(State<'g>);

enum State<'g> {
    Unasked(Box<Generate<'g>>, u64),
    Sampling(Box<Sampler<'g>>),
    Done,
}

impl<'g> Samples<'g> {
    #[inline]
    pub(super) fn new(generate: Generate<'g>, seed: u64) -> Self {
        Self(State::Unasked(Box::new(generate), seed))
    }
}

impl<'g> Iterator for Samples<'g> {
    type Item = Result<Sentence<'g>, Error>;

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        let sampler = match std::mem::replace(&mut self.0, State::Done) {
            State::Unasked(generate, seed) => Sampler::new(*generate, seed).map(Box::new),
            State::Sampling(sampler) => Ok(sampler),
            State::Done => return None,
        };
        Some(sampler.and_then(|mut sampler| {
            let sentence = sampler.sentence()?;
            self.0 = State::Sampling(sampler);
            Ok(sentence)
        }))
    }
}

impl FusedIterator for Samples<'_> {}

impl fmt::Debug for Samples<'_> {
    #[inline]
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Samples").finish_non_exhaustive()
    }
}

struct Sampler<'g> {
    derivations: Derivations<'g>,
    random: RandomDerivations,
    texts: RandomTexts,
    writer: Writer<'g>,
    most_tokens: usize,
}

impl<'g> Sampler<'g> {
    #[inline]
    fn new(generate: Generate<'g>, seed: u64) -> Result<Self, Error> {
        let (writer, most_tokens) = (Writer::new(&generate)?, generate.most_tokens);
        let mut derivations = generate
            .derivations()?
            .ok_or_else(|| no_sentence(most_tokens))?;
        let random = RandomDerivations::new(&mut derivations, Dice(seed), most_tokens);
        let texts = RandomTexts::new(Dice(!seed));
        Ok(Self {
            derivations,
            random,
            texts,
            writer,
            most_tokens,
        })
    }

    #[inline]
    fn sentence(&mut self) -> Result<Sentence<'g>, Error> {
        let (mut attempts, mut size, mut faults) = (0_usize, 0_usize, 0);
        self.derivations.solver.steps = 0;
        loop {
            self.derivations.solver.steps += SET_UP;
            if attempts.is_multiple_of(ATTEMPTS_PER_SIZE) {
                size = match size {
                    0 => RandomDerivations::pick_size(&mut self.derivations, self.most_tokens),
                    _ => size - size.div_ceil(3),
                };
            }
            attempts = attempts.wrapping_add(1);
            match self
                .random
                .attempt(&mut self.derivations, size, self.most_tokens)?
            {
                Attempt::Found => {}
                Attempt::GaveUp => continue,
                Attempt::NoneExists => return Err(no_sentence(self.most_tokens)),
            }
            let derivation = self.derivations.current();
            match self.writer.write(
                &mut self.derivations.solver,
                &derivation,
                Some(&mut self.texts),
            )? {
                Some(Ok(sentence)) => {
                    self.random.note_used(&derivation.rules);
                    return Ok(sentence);
                }
                Some(Err(fault)) if faults == MOST_FAULTS => return Err(fault),
                Some(Err(_)) => faults += 1,
                None => {}
            }
        }
    }
}

#[inline]
fn no_sentence(most_tokens: usize) -> Error {
    let plural = if most_tokens == 1 { "" } else { "s" };
    Error::usage(format!(
        "cannot generate: there is no sentence of at most {most_tokens} terminal{plural}"
    ))
}
