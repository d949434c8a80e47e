//! Prints the parse of a sentence.
//!
//! ```text
//! cargo run --example english -- "people sleep here today"
//! ```

mod parser;

use std::process::ExitCode;

use parser::english;

fn main() -> ExitCode {
    let sentence = std::env::args().skip(1).collect::<Vec<_>>().join(" ");
    match english::s(sentence.as_str()).unique() {
        Ok(parse) => {
            println!("{parse}");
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
    use super::english;

    #[test]
    fn adverbs_nest_to_the_left() {
        assert_eq!(
            english::s("people sleep here today")
                .unique()
                .unwrap()
                .to_string(),
            "s(s(np(n(people),nil),vp(v(sleep),c(c(nil,adv(here)),adv(today)))))"
        );
    }

    #[test]
    fn the_subject_may_be_left_out() {
        assert_eq!(
            english::s("sleep").unique().unwrap().to_string(),
            "s(s(np(n(you),nil),vp(v(sleep),nil)))"
        );
    }

    #[test]
    fn an_unknown_word_is_named() {
        let error = english::s("people snore").unique().unwrap_err().to_string();
        assert!(error.contains("1:8") && error.contains("snore"), "{error}");
    }
}
