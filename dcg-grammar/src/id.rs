//! Typed indices into the vectors of a grammar.

/// Declares a `u32` newtype that indexes a vector.
#[macro_export]
#[doc(hidden)]
macro_rules! id {
    ($(#[$doc:meta])* $visibility:vis $name:ident) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
        $visibility struct $name(pub u32);

        impl $name {
            #[inline]
            pub const fn new(index: usize) -> Self {
                Self(index as u32)
            }

            #[inline]
            pub const fn index(self) -> usize {
                self.0 as usize
            }
        }
    };
}

id!(
    /// A nonterminal: one name at one arity.
    pub NonterminalId
);
id!(
    /// A way to match one piece of input.
    pub TerminalId
);
id!(
    /// A `token` declaration.
    pub TokenId
);
id!(
    /// A rule. Among the rules of one nonterminal, ids give the order of parses.
    pub RuleId
);
id!(
    /// A goal, as written at one place in the grammar.
    pub GoalId
);
id!(
    /// A set of skips.
    pub SkipId
);
