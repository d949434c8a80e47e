//! The text of an RFC in; out, the same with spaces in place of what the page layout added.

/// Every other character keeps its offset.
pub(super) fn blank_out_breaks(text: &str) -> String {
    let blanked = |line: &str| {
        let content = line.trim_end_matches('\n');
        match is_layout(content.trim()) {
            true => " ".repeat(content.len()) + &line[content.len()..],
            false => line.to_owned(),
        }
    };
    text.split_inclusive('\n').map(blanked).collect()
}

/// No line of ABNF has one of these forms, since a number there is followed by what it repeats.
fn is_layout(line: &str) -> bool {
    let words: Vec<&str> = line.split_whitespace().collect();
    let is_number = |word: &str| !word.is_empty() && word.bytes().all(|byte| byte.is_ascii_digit());
    match words[..] {
        ["<CODE", "ENDS>"] | ["<CODE", "BEGINS>", ..] => true,
        ["RFC", number, .., year] => is_number(number) && is_number(year),
        [first, .., year] if first.eq_ignore_ascii_case("Internet-Draft") => is_number(year),
        [.., "[Page", number] => {
            !line.contains(';') && number.strip_suffix(']').is_some_and(is_number)
        }
        _ => false,
    }
}
