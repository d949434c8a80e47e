//! Terminals: what a list, a string or a class matches in each kind of input.

use super::Lowerer;
use super::prolog::Marker;
use super::scope::Scope;
use super::term::check_arity;
use crate::diagnostic::{Diagnostic, Fallible};
use crate::syntax::{Dialect, Kind, Node, join};
use dcg_grammar::Word;
use dcg_grammar::{InputKind, Name, RuleTerm, Terminal};

/// Sorted, disjoint and inclusive.
type Ranges = Vec<(u32, u32)>;

impl Lowerer<'_> {
    /// Adds a list of terminals or a literal. An `extra` argument takes the value of a single one.
    pub(super) fn terminals(
        &mut self,
        node: &Node,
        extra: &[Node],
        scope: &mut Scope,
    ) -> Fallible<()> {
        let is_list = |node: &Node| matches!(node.kind, Kind::List | Kind::PartialList);
        if self.never_matches(node) {
            return self.marker(Marker::Fail, &[], node.span, scope);
        }
        match (node.kind, &node.children[..], extra) {
            (Kind::Text(name), _, []) if self.grammar.names.text(name).is_empty() => Ok(()),
            (Kind::Text(_) | Kind::Bytes(_), _, [] | [_]) => {
                self.element(node, extra.first(), scope)
            }
            (Kind::List, [element], [value]) => self.element(element, Some(value), scope),
            (Kind::List, elements, []) => self.elements(elements, scope),
            (Kind::PartialList, [elements @ .., tail], []) if is_list(tail) => {
                self.elements(elements, scope)?;
                self.terminals(tail, &[], scope)
            }
            (Kind::PartialList, [.., tail], _) if tail.kind.is_variable() => {
                let error =
                    Diagnostic::error(node.span, "a list of terminals must have a known length");
                Err(error
                    .help("to take any number of elements, write `many([_], Xs)`")
                    .into())
            }
            (Kind::PartialList, [elements @ .., first, others], _)
                if extra.len() <= usize::from(elements.is_empty()) =>
            {
                self.elements(elements, scope)?;
                let class = self.with_alternatives(first, others);
                self.element(&class, extra.first(), scope)
            }
            _ => {
                let message = format!(
                    "`{}` has no single value to give",
                    self.sources.quote(node.span)
                );
                let help = "make it a rule of its own, whose last argument is the value";
                Err(Diagnostic::error(node.span, message).help(help).into())
            }
        }
    }

    fn elements(&mut self, elements: &[Node], scope: &mut Scope) -> Fallible<()> {
        elements
            .iter()
            .try_for_each(|element| self.element(element, None, scope))
    }

    /// `[C @ ^'a' | 'b']` is read as a list with a tail, but `@` and `^` cover the whole class.
    fn with_alternatives(&mut self, first: &Node, others: &Node) -> Node {
        let span = join(first.span, others.span);
        let (kind, children) = match self.functor(first) {
            Some(("@", [value, class])) => (
                first.kind,
                vec![value.clone(), self.with_alternatives(class, others)],
            ),
            Some(("^", [class])) => (first.kind, vec![self.with_alternatives(class, others)]),
            _ => (
                Kind::Choice(self.grammar.names.intern("|")),
                vec![first.clone(), others.clone()],
            ),
        };
        Node::new(kind, children, span)
    }

    fn element(&mut self, node: &Node, value: Option<&Node>, scope: &mut Scope) -> Fallible<()> {
        if let Some(("@", [inner_value, inner])) = self.functor(node) {
            value.map_or(Ok(()), |value| self.equate(value, inner_value, scope))?;
            return self.element(inner, Some(inner_value), scope);
        }
        let value = value.filter(|value| value.kind != Kind::Anonymous);
        // What the matched element must also equal.
        let (terminal, pattern) = match (node.kind, self.grammar.input) {
            (Kind::Anonymous, _) => (Terminal::Any, None),
            (Kind::Variable(_) | Kind::Hole(_), _) => (Terminal::Any, Some(node)),
            _ if let Some(terminal) = self.caseless_terminal(node)? => (terminal, None),
            (_, InputKind::Str | InputKind::Bytes) => match self.literal(node, value.is_some())? {
                Some(bytes) => {
                    if !bytes.is_empty() {
                        let keyword_of = Vec::new();
                        self.push_terminal(Terminal::Literal { bytes, keyword_of }, None, scope);
                    }
                    return value.map_or(Ok(()), |value| self.equate(value, node, scope));
                }
                None => (Terminal::Class(self.class(node)?), None),
            },
            (Kind::Choice(_), _) => {
                let error =
                    Diagnostic::error(node.span, "a class can match only a character or a byte");
                return Err(error.help("write alternatives, as in `([a] | [b])`").into());
            }
            (Kind::Name(name) | Kind::Text(name), _) if node.depth == 0 => (element(name, 0), None),
            (Kind::Name(name), InputKind::Tokens) => {
                check_arity(node.children.len(), node.span)?;
                (element(name, node.children.len()), Some(node))
            }
            (_, InputKind::Tokens) => (Terminal::Any, Some(node)),
            _ => (element(self.number_as_word(node)?, 0), None),
        };
        if let (Some(value), Some(pattern)) = (value, pattern) {
            self.equate(value, pattern, scope)?;
        }
        let term: Option<RuleTerm> = value
            .or(pattern)
            .map(|node| self.term(node, scope))
            .transpose()?;
        self.push_terminal(terminal, term, scope);
        Ok(())
    }

    fn number_as_word(&mut self, node: &Node) -> Fallible<Name> {
        let written = self.sources.quote(node.span);
        if !matches!(node.kind, Kind::Int(_) | Kind::Float(_)) {
            let error = Diagnostic::error(node.span, format!("`{written}` is not a word"));
            return Err(error.help("a grammar for `words` matches atoms and strings; for characters write `for str`, and for terms `for tokens(T)`").into());
        }
        Ok(self
            .grammar
            .names
            .intern(&written.replace([' ', '(', ')'], "")))
    }

    /// The bytes of an element that stands for just those. One code whose value is wanted is
    /// matched as a class, whose value is of the right type.
    fn literal(&self, node: &Node, has_value: bool) -> Fallible<Option<Vec<u8>>> {
        let is_bytes = self.grammar.input == InputKind::Bytes;
        Ok(match node.kind {
            Kind::Text(_) if is_bytes && has_value && self.code(node).is_ok() => None,
            Kind::Name(name) | Kind::Text(name) if node.depth == 0 => {
                Some(self.grammar.names.text(name).into())
            }
            Kind::Bytes(bytes) if is_bytes => Some(self.bytes(bytes)),
            Kind::Int(_) if !is_bytes && self.program.dialect(node.span) == Dialect::Rust => {
                let error = Diagnostic::error(node.span, "a number is not a character");
                return Err(error
                    .help(r"write a character, such as '1' or '\u{41}'")
                    .into());
            }
            Kind::Int(_) if has_value => None,
            Kind::Int(_) if is_bytes => Some(vec![self.code(node)? as u8]),
            Kind::Int(_) => {
                char::from_u32(self.code(node)?).map(|character| character.to_string().into_bytes())
            }
            _ => None,
        })
    }

    fn last_code(&self) -> u32 {
        if self.grammar.input == InputKind::Bytes {
            u8::MAX.into()
        } else {
            char::MAX.into()
        }
    }

    /// The number of one character or byte.
    fn code(&self, node: &Node) -> Fallible<u32> {
        let is_bytes = self.grammar.input == InputKind::Bytes;
        let code = match node.kind {
            Kind::Int(code) => u32::try_from(code)
                .ok()
                .filter(|&code| char::from_u32(code).is_some()),
            Kind::Name(name) | Kind::Text(name) if node.depth == 0 => {
                let character = self.grammar.names.text(name).parse::<char>().ok();
                character
                    .filter(|character| !is_bytes || character.is_ascii())
                    .map(u32::from)
            }
            _ => None,
        };
        code.filter(|&code| code <= self.last_code()).ok_or_else(|| {
            let (unit, example) = if is_bytes { ("byte", "0x00..=0x7f | 0xff") } else { ("character", "'a'..='z' | '_'") };
            Diagnostic::error(node.span, format!("`{}` is not one {unit}", self.sources.quote(node.span)))
                .help(format!("a class is written as in `[{example}]`, and longer alternatives as in `(\"ab\" | \"cd\")`"))
                .into()
        })
    }

    fn class(&self, node: &Node) -> Fallible<Ranges> {
        let mut ranges = match (node.kind, self.functor(node)) {
            (Kind::Choice(_), _) => {
                let mut ranges = Vec::new();
                for part in &node.children {
                    ranges.append(&mut self.class(part)?);
                }
                ranges
            }
            (_, Some(("^", [inner]))) => {
                let (mut inner, mut gaps, mut start) = (self.class(inner)?, Vec::new(), 0);
                inner.push((self.last_code() + 1, self.last_code()));
                for (first, last) in inner {
                    if start < first {
                        gaps.push((start, first - 1));
                    }
                    start = last + 1;
                }
                gaps
            }
            (_, Some((dots @ ("..=" | ".."), [first, last]))) => {
                let (start, end) = (
                    self.code(first)?,
                    self.code(last)? + u32::from(dots == "..="),
                );
                Vec::from_iter((start < end).then(|| (start, end - 1)))
            }
            _ => self.code(node).map(|code| vec![(code, code)])?,
        };
        ranges.sort_unstable();
        ranges.dedup_by(|next, kept| {
            let touches = next.0 <= kept.1 + 1;
            if touches {
                kept.1 = kept.1.max(next.1);
            }
            touches
        });
        if ranges.is_empty() {
            return Err(
                Diagnostic::error(node.span, "this class is empty, so it matches nothing").into(),
            );
        }
        Ok(ranges)
    }
}

fn element(name: Name, arity: usize) -> Terminal {
    Terminal::Element(Word::functor(name, arity).key())
}
