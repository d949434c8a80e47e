//! Counts the parses of a file of sentences under a Prolog grammar, beside SWI-Prolog's tabling.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Instant;

use clap::Parser;
use dcg::load::{Entry, Loader};
use dcg_bench::{Outcome, output_of, resident_bytes};

#[derive(Parser)]
struct Options {
    grammar: PathBuf,
    /// One sentence a line, each perhaps after its number of parses and a tab
    sentences: PathBuf,
    /// The entry, such as s/1 [default: the head of the first rule]
    #[arg(long)]
    start: Option<String>,
    /// Admit cycles that unification proves finite
    #[arg(long)]
    bounded_cycles: bool,
    /// Compare on this many sentences only; 0 leaves the peer out
    #[arg(long)]
    peer_lines: Option<usize>,
}

/// What dcg made of one line.
struct Counted<'a> {
    sentence: &'a str,
    parses: u128,
    seconds: f64,
}

fn count<'a>(entry: Entry, line: &'a str) -> Outcome<Counted<'a>> {
    let (stated, sentence) = line
        .split_once('\t')
        .map_or((None, line), |(n, s)| (Some(n), s));
    let began = Instant::now();
    let parses = entry.text(sentence)?.count()?;
    let seconds = began.elapsed().as_secs_f64();
    if stated.is_some_and(|stated| stated != parses.to_string()) {
        return Err(format!("dcg finds {parses} parses: {line}").into());
    }
    Ok(Counted {
        sentence,
        parses,
        seconds,
    })
}

fn total_seconds(lines: &[Counted]) -> f64 {
    lines.iter().map(|line| line.seconds).sum()
}

fn peer_seconds(grammar: &Path, entry: Entry, lines: &[Counted]) -> Outcome<f64> {
    let sentences = tempfile::NamedTempFile::new()?;
    fs::write(
        &sentences,
        lines
            .iter()
            .flat_map(|line| [line.sentence, "\n"])
            .collect::<String>(),
    )?;
    let mut swipl = Command::new("swipl");
    swipl.arg(concat!(
        env!("CARGO_MANIFEST_DIR"),
        "/src/bin/sentences/tabling.pl"
    ));
    swipl
        .arg("--")
        .arg(grammar)
        .arg(entry.name())
        .arg(entry.arity().to_string());
    let output = output_of(swipl.arg(sentences.path()))?;
    let mut answers = output.lines();
    for line in lines {
        if answers.next() != Some(if line.parses > 0 { "1" } else { "0" }) {
            return Err(format!("SWI-Prolog disagrees on: {}", line.sentence).into());
        }
    }
    Ok(answers.next().ok_or("SWI-Prolog gives no time")?.parse()?)
}

fn main() -> Outcome {
    let options = Options::parse();
    let mut loader = Loader::new();
    if let Some(start) = &options.start {
        let (name, arity) = start.rsplit_once('/').ok_or("--start takes NAME/ARITY")?;
        loader = loader.entry(name, arity.parse()?);
    }
    if options.bounded_cycles {
        loader = loader.allow_bounded_cycles();
    }
    let began = Instant::now();
    let grammar = loader.file(&options.grammar)?;
    let loading = began.elapsed().as_secs_f64();

    let text = fs::read_to_string(&options.sentences)?;
    let lines = text.lines().map(|line| count(grammar.start(), line));
    let lines = lines.collect::<Outcome<Vec<_>>>()?;
    println!("| Figure | Value |\n|---|---:|");
    println!("| Loading the grammar | {loading:.3} s |");
    println!(
        "| Counting {} sentences | {:.4} s |",
        lines.len(),
        total_seconds(&lines)
    );
    println!("| Peak memory | {} MiB |", resident_bytes("VmHWM:")? >> 20);

    let shared = &lines[..options.peer_lines.unwrap_or(usize::MAX).min(lines.len())];
    if !shared.is_empty() {
        let peer = peer_seconds(&options.grammar, grammar.start(), shared)?;
        println!(
            "| SWI-Prolog recognising {} sentences | {peer:.2} s |",
            shared.len()
        );
        println!(
            "| Its time over dcg's on those | {:.0} |",
            peer / total_seconds(shared)
        );
    }
    Ok(())
}
