//! Repetitions that a first parse never ends early.
//!
//! In `ws, "{", ws` next to `ws, "}"`, a blank may belong to either `ws`. But a parse in which one
//! stops and the next goes on is never the first: give the text to the earlier, and that is a
//! parse too, and comes before it. So in a first parse, what follows such a repetition is what
//! follows it when every repetition of the same thing is empty.
//!
//! In: a grammar. Out: those symbols, for each repetition where they are fewer than its FOLLOW set.

use crate::dispatch::Alphabet;
use crate::traced::{Mode, Traced};
use crate::{Lookahead, Symbols};
use dcg_grammar::analysis::Sets;
use dcg_grammar::{Call, Grammar, Item, NonterminalId, Origin, Rule, TerminalId};
use std::collections::HashMap;

/// Each kind of repetition costs a FOLLOW set of the whole grammar. Most grammars have one or none.
const MOST_KINDS: usize = 12;
/// How many rules that only wrap another are looked through.
const MOST_WRAPPERS: usize = 4;

/// An item with nothing about it that decides, other than the input that it matches.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Symbol {
    Terminal(TerminalId),
    Call(NonterminalId),
}

/// The bodies that a repetition may match in one turn.
type Turns = Vec<Vec<Symbol>>;

pub(crate) fn exits(
    traced: &Traced,
    sets: &Sets,
    alphabet: &Alphabet<'_>,
) -> HashMap<NonterminalId, Symbols> {
    let bodies: Vec<Option<Turns>> = (traced.rules_by_head().iter())
        .map(|rules| {
            let written = rules
                .iter()
                .map(|&(rule, done)| done.and(symbols(traced, rule)));
            written.collect()
        })
        .collect();
    let (mut kinds, mut places) = (Vec::<Vec<NonterminalId>>::new(), HashMap::new());
    for id in (0..bodies.len()).map(NonterminalId::new) {
        if let Some((turns, rest)) = turns(&bodies, id)
            && self::turns(&bodies, rest) == Some((turns.clone(), rest))
        {
            let place = *places.entry(turns).or_insert(kinds.len());
            kinds.resize(places.len(), Vec::new());
            kinds[place].push(id);
        }
    }
    let is_contested = |id: &NonterminalId| {
        !sets.first[id.index()]
            .overlap(&sets.follow[id.index()])
            .is_empty()
    };
    let contested = kinds.iter().filter(|kind| kind.iter().any(is_contested));
    let mut exits = HashMap::new();
    for kind in contested.take(MOST_KINDS) {
        let exit = alphabet.symbols(&follow_when_empty(traced, sets, kind));
        for &id in kind {
            let follow = alphabet.symbols(&sets.follow[id.index()]);
            let mut each = follow.iter().flat_map(|&(first, last)| [first, last]);
            if each.any(|symbol| !crate::contains(&exit, symbol)) {
                exits.insert(id, exit.clone());
            }
        }
    }
    exits
}

/// A rule's body without what builds, unless anything else in the rule decides.
fn symbols(traced: &Traced, rule: &Rule) -> Option<Vec<Symbol>> {
    let decides = traced.deciding_variables(rule);
    let is_free = |call: &Call| !traced.modes(call.nonterminal).contains(&Mode::Decides);
    let mut symbols = Vec::new();
    for item in &rule.body {
        match item {
            Item::Call(call) if is_free(call) => symbols.push(Symbol::Call(call.nonterminal)),
            Item::Terminal(id, value) if value.is_none() || traced.only_builds(item, &decides) => {
                symbols.push(Symbol::Terminal(*id));
            }
            _ if traced.only_builds(item, &decides) => {}
            _ => return None,
        }
    }
    is_free(&rule.head).then_some(symbols)
}

/// For `a --> x, rest | y, rest | []`: the `x` and `y`, and `rest`. So `optional(some(x))` counts.
fn turns(bodies: &[Option<Turns>], id: NonterminalId) -> Option<(Turns, NonterminalId)> {
    let (last, others) = bodies[id.index()].as_ref()?.split_last()?;
    let (mut turns, mut rest) = (Vec::new(), None);
    for mut body in others {
        for _ in 0..MOST_WRAPPERS {
            if let [Symbol::Call(wrapper)] = body[..]
                && let Some([only]) = bodies[wrapper.index()].as_deref()
            {
                body = only;
            }
        }
        match body.split_last()? {
            (&Symbol::Call(next), turn) if *rest.get_or_insert(next) == next => {
                turns.push(turn.to_vec())
            }
            _ => return None,
        }
    }
    Some((turns, rest.filter(|_| last.is_empty())?))
}

/// What can follow any of these repetitions, where none of them that comes next reads anything.
fn follow_when_empty(traced: &Traced, sets: &Sets, kind: &[NonterminalId]) -> Lookahead {
    let source = &traced.grammar;
    let mut grammar = Grammar {
        rules: Vec::new(),
        ..source.clone()
    };
    let [empty, never] =
        [(); 2].map(|()| grammar.add_nonterminal(source.nonterminal(kind[0]).clone()));
    let call = |nonterminal| Call {
        nonterminal,
        arguments: Vec::new(),
    };
    let rule = |head, body| Rule {
        head: call(head),
        body,
        variables: Vec::new(),
        precedence: None,
        origin: Origin::default(),
    };
    grammar.rules.push(rule(empty, Vec::new()));
    for &id in kind {
        // These add nothing to a FIRST set, but join the FOLLOW sets of `empty` and the repetition.
        for (outer, inner) in [(empty, id), (id, empty)] {
            let body = [never, inner].map(|id| Item::Call(call(id)));
            grammar.rules.push(rule(outer, body.into()));
        }
    }
    for own in &source.rules {
        let (decides, mut body) = (traced.deciding_variables(own), Vec::new());
        for (index, item) in own.body.iter().enumerate() {
            // Text cannot be moved past what tests the position, nor out of a `once`.
            let tests_position = match item {
                Item::Call(call) => source.is_once(call.nonterminal),
                _ => item.is_mark() && !traced.only_builds(item, &decides),
            };
            if tests_position {
                let next = sets.before(&mut own.body[index..].iter(), own.head.nonterminal);
                if next.is_open || !next.overlap(&sets.first[kind[0].index()]).is_empty() {
                    body.push(Item::Gap(None, None));
                }
            }
            body.push(match item {
                Item::Call(own) if kind.contains(&own.nonterminal) => Item::Call(call(empty)),
                _ => item.clone(),
            });
        }
        grammar.rules.push(rule(own.head.nonterminal, body));
    }
    Sets::new(&grammar, &[]).follow.swap_remove(empty.index())
}
