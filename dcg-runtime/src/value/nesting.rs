//! How deep a conversion has gone. Past the depth limit it is an error, not an overflow.

use crate::limits::{Bounds, Exceeded};

/// The stack that dropping one level of boxed values takes in an unoptimised build.
const DROP_FRAME: u32 = 128;

#[derive(Clone, Copy, Debug)]
pub(super) struct Nesting {
    /// The number of conversions under way.
    level: u32,
    /// Where the stack stood when the outermost one began.
    stack_mark: u32,
}

impl Nesting {
    pub const OUTSIDE: Self = Self {
        level: 0,
        stack_mark: 0,
    };

    #[inline]
    pub fn is_outside(self) -> bool {
        self.level == 0
    }

    /// One level further in, if that needs no closer look.
    #[inline]
    pub fn shallow(self, bounds: &Bounds) -> Option<Self> {
        let is_ordinary = self.level.wrapping_sub(1) < bounds.shallow_depth;
        let level = self.level.wrapping_add(1);
        is_ordinary.then_some(Self { level, ..self })
    }

    #[inline]
    pub fn deeper(self, bounds: &Bounds) -> Result<Self, Exceeded> {
        match self.shallow(bounds) {
            Some(deeper) => Ok(deeper),
            None if self.is_outside() => Ok(Self {
                level: 1,
                stack_mark: stack_position(),
            }),
            None => self.measured(bounds),
        }
    }

    /// For a level that takes no stack to convert. It will take some to drop.
    #[inline]
    pub fn deeper_on_the_heap(mut self, bounds: &Bounds) -> Result<Self, Exceeded> {
        self.stack_mark = self.stack_mark.wrapping_add(DROP_FRAME);
        self.measured(bounds)
    }

    #[inline(never)]
    fn measured(self, bounds: &Bounds) -> Result<Self, Exceeded> {
        let used = self
            .stack_mark
            .wrapping_sub(stack_position())
            .cast_signed()
            .unsigned_abs();
        if self.level as usize > bounds.depth || used > bounds.stack {
            return Err(Exceeded::Depth(bounds.depth.min(self.level as usize)));
        }
        Ok(Self {
            level: self.level.saturating_add(1),
            ..self
        })
    }
}

#[inline]
fn stack_position() -> u32 {
    let here = 0_u8;
    std::ptr::from_ref(&here).addr() as u32
}
