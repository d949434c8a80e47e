//! Reads a RIFF file, such as a WAV, an AVI or a WebP, from standard input, and lists its chunks.
//!
//! ```text
//! printf 'RIFF\16\0\0\0WAVEdata\2\0\0\0hi' | cargo run --example binary
//! ```

mod parser;

use parser::Chunk;
use std::error::Error;
use std::io::{self, Read};
use std::process::ExitCode;

/// A line for each chunk, indented by its depth.
fn outline(file: &Chunk<'_>) -> String {
    let (mut text, mut pending) = (String::new(), vec![(file, 0)]);
    while let Some((chunk, depth)) = pending.pop() {
        text += &"  ".repeat(depth);
        match chunk {
            Chunk::Data(name, data) => {
                text += &format!("{}: {} bytes\n", name.escape_ascii(), data.len())
            }
            Chunk::List(kind, chunks) => {
                text += &format!("{}\n", kind.escape_ascii());
                pending.extend(chunks.iter().rev().map(|chunk| (chunk, depth + 1)));
            }
        }
    }
    text
}

fn read() -> Result<String, Box<dyn Error>> {
    let mut bytes = Vec::new();
    io::stdin().read_to_end(&mut bytes)?;
    Ok(outline(&parser::parse(&bytes)?))
}

fn main() -> ExitCode {
    match read() {
        Ok(outline) => {
            print!("{outline}");
            ExitCode::SUCCESS
        }
        Err(error) => {
            eprintln!("{error}");
            ExitCode::FAILURE
        }
    }
}

#[cfg(test)]
mod tests {
    use super::outline;
    use super::parser::{Chunk, parse};

    fn chunk(name: &[u8; 4], parts: &[&[u8]]) -> Vec<u8> {
        let body = parts.concat();
        let padding = &[0][..body.len() % 2];
        [name, &(body.len() as u32).to_le_bytes()[..], &body, padding].concat()
    }

    #[test]
    fn lists_nest_and_an_odd_length_is_padded() {
        let info = chunk(b"LIST", &[b"INFO", &chunk(b"INAM", &[b"odd"])]);
        let file = chunk(
            b"RIFF",
            &[b"WAVE", &info, &chunk(b"data", &[&[0xff; 100_000]])],
        );
        let wanted = "WAVE\n  INFO\n    INAM: 3 bytes\n  data: 100000 bytes\n";
        assert_eq!(outline(&parse(&file).unwrap()), wanted);
    }

    #[test]
    fn data_that_looks_like_a_chunk_stays_data() {
        let inner = chunk(b"LIST", &[b"INFO"]);
        let file = chunk(b"RIFF", &[b"WAVE", &chunk(b"data", &[&inner])]);
        let wanted = Chunk::List(b"WAVE", vec![Chunk::Data(b"data", &inner)]);
        assert_eq!(parse(&file).unwrap(), wanted);
    }

    #[test]
    fn a_chunk_may_not_run_past_its_list() {
        let file = b"RIFF\x0e\0\0\0WAVEdata\x04\0\0\0hiho";
        let error = parse(file).unwrap_err().to_string();
        assert!(error.contains("past the end of the enclosing"), "{error}");
    }
}
