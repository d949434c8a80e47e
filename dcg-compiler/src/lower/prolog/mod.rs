//! The rules of Prolog files, with the answers that Prolog's search gives them.
//!
//! A cut or a `var/1` means something only in the order in which Prolog runs goals. So these are
//! first lowered to [`Marker`]s that keep their place in a body. Once all rules are there, a mode
//! analysis finds what is bound at each marker, and replaces it by items that mean the same in any
//! order, or says why it cannot.
//!
//! | Module | Job |
//! |---|---|
//! | `lookup` | Which clauses a call means: the user's, in either form, or the library's |
//! | `threading` | Plain clauses over difference lists as rules, and rules as plain clauses |
//! | `items` | A variable or a qualified name in a body |
//! | `goals` | Markers, primitives, and what is refused by name |
//! | `search` | Control constructs, the library and the mode analysis, which need the feature `prolog` |
//! | `without_search` | The error that asks for that feature |

mod goals;
mod items;
mod lookup;
#[cfg(feature = "prolog")]
mod search;
mod threading;
#[cfg(not(feature = "prolog"))]
mod without_search;

pub(super) use threading::Conversion;

use super::Lowerer;
use super::scope::{Draft, Scope};
use crate::diagnostic::{Fallible, Severity, Span};
use crate::syntax::{Dialect, Kind, Node};
use dcg_grammar::{
    GoalId, Grammar, InputKind, Item, Nonterminal, NonterminalId, NonterminalKind, Rule, RuleTerm,
    graph,
};

/// A goal whose place in its body matters.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Marker {
    Unify,
    Fail,
    /// It cuts the rules of the nonterminal that it stands in. A rule has at most one.
    Cut,
    /// What precedes it is taken to have at most one solution.
    Deterministic,
    /// The next item counts only where Prolog knows already that no input may be left after the rule.
    IfLast,
    /// `var/1`, `ground/1` and `==/2`. They are refused where the analysis cannot tell.
    Var,
    Ground,
    Identical,
    /// These hold where the analysis can tell that they do, and otherwise fail.
    KnownFree,
    KnownGround,
    KnownBound,
    /// Holds, with a fault, where an argument such as `integer(X)` is known not to be of that type.
    Misfit,
    /// Warns, with the second argument, where the analysis cannot tell whether the first is bound.
    Doubt,
    /// The first argument must be ground; the second says why.
    Require,
    /// The call has endlessly many answers so far, and must wait for the rest of its caller's rule.
    Wait,
    /// The primitives that can also be worked out from the shape of a term that is not ground.
    Type,
    Parts,
}

pub(super) struct State {
    input: InputKind,
    /// The goal with number `u32::MAX - n` is marker `n`.
    markers: Vec<(Marker, Span)>,
    /// By name, whether what was deferred about it has been said.
    is_reported: Vec<bool>,
    has_warned_of_input: bool,
    /// The alternatives with a cut that follow something with several solutions. The analysis finds
    /// them, and the grammar is then lowered again, since they take several times as many rules.
    pub after_several: Vec<Span>,
    pub newly_after_several: Vec<Span>,
    /// How many control constructs are open.
    #[cfg(feature = "prolog")]
    depth: usize,
    variables: usize,
}

impl State {
    pub fn new(input: InputKind, after_several: Vec<Span>) -> Self {
        Self {
            input,
            markers: Vec::new(),
            is_reported: Vec::new(),
            has_warned_of_input: false,
            after_several,
            newly_after_several: Vec::new(),
            #[cfg(feature = "prolog")]
            depth: 0,
            variables: 0,
        }
    }

    /// Whether the only markers are `=` and `fail`, which mean the same anywhere.
    fn is_pure(&self) -> bool {
        self.markers
            .iter()
            .all(|(marker, _)| matches!(marker, Marker::Unify | Marker::Fail))
    }

    fn marker(&self, item: &Item) -> Option<(Marker, Span)> {
        match item {
            Item::Goal(goal, _) => self.markers.get((u32::MAX - goal.0) as usize).copied(),
            _ => None,
        }
    }
}

