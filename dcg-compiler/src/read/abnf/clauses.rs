//! Resolved definitions in, clauses of the program out.
//!
//! ABNF may repeat what can be empty, which would give the empty text endless parses. A turn beyond
//! the least count therefore takes only the non-empty matches of its element:
//!
//! ```text
//! 1*3a        a, repeat(a⁺, 0, 2)
//! (a b)⁺      a⁺, b | a⁰, b⁺
//! ```
//!
//! Here `a⁺` and `a⁰` are copies of the rule `a`, under its name, with just its non-empty and its
//! empty matches. So trees are still in the rules as written.

use super::scope::Definition;
use super::{Element, ElementKind};
use crate::diagnostic::{Diagnostic, Span};
use crate::read::Reader;
use crate::syntax::{Clause, Form, Kind, Node, Signature, SkipMark};
use crate::unify::{Effort, TooLarge};
use dcg_grammar::Name;
use std::collections::{HashMap, VecDeque};

/// How many elements the clauses may hold beyond one for each byte of the files.
const MOST_GROWTH: usize = 1 << 18;

/// Which of an element's matches are wanted.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Matches {
    All,
    NonEmpty,
    Empty,
}

/// `None` where the element has no such match.
type Lowered = Result<Option<Node>, TooLarge>;

pub(super) fn add(reader: &mut Reader, definitions: &[Definition], is_bytes: bool) {
    let files = reader.program.abnf.files.iter();
    let size: usize = files.map(|&file| reader.sources.get(file).text.len()).sum();
    let mut builder = Builder {
        nullable: nullable(definitions),
        reader,
        definitions,
        is_bytes,
        names: HashMap::new(),
        pending: VecDeque::new(),
        effort: Effort(size + MOST_GROWTH),
    };
    for index in 0..definitions.len() {
        builder.nonterminal(index, Matches::All);
    }
    while let Some((index, matches)) = builder.pending.pop_front() {
        if builder.clauses(index, matches).is_err() {
            let error = Diagnostic::error(
                definitions[index].rules[0].span,
                "writing out the repetitions of what may be empty makes this rule too large",
            );
            reader.program.unread_file = true;
            return reader
                .diagnostics
                .push(error.help("repeat something that cannot be empty"));
        }
    }
}

/// Whether each definition can match the empty text.
fn nullable(definitions: &[Definition]) -> Vec<bool> {
    let mut users = vec![Vec::new(); definitions.len()];
    for (user, definition) in definitions.iter().enumerate() {
        for rule in &definition.rules {
            rule.body.clone().each_mut(&mut |element| {
                if let ElementKind::Defined(used) = element.kind {
                    users[used].push(user);
                }
            });
        }
    }
    let mut nullable = vec![false; definitions.len()];
    let mut to_try: Vec<usize> = (0..definitions.len()).collect();
    while !to_try.is_empty() {
        for index in std::mem::take(&mut to_try) {
            let mut rules = definitions[index].rules.iter();
            if !nullable[index] && rules.any(|rule| is_nullable(&rule.body, &nullable)) {
                nullable[index] = true;
                to_try.append(&mut users[index]);
            }
        }
        to_try.sort_unstable();
        to_try.dedup();
    }
    nullable
}

fn is_nullable(element: &Element, nullable: &[bool]) -> bool {
    match &element.kind {
        ElementKind::Alternation(parts) => parts.iter().any(|part| is_nullable(part, nullable)),
        ElementKind::Concatenation(parts) => parts.iter().all(|part| is_nullable(part, nullable)),
        ElementKind::Repetition(least, _, repeated) => {
            *least == 0 || is_nullable(repeated, nullable)
        }
        ElementKind::String(codes, _) => codes.is_empty(),
        ElementKind::Defined(index) => nullable[*index],
        _ => false,
    }
}

struct Builder<'a> {
    reader: &'a mut Reader,
    definitions: &'a [Definition],
    nullable: Vec<bool>,
    is_bytes: bool,
    names: HashMap<(usize, Matches), Name>,
    /// The nonterminals that have a name but no clauses yet.
    pending: VecDeque<(usize, Matches)>,
    effort: Effort,
}

