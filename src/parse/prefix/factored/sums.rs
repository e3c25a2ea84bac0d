//! The total weight of every category with every head, and what can be predicted from those.
//!
//! The *spine* of a phrase runs from it down to its head word. Unary steps and those with a right
//! dependent keep the phrase's first word on the spine; a step with a left dependent leaves it.

use super::circuit::{Circuit, Signals};
use super::entries::{Entries, KindId};
use super::table::{Table, add_scaled, dot, keep_where, settle};
use crate::language::grammar::Side;
use crate::parse::model::{Cat, Model, ProductionId, TOP, WORD};
use crate::parse::semiring::Uses;
use crate::support::error::Result;
use crate::support::graph::{Components, reachable_by};
use crate::support::index::{IdSet, IndexVec, index_vec};
use crate::support::interrupt;

/// The root symbol sorts before all words.
pub const ROOT_KIND: KindId = KindId::new(0);

/// What the numbers are.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Measure {
    Weights,
    /// 1 for what is possible, and else 0. An exception that forbids then cancels its default exactly.
    Support,
}

/// A circuit, and its sums over all phrases.
pub struct Stage {
    pub circuit: Circuit,
    pub totals: Signals,
}

pub struct Sums {
    pub measure: Measure,
    pub factors: IndexVec<ProductionId, f64>,
    pub unary: Stage,
    pub left: Stage,
    pub right: Stage,
    pub totals: Table,
    /// The weight of the phrases that begin with their head word, without that word's own.
    head_first: Table,
    /// Each before those that have it for their head child, as far as cycles allow.
    pub order: Vec<Cat>,
    /// Those that have a step with a left dependent on their spine.
    upper: IdSet<Cat>,
}

/// What can begin at a position, each with the weight of all that stands round it.
pub struct Prediction {
    /// As the start of a spine.
    pub entering: Table,
    /// The part of that which is as a left dependent.
    pub as_left: Table,
    /// Anywhere on a spine; only for the categories that can still take a left dependent there.
    pub upper: Table,
    pub words: Vec<f64>,
}

impl Measure {
    /// Takes out the rounding that a difference leaves, or all but the truth.
    #[inline]
    pub fn tidy(self, values: &mut [f64]) {
        for value in values {
            *value = if self == Measure::Support {
                f64::from(*value > 0.5)
            } else if *value < 0.0 {
                0.0
            } else {
                *value
            };
        }
    }

    pub fn of_log(self, log: f64) -> f64 {
        if self == Measure::Support { f64::from(log > f64::NEG_INFINITY) } else { log.exp() }
    }
}

impl Sums {
    /// `words` has the weight of each kind's spellings. `None` where the totals diverge.
    pub fn new(
        model: &Model,
        entries: &Entries,
        words: &[f64],
        measure: Measure,
        support: Option<&Sums>,
    ) -> Result<Option<Sums>> {
        let cats = model.categories.len();
        let factors = model.productions.iter().map(|production| measure.of_log(production.weight)).collect();
        let stage = |side| {
            let circuit = Circuit::new(entries, side, &factors, cats);
            Stage { totals: circuit.forward(std::iter::empty()), circuit }
        };
        let is_left = |step: &&super::entries::Step| matches!(step.dependent, Some((Side::Left, _)));
        let upwards = entries.steps.iter().filter(|step| !is_left(step)).map(|step| (step.child, step.parent));
        let downwards = entries.steps.iter().map(|step| (step.parent, step.child));
        let mut sums = Sums {
            measure,
            unary: stage(None),
            left: stage(Some(Side::Left)),
            right: stage(Some(Side::Right)),
            totals: Table::new(cats, words.len()),
            head_first: Table::new(cats, words.len()),
            order: Components::of_pairs(cats, downwards)?
                .members
                .all()
                .iter()
                .copied()
                .filter(|&cat| cat != WORD)
                .collect(),
            upper: reachable_by(cats, entries.steps.iter().filter(is_left).map(|step| step.parent), upwards),
            factors,
        };
        let mut totals = sums.totals.blank();
        totals.row_mut(WORD).copy_from_slice(words);
        measure.tidy(totals.row_mut(WORD));
        let converges = settle(&mut totals, |totals| {
            for stage in [&mut sums.left, &mut sums.right] {
                stage.totals = stage.circuit.forward_all(totals);
            }
            sums.climb(&[&sums.unary, &sums.left, &sums.right], totals, support.map(|own| &own.totals));
        })?;
        sums.totals = totals;
        let mut head_first = sums.totals.blank();
        head_first.row_mut(WORD).fill(1.0);
        let mask = support.map(|own| &own.head_first);
        if !converges || !settle(&mut head_first, |table| sums.climb(&[&sums.unary, &sums.right], table, mask))? {
            return Ok(None);
        }
        Ok(Some(Sums { head_first, ..sums }))
    }

