//! The whole front end, as the macro, the command and run-time loading share it:
//! read, lower, check, drop useless rules, resolve precedence.
//!
//! In: a grammar in any of its spellings. Out: every diagnostic that can be found in one run, and
//! the grammar where none of them is an error.

use crate::check::barren::Barren;
use crate::check::{self, offline_parsability, warnings};
use crate::diagnostic::{Diagnostic, Severity, SourceId, Span};
use crate::encoding::{self, Decoded};
use crate::interface::{EntryDeclaration, Interface};
use crate::lower::lower;
use crate::options::{Options, Symbol};
use crate::read::Reader;
use crate::read::file::{self, Notation};
use crate::read::prolog::{Origin, Settings};
use crate::source::Sources;
use crate::syntax::{Dialect, Form};
use crate::{precedence, skeleton, transform};
use dcg_grammar::paper::PaperProgram;
use dcg_grammar::{GoalKind, Grammar, InputKind, Item, Name};
use proc_macro2::TokenStream;
use std::path::Path;

#[derive(Clone)]
pub struct Compilation {
    /// `None` exactly where a diagnostic is an error.
    pub grammars: Option<Grammars>,
    /// What the backtracking engine runs under `#![transform(paper)]`.
    pub paper: Option<PaperProgram>,
    pub interface: Interface,
    /// In the order of the text.
    pub diagnostics: Vec<Diagnostic>,
    pub sources: Sources,
}

#[derive(Clone, Debug)]
pub struct Grammars {
    /// All the rules in the order of the text, with precedence still as attributes.
    pub written: Grammar,
    /// Without useless rules, and with precedence resolved.
    pub runnable: Grammar,
}

impl Compilation {
    /// The numbers of the Rust closures that an entry needs, in order.
    pub fn reached_closures(&self) -> Vec<u32> {
        let Some(Grammars { runnable, .. }) = &self.grammars else {
            return Vec::new();
        };
        let closure = |item: &Item| match item {
            Item::Goal(goal, _) => match runnable.goals[goal.index()].kind {
                GoalKind::Test(number) | GoalKind::Function(number) => Some(number),
                _ => None,
            },
            _ => None,
        };
        let items = runnable.rules.iter().flat_map(|rule| &rule.body);
        let mut numbers: Vec<u32> = items.filter_map(closure).collect();
        numbers.sort_unstable();
        numbers.dedup();
        numbers
    }

    /// Makes an error of each of those, for a grammar that is to run without rustc.
    pub fn refuse_closures(&mut self) {
        for number in self.reached_closures() {
            let error = Diagnostic::error(
                self.interface.closures[number as usize].span,
                "a Rust closure cannot run in a grammar that is loaded at run time",
            );
            self.diagnostics.push(error.help("compile the grammar with `dcg!`, or write the goal with `is`, comparisons, `dif` and plain clauses"));
        }
        if has_error(&self.diagnostics) {
            self.grammars = None;
            check::tidy(&mut self.diagnostics);
        }
    }

    /// The grammars, or else the errors as text.
    pub fn into_result(self) -> Result<Grammars, String> {
        let errors = self
            .diagnostics
            .iter()
            .filter(|diagnostic| diagnostic.severity == Severity::Error);
        let rendered: Vec<String> = errors.map(|error| self.sources.render(error)).collect();
        self.grammars.ok_or_else(|| rendered.join("\n\n"))
    }
}

/// Compiles the tokens inside a `dcg!`.
pub fn compile_tokens(tokens: TokenStream, options: &Options) -> Compilation {
    let mut reader = Reader::default();
    reader.read_macro_tokens(tokens, options.include_root.as_slice());
    finish(reader, options)
}

/// Compiles the inside of a `dcg!`, or Rust source that holds one. Messages call it `name`.
pub fn compile_macro_text(name: &str, text: &str, options: &Options) -> Compilation {
    if text.len() > file::MOST_FILE_BYTES {
        return unreadable(name, &file::too_large());
    }
    let (mut reader, decoded) = (Reader::default(), encoding::decode(text.as_bytes()));
    reader.read_macro_text(name, &decoded, options, options.include_root.as_slice());
    finish(reader, options)
}

