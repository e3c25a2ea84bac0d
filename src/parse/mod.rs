//! Parsing a lattice with a named algorithm.

mod algorithms;
mod analysis;
pub mod axioms;
pub mod cfg;
pub mod fast;
mod features;
pub mod forest;
mod grounding;
pub mod heads;
pub mod items;
pub mod lattice;
pub mod link;
pub mod model;
mod notation;
mod parses;
pub mod prefix;
pub mod prepared;
pub mod resolved;
mod retrace;
mod route;
pub mod scorer;
pub mod scores;
pub mod semiring;
mod summary;
pub mod tables;
pub mod tree;
pub mod typed;
pub mod universal;

use std::sync::{Arc, OnceLock};

pub use algorithms::{ALGORITHMS, Algorithm, CKY, EARLEY, Engine, LEFT_CORNER, LONG_FOR_CKY, N3, N4};
pub use analysis::{Link, Parse, ParsedWord, Structure};
pub use grounding::Extent;
pub use notation::Notation;
pub use notation::cfg::{dotted_rule, plain_name, rules_through, symbol_name};
pub use parses::{Chart, Parses, Referents, Stats};
pub use resolved::Resolved;
pub use summary::Summary;

use crate::language::grammar::{Grammar, StatementId};
use crate::support::error::Result;
use crate::support::interrupt;
use crate::support::limits::Limits;
use cfg::{Cfg, Scope};
use fast::split;
use forest::Keep;
use grounding::Grounder;
use lattice::Lattice;
use lattice::tokens::Input;
use model::{Capability, Model, WordId};

/// A grammar with everything that is worked out once and kept until it is edited.
pub struct Parser {
    pub model: Model,
    whole_cfg: OnceLock<Arc<Cfg>>,
    split_index: OnceLock<split::Index>,
    /// Whether some production weighs other than 1 or 0.
    is_weighted: bool,
    /// For the backbone of a feature grammar, which parses nothing itself.
    grounder: Option<Grounder>,
    /// The time that it took to find the instances for one sentence.
    grounding_seconds: f64,
}

#[derive(Clone, Copy)]
pub struct Request {
    /// `None` picks the fastest that applies.
    pub algorithm: Option<&'static Algorithm>,
    pub keep: Keep,
    /// Under [`Keep::Best`], drops items whose log weight is this far below their rivals'.
    pub beam: Option<f64>,
}

impl Request {
    pub const ALL: Request = Request { algorithm: None, keep: Keep::All, beam: None };
    pub const BEST: Request = Request { algorithm: None, keep: Keep::Best, beam: None };
}

impl Parser {
    pub fn new(grammar: &Grammar, limits: Limits) -> Result<Parser> {
        let model = Model::new(grammar, limits)?;
        Ok(Parser { grounder: Grounder::new(&model)?, ..Parser::of(model) })
    }

    fn of(model: Model) -> Parser {
        Parser {
            is_weighted: model.productions.iter().any(|own| own.weight != 0.0 && !own.is_forbidden()),
            model,
            whole_cfg: OnceLock::new(),
            split_index: OnceLock::new(),
            grounder: None,
            grounding_seconds: 0.0,
        }
    }

    /// The parser for a sentence: this one, or under a feature grammar that of the instances which it reaches.
    pub fn for_sentence(self: &Arc<Self>, tokens: &(impl Input + ?Sized), extent: Extent) -> Result<Arc<Parser>> {
        Ok(self.instances(tokens, extent, 0)?.map_or_else(|| self.clone(), Arc::new))
    }

    /// The same where a tree may have so many clashes of features. `None` for a grammar without any.
    pub fn instances(&self, tokens: &(impl Input + ?Sized), extent: Extent, clashes: usize) -> Result<Option<Parser>> {
        let Some(grounder) = &self.grounder else { return Ok(None) };
        let started = interrupt::now();
        let model = grounder.for_lattice(&self.model, &Lattice::new(&self.model, tokens)?, extent, clashes)?;
        Ok(Some(Parser { grounding_seconds: (interrupt::now() - started).as_secs_f64(), ..Parser::of(model) }))
    }

