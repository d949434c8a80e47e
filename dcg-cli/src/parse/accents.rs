//! Some systems save an accented letter as one character, and others as a letter and a mark.
//!
//! In: a sentence of words. Out: the same, with each word spelled in the way that the grammar has.

use dcg_grammar::Names;
use std::borrow::Cow;
use unicode_normalization::UnicodeNormalization;

pub fn as_in_grammar<'s>(sentence: &'s str, names: &Names) -> Cow<'s, str> {
    if sentence.is_ascii() {
        return sentence.into();
    }
    let respell = |piece: &str| {
        let word = piece.trim_end();
        let spellings: [String; 3] = [word.into(), word.nfc().collect(), word.nfd().collect()];
        let known = spellings.iter().find(|word| names.find(word).is_some());
        format!("{}{}", known.unwrap_or(&spellings[0]), &piece[word.len()..])
    };
    let pieces = sentence.split_inclusive(char::is_whitespace);
    pieces.map(respell).collect()
}
