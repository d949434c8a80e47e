//! A binary format in which numbers that were read say how much to read next.
//!
//! A file is `PACK` and one value. A value is a tag byte, then a big-endian 16-bit number, which
//! is the value itself (tag 0), or says how many bytes (tag 1) or values (tag 2) follow.

#[derive(Debug, PartialEq, dcg::FromTerm)]
pub enum Value {
    Number(u16),
    Bytes(Vec<u8>),
    List(Vec<Value>),
}

dcg::dcg! {
    pub grammar pack for bytes;
    pub file(Value);

    file(V) --> b"PACK", value(V).

    value(number(N)) --> [0], u16(N).
    value(bytes(Bs)) --> [1], u16(N), repeat([_], N, N, Bs).
    value(list(Vs)) --> [2], u16(N), repeat(value, N, N, Vs).

    u16(N) --> [High], [Low], { N is High * 256 + Low }.
}

pub fn parse(bytes: &[u8]) -> Result<Value, dcg::Error> {
    pack::parse::file(bytes)
}
