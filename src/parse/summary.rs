//! The questions about a sentence that a fast recurrence can answer without a forest.

use super::algorithms::LONG_FOR_CKY;
use super::fast::Recurrence;
use super::forest::{Count, Keep};
use super::lattice::Lattice;
use super::lattice::tokens::Input;
use super::model::Model;
use super::route::Route;
use super::semiring::{self, Uses};
use super::{Algorithm, EARLEY, Parse, Parser, Parses, Request, Stats};
use crate::support::error::{Kind, Result};
use crate::support::interrupt;

pub struct Summary {
    pub algorithm: &'static Algorithm,
    /// `None` under [`Keep::Best`].
    pub count: Option<Count>,
    /// `None` under [`Keep::Best`], or if there is no parse or the sum diverges.
    pub log_total: Option<f64>,
    /// Where a cycle gains weight, this is the smallest parse, and there is no `log_best`.
    pub best: Option<Parse>,
    pub log_best: Option<f64>,
    pub log_beam: Option<f64>,
    /// Whether the count is from before post-processing.
    pub is_unchecked: bool,
    pub stats: Stats,
}

impl Parses {
    /// With the count and total, if they are known.
    fn summary(&mut self, model: &Model, sums: Option<(Count, Option<f64>)>) -> Result<Summary> {
        let (count, log_total) = sums.unzip();
        let (best, log_best) = self.best(model)?;
        let (algorithm, log_beam) = (self.chart.algorithm, self.chart.forest.beam);
        Ok(Summary {
            algorithm,
            count,
            log_total: log_total.flatten(),
            best,
            log_best,
            log_beam,
            is_unchecked: self.is_unchecked,
            stats: self.stats(),
        })
    }

    /// All that a whole forest tells.
    pub fn full_summary(&mut self, model: &Model) -> Result<Summary> {
        let sums = (self.count()?, self.log_total()?);
        self.summary(model, Some(sums))
    }
}

/// Past some length, `auto` leaves sums to an engine whose work follows the items that there are.
fn suits_sums(recurrence: &Recurrence, lattice: &Lattice, named: Option<&Algorithm>) -> Result<bool> {
    Ok((named.is_some() || lattice.positions.len() <= LONG_FOR_CKY) && recurrence.can_sum()?)
}

/// Whether CKY made fewer inferences than its rows have places, so that a forest is cheaper than more passes.
fn is_sparse(recurrence: &Recurrence, best: &Parses) -> bool {
    let Recurrence::Cky(cfg) = recurrence else { return false };
    best.is_accepted() && best.chart.forest.inferences < (best.chart.lattice.positions.len() * cfg.symbols.len()) as u64
}

impl Parser {
    /// The best parse, and under [`Keep::All`] the count and total. The parses that come with it
    /// hold a whole forest only if one had to be built, which their forest's `keep` tells.
    pub fn summarise(&self, tokens: &(impl Input + ?Sized), request: Request) -> Result<(Summary, Parses)> {
        if request.keep == Keep::Best {
            let mut parses = self.parse(tokens, request)?;
            return Ok((parses.summary(&self.model, None)?, parses));
        }
        self.prepare(Request { keep: Keep::Best, ..request })?;
        let started = interrupt::now();
        let lattice = Lattice::new(&self.model, tokens)?;
        let mut sums = None;
        let mut parses = match self.route(&lattice, request.algorithm)? {
            Route::Recording(recording) => self.record(recording, lattice, request)?,

            Route::Fast(recurrence) => {
                let mut best = self.search(&recurrence, lattice, None)?;
                let is_worth_recording = request.algorithm.is_none() && is_sparse(&recurrence, &best);
                if !is_worth_recording && suits_sums(&recurrence, &best.chart.lattice, request.algorithm)? {
                    sums = Some(self.sums(&recurrence, &mut best)?);
                    best
                } else {
                    self.record_after(best, request)?
                }
            }
        };
        if sums.is_none() {
            sums = Some((parses.count()?, parses.log_total()?));
        }
        parses.seconds = self.seconds_since(started);
        Ok((parses.summary(&self.model, sums)?, parses))
    }

    fn sums(&self, recurrence: &Recurrence, best: &mut Parses) -> Result<(Count, Option<f64>)> {
        let Some(Parse { weight: log_best, .. }) = best.nth(&self.model, 0)? else { return Ok((Count::ZERO, None)) };
        let lattice = &best.chart.lattice;
        let count = recurrence.count(&self.model, lattice)?;
        let is_weighted = self.is_weighted || lattice.is_weighted();
        let log_total = if is_weighted { recurrence.log_total(&self.model, lattice, log_best)? } else { count.log() };
        Ok((count, Some(log_total).filter(|log| log.is_finite())))
    }

    /// As [`parse`](Self::parse), but the first of tied parses is the one that [`Keep::Best`] finds.
    pub fn parse_ranked(&self, tokens: &(impl Input + ?Sized), request: Request) -> Result<Parses> {
        if request.keep == Keep::Best {
            return self.parse(tokens, request);
        }
        self.prepare(request)?;
        let started = interrupt::now();
        let mut parses = self.parse_lattice_ranked(Lattice::new(&self.model, tokens)?, request)?;
        parses.seconds = self.seconds_since(started);
        Ok(parses)
    }

    pub fn parse_lattice_ranked(&self, lattice: Lattice, request: Request) -> Result<Parses> {
        match self.route(&lattice, request.algorithm)? {
            Route::Recording(recording) => self.record(recording, lattice, request),
            Route::Fast(recurrence) => self.record_after(self.search(&recurrence, lattice, None)?, request),
        }
    }

    /// Lets a tie for the first place go as it does under another algorithm, if that one applies.
    pub fn rank_as(
        &self,
        parses: &mut Parses,
        tokens: &impl Input,
        algorithm: Option<&'static Algorithm>,
    ) -> Result<()> {
        let mut other = match self.parse(tokens, Request { algorithm, ..Request::BEST }) {
            Err(error) if error.is(Kind::NotApplicable) => return Ok(()),
            other => other?,
        };
        // Linkages have only one algorithm, and where a cycle gains weight no parse is the best.
        if let (Some(best), Some(_)) = other.best(&self.model)?
            && best.tree().is_some()
        {
            parses.put_first(Some(best));
        }
        Ok(())
    }

    fn record_after(&self, mut best: Parses, request: Request) -> Result<Parses> {
        let first = best.nth(&self.model, 0)?;
        let mut parses = self.parse_lattice(best.chart.lattice, request)?;
        parses.put_first(first);
        Ok(parses)
    }

    /// Adds each production's expected uses in a parse, and returns the log total if there is one.
    pub fn add_uses(&self, tokens: &(impl Input + ?Sized), uses: &mut Uses) -> Result<Option<f64>> {
        let lattice = Lattice::new(&self.model, tokens)?;
        if let Route::Fast(recurrence) = self.route(&lattice, None)?
            && suits_sums(&recurrence, &lattice, None)?
        {
            return recurrence.add_uses(&self.model, &lattice, uses);
        }
        let Parses { chart, order, .. } =
            self.parse_lattice(lattice, Request { algorithm: Some(&EARLEY), ..Request::ALL })?;
        chart.goal.map(|goal| semiring::add_uses(&chart.forest, &order, goal, uses)).transpose()
    }
}
