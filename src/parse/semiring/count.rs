//! The exact number of derivations in values of a fixed size: it is counted modulo several coprime
//! numbers at once, and put together by the Chinese remainder theorem.

use std::array;

use num_bigint::BigUint;

use super::{Factor, NOTHING, Semiring};
use crate::parse::forest::{Count, Mass};
use crate::support::error::Result;

/// So many moduli share a pass, which then yields nearly 224 bits.
const MODULI: usize = 8;
/// Below 2²⁸, so that a sum of [`UNREDUCED`] products is less than 2³² times the modulus.
const LARGEST_MODULUS: u32 = (1 << 28) - 1;
const UNREDUCED: usize = 16;
/// Below this, adding and multiplying whole numbers in floating point has rounded nothing.
const EXACT_IN_FLOATS: f64 = (1u64 << f64::MANTISSA_DIGITS) as f64;

type Lanes = [u32; MODULI];

/// A residue is in Montgomery's form, and from 1 to the modulus itself. Only no derivation at all is 0.
pub struct Residues {
    moduli: Lanes,
    /// Minus the inverse of each modulus, modulo 2³².
    inverses: Lanes,
    one: Lanes,
}

impl Residues {
    fn new(moduli: Lanes) -> Residues {
        // An odd number is its own inverse in 3 bits, and each of Newton's steps doubles that.
        let inverse = |odd: u32| (0..4).fold(odd, |x, _| x.wrapping_mul(2u32.wrapping_sub(odd.wrapping_mul(x))));
        Residues {
            moduli,
            inverses: moduli.map(|modulus| inverse(modulus).wrapping_neg()),
            one: moduli.map(|modulus| modulus.wrapping_neg() % modulus),
        }
    }

    #[inline(always)]
    fn reduced(&self, lane: usize, value: u32) -> u32 {
        if value > self.moduli[lane] { value - self.moduli[lane] } else { value }
    }

    /// Divides by 2³², modulo each modulus.
    #[inline(always)]
    fn shortened(&self, products: [u64; MODULI]) -> Lanes {
        let mut residues = [0; MODULI];
        for (lane, product) in products.into_iter().enumerate() {
            let multiple = u64::from((product as u32).wrapping_mul(self.inverses[lane]));
            residues[lane] = self.reduced(lane, ((product + multiple * u64::from(self.moduli[lane])) >> 32) as u32);
        }
        residues
    }
}

impl Semiring for Residues {
    type Value = Lanes;
    const ZERO: Lanes = [0; MODULI];

    #[inline(always)]
    fn lift(&self, factor: Factor) -> Lanes {
        if factor.log > NOTHING { self.one } else { Self::ZERO }
    }

    #[inline(always)]
    fn is_zero(value: Lanes) -> bool {
        value[0] == 0
    }

    #[inline(always)]
    fn plus(&self, a: Lanes, b: Lanes) -> Lanes {
        let mut sum = a;
        for lane in 0..MODULI {
            sum[lane] = self.reduced(lane, a[lane] + b[lane]);
        }
        sum
    }

    #[inline(always)]
    fn times(&self, a: Lanes, b: Lanes) -> Lanes {
        self.dot(&[a], &[b], 1)
    }

    #[inline(always)]
    fn scaled(&self, factor: Factor, value: Lanes) -> Lanes {
        if factor.log > NOTHING { value } else { Self::ZERO }
    }

    #[inline(always)]
    fn dot(&self, first: &[Lanes], second: &[Lanes], length: usize) -> Lanes {
        let mut sum = Self::ZERO;
        for (first, second) in first[..length].chunks(UNREDUCED).zip(second[..length].chunks(UNREDUCED)) {
            let mut products = [0u64; MODULI];
            for (a, b) in first.iter().zip(second) {
                for lane in 0..MODULI {
                    products[lane] += u64::from(a[lane]) * u64::from(b[lane]);
                }
            }
            sum = self.plus(sum, self.shortened(products));
        }
        sum
    }

    /// Any value will do: only finite counts are asked for, and no cycle has a part in those.
    fn star(&self, _: Lanes) -> Lanes {
        self.one
    }
}

/// The count that `roughly` rounds. `pass` runs the recurrence, as often as the count's size needs.
pub fn exact_count(roughly: Mass, mut pass: impl FnMut(&Residues) -> Result<Lanes>) -> Result<Count> {
    if roughly.is_infinite() {
        return Ok(Count::Infinite);
    }
    let float = roughly.over(Mass::ONE);
    if float < EXACT_IN_FLOATS {
        return Ok(Count::Finite((float as u64).into()));
    }
    // One bit for rounding, and one since a number of n bits may be as small as 2ⁿ⁻¹.
    let bits = (roughly.log() / std::f64::consts::LN_2).ceil() as u64 + 2;
    let mut candidates = (3..=LARGEST_MODULUS).rev().step_by(2);
    let mut count = BigUint::ZERO;
    let mut product = BigUint::from(1u32);
    while product.bits() < bits {
        // Each modulus, with the product of those before it and that product's inverse.
        let mut chosen = Vec::new();
        while chosen.len() < MODULI
            && let Some(modulus) = candidates.next()
        {
            if let Some(inverse) = (&product % modulus).modinv(&modulus.into()) {
                chosen.push((modulus, product.clone(), inverse));
                product *= modulus;
            }
        }
        let semiring = Residues::new(array::from_fn(|lane| chosen[lane].0));
        // A product with a plain 1 leaves Montgomery's form.
        let residues = semiring.times(pass(&semiring)?, [1; MODULI]);
        for ((modulus, before, inverse), residue) in chosen.into_iter().zip(residues) {
            let missing = BigUint::from(residue) + modulus - &count % modulus;
            count += missing * inverse % modulus * before;
        }
    }
    Ok(Count::Finite(count))
}
