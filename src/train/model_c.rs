//! Eisner's generative model C (Eisner 2000, section 5.4).
//!
//! A head generates each dependent's tag given the one before it, and then the word. P(word | tag)
//! is in the word's sense, so a transition carries only the ratio to that. The weights that
//! apply to a head in a state, times those of the dependents' senses, sum to 1.

use std::collections::{BTreeMap, BTreeSet};

use super::automata;
use super::lexicon::{Corpus, Event, Item, NO_TAG, NOTHING, Tag, TagCount};
use crate::language::grammar::{Side, Statement};
use crate::support::error::Result;
use crate::support::index::IndexVec;
use crate::support::smoothing::Counts;

/// Rarer words get no exceptions.
const LEAST_COUNT: usize = 2;
/// A head's exception hides its dependent's, so the pair needs one too. So many dependents get them.
const COMMON_WORDS: usize = 100;
/// A pair that was never seen gets one only if the dependent's ratio is this far from 1, as a log.
const LEAST_LOG_RATIO: f64 = 0.8;
/// A head also gets an exception for a tag whose default is too likely by this much. That frees
/// probability for the tags that it was seen with.
const LEAST_SURPLUS: f64 = 0.05;

/// What an outcome is conditioned on, besides the side.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Given {
    Tag(Tag),
    TagAndWhetherFirst(Tag, bool),
    TagAndPrevious(Tag, Tag),
    Word(Item),
    WordAndPrevious(Item, Tag),
}

/// Each context of a dependent's tag, the widest first, with how reluctantly its counts are trusted.
fn tag_contexts(Event { head, previous, .. }: Event) -> impl Iterator<Item = (Given, f64)> {
    let of_classes = [
        (Given::Tag(head.tag), 3.0),
        (Given::TagAndWhetherFirst(head.tag, previous == NO_TAG), 1.0),
        (Given::TagAndPrevious(head.tag, previous), 3.0),
    ];
    of_classes.into_iter().chain(head.word.map(|_| (Given::WordAndPrevious(head, previous), 6.0)))
}

/// The same for its word, once its tag is known.
fn word_contexts(Event { head, previous, .. }: Event) -> impl Iterator<Item = (Given, f64)> {
    let of_classes = [(Given::Tag(head.tag), 15.0), (Given::TagAndPrevious(head.tag, previous), 10.0)];
    of_classes.into_iter().chain(head.word.map(|_| (Given::Word(head), 15.0)))
}

/// The steps that get statements of their own: those seen, and their likely combinations.
fn exceptions(model: &Model) -> Result<BTreeSet<Event>> {
    let corpus = model.corpus;
    let or_class = |item: Item| if corpus.count(item) >= LEAST_COUNT { item } else { item.class() };
    let common = corpus.count_of_commonest(COMMON_WORDS);
    let mut exceptions = BTreeSet::new();
    let mut seen_in = BTreeMap::<Event, [BTreeSet<Item>; 2]>::new();
    for (step, event) in corpus.events().enumerate() {
        crate::support::interrupt::check_at(step)?;
        let (head, next) = (or_class(event.head), or_class(event.next));
        for head in [head.class(), head] {
            exceptions.extend([next.class(), next].map(|next| Event { head, next, ..event }));
        }
        exceptions.insert(Event { head, next, previous: NO_TAG, ..event });
        let [heads, dependents] = seen_in.entry(event.of_classes()).or_default();
        heads.insert(head);
        dependents.extend((corpus.count(next) >= common).then_some(next));
    }
    for (context, [heads, mut dependents]) in seen_in {
        crate::support::interrupt::check()?;
        dependents.retain(|&next| model.word_ratio(Event { next, ..context }).ln().abs() >= LEAST_LOG_RATIO);
        for head in heads {
            exceptions.extend(dependents.iter().map(|&next| Event { head, next, ..context }));
        }
    }
    let states: BTreeSet<Event> = exceptions.iter().map(|&event| Event { next: NOTHING, ..event }).collect();
    for state in states.into_iter().filter(|state| state.head.word.is_some()) {
        crate::support::interrupt::check()?;
        for next in corpus.classes().chain([NOTHING]) {
            let event = Event { next, ..state };
            if model.tag_share(event.of_classes()) - model.tag_share(event) >= LEAST_SURPLUS {
                exceptions.insert(event);
            }
        }
    }
    exceptions.extend(automata::defaults(corpus));
    Ok(exceptions)
}

/// Whether stopping is one of a state's choices. The root never stops at once, and on the right
/// a head decides whether to stop as it takes the dependent before.
fn may_stop(event: Event) -> bool {
    event.side == Side::Left && event.head != NOTHING
}

