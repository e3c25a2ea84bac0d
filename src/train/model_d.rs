//! The automata of model C, weighted to tell right parses from wrong ones, in the spirit of model D.
//!
//! A transition's log weight is a sum of features, learned by an averaged perceptron with a margin.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::{FxHashMap, FxHashSet};

use super::decoder::{Scores, best_heads};
use super::lexicon::{self, Corpus, Event, Item, NO_TAG, NOTHING, Sentence, Tag};
use super::{Progress, automata};
use crate::error::Result;
use crate::grammar::{Side, Statement};

const ROUNDS: usize = 12;
/// What each wrong head is credited with in training, so that the right one must win clearly.
const MARGIN: f64 = 12.0;
/// Only words this frequent have features, and only in pairings that the treebank shows this often.
const LEAST_COUNT: usize = 10;
const LEAST_PAIRINGS: usize = 2;
const MOST_WORDS: usize = 1000;
const LONGEST_SENTENCE: usize = 150;
/// From the perceptron's units to log weights that mix well with those of the senses.
const SCALE: f64 = 0.02;

/// In a feature, stands for a part that is ignored.
const ANY: Tag = NO_TAG - 1;
const ANYTHING: Item = Item { tag: ANY, word: None };

#[derive(Default)]
struct Weights {
    /// Each feature's weight, and the sum of its changes times when they were made.
    values: FxHashMap<Event, (f64, f64)>,
    /// The steps between classes that occur. Only these have exceptions for words.
    attested: FxHashSet<Event>,
    /// The features with a word in them.
    lexical: FxHashSet<Event>,
}

fn class_features(event: Event) -> [Event; 4] {
    let event = event.of_classes();
    let is_first = if event.previous == NO_TAG { NO_TAG } else { ANY - 1 };
    [event, Event { previous: ANY, ..event }, Event { previous: is_first, ..event }, Event { head: ANYTHING, ..event }]
}

fn word_features(event: Event) -> impl Iterator<Item = Event> {
    let Event { head, next, .. } = event;
    // A word's features for stopping say whether it may do so at once.
    let previous = if next == NOTHING && event.previous == NO_TAG { NO_TAG } else { ANY };
    let pairs = [
        (head.word.is_some(), head, next.class()),
        (next.word.is_some(), head.class(), next),
        (head.word.and(next.word).is_some(), head, next),
    ];
    pairs.into_iter().filter(|pair| pair.0).map(move |(_, head, next)| Event { head, next, previous, ..event })
}

impl Weights {
    fn sum(&self, features: impl IntoIterator<Item = Event>) -> f64 {
        features.into_iter().filter_map(|feature| self.values.get(&feature)).map(|value| value.0).sum()
    }

