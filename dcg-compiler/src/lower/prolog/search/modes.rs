//! What is known of terms while Prolog runs a rule: the domain of the mode analysis.
//!
//! A term is described by a term, each of whose variables has a [`Mode`]. No free variable is ever
//! part of what an unknown one stands for: where it might become so, it is made unknown itself.

use dcg_grammar::{MOST_DEPTH, RuleTerm, Variable, shape};

/// Below this depth, a pattern keeps no shape.
pub(super) const PATTERN_DEPTH: usize = 8;
/// How many bindings may be followed to write out one term.
const MOST_BINDINGS: usize = 1 << 12;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Mode {
    Ground,
    /// Unbound, with no goal that waits for it.
    Free,
    Unknown,
}

/// Some terms, whose variables are numbered by first appearance. Only a free one appears twice.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub(super) struct Pattern {
    pub terms: Vec<RuleTerm>,
    pub modes: Vec<Mode>,
}

/// The variables of one rule, at one point of its body.
#[derive(Default)]
pub(super) struct Bindings {
    pub modes: Vec<Mode>,
    values: Vec<Option<RuleTerm>>,
    /// Whether a term grew too large to follow, so that nothing here can be trusted.
    pub is_lost: bool,
}

pub(super) fn variables(terms: &[RuleTerm]) -> Vec<Variable> {
    let mut found = Vec::new();
    for term in terms {
        term.each_variable(&mut |variable| found.push(variable));
    }
    found
}

pub(super) fn shifted(term: &RuleTerm, by: usize) -> RuleTerm {
    let mut term = term.clone();
    shape::replace_variables(&mut term, &mut |variable| {
        Variable::new(variable.index() + by)
    });
    term
}

/// The mode of a term with no bound variable. It is free if a part of it is.
pub(super) fn mode_of(term: &RuleTerm, modes: &[Mode]) -> Mode {
    let mut mode = Mode::Ground;
    for variable in variables(std::slice::from_ref(term)) {
        match modes[variable.index()] {
            Mode::Free => return Mode::Free,
            Mode::Unknown => mode = Mode::Unknown,
            Mode::Ground => {}
        }
    }
    mode
}

/// Whether two terms with no bound variable are sure not to be identical.
pub(super) fn are_different(this: &RuleTerm, that: &RuleTerm, modes: &[Mode]) -> bool {
    match (this, that) {
        // Only a free variable itself is identical to it, and no other term can hide one.
        (RuleTerm::Variable(_), _) | (_, RuleTerm::Variable(_)) => {
            this != that
                && [this, that]
                    .iter()
                    .any(|term| mode_of(term, modes) == Mode::Free)
        }
        (RuleTerm::Compound(name, these), RuleTerm::Compound(other, those))
            if (name, these.len()) == (other, those.len()) =>
        {
            (0..these.len()).any(|index| are_different(&these[index], &those[index], modes))
        }
        _ => this != that,
    }
}

fn set(term: &RuleTerm, mode: Mode, modes: &mut [Mode]) {
    for variable in variables(std::slice::from_ref(term)) {
        if modes[variable.index()] != Mode::Ground {
            modes[variable.index()] = mode;
        }
    }
}

impl Bindings {
    pub fn add(&mut self, modes: &[Mode]) {
        self.modes.extend_from_slice(modes);
        self.values.resize(self.modes.len(), None);
    }

    /// The term with each bound variable replaced by its value.
    pub fn value(&mut self, term: &RuleTerm) -> RuleTerm {
        self.value_within(term, 2 * MOST_DEPTH, &mut { MOST_BINDINGS })
    }

    pub fn values(&mut self, terms: &[RuleTerm]) -> Vec<RuleTerm> {
        let mut values = Vec::new();
        for term in terms {
            values.push(self.value(term));
        }
        values
    }

    fn value_within(&mut self, term: &RuleTerm, room: usize, fuel: &mut usize) -> RuleTerm {
        if room == 0 || *fuel == 0 {
            self.is_lost = true;
            return RuleTerm::Int(0);
        }
        match term {
            RuleTerm::Variable(variable)
                if let Some(value) = self.values[variable.index()].clone() =>
            {
                *fuel -= 1;
                self.value_within(
                    &value,
                    room - usize::from(value.as_variable().is_some()),
                    fuel,
                )
            }
            RuleTerm::Compound(name, arguments) => {
                let mut values = Vec::new();
                for argument in arguments {
                    values.push(self.value_within(argument, room - 1, fuel));
                }
                RuleTerm::Compound(*name, values)
            }
            _ => term.clone(),
        }
    }

