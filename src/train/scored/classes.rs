//! Learning the tagger and the labeller, by likelihood with features left out at random.

use std::collections::BTreeMap;

use fastrand::Rng;
use rustc_hash::FxHashMap;

use super::Example;
use super::descent::{Descent, gradients, table_length};
use crate::parse::scorer::keys::{Key, class_scores, mix, place};
use crate::parse::scorer::relations::Tree;
use crate::parse::scorer::tagger::{self, Chain, Known};
use crate::parse::scorer::{Table, Tagger};
use crate::support::error::Result;
use crate::support::interrupt;
/// The share of the features that each step sees.
const KEPT: f32 = 0.7;
const RATE: f32 = 0.15;
const DAMPING: f32 = 0.3;
const PLACES_PER_WORD: usize = 8;

/// The class of each word in these sentences.
fn lexicon<'a>(examples: impl Iterator<Item = &'a Example>) -> FxHashMap<Key, Known> {
    /// A tag is usual for a word if it has one in so many of its tokens.
    const USUAL: usize = 10;
    let mut counts: FxHashMap<Key, BTreeMap<u8, usize>> = Default::default();
    for example in examples {
        for (form, &tag) in example.forms.iter().zip(&example.tags) {
            *counts.entry(form.word).or_default().entry(tag).or_default() += 1;
        }
    }
    let known = |counts: &BTreeMap<u8, usize>| {
        let total: usize = counts.values().sum();
        let usual = counts.iter().filter(|&(_, count)| count * USUAL >= total);
        Known {
            class: usual.fold(Key::from(total > 2), |key, (&tag, _)| mix(key, tag.into())),
            commonest: counts.iter().max_by_key(|&(_, count)| count).map_or(0, |(&tag, _)| tag.into()),
        }
    };
    counts.iter().map(|(&word, counts)| (word, known(counts))).collect()
}

/// Moves the features' weights from the probabilities that they gave towards the right class.
fn correct(descent: &mut Descent, features: &[Key], probabilities: &[f32], right: u8) {
    for (class, gradient) in gradients(probabilities, right.into()) {
        for &feature in features {
            descent.push(place(feature, descent.weights.len()) + class, gradient);
        }
    }
}

pub fn tagger(examples: &[&Example], tags: usize, rounds: usize) -> Result<Tagger> {
    /// A sentence is seen with the lexicon of the other parts, so that some of its words are new.
    const PARTS: usize = 10;

    let mut sentences = Vec::new();
    for part in 0..PARTS {
        let is_inside = |number: usize| number * PARTS / examples.len() == part;
        let others = lexicon((0..examples.len()).filter(|&number| !is_inside(number)).map(|number| examples[number]));
        for example in (0..examples.len()).filter(|&number| is_inside(number)).map(|number| examples[number]) {
            let forms = &example.forms;
            let known: Vec<Known> = forms.iter().map(|form| *others.get(&form.word).unwrap_or(&Known::NOT)).collect();
            let style = tagger::style(forms);
            let features: Vec<_> = (0..forms.len()).map(|at| tagger::features(forms, &known, style, at)).collect();
            sentences.push((features, &example.tags));
        }
    }
    let mut descent = Descent::new(table_length(examples, PLACES_PER_WORD), RATE, DAMPING);
    let mut pairs = Descent::new(tags * tags, RATE, 1.0);
    let mut random = Rng::with_seed(0);
    for _ in 0..rounds {
        random.shuffle(&mut sentences);
        for (features, right) in &sentences {
            interrupt::check()?;
            let mut some = |all: &[Key]| all.iter().copied().filter(|_| random.f32() < KEPT).collect();
            let features: Vec<Vec<Key>> = features.iter().map(|all| some(all)).collect();
            let mut scores = vec![0.0; right.len() * tags];
            for (features, scores) in features.iter().zip(scores.chunks_mut(tags)) {
                class_scores(&descent.weights, features, KEPT.recip(), scores);
            }
            let steps: Vec<f32> = pairs.weights.iter().map(|weight| weight.exp()).collect();
            let chain = Chain::new(scores, &steps, tags);
            for (at, probabilities) in chain.probabilities.chunks(tags).enumerate() {
                correct(&mut descent, &features[at], probabilities, right[at]);
            }
            correct_pairs(&mut pairs, &chain, &steps, right);
            descent.tick();
        }
    }
    Ok(Tagger {
        lexicon: lexicon(examples.iter().copied()),
        table: Table::rounded(&descent.averages()),
        steps: pairs.averages().into_iter().map(f32::exp).collect(),
    })
}

fn correct_pairs(pairs: &mut Descent, chain: &Chain, steps: &[f32], right: &[u8]) {
    let tags = steps.len().isqrt();
    let mut gradients = vec![0.0; steps.len()];
    let mut shares = Vec::new();
    for ((before, after), pair) in
        chain.forward.chunks(tags).zip(chain.backward.chunks(tags).skip(1)).zip(right.windows(2))
    {
        shares.clear();
        for (before, steps) in before.iter().zip(steps.chunks(tags)) {
            shares.extend(steps.iter().zip(after).map(|(step, after)| before * step * after));
        }
        tagger::normalise(&mut shares);
        for (gradient, share) in gradients.iter_mut().zip(&shares) {
            *gradient -= share;
        }
        gradients[usize::from(pair[0]) * tags + usize::from(pair[1])] += 1.0;
    }
    for (at, gradient) in gradients.into_iter().enumerate() {
        pairs.push(at, gradient);
    }
    pairs.tick();
}

pub fn labeller(examples: &[Example], relations: usize) -> Result<Table> {
    const ROUNDS: usize = 8;
    let mut order: Vec<&Example> = examples.iter().collect();
    let mut descent = Descent::new(table_length(&order, PLACES_PER_WORD), RATE, DAMPING);
    let mut random = Rng::with_seed(0);
    let mut features = Vec::new();
    let mut scores = vec![0.0; relations];
    for _ in 0..ROUNDS {
        random.shuffle(&mut order);
        for example in &order {
            interrupt::check()?;
            let tags = if random.bool() { &example.tags } else { &example.guesses };
            let tree = Tree::new(&example.forms, tags, &example.heads);
            for (at, &relation) in example.relations.iter().enumerate() {
                let Some(relation) = relation else { continue };
                tree.features(at, &mut features);
                features.retain(|_| random.f32() < KEPT);
                class_scores(&descent.weights, &features, KEPT.recip(), &mut scores);
                tagger::softmax(&mut scores);
                correct(&mut descent, &features, &scores, relation);
            }
            descent.tick();
        }
    }
    Ok(Table::rounded(&descent.averages()))
}
