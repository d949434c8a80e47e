//! What cannot be exported.
//!
//! In: a grammar. Out: an error on each written rule that standard Prolog cannot express.

use super::PREFIX;
use dcg_compiler::diagnostic::Diagnostic;
use dcg_compiler::print;
use dcg_grammar::{GoalKind, Grammar, Item, Rule, Span, Term, Terminal};

/// The limits of GNU Prolog.
const MOST_ARGUMENTS: usize = 255;
pub(super) const INTEGERS: std::ops::Range<i64> = -(1 << 60)..1 << 60;

const LOOKAHEAD: &str =
    "the transformed program runs items in another order: write rules that exclude each other";

pub(super) fn refusal(span: Span, what: &str, help: &str) -> Diagnostic {
    Diagnostic::error(span, format!("{what} cannot be exported to Prolog")).help(help)
}

pub(super) fn check_source(grammar: &Grammar) -> Result<(), Vec<Diagnostic>> {
    let mut errors = each_rule(grammar, |rule| {
        let in_body = rule
            .body
            .iter()
            .rev()
            .find_map(|item| check_item(grammar, item));
        in_body.or_else(|| check_entry(grammar, rule))
    });
    if let (true, Some(rule)) = (grammar.skips(), grammar.rules.first()) {
        let help = "match the text between terminals with rules";
        errors.push(refusal(rule.origin.span, "a grammar with `skip`", help));
    }
    if errors.is_empty() {
        Ok(())
    } else {
        Err(errors)
    }
}

/// The checks that depend on the arguments which the passes have added.
pub(super) fn check_program(program: &Grammar) -> Result<(), Vec<Diagnostic>> {
    let errors = each_rule(program, |rule| {
        let too_wide = (rule.head.arguments.len() > MOST_ARGUMENTS).then(too_many_arguments);
        too_wide.or_else(|| rule.terms().find_map(|term| check_term(program, term)))
    });
    if errors.is_empty() {
        Ok(())
    } else {
        Err(errors)
    }
}

/// What is at fault, and what to do about it.
type Fault = (String, &'static str);

/// One error for each kind of fault, on the first rule that has it.
fn each_rule(grammar: &Grammar, check: impl Fn(&Rule) -> Option<Fault>) -> Vec<Diagnostic> {
    let mut seen = rustc_hash::FxHashSet::default();
    let errors = grammar.rules.iter().filter_map(|rule| {
        let (what, help) = check(rule).filter(|(what, _)| seen.insert(what.clone()))?;
        Some(refusal(rule.origin.span, &what, help))
    });
    errors.collect()
}

fn check_entry(grammar: &Grammar, rule: &Rule) -> Option<Fault> {
    let head = rule.head.nonterminal;
    let name = grammar.names.text(grammar.nonterminal(head).name);
    (name.starts_with(PREFIX) && grammar.entries.contains(&head)).then(|| {
        (
            format!("the entry `{}`", print::signature(grammar, head)),
            "rename it: the program's own predicates start with `dcg_`",
        )
    })
}

fn check_item(grammar: &Grammar, item: &Item) -> Option<Fault> {
    match item {
        Item::Goal(..) if grammar.predicate(item).is_some() => {
            Some(("`not` or `peek`".to_owned(), LOOKAHEAD))
        }
        Item::Call(call) if grammar.is_once(call.nonterminal) => {
            Some(("`once`".to_owned(), LOOKAHEAD))
        }
        Item::Goal(goal, _) => {
            let kind = grammar.goals[goal.index()].kind;
            matches!(kind, GoalKind::Test(_) | GoalKind::Function(_)).then(|| {
                let help = "write the goal with `is`, a comparison, `dif` or plain clauses";
                ("a Rust closure".to_owned(), help)
            })
        }
        Item::Terminal(terminal, _) => match &grammar.terminals[terminal.index()] {
            Terminal::Token(token) => Some((
                format!("the token `{}`", grammar.tokens[token.index()].name),
                "standard Prolog has no regular expressions: write rules for it",
            )),
            _ => None,
        },
        Item::SpanStart(_) | Item::SpanEnd(_) => Some((
            "`spanned`".to_owned(),
            "a Prolog list has no offsets: call the item itself",
        )),
        Item::Call(_) | Item::Gap(..) => None,
    }
}

fn check_term(program: &Grammar, term: &Term) -> Option<Fault> {
    match term {
        Term::Atom(name) | Term::Compound(name, _) if program.names.text(*name).contains('\0') => {
            Some((
                "text with the character NUL".to_owned(),
                "GNU Prolog's atoms cannot hold it: read the input as `codes` or `bytes`",
            ))
        }
        Term::Int(value) if !INTEGERS.contains(value) => Some((
            format!("the integer {value}"),
            "GNU Prolog's integers have 61 bits",
        )),
        Term::Compound(_, arguments) if arguments.len() > MOST_ARGUMENTS => {
            Some(too_many_arguments())
        }
        Term::Compound(_, arguments) => arguments.iter().find_map(|term| check_term(program, term)),
        _ => None,
    }
}

fn too_many_arguments() -> Fault {
    (
        format!("a rule that needs more than {MOST_ARGUMENTS} arguments"),
        "that is GNU Prolog's limit: group some of them in a term",
    )
}
