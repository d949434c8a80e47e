//! Prolog files have the answers that SWI-Prolog gives them, in its order, or a message.

mod cases;
mod grid;
mod linear;
mod random;
mod refusals;

use dcg_compiler::Options;
use dcg_grammar::InputKind;
use dcg_runtime::input::Source;
use dcg_runtime::parser::Parser;
use dcg_runtime::solver::Closures;
use dcg_runtime::{Engine, Error};
use std::path::Path;
use std::process::{Command, Stdio};
use std::{fs, thread};

/// The entry is the head of the first rule.
fn compile(text: &str, input: InputKind) -> Result<Parser, String> {
    let options = Options {
        input: Some(input),
        ..Options::default()
    };
    let compilation = dcg_compiler::compile_prolog_text("test.pl", text, &options);
    Ok(Parser::from_grammar(
        compilation.into_result()?.runnable,
        None,
    ))
}

fn answers_on(engine: Engine, parser: &Parser, input: &str) -> Result<Vec<String>, Error> {
    let query = parser.query(0, Source::Text(input), Closures::NONE);
    query
        .engine(engine)
        .all()
        .map(|parse| Ok(parse?.to_string()))
        .collect()
}

/// All the answers on one line, or `fault`. The engines must agree on them.
fn answers(parser: &Parser, input: &str) -> String {
    let Ok(mut expected) = answers_on(Engine::Memo, parser, input) else {
        assert!(
            answers_on(Engine::Auto, parser, input).is_err(),
            "on {input:?}"
        );
        return "fault".to_owned();
    };
    let line = expected.join(" ");
    assert_eq!(
        answers_on(Engine::Auto, parser, input).unwrap(),
        expected,
        "on {input:?}"
    );
    if let Ok(mut found) = answers_on(Engine::Backtrack, parser, input) {
        found.sort();
        expected.sort();
        assert_eq!(found, expected, "on {input:?}");
    } else {
        assert!(dcg_plan::plan(parser.grammar(), None, dcg_plan::Sizes::INTERPRETED).is_err());
    }
    line
}

/// For each grammar of codes and each of its inputs, the line that SWI-Prolog gives for `t/1`.
fn answers_of_swi(trials: &[(String, Vec<String>)], most_inferences: u32) -> Vec<String> {
    let test = thread::current().name().unwrap().replace(':', "_");
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR"))
        .join("swi")
        .join(test);
    let mut driver = include_str!("driver.pl").to_owned();
    driver += &format!("most_inferences({most_inferences}).\n");
    for (grammar, inputs) in trials {
        driver += &format!("trial({grammar:?}, {inputs:?}).\n");
    }
    fs::create_dir_all(&folder).unwrap();
    fs::write(folder.join("driver.pl"), driver).unwrap();
    let mut command = Command::new("swipl");
    command
        .args(["-g", "run_trials", "-t", "halt", "driver.pl"])
        .current_dir(&folder);
    let output = command
        .env("LC_ALL", "C.UTF-8")
        .stdin(Stdio::null())
        .output();
    let output = output.unwrap_or_else(|error| panic!("swipl must be installed: {error}"));
    assert_eq!(String::from_utf8_lossy(&output.stderr), "");
    let lines: Vec<_> = String::from_utf8(output.stdout)
        .unwrap()
        .lines()
        .map(str::to_owned)
        .collect();
    assert_eq!(
        lines.len(),
        trials.iter().map(|(_, inputs)| inputs.len()).sum::<usize>()
    );
    lines
}
