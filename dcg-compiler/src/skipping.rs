//! `#[skip]`, `#[no_skip]` and `skip` by a nonterminal, as copies of rules.
//!
//! In: a grammar whose rules all skip, and the marks. Out: one with a copy of each nonterminal for
//! each mode in which it is called. Skipping happens after a terminal, unless that is a glued copy.
//! A rule whose mode is not its caller's ends in an [`Item::Gap`], so the gap between two terminals
//! is decided by the smallest rule that holds both.

use dcg_grammar::hashed::Map;
use dcg_grammar::{
    Goal, GoalId, GoalKind, Grammar, Item, NonterminalId, NonterminalKind, Operand, Rule, Span,
    TerminalId, shape, skeleton,
};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Mode {
    Skip,
    NoSkip,
    /// Inside what `skip` matches, where marks have no effect.
    Skipped,
}

struct Copier<'g> {
    grammar: &'g mut Grammar,
    /// Whether the mode makes a difference to each nonterminal.
    reads: Vec<bool>,
    copies: Map<(NonterminalId, Mode), NonterminalId>,
    /// The copies that have no rules yet.
    pending: Vec<(NonterminalId, Mode)>,
    glued: Map<TerminalId, TerminalId>,
}

pub(crate) fn resolve(grammar: &mut Grammar, marks: &[(Span, bool)]) {
    if !grammar.skips() || marks.is_empty() && grammar.skip_rules.is_empty() {
        return;
    }
    let marks: Map<Span, bool> = marks.iter().copied().collect();
    let (source, nullable) = (grammar.clone(), skeleton::nullable(grammar));
    let (rules, zero_width) = (source.rules_by_head(), shape::zero_width(&source));
    grammar.rules.clear();
    let reads =
        |item: &Item| matches!(item, Item::Terminal(..)) || source.predicate(item).is_some();
    let mut copier = Copier {
        grammar,
        reads: shape::reaches(&source, &reads),
        copies: Map::default(),
        pending: Vec::new(),
        glued: Map::default(),
    };
    for &entry in &source.entries {
        copier.copy(entry, Mode::Skip);
    }
    for (index, &rule) in source.skip_rules.iter().enumerate() {
        copier.grammar.skip_rules[index] = copier.copy(rule, Mode::Skipped);
    }

    let mut splits_expression = false;
    while let Some((id, caller)) = copier.pending.pop() {
        let is_written = source.nonterminal(id).kind == NonterminalKind::Written;
        for &rule in &rules[id.index()] {
            let mode = match marks.get(&rule.origin.span) {
                Some(true) if is_written && caller != Mode::Skipped => Mode::Skip,
                Some(false) if is_written && caller != Mode::Skipped => Mode::NoSkip,
                _ => caller,
            };
            let mut copy = rule.clone();
            copy.head.nonterminal = copier.copies[&(id, caller)];
            for item in &mut copy.body {
                copier.redirect(item, mode);
            }
            let all_are = |flags: &[bool]| rule.body.iter().all(|item| item.is_nullable(flags));
            if mode != caller && !all_are(&zero_width) {
                add_gap(&mut copy, caller == Mode::Skip, all_are(&nullable));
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
        for mode in [Mode::Skip, Mode::NoSkip, Mode::Skipped] {
            copier.copy_operand(operand, mode);
        }
    }
    grammar.skip_rule_starts = dcg_grammar::first::bytes(grammar, &grammar.skip_rules);
}

fn add_gap(rule: &mut Rule, skips: bool, is_nullable: bool) {
    let start = is_nullable.then(|| rule.fresh_variable());
    if let Some(start) = &start {
        rule.body.insert(0, Item::SpanStart(start.clone()));
    }
    rule.body.push(Item::Gap(skips, start));
}

impl Copier<'_> {
    fn copy(&mut self, id: NonterminalId, mode: Mode) -> NonterminalId {
        let mode = if self.reads[id.index()] {
            mode
        } else {
            Mode::Skip
        };
        *self.copies.get_or_insert_with((id, mode), |_| {
            self.pending.push((id, mode));
            match mode {
                Mode::Skip => id,
                _ => self
                    .grammar
                    .add_nonterminal(self.grammar.nonterminal(id).clone()),
            }
        })
    }

    fn redirect(&mut self, item: &mut Item, mode: Mode) {
        match item {
            Item::Call(call) => call.nonterminal = self.copy(call.nonterminal, mode),
            Item::Terminal(terminal, _) if mode != Mode::Skip => {
                let grammar = &mut *self.grammar;
                *terminal = *self.glued.get_or_insert_with(*terminal, |_| {
                    grammar
                        .terminals
                        .push(grammar.terminals[terminal.index()].clone());
                    grammar.glued_terminals += 1;
                    TerminalId::new(grammar.terminals.len() - 1)
                });
            }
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
