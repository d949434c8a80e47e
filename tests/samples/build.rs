//! Writes `dcg!` invocations for the tests to compile: the corpus, and a batch of random grammars.

use std::path::Path;
use std::{env, fs, io};

use dcg_reference::corpus::{self, Sample};
use dcg_reference::{Case, Dice, Features, seeds};

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-env-changed=DCG_SEED");
    println!("cargo::rerun-if-env-changed=DCG_GRAMMARS");
    println!("cargo::rerun-if-changed={}", corpus::folder().display());

    let random = seeds(60).map(|seed| {
        let grammar = Case::random(&mut Dice::new(seed), Features::ALL).grammar;
        let module = format!("seed_{seed}");
        let text = grammar.macro_text(&module);
        (module, grammar.entry.0, text)
    });
    write("random.rs", random)?;

    let samples = corpus::samples().into_iter();
    let compiling = samples.filter(|sample| sample.cycle.is_empty());
    write("corpus.rs", compiling.map(invocation))
}

fn invocation(sample: Sample) -> (String, String, String) {
    let Sample {
        name, path, start, ..
    } = &sample;
    let cycles = if sample.bounded_cycles {
        ", bounded_cycles"
    } else {
        ""
    };
    let text = if sample.is_prolog {
        format!(
            "#![allow(unused_rules{cycles})] grammar {name} for words; pub {start}; include {path:?};"
        )
    } else {
        sample.text.clone()
    };
    let entry = start.split('/').next().unwrap_or(start);
    (name.clone(), entry.to_owned(), text)
}

/// Each grammar is a module's name, its entry's name, and the inside of the macro.
fn write(file: &str, grammars: impl Iterator<Item = (String, String, String)>) -> io::Result<()> {
    let (mut source, mut entries) = (String::new(), String::new());
    for (module, entry, text) in grammars {
        source += &format!("dcg::dcg! {{\n{text}\n}}\n");
        entries += &format!("({module:?}, |input| {module}::{entry}(input)),\n");
    }
    source += &format!("pub const ENTRIES: &[(&str, crate::EntryFunction)] = &[\n{entries}];\n");
    let folder = env::var_os("OUT_DIR").ok_or(io::ErrorKind::NotFound)?;
    fs::write(Path::new(&folder).join(file), source)
}
