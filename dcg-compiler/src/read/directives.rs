//! The directives of Prolog text. None is run: each has an effect on reading, or is passed over.

use super::conditions::{Truth, dependence};
use super::operators::{CONSTRAINTS, TOP};
use super::prolog::{Origin, Quotes, Settings};
use super::{Fallible, Reader, file};
use crate::diagnostic::{Diagnostic, Span};
use crate::encoding::decode_prolog;
use crate::syntax::{Form, Kind, Node, Signature};
use dcg_grammar::syntax::{Fixity, Operator};
use dcg_grammar::{Name, Names};

/// These tell a Prolog system how to load or run rules, which changes none of their parses.
const IGNORED: &[&str] = &[
    "discontiguous",
    "meta_predicate",
    "style_check",
    "set_prolog_flag",
    "initialization",
];

/// How many files may be open at once, each loaded by the one before, and how many there may be.
const MOST_NESTED_FILES: usize = 32;
const MOST_FILES: usize = 4096;

/// The members of a list or a sequence, or else the term itself.
fn members(node: &Node) -> &[Node] {
    match node.kind {
        Kind::List | Kind::Sequence => &node.children,
        _ => std::slice::from_ref(node),
    }
}

/// `a/b`, `'a/b'` and `"a/b"` name the same file.
fn file_name(node: &Node, names: &Names) -> Option<String> {
    match (node.kind, &node.children[..]) {
        (Kind::Name(name) | Kind::Text(name), []) => Some(names.text(name).to_owned()),
        (Kind::Name(slash), [folder, file]) if names.text(slash) == "/" => {
            Some(file_name(folder, names)? + "/" + &file_name(file, names)?)
        }
        _ => None,
    }
}

/// The name in `a/1`, `a//1`, `a(_, max)`, `m:a/1` or `a/1 as subsumptive`.
fn declared_name(node: &Node, names: &Names) -> Option<Name> {
    match (node.functor(names), node.kind) {
        (Some(("/" | "//" | "as", [inner, _]) | (":", [_, inner])), _) => {
            declared_name(inner, names)
        }
        (_, Kind::Name(name)) => Some(name),
        _ => None,
    }
}

