//! Random operator tables, mixfix ones too, as a `dcg` grammar and as a parser made by bison.

use dcg::Engine;
use dcg::load::Loader;
use dcg_reference::{Dice, seeds};
use std::fs;
use std::path::Path;
use std::process::{Command, Stdio};

const LEVELS: usize = 5;

/// A rule is a string, in which `e` is an operand and any other letter is a terminal.
struct Table {
    associativities: [&'static str; LEVELS],
    rules: Vec<(&'static str, Option<usize>)>,
    /// The terminals that can follow an operand, and have the level of their rule.
    tokens: Vec<(char, usize)>,
}

impl Table {
    fn random(dice: &mut Dice) -> Self {
        let associativities =
            [(); LEVELS].map(|()| dice.pick(&["left", "right", "right", "nonassoc"]));
        let rules = vec![("n", None), ("lem", None)];
        let mut table = Self {
            associativities,
            rules,
            tokens: Vec::new(),
        };
        for rule in ["eae", "ebe", "ae", "ce", "ed", "eqere", "eset", "wexe"] {
            if dice.one_in(2) {
                let level = dice.below(LEVELS);
                table.add(
                    rule,
                    level,
                    rule.strip_prefix('e').and_then(|rest| rest.chars().next()),
                );
            }
        }
        let short = dice.below(LEVELS);
        if let Some(long) = table.shifted_after(short, dice) {
            table.add("iehe", short, None);
            table.add("ieheje", long, Some('j'));
            if dice.one_in(2) {
                table.add("ue", short, None);
                table.add("ueje", long, None);
            }
            if let Some(closing) = table.shifted_after(short, dice).filter(|_| dice.one_in(2)) {
                table.add("iehef", closing, Some('f'));
            }
            if let Some(longest) = table.shifted_after(long, dice).filter(|_| dice.one_in(2)) {
                table.add("iehejeke", longest, Some('k'));
            }
        }
        let level = dice.below(LEVELS);
        if associativities[level] == "right" {
            table.add("eye", level, Some('y'));
            table.add("eyeze", level, Some('z'));
        }
        dice.shuffle(&mut table.rules);
        table
    }

    fn add(&mut self, rule: &'static str, level: usize, token: Option<char>) {
        self.rules.push((rule, Some(level)));
        self.tokens.extend(token.map(|token| (token, level)));
    }

    /// A level whose terminals are shifted at the end of a rule of this one.
    fn shifted_after(&self, level: usize, dice: &mut Dice) -> Option<usize> {
        let least = level + usize::from(self.associativities[level] != "right");
        (least < LEVELS).then(|| least + dice.below(LEVELS - least))
    }

    fn dcg(&self) -> String {
        let mut text = "grammar g for words; pub e/1;\n".to_owned();
        for &(rule, level) in &self.rules {
            let (mut operands, mut body) = (Vec::new(), Vec::new());
            for (at, symbol) in rule.chars().enumerate() {
                operands.extend((symbol == 'e').then(|| format!("X{at}")));
                body.push(if symbol == 'e' {
                    format!("e(X{at})")
                } else {
                    format!("[{symbol}]")
                });
            }
            text.extend(level.map(|level| format!("#[{}({level})] ", self.associativities[level])));
            text += &format!("e({}) --> {}.\n", term(rule, &operands), body.join(", "));
        }
        text
    }

    /// It reads a sentence from each line, and prints its term or nothing.
    fn yacc(&self) -> String {
        let mut text = include_str!("prologue.y").to_owned();
        for (level, associativity) in self.associativities.iter().enumerate() {
            text += &format!("%{associativity} L{level}");
            let own = self.tokens.iter().filter(|token| token.1 == level);
            text.extend(own.map(|(token, _)| format!(" '{token}'")));
            text += "\n";
        }
        text += "%%\nline: e '\\n' { printf(\"%s\", $1); YYACCEPT; };\n";
        for &(rule, level) in &self.rules {
            let (mut operands, mut values) = (Vec::new(), String::new());
            text += "e:";
            for (at, symbol) in rule.chars().enumerate() {
                if symbol == 'e' {
                    operands.push("%s".to_owned());
                    values += &format!(", ${}", at + 1);
                }
                text += &if symbol == 'e' {
                    " e".to_owned()
                } else {
                    format!(" '{symbol}'")
                };
            }
            text.extend(level.map(|level| format!(" %prec L{level}")));
            text += &format!(
                " {{ asprintf(&$$, \"{}\"{values}); }};\n",
                term(rule, &operands)
            );
        }
        text
    }

    /// A sentence of the rules without their precedence.
    fn sentence(&self, operators: &mut usize, dice: &mut Dice) -> String {
        if *operators == 0 || dice.one_in(4) {
            return "n".to_owned();
        }
        *operators -= 1;
        let (rule, _) = dice.pick(&self.rules);
        let spell = |symbol: char| {
            if symbol == 'e' {
                self.sentence(operators, dice)
            } else {
                symbol.into()
            }
        };
        rule.chars().map(spell).collect()
    }
}

fn term(name: &str, operands: &[String]) -> String {
    match operands {
        [] => name.to_owned(),
        _ => format!("{name}({})", operands.join(",")),
    }
}

fn run(folder: &Path, program: impl AsRef<Path>, arguments: &[&str], input: Stdio) -> String {
    let mut command = Command::new(program.as_ref());
    let output = command
        .args(arguments)
        .current_dir(folder)
        .stdin(input)
        .output();
    let output = output.unwrap_or_else(|error| panic!("{command:?}: {error}"));
    assert!(
        output.status.success(),
        "{}",
        String::from_utf8_lossy(&output.stderr)
    );
    String::from_utf8(output.stdout).unwrap()
}

#[test]
#[ignore = "needs bison and cc"]
fn random_tables_have_the_parses_of_bison() {
    let folder = &Path::new(env!("CARGO_TARGET_TMPDIR")).join("bison");
    fs::create_dir_all(folder).unwrap();
    let (mut accepted, mut refused) = (0, 0);
    for seed in seeds(40) {
        let dice = &mut Dice::new(seed);
        let table = Table::random(dice);
        let sentences: Vec<_> = (0..150)
            .map(|_| table.sentence(&mut 6, dice) + "\n")
            .collect();
        fs::write(folder.join("table.y"), table.yacc()).unwrap();
        fs::write(folder.join("input"), sentences.concat()).unwrap();
        run(
            folder,
            "bison",
            &["-o", "table.c", "table.y"],
            Stdio::null(),
        );
        run(
            folder,
            "cc",
            &["-w", "-o", "table", "table.c"],
            Stdio::null(),
        );
        let input = fs::File::open(folder.join("input")).unwrap();
        let answers = run(folder, folder.join("table"), &[], input.into());
        assert_eq!(answers.lines().count(), sentences.len());

        let grammar = Loader::new().macro_text(&table.dcg()).unwrap();
        for (sentence, want) in sentences.iter().zip(answers.lines()) {
            let words: Vec<_> = sentence.trim().chars().map(String::from).collect();
            for engine in [Engine::Backtrack, Engine::Memo] {
                let parses = grammar.start().words(&words).unwrap().engine(engine).all();
                let got: Vec<_> = parses
                    .map(|parse| parse.unwrap().arg(0).to_string())
                    .collect();
                assert_eq!(
                    got.join(" or "),
                    want,
                    "seed {seed}, {engine:?}, {sentence}{}",
                    table.dcg()
                );
            }
            *if want.is_empty() {
                &mut refused
            } else {
                &mut accepted
            } += 1;
        }
    }
    println!("{accepted} sentences accepted and {refused} refused, as by bison");
    assert!(accepted > refused && refused > 0);
}
