//! A random grammar with its examples goes in; every question about each of them is checked.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::time::{Duration, Instant};

use dcg::load::{self, Loader};
use dcg_reference::{Answer, Binding, Case, Dice, Grammar, Item, Lexis};

use crate::complaint::{Checked, Complaint};
use crate::entry::Entry;
use crate::questions::{
    Expected, Questions, by_route, check_continuations, check_repairs, without_panic,
};
use crate::routes::Route;

/// These take longer than the other questions, so only one input in this many gets them.
const INPUTS_PER_CONTINUATION: usize = 3;
const INPUTS_PER_RECOVERY: usize = 24;
/// How often a smaller case is tried, each time by other routes, before it is taken to be right.
const TRIES: usize = 48;
/// After this long, a case is shown as it stands.
const SHRINKING_TIME: Duration = Duration::from_secs(5);

/// An input, with how it is asked about and what the reference says.
#[derive(Clone, Copy)]
pub struct Trial<'c> {
    pub input: &'c str,
    pub binding: Option<&'c Binding>,
    pub is_prefix: bool,
    pub answers: Option<&'c [Answer]>,
}

/// A grammar, and what the checks need to know of it.
pub struct Subject<'g> {
    pub entry: Entry<'g>,
    may_use_chart: bool,
    /// Whether each word of a sentence is one terminal, which no lookahead has a say in.
    has_plain_words: bool,
}

impl<'g> Subject<'g> {
    pub fn new(grammar: &Grammar, entry: Entry<'g>) -> Self {
        // These take in all the cases that `docs/queries.md` says are left to the chart.
        let mut may_use_chart = !grammar.is_offline_parsable()
            || grammar.has_empty_once()
            || grammar.has_layout_and_left_recursion();
        let mut has_plain_words = matches!(grammar.lexis, Lexis::Words);
        for mut rule in grammar.rules.clone() {
            may_use_chart |= rule.has_late_input();
            // Precedence can add a `not`.
            has_plain_words &= rule.precedence.is_none();
            rule.each_item(&mut |item| {
                has_plain_words &= !matches!(
                    item,
                    Item::Lookahead(..) | Item::Take(..) | Item::Within(..)
                );
            });
        }
        Self {
            entry,
            may_use_chart,
            has_plain_words,
        }
    }

    /// Checks one input, by the routes that the dice pick. A group of questions that gets a wrong
    /// answer is taken out of `asked`, and returned with the complaint.
    pub fn check(
        &self,
        trial: Trial<'_>,
        asked: &mut Vec<Questions>,
        dice: &mut Dice,
    ) -> Vec<(Questions, Complaint)> {
        let routes = Route::random(dice);
        let input = self.entry.input(trial.input);
        let query = self.entry.query(&input, trial.binding, trial.is_prefix);
        let mut wrong = Vec::new();
        let parses = without_panic(|| {
            let Some(expected) = Expected::new(&query, trial.answers, self.may_use_chart) else {
                return Ok(());
            };
            let mut ask = |questions, check: &mut dyn FnMut() -> Checked| {
                if asked.contains(&questions)
                    && let Err(complaint) = without_panic(check)
                {
                    asked.retain(|&other| other != questions);
                    wrong.push((questions, complaint));
                }
            };
            for route in &routes {
                if let Some(errors) = by_route(route, || expected.check_parses(&query, route))? {
                    ask(Questions::Errors, &mut || {
                        by_route(route, || expected.check_errors(&errors))
                    });
                }
            }
            if dice.one_in(INPUTS_PER_CONTINUATION) {
                ask(Questions::Continuations, &mut || {
                    self.check_start(trial, &routes, dice)
                });
            }
            if dice.one_in(INPUTS_PER_RECOVERY) {
                // `Backtrack` may put another parse first.
                let [memo, _, auto] = routes.clone();
                let ordered = [memo, auto];
                for route in &ordered {
                    ask(Questions::Recovery, &mut || {
                        by_route(route, || expected.check_recovery(&query, route))
                    });
                }
                ask(Questions::Repairs, &mut || check_repairs(&query, &ordered));
            }
            Ok(())
        });
        if let (Err(complaint), true) = (parses, asked.contains(&Questions::Parses)) {
            asked.retain(|&other| other != Questions::Parses);
            wrong.push((Questions::Parses, complaint));
        }
        for (_, complaint) in &mut wrong {
            let bind = trial
                .binding
                .map(|it| format!(".bind({}, {})", it.index, it.value));
            let prefix = if trial.is_prefix { ".prefix()" } else { "" };
            let bind = bind.unwrap_or_default();
            *complaint = complaint
                .clone()
                .after(format_args!("on {:?}{bind}{prefix}", trial.input));
        }
        wrong
    }

