//! A grammar as it was read: terms with their places, before any of them has a meaning.
//!
//! Lists, sequences and alternatives are flat, so no node nests deeper than [`MOST_DEPTH`] however
//! long they are, and passes may recurse on nodes.
//!
//! [`MOST_DEPTH`]: dcg_grammar::MOST_DEPTH

use crate::diagnostic::{Diagnostic, SourceId, Span};
use crate::options::Allow;
use dcg_grammar::{Name, Names, Precedence, TokenValue};
use std::collections::{HashMap, HashSet};
use std::hash::{Hash, Hasher};

#[derive(Clone, Debug, Default)]
pub(crate) struct Program {
    pub names: Names,
    pub clauses: Vec<Clause>,
    pub tokens: Vec<TokenDeclaration>,
    pub skips: Vec<Skip>,
    pub skip_marks: Vec<SkipMark>,
    pub soft_keywords: Vec<SoftKeyword>,
    /// What `:- dynamic` lets have no rules.
    pub dynamic: Vec<(Signature, Span)>,
    pub allow: Allow,
    /// Whether there is a `#![ignore_case]`.
    pub ignores_case: bool,
    /// The `dcg!` itself, where the grammar is one.
    pub macro_source: Option<SourceId>,
    /// The included files that have the macro's syntax.
    pub macro_files: Vec<SourceId>,
    /// The names that text which could not be read may have defined.
    pub unread_names: HashSet<Name>,
    /// Whether a whole file could not be read, and so may have defined anything.
    pub unread_file: bool,
    pub prolog: PrologFacts,
    pub abnf: AbnfFacts,
}

/// What the ABNF reader says beside its clauses.
#[derive(Clone, Debug, Default)]
pub(crate) struct AbnfFacts {
    pub files: Vec<SourceId>,
    /// The indices of the entries that are ABNF rules.
    pub entries: Vec<u32>,
    /// For a nonterminal that only its own file can call, the name that users see.
    pub shown_as: HashMap<Name, Name>,
    /// The nonterminals without rules that stand for prose and for undefined names, each with its warning.
    pub dead_ends: Vec<(Signature, Diagnostic)>,
}

/// What Prolog files say beside their clauses. Most of it matters only where an entry reaches it.
#[derive(Clone, Debug, Default)]
pub(crate) struct PrologFacts {
    /// The source of the predicates that are built in.
    pub library: Option<SourceId>,
    /// The libraries that `use_module` names, as written.
    pub imports: Vec<String>,
    /// By name, what to say once it is reached: that a clause of it cannot be read, for example.
    pub deferred: Vec<Vec<Diagnostic>>,
    /// The errors of the clauses and the directives that were passed over.
    pub passed_over: Vec<Diagnostic>,
    /// Which of them is that of the first `-->` rule.
    pub first_unread_rule: Option<usize>,
    /// The files that are loaded rather than included, whose predicates replace those of others.
    pub consulted: Vec<SourceId>,
    pub multifile: Vec<Name>,
}

impl PrologFacts {
    pub fn defer(&mut self, name: Name, diagnostic: Diagnostic) {
        self.deferred
            .resize(self.deferred.len().max(name.index() + 1), Vec::new());
        self.deferred[name.index()].push(diagnostic);
    }
}

impl Program {
    pub fn is_library(&self, span: Span) -> bool {
        self.prolog.library == Some(span.source)
    }

    /// Whether it is in a file of which a grammar may use just a part.
    pub fn is_shared(&self, span: Span) -> bool {
        self.macro_files.contains(&span.source) || self.dialect(span) == Dialect::Abnf
    }

