//! What a grammar's `%scorer` makes of one sentence: a few senses for each token, and scores for its arcs.

use std::sync::Arc;

use super::tokens::{self, Input};
use crate::language::formats::conllu;
use crate::parse::model::{Model, WordId};
use crate::parse::scorer::Scorer;
use crate::parse::scorer::keys::Form;
use crate::parse::scores::Scores;
use crate::support::error::Result;
use crate::support::interrupt;

/// A token keeps the tags that are at least this likely, as a share of its likeliest.
const LEAST_SHARE: f32 = 0.25;

/// The tokens as typed, without the tags that pick their senses.
pub fn forms(model: &Model, input: &(impl Input + ?Sized)) -> Arc<[Form]> {
    let form = |typed| Form::new(&conllu::as_token(tokens::before_picked_tag(model, typed).unwrap_or(typed)));
    (0..input.pieces().len()).map(|piece| form(input.unfolded(piece))).collect()
}

/// The grammar says which senses a token may have, and its weights for them count in the tagging.
/// A sense whose tag the tagger does not know is left as it is. Scores that came with the sentence
/// take the place of the scorer's own.
pub fn scores(model: &Model, scorer: &Scorer, input: &(impl Input + ?Sized), forms: &[Form]) -> Result<Scores> {
    let tags = scorer.tags.len();
    let tag_of = |word: WordId| scorer.tag(model.lexicon.word(word).tag?).map(usize::from);
    let mut senses = Vec::new();
    let mut priors = vec![f32::NEG_INFINITY; forms.len() * tags];
    for (at, (token, priors)) in input.pieces().iter().zip(priors.chunks_mut(tags)).enumerate() {
        let given = input.scores().and_then(|scores| scores.senses.get(at)?.clone());
        let readings = given.unwrap_or_else(|| tokens::readings(model, token).into_vec());
        for &(word, weight) in &readings {
            if let Some(tag) = tag_of(word) {
                priors[tag] = priors[tag].max(weight as f32);
            }
        }
        if !priors.iter().any(|prior| prior.is_finite()) {
            priors.fill(0.0);
        }
        senses.push(readings);
    }
    let probabilities = scorer.tagger.probabilities(forms, &priors);
    for ((readings, probabilities), priors) in
        senses.iter_mut().zip(probabilities.chunks(tags)).zip(priors.chunks(tags))
    {
        let least = LEAST_SHARE * probabilities.iter().copied().fold(0.0, f32::max);
        readings.retain_mut(|(word, weight)| {
            let Some(tag) = tag_of(*word) else { return true };
            *weight += f64::from(probabilities[tag].ln() - priors[tag]);
            probabilities[tag] >= least
        });
    }
    let mut scores = match input.scores() {
        Some(given) => Scores::clone(given),
        None => {
            let logs = scorer.arc_scores(forms, &probabilities);
            interrupt::check()?;
            let row = |head: Option<usize>| head.map_or(0, |head| head + 1) * forms.len();
            Scores::new(forms.len(), |head, dependent| logs[row(head) + dependent].into())
        }
    };
    scores.senses = senses.into_iter().map(Some).collect();
    Ok(scores)
}
