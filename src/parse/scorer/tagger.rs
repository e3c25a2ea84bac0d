//! The probability of each tag at each token, by a chain conditional random field.

use super::keys::{ABSENT, Form, Key, combined, near};

/// What the treebank shows of a word.
#[derive(Clone, Copy)]
pub struct Known {
    /// A key for the set of its usual tags.
    pub class: Key,
    pub commonest: Key,
}

impl Known {
    pub const NOT: Known = Known { class: ABSENT - 1, commonest: ABSENT - 1 };
}

/// `style` is [`style`] of the sentence.
pub fn features(forms: &[Form], known: &[Known], style: Key, at: usize) -> [Key; 38] {
    let form = |offset| near(forms, at, offset).unwrap_or(&Form::ABSENT);
    let class = |offset| near(known, at, offset).map_or(ABSENT, |known| known.class);
    let usual = |offset| near(known, at, offset).map_or(ABSENT, |known| known.commonest);
    let (own, before, after) = (form(0), form(-1), form(1));
    combined([
        &[own.word],
        &[own.word, own.shape],
        &[own.shape, Key::from(at == 0), style],
        &[own.shape, own.length],
        &[own.shape, class(0), Key::from(at == 0)],
        &[own.shape, own.suffixes[1]],
        &[own.prefixes[0]],
        &[own.prefixes[1]],
        &[own.prefixes[2]],
        &[own.prefixes[3]],
        &[own.suffixes[0]],
        &[own.suffixes[1]],
        &[own.suffixes[2]],
        &[own.suffixes[3]],
        &[own.suffixes[4]],
        &[before.word],
        &[after.word],
        &[form(-2).word],
        &[form(2).word],
        &[before.word, own.word],
        &[own.word, after.word],
        &[before.suffixes[1]],
        &[after.suffixes[1]],
        &[before.shape, own.shape],
        &[own.shape, after.shape],
        &[before.shape, own.shape, after.shape],
        &[class(0)],
        &[usual(0)],
        &[class(-1)],
        &[class(1)],
        &[usual(-2), usual(-1)],
        &[usual(1), usual(2)],
        &[usual(-1), usual(1)],
        &[class(0), usual(1)],
        &[class(0), usual(-1)],
        &[own.word, usual(1)],
        &[own.word, usual(-1)],
        &[own.word, usual(1), usual(2)],
    ])
}

/// How many of the words have a shape like `Title`, in thirds. A capital says little in a heading.
pub fn style(forms: &[Form]) -> Key {
    let title = Form::new("Aa").shape;
    (3 * forms.iter().filter(|form| form.shape == title).count() / forms.len().max(1)) as Key
}

/// The sums over the paths to each tag and from it, scaled at each token.
pub struct Chain {
    pub forward: Vec<f32>,
    /// These include the tag's own weight.
    pub backward: Vec<f32>,
    /// By token, then tag.
    pub probabilities: Vec<f32>,
}

impl Chain {
    /// `scores` are logs, by token and then tag. `steps` are plain weights, by tag and then next tag.
    pub fn new(mut scores: Vec<f32>, steps: &[f32], tags: usize) -> Chain {
        scores.chunks_mut(tags).for_each(softmax);
        let mut forward = vec![0.0; scores.len()];
        for start in (0..scores.len()).step_by(tags) {
            let (done, rest) = forward.split_at_mut(start);
            let own = &mut rest[..tags];
            if start == 0 {
                own.fill(1.0);
            }
            for (&before, steps) in done[start.saturating_sub(tags)..].iter().zip(steps.chunks(tags)) {
                for (sum, step) in own.iter_mut().zip(steps) {
                    *sum += before * step;
                }
            }
            multiply(own, &scores[start..]);
        }
        let mut probabilities = forward.clone();
        let mut backward = scores;
        let mut onward = vec![0.0; tags];
        for start in (0..backward.len()).step_by(tags).skip(1).rev() {
            for (sum, steps) in onward.iter_mut().zip(steps.chunks(tags)) {
                *sum = steps.iter().zip(&backward[start..]).map(|(step, after)| step * after).sum();
            }
            multiply(&mut backward[start - tags..start], &onward);
            multiply(&mut probabilities[start - tags..start], &onward);
        }
        Chain { forward, backward, probabilities }
    }
}

/// Multiplies shares by factors, and makes them sum to 1 again.
fn multiply(shares: &mut [f32], factors: &[f32]) {
    for (share, factor) in shares.iter_mut().zip(factors) {
        *share *= factor;
    }
    normalise(shares);
}

pub fn normalise(shares: &mut [f32]) {
    let scale = shares.iter().sum::<f32>().recip();
    for share in shares {
        *share *= scale;
    }
}

/// From log weights to probabilities.
pub fn softmax(scores: &mut [f32]) {
    let best = scores[best(scores)];
    for score in scores.iter_mut() {
        *score = (*score - best).exp();
    }
    normalise(scores);
}

/// The place of the first highest score.
pub fn best(scores: &[f32]) -> usize {
    (0..scores.len()).fold(0, |best, at| if scores[at] > scores[best] { at } else { best })
}
