//! The best heads for one training sentence, under weights that change after every sentence and so
//! cannot be a prepared grammar. The fast split recurrence does the parsing; these are its automata,
//! whose state is the tag of the last dependent.

use std::cell::Cell;

use super::lexicon::{Event, Item, NO_TAG, NOTHING, Tag};
use super::marks::Marks;
use crate::language::grammar::Side;
use crate::parse::fast::split::{self, Flip, Machines, Move, Moves, Places, Plan, State, StateId};
use crate::parse::forest::{Forest, Keep};
use crate::parse::lattice::{ArcId, Lattice};
use crate::parse::model::NO_WORD;
use crate::parse::semiring::Factor;
use crate::support::error::Result;
use crate::support::index::IndexVec;
use crate::support::limits::Limits;

/// No dependent has been taken on this side.
const FRESH: StateId = StateId::new(0);

pub struct Decoder<'a> {
    pub marks: &'a Marks,
    pub tag_count: usize,
    /// The log weight of a step, which must not depend on the head's mark.
    pub score: &'a dyn Fn(Event) -> f64,
    /// What is added for a dependent's position with a head, counted as in the result.
    pub bonus: &'a dyn Fn(usize, usize) -> f64,
}

struct Automata<'a> {
    decoder: &'a Decoder<'a>,
    /// Each arc's position and sense. The last is the root symbol.
    senses: IndexVec<ArcId, (usize, Item)>,
    /// The scores worked out so far, or else NaN: by head's position, then column, then state.
    known: Vec<Cell<f64>>,
}

fn previous(state: StateId) -> Tag {
    state.index().checked_sub(1).map_or(NO_TAG, Tag::new)
}

impl Decoder<'_> {
    /// Heads count from 1, with 0 for the one root.
    pub fn best_heads(&self, items: &[Item]) -> Result<Vec<usize>> {
        let lattice = Lattice::of_choices(items.iter().map(|&item| self.marks.senses(item).map(|_| (NO_WORD, 0.0))));
        let senses = items.iter().enumerate().flat_map(|(at, &item)| self.marks.senses(item).map(move |own| (at, own)));
        let senses: IndexVec<ArcId, _> = senses.chain([(items.len(), NOTHING)]).collect();
        let known = vec![Cell::new(f64::NAN); (items.len() + 1) * (senses.len() + 2) * (self.tag_count + 1)];
        let automata = Automata { decoder: self, senses, known };
        let plan = Plan::new(&automata, &lattice, Limits::default())?;
        let best = split::best(&plan, &lattice, &mut Forest::new(Keep::Best, Limits::default()))?;
        let mut heads = vec![0; items.len()];
        for (head, dependent) in best.iter().flat_map(|phrases| phrases.dependencies()) {
            heads[automata.position(dependent)] = automata.as_head(head);
        }
        Ok(heads)
    }
}

impl Automata<'_> {
    fn position(&self, arc: ArcId) -> usize {
        self.senses[arc].0
    }

    fn item(&self, arc: ArcId) -> Item {
        self.senses[arc].1
    }

    fn as_head(&self, arc: ArcId) -> usize {
        if self.item(arc) == NOTHING { 0 } else { self.position(arc) + 1 }
    }

    /// With no dependent, the score of stopping.
    fn score(&self, head: ArcId, side: Side, state: StateId, dependent: Option<ArcId>) -> f64 {
        // There is a column for each dependent, and one for stopping on each side.
        let column = dependent.map_or(self.senses.len() + usize::from(side == Side::Right), ArcId::index);
        let row = self.position(head) * (self.senses.len() + 2) + column;
        let known = &self.known[row * (self.decoder.tag_count + 1) + state.index()];
        if known.get().is_nan() {
            let next = dependent.map_or(NOTHING, |dependent| self.item(dependent));
            known.set((self.decoder.score)(Event { head: self.item(head), side, previous: previous(state), next }));
        }
        known.get()
    }
}

