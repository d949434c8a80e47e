//! Repetitions, as ordinary rules with the longest reading first:
//!
//! ```text
//! many([X|Xs])       --> item(X), many(Xs).              many([]) --> [].
//! some([X|Xs])       --> item(X), many(Xs).
//! optional(some(X))  --> item(X).                        optional(none) --> [].
//! separated([X|Xs])  --> item(X), rest(Xs).              separated([]) --> [].
//! rest([X|Xs])       --> separator, item(X), rest(Xs).   rest([]) --> [].
//! repeat(Min, Max, [X|Xs]) --> { Max > 0 }, item(X), repeat(Min - 1, Max - 1, Xs).
//! repeat(Min, Max, [])     --> { Min =< 0, Max >= 0 }.
//! ```
//!
//! `separated1` has no empty rule, and the `rest` of `terminated` may be just a separator. Small
//! constant counts become a nonterminal for each step, and need no goals. Without its last
//! argument a repetition collects nothing, and adds no argument to its item.

use super::Lowerer;
use super::scope::Scope;
use super::specialise::{Instance, Template};
use super::term::check_arity;
use crate::diagnostic::{Diagnostic, Fallible, Span};
use crate::syntax::{Form, Kind, Node};
use dcg_grammar::{
    Call, Comparison, GoalKind, Item, Name, Nonterminal, NonterminalId, NonterminalKind, Origin,
    RuleTerm,
};

/// The largest constant count for which `repeat` is written out.
const MOST_UNROLLED: i64 = 16;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Shape {
    /// From the first count to the second, where there is one: `many`, `some` and a small `repeat`.
    Between(i64, Option<i64>),
    /// A `repeat` whose counts are arguments.
    Counted {
        may_be_empty: bool,
    },
    Optional,
    Separated {
        may_be_empty: bool,
        trailing: bool,
    },
    /// What follows the first item of a `Separated`.
    Rest {
        trailing: bool,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Repetition {
    shape: Shape,
    collects: bool,
    /// Whether each item is `aligned`, as those of `indented` are.
    is_aligned: bool,
}

/// What the body of one of a repetition's rules holds.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Body {
    Item,
    Separator,
    Empty,
}

impl Shape {
    fn name(self) -> &'static str {
        match self {
            Self::Between(0, None) => "many",
            Self::Between(1, None) => "some",
            Self::Between(..) | Self::Counted { .. } => "repeat",
            Self::Optional => "optional",
            Self::Separated { trailing: true, .. } | Self::Rest { trailing: true } => "terminated",
            Self::Separated {
                may_be_empty: false,
                ..
            } => "separated1",
            Self::Separated { .. } | Self::Rest { .. } => "separated",
        }
    }

    fn bodies(self) -> &'static [Body] {
        match self {
            Self::Between(_, Some(0)) => &[Body::Empty],
            Self::Between(1.., _)
            | Self::Counted {
                may_be_empty: false,
            }
            | Self::Separated {
                may_be_empty: false,
                ..
            } => &[Body::Item],
            Self::Rest { trailing: true } => &[Body::Item, Body::Separator, Body::Empty],
            _ => &[Body::Item, Body::Empty],
        }
    }

    /// What matches the items after the first.
    fn then(self) -> Option<Self> {
        Some(match self {
            Self::Optional | Self::Between(_, Some(1)) => return None,
            Self::Between(least, most) => {
                Self::Between((least - 1).max(0), most.map(|most| most - 1))
            }
            Self::Counted { .. } => Self::Counted { may_be_empty: true },
            Self::Separated { trailing, .. } | Self::Rest { trailing } => Self::Rest { trailing },
        })
    }

    /// How many of its arguments are counts.
    fn counts(self) -> usize {
        if matches!(self, Self::Counted { .. }) {
            2
        } else {
            0
        }
    }
}

