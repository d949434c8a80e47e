//! The goals and terminals of Prolog text that no clause defines: markers, primitives, and what is
//! refused by name.

use super::super::Lowerer;
use super::super::scope::Scope;
use super::Marker;
use crate::diagnostic::{Diagnostic, Fallible, Span};
use crate::syntax::{Form, Kind, Node, Signature};
use dcg_grammar::{GoalKind, InputKind, Measure, Name, NonterminalKind, Primitive, shape};

const SIDE_EFFECTS: &str = "write writeln writeq print write_canonical write_term nl tab put_char format \
    print_message read read_term get_char halt assert asserta assertz retract retractall abolish gensym \
    b_setval b_getval nb_setval nb_getval flag setarg random random_between random_member get_time";

const WHOLE_SEARCH: &str = "findall bagof setof aggregate_all catch copy_term freeze when";

impl Lowerer<'_> {
    /// Adds the goal to the draft, and says whether there is one of this name and arity.
    pub(in crate::lower) fn prolog_goal(
        &mut self,
        name: Name,
        arguments: &[Node],
        span: Span,
        form: Form,
        scope: &mut Scope,
    ) -> Fallible<bool> {
        if !self.is_prolog(span) {
            return Ok(false);
        }
        let (name, is_library) = (self.grammar.names.text(name), self.program.is_library(span));
        let marker = match (name, arguments) {
            ("$cut", []) => Marker::Cut,
            ("$fail" | "fail" | "false", []) if form == Form::Plain || name == "$fail" => {
                Marker::Fail
            }
            ("$deterministic", []) => Marker::Deterministic,
            ("$if_last", []) => Marker::IfLast,
            ("$require", [_, _]) => Marker::Require,
            ("$misfit", _) => Marker::Misfit,
            _ if form == Form::Rule => return Ok(false),
            ("=", [_, _]) => Marker::Unify,
            ("==", [_, _]) => Marker::Identical,
            ("var", [_]) => Marker::Var,
            ("ground", [_]) => Marker::Ground,
            ("phrase" | "$phrase", [body, lists @ ..]) if matches!(lists.len(), 1 | 2) => {
                let is_written = name == "phrase";
                let goal = self.phrase(body, lists, is_written, span);
                self.item(&goal, &[], form, scope);
                return Ok(true);
            }
            _ if !is_library => return Ok(false),
            ("$give_up", []) => {
                let guard = self.add_helper("guard", 1, NonterminalKind::Guard(Measure::Never));
                let mut rule = shape::most_general(&self.grammar, guard);
                rule.origin.span = span;
                self.grammar.rules.push(rule);
                return self
                    .push_call(guard, &[Node::leaf(Kind::List, span)], scope)
                    .map(|()| true);
            }
            ("$free", _) => Marker::KnownFree,
            ("$ground", _) => Marker::KnownGround,
            ("$bound", _) => Marker::KnownBound,
            ("$doubt", _) => Marker::Doubt,
            ("$wait", _) => Marker::Wait,
            ("$type", _) => Marker::Type,
            ("$parts", _) => Marker::Parts,
            _ if let Some(&(function, _)) = Primitive::ALL.iter().find(|(_, own)| *own == name) => {
                let terms = self.terms(arguments, scope)?;
                self.push_goal(GoalKind::Primitive(function), terms, span, scope);
                return Ok(true);
            }
            _ => return Ok(false),
        };
        self.marker(marker, arguments, span, scope).map(|()| true)
    }

    /// What Prolog's arithmetic makes of `"a"`, `[X]`, `pi` and `e`.
    pub(in crate::lower) fn prolog_constant(&self, node: &Node) -> Option<Node> {
        let text = |name| self.grammar.names.text(name);
        let code = |name| {
            Some(Kind::Int(
                u32::from(text(name).parse::<char>().ok()?).into(),
            ))
        };
        let kind = match (node.kind, &node.children[..]) {
            _ if !self.is_prolog(node.span) => return None,
            (Kind::Text(name), _) => code(name)?,
            (Kind::List, [only]) => match only.kind {
                Kind::Name(name) => code(name)?,
                kind => Some(kind).filter(|_| only.depth == 0)?,
            },
            (Kind::Name(name), []) if text(name) == "pi" => {
                Kind::Float(std::f64::consts::PI.to_bits())
            }
            (Kind::Name(name), []) if text(name) == "e" => {
                Kind::Float(std::f64::consts::E.to_bits())
            }
            _ => return None,
        };
        Some(Node::leaf(kind, node.span))
    }

    /// Whether these terminals are of a type that the input does not hold, as an atom among codes is.
    pub(in crate::lower) fn never_matches(&mut self, terminals: &Node) -> bool {
        let span = terminals.span;
        let is_string =
            matches!(terminals.kind, Kind::Text(name) if !self.grammar.names.text(name).is_empty());
        if !self.is_prolog(span) || !is_string && terminals.depth == 0 {
            return false;
        }
        let input = self.prolog.input;
        let is_foreign = |element: &Node| match element.kind {
            Kind::Int(code) => {
                input == InputKind::Chars
                    || u32::try_from(code).ok().and_then(char::from_u32).is_none()
            }
            Kind::Name(name) if element.depth == 0 => {
                input == InputKind::Codes || self.grammar.names.text(name).chars().count() != 1
            }
            kind => !kind.is_variable(),
        };
        if !matches!(input, InputKind::Codes | InputKind::Chars) {
            let is_quoted = |node: &Node| {
                ["\"", "`", "0'"]
                    .iter()
                    .any(|quote| self.sources.text(node.span).starts_with(quote))
            };
            let is_code =
                |element: &Node| matches!(element.kind, Kind::Int(_)) && is_quoted(element);
            if is_quoted(terminals) || terminals.children.iter().any(is_code) {
                self.warn_of_input(span, "stands for characters");
            }
            return false;
        }
        let never = match terminals.kind {
            Kind::List => terminals.children.iter().any(is_foreign),
            _ => is_string && input == InputKind::Chars,
        };
        if never
            && !self.program.is_library(span)
            && !std::mem::replace(&mut self.prolog.has_warned_of_input, true)
        {
            let (kind, help) = match input {
                InputKind::Codes => (
                    "codes",
                    "for atoms, choose `--input chars` or `--input words`",
                ),
                _ => (
                    "characters",
                    "choose `--input codes`, or start the file with `:- set_prolog_flag(double_quotes, chars).`",
                ),
            };
            let message = format!(
                "`{}` never matches, since the input is a list of {kind}",
                self.sources.quote(span)
            );
            self.diagnostics
                .push(Diagnostic::departure(span, message).help(help));
        }
        never
    }

    pub(super) fn warn_of_input(&mut self, span: Span, what: &str) {
        if self.prolog.input == InputKind::Words
            && !self.program.is_library(span)
            && !std::mem::replace(&mut self.prolog.has_warned_of_input, true)
        {
            let message = format!(
                "in Prolog `{}` {what}, but this grammar is given words",
                self.sources.quote(span)
            );
            let help = "to read text, choose `--input codes` or `--input chars`; in the macro, `for codes` or `for chars`";
            self.diagnostics
                .push(Diagnostic::departure(span, message).help(help));
        }
    }

    /// Why a predicate that Prolog has is not here, where that is known.
    pub(in crate::lower) fn unsupported_in_prolog(
        &self,
        signature: Signature,
        span: Span,
    ) -> Option<Diagnostic> {
        let (name, arity) = (self.grammar.names.text(signature.name), signature.arity);
        let is_among = |names: &str| {
            signature.form == Form::Plain && names.split_whitespace().any(|each| each == name)
        };
        let imports = &self.program.prolog.imports;
        let known = [
            "dcg/basics",
            "dcg/high_order",
            "lists",
            "apply",
            "pio",
            "pure_input",
            "plunit",
        ];
        let mut missing = Vec::new();
        for import in imports.iter().filter(|import| {
            !known
                .iter()
                .any(|name| **import == format!("library({name})"))
        }) {
            missing.push(&**import);
        }
        let error = |cause: &str| Diagnostic::error(span, format!("`{name}/{arity}` {cause}"));
        Some(match name {
            _ if !self.is_prolog(span) => return None,
            _ if is_among(SIDE_EFFECTS) => error("has a side effect, which a grammar cannot have")
                .note(
                    "rules are tried in another order than Prolog's, and their results are shared",
                )
                .help("remove the goal, or pass the value out in an argument"),
            _ if is_among(WHOLE_SEARCH) => error("is not supported")
                .note("it needs a Prolog engine, and a grammar here has none"),
            ">>" => Diagnostic::error(span, "lambda expressions are not supported")
                .help("give the goal a name, with a clause of its own"),
            _ if name.starts_with('#') => {
                error("is a constraint of `library(clpfd)`, which is not available")
                    .help("write `is` or a comparison, which wait until their inputs are bound")
            }
            _ if missing.is_empty()
                || self
                    .definitions
                    .named(signature.name)
                    .any(|each| !each.is_library) =>
            {
                return None;
            }
            _ => error("is not defined").note(format!(
                "it may come from `{}`, which is not available",
                missing.join("` or `")
            )),
        })
    }
}
