//! The automata of `token` and `skip` patterns.
//!
//! In: regular expressions. Out: one minimal [`Dfa`] for the non-empty texts that any of them
//! matches. The longest match wins, except that an alternative with a lazy quantifier stops where
//! a backtracking matcher would.

mod folding;
mod minimise;
mod nfa;
mod subsets;

pub(crate) use folding::in_any_case;

use crate::diagnostic::{Diagnostic, Fallible, Span};
use crate::syntax::Pattern;
use crate::unify::{Effort, TooLarge};
use dcg_grammar::dfa::Dfa;
use dcg_grammar::{Grammar, InputKind, Terminal};
use regex_syntax::ast::{self, Ast};
use regex_syntax::hir::translate::TranslatorBuilder;
use regex_syntax::hir::{
    Class, ClassBytes, ClassBytesRange, ClassUnicode, ClassUnicodeRange, Hir, HirKind,
};

/// The most states of a pattern's automaton before it is minimised.
const MOST_STATES: usize = 8192;
/// The most steps to build one automaton. It bounds both time and memory.
const MOST_STEPS: usize = 1 << 24;

pub(crate) fn token(pattern: &Pattern, input: InputKind) -> Fallible<Dfa> {
    let syntax = parse(pattern, input)?;
    if syntax.properties().minimum_len() == Some(0) {
        return Err(Diagnostic::error(pattern.span, "this token's pattern matches the empty text")
            .help("make it match at least one character, with `+` for `*`; a rule can then leave the token out")
            .into());
    }
    automaton(&[syntax], pattern.span)
}

/// One automaton for all the patterns, or what is wrong with each.
pub(crate) fn skip(patterns: &[Pattern], input: InputKind) -> Result<Option<Dfa>, Vec<Diagnostic>> {
    let (mut parsed, mut errors) = (Vec::new(), Vec::new());
    for pattern in patterns {
        match parse(pattern, input) {
            Ok(syntax) => parsed.push(syntax),
            Err(error) => errors.push(*error),
        }
    }
    match patterns.last() {
        Some(last) if errors.is_empty() => automaton(&parsed, last.span)
            .map(Some)
            .map_err(|error| vec![*error]),
        Some(_) => Err(errors),
        None => Ok(None),
    }
}

/// An automaton for literals in any case. It is no larger than their text, so it may have all the states that a [`Dfa`] can.
pub(crate) fn literals(literals: &[&Hir], span: Span) -> Fallible<Dfa> {
    let dfa = build(literals, usize::from(u16::MAX)).ok().flatten();
    dfa.ok_or_else(|| {
        Diagnostic::error(span, "there is too much text here whose case is ignored").into()
    })
}

/// An automaton for each outermost alternative of a pattern that has no error.
pub(crate) fn alternatives(pattern: &Pattern, input: InputKind) -> Vec<Dfa> {
    let syntax = parse(pattern, input).unwrap_or_else(|_| Hir::fail());
    let mut built = Vec::new();
    for part in outermost(&syntax) {
        if let Ok(Some(dfa)) = build(&[part], MOST_STATES) {
            built.push(dfa);
        }
    }
    built
}

/// The texts that a terminal of `str` or `bytes` matches, keywords aside.
pub(crate) fn of_terminal(grammar: &Grammar, terminal: &Terminal) -> Option<Dfa> {
    let ranges = match terminal {
        Terminal::Token(token) => return Some(grammar.tokens[token.index()].pattern.clone()),
        Terminal::Literal { bytes, .. } => {
            return build(&[&Hir::literal(&bytes[..])], MOST_STATES).ok()?;
        }
        Terminal::Class(ranges) => &ranges[..],
        _ => &[(0, u32::from(char::MAX))],
    };
    let (mut bytes, mut characters) = (Vec::new(), Vec::new());
    for &(first, last) in ranges {
        bytes.push(ClassBytesRange::new(first as u8, last as u8));
        // The bound of a range may be a surrogate.
        let first = char::from_u32(first).unwrap_or('\u{e000}');
        let last = char::from_u32(last).unwrap_or('\u{d7ff}');
        characters.extend((first <= last).then(|| ClassUnicodeRange::new(first, last)));
    }
    let class = match grammar.input {
        InputKind::Bytes => Class::Bytes(ClassBytes::new(bytes)),
        _ => Class::Unicode(ClassUnicode::new(characters)),
    };
    build(&[&Hir::class(class)], MOST_STATES).ok()?
}

