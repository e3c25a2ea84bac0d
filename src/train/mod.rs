//! Grammars learned from treebanks, their scores, and weights learned from plain sentences.

mod automata;
mod decoder;
pub mod evaluate;
mod head_shares;
mod head_table;
mod lexicon;
mod marks;
mod model_c;
mod model_d;
mod phrases;
pub mod reestimate;
mod scored;
mod treebank;

pub use treebank::Treebank;

use crate::language::formats::Noted;
use crate::language::grammar::{Body, Cutting, Statement, Unkeyed};
use crate::support::error::{Error, Result};

pub const MODELS: [&str; 5] = ["c", "d", "scored", "pcfg", "bilexical"];

/// Is told how a long run is getting on.
pub type Progress = fn(&str);

#[derive(Default)]
pub struct Options<'a> {
    /// One of [`MODELS`]; by default `c` for dependencies and `pcfg` for brackets.
    pub model: Option<&'a str>,
    /// The length of the tag sequences to weigh: 2 or 3.
    pub ngram: Option<usize>,
    /// The name and text of a head table.
    pub heads: Option<(&'a str, &'a str)>,
}

pub fn train(treebank: &Treebank, options: &Options, progress: Progress) -> Result<Noted<Vec<Statement>>> {
    let model = options.model.unwrap_or(if treebank.trees.is_empty() { "c" } else { "pcfg" });
    let of_dependencies = matches!(model, "c" | "d" | "scored");
    if !MODELS.contains(&model) {
        return Err(
            Error::usage(format!("there is no model `{model}`")).hint(format!("the models are {}", MODELS.join(", ")))
        );
    } else if of_dependencies != treebank.trees.is_empty() {
        let (needs, others) =
            if of_dependencies { ("CoNLL-U", "pcfg and bilexical") } else { ("Penn brackets", "c, d and scored") };
        return Err(
            Error::usage(format!("model {model} is trained on {needs}")).hint(format!("this treebank suits {others}"))
        );
    } else if options.ngram.is_some_and(|length| !matches!(model, "c" | "d") || !(2..=3).contains(&length)) {
        return Err(Error::usage("--ngram takes 2 or 3, with model c or d"));
    } else if options.heads.is_some() && of_dependencies {
        return Err(Error::usage("a head table is for Penn brackets; CoNLL-U gives the heads itself"));
    }
    let mut declarations: Vec<Statement> = vec![Body::Tokens(Unkeyed(Cutting::Punctuation)).into()];
    let statements = if of_dependencies {
        declarations.push(Body::Case(Unkeyed(true)).into());
        let corpus = lexicon::Corpus::new(&treebank.sentences)?;
        let mut statements = match model {
            "c" => model_c::train(&corpus)?,
            "d" => model_d::train(&corpus, progress)?,
            _ => scored::train(&corpus, &treebank.sentences, progress)?,
        };
        statements.extend(options.ngram.into_iter().flat_map(|length| corpus.ngrams(length)));
        statements
    } else {
        let (name, text) =
            options.heads.unwrap_or(("the built-in head table", include_str!("../../grammars/penn.heads")));
        phrases::train(&treebank.trees, &head_table::HeadTable::read(name, text)?, model == "bilexical")?
    };
    Ok(Noted { value: declarations.into_iter().chain(statements).collect(), notes: treebank.notes() })
}
