//! Sums in plain floats, which are several times as fast as a [`Mass`](crate::parse::forest::Mass), but
//! may leave their range. The caller checks, and then sums again with [`Total`].

use std::cell::Cell;

use super::{Factor, LANES, NOTHING, Semiring, Total};

/// A factor times two values within these bounds is still a normal float.
const FARTHEST_LOG: f64 = 90.0;
const SAFE_VALUES: std::ops::Range<f64> = 1e-130..1e130;

pub struct Floats {
    total: Total,
    /// Every word's log weight is raised by this for each node that it passes, which keeps the values near 1.
    shift: f64,
    has_far_factor: Cell<bool>,
}

impl Floats {
    pub fn new(total: Total, shift: f64) -> Floats {
        Floats { total, shift, has_far_factor: Cell::new(false) }
    }

    /// Whether nothing can have been lost in making all these values.
    pub fn kept_range(&self, values: &[f64]) -> bool {
        !self.has_far_factor.get() && values.iter().all(|value| *value == 0.0 || SAFE_VALUES.contains(value))
    }
}

impl Semiring for Floats {
    type Value = f64;
    const ZERO: f64 = 0.0;

    #[inline(always)]
    fn lift(&self, factor: Factor) -> f64 {
        if self.total == Total::Number || factor.log == NOTHING {
            return f64::from(factor.log > NOTHING);
        }
        if factor.log.abs() > FARTHEST_LOG {
            self.has_far_factor.set(true);
        }
        factor.log.exp()
    }

    #[inline(always)]
    fn lift_word(&self, factor: Factor, nodes: usize) -> f64 {
        self.lift(Factor::bare(factor.log + self.shift * nodes as f64))
    }

    #[inline(always)]
    fn is_zero(value: f64) -> bool {
        value == 0.0
    }

    #[inline(always)]
    fn plus(&self, a: f64, b: f64) -> f64 {
        a + b
    }

    #[inline(always)]
    fn times(&self, a: f64, b: f64) -> f64 {
        a * b
    }

    /// A cycle is left to [`Total`].
    fn star(&self, a: f64) -> f64 {
        if a == 0.0 { 1.0 } else { f64::INFINITY }
    }

    #[inline(always)]
    fn dot(&self, first: &[f64], second: &[f64], length: usize) -> f64 {
        const HALF: usize = LANES / 2;
        let padded = length.next_multiple_of(HALF);
        let mut sums = [0.0; HALF];
        for (a, b) in first[..padded].as_chunks::<HALF>().0.iter().zip(second[..padded].as_chunks::<HALF>().0) {
            for lane in 0..HALF {
                sums[lane] += a[lane] * b[lane];
            }
        }
        (sums[0] + sums[2]) + (sums[1] + sums[3])
    }
}
