//! The engine's own terms, which are immutable and hash-consed.
//!
//! Equal terms are equal numbers, so a term serves as a key, and two ground terms unify only where
//! they are the same. Nothing here refers to one query's input: a table outlives its query.

pub(super) mod bindings;
pub(super) mod quick_check;

use crate::limits::Exceeded;
use crate::memo::budget::{Growth, Held};
use crate::memo::interner::Interner;
use dcg_grammar::{Measure, Name};
use std::hash::{Hash, Hasher};

const TAG_BITS: u32 = 3;
const MOST_PAYLOAD: usize = 1 << (u32::BITS - TAG_BITS);
/// A record starts with its functor and its length.
const HEADER: usize = 2;

const VARIABLE: u32 = 0;
const OPEN_COMPOUND: u32 = 1;
const ANY: u32 = 2;
const GROUND: u32 = 4;
const GROUND_COMPOUND: u32 = GROUND | OPEN_COMPOUND;
const NAME: u32 = GROUND;
const SMALL: u32 = GROUND | 2;
const CONSTANT: u32 = GROUND | 3;

const INT_RECORD: TermId = TermId::small(0);
const FLOAT_RECORD: TermId = TermId::small(1);
const TEXT_RECORD: TermId = TermId::small(2);
const OTHER_RECORD: TermId = TermId::small(3);

/// A tag, and a number or the place of a record in [`Terms`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct TermId(u32);

impl TermId {
    /// A variable that occurs nowhere else. It stands only as a whole argument, never inside one.
    pub const ANY: Self = Self(ANY);

    const fn tagged(tag: u32, payload: usize) -> Self {
        Self((payload as u32) << TAG_BITS | tag)
    }

    pub const fn variable(number: usize) -> Self {
        Self::tagged(VARIABLE, number)
    }

    pub const fn name(name: Name) -> Self {
        Self::tagged(NAME, name.index())
    }

    pub const fn small(value: usize) -> Self {
        Self::tagged(SMALL, value)
    }

    /// A quick hash, for caches and filters in which a collision costs one comparison.
    pub const fn scrambled(self) -> u32 {
        ((self.0 as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 32) as u32
    }

    const fn tag(self) -> u32 {
        self.0 & ((1 << TAG_BITS) - 1)
    }

    /// The number of a variable, or the value of a [`TermId::small`].
    pub const fn payload(self) -> usize {
        (self.0 >> TAG_BITS) as usize
    }

    pub const fn is_variable(self) -> bool {
        self.tag() == VARIABLE
    }

    pub const fn is_ground(self) -> bool {
        self.0 & GROUND != 0
    }

    pub const fn is_compound(self) -> bool {
        self.tag() & !GROUND == OPEN_COMPOUND
    }
}

/// A term that is neither a variable nor a compound.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Atomic {
    Name(Name),
    Int(i64),
    Float(f64),
    /// Text that is none of the grammar's names.
    Text(Vec<u8>),
}

/// A row of terms, whose variables are numbered from 0 by first appearance, and a fault bit.
///
/// Rows that differ only in the names of their variables are one pattern.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Pattern(TermId);

impl Pattern {
    /// No terms and no fault. It is the first record of every table.
    pub const EMPTY: Self = Self(TermId::tagged(GROUND_COMPOUND, 0));

    pub const fn scrambled(self) -> u32 {
        self.0.scrambled()
    }
}

pub(crate) struct Terms {
    cells: Vec<TermId>,
    /// The term of each record.
    index: Interner<TermId>,
}

impl Default for Terms {
    fn default() -> Self {
        let mut terms = Self {
            cells: Vec::new(),
            index: Interner::default(),
        };
        terms.record(GROUND_COMPOUND, TermId::small(0), &[]);
        terms
    }
}

impl Terms {
    fn record(&mut self, tag: u32, functor: TermId, row: &[TermId]) -> TermId {
        let hash = self.index.hash(Record(functor, row));
        let same = |term: TermId| {
            term.tag() == tag && self.functor(term) == functor && self.arguments(term) == row
        };
        if let Some(term) = self.index.find(hash, same) {
            return term;
        }
        let term = TermId::tagged(tag, self.cells.len());
        self.cells
            .extend_from_slice(&[functor, TermId(row.len() as u32)]);
        self.cells.extend_from_slice(row);
        self.index.insert(hash, term);
        term
    }

    /// `functor` is any ground term that is no compound.
    pub fn compound(&mut self, functor: TermId, arguments: &[TermId]) -> TermId {
        let ground = arguments.iter().fold(GROUND, |all, term| all & term.0);
        self.record(OPEN_COMPOUND | ground, functor, arguments)
    }

    #[inline]
    pub fn functor(&self, compound: TermId) -> TermId {
        self.cells[compound.payload()]
    }

    #[inline]
    pub fn arguments(&self, compound: TermId) -> &[TermId] {
        let start = compound.payload() + HEADER;
        &self.cells[start..start + self.cells[start - 1].0 as usize]
    }