impl Builder<'_> {
    /// The name to call. All but a public definition itself get one that no other rule can have.
    fn nonterminal(&mut self, index: usize, matches: Matches) -> Name {
        *self.names.entry((index, matches)).or_insert_with(|| {
            self.pending.push_back((index, matches));
            let (definition, program) = (&self.definitions[index], &mut self.reader.program);
            let text = &definition.rules[0].name;
            let shown = program.names.intern(text);
            if definition.is_public && matches == Matches::All {
                return shown;
            }
            let hidden = program.names.intern(&format!("{text} {index} {matches:?}"));
            program.abnf.shown_as.insert(hidden, shown);
            hidden
        })
    }

    fn clauses(&mut self, index: usize, matches: Matches) -> Result<(), TooLarge> {
        let (name, rules) = (
            self.names[&(index, matches)],
            &self.definitions[index].rules,
        );
        let signature = Signature {
            name,
            arity: 0,
            form: Form::Rule,
        };
        // It is defined even if no rule has such a match.
        self.reader.program.dynamic.push((signature, rules[0].head));
        // Errors in the input call it by its name as the file spells it.
        let spelling = self.reader.sources.text(rules[0].head).to_owned();
        for rule in rules {
            if let Some(body) = self.element(&rule.body, matches)? {
                let program = &mut self.reader.program;
                program.skip_marks.push(SkipMark {
                    skips: Some(Vec::new()),
                    clause: rule.span,
                    span: rule.head,
                });
                program.clauses.push(Clause {
                    signature,
                    head: Node::leaf(Kind::Name(name), rule.head),
                    body,
                    precedence: None,
                    label: Some((spelling.clone(), rule.head)),
                    span: rule.span,
                });
            }
        }
        Ok(())
    }

    fn element(&mut self, element: &Element, matches: Matches) -> Lowered {
        self.effort.spend(1)?;
        let span = element.span;
        let matches = match (matches, is_nullable(element, &self.nullable)) {
            (Matches::Empty, false) => return Ok(None),
            (_, false) => Matches::All,
            (_, true) => matches,
        };
        Ok(Some(match &element.kind {
            ElementKind::Alternation(parts) => {
                let parts: Result<Vec<_>, _> = parts.iter().map(|part| self.element(part, matches)).collect();
                return Ok(self.choice(parts?, span));
            }
            ElementKind::Concatenation(parts) => return self.sequence(&Vec::from_iter(parts), matches, span),
            ElementKind::Repetition(least, most, repeated) => {
                return self.repetition(*least, *most, repeated, matches, span);
            }
            ElementKind::String(codes, _) if codes.is_empty() => return self.sequence(&[], matches, span),
            ElementKind::String(codes, _) if codes.iter().any(|&code| self.clamp(code, code).is_none()) => self.out_of_range(span),
            ElementKind::String(codes, ignores_case) => {
                self.built_in(if *ignores_case { "$any_case" } else { "$string" }, numbers(codes, span), span)
            }
            ElementKind::Range(first, last) => match self.clamp(*first, *last) {
                Some(bounds) => self.built_in("$range", numbers(&bounds, span), span),
                None => self.out_of_range(span),
            },
            ElementKind::Defined(index) => Node::leaf(Kind::Name(self.nonterminal(*index, matches)), span),
            ElementKind::Outside(name) => self.built_in(name, Vec::new(), span),
            ElementKind::Prose => self.nothing(
                Diagnostic::warning(span, "this prose matches nothing")
                    .help("a rule that is only prose gives way to a rule of its name in the macro or in another file"),
            ),
            ElementKind::Name(_) | ElementKind::Undefined => {
                let message = format!("`{}` is not defined, so it matches nothing", self.reader.sources.quote(span));
                self.nothing(Diagnostic::warning(span, message).help("define it here, in the macro or in another file"))
            }
        }))
    }

    fn choice(&mut self, parts: Vec<Option<Node>>, span: Span) -> Option<Node> {
        let mut parts: Vec<Node> = parts.into_iter().flatten().collect();
        match parts.len() {
            0 | 1 => parts.pop(),
            _ => Some(Node::new(
                Kind::Choice(self.reader.program.names.intern("|")),
                parts,
                span,
            )),
        }
    }

    /// A non-empty match has some first part that is not empty.
    fn sequence(&mut self, parts: &[&Element], matches: Matches, span: Span) -> Lowered {
        let mut with = |wanted: &dyn Fn(usize) -> Matches| -> Lowered {
            let nodes = parts
                .iter()
                .enumerate()
                .map(|(index, part)| self.element(part, wanted(index)));
            let nodes: Option<Vec<Node>> = nodes.collect::<Result<_, _>>()?;
            Ok(nodes.map(|nodes| Node::new(Kind::Sequence, nodes, span)))
        };
        if matches != Matches::NonEmpty {
            return with(&|_| matches);
        }
        let alternatives = (0..parts.len()).map(|first| {
            with(&|index| match index.cmp(&first) {
                std::cmp::Ordering::Less => Matches::Empty,
                std::cmp::Ordering::Equal => Matches::NonEmpty,
                std::cmp::Ordering::Greater => Matches::All,
            })
        });
        let alternatives = alternatives.collect::<Result<_, _>>()?;
        Ok(self.choice(alternatives, span))
    }

    fn repetition(
        &mut self,
        least: u32,
        most: Option<u32>,
        repeated: &Element,
        matches: Matches,
        span: Span,
    ) -> Lowered {
        if least > 0 && is_nullable(repeated, &self.nullable) {
            self.effort.spend(least as usize)?;
            let kind = ElementKind::Repetition(
                0,
                most.map(|most| most - least),
                Box::new(repeated.clone()),
            );
            let further = Element { kind, span };
            let mut turns = vec![repeated; least as usize];
            turns.push(&further);
            return self.sequence(&turns, matches, span);
        }
        let turn = match (matches, most) {
            (Matches::Empty, _) | (_, Some(0)) => None,
            _ => self.element(repeated, Matches::NonEmpty)?,
        };
        let Some(turn) = turn else {
            return self.sequence(&[], matches, span);
        };
        let least = least.max((matches == Matches::NonEmpty).into());
        let count = |count: Option<u32>| {
            Node::leaf(
                count.map_or(Kind::Anonymous, |count| Kind::Int(count.into())),
                span,
            )
        };
        Ok(Some(match (least, most) {
            (1, Some(1)) => turn,
            _ => self.built_in("$repeat", vec![turn, count(Some(least)), count(most)], span),
        }))
    }

    /// The part of a range that the input can hold.
    fn clamp(&self, first: u32, last: u32) -> Option<[u32; 2]> {
        let is_surrogate = |code| (0xd800..0xe000).contains(&code);
        let last = last.min(if self.is_bytes {
            u8::MAX.into()
        } else {
            char::MAX.into()
        });
        let first = if is_surrogate(first) { 0xe000 } else { first };
        let last = if is_surrogate(last) { 0xd7ff } else { last };
        (first <= last).then_some([first, last])
    }

    fn out_of_range(&mut self, span: Span) -> Node {
        let (unit, kind) = if self.is_bytes {
            ("an octet", "bytes")
        } else {
            ("a Unicode scalar value", "str")
        };
        self.nothing(Diagnostic::warning(
            span,
            format!("this is not {unit}, so it matches nothing in `{kind}`"),
        ))
    }

    /// A call of a nonterminal without rules. The warning is given if an entry reaches it.
    fn nothing(&mut self, warning: Diagnostic) -> Node {
        let (program, span) = (&mut self.reader.program, warning.span);
        let name = program
            .names
            .intern(&format!("nothing {}", program.abnf.dead_ends.len()));
        let signature = Signature {
            name,
            arity: 0,
            form: Form::Rule,
        };
        program.dynamic.push((signature, span));
        program.abnf.dead_ends.push((signature, warning));
        Node::leaf(Kind::Name(name), span)
    }

    fn built_in(&mut self, name: &str, arguments: Vec<Node>, span: Span) -> Node {
        Node::new(
            Kind::Name(self.reader.program.names.intern(name)),
            arguments,
            span,
        )
    }
}

fn numbers(codes: &[u32], span: Span) -> Vec<Node> {
    codes
        .iter()
        .map(|&code| Node::leaf(Kind::Int(code.into()), span))
        .collect()
}
