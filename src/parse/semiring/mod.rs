//! What a fast recurrence computes. Each question about a sentence is one way to add and multiply.

mod best;
mod count;
mod floats;
pub mod kernels;
mod marginals;

pub use best::Best;
pub use count::exact_count;
pub use floats::Floats;
pub use kernels::{LANES, portable};
pub use marginals::{Tape, Uses, add_uses};

use super::forest::Mass;
use super::model::ProductionId;

/// The log weight of what is forbidden.
pub const NOTHING: f64 = f64::NEG_INFINITY;

/// What one inference multiplies a derivation by.
#[derive(Clone, Copy)]
pub struct Factor {
    pub log: f64,
    pub production: Option<ProductionId>,
}

impl Factor {
    pub const fn bare(log: f64) -> Factor {
        Factor { log, production: None }
    }
}

/// Sums and products of values that are not zero must not be zero.
pub trait Semiring {
    type Value: Copy;
    const ZERO: Self::Value;
    /// Whether a sum is always its term of highest [`score`](Self::score), so that it has one derivation.
    const IS_SELECTIVE: bool = false;

    fn lift(&self, factor: Factor) -> Self::Value;
    fn is_zero(value: Self::Value) -> bool;
    fn plus(&self, a: Self::Value, b: Self::Value) -> Self::Value;
    fn times(&self, a: Self::Value, b: Self::Value) -> Self::Value;
    /// `1 + a + a² + …`
    fn star(&self, a: Self::Value) -> Self::Value;

    #[inline(always)]
    fn plus_product(&self, sum: Self::Value, a: Self::Value, b: Self::Value) -> Self::Value {
        self.plus(sum, self.times(a, b))
    }

    /// The first factor of a word that passes so many nodes of the lattice.
    #[inline(always)]
    fn lift_word(&self, factor: Factor, _nodes: usize) -> Self::Value {
        self.lift(factor)
    }

    #[inline(always)]
    fn scaled(&self, factor: Factor, value: Self::Value) -> Self::Value {
        self.times(self.lift(factor), value)
    }

    /// The sum of the first `length` products of two rows. Up to the next multiple of [`LANES`] the
    /// rows must go on, and their products be zero.
    #[inline(always)]
    fn dot(&self, first: &[Self::Value], second: &[Self::Value], length: usize) -> Self::Value {
        let mut sum = Self::ZERO;
        for (&a, &b) in first[..length].iter().zip(&second[..length]) {
            if !Self::is_zero(a) && !Self::is_zero(b) {
                sum = self.plus_product(sum, a, b);
            }
        }
        sum
    }

    /// The log weight by which a selective semiring selects, and a beam prunes.
    fn score(_: Self::Value) -> f64 {
        0.0
    }

    /// The memory that the semiring itself has taken since it was last asked.
    fn new_bytes(&self) -> usize {
        0
    }
}

/// A sum over all derivations.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Total {
    Weight,
    /// Each counts as 1, which gives their number to within rounding.
    Number,
}

impl Semiring for Total {
    type Value = Mass;
    const ZERO: Mass = Mass::ZERO;

    #[inline]
    fn lift(&self, factor: Factor) -> Mass {
        if *self == Total::Number && factor.log > NOTHING { Mass::ONE } else { Mass::from_log(factor.log) }
    }

    #[inline(always)]
    fn is_zero(value: Mass) -> bool {
        value.is_zero()
    }

    #[inline(always)]
    fn plus(&self, a: Mass, b: Mass) -> Mass {
        a + b
    }

    #[inline(always)]
    fn times(&self, a: Mass, b: Mass) -> Mass {
        if a.is_zero() || b.is_zero() { Mass::ZERO } else { a * b }
    }

    fn star(&self, a: Mass) -> Mass {
        a.star()
    }
}
