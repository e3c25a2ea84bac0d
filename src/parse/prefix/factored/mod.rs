//! Prefixes under a grammar that is too large to spell out, such as a trained dependency model.
//!
//! Its weights stay as they were written, as defaults and exceptions, and no rule is made for a pair of
//! words. This works for automata, and for rules of one or two children without unary cycles.

mod circuit;
mod entries;
mod pass;
mod phrases;
mod prefix;
mod sample;
mod sums;
mod table;

use std::sync::Arc;

pub use prefix::FactoredPrefix;

use super::spellings::spellings;
use crate::language::grammar::Name;
use crate::parse::Parser;
use crate::parse::model::{Capability, Cat, Model, WordId};
use crate::parse::semiring::Uses;
use crate::support::error::Result;
use crate::support::graph::Components;
use crate::support::index::{IndexVec, Lists, index_vec};
use crate::support::limits::Limit;
use entries::{Entries, Kinds};
use sums::{Measure, ROOT_KIND, Sums};

/// Spelling out gives a chart to look at, and is left for as long as it takes this share of `max-ground`.
const SHARE_OF_GROUND: usize = 50;
/// A table has a cell for each category and kind. Frames for single words make that square.
const MOST_CELLS: usize = 2_000_000;
/// A weight this small may vanish beside its default, so what is possible is then worked out apart.
const FAINTEST_LOG: f64 = -25.0;

pub struct Factored {
    pub parser: Arc<Parser>,
    entries: Arc<Entries>,
    spellings: Lists<WordId, (Name, f64)>,
    /// Each category comes after those that unary steps make it of.
    unary_rank: Arc<IndexVec<Cat, usize>>,
    /// `None` where they diverge.
    weights: Option<Arc<Sums>>,
    /// `None` where the weights tell what is possible.
    support: Option<Arc<Sums>>,
}

/// `None` if the unary steps have a cycle.
fn unary_rank(model: &Model) -> Result<Option<IndexVec<Cat, usize>>> {
    let unary = model.productions.iter().filter(|production| production.children.len() == 1);
    let components = Components::of_pairs(model.categories.len(), unary.map(|own| (own.lhs, own.children[0].0)))?;
    let mut ranks = index_vec![0; model.categories.len()];
    for (rank, &cat) in components.members.all().iter().enumerate() {
        ranks[cat] = rank;
    }
    Ok(components.cycles().next().is_none().then_some(ranks))
}

impl Factored {
    /// `None` for a grammar that is better spelt out, or that can only be.
    pub fn new(parser: &Arc<Parser>) -> Result<Option<Factored>> {
        let model = &parser.model;
        let is_binary = || model.productions.iter().all(|production| matches!(production.children.len(), 1 | 2));
        if model.is_plain
            || model.has_features()
            || !model.has(Capability::Trees)
            || !model.layers.is_word_by_word()
            || !is_binary()
        {
            return Ok(None);
        }
        let (kinds, shapes) = (Kinds::new(model), model.shapes()?);
        let steps = model.productions.indices().filter(|&id| shapes.shape_of(id) == id).count();
        let is_small =
            !shapes.heads_matter() || kinds.len() * steps < model.limits.get(Limit::Ground) / SHARE_OF_GROUND;
        if is_small || kinds.len() * model.categories.len() > MOST_CELLS {
            return Ok(None);
        }
        let Some(unary_rank) = unary_rank(model)? else { return Ok(None) };
        let mut factored = Factored {
            parser: parser.clone(),
            entries: Arc::new(Entries::new(model, kinds)?),
            spellings: spellings(model),
            unary_rank: Arc::new(unary_rank),
            weights: None,
            support: None,
        };
        if model.productions.iter().all(|production| production.weight >= FAINTEST_LOG) {
            factored.weights = factored.damped(0.0)?;
        }
        if factored.weights.is_none() {
            let mut support = factored.sums(Measure::Support, 0.0)?;
            support.as_mut().map(Sums::keep_useful).transpose()?;
            factored.support = support.map(Arc::new);
            factored.weights = factored.damped(0.0)?;
        }
        Ok(Some(factored))
    }

    /// With a log factor taken from every word.
    fn damped(&self, damping: f64) -> Result<Option<Arc<Sums>>> {
        Ok(self.sums(Measure::Weights, damping)?.map(Arc::new))
    }

    fn sums(&self, measure: Measure, damping: f64) -> Result<Option<Sums>> {
        let spelt = |words: &[WordId]| {
            let spellings = words.iter().flat_map(|&word| self.spellings.get(word));
            spellings.map(|&(_, log)| measure.of_log(log - damping)).sum()
        };
        let mut words: Vec<f64> = self.entries.kinds.words.iter().map(spelt).collect();
        words[ROOT_KIND.index()] = 1.0;
        Sums::new(&self.parser.model, &self.entries, &words, measure, self.support.as_deref())
    }

    /// The log of the summed weight of all parses of all sentences.
    pub fn log_total(&self) -> f64 {
        self.weights.as_ref().map_or(f64::INFINITY, |sums| sums.total().ln())
    }

    /// How often each production is used in a sentence that is drawn by weight. The total must be finite.
    pub fn expected_uses(&self) -> Result<Uses> {
        let none = || Ok(index_vec![0.0; self.parser.model.productions.len()]);
        self.weights.as_ref().filter(|sums| sums.total() > 0.0).map_or_else(none, |sums| sums.expected_uses())
    }

    /// The heaviest token of each group of words, for a search that cannot try them all.
    pub fn typical_tokens(&self) -> Vec<Name> {
        let kinds = &self.entries.kinds;
        let heaviest = |members: &std::ops::Range<usize>| {
            let words = members.clone().flat_map(|kind| kinds.words.get(entries::KindId::new(kind)));
            let spellings =
                words.flat_map(|&word| self.spellings.get(word)).filter(|own| own.0 != super::UNKNOWN_TOKEN);
            spellings.max_by(|a, b| a.1.total_cmp(&b.1)).map(|own| own.0)
        };
        kinds.members.iter().filter_map(heaviest).collect()
    }
}
