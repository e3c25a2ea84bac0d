//! All the parses of one sentence, and what can be asked about them.

use std::sync::Arc;

use super::cfg::Cfg;
use super::heads::Automata;
use super::heads::dependencies::{self, Layout};
use super::tree::Tree;
use super::{Algorithm, Parse, ParsedWord, Structure, link, retrace};
use crate::parse::forest::{self, Count, Derivation, EdgeId, Forest, ItemId, Order, Ranking};
use crate::parse::items::link::LabelId;
use crate::parse::lattice::{ArcId, Lattice};
use crate::parse::model::{Model, ROOT};
use crate::support::error::Result;
use crate::support::index::IndexVec;
use crate::support::interrupt;

/// What the algorithm's items and edges refer to.
pub enum Referents {
    Ground(Arc<Cfg>),
    Heads(Automata, Layout),
    /// The label of each link that an edge makes.
    Links(IndexVec<LabelId, String>),
    /// The best parse itself, from an algorithm that keeps no forest.
    Best(Vec<ArcId>, Tree),
}

pub struct Chart {
    pub algorithm: &'static Algorithm,
    pub lattice: Lattice,
    pub forest: Forest,
    pub goal: Option<ItemId>,
    pub referents: Referents,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum EngineKind {
    Fast,
    Recording,
}

impl EngineKind {
    pub fn name(self) -> &'static str {
        if self == EngineKind::Fast { "fast" } else { "recording" }
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Stats {
    pub engine: EngineKind,
    pub items: usize,
    pub inferences: u64,
    pub seconds: f64,
}

/// A best parse that another engine found, and which takes rank 0 from any that it ties with.
struct First {
    parse: Parse,
    /// The forest's own parses of lower rank than this are known to be other ones.
    compared: usize,
    /// Whether the forest's parse of rank `compared` is known to be this one.
    is_met: bool,
}

pub struct Parses {
    pub chart: Chart,
    /// The items that take part in some parse.
    pub order: Order,
    ranking: Option<Ranking>,
    first: Option<First>,
    count: Option<Count>,
    /// False where a cycle gains weight, so that no parse is the best.
    is_bounded: bool,
    /// True where there were too many linkages to post-process, so that all are counted.
    pub is_unchecked: bool,
    /// All the time spent on this sentence so far.
    pub seconds: f64,
}

impl Chart {
    pub fn decode(&self, model: &Model, derivation: &Derivation) -> Parse {
        let (arcs, structure) = match &self.referents {
            Referents::Ground(_) => {
                let (arcs, tree) = Tree::of_ground(model, &self.forest, derivation);
                (arcs, Structure::Tree(tree.without_parts(model)))
            }
            Referents::Heads(automata, layout) => {
                let (arcs, paths) = dependencies::paths(automata, &self.lattice, &self.forest, derivation, *layout);
                (arcs, Structure::Tree(dependencies::tree(model, automata, &paths).without_parts(model)))
            }
            Referents::Best(arcs, tree) => (arcs.clone(), Structure::Tree(tree.clone().without_parts(model))),
            Referents::Links(labels) => {
                let (arcs, links) = link::decode(labels, &self.lattice, &self.forest, derivation);
                (arcs, Structure::Links(links))
            }
        };
        let arcs = arcs.into_iter().map(|arc| self.lattice.arc(arc)).filter(|arc| arc.word != ROOT);
        Parse {
            words: arcs
                .map(|arc| ParsedWord { id: arc.word, tokens: arc.tokens.clone(), goes_on: arc.goes_on })
                .collect(),
            weight: derivation.iter().map(|&(_, edge)| self.forest.edge(edge).weight).sum::<f64>() + 0.0,
            structure,
            forms: self.lattice.forms.clone(),
        }
    }
}

impl Parses {
    pub fn new(chart: Chart) -> Result<Parses> {
        let order = chart.forest.order(chart.goal)?;
        Ok(Parses {
            order,
            chart,
            ranking: None,
            first: None,
            count: None,
            is_bounded: true,
            is_unchecked: false,
            seconds: 0.0,
        })
    }

    pub(super) fn put_first(&mut self, best: Option<Parse>) {
        self.first = best.map(|parse| First { parse, compared: 0, is_met: false });
    }

    pub fn stats(&self) -> Stats {
        let Chart { forest, referents, .. } = &self.chart;
        let engine = if matches!(referents, Referents::Best(..)) { EngineKind::Fast } else { EngineKind::Recording };
        Stats { engine, items: forest.size(), inferences: forest.inferences, seconds: self.seconds }
    }

    fn timed<T>(&mut self, work: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let started = interrupt::now();
        let result = work(self);
        self.seconds += (interrupt::now() - started).as_secs_f64();
        result
    }

    /// Takes a forest over the same items, with only some of the derivations.
    pub fn replace(&mut self, forest: Forest, goal: Option<ItemId>) -> Result<()> {
        self.order = forest.order(goal)?;
        self.chart.forest = forest;
        self.forget(goal);
        Ok(())
    }

