//! Rules as text.
//!
//! In: a rule or a part of one, at any stage. Out: one line in the notation of the grammar
//! language. Variables keep the names that the user gave them, made distinct where a pass has
//! brought two together.

use crate::shape;
use dcg_grammar::Word;
use dcg_grammar::syntax::{self, ARGUMENT_PRIORITY, Shape, Terms};
use dcg_grammar::{
    Associativity, Call, Comparison, GoalId, GoalKind, Grammar, InputKind, Item, Name,
    NonterminalId, NonterminalKind, Rule, RuleTerm, Terminal, TerminalId, Token, TokenValue,
};
use std::collections::HashSet;

/// The priority of an operand of `is` or of a comparison.
const OPERAND_PRIORITY: u16 = 699;

/// Every rule, one a line.
pub fn grammar(grammar: &Grammar) -> String {
    let lines = grammar.rules.iter().map(|each| rule(grammar, each) + "\n");
    lines.collect()
}

pub fn rule(grammar: &Grammar, rule: &Rule) -> String {
    let printer = Printer::new(grammar, rule);
    let attribute = rule.precedence.map_or(String::new(), |precedence| {
        let name = match precedence.associativity {
            Associativity::Left => "left",
            Associativity::Right => "right",
            Associativity::None => "nonassoc",
        };
        format!("#[{name}({})] ", precedence.level)
    });
    let is_clause = grammar.nonterminal(rule.head.nonterminal).kind == NonterminalKind::Clause;
    let print = if is_clause {
        Printer::bare_item
    } else {
        Printer::item
    };
    let items: Vec<String> = rule.body.iter().map(|item| print(&printer, item)).collect();
    let head = printer.call(&rule.head);
    match (is_clause, items.is_empty()) {
        (true, true) => format!("{head}."),
        (true, false) => format!("{head} :- {}.", items.join(", ")),
        (false, true) => format!("{attribute}{head} --> []."),
        (false, false) => format!("{attribute}{head} --> {}.", items.join(", ")),
    }
}

/// Such as `np/2`.
pub fn signature(grammar: &Grammar, id: NonterminalId) -> String {
    let nonterminal = grammar.nonterminal(id);
    let name = syntax::quoted_atom(grammar.names.text(nonterminal.name).as_bytes());
    format!("{name}/{}", nonterminal.written_arity())
}

/// A terminal as a rule would have it, without a value.
pub fn terminal(grammar: &Grammar, id: TerminalId) -> String {
    Printer::without_variables(grammar).terminal(id, None)
}

/// A distinct name for each variable of a rule that occurs in it. `may_keep` may veto a name, given
/// how often its variable occurs. A variable without a name is `_` if it occurs once.
pub fn variable_names(
    grammar: &Grammar,
    rule: &Rule,
    may_keep: impl Fn(&str, usize) -> bool,
) -> Vec<String> {
    let occurrences = shape::occurrences(rule);
    let mut taken = HashSet::new();
    let written = rule
        .variables
        .iter()
        .zip(&occurrences)
        .map(|(name, &count)| {
            let name = name.map(|name| grammar.names.text(name));
            name.filter(|name| count > 0 && may_keep(name, count) && taken.insert(*name))
        });
    let written: Vec<Option<&str>> = written.collect();
    let invented = (1_usize..).map(|number| format!("V{number}"));
    let mut invented = invented.filter(|name| !taken.contains(name.as_str()));
    let names = written.into_iter().zip(occurrences);
    names
        .map(|(name, count)| match name {
            Some(name) => name.to_owned(),
            None if count <= 1 => "_".to_owned(),
            None => invented.next().expect("there is always another number"),
        })
        .collect()
}

pub fn comparison(comparison: Comparison) -> &'static str {
    match comparison {
        Comparison::Less => "<",
        Comparison::LessOrEqual => "=<",
        Comparison::Equal => "=:=",
        Comparison::NotEqual => "=\\=",
        Comparison::GreaterOrEqual => ">=",
        Comparison::Greater => ">",
    }
}

