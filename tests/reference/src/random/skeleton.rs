//! Random rules without their arguments.

use super::{Dice, Features};
use crate::{Associativity, Integer, Lexis, Lookahead, Precedence, Repetition, Text, Token};

const WORDS: [&str; 6] = ["x", "y", "z", "u", "v", "w"];
/// Some are prefixes of others, some are what a token matches, and one is not ASCII.
const PIECES: [&str; 8] = ["x", "+", "ab", "a", "++", "é", "(", ")"];

const NAME: Token = Token {
    name: "name",
    characters: "ab",
    is_number: false,
    except_keywords: false,
};
const NUMBER: Token = Token {
    name: "number",
    characters: "012",
    is_number: true,
    except_keywords: false,
};

/// How an argument is used. Each exercises another path through the analyses of the product.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Role {
    /// Any term at all.
    Free,
    Agreement,
    /// Carries a tree out, and never fails to unify.
    Tree,
    /// An accumulator before the nonterminal; [`Role::After`] follows it.
    Before,
    After,
    /// A number computed from the body.
    Count,
    /// A number that comes from the caller.
    Budget,
    /// Most rules leave it open, and the caller tests it.
    Open,
}

#[derive(Clone, Debug)]
pub(super) enum Symbol {
    Nonterminal(usize),
    Literal(&'static str),
    Caseless(&'static str),
    Any,
    Class(&'static str),
    Token(Token),
    Either(Vec<Vec<Symbol>>),
    Repeat(Repetition, usize),
    Lookahead(Lookahead, Vec<Symbol>),
    Integer(Integer),
    Aligned,
    /// A length, and what lies `within` it. With nothing there it is a `take`.
    Sized(Length, Option<Vec<Symbol>>),
}

#[derive(Clone, Debug)]
pub(super) enum Length {
    Written(i64),
    /// The value of this terminal, which comes first.
    Read(Box<Symbol>),
}

pub(super) struct Production {
    pub head: usize,
    pub body: Vec<Symbol>,
    pub precedence: Option<Precedence>,
}

pub(super) struct Skeleton {
    pub lexis: Lexis,
    pub literals: Vec<&'static str>,
    /// The arguments of each nonterminal. The entry is the first.
    pub roles: Vec<Vec<Role>>,
    pub productions: Vec<Production>,
}

impl Skeleton {
    pub fn random(dice: &mut Dice, features: Features) -> Self {
        // Few terminals make for ambiguity; many, for parsers that never have to choose.
        let terminals = if features.precedence {
            6
        } else {
            dice.pick(&[2, 2, 3, 6])
        };
        let mut literals = Vec::from(if features.text { &PIECES[..] } else { &WORDS });
        if features.text {
            dice.shuffle(&mut literals);
        }
        literals.retain(|literal| literal.is_ascii() || !features.bytes);
        literals.truncate(terminals);
        let nonterminals = 1 + dice.below(5);
        let mut skeleton = Self {
            lexis: lexis(dice, features),
            literals,
            roles: (0..nonterminals).map(|_| roles(dice, features)).collect(),
            productions: Vec::new(),
        };
        let operand = (features.precedence).then(|| dice.below(nonterminals.min(2)));
        for head in 0..nonterminals {
            if Some(head) == operand {
                skeleton.add_operators(head, dice);
                continue;
            }
            for _ in 0..dice.pick(&[1, 2, 2, 3, 3]) {
                let mut body = skeleton.body(dice, features);
                let sibling = skeleton.productions.last().filter(|last| last.head == head);
                if let Some(sibling) = sibling.filter(|_| dice.one_in(4)) {
                    let prefix = &sibling.body[..dice.below(sibling.body.len() + 1)];
                    body = [prefix, &body[..body.len().min(2)]].concat();
                }
                skeleton.add(head, body, None);
            }
        }
        dice.shuffle(&mut skeleton.productions);
        skeleton
    }

    fn add(&mut self, head: usize, body: Vec<Symbol>, precedence: Option<Precedence>) {
        self.productions.push(Production {
            head,
            body,
            precedence,
        });
    }

    fn body(&self, dice: &mut Dice, features: Features) -> Vec<Symbol> {
        let length = dice.pick(&[0, 1, 1, 2, 2, 3, 4]);
        (0..length).map(|_| self.symbol(dice, features)).collect()
    }

    fn symbol(&self, dice: &mut Dice, features: Features) -> Symbol {
        let callee = dice.below(self.roles.len());
        let literal = dice.pick(&self.literals);
        if features.lookahead && dice.one_in(5) {
            return self.lookahead(dice, features);
        } else if features.spelling && dice.one_in(6) {
            return Symbol::Caseless(literal);
        } else if features.lengths && dice.one_in(4) {
            return self.sized(dice, features);
        } else if features.indentation && dice.one_in(3) {
            return match self.roles[callee].is_empty() || dice.one_in(3) {
                true => Symbol::Either(vec![vec![Symbol::Aligned, Symbol::Literal(literal)]]),
                false => Symbol::Repeat(Repetition::Indented, callee),
            };
        }
        match (dice.below(20), &self.lexis) {
            (0 | 6, _) if features.choices => Symbol::Any,
            (1, _) if features.choices => {
                let inner = Features {
                    choices: false,
                    ..features
                };
                Symbol::Either(vec![self.body(dice, inner), self.body(dice, inner)])
            }
            (2..6, _) if features.repetition && !self.roles[callee].is_empty() => {
                use Repetition::{Many, Optional, Repeat, Separated, Separated1, Some, Terminated};
                let mut kinds = vec![Many, Some, Optional, Separated(literal)];
                if features.counts {
                    // Past 16, a `repeat` counts as it runs.
                    let (least, most) =
                        dice.pick(&[(0, 1), (0, 2), (1, 3), (2, 2), (0, 20), (1, 20)]);
                    kinds = vec![
                        Many,
                        Repeat(least, most),
                        Separated1(literal),
                        Terminated(literal),
                    ];
                }
                Symbol::Repeat(dice.pick(&kinds), callee)
            }
            (11, Lexis::Text(_)) if features.bytes => Symbol::Class(dice.pick(&["ab", "b1"])),
            (11, Lexis::Text(_)) => Symbol::Class(dice.pick(&["ab", "xé", "b1"])),
            (12..15, Lexis::Text(text)) => Symbol::Token(dice.pick(&text.tokens)),
            (12..15, Lexis::Tokens) => Symbol::Token(dice.pick(&[NAME, NUMBER])),
            (11.., _) => Symbol::Literal(literal),
            _ => Symbol::Nonterminal(callee),
        }
    }

    fn sized(&self, dice: &mut Dice, features: Features) -> Symbol {
        let integer = Symbol::Integer(Integer {
            width: dice.pick(&[1, 1, 2]),
            is_big: dice.one_in(2),
        });
        let length = match dice.below(4) {
            0 if features.bytes => return integer,
            1 | 2 if features.bytes => Length::Read(Box::new(integer)),
            1 if features.text => Length::Read(Box::new(Symbol::Token(NUMBER))),
            _ => Length::Written(dice.pick(&[0, 1, 1, 2, 2, 3])),
        };
        let inner = Features {
            lengths: dice.one_in(3),
            ..features
        };
        let symbols = 0..dice.pick(&[0, 1, 1, 2]);
        let body: Vec<_> = symbols.map(|_| self.symbol(dice, inner)).collect();
        Symbol::Sized(length, Some(body).filter(|body| !body.is_empty()))
    }

    fn lookahead(&self, dice: &mut Dice, features: Features) -> Symbol {
        let kind = dice.pick(&[Lookahead::Not, Lookahead::Peek, Lookahead::Once]);
        let inner = Features {
            lookahead: dice.one_in(3),
            ..features
        };
        let length = dice.pick(&[1, 1, 2]);
        Symbol::Lookahead(
            kind,
            (0..length).map(|_| self.symbol(dice, inner)).collect(),
        )
    }

    /// Every rule that starts or ends with `head` has a precedence, and each level one associativity.
    fn add_operators(&mut self, head: usize, dice: &mut Dice) {
        use Associativity::{Left, None as Neither, Right};
        let levels = [1, 2, 5].map(|level| Precedence {
            level,
            associativity: dice.pick(&[Left, Left, Right, Right, Neither]),
        });
        let words: Vec<_> = self.literals.iter().map(|w| Symbol::Literal(w)).collect();
        let e = || Symbol::Nonterminal(head);
        self.add(head, vec![words[0].clone()], None);
        if dice.one_in(2) {
            let inner = Symbol::Nonterminal(dice.below(self.roles.len()));
            self.add(head, vec![words[4].clone(), inner, words[5].clone()], None);
        }
        for index in 0..2 + dice.below(3) {
            let (operator, second) = (words[1 + index].clone(), dice.pick(&words[1..]));
            let body = match dice.below(10) {
                0 => vec![e(), operator, e(), second, e()],
                1 => vec![second, e()],
                2 | 3 => vec![operator, e()],
                4 | 5 => vec![e(), operator],
                _ => vec![e(), operator, e()],
            };
            self.add(head, body, Some(dice.pick(&levels)));
        }
    }
}

fn lexis(dice: &mut Dice, features: Features) -> Lexis {
    if !features.text {
        return if features.tokens {
            Lexis::Tokens
        } else {
            Lexis::Words
        };
    }
    let name = Token {
        except_keywords: dice.one_in(2),
        ..NAME
    };
    Lexis::Text(Text {
        is_bytes: features.bytes,
        blanks: match dice.one_in(3) || features.lengths {
            _ if features.indentation => " \t\n",
            true => "",
            false => " ",
        },
        skips_comments: features.comments,
        tokens: vec![name, NUMBER],
        ..Text::default()
    })
}

fn roles(dice: &mut Dice, features: Features) -> Vec<Role> {
    let mut roles = Vec::new();
    for _ in 0..dice.pick(&[0, 1, 1, 1, 2, 2, 3]) {
        roles.extend_from_slice(match dice.below(if features.goals { 14 } else { 9 }) {
            0 | 1 => &[Role::Free],
            2 | 3 => &[Role::Agreement],
            4 => &[Role::Before, Role::After],
            5..9 => &[Role::Tree],
            9..12 => &[Role::Count],
            _ => &[Role::Budget],
        });
    }
    if features.open_arguments && dice.one_in(2) {
        roles.insert(0, Role::Open);
    }
    roles
}
