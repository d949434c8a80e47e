//! What the check of a grammar against Rust types compares: the top of a term, and a type's forms.

/// What is known at compile time of the top of a term.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Top {
    /// The result of a closure, a part of a token, or what the caller binds.
    Unknown,
    /// Some text of the input.
    Text,
    /// An integer, with its value where that is written out.
    Int(Option<i64>),
    Float,
    /// The result of arithmetic.
    Number,
    /// Text that is written out: its [`key`], and whether it is one character.
    Atom(u64, bool),
    /// By its [`key`].
    Compound(u64),
    Nil,
    Cons,
}

/// The keys of forms that have no name. The key of a name is larger.
pub const TRANSPARENT: u64 = 0;
pub const NIL: u64 = 1;
pub const CONS: u64 = 2;
/// Any compound with as many arguments as the form has fields.
pub const ANY_NAME: u64 = 3;

/// A hash of a name, beside an arity. Forms are told apart by it, so that no names are compared.
#[inline]
pub const fn key(name: &str, arity: usize) -> u64 {
    let (mut hash, mut bytes) = (name.len() as u64, name.as_bytes());
    while let [byte, rest @ ..] = bytes {
        (hash, bytes) = (mix(hash, *byte as u64), rest);
    }
    with_arity(mix(hash, 0) & !0x7ff | 4, arity)
}

/// From the key of an atom to that of a compound with its name.
#[inline]
pub const fn with_arity(key: u64, arity: usize) -> u64 {
    key | (arity as u64) << 3
}

#[inline]
pub const fn mix(hash: u64, more: u64) -> u64 {
    (hash.rotate_left(29) ^ more).wrapping_mul(0x9e37_79b9_7f4a_7c15)
}
