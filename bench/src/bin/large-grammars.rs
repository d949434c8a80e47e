//! How long rustc takes over very large generated grammars, and how much memory it needs.

use std::fs;
use std::path::Path;
use std::process::Command;

use dcg_bench::{Outcome, output_of};
use dcg_reference::Dice;

const NONTERMINALS: usize = 5000;
const WORDS: usize = 100_000;

/// Rules for the entry `s/1`, and a sentence that they accept.
struct Generated {
    rules: String,
    sentence: &'static str,
}

/// Six rules for each nonterminal, with agreement, trees, left recursion and some empty rules.
fn many_rules() -> Generated {
    let mut dice = Dice::new(1);
    let mut rules = "s(T) --> n0(_, T).\n".to_owned();
    for own in 0..NONTERMINALS {
        let [a, b, c] = [(); 3].map(|()| dice.below(NONTERMINALS));
        let [v, w, x] = [(); 3].map(|()| dice.below(2000));
        let next = (own + 1) % NONTERMINALS;
        let last = if own % 10 == 9 { "[]" } else { "[end]" };
        rules += &format!(
            "n{own}(sg, leaf) --> [w{own}].\n\
             n{own}(N, left(A)) --> n{own}(N, A), [and].\n\
             n{own}(N, next(A)) --> [then], n{next}(N, A).\n\
             n{own}(N, pair(A, B)) --> n{a}(N, A), [w{v}], n{b}(N, B).\n\
             n{own}(pl, inner(A)) --> [w{w}], n{c}(_, A), [w{x}].\n\
             n{own}(_, none) --> {last}.\n"
        );
    }
    let sentence = "then then w2 and";
    Generated { rules, sentence }
}

/// A small grammar, and an entry for each word in the form that `entry` gives it.
fn lexicon(glue: &str, entry: fn(&str, usize, &str) -> String) -> Generated {
    let mut rules = format!("s(does(A, B)) --> noun(N, A), verb(N, B).\n{glue}");
    for word in 0..WORDS {
        rules += &entry(["noun", "verb"][word % 2], word, ["sg", "pl"][word / 2 % 2]);
    }
    let sentence = "w0 w99997";
    Generated { rules, sentence }
}

fn write_crate(folder: &Path, main: &str) -> Outcome {
    let root = concat!(env!("CARGO_MANIFEST_DIR"), "/..");
    let manifest = format!(
        "[package]\nname = \"large\"\nedition = \"2024\"\n[dependencies]\ndcg.path = {root:?}\n"
    );
    fs::create_dir_all(folder.join("src"))?;
    fs::write(folder.join("Cargo.toml"), manifest)?;
    Ok(fs::write(folder.join("src/main.rs"), main)?)
}

/// Seconds, and the peak size of the largest process in MiB.
fn build(folder: &Path) -> Outcome<(f64, u64)> {
    let mut time = Command::new("time");
    time.args([
        "--format=%e %M",
        "--output=cost",
        env!("CARGO"),
        "build",
        "--release",
    ]);
    output_of(time.current_dir(folder).env_remove("CARGO_TARGET_DIR"))?;
    let cost = fs::read_to_string(folder.join("cost"))?;
    let (seconds, kibibytes) = cost
        .trim()
        .split_once(' ')
        .ok_or("GNU time gives no figures")?;
    Ok((seconds.parse()?, kibibytes.parse::<u64>()? >> 10))
}

fn main() -> Outcome {
    let as_rules = lexicon("", |class, word, number| {
        format!("{class}({number}, w{word}) --> [w{word}].\n")
    });
    let as_facts = lexicon(
        "noun(N, W) --> [W], { word(W, noun, N) }.\nverb(N, W) --> [W], { word(W, verb, N) }.\n",
        |class, word, number| format!("word(w{word}, {class}, {number}).\n"),
    );
    let grammars = [
        ("30,000 rules over 5,000 nonterminals", many_rules()),
        ("100,000 words as rules", as_rules),
        ("100,000 words as plain clauses", as_facts),
    ];
    let folder = tempfile::tempdir()?;
    let folder = folder.path();
    write_crate(folder, "fn main() {}")?;
    build(folder)?;

    println!("| Grammar | Written | Build, s | Peak memory, MiB |\n|---|---|---:|---:|");
    for (title, Generated { rules, sentence }) in &grammars {
        fs::write(folder.join("rules.pl"), rules)?;
        for (place, body) in [
            ("In a file", "include \"rules.pl\";"),
            ("In the macro", rules),
        ] {
            let main = format!(
                "dcg::dcg! {{ grammar large for words; pub s/1;\n{body}\n}}\n\
                 fn main() {{ println!(\"{{}}\", large::s({sentence:?}).first().unwrap()); }}"
            );
            write_crate(folder, &main)?;
            let (seconds, mebibytes) = build(folder)?;
            output_of(&mut Command::new(folder.join("target/release/large")))?;
            println!("| {title} | {place} | {seconds:.1} | {mebibytes} |");
        }
    }
    Ok(())
}