/// Compiles standard Prolog text. Messages call it `name`.
pub fn compile_prolog_text(name: &str, text: &str, options: &Options) -> Compilation {
    if text.len() > file::MOST_FILE_BYTES {
        return unreadable(name, &file::too_large());
    }
    compile_prolog(name, None, &encoding::decode(text.as_bytes()), options)
}

/// Compiles a file: Prolog text, unless its name ends in `.rs`, `.dcg` or `.abnf`.
pub fn compile_file(path: &Path, options: &Options) -> Compilation {
    let name = path.display().to_string();
    let bytes = match file::read(path) {
        Ok(bytes) => bytes,
        Err(cause) => return unreadable(&name, &cause.to_string()),
    };
    match Notation::of(path) {
        Notation::Abnf => {
            let mut reader = Reader::default();
            reader.read_abnf(&name, &encoding::decode(&bytes).text);
            reader.interface.input = Some(options.input.unwrap_or(InputKind::Str));
            let first = reader.first_abnf_rule();
            reader
                .interface
                .entries
                .extend(first.map(|(symbol, head)| EntryDeclaration::undeclared(symbol, head)));
            finish(reader, options)
        }
        Notation::Macro => {
            let mut reader = Reader::default();
            reader.included.extend(path.canonicalize().ok());
            let folders = options
                .include_root
                .iter()
                .cloned()
                .chain(file::folders_of(path));
            reader.read_macro_text(
                &name,
                &encoding::decode(&bytes),
                options,
                &Vec::from_iter(folders),
            );
            finish(reader, options)
        }
        Notation::Prolog => {
            compile_prolog(&name, Some(path), &encoding::decode_prolog(&bytes), options)
        }
    }
}

/// Where an error stands that has no better place.
const START: Span = Span {
    source: SourceId::new(0),
    start: 0,
    end: 0,
};

fn unreadable(name: &str, cause: &str) -> Compilation {
    let mut reader = Reader::default();
    reader.sources.add_text(name, String::new());
    reader.diagnostics.push(Diagnostic::error(
        START,
        format!("cannot read `{name}`: {cause}"),
    ));
    finish(reader, &Options::default())
}

fn compile_prolog(
    name: &str,
    path: Option<&Path>,
    decoded: &Decoded,
    options: &Options,
) -> Compilation {
    let mut reader = Reader::default();
    let settings = &mut Settings::new(&mut reader.program.names);
    let origin = Origin {
        path: path.map(Path::to_path_buf),
        include: None,
    };
    let source = reader.read_prolog(name, decoded, &origin, settings);
    reader.interface.input = Some(options.input.unwrap_or_default());
    let program = &reader.program;
    let mut rules = program
        .clauses
        .iter()
        .filter(|clause| clause.signature.form == Form::Rule);
    // A first rule that cannot be read must not leave its place to the next.
    let (own, unread) = (
        rules.clone().find(|clause| clause.span.source == source),
        program.prolog.first_unread_rule,
    );
    if let Some(index) = unread
        && options.entries.is_empty()
        && own.is_none_or(|own| program.prolog.passed_over[index].span.start < own.span.start)
    {
        reader
            .diagnostics
            .push(program.prolog.passed_over[index].clone());
    } else if let Some(first) = own.or_else(|| rules.next()) {
        let name = program.names.text(first.signature.name).to_owned();
        let symbol = Symbol {
            name,
            arity: first.signature.arity,
        };
        reader
            .interface
            .entries
            .push(EntryDeclaration::undeclared(symbol, first.head.span));
    }
    finish(reader, options)
}

