//! Random programs, the same on every run.

use dcg_reference::Dice;

const NAMES: [&str; 8] = [
    "i",
    "total",
    "iffy",
    "next_item",
    "letter",
    "x1",
    "returned",
    "count",
];

#[derive(Clone, Copy, PartialEq)]
pub enum Elses {
    Braced,
    /// Branches may be bare statements, so an `else` may follow several open `if`s.
    Dangling,
}

/// A program of at least that many bytes.
pub fn program(bytes: usize, elses: Elses) -> String {
    let mut writer = Writer {
        dice: Dice::new(1),
        elses,
    };
    let mut text = String::new();
    while text.len() < bytes {
        let [name, a, b] = [(); 3].map(|()| writer.dice.pick(&NAMES));
        let body = writer.block(0);
        text += &format!("// Works out {name} from {a} and {b}.\nfn {name}({a}, {b}) {body}\n\n");
    }
    text
}

struct Writer {
    dice: Dice,
    elses: Elses,
}

impl Writer {
    fn block(&mut self, depth: usize) -> String {
        let indent = "    ".repeat(depth);
        let mut text = "{\n".to_owned();
        for _ in 0..=self.dice.below(5) {
            text += &format!("{indent}    {}\n", self.statement(depth + 1));
        }
        text + &indent + "}"
    }

    fn statement(&mut self, depth: usize) -> String {
        let name = self.dice.pick(&NAMES);
        match self.dice.below(if depth < 4 { 10 } else { 6 }) {
            0 | 1 => format!("let {name} = {};", self.sum(0)),
            2 | 3 => format!("{name} = {};", self.sum(0)),
            4 => format!("{name}({});", self.sum(0)),
            5 => format!("return {};", self.sum(0)),
            6 => format!("while ({}) {}", self.test(), self.branch(depth)),
            7 => format!("if ({}) {}", self.test(), self.branch(depth)),
            _ => format!(
                "if ({}) {} else {}",
                self.test(),
                self.branch(depth),
                self.branch(depth)
            ),
        }
    }

    fn branch(&mut self, depth: usize) -> String {
        match (self.elses, self.dice.below(3)) {
            (Elses::Dangling, 0) => self.statement(depth + 1),
            (Elses::Dangling, 1) => format!("if ({}) {}", self.test(), self.statement(depth + 1)),
            _ => self.block(depth),
        }
    }

    fn test(&mut self) -> String {
        let comparison = self.dice.pick(&["<", "=="]);
        let test = format!("{} {comparison} {}", self.sum(1), self.sum(1));
        match self
            .dice
            .pick(&[Some("&&"), Some("||"), None, None, None, None])
        {
            Some(connective) => format!("{test} {connective} {}", self.test()),
            None => test,
        }
    }

    fn sum(&mut self, depth: usize) -> String {
        let mut text = self.operand(depth);
        for _ in 0..self.dice.below(3) {
            text += self.dice.pick(&[" + ", " - ", " * ", " / "]);
            text += &self.operand(depth);
        }
        text
    }

    fn operand(&mut self, depth: usize) -> String {
        let name = self.dice.pick(&NAMES);
        match self.dice.below(if depth < 2 { 10 } else { 8 }) {
            0..4 => name.to_owned(),
            4..7 => self.dice.below(1000).to_string(),
            7 => format!("-{name}"),
            8 => format!("({})", self.sum(depth + 1)),
            _ => format!("{name}({}, {})", self.sum(depth + 1), self.sum(depth + 1)),
        }
    }
}
