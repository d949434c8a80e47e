//! Reads a length-prefixed binary format from standard input, and prints its value.
//!
//! ```text
//! printf 'PACK\2\0\2\0\1\0\1\0\2hi' | cargo run --example binary
//! ```

mod parser;

use std::error::Error;
use std::io::{self, Read};
use std::process::ExitCode;

fn read() -> Result<parser::Value, Box<dyn Error>> {
    let mut bytes = Vec::new();
    io::stdin().read_to_end(&mut bytes)?;
    Ok(parser::parse(&bytes)?)
}

fn main() -> ExitCode {
    match read() {
        Ok(value) => {
            println!("{value:?}");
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
    use super::parser::{Value, parse};

    #[test]
    fn lengths_say_where_values_end() {
        let want = Value::List(vec![Value::Number(256), Value::Bytes(b"hi".into())]);
        assert_eq!(parse(b"PACK\x02\0\x02\0\x01\0\x01\0\x02hi").unwrap(), want);
    }

    #[test]
    fn bytes_that_look_like_values_stay_bytes() {
        let want = Value::List(vec![Value::Bytes(vec![0, 0, 7]), Value::List(Vec::new())]);
        assert_eq!(
            parse(b"PACK\x02\0\x02\x01\0\x03\0\0\x07\x02\0\0").unwrap(),
            want
        );
    }

    #[test]
    fn reads_the_longest_run() {
        let bytes = [&b"PACK\x01\xff\xff"[..], &[1; 0xffff]].concat();
        assert_eq!(parse(&bytes).unwrap(), Value::Bytes(vec![1; 0xffff]));
    }

    #[test]
    fn a_wrong_length_is_an_error() {
        assert!(parse(b"PACK\x01\0\x03hi").is_err());
        assert!(parse(b"PACK\x01\0\x01hi").is_err());
    }
}
