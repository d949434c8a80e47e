//! Writes `dcg!` invocations for the tests to compile: the corpus, and a batch of random grammars.

use std::path::Path;
use std::{env, fs, io};

use dcg_reference::corpus::{self, Sample};
use dcg_reference::{Case, Dice, Features, Lexis, seeds_named};

struct Invocation {
    module: String,
    entry: String,
    /// The variant of `Entry` for its input.
    kind: &'static str,
    /// The inside of the macro.
    text: String,
}

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-env-changed=DCG_EXPANDED_SEED");
    println!("cargo::rerun-if-env-changed=DCG_EXPANDED_GRAMMARS");
    println!("cargo::rerun-if-changed={}", corpus::folder().display());

    let random = seeds_named("DCG_EXPANDED", 60).map(|seed| {
        let grammar = Case::random(&mut Dice::new(seed), Features::ALL).grammar;
        let module = format!("seed_{seed}");
        let text = grammar.macro_text(&module);
        let kind = match &grammar.lexis {
            Lexis::Tokens => "Tokens",
            Lexis::Text(text) if text.is_bytes => "Bytes",
            _ => "Text",
        };
        Invocation {
            module,
            entry: grammar.entry.0,
            kind,
            text,
        }
    });
    write("random.rs", random)?;

    let samples = corpus::samples().into_iter();
    let compiling = samples.filter(|sample| sample.cycle.is_empty());
    write("corpus.rs", compiling.map(invocation))
}

fn invocation(sample: Sample) -> Invocation {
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
    Invocation {
        module: name.clone(),
        entry: entry.to_owned(),
        kind: "Text",
        text,
    }
}

fn write(file: &str, grammars: impl Iterator<Item = Invocation>) -> io::Result<()> {
    let (mut source, mut entries) = (String::new(), String::new());
    for Invocation {
        module,
        entry,
        kind,
        text,
    } in grammars
    {
        source += &format!("dcg::dcg! {{\n{text}\n}}\n");
        entries += &format!("({module:?}, Entry::{kind}({module}::{entry})),\n");
    }
    source += "use dcg_conformance::Entry;\n";
    source += &format!("pub const ENTRIES: &[(&str, Entry<'static>)] = &[\n{entries}];\n");
    let folder = env::var_os("OUT_DIR").ok_or(io::ErrorKind::NotFound)?;
    fs::write(Path::new(&folder).join(file), source)
}
