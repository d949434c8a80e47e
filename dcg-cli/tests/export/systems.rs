//! Runs an exported program in both Prolog systems, and compares its answers with the engines'.

use dcg_cli::export;
use dcg_compiler::print;
use dcg_grammar::{Grammar, InputKind};
use dcg_runtime::input::Source;
use dcg_runtime::parser::Parser;
use dcg_runtime::{Term, View};
use std::path::Path;
use std::process::{Command, Stdio};
use std::{fs, thread};

/// Returns how many answers there were.
pub fn assert_same_answers(grammar: &Grammar, inputs: &[&str]) -> usize {
    let entry = grammar.nonterminal(grammar.entries[0]);
    let mut goal = quoted(grammar.names.text(entry.name));
    if entry.arity > 0 {
        goal += &format!("({})", vec!["_"; entry.arity].join(","));
    }
    let trials = inputs
        .iter()
        .map(|input| format!("trial({goal}, {}).\n", list(grammar, input)));
    let [by_swi, by_gnu] = run(grammar, &trials.collect::<String>());
    let parser = Parser::from_grammar(grammar.clone(), None);
    let ours: Vec<Vec<String>> = inputs.iter().map(|input| answers(&parser, input)).collect();
    for (system, theirs) in [("SWI-Prolog", by_swi), ("GNU Prolog", by_gnu)] {
        assert_eq!(theirs.len(), ours.len(), "{system}");
        for ((theirs, ours), input) in theirs.iter().zip(&ours).zip(inputs) {
            assert_eq!(
                theirs,
                ours,
                "{system} on {input:?} with\n{}",
                print::grammar(grammar)
            );
        }
    }
    ours.iter().map(Vec::len).sum()
}

/// The sorted answers to each trial, from SWI-Prolog and from GNU Prolog. Neither may warn.
pub fn run(grammar: &Grammar, trials: &str) -> [Vec<Vec<String>>; 2] {
    let test = thread::current().name().unwrap().replace(':', "_");
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR"))
        .join("prolog")
        .join(test);
    let program = export::export(grammar).unwrap();
    fs::create_dir_all(&folder).unwrap();
    fs::write(folder.join("program.pl"), &program).unwrap();
    fs::write(
        folder.join("driver.pl"),
        [include_str!("driver.pl"), trials].concat(),
    )
    .unwrap();
    let goal = "consult('program.pl'), consult('driver.pl'), run_trials";
    [("swipl", "-g"), ("gprolog", "--init-goal")].map(|(system, option)| {
        let mut command = Command::new(system);
        command
            .args([option, goal])
            .current_dir(&folder)
            .env("LC_ALL", "C.UTF-8");
        let output = command.stdin(Stdio::null()).output();
        let output = output.unwrap_or_else(|error| panic!("{system} must be installed: {error}"));
        let [out, errors] =
            [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        let (loading, answers) = out.split_once("loaded\n").unwrap_or((&out, ""));
        let is_progress =
            |line: &str| line.starts_with("compiling ") || line.contains(" compiled, ");
        let is_quiet = errors.is_empty() && loading.lines().all(is_progress);
        assert!(is_quiet, "{system} says\n{loading}{errors}\nof\n{program}");
        let sorted = |line: &str| {
            let mut answers: Vec<String> =
                line.split_terminator(" ; ").map(str::to_owned).collect();
            answers.sort();
            answers
        };
        answers.lines().map(sorted).collect()
    })
}

fn quoted(text: &str) -> String {
    format!("'{}'", text.replace('\\', "\\\\").replace('\'', "''"))
}

fn list(grammar: &Grammar, input: &str) -> String {
    let elements: Vec<String> = match grammar.input {
        InputKind::Str if grammar.reads_codes => input
            .chars()
            .map(|each| u32::from(each).to_string())
            .collect(),
        InputKind::Str => input
            .chars()
            .map(|each| quoted(&each.to_string()))
            .collect(),
        InputKind::Bytes => input.bytes().map(|byte| byte.to_string()).collect(),
        _ => input.split_whitespace().map(quoted).collect(),
    };
    format!("[{}]", elements.join(","))
}

fn answers(parser: &Parser, input: &str) -> Vec<String> {
    let source = match parser.grammar().input {
        InputKind::Bytes => Source::Bytes(input.as_bytes()),
        _ => Source::Text(input),
    };
    let parses = parser
        .query(0, source, dcg_runtime::solver::Closures::NONE)
        .all();
    let shown = parses.map(|parse| parse.map(|parse| show(parse.term(), &mut Vec::new())));
    let mut answers = shown
        .collect::<Result<_, _>>()
        .unwrap_or_else(|_| vec!["error".to_owned()]);
    answers.sort();
    answers
}

/// As `show/1` in the driver.
fn show(term: Term<'_, '_>, variables: &mut Vec<usize>) -> String {
    match term.view() {
        View::Variable(cell) => {
            if !variables.contains(&cell) {
                variables.push(cell);
            }
            format!(
                "_{}",
                variables.iter().position(|&seen| seen == cell).unwrap()
            )
        }
        View::Int(value) => value.to_string(),
        View::Float(value) => format!("{value:.3}"),
        View::List(mut elements) => match elements.next() {
            Some(head) => format!(
                "[{}|{}]",
                show(head, variables),
                show(elements.rest(), variables)
            ),
            None => "[]".to_owned(),
        },
        _ => {
            let arguments: String = term
                .args()
                .map(|each| show(each, variables) + ",")
                .collect();
            format!("\"{}\"({arguments})", term.name().unwrap())
        }
    }
}
