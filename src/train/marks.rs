//! A second sense for a word whose phrase a function word opens, as in *of the house*.
//!
//! Where function words are dependents, a head sees only *house*. The sense `house-M` may stop only
//! after taking such a word on its left, and `house` only otherwise, so the head can tell them apart.

use std::collections::BTreeSet;

use super::lexicon::{Corpus, Event, Item, NOTHING, Tag, marked_class, marked_word};
use crate::language::grammar::{Body, Name, Side, Statement, Word};
use crate::support::index::index_vec;

/// Prepositions, conjunctions and *to*, as Universal Dependencies tags them.
const MARKERS: [&str; 4] = ["ADP", "CCONJ", "PART", "SCONJ"];
/// A tag that is marked less often than this keeps one sense.
const LEAST_SHARE: f64 = 0.05;

/// By default nothing is marked.
#[derive(Default)]
pub struct Marks {
    markers: BTreeSet<Tag>,
    markable: BTreeSet<Tag>,
}

impl Marks {
    pub fn new(corpus: &Corpus) -> Marks {
        let tags = || corpus.tags.indices();
        let markers: BTreeSet<Tag> = tags().filter(|&tag| MARKERS.contains(&corpus.tags[tag].as_str())).collect();
        let mut marked = index_vec![0.0; corpus.tags.len()];
        for stop in corpus.events().filter(|event| event.side == Side::Left && event.next == NOTHING) {
            marked[stop.head.tag] += f64::from(markers.contains(&stop.previous));
        }
        let counts = corpus.tag_counts();
        Marks { markers, markable: tags().filter(|&tag| marked[tag] / counts[tag].tokens >= LEAST_SHARE).collect() }
    }

    /// Whether a head is marked if this is the tag of its outermost left dependent.
    pub fn marks(&self, head: Tag, outermost: Tag) -> bool {
        self.markable.contains(&head) && self.markers.contains(&outermost)
    }

    pub fn allows(&self, Event { head, side, previous, next }: Event) -> bool {
        side == Side::Right || next != NOTHING || head.is_marked == self.marks(head.tag, previous)
    }

    /// The item, and then its marked sense if it has one.
    pub fn senses(&self, item: Item) -> impl Iterator<Item = Item> + use<> {
        [item].into_iter().chain(self.markable.contains(&item.tag).then(|| item.marked(true)))
    }

    /// The senses that the words have under these heads.
    pub fn resolved(&self, items: &[Item], heads: &[usize]) -> Vec<Item> {
        let mut resolved = items.to_vec();
        for (at, &head) in heads.iter().enumerate().rev().filter(|&(at, &head)| at + 1 < head) {
            resolved[head - 1].is_marked = self.marks(items[head - 1].tag, items[at].tag);
        }
        resolved
    }

    /// The `%sense` statements with the marked senses added, and the classes of those.
    pub fn spell(&self, corpus: &Corpus, mut senses: Vec<Statement>) -> Vec<Statement> {
        let mut members = BTreeSet::new();
        let is_markable = |own: Name| self.markable.iter().any(|&tag| corpus.tags[tag] == own);
        for statement in &mut senses {
            let Body::Sense { readings, .. } = &mut statement.body else { continue };
            let mut all = readings.0.to_vec();
            for &(plain, weight) in readings.0.iter() {
                let Some(tag) = plain.tag.filter(|&tag| is_markable(tag)) else { continue };
                members.insert((tag, plain.text));
                all.push((marked_word(plain), weight));
            }
            readings.0 = all.into_iter().collect();
        }
        let member = |(tag, text)| {
            Body::Member { class: marked_class(tag), word: marked_word(Word { text, tag: Some(tag) }) }.into()
        };
        senses.extend(members.into_iter().map(member));
        senses
    }
}
