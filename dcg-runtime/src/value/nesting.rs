//! How deep a conversion has recursed. Past the depth limit it is an error, not an overflow.

use crate::limits::{Exceeded, Limits};

/// Up to this level, the stack is not measured.
const SHALLOW: u32 = 32;
/// The stack that each level of the limit allows. The default limit then fits a 2 MiB thread,
/// however large the frames of an unoptimised build are.
const STACK_PER_LEVEL: usize = 1536;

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

    #[inline]
    pub fn deeper(self, limit: usize) -> Result<Self, Exceeded> {
        let is_ordinary = (1..SHALLOW).contains(&self.level) && self.level as usize <= limit;
        if !is_ordinary {
            return self.measured(limit);
        }
        Ok(Self {
            level: self.level + 1,
            ..self
        })
    }

    #[inline(never)]
    fn measured(self, limit: usize) -> Result<Self, Exceeded> {
        let here = std::ptr::from_ref(&limit).addr() as u32;
        let stack_mark = if self.is_outside() {
            here
        } else {
            self.stack_mark
        };
        let used = stack_mark.wrapping_sub(here).cast_signed().unsigned_abs() as usize;
        let levels = limit.max(Limits::new().depth);
        if self.level as usize > limit || used > levels.saturating_mul(STACK_PER_LEVEL) {
            return Err(Exceeded::Depth(limit));
        }
        Ok(Self {
            level: self.level.saturating_add(1),
            stack_mark,
        })
    }
}
