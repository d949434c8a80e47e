//! JSON text with comments in; out, the same with one value on each line, and its errors.

use dcg::{Error, Trivia};

dcg::dcg! {
    grammar json for str;
    pub value/0;

    skip r"[ \t\r\n]+";
    #[label("a comment")]
    skip r"//[^\r\n]*|/\*(?s:.*?)\*/";
    #[label("a number")]
    token number = r"-?(0|[1-9][0-9]*)(\.[0-9]+)?([eE][+-]?[0-9]+)?";
    #[label("a string")]
    token string = r#""([^"\\\x00-\x1f]|\\["\\/bfnrt]|\\u[0-9a-fA-F]{4})*""#;

    value --> "null" | "true" | "false" | number | string.
    value --> "[", separated(value, ","), "]".
    value --> "{", separated(member, ","), "}".
    member --> string, ":", value.
}

/// There is no text where the errors are too many to repair.
pub fn format(text: &str) -> Result<(Option<String>, Vec<Error>), Error> {
    let recovery = json::value(text).recover()?;
    let formatted = recovery.parse().map(|parse| {
        let (tree, mut printer) = (parse.tree(), Printer::default());
        for node in tree.root().descendants() {
            printer.comments(node.trivia());
            node.text().inspect(|text| printer.leaf(text));
        }
        printer.comments(tree.trailing());
        printer.out + "\n"
    });
    Ok((formatted, recovery.errors().to_vec()))
}

#[derive(Default)]
struct Printer {
    out: String,
    depth: usize,
    /// What goes before the next leaf.
    gap: Gap,
}

#[derive(Clone, Copy, Default, PartialEq, PartialOrd)]
enum Gap {
    #[default]
    None,
    Space,
    /// A new line, unless the bracket that has just opened closes at once.
    Opened,
    Line,
}

impl Printer {
    fn leaf(&mut self, text: &str) {
        let closes = matches!(text, "]" | "}");
        self.depth -= usize::from(closes);
        match self.gap {
            Gap::Opened if closes => self.write(Gap::None, text),
            _ if closes => self.write(Gap::Line, text),
            gap => self.write(gap, text),
        }
        self.gap = match text {
            "[" | "{" => Gap::Opened,
            "," => Gap::Line,
            ":" => Gap::Space,
            _ => Gap::None,
        };
        self.depth += usize::from(self.gap == Gap::Opened);
    }

    /// A comment starts a line if it did so before. Input that recovery dropped becomes a comment.
    fn comments(&mut self, trivia: Trivia<'_>) {
        let (mut before, mut after) = (Gap::Space, None);
        for piece in trivia {
            let comment = match piece.name() {
                Some("error") => format!("// {}", piece.text().replace(['\r', '\n'], " ")),
                Some(_) => piece.text().to_owned(),
                None if piece.text().contains('\n') => {
                    before = Gap::Line;
                    continue;
                }
                None => continue,
            };
            self.write(before, &comment);
            let ends_line = comment.starts_with("//");
            before = if ends_line { Gap::Line } else { Gap::Space };
            after = Some(before);
        }
        if let Some(after) = after {
            self.gap = if self.gap >= Gap::Opened {
                Gap::Line
            } else {
                after
            };
        }
    }

    fn write(&mut self, gap: Gap, text: &str) {
        match gap {
            _ if self.out.is_empty() => {}
            Gap::None => {}
            Gap::Space => self.out.push(' '),
            Gap::Opened | Gap::Line => self.out += &format!("\n{}", "  ".repeat(self.depth)),
        }
        self.out += text;
    }
}
