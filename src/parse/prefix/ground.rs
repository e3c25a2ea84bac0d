//! A prefix under a ground grammar, parsed by one of the left-to-right algorithms.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::weights::Pass;
use super::{Analysis, Language, stacks};
use crate::language::grammar::Name;
use crate::parse::cfg::incremental::{LeftToRight, Scan};
use crate::parse::cfg::{Cfg, SymbolId};
use crate::parse::forest::{Forest, ItemId, Keep, Mark, Mass};
use crate::parse::items::{Action, Form, Inference, Item};
use crate::parse::lattice::{ArcId, NodeId, tokens};
use crate::parse::model::{Model, ROOT};
use crate::parse::{Algorithm, LEFT_CORNER};
use crate::support::error::Result;
use crate::support::index::{IdSet, ids};
use crate::support::limits::Limit;

pub struct GroundPrefix {
    pub language: Arc<Language>,
    pub algorithm: &'static Algorithm,
    parser: Box<dyn LeftToRight>,
    pub forest: Forest,
    /// The forest as it stood once each position was built, and what was predicted there.
    positions: Vec<(Mark, IdSet<SymbolId>)>,
    /// All that was fed, which may go on past the correct part.
    pub tokens: Vec<String>,
    weights: Pass,
    parents: stacks::Parents,
}

/// Records a token's readings in the forest, as scans from a position.
pub(super) fn scans(model: &Model, cfg: &Cfg, token: &str, from: NodeId, forest: &mut Forest) -> Vec<Scan> {
    let readings = tokens::readings(model, token).into_iter();
    let scan = |(word, weight)| {
        let terminal = cfg.terminal(word)?;
        // A prefix has no lattice, so each token counts as one arc.
        let arc = ArcId::new(from.index());
        let item = forest.add(Item::new(from, from + 1, Form::Word { arc, word }));
        forest.infer(item, Inference::Word, [None, None], weight, Action::Word(arc));
        Some(Scan { from, terminal, item })
    };
    readings.filter_map(scan).collect()
}

impl GroundPrefix {
    /// Without a choice of algorithm, uses `left-corner`.
    pub fn new(language: Arc<Language>, algorithm: Option<&'static Algorithm>) -> Result<GroundPrefix> {
        let algorithm = algorithm.unwrap_or(&LEFT_CORNER);
        let start = algorithm.left_to_right()?;
        let mut forest = Forest::new(Keep::All, language.model().limits);
        let mut parser = start(language.cfg.clone(), &mut forest);
        parser.advance(&[], None, &mut forest)?;
        let positions = vec![(forest.mark(), parser.predicted())];
        Ok(GroundPrefix {
            language,
            algorithm,
            parser,
            forest,
            positions,
            tokens: Vec::new(),
            weights: Pass::default(),
            parents: stacks::Parents::default(),
        })
    }

    /// How many leading tokens some sentence begins with.
    pub fn correct(&self) -> usize {
        self.positions.len() - 1
    }

    fn predicted(&self) -> &IdSet<SymbolId> {
        &self.positions[self.correct()].1
    }

    /// Does this token's work and no more. If that fails, the prefix is as it was.
    pub fn feed(&mut self, token: &str) -> Result<()> {
        let language = self.language.clone();
        language.model().limits.check(Limit::Sentence, self.tokens.len() + 1)?;
        if self.tokens.len() == self.correct() {
            let mut scans =
                scans(language.model(), &language.cfg, token, NodeId::new(self.correct()), &mut self.forest);
            scans.retain(|scan| self.predicted()[scan.terminal]);
            let advanced = (!scans.is_empty()).then(|| self.parser.advance(&scans, None, &mut self.forest));
            match advanced {
                Some(Ok(())) => self.positions.push((self.forest.mark(), self.parser.predicted())),
                _ => self.truncate(self.correct()),
            }
            advanced.transpose()?;
        }
        self.tokens.push(token.to_owned());
        Ok(())
    }

    pub fn truncate(&mut self, length: usize) {
        self.tokens.truncate(length);
        self.positions.truncate(length + 1);
        self.forest.truncate(self.positions[self.correct()].0);
        self.parser.truncate(self.positions.len(), &self.forest);
        self.weights.truncate(self.positions.len());
        self.parents.retain(|(position, _), _| position.index() <= length);
    }

    /// Whether the correct part is a sentence.
    pub fn is_complete(&self) -> bool {
        self.language.cfg.terminal(ROOT).is_some_and(|root| self.predicted()[root])
    }

    fn next_terminals(&self) -> impl Iterator<Item = SymbolId> + '_ {
        self.predicted().iter().filter(|&symbol| self.language.cfg.is_terminal(symbol))
    }

    /// The tokens that can follow the correct part, in alphabetical order.
    pub fn next_tokens(&self) -> Vec<Name> {
        let mut tokens: Vec<Name> =
            self.next_terminals().flat_map(|terminal| self.language.spellings(terminal)).map(|s| s.0).collect();
        tokens.sort_unstable();
        tokens.dedup();
        tokens
    }

    /// The items that the word at a position, counted from 1, added to the chart.
    pub fn items_added_by(
        &self,
        position: usize,
    ) -> impl DoubleEndedIterator<Item = ItemId> + ExactSizeIterator + Clone + use<> {
        let before = position.checked_sub(1).map_or(0, |before| self.positions[before].0.items);
        ids(ItemId::new(before)..ItemId::new(self.positions[position].0.items))
    }

    /// How many symbols were predicted, over all the positions.
    pub fn predictions(&self) -> usize {
        self.positions.iter().map(|position| position.1.len()).sum()
    }

    pub fn table_size(&self) -> Option<usize> {
        self.parser.table_size()
    }

    /// The weights of the correct part, which are worked out only once asked for.
    pub fn weights(&mut self) -> Result<&Pass> {
        self.weights.extend(&self.language, &self.tokens[..self.positions.len() - 1])?;
        Ok(&self.weights)
    }

    pub fn analyses(&mut self, length: usize, most: usize) -> Result<Vec<Analysis>> {
        self.weights()?;
        let correct = &self.tokens[..self.positions.len() - 1];
        stacks::analyses(&self.language, &self.weights, &mut self.parents, correct, length, most)
    }

    pub fn share_of_ending(&mut self) -> Result<f64> {
        let (length, root) = (self.correct(), self.language.cfg.terminal(ROOT));
        let weights = self.weights()?;
        Ok(root.map_or(0.0, |root| weights.expecting(length, root).over(weights.prefix_weight(length))))
    }

    /// The tokens that can follow the correct part, each with its share of the weight, in no particular order.
    pub fn shares(&mut self) -> Result<Vec<(Name, f64)>> {
        let length = self.correct();
        let total = self.weights()?.prefix_weight(length);
        let mut masses: FxHashMap<Name, Mass> = FxHashMap::default();
        for terminal in self.next_terminals() {
            for &(token, weight) in self.language.spellings(terminal) {
                *masses.entry(token).or_default() += self.weights.expecting(length, terminal) * Mass::from_log(weight);
            }
        }
        Ok(masses.into_iter().map(|(token, mass)| (token, mass.over(total))).collect())
    }
}