impl Repetition {
    pub fn written(name: &str, arity: usize) -> Option<Self> {
        let separated = |may_be_empty, trailing| Shape::Separated {
            may_be_empty,
            trailing,
        };
        let (shape, without_list) = match name {
            "many" => (Shape::Between(0, None), 1),
            "some" => (Shape::Between(1, None), 1),
            "optional" => (Shape::Optional, 1),
            "separated" => (separated(true, false), 2),
            "separated1" => (separated(false, false), 2),
            "terminated" => (separated(true, true), 2),
            "repeat" => (Shape::Counted { may_be_empty: true }, 3),
            _ => return None,
        };
        let collects = arity == without_list + 1;
        (collects || arity == without_list).then_some(Self {
            shape,
            collects,
            is_aligned: false,
        })
    }

    /// The items of an `indented`.
    pub fn lines(collects: bool) -> Self {
        Self {
            shape: Shape::Between(1, None),
            collects,
            is_aligned: true,
        }
    }
}

impl Lowerer<'_> {
    /// Adds a use of a repetition to the draft. Uses with equal items share a nonterminal.
    pub(super) fn repetition(
        &mut self,
        mut repetition: Repetition,
        arguments: &[Node],
        span: Span,
        scope: &mut Scope,
    ) -> Fallible<()> {
        let (items, list) = arguments.split_at(arguments.len() - usize::from(repetition.collects));
        let (items, counts) = items.split_at(items.len() - repetition.shape.counts());
        let mut passed = Vec::new();
        let key = items
            .iter()
            .map(|item| self.abstracted(item, true, &mut passed))
            .collect::<Vec<_>>();
        let holes = passed.len();
        if let [least, most] = counts {
            repetition.shape = self.repeat_shape(least, most, &mut passed)?;
        }
        passed.extend_from_slice(list);
        check_arity(passed.len(), span)?;
        let origin = Origin {
            span,
            ..scope.origin
        };
        let nonterminal = self.repeating(repetition, key, holes, origin);
        self.push_call(nonterminal, &passed, scope)
    }

    /// The shape of a `repeat`. Counts that it takes as arguments are added to `passed`.
    fn repeat_shape(&self, least: &Node, most: &Node, passed: &mut Vec<Node>) -> Fallible<Shape> {
        for count in [least, most] {
            if !matches!(count.kind, Kind::Int(0..)) && !count.kind.is_variable() {
                let message = format!("`{}` is not a count", self.sources.quote(count.span));
                let help = "write a whole number from 0, a variable that is bound earlier, or `_` for no bound";
                return Err(Diagnostic::error(count.span, message).help(help).into());
            }
        }
        let or = |count: &Node, default| match count.kind {
            Kind::Anonymous => Node::leaf(Kind::Int(default), count.span),
            _ => count.clone(),
        };
        let counts = [or(least, 0), or(most, i64::MAX)];
        Ok(match (counts[0].kind, counts[1].kind) {
            (Kind::Int(low), Kind::Int(high)) if low > high => {
                let message =
                    format!("nothing is repeated at least {low} and at most {high} times");
                return Err(Diagnostic::error(least.span, message).into());
            }
            (Kind::Int(low), Kind::Int(high @ ..=MOST_UNROLLED)) => Shape::Between(low, Some(high)),
            (Kind::Int(low @ ..=MOST_UNROLLED), Kind::Int(i64::MAX)) => Shape::Between(low, None),
            (low, _) => {
                passed.extend(counts);
                let may_be_empty = !matches!(low, Kind::Int(1..));
                Shape::Counted { may_be_empty }
            }
        })
    }

    fn repeating(
        &mut self,
        repetition: Repetition,
        key: Vec<Node>,
        holes: usize,
        origin: Origin,
    ) -> NonterminalId {
        self.instance(Template::Repetition(repetition), key, origin, |lowerer| {
            let name = if repetition.is_aligned {
                "indented"
            } else {
                repetition.shape.name()
            };
            let name = lowerer.grammar.names.intern(name);
            lowerer.grammar.add_nonterminal(Nonterminal {
                name,
                arity: holes + repetition.shape.counts() + usize::from(repetition.collects),
                kind: NonterminalKind::Repetition,
                label: None,
                has_reach: false,
                has_indent: false,
            })
        })
    }

    pub(super) fn repetition_rules(&mut self, repetition: Repetition, instance: &Instance) {
        for &body in repetition.shape.bodies() {
            self.repetition_rule(repetition, instance, body);
        }
    }

    /// The arguments are those that the item shares, then any counts, then any list.
    fn repetition_rule(&mut self, repetition: Repetition, instance: &Instance, body: Body) {
        let (
            Repetition {
                shape, collects, ..
            },
            origin,
        ) = (repetition, instance.origin);
        let nonterminal = instance.nonterminal;
        let inputs = self.grammar.nonterminal(nonterminal).arity - usize::from(collects);
        let holes = inputs - shape.counts();
        let mut scope = Scope::new(origin);
        let mut arguments: Vec<RuleTerm> = (0..inputs)
            .map(|hole| scope.variable(Kind::Hole(hole)))
            .collect();
        let mut passed = arguments.clone();
        if let [least, most] = &mut passed[holes..] {
            self.count_down([least, most], body, &mut scope);
        }

        let value = [Node::leaf(Kind::Hole(inputs), origin.span)];
        let then = shape.then().filter(|_| body == Body::Item);
        if collects {
            let first = (body == Body::Item).then(|| scope.variable(value[0].kind));
            let rest = then.map_or(RuleTerm::Atom(Name::NIL), |_| {
                scope.variable(Kind::Hole(inputs + 1))
            });
            passed.push(rest.clone());
            let names = &mut self.grammar.names;
            arguments.push(match (first, shape) {
                (Some(first), Shape::Optional) => {
                    RuleTerm::Compound(names.intern("some"), vec![first])
                }
                (None, Shape::Optional) => RuleTerm::Atom(names.intern("none")),
                (Some(first), _) => RuleTerm::Compound(Name::CONS, vec![first, rest]),
                (None, _) => rest,
            });
        }

        if matches!(shape, Shape::Rest { .. }) && body != Body::Empty {
            self.item(&instance.key[1], &[], Form::Rule, &mut scope);
        }
        if body == Body::Item {
            if repetition.is_aligned {
                scope.draft.items.push(Item::Indent(self.no_indent()));
            }
            self.item(
                &instance.key[0],
                &value[..usize::from(collects)],
                Form::Rule,
                &mut scope,
            );
        }
        if let Some(shape) = then {
            let then = Repetition {
                shape,
                ..repetition
            };
            let nonterminal = self.repeating(then, instance.key.clone(), holes, origin);

            scope.draft.items.push(Item::Call(Call {
                nonterminal,
                arguments: passed,
            }));
        }
        self.finish(
            Call {
                nonterminal,
                arguments,
            },
            scope,
            None,
        );
    }

    /// Adds the goals that test the counts of a `repeat`, and replaces each by what is left of it
    /// after an item. Each step reads input, so a huge count costs nothing.
    fn count_down(&mut self, [least, most]: [&mut RuleTerm; 2], body: Body, scope: &mut Scope) {
        let span = scope.origin.span;
        let mut compare = |count: &RuleTerm, how, scope: &mut Scope| {
            self.push_goal(
                GoalKind::Compare(how),
                vec![count.clone(), RuleTerm::Int(0)],
                span,
                scope,
            );
        };
        if body == Body::Empty {
            compare(least, Comparison::LessOrEqual, scope);
            return compare(most, Comparison::GreaterOrEqual, scope);
        }
        compare(most, Comparison::Greater, scope);
        let [max, minus] = ["max", "-"].map(|name| self.grammar.names.intern(name));
        for count in [least, most] {
            let left = scope.variable(Kind::Anonymous);
            let positive = RuleTerm::Compound(
                max,
                vec![std::mem::replace(count, left.clone()), RuleTerm::Int(1)],
            );
            let less = RuleTerm::Compound(minus, vec![positive, RuleTerm::Int(1)]);
            self.push_goal(GoalKind::Is, vec![less, left], span, scope);
        }
    }
}
