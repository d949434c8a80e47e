//! Random grammars with cuts, conditions, negation and tests.

use super::{answers, answers_of_swi, compile};
use dcg_grammar::InputKind;
use dcg_reference::{Dice, seeds};

const INPUTS: [&str; 12] = [
    "", "x", "y", "xx", "xy", "yx", "yy", "xxy", "xyx", "yxx", "xyy", "xxxy",
];

struct Writer {
    dice: Dice,
    arities: Vec<usize>,
    /// The nonterminal whose rule is being written.
    head: usize,
}

impl Writer {
    fn term(&mut self) -> String {
        match self.dice.below(10) {
            0 => format!("f({})", self.term()),
            1 => format!("[{}|{}]", self.term(), self.dice.pick(&["A", "B", "[]"])),
            _ => self
                .dice
                .pick(&["A", "A", "A", "B", "B", "C", "_", "a", "b"])
                .to_owned(),
        }
    }

    fn call(&mut self, index: usize) -> String {
        let arguments: Vec<_> = (0..self.arities[index]).map(|_| self.term()).collect();
        match arguments.len() {
            0 => format!("n{index}"),
            _ => format!("n{index}({})", arguments.join(", ")),
        }
    }

    fn item(&mut self, depth: usize) -> String {
        let later = self.arities.len() - self.head - 1;
        match self.dice.below(if depth < 2 { 20 } else { 15 }) {
            0..3 => "!".to_owned(),
            3 => format!("[{}]", self.dice.pick(&["A", "B", "_"])),
            4 => format!(
                "{{ {} {} {} }}",
                self.term(),
                self.dice.pick(&["=", "=", "==", r"\=", r"\=="]),
                self.term()
            ),
            5 => match self.dice.below(4) {
                0 => format!("{{ member({}, [a, b, a]) }}", self.term()),
                _ => format!(
                    "{{ {}({}) }}",
                    self.dice
                        .pick(&["var", "nonvar", "atom", "integer", "ground"]),
                    self.term()
                ),
            },
            // Reading first keeps recursion from being left recursion, on which Prolog would not end.
            6 => {
                let index = self.dice.below(self.head + 1);
                format!("[_], {}", self.call(index))
            }
            7..12 if later > 0 => {
                let index = self.head + 1 + self.dice.below(later);
                self.call(index)
            }
            7..15 => self
                .dice
                .pick(&["\"x\"", "\"y\"", "\"x\"", "[]"])
                .to_owned(),
            15 => format!(r"\+ ({})", self.body(depth + 1)),
            16 => format!("({} ; {})", self.body(depth + 1), self.body(depth + 1)),
            17 => format!("({} -> {})", self.body(depth + 1), self.body(depth + 1)),
            _ => {
                let arrow = self.dice.pick(&["->", "->", "->", "*->"]);
                format!(
                    "({} {arrow} {} ; {})",
                    self.body(depth + 1),
                    self.body(depth + 1),
                    self.body(depth + 1)
                )
            }
        }
    }

    fn body(&mut self, depth: usize) -> String {
        let length = 1 + self.dice.below(if depth == 0 { 4 } else { 2 });
        (0..length)
            .map(|_| self.item(depth))
            .collect::<Vec<_>>()
            .join(", ")
    }
}

fn grammar(seed: u64) -> String {
    let mut dice = Dice::new(seed);
    let arities: Vec<_> = (0..2 + dice.below(3)).map(|_| dice.below(3)).collect();
    let mut writer = Writer {
        dice,
        arities,
        head: 0,
    };
    let mut text = format!(
        "t(A-B-R) --> {}, rest(R).\nrest([]) --> [].\nrest([C|R]) --> [C], rest(R).\n",
        writer.call(0)
    );
    for head in 0..writer.arities.len() {
        writer.head = head;
        for _ in 0..2 + writer.dice.below(2) {
            text += &format!("{} --> {}.\n", writer.call(head), writer.body(0));
        }
    }
    text
}

/// The grammars that are not refused, with their answers to each input.
fn accepted() -> Vec<(String, Vec<String>)> {
    let (mut accepted, seeds) = (Vec::new(), seeds(150));
    for text in seeds.clone().map(grammar) {
        match compile(&text, InputKind::Codes) {
            Ok(parser) => {
                let lines = INPUTS.map(|input| answers(&parser, input));
                // The only error here is that of a nested cut, which only a later solution reaches.
                if !lines.iter().any(|line| line == "fault") {
                    accepted.push((text, lines.to_vec()));
                }
            }
            Err(error) if error.contains("can match nothing") => {
                accepted.push((text, vec![String::new(); INPUTS.len()]))
            }
            Err(error) => assert!(
                error.contains("cut")
                    || error.contains("too large")
                    || error.contains("is bound yet"),
                "{error}\nin\n{text}"
            ),
        }
    }
    assert!(
        4 * accepted.len() >= 3 * seeds.count(),
        "only {} are accepted",
        accepted.len()
    );
    accepted
}

#[test]
fn the_engines_agree() {
    let with_answers =
        |(_, lines): &(String, Vec<String>)| lines.iter().any(|line| !line.is_empty());
    assert!(accepted().iter().any(with_answers));
}

#[test]
#[ignore = "needs swipl"]
fn the_answers_are_those_of_swi_prolog() {
    let accepted = accepted();
    let trials: Vec<_> = (accepted.iter())
        .map(|(text, _)| (text.clone(), INPUTS.map(str::to_owned).to_vec()))
        .collect();
    let theirs = answers_of_swi(&trials);
    for ((text, ours), theirs) in accepted.iter().zip(theirs.chunks(INPUTS.len())) {
        for ((ours, theirs), input) in ours.iter().zip(theirs).zip(INPUTS) {
            assert_eq!(ours, theirs, "on {input:?} with\n{text}");
        }
    }
}
