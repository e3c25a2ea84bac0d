//! The greatest sum of two weights in the same place of two rows, for each instruction set.
//!
//! They are written out, since the compiler narrows the portable loop. A maximum rounds nothing, so all agree.

use super::NOTHING;

/// How many weights one turn of the innermost loop takes.
pub const LANES: usize = 8;

pub type Vectors = [[f64; LANES]];

/// Unlike `f64::max`, this is one instruction.
#[inline(always)]
pub fn larger(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}

#[inline(always)]
pub fn portable(first: &Vectors, second: &Vectors) -> f64 {
    let mut best = [NOTHING; LANES];
    for (a, b) in first.iter().zip(second) {
        for lane in 0..LANES {
            best[lane] = larger(best[lane], a[lane] + b[lane]);
        }
    }
    best.into_iter().fold(NOTHING, larger)
}

#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "avx2")]
#[inline]
pub fn with_avx2(first: &Vectors, second: &Vectors) -> f64 {
    use std::arch::x86_64::*;
    let load = |row: &[f64; LANES], at: usize| _mm256_set_pd(row[at + 3], row[at + 2], row[at + 1], row[at]);
    let mut best = _mm256_set1_pd(NOTHING);
    for (a, b) in first.iter().zip(second) {
        let (low, high) = (_mm256_add_pd(load(a, 0), load(b, 0)), _mm256_add_pd(load(a, 4), load(b, 4)));
        best = _mm256_max_pd(best, _mm256_max_pd(low, high));
    }
    let pair = _mm_max_pd(_mm256_castpd256_pd128(best), _mm256_extractf128_pd::<1>(best));
    _mm_cvtsd_f64(_mm_max_sd(pair, _mm_unpackhi_pd(pair, pair)))
}

#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "avx512f")]
#[inline]
pub fn with_avx512(first: &Vectors, second: &Vectors) -> f64 {
    use std::arch::x86_64::*;
    let load = |&[a, b, c, d, e, f, g, h]: &[f64; LANES]| _mm512_setr_pd(a, b, c, d, e, f, g, h);
    let mut best = _mm512_set1_pd(NOTHING);
    for (a, b) in first.iter().zip(second) {
        best = _mm512_max_pd(best, _mm512_add_pd(load(a), load(b)));
    }
    _mm512_reduce_max_pd(best)
}

#[cfg(target_arch = "aarch64")]
#[target_feature(enable = "neon")]
#[inline]
pub fn with_neon(first: &Vectors, second: &Vectors) -> f64 {
    use std::arch::aarch64::*;
    let load = |row: &[f64; LANES], at: usize| vsetq_lane_f64::<1>(row[at + 1], vdupq_n_f64(row[at]));
    let mut best = [vdupq_n_f64(NOTHING); 2];
    for (a, b) in first.iter().zip(second) {
        let sum = |at: usize| vaddq_f64(load(a, at), load(b, at));
        best = [vmaxq_f64(best[0], vmaxq_f64(sum(0), sum(2))), vmaxq_f64(best[1], vmaxq_f64(sum(4), sum(6)))];
    }
    vmaxvq_f64(vmaxq_f64(best[0], best[1]))
}
