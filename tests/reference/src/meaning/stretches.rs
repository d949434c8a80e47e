//! The skeleton and an input go in; out comes where each call that is asked about can end.
//!
//! It is a least fixed point: every call met so far is worked out again until none gains an end.

use std::collections::BTreeMap;
use std::collections::btree_map::Entry;

use super::flat::{Flat, FlatItem, FlatRule, Scope};
use super::scan::Scanner;
use crate::{OwnedTerm, Skips};

/// What the callers of a rule decide for it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Context<'a> {
    /// What is skipped between its terminals, and what before the first.
    inside: Skips,
    before: Skips,
    /// Where the input ends for it.
    pub end: usize,
    /// The white space of the enclosing `indented`.
    indentation: &'a str,
}

impl Context<'_> {
    pub fn of_entry(input: &str) -> Self {
        Self {
            inside: Skips::Usual,
            before: Skips::Usual,
            end: input.len(),
            indentation: "",
        }
    }
}

/// A nonterminal, from the offset at which the terminal before it ended.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Start<'a> {
    pub head: usize,
    pub from: usize,
    pub context: Context<'a>,
}

/// One use of a rule.
#[derive(Clone, Copy)]
pub(crate) struct Use<'a> {
    context: Context<'a>,
    from: usize,
}

impl<'a> Use<'a> {
    pub fn new(rule: &FlatRule, Start { from, context, .. }: Start<'a>) -> Self {
        let inside = rule.skips.unwrap_or(context.inside);
        let context = Context { inside, ..context };
        Self { context, from }
    }

    /// The context of a step. Once the rule has read a terminal, it is the smallest that holds both
    /// that one and the next.
    pub fn context_at(self, at: usize) -> Context<'a> {
        let Context { inside, before, .. } = self.context;
        Context {
            before: if at == self.from { before } else { inside },
            ..self.context
        }
    }
}

pub(crate) struct Stretches<'a> {
    pub flat: &'a Flat<'a>,
    pub scanner: Scanner<'a>,
    ends: BTreeMap<Start<'a>, Vec<usize>>,
    /// The calls whose ends may still grow.
    unsettled: Vec<Start<'a>>,
    /// Whether an `aligned` was tried at the end of the input, where there is no terminal to ask about.
    pub is_unsure: bool,
}

impl<'a> Stretches<'a> {
    pub fn new(flat: &'a Flat<'a>, scanner: Scanner<'a>) -> Self {
        Self {
            flat,
            scanner,
            ends: BTreeMap::new(),
            unsettled: Vec::new(),
            is_unsure: false,
        }
    }

    /// All the ends of a call, in order. Those of the calls that it makes are then complete too.
    pub fn all_ends(&mut self, start: Start<'a>) -> Vec<usize> {
        self.known_ends(start);
        let mut has_grown = true;
        while has_grown {
            let calls = self.unsettled.clone();
            has_grown = false;
            for &call in calls.iter().rev() {
                has_grown |= self.work_out(call);
            }
            has_grown |= self.unsettled.len() > calls.len();
        }
        self.unsettled.clear();
        self.ends[&start].clone()
    }

    fn known_ends(&mut self, start: Start<'a>) -> &[usize] {
        if let Entry::Vacant(vacant) = self.ends.entry(start) {
            vacant.insert(Vec::new());
            self.unsettled.push(start);
            self.work_out(start);
        }
        &self.ends[&start]
    }

    /// Says whether the call has gained an end.
    fn work_out(&mut self, start: Start<'a>) -> bool {
        let mut ends = Vec::new();
        for (_, rule) in self.flat.rules_of(start.head) {
            ends.extend(self.after(&rule.body, Use::new(rule, start), start.from));
        }
        ends.sort_unstable();
        ends.dedup();
        let count = ends.len();
        self.ends.insert(start, ends).map_or(0, |old| old.len()) < count
    }

    /// Where some steps of a rule can end.
    pub fn after(&mut self, steps: &[FlatItem], rule: Use<'a>, from: usize) -> Vec<usize> {
        let (mut reached, mut next) = (vec![from], Vec::new());
        for step in steps {
            for at in reached.drain(..) {
                self.moves(step, rule.context_at(at), at, &mut |_, to| next.push(to));
            }
            next.sort_unstable();
            next.dedup();
            std::mem::swap(&mut reached, &mut next);
        }
        reached
    }

    /// Where the first terminal of a step would start.
    pub fn start(&self, context: Context, from: usize) -> usize {
        self.scanner.skip(context.before, from)
    }

    /// Gives each end of one step, with the context that the step has on the way there.
    pub fn moves(
        &mut self,
        step: &FlatItem,
        context: Context<'a>,
        from: usize,
        give: &mut dyn FnMut(Context<'a>, usize),
    ) {
        let (scanner, start) = (self.scanner.up_to(context.end), self.start(context, from));
        let counted = |count: &OwnedTerm| {
            let ends = scanner.unit_ends(from);
            match *count {
                OwnedTerm::Int(count) => Vec::from_iter(ends.get(count as usize).copied()),
                _ => ends,
            }
        };
        let mut call = |head, context, only_end: Option<usize>| {
            let ends = self.known_ends(Start {
                head,
                from,
                context,
            });
            for &to in ends {
                if only_end.is_none_or(|end| end == to) {
                    give(context, to);
                }
            }
        };
        match step {
            FlatItem::Call(callee, _) | FlatItem::Clause(callee, _) => call(*callee, context, None),
            FlatItem::Scoped(Scope::Within(count), callee, _) => {
                for end in counted(count) {
                    call(*callee, Context { end, ..context }, Some(end));
                }
            }
            FlatItem::Scoped(Scope::Block, callee, _) => {
                if let Some(indentation) = scanner.indentation(start)
                    && indentation.len() > context.indentation.len()
                    && indentation.starts_with(context.indentation)
                {
                    let context = Context {
                        indentation,
                        ..context
                    };
                    call(*callee, context, None);
                }
            }
            FlatItem::Terminal(terminal) => {
                if let Some(to) = scanner.end_of(terminal, start.min(context.end)) {
                    give(context, to);
                }
            }
            FlatItem::Take(count, _) => counted(count).into_iter().for_each(|to| give(context, to)),
            FlatItem::Aligned { is_written } if start == context.end => {
                self.is_unsure |= is_written;
            }
            FlatItem::Aligned { .. } if scanner.indentation(start) != Some(context.indentation) => {
            }
            _ => give(context, from),
        }
    }
}
