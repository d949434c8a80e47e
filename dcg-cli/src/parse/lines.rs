//! Sentence files as people save them.
//!
//! In: a stream in UTF-8, UTF-16 or UTF-32, with any line ends. Out: each line as soon as it is
//! complete, or why it cannot be read. No more than one line is held.

use dcg_compiler::encoding::{Decoded, Encoding};
use std::io::{self, BufRead, Chain, Cursor, Read};

const MOST_LINE_BYTES: usize = 64 << 20;

pub struct Line {
    pub text: Result<String, String>,
    /// How many bytes of the stream have been read.
    pub end: u64,
}

pub struct Lines<R> {
    bytes: io::Bytes<Chain<Cursor<Vec<u8>>, R>>,
    encoding: Encoding,
    after_return: bool,
    read: u64,
}

impl<R: BufRead> Lines<R> {
    pub fn new(mut reader: R) -> io::Result<Self> {
        let mut start = Vec::new();
        // Whoever sent a short line may be waiting for its answer.
        while start.len() < 4 && !start.ends_with(b"\n") {
            let available = reader.fill_buf()?;
            let taken = available.len().min(4);
            if taken == 0 {
                break;
            }
            start.extend_from_slice(&available[..taken]);
            reader.consume(taken);
        }
        Ok(Self {
            encoding: Encoding::of(&start),
            bytes: Cursor::new(start).chain(reader).bytes(),
            after_return: false,
            read: 0,
        })
    }

    pub fn next_line(&mut self) -> io::Result<Option<Line>> {
        let line_feed = self.encoding.line_feed();
        let as_return = |&byte| if byte == b'\n' { b'\r' } else { byte };
        let carriage_return: Vec<u8> = line_feed.iter().map(as_return).collect();
        let (mut line, mut unit) = (Vec::new(), Vec::new());
        let is_terminated = loop {
            unit.clear();
            for byte in self.bytes.by_ref().take(line_feed.len()) {
                unit.push(byte?);
            }
            self.read += unit.len() as u64;
            let after_return = std::mem::replace(&mut self.after_return, unit == carriage_return);
            if unit.is_empty() {
                break false;
            } else if self.after_return || unit == line_feed && !after_return {
                break true;
            } else if unit != line_feed && line.len() <= MOST_LINE_BYTES {
                line.extend_from_slice(&unit);
            }
        };
        let text = self.decode(&line);
        let exists = is_terminated || text.as_ref().map_or(true, |text| !text.is_empty());
        Ok(exists.then_some(Line {
            text,
            end: self.read,
        }))
    }

    fn decode(&self, line: &[u8]) -> Result<String, String> {
        if line.len() > MOST_LINE_BYTES {
            return Err(format!(
                "the line is longer than {} MiB",
                MOST_LINE_BYTES >> 20
            ));
        }
        let Decoded { text, undecodable } = self.encoding.decode(line);
        match undecodable.first() {
            None => Ok(text),
            Some(&offset) => Err(format!(
                "column {} is not valid Unicode, and its encoding cannot be told: \
                 save the sentences as UTF-8",
                text[..offset].chars().count() + 1
            )),
        }
    }
}
