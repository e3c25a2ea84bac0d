//! Non-negative numbers that neither underflow nor overflow, and add as fast as floats.

use std::ops::{Add, AddAssign, Mul};

/// `digits` times 2 to the power of `256 * scale`. May be zero or infinite; their product is zero.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Mass {
    digits: f64,
    scale: i64,
}

const STEP: f64 = f64::from_bits((1023 + 256) << 52);
const LOG_STEP: f64 = 256.0 * std::f64::consts::LN_2;

impl Mass {
    pub const ZERO: Mass = Mass { digits: 0.0, scale: 0 };
    pub const ONE: Mass = Mass { digits: 1.0, scale: 0 };
    pub const INFINITE: Mass = Mass { digits: f64::INFINITY, scale: 0 };

    pub fn of(number: f64) -> Mass {
        Mass::normal(number, 0)
    }

    pub fn from_log(log: f64) -> Mass {
        if log == 0.0 {
            return Mass::ONE;
        }
        let scale = if log.is_finite() { (log / LOG_STEP).trunc() } else { 0.0 };
        Mass { digits: (log - scale * LOG_STEP).exp(), scale: scale as i64 }
    }

    pub fn log(self) -> f64 {
        self.digits.ln() + self.scale as f64 * LOG_STEP
    }

    pub fn is_zero(self) -> bool {
        self.digits == 0.0
    }

    pub fn is_infinite(self) -> bool {
        self.digits == f64::INFINITY
    }

    #[inline]
    fn normal(digits: f64, scale: i64) -> Mass {
        if (1.0 / STEP..STEP).contains(&digits) { Mass { digits, scale } } else { Mass::rescaled(digits, scale) }
    }

    #[cold]
    fn rescaled(digits: f64, scale: i64) -> Mass {
        // A scale this far out comes only from a sum that is running away.
        const FARTHEST: i64 = 1 << 56;
        match digits {
            _ if digits.is_nan() || digits <= 0.0 || scale < -FARTHEST => Mass::ZERO,
            _ if digits == f64::INFINITY || scale > FARTHEST => Mass::INFINITE,
            _ if digits >= STEP => Mass::normal(digits / STEP, scale + 1),
            _ => Mass::normal(digits * STEP, scale - 1),
        }
    }

    /// The digits as they would be at another scale.
    fn at_scale(self, scale: i64) -> f64 {
        match self.scale - scale {
            0 => self.digits,
            _ if self.is_zero() || self.is_infinite() => self.digits,
            steps => self.digits * STEP.powi(steps.clamp(-5, 5) as i32),
        }
    }

    /// `self / other` as a plain number.
    pub fn over(self, other: Mass) -> f64 {
        if self.is_zero() { 0.0 } else { self.at_scale(other.scale) / other.digits }
    }

    /// `self - other`, or zero if that is less.
    pub fn minus(self, other: Mass) -> Mass {
        if self.is_infinite() { self } else { Mass::normal(self.digits - other.at_scale(self.scale), self.scale) }
    }

    /// `1 + x + x² + …`. Weights written to sum to 1 round to just under it, and still diverge.
    pub fn star(self) -> Mass {
        let rest = 1.0 - self.at_scale(0);
        if rest > 1e-13 { Mass::normal(1.0 / rest, 0) } else { Mass::INFINITE }
    }
}

impl Add for Mass {
    type Output = Mass;

    #[inline]
    fn add(self, other: Mass) -> Mass {
        if self.scale == other.scale {
            return Mass { digits: self.digits + other.digits, scale: self.scale };
        }
        let (high, low) = if self.scale > other.scale { (self, other) } else { (other, self) };
        if high.is_zero() { low } else { Mass::normal(high.digits + low.at_scale(high.scale), high.scale) }
    }
}

impl AddAssign for Mass {
    #[inline]
    fn add_assign(&mut self, other: Mass) {
        *self = *self + other;
    }
}

impl Mul for Mass {
    type Output = Mass;

    #[inline]
    fn mul(self, other: Mass) -> Mass {
        Mass::normal(self.digits * other.digits, self.scale.saturating_add(other.scale))
    }
}

impl std::iter::Sum for Mass {
    fn sum<I: Iterator<Item = Mass>>(terms: I) -> Mass {
        terms.fold(Mass::ZERO, Add::add)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn tiny_weights_keep_their_digits() {
        let tiny = Mass::from_log(-5000.0);
        assert!(((tiny * tiny + tiny * tiny).log() - (2f64.ln() - 10000.0)).abs() < 1e-9);
        assert_eq!(tiny + Mass::ZERO, tiny);
        assert_eq!(Mass::ONE + tiny, Mass::ONE);
    }

    #[test]
    fn nothing_times_infinity_is_nothing() {
        assert!((Mass::ZERO * Mass::INFINITE).is_zero());
        assert!((Mass::from_log(5000.0) + Mass::INFINITE).is_infinite());
        assert!(Mass::ONE.star().is_infinite());
    }
}