fn finish(mut reader: Reader, options: &Options) -> Compilation {
    let allow = &mut reader.program.allow;
    allow.include(options.allow);
    if !options.entries.is_empty() {
        // What only the declared entries use is no mistake.
        allow.unused_rules |= reader.program.macro_source.is_some();
        let chosen = options
            .entries
            .iter()
            .map(|symbol| EntryDeclaration::undeclared(symbol.clone(), START));
        reader.interface.entries = chosen.collect::<Vec<_>>();
    }
    reader.finish_abnf();
    let (program, includes) = (&reader.program, &reader.interface.includes);
    let is_prolog = |source| program.dialect(Span { source, ..START }) == Dialect::Prolog;
    if is_prolog(START.source) || includes.iter().any(|file| is_prolog(file.source)) {
        reader.read_library();
    }
    let mut grammars = translate(&mut reader);
    let mut paper = None;
    if let (Some(_), Some(Grammars { runnable, .. })) = (reader.interface.paper, &mut grammars) {
        match transform::refusal(runnable) {
            None => paper = Some(transform::program(runnable)),
            Some(error) => {
                reader
                    .diagnostics
                    .push(error.help("remove `#![transform(paper)]`"));
                grammars = None;
            }
        }
    }
    check::tidy(&mut reader.diagnostics);
    Compilation {
        grammars,
        paper,
        interface: reader.interface,
        diagnostics: reader.diagnostics,
        sources: reader.sources,
    }
}

fn has_error(diagnostics: &[Diagnostic]) -> bool {
    diagnostics
        .iter()
        .any(|diagnostic| diagnostic.severity == Severity::Error)
}

fn translate(reader: &mut Reader) -> Option<Grammars> {
    let Reader {
        program,
        interface,
        sources,
        diagnostics,
        ..
    } = reader;
    let input = interface.input?;
    let empty = Grammar {
        input: match input {
            InputKind::Codes | InputKind::Chars => InputKind::Str,
            other => other,
        },
        reads_codes: input == InputKind::Codes,
        names: program.names.clone(),
        written_rules: crate::lines::written_rules(&program.clauses, sources),
        verbatim_entries: program.abnf.entries.clone(),
        ..Grammar::default()
    };
    if interface.entries.is_empty() && diagnostics.is_empty() {
        diagnostics.extend_from_slice(&program.prolog.passed_over);
        diagnostics.push(match program.macro_source {
            Some(_) => Diagnostic::error(START, "this grammar has no entry")
                .help("declare one, as in `pub s/1;`"),
            None if !program.abnf.files.is_empty() => {
                Diagnostic::error(START, "there is no rule here")
            }
            None => Diagnostic::error(START, "there is no `-->` rule here"),
        });
    }
    let lowered = lower(
        program,
        &empty,
        input,
        &interface.entries,
        sources,
        diagnostics,
    );
    if lowered.grammar.names.count() > Name::MOST {
        diagnostics.push(Diagnostic::error(
            START,
            format!("this grammar has more than {} different names", Name::MOST),
        ));
        return None;
    }
    if !lowered.is_whole {
        return None;
    }
    let barren = Barren::find(&lowered.grammar);
    if !program.unread_file {
        diagnostics.extend(barren.entries(&lowered, program));
    }
    if !has_error(diagnostics) {
        diagnostics.extend(warnings::dead_ends(program, &lowered));
    }
    if !program.allow.unused_rules && !has_error(diagnostics) {
        diagnostics.extend(warnings::unused_rules(program, &lowered, &barren, sources));
    }
    if !program.allow.singleton_variables {
        diagnostics.extend(warnings::singleton_variables(program, &lowered, sources));
    }
    let mut runnable = lowered.grammar.clone();
    skeleton::remove_useless(&mut runnable);
    match offline_parsability::check(&runnable, &lowered, program, sources) {
        Ok(bound) => runnable.cycle_bound = bound,
        Err(errors) => diagnostics.extend(errors),
    }
    diagnostics.extend(check::lookahead_cycles::check(&runnable, &lowered));
    diagnostics.extend(check::regions::check(&runnable, &lowered));
    let written = Grammar {
        cycle_bound: runnable.cycle_bound,
        ..lowered.grammar
    };
    if !has_error(diagnostics) {
        if interface.entries.iter().any(|entry| entry.types.is_some()) {
            interface.flow = Some(crate::types::flow(&runnable, program, &interface.entries));
        }
        diagnostics.extend(check::joined_words::warnings(&runnable, program));
        crate::indentation::resolve(&mut runnable);
        diagnostics.extend(precedence::resolve(&mut runnable));
        crate::constants::specialise(&mut runnable, program);
        crate::skipping::resolve(&mut runnable, &lowered.skips.marks);
        diagnostics.extend(check::skip::warnings(&runnable, program, &lowered.skips));
    }
    (!has_error(diagnostics)).then_some(Grammars { written, runnable })
}
