//! Text files as people save them.
//!
//! In: bytes. Out: text without a byte-order mark, whose lines end in `\n`. UTF-8, UTF-16 and
//! UTF-32 are told apart by their mark or their zero bytes. Nothing else is guessed: what is left
//! over is listed, for the reader to pass over in a comment and refuse anywhere else.

/// The text of a file.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Decoded {
    pub text: String,
    /// The offset in `text` of each U+FFFD that stands for bytes of no known meaning, in order.
    pub undecodable: Vec<usize>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Encoding {
    Utf8,
    Utf16Le,
    Utf16Be,
    Utf32Le,
    Utf32Be,
}

impl Encoding {
    /// The first four bytes of a file are enough.
    pub fn of(start: &[u8]) -> Self {
        match start {
            [0xff, 0xfe, 0, 0, ..] | [_, 0, 0, 0, ..] => Self::Utf32Le,
            [0, 0, _, _, ..] => Self::Utf32Be,
            [0xff, 0xfe, ..] | [_, 0, ..] => Self::Utf16Le,
            [0xfe, 0xff, ..] | [0, _, ..] => Self::Utf16Be,
            _ => Self::Utf8,
        }
    }

    pub fn line_feed(self) -> &'static [u8] {
        match self {
            Self::Utf8 => b"\n",
            Self::Utf16Le => b"\n\0",
            Self::Utf16Be => b"\0\n",
            Self::Utf32Le => b"\n\0\0\0",
            Self::Utf32Be => b"\0\0\0\n",
        }
    }

    pub fn decode(self, bytes: &[u8]) -> Decoded {
        self.run(Decoder::default(), bytes)
    }

    /// For input to a grammar, which may tell `\r\n` from `\n`.
    #[inline]
    pub fn decode_keeping_line_ends(self, bytes: &[u8]) -> Decoded {
        let decoder = Decoder {
            keeps_line_ends: true,
            ..Decoder::default()
        };
        self.run(decoder, bytes)
    }

    fn run(self, mut decoder: Decoder, bytes: &[u8]) -> Decoded {
        match self {
            Self::Utf8 => decoder.utf8(bytes),
            Self::Utf16Le => decoder.utf16(bytes, u16::from_le_bytes),
            Self::Utf16Be => decoder.utf16(bytes, u16::from_be_bytes),
            Self::Utf32Le => decoder.utf32(bytes, u32::from_le_bytes),
            Self::Utf32Be => decoder.utf32(bytes, u32::from_be_bytes),
        }
        decoder.decoded
    }
}

pub fn decode(bytes: &[u8]) -> Decoded {
    Encoding::of(bytes).decode(bytes)
}

/// As [`decode`], but a file with a line `:- encoding(iso_latin_1).` is read as it says.
pub(crate) fn decode_prolog(bytes: &[u8]) -> Decoded {
    let mut lines = bytes.split(|&byte| matches!(byte, b'\n' | b'\r'));
    let declares_latin_1 = |line: &[u8]| {
        let visible = line.iter().filter(|&&byte| !b" \t'".contains(&byte));
        let directive = b":-encoding(iso_latin_1)";
        visible.take(directive.len()).eq(directive)
    };
    if bytes.starts_with("\u{feff}".as_bytes()) || bytes.is_ascii() || !lines.any(declares_latin_1)
    {
        return decode(bytes);
    }
    let mut decoder = Decoder::default();
    for &byte in bytes {
        decoder.push(Some(char::from(byte)));
    }
    decoder.decoded
}

#[derive(Default)]
struct Decoder {
    decoded: Decoded,
    after_return: bool,
    keeps_line_ends: bool,
}

impl Decoder {
    fn push(&mut self, character: Option<char>) {
        let Decoded { text, undecodable } = &mut self.decoded;
        match character {
            Some('\u{feff}') if text.is_empty() => {}
            Some(character) if self.keeps_line_ends => text.push(character),
            Some('\n') if self.after_return => {}
            Some('\r') => text.push('\n'),
            Some(character) => text.push(character),
            None => {
                undecodable.push(text.len());
                text.push(char::REPLACEMENT_CHARACTER);
            }
        }
        self.after_return = character == Some('\r');
    }

    fn utf8(&mut self, bytes: &[u8]) {
        match str::from_utf8(bytes) {
            Ok(text) if !text.contains('\r') => {
                let unmarked = text.trim_start_matches('\u{feff}');
                self.decoded.text.push_str(unmarked);
            }
            _ => bytes.utf8_chunks().for_each(|chunk| {
                for valid in chunk.valid().chars() {
                    self.push(Some(valid));
                }
                for _ in chunk.invalid() {
                    self.push(None);
                }
            }),
        }
    }

    fn utf16(&mut self, bytes: &[u8], unit: fn([u8; 2]) -> u16) {
        let (units, rest) = bytes.as_chunks();
        for read in char::decode_utf16(units.iter().copied().map(unit)) {
            self.push(read.ok());
        }
        for _ in rest {
            self.push(None);
        }
    }

    fn utf32(&mut self, bytes: &[u8], unit: fn([u8; 4]) -> u32) {
        let (units, rest) = bytes.as_chunks();
        for &bytes in units {
            self.push(char::from_u32(unit(bytes)));
        }
        for _ in rest {
            self.push(None);
        }
    }
}
