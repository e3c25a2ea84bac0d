//! The automata of model C, weighted to tell right parses from wrong ones, in the spirit of model D.
//!
//! A transition's log weight is a sum of features, learned by an averaged perceptron with a margin.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::{FxHashMap, FxHashSet};

use super::decoder::Decoder;
use super::lexicon::{self, Corpus, Entry, Event, Item, NO_TAG, NOTHING, Sentence, Tag};
use super::marks::Marks;
use super::{Progress, automata};
use crate::language::grammar::{Side, Statement};
use crate::support::error::Result;

const ROUNDS: usize = 8;
/// What each wrong head is credited with in training, so that the right one must win clearly.
const MARGIN: f64 = 12.0;
/// A word this frequent has features as a head, in the steps that it was seen to take.
const LEAST_COUNT: usize = 2;
/// So many words have features as dependents.
const COMMON_WORDS: usize = 100;
const LONGEST_SENTENCE: usize = 150;
/// From the perceptron's units to log weights that mix well with those of the senses.
const SCALE: f64 = 0.02;

/// In a feature, stands for a part that is ignored.
const ANY: Tag = Tag::new(NO_TAG.index() - 1);
const ANYTHING: Item = Item::of_tag(ANY);

/// The number of a template, and the parts of a step that it looks at.
type Feature = (u8, Event);

#[derive(Default)]
struct Learned {
    weight: f64,
    /// The sum of its changes, each times when it was made. The average weight follows from this.
    timed_changes: f64,
}

struct Weights<'a> {
    corpus: &'a Corpus,
    marks: Marks,
    values: FxHashMap<Feature, Learned>,
    /// The steps that occur, with the dependent's class, and the head's word or class.
    attested: FxHashSet<Event>,
    common_count: usize,
}

