//! A grammar as a Prolog program.
//!
//! In: a checked grammar with its precedence resolved. Out: the text of its DCG″, on which
//! `phrase/2` of an entry terminates with the same answers, or the reason why there is none. The
//! text keeps to what both SWI-Prolog and GNU Prolog read without a warning.
//!
//! Each pass below is from rules to rules. The predicates that they call are in the `.pl` files
//! beside them.

mod caseless;
mod clause_depth;
mod left_corner_filter;
mod linear_heads;
mod pending_goals;
mod refusals;
mod spelling;
mod terminals;

use dcg_compiler::diagnostic::Diagnostic;
use dcg_compiler::transform::{self, add_nonterminal};
use dcg_grammar::{Call, Grammar, Item, NonterminalId, NonterminalKind, RuleTerm};
use dcg_grammar::{shape, skeleton};

/// Starts the name of every predicate but the entries, to keep clear of the system's own.
const PREFIX: &str = "dcg_";

const PREAMBLE: &str = "\
% A definite clause grammar without empty productions or left recursion.
% Call an entry with phrase/2 on a list. Where the system keeps an entry's name for
% itself, call phrase(dcg_parse(Entry), List), which works for every entry.
";

/// GNU Prolog reads bytes, and warns of this directive.
const ENCODING: &str = "
:- if(current_prolog_flag(dialect, swi)).
:- encoding(utf8).
:- endif.
";

pub fn export(grammar: &Grammar) -> Result<String, Vec<Diagnostic>> {
    let mut source = grammar.clone();
    skeleton::remove_useless(&mut source);
    caseless::to_classes(&mut source);
    refusals::check_source(&source)?;

    let encoded = transform::encode(transform::eliminate_empty_productions(&source).grammar);
    let (g, t, d) = (encoded.g, encoded.t, encoded.d);
    let mut program = transform::eliminate_left_recursion(encoded);
    add_prefixes(&mut program);
    let mut support = String::new();
    clause_depth::bound(&mut program, &mut support);
    left_corner_filter::add(&mut program, g, t, d)?;
    terminals::to_lists(&mut program, t, &mut support);
    pending_goals::thread(&mut program, &mut support);
    let definitions = gather_entries(&mut program);
    define_failing(&mut program, [g, t, d]);
    linear_heads::rewrite(&mut program);
    refusals::check_program(&program)?;

    let text = definitions + &spelling::predicates(&program) + &support;
    let encoding = if text.is_ascii() { "" } else { ENCODING };
    Ok([PREAMBLE, encoding, &text].concat())
}

fn add_prefixes(program: &mut Grammar) {
    let is_entry = transform::entry_flags(program);
    for (nonterminal, is_entry) in program.nonterminals.iter_mut().zip(is_entry) {
        let is_clause = nonterminal.kind == NonterminalKind::Clause;
        let name = program.names.text(nonterminal.name);
        if !is_entry {
            let name = [PREFIX, if is_clause { "clause_" } else { "" }, name].concat();
            nonterminal.name = program.names.intern(&name);
        }
    }
}

/// Makes the rules of all entries those of `dcg_parse`, and defines each entry by a call to it.
fn gather_entries(program: &mut Grammar) -> String {
    let is_entry = transform::entry_flags(program);
    let parse = add_nonterminal(program, "dcg_parse", 1, NonterminalKind::Derived);
    let mut rules = std::mem::take(&mut program.rules);
    for rule in rules
        .iter_mut()
        .filter(|rule| is_entry[rule.head.nonterminal.index()])
    {
        rule.head = transform::wrap(program, parse, &[&rule.head]);
    }
    rules.sort_by_key(|rule| rule.head.nonterminal != parse);
    program.rules = rules;
    define_failing(program, [parse]);
    let definitions = program.entries.iter().map(|&entry| {
        let mut rule = shape::most_general(program, entry);
        rule.body
            .push(Item::Call(transform::wrap(program, parse, &[&rule.head])));
        spelling::unless_built_in(program, &rule)
    });
    definitions.collect()
}

/// To call a predicate that has no clauses is an error in Prolog.
fn define_failing(program: &mut Grammar, nonterminals: impl IntoIterator<Item = NonterminalId>) {
    for nonterminal in nonterminals {
        if program
            .rules
            .iter()
            .all(|rule| rule.head.nonterminal != nonterminal)
        {
            let mut rule = shape::most_general(program, nonterminal);
            rule.body.push(call(predicate(program, "fail", 0), []));
            program.rules.push(rule);
        }
    }
}

/// A predicate that is called in braces.
fn predicate(program: &mut Grammar, name: &str, arity: usize) -> NonterminalId {
    add_nonterminal(program, name, arity, NonterminalKind::Clause)
}

fn call<const ARITY: usize>(nonterminal: NonterminalId, arguments: [RuleTerm; ARITY]) -> Item {
    Item::Call(Call {
        nonterminal,
        arguments: arguments.into(),
    })
}
