//! RIFF, the container of WAV, AVI and WebP files, in which lengths nest.
//!
//! A chunk is a name of four bytes, a little-endian length, and that many bytes, with one more to
//! make an odd length even. The bytes of a `RIFF` or a `LIST` are a name and further chunks.

#[derive(Debug, PartialEq, dcg::FromTerm)]
pub enum Chunk<'a> {
    /// What kind of list it is, such as `WAVE`, and its chunks.
    List(&'a [u8], Vec<Chunk<'a>>),
    /// A name, such as `fmt `, and the data.
    Data(&'a [u8], &'a [u8]),
}

dcg::dcg! {
    pub grammar riff for bytes;
    pub file(Chunk<'_>);

    file(List) --> b"RIFF", list(List).

    chunk(List) --> b"LIST", list(List).
    chunk(data(Name, Data)) --> not(b"LIST"), take(4, Name), le(4, N), take(N, Data), take(N mod 2).
    list(list(Kind, Chunks)) --> le(4, N), within(N, (take(4, Kind), many(chunk, Chunks))).
}

pub fn parse(bytes: &[u8]) -> Result<Chunk<'_>, dcg::Error> {
    riff::parse::file(bytes)
}
