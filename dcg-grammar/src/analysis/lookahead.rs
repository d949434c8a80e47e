//! A set of terminals that can come next.

use crate::TerminalId;

/// A set of terminals, and what else can stand where one of them would.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Lookahead {
    /// Sorted: each group of 64 terminals that has a member, with a bit for each member.
    groups: Vec<(u32, u64)>,
    /// The end of the input.
    pub has_end: bool,
    /// Text that `skip` takes, at the end of a `#[no_skip]` rule.
    pub has_skip: bool,
    /// Anything at all, as after the body of a `not`.
    pub is_open: bool,
}

impl Lookahead {
    pub fn of(terminal: TerminalId) -> Self {
        let mut set = Self::default();
        set.insert(terminal);
        set
    }

    pub fn insert(&mut self, terminal: TerminalId) {
        self.add_group(terminal.0 / 64, 1 << (terminal.0 % 64));
    }

    fn place(&self, group: u32) -> Result<usize, usize> {
        self.groups.binary_search_by_key(&group, |own| own.0)
    }

    fn bits(&self, group: u32) -> u64 {
        self.place(group).map_or(0, |place| self.groups[place].1)
    }

    fn add_group(&mut self, group: u32, bits: u64) {
        match self.place(group) {
            Ok(place) => self.groups[place].1 |= bits,
            Err(place) if bits != 0 => self.groups.insert(place, (group, bits)),
            Err(_) => {}
        }
    }

    pub fn contains(&self, terminal: TerminalId) -> bool {
        self.bits(terminal.0 / 64) >> (terminal.0 % 64) & 1 == 1
    }

    pub fn include(&mut self, other: &Self) {
        self.include_except(other, &Self::default());
    }

    /// Adds all of `other` but the terminals of `except`.
    pub fn include_except(&mut self, other: &Self, except: &Self) {
        for &(group, bits) in &other.groups {
            self.add_group(group, bits & !except.bits(group));
        }
        self.has_end |= other.has_end;
        self.has_skip |= other.has_skip;
        self.is_open |= other.is_open;
    }

    /// The terminals that both sets have, and the end if both have that.
    pub fn overlap(&self, other: &Self) -> Self {
        let mut both = Self {
            has_end: self.has_end && other.has_end,
            ..Self::default()
        };
        for &(group, bits) in &self.groups {
            both.add_group(group, bits & other.bits(group));
        }
        both
    }

    pub fn is_empty(&self) -> bool {
        self.groups.is_empty() && !(self.has_end || self.has_skip || self.is_open)
    }

    /// In ascending order.
    pub fn terminals(&self) -> Vec<TerminalId> {
        let mut terminals = Vec::new();
        for &(group, mut bits) in &self.groups {
            while bits != 0 {
                terminals.push(TerminalId(group * 64 + bits.trailing_zeros()));
                bits &= bits - 1;
            }
        }
        terminals
    }
}