impl<'a> Weights<'a> {
    fn new(corpus: &'a Corpus) -> Weights<'a> {
        let mut attested = FxHashSet::default();
        for event in corpus.events() {
            attested.insert(event.of_classes());
            // This stop is written into the transition before it, which may not name the word.
            let is_folded = event.side == Side::Right && event.next == NOTHING && event.previous != NO_TAG;
            if corpus.count(event.head) >= LEAST_COUNT && !is_folded {
                attested.insert(Event { next: event.next.class(), ..event });
            }
        }
        let common_count = corpus.count_of_commonest(COMMON_WORDS).max(LEAST_COUNT);
        Weights { corpus, marks: Marks::new(corpus), values: FxHashMap::default(), attested, common_count }
    }

    fn each_feature(&self, event: Event, mut visit: impl FnMut(Feature)) {
        let Event { side, previous, .. } = event;
        let (head, next, is_marked) = (event.head.marked(false), event.next.marked(false), event.next.is_marked);
        let mut visit = |template, head, previous, next| visit((template, Event { head, side, previous, next }));
        let (head_class, class) = (head.class(), next.class());
        let if_first = if previous == NO_TAG { NO_TAG } else { ANY };
        visit(0, head_class, previous, class);
        visit(1, head_class, ANY, class);
        visit(2, head_class, if_first, class);
        visit(3, ANYTHING, previous, class);
        if next != NOTHING {
            visit(4, head_class, ANY, class.marked(is_marked));
            visit(5, head_class, previous, class.marked(is_marked));
            visit(6, ANYTHING, previous, ANYTHING.marked(is_marked));
        }
        let is_attested = |head: Item| self.attested.contains(&Event { head, side, previous, next: class });
        let is_common = self.corpus.count(next) >= self.common_count && is_attested(head_class);
        if is_common {
            visit(7, head_class, ANY, next);
            visit(8, head_class, previous, next);
            visit(9, ANYTHING, previous, next);
            visit(10, ANYTHING, ANY, next);
        }
        if head.word.is_some() && is_attested(head) {
            visit(11, head, if next == NOTHING { if_first } else { ANY }, class);
            visit(12, head, previous, class);
            if is_common {
                visit(13, head, ANY, next);
            }
        }
    }

    fn score(&self, event: Event) -> f64 {
        let mut sum = 0.0;
        self.each_feature(event, |feature| sum += self.values.get(&feature).map_or(0.0, |value| value.weight));
        sum
    }

    fn guess(&self, Sentence { items, heads }: &Sentence) -> Result<Vec<usize>> {
        let bonus = &|dependent: usize, head: usize| MARGIN * f64::from(heads[dependent] != head);
        Decoder { marks: &self.marks, tag_count: self.corpus.tags.len(), score: &|event| self.score(event), bonus }
            .best_heads(items)
    }

    fn learn(&mut self, sentence: &Sentence, time: f64) -> Result<()> {
        let mut changes: FxHashMap<Feature, f64> = FxHashMap::default();
        for (heads, sign) in [(&sentence.heads, 1.0), (&self.guess(sentence)?, -1.0)] {
            for event in lexicon::events(&self.marks.resolved(&sentence.items, heads), heads) {
                self.each_feature(event, |feature| *changes.entry(feature).or_default() += sign);
            }
        }
        for (feature, change) in changes.into_iter().filter(|entry| entry.1 != 0.0) {
            let value = self.values.entry(feature).or_default();
            value.weight += change;
            value.timed_changes += change * time;
        }
        Ok(())
    }

    /// Every combination of senses and classes whose weight is not that of the plain classes.
    fn exceptions(&self) -> Result<BTreeSet<Event>> {
        let mut common: BTreeMap<Tag, Vec<Item>> = BTreeMap::new();
        for (word, &Entry { tag, .. }) in
            self.corpus.words.iter_enumerated().filter(|(_, own)| own.count >= self.common_count)
        {
            common.entry(tag).or_default().push(Item { word: Some(word), ..Item::of_tag(tag) });
        }
        let mut exceptions = BTreeSet::new();
        let matters = |seen: &&Event| seen.head.word.is_none() || self.score(**seen) != self.score(seen.of_classes());
        for &seen in self.attested.iter().filter(matters) {
            crate::support::interrupt::check()?;
            let dependents = || common.get(&seen.next.tag).into_iter().flatten().chain([&seen.next]);
            for head in self.marks.senses(seen.head).filter(|head| head.word.is_some() || !head.is_marked) {
                let senses = dependents().flat_map(|&next| self.marks.senses(next));
                exceptions
                    .extend(senses.map(|next| Event { head, next, ..seen }).filter(|&own| self.marks.allows(own)));
            }
        }
        let marked = || self.corpus.classes().flat_map(|class| self.marks.senses(class).skip(1));
        for (class, previous) in
            marked().flat_map(|class| self.corpus.classes().chain([NOTHING]).map(move |item| (class, item.tag)))
        {
            exceptions.insert(Event { head: class, side: Side::Left, previous, next: NOTHING });
            exceptions.insert(Event { head: NOTHING, side: Side::Left, previous: NO_TAG, next: class });
            for side in [Side::Left, Side::Right] {
                exceptions.extend(self.corpus.classes().map(|head| Event { head, side, previous, next: class }));
            }
        }
        Ok(exceptions)
    }
}

pub fn train(corpus: &Corpus, progress: Progress) -> Result<Vec<Statement>> {
    let mut sentences: Vec<&Sentence> =
        corpus.sentences.iter().filter(|sentence| sentence.items.len() <= LONGEST_SENTENCE).collect();
    let mut weights = Weights::new(corpus);
    let mut random = fastrand::Rng::with_seed(0);
    let mut time = 1.0;
    for round in 1..=ROUNDS {
        progress(&format!("training, round {round} of {ROUNDS}"));
        random.shuffle(&mut sentences);
        for sentence in &sentences {
            crate::support::interrupt::check()?;
            weights.learn(sentence, time)?;
            time += 1.0;
        }
    }
    for value in weights.values.values_mut() {
        value.weight = SCALE * (value.weight - value.timed_changes / time);
    }
    let score = |event: Event| if weights.marks.allows(event) { weights.score(event) } else { f64::NEG_INFINITY };
    let mut statements = automata::statements(corpus, weights.exceptions()?, score, |_| 0.0)?;
    statements.extend(weights.marks.spell(corpus, corpus.senses(|_, count, total| (count / total).ln())));
    Ok(statements)
}
