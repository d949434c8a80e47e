//! How long a JSON parser takes to build: from nothing, and again after its grammar is edited.

use std::fs::File;
use std::path::Path;
use std::process::Command;
use std::time::{Instant, SystemTime};

use dcg_bench::{Outcome, median, output_of};

/// Each parser's name, its folder in `json`, and the file that holds its grammar.
const PARSERS: [(&str, &str, &str); 4] = [
    ("dcg", "dcg", "lib.rs"),
    ("rust-peg", "peg", "lib.rs"),
    ("pest", "pest", "json.pest"),
    ("LALRPOP", "lalrpop", "json.lalrpop"),
];
const REBUILDS: usize = 7;

fn cargo(arguments: &[&str], target: &Path) -> Outcome<f64> {
    let mut command = Command::new(env!("CARGO"));
    command.current_dir(env!("CARGO_MANIFEST_DIR"));
    command.env("CARGO_TARGET_DIR", target).args(arguments);
    let began = Instant::now();
    output_of(&mut command)?;
    Ok(began.elapsed().as_secs_f64())
}

fn main() -> Outcome {
    println!("| Parser | Profile | Clean build, s | Rebuild, s |\n|---|---|---:|---:|");
    for profile in ["dev", "release"] {
        for (name, folder, grammar) in PARSERS {
            let target = tempfile::tempdir()?;
            let package = format!("json-{folder}");
            let build = || {
                cargo(
                    &["build", "--profile", profile, "-p", &package],
                    target.path(),
                )
            };
            let clean = build()?;
            let grammar = format!("{}/json/{folder}/src/{grammar}", env!("CARGO_MANIFEST_DIR"));
            let mut rebuilds = Vec::new();
            for _ in 0..REBUILDS {
                File::options()
                    .append(true)
                    .open(&grammar)?
                    .set_modified(SystemTime::now())?;
                rebuilds.push(build()?);
            }
            let rebuild = median(rebuilds.into_iter());
            println!("| {name} | {profile} | {clean:.1} | {rebuild:.2} |");
        }
    }
    Ok(())
}