    pub fn mode(&mut self, term: &RuleTerm) -> Mode {
        mode_of(&self.value(term), &self.modes)
    }

    /// Makes all the variables of a term ground, or unknown.
    pub fn set(&mut self, term: &RuleTerm, mode: Mode) {
        set(&self.value(term), mode, &mut self.modes);
    }

    /// False where the two can never unify.
    pub fn unify(&mut self, left: &RuleTerm, right: &RuleTerm) -> bool {
        let (left, right) = (self.value(left), self.value(right));
        for mode in [Mode::Free, Mode::Ground, Mode::Unknown] {
            for (this, other) in [(&left, &right), (&right, &left)] {
                let Some(variable) = this
                    .as_variable()
                    .filter(|own| self.modes[own.index()] == mode)
                else {
                    continue;
                };
                if variables(std::slice::from_ref(other)).contains(&variable) {
                    return this == other;
                }
                if mode != Mode::Free {
                    set(other, mode, &mut self.modes);
                }
                if mode != Mode::Ground {
                    self.values[variable.index()] = Some(other.clone());
                }
                return true;
            }
        }
        match (&left, &right) {
            (RuleTerm::Compound(name, these), RuleTerm::Compound(other, those))
                if (name, these.len()) == (other, those.len()) =>
            {
                (0..these.len()).all(|index| self.unify(&these[index], &those[index]))
            }
            _ => left == right,
        }
    }
}

/// The least pattern that describes both, and the parts of the first that its variables stand for.
pub(super) fn join(first: &Pattern, second: &Pattern, depth: usize) -> (Pattern, Vec<RuleTerm>) {
    let mut modes = [first.modes.clone(), second.modes.clone()];
    // A free variable that must become unknown in one place does so in all, so this may take rounds.
    loop {
        let mut join = Join {
            modes: modes.clone(),
            pattern: Pattern::default(),
            parts: [Vec::new(), Vec::new()],
        };
        for index in 0..first.terms.len() {
            let term = join.term(&first.terms[index], &second.terms[index], depth);
            join.pattern.terms.push(term);
        }
        if join.modes == modes {
            let [parts, _] = join.parts;
            return (join.pattern, parts);
        }
        modes = join.modes;
    }
}

struct Join {
    modes: [Vec<Mode>; 2],
    pattern: Pattern,
    /// On each side, what each variable of the pattern stands for.
    parts: [Vec<RuleTerm>; 2],
}

impl Join {
    fn term(&mut self, this: &RuleTerm, that: &RuleTerm, depth: usize) -> RuleTerm {
        let modes = [mode_of(this, &self.modes[0]), mode_of(that, &self.modes[1])];
        let (mut mode, is_ground) = (Mode::Unknown, modes == [Mode::Ground; 2]);
        match (this, that) {
            (RuleTerm::Atom(_), _) if this == that && depth > 0 => return this.clone(),
            (RuleTerm::Compound(name, these), RuleTerm::Compound(other, those))
                if depth > 0
                    && (depth == PATTERN_DEPTH || !is_ground)
                    && (name, these.len()) == (other, those.len()) =>
            {
                let mut arguments = Vec::new();
                for index in 0..these.len() {
                    arguments.push(self.term(&these[index], &those[index], depth - 1));
                }
                return RuleTerm::Compound(*name, arguments);
            }
            _ if is_ground => mode = Mode::Ground,
            (RuleTerm::Variable(_), RuleTerm::Variable(_)) if modes == [Mode::Free; 2] => {
                let place = |side: usize, term: &RuleTerm| {
                    self.parts[side].iter().position(|part| part == term)
                };
                match (place(0, this), place(1, that)) {
                    (None, None) => mode = Mode::Free,
                    (Some(known), Some(same)) if known == same => {
                        return RuleTerm::Variable(Variable::new(known));
                    }
                    _ => {}
                }
            }
            _ => {}
        }
        for (side, term) in [this, that].into_iter().enumerate() {
            if mode == Mode::Unknown {
                set(term, mode, &mut self.modes[side]);
            }
            self.parts[side].push(term.clone());
        }
        self.pattern.modes.push(mode);
        RuleTerm::Variable(Variable::new(self.pattern.modes.len() - 1))
    }
}