    pub(super) fn set_goal(&mut self, goal: Option<ItemId>) -> Result<()> {
        self.order = self.chart.forest.order(goal)?;
        self.forget(goal);
        Ok(())
    }

    fn forget(&mut self, goal: Option<ItemId>) {
        self.chart.goal = goal;
        self.ranking = None;
        self.first = None;
        self.count = None;
    }

    pub fn is_accepted(&self) -> bool {
        self.chart.goal.is_some()
    }

    /// Only meaningful where all derivations were kept.
    pub fn count(&mut self) -> Result<Count> {
        let Some(goal) = self.chart.goal else { return Ok(Count::ZERO) };
        let count = match self.count.take() {
            Some(known) => known,
            None => self.timed(|this| forest::count(&this.chart.forest, &this.order, goal))?,
        };
        Ok(self.count.insert(count).clone())
    }

    /// For each set of inferences, how many parses use one of them and how many use none. No
    /// parse may use two of a set, and the forest must be acyclic.
    pub fn divide(&mut self, sets: &[Vec<(ItemId, EdgeId)>]) -> Result<Vec<[Count; 2]>> {
        let Some(goal) = self.chart.goal else { return Ok(Vec::new()) };
        let (all, through) = forest::counts_through(&self.chart.forest, &self.order, goal, sets)?;
        let sides = through.into_iter().map(|yes| [Count::Finite(yes.clone()), Count::Finite(&all - yes)]).collect();
        self.count = Some(Count::Finite(all));
        Ok(sides)
    }

    /// `None` if there is no parse or the sum diverges.
    pub fn log_total(&mut self) -> Result<Option<f64>> {
        let Some(goal) = self.chart.goal else { return Ok(None) };
        let totals = self.timed(|this| forest::totals(&this.chart.forest, &this.order, |edge| edge.weight))?;
        Ok(Some(totals[goal].log()).filter(|log| log.is_finite()))
    }

    /// The derivation that `rank` others come before in the forest's own order, where ties may fall otherwise.
    fn derivation_in_forest(&mut self, rank: usize) -> Result<Option<Derivation>> {
        let Some(goal) = self.chart.goal else { return Ok(None) };
        self.timed(|this| {
            if this.ranking.is_none() {
                let (ranking, is_bounded) = Ranking::by_weight(&this.chart.forest, &this.order)?;
                (this.ranking, this.is_bounded) = (Some(ranking), is_bounded);
            }
            this.ranking.as_mut().map_or(Ok(None), |ranking| ranking.derivation(&this.chart.forest, goal, rank))
        })
    }

    /// The parse that `rank` better ones come before.
    pub fn nth(&mut self, model: &Model, rank: usize) -> Result<Option<Parse>> {
        if let Some(first) = self.first.as_ref().filter(|_| rank == 0) {
            return Ok(Some(first.parse.clone()));
        }
        let rank = self.rank_in_forest(model, rank)?;
        self.nth_in_forest(model, rank)
    }

    /// The derivation of [`nth`](Self::nth).
    pub fn derivation(&mut self, model: &Model, rank: usize) -> Result<Option<Derivation>> {
        if let Some(first) = self.first.as_ref().filter(|_| rank == 0) {
            return retrace::derivation_of(model, &self.chart, &self.order, &first.parse);
        }
        let rank = self.rank_in_forest(model, rank)?;
        self.derivation_in_forest(rank)
    }

    /// For any rank but that of `first`.
    fn rank_in_forest(&mut self, model: &Model, rank: usize) -> Result<usize> {
        let Some(mut first) = self.first.take() else { return Ok(rank) };
        let own = self.rank_after(&mut first, model, rank);
        self.first = Some(first);
        own
    }

    /// The parses that the forest ranks above `first` move down one place.
    fn rank_after(&mut self, first: &mut First, model: &Model, rank: usize) -> Result<usize> {
        while !first.is_met && first.compared < rank {
            interrupt::check()?;
            let Some(parse) = self.nth_in_forest(model, first.compared)? else { return Ok(rank) };
            first.is_met = retrace::is_same(&parse, &first.parse);
            first.compared += usize::from(!first.is_met);
        }
        Ok(if rank <= first.compared { rank - 1 } else { rank })
    }

    fn nth_in_forest(&mut self, model: &Model, rank: usize) -> Result<Option<Parse>> {
        let derivation = self.derivation_in_forest(rank)?;
        self.timed(|this| Ok(derivation.map(|derivation| this.chart.decode(model, &derivation))))
    }

    /// The best parse and its weight. Where a cycle gains weight, the smallest parse and no weight.
    pub fn best(&mut self, model: &Model) -> Result<(Option<Parse>, Option<f64>)> {
        let best = self.nth(model, 0)?;
        let weight = best.as_ref().filter(|_| self.is_bounded).map(|parse| parse.weight);
        Ok((best, weight))
    }
}
