//! The features that name an arc's relation, once the whole tree is known.

use super::keys::{ABSENT, Form, Key, combined, mix, near};

pub struct Tree<'a> {
    forms: &'a [Form],
    tags: &'a [u8],
    /// Counted from 1, with 0 for the root.
    heads: &'a [usize],
    /// The positions of the dependents of the root and then of each word, in order.
    dependents: Vec<Vec<usize>>,
}

impl<'a> Tree<'a> {
    pub fn new(forms: &'a [Form], tags: &'a [u8], heads: &'a [usize]) -> Tree<'a> {
        let mut dependents = vec![Vec::new(); heads.len() + 1];
        for (at, &head) in heads.iter().enumerate() {
            dependents[head].push(at);
        }
        Tree { forms, tags, heads, dependents }
    }

    /// Those of the arc into a position.
    pub fn features(&self, at: usize, features: &mut Vec<Key>) {
        /// So many of a word's dependents and siblings are looked at.
        const MOST_RELATIVES: usize = 8;
        let tag_at = |at: Option<usize>| at.map_or(ABSENT, |at| self.tags[at].into());
        let form_at = |at: Option<usize>| at.map_or(&Form::ABSENT, |at| &self.forms[at]);
        let tag_near = |offset| near(self.tags, at, offset).map_or(ABSENT, |&tag| tag.into());
        let word_near = |offset| near(self.forms, at, offset).map_or(ABSENT, |form| form.word);
        let above = self.heads[at].checked_sub(1);
        let (own, head) = (&self.forms[at], form_at(above));
        let side = Key::from(self.heads[at] <= at);
        let tag = mix(tag_near(0), side);
        let head_tag = mix(tag_at(above), side);
        let pair = mix(tag, head_tag);
        let (below, siblings) = (&self.dependents[at + 1], &self.dependents[self.heads[at]]);
        let rank = siblings.partition_point(|&sibling| sibling < at);
        let first = below.first().copied().filter(|&first| first < at);
        let last = below.last().copied().filter(|&last| last > at);
        features.clear();
        features.extend(combined([
            &[tag],
            &[head_tag],
            &[pair],
            &[pair, self.heads[at].abs_diff(at + 1).min(5) as Key],
            &[own.word],
            &[own.word, tag],
            &[own.word, head_tag],
            &[head.word, tag],
            &[head.word, own.word],
            &[own.suffixes[0], tag],
            &[own.suffixes[1], pair],
            &[own.suffixes[2], tag],
            &[own.prefixes[0], tag],
            &[head.suffixes[0], pair],
            &[head.suffixes[1], pair],
            &[own.shape, head.shape, pair],
            &[tag, tag_near(-1)],
            &[tag, tag_near(1)],
            &[pair, tag_near(-1), tag_near(1)],
            &[tag, word_near(-1)],
            &[tag, word_near(1)],
            &[pair, tag_at(first)],
            &[pair, tag_at(last)],
            &[head_tag, form_at(first).word],
            &[head.word, side, tag_at(first)],
            &[pair, tag_at(above.and_then(|head| self.heads[head].checked_sub(1)))],
            &[pair, tag_at(near(siblings, rank, -1).copied())],
            &[pair, tag_at(near(siblings, rank, 1).copied())],
            &[own.word, tag_at(near(siblings, rank, 1).copied())],
            &[pair, below.len().min(3) as Key],
        ]));
        let relatives = below.iter().take(MOST_RELATIVES).map(|&other| (other, 0));
        let nearby = siblings.iter().skip(rank.saturating_sub(MOST_RELATIVES / 2)).take(MOST_RELATIVES);
        for (other, kind) in relatives.chain(nearby.filter(|&&other| other != at).map(|&other| (other, 4))) {
            let place = kind + Key::from(other < at) + 2 * Key::from(other < self.heads[at]);
            features.push(mix(mix(pair, place), self.tags[other].into()));
            features.push(mix(mix(tag, place), self.forms[other].word));
        }
    }
}