/// The smoothed probabilities, of which the statements can hold only some.
struct Model<'a> {
    corpus: &'a Corpus,
    tags: Counts<(Given, Side), Tag>,
    words: Counts<(Given, Side, Tag), Item>,
    tag_counts: IndexVec<Tag, TagCount>,
}

impl Model<'_> {
    fn new(corpus: &Corpus) -> Result<Model<'_>> {
        let mut model =
            Model { corpus, tags: Counts::default(), words: Counts::default(), tag_counts: corpus.tag_counts() };
        for (step, event @ Event { side, next, .. }) in corpus.events().enumerate() {
            crate::support::interrupt::check_at(step)?;
            for (given, _) in tag_contexts(event) {
                model.tags.add((given, side), next.tag);
            }
            for (given, _) in word_contexts(event) {
                model.words.add((given, side, next.tag), next);
            }
        }
        Ok(model)
    }

    fn given_tag(&self, tag: Tag, count: f64) -> f64 {
        count / (self.tag_counts[tag].tokens + self.tag_counts[tag].rare)
    }

    /// The weight of a word's sense.
    fn sense(&self, word: Item) -> f64 {
        self.given_tag(word.tag, self.corpus.count(word) as f64)
    }

    /// The probability of the dependent's tag, or of stopping.
    fn tag_share(&self, event: Event) -> f64 {
        tag_contexts(event).fold(1.0 / (self.corpus.tags.len() + 1) as f64, |share, (given, caution)| {
            self.tags.cautiously(caution, (given, event.side), event.next.tag, share)
        })
    }

    /// How much likelier the dependent's word is here than its tag alone makes it.
    fn word_ratio(&self, event @ Event { side, next, .. }: Event) -> f64 {
        let narrowed = |share, (given, caution)| self.words.cautiously(caution, (given, side, next.tag), next, share);
        word_contexts(event).fold(self.sense(next), narrowed) / self.sense(next)
    }

    /// Weighs the statements of one head in one state, given the `weights` of the classes' statements.
    /// Between them they get just the probability that they hide, so that the state's sum stays 1.
    fn weigh_state(&self, events: &[Event], weights: &mut BTreeMap<Event, f64>) {
        let mut raw = Vec::new();
        let (mut claimed, mut hidden) = (0.0, 0.0);
        for alike in events.chunk_by(|a, b| a.next.tag == b.next.tag) {
            let share = self.tag_share(alike[0]);
            let default = alike.first().filter(|event| event.next.word.is_none());
            let (mut named_here, mut named_alone) = (0.0, 0.0);
            for &event in &alike[usize::from(default.is_some())..] {
                let (sense, ratio) = (self.sense(event.next), self.word_ratio(event));
                raw.push((event, share * ratio));
                named_here += sense * ratio;
                named_alone += sense;
                if default.is_none() {
                    let of_class = weights.get(&Event { head: event.head.class(), ..event });
                    hidden += sense * of_class.unwrap_or(&weights[&event.of_classes()]);
                }
            }
            if let Some(&default) = default {
                // The words without statements share what the others leave.
                raw.push((default, share * (1.0 - named_here) / (1.0 - named_alone)));
                let stopping = self.tag_share(Event { next: NOTHING, ..default.of_classes() });
                hidden += self.tag_share(default.of_classes()) / if may_stop(default) { 1.0 } else { 1.0 - stopping };
                claimed += share;
            } else {
                claimed += share * named_here;
            }
        }
        weights.extend(raw.into_iter().map(|(event, weight)| (event, weight * hidden / claimed)));
    }
}

pub fn train(corpus: &Corpus) -> Result<Vec<Statement>> {
    let model = Model::new(corpus)?;
    let events = exceptions(&model)?;
    let choices: Vec<Event> =
        events.iter().copied().filter(|&event| event.next != NOTHING || may_stop(event)).collect();
    let mut weights = BTreeMap::new();
    // A class sorts before its words, so its weights are ready for theirs.
    for state in choices.chunk_by(|a, b| (a.head, a.side, a.previous) == (b.head, b.side, b.previous)) {
        crate::support::interrupt::check()?;
        model.weigh_state(state, &mut weights);
    }
    let score = |event: Event| weights.get(&event).copied().unwrap_or_else(|| model.tag_share(event)).ln();
    let going_on = |stop: Event| (1.0 - model.tag_share(stop)).ln();
    let mut statements = automata::statements(corpus, events, score, going_on)?;
    statements.extend(corpus.senses(|tag, count, _| model.given_tag(tag, count).ln()));
    Ok(statements)
}