fn outermost(syntax: &Hir) -> &[Hir] {
    match syntax.kind() {
        HirKind::Alternation(parts) => parts,
        _ => std::slice::from_ref(syntax),
    }
}

fn parse(pattern: &Pattern, input: InputKind) -> Fallible<Hir> {
    let is_text = input != InputKind::Bytes;
    let invalid = |what: String, at: &ast::Span| {
        let rest: String = pattern.text[at.start.offset..].chars().take(30).collect();
        let error = Diagnostic::error(pattern.span, format!("this pattern is invalid: {what}"));
        if rest.is_empty() {
            error
        } else {
            error.note(format!("the fault is at `{rest}`"))
        }
    };
    let mut tree = (ast::parse::Parser::new().parse(&pattern.text))
        .map_err(|cause| invalid(cause.kind().to_string(), cause.span()))?;
    keep_alternatives_apart(&mut tree, &mut 0);
    let mut translator = TranslatorBuilder::new()
        .unicode(is_text)
        .utf8(is_text)
        .build();
    let syntax = (translator.translate(&pattern.text, &tree))
        .map_err(|cause| invalid(cause.kind().to_string(), cause.span()))?;
    if !syntax.properties().look_set().is_empty() {
        return Err(Diagnostic::error(pattern.span, r"a pattern cannot hold `^`, `$`, `\b` or another assertion")
            .help("a token starts where the grammar stands and takes the longest match; for whole words, write `except keywords`")
            .into());
    }
    Ok(syntax)
}

/// Starts each outermost alternative with an empty group of its own number. Translation would
/// otherwise take out a common prefix, and `<.*?>|<.*;` would be one alternative.
fn keep_alternatives_apart(tree: &mut Ast, count: &mut u32) {
    let is_flags = |part: &Ast| matches!(part, Ast::Flags(_));
    match tree {
        Ast::Alternation(alternation) => {
            for alternative in &mut alternation.asts {
                keep_alternatives_apart(alternative, count);
            }
        }
        Ast::Group(group) if !group.is_capturing() => {
            keep_alternatives_apart(&mut group.ast, count)
        }
        Ast::Concat(concat) if concat.asts[..concat.asts.len() - 1].iter().all(is_flags) => {
            let last = concat.asts.len() - 1;
            keep_alternatives_apart(&mut concat.asts[last], count)
        }
        _ => {
            *count += 1;
            let span = *tree.span();
            let mark = Ast::group(ast::Group {
                span,
                kind: ast::GroupKind::CaptureIndex(*count),
                ast: Box::new(Ast::empty(span)),
            });
            let asts = vec![mark, std::mem::replace(tree, Ast::empty(span))];
            *tree = Ast::concat(ast::Concat { span, asts });
        }
    }
}

fn automaton(patterns: &[Hir], span: Span) -> Fallible<Dfa> {
    match build(&Vec::from_iter(patterns), MOST_STATES) {
        Ok(Some(dfa)) => Ok(dfa),
        Ok(None) => Err(Diagnostic::error(span, "this pattern matches no text").into()),
        Err(TooLarge) => Err(
            Diagnostic::error(span, "this pattern's automaton is too large")
                .note(format!(
                    "the limits are {MOST_STATES} states, and {MOST_STEPS} steps to build them"
                ))
                .help(
                    r"use smaller counts in `{m,n}`, or ASCII classes such as `[a-z0-9_]` for `\w`",
                )
                .into(),
        ),
    }
}

/// `None` where the patterns match no text.
fn build(patterns: &[&Hir], most_states: usize) -> Result<Option<Dfa>, TooLarge> {
    let alternatives: Vec<&Hir> = patterns
        .iter()
        .flat_map(|syntax| outermost(syntax))
        .collect();
    let effort = &mut Effort(MOST_STEPS);
    let nfa = nfa::build(&alternatives, effort)?;
    let dfa = subsets::determinise(&nfa, most_states, effort)?;
    Ok(minimise::minimise(&dfa))
}
