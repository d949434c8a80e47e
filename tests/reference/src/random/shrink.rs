//! A case with one example goes in; out come the cases that are a little smaller.

use super::{Case, Example};
use crate::meaning::flat::Flat;
use crate::{Grammar, Item, Lexis, Rule, Terminal};

impl Case {
    /// The smallest case that removing rules, items, arguments and input leads to, while `is_wrong`
    /// holds of it. The case must have just one example.
    #[must_use]
    pub fn shrunk(mut self, is_wrong: impl Fn(&Self) -> bool) -> Self {
        loop {
            let example = &self.examples[0];
            let grammars = smaller_grammars(&self.grammar, example);
            let inputs = smaller_inputs(&self.grammar.lexis, example);
            let inputs = inputs
                .into_iter()
                .map(|input| (self.grammar.clone(), input));
            let candidates = inputs.chain(grammars);
            match candidates.filter_map(answered).find(&is_wrong) {
                Some(smaller) => self = smaller,
                None => return self,
            }
        }
    }
}

fn answered((grammar, mut example): (Grammar, Example)) -> Option<Case> {
    let flat = grammar.is_offline_parsable().then(|| Flat::new(&grammar))?;
    example.answers = flat.parses(&example.input, example.binding.as_ref(), example.is_prefix)?;
    Some(Case {
        grammar,
        examples: vec![example],
        unanswered: Vec::new(),
    })
}

fn smaller_inputs(lexis: &Lexis, example: &Example) -> Vec<Example> {
    let mut smaller = Vec::new();
    let mut edit = |change: &dyn Fn(&mut Example)| {
        let mut example = example.clone();
        change(&mut example);
        smaller.push(example);
    };
    if example.binding.is_some() {
        edit(&|example| example.binding = None);
    }
    if example.is_prefix {
        edit(&|example| example.is_prefix = false);
    }
    let (units, gap): (Vec<&str>, _) = match lexis {
        Lexis::Words => (example.input.split_whitespace().collect(), " "),
        _ => (example.input.split_inclusive(|_| true).collect(), ""),
    };
    for length in (1..=units.len()).rev() {
        for start in 0..=units.len() - length {
            let kept = [&units[..start], &units[start + length..]].concat();
            edit(&|example| example.input = kept.join(gap));
        }
    }
    smaller
}

fn smaller_grammars(grammar: &Grammar, example: &Example) -> Vec<(Grammar, Example)> {
    let mut smaller = Vec::new();
    let mut edit = |change: &dyn Fn(&mut Grammar)| {
        let mut grammar = grammar.clone();
        change(&mut grammar);
        smaller.push((grammar, example.clone()));
    };
    for rule in &grammar.rules {
        edit(&|grammar| {
            grammar
                .rules
                .retain(|other| other.head.name != rule.head.name)
        });
    }
    for (index, rule) in grammar.rules.iter().enumerate() {
        edit(&|grammar| drop(grammar.rules.remove(index)));
        for simpler in simpler_rules(rule) {
            edit(&|grammar| grammar.rules[index] = simpler.clone());
        }
        let is_bound = rule.head.name == grammar.entry.0 && example.binding.is_some();
        for place in (0..rule.head.arguments.len()).filter(|_| !is_bound) {
            edit(&|grammar| drop_argument(grammar, &rule.head.name, place));
        }
    }
    let size = grammar.rules_text().len();
    smaller.retain(|(grammar, _)| grammar.rules_text().len() < size);
    smaller
}

/// Whether a variable is an input may depend on any other item, so such a rule keeps its terms.
fn has_inputs(rule: &Rule) -> bool {
    let mut found = false;
    rule.clone().each_item(&mut |item| {
        found |= matches!(item, Item::Lookahead(_, _, inputs) if !inputs.is_empty());
    });
    found
}

fn simpler_rules(rule: &Rule) -> Vec<Rule> {
    let mut simpler = vec![rule.clone(), rule.clone()];
    (simpler[0].skips, simpler[1].precedence) = (None, None);
    let keeps_terms = has_inputs(rule);
    for (place, item) in rule.body.iter().enumerate() {
        let mut replacements: Vec<Vec<Item>> = Vec::new();
        let is_wrapper = matches!(item, Item::Spanned(..) | Item::Matched(..));
        if !keeps_terms
            || matches!(
                item,
                Item::Lookahead(..) | Item::Goal(_) | Item::Terminal(Terminal::Literal(_))
            )
        {
            replacements.push(Vec::new());
        }
        if !keeps_terms || is_wrapper {
            replacements.extend(
                item.clone()
                    .bodies_mut()
                    .into_iter()
                    .map(|body| body.to_vec()),
            );
        }
        for replacement in replacements {
            let mut rule = rule.clone();
            rule.body.splice(place..=place, replacement);
            simpler.push(rule);
        }
    }
    simpler
}

/// Leaves the grammar as it is where a repetition fills that argument, or a lookahead may need it.
fn drop_argument(grammar: &mut Grammar, name: &str, place: usize) {
    let (mut rules, mut is_needed) = (grammar.rules.clone(), false);
    for rule in &mut rules {
        let mut is_changed = rule.head.name == name;
        if is_changed {
            rule.head.arguments.remove(place);
        }
        rule.each_item(&mut |item| match item {
            Item::Call(call) | Item::Clause(call) | Item::Repeat(_, call, _)
                if call.name == name =>
            {
                is_changed = true;
                match place < call.arguments.len() {
                    true => drop(call.arguments.remove(place)),
                    false => is_needed = true,
                }
            }
            _ => {}
        });
        is_needed |= is_changed && has_inputs(rule);
    }
    if !is_needed {
        grammar.rules = rules;
        grammar.entry.1 -= usize::from(grammar.entry.0 == name);
    }
}
