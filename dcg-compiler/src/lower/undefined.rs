//! What to say about a name that nothing defines: the Prolog construct that is refused and what
//! replaces it, or else what was probably meant.

use super::Lowerer;
use super::goal::comparison;
use crate::check::MOST_ERRORS;
use crate::diagnostic::{Diagnostic, Span};
use crate::nearest::nearest;
use crate::syntax::{Dialect, Form, Node, Signature};

const BUILT_IN: [(&str, usize, Form); 17] = [
    ("many", 2, Form::Rule),
    ("some", 2, Form::Rule),
    ("optional", 2, Form::Rule),
    ("separated", 3, Form::Rule),
    ("separated1", 3, Form::Rule),
    ("terminated", 3, Form::Rule),
    ("repeat", 4, Form::Rule),
    ("ignore_case", 1, Form::Rule),
    ("spanned", 2, Form::Rule),
    ("indented", 2, Form::Rule),
    ("aligned", 0, Form::Rule),
    ("within", 2, Form::Rule),
    ("take", 2, Form::Rule),
    ("be", 2, Form::Rule),
    ("le", 2, Form::Rule),
    ("call", 2, Form::Rule),
    ("dif", 2, Form::Plain),
];

/// What a construct of Prolog is called, and what to write in its place in the macro.
fn refusal(name: &str, arity: usize, form: Form) -> Option<(&'static str, &'static str)> {
    Some(match (name, arity, form) {
        ("!", 0, _) | ("once", 1, _) => (
            "cut",
            "`a --> b, !, c.` before `a --> d.` is written `a --> once(b), c.` and `a --> not(b), d.`",
        ),
        (r"\+" | "!", _, _) | ("not", 1, Form::Plain) => (
            "negation",
            "write `not(Body)` outside the braces; in them, `dif(X, Y)`, the opposite comparison or a closure",
        ),
        ("->" | "*->", 2, _) => (
            "if-then-else",
            "write alternatives that exclude each other, as in `( once(a), b | not(a), c )`",
        ),
        ("var" | "nonvar" | "ground", 1, Form::Plain) => (
            "this test",
            "remove it: a goal waits until its inputs are bound",
        ),
        _ => return None,
    })
}

impl Lowerer<'_> {
    pub(super) fn undefined(&mut self, signature: Signature, node: &Node) {
        let name = self.grammar.names.text(signature.name);
        let is_goal =
            matches!(name, "=" | "is" | "dif") || comparison(name, Dialect::Rust).is_some();
        let error = match refusal(name, signature.arity, signature.form) {
            _ if self.may_be_unread(signature) => return,
            _ if let Some(error) = self.unsupported_in_prolog(signature, node.span) => error,
            Some((what, instead)) => Diagnostic::error(node.span, format!("{what} is not supported in the macro"))
                .note("its meaning depends on the order of Prolog's search, which only the rules of an included Prolog file have")
                .help(instead),
            None if is_goal && signature.arity == 2 => {
                let text = self.sources.quote(node.span);
                let error = Diagnostic::error(node.span, format!("`{text}` is a goal, not a nonterminal"));
                error.help(format!("put it in braces: `{{ {text} }}`"))
            }
            None if signature.arity > node.children.len() => {
                self.not_defined(signature, node.span).note(format!(
                    "`{}` is called with {} more than it is written with",
                    self.sources.quote(node.span),
                    match signature.arity - node.children.len() {
                        1 => "one argument".to_owned(),
                        added => format!("{added} arguments"),
                    }
                ))
            }
            None => self.not_defined(signature, node.span),
        };
        self.diagnostics.push(error);
    }

    pub(super) fn undefined_entry(&mut self, signature: Signature, span: Span) {
        if self.may_be_unread(signature) {
            return;
        }
        let mut error = self.not_defined(signature, span);
        let plain = self.definitions.find(Signature {
            form: Form::Plain,
            ..signature
        });
        if plain.is_some() || self.tokens.contains_key(&signature.name) {
            error = error.help("an entry is defined by `-->` rules: write one that uses it");
        }
        self.diagnostics.push(error);
    }

    fn may_be_unread(&self, signature: Signature) -> bool {
        let deferred = self.program.prolog.deferred.get(signature.name.index());
        let is_unread = deferred.is_some_and(|all| all.iter().any(|each| !each.changes_answers));
        is_unread || self.program.unread_file || self.program.unread_names.contains(&signature.name)
    }

    fn not_defined(&self, signature: Signature, span: Span) -> Diagnostic {
        let Signature { arity, form, .. } = signature;
        let name = self.grammar.names.text(signature.name);
        let what = match form {
            Form::Rule => "nonterminal",
            Form::Plain => "plain clause",
        };
        let error = Diagnostic::error(span, format!("there is no {what} `{name}/{arity}`"));
        // Errors past the limit are not shown, and a search for each would take quadratic time.
        if self.diagnostics.len() > 4 * MOST_ERRORS {
            return error;
        }
        let names = &self.grammar.names;
        let written = self
            .definitions
            .list
            .iter()
            .filter(|definition| !definition.is_library)
            .map(|definition| definition.signature);
        let mut known = written
            .map(|known| (names.text(known.name), known.arity, known.form))
            .collect::<Vec<_>>();
        known.extend(
            self.program
                .tokens
                .iter()
                .map(|token| (names.text(token.name), 1, Form::Rule)),
        );
        known.extend_from_slice(&BUILT_IN);
        let same_form = known.iter().filter(|known| known.2 == form);
        let spelled = |wanted: &str| {
            let arities = same_form.clone().filter(|known| known.0 == wanted);
            let each: Vec<String> = arities
                .map(|(name, arity, _)| format!("`{name}/{arity}`"))
                .collect();
            each.join(" or ")
        };
        let in_other_form = known
            .iter()
            .any(|known| (known.0, known.1) == (name, arity));
        error.help(match form {
            Form::Rule if in_other_form => "it is a plain clause: call it in braces, or define it with `-->`".to_owned(),
            Form::Plain if in_other_form => "it is a nonterminal: call it outside the braces".to_owned(),
            _ if same_form.clone().any(|known| known.0 == name) => {
                format!("the number of arguments is wrong: did you mean {}?", spelled(name))
            }
            _ if let Some(near) = nearest(name, &same_form.clone().map(|known| known.0).collect::<Vec<_>>()) => {
                format!("did you mean {}?", spelled(near))
            }
            Form::Rule if arity == 0 => format!("define it with `{name} --> ….`, or write `[{name}]` for a terminal"),
            Form::Rule => format!("define it with `{name}(…) --> ….`"),
            Form::Plain if self.program.dialect(span) == Dialect::Prolog => "define it with plain clauses: only a part of Prolog's library is built in".to_owned(),
            Form::Plain => "write a Rust closure, or list its cases as facts: Prolog's library is for included Prolog files".to_owned(),
        })
    }
}
