//! ABNF, as RFC 5234 and RFC 7405 define it and as RFCs print it.
//!
//! In: texts. Out: clauses of the program, once all of the grammar has been read.
//!
//! | Step | Gives |
//! |---|---|
//! | `pages` | The text without the headers and footers of an RFC |
//! | `lexer`, `parser` | The [`Rule`]s of each file |
//! | `scope` | What each name stands for: a rule of its own file, a core rule, or one from elsewhere |
//! | `clauses` | A clause for each rule, in which nothing repeats that can be empty |

mod clauses;
mod lexer;
mod pages;
mod parser;
mod scope;

use super::Reader;
use crate::diagnostic::{Diagnostic, SourceId, Span};
use crate::options::Symbol;
use dcg_grammar::InputKind;

/// The rules that every file may use.
const CORE: &str = include_str!("core.abnf");

/// The name of the nonterminal that an ABNF rule becomes: `json_text` for `JSON-text`.
pub fn nonterminal_name(rule: &str) -> String {
    rule.to_ascii_lowercase().replace('-', "_")
}

/// One `name = …` or `name =/ …`.
#[derive(Clone)]
pub(crate) struct Rule {
    /// As [`nonterminal_name`] gives it.
    name: String,
    /// Whether it has `=/`, and so adds alternatives.
    extends: bool,
    body: Element,
    head: Span,
    span: Span,
}

/// Two are equal where they differ only in their places.
#[derive(Clone)]
struct Element {
    kind: ElementKind,
    span: Span,
}

#[derive(Clone, PartialEq)]
enum ElementKind {
    Alternation(Vec<Element>),
    Concatenation(Vec<Element>),
    /// From the first count to the second, where there is one.
    Repetition(u32, Option<u32>, Box<Element>),
    /// Code points or octets in a row, and whether the case of ASCII letters is ignored.
    String(Vec<u32>, bool),
    /// One code point or octet, from the first to the last.
    Range(u32, u32),
    Prose,
    /// A name as it was read. `scope` replaces it by one of the next three.
    Name(String),
    /// The index of a definition.
    Defined(usize),
    /// A rule or a token outside the ABNF files.
    Outside(String),
    Undefined,
}

impl PartialEq for Element {
    fn eq(&self, other: &Self) -> bool {
        self.kind == other.kind
    }
}

impl Element {
    /// Visits this element and all inside it.
    fn each_mut(&mut self, visit: &mut impl FnMut(&mut Self)) {
        visit(self);
        match &mut self.kind {
            ElementKind::Alternation(parts) | ElementKind::Concatenation(parts) => {
                parts.iter_mut().for_each(|part| part.each_mut(visit));
            }
            ElementKind::Repetition(_, _, repeated) => repeated.each_mut(visit),
            _ => {}
        }
    }
}

impl Reader {
    pub(crate) fn read_abnf(&mut self, name: &str, text: &str) -> SourceId {
        let source = self.sources.add_text(name, text.to_owned());
        self.program.abnf.files.push(source);
        let tokens = lexer::tokens(&pages::blank_out_breaks(text), source);
        let rules = parser::rules(&tokens, &self.sources, &mut self.diagnostics);
        self.abnf_rules.extend(rules);
        source
    }

    /// The first rule that has been read, and the place of its name.
    pub(crate) fn first_abnf_rule(&self) -> Option<(Symbol, Span)> {
        let Rule { name, head, .. } = self.abnf_rules.first()?;
        Some((
            Symbol {
                name: name.clone(),
                arity: 0,
            },
            *head,
        ))
    }

    /// Adds the rules of all the ABNF files to the program, whose other rules and entries are known.
    pub(crate) fn finish_abnf(&mut self) {
        let (Some(&source), Some(input)) = (self.program.abnf.files.first(), self.interface.input)
        else {
            return;
        };
        if input.is_split() {
            let include = self
                .interface
                .includes
                .iter()
                .find(|include| include.source == source);
            let span = include.map_or(Span::default(), |include| include.span);
            let error = Diagnostic::error(span, "ABNF needs a grammar for `str` or `bytes`");
            self.diagnostics
                .push(error.note("its terminals are code points or octets"));
            self.program.unread_file = true;
            return;
        }
        let core = self.read_abnf("<core rules>", CORE);
        let definitions = scope::resolve(self, core);
        clauses::add(self, &definitions, input == InputKind::Bytes);
    }
}
