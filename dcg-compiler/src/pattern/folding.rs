//! A literal in, the pattern of all its spellings under Unicode's simple case folding out.

use regex_syntax::hir::{Class, ClassBytes, ClassBytesRange, ClassUnicode, ClassUnicodeRange, Hir};

/// The pattern, and a spelling that is the same for all of them. `None` where there is only one.
/// Unless `is_ascii_only`, the text is UTF-8.
pub(crate) fn in_any_case(text: &[u8], is_ascii_only: bool) -> Option<(Hir, Vec<u8>)> {
    let (mut parts, mut folded, mut has_cases) = (Vec::new(), Vec::new(), false);
    if is_ascii_only {
        for &byte in text {
            let mut class = ClassBytes::new([ClassBytesRange::new(byte, byte)]);
            class.case_fold_simple();
            has_cases |= byte.is_ascii_alphabetic();
            folded.push(byte.to_ascii_uppercase());
            parts.push(Hir::class(Class::Bytes(class)));
        }
    } else {
        for character in String::from_utf8_lossy(text).chars() {
            let mut class = ClassUnicode::new([ClassUnicodeRange::new(character, character)]);
            class.case_fold_simple();
            has_cases |= class.literal().is_none();
            folded.extend(class.ranges()[0].start().encode_utf8(&mut [0; 4]).bytes());
            parts.push(Hir::class(Class::Unicode(class)));
        }
    }
    has_cases.then(|| (Hir::concat(parts), folded))
}
