//! One term in 64 bits.
//!
//! From the top: a ground flag, a 3-bit tag, and 60 bits that depend on the tag. A compound keeps
//! its functor in the word, so its cells in the arena are its arguments and nothing else.

use crate::names::Name;

const GROUND: u64 = 1 << 63;
const TAG_SHIFT: u32 = 60;
const ARITY_SHIFT: u32 = 52;
const NAME_SHIFT: u32 = 32;
const PAYLOAD: u64 = (1 << TAG_SHIFT) - 1;
const SLICE_LENGTH_SHIFT: u32 = 40;

const FUNCTOR: u64 = 0;
const VARIABLE: u64 = 1;
const WAITED: u64 = 2;
const INT: u64 = 3;
const SLICE: u64 = 4;
const FLOAT: u64 = 5;
const BIG_INT: u64 = 6;
const TEXT: u64 = 7;

/// What a word is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// An atom, or a compound whose arguments start at cell `index`.
    Functor,
    /// A reference to cell `index`. An unbound variable's cell refers to itself.
    Variable,
    /// Only in the cell of an unbound variable: goals wait for it, listed from cell `index`.
    Waited,
    /// An integer of 60 bits.
    Int,
    /// A short range of the source text.
    Slice,
    /// The bits of an `f64` are in cell `index`.
    Float,
    /// An `i64` too large for [`Kind::Int`] is in cell `index`.
    BigInt,
    /// Text number `index` among the store's owned or borrowed texts.
    Text,
}

/// A term, or a cell of the arena.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Word(pub u64);

impl Word {
    pub const NIL: Self = Self::atom(Name::NIL);
    /// The most arguments of a compound.
    pub const MOST_ARGUMENTS: usize = 255;
    /// The most cells that a word can address.
    pub const MOST_CELLS: usize = u32::MAX as usize - (1 << 24);

    #[inline]
    const fn tagged(tag: u64, payload: u64) -> Self {
        Self(tag << TAG_SHIFT | payload)
    }

    #[inline]
    pub const fn atom(name: Name) -> Self {
        Self::functor(name, 0).grounded()
    }

    /// A compound's word, before it is given its cells by [`Word::at`].
    #[inline]
    pub const fn functor(name: Name, arity: usize) -> Self {
        Self::tagged(
            FUNCTOR,
            (arity as u64) << ARITY_SHIFT | (name.0 as u64) << NAME_SHIFT,
        )
    }

    #[inline]
    pub const fn variable(cell: usize) -> Self {
        Self::tagged(VARIABLE, cell as u64)
    }

    #[inline]
    pub const fn waited(cell: usize) -> Self {
        Self::tagged(WAITED, cell as u64)
    }

    #[inline]
    pub const fn small_int(value: i64) -> Option<Self> {
        let word = Self::tagged(INT, value as u64 & PAYLOAD).grounded();
        if word.int_payload() == value {
            Some(word)
        } else {
            None
        }
    }

    #[inline]
    pub const fn slice(start: usize, length: usize) -> Option<Self> {
        if length >> (TAG_SHIFT - SLICE_LENGTH_SHIFT) != 0
            || start as u64 >> SLICE_LENGTH_SHIFT != 0
        {
            return None;
        }
        Some(Self::tagged(SLICE, (length as u64) << SLICE_LENGTH_SHIFT | start as u64).grounded())
    }

    #[inline]
    pub const fn float(cell: usize) -> Self {
        Self::tagged(FLOAT, cell as u64).grounded()
    }

    #[inline]
    pub const fn big_int(cell: usize) -> Self {
        Self::tagged(BIG_INT, cell as u64).grounded()
    }

    #[inline]
    pub const fn text(index: usize, borrowed: bool) -> Self {
        Self::tagged(TEXT, (borrowed as u64) << NAME_SHIFT | index as u64).grounded()
    }

    #[inline]
    pub const fn kind(self) -> Kind {
        match self.0 >> TAG_SHIFT & 7 {
            FUNCTOR => Kind::Functor,
            VARIABLE => Kind::Variable,
            WAITED => Kind::Waited,
            INT => Kind::Int,
            SLICE => Kind::Slice,
            FLOAT => Kind::Float,
            BIG_INT => Kind::BigInt,
            _ => Kind::Text,
        }
    }

    #[inline]
    pub const fn is_variable(self) -> bool {
        self.0 >> TAG_SHIFT == VARIABLE
    }

    /// Whether the term is known to hold no variable. A term without the flag may be ground too.
    #[inline]
    pub const fn is_ground(self) -> bool {
        self.0 & GROUND != 0
    }

    #[inline]
    pub const fn grounded(self) -> Self {
        Self(self.0 | GROUND)
    }

    /// The same term, but a compound loses its ground flag.
    #[inline]
    pub const fn maybe_open(self) -> Self {
        if self.arity() == 0 {
            self
        } else {
            Self(self.0 & !GROUND)
        }
    }

    /// This functor with its arguments at `cell`, flagged ground where all of them are.
    #[inline]
    pub fn over(self, cell: usize, arguments: &[Self]) -> Self {
        let ground = arguments
            .iter()
            .fold(GROUND, |all, argument| all & argument.0);
        Self(self.0 | ground | cell as u64)
    }

    /// This word with another `index`.
    #[inline]
    pub const fn at(self, index: usize) -> Self {
        Self(self.0 >> NAME_SHIFT << NAME_SHIFT | index as u64)
    }

    #[inline]
    pub const fn index(self) -> usize {
        self.0 as u32 as usize
    }

    /// Name and arity in one number. It equals no key of a word of another kind.
    #[inline]
    pub const fn key(self) -> u32 {
        ((self.0 & !GROUND) >> NAME_SHIFT) as u32
    }

    /// The atom or bare functor with this [`Word::key`].
    #[inline]
    pub const fn from_key(key: u32) -> Self {
        let word = Self((key as u64) << NAME_SHIFT);
        if word.arity() == 0 {
            word.grounded()
        } else {
            word
        }
    }

    #[inline]
    pub const fn name(self) -> Name {
        Name(self.key() % Name::MOST as u32)
    }

    /// The number of arguments; 0 for every word but a compound's.
    #[inline]
    pub const fn arity(self) -> usize {
        let bits = ((self.0 & !GROUND) >> ARITY_SHIFT) as usize;
        if bits <= Self::MOST_ARGUMENTS {
            bits
        } else {
            0
        }
    }

    #[inline]
    pub const fn as_small_int(self) -> Option<i64> {
        if self.0 >> TAG_SHIFT & 7 == INT {
            Some(self.int_payload())
        } else {
            None
        }
    }

    #[inline]
    const fn int_payload(self) -> i64 {
        (self.0 << (64 - TAG_SHIFT)) as i64 >> (64 - TAG_SHIFT)
    }

    #[inline]
    pub const fn slice_range(self) -> std::ops::Range<usize> {
        let start = (self.0 & ((1 << SLICE_LENGTH_SHIFT) - 1)) as usize;
        start..start + ((self.0 & PAYLOAD) >> SLICE_LENGTH_SHIFT) as usize
    }

    #[inline]
    pub const fn is_borrowed_text(self) -> bool {
        self.0 >> NAME_SHIFT & 1 == 1
    }
}
