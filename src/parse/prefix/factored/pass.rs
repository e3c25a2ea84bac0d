//! Prefix weights (Stolcke 1995), with a vector over all heads where a rule's head is still to come.
//!
//! | Rule | Premises | Conclusion |
//! |---|---|---|
//! | Await-Head | `A[h]` can begin at `i`; `[B,d,i,j]` | `C[h]` is awaited at `j`, for every `h`, by `A → B ^C` |
//! | Await-Dependent | `A[h]` can begin at `i`; `[C,h,i,j]` | `B[d]` is awaited at `j`, for every `d`, by `A → ^C B` |
//! | Predict | `A[h]` is awaited at `j` | all its left corners can begin at `j` |
//!
//! Each word's weight is divided by its probability, so that the prefix always weighs 1 and nothing underflows.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::Factored;
use super::entries::KindId;
use super::phrases::{Head, Phrases};
use super::sums::{Measure, Prediction, ROOT_KIND, Sums};
use super::table::{Table, add_scaled, settle};
use crate::parse::model::{Cat, TOP};
use crate::support::error::Result;
use crate::support::index::first_ids;
use crate::support::interrupt;
use crate::support::limits::{Limit, Limits};

struct Column {
    prediction: Prediction,
    log_weight: f64,
    /// For the heads that were read, the weight round each of their phrases that begins here.
    outside: FxHashMap<KindId, Table>,
    waiting: Vec<Waiting>,
    bytes: usize,
}

/// The last phrase of an analysis: the longest that ends with the last word.
#[derive(Clone, Copy)]
pub struct Waiting {
    pub start: usize,
    pub head: KindId,
    /// Whether it is finished and waits for a head on its right, or else waits for a dependent.
    pub is_finished: bool,
    pub share: f64,
}

pub struct Pass {
    sums: Arc<Sums>,
    phrases: Phrases,
    columns: Vec<Column>,
    limits: Limits,
}

/// The weight round each category on one head's spine.
fn outside_of(sums: &Sums, head: &Head, kind: KindId, entering: &Table, cats: usize) -> Result<Table> {
    let given: Vec<f64> = first_ids(cats).map(|cat| entering.row(cat)[kind.index()]).collect();
    let mut outside = Table::new(cats, 1);
    outside.cells.copy_from_slice(&given);
    settle(&mut outside, |outside| {
        for same in head.spine.chunk_by(|a, b| a.1 == b.1) {
            let child = same[0].1.index();
            let above: f64 = same.iter().map(|&(parent, _, weight)| outside.cells[parent.index()] * weight).sum();
            outside.cells[child] = given[child] + above;
            sums.measure.tidy(&mut outside.cells[child..=child]);
        }
    })?;
    Ok(outside)
}

impl Pass {
    pub fn new(factored: &Factored, sums: Arc<Sums>) -> Result<Pass> {
        let phrases = Phrases::new(factored.entries.clone(), sums.clone(), factored.unary_rank.clone());
        let mut awaited = sums.totals.blank();
        let total = sums.total();
        awaited.row_mut(TOP)[ROOT_KIND.index()] = if total > 0.0 { 1.0 / total } else { 0.0 };
        let mut pass = Pass { sums, phrases, columns: Vec::new(), limits: factored.parser.model.limits };
        pass.predict(awaited, total.ln(), Vec::new())?;
        Ok(pass)
    }

    pub fn len(&self) -> usize {
        self.columns.len() - 1
    }

    pub fn truncate(&mut self, words: usize) {
        self.columns.truncate(words + 1);
        self.phrases.truncate(words);
    }

    pub fn log_weight(&self, words: usize) -> f64 {
        self.columns[words].log_weight
    }

    /// For each kind of word, its share of what can come next, without its spelling's weight.
    pub fn next(&self) -> &[f64] {
        &self.columns[self.len()].prediction.words
    }

    /// The last phrases after so many words, the likeliest first.
    pub fn waiting(&self, words: usize) -> Vec<Waiting> {
        let mut waiting = self.columns[words].waiting.clone();
        waiting.retain(|own| own.share > 0.0);
        waiting.sort_by(|a, b| b.share.total_cmp(&a.share));
        waiting
    }