    /// Works out each category afresh from its head children.
    fn climb(&self, stages: &[&Stage], table: &mut Table, mask: Option<&Table>) {
        let mut row = table.row(WORD).to_vec();
        for &cat in &self.order {
            row.fill(0.0);
            for stage in stages {
                for block in stage.circuit.by_parent.get(cat) {
                    add_scaled(
                        &mut row[block.heads()],
                        stage.totals[block.wire],
                        &table.row(block.child)[block.heads()],
                    );
                }
            }
            self.measure.tidy(&mut row);
            if let Some(mask) = mask {
                keep_where(&mut row, mask.row(cat));
            }
            table.row_mut(cat).copy_from_slice(&row);
        }
    }

    /// That of all sentences.
    pub fn total(&self) -> f64 {
        self.totals.row(TOP)[ROOT_KIND.index()]
    }

    /// Adds to the phrases that are awaited all those that they can begin with: the closure under left corners.
    pub fn predict(&self, mut entering: Table) -> Result<Prediction> {
        const MOST_ROUNDS: usize = 100_000;
        const NEGLIGIBLE: f64 = 1e-11;
        self.measure.tidy(&mut entering.cells);
        let (mut upper, mut as_left) = (entering.blank(), entering.blank());
        // What has arrived at each category, and not yet been passed on.
        let mut arrived = entering.clone();
        let passing: Vec<Cat> = self.order.iter().rev().copied().filter(|&cat| self.upper[cat]).collect();
        let mass =
            |table: &Table| passing.iter().map(|&cat| dot(table.row(cat), self.totals.row(cat)).abs()).sum::<f64>();
        let first_mass = mass(&arrived);
        let (mut last_mass, mut last_ratio) = (first_mass, f64::NAN);
        let mut is_last = false;
        let mut gains = entering.blank();
        for _ in 0..MOST_ROUNDS {
            interrupt::check()?;
            self.pass_down(&passing, &mut arrived, &mut upper, &mut gains);
            for cat in self.left.circuit.dependents() {
                for table in [&mut as_left, &mut entering, &mut arrived] {
                    add_scaled(table.row_mut(cat), 1.0, gains.row(cat));
                }
                gains.row_mut(cat).fill(0.0);
            }
            let left_over = mass(&arrived);
            if is_last || left_over <= NEGLIGIBLE * first_mass.min(1.0) {
                break;
            }
            // Once each round is a steady share of the last, the rest are a geometric series.
            let ratio = left_over / last_mass;
            is_last = self.measure == Measure::Weights
                && ratio < 1.0
                && left_over * (ratio - last_ratio).abs() < NEGLIGIBLE * first_mass * (1.0 - ratio).powi(2);
            if is_last {
                arrived.cells.iter_mut().for_each(|cell| *cell /= 1.0 - ratio);
            }
            (last_mass, last_ratio) = (left_over, ratio);
        }
        self.measure.tidy(&mut entering.cells);
        let mut words = entering.row(WORD).to_vec();
        for &cat in &self.order {
            for ((word, above), spine) in words.iter_mut().zip(entering.row(cat)).zip(self.head_first.row(cat)) {
                *word += above * spine;
            }
        }
        self.measure.tidy(&mut words);
        Ok(Prediction { entering, as_left, upper, words })
    }

