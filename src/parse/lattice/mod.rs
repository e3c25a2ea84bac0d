//! Tokens to weighted underlying words.
//!
//! Spelling, transducers and bigram weights are undone once, before parsing. Every path through
//! the result ends with the root symbol. A plain sentence is the simplest lattice.

pub mod cuttings;
mod network;
mod tagging;
pub mod tokens;

use std::ops::Range;

use crate::parse::model::Capability;
use crate::parse::model::{Model, ROOT, WordId};
use crate::parse::scorer::keys::Form;
use crate::parse::scores::Scores;
use crate::support::error::Result;
use crate::support::index::{IndexVec, Lists, first_ids, id};
use crate::support::limits::Limit;

use network::Network;
use tokens::{Input, Stretch};

id! {
    pub struct NodeId;
    pub struct ArcId;
    pub struct GapId;
}

/// Where every path starts.
pub const START: NodeId = NodeId::new(0);

#[derive(Clone, Debug)]
pub struct Arc {
    pub from: NodeId,
    pub to: NodeId,
    pub word: WordId,
    pub weight: f64,
    /// The tokens it accounts for, which may be none.
    pub tokens: Range<usize>,
    /// A stretch before the word in which transducers moved without an underlying word.
    pub gap: Option<GapId>,
    /// Whether it goes on with a transducer arc that began before it.
    pub goes_on: bool,
}

/// One way to cross a gap: another gap, if any, and then one move.
#[derive(Clone, Debug)]
pub struct GapStep {
    pub gap: GapId,
    pub after: Option<GapId>,
    pub weight: f64,
}

/// Paths run from node 0 to the last node. Unless it is cyclic, every arc leads to a later node.
#[derive(Clone, Debug, Default)]
pub struct Lattice {
    /// For each node, how many tokens lie before it.
    pub positions: IndexVec<NodeId, usize>,
    /// Sorted by their first node.
    pub arcs: IndexVec<ArcId, Arc>,
    pub gap_count: usize,
    pub gap_steps: Vec<GapStep>,
    pub is_cyclic: bool,
    /// With these, each word is one token, and an engine must weigh each dependency by them or refuse.
    pub scores: Option<std::sync::Arc<Scores>>,
    /// The tokens as the grammar's scorer sees them, if it has one.
    pub forms: Option<std::sync::Arc<[Form]>>,
    leaving: Lists<NodeId, ArcId>,
    entering: Lists<NodeId, ArcId>,
}

impl Arc {
    /// For a lattice with one node between each two tokens.
    pub fn over(tokens: Range<usize>, word: WordId, weight: f64) -> Arc {
        let (from, to) = (NodeId::new(tokens.start), NodeId::new(tokens.end));
        Arc { from, to, word, weight, tokens, gap: None, goes_on: false }
    }
}

impl Lattice {
    pub fn new(model: &Model, input: &(impl Input + ?Sized)) -> Result<Lattice> {
        model.limits.check(Limit::Sentence, input.pieces().len())?;
        let mut scores = input.scores().cloned();
        let mut forms = None;
        if let Some(scorer) = &model.layers.scorer {
            scores = Some(tagging::scores(model, scorer, input, forms.insert(tagging::forms(model, input)))?.into());
        }
        let mut lattice = Lattice::unscored(model, input, scores.as_ref().map_or(&[], |scores| &scores.senses))?;
        lattice.forms = forms;
        if let Some(scores) = scores {
            scores.check(&lattice, input.pieces().len())?;
            lattice.scores = Some(scores);
        }
        Ok(lattice)
    }

    fn unscored(
        model: &Model,
        input: &(impl Input + ?Sized),
        senses: &[Option<Vec<(WordId, f64)>>],
    ) -> Result<Lattice> {
        let spelt = match input.overlapping() {
            [] => Lattice::of_tokens(model, input.pieces(), senses),
            words => Lattice::of_stretches(model, words, input.pieces().len()),
        };
        if model.layers.is_word_by_word() {
            return Ok(spelt);
        }
        let mut network = Network::spelling(&spelt);
        for transducer in model.layers.transducers.iter().rev() {
            network = network.undo(transducer, model)?;
        }
        network.weigh_bigrams(model)?.into_lattice(model)
    }

