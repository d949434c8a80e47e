//! Terms and goals, as generated code builds, takes apart and tests them.

use super::Machine;
use crate::term::Word;
use dcg_grammar::GoalId;

impl Machine<'_> {
    #[inline]
    pub fn variable(&mut self) -> Word {
        self.solver.store.variable()
    }

    #[inline]
    pub fn int(&mut self, value: i64) -> Word {
        self.solver.store.int(value)
    }

    #[inline]
    pub fn float(&mut self, bits: u64) -> Word {
        self.solver.store.float(f64::from_bits(bits))
    }

    #[inline]
    pub fn compound<const N: usize>(&mut self, functor: Word, arguments: [Word; N]) -> Word {
        self.solver.store.compound(functor, &arguments)
    }

    /// Puts a term at the end of a list that a loop builds, whose rest goes in the cell `last`.
    /// Gives the same two of the longer list.
    #[inline]
    pub fn append(&mut self, mut list: Word, last: Word, mut rest: Word) -> [Word; 2] {
        let next = Word((rest.index() + rest.arity()).wrapping_sub(1) as u32 as u64);
        if last == Word::NIL {
            return [rest, next];
        }
        if !(list.is_ground() && rest.is_ground()) {
            (list, rest) = self.unflag(list, last, rest);
        }
        self.solver.set_list_end(last.index(), rest);
        [list, next]
    }

    /// The cells so far were flagged as ground in the hope that all the rest would be.
    #[cold]
    fn unflag(&mut self, list: Word, last: Word, rest: Word) -> (Word, Word) {
        let (cells, mut cell) = (
            &mut self.solver.store.heap.cells,
            list.index() + list.arity() - 1,
        );
        while list.is_ground() && cell != last.index() {
            cells[cell] = cells[cell].maybe_open();
            cell = cells[cell].index() + cells[cell].arity() - 1;
            self.fuel -= 1;
        }
        (list.maybe_open(), rest.maybe_open())
    }

    /// The arguments of a term with this functor, which an unbound term is given.
    #[inline]
    pub fn open<const N: usize>(&mut self, term: Word, functor: Word) -> Option<[Word; N]> {
        let term = self.solver.store.resolve(term);
        if term.is_variable() {
            let arguments = std::array::from_fn(|_| self.variable());
            let built = self.compound(functor, arguments);
            return self.unify(term, built).then_some(arguments);
        }
        let arguments = self.solver.store.arguments(term).try_into().ok()?;
        (term.key() == functor.key()).then_some(arguments)
    }

    #[inline]
    pub fn unify(&mut self, left: Word, right: Word) -> bool {
        left == right || self.metered(|machine| machine.solver.unify(left, right))
    }

    /// Unifies two terms that only build. One is mostly a hole, and the other never holds it.
    #[inline]
    pub fn link(&mut self, left: Word, right: Word) -> bool {
        self.solver.fill_hole(left, right) || self.link_seldom(left, right)
    }

    #[inline(never)]
    fn link_seldom(&mut self, left: Word, right: Word) -> bool {
        if self.solver.fill_hole(right, left) {
            return true;
        }
        self.solver.occurs_check = false;
        let held = self.unify(left, right);
        self.solver.occurs_check = true;
        held
    }

    /// Whether these terms are known to hold no variable.
    #[inline]
    pub fn are_ground<const N: usize>(&self, terms: [Word; N]) -> bool {
        terms
            .iter()
            .all(|&term| self.solver.store.resolve_seldom(term).is_ground())
    }

    #[inline]
    pub fn post<const N: usize>(&mut self, goal: u32, arguments: [Word; N]) -> bool {
        self.post_on(GoalId(goal), &arguments)
    }

    /// Posts a goal that makes a value, and gives that. The last argument is a place for it.
    #[inline]
    pub fn compute<const N: usize>(&mut self, goal: u32, mut arguments: [Word; N]) -> Option<Word> {
        self.compute_on(GoalId(goal), &mut arguments)
    }

    /// The value of a `matched` between two marks, unless it needs the solver.
    #[inline]
    pub fn matched(&mut self, start: Word, end: Word) -> Option<Word> {
        let (start, end) = (self.small_int(start)?, self.small_int(end)?);
        self.solver.source_text(start as usize, end as usize)
    }

    pub(super) fn compute_on(&mut self, goal: GoalId, arguments: &mut [Word]) -> Option<Word> {
        let output = self.variable();
        *arguments.last_mut()? = output;
        self.post_on(goal, arguments).then(|| self.resolve(output))
    }

    pub(super) fn post_on(&mut self, goal: GoalId, arguments: &[Word]) -> bool {
        self.metered(|machine| machine.solver.post(goal, arguments))
    }

    /// Moves the solver's work onto the fuel, so that much of it brings the next test forward.
    #[inline(never)]
    fn metered(&mut self, work: impl FnOnce(&mut Self) -> bool) -> bool {
        let before = self.solver.steps;
        let held = work(self);
        self.fuel -= (std::mem::replace(&mut self.solver.steps, before) - before) as i64;
        held
    }

    /// False only where a term cannot be unified with this atom, small integer or functor.
    #[inline]
    pub fn may_match(&self, term: Word, top: Word) -> bool {
        let term = self.solver.store.resolve(term);
        match top.arity() {
            _ if term.is_variable() => true,
            0 => self.solver.same_constant(top, term),
            _ => term.key() == top.key(),
        }
    }

    #[inline]
    pub fn resolve(&self, term: Word) -> Word {
        self.solver.store.resolve(term)
    }

    /// The value of a term that is a small integer, for arithmetic in generated code.
    #[inline]
    pub fn small_int(&self, term: Word) -> Option<i64> {
        term.as_small_int()
            .or_else(|| self.solver.store.resolve_apart(term).as_small_int())
    }
}