    /// Asks what can follow some start of the input.
    fn check_start(&self, trial: Trial<'_>, routes: &[Route], dice: &mut Dice) -> Checked {
        let cut = trial
            .input
            .floor_char_boundary(dice.below(trial.input.len() + 2));
        let (start, rest) = trial.input.split_at(cut);
        let is_sentence = trial
            .answers
            .is_some_and(|answers| answers.iter().any(|it| !it.is_faulty));
        let next = rest.split_whitespace().next().map(str::to_lowercase);
        let next = next.filter(|_| self.has_plain_words && is_sentence && !trial.is_prefix);
        let input = self.entry.input(start);
        let query = self.entry.query(&input, trial.binding, trial.is_prefix);
        check_continuations(&query, routes, next.as_deref())
            .map_err(|complaint| complaint.after(format_args!("cut to {start:?}")))
    }
}

/// A complaint about a case.
pub struct Finding {
    pub complaint: Complaint,
    questions: Questions,
    /// The number of the example, where it is about one.
    example: Option<usize>,
}

/// At most one finding for each group of questions.
fn check_examples(case: &Case, entry: Entry<'_>, asked: &[Questions]) -> Vec<Finding> {
    let subject = Subject::new(&case.grammar, entry);
    let answered = case.examples.iter().map(|example| Trial {
        input: &example.input,
        binding: example.binding.as_ref(),
        is_prefix: example.is_prefix,
        answers: Some(&example.answers),
    });
    let unanswered = case.unanswered.iter().map(|input| Trial {
        input,
        binding: None,
        is_prefix: case.examples[0].is_prefix,
        answers: None,
    });
    // The routes depend on the rules, so that one input takes different ones in different grammars.
    let mut hasher = DefaultHasher::new();
    case.grammar.rules_text().hash(&mut hasher);
    let (mut dice, mut asked, mut findings) =
        (Dice::new(hasher.finish()), asked.to_vec(), Vec::new());
    for (index, trial) in answered.chain(unanswered).enumerate() {
        for (questions, complaint) in subject.check(trial, &mut asked, &mut dice) {
            findings.push(Finding {
                complaint: complaint.after(case.grammar.macro_text("g").trim_end()),
                questions,
                example: (index < case.examples.len()).then_some(index),
            });
        }
        if asked.is_empty() {
            break;
        }
    }
    findings
}

fn first(findings: Vec<Finding>) -> Checked {
    findings
        .into_iter()
        .next()
        .map_or(Ok(()), |finding| Err(finding.complaint))
}

/// Checks every example of the case, and reports the first that is wrong.
pub fn check_case(case: &Case, entry: Entry<'_>) -> Checked {
    first(check_examples(case, entry, &Questions::PROMISED))
}

pub fn load(text: &str) -> Result<load::Grammar, Complaint> {
    let loaded = Loader::new().allow_bounded_cycles().macro_text(text);
    loaded.map_err(|error| Complaint::new("the grammar is refused", format!("{text}{error}")))
}

/// Loads the case's grammar at run time, and checks it.
pub fn check_loaded(case: &Case) -> Checked {
    first(findings(case, &Questions::PROMISED))
}

/// As [`check_loaded`], with all that it finds.
pub fn findings(case: &Case, asked: &[Questions]) -> Vec<Finding> {
    match load(&case.grammar.macro_text("g")) {
        Ok(grammar) => check_examples(case, Entry::Loaded(&grammar), asked),
        Err(complaint) => vec![Finding {
            complaint,
            questions: Questions::Parses,
            example: None,
        }],
    }
}

impl Finding {
    /// The complaint, for the smallest grammar and input that still get one on its topic.
    pub fn shrunk(&self, case: &Case) -> Complaint {
        let complaint = |case: &Case| {
            let repeated = Case {
                examples: vec![case.examples[0].clone(); TRIES],
                ..case.clone()
            };
            let found = findings(&repeated, &[self.questions]).pop()?;
            Some(found.complaint).filter(|found| found.topic == self.complaint.topic)
        };
        let deadline = Instant::now() + SHRINKING_TIME;
        let smallest = self.example.and_then(|example| {
            let case = Case {
                grammar: case.grammar.clone(),
                examples: vec![case.examples[example].clone()],
                unanswered: Vec::new(),
            };
            complaint(&case.shrunk(|case| Instant::now() < deadline && complaint(case).is_some()))
        });
        smallest.unwrap_or_else(|| self.complaint.clone())
    }
}