    pub fn dialect(&self, span: Span) -> Dialect {
        if self.macro_source == Some(span.source) || self.macro_files.contains(&span.source) {
            Dialect::Rust
        } else if self.abnf.files.contains(&span.source) {
            Dialect::Abnf
        } else {
            Dialect::Prolog
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Dialect {
    Rust,
    Prolog,
    Abnf,
}

/// Rules and plain clauses have separate names, as in Prolog.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Form {
    /// `head --> body.`
    Rule,
    /// `head.` or `head :- goals.`
    Plain,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Signature {
    pub name: Name,
    pub arity: usize,
    pub form: Form,
}

#[derive(Clone, Debug)]
pub(crate) struct Clause {
    pub signature: Signature,
    pub head: Node,
    /// A fact's body is the empty sequence.
    pub body: Node,
    pub precedence: Option<Precedence>,
    pub label: Option<(String, Span)>,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub(crate) struct TokenDeclaration {
    pub name: Name,
    pub span: Span,
    pub label: Option<String>,
    pub value: TokenValue,
    pub pattern: Pattern,
    pub except_keywords: bool,
}

/// A `skip` declaration, or one argument of a `#[skip(…)]`.
#[derive(Clone, Debug)]
pub(crate) struct Skip {
    pub matcher: Skipped,
    pub label: Option<String>,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Skipped {
    Pattern(String),
    Nonterminal(Name),
}

/// A `#[skip]`, `#[skip(…)]` or `#[no_skip]`.
#[derive(Clone, Debug)]
pub(crate) struct SkipMark {
    /// What is skipped in the clause; `None` for the `skip` declarations.
    pub skips: Option<Vec<Skip>>,
    pub clause: Span,
    pub span: Span,
}

/// One literal of a `soft` declaration.
#[derive(Clone, Debug)]
pub(crate) struct SoftKeyword {
    /// `None` for `soft keywords`.
    pub text: Option<String>,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub(crate) struct Pattern {
    pub text: String,
    pub span: Span,
}

/// A term. Two are equal where they differ only in their places.
#[derive(Clone, Debug)]
pub(crate) struct Node {
    pub kind: Kind,
    pub children: Vec<Node>,
    pub span: Span,
    /// 0 for a leaf.
    pub depth: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Kind {
    Variable(Name),
    /// `_`
    Anonymous,
    /// A variable that the compiler made.
    Hole(usize),
    Int(i64),
    /// The bits of an `f64`.
    Float(u64),
    /// A string, or a Rust character.
    Text(Name),
    /// A byte string, each byte as the character with that number.
    Bytes(Name),
    /// An atom, or with children a compound.
    Name(Name),
    List,
    /// A list whose last child is its tail.
    PartialList,
    /// Joined by `,`.
    Sequence,
    /// Joined by `|` or `;`, of which this is the first.
    Choice(Name),
    /// With one child, or none.
    Braces,
    /// A Rust closure by number, with its parameters as children.
    Closure(u32),
}

impl Kind {
    pub fn is_variable(self) -> bool {
        matches!(self, Self::Variable(_) | Self::Anonymous | Self::Hole(_))
    }
}

impl Node {
    pub fn leaf(kind: Kind, span: Span) -> Self {
        Self {
            kind,
            children: Vec::new(),
            span,
            depth: 0,
        }
    }

    pub fn new(kind: Kind, children: Vec<Self>, span: Span) -> Self {
        let depths = children.iter().map(|child| child.depth + 1);
        Self {
            kind,
            depth: depths.max().unwrap_or(0),
            children,
            span,
        }
    }

    /// The name and arguments of an atom or compound.
    pub fn functor<'n>(&self, names: &'n Names) -> Option<(&'n str, &[Self])> {
        match self.kind {
            Kind::Name(name) => Some((names.text(name), &self.children)),
            _ => None,
        }
    }

    /// Visits this node and all below it, left to right.
    pub fn each<'n>(&'n self, visit: &mut impl FnMut(&'n Self)) {
        visit(self);
        for child in &self.children {
            child.each(visit);
        }
    }

    /// Whether this node or one below it is of that kind.
    pub fn holds(&self, kind: Kind) -> bool {
        self.kind == kind || self.children.iter().any(|child| child.holds(kind))
    }

    /// How many nodes there are in this one.
    pub fn size(&self) -> usize {
        1 + self.children.iter().map(Self::size).sum::<usize>()
    }

    /// This node with each child replaced.
    pub fn map(&self, replace: impl FnMut(&Self) -> Self) -> Self {
        Self::new(
            self.kind,
            self.children.iter().map(replace).collect::<Vec<_>>(),
            self.span,
        )
    }
}

impl PartialEq for Node {
    fn eq(&self, other: &Self) -> bool {
        self.kind == other.kind && self.children == other.children
    }
}

impl Eq for Node {}

impl Hash for Node {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (self.kind, &self.children).hash(state);
    }
}

/// From the start of one span to the end of another.
pub(crate) fn join(first: Span, last: Span) -> Span {
    Span {
        end: last.end,
        ..first
    }
}
