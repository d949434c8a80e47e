//! One sentence in; its parses out, in the form that was asked for, each written as it is found.

use super::{accents, json};
use crate::arguments::{self, Show};
use crate::draw::{self, Picture};
use crate::load::{self, Loaded, Watch};
use crate::status::{Failure, Status, complain, describe};
use crate::terms;
use dcg_compiler::print;
use dcg_grammar::InputKind;
use dcg_runtime::input::Source;
use dcg_runtime::solver::Closures;
use dcg_runtime::{Error, Limits, Parse, Query, Repair};
use std::collections::BTreeSet;
use std::io::{self, BufWriter, Write};

pub struct Answerer {
    grammar: Loaded,
    show: Show,
    limits: Limits,
}

/// What to parse.
#[derive(Clone, Copy)]
pub enum Sentence<'s> {
    Text(&'s str),
    /// The name of a file, and all that it holds. It is UTF-8, unless the grammar reads bytes.
    File(&'s str, &'s [u8]),
    /// Why a line is no text.
    Unreadable(&'s str),
}

/// How a sentence fared.
pub struct Verdict {
    pub status: Status,
    /// For standard error.
    pub remark: Option<String>,
    /// Whether nothing was written for it.
    pub is_silent: bool,
}

/// Why there are no parses, or no more.
pub(super) enum Stop {
    Parser(Error),
    Said(Status, String),
    Io(io::Error),
}

/// The answer so far.
struct Progress<'o> {
    out: &'o mut dyn Write,
    written: usize,
    /// The number of parses, where it was worked out.
    count: Option<u128>,
    /// Whether there is no parse only because the input ended.
    is_incomplete: bool,
    repairs: Vec<Repair>,
}

impl Answerer {
    /// The files are worth watching even where they hold errors.
    pub fn load(arguments: &arguments::Parse) -> (Result<Self, Failure>, Watch) {
        let mut compilation = load::compile(&arguments.source);
        let closures = compilation.leave_out_closures();
        if compilation.grammars.is_some() {
            warn_of_closures(&closures);
        }
        let watch = Watch::new(&arguments.source, &compilation);
        let answerer = Loaded::new(compilation).map(|grammar| Self {
            grammar,
            show: arguments.show,
            limits: arguments.limits.into(),
        });
        (answerer, watch)
    }

    pub fn entry(&self) -> String {
        let grammar = self.grammar.parser.grammar();
        print::signature(grammar, grammar.entries[0])
    }

    pub fn input(&self) -> InputKind {
        self.grammar.parser.grammar().input
    }

