//! What cannot be exported.
//!
//! In: a grammar. Out: an error on each written rule that standard Prolog cannot express.

use super::{PREFIX, pending_goals};
use dcg_compiler::diagnostic::Diagnostic;
use dcg_compiler::print;
use dcg_grammar::{Goal, GoalKind, Grammar, Item, Rule, RuleTerm, Span, Terminal, TokenValue};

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
        let in_body = rule.body.iter().find_map(|item| check_item(grammar, item));
        in_body
            .or_else(|| check_offsets(rule))
            .or_else(|| check_entry(grammar, rule))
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
        let mut terms = (rule.head.arguments.iter()).chain(rule.body.iter().flat_map(Item::terms));
        too_wide.or_else(|| terms.find_map(|term| check_term(program, term)))
    });
    if errors.is_empty() {
        Ok(())
    } else {
        Err(errors)
    }
}

/// What cannot be exported, and what to do about it.
type Obstacle = (String, &'static str);

/// One error for each kind of obstacle, on the first rule that has it.
fn each_rule(grammar: &Grammar, check: impl Fn(&Rule) -> Option<Obstacle>) -> Vec<Diagnostic> {
    let mut seen = std::collections::HashSet::new();
    let errors = grammar.rules.iter().filter_map(|rule| {
        let (what, help) = check(rule).filter(|(what, _)| seen.insert(what.clone()))?;
        Some(refusal(rule.origin.span, &what, help))
    });
    errors.collect()
}

fn check_entry(grammar: &Grammar, rule: &Rule) -> Option<Obstacle> {
    let head = rule.head.nonterminal;
    let name = grammar.names.text(grammar.nonterminal(head).name);
    (name.starts_with(PREFIX) && grammar.entries.contains(&head)).then(|| {
        (
            format!("the entry `{}`", print::signature(grammar, head)),
            "rename it: the program's own predicates start with `dcg_`",
        )
    })
}

fn check_item(grammar: &Grammar, item: &Item) -> Option<Obstacle> {
    Some(match item {
        Item::Goal(goal, _) => return check_goal(&grammar.goals[goal.index()]),
        Item::Indent(_) => (
            "`indented` or `aligned`".to_owned(),
            "match the white space with rules, and pass it as an argument",
        ),
        Item::RegionStart(_) => (
            "`within` or `take`".to_owned(),
            "count the elements with `repeat`",
        ),
        Item::Call(call) if grammar.is_once(call.nonterminal) => {
            ("`once`, a cut or `->`".to_owned(), LOOKAHEAD)
        }
        Item::Terminal(terminal, _) => {
            let token = match &grammar.terminals[terminal.index()] {
                Terminal::Token(token) => token,
                Terminal::Literal { bytes, keyword_of } if !keyword_of.is_empty() => {
                    let what = format!("the keyword `{}`", String::from_utf8_lossy(bytes));
                    return Some((
                        what,
                        "it must not be the start of a longer token: remove `except keywords`",
                    ));
                }
                _ => return None,
            };
            match &grammar.tokens[token.index()] {
                token if token.literal.is_some() => (
                    "`ignore_case`".to_owned(),
                    "standard Prolog has no case folding: write each spelling, or a class for each letter",
                ),
                token
                    if let TokenValue::BigEndian(_) | TokenValue::LittleEndian(_) = token.value =>
                {
                    (
                        format!("`{}`", token.name),
                        "read each byte, and add them up with `is`",
                    )
                }
                token => (
                    format!("the token `{}`", token.name),
                    "standard Prolog has no regular expressions: write rules for it",
                ),
            }
        }
        _ => return None,
    })
}

fn check_goal(goal: &Goal) -> Option<Obstacle> {
    const PORTABLE: &str = "write the goal with `is`, a comparison, `dif` or plain clauses";
    Some(match goal.kind {
        kind if pending_goals::functor(kind).is_some() => return None,
        GoalKind::Test(_) | GoalKind::Function(_) => ("a Rust closure".to_owned(), PORTABLE),
        GoalKind::Predicate(..) => ("`not`, `peek`, `\\+` or a cut".to_owned(), LOOKAHEAD),
        GoalKind::Matched => (
            "`matched`".to_owned(),
            "a Prolog list has no text to borrow: collect the elements in an argument",
        ),
        _ => (format!("the goal `{}`", goal.text), PORTABLE),
    })
}

/// Lookahead and `matched` take offsets too, so this is asked only of a rule that has neither.
fn check_offsets(rule: &Rule) -> Option<Obstacle> {
    (rule
        .body
        .iter()
        .any(|item| matches!(item, Item::SpanEnd(_))))
    .then(|| {
        (
            "`spanned`".to_owned(),
            "a Prolog list has no offsets: call the item itself",
        )
    })
}

fn check_term(program: &Grammar, term: &RuleTerm) -> Option<Obstacle> {
    match term {
        RuleTerm::Atom(name) | RuleTerm::Compound(name, _)
            if program.names.text(*name).contains('\0') =>
        {
            Some((
                "text with the character NUL".to_owned(),
                "GNU Prolog's atoms cannot hold it: read the input as `codes` or `bytes`",
            ))
        }
        RuleTerm::Int(value) if !INTEGERS.contains(value) => Some((
            format!("the integer {value}"),
            "GNU Prolog's integers have 61 bits",
        )),
        RuleTerm::Compound(_, arguments) if arguments.len() > MOST_ARGUMENTS => {
            Some(too_many_arguments())
        }
        RuleTerm::Compound(_, arguments) => {
            arguments.iter().find_map(|term| check_term(program, term))
        }
        _ => None,
    }
}

fn too_many_arguments() -> Obstacle {
    (
        format!("a rule that needs more than {MOST_ARGUMENTS} arguments"),
        "that is GNU Prolog's limit: group some of them in a term",
    )
}