impl Reader {
    /// An error is that of a directive which is passed over. One that stops the grammar is reported.
    pub(super) fn directive(
        &mut self,
        directive: &Node,
        origin: &Origin,
        settings: &mut Settings,
    ) -> Fallible<()> {
        let names = &self.program.names;
        let (name, arguments) = match directive.kind {
            Kind::Sequence => {
                return (directive.children.iter())
                    .try_for_each(|each| self.directive(each, origin, settings));
            }
            Kind::List => ("consult", std::slice::from_ref(directive)),
            _ => directive.functor(names).unwrap_or_default(),
        };
        let mut each = Vec::new();
        for argument in arguments {
            each.extend(members(argument));
        }
        let is_doubtful = settings.conditions.is_read() == Truth::Unknown;
        match (name, arguments) {
            ("dynamic" | "thread_local" | "multifile", _) if is_doubtful => {
                let declared: Vec<Name> = each
                    .iter()
                    .filter_map(|node| declared_name(node, names))
                    .collect();
                for name in declared {
                    self.program
                        .prolog
                        .defer(name, dependence("this declaration", directive.span));
                }
            }
            ("encoding", [encoding])
                if is_doubtful && matches!(encoding.functor(names), Some(("iso_latin_1", []))) =>
            {
                self.diagnostics
                    .push(dependence("the encoding", directive.span));
            }
            ("begin_tests" | "end_tests", _) => settings.in_tests = name == "begin_tests",
            ("op", [_, _, _]) => self.operator(directive, settings),
            ("module", [_, exports, ..]) => {
                for export in members(exports) {
                    if let Some(("op", [_, _, _])) = export.functor(&self.program.names) {
                        self.operator(export, settings);
                    }
                }
            }
            ("dynamic" | "thread_local", _) => {
                for indicator in each {
                    self.dynamic(indicator)?;
                }
            }
            ("multifile", _) => {
                for node in each {
                    self.program
                        .prolog
                        .multifile
                        .extend(declared_name(node, names));
                }
            }
            ("table", _) => {
                for node in each {
                    let warning = Diagnostic::departure(node.span, "`table` has no effect here")
                        .note("Prolog gives each different answer once, in no set order; here each parse gives one")
                        .help("remove it: left recursion needs no table");
                    if let Some(name) = declared_name(node, names) {
                        self.program.prolog.defer(name, warning);
                    }
                }
            }
            ("encoding", [encoding]) => {
                if !matches!(
                    encoding.functor(names),
                    Some(("utf8" | "iso_latin_1" | "ascii" | "utf16le" | "utf16be", []))
                ) {
                    let error = Diagnostic::error(directive.span, "this encoding is not supported");
                    self.diagnostics.push(error.help("save the file as UTF-8"));
                }
            }
            ("set_prolog_flag", [flag, value]) if let Some((flag, [])) = flag.functor(names) => {
                let quotes = settings.double_quotes;
                match (flag, value.functor(names).unwrap_or_default().0) {
                    ("double_quotes", "codes") => settings.double_quotes = Quotes::Codes,
                    ("double_quotes", "chars") => settings.double_quotes = Quotes::Chars,
                    ("double_quotes", "atom") => settings.double_quotes = Quotes::Atom,
                    ("double_quotes", _) => settings.double_quotes = Quotes::String,
                    ("back_quotes", "chars" | "string" | "symbol_char")
                    | ("prefer_rationals" | "iso" | "var_prefix", "true")
                    | ("character_escapes", "false") => {
                        let message = format!("the flag `{flag}` is not followed");
                        self.diagnostics
                            .push(Diagnostic::departure(directive.span, message));
                    }
                    _ => {}
                }
                let has_doubt = &mut settings.conditions.has_doubtful_quotes;
                if flag == "double_quotes" {
                    *has_doubt = is_doubtful && (*has_doubt || settings.double_quotes != quotes);
                }
            }
            (
                "consult" | "include" | "ensure_loaded" | "use_module" | "reexport" | "load_files",
                [files, ..],
            ) => {
                let how = name.to_owned();
                for file in members(files) {
                    self.load(&how, file, origin, settings);
                }
            }
            _ if IGNORED.contains(&name) => {}
            _ => return Err(Diagnostic::error(directive.span, "this directive is not run").into()),
        }
        Ok(())
    }

    fn load(&mut self, how: &str, file: &Node, origin: &Origin, settings: &mut Settings) {
        let Some(name) = file_name(file, &self.program.names) else {
            let import = self.sources.quote(file.span).replace([' ', '\''], "");
            if matches!(
                &*import,
                "library(clpfd)" | "library(clpz)" | "library(clp/clpfd)"
            ) {
                settings
                    .operators
                    .define_all(CONSTRAINTS, &mut self.program.names);
            }
            return self.program.prolog.imports.push(import);
        };
        if let Err(cause) = self.load_file(how, &name, file.span, origin, settings) {
            self.program.unread_file = true;
            self.diagnostics.push(Diagnostic::error(
                file.span,
                format!("cannot load `{name}`: {cause}"),
            ));
        }
    }

