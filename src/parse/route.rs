//! Which engine parses a lattice, and running it.
//!
//! A *recording* engine reports every inference to a forest. A *fast* one keeps only values.

use std::sync::Arc;

use super::algorithms::{self, Algorithm, CKY, Engine, Family, LEFT_CORNER, LONG_FOR_HEADS};
use super::axioms::{self, Goal};
use super::cfg::{self, Cfg, incremental};
use super::fast::{self, BestParse, Recurrence};
use super::forest::{Forest, Keep};
use super::heads::Automata;
use super::lattice::Lattice;
use super::model::Capability;
use super::{Chart, N3, Parser, Parses, Referents, Request};
use crate::support::error::Result;

pub enum Route {
    Fast(Recurrence),
    Recording(Recording),
}

/// An algorithm that applies, with whatever had to be built to choose it.
pub struct Recording {
    algorithm: &'static Algorithm,
    automata: Option<Box<Automata>>,
    cfg: Option<Arc<Cfg>>,
}

fn found(
    best: Option<BestParse>,
    algorithm: &'static Algorithm,
    lattice: Lattice,
    mut forest: Forest,
) -> Result<Parses> {
    let mut goal = Goal::new(&lattice);
    if let Some(best) = &best {
        goal.accept([None, None], best.weight, &mut forest);
    }
    let BestParse { arcs, tree, .. } = best.unwrap_or_default();
    Parses::new(Chart { algorithm, lattice, forest, goal: goal.item(), referents: Referents::Best(arcs, tree) })
}

impl Parser {
    /// A fast recurrence if the named algorithm, or else any, has one for this lattice.
    pub(super) fn route(&self, lattice: &Lattice, named: Option<&'static Algorithm>) -> Result<Route> {
        if !fast::suits(lattice) {
            return self.recording(lattice, named).map(Route::Recording);
        }
        if (named.is_some() || lattice.positions.len() <= LONG_FOR_HEADS)
            && let Some(index) = self.split_index(named)?
            && let Some(recurrence) = Recurrence::split(&self.model, index, lattice)?
        {
            return Ok(Route::Fast(recurrence));
        }
        let mut recording = self.recording(lattice, named)?;
        // Where `auto` would record with `left-corner`, the fast CKY is quicker.
        let may_be_cky = named.map_or(recording.algorithm == &LEFT_CORNER, |own| own.fast == Some(Family::Cky));
        if may_be_cky && let Some(recurrence) = Recurrence::cky(recording.cfg.insert(self.cfg_for(lattice, named)?)) {
            return Ok(Route::Fast(recurrence));
        }
        Ok(Route::Recording(recording))
    }

    pub(super) fn recording(&self, lattice: &Lattice, named: Option<&'static Algorithm>) -> Result<Recording> {
        if self.model.is_backbone() {
            self.model.require(Capability::Reweighing)?;
        }
        let (algorithm, automata) = match named {
            Some(algorithm) => (algorithm, None),
            None => algorithms::fastest(&self.model, lattice)?,
        };
        algorithm.check(&self.model, lattice)?;
        Ok(Recording { algorithm, automata: automata.map(Box::new), cfg: None })
    }

    /// The best parse alone. Its forest holds only the goal and the tallies.
    pub(super) fn search(&self, recurrence: &Recurrence, lattice: Lattice, beam: Option<f64>) -> Result<Parses> {
        let mut forest = Forest::new(Keep::Best, self.model.limits);
        forest.beam = beam;
        let best = recurrence.best(&self.model, &lattice, &mut forest)?;
        let algorithm = match recurrence {
            Recurrence::Split(_) => &N3,
            Recurrence::Cky(_) => &CKY,
        };
        found(best, algorithm, lattice, forest)
    }

    /// The best parse by the quickest way that there is.
    pub(super) fn best_only(&self, lattice: Lattice, request: Request) -> Result<Parses> {
        /// In a shorter sentence, trying this costs more than it can save.
        const FEWEST_WORDS: usize = 32;
        let mut forest = Forest::new(Keep::Best, self.model.limits);
        forest.beam = request.beam;
        if (FEWEST_WORDS..=LONG_FOR_HEADS).contains(&lattice.positions.len())
            && lattice.arcs.len() < lattice.positions.len()
            && fast::suits(&lattice)
            && let Some(index) = self.split_index(request.algorithm)?
            && let Some(best) = fast::best_without_states(&self.model, index, &lattice, &mut forest)?
        {
            return found(best, &N3, lattice, forest);
        }
        match self.route(&lattice, request.algorithm)? {
            Route::Fast(recurrence) => self.search(&recurrence, lattice, request.beam),
            Route::Recording(recording) => self.record(recording, lattice, request),
        }
    }

    pub(super) fn record(&self, recording: Recording, lattice: Lattice, request: Request) -> Result<Parses> {
        let Recording { algorithm, automata, cfg } = recording;
        let keep = if algorithm.is_in_order() && fast::suits(&lattice) { request.keep } else { Keep::All };
        let mut forest = Forest::new(keep, self.model.limits);
        forest.beam = request.beam.filter(|_| keep == Keep::Best);
        // A linkage's lattice has yet to get its walls.
        if !matches!(algorithm.engine, Engine::Link) {
            axioms::add_arcs(&lattice, &mut forest);
        }
        let ground = || cfg.map_or_else(|| self.cfg_for(&lattice, request.algorithm), Ok);
        let (goal, referents) = match algorithm.engine {
            Engine::Cky => {
                let cfg = ground()?;
                (cfg::cky::parse(&cfg, &lattice, &mut forest)?, Referents::Ground(cfg))
            }
            Engine::LeftToRight(_) if lattice.is_cyclic => {
                let cfg = ground()?;
                (cfg::earley::parse_cyclic(cfg.clone(), &lattice, &mut forest)?, Referents::Ground(cfg))
            }
            Engine::LeftToRight(start) => {
                let cfg = ground()?;
                let mut parser = start(cfg.clone(), &mut forest);
                (incremental::parse(&mut *parser, &cfg, &lattice, &mut forest)?, Referents::Ground(cfg))
            }
            Engine::Heads { parse, split, layout, .. } => {
                let words = lattice.words();
                let automata = match automata {
                    Some(automata) => *automata,
                    None => Automata::new(&self.model, &words, &words, split)?,
                };
                algorithm.check_automata(&self.model, &automata)?;
                (parse(&automata, &lattice, &mut forest)?, Referents::Heads(automata, layout))
            }
            Engine::Link => return self.link(lattice, forest),
        };
        Parses::new(Chart { algorithm, lattice, forest, goal, referents })
    }
}
