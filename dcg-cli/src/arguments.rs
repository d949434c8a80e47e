//! The command line. Its doc comments are the help text.

use clap::{Args, Parser, Subcommand, ValueEnum, builder::PossibleValuesParser};
use dcg_compiler::{Allow, Symbol};
use dcg_runtime::{InputKind, Limits};
use std::num::NonZeroUsize;
use std::path::PathBuf;

/// Check, transform, export and run a definite clause grammar.
#[derive(Debug, Parser)]
#[command(name = "dcg", version)]
#[command(
    after_help = "Exit status: 0; 1 for no parse; 2 for a bad grammar or call, or another error."
)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Debug, Subcommand)]
pub enum Command {
    /// Show errors and warnings, then what is nullable, left-recursive, a choice and ambiguous
    Check(Check),
    /// Print a stage of the transformation, or a Prolog program
    Transform(Transform),
    /// Parse a sentence, or each line of standard input
    Parse(Parse),
    /// List the sentences up to a length, shortest first, each with its answer
    Generate(Generate),
}

#[derive(Clone, Debug, Args)]
pub struct GrammarFile {
    /// A .dcg or .abnf file, a .rs file that holds a dcg!, or a Prolog file
    pub file: PathBuf,
    /// The entry; a name alone has no arguments [default: the first entry, or else the first rule]
    #[arg(long, value_name = "NAME/ARITY", value_parser = entry)]
    pub start: Option<Symbol>,
    /// What a Prolog or ABNF file reads; a dcg! says so itself [default: words; str for ABNF]
    #[arg(long, value_name = "KIND")]
    pub input: Option<Input>,
    /// As #![allow(…)] in the macro
    #[arg(long, value_name = "SETTING", value_delimiter = ',')]
    #[arg(value_parser = PossibleValuesParser::new(Allow::NAMES))]
    pub allow: Vec<String>,
    /// Which grammar to take from a .rs file that holds several
    #[arg(long, value_name = "NAME")]
    pub grammar: Option<String>,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
pub enum Input {
    /// Text split at white space
    Words,
    /// Text, as in `for str`
    Str,
    /// The bytes of the text
    Bytes,
    /// The list of the text's code points
    Codes,
    /// The list of the text's characters
    Chars,
    /// A Prolog list, such as '[1, +, id(x)]'
    Terms,
}

fn entry(text: &str) -> Result<Symbol, String> {
    if text.contains('/') {
        text.parse()
    } else {
        format!("{text}/0").parse()
    }
}

impl From<Input> for InputKind {
    fn from(input: Input) -> Self {
        match input {
            Input::Words => Self::Words,
            Input::Str => Self::Str,
            Input::Bytes => Self::Bytes,
            Input::Codes => Self::Codes,
            Input::Chars => Self::Chars,
            Input::Terms => Self::Tokens,
        }
    }
}

#[derive(Debug, Args)]
pub struct Check {
    #[command(flatten)]
    pub source: GrammarFile,
    /// The most terminals in a sentence that the search for ambiguity tries
    #[arg(long, value_name = "N", default_value = "40")]
    pub max_tokens: usize,
    /// The most steps for that whole search; 0 leaves it out
    #[arg(long, value_name = "N", default_value = "250000000")]
    pub max_steps: u64,
}

#[derive(Debug, Args)]
pub struct Transform {
    #[command(flatten)]
    pub source: GrammarFile,
    /// How far to go
    #[arg(long, default_value = "final")]
    pub stage: Stage,
    /// Print a program for SWI-Prolog and GNU Prolog instead
    #[arg(long, conflicts_with = "stage")]
    pub prolog: bool,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
pub enum Stage {
    /// Without empty productions (DCG)
    NoEmpty,
    /// As rules of g, t and d (DCG′)
    Encoded,
    /// Without left recursion (DCG″)
    Final,
    /// The rules that the backtracking engine runs
    Plan,
}

#[derive(Debug, Args)]
pub struct Parse {
    #[command(flatten)]
    pub source: GrammarFile,
    /// Without one: each line of standard input, or a prompt at a terminal
    #[arg(allow_negative_numbers = true)]
    pub sentence: Option<String>,
    /// Parse all of this file as one input; `-` is standard input
    #[arg(long = "file", value_name = "PATH", conflicts_with = "sentence")]
    pub whole_file: Option<PathBuf>,
    #[command(flatten)]
    pub show: Show,
    #[command(flatten)]
    pub limits: LimitOptions,
}

/// What to print for each sentence.
#[derive(Clone, Copy, Debug, Args)]
pub struct Show {
    /// Print only the number of parses
    #[arg(long, conflicts_with_all = ["first", "tree", "svg", "max_parses"])]
    pub count: bool,
    /// Print only the first parse
    #[arg(long, conflicts_with = "max_parses")]
    pub first: bool,
    /// Report every error, and print the first parse of the input as repaired
    #[arg(long, conflicts_with_all = ["count", "max_parses"])]
    pub recover: bool,
    /// The most parses to print for one sentence
    #[arg(long, value_name = "N", default_value = "100")]
    pub max_parses: NonZeroUsize,
    /// Draw the tree of each parse
    #[arg(long, conflicts_with_all = ["svg", "json"])]
    pub tree: bool,
    /// Print the tree of the first parse as SVG
    #[arg(long, conflicts_with_all = ["json", "max_parses"])]
    pub svg: bool,
    /// Print one line of JSON for each sentence
    #[arg(long)]
    pub json: bool,
    /// Print the work of finding the first parse, for each nonterminal
    #[arg(long, conflicts_with_all = ["count", "first", "recover", "max_parses", "tree", "svg", "json"])]
    pub profile: bool,
    /// Print the calls that the rules make, nested
    #[arg(long, conflicts_with_all = ["count", "first", "recover", "max_parses", "tree", "svg", "json"])]
    pub trace: bool,
}

#[derive(Debug, Args)]
pub struct Generate {
    #[command(flatten)]
    pub source: GrammarFile,
    /// The most terminals in a sentence [default with --random: 100]
    #[arg(long, value_name = "N", required_unless_present = "random")]
    pub max_tokens: Option<usize>,
    /// This many sentences at random, in place of all of them
    #[arg(long, value_name = "COUNT")]
    pub random: Option<usize>,
    /// The same seed gives the same random sentences
    #[arg(long, value_name = "N", requires = "random", default_value_t = 0)]
    pub seed: u64,
    /// One JSON object for each sentence, which keeps line ends and tabs
    #[arg(long)]
    pub json: bool,
    /// Only the sentences whose answer unifies with this, such as 's(np(_),VP)'
    #[arg(long, value_name = "TERM")]
    pub goal: Option<String>,
    #[command(flatten)]
    pub limits: LimitOptions,
}

#[derive(Clone, Copy, Debug, Args)]
#[command(next_help_heading = "Limits")]
pub struct LimitOptions {
    /// The most steps to find one answer
    #[arg(long, value_name = "N")]
    pub max_steps: Option<u64>,
    /// The most memory for one sentence
    #[arg(long, value_name = "BYTES")]
    pub max_memory: Option<usize>,
}

impl From<LimitOptions> for Limits {
    fn from(options: LimitOptions) -> Self {
        let limits = Self::new();
        let limits = options
            .max_steps
            .map_or(limits, |steps| limits.steps(steps));
        options
            .max_memory
            .map_or(limits, |bytes| limits.memory(bytes))
    }
}