    /// What follows each answer in a stream: an empty line, where an answer can have several.
    pub fn separator(&self) -> &'static str {
        let show = self.show;
        if show.count || show.json || show.first && !show.tree && !show.svg {
            ""
        } else {
            "\n"
        }
    }

    /// Answers on standard output and standard error.
    pub fn print(&self, sentence: Sentence<'_>) -> io::Result<Status> {
        let mut out = BufWriter::new(io::stdout().lock());
        let verdict = self.answer(sentence, &mut out)?;
        out.flush()?;
        verdict.remark.as_deref().inspect(|remark| complain(remark));
        Ok(verdict.status)
    }

    pub fn answer(&self, sentence: Sentence<'_>, out: &mut dyn Write) -> io::Result<Verdict> {
        if self.show.json {
            json::open(out, sentence, !self.show.count)?;
        }
        let mut progress = Progress {
            out,
            written: 0,
            count: None,
            is_incomplete: false,
            repairs: Vec::new(),
        };
        let stop = self.with_query(sentence, |query| self.find(query, sentence, &mut progress));
        let Progress {
            out,
            written,
            count,
            mut is_incomplete,
            repairs,
        } = progress;
        let (status, remark) = match stop {
            Ok(()) if count == Some(0) => (Status::NoParse, None),
            Ok(()) => (Status::Success, None),
            Err(Stop::Parser(error)) => {
                is_incomplete = error.is_incomplete();
                let (status, remark) = word(&error, sentence);
                (status, Some(remark))
            }
            Err(Stop::Said(status, remark)) => (status, Some(remark)),
            Err(Stop::Io(error)) => return Err(error),
        };
        let shown_count = count.filter(|_| self.show.count);
        if self.show.json {
            let error = remark.as_deref().filter(|_| status != Status::Success);
            json::close(out, !self.show.count, count, error, is_incomplete, &repairs)?;
        } else if let Some(count) = shown_count {
            writeln!(out, "{count}")?;
        }
        Ok(Verdict {
            status,
            remark,
            is_silent: !self.show.json && written == 0 && shown_count.is_none(),
        })
    }

    /// Reads the sentence as the grammar's kind of input.
    pub(super) fn with_query<T>(
        &self,
        sentence: Sentence<'_>,
        ask: impl FnOnce(&Query<'_>) -> Result<T, Stop>,
    ) -> Result<T, Stop> {
        let unreadable = |reason: &str| Stop::Said(Status::Error, format!("error: {reason}"));
        let parser = &self.grammar.parser;

        let bytes = match sentence {
            Sentence::Text(text) => text.as_bytes(),
            Sentence::File(_, bytes) => bytes,
            Sentence::Unreadable(reason) => return Err(unreadable(reason)),
        };
        if self.input() == InputKind::Bytes {
            return ask(&self.query(Source::Bytes(bytes)));
        }
        let text = String::from_utf8_lossy(bytes);
        match self.input() {
            InputKind::Words => {
                let respelled = accents::as_in_grammar(&text, &parser.grammar().names);
                ask(&self.query(Source::Text(&respelled)))
            }
            InputKind::Tokens => {
                let not_a_list = |cause: &str| {
                    unreadable(&format!(
                        "this grammar reads a Prolog list, such as `[1, +, id(x)]`: {cause}"
                    ))
                };
                let operators = &self.grammar.operators;
                let holder = terms::holder(&text, operators)
                    .or_else(|_| terms::element_holder(&text, operators));
                let holder = holder.map_err(|cause| not_a_list(&cause))?;
                let held = holder.query(0, Source::Text(""), Closures::NONE).all();
                let held: Vec<_> = held.collect::<Result<_, _>>()?;
                let mut elements = Vec::new();
                for part in &held {
                    elements.extend(terms::elements(part.arg(0)).map_err(not_a_list)?);
                }
                ask(&self.query(Source::tokens(&elements)))
            }
            _ => ask(&self.query(Source::Text(&text))),
        }
    }

    fn query<'i>(&'i self, source: Source<'i>) -> Query<'i> {
        self.grammar
            .parser
            .query(0, source, Closures::NONE)
            .limits(self.limits)
    }

    fn find(
        &self,
        query: &Query<'_>,
        sentence: Sentence<'_>,
        progress: &mut Progress<'_>,
    ) -> Result<(), Stop> {
        let query = || query.clone();
        if self.show.count {
            progress.count = Some(query().count()?);
            return Ok(());
        }
        if self.show.profile || self.show.trace {
            if self.show.trace {
                writeln!(progress.out, "{}", query().trace()?)?;
            }
            if self.show.profile {
                writeln!(progress.out, "{}", query().profile()?)?;
            }
            progress.written += 1;
            // Neither says whether there is a parse, or why not.
            return Ok(query().first().map(drop)?);
        }
        if self.show.recover {
            let recovery = query().recover()?;
            progress.is_incomplete = recovery.errors().first().is_some_and(Error::is_incomplete);
            progress.repairs = recovery.repairs().to_vec();
            recovery
                .parse()
                .map_or(Ok(()), |parse| self.write(parse, progress))?;
            let (statuses, remarks): (Vec<_>, Vec<_>) = recovery
                .errors()
                .iter()
                .map(|error| word(error, sentence))
                .unzip();
            return statuses
                .into_iter()
                .max()
                .map_or(Ok(()), |status| Err(Stop::Said(status, remarks.join("\n"))));
        }
        if self.show.first || self.show.svg {
            return self.write(&query().first()?, progress);
        }
        let most = self.show.max_parses.get();
        for parse in query().all().take(most) {
            self.write(&parse?, progress)?;
        }
        progress.count = Some(progress.written as u128);
        if progress.written == 0 {
            // Only this query says why there is none.
            query().first()?;
        } else if progress.written == most {
            progress.count = query().count().ok();
            let total = match progress.count {
                Some(count) if count == most as u128 => return Ok(()),
                Some(count) => count.to_string(),
                None => "perhaps more".to_owned(),
            };
            let cap = format!("the first {most} of {total} parses; --max-parses N shows more");
            return Err(Stop::Said(Status::Success, cap));
        }
        Ok(())
    }

    /// All that can pass a limit comes before the first byte, so no parse is left half written.
    fn write(&self, parse: &Parse<'_>, progress: &mut Progress<'_>) -> Result<(), Stop> {
        let out = &mut *progress.out;
        if self.show.svg {
            draw::svg::draw(Picture::of(&parse.try_tree()?)?, out)?;
        } else {
            let answer = self.grammar.text(parse.term())?;
            if self.show.json {
                let tree = parse.try_tree()?;
                json::parse(out, progress.written, &answer, parse.term(), &tree)?;
            } else if self.show.tree {
                let tree = parse.try_tree()?;
                let picture = Picture::of(&tree)?;
                writeln!(out, "{answer}")?;
                draw::terminal::draw(&picture, out)?;
            } else {
                writeln!(out, "{answer}")?;
            }
        }
        progress.written += 1;
        Ok(())
    }
}

fn warn_of_closures(goals: &BTreeSet<String>) {
    let Some(first) = goals.first() else { return };
    let first = first.lines().next().unwrap_or_default();
    let others = match goals.len() - 1 {
        0 => String::new(),
        others => format!(" and {others} more"),
    };
    complain(&format!(
        "note: Rust closures cannot run here, so their results, and whatever may be computed from \
         those, are left unbound: `{first}`{others}"
    ));
}

fn word(error: &Error, sentence: Sentence<'_>) -> (Status, String) {
    let file = match sentence {
        Sentence::File(name, _) if error.line().is_some() => format!("{name}:"),
        Sentence::File(name, _) => format!("{name}: "),
        _ => String::new(),
    };
    if error.is_no_parse() {
        (Status::NoParse, format!("no parse: {file}{error}"))
    } else {
        (Status::Error, format!("error: {file}{}", describe(error)))
    }
}

impl From<Error> for Stop {
    fn from(error: Error) -> Self {
        Self::Parser(error)
    }
}

impl From<io::Error> for Stop {
    fn from(error: io::Error) -> Self {
        Self::Io(error)
    }
}

impl From<std::collections::TryReserveError> for Stop {
    fn from(_: std::collections::TryReserveError) -> Self {
        let remark = "error: out of memory: the tree is too large to draw";
        Self::Said(Status::Error, remark.to_owned())
    }
}
