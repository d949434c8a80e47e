//! Empty items that stood before a left corner, and are now matched after it.
//!
//! A span, a `not` or a `peek` among them means the position where the rule started. In: such items
//! and that position, as a term. Out: the items without their marks. A nonterminal with marks inside
//! gets a copy that takes the position as one more argument.

use crate::traced::Mode;
use crate::{Completion, NoPlan, Traced};
use dcg_grammar::{Item, NonterminalId, Rule, RuleTerm, shape, unify};

pub(crate) struct Moved<'g> {
    rules: Vec<Vec<(&'g Rule, Option<Completion>)>>,
    has_marks: Vec<bool>,
    copies: Vec<Option<NonterminalId>>,
    /// The nonterminals whose copies have no rules yet.
    pending: Vec<NonterminalId>,
}

impl<'g> Moved<'g> {
    pub fn new(source: &'g Traced) -> Self {
        Self {
            rules: source.rules_by_head(),
            has_marks: shape::reaches(&source.grammar, &Item::is_mark),
            copies: vec![None; source.grammar.nonterminals.len()],
            pending: Vec::new(),
        }
    }

    pub fn needs_start(&self, item: &Item) -> bool {
        item.is_mark()
            || item
                .as_call()
                .is_some_and(|call| self.has_marks[call.nonterminal.index()])
    }

    /// Gives the equations that stand for the marks.
    pub fn take_marks(
        &mut self,
        result: &mut Traced,
        items: &mut Vec<Item>,
        start: &RuleTerm,
    ) -> Result<Vec<(RuleTerm, RuleTerm)>, NoPlan> {
        if (items.iter()).any(|item| matches!(item, Item::Indent(_) | Item::RegionStart(_))) {
            return Err(NoPlan::LayoutBeforeLeftRecursion);
        }
        let mut equations = Vec::new();
        for item in items.iter_mut() {
            if let Item::Call(call) = item
                && self.has_marks[call.nonterminal.index()]
            {
                let callee = call.nonterminal;
                call.arguments.push(start.clone());
                call.nonterminal = *self.copies[callee.index()].get_or_insert_with(|| {
                    self.pending.push(callee);
                    let modes = [result.modes(callee), &[Mode::Decides]].concat();
                    result.add("at", &[callee], modes)
                });
            }
        }
        items.retain(|item| {
            if let Item::SpanStart(offset) | Item::SpanEnd([_, offset]) = item {
                equations.push((offset.clone(), start.clone()));
            }
            !item.is_mark()
        });
        Ok(equations)
    }

    pub fn add_rules(&mut self, result: &mut Traced) -> Result<(), NoPlan> {
        while let Some(id) = self.pending.pop() {
            if result.grammar.is_once(id) {
                return Err(NoPlan::OnceBeforeLeftRecursion);
            }
            for (rule, completion) in std::mem::take(&mut self.rules[id.index()]) {
                let mut rule = rule.clone();
                let start = rule.fresh_variable();
                let equations = self.take_marks(result, &mut rule.body, &start)?;
                rule.head.nonterminal = self.copies[id.index()].unwrap_or(id);
                rule.head.arguments.push(start);
                if let Some(rule) = unify::solve(&rule, &equations)? {
                    result.push(rule, completion);
                }
            }
        }
        Ok(())
    }
}
