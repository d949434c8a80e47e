//! Rules in; out, just what a tree needs of them, as one row of steps.
//!
//! A tree has several nodes for each token, so reading each rule as it is stored would take longer than
//! the parse. A rule is outlined when it is first used, so a short sentence does not pay for a lexicon.

use crate::replay::walk::Extent;
use crate::tree::{Label, LabelId, TreeBuilder};
use dcg_grammar::{
    Grammar, Item, NonterminalKind, Rule, RuleId, SkipId, SkipSet, Terminal, TerminalId, Token,
    TokenValue,
};

/// A tag of its own is quicker to dispatch on than one that is packed into a field.
#[derive(Clone, Copy)]
#[repr(u8)]
pub(super) enum Step<'g> {
    Leaf(Leaf<'g>),
    Call,
    /// A call after which the rule has no step left, so that nothing has to return to it.
    LastCall,
    Return,
    /// This and the next two are as the [`Item`]s of their names.
    Gap(Skips<'g>),
    RegionStart,
    RegionEnd(Skips<'g>),
}

#[derive(Clone, Copy)]
pub(super) struct Leaf<'g> {
    pub terminal: TerminalId,
    pub label: LabelId,
    pub extent: Extent<'g>,
    pub skips: Skips<'g>,
}

pub(super) type Skips<'g> = Option<(SkipId, &'g SkipSet)>;

pub(super) fn skips(grammar: &Grammar, set: Option<SkipId>) -> Skips<'_> {
    set.map(|id| (id, grammar.skip_set(id)))
}

pub(super) struct Outline<'g> {
    /// The first is never used.
    pub steps: Vec<Step<'g>>,
    /// For each rule: its first step, or 0 until it is used; and one more than its label, or 0 if it
    /// makes no node. They are plain numbers since zeroed memory is free.
    rules: Vec<[u32; 2]>,
}

impl<'g> Outline<'g> {
    pub fn new(grammar: &Grammar) -> Self {
        Self {
            steps: vec![Step::Return],
            rules: vec![[0; 2]; grammar.rules.len()],
        }
    }

    /// The first step of a rule, and the label of its node.
    #[inline]
    pub fn of(
        &mut self,
        id: RuleId,
        grammar: &'g Grammar,
        builder: &mut TreeBuilder,
    ) -> (usize, Option<LabelId>) {
        let [first, label] = match self.rules[id.index()] {
            [0, _] => self.add(id, grammar, builder),
            known => known,
        };
        (first as usize, label.checked_sub(1).map(LabelId))
    }

    #[cold]
    fn add(&mut self, id: RuleId, grammar: &'g Grammar, builder: &mut TreeBuilder) -> [u32; 2] {
        let (rule, first) = (&grammar.rules[id.index()], self.steps.len());
        for item in &rule.body {
            self.steps.push(match *item {
                Item::Call(_) => Step::Call,
                Item::Terminal(terminal, _) => Step::Leaf(Leaf {
                    terminal,
                    label: builder.label(leaf_label(grammar, terminal, false)),
                    extent: Extent::of(grammar, terminal),
                    skips: skips(grammar, grammar.skips_after(terminal)),
                }),
                Item::Gap(set, _) => Step::Gap(skips(grammar, set)),
                Item::RegionStart(_) => Step::RegionStart,
                Item::RegionEnd(set, _) => Step::RegionEnd(skips(grammar, set)),
                _ => continue,
            });
        }
        match self.steps[first..].last_mut() {
            Some(last @ Step::Call) => *last = Step::LastCall,
            _ => self.steps.push(Step::Return),
        }
        let label = is_written(grammar, rule).then(|| builder.label(rule_label(grammar, rule)));
        self.rules[id.index()] = [first as u32, label.map_or(0, |label| label.0 + 1)];
        self.rules[id.index()]
    }
}

/// Only a rule that was written as one makes a node.
pub(super) fn is_written(grammar: &Grammar, rule: &Rule) -> bool {
    rule.origin.number != 0
        && grammar.nonterminal(rule.head.nonterminal).kind == NonterminalKind::Written
}

pub(super) fn rule_label(grammar: &Grammar, rule: &Rule) -> Label {
    let head = grammar.nonterminal(rule.head.nonterminal);
    Label::Rule {
        name: grammar.names.text(head.name).into(),
        number: rule.origin.number,
    }
}

pub(super) fn leaf_label(grammar: &Grammar, terminal: TerminalId, is_missing: bool) -> Label {
    let token = match grammar.terminals[terminal.index()] {
        Terminal::Token(token) => Some(&grammar.tokens[token.index()]),
        _ => None,
    };
    let token = token.filter(|token| is_declared(token));
    Label::Leaf {
        token: token.map(|token| token.name.as_str().into()),
        is_missing,
    }
}

/// A literal whose case is ignored, and a binary number, are tokens only to the engines.
fn is_declared(token: &Token) -> bool {
    let is_binary = matches!(
        token.value,
        TokenValue::BigEndian(_) | TokenValue::LittleEndian(_)
    );
    token.literal.is_none() && !is_binary
}
