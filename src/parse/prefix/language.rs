//! All the sentences of a grammar at once, as one forest.

use std::sync::{Arc, OnceLock};

use super::spellings::spellings;
use super::surface;
use super::weights::Tables;
use crate::language::grammar::Name;
use crate::parse::Parser;
use crate::parse::cfg::{self, Cfg, Dot, GOAL, Scope, SymbolId};
use crate::parse::forest::{self, Derivation, Forest, ItemId, Keep, Mass, Order};
use crate::parse::items::cfg::Form;
use crate::parse::items::{Action, Inference, Item};
use crate::parse::lattice::START;
use crate::parse::model::{Capability, Model, ROOT, WordId};
use crate::support::error::{Kind, Result};
use crate::support::index::Lists;
use crate::support::interrupt;

/// Stands for all the tokens that `%sense _` covers.
pub const UNKNOWN_TOKEN: &str = "_";

pub struct Language {
    pub parser: Arc<Parser>,
    /// Over surface words: any bigrams and transducers are composed into it.
    pub cfg: Arc<Cfg>,
    /// For each word, the tokens that stand for it, with their weights.
    spellings: Lists<WordId, (Name, f64)>,
    graph: OnceLock<(Forest, Order)>,
    tables: OnceLock<Tables>,
}

impl Language {
    pub fn new(parser: Arc<Parser>) -> Result<Language> {
        parser.model.require(Capability::Prediction)?;
        let parser = match parser.for_language() {
            Err(error) if error.is(Kind::Limit) => {
                return Err(error.because("prediction and generation need every category at once, and"));
            }
            other => other?,
        };
        let model = &parser.model;
        let spellings = spellings(model);
        // A word that no token stands for cannot help to finish a sentence.
        let is_spelt = |word: WordId| word == ROOT || !spellings.get(word).is_empty();
        let is_layered = !model.layers.is_word_by_word();
        let cfg = if is_layered || model.lexicon.vocabulary().all(is_spelt) {
            parser.whole_cfg().cloned()
        } else {
            let rules = cfg::ground(model, Scope::Vocabulary);
            rules.and_then(|rules| Cfg::new(rules.reduced(is_spelt), model.limits)).map(Arc::new)
        };
        let cfg = match cfg {
            Err(error) if error.is(Kind::Limit) => {
                return Err(error.because("prediction needs the rules for every word of the lexicon at once, and"));
            }
            other => other?,
        };
        let cfg = match is_layered.then(|| surface::compose(model, cfg.clone(), &is_spelt)) {
            None => cfg,
            Some(Err(error)) if error.is(Kind::Limit) => {
                return Err(
                    error.because("prediction needs each rule for all the states of the bigrams and transducers, and")
                );
            }
            Some(composed) => Arc::new(composed?),
        };
        Ok(Language { parser, cfg, spellings, graph: OnceLock::new(), tables: OnceLock::new() })
    }

    pub fn model(&self) -> &Model {
        &self.parser.model
    }

    pub fn spellings(&self, terminal: SymbolId) -> &[(Name, f64)] {
        self.cfg.symbols[terminal].word().map_or(&[], |word| self.spellings.get(word))
    }

    /// The summed weight of all parses of all sentences.
    pub fn total(&self) -> Result<Mass> {
        let (graph, order) = self.graph()?;
        Ok(forest::totals(graph, order, |edge| edge.weight)?[Language::whole(GOAL)])
    }

    /// The item of [`Language::graph`] for finishing a rule from a dot.
    pub fn rest_of(dot: Dot) -> ItemId {
        ItemId::from_raw(dot.raw())
    }

    /// The item of [`Language::graph`] for all of a symbol.
    pub fn whole(symbol: SymbolId) -> ItemId {
        Language::rest_of(Dot::before(symbol))
    }

    /// A forest with one item for each dot. Its derivations are the ways to finish the rule from
    /// there, so those of the goal are the sentences.
    pub fn graph(&self) -> Result<&(Forest, Order)> {
        interrupt::cached(&self.graph, || {
            let cfg = &self.cfg;
            let mut forest = Forest::new(Keep::All, self.model().limits);
            for dot in cfg.dots.indices() {
                forest.poll()?;
                let item = forest.add(Item::new(START, START, Form::Dotted(dot)));
                for ending in cfg.endings.get(dot) {
                    forest.infer(item, Inference::End, [None, None], ending.weight, Action::Reduce(ending.production));
                }
                for &(symbol, next) in cfg.next.get(dot) {
                    forest.join(item, Inference::Step, [Some(Language::whole(symbol)), Some(Language::rest_of(next))]);
                }
            }
            for (terminal, symbol) in cfg.symbols.iter_enumerated() {
                let item = Language::whole(terminal);
                if symbol.word() == Some(ROOT) {
                    forest.join(item, Inference::Step, [None, None]);
                }
                for (&(_, weight), choice) in self.spellings(terminal).iter().zip(0..) {
                    forest.infer(item, Inference::Spell, [None, None], weight, Action::Spell(choice));
                }
            }
            let order = forest.order(cfg.dots.indices().map(Language::rest_of))?;
            Ok((forest, order))
        })
    }

    /// The token that an edge of [`Language::graph`] spells, if it spells one.
    pub fn token(&self, item: ItemId, action: Action) -> Option<Name> {
        let Action::Spell(choice) = action else { return None };
        Some(self.spellings(SymbolId::from_raw(item.raw()))[choice as usize].0)
    }

    /// The tokens of a derivation in [`Language::graph`].
    pub fn tokens(&self, forest: &Forest, derivation: &Derivation) -> Vec<String> {
        let spelt = derivation.iter().filter_map(|&(item, edge)| self.token(item, forest.edge(edge).action));
        spelt.map(|token| token.to_string()).collect()
    }

    pub(super) fn tables(&self) -> Result<&Tables> {
        interrupt::cached(&self.tables, || Tables::new(self))
    }
}
