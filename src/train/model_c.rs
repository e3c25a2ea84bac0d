//! Eisner's generative model C (Eisner 2000, section 5.4).
//!
//! A head generates each dependent's tag given the one before it, and then the word. P(word | tag)
//! is in the word's sense, so a transition carries only the ratio to that.

use std::collections::BTreeSet;

use super::automata;
use super::lexicon::{Corpus, Event, Item, NO_TAG, NOTHING, Tag};
use crate::error::Result;
use crate::grammar::{Side, Statement};
use crate::smoothing::Counts;

/// How reluctant the contexts with a word in them are to trust their counts.
const CAUTION: f64 = 15.0;
/// Rarer words get no exceptions.
const LEAST_COUNT: usize = 2;

pub fn train(corpus: &Corpus) -> Result<Vec<Statement>> {
    let mut tags_by_class = Counts::<(Tag, Side, Option<Tag>), Tag>::default();
    let mut tags_by_word = Counts::<(Item, Side, Tag), Tag>::with_caution(CAUTION);
    let mut words = Counts::<(Item, Side, Tag), Item>::with_caution(CAUTION);
    let mut exceptions = BTreeSet::new();
    for event @ Event { head, side, previous, next } in corpus.events() {
        [None, Some(previous)].into_iter().for_each(|previous| tags_by_class.add((head.tag, side, previous), next.tag));
        tags_by_word.add((head, side, previous), next.tag);
        [head.class(), head]
            .into_iter()
            .take(1 + usize::from(head != NOTHING))
            .for_each(|head| words.add((head, side, next.tag), next));
        let or_class = |item: Item| if corpus.count(item) >= LEAST_COUNT { item } else { item.class() };
        for head in [head.class(), or_class(head)] {
            exceptions.extend([next.class(), or_class(next)].map(|next| Event { head, next, ..event }));
            exceptions.insert(Event { head: or_class(head), next: or_class(next), previous: NO_TAG, side });
        }
    }
    let tag_counts = corpus.tag_counts();
    let given_tag = |tag: Tag, count: f64| count / (tag_counts[tag as usize].0 + tag_counts[tag as usize].1);
    let score = |Event { head, side, previous, next }: Event| {
        let by_class = [None, Some(previous)].into_iter().map(|previous| (head.tag, side, previous));
        let mut share = by_class.fold(1.0 / (corpus.tags.len() + 1) as f64, |share, context| {
            tags_by_class.smoothed(context, next.tag, share)
        });
        if head.word.is_some() {
            share = tags_by_word.smoothed((head, side, previous), next.tag, share);
        }
        let contexts = [head.class(), head]
            .into_iter()
            .take(1 + usize::from(head.word.is_some()))
            .map(|head| (head, side, next.tag));
        let ratio = match next.word {
            _ if next == NOTHING => 1.0,
            Some(_) => {
                let alone = given_tag(next.tag, corpus.count(next) as f64);
                contexts.fold(alone, |share, context| words.smoothed(context, next, share)) / alone
            }
            None => contexts.map(|context| words.backed_off(context)).product(),
        };
        (share * ratio).ln()
    };
    let mut statements = automata::statements(corpus, exceptions, score)?;
    statements.extend(corpus.senses(|tag, count, _| given_tag(tag, count).ln()));
    Ok(statements)
}