impl Lowerer<'_> {
    pub(super) fn marker(
        &mut self,
        marker: Marker,
        arguments: &[Node],
        span: Span,
        scope: &mut Scope,
    ) -> Fallible<()> {
        let goal = GoalId(u32::MAX - self.prolog.markers.len() as u32);
        self.prolog.markers.push((marker, span));
        let terms = self.terms(arguments, scope)?;
        scope.draft.items.push(Item::Goal(goal, terms));
        Ok(())
    }

    /// Replaces every marker. False where errors prevent that.
    pub(super) fn finish_prolog(&mut self) -> bool {
        if self.program.prolog.library.is_none() {
            return true;
        }
        let is_pure = self.prolog.is_pure();
        if is_pure {
            for rule in std::mem::take(&mut self.grammar.rules) {
                self.add_pure_rule(rule);
            }
        }
        let (mut uses, mut ordered, mut ending) = (
            vec![Vec::new(); self.grammar.nonterminals.len()],
            Vec::new(),
            Vec::new(),
        );
        for rule in &self.grammar.rules {
            let head = rule.head.nonterminal.index();
            for item in &rule.body {
                match self.prolog.marker(item) {
                    Some((Marker::Unify | Marker::Fail, _)) => {}
                    Some((Marker::IfLast, _)) => ending.push(head),
                    Some(_) => ordered.push(head),
                    None => {
                        uses[head].extend(callee(&self.grammar, item).map(|(id, _)| id.index()))
                    }
                }
            }
        }
        let cyclic = graph::components(&uses).cyclic;
        for rule in &self.grammar.rules {
            let head = rule.head.nonterminal;
            if cyclic[head.index()]
                && self.grammar.nonterminal(head).kind == NonterminalKind::Clause
                && self.is_prolog(rule.origin.span)
            {
                ordered.push(head.index());
            }
        }
        ordered.extend_from_slice(&ending);
        if is_pure
            && (ordered.is_empty()
                || self.program.allow.bounded_cycles
                    && crate::bounded::prove(&self.grammar).is_some())
        {
            return true;
        }
        if self.has_error() {
            return false;
        }
        self.follow_search(&graph::reversed(&uses), ordered, ending);
        !self.has_error()
    }

    /// Adds a rule whose only markers are `=` and `fail`.
    fn add_pure_rule(&mut self, mut rule: Rule) {
        let mut draft = Draft::default();
        for item in std::mem::take(&mut rule.body) {
            match (self.prolog.marker(&item), item.terms()) {
                (None, _) => draft.items.push(item),
                (_, [left, right]) => draft.equations.push((left.clone(), right.clone())),
                _ => draft.fails = true,
            }
        }
        self.solve(rule, draft);
    }

    fn has_error(&self) -> bool {
        self.diagnostics
            .iter()
            .any(|each| each.severity == Severity::Error)
    }

    pub(super) fn is_prolog(&self, span: Span) -> bool {
        self.program.dialect(span) == Dialect::Prolog
    }

    fn node(&mut self, name: &str, children: Vec<Node>, span: Span) -> Node {
        Node::new(Kind::Name(self.grammar.names.intern(name)), children, span)
    }

    /// Its number is past those of the holes in a key.
    fn new_variable(&mut self, span: Span) -> Node {
        self.prolog.variables += 1;
        Node::leaf(Kind::Hole((1 << 30) + self.prolog.variables), span)
    }

    fn add_helper(&mut self, name: &str, arity: usize, kind: NonterminalKind) -> NonterminalId {
        let name = self.grammar.names.intern(name);
        self.grammar.add_nonterminal(Nonterminal {
            name,
            arity,
            kind,
            label: None,
            has_reach: false,
            has_indent: false,
        })
    }
}

/// The nonterminal that an item calls or looks ahead with, and its arguments.
fn callee<'i>(grammar: &Grammar, item: &'i Item) -> Option<(NonterminalId, &'i [RuleTerm])> {
    match item {
        Item::Call(call) => Some((call.nonterminal, &call.arguments)),
        _ => grammar
            .predicate(item)
            .map(|(body, _)| (body, &item.terms()[1..])),
    }
}
