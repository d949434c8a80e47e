//! Random rules without their arguments.

use super::{Dice, Features};
use crate::{Associativity, Lexis, Lookahead, Precedence, Repetition, Token};

const WORDS: [&str; 6] = ["x", "y", "z", "u", "v", "w"];
/// Some are prefixes of others, some are what a token matches, and one is not ASCII.
const PIECES: [&str; 8] = ["x", "+", "ab", "a", "++", "é", "(", ")"];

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
            (11, Lexis::Text { .. }) => Symbol::Class(dice.pick(&["ab", "xé", "b1"])),
            (12..15, Lexis::Text { tokens, .. }) => Symbol::Token(dice.pick(tokens)),
            (11.., _) => Symbol::Literal(literal),
            _ => Symbol::Nonterminal(callee),
        }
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
        return Lexis::Words;
    }
    let name = Token {
        name: "name",
        characters: "ab",
        is_number: false,
        except_keywords: dice.one_in(2),
    };
    let number = Token {
        name: "number",
        characters: "012",
        is_number: true,
        except_keywords: false,
    };
    Lexis::Text {
        skips_spaces: !dice.one_in(3),
        tokens: vec![name, number],
    }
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
    roles
}