    /// One round of the closure: down the spines, and out to their left dependents.
    fn pass_down(&self, passing: &[Cat], arrived: &mut Table, upper: &mut Table, gains: &mut Table) {
        let mut signals = self.left.circuit.silence();
        let mut row = arrived.row(WORD).to_vec();
        for &cat in passing {
            row.swap_with_slice(arrived.row_mut(cat));
            arrived.row_mut(cat).fill(0.0);
            if self.measure == Measure::Support {
                self.measure.tidy(&mut row);
                row.iter_mut().zip(upper.row(cat)).for_each(|(new, known)| *new *= 1.0 - known);
            }
            add_scaled(upper.row_mut(cat), 1.0, &row);
            for stage in [&self.unary, &self.right] {
                for block in stage.circuit.by_parent.get(cat).iter().filter(|block| self.upper[block.child]) {
                    add_scaled(
                        &mut arrived.row_mut(block.child)[block.heads()],
                        stage.totals[block.wire],
                        &row[block.heads()],
                    );
                }
            }
            for block in self.left.circuit.by_parent.get(cat) {
                signals[block.wire] = dot(&row[block.heads()], &self.totals.row(block.child)[block.heads()]);
            }
        }
        self.left.circuit.backward(&mut signals, gains);
    }

    /// What multiplies each wire of a stage, given what stands round each phrase. Adds what then stands round dependents.
    fn weigh(&self, stage: &Stage, outside: &Table, dependents: &mut Table) -> Signals {
        let mut signals = stage.circuit.silence();
        for block in stage.circuit.by_parent.all() {
            signals[block.wire] =
                dot(&outside.row(block.parent)[block.heads()], &self.totals.row(block.child)[block.heads()]);
        }
        stage.circuit.backward(&mut signals, dependents);
        signals
    }

    /// Forgets the phrases that are in no sentence, so that their weights cannot make the whole diverge.
    pub fn keep_useful(&mut self) -> Result<()> {
        let outside = self.outside()?;
        for &cat in &self.order {
            for table in [&mut self.totals, &mut self.head_first] {
                keep_where(table.row_mut(cat), outside.row(cat));
            }
        }
        Ok(())
    }

    /// The weight of all that stands round each phrase, as a share of all sentences'.
    fn outside(&self) -> Result<Table> {
        let stages = [&self.unary, &self.left, &self.right];
        let mut outside = self.totals.blank();
        settle(&mut outside, |outside| {
            let mut fresh = outside.blank();
            fresh.row_mut(TOP)[ROOT_KIND.index()] = if self.total() > 0.0 { 1.0 / self.total() } else { 0.0 };
            for stage in [&self.left, &self.right] {
                self.weigh(stage, outside, &mut fresh);
            }
            for &cat in self.order.iter().rev() {
                let row = fresh.row_mut(cat);
                for stage in stages {
                    for block in stage.circuit.by_child.get(cat) {
                        add_scaled(
                            &mut row[block.heads()],
                            stage.totals[block.wire],
                            &outside.row(block.parent)[block.heads()],
                        );
                    }
                }
                self.measure.tidy(row);
                keep_where(row, self.totals.row(cat));
                outside.row_mut(cat).copy_from_slice(row);
            }
        })?;
        Ok(outside)
    }

    /// How often each production is used in a sentence that is drawn by weight.
    pub fn expected_uses(&self) -> Result<Uses> {
        let outside = self.outside()?;
        let mut derivatives = index_vec![0.0; self.factors.len()];
        for stage in [&self.unary, &self.left, &self.right] {
            let backward = self.weigh(stage, &outside, &mut outside.blank());
            stage.circuit.add_derivatives(&stage.totals, &backward, &mut derivatives);
        }
        Ok(derivatives.iter().zip(&self.factors).map(|(derivative, factor)| (derivative * factor).max(0.0)).collect())
    }
}