    fn load_file(
        &mut self,
        how: &str,
        name: &str,
        span: Span,
        origin: &Origin,
        settings: &mut Settings,
    ) -> Result<(), String> {
        let from = origin
            .path
            .as_ref()
            .ok_or("only a grammar that is read from a file can load another")?;
        let beside = |extension: &str| from.with_file_name("").join([name, extension].concat());
        let path = [".pl", "", ".prolog"]
            .map(beside)
            .into_iter()
            .find(|path| path.is_file());
        let path = path.ok_or_else(|| {
            format!(
                "there is no file `{}`, with or without `.pl`",
                beside("").display()
            )
        })?;
        let real = path.canonicalize().map_err(|cause| cause.to_string())?;
        if self.open_files.contains(&real) {
            return match how {
                "consult" | "include" => {
                    Err("it is being loaded already, so the files form a cycle".to_owned())
                }
                _ => Ok(()),
            };
        }
        let includes = &self.interface.includes;
        if how != "include"
            && includes
                .iter()
                .any(|earlier| earlier.path.canonicalize().is_ok_and(|path| path == real))
        {
            return Ok(());
        }
        if self.open_files.len() >= MOST_NESTED_FILES || includes.len() >= MOST_FILES {
            return Err(format!(
                "a grammar may load {MOST_FILES} files, nested {MOST_NESTED_FILES} deep"
            ));
        }
        let decoded = decode_prolog(&file::read(&path).map_err(|cause| cause.to_string())?);
        let shown = path.display().to_string();
        let quotes = (
            settings.double_quotes,
            settings.conditions.has_doubtful_quotes,
        );
        let origin = Origin {
            path: Some(path),
            include: origin.include.or(Some(span)),
        };
        if matches!(how, "use_module" | "reexport") {
            (
                settings.double_quotes,
                settings.conditions.has_doubtful_quotes,
            ) = (Quotes::String, false);
        }
        let source = self.read_prolog(&shown, &decoded, &origin, settings);
        if how != "include" {
            (
                settings.double_quotes,
                settings.conditions.has_doubtful_quotes,
            ) = quotes;
            self.program.prolog.consulted.push(source);
        }
        Ok(())
    }

    fn operator(&mut self, directive: &Node, settings: &mut Settings) {
        let names = &self.program.names;
        let [priority, fixity, spellings] = [0, 1, 2].map(|index| &directive.children[index]);
        let level = match priority.kind {
            Kind::Int(level) => u16::try_from(level)
                .ok()
                .filter(|&level| u32::from(level) <= TOP),
            _ => None,
        };
        let named = fixity
            .functor(names)
            .and_then(|(name, _)| Fixity::named(name));
        for spelling in members(spellings) {
            let (span, message) = match (level, named, declared_name(spelling, names)) {
                (None, ..) => (priority.span, "expected a priority from 0 to 1200"),
                (_, None, _) => (
                    fixity.span,
                    "expected `xfx`, `xfy`, `yfx`, `fx`, `fy`, `xf` or `yf`",
                ),
                (.., None) => (spelling.span, "expected the name of an operator"),
                (Some(priority), Some(fixity), Some(name)) => {
                    settings.operators.define(priority.into(), fixity, name);
                    if settings.conditions.is_read() == Truth::Unknown {
                        settings.conditions.doubtful_operators.push(name);
                    }
                    let name = names.text(name).to_owned();
                    self.interface.operators.push(Operator {
                        priority,
                        fixity,
                        name,
                    });
                    continue;
                }
            };
            self.diagnostics.push(Diagnostic::error(span, message));
        }
    }

    fn dynamic(&mut self, indicator: &Node) -> Fallible<()> {
        if let Some((slash @ ("/" | "//"), [name, arity])) = indicator.functor(&self.program.names)
            && let (Kind::Name(name), Kind::Int(arity)) = (name.kind, arity.kind)
            && let Ok(arity) = u8::try_from(arity).map(usize::from)
        {
            // Prolog gives a rule two more arguments, so `a/2` names the nonterminal `a//0` too.
            let arities = match slash {
                "/" => [arity.checked_sub(2), Some(arity)],
                _ => [Some(arity), None],
            };
            for (form, arity) in [Form::Rule, Form::Plain].into_iter().zip(arities) {
                let declared = arity.map(|arity| (Signature { name, arity, form }, indicator.span));
                self.program.dynamic.extend(declared);
            }
            return Ok(());
        }
        let message = "expected a name and an arity of at most 255, such as `gap//2`";
        Err(Diagnostic::error(indicator.span, message).into())
    }
}
