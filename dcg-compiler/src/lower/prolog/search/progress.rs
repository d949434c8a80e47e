//! A cycle through items that may be empty in; out, the same with a test that input has been read.
//!
//! In `lines([L|Ls]) --> line(L), lines(Ls).` a line may be empty as far as the skeleton shows,
//! though a cut or a goal may see to it that it never is. So one member of the cycle hands its offset
//! round, and a guard compares it when that member is called again. Where nothing has been read,
//! Prolog would go on for ever, and here there is a fault.

use super::recursion::Cycle;
use crate::lower::Lowerer;
use crate::lower::prolog::callee;
use dcg_grammar::{
    Call, Comparison, GoalKind, Item, Measure, NonterminalId, NonterminalKind, Rule, RuleTerm,
    Terminal, graph, shape, skeleton,
};

/// Before every offset.
const NOWHERE: RuleTerm = RuleTerm::Int(-1);

impl Lowerer<'_> {
    /// Says whether it added a guard. If not, the cycle is left to the test for offline-parsability.
    pub(super) fn guard_progress(
        &mut self,
        cycle: &Cycle<'_>,
        nullable: &[bool],
        zero_width: &[bool],
    ) -> bool {
        let grammar = &self.grammar;
        let (mut is_member, mut is_once_body) = (
            vec![false; grammar.nonterminals.len()],
            vec![false; nullable.len()],
        );
        let mut certain = vec![Vec::new(); nullable.len()];
        for &member in cycle.members {
            is_member[member] = true;
        }
        let is_zero_width = |item: &Item| {
            item.as_call()
                .is_none_or(|call| zero_width.get(call.nonterminal.index()) == Some(&true))
        };
        for &(rule, place) in &cycle.calls {
            let Rule { head, body, .. } = &grammar.rules[rule];
            if let Some((id, _)) = callee(grammar, &body[place]) {
                is_once_body[id.index()] |= grammar.is_once(head.nonterminal);
                certain[head.nonterminal.index()].extend(
                    body[..place]
                        .iter()
                        .all(is_zero_width)
                        .then_some(id.index()),
                );
            }
        }
        // An entry cannot be given another argument, so it is the one that starts the offset.
        let mut roots = grammar
            .entries
            .iter()
            .chain(grammar.skip_sets.iter().flat_map(|set| &set.rules))
            .copied()
            .filter(|root| is_member[root.index()]);
        let mut written = (0..nullable.len()).map(NonterminalId::new).filter(|&id| {
            is_member[id.index()]
                && matches!(
                    grammar.nonterminal(id).kind,
                    NonterminalKind::Written | NonterminalKind::Repetition
                )
        });
        let (Some(head), None, false) = (
            roots.next().or_else(|| written.next()),
            roots.next(),
            graph::components(&certain).cyclic.contains(&true),
        ) else {
            return false;
        };

        let mut is_nullable = nullable.to_vec();
        is_nullable.resize(is_member.len(), true);
        let (count, rest) = (self.grammar.rules.len(), self.any_input(cycle));
        let cause = "this rule calls itself without reading input, so Prolog would never end";
        let guard = self.add_guard(head, Measure::Progress, cause, Some(rest), cycle.span);
        let (values, minus) = (
            self.grammar.names.intern("values"),
            self.grammar.names.intern("-"),
        );
        let last = self.grammar.rules.len() - 1;
        for (index, how) in [
            (last - 1, Comparison::Greater),
            (last, Comparison::LessOrEqual),
        ] {
            let test = self.add_goal(GoalKind::Compare(how), cycle.span);
            let rule = &mut self.grammar.rules[index];
            let read = rule.head.arguments.pop().expect("a guard has its values");
            rule.head
                .arguments
                .push(RuleTerm::Compound(values, vec![read.clone()]));
            rule.body
                .insert(0, Item::Goal(test, vec![read, RuleTerm::Int(0)]));
        }
        let subtract = self.add_goal(GoalKind::Is, cycle.span);
        // The last argument of a `once` is all that it is given, so the offset must join it.
        let with_input = |start: RuleTerm, terms: &[RuleTerm]| {
            RuleTerm::Compound(values, vec![start, terms[terms.len() - 1].clone()])
        };
        let is_member = |id: NonterminalId| is_member.get(id.index()) == Some(&true);
        for index in 0..count {
            let mut rule = self.grammar.rules[index].clone();
            let own = rule.head.nonterminal;
            let start = if is_member(own) {
                rule.fresh_variable()
            } else {
                NOWHERE
            };
            let leading = if is_member(own) {
                skeleton::leading(&rule.body, &is_nullable).len()
            } else {
                0
            };
            if is_member(own) && own != head {
                let given = if is_once_body[own.index()] {
                    with_input(start.clone(), &rule.head.arguments)
                } else {
                    start.clone()
                };
                rule.head.arguments.push(given);
            }
            let (mut items, mut needs_start) = (Vec::new(), false);
            for (place, mut item) in std::mem::take(&mut rule.body).into_iter().enumerate() {
                let id = callee(&self.grammar, &item)
                    .map(|(id, _)| id)
                    .filter(|&id| is_member(id));
                let passed = if place < leading {
                    start.clone()
                } else {
                    NOWHERE
                };
                needs_start |= id.is_some() && place < leading;
                match (id, &mut item) {
                    (Some(id), Item::Call(call)) if id == head && place < leading => {
                        let (here, read) = (rule.fresh_variable(), rule.fresh_variable());
                        let difference = RuleTerm::Compound(minus, vec![here.clone(), passed]);
                        items.extend([
                            Item::SpanStart(here),
                            Item::Goal(subtract, vec![difference, read.clone()]),
                        ]);
                        call.nonterminal = guard;
                        call.arguments.push(RuleTerm::Compound(values, vec![read]));
                    }
                    (Some(id), Item::Call(Call { arguments, .. }) | Item::Goal(_, arguments))
                        if id != head =>
                    {
                        arguments.push(if self.grammar.is_once(id) {
                            with_input(passed, arguments)
                        } else {
                            passed
                        });
                    }
                    _ => {}
                }
                items.push(item);
            }
            if own == head && needs_start {
                items.insert(0, Item::SpanStart(start));
            }
            self.grammar.rules[index] = Rule {
                body: items,
                ..rule
            };
        }
        for &member in cycle
            .members
            .iter()
            .filter(|&&member| member != head.index())
        {
            self.grammar.nonterminals[member].arity += 1;
        }
        true
    }

    /// Any stretch of input. After it the fault is part of a parse, if any text could be, and so is seen.
    fn any_input(&mut self, cycle: &Cycle<'_>) -> Item {
        let rest = self.add_helper("rest", 0, NonterminalKind::Repetition);
        let mut rule = shape::most_general(&self.grammar, rest);
        rule.origin.span = cycle.span;
        let call = Item::Call(rule.head.clone());
        let body = vec![
            Item::Terminal(self.intern_terminal(Terminal::Any), None),
            call.clone(),
        ];
        self.grammar.rules.extend([
            Rule {
                body,
                ..rule.clone()
            },
            rule,
        ]);
        call
    }
}
