//! What `%scorer` holds: a tagger, weights for arcs, and a labeller for their relations.
//!
//! All three sum hashed features. They know nothing of the grammar, whose weights they multiply.

pub mod arcs;
pub mod atoms;
mod bytes;
pub mod keys;
pub mod relations;
pub mod tagger;
mod weights;

pub use weights::{Table, Tagger, choices};

use crate::language::grammar::Name;
use arcs::Fine;
use atoms::{Leaning, ROOT_TAG, Tagged};
use keys::{Form, class_scores};
use relations::Tree;

pub struct Scorer {
    pub tags: Vec<Name>,
    /// One for each tag.
    pub leanings: Vec<Leaning>,
    pub relations: Vec<Relation>,
    pub tagger: Tagger,
    /// For the two passes over the arcs.
    pub rough: Table,
    pub fine: Table,
    pub labeller: Table,
}

/// A relation is given only to the kinds of arc that had it in the treebank.
pub struct Relation {
    pub name: Name,
    pub from_root: bool,
    pub from_word: bool,
}

impl Scorer {
    pub fn tag(&self, name: Name) -> Option<u8> {
        self.tags.iter().position(|&tag| tag == name).map(|tag| tag as u8)
    }

    /// Log weights, with a row for the root and for each head. `probabilities` are the tagger's.
    pub fn arc_scores(&self, forms: &[Form], probabilities: &[f32]) -> Vec<f32> {
        let tagged = |(&form, probabilities)| {
            let (tag, rival) = choices(probabilities);
            Tagged { form, tag, rival, leaning: self.leanings[usize::from(tag)] }
        };
        let tokens: Vec<Tagged> = forms.iter().zip(probabilities.chunks(self.tags.len())).map(tagged).collect();
        Fine::new(&tokens, &self.rough, |_, _| false).scores(&self.fine.weights, self.fine.unit)
    }

    /// Fills in the labels that are missing. Heads count from 1, with 0 for the root.
    pub fn label(
        &self,
        forms: &[Form],
        tags: impl Iterator<Item = Option<Name>>,
        heads: &[usize],
        labels: &mut [Option<Name>],
    ) {
        let tags: Vec<u8> = tags.map(|tag| tag.and_then(|tag| self.tag(tag)).unwrap_or(ROOT_TAG)).collect();
        let tree = Tree::new(forms, &tags, heads);
        let mut features = Vec::new();
        let mut scores = vec![0.0; self.relations.len()];
        for (at, label) in labels.iter_mut().enumerate().filter(|(_, label)| label.is_none()) {
            tree.features(at, &mut features);
            class_scores(&self.labeller.weights, &features, 1.0, &mut scores);
            let mut best = f32::NEG_INFINITY;
            for (relation, &score) in self.relations.iter().zip(&scores) {
                if score > best && if heads[at] == 0 { relation.from_root } else { relation.from_word } {
                    best = score;
                    *label = Some(relation.name);
                }
            }
        }
    }
}
