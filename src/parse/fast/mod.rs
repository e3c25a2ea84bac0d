//! One fast recurrence for each family of grammars, in any semiring. They keep values and no
//! inferences, so they need quadratic memory, and have no chart to show.

mod cky;
pub mod split;
#[cfg(test)]
mod tests;

use std::sync::Arc;

use super::cfg::Cfg;
use super::forest::{Count, Forest, Keep, Mass};
use super::lattice::{ArcId, Lattice};
use super::model::Model;
use super::semiring::{Floats, Semiring, Tape, Total, Uses, exact_count};
use super::tree::Tree;
use crate::support::error::Result;

/// A recurrence, with what it needs for one lattice.
pub enum Recurrence {
    Split(Box<split::Plan>),
    Cky(Arc<Cfg>),
}

#[derive(Default)]
pub struct BestParse {
    pub weight: f64,
    pub arcs: Vec<ArcId>,
    pub tree: Tree,
}

/// Every item must be finished before it is used.
pub fn suits(lattice: &Lattice) -> bool {
    !lattice.is_cyclic && lattice.gap_count == 0
}

/// The best parse, if there is one, without the plan that sums need. The outer `None` says that this does not apply.
pub fn best_without_states(
    model: &Model,
    index: &split::Index,
    lattice: &Lattice,
    forest: &mut Forest,
) -> Result<Option<Option<BestParse>>> {
    let Some(machines) = split::Words::new(model, index, lattice) else { return Ok(None) };
    Ok(split::best_without_states(&machines, lattice, forest)?.map(|best| best.map(|phrases| phrases.parse(model))))
}

impl Recurrence {
    /// `None` where some automaton may not be split.
    pub fn split(model: &Model, index: &split::Index, lattice: &Lattice) -> Result<Option<Recurrence>> {
        let Some(machines) = split::Words::new(model, index, lattice) else { return Ok(None) };
        Ok(Some(Recurrence::Split(Box::new(split::Plan::new(&machines, lattice, model.limits)?))))
    }

    pub fn cky(cfg: &Arc<Cfg>) -> Option<Recurrence> {
        (!cfg.has_empty_rules && !cfg.has_gaining_unary).then(|| Recurrence::Cky(cfg.clone()))
    }

    /// The forest gives the beam and the limits, and gets only the tallies.
    pub fn best(&self, model: &Model, lattice: &Lattice, forest: &mut Forest) -> Result<Option<BestParse>> {
        match self {
            Recurrence::Split(plan) => Ok(split::best(plan, lattice, forest)?.map(|phrases| phrases.parse(model))),
            Recurrence::Cky(cfg) => cky::best(model, cfg, lattice, forest),
        }
    }

    fn inside<S: Semiring>(&self, semiring: &S, model: &Model, lattice: &Lattice) -> Result<S::Value> {
        let forest = &mut Forest::new(Keep::Best, model.limits);
        match self {
            Recurrence::Split(plan) => split::inside(semiring, plan, lattice, forest),
            Recurrence::Cky(cfg) => cky::inside(semiring, cfg, lattice, forest),
        }
    }

    /// False where a cycle of unary rules is too large, which only [`best`](Self::best) does not mind.
    pub fn can_sum(&self) -> Result<bool> {
        match self {
            Recurrence::Split(_) => Ok(true),
            Recurrence::Cky(cfg) => cky::can_sum(cfg),
        }
    }

    /// There must be a parse, of weight `log_best` at most.
    pub fn log_total(&self, model: &Model, lattice: &Lattice, log_best: f64) -> Result<f64> {
        if let Recurrence::Split(plan) = self
            && let Some(log) = split::log_total(plan, lattice, log_best, &mut Forest::new(Keep::Best, model.limits))?
        {
            return Ok(log);
        }
        Ok(self.inside(&Total::Weight, model, lattice)?.log())
    }

    pub fn count(&self, model: &Model, lattice: &Lattice) -> Result<Count> {
        // Whole numbers cannot underflow, and an overflow shows in the sum if it matters.
        let float = match self {
            Recurrence::Split(plan) => {
                let forest = &mut Forest::new(Keep::Best, model.limits);
                split::inside(&Floats::new(Total::Number, 0.0), plan, lattice, forest)?
            }
            Recurrence::Cky(_) => f64::NAN,
        };
        let roughly = if float.is_finite() { Mass::of(float) } else { self.inside(&Total::Number, model, lattice)? };
        exact_count(roughly, |residues| self.inside(residues, model, lattice))
    }

    /// Adds each production's expected uses, and returns the log total if there is a parse.
    pub fn add_uses(&self, model: &Model, lattice: &Lattice, uses: &mut Uses) -> Result<Option<f64>> {
        let tape = Tape::new();
        self.inside(&tape, model, lattice)?.map(|goal| tape.add_uses(goal, uses)).transpose()
    }
}
