//! Unification of the terms of rules, at compile time.
//!
//! In: a rule, and equations or a rule to unfold into it. Out: the instance that satisfies them,
//! or `None` where they clash. No variable is bound to a term that contains it. The instance's
//! variables are numbered by first appearance, and its terms nest no deeper than [`MOST_DEPTH`].

use crate::{Call, Item, MOST_DEPTH, Name, Rule, RuleTerm, Variable};

/// The answer would nest deeper than [`MOST_DEPTH`], or take more than the [`Effort`] allowed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TooLarge;

/// How many more nodes may be visited or built. A few equations can make a term exponential.
#[derive(Clone, Debug)]
pub struct Effort(pub usize);

impl Effort {
    /// Ample for any one rule that a person would write.
    pub const ONE_RULE: Self = Self(1 << 20);

    pub fn spend(&mut self, nodes: usize) -> Result<(), TooLarge> {
        let left = self.0.checked_sub(nodes);
        self.0 = left.unwrap_or(0);
        left.map(drop).ok_or(TooLarge)
    }
}

/// The rule with the two sides of each equation, which are in its variables, made equal.
pub fn solve(rule: &Rule, equations: &[(RuleTerm, RuleTerm)]) -> Result<Option<Rule>, TooLarge> {
    let mut effort = Effort::ONE_RULE;
    let mut unifier = Unifier::new(rule.variables.clone(), &mut effort);
    for (left, right) in equations {
        if !unifier.unify((left, 0), (right, 0))? {
            return Ok(None);
        }
    }
    unifier.instance(rule, &[(&rule.body, 0)]).map(Some)
}

/// The rule with the call at `position` replaced by the body of `by`. It keeps its own origin.
pub fn unfold(
    rule: &Rule,
    position: usize,
    by: &Rule,
    effort: &mut Effort,
) -> Result<Option<Rule>, TooLarge> {
    let inner = rule.variables.len();
    let mut names = rule.variables.clone();
    names.extend_from_slice(&by.variables);
    let mut unifier = Unifier::new(names, effort);
    for (argument, parameter) in rule.body[position].terms().iter().zip(&by.head.arguments) {
        if !unifier.unify((argument, 0), (parameter, inner))? {
            return Ok(None);
        }
    }
    let (before, after) = (&rule.body[..position], &rule.body[position + 1..]);
    unifier
        .instance(rule, &[(before, 0), (&by.body, inner), (after, 0)])
        .map(Some)
}

/// A term, and what to add to the numbers of its variables to keep two rules apart.
type Scoped<'t> = (&'t RuleTerm, usize);

struct Unifier<'t, 'e> {
    names: Vec<Option<Name>>,
    bindings: Vec<Option<Scoped<'t>>>,
    /// The number in the instance of each unbound variable met so far.
    renumbered: Vec<Option<Variable>>,
    instance_names: Vec<Option<Name>>,
    effort: &'e mut Effort,
}

fn slot((term, offset): Scoped<'_>) -> Option<usize> {
    term.as_variable().map(|variable| variable.index() + offset)
}

impl<'t, 'e> Unifier<'t, 'e> {
    fn new(names: Vec<Option<Name>>, effort: &'e mut Effort) -> Self {
        Self {
            bindings: vec![None; names.len()],
            renumbered: vec![None; names.len()],
            instance_names: Vec::new(),
            names,
            effort,
        }
    }

    fn follow(&mut self, mut term: Scoped<'t>) -> Result<Scoped<'t>, TooLarge> {
        loop {
            self.effort.spend(1)?;
            match slot(term).and_then(|slot| self.bindings[slot]) {
                Some(value) => term = value,
                None => return Ok(term),
            }
        }
    }

    fn unify(&mut self, left: Scoped<'t>, right: Scoped<'t>) -> Result<bool, TooLarge> {
        let (mut next, mut pending) = (Some((left, right)), Vec::new());
        while let Some((left, right)) = next {
            let (left, right) = (self.follow(left)?, self.follow(right)?);
            let agree = match (slot(left), slot(right), left.0, right.0) {
                (Some(first), Some(second), ..) if first == second => true,
                // Of two variables, the one with a name stays.
                (Some(first), Some(second), ..) if self.names[first].is_some() => {
                    self.bind(second, left)?
                }
                (Some(variable), ..) => self.bind(variable, right)?,
                (_, Some(variable), ..) => self.bind(variable, left)?,
                (.., RuleTerm::Compound(name, these), RuleTerm::Compound(other, those)) => {
                    let pairs = these.iter().zip(those);
                    pending.extend(pairs.map(|(this, that)| ((this, left.1), (that, right.1))));
                    name == other && these.len() == those.len()
                }
                (.., this, that) => this == that,
            };
            if !agree {
                return Ok(false);
            }
            next = pending.pop();
        }
        Ok(true)
    }

    /// Fails where the variable occurs in the value.
    fn bind(&mut self, variable: usize, value: Scoped<'t>) -> Result<bool, TooLarge> {
        let (mut next, mut pending) = (Some(value), Vec::new());
        while let Some(part) = next {
            match self.follow(part)? {
                (RuleTerm::Compound(_, arguments), offset) => {
                    pending.extend(arguments.iter().map(|argument| (argument, offset)));
                }
                leaf if slot(leaf) == Some(variable) => return Ok(false),
                _ => {}
            }
            next = pending.pop();
        }
        self.bindings[variable] = Some(value);
        Ok(true)
    }

    fn instance(mut self, rule: &'t Rule, parts: &[(&'t [Item], usize)]) -> Result<Rule, TooLarge> {
        let head = Call {
            nonterminal: rule.head.nonterminal,
            arguments: self.build_all(&rule.head.arguments, 0, 0)?,
        };
        let mut body = Vec::new();
        for &(items, offset) in parts {
            for item in items {
                self.effort.spend(1)?;
                let mut built = item.clone();
                for (index, term) in item.terms().iter().enumerate() {
                    built.terms_mut()[index] = self.build((term, offset), 0)?;
                }
                body.push(built);
            }
        }
        Ok(Rule {
            head,
            body,
            variables: self.instance_names,
            ..*rule
        })
    }

    fn build_all(
        &mut self,
        terms: &'t [RuleTerm],
        offset: usize,
        depth: usize,
    ) -> Result<Vec<RuleTerm>, TooLarge> {
        let mut built = Vec::with_capacity(terms.len());
        for term in terms {
            built.push(self.build((term, offset), depth)?);
        }
        Ok(built)
    }

    fn build(&mut self, term: Scoped<'t>, depth: usize) -> Result<RuleTerm, TooLarge> {
        match self.follow(term)? {
            (RuleTerm::Variable(variable), offset) => {
                let slot = variable.index() + offset;
                Ok(RuleTerm::Variable(
                    *self.renumbered[slot].get_or_insert_with(|| {
                        self.instance_names.push(self.names[slot]);
                        Variable::new(self.instance_names.len() - 1)
                    }),
                ))
            }
            (RuleTerm::Compound(..), _) if depth >= MOST_DEPTH => Err(TooLarge),
            (RuleTerm::Compound(name, arguments), offset) => {
                let arguments = self.build_all(arguments, offset, depth + 1)?;
                Ok(RuleTerm::Compound(*name, arguments))
            }
            (constant, _) => Ok(constant.clone()),
        }
    }
}
