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
use crate::read::prolog::{Origin, Settings};
use crate::read::{Reader, file, find};
use crate::source::Sources;
use crate::syntax::Form;
use crate::{precedence, skeleton, transform};
use dcg_grammar::paper::PaperProgram;
use dcg_grammar::{GoalKind, Grammar, InputKind, Item, Name};
use proc_macro2::TokenStream;
use std::path::Path;

#[derive(Clone, Debug)]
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
    /// Makes an error of each Rust closure that an entry needs, for a grammar that is to run
    /// without rustc.
    pub fn refuse_closures(&mut self) {
        let Some(Grammars { runnable, .. }) = &self.grammars else {
            return;
        };
        for item in runnable.rules.iter().flat_map(|rule| &rule.body) {
            if let Item::Goal(goal, _) = item
                && let GoalKind::Test(number) | GoalKind::Function(number) =
                    runnable.goals[goal.index()].kind
            {
                let span = self.interface.closures[number as usize].span;
                let error = Diagnostic::error(
                    span,
                    "a Rust closure cannot run in a grammar that is loaded at run time",
                );
                self.diagnostics.push(error.help("compile the grammar with `dcg!`, or write the goal with `is`, comparisons, `dif` and plain clauses"));
            }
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
    let source = reader.sources.add_tokens();
    reader.read_macro(tokens, source, options.include_root.as_deref());
    finish(reader, options)
}

/// Compiles the inside of a `dcg!`, or Rust source that holds one. Messages call it `name`.
pub fn compile_macro_text(name: &str, text: &str, options: &Options) -> Compilation {
    if text.len() > file::MOST_FILE_BYTES {
        return unreadable(name, &file::too_large());
    }
    compile_rust(name, &encoding::decode(text.as_bytes()), options)
}

fn compile_rust(name: &str, decoded: &Decoded, options: &Options) -> Compilation {
    let mut reader = Reader::default();
    let source = reader.sources.add_text(name, decoded.text.clone());
    let tokens = decoded.text.parse::<TokenStream>().map_err(|cause| {
        let start = reader.sources.mark(source, cause.span(), "");
        if let Some(bytes) = find::undecodable_near(cause.span(), decoded) {
            let (start, end) = (bytes.start as u32, bytes.end as u32);
            let error = file::ambiguous_encoding(Span { source, start, end });
            return error.help("save the file as UTF-8");
        }
        Diagnostic::error(start, "this is not made of Rust tokens").note(
            r"brackets and quotes must be closed, `'a'` holds one character, and there is no `\`",
        )
    });
    let inside = tokens.and_then(|tokens| {
        find::invocation(tokens, options).map_err(|message| Diagnostic::error(START, message))
    });
    match inside {
        Ok(inside) => {
            if let Some(literal) = find::undecodable_literal(&inside, decoded) {
                let error = file::ambiguous_encoding(reader.sources.mark(source, literal, ""));
                reader
                    .diagnostics
                    .push(error.help("save the file as UTF-8"));
            }
            reader.read_macro(inside, source, options.include_root.as_deref());
        }
        Err(error) => reader.diagnostics.push(error),
    }
    finish(reader, options)
}

/// Compiles standard Prolog text. Messages call it `name`.
pub fn compile_prolog_text(name: &str, text: &str, options: &Options) -> Compilation {
    if text.len() > file::MOST_FILE_BYTES {
        return unreadable(name, &file::too_large());
    }
    compile_prolog(name, None, &encoding::decode(text.as_bytes()), options)
}

/// Compiles a file: Prolog text, unless its name ends in `.rs` or `.dcg`.
pub fn compile_file(path: &Path, options: &Options) -> Compilation {
    let name = path.display().to_string();
    let is_rust = path.extension().is_some_and(|extension| {
        extension.eq_ignore_ascii_case("rs") || extension.eq_ignore_ascii_case("dcg")
    });
    match file::read(path) {
        Ok(bytes) if is_rust => {
            let mut options = options.clone();
            options.include_root = options.include_root.or_else(|| file::crate_root(path));
            compile_rust(&name, &encoding::decode(&bytes), &options)
        }
        Ok(bytes) => compile_prolog(&name, Some(path), &encoding::decode_prolog(&bytes), options),
        Err(cause) => unreadable(&name, &cause.to_string()),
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
    reader.interface.input = Some(options.input);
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
    if reader.program.macro_source.is_none() || !reader.interface.includes.is_empty() {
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
        ..Grammar::default()
    };
    if interface.entries.is_empty() && diagnostics.is_empty() {
        diagnostics.extend_from_slice(&program.prolog.passed_over);
        diagnostics.push(match program.macro_source {
            Some(_) => Diagnostic::error(START, "this grammar has no entry")
                .help("declare one, as in `pub s/1;`"),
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
        diagnostics.extend(barren.entries(&lowered));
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
        crate::indentation::resolve(&mut runnable);
        diagnostics.extend(precedence::resolve(&mut runnable));
        crate::skipping::resolve(&mut runnable, &lowered.skip_marks);
        diagnostics.extend(check::skip::warnings(&runnable, program));
    }
    (!has_error(diagnostics)).then_some(Grammars { written, runnable })
}
