//! The size of a stripped release build of a program that parses JSON from its input.

use std::path::Path;
use std::process::Command;
use std::{env, fs};

use dcg_bench::{Outcome, output_of};

/// Each parser's name, and its folder in `json`.
const PARSERS: [(&str, &str); 5] = [
    ("dcg", "dcg"),
    ("rust-peg", "peg"),
    ("winnow", "winnow"),
    ("pest", "pest"),
    ("LALRPOP", "lalrpop"),
];

/// Builds a program that prints the value of `expression`, which may use the `text` of its input.
fn bytes(folder: &Path, dependency: &str, expression: &str) -> Outcome<u64> {
    let manifest = format!(
        "[package]\nname = 'sized'\nedition = '2024'\n[workspace]\n\
         [profile.release]\nstrip = true\n[dependencies]\n{dependency}\n"
    );
    let program = format!(
        "fn main() {{\n\
         let text = std::io::read_to_string(std::io::stdin()).unwrap();\n\
         println!(\"{{:?}}\", {expression});\n}}\n"
    );
    fs::create_dir_all(folder.join("src"))?;
    fs::write(folder.join("Cargo.toml"), manifest)?;
    fs::write(folder.join("src/main.rs"), program)?;
    fs::copy(
        concat!(env!("CARGO_MANIFEST_DIR"), "/Cargo.lock"),
        folder.join("Cargo.lock"),
    )?;
    let mut cargo = Command::new(env!("CARGO"));
    output_of(
        cargo
            .args(["build", "--release", "--target-dir", "target"])
            .current_dir(folder),
    )?;
    let program = format!("target/release/sized{}", env::consts::EXE_SUFFIX);
    Ok(fs::metadata(folder.join(program))?.len())
}

fn main() -> Outcome {
    let folder = tempfile::tempdir()?;
    let empty = bytes(folder.path(), "", "text")?;
    println!("| Parser | Stripped program, KB | Of which the parser, KB |\n|---|---:|---:|");
    println!("| None | {} | |", empty / 1000);
    for (name, package) in PARSERS {
        let path = format!("{}/json/{package}", env!("CARGO_MANIFEST_DIR"));
        let dependency = format!("json-{package} = {{ path = {path:?} }}");
        let size = bytes(
            folder.path(),
            &dependency,
            &format!("json_{package}::parse(&text)"),
        )?;
        println!(
            "| {name} | {} | {} |",
            size / 1000,
            size.saturating_sub(empty) / 1000
        );
    }
    Ok(())
}