    /// The parser for all sentences at once, which a feature grammar has only if its categories can be listed.
    pub fn for_language(self: &Arc<Self>) -> Result<Arc<Parser>> {
        let Some(grounder) = &self.grounder else { return Ok(self.clone()) };
        Ok(Arc::new(Parser::of(grounder.for_language(&self.model)?)))
    }

    /// The rules whose features never let them apply.
    pub fn idle_rules(&self) -> Result<Vec<StatementId>> {
        self.grounder.as_ref().map_or(Ok(Vec::new()), |grounder| grounder.idle_rules(&self.model))
    }

    /// The time that a sentence has taken, if its parsing began at a moment.
    fn seconds_since(&self, started: std::time::Duration) -> f64 {
        self.grounding_seconds + (interrupt::now() - started).as_secs_f64()
    }

    /// The reduced ground grammar over the whole vocabulary.
    pub fn whole_cfg(&self) -> Result<&Arc<Cfg>> {
        interrupt::cached(&self.whole_cfg, || self.cfg(Scope::Vocabulary))
    }

    fn cfg(&self, scope: Scope) -> Result<Arc<Cfg>> {
        let mut cfg = Cfg::new(cfg::ground(&self.model, scope)?.reduced(|_| true), self.model.limits)?;
        let stand_in = |alike: &model::Representatives, word: WordId| Some(alike[word]).filter(|&first| first != word);
        cfg.stand_ins = match scope {
            Scope::Sentence(words, Some(alike)) => words.iter().filter_map(|&word| stand_in(alike, word)).collect(),
            Scope::Vocabulary if !self.model.is_plain => {
                self.model.lexicon.vocabulary().filter_map(|word| stand_in(self.model.alike_as_heads(), word)).collect()
            }
            _ => cfg.stand_ins,
        };
        Ok(Arc::new(cfg))
    }

    /// A ground grammar that is enough for this lattice. An algorithm asked for by name keeps every
    /// head word apart, as in the papers.
    fn cfg_for(&self, lattice: &Lattice, named: Option<&Algorithm>) -> Result<Arc<Cfg>> {
        if self.model.is_plain {
            return self.whole_cfg().cloned();
        }
        self.cfg(Scope::Sentence(&lattice.words(), named.is_none().then(|| self.model.alike_as_heads())))
    }

    /// The index for the fast form of `eisner-satta-n3`, if that may be used.
    fn split_index(&self, named: Option<&Algorithm>) -> Result<Option<&split::Index>> {
        let is_allowed = named.is_none_or(|algorithm| algorithm.fast == Some(algorithms::Family::Split));
        if !is_allowed || !self.model.has(Capability::States) {
            return Ok(None);
        }
        interrupt::cached(&self.split_index, || split::Index::new(&self.model)).map(Some)
    }

    /// Does the one-off work for [`parse`](Self::parse) now, so that it is not counted against a sentence.
    pub fn prepare(&self, request: Request) -> Result<()> {
        if self.model.is_backbone() {
            return Ok(());
        }
        if request.keep == Keep::Best && self.split_index(request.algorithm)?.is_some() {
            return Ok(());
        }
        if self.model.is_plain && !request.algorithm.is_some_and(Algorithm::needs_heads) {
            return self.whole_cfg().map(drop);
        }
        self.model.shapes()?;
        self.model.alike_as_heads();
        self.model.obstacle().map(drop)
    }

    /// Under [`Keep::All`] this records a whole forest. [`summarise`](Self::summarise) may need none.
    pub fn parse(&self, tokens: &(impl Input + ?Sized), request: Request) -> Result<Parses> {
        self.prepare(request)?;
        let started = interrupt::now();
        let mut parses = self.parse_lattice(Lattice::new(&self.model, tokens)?, request)?;
        parses.seconds = self.seconds_since(started);
        Ok(parses)
    }

    pub fn accepts(&self, tokens: &(impl Input + ?Sized)) -> Result<bool> {
        let instances = self.instances(tokens, Extent::Parses, 0)?;
        Ok(instances.as_ref().unwrap_or(self).parse(tokens, Request::BEST)?.is_accepted())
    }

    pub fn parse_lattice(&self, lattice: Lattice, request: Request) -> Result<Parses> {
        match request.keep {
            Keep::Best => self.best_only(lattice, request),
            Keep::All => self.record(self.recording(&lattice, request.algorithm)?, lattice, request),
        }
    }
}
