//! `#[skip]`, `#[no_skip]` and `skip` by a nonterminal, as copies of rules.
//!
//! In: a grammar with its sets of skips, and the marks. Out: one with a copy of each nonterminal
//! and terminal for each set under which it is used. Skipping happens after a terminal. A rule whose
//! set is not its caller's skips the caller's after its last terminal, or where that is not known
//! ends in an [`Item::Gap`]. So the gap between two terminals is decided by the smallest rule that
//! holds both.

use dcg_grammar::{
    Goal, GoalId, GoalKind, Grammar, Item, NonterminalId, NonterminalKind, Operand, Rule, SkipId,
    Span, TerminalId, first, shape, skeleton,
};
use std::collections::HashMap;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Mode {
    /// Between terminals, this set is skipped.
    Skipping(Option<SkipId>),
    /// Inside what a skip matches, where marks have no effect.
    Skipped,
}

impl Mode {
    fn set(self) -> Option<SkipId> {
        match self {
            Self::Skipping(set) => set,
            Self::Skipped => None,
        }
    }
}

struct Copier<'g> {
    grammar: &'g mut Grammar,
    /// Whether the mode makes a difference to each nonterminal.
    reads: Vec<bool>,
    copies: HashMap<(NonterminalId, Mode), NonterminalId>,
    /// The copies that have no rules yet.
    pending: Vec<(NonterminalId, Mode)>,
    terminals: HashMap<(TerminalId, Option<SkipId>), TerminalId>,
}

/// `marks` has the set that each marked rule skips, by the rule's span.
pub(crate) fn resolve(grammar: &mut Grammar, marks: &HashMap<Span, Option<SkipId>>) {
    if !grammar.skips() {
        return;
    }
    grammar.terminal_skips = vec![grammar.default_skip; grammar.terminals.len()];
    for item in grammar.rules.iter_mut().flat_map(|rule| &mut rule.body) {
        if let Item::RegionEnd(set, _) = item {
            *set = grammar.default_skip;
        }
    }
    if marks.is_empty() && grammar.skip_rules().next().is_none() {
        return;
    }
    let (source, nullable) = (grammar.clone(), skeleton::nullable(grammar));
    let (rules, zero_width) = (source.rules_by_head(), shape::zero_width(&source));
    grammar.rules.clear();
    let reads = |item: &Item| {
        matches!(item, Item::Terminal(..) | Item::RegionEnd(..)) || source.predicate(item).is_some()
    };
    let mut copier = Copier {
        grammar,
        reads: shape::reaches(&source, &reads),
        copies: HashMap::new(),
        pending: Vec::new(),
        terminals: HashMap::new(),
    };
    for &entry in &source.entries {
        copier.copy(entry, Mode::Skipping(source.default_skip));
    }
    let mut sets = source.skip_sets.clone();
    for rule in sets.iter_mut().flat_map(|set| &mut set.rules) {
        *rule = copier.copy(*rule, Mode::Skipped);
    }

    let mut splits_expression = false;
    while let Some((id, caller)) = copier.pending.pop() {
        let is_written = source.nonterminal(id).kind == NonterminalKind::Written;
        for &rule in &rules[id.index()] {
            let mode = match marks.get(&rule.origin.span) {
                Some(&set) if is_written && caller != Mode::Skipped => Mode::Skipping(set),
                _ => caller,
            };
            let mut copy = rule.clone();
            copy.head.nonterminal = copier.copies[&(id, caller)];
            let last = last_terminal(rule);
            for (index, item) in copy.body.iter_mut().enumerate() {
                copier.redirect(item, if last == Some(index) { caller } else { mode });
            }
            let all_are = |flags: &[bool]| rule.body.iter().all(|item| item.is_nullable(flags));
            if mode != caller && !all_are(&zero_width) {
                if last.is_none() {
                    add_gap(&mut copy, caller.set(), all_are(&nullable));
                }
                splits_expression |= rule
                    .calls()
                    .any(|call| source.nonterminal(call.nonterminal).has_reach);
            }
            copier.grammar.rules.push(copy);
        }
    }

    // What can follow an operand is known only while a whole expression is in one mode.
    copier.grammar.operands.clear();
    for operand in source.operands.iter().filter(|_| !splits_expression) {
        let sets = (0..sets.len()).map(|index| Some(SkipId::new(index)));
        for mode in sets
            .chain([None])
            .map(Mode::Skipping)
            .chain([Mode::Skipped])
        {
            copier.copy_operand(operand, mode);
        }
    }
    for set in &mut sets {
        set.rule_starts = first::bytes(grammar, &set.rules);
        set.update_byte_facts();
    }
    grammar.skip_sets = sets;
}

/// The place of the terminal or the end of a region after which a rule does not look at the input.
fn last_terminal(rule: &Rule) -> Option<usize> {
    let looks = |item: &Item| !matches!(item, Item::Goal(..) | Item::SpanEnd(_));
    let last = rule.body.iter().rposition(looks)?;
    matches!(rule.body[last], Item::Terminal(..) | Item::RegionEnd(..)).then_some(last)
}

fn add_gap(rule: &mut Rule, skips: Option<SkipId>, is_nullable: bool) {
    let start = is_nullable.then(|| rule.fresh_variable());
    if let Some(start) = &start {
        rule.body.insert(0, Item::SpanStart(start.clone()));
    }
    rule.body.push(Item::Gap(skips, start));
}

impl Copier<'_> {
    fn copy(&mut self, id: NonterminalId, mode: Mode) -> NonterminalId {
        let default = Mode::Skipping(self.grammar.default_skip);
        let mode = if self.reads[id.index()] {
            mode
        } else {
            default
        };
        *self.copies.entry((id, mode)).or_insert_with(|| {
            self.pending.push((id, mode));
            match mode == default {
                true => id,
                false => self
                    .grammar
                    .add_nonterminal(self.grammar.nonterminal(id).clone()),
            }
        })
    }

    fn redirect(&mut self, item: &mut Item, mode: Mode) {
        match item {
            Item::Call(call) => call.nonterminal = self.copy(call.nonterminal, mode),
            Item::Terminal(terminal, _) if mode.set() != self.grammar.default_skip => {
                let grammar = &mut *self.grammar;
                *terminal = *self
                    .terminals
                    .entry((*terminal, mode.set()))
                    .or_insert_with(|| {
                        grammar
                            .terminals
                            .push(grammar.terminals[terminal.index()].clone());
                        grammar.terminal_skips.push(mode.set());
                        TerminalId::new(grammar.terminals.len() - 1)
                    });
            }
            Item::RegionEnd(set, _) => *set = mode.set(),
            Item::Goal(goal, _)
                if let Some((body, must_match)) =
                    self.grammar.goals[goal.index()].kind.predicate() =>
            {
                let kind = GoalKind::Predicate(self.copy(body, mode), must_match);
                let goals = &mut self.grammar.goals;
                goals.push(Goal {
                    kind,
                    ..goals[goal.index()].clone()
                });
                *goal = GoalId::new(goals.len() - 1);
            }
            _ => {}
        }
    }

    fn copy_operand(&mut self, operand: &Operand, mode: Mode) {
        let Some(&nonterminal) = self.copies.get(&(operand.nonterminal, mode)) else {
            return;
        };
        let mut copy = Operand {
            nonterminal,
            ..operand.clone()
        };
        for whole in &mut copy.wholes {
            *whole = self.copy(*whole, mode);
        }
        for item in copy.operators.iter_mut().flatten() {
            self.redirect(item, mode);
        }
        self.grammar.operands.push(copy);
    }
}
