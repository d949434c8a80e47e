//! Prolog text, clause by clause, and the directives in it.

use super::operators::{Operators, TOP};
use super::prolog_lexer::PrologLexer;
use super::{Fallible, Reader, parser};
use crate::diagnostic::{Diagnostic, SourceId};
use crate::encoding::Decoded;
use crate::syntax::{Dialect, Form, Kind, Node, Signature, join};

/// These tell a Prolog system how to load or run rules, which changes none of their parses.
const IGNORED: &[&str] = &[
    "use_module",
    "table",
    "discontiguous",
    "multifile",
    "meta_predicate",
    "style_check",
    "set_prolog_flag",
    "initialization",
];

/// The members of a list or a sequence, or else the term itself.
fn members(node: &Node) -> &[Node] {
    match node.kind {
        Kind::List | Kind::Sequence => &node.children,
        _ => std::slice::from_ref(node),
    }
}

impl Reader {
    /// Operators that the text declares hold to its end.
    pub(crate) fn read_prolog(&mut self, name: &str, decoded: &Decoded) -> SourceId {
        let source = self.sources.add_text(name, decoded.text.clone());
        let mut operators = Operators::standard(Dialect::Prolog, &mut self.program.names);
        let mut lexer = PrologLexer::new(&decoded.text, &decoded.undecodable, source);
        let mut tokens = Vec::new();
        loop {
            let names = &mut self.program.names;
            let read = match (lexer.clause(names, &mut tokens), &tokens[..]) {
                (Some(error), _) => Err(error.into()),
                (None, []) => return source,
                (None, [first, ..]) => {
                    let span = join(first.span, tokens[tokens.len() - 1].span);
                    let term =
                        parser::parse(&tokens, Dialect::Prolog, &operators, names, &self.sources);
                    term.and_then(|term| {
                        if let Some((":-" | "?-", [directives])) = term.functor(&self.program.names)
                        {
                            let mut each = members(directives).iter();
                            return each.try_for_each(|directive| {
                                self.directive(directive, &mut operators)
                            });
                        }
                        let clause = self.clause(term, span)?;
                        self.program.clauses.push(clause);
                        Ok(())
                    })
                }
            };
            if let Err(error) = read {
                self.give_up(&tokens, *error);
            }
        }
    }

    fn directive(&mut self, directive: &Node, operators: &mut Operators) -> Fallible<()> {
        let names = &self.program.names;
        let refuse = |message: &str| Diagnostic::error(directive.span, message);
        match directive.functor(names) {
            Some(("op", [_, _, _])) => self.operator(directive, operators),
            Some(("module", [_, exports, ..])) => members(exports)
                .iter()
                .filter(|export| matches!(export.functor(names), Some(("op", [_, _, _]))))
                .try_for_each(|export| self.operator(export, operators)),
            Some(("dynamic", declared)) => {
                let mut each = declared.iter().flat_map(members);
                each.try_for_each(|indicator| self.dynamic(indicator))
            }
            Some(("encoding", [encoding])) => match encoding.functor(names) {
                Some(("utf8" | "iso_latin_1" | "ascii" | "utf16le" | "utf16be", [])) => Ok(()),
                _ => Err(refuse("this encoding is not supported").help("save the file as UTF-8").into()),
            },
            Some((name, _)) if IGNORED.contains(&name) => Ok(()),
            Some(("include" | "ensure_loaded" | "consult", _)) => {
                self.program.unread_file = true;
                let help = "give each file an `include` of its own in `dcg!`, or join the files";
                Err(refuse("a Prolog file cannot load another").help(help).into())
            }
            _ => Err(refuse("this directive is not supported")
                .note("a grammar file is read, not run: only `op`, `dynamic` and `encoding` have an effect")
                .help("remove it")
                .into()),
        }
    }

    fn operator(&self, directive: &Node, operators: &mut Operators) -> Fallible<()> {
        let invalid = |node: &Node, message: &str| Box::new(Diagnostic::error(node.span, message));
        let [priority, shape, spellings] = [0, 1, 2].map(|index| &directive.children[index]);
        let level = match priority.kind {
            Kind::Int(level) => u32::try_from(level).ok().filter(|&level| level <= TOP),
            _ => None,
        };
        let level = level.ok_or_else(|| invalid(priority, "expected a priority from 0 to 1200"))?;
        for spelling in members(spellings) {
            let (Kind::Name(name), []) = (spelling.kind, &spelling.children[..]) else {
                return Err(invalid(spelling, "expected the name of an operator"));
            };
            let written = shape.functor(&self.program.names);
            if !written.is_some_and(|(written, _)| operators.define(level, written, name)) {
                return Err(invalid(
                    shape,
                    "expected `xfx`, `xfy`, `yfx`, `fx`, `fy`, `xf` or `yf`",
                ));
            }
        }
        Ok(())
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
