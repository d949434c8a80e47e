//! The text of a program.
//!
//! In: rules whose items are calls and list elements. Out: text that both systems read alike. So
//! it uses no operators in terms, since their tables differ, and quotes all that is not ASCII.

use dcg_compiler::print::{self, Printer};
use dcg_compiler::transform::is_clause;

use dcg_grammar::{Call, Grammar, Item, Name, Rule, RuleTerm};
use std::collections::HashMap;

/// The rules, with those of each predicate together.
pub(super) fn predicates(program: &Grammar) -> String {
    let mut places = HashMap::new();
    let mut texts: Vec<String> = Vec::new();
    for rule in &program.rules {
        let place = *places.entry(rule.head.nonterminal).or_insert_with(|| {
            texts.push("\n".to_owned());
            texts.len() - 1
        });
        texts[place] += &Speller::new(program, rule).rule(rule);
    }
    texts.concat()
}

/// The rule of an entry, which a system leaves out where it would refuse the name.
pub(super) fn unless_built_in(program: &Grammar, rule: &Rule) -> String {
    let name = atom(
        program
            .names
            .text(program.nonterminal(rule.head.nonterminal).name),
    );
    let arity = rule.head.arguments.len() + 2;
    let definition = Speller::new(program, rule).rule(rule);
    format!(
        "
:- if(\\+ ( functor(Head, {name}, {arity}),
           (   current_prolog_flag(dialect, swi)
           ->  current_predicate(_, system:Head), predicate_property(system:Head, iso)
           ;   predicate_property(Head, built_in)
           ) )).
{definition}:- endif.
"
    )
}

/// GNU Prolog has no escape for a character beyond one byte, so only ASCII is escaped.
pub(super) fn atom(text: &str) -> String {
    let is_plain = |each: char| each.is_ascii_alphanumeric() || each == '_';
    if text.starts_with(|first: char| first.is_ascii_lowercase()) && text.chars().all(is_plain) {
        return text.to_owned();
    }
    let spelled = text.chars().map(|character| match character {
        '\'' | '\\' => format!("\\{character}"),
        _ if character.is_ascii_control() => format!("\\x{:X}\\", u32::from(character)),
        _ => character.to_string(),
    });
    format!("'{}'", spelled.collect::<String>())
}

struct Speller<'p> {
    program: &'p Grammar,
    variables: Vec<String>,
}

impl<'p> Speller<'p> {
    fn new(program: &'p Grammar, rule: &Rule) -> Self {
        // Any other name would draw a warning, or be no variable.
        let may_keep = |name: &str, occurrences: usize| {
            occurrences > 1 && name.is_ascii() && name.starts_with(char::is_uppercase)
        };
        Self {
            program,
            variables: print::variable_names(program, rule, may_keep),
        }
    }

    fn rule(&self, rule: &Rule) -> String {
        let in_clause = is_clause(self.program, rule.head.nonterminal);
        let items = rule.body.iter().map(|item| match item {
            Item::Call(call) if !in_clause && is_clause(self.program, call.nonterminal) => {
                format!("{{ {} }}", self.call(call))
            }
            Item::Call(call) => self.call(call),
            element => format!("[{}]", self.terms(element.terms())),
        });
        let (head, body) = (self.call(&rule.head), items.collect::<Vec<_>>().join(", "));
        match (in_clause, body.is_empty()) {
            (true, true) => format!("{head}.\n"),
            (true, false) => format!("{head} :- {body}.\n"),
            (false, true) => format!("{head} --> [].\n"),
            (false, false) => format!("{head} --> {body}.\n"),
        }
    }

    fn call(&self, call: &Call) -> String {
        self.applied(
            self.program.nonterminal(call.nonterminal).name,
            &call.arguments,
        )
    }

    fn applied(&self, name: Name, arguments: &[RuleTerm]) -> String {
        let name = atom(self.program.names.text(name));
        if arguments.is_empty() {
            name
        } else {
            format!("{name}({})", self.terms(arguments))
        }
    }

    fn terms(&self, terms: &[RuleTerm]) -> String {
        let terms: Vec<String> = terms.iter().map(|term| self.term(term)).collect();
        terms.join(",")
    }

    fn term(&self, term: &RuleTerm) -> String {
        match term {
            RuleTerm::Variable(variable) => self.variables[variable.index()].clone(),
            RuleTerm::Int(_) | RuleTerm::Float(_) | RuleTerm::Atom(Name::NIL) => {
                Printer::without_variables(self.program).term(term)
            }
            RuleTerm::Atom(name) => self.applied(*name, &[]),
            RuleTerm::Compound(Name::CONS, _) => {
                let (mut elements, mut rest) = (Vec::new(), term);
                while let RuleTerm::Compound(Name::CONS, cell) = rest {
                    elements.push(self.term(&cell[0]));
                    rest = &cell[1];
                }
                match rest {
                    RuleTerm::Atom(Name::NIL) => format!("[{}]", elements.join(",")),
                    _ => format!("[{}|{}]", elements.join(","), self.term(rest)),
                }
            }
            RuleTerm::Compound(name, arguments) => self.applied(*name, arguments),
        }
    }
}
