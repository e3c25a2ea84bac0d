//! What is learned.

use rustc_hash::FxHashMap;

use super::keys::{Form, Key, class_scores};
use super::tagger::{self, Chain, Known};

/// Hashed weights, as multiples of a unit.
pub struct Table {
    pub unit: f32,
    pub weights: Vec<i8>,
}

impl Table {
    pub fn rounded(weights: &[f32]) -> Table {
        let unit = weights.iter().fold(f32::EPSILON, |most, weight| weight.abs().max(most)) / f32::from(i8::MAX);
        Table { unit, weights: weights.iter().map(|weight| (weight / unit).round() as i8).collect() }
    }
}

pub struct Tagger {
    pub lexicon: FxHashMap<Key, Known>,
    pub table: Table,
    /// The weight of each tag before each tag.
    pub steps: Vec<f32>,
}

impl Tagger {
    /// By token and then tag, as are the log weights that they start from. Each token needs a finite one of those.
    pub fn probabilities(&self, forms: &[Form], priors: &[f32]) -> Vec<f32> {
        let tags = self.steps.len().isqrt();
        let known: Vec<Known> = forms.iter().map(|form| *self.lexicon.get(&form.word).unwrap_or(&Known::NOT)).collect();
        let style = tagger::style(forms);
        let mut scores = vec![0.0; forms.len() * tags];
        for (at, scores) in scores.chunks_mut(tags).enumerate() {
            class_scores(&self.table.weights, &tagger::features(forms, &known, style, at), self.table.unit, scores);
            for (score, prior) in scores.iter_mut().zip(&priors[at * tags..]) {
                *score += prior;
            }
        }
        Chain::new(scores, &self.steps, tags).probabilities
    }
}

/// The likeliest tag, and the next if the tagger is in doubt or else the same again.
pub fn choices(probabilities: &[f32]) -> (u8, u8) {
    const DOUBT: f32 = 0.1;
    let best = tagger::best(probabilities);
    let others = (0..probabilities.len()).filter(|&tag| tag != best && probabilities[tag] >= DOUBT);
    (best as u8, others.max_by(|&a, &b| probabilities[a].total_cmp(&probabilities[b])).unwrap_or(best) as u8)
}
