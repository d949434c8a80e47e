//! The parts of an answer in; one line of JSON out, piece by piece.
//!
//! Terms have the form that the library's `Serialize` gives them. They are written here from a
//! stack, since serde recurses and would put a limit on their depth.

use super::answer::Sentence;
use dcg_runtime::{Arguments, Elements, Repair, Term, Tree, View};
use foldhash::HashMap;
use serde_json::to_writer;
use std::io::{self, Write};

pub fn open(out: &mut dyn Write, sentence: Sentence<'_>, has_parses: bool) -> io::Result<()> {
    let (key, text) = match sentence {
        Sentence::Text(text) => ("sentence", Some(text)),
        Sentence::File(name, _) => ("file", Some(name)),
        Sentence::Unreadable(_) => ("sentence", None),
    };
    write!(out, r#"{{"{key}":"#)?;
    to_writer(&mut *out, &text)?;
    out.write_all(if has_parses { br#","parses":["# } else { b"" })
}

/// `index` counts the parses before this one.
pub fn parse(
    out: &mut dyn Write,
    index: usize,
    answer: &str,
    term: Term<'_, '_>,
    tree: &Tree,
) -> io::Result<()> {
    write!(out, r#"{}{{"answer":"#, if index > 0 { "," } else { "" })?;
    to_writer(&mut *out, answer)?;
    out.write_all(br#","arguments":"#)?;
    arguments(out, term.args())?;
    out.write_all(br#","tree":"#)?;
    to_writer(&mut *out, tree)?;
    out.write_all(b"}")
}

pub fn close(
    out: &mut dyn Write,
    has_parses: bool,
    count: Option<u128>,
    error: Option<&str>,
    is_incomplete: bool,
    repairs: &[Repair],
) -> io::Result<()> {
    out.write_all(if has_parses { b"]" } else { b"" })?;
    if let Some(count) = count {
        write!(out, r#","count":{count}"#)?;
    }
    if let Some(error) = error {
        out.write_all(br#","error":"#)?;
        to_writer(&mut *out, error)?;
    }
    if is_incomplete {
        out.write_all(br#","incomplete":true"#)?;
    }
    if !repairs.is_empty() {
        out.write_all(br#","repairs":"#)?;
        to_writer(&mut *out, repairs)?;
    }
    out.write_all(b"}\n")
}

/// What is left to write. The arguments or elements are those after one that has been written.
enum Task<'p, 'i> {
    Term(Term<'p, 'i>),
    Arguments(Arguments<'p, 'i>),
    Elements(Elements<'p, 'i>),
    Text(&'static str),
}

pub fn arguments(out: &mut dyn Write, mut arguments: Arguments<'_, '_>) -> io::Result<()> {
    let mut variables = HashMap::default();
    let first = arguments.next();
    let mut pending = vec![Task::Text("]"), Task::Arguments(arguments)];
    pending.extend(first.map(Task::Term));
    out.write_all(b"[")?;
    while let Some(task) = pending.pop() {
        pending.try_reserve(8)?;
        match task {
            Task::Term(term) => top(out, term, &mut variables, &mut pending)?,
            Task::Text(text) => out.write_all(text.as_bytes())?,
            Task::Arguments(mut rest) => {
                if let Some(next) = rest.next() {
                    pending.extend([Task::Arguments(rest), Task::Term(next), Task::Text(",")]);
                }
            }
            Task::Elements(mut rest) => {
                if let Some(next) = rest.next() {
                    pending.extend([Task::Elements(rest), Task::Term(next), Task::Text(",")]);
                }
            }
        }
    }
    Ok(())
}

/// Writes how the term starts, and leaves the rest pending.
fn top<'p, 'i>(
    out: &mut dyn Write,
    term: Term<'p, 'i>,
    variables: &mut HashMap<usize, usize>,
    pending: &mut Vec<Task<'p, 'i>>,
) -> io::Result<()> {
    match term.view() {
        View::Int(value) => to_writer(out, &value)?,
        View::Float(value) => to_writer(out, &value)?,
        View::Text(text) => to_writer(out, text)?,
        View::Bytes(bytes) => to_writer(out, bytes)?,
        View::Variable(cell) => {
            let next = variables.len();
            let number = variables.entry(cell).or_insert(next);
            write!(out, r#"{{"variable":{number}}}"#)?;
        }
        View::Compound(name, mut arguments) => {
            out.write_all(br#"{"functor":"#)?;
            to_writer(&mut *out, name)?;
            out.write_all(br#","args":["#)?;
            let first = arguments.next();
            pending.extend([Task::Text("]}"), Task::Arguments(arguments)]);
            pending.extend(first.map(Task::Term));
        }
        View::List(mut elements) => {
            let mut end = elements.clone();
            end.by_ref().for_each(drop);
            let tail = end.rest();
            if matches!(tail.view(), View::List(_)) {
                out.write_all(b"[")?;
                pending.push(Task::Text("]"));
            } else {
                out.write_all(br#"{"elements":["#)?;
                let between = Task::Text(r#"],"tail":"#);
                pending.extend([Task::Text("}"), Task::Term(tail), between]);
            }
            let first = elements.next();
            pending.push(Task::Elements(elements));
            pending.extend(first.map(Task::Term));
        }
        _ => to_writer(out, &term.to_string())?,
    }
    Ok(())
}
