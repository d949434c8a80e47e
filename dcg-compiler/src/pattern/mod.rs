//! The automata of `token` and `skip` patterns.
//!
//! In: regular expressions. Out: one minimal [`Dfa`] for the non-empty texts that any of them
//! matches. The longest match wins, except that an alternative with a lazy quantifier stops where
//! a backtracking matcher would.

mod minimise;

use crate::diagnostic::{Diagnostic, Fallible, Span};
use crate::syntax::Pattern;
use dcg_grammar::InputKind;
use dcg_grammar::dfa::Dfa;
use regex_automata::dfa::{Automaton, StartKind, dense};
use regex_automata::nfa::thompson::{self, WhichCaptures};
use regex_automata::util::{primitives::StateID, start};
use regex_automata::{Anchored, MatchKind};
use regex_syntax::hir::{Hir, HirKind};
use rustc_hash::FxHashMap;

/// The most states of a pattern's automaton before it is minimised.
pub const MOST_STATES: usize = 8192;
/// What each stage of building one automaton may allocate. It bounds the time too.
const MOST_BYTES: usize = 4 << 20;

type Branch = dense::DFA<Vec<u32>>;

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

fn parse(pattern: &Pattern, input: InputKind) -> Fallible<Hir> {
    let is_text = input != InputKind::Bytes;
    let mut parser = regex_syntax::ParserBuilder::new()
        .unicode(is_text)
        .utf8(is_text)
        .build();
    let syntax = parser.parse(&pattern.text).map_err(|cause| {
        let (what, at) = match &cause {
            regex_syntax::Error::Parse(cause) => {
                (cause.kind().to_string(), cause.span().start.offset)
            }
            regex_syntax::Error::Translate(cause) => {
                (cause.kind().to_string(), cause.span().start.offset)
            }
            _ => (cause.to_string(), 0),
        };
        let rest: String = pattern.text[at..].chars().take(30).collect();
        let error = Diagnostic::error(pattern.span, format!("this pattern is invalid: {what}"));
        if rest.is_empty() {
            error
        } else {
            error.note(format!("the fault is at `{rest}`"))
        }
    })?;
    if !syntax.properties().look_set().is_empty() {
        return Err(Diagnostic::error(pattern.span, r"a pattern cannot hold `^`, `$`, `\b` or another assertion")
            .help("a token starts where the grammar stands and takes the longest match; for whole words, write `except keywords`")
            .into());
    }
    Ok(syntax)
}

fn has_lazy_quantifier(syntax: &Hir) -> bool {
    let is_lazy = matches!(syntax.kind(), HirKind::Repetition(repetition) if !repetition.greedy);
    is_lazy || syntax.kind().subs().iter().any(has_lazy_quantifier)
}

fn automaton(patterns: &[Hir], span: Span) -> Fallible<Dfa> {
    let alternatives = patterns.iter().flat_map(|syntax| match syntax.kind() {
        HirKind::Alternation(alternatives) => &alternatives[..],
        _ => std::slice::from_ref(syntax),
    });
    let (lazy, greedy): (Vec<Hir>, Vec<Hir>) = alternatives.cloned().partition(has_lazy_quantifier);
    let lazy = lazy
        .iter()
        .map(|syntax| determinise(syntax, MatchKind::LeftmostFirst));
    let branches: Option<Vec<Branch>> = lazy
        .chain([determinise(&Hir::alternation(greedy), MatchKind::All)])
        .collect();
    let joined = branches
        .and_then(|branches| union(&branches))
        .ok_or_else(|| {
            Diagnostic::error(span, "this pattern's automaton is too large")
                .note(format!(
                    "the limits are {MOST_STATES} states, and {} MiB to build them",
                    MOST_BYTES >> 20
                ))
                .help(
                    r"use smaller counts in `{m,n}`, or ASCII classes such as `[a-z0-9_]` for `\w`",
                )
        })?;
    minimise::minimise(&joined)
        .ok_or_else(|| Diagnostic::error(span, "this pattern matches no text").into())
}

/// `None` where it is too large.
fn determinise(syntax: &Hir, kind: MatchKind) -> Option<Branch> {
    let limit = Some(MOST_BYTES);
    let nfa = thompson::Config::new()
        .which_captures(WhichCaptures::None)
        .utf8(false)
        .nfa_size_limit(limit);
    let nfa = thompson::Compiler::new()
        .configure(nfa)
        .build_from_hir(syntax)
        .ok()?;
    let dfa = dense::Config::new()
        .match_kind(kind)
        .start_kind(StartKind::Anchored)
        .accelerate(false)
        .determinize_size_limit(limit)
        .dfa_size_limit(limit);
    dense::Builder::new()
        .configure(dfa)
        .build_from_nfa(&nfa)
        .ok()
}

/// Runs the branches side by side. Nothing leads back to the start, which does not accept.
fn union(branches: &[Branch]) -> Option<Dfa> {
    let (mut classes, mut samples) = (vec![0], vec![0]);
    for byte in 1..=u8::MAX {
        let differs = |branch: &Branch| {
            branch.byte_classes().get(byte) != branch.byte_classes().get(byte - 1)
        };
        if branches.iter().any(differs) {
            samples.push(byte);
        }
        classes.push((samples.len() - 1) as u8);
    }
    let anchored = start::Config::new().anchored(Anchored::Yes);
    let start: Option<Vec<StateID>> = branches
        .iter()
        .map(|branch| branch.start_state(&anchored).ok())
        .collect();
    let mut states = vec![Vec::new(), start?];
    let mut numbers: FxHashMap<Vec<StateID>, u16> = FxHashMap::default();
    let mut dfa = Dfa {
        classes,
        class_count: samples.len() as u32,
        transitions: vec![Dfa::DEAD; samples.len()],
        accepting: vec![false; 2],
    };
    let (mut current, mut target, mut previous) = (usize::from(Dfa::START), Vec::new(), Vec::new());
    while let Some(state) = states.get(current).cloned() {
        for &byte in &samples {
            std::mem::swap(&mut target, &mut previous);
            target.clone_from(&state);
            for index in 0..branches.len() {
                target[index] = branches[index].next_state(state[index], byte);
            }
            let number = match dfa.transitions.last() {
                Some(&same) if target == previous => same,
                _ => *numbers.entry(target.clone()).or_insert_with(|| {
                    // A branch shows a match one step late.
                    let accepts = |(branch, &state): (&Branch, _)| {
                        branch.is_match_state(branch.next_eoi_state(state))
                    };
                    dfa.accepting
                        .push(branches.iter().zip(&target).any(accepts));
                    states.push(target.clone());
                    (states.len() - 1) as u16
                }),
            };
            dfa.transitions.push(number);
        }
        if states.len() > MOST_STATES {
            return None;
        }
        current += 1;
    }
    Some(dfa)
}
