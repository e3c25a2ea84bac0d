//! Repairs to a large link dictionary: a word also gets the formula of another with its subscript.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::Repair;
use crate::language::grammar::{Body, Formula, Name, Unkeyed, Word};
use crate::parse::lattice::{Lattice, tokens};
use crate::parse::model::{Model, WordId};
use crate::parse::{Parser, Request};
use crate::support::error::Result;

/// With fewer formulas, every word can be tried with each of them.
const FEWEST_FORMULAS: usize = 200;
const MOST_TOKENS: usize = 25;
/// For each subscript, the formulas that most words have.
const MOST_KINDS: usize = 40;
/// What a repair gains as ten times as many words have the formula, beside the cost of its linkage.
const POPULAR: f64 = 0.7;

/// The first word that has a formula, and how many do.
type Kind = (WordId, usize);

pub fn is_large(model: &Model) -> bool {
    model.links.all_formulas().count() > FEWEST_FORMULAS
}

fn kinds(model: &Model) -> FxHashMap<Name, Vec<Kind>> {
    let mut counts: FxHashMap<(Name, *const Formula), Kind> = FxHashMap::default();
    for id in model.lexicon.vocabulary() {
        let word = model.lexicon.word(id);
        if let Some((tag, formula)) = word.tag.zip(model.links.formula(id))
            && word.text.chars().all(char::is_alphabetic)
        {
            counts.entry((tag, Arc::as_ptr(formula))).or_insert((id, 0)).1 += 1;
        }
    }
    let mut kinds: FxHashMap<Name, Vec<Kind>> = FxHashMap::default();
    counts.into_iter().for_each(|((tag, _), kind)| kinds.entry(tag).or_default().push(kind));
    for alike in kinds.values_mut() {
        alike.sort_unstable_by_key(|&(word, count)| (std::cmp::Reverse(count), word));
        alike.truncate(MOST_KINDS);
    }
    kinds
}

pub fn candidates(parser: &Parser, tokens: &[String]) -> Result<Vec<Repair>> {
    let (model, kinds) = (&parser.model, kinds(&parser.model));
    let readings: Vec<Vec<(WordId, f64)>> =
        tokens.iter().map(|token| tokens::readings(model, token).to_vec()).collect();
    let mut repairs = Vec::new();
    for (at, token) in tokens.iter().enumerate().take(MOST_TOKENS) {
        for &(id, _) in readings[at].iter().filter(|_| tokens::is_known(model, token) && !token.starts_with('<')) {
            let word = model.lexicon.word(id);
            let (Some(alike), Some(own)) = (word.tag.and_then(|tag| kinds.get(&tag)), model.links.formula(id)) else {
                continue;
            };
            let mut choices = readings.clone();
            choices[at] = alike.iter().map(|&(like, count)| (like, POPULAR * (count as f64).log10())).collect();
            let Some(parse) = parser.parse_lattice(Lattice::of_choices(choices), Request::BEST)?.nth(model, 0)? else {
                continue;
            };
            let Some(like) = parse.words.iter().find(|like| like.tokens == (at..at + 1)) else { continue };
            let like: Word = model.lexicon.word(like.id);
            let formula = Formula::Or(vec![Formula::clone(own), Formula::Macro(like.classic().into())]);
            let reason = format!("`{}` would fit if it were like `{}`", word.token(), like.token());
            let repair =
                Repair::guess(Body::Link { word, formula: Unkeyed(formula.into()) }.into(), reason, parse.weight);
            repairs.push(Repair { is_wanted: true, ..repair });
        }
    }
    Ok(repairs)
}