/// Prints the parts of one rule.
pub struct Printer<'g> {
    grammar: &'g Grammar,
    variables: Vec<String>,
}

impl<'g> Printer<'g> {
    pub fn new(grammar: &'g Grammar, rule: &Rule) -> Self {
        Self {
            grammar,
            variables: variable_names(grammar, rule, |_, _| true),
        }
    }

    pub fn without_variables(grammar: &'g Grammar) -> Self {
        Self {
            grammar,
            variables: Vec::new(),
        }
    }

    pub fn term(&self, term: &RuleTerm) -> String {
        self.term_within(term, ARGUMENT_PRIORITY)
    }

    fn term_within(&self, term: &RuleTerm, priority: u16) -> String {
        let mut text = String::new();
        syntax::write_term(&mut text, &mut &*self, term, priority)
            .expect("a string takes any text");
        text
    }

    pub fn call(&self, call: &Call) -> String {
        let name = self.grammar.nonterminal(call.nonterminal).name;
        self.applied(self.grammar.names.text(name), &call.arguments)
    }

    fn applied(&self, name: &str, arguments: &[RuleTerm]) -> String {
        let name = syntax::quoted_atom(name.as_bytes());
        if arguments.is_empty() {
            return name.into_owned();
        }
        format!("{name}({})", self.list(arguments))
    }

    fn list(&self, terms: &[RuleTerm]) -> String {
        let terms: Vec<String> = terms.iter().map(|term| self.term(term)).collect();
        terms.join(",")
    }

    pub fn item(&self, item: &Item) -> String {
        let is_goal = match item {
            Item::Call(call) => {
                self.grammar.nonterminal(call.nonterminal).kind == NonterminalKind::Clause
            }
            _ => matches!(item, Item::Goal(..)),
        };
        let text = self.bare_item(item);
        if is_goal {
            format!("{{ {text} }}")
        } else {
            text
        }
    }

    /// An item as it stands in a plain clause, where goals need no braces.
    fn bare_item(&self, item: &Item) -> String {
        match item {
            Item::Call(call) => self.call(call),
            Item::Terminal(id, value) => self.terminal(*id, value.as_ref()),
            Item::Goal(id, arguments) => self.goal(*id, arguments),
            Item::SpanStart(_) => self.applied("span_start", item.terms()),
            Item::SpanEnd(_) => self.applied("span_end", item.terms()),
            Item::Indent(_) => self.applied("indent", item.terms()),
            Item::RegionStart(_) => self.applied("region_start", item.terms()),
            Item::RegionEnd(..) => self.applied("region_end", item.terms()),
            Item::Gap(Some(_), _) => self.applied("resume_skip", item.terms()),
            Item::Gap(None, _) => self.applied("resume_no_skip", item.terms()),
        }
    }

    fn goal(&self, id: GoalId, arguments: &[RuleTerm]) -> String {
        let goal = &self.grammar.goals[id.index()];
        let operand = |index: usize| self.term_within(&arguments[index], OPERAND_PRIORITY);
        match goal.kind {
            GoalKind::Is => format!("{} is {}", operand(1), operand(0)),
            GoalKind::Compare(kind) => {
                format!("{} {} {}", operand(0), comparison(kind), operand(1))
            }
            GoalKind::Dif => self.applied("dif", arguments),
            GoalKind::Deeper => self.applied("deeper", arguments),
            GoalKind::Matched => self.applied("matched", arguments),
            GoalKind::Primitive(function) => {
                self.applied(dcg_grammar::Primitive::ALL[function as usize].1, arguments)
            }
            GoalKind::Predicate(nonterminal, must_match) => {
                let body = self.call(&Call {
                    nonterminal,
                    arguments: arguments[1..].to_vec(),
                });
                format!(
                    "{}({},{body})",
                    if must_match { "peek_at" } else { "not_at" },
                    operand(0)
                )
            }
            GoalKind::Test(_) | GoalKind::Function(_) => {
                let text = goal.text.split_whitespace().collect::<Vec<_>>().join(" ");
                format!("{text} /* of {} */", self.list(arguments))
            }
        }
    }

