//! The tokens that stand for each word.

use super::UNKNOWN_TOKEN;
use crate::language::grammar::Name;
use crate::parse::lattice::tokens;
use crate::parse::model::{Model, WordId};
use crate::support::index::Lists;

/// With their log weights, in alphabetical order. All unknown tokens count as one.
pub fn spellings(model: &Model) -> Lists<WordId, (Name, f64)> {
    let mut tokens: Vec<_> = model.layers.tokens().chain([(UNKNOWN_TOKEN.into(), &model.layers.unknown)]).collect();
    tokens.sort_unstable_by_key(|&(token, _)| token);
    let spelt = tokens
        .into_iter()
        .flat_map(|(token, senses)| senses.iter().map(move |&(word, weight)| (word, (token, weight))))
        .filter(|&(word, (token, _))| model.layers.weight_as_unknown(&model.lexicon, &token, word).is_none());
    Lists::new(model.lexicon.id_bound(), spelt)
}

/// The words that a token stands for, with log weights that agree with [`spellings`].
pub fn weighed_readings(model: &Model, token: &str) -> impl Iterator<Item = (WordId, f64)> {
    let weighed =
        move |(word, weight)| (word, model.layers.weight_as_unknown(&model.lexicon, token, word).unwrap_or(weight));
    tokens::readings(model, token).into_iter().map(weighed)
}
