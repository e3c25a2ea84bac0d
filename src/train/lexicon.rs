//! A dependency treebank as numbered, lower-cased words, and the statements that spell them.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashMap;

use super::treebank::{self, Token};
use crate::language::grammar::{Body, FstPart, Name, Pattern, Side, Statement, Unkeyed, Weight, Word};
use crate::support::error::{Error, Result};
use crate::support::index::{IndexVec, first_ids, id, index_vec};
use crate::support::smoothing::Counts;

id! {
    pub struct Tag;
    /// A lower-cased word with one tag.
    pub struct EntryId;
}

/// No dependent: before the first, and as the decision to stop. As a head, the root symbol.
pub const NO_TAG: Tag = Tag::new(u16::MAX as usize);
pub const UNKNOWN: &str = "UNK";

/// A word with its tag, or any word with that tag.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Item {
    pub tag: Tag,
    pub word: Option<EntryId>,
    /// Whether this is the sense for a phrase that a function word opens. Only model D has those.
    pub is_marked: bool,
}

pub const NOTHING: Item = Item::of_tag(NO_TAG);

/// One step of a head's automaton: the next dependent on one side, after one with a certain tag.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Event {
    pub head: Item,
    pub side: Side,
    pub previous: Tag,
    pub next: Item,
}

pub struct Sentence {
    pub items: Vec<Item>,
    /// Projective.
    pub heads: Vec<usize>,
}

pub struct Entry {
    pub text: Name,
    pub tag: Tag,
    pub count: usize,
}

#[derive(Clone, Copy)]
pub struct TagCount {
    pub tokens: f64,
    /// The words seen once, and half a word more so that every tag can be unknown.
    pub rare: f64,
}

pub struct Corpus {
    pub tags: IndexVec<Tag, Name>,
    pub words: IndexVec<EntryId, Entry>,
    pub sentences: Vec<Sentence>,
}

pub fn marked_class(tag: Name) -> Name {
    format!("{tag}-M").into()
}

/// The capital keeps it apart from the treebank's words, which are in lower case.
pub fn marked_word(plain: Word) -> Word {
    Word { text: format!("{}-M", plain.text).into(), ..plain }
}

impl Item {
    pub const fn of_tag(tag: Tag) -> Item {
        Item { tag, word: None, is_marked: false }
    }

    pub fn marked(self, is_marked: bool) -> Item {
        Item { is_marked, ..self }
    }

    pub fn class(self) -> Item {
        Item { word: None, ..self }
    }
}

impl Event {
    pub fn of_classes(self) -> Event {
        Event { head: self.head.class(), next: self.next.class(), ..self }
    }
}

/// The steps of all the automata, the root symbol's included.
pub fn events(items: &[Item], heads: &[usize]) -> Vec<Event> {
    let mut events = Vec::new();
    let mut previous = vec![[NO_TAG; 2]; items.len()];
    let outwards =
        (0..items.len()).rev().map(|at| (at, Side::Left)).chain((0..items.len()).map(|at| (at, Side::Right)));
    for (at, side) in outwards {
        match heads[at].checked_sub(1) {
            None if side == Side::Left => events.push(Event { head: NOTHING, side, previous: NO_TAG, next: items[at] }),
            Some(head) if (at < head) == (side == Side::Left) => {
                let previous = std::mem::replace(&mut previous[head][side as usize], items[at].tag);
                events.push(Event { head: items[head], side, previous, next: items[at] });
            }
            _ => {}
        }
    }
    for (&head, last) in items.iter().zip(previous) {
        events.extend([Side::Left, Side::Right].map(|side| Event {
            head,
            side,
            previous: last[side as usize],
            next: NOTHING,
        }));
    }
    events
}

impl Corpus {
    pub fn new(sentences: &[Vec<Token>]) -> Result<Corpus> {
        // Each class has a transition for every pair of tags.
        const MOST_TAGS: usize = 80;
        let tags: BTreeSet<&str> = sentences.iter().flatten().map(|token| token.tag.as_str()).collect();
        if tags.len() > MOST_TAGS {
            return Err(Error::usage(format!(
                "the treebank has {} tags, and the models take up to {MOST_TAGS}",
                tags.len()
            ))
            .hint("put coarse tags in the fourth column"));
        }
        let mut corpus =
            Corpus { tags: tags.into_iter().map(Name::from).collect(), words: IndexVec::new(), sentences: Vec::new() };
        let mut numbers = FxHashMap::default();
        for sentence in sentences {
            crate::support::interrupt::check()?;
            let mut item = |token: &Token| {
                let tag = Tag::new(corpus.tags.raw.partition_point(|tag| tag.as_str() < token.tag.as_str()));
                let text = Name::from(&token.form.to_lowercase());
                let word =
                    *numbers.entry((text, tag)).or_insert_with(|| corpus.words.push(Entry { text, tag, count: 0 }));
                corpus.words[word].count += 1;
                Item { word: Some(word), ..Item::of_tag(tag) }
            };
            let items = sentence.iter().map(&mut item).collect();
            let mut heads = treebank::heads(sentence);
            while let Some(at) = treebank::crossing_arc(&heads) {
                crate::support::interrupt::check()?;
                heads[at] = heads[heads[at] - 1];
            }
            corpus.sentences.push(Sentence { items, heads });
        }
        Ok(corpus)
    }