    /// Takes a token's readings with their log weights, unless none of them can come next.
    pub fn feed(&mut self, readings: &[(KindId, f64)]) -> Result<bool> {
        let (measure, words) = (self.sums.measure, self.len());
        let possible = readings.iter().filter(|(kind, _)| self.next()[kind.index()] > 0.0);
        let mut readings: Vec<(KindId, f64)> = possible.map(|&(kind, log)| (kind, measure.of_log(log))).collect();
        let share: f64 = readings.iter().map(|&(kind, weight)| self.next()[kind.index()] * weight).sum();
        if share <= 0.0 {
            return Ok(false);
        }
        if measure == Measure::Weights {
            readings.iter_mut().for_each(|(_, weight)| *weight /= share);
        }
        let log_weight = self.log_weight(words) + share.ln();
        let fed = self.phrases.add(&readings).and_then(|()| {
            let mut awaited = self.sums.totals.blank();
            let mut waiting = self.await_heads(&mut awaited)?;
            waiting.extend(self.await_dependents(&mut awaited)?);
            self.predict(awaited, log_weight, waiting)
        });
        if fed.is_err() {
            self.truncate(words);
        }
        fed.map(|()| true)
    }

    fn await_heads(&self, awaited: &mut Table) -> Result<Vec<Waiting>> {
        let circuit = &self.sums.left.circuit;
        let mut waiting = Vec::new();
        for (start, span) in self.phrases.spans[self.len()].iter().enumerate() {
            interrupt::check()?;
            let before = &self.columns[start].prediction;
            let finished = || {
                let found = self.phrases.dependents.iter().zip(&span.dependents).filter(|(_, inside)| **inside > 0.0);
                found.map(|(&(cat, head), &inside): (&(Cat, KindId), _)| (cat, head.index(), inside))
            };
            let signals = circuit.forward(finished());
            for block in circuit.by_parent.all().iter().filter(|block| signals[block.wire] != 0.0) {
                let above = &before.upper.row(block.parent)[block.heads()];
                add_scaled(&mut awaited.row_mut(block.child)[block.heads()], signals[block.wire], above);
            }
            waiting.extend(finished().map(|(cat, head, inside)| Waiting {
                start,
                head: KindId::new(head),
                is_finished: true,
                share: inside * before.as_left.row(cat)[head],
            }));
        }
        Ok(waiting)
    }

    fn await_dependents(&mut self, awaited: &mut Table) -> Result<Vec<Waiting>> {
        let (right, end) = (&self.sums.right, self.len());
        let mut signals = right.circuit.silence();
        let mut waiting = Vec::new();
        for (start, column) in self.columns.iter_mut().enumerate() {
            for at in 0..self.phrases.spans[end][start].heads.len() {
                let kind = self.phrases.spans[end][start].heads[at].0;
                let head = self.phrases.head(kind);
                let inside = &self.phrases.spans[end][start].heads[at].1;
                if head.right.iter().all(|block| inside[block.child] == 0.0) {
                    continue;
                }
                if !column.outside.contains_key(&kind) {
                    column
                        .outside
                        .insert(kind, outside_of(&self.sums, &head, kind, &column.prediction.entering, inside.len())?);
                }
                let outside = &column.outside[&kind].cells;
                let mut share = 0.0;
                for block in &head.right {
                    let around = outside[block.parent.index()] * inside[block.child];
                    signals[block.wire] += around;
                    share += around * right.totals[block.wire];
                }
                waiting.push(Waiting { start, head: kind, is_finished: false, share });
            }
        }
        right.circuit.backward(&mut signals, awaited);
        Ok(waiting)
    }

    fn predict(&mut self, awaited: Table, log_weight: f64, waiting: Vec<Waiting>) -> Result<()> {
        const TABLES: usize = 3;
        let phrases = self.phrases.spans.last().into_iter().flatten().flat_map(|span| &span.heads);
        let cells = TABLES * awaited.cells.len() + phrases.map(|(_, weights)| 2 * weights.len()).sum::<usize>();
        let bytes = self.columns.last().map_or(0, |last| last.bytes) + cells * size_of::<f64>();
        self.limits.check_bytes(Limit::Chart, bytes)?;
        let prediction = self.sums.predict(awaited)?;
        self.columns.push(Column { prediction, log_weight, outside: FxHashMap::default(), waiting, bytes });
        Ok(())
    }
}
