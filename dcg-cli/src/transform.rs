//! `dcg transform`: a grammar in; one of the paper's stages, the rules that really run, or a Prolog
//! program out.

use crate::arguments::{Stage, Transform};
use crate::status::{Failure, Status};
use crate::{diagnostics, load};
use dcg_cli::export;
use dcg_compiler::{print, transform};
use dcg_grammar::paper::PaperProgram;
use dcg_grammar::{Grammar, skeleton};
use std::io::{self, Write};

pub fn run(arguments: &Transform) -> Result<Status, Failure> {
    let mut compilation = load::compile(&arguments.source);
    let grammar = load::grammars(&mut compilation)?.runnable;
    let show = |stage| match transform::refusal(&grammar) {
        Some(error) => Err(vec![error.help("`--stage plan` prints the rules that run")]),
        None => Ok(transform::show(&grammar, stage)),
    };
    let text = match arguments.stage {
        _ if arguments.prolog => export::export(&grammar),
        Stage::NoEmpty => show(transform::Stage::NoEmpty),
        Stage::Encoded => show(transform::Stage::Encoded),
        Stage::Final => show(transform::Stage::Final),
        Stage::Plan => Ok(planned_rules(&grammar, compilation.paper.as_ref())),
    };
    let text = text.map_err(|errors| diagnostics::refuse(&compilation.sources, &errors))?;
    io::stdout().write_all(text.as_bytes())?;
    Ok(Status::Success)
}

/// The planner's rules, as they are before it merges those of each nonterminal into branches.
fn planned_rules(grammar: &Grammar, paper: Option<&PaperProgram>) -> String {
    let (mut planned, title) = match dcg_plan::plan(grammar, paper, dcg_plan::Sizes::INTERPRETED) {
        Ok(plan) => (plan.grammar, ""),
        Err(_) => (
            grammar.clone(),
            "% This grammar has no plan. The memoising engine runs these rules.\n",
        ),
    };
    skeleton::remove_useless(&mut planned);
    transform::make_names_distinct(&mut planned, &[]);
    planned.rules.sort_by_key(|rule| rule.head.nonterminal);
    title.to_owned() + &print::grammar(&planned)
}
