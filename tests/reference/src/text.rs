//! A grammar goes in; its text comes out, for the macro or as Prolog.

use crate::{Associativity, Goal, Grammar, Item, Lexis, Repetition, Rule, Terminal, Token};

impl Grammar {
    /// What stands between the braces of `dcg!`, for a module of that name.
    pub fn macro_text(&self, module: &str) -> String {
        let (entry, arity) = &self.entry;
        let mut text =
            "#![allow(joined_words, singleton_variables, skipped_prefixes, skipped_terminals, unused_rules)]\n"
                .to_owned();
        match &self.lexis {
            Lexis::Words => text += &format!("pub grammar {module} for words;\n"),
            Lexis::Text {
                skips_spaces,
                tokens,
            } => {
                text += &format!("pub grammar {module} for str;\n");
                text += if *skips_spaces { "skip \" +\";\n" } else { "" };
                text.extend(tokens.iter().map(declaration));
            }
        }
        text + &format!("pub {entry}/{arity};\n") + &self.rules_text()
    }

    /// The rules alone. They are standard Prolog where the grammar keeps to
    /// [`Features::PROLOG`](crate::Features::PROLOG).
    pub fn rules_text(&self) -> String {
        self.rules.iter().map(|rule| self.rule(rule)).collect()
    }

    fn rule(&self, rule: &Rule) -> String {
        let attribute = rule.precedence.map_or_else(String::new, |precedence| {
            let name = match precedence.associativity {
                Associativity::Left => "left",
                Associativity::Right => "right",
                Associativity::None => "nonassoc",
            };
            format!("#[{name}({})] ", precedence.level)
        });
        let head = rule.head.to_term();
        let mark = rule
            .skips
            .map_or("", |skips| if skips { "#[skip] " } else { "#[no_skip] " });
        if rule.is_clause {
            format!("{head:#}.\n")
        } else {
            format!("{attribute}{mark}{head:#} --> {}.\n", self.body(&rule.body))
        }
    }

    fn body(&self, items: &[Item]) -> String {
        if items.is_empty() {
            return "[]".to_owned();
        }
        let items: Vec<_> = items.iter().map(|item| self.item(item)).collect();
        items.join(", ")
    }

    fn item(&self, item: &Item) -> String {
        match item {
            Item::Call(call) => format!("{:#}", call.to_term()),
            Item::Clause(call) => format!("{{ {:#} }}", call.to_term()),
            Item::Terminal(Terminal::Literal(text)) => self.literal(text),
            Item::Terminal(Terminal::Caseless(text)) => {
                format!("ignore_case({})", self.literal(text))
            }
            Item::Terminal(Terminal::Any(None)) => "[_]".to_owned(),
            Item::Terminal(Terminal::Any(Some(value))) => format!("[{value:#}]"),
            Item::Terminal(Terminal::Class(characters, value)) => {
                let choices: Vec<_> = characters.chars().map(|c| format!("{c:?}")).collect();
                let binding = value.as_ref().map(|value| format!("{value:#} @ "));
                format!("[{}{}]", binding.unwrap_or_default(), choices.join(" | "))
            }
            Item::Terminal(Terminal::Token(token, None)) => token.name.to_owned(),
            Item::Terminal(Terminal::Token(token, Some(value))) => {
                format!("{}({value:#})", token.name)
            }
            Item::Goal(Goal::Unify(a, b)) => format!("{{ {a:#} = {b:#} }}"),
            Item::Goal(Goal::Dif(a, b)) => format!("{{ dif({a:#}, {b:#}) }}"),
            Item::Goal(Goal::Is(a, b)) => format!("{{ {a:#} is {b:#} }}"),
            Item::Goal(Goal::Less(a, b)) => format!("{{ {a:#} < {b:#} }}"),
            Item::Goal(Goal::AtLeast(a, b)) => format!("{{ {a:#} >= {b:#} }}"),
            Item::Either(branches) => {
                let branches: Vec<_> = branches.iter().map(|items| self.body(items)).collect();
                format!("( {} )", branches.join(" ; "))
            }
            Item::Repeat(repetition, call, result) => {
                let call = call.to_term();
                match repetition {
                    Repetition::Many => format!("many({call:#}, {result:#})"),
                    Repetition::Some => format!("some({call:#}, {result:#})"),
                    Repetition::Optional => format!("optional({call:#}, {result:#})"),
                    Repetition::Repeat(least, most) => {
                        format!("repeat({call:#}, {least}, {most}, {result:#})")
                    }
                    Repetition::Separated1(by) => {
                        format!("separated1({call:#}, {}, {result:#})", self.literal(by))
                    }
                    Repetition::Terminated(by) => {
                        format!("terminated({call:#}, {}, {result:#})", self.literal(by))
                    }
                    Repetition::Separated(by) => {
                        format!("separated({call:#}, {}, {result:#})", self.literal(by))
                    }
                }
            }
            Item::Matched(item, text) => format!("matched({}, {text:#})", self.item(item)),
            Item::Lookahead(kind, items, _) => format!(
                "{}(({}))",
                format!("{kind:?}").to_lowercase(),
                self.body(items)
            ),
            Item::Spanned(item, span) => format!("spanned({}, {span:#})", self.item(item)),
        }
    }

    fn literal(&self, text: &str) -> String {
        match self.lexis {
            Lexis::Words => format!("[{text}]"),
            Lexis::Text { .. } => format!("{text:?}"),
        }
    }
}

fn declaration(token: &Token) -> String {
    format!(
        "token {}{} = \"[{}]+\"{};\n",
        token.name,
        if token.is_number { ": i64" } else { "" },
        token.characters,
        if token.except_keywords {
            " except keywords"
        } else {
            ""
        },
    )
}
