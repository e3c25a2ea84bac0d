//! The command line.

use std::path::PathBuf;

use clap::builder::PossibleValuesParser;
use clap::{Args, Parser, Subcommand};

use crate::parse::Algorithm;
use crate::train::MODELS;

/// An interactive workbench for context-free, bilexical, dependency and link grammars.
///
/// With no command it opens a prompt, or runs the lines of standard input. The exit status is 0 for
/// success, 1 for a failed test or check, and 2 for an error.
#[derive(Parser)]
#[command(name = "bilex", version)]
pub struct Arguments {
    /// Grammars to load, or a session to replay, before the prompt opens
    pub files: Vec<PathBuf>,
    /// Go on with the last session that was edited at a prompt; `=list` lists them all, and `=N` takes one
    #[arg(long, value_name = "N|list", require_equals = true, value_parser = resume_choice)]
    pub resume: Option<Option<Resume>>,
    /// Print one JSON object for each line or sentence
    #[arg(long, global = true)]
    pub json: bool,
    /// Answer requests in JSON from another program, such as the Python package
    #[arg(long, exclusive = true)]
    pub serve: bool,
    /// Draw with ASCII characters only
    #[arg(long, global = true)]
    pub ascii: bool,
    /// Overwrite files without asking
    #[arg(long, global = true)]
    pub force: bool,
    /// Change a setting or limit, as `:set` does
    #[arg(long, global = true, value_name = "OPTION=VALUE")]
    pub set: Vec<String>,
    /// The parsing algorithm
    #[arg(long, short, global = true, value_name = "NAME", value_parser = PossibleValuesParser::new(Algorithm::names()), hide_possible_values = true)]
    pub algorithm: Option<String>,
    #[command(subcommand)]
    pub command: Option<Command>,
}

#[derive(Clone, Copy)]
pub enum Resume {
    List,
    Numbered(usize),
}

fn resume_choice(text: &str) -> Result<Resume, &'static str> {
    match text.parse() {
        Ok(number) if number > 0 => Ok(Resume::Numbered(number)),
        _ if text == "list" => Ok(Resume::List),
        _ => Err("write `list`, or a number from that list"),
    }
}

#[derive(Subcommand)]
pub enum Command {
    /// Run the lines of a script
    Run { script: PathBuf },
    /// Parse one sentence on each line, or the sentences of a CoNLL-U file
    Parse(Parse),
    /// Print a table of each token's surprisal and the next one's entropy, in bits
    Surprisal(Surprisal),
    /// Run a grammar's expectations, or a suite of `count : sentence` lines
    Test {
        grammar: PathBuf,
        suite: Option<PathBuf>,
        /// Run them again whenever one of the files changes, until Ctrl-C
        #[arg(long)]
        watch: bool,
    },
    /// Run a saved session again
    Replay {
        session: PathBuf,
        /// Report only the results that now differ, and exit with 1 if any does
        #[arg(long)]
        check: bool,
        /// Open the prompt, and wait after each line
        #[arg(long, conflicts_with = "check")]
        step: bool,
    },
    /// Learn a grammar from CoNLL-U or Penn brackets
    Train(Train),
    /// Score a grammar's parses against a treebank
    Eval(Eval),
    /// Print a completion script for a shell
    Completions { shell: clap_complete::Shell },
}

#[derive(Args)]
pub struct Jobs {
    /// How many threads to use; 0 is one for each core
    #[arg(long, short, default_value_t = 0, value_parser = clap::value_parser!(u16).range(0..=1024))]
    pub jobs: u16,
}

#[derive(Args)]
pub struct Batch {
    #[command(flatten)]
    pub jobs: Jobs,
    /// Where only the best parse is wanted, drop items this many times lighter than their rivals
    #[arg(long, value_name = "FACTOR")]
    pub beam: Option<String>,
}

#[derive(Args)]
pub struct Parse {
    /// A grammar file, or the name of a built-in example
    #[arg(required_unless_present = "scores", default_value = "-", hide_default_value = true)]
    pub grammar: PathBuf,
    /// Standard input, if left out or `-`
    pub sentences: Option<PathBuf>,
    /// Find only the best parse
    #[arg(long)]
    pub best: bool,
    /// Give the parser the tags in the CoNLL-U input
    #[arg(long)]
    pub gold_tags: bool,
    /// Read lines such as {"tokens": [...], "scores": [[...], ...]} instead, from FILE or `-`. The scores are
    /// natural logs, with a row for the root and each head. With no grammar, any projective tree is allowed
    #[arg(long, value_name = "FILE", conflicts_with_all = ["sentences", "gold_tags"])]
    pub scores: Option<PathBuf>,
    /// With --scores, also list the K best parses
    #[arg(long, value_name = "K", requires = "scores", conflicts_with = "best", value_parser = clap::value_parser!(u32).range(1..=100_000))]
    pub top: Option<u32>,
    /// With --scores, also give each arc's share of the total weight
    #[arg(long, requires = "scores", conflicts_with = "best")]
    pub marginals: bool,
    /// `tsv` is the count, the best log weight and the tree; `count` makes a suite for `bilex test`
    /// [default: conllu for CoNLL-U input, and otherwise tsv]
    #[arg(long, value_parser = ["tsv", "count", "brackets", "conllu", "json", "text", "latex", "svg"])]
    pub format: Option<String>,
    #[command(flatten)]
    pub batch: Batch,
}

#[derive(Args)]
pub struct Surprisal {
    /// A grammar file, or the name of a built-in example
    pub grammar: PathBuf,
    /// One sentence on each line; standard input, if left out or `-`
    pub sentences: Option<PathBuf>,
    #[command(flatten)]
    pub jobs: Jobs,
}

#[derive(Args)]
pub struct Train {
    #[arg(required = true)]
    pub treebanks: Vec<PathBuf>,
    /// Where to write the grammar
    #[arg(long, short, value_name = "GRAMMAR")]
    pub output: PathBuf,
    /// By default c for CoNLL-U and pcfg for brackets
    #[arg(long, value_parser = MODELS)]
    pub model: Option<String>,
    /// Also weigh sequences of 2 or 3 tags
    #[arg(long, value_name = "N")]
    pub ngram: Option<usize>,
    /// A head table to use instead of the built-in one
    #[arg(long, value_name = "FILE")]
    pub heads: Option<PathBuf>,
}

#[derive(Args)]
pub struct Eval {
    pub grammar: PathBuf,
    #[arg(required = true)]
    pub treebanks: Vec<PathBuf>,
    /// Give the parser the treebank's tags
    #[arg(long)]
    pub gold_tags: bool,
    #[command(flatten)]
    pub batch: Batch,
}