    /// Underlying words, however they may be typed. Only the bigrams weigh them.
    pub fn of_words(model: &Model, choices: &[Vec<WordId>]) -> Result<Lattice> {
        let plain = Lattice::of_choices(choices.iter().map(|words| words.iter().map(|&word| (word, 0.0))));
        if model.layers.has_bigrams() {
            Network::spelling(&plain).weigh_bigrams(model)?.into_lattice(model)
        } else {
            Ok(plain)
        }
    }

    fn of_tokens(model: &Model, tokens: &[String], senses: &[Option<Vec<(WordId, f64)>>]) -> Lattice {
        let readings = |(at, token): (usize, &String)| match senses.get(at) {
            Some(Some(given)) => given.iter().copied().collect(),
            _ => tokens::readings(model, token),
        };
        let mut spelt = Lattice::of_choices(tokens.iter().enumerate().map(readings));
        if !model.has(Capability::Links) {
            return spelt;
        }
        for first in 0..tokens.len() {
            for (word, length) in model.layers.idioms(&model.lexicon, &tokens[first..]) {
                spelt.arcs.push(Arc::over(first..first + length, word, 0.0));
            }
        }
        spelt.indexed()
    }

    fn of_stretches(model: &Model, words: &[Stretch], length: usize) -> Lattice {
        let mut spelt = Lattice::of_choices(std::iter::repeat_n([], length));
        for Stretch { token, pieces, .. } in words {
            let readings = tokens::readings(model, token).into_iter();
            spelt.arcs.extend(readings.map(|(word, weight)| Arc::over(pieces.clone(), word, weight)));
        }
        spelt.indexed()
    }

    /// One choice of weighted words after another.
    pub fn of_choices<C: IntoIterator<Item = (WordId, f64)>>(choices: impl IntoIterator<Item = C>) -> Lattice {
        let mut arcs = IndexVec::new();
        let mut length = 0;
        for choice in choices {
            arcs.extend(choice.into_iter().map(|(word, weight)| Arc::over(length..length + 1, word, weight)));
            length += 1;
        }
        arcs.push(Arc { tokens: length..length, ..Arc::over(length..length + 1, ROOT, 0.0) });
        Lattice { positions: (0..=length).chain([length]).collect(), arcs, ..Lattice::default() }.indexed()
    }

    /// Sorts the arcs and lists them by node.
    pub fn indexed(mut self) -> Lattice {
        self.arcs.sort_by_key(|arc| arc.from);
        self.leaving = Lists::new(self.positions.len(), self.arcs.iter_enumerated().map(|(id, arc)| (arc.from, id)));
        self.entering = Lists::new(self.positions.len(), self.arcs.iter_enumerated().map(|(id, arc)| (arc.to, id)));
        self
    }

    pub fn arc(&self, id: ArcId) -> &Arc {
        &self.arcs[id]
    }

    /// The log weight that the sentence's own scores give a dependency, unless they forbid it.
    #[inline]
    pub fn score(&self, head: ArcId, dependent: ArcId) -> Option<f64> {
        let Some(scores) = &self.scores else { return Some(0.0) };
        let log = scores.row(self.arc(head).tokens.start)[self.arc(dependent).tokens.start];
        (log > f64::NEG_INFINITY).then_some(log)
    }

    /// Whether some parses may weigh more than others even under an unweighted grammar.
    pub fn is_weighted(&self) -> bool {
        self.scores.is_some() || self.arcs.iter().any(|arc| arc.weight != 0.0)
    }

    pub fn end(&self) -> NodeId {
        self.positions.last_idx()
    }

    pub fn nodes(&self) -> impl DoubleEndedIterator<Item = NodeId> + ExactSizeIterator + Clone + use<> {
        first_ids(self.positions.len())
    }

    pub fn leaving(&self, node: NodeId) -> &[ArcId] {
        self.leaving.get(node)
    }

    pub fn entering(&self, node: NodeId) -> &[ArcId] {
        self.entering.get(node)
    }

    /// The arcs that leave any of these nodes.
    pub fn arcs_from(&self, nodes: Range<NodeId>) -> Range<ArcId> {
        let first_from = |node| ArcId::new(self.arcs.raw.partition_point(|arc| arc.from < node));
        first_from(nodes.start)..first_from(nodes.end)
    }

    /// The distinct words, sorted, with the root symbol first.
    pub fn words(&self) -> Vec<WordId> {
        let mut words: Vec<WordId> = self.arcs.iter().map(|arc| arc.word).chain([ROOT]).collect();
        words.sort_unstable();
        words.dedup();
        words
    }
}
