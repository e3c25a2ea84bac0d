//! `eisner-satta-n3` on split automata, in any semiring.
//!
//! Each loop over split points is a dot product of two contiguous rows. Rows are padded with zeros,
//! so the loops can run in whole vectors. The best derivation is found again afterwards.

mod chart;
mod index;
mod machines;
mod plan;
mod planner;
mod stateless;
mod trace;
mod words;

pub use index::Index;
pub use machines::{Flip, Machines, Move, Moves, Places, State, StateId};
pub use plan::Plan;
pub use words::Words;

use crate::parse::forest::Forest;
use crate::parse::lattice::Lattice;
use crate::parse::semiring::{self, Best, Floats, Semiring, Total, kernels};
use crate::support::error::Result;
use stateless::Arcs;
use trace::Phrases;

/// Returns what a function gives when it is compiled for some instructions, if this processor has them.
macro_rules! if_able {
    ($arch:literal $has:ident $feature:tt, fn $(<$generic:ident: $bound:ident>)? ($($name:ident: $type:ty),*) -> $result:ty $body:block) => {
        #[cfg(target_arch = $arch)]
        if std::arch::$has!($feature) {
            #[target_feature(enable = $feature)]
            fn compiled$(<$generic: $bound>)?($($name: $type),*) -> $result $body
            // SAFETY: the processor has just been seen to have the instructions.
            return unsafe { compiled($($name),*) };
        }
    };
}

/// The compiler finds the vectors in these semirings by itself.
fn sums<S: Semiring>(semiring: &S, plan: &Plan, lattice: &Lattice, forest: &mut Forest) -> Result<Vec<S::Value>> {
    if_able!("x86_64" is_x86_feature_detected "avx2",
        fn<S: Semiring>(semiring: &S, plan: &Plan, lattice: &Lattice, forest: &mut Forest) -> Result<Vec<S::Value>> {
            chart::fill(semiring, plan, lattice, forest)
        }
    );
    chart::fill(semiring, plan, lattice, forest)
}

/// The outer `None` is for automata that have states.
pub fn best_without_states(
    machines: &impl Machines,
    lattice: &Lattice,
    forest: &mut Forest,
) -> Result<Option<Option<Phrases>>> {
    fn fill(arcs: &Arcs, forest: &mut Forest) -> Result<stateless::Chart> {
        if_able!("x86_64" is_x86_feature_detected "avx2",
            fn(arcs: &Arcs, forest: &mut Forest) -> Result<stateless::Chart> { arcs.fill(forest) }
        );
        arcs.fill(forest)
    }
    let Some(arcs) = Arcs::new(machines, lattice, forest)? else { return Ok(None) };
    Ok(Some(arcs.best(&fill(&arcs, forest)?)))
}

pub fn inside<S: Semiring>(semiring: &S, plan: &Plan, lattice: &Lattice, forest: &mut Forest) -> Result<S::Value> {
    Ok(accepted(semiring, plan, lattice, &sums(semiring, plan, lattice, forest)?))
}

/// The log total by plain floats, unless they cannot hold it. The best weight tells how to scale them.
pub fn log_total(plan: &Plan, lattice: &Lattice, log_best: f64, forest: &mut Forest) -> Result<Option<f64>> {
    let floats = Floats::new(Total::Weight, -log_best / lattice.end().index() as f64);
    let values = sums(&floats, plan, lattice, forest)?;
    Ok(floats.kept_range(&values).then(|| accepted(&floats, plan, lattice, &values).ln() + log_best))
}

fn accepted<S: Semiring>(semiring: &S, plan: &Plan, lattice: &Lattice, values: &[S::Value]) -> S::Value {
    chart::accept(semiring, plan, lattice, values).fold(S::ZERO, |sum, (value, _)| semiring.plus(sum, value))
}

pub fn best(plan: &Plan, lattice: &Lattice, forest: &mut Forest) -> Result<Option<Phrases>> {
    let weights = best_weights(plan, lattice, forest)?;
    forest.unlisted = weights[..plan.distinct].iter().filter(|&&weight| weight > semiring::NOTHING).count();
    Ok(Phrases::of_best(plan, lattice, &weights))
}

/// Uses the widest instructions that this processor has.
pub(super) fn best_weights(plan: &Plan, lattice: &Lattice, forest: &mut Forest) -> Result<Vec<f64>> {
    macro_rules! with_kernel {
        ($arch:literal $has:ident $feature:tt, $kernel:ident) => {
            if_able!($arch $has $feature, fn(plan: &Plan, lattice: &Lattice, forest: &mut Forest) -> Result<Vec<f64>> {
                chart::fill(&Best(|first: &[_], second: &[_]| kernels::$kernel(first, second)), plan, lattice, forest)
            });
        };
    }
    with_kernel!("x86_64" is_x86_feature_detected "avx512f", with_avx512);
    with_kernel!("x86_64" is_x86_feature_detected "avx2", with_avx2);
    with_kernel!("aarch64" is_aarch64_feature_detected "neon", with_neon);
    portable_weights(plan, lattice, forest)
}

pub(super) fn portable_weights(plan: &Plan, lattice: &Lattice, forest: &mut Forest) -> Result<Vec<f64>> {
    chart::fill(&Best(semiring::portable), plan, lattice, forest)
}
