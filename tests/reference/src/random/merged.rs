//! A case goes in; out comes one with the same parses, whose cycles only its arguments stop.

use super::Case;
use crate::meaning::flat::Flat;
use crate::{Call, Item, OwnedTerm, Tree};

const MERGED: &str = "merged";

impl Case {
    /// Makes all useful nonterminals but the entry into one, which has the old call as its argument.
    ///
    /// The case must have no precedence, repetition or lookahead, since those depend on names.
    #[must_use]
    pub fn merged(mut self) -> Self {
        let flat = Flat::new(&self.grammar);
        let heads = flat.useful_rules().into_iter().map(|rule| rule.head);
        let names: Vec<_> = heads
            .filter(|&head| head != 0)
            .map(|head| flat.names[head].clone())
            .collect();
        let names = &names[..];
        for rule in self.grammar.rules.iter_mut().filter(|rule| !rule.is_clause) {
            merge_call(&mut rule.head, names);
            rule.each_item(&mut |item| {
                if let Item::Call(call) = item {
                    merge_call(call, names);
                }
            });
        }
        for example in &mut self.examples {
            example
                .answers
                .iter_mut()
                .for_each(|answer| merge_tree(&mut answer.tree, names));
        }
        self
    }
}

fn merge_call(call: &mut Call, names: &[String]) {
    if names.contains(&call.name) {
        let arguments = OwnedTerm::apply("with", std::mem::take(&mut call.arguments));
        call.arguments = vec![OwnedTerm::atom(&call.name), arguments];
        call.name = MERGED.to_owned();
    }
}

fn merge_tree(tree: &mut Tree, names: &[String]) {
    if names.contains(&tree.name) {
        tree.name = MERGED.to_owned();
    }
    tree.children
        .iter_mut()
        .for_each(|child| merge_tree(child, names));
}
