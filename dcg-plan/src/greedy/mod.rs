//! Rules that a first parse never ends with, where a longer rule would go on.
//!
//! In `ws, "{", ws` next to `ws, "}"`, a blank may belong to either `ws`. But a parse in which one
//! stops and the next goes on is never the first: give the text to the earlier, and that is a
//! parse too, and comes before it.
//!
//! In general, let `m --> x` be the last rule of `m`, and let `n` have an empty rule. Then `m`
//! *absorbs* `n` if it has a rule `m --> x, y` for each other rule `n --> y`. In a first parse, what
//! follows that last rule is what follows `m` when everything that it absorbs is empty.
//!
//! In: a grammar. Out: those symbols, for each nonterminal where they are fewer than its FOLLOW set.

mod bodies;

use crate::dispatch::Alphabet;
use crate::traced::Traced;
use crate::{Lookahead, Symbols};
use bodies::{Bodies, Symbol};
use dcg_grammar::analysis::Sets;
use dcg_grammar::{Call, Grammar, Item, NonterminalId, Origin, Rule, RuleId};
use std::collections::{HashMap, HashSet};

/// Each different set of absorbed nonterminals costs a FOLLOW set of the whole grammar. Most grammars
/// have one or none.
const MOST_SETS: usize = 12;
/// Of the nonterminals that start with one body, this many are compared with each other nonterminal.
const MOST_ALIKE: usize = 64;

/// A last rule, and the only symbols that can follow it in a first parse.
pub(crate) type Exit = (RuleId, Symbols);

pub(crate) fn exits(
    traced: &Traced,
    sets: &Sets,
    alphabet: &Alphabet<'_>,
) -> HashMap<NonterminalId, Exit> {
    let bodies = Bodies::new(traced);
    let options = options(&bodies);
    let (mut follows, mut exits) = (
        Vec::<(Vec<NonterminalId>, Vec<Lookahead>)>::new(),
        HashMap::new(),
    );
    for (index, rules) in bodies.rules.iter().enumerate() {
        let Some(((last, start), longer)) = rules.split_last() else {
            continue;
        };
        let rests = longer
            .iter()
            .filter_map(|(_, body)| body.strip_prefix(&start[..]));
        let rests = HashSet::from_iter(rests.map(|rest| bodies.unwrapped(rest)));
        let (absorbed, follow) = (absorbed(&options, &rests), &sets.follow[index]);
        let may_follow = |id: &NonterminalId| !sets.first[id.index()].overlap(follow).is_empty();
        if !absorbed.iter().any(may_follow) {
            continue;
        }
        let place = follows.iter().position(|known| known.0 == absorbed);
        let place = match place.unwrap_or(follows.len()) {
            MOST_SETS => continue,
            new if new == follows.len() => {
                let sets = follow_when_empty(traced, sets, &absorbed);
                follows.push((absorbed, sets));
                new
            }
            known => known,
        };
        let [exit, follow] = [&follows[place].1[index], follow].map(|set| alphabet.symbols(set));
        if exit != follow {
            exits.insert(NonterminalId::new(index), (*last, exit));
        }
    }
    exits
}

/// The nonterminals that have an empty rule, each with its other bodies, by the first of those.
type Options<'b> = HashMap<&'b [Symbol], Vec<(NonterminalId, Vec<&'b [Symbol]>)>>;

fn options(bodies: &Bodies) -> Options<'_> {
    let mut options = Options::new();
    for (index, rules) in bodies.rules.iter().enumerate() {
        let others = rules.iter().filter(|(_, body)| !body.is_empty());
        let others = Vec::from_iter(others.map(|(_, body)| bodies.unwrapped(body)));
        if let Some(&first) = others.first().filter(|_| others.len() < rules.len()) {
            let alike = options.entry(first).or_default();
            if alike.len() < MOST_ALIKE {
                alike.push((NonterminalId::new(index), others));
            }
        }
    }
    options
}

/// What a nonterminal absorbs, in order, given how its longer rules go on past its last.
fn absorbed(options: &Options<'_>, rests: &HashSet<&[Symbol]>) -> Vec<NonterminalId> {
    let mut absorbed = Vec::new();
    for (id, bodies) in rests.iter().filter_map(|rest| options.get(rest)).flatten() {
        if bodies.iter().all(|body| rests.contains(body)) {
            absorbed.push(*id);
        }
    }
    absorbed.sort_by_cached_key(|id| id.index());
    absorbed.dedup();
    absorbed
}

/// What can follow each nonterminal, where none of `absorbed` that comes next reads anything.
fn follow_when_empty(traced: &Traced, sets: &Sets, absorbed: &[NonterminalId]) -> Vec<Lookahead> {
    let source = &traced.grammar;
    let mut grammar = Grammar {
        rules: Vec::new(),
        ..source.clone()
    };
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
    let never = grammar.add_nonterminal(source.nonterminal(absorbed[0]).clone());
    let mut stand_ins = Vec::from_iter((0..source.nonterminals.len()).map(NonterminalId::new));
    let mut starts = Lookahead::default();
    for &id in absorbed {
        let empty = grammar.add_nonterminal(source.nonterminal(id).clone());
        // The second rule adds nothing to a FIRST set, but hands on what follows the stand-in.
        let unreached = [never, id].map(|id| Item::Call(call(id)));
        (grammar.rules).extend([rule(empty, Vec::new()), rule(empty, unreached.into())]);
        stand_ins[id.index()] = empty;
        starts.include(&sets.first[id.index()]);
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
                if next.is_open || !next.overlap(&starts).is_empty() {
                    body.push(Item::Gap(None, None));
                }
            }
            body.push(match item {
                Item::Call(own) => Item::Call(call(stand_ins[own.nonterminal.index()])),
                _ => item.clone(),
            });
        }
        grammar.rules.push(rule(own.head.nonterminal, body));
    }
    Sets::new(&grammar, &[]).follow
}
