//! Scores for arcs, from their length and direction and the words and tags at, around and between their ends.
//!
//! A rough pass over all pairs leaves each word a few heads, and a fine pass scores those. A template's
//! key is the sum of a part for the head and a part for the dependent. These are worked out once for
//! each token, so a feature costs an addition and a look-up.

use super::atoms::Atom::{self, *};
use super::atoms::{self, Atoms, Tagged};
use super::keys::{Key, Weight, mix, place};
use super::weights::Table;

/// What is seen of the head, and of the dependent. It counts by direction, and again by length.
type Template = (&'static [Atom], &'static [Atom]);

const ROUGH: [Template; 12] = [
    (&[Tag], &[Tag]),
    (&[Tag], &[Word]),
    (&[Word], &[Tag]),
    (&[Rival], &[Rival]),
    (&[Tag, TagAfter], &[Tag]),
    (&[Tag, TagBefore], &[Tag]),
    (&[Tag], &[Tag, TagAfter]),
    (&[Tag], &[Tag, TagBefore]),
    (&[Tag], &[Tag, Opener]),
    (&[Tag, Opener], &[Tag]),
    (&[Tag, Rank], &[Tag, Rank]),
    (&[Tag, OpenerTag, Outside], &[]),
];

const FINE: [Template; 58] = [
    (&[Tag], &[Tag]),
    (&[Tag], &[]),
    (&[], &[Tag]),
    (&[Word], &[]),
    (&[], &[Word]),
    (&[Word, Tag], &[Tag]),
    (&[Tag], &[Word, Tag]),
    (&[Tag, TagAfter], &[TagBefore, Tag]),
    (&[TagBefore, Tag], &[TagBefore, Tag]),
    (&[Tag, TagAfter], &[Tag, TagAfter]),
    (&[TagBefore, Tag], &[Tag, TagAfter]),
    (&[Tag, TagAfter], &[Tag]),
    (&[TagBefore, Tag], &[Tag]),
    (&[Tag], &[Tag, TagAfter]),
    (&[Tag], &[TagBefore, Tag]),
    (&[Tag], &[Opener, Tag]),
    (&[Tag, OpenerTag], &[Tag, OpenerTag]),
    (&[Tag, Opener], &[Tag]),
    (&[Tag, Shape], &[Tag, Shape]),
    (&[Tag, Suffix], &[Tag]),
    (&[Tag], &[Tag, Suffix]),
    (&[Rival], &[Tag]),
    (&[Tag], &[Rival]),
    (&[Tag, Rank], &[Tag, Rank]),
    (&[Tag, NextOther], &[Tag]),
    (&[Tag], &[Tag, NextOther]),
    (&[Tag], &[Tag, OpenerTag, Outside]),
    (&[Tag, OpenerTag, Outside], &[Tag]),
    (&[Word], &[Word]),
    (&[Word], &[Opener, Tag]),
    (&[Tag, Suffix], &[Opener]),
    (&[Tag, Opener], &[Word]),
    (&[Tag, Opener], &[Tag, Opener]),
    (&[Tag, Prefix], &[Tag]),
    (&[Tag], &[Tag, Prefix]),
    (&[Tag, WordBefore], &[Tag]),
    (&[Tag, WordAfter], &[Tag]),
    (&[Tag], &[Tag, WordBefore]),
    (&[Tag], &[Tag, WordAfter]),
    (&[Tag], &[Word, TagAfter]),
    (&[Tag], &[Word, TagBefore]),
    (&[Tag], &[Tag, TagAfter, SecondAfter]),
    (&[Tag], &[Tag, TagBefore, SecondBefore]),
    (&[Tag, TagAfter, SecondAfter], &[Tag]),
    (&[Tag, TagBefore, SecondBefore], &[Tag]),
    (&[Tag], &[Tag, Closer]),
    (&[Tag, Closer], &[Tag]),
    (&[Tag, Suffix], &[Word]),
    (&[Tag], &[Tag, FirstChild]),
    (&[Tag, FirstChild], &[Tag]),
    (&[Word], &[FirstChild]),
    (&[Tag, FirstChildTag], &[Tag, FirstChildTag]),
    (&[Tag, Above], &[Tag]),
    (&[Tag, Above], &[Tag, FirstChildTag]),
    (&[Tag], &[Tag, LeftChildren]),
    (&[Tag, LeftChildren], &[Tag]),
    (&[Tag, LastChildTag], &[Tag]),
    (&[Tag], &[Tag, LastChildTag]),
];

