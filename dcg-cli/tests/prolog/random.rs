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
            // Prolog would not end on left recursion, so something comes first that may read.
            6 => {
                let index = self.dice.below(self.head + 1);
                let first = self.dice.pick(&[
                    "[_]",
                    "[_]",
                    r#"("x" -> [] ; [])"#,
                    r#"\+ \+ [_], ("y" -> [] ; [_] -> [] ; [])"#,
                ]);
                format!("{first}, {}", self.call(index))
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

/// The grammars that are not refused, each with the inputs that give no error, and their answers.
fn accepted() -> Vec<(String, Vec<(&'static str, String)>)> {
    let (mut accepted, seeds) = (Vec::new(), seeds(150));
    for text in seeds.clone().map(grammar) {
        match compile(&text, InputKind::Codes) {
            Ok(parser) => {
                let mut lines = INPUTS
                    .map(|input| (input, answers(&parser, input)))
                    .to_vec();
                lines.retain(|(_, line)| line != "fault");
                accepted.push((text, lines));
            }
            Err(error) if error.contains("can match nothing") => {
                accepted.push((text, INPUTS.map(|input| (input, String::new())).to_vec()))
            }
            Err(error) => {
                let causes = [
                    "cut",
                    "is bound yet",
                    "too large",
                    "without reading",
                    "offline-parsable",
                ];
                assert!(
                    causes.iter().any(|cause| error.contains(cause)),
                    "{error}\nin\n{text}"
                );
            }
        }
    }
    let answered: usize = accepted.iter().map(|(_, lines)| lines.len()).sum();
    assert!(
        4 * answered >= 3 * INPUTS.len() * seeds.count(),
        "only {answered} inputs are answered"
    );
    accepted
}

#[test]
fn the_engines_agree() {
    let mut lines = accepted().into_iter().flat_map(|(_, lines)| lines);
    assert!(lines.any(|(_, line)| !line.is_empty()));
}

#[test]
#[ignore = "needs swipl"]
fn the_answers_are_those_of_swi_prolog() {
    let accepted = accepted();
    let inputs = |lines: &[(&str, String)]| lines.iter().map(|line| line.0.to_owned()).collect();
    let trials: Vec<_> = accepted
        .iter()
        .map(|(text, lines)| (text.clone(), inputs(lines)))
        .collect();
    let mut theirs = answers_of_swi(&trials, 10_000).into_iter();
    for (text, lines) in &accepted {
        for ((input, ours), theirs) in lines.iter().zip(&mut theirs) {
            assert!(
                theirs == "endless" || *ours == theirs,
                "{ours:?}, not {theirs:?}, on {input:?} with\n{text}"
            );
        }
    }
}
