//! A grammar goes in; its text comes out, for the macro or as Prolog.

use crate::{
    Associativity, Goal, Grammar, Item, Lexis, OwnedTerm, Repetition, Rule, Skips, Terminal, Text,
    Token,
};

const COMMENT: &str = "comment --> \"<\", many((\"c\" ; comment)), \">\".\n";

impl Grammar {
    /// What stands between the braces of `dcg!`, for a module of that name.
    pub fn macro_text(&self, module: &str) -> String {
        let (entry, arity) = &self.entry;
        let mut text =
            "#![allow(joined_words, singleton_variables, skipped_prefixes, skipped_terminals, unused_rules)]\n"
                .to_owned();
        let (kind, declarations, last_rule) = match &self.lexis {
            Lexis::Words => ("words", String::new(), ""),
            Lexis::Tokens => ("tokens(crate::Token)", String::new(), ""),
            Lexis::Text(text) => (
                if text.is_bytes { "bytes" } else { "str" },
                declarations(text),
                if text.skips_comments { COMMENT } else { "" },
            ),
        };
        text += &format!("pub grammar {module} for {kind};\n{declarations}pub {entry}/{arity};\n");
        text + &self.rules_text() + last_rule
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
        let mark = rule.skips.map_or("", |skips| match skips {
            Skips::Nothing => "#[no_skip] ",
            Skips::Usual => "#[skip] ",
            Skips::Tildes => "#[skip(\"~+\")] ",
        });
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
                let is_bytes = matches!(&self.lexis, Lexis::Text(text) if text.is_bytes);
                let prefix = if is_bytes { "b" } else { "" };
                let choices: Vec<_> = characters
                    .chars()
                    .map(|c| format!("{prefix}{c:?}"))
                    .collect();
                let binding = value.as_ref().map(|value| format!("{value:#} @ "));
                format!("[{}{}]", binding.unwrap_or_default(), choices.join(" | "))
            }
            Item::Terminal(Terminal::Integer(integer, value)) => {
                let name = if integer.is_big { "be" } else { "le" };
                format!("{name}({}, {})", integer.width, or_anything(value.as_ref()))
            }
            Item::Terminal(Terminal::Token(token, value))
                if matches!(self.lexis, Lexis::Tokens) =>
            {
                format!("[{}({})]", token.name, or_anything(value.as_ref()))
            }
            Item::Aligned => "aligned".to_owned(),
            Item::Take(count, text) => format!("take({count:#}, {text:#})"),
            Item::Within(count, items) => format!("within({count:#}, ({}))", self.body(items)),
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
                    Repetition::Indented => format!("indented({call:#}, {result:#})"),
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
            Lexis::Words | Lexis::Tokens => format!("[{text}]"),
            Lexis::Text(_) => format!("{text:?}"),
        }
    }
}

fn or_anything(value: Option<&OwnedTerm>) -> String {
    value.map_or("_".to_owned(), |value| format!("{value:#}"))
}

fn declarations(lexis: &Text) -> String {
    let mut text: String = lexis.tokens.iter().map(declaration).collect();
    if !lexis.blanks.is_empty() {
        text += &format!("skip {:?};\n", format!("[{}]+", lexis.blanks));
    }
    if lexis.skips_comments {
        text += "skip comment;\n";
    }
    if let Some(keyword) = lexis.soft {
        text += &format!("soft {keyword:?};\n");
    }
    if lexis.is_all_soft {
        text += "soft keywords;\n";
    }
    text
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
