//! Terminals as elements of a Prolog list: words, tokens, one-character atoms, codes or bytes.
//!
//! In: a filtered DCG″. Out: one in which each terminal is `[Term]`, with a test after it where one
//! term does not say enough. `g` reads the first element and passes it to `t` as its first
//! argument, which Prolog indexes: so a lexicon is looked up, and not scanned.

use super::left_corner_filter::general_term;
use super::{call, predicate};
use dcg_grammar::Word;
use dcg_grammar::{
    Grammar, InputKind, Item, Name, NonterminalId, Rule, RuleTerm, Terminal, TerminalId,
};

const NUMERAL: &str = "
dcg_numeral(Word, Text, Number) :- ( Word = Text -> true ; Word == Number ).
";

const CLASS: &str = "
dcg_in_class(Element, [range(Low, High)|Ranges]) :-
    dcg_code(Element, Code),
    ( Code >= Low, Code =< High -> true ; dcg_in_class(Code, Ranges) ).

% To GNU Prolog, a character beyond ASCII is an atom of its bytes in UTF-8.
dcg_code(Code, Code) :- integer(Code), !.
dcg_code(Character, Code) :- atom_codes(Character, [Code]), !.
dcg_code(Character, Code) :-
    current_prolog_flag(dialect, gprolog),
    atom_codes(Character, [Lead|Bytes]),
    length(Bytes, Count),
    Lead >> (6 - Count) =:= (4 << Count) - 2,
    High is Lead mod (64 >> Count),
    dcg_utf8(Bytes, High, Code).

dcg_utf8([], Code, Code).
dcg_utf8([Byte|Bytes], High, Code) :- Next is High * 64 + Byte mod 64, dcg_utf8(Bytes, Next, Code).

";

pub(super) fn to_lists(program: &mut Grammar, t: NonterminalId, support: &mut String) {
    let numeral = predicate(program, "dcg_numeral", 3);
    let in_class = predicate(program, "dcg_in_class", 2);
    let terminals = std::mem::replace(&mut program.terminals, vec![Terminal::Any]);
    let mut rules = std::mem::take(&mut program.rules);
    for rule in &mut rules {
        for item in std::mem::take(&mut rule.body) {
            match item {
                Item::Terminal(id, value) => {
                    let terminal = &terminals[id.index()];
                    push_terminal(program, rule, terminal, value, [numeral, in_class]);
                }
                Item::Call(mut call) if call.nonterminal == t => {
                    let first = rule.fresh_variable();
                    call.arguments.insert(0, first.clone());
                    rule.body.extend([element(first), Item::Call(call)]);
                }
                other => rule.body.push(other),
            }
        }
        if rule.head.nonterminal == t
            && let Some(first) = rule
                .body
                .iter()
                .position(|item| matches!(item, Item::Terminal(..)))
        {
            let first = rule.body.remove(first);
            rule.head.arguments.insert(0, first.terms()[0].clone());
        }
    }
    for (predicate, text) in [(numeral, NUMERAL), (in_class, CLASS)] {
        if rules
            .iter()
            .flat_map(Rule::calls)
            .any(|call| call.nonterminal == predicate)
        {
            support.push_str(text);
        }
    }
    program.rules = rules;
    program.nonterminals[t.index()].arity += 1;
}

fn element(term: RuleTerm) -> Item {
    Item::Terminal(TerminalId(0), Some(term))
}

fn push_terminal(
    program: &mut Grammar,
    rule: &mut Rule,
    terminal: &Terminal,
    value: Option<RuleTerm>,
    [numeral, in_class]: [NonterminalId; 2],
) {
    match terminal {
        Terminal::Element(key) => {
            let functor = Word::from_key(*key);
            let term =
                value.unwrap_or_else(|| general_term((functor.name(), functor.arity()), rule));
            match number(program, &term) {
                Some(number) => {
                    let word = rule.fresh_variable();
                    rule.body
                        .extend([element(word.clone()), call(numeral, [word, term, number])]);
                }
                None => rule.body.push(element(term)),
            }
        }
        Terminal::Literal { bytes, .. } if program.input == InputKind::Bytes => {
            rule.body.extend(
                bytes
                    .iter()
                    .map(|&byte| element(RuleTerm::Int(byte.into()))),
            );
        }
        Terminal::Literal { bytes, .. } => {
            for character in String::from_utf8_lossy(bytes).chars() {
                rule.body.push(element(if program.reads_codes {
                    RuleTerm::Int(u32::from(character).into())
                } else {
                    RuleTerm::Atom(program.names.intern(&character.to_string()))
                }));
            }
        }
        Terminal::Class(ranges) => {
            let value = value.unwrap_or_else(|| rule.fresh_variable());
            let range = program.names.intern("range");
            let ranges =
                ranges
                    .iter()
                    .rev()
                    .fold(RuleTerm::Atom(Name::NIL), |rest, &(low, high)| {
                        let bounds = [low, high].map(|code| RuleTerm::Int(code.into()));
                        RuleTerm::Compound(
                            Name::CONS,
                            vec![RuleTerm::Compound(range, bounds.into()), rest],
                        )
                    });
            rule.body
                .extend([element(value.clone()), call(in_class, [value, ranges])]);
        }
        Terminal::Any => {
            let value = value.unwrap_or_else(|| rule.fresh_variable());
            rule.body.push(element(value));
        }
        Terminal::Rest | Terminal::Token(_) => unreachable!("tokens and `take` were refused"),
    }
}

/// The word `[1]` is text here, but a Prolog user would put the number in the list.
fn number(program: &Grammar, word: &RuleTerm) -> Option<RuleTerm> {
    let (RuleTerm::Atom(name), InputKind::Words) = (word, program.input) else {
        return None;
    };
    let text = program.names.text(*name);
    let integer = text
        .parse::<i64>()
        .ok()
        .filter(|value| value.to_string() == text);
    let integer = integer.filter(|value| super::refusals::INTEGERS.contains(value));
    let float = text.parse::<f64>().ok();
    let float = float.filter(|value| value.is_finite() && format!("{value:?}") == text);
    integer
        .map(RuleTerm::Int)
        .or(float.map(|value| RuleTerm::Float(value.to_bits())))
}
