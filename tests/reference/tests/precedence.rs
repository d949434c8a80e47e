//! The reference filters trees by precedence. On plain operator grammars that filter must leave
//! exactly what an operator-precedence parser builds.

use dcg_reference::{
    Associativity, Call, Dice, Grammar, Item, Lexis, OwnedTerm, Precedence, Rule, Terminal,
};

#[derive(Clone, Copy)]
struct Operator {
    word: &'static str,
    has_left: bool,
    has_right: bool,
    precedence: Precedence,
}

fn operators(dice: &mut Dice) -> Vec<Operator> {
    let associativities = [
        Associativity::Left,
        Associativity::Right,
        Associativity::None,
    ];
    let levels = [1, 2, 3].map(|level| Precedence {
        level,
        associativity: dice.pick(&associativities),
    });
    let shapes = [
        ("add", true, true),
        ("mul", true, true),
        ("neg", false, true),
        ("not", false, true),
        ("bang", true, false),
        ("ask", true, false),
    ];
    Vec::from(shapes.map(|(word, has_left, has_right)| Operator {
        word,
        has_left,
        has_right,
        precedence: dice.pick(&levels),
    }))
}

fn rule(word: &'static str, operator: Option<&Operator>) -> Rule {
    let e = |argument| Call {
        name: "e".to_owned(),
        arguments: vec![argument],
    };
    let left = operator
        .filter(|o| o.has_left)
        .map(|_| OwnedTerm::Variable(0));
    let right = operator
        .filter(|o| o.has_right)
        .map(|_| OwnedTerm::Variable(1));
    let operand = |term: &Option<OwnedTerm>| term.clone().map(e).map(Item::Call);
    let literal = Some(Item::Terminal(Terminal::Literal(word)));
    Rule {
        body: [operand(&left), literal, operand(&right)]
            .into_iter()
            .flatten()
            .collect(),
        head: e(OwnedTerm::apply(
            word,
            left.into_iter().chain(right).collect(),
        )),
        variables: 2,
        precedence: operator.map(|operator| operator.precedence),
        is_clause: false,
        skips: None,
    }
}

/// Shunting-yard, on a well-formed sequence in which `None` is an operand.
fn shunt(tokens: &[Option<Operator>]) -> Option<OwnedTerm> {
    fn reduce(operator: Operator, operands: &mut Vec<OwnedTerm>) {
        let arity = usize::from(operator.has_left) + usize::from(operator.has_right);
        let arguments = operands.split_off(operands.len() - arity);
        operands.push(OwnedTerm::apply(operator.word, arguments));
    }
    let (mut operands, mut waiting) = (Vec::new(), Vec::<Operator>::new());
    for token in tokens {
        let Some(next) = *token else {
            operands.push(OwnedTerm::atom("n"));
            continue;
        };
        while let Some(&top) = waiting.last().filter(|_| next.has_left) {
            let is_tie = top.precedence.level == next.precedence.level;
            match next.precedence.associativity {
                Associativity::None if is_tie => return None,
                Associativity::Right if is_tie => break,
                _ if top.precedence.level < next.precedence.level => break,
                _ => reduce(waiting.pop()?, &mut operands),
            }
        }
        if next.has_right {
            waiting.push(next);
        } else {
            reduce(next, &mut operands);
        }
    }
    while let Some(top) = waiting.pop() {
        reduce(top, &mut operands);
    }
    operands.pop()
}

fn expression(operators: &[Operator], dice: &mut Dice) -> Vec<Option<Operator>> {
    let mut tokens = vec![None];
    for _ in 0..dice.below(6) {
        let operator = dice.pick(operators);
        if operator.has_left {
            tokens.push(Some(operator));
            tokens.extend(operator.has_right.then_some(None));
        } else {
            let last_operand = tokens.iter().rposition(Option::is_none);
            tokens.insert(last_operand.unwrap(), Some(operator));
        }
    }
    tokens
}

#[test]
fn the_filter_agrees_with_shunting_yard() {
    let dice = &mut Dice::new(1);
    for _ in 0..400 {
        let operators = operators(dice);
        let rules = operators.iter().map(|o| rule(o.word, Some(o)));
        let grammar = Grammar {
            lexis: Lexis::Words,
            entry: ("e".to_owned(), 1),
            rules: rules.chain([rule("n", None)]).collect(),
        };
        let tokens = expression(&operators, dice);
        let words: Vec<_> = tokens.iter().map(|t| t.map_or("n", |o| o.word)).collect();
        let answers = grammar.parses(&words.join(" "), None).unwrap();
        let got: Vec<_> = answers.into_iter().map(|answer| answer.text).collect();
        let want = Vec::from_iter(shunt(&tokens).map(|tree| format!("e({tree})")));
        assert_eq!(got, want, "{words:?}\n{}", grammar.rules_text());
    }
}