/// A row has for each direction a weight for any length, and then one for each class of lengths.
const SLOTS: usize = 8;
const SLOT_OF_LENGTH: [usize; 12] = [0, 1, 2, 3, 4, 5, 5, 6, 6, 6, 6, 7];

/// The tags between the ends of an arc.
#[derive(Clone, Copy, Default)]
struct Between {
    once: u128,
    twice: u128,
}

impl Between {
    fn add(&mut self, tag: Key) {
        self.twice |= self.once & 1 << tag;
        self.once |= 1 << tag;
    }

    /// Up to 2.
    fn count(self, tag: Key) -> usize {
        (self.once >> tag & 1) as usize + (self.twice >> tag & 1) as usize
    }
}

struct End<const COUNT: usize> {
    as_head: [Key; COUNT],
    as_dependent: [Key; COUNT],
    tag: Key,
    word: Key,
    opener: Key,
}

/// The root, and then a sentence's tokens.
struct Ends<const COUNT: usize>(Vec<End<COUNT>>);

impl<const COUNT: usize> Ends<COUNT> {
    fn new(atoms: &[Atoms], templates: &[Template; COUNT]) -> Self {
        let end = |atoms: &Atoms| {
            let mixed: Atoms = std::array::from_fn(|atom| mix(atom as Key, atoms[atom]));
            let key = |seed: usize, seen: &[Atom]| {
                mix(seed as Key, seen.iter().fold(0, |key, &atom| key ^ mixed[atom as usize]))
            };
            End {
                as_head: std::array::from_fn(|number| key(2 * number, templates[number].0)),
                as_dependent: std::array::from_fn(|number| key(2 * number + 1, templates[number].1)),
                tag: atoms[Tag as usize],
                word: mixed[Word as usize],
                opener: mixed[Opener as usize],
            }
        };
        Ends(atoms.iter().map(end).collect())
    }

    fn between(&self, head: usize, dependent: usize) -> Between {
        let mut between = Between::default();
        for end in &self.0[head.min(dependent) + 1..head.max(dependent)] {
            between.add(end.tag);
        }
        between
    }

    /// Visits the features that both passes have, and returns a key for the tags and the direction.
    #[inline(always)]
    fn places(&self, from: usize, to: usize, between: Between, length: usize, visit: &mut impl FnMut(usize)) -> Key {
        let (head, dependent) = (&self.0[from], &self.0[to]);
        let side = usize::from(from < to);
        let slot = SLOT_OF_LENGTH[from.abs_diff(to).min(SLOT_OF_LENGTH.len() - 1)];
        for (&of_head, &of_dependent) in head.as_head.iter().zip(&dependent.as_dependent) {
            let row = place(of_head.wrapping_add(of_dependent), length) + side * SLOTS;
            visit(row);
            visit(row + slot);
        }
        let pair = mix(head.tag << 8 | dependent.tag, side as Key);
        visit(place(pair, length) + 3 * between.count(head.tag) + between.count(dependent.tag));
        pair
    }
}

/// The pass over all pairs. Words count from 1, with 0 for the root.
pub struct Rough {
    atoms: Vec<Atoms>,
    ends: Ends<{ ROUGH.len() }>,
}

impl Rough {
    pub fn new(tokens: &[Tagged]) -> Rough {
        let atoms = atoms::atoms(tokens);
        Rough { ends: Ends::new(&atoms, &ROUGH), atoms }
    }

    /// Visits the places of an arc's weights in a table of some length.
    pub fn each_place(&self, head: usize, dependent: usize, length: usize, mut visit: impl FnMut(usize)) {
        self.ends.places(head, dependent, self.ends.between(head, dependent), length, &mut visit);
    }

