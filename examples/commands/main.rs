//! Prints each logical form of an English command.
//!
//! ```text
//! cargo run --example commands -- "take the key that we dropped then open every door"
//! ```

mod parser;

use std::process::ExitCode;

use parser::commands;

fn meanings(command: &str) -> Result<Vec<String>, dcg::Error> {
    // Where there is no parse, `all` is empty but `first` says why.
    commands::command(command).first()?;
    let parses = commands::command(command).all();
    parses.map(|parse| Ok(parse?.arg(0).to_string())).collect()
}

fn main() -> ExitCode {
    match meanings(&std::env::args().skip(1).collect::<Vec<_>>().join(" ")) {
        Ok(meanings) => {
            println!("{}", meanings.join("\n"));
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
    use super::meanings;

    #[test]
    fn a_gap_stands_for_the_noun() {
        assert_eq!(
            meanings("take the key that we dropped then open every door").unwrap(),
            ["then(do(take(you,the(_0,and(key(_0),drop(we,_0))))),do(open(you,all(_1,door(_1)))))"]
        );
        assert_eq!(
            meanings("open the box that we put a key in").unwrap(),
            ["do(open(you,the(_0,and(box(_0),put(we,some(_1,key(_1)),_0)))))"]
        );
    }

    #[test]
    fn a_gap_is_used_exactly_once() {
        for command in [
            "take",
            "take the key that we dropped the box",
            "open the box that we put in",
        ] {
            assert!(meanings(command).is_err(), "{command}");
        }
    }

    #[test]
    fn number_agrees() {
        for command in ["take a keys", "take the keys that opens the door"] {
            assert!(meanings(command).is_err(), "{command}");
        }
    }

    #[test]
    fn agreement_settles_where_a_clause_attaches() {
        let readings = |command| meanings(command).unwrap().len();
        assert_eq!(
            readings("take the key that opens the box that opens the door"),
            2
        );
        assert_eq!(
            readings("take the keys that open the box that opens the door"),
            1
        );
    }
}