impl Machines for Automata<'_> {
    fn state_count(&self, _: ArcId) -> usize {
        self.decoder.tag_count + 1
    }

    fn state(&self, arc: ArcId, state: StateId) -> State {
        let head = self.item(arc);
        let stop = |side| Factor::bare(if head == NOTHING { 0.0 } else { self.score(arc, side, state, None) });
        let may_stop = if head == NOTHING {
            state != FRESH
        } else {
            self.decoder.marks.allows(Event { head, side: Side::Left, previous: previous(state), next: NOTHING })
        };
        State {
            start: (state == FRESH).then_some(Factor::bare(0.0)),
            flip: Some(Flip { to: FRESH, factor: stop(Side::Right) }),
            stop: may_stop.then(|| stop(Side::Left)),
        }
    }

    fn side(&self, head: ArcId, side: Side, _: usize) -> impl Moves {
        Half { automata: self, head, side, found: Vec::new() }
    }
}

struct Half<'a> {
    automata: &'a Automata<'a>,
    head: ArcId,
    side: Side,
    found: Vec<Move>,
}

impl<'h> Moves for Half<'h> {
    fn taking<'a>(&'a mut self, dependent: ArcId, places: &Places) -> impl Iterator<Item = Move> + use<'a, 'h> {
        let Half { automata, head, side, .. } = *self;
        if automata.item(dependent) != NOTHING {
            let bonus = (automata.decoder.bonus)(automata.position(dependent), automata.as_head(head));
            let to = StateId::new(automata.item(dependent).tag.index() + 1);
            // The root symbol takes one dependent.
            let is_open = |from: StateId| places[from].is_some() && (from == FRESH || automata.item(head) != NOTHING);
            for from in places.indices().filter(|&from| is_open(from)) {
                let factor = Factor::bare(bonus + automata.score(head, side, from, Some(dependent)));
                self.found.push(Move { from, to, factor });
            }
        }
        self.found.drain(..)
    }
}

#[cfg(test)]
mod tests {
    use std::hash::BuildHasher;

    use super::*;
    use crate::train::lexicon::{Corpus, events};
    use crate::train::treebank::{Token, crossing_arc};

    #[test]
    fn it_finds_the_best_of_all_projective_trees() {
        const LENGTH: usize = 5;
        let words = [("VERB", 0), ("ADP", 3), ("NOUN", 1), ("ADP", 5), ("NOUN", 3)];
        let tokens = words.map(|(tag, head)| Token {
            form: tag.to_owned(),
            tag: tag.to_owned(),
            head,
            relation: "_".to_owned(),
        });
        let corpus = Corpus::new(&[tokens.to_vec()]).unwrap();
        let (marks, items) = (&Marks::new(&corpus), &corpus.sentences[0].items);
        let is_tree = |heads: &Vec<usize>| {
            let above = |word: usize, _| if word == 0 { 0 } else { heads[word - 1] };
            heads.iter().filter(|&&head| head == 0).count() == 1
                && (1..=LENGTH).all(|word| (0..LENGTH).fold(word, above) == 0)
                && crossing_arc(heads).is_none()
        };
        let digits =
            |number: usize| (0..LENGTH as u32).map(|at| number / (LENGTH + 1).pow(at) % (LENGTH + 1)).collect();
        let trees: Vec<Vec<usize>> = (0..(LENGTH + 1).pow(LENGTH as u32)).map(digits).filter(is_tree).collect();
        for seed in 0..40u64 {
            let noise = |key: u64| fastrand::Rng::with_seed(key).f64();
            let hash = rustc_hash::FxBuildHasher;
            let score = &|event: Event| noise(hash.hash_one((seed, Event { head: event.head.marked(false), ..event })));
            let bonus = &|dependent: usize, head: usize| noise(hash.hash_one((seed, dependent, head)));
            let weigh = |heads: &Vec<usize>| {
                events(&marks.resolved(items, heads), heads).into_iter().map(score).sum::<f64>()
                    + heads.iter().enumerate().map(|(dependent, &head)| bonus(dependent, head)).sum::<f64>()
            };
            let found = Decoder { marks, tag_count: corpus.tags.len(), score, bonus }.best_heads(items).unwrap();
            let best = trees.iter().map(weigh).fold(0.0, f64::max);
            assert!(trees.contains(&found) && (weigh(&found) - best).abs() < 1e-9, "seed {seed}");
        }
    }
}
