//! Unification over [`Terms`], by structure sharing.
//!
//! Patterns are laid side by side, each with its own base for its variables; unifying binds those
//! variables, and freezing writes the outcome as a new pattern. No walk recurses. A long walk starts
//! to remember what it has seen, so its cost follows the size of a term as stored, not as written.

use crate::memo::budget::Budget;
use crate::memo::terms::{Pattern, TermId, Terms};
use crate::thresholds::Threshold;
use foldhash::{HashMap, HashSet};

/// A term whose variable `n` is the variable `base + n` of the bindings.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Scoped {
    pub term: TermId,
    pub base: u32,
}

impl Scoped {
    const UNBOUND: Self = Self::new(TermId::ANY, 0);

    #[inline]
    pub const fn new(term: TermId, base: u32) -> Self {
        Self { term, base }
    }

    /// Another term of the same pattern.
    #[inline]
    pub const fn with(self, term: TermId) -> Self {
        Self::new(term, self.base)
    }
}

#[derive(Default)]
pub(crate) struct Bindings {
    values: Vec<Scoped>,
    /// What each unbound variable is called in the pattern being frozen, or [`TermId::ANY`].
    numbers: Vec<TermId>,
    numbered: usize,
    pairs: Vec<(Scoped, Scoped)>,
    seen_pairs: HashSet<(Scoped, Scoped)>,
    walk: Vec<Scoped>,
    seen: HashSet<Scoped>,
    /// The compounds being frozen, each with the place of its first argument in `built`.
    open: Vec<(Scoped, usize)>,
    built: Vec<TermId>,
    frozen: HashMap<Scoped, TermId>,
    frozen_compounds: usize,
}

impl Bindings {
    /// Forgets everything, and starts with this many variables at base 0.
    #[inline]
    pub fn reset(&mut self, variables: usize) {
        self.values.clear();
        self.values.resize(variables, Scoped::UNBOUND);
    }

    /// Adds the variables of a pattern, and returns their base.
    #[inline]
    pub fn admit(&mut self, terms: &Terms, pattern: Pattern) -> u32 {
        let base = self.values.len();
        self.values
            .resize(base + terms.variables(pattern), Scoped::UNBOUND);
        base as u32
    }

    /// Gives a value to a variable that has not been used.
    #[inline]
    pub fn set(&mut self, variable: usize, value: Scoped) {
        self.values[variable] = value;
    }

    /// Follows bindings. An unbound variable comes back at base 0.
    #[inline]
    pub fn resolve(&self, mut scoped: Scoped) -> Scoped {
        while scoped.term.is_variable() {
            let variable = scoped.base as usize + scoped.term.payload();
            scoped = self.values[variable];
            if scoped.term == TermId::ANY {
                return Scoped::new(TermId::variable(variable), 0);
            }
        }
        scoped
    }

    /// Also false once the budget is exhausted, which the caller must check.
    #[inline]
    pub fn unify(&mut self, terms: &Terms, a: Scoped, b: Scoped, budget: &mut Budget) -> bool {
        if a.term == TermId::ANY || b.term == TermId::ANY {
            return true;
        }
        if a.term.is_ground() && b.term.is_ground() {
            return a.term == b.term;
        }
        self.unify_open(terms, a, b, budget)
    }

    fn unify_open(&mut self, terms: &Terms, a: Scoped, b: Scoped, budget: &mut Budget) -> bool {
        self.pairs.clear();
        let (mut pair, mut compounds) = ((a, b), 0);
        loop {
            let (a, b) = (self.resolve(pair.0), self.resolve(pair.1));
            let agree = if a.term.is_ground() && b.term.is_ground() {
                a.term == b.term
            } else if a == b {
                true
            } else if a.term.is_variable() {
                self.bind(terms, a, b, budget)
            } else if b.term.is_variable() {
                self.bind(terms, b, a, budget)
            } else {
                compounds += 1;
                if compounds == budget.threshold(Threshold::ShortWalk) {
                    self.seen_pairs = HashSet::default();
                }
                compounds >= budget.threshold(Threshold::ShortWalk)
                    && !self.seen_pairs.insert((a, b))
                    || self.descend(terms, a, b, budget)
            };
            match self.pairs.pop() {
                Some(next) if agree => pair = next,
                _ => return agree,
            }
        }
    }

    fn descend(&mut self, terms: &Terms, a: Scoped, b: Scoped, budget: &mut Budget) -> bool {
        if !a.term.is_compound()
            || !b.term.is_compound()
            || terms.functor(a.term) != terms.functor(b.term)
        {
            return false;
        }
        let (left, right) = (terms.arguments(a.term), terms.arguments(b.term));
        budget.spend(left.len());
        for (&left, &right) in left.iter().zip(right) {
            if !left.is_ground() || !right.is_ground() {
                self.pairs.push((a.with(left), b.with(right)));
            } else if left != right {
                return false;
            }
        }
        left.len() == right.len() && !budget.is_exhausted()
    }

