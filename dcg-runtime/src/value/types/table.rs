//! A type in; out, a table of all the types that its fields lead to.
//!
//! The constants of recursive types cannot refer to one another. Generic functions can, and rustc
//! instantiates them only as it runs them.

use super::Shape;
use crate::value::FromTerm;
use std::marker::PhantomData;

/// What does not fit within these bounds takes any term.
pub(super) const MOST_TYPES: usize = 512;
const MOST_PARTS: usize = 4096;
/// rustc allows a constant 128 frames.
const MOST_FRAMES: u8 = 112;

/// Some types, as a binary tree of pairs: `()`, `Part<T>` or `(Left, Right)`.
pub trait Parts<'i> {
    const COUNT: usize;
    type Only: FromTerm<'i>;
    type Left: Parts<'i>;
    type Right: Parts<'i>;
}

pub struct Part<T>(PhantomData<T>);

impl Parts<'_> for () {
    const COUNT: usize = 0;
    type Only = ();
    type Left = ();
    type Right = ();
}

impl<'i, T: FromTerm<'i>> Parts<'i> for Part<T> {
    const COUNT: usize = 1;
    type Only = T;
    type Left = ();
    type Right = ();
}

impl<'i, L: Parts<'i>, R: Parts<'i>> Parts<'i> for (L, R) {
    const COUNT: usize = L::COUNT + R::COUNT;
    type Only = ();
    type Left = L;
    type Right = R;
}

/// Type 0 takes any term.
pub(super) struct Table {
    pub shapes: [&'static Shape; MOST_TYPES],
    types: usize,
    /// For each type, where its parts start, and the most frames that there were to follow them.
    first_part: [usize; MOST_TYPES],
    frames: [u8; MOST_TYPES],
    parts: [usize; MOST_PARTS],
    used: usize,
    ran_out_of_frames: bool,
}

impl Table {
    #[inline]
    pub const fn of<'i, P: Parts<'i>>() -> Self {
        let mut table = Self {
            shapes: [&Shape::ANY; MOST_TYPES],
            types: 1,
            first_part: [0; MOST_TYPES],
            frames: [u8::MAX; MOST_TYPES],
            parts: [0; MOST_PARTS],
            used: P::COUNT,
            ran_out_of_frames: false,
        };
        table.add::<P>(None, 0, MOST_FRAMES);
        table
    }

    /// The type of one of the parts that the table was made of.
    #[inline]
    pub const fn root(&self, index: usize) -> usize {
        self.parts[index]
    }

    /// The type of a [`Form`](super::Form)'s field.
    #[inline]
    pub const fn field(&self, owner: usize, field: u16) -> usize {
        match field {
            0 => owner,
            _ => self.parts[self.first_part[owner] + field as usize - 1],
        }
    }

    /// Enters the parts from `slot` on. The function is there to name `P`, which may be opaque.
    const fn add<'i, P: Parts<'i>>(
        &mut self,
        _: Option<fn() -> PhantomData<P>>,
        slot: usize,
        frames: u8,
    ) {
        if frames == 0 {
            self.ran_out_of_frames = true;
        } else if P::COUNT > 1 {
            self.add::<P::Left>(None, slot, frames - 1);
            self.add::<P::Right>(None, slot + P::Left::COUNT, frames - 1);
        } else if P::COUNT == 1 {
            let index = self.intern(P::Only::SHAPE, count(P::Only::parts));
            self.parts[slot] = index;
            if self.frames[index] == 0 || self.ran_out_of_frames && self.frames[index] < frames {
                self.frames[index] = frames;
                self.add(Some(P::Only::parts), self.first_part[index], frames - 1);
            }
        }
    }

    #[inline]
    const fn intern(&mut self, shape: &'static Shape, parts: usize) -> usize {
        let mut index = 0;
        while index < self.types {
            if self.shapes[index].id == shape.id {
                return index;
            }
            index += 1;
        }
        if index == MOST_TYPES || self.used + parts > MOST_PARTS {
            return 0;
        }
        (
            self.shapes[index],
            self.first_part[index],
            self.frames[index],
        ) = (shape, self.used, 0);
        self.types += 1;
        self.used += parts;
        index
    }
}

const fn count<'i, P: Parts<'i>>(_: fn() -> PhantomData<P>) -> usize {
    P::COUNT
}
