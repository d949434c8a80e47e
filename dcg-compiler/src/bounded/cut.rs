//! Cuts terms off at a depth.
//!
//! In: a rule. Out: one at least as general, with a new variable for each term past the depth.
//! Its variables are numbered by first appearance, so rules that differ only in those are equal.

use dcg_grammar::{Rule, RuleTerm, Variable};

pub(super) struct Cut {
    depth: usize,
    has_lost_detail: bool,
}

impl Cut {
    pub fn new(depth: usize) -> Self {
        Self {
            depth,
            has_lost_detail: false,
        }
    }

    /// Whether any term so far was deep enough to be cut.
    pub fn has_lost_detail(&self) -> bool {
        self.has_lost_detail
    }

    pub fn apply(&mut self, rule: &Rule) -> Rule {
        let mut cut = rule.clone();
        let mut numbers = Numbers {
            given: vec![None; rule.variables.len()],
            count: 0,
        };
        let in_body = cut.body.iter_mut().flat_map(|item| item.terms_mut());
        for term in cut.head.arguments.iter_mut().chain(in_body) {
            self.shorten(term, self.depth, &mut numbers);
        }
        cut.variables = vec![None; numbers.count];
        cut
    }

    fn shorten(&mut self, term: &mut RuleTerm, room: usize, numbers: &mut Numbers) {
        match term {
            RuleTerm::Variable(variable) => *variable = numbers.of(*variable),
            _ if room == 0 => {
                self.has_lost_detail = true;
                *term = RuleTerm::Variable(numbers.fresh());
            }
            RuleTerm::Compound(_, arguments) => {
                for argument in arguments {
                    self.shorten(argument, room - 1, numbers);
                }
            }
            RuleTerm::Atom(_) | RuleTerm::Int(_) | RuleTerm::Float(_) => {}
        }
    }
}

struct Numbers {
    given: Vec<Option<Variable>>,
    count: usize,
}

impl Numbers {
    fn fresh(&mut self) -> Variable {
        self.count += 1;
        Variable::new(self.count - 1)
    }

    fn of(&mut self, variable: Variable) -> Variable {
        let number = self.given[variable.index()].unwrap_or_else(|| self.fresh());
        self.given[variable.index()] = Some(number);
        number
    }
}