    #[inline]
    fn bind(&mut self, terms: &Terms, variable: Scoped, to: Scoped, budget: &mut Budget) -> bool {
        let number = variable.term.payload();
        let is_open = to.term.is_compound() && !to.term.is_ground();
        if is_open && self.any_variable(terms, to, budget, |other| other == number) {
            return false;
        }
        self.values[number] = to;
        true
    }

    /// Whether `test` holds of some unbound variable in the term. It visits them until it does.
    pub fn any_variable(
        &mut self,
        terms: &Terms,
        mut scoped: Scoped,
        budget: &mut Budget,
        mut test: impl FnMut(usize) -> bool,
    ) -> bool {
        self.walk.clear();
        scoped = self.resolve(scoped);
        if !scoped.term.is_compound() {
            return scoped.term.is_variable() && test(scoped.term.payload());
        }
        for compounds in 1.. {
            if compounds == budget.threshold(Threshold::ShortWalk) {
                self.seen = HashSet::default();
            }
            if compounds < budget.threshold(Threshold::ShortWalk) || self.seen.insert(scoped) {
                let arguments = terms.arguments(scoped.term);
                budget.spend(arguments.len());
                for &argument in arguments {
                    if argument.is_ground() {
                        continue;
                    }
                    let value = self.resolve(scoped.with(argument));
                    if value.term.is_variable() {
                        if test(value.term.payload()) {
                            return true;
                        }
                    } else if !value.term.is_ground() {
                        self.walk.push(value);
                    }
                }
            }
            let Some(next) = self.walk.pop() else { break };
            scoped = next;
        }
        budget.is_exhausted()
    }

    /// What unifying two terms would bind, or `None` where they clash. It leaves nothing bound.
    pub fn unifier(
        &mut self,
        terms: &Terms,
        a: Scoped,
        b: Scoped,
        budget: &mut Budget,
    ) -> Option<Vec<(usize, Scoped)>> {
        let before = self.values.clone();
        budget.spend(before.len());
        let unifies = self.unify(terms, a, b, budget);
        let after = std::mem::replace(&mut self.values, before);
        let changed = |&(variable, value): &(usize, Scoped)| self.values[variable] != value;
        unifies.then(|| {
            (0..after.len())
                .map(|variable| (variable, after[variable]))
                .filter(changed)
                .collect()
        })
    }

    /// Starts a new numbering of the unbound variables, for [`Bindings::freeze`].
    #[inline]
    pub fn start_pattern(&mut self) {
        self.numbers.clear();
        self.numbers.resize(self.values.len(), TermId::ANY);
        self.numbered = 0;
        self.frozen_compounds = 0;
        if !self.frozen.is_empty() {
            self.frozen = HashMap::default();
        }
    }

    /// How many variables the terms frozen so far hold.
    pub fn numbered(&self) -> usize {
        self.numbered
    }

    /// For each variable, whether it is in a term frozen so far.
    pub fn frozen_variables(&self) -> Vec<bool> {
        let is_numbered = |&number: &TermId| number != TermId::ANY;
        self.numbers.iter().map(is_numbered).collect()
    }

    /// The term with its bindings applied, as part of the current pattern.
    #[inline]
    pub fn freeze(&mut self, terms: &mut Terms, scoped: Scoped, budget: &mut Budget) -> TermId {
        match self.freeze_leaf(scoped) {
            Ok(term) => term,
            Err(compound) => self.freeze_compound(terms, compound, budget),
        }
    }

    #[inline]
    fn freeze_leaf(&mut self, scoped: Scoped) -> Result<TermId, Scoped> {
        let scoped = self.resolve(scoped);
        if scoped.term.is_ground() || scoped.term == TermId::ANY {
            return Ok(scoped.term);
        }
        if scoped.term.is_compound() {
            return Err(scoped);
        }
        let number = &mut self.numbers[scoped.term.payload()];
        if *number == TermId::ANY {
            *number = TermId::variable(self.numbered);
            self.numbered += 1;
        }
        Ok(*number)
    }

    fn freeze_compound(&mut self, terms: &mut Terms, root: Scoped, budget: &mut Budget) -> TermId {
        let (mut compound, mut start) = (root, self.built.len());
        'compounds: loop {
            for &argument in &terms.arguments(compound.term)[self.built.len() - start..] {
                let frozen = self.freeze_leaf(compound.with(argument));
                match frozen.or_else(|inner| self.frozen.get(&inner).copied().ok_or(inner)) {
                    Ok(term) => self.built.push(term),
                    Err(inner) => {
                        self.open.push((compound, start));
                        (compound, start) = (inner, self.built.len());
                        continue 'compounds;
                    }
                }
            }
            budget.spend(self.built.len() - start);
            let term = terms.compound(terms.functor(compound.term), &self.built[start..]);
            self.built.truncate(start);
            self.frozen_compounds += 1;
            if self.frozen_compounds >= budget.threshold(Threshold::ShortWalk) {
                self.frozen.insert(compound, term);
            }
            let Some(outer) = self.open.pop() else {
                return term;
            };
            (compound, start) = outer;
            self.built.push(term);
        }
    }
}
