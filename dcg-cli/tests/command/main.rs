//! The `dcg` command, run as a user runs it.

mod abnf;
mod check;
mod files;
mod generate;
mod input;
mod limits;
mod parse;
mod pictures;
mod profile;
mod stream;
mod transform;

use std::fs;
use std::io::Write;
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::thread;

const ENGLISH: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../examples/english/parser.rs");
const CATALAN: &str = "s(t(A,B)) --> s(A), s(B).\ns(a) --> [a].\n";
const ANY_WORDS: &str = "s([W|Ws]) --> [W], s(Ws).\ns([]) --> [].\n";

#[derive(Debug)]
struct Ran {
    status: i32,
    out: String,
    errors: String,
}

impl Ran {
    /// What a run that went well printed.
    #[track_caller]
    fn success(self) -> String {
        assert_eq!((self.status, self.errors.as_str()), (0, ""), "{self:?}");
        self.out
    }

    #[track_caller]
    fn fails(&self, status: i32, cause: &str) {
        assert!(
            self.status == status && self.errors.contains(cause),
            "{self:?}"
        );
    }
}

/// Writes a file in a folder that only this test uses.
fn file(name: &str, contents: impl AsRef<[u8]>) -> String {
    let test = thread::current().name().unwrap().replace(':', "_");
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR"))
        .join("command")
        .join(test);
    fs::create_dir_all(&folder).unwrap();
    fs::write(folder.join(name), contents).unwrap();
    folder.join(name).display().to_string()
}

fn start(arguments: &[&str]) -> Child {
    let mut command = Command::new(env!("CARGO_BIN_EXE_dcg"));
    command.args(arguments).env_remove("CLICOLOR_FORCE");
    command
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped());
    command.spawn().unwrap()
}

fn finish(child: Child) -> Ran {
    let output = child.wait_with_output().unwrap();
    Ran {
        status: output.status.code().unwrap(),
        out: String::from_utf8(output.stdout).unwrap(),
        errors: String::from_utf8(output.stderr).unwrap(),
    }
}

fn dcg(arguments: &[&str]) -> Ran {
    finish(start(arguments))
}

fn dcg_with_input(arguments: &[&str], input: impl Into<Vec<u8>>) -> Ran {
    let mut child = start(arguments);
    let (mut stdin, input) = (child.stdin.take().unwrap(), input.into());
    thread::spawn(move || stdin.write_all(&input));
    finish(child)
}

#[test]
fn a_bad_call_exits_with_2() {
    dcg(&[]).fails(2, "Usage");
    dcg(&["check", "no such file.pl"]).fails(2, "cannot read `no such file.pl`");
    dcg(&["check", ENGLISH, "--start", "s"]).fails(2, "did you mean `s/1`");
    dcg(&["check", ENGLISH, "--start", "s/x"]).fails(2, "such as `s/1`");
    dcg(&["check", ENGLISH, "--start", "s/2"]).fails(2, "s/1");
    dcg(&["check", ENGLISH, "--allow", "cycles"]).fails(2, "bounded_cycles");
    dcg(&["parse", ENGLISH, "sleep", "--count", "--tree"]).fails(2, "cannot be used with");
}

#[test]
fn a_closed_pipe_is_quiet() {
    let catalan = file("catalan.pl", CATALAN);
    for arguments in [
        &["generate", &catalan, "--max-tokens", "30"][..],
        &["parse", &catalan],
        &[
            "parse",
            &catalan,
            "a a a a a a a a a a",
            "--max-parses",
            "9999",
        ],
    ] {
        let mut child = start(arguments);
        drop(child.stdout.take());
        // Standard input stays open, as that of `yes a | dcg …` does.
        let mut stdin = child.stdin.take().unwrap();
        stdin
            .write_all("a a a a a a a\n".repeat(100).as_bytes())
            .ok();
        finish(child).success();
    }
}