    /// Log weights for each of a word's heads.
    pub fn scores<W: Weight>(&self, dependent: usize, weights: &[W], unit: f32, scores: &mut Vec<f32>) {
        scores.clear();
        scores.resize(self.atoms.len(), f32::NEG_INFINITY);
        for step in [-1, 1] {
            let mut between = Between::default();
            let mut head = dependent.wrapping_add_signed(step);
            while let Some(score) = scores.get_mut(head) {
                let mut sum = W::Sum::default();
                self.ends.places(head, dependent, between, weights.len(), &mut |at| sum += weights[at].into());
                *score = unit * W::total(sum);
                between.add(self.ends.0[head].tag);
                head = head.wrapping_add_signed(step);
            }
        }
    }
}

/// An arc that is left for the fine pass.
#[derive(Clone, Copy)]
pub struct Candidate {
    pub head: usize,
    pub dependent: usize,
}

pub struct Fine {
    ends: Ends<{ FINE.len() }>,
    /// In order of their dependents.
    pub candidates: Vec<Candidate>,
}

impl Fine {
    /// `is_needed` names arcs to keep whatever they score.
    pub fn new(tokens: &[Tagged], table: &Table, is_needed: impl Fn(usize, usize) -> bool) -> Fine {
        /// A head is kept if its rough log weight is no further below the best than this.
        const BEAM: f32 = 5.0;
        /// So many heads are kept in any case, so that there is a choice when the grammar forbids one.
        const FEWEST: usize = 3;

        let mut rough = Rough::new(tokens);
        let mut candidates = Vec::new();
        let mut guesses = Vec::new();
        let mut scores = Vec::new();
        for dependent in 1..=tokens.len() {
            rough.scores(dependent, &table.weights, table.unit, &mut scores);
            let mut highest = [f32::NEG_INFINITY; FEWEST];
            for &(mut score) in &scores {
                for high in &mut highest {
                    (*high, score) = (high.max(score), high.min(score));
                }
            }
            let least = highest[FEWEST - 1].min(highest[0] - BEAM);
            guesses.extend(scores.iter().position(|&score| score == highest[0]));
            for (head, &score) in scores.iter().enumerate().filter(|&(head, _)| head != dependent) {
                // With the word before as a head, there is always a tree.
                if score >= least || head + 1 == dependent || is_needed(head, dependent) {
                    candidates.push(Candidate { head, dependent });
                }
            }
        }
        atoms::add_guesses(&mut rough.atoms, guesses.into_iter());
        Fine { ends: Ends::new(&rough.atoms, &FINE), candidates }
    }

    /// Visits the places of an arc's weights in a table of some length.
    #[inline(always)]
    pub fn each_place(&self, arc: Candidate, length: usize, mut visit: impl FnMut(usize)) {
        let between = self.ends.between(arc.head, arc.dependent);
        let pair = self.ends.places(arc.head, arc.dependent, between, length, &mut visit);
        let (head, dependent) = (&self.ends.0[arc.head], &self.ends.0[arc.dependent]);
        let side = Key::from(arc.head < arc.dependent);
        let row = |number: Key, key: Key| place(mix(2 * number + side, key), length);
        let rivals = 3 * between.count(head.tag) + between.count(dependent.tag);
        visit(row(2, dependent.word ^ head.tag) + rivals);
        visit(row(3, dependent.opener ^ pair) + rivals);
        let rows = [row(4, pair), row(5, dependent.tag), row(6, head.tag), row(7, dependent.opener ^ pair)];
        let mut tags = between.once;
        while tags != 0 {
            let tag = tags.trailing_zeros() as usize;
            for row in rows {
                visit(row + 2 * tag);
            }
            if between.twice >> tag & 1 == 1 {
                visit(rows[0] + 2 * tag + 1);
            }
            tags &= tags - 1;
        }
    }

    /// Log weights, with a row for the root and for each head, and a column for each word.
    pub fn scores<W: Weight>(&self, weights: &[W], unit: f32) -> Vec<f32> {
        let words = self.ends.0.len() - 1;
        let mut scores = vec![f32::NEG_INFINITY; (words + 1) * words];
        for &arc in &self.candidates {
            let mut sum = W::Sum::default();
            self.each_place(arc, weights.len(), |at| sum += weights[at].into());
            scores[arc.head * words + arc.dependent - 1] = unit * W::total(sum);
        }
        scores
    }
}