    fn features(&self, event: Event) -> impl Iterator<Item = Event> + '_ {
        let is_attested = self.attested.contains(&event.of_classes());
        class_features(event)
            .into_iter()
            .chain(word_features(event).filter(move |feature| is_attested && self.lexical.contains(feature)))
    }

    fn guess(&self, Sentence { items, heads }: &Sentence) -> Vec<usize> {
        let side = |right: bool| if right { Side::Right } else { Side::Left };
        let tag_before = |head: usize, before: usize| if before == head { NO_TAG } else { items[before].tag };
        let margin = |dependent: usize, head: usize| MARGIN * f64::from(heads[dependent] != head);
        let event = |head: usize, previous: Tag, next: usize| Event {
            head: items[head],
            side: side(next > head),
            previous,
            next: items[next],
        };
        let lexical: Vec<Vec<f64>> = (0..items.len())
            .map(|head| (0..items.len()).map(|next| self.sum(word_features(event(head, ANY, next)))).collect())
            .collect();
        let of_classes = std::cell::RefCell::new(FxHashMap::default());
        let attach = |head: usize, before: usize, next: usize| {
            let event = event(head, tag_before(head, before), next).of_classes();
            let (weight, is_attested) = *of_classes
                .borrow_mut()
                .entry(event)
                .or_insert_with(|| (self.sum(class_features(event)), self.attested.contains(&event)));
            weight + margin(next, head + 1) + if is_attested { lexical[head][next] } else { 0.0 }
        };
        let stops = std::cell::RefCell::new(FxHashMap::default());
        let stop = |head: usize, last: usize, right: bool| {
            let event = Event { head: items[head], side: side(right), previous: tag_before(head, last), next: NOTHING };
            *stops.borrow_mut().entry(event).or_insert_with(|| self.sum(self.features(event)))
        };
        let root = |word: usize| {
            margin(word, 0)
                + self.sum(self.features(Event {
                    head: NOTHING,
                    side: Side::Left,
                    previous: NO_TAG,
                    next: items[word],
                }))
        };
        best_heads(items.len(), &Scores { attach: &attach, stop: &stop, root: &root })
    }

    /// Every combination of words and classes whose weight is not that of the classes alone.
    fn exceptions(&self) -> BTreeSet<Event> {
        let mut by_classes: BTreeMap<Event, Vec<Event>> = BTreeMap::new();
        for &feature in self.lexical.iter().filter(|feature| self.values.contains_key(feature)) {
            by_classes.entry(Event { previous: ANY, ..feature.of_classes() }).or_default().push(feature);
        }
        let mut exceptions = BTreeSet::new();
        for &context in &self.attested {
            let features = by_classes.get(&Event { previous: ANY, ..context }).into_iter().flatten();
            // A right dependent that is the last also carries the head's weight for stopping.
            let stopping = by_classes
                .get(&Event { previous: ANY, next: NOTHING, ..context })
                .filter(|_| context.side == Side::Right);
            let heads = features
                .clone()
                .chain(stopping.into_iter().flatten().filter(|f| f.previous == ANY))
                .filter(|f| f.next.word.is_none())
                .map(|f| f.head);
            for head in heads.chain([context.head]) {
                let dependents =
                    features.clone().filter(|f| f.head.word.is_none()).map(|f| f.next).chain([context.next]);
                exceptions.extend(dependents.map(|next| Event { head, next, ..context }));
            }
            exceptions.extend(features.map(|&feature| Event { previous: context.previous, ..feature }));
        }
        exceptions
    }
}

pub fn train(corpus: &Corpus, progress: Progress) -> Result<Vec<Statement>> {
    let mut counts: Vec<usize> = corpus.words.iter().map(|word| word.2).collect();
    counts.sort_unstable_by(|a, b| b.cmp(a));
    let least = counts.get(MOST_WORDS).map_or(0, |count| count + 1).max(LEAST_COUNT);
    let (mut weights, mut pairings) = (Weights::default(), FxHashMap::<Event, usize>::default());
    for event in corpus.events() {
        weights.attested.insert(event.of_classes());
        let are_frequent = |feature: &Event| {
            [feature.head, feature.next].iter().all(|&item| item.word.is_none() || corpus.count(item) >= least)
        };
        word_features(event).filter(are_frequent).for_each(|feature| *pairings.entry(feature).or_default() += 1);
    }
    weights.lexical = pairings.into_iter().filter(|entry| entry.1 >= LEAST_PAIRINGS).map(|entry| entry.0).collect();
    let mut sentences: Vec<&Sentence> =
        corpus.sentences.iter().filter(|sentence| sentence.items.len() <= LONGEST_SENTENCE).collect();
    let (mut random, mut time) = (fastrand::Rng::with_seed(0), 1.0);
    for round in 1..=ROUNDS {
        progress(&format!("training, round {round} of {ROUNDS}"));
        random.shuffle(&mut sentences);
        for sentence in &sentences {
            crate::interrupt::check()?;
            let mut changes: FxHashMap<Event, f64> = FxHashMap::default();
            for (heads, sign) in [(&sentence.heads, 1.0), (&weights.guess(sentence), -1.0)] {
                let features =
                    lexicon::events(&sentence.items, heads).into_iter().flat_map(|event| weights.features(event));
                features.for_each(|feature| *changes.entry(feature).or_default() += sign);
            }
            for (feature, change) in changes.into_iter().filter(|entry| entry.1 != 0.0) {
                let value = weights.values.entry(feature).or_default();
                *value = (value.0 + change, value.1 + change * time);
            }
            time += 1.0;
        }
    }
    weights.values.values_mut().for_each(|value| value.0 = SCALE * (value.0 - value.1 / time));
    let mut statements =
        automata::statements(corpus, weights.exceptions(), |event| weights.sum(weights.features(event)))?;
    statements.extend(corpus.senses(|_, count, total| (count / total).ln()));
    Ok(statements)
}
