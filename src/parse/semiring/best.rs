//! The weight of the best derivation: max and plus over log weights, in vectors.

use super::kernels::{LANES, Vectors, larger};
use super::{Factor, NOTHING, Semiring};

/// Holds the innermost loop, which finds the greatest sum of two weights in the same place of two rows.
pub struct Best<Kernel>(pub Kernel);

impl<Kernel: Fn(&Vectors, &Vectors) -> f64> Semiring for Best<Kernel> {
    type Value = f64;
    const ZERO: f64 = NOTHING;
    const IS_SELECTIVE: bool = true;

    #[inline(always)]
    fn lift(&self, factor: Factor) -> f64 {
        factor.log
    }

    #[inline(always)]
    fn is_zero(value: f64) -> bool {
        value <= NOTHING
    }

    #[inline(always)]
    fn plus(&self, a: f64, b: f64) -> f64 {
        larger(b, a)
    }

    #[inline(always)]
    fn times(&self, a: f64, b: f64) -> f64 {
        a + b
    }

    fn star(&self, a: f64) -> f64 {
        if a > 0.0 { f64::INFINITY } else { 0.0 }
    }

    #[inline(always)]
    fn dot(&self, first: &[f64], second: &[f64], length: usize) -> f64 {
        let padded = length.next_multiple_of(LANES);
        self.0(first[..padded].as_chunks().0, second[..padded].as_chunks().0)
    }

    #[inline(always)]
    fn score(value: f64) -> f64 {
        value
    }
}
