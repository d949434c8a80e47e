//! Measures parsers side by side, and prints the figures as a Markdown table.

use std::error::Error;
use std::hint::black_box;
use std::process::Command;
use std::time::Instant;
use std::{env, fs};

pub type Outcome<T = ()> = Result<T, Box<dyn Error>>;

const ROUNDS: usize = 21;

/// Set in a copy of this process that runs one contender once: the contender's index.
const CONTENDER: &str = "DCG_BENCH_CONTENDER";
const INPUT: &str = "DCG_BENCH_INPUT";

/// A name, and a function that parses a text and drops the result.
pub type Contender = (&'static str, fn(&str));

/// Drops a result in a way that the optimiser cannot see through.
pub fn consume<T>(result: T) {
    drop(black_box(result));
}

pub fn seconds(work: impl FnOnce()) -> f64 {
    let began = Instant::now();
    work();
    began.elapsed().as_secs_f64()
}

pub fn median(figures: impl Iterator<Item = f64>) -> f64 {
    let mut figures: Vec<_> = figures.collect();
    figures.sort_by(f64::total_cmp);
    figures[figures.len() / 2]
}

/// The time of `work` over that of `base`: the median of runs made in turn.
pub fn ratio(work: impl Fn(), base: impl Fn()) -> f64 {
    median((0..ROUNDS).map(|_| seconds(&work) / seconds(&base)))
}

/// Prints a table for each titled input. Times are relative to the first contender.
///
/// Peak memory is measured in a new process for each contender, so `inputs` is a function: those
/// processes must not call it.
pub fn compare(
    contenders: &[Contender],
    inputs: impl FnOnce() -> Outcome<Vec<(String, String)>>,
) -> Outcome {
    if let (Ok(index), Ok(path)) = (env::var(CONTENDER), env::var(INPUT)) {
        let (_, parse) = contenders[index.parse::<usize>()?];
        let before = resident_bytes("VmRSS:")?;
        parse(&fs::read_to_string(path)?);
        println!("{}", resident_bytes("VmHWM:")? - before);
        std::process::exit(0);
    }
    let (base_name, base) = contenders[0];
    for (title, text) in inputs()? {
        // A short input is parsed many times over, to take a time that the clock can measure.
        let times = 1 + 100_000 / (text.len() + 1);
        let run = |parse: fn(&str)| (0..times).for_each(|_| parse(black_box(&text)));
        println!("\n{title} ({} bytes)\n", text.len());
        println!("| Parser | MB/s | Time / {base_name}'s | Peak memory / input |");
        println!("|---|---:|---:|---:|");
        for (index, &(name, parse)) in contenders.iter().enumerate() {
            let each = median((0..5).map(|_| seconds(|| run(parse)))) / times as f64;
            let speed = text.len() as f64 / each / 1e6;
            let relative = if index == 0 {
                1.0
            } else {
                ratio(|| run(parse), || run(base))
            };
            let memory = match times {
                1 => format!("{:.1}", peak_bytes(index, &text)? / text.len() as f64),
                _ => "-".to_owned(),
            };
            println!("| {name} | {speed:.1} | {relative:.2} | {memory} |");
        }
    }
    Ok(())
}

/// How much a new process grows while it reads the text and parses it.
fn peak_bytes(contender: usize, text: &str) -> Outcome<f64> {
    let file = tempfile::NamedTempFile::new()?;
    fs::write(&file, text)?;
    let mut copy = Command::new(env::current_exe()?);
    copy.env(CONTENDER, contender.to_string())
        .env(INPUT, file.path());
    Ok(output_of(&mut copy)?.trim().parse()?)
}

/// A figure of this process: `VmRSS:` for its present size, or `VmHWM:` for its peak.
pub fn resident_bytes(field: &str) -> Outcome<usize> {
    let status = fs::read_to_string("/proc/self/status")
        .map_err(|error| format!("peak memory is read from Linux's /proc: {error}"))?;
    let line = status.lines().find_map(|line| line.strip_prefix(field));
    let kibibytes = line
        .ok_or("no memory figure in /proc")?
        .trim_end_matches("kB");
    Ok(kibibytes.trim().parse::<usize>()? * 1024)
}

/// What a command prints, or an error with what it complained of.
pub fn output_of(command: &mut Command) -> Outcome<String> {
    let output = command
        .output()
        .map_err(|error| format!("{command:?}: {error}"))?;
    if !output.status.success() {
        let complaint = String::from_utf8_lossy(&output.stderr);
        return Err(format!("{command:?}: {}\n{complaint}", output.status).into());
    }
    Ok(String::from_utf8(output.stdout)?)
}

/// Fails unless the trees, which may be of different types, print alike.
pub fn check_same(trees: &[&dyn std::fmt::Debug]) -> Outcome {
    let first = format!("{:?}", trees[0]);
    match trees.iter().position(|tree| format!("{tree:?}") != first) {
        Some(index) => Err(format!("parser {index} builds another tree than parser 0").into()),
        None => Ok(()),
    }
}

/// Prints a table of each contender's time over the first's, on all of some texts.
pub fn compare_on_all(contenders: &[Contender], title: &str, texts: &[String]) {
    let (bytes, (base_name, base)) = (texts.iter().map(String::len).sum::<usize>(), contenders[0]);
    let run = |parse: fn(&str)| texts.iter().for_each(|text| parse(black_box(text)));
    println!("\n{title} ({} texts, {bytes} bytes)\n", texts.len());
    println!("| Parser | MB/s | Time / {base_name}'s |\n|---|---:|---:|");
    for (index, &(name, parse)) in contenders.iter().enumerate() {
        let speed = bytes as f64 / median((0..5).map(|_| seconds(|| run(parse)))) / 1e6;
        let relative = if index == 0 {
            1.0
        } else {
            ratio(|| run(parse), || run(base))
        };
        println!("| {name} | {speed:.1} | {relative:.2} |");
    }
}

/// The title and texts of the files named on the command line, or else of generated input.
///
/// A file that the peer refuses is left out. One that only dcg refuses is an error.
pub fn files_or(
    generate: fn() -> Vec<String>,
    peer_accepts: fn(&str) -> bool,
    ours: fn(&str) -> Result<(), dcg::Error>,
) -> Outcome<(&'static str, Vec<String>)> {
    let (mut title, mut named) = ("Files", Vec::new());
    for path in env::args().skip(1) {
        let bytes = fs::read(&path).map_err(|error| format!("{path}: {error}"))?;
        match String::from_utf8(bytes) {
            Ok(text) if peer_accepts(&text) => named.push((path, text)),
            _ => eprintln!("{path}: left out, as the peer does not take it"),
        }
    }
    if env::args().len() == 1 {
        title = "Generated input";
        named.extend(
            generate()
                .into_iter()
                .filter(|text| peer_accepts(text))
                .map(|text| (title.to_owned(), text)),
        );
    }
    for (name, text) in &named {
        ours(text).map_err(|error| format!("{name}: {error}"))?;
    }
    match named.len() {
        0 => Err("there is no input to time".into()),
        _ => Ok((title, named.into_iter().map(|(_, text)| text).collect())),
    }
}
