//! A path in; all that the file holds out, as one input. Line ends stay as they are.

use dcg_compiler::encoding::Encoding;
use dcg_grammar::InputKind;
use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

/// The library's limit on input size.
const MOST_BYTES: usize = 1 << 30;

/// `-` is standard input. The result is UTF-8, unless the grammar reads bytes.
pub fn read(path: &Path, kind: InputKind) -> io::Result<Vec<u8>> {
    let file: Box<dyn Read> = if path == Path::new("-") {
        Box::new(io::stdin().lock())
    } else {
        Box::new(File::open(path)?)
    };
    let mut bytes = Vec::new();
    file.take(MOST_BYTES as u64 + 1).read_to_end(&mut bytes)?;
    if bytes.len() > MOST_BYTES {
        return Err(io::Error::other("it is larger than 1 GiB"));
    }
    let encoding = Encoding::of(&bytes);
    let valid = match encoding {
        _ if kind == InputKind::Bytes => return Ok(bytes),
        Encoding::Utf8 => match str::from_utf8(&bytes) {
            Ok(_) => return Ok(bytes),
            Err(error) => String::from_utf8_lossy(&bytes[..error.valid_up_to()]).into_owned(),
        },
        _ => {
            let mut decoded = encoding.decode_keeping_line_ends(&bytes);
            let Some(&first) = decoded.undecodable.first() else {
                return Ok(decoded.text.into_bytes());
            };
            decoded.text.truncate(first);
            decoded.text
        }
    };
    let line = valid.split('\n').count();
    let column = valid.chars().rev().take_while(|&each| each != '\n').count() + 1;
    Err(io::Error::other(format!(
        "line {line}, column {column} is not valid Unicode, and its encoding cannot be told: \
         save the file as UTF-8"
    )))
}
