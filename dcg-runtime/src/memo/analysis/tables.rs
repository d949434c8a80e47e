//! What is worked out once for a grammar, in near-linear time, and shared by all its queries.

use crate::memo::analysis::first_follow::Graph;
use crate::memo::analysis::spellings::Spellings;
use crate::memo::automaton::Automaton;
use dcg_grammar::modes::Roles;
use dcg_grammar::rows::Rows;
use dcg_grammar::{Call, Grammar, Item, NonterminalId, Rule, RuleId};
use dcg_grammar::{graph, skeleton};
use foldhash::HashMap;
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

/// An automaton that has grown past this many bytes is not kept for the next query.
const MOST_KEPT: usize = 32 << 20;
/// How many ways of binding an entry's results are remembered.
const MOST_BINDINGS: usize = 64;

pub(crate) struct Tables {
    rules: Rows<RuleId>,
    lookahead: Graph,
    is_right_recursive: Vec<bool>,
    /// The component of each nonterminal in the left-corner relation.
    left_components: OnceLock<graph::Components>,
    pub(crate) as_written: Variant,
    skeleton: OnceLock<Variant>,
    spellings: OnceLock<Spellings>,
    bindings: Mutex<HashMap<Binding, Arc<Roles>>>,
}

/// An entry, and the arguments of it that a query binds.
type Binding = (NonterminalId, Vec<usize>);

/// One assignment of roles to arguments, with a pool of the automata that earlier queries built for it.
pub(crate) struct Variant {
    pub roles: Roles,
    idle: Mutex<Vec<Automaton>>,
}

/// The grammar as one query reads it.
#[derive(Clone, Copy)]
pub(crate) struct Program<'a> {
    pub grammar: &'a Grammar,
    pub tables: &'a Tables,
    pub roles: &'a Roles,
}

/// No lock is held while anything can panic.
fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Tables {
    pub fn new(grammar: &Grammar) -> Self {
        let heads = grammar.rules.iter().enumerate();
        let heads: Vec<_> = heads
            .map(|(index, rule)| (rule.head.nonterminal.index(), RuleId::new(index)))
            .collect();
        let last_calls = skeleton::call_graph(grammar, skeleton::last_symbol);
        Self {
            rules: Rows::new(grammar.nonterminals.len(), &heads),
            lookahead: Graph::new(grammar),
            is_right_recursive: graph::components(&last_calls).cyclic,
            left_components: OnceLock::new(),
            as_written: Variant::new(Roles::new(grammar)),
            skeleton: OnceLock::new(),
            spellings: OnceLock::new(),
            bindings: Mutex::default(),
        }
    }

    pub(crate) fn skeleton(&self, grammar: &Grammar) -> &Variant {
        (self.skeleton).get_or_init(|| Variant::new(Roles::skeleton(grammar)))
    }

    pub(crate) fn spellings(&self, grammar: &Grammar) -> &Spellings {
        self.spellings.get_or_init(|| Spellings::new(grammar))
    }

    /// The roles for queries that `bind` these arguments. One that only carried a result is then compared.
    pub(crate) fn with_bound(&self, grammar: &Grammar, binding: Binding) -> Arc<Roles> {
        if let Some(roles) = lock(&self.bindings).get(&binding) {
            return Arc::clone(roles);
        }
        let roles = Arc::new((self.as_written.roles).with_bound(grammar, binding.0, &binding.1));
        let mut bindings = lock(&self.bindings);
        if bindings.len() < MOST_BINDINGS {
            bindings.insert(binding, Arc::clone(&roles));
        }
        roles
    }
}

impl Variant {
    fn new(roles: Roles) -> Self {
        let idle = Mutex::default();
        Self { roles, idle }
    }

    pub fn take_automaton(&self) -> Option<Automaton> {
        lock(&self.idle).pop()
    }

    pub fn keep_automaton(&self, automaton: Automaton, bytes: usize) {
        if bytes <= MOST_KEPT {
            lock(&self.idle).push(automaton);
        }
    }
}

impl<'a> Program<'a> {
    pub fn rules_of(self, nonterminal: NonterminalId) -> &'a [RuleId] {
        self.tables.rules.row(nonterminal.index())
    }

    #[inline]
    pub fn lookahead(self) -> &'a Graph {
        &self.tables.lookahead
    }

    pub fn spellings(self) -> &'a Spellings {
        self.tables.spellings(self.grammar)
    }

    pub fn is_nullable(self, item: &Item) -> bool {
        item.is_nullable(self.lookahead().nullable())
    }

    #[inline]
    pub fn is_right_recursive(self, nonterminal: NonterminalId) -> bool {
        self.tables.is_right_recursive[nonterminal.index()]
    }

    /// The components of the left-corner relation.
    pub fn left_recursion(self) -> &'a graph::Components {
        let find = || skeleton::left_recursion(self.grammar, self.lookahead().nullable());
        self.tables.left_components.get_or_init(find)
    }

    /// Whether a call that can come first in a rule can have the rule's head as a left corner.
    pub fn are_left_recursive(self, rule: &Rule, call: &Call) -> bool {
        let components = &self.left_recursion().of;
        components[rule.head.nonterminal.index()] == components[call.nonterminal.index()]
    }
}