    /// For each tag, any word with it.
    pub fn classes(&self) -> impl Iterator<Item = Item> + use<> {
        first_ids(self.tags.len()).map(Item::of_tag)
    }

    pub fn events(&self) -> impl Iterator<Item = Event> + '_ {
        self.sentences.iter().flat_map(|sentence| events(&sentence.items, &sentence.heads))
    }

    pub fn pattern(&self, item: Item) -> Pattern {
        let tag = self.tags[item.tag];
        match (item.word.map(|word| Word { text: self.words[word].text, tag: Some(tag) }), item.is_marked) {
            (None, false) => Pattern::Class(tag),
            (None, true) => Pattern::Class(marked_class(tag)),
            (Some(word), false) => Pattern::Word(word),
            (Some(word), true) => Pattern::Word(marked_word(word)),
        }
    }

    pub fn count(&self, item: Item) -> usize {
        item.word.map_or(0, |word| self.words[word].count)
    }

    /// The count that no more than so many words reach.
    pub fn count_of_commonest(&self, most: usize) -> usize {
        let mut counts: Vec<usize> = self.words.iter().map(|word| word.count).collect();
        counts.sort_unstable_by(|a, b| b.cmp(a));
        counts.get(most).map_or(1, |count| count + 1)
    }

    pub fn tag_counts(&self) -> IndexVec<Tag, TagCount> {
        let mut counts = index_vec![TagCount { tokens: 0.0, rare: 0.5 }; self.tags.len()];
        for word in &self.words {
            counts[word.tag].tokens += word.count as f64;
            counts[word.tag].rare += f64::from(word.count == 1);
        }
        counts
    }

    /// Words seen once stand for those never seen. `weigh` takes a sense's tag, its count, and that
    /// of all the token's senses.
    pub fn senses(&self, weigh: impl Fn(Tag, f64, f64) -> f64) -> Vec<Statement> {
        let mut by_text: BTreeMap<Name, Vec<(Tag, f64)>> = BTreeMap::new();
        for word in &self.words {
            by_text.entry(word.text).or_default().push((word.tag, word.count as f64));
        }
        let statement = |token: Option<Name>, text: Name, senses: &[(Tag, f64)]| {
            let total = senses.iter().map(|sense| sense.1).sum();
            let reading = |&(tag, count): &(Tag, f64)| {
                (Word { text, tag: Some(self.tags[tag]) }, Weight::rounded(weigh(tag, count, total)))
            };
            Statement::from(Body::Sense { token, readings: Unkeyed(senses.iter().map(reading).collect()) })
        };
        let unknown: Vec<(Tag, f64)> =
            self.tag_counts().iter_enumerated().map(|(tag, count)| (tag, count.rare)).collect();
        let known = by_text.iter().map(|(&text, senses)| statement(Some(text), text, senses));
        known.chain([statement(None, UNKNOWN.into(), &unknown)]).collect()
    }

    /// Weighs each tag by how much likelier the ones before it make it (Eisner 2000, section 4.3).
    pub fn ngrams(&self, length: usize) -> Vec<Statement> {
        // The automata already account for much of the order, so these count for half.
        const STRENGTH: f64 = 0.5;
        let mut counts = Counts::<[Option<Tag>; 2], Tag>::default();
        let tags = first_ids::<Tag>(self.tags.len());
        let contexts = |before: [Tag; 2]| [[None, None], [None, Some(before[1])], before.map(Some)];
        for sentence in &self.sentences {
            let mut before = [NO_TAG; 2];
            for item in &sentence.items {
                for context in contexts(before) {
                    counts.add(context, item.tag);
                }
                before = [before[1], item.tag];
            }
        }
        let weight = |before: [Tag; 2], tag: Tag| {
            let given = |length: usize| {
                contexts(before)[..length]
                    .iter()
                    .fold(1.0 / self.tags.len() as f64, |share, &context| counts.smoothed(context, tag, share))
            };
            Weight::rounded(STRENGTH * (given(length) / given(1)).ln())
        };
        let class = |tag: Tag| self.pattern(Item::of_tag(tag));
        let pairs = || tags.clone().flat_map(|first| tags.clone().map(move |second| [first, second]));
        if length == 2 {
            return pairs()
                .map(|[first, second]| {
                    Body::Bigram(class(first), class(second)).weighing(weight([NO_TAG, first], second))
                })
                .collect();
        }
        let state = |before: [Tag; 2]| {
            Name::from(&before.map(|tag| self.tags.get(tag).map_or("0", |name| name.as_str())).join("_"))
        };
        let part = |part| Body::Fst { name: "tags".into(), part: Box::new(part) };
        let mut statements = vec![part(FstPart::Start(state([NO_TAG; 2]))).into()];
        for before in tags.clone().chain([NO_TAG]).map(|tag| [NO_TAG, tag]).chain(pairs()) {
            let arc = |tag| {
                part(FstPart::Copy { from: state(before), to: state([before[1], tag]), pattern: class(tag) })
                    .weighing(weight(before, tag))
            };
            statements.extend(tags.clone().map(arc).chain([part(FstPart::Final(state(before))).into()]));
        }
        statements
    }
}
