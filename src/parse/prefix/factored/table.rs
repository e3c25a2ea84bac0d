//! A number for each category and kind of head, and the least solution of equations over such numbers.

use crate::parse::model::Cat;
use crate::support::error::Result;
use crate::support::interrupt;

#[derive(Clone)]
pub struct Table {
    kinds: usize,
    pub cells: Vec<f64>,
}

impl Table {
    pub fn new(cats: usize, kinds: usize) -> Table {
        Table { kinds, cells: vec![0.0; cats * kinds] }
    }

    pub fn blank(&self) -> Table {
        Table { kinds: self.kinds, cells: vec![0.0; self.cells.len()] }
    }

    #[inline]
    pub fn row(&self, cat: Cat) -> &[f64] {
        &self.cells[cat.index() * self.kinds..][..self.kinds]
    }

    #[inline]
    pub fn row_mut(&mut self, cat: Cat) -> &mut [f64] {
        &mut self.cells[cat.index() * self.kinds..][..self.kinds]
    }
}

#[inline]
pub fn add_scaled(sums: &mut [f64], factor: f64, terms: &[f64]) {
    for (sum, term) in sums.iter_mut().zip(terms) {
        *sum += factor * term;
    }
}

/// Clears the values whose counterparts are zero.
pub fn keep_where(values: &mut [f64], others: &[f64]) {
    for (value, &other) in values.iter_mut().zip(others) {
        *value = if other == 0.0 { 0.0 } else { *value };
    }
}

#[inline]
pub fn dot(first: &[f64], second: &[f64]) -> f64 {
    // Separate sums are what lets the compiler use vectors.
    const LANES: usize = 8;
    let ((first, first_rest), (second, second_rest)) = (first.as_chunks::<LANES>(), second.as_chunks::<LANES>());
    let rest = first_rest.iter().zip(second_rest).map(|(a, b)| a * b).sum();
    if first.is_empty() {
        return rest;
    }
    let mut sums = [0.0; LANES];
    for (a, b) in first.iter().zip(second) {
        for lane in 0..LANES {
            sums[lane] += a[lane] * b[lane];
        }
    }
    sums.iter().sum::<f64>() + rest
}

/// Repeats `sweep` until the values settle, and returns false if they grow without bound instead.
///
/// Once the changes shrink by a steady ratio, most of their remaining sum is added at once (Aitken).
pub fn settle(table: &mut Table, mut sweep: impl FnMut(&mut Table)) -> Result<bool> {
    const MOST_SWEEPS: usize = 3000;
    const SETTLED: f64 = 1e-12;
    const ROUNDING: f64 = 1e-15;
    /// On the edge of divergence, rounding lets the values get no nearer than this.
    const NEAR_ENOUGH: f64 = 1e-5;
    const RUNAWAY: f64 = 1e150;
    /// A whole leap could pass the solution, beyond which the values run away.
    const LEAP: f64 = 0.97;
    const STEADY: f64 = 0.03;
    let mut old = table.cells.clone();
    let (mut last_change, mut last_ratio, mut to_come) = (f64::NAN, f64::NAN, f64::INFINITY);
    for _ in 0..MOST_SWEEPS {
        interrupt::check()?;
        old.copy_from_slice(&table.cells);
        sweep(table);
        let (mut change, mut count, mut is_bounded) = (0.0, 1.0, true);
        for (&new, old) in table.cells.iter().zip(&old).filter(|(new, _)| **new != 0.0) {
            change += ((new - old) / new).abs();
            count += 1.0;
            is_bounded &= new < RUNAWAY;
        }
        let change = change / count;
        let ratio = change / last_change;
        to_come = if ratio < 1.0 { change / (1.0 - ratio) } else { f64::INFINITY };
        if !is_bounded || change < ROUNDING || to_come < SETTLED {
            return Ok(is_bounded);
        }
        if (ratio - last_ratio).abs() < STEADY * (1.0 - ratio) {
            let leap = LEAP * ratio / (1.0 - ratio);
            for (new, old) in table.cells.iter_mut().zip(&old) {
                *new = (*new + leap * (*new - old)).max(0.0);
            }
            (last_change, last_ratio) = (f64::NAN, f64::NAN);
        } else {
            (last_change, last_ratio) = (change, ratio);
        }
    }
    Ok(to_come.min(last_change) < NEAR_ENOUGH)
}