    fn terminal(&self, id: TerminalId, value: Option<&RuleTerm>) -> String {
        let is_binary = self.grammar.input == InputKind::Bytes;
        let value = value.map(|value| self.term(value));
        match (&self.grammar.terminals[id.index()], value) {
            (Terminal::Element(_) | Terminal::Any, Some(value)) => format!("[{value}]"),
            (Terminal::Rest, value) => format!("take({})", value.as_deref().unwrap_or("_")),
            (Terminal::Any, None) => "[_]".to_owned(),
            (Terminal::Element(key), None) => {
                let element = Word::from_key(*key);
                let name = self.applied(self.grammar.names.text(element.name()), &[]);
                match element.arity() {
                    0 => format!("[{name}]"),
                    arity => format!("[{name}({})]", vec!["_"; arity].join(",")),
                }
            }
            (Terminal::Literal { bytes, .. }, _) if is_binary => {
                format!("b\"{}\"", bytes.escape_ascii())
            }
            (Terminal::Literal { bytes, .. }, _) => format!("{:?}", String::from_utf8_lossy(bytes)),
            (Terminal::Class(ranges), value) => {
                let capture = value.map_or(String::new(), |value| value + " @ ");
                // No one writes a class as long as those of `code_type`, which would fill pages.
                let shown = if ranges.len() > 100 {
                    dcg_grammar::shown_ranges(ranges)
                } else {
                    ranges
                };
                let rest = if shown.len() < ranges.len() {
                    " | …"
                } else {
                    ""
                };
                format!("[{capture}{}{rest}]", class(shown, is_binary))
            }
            (Terminal::Token(token), value) => {
                let Token {
                    name,
                    literal,
                    value: kind,
                    ..
                } = &self.grammar.tokens[token.index()];
                if let TokenValue::BigEndian(width) | TokenValue::LittleEndian(width) = kind {
                    return format!("{name}({width},{})", value.as_deref().unwrap_or("_"));
                }
                if literal.is_some() {
                    let value = value.map_or(String::new(), |value| format!(",{value}"));
                    return format!("ignore_case({name}{value})");
                }
                format!("{name}({})", value.as_deref().unwrap_or("_"))
            }
        }
    }
}

fn class(ranges: &[(u32, u32)], is_binary: bool) -> String {
    let member = |code: u32| match char::from_u32(code) {
        Some(character) if !is_binary => format!("{character:?}"),
        _ => format!("{code:#04x}"),
    };
    let range = |&(low, high): &(u32, u32)| match low == high {
        true => member(low),
        false => format!("{}..={}", member(low), member(high)),
    };
    ranges.iter().map(range).collect::<Vec<_>>().join(" | ")
}

impl<'a> Terms<'a> for &'a Printer<'_> {
    type Node = RuleTerm;

    fn shape(&self, term: &'a RuleTerm) -> Shape<'a, RuleTerm> {
        let names = &self.grammar.names;
        match term {
            RuleTerm::Variable(_) => Shape::Variable,
            RuleTerm::Int(value) => Shape::Int(*value),
            RuleTerm::Float(bits) => Shape::Float(f64::from_bits(*bits)),
            RuleTerm::Atom(Name::NIL) => Shape::Nil,
            RuleTerm::Atom(name) => Shape::Text(names.text(*name).as_bytes()),
            RuleTerm::Compound(Name::CONS, cell) => Shape::Cons(&cell[0], &cell[1]),
            RuleTerm::Compound(name, arguments) => Shape::Compound(names.text(*name), arguments),
        }
    }

    fn variable_name(&mut self, term: &'a RuleTerm) -> String {
        let variable = term
            .as_variable()
            .expect("only a variable is asked its name");
        self.variables[variable.index()].clone()
    }
}