    pub fn int(&mut self, value: i64) -> TermId {
        match usize::try_from(value) {
            Ok(small) if small < MOST_PAYLOAD => TermId::small(small),
            _ => self.wide(INT_RECORD, value as u64),
        }
    }

    pub fn float(&mut self, bits: u64) -> TermId {
        self.wide(FLOAT_RECORD, bits)
    }

    fn wide(&mut self, kind: TermId, bits: u64) -> TermId {
        let halves = [TermId(bits as u32), TermId((bits >> 32) as u32)];
        self.record(CONSTANT, kind, &halves)
    }

    /// `bytes` is not the text of a name.
    pub fn text(&mut self, bytes: &[u8]) -> TermId {
        let mut row = vec![TermId(0); bytes.len().div_ceil(4) + 1];
        for at in 0..bytes.len() {
            row[at / 4].0 |= u32::from(bytes[at]) << (8 * (at % 4));
        }
        row[bytes.len().div_ceil(4)] = TermId(bytes.len() as u32);
        self.record(CONSTANT, TEXT_RECORD, &row)
    }

    /// A constant that equals no term of a grammar, of an input or of a Rust value.
    pub fn other(&mut self) -> TermId {
        self.record(CONSTANT, OTHER_RECORD, &[])
    }

    pub fn atomic(&self, term: TermId) -> Option<Atomic> {
        match term.tag() {
            NAME => Some(Atomic::Name(Name::new(term.payload()))),
            SMALL => Some(Atomic::Int(term.payload() as i64)),
            CONSTANT => self.constant(term),
            _ => None,
        }
    }

    /// Whether the arguments of a compound are what a guard needs.
    pub fn can_measure(&self, values: TermId, measure: Measure) -> bool {
        if !values.is_compound() {
            return false;
        }
        let mut each = self.arguments(values).iter().copied();
        match measure {
            Measure::Ground => values.is_ground(),
            Measure::Never => false,
            Measure::List => each.any(|mut list| {
                while list.is_compound() && self.functor(list) == TermId::name(Name::CONS) {
                    list = self.arguments(list)[1];
                }
                list == TermId::name(Name::NIL)
            }),
            Measure::Count | Measure::Progress => {
                let least = if measure == Measure::Count { -1 } else { 1 };
                each.all(|value| matches!(self.atomic(value), Some(Atomic::Int(value)) if value >= least))
            }
        }
    }

    fn constant(&self, term: TermId) -> Option<Atomic> {
        let bits = |low: &TermId, high: &TermId| u64::from(high.0) << 32 | u64::from(low.0);
        match (self.functor(term), self.arguments(term)) {
            (INT_RECORD, [low, high]) => Some(Atomic::Int(bits(low, high) as i64)),
            (FLOAT_RECORD, [low, high]) => Some(Atomic::Float(f64::from_bits(bits(low, high)))),
            (TEXT_RECORD, [cells @ .., length]) => {
                let byte = |at: usize| cells[at / 4].0.to_le_bytes()[at % 4];
                Some(Atomic::Text((0..length.0 as usize).map(byte).collect()))
            }
            _ => None,
        }
    }

    pub fn pattern(&mut self, row: &[TermId], variables: usize, faulted: bool) -> Pattern {
        let functor = TermId::small(variables * 2 + usize::from(faulted));
        if row.is_empty() && !faulted {
            return Pattern::EMPTY;
        }
        Pattern(self.compound(functor, row))
    }

    #[inline]
    pub fn row(&self, pattern: Pattern) -> &[TermId] {
        self.arguments(pattern.0)
    }

    #[inline]
    pub fn variables(&self, pattern: Pattern) -> usize {
        self.functor(pattern.0).payload() / 2
    }

    #[inline]
    pub fn is_faulted(&self, pattern: Pattern) -> bool {
        self.functor(pattern.0).payload() % 2 == 1
    }

    /// The term itself or its functor: what two terms must share to unify. `None` for a variable.
    #[inline]
    pub fn principal(&self, term: TermId) -> Option<TermId> {
        if term.is_compound() {
            Some(self.functor(term))
        } else {
            term.is_ground().then_some(term)
        }
    }
}

/// A functor and its arguments, hashed two terms at a time.
struct Record<'r>(TermId, &'r [TermId]);

impl Hash for Record<'_> {
    #[inline]
    fn hash<H: Hasher>(&self, state: &mut H) {
        let (pairs, odd) = self.1.as_chunks::<2>();
        let join = |low: TermId, high: TermId| u64::from(high.0) << 32 | u64::from(low.0);
        state.write_u64(join(self.0, odd.first().copied().unwrap_or(TermId::ANY)));
        for &[low, high] in pairs {
            state.write_u64(join(low, high));
        }
    }
}

impl Held for Terms {
    fn survey(&mut self, growth: &mut Growth) -> Result<(), Exceeded> {
        if self.cells.len() > MOST_PAYLOAD / 2 {
            return Err(Exceeded::Allocation);
        }
        growth.vector(&mut self.cells)?;
        self.index.survey(growth)
    }
}
