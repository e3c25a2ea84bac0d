//! The loops that fill the tables.

use std::ops::Range;

use super::plan::{Half, LANES, NOTHING, Plan, Row};
use crate::error::Result;
use crate::forest::Forest;
use crate::grammar::Side;
use crate::lattice::{ArcId, Lattice};

pub struct Chart<'a> {
    pub plan: &'a Plan,
    pub lattice: &'a Lattice,
    pub weights: Vec<f64>,
    inferences: usize,
    /// Scratch space: a weight for each state of a half.
    joined: Vec<f64>,
}

/// Unlike `f64::max`, this is one instruction.
#[inline(always)]
fn larger(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}

/// The greatest sum of two weights in the same place. It may read up to a vector past the range.
#[inline(always)]
fn max_plus(weights: &[f64], rows: [Row; 2], range: Range<usize>) -> f64 {
    const HALF: usize = LANES / 2;
    let length = (range.end - range.start).next_multiple_of(LANES);
    let first = weights[rows[0] + range.start..][..length].as_chunks::<LANES>().0;
    let second = weights[rows[1] + range.start..][..length].as_chunks::<LANES>().0;
    let mut best = [NOTHING; HALF];
    for (a, b) in first.iter().zip(second) {
        for lane in 0..HALF {
            best[lane] = larger(best[lane], larger(a[lane] + b[lane], a[lane + HALF] + b[lane + HALF]));
        }
    }
    larger(larger(best[0], best[2]), larger(best[1], best[3]))
}

impl<'a> Chart<'a> {
    /// With Start and Mid applied.
    pub fn new(plan: &'a Plan, lattice: &'a Lattice) -> Self {
        let (mut weights, mut most_states) = (vec![NOTHING; plan.size], 0);
        for half in plan.halves.iter().flatten() {
            plan.reached[half.reached.clone()].iter().for_each(|state| weights[state.half + half.inner] = state.start);
            most_states = most_states.max(half.reached.len());
        }
        Chart { plan, lattice, weights, inferences: 0, joined: vec![NOTHING; most_states] }
    }

    #[inline(always)]
    pub fn fill(&mut self, forest: &mut Forest) -> Result<()> {
        let (plan, lattice, [lefts, rights]) = (self.plan, self.lattice, &self.plan.halves);
        for end in 1..=lattice.end() {
            let lasts = lattice.entering(end);
            for start in (0..end).rev() {
                let firsts = lattice.leaving(start);
                for &first in firsts {
                    for &last in lasts {
                        let meetings = lattice.arc(first).to as usize..lattice.arc(last).from as usize + 1;
                        if !meetings.is_empty() {
                            self.attach(Side::Right, &rights[first as usize], last, meetings.clone());
                            for half in &lefts[plan.senses_of(last)] {
                                self.attach(Side::Left, half, first, meetings.clone());
                            }
                        }
                    }
                }
                for &head in firsts {
                    if lattice.arc(head).to <= end {
                        self.complete(Side::Right, &rights[head as usize], end as usize, forest.beam);
                    }
                }
                for &head in lasts {
                    for half in lefts[plan.senses_of(head)].iter().filter(|half| half.inner >= start as usize) {
                        self.complete(Side::Left, half, start as usize, forest.beam);
                    }
                }
                forest.inferences = self.inferences as u64;
                forest.poll()?;
            }
        }
        // The last rows only repeat the finished halves.
        forest.unlisted = self.weights[..plan.finished_at[0][0]].iter().filter(|&&weight| weight > NOTHING).count();
        Ok(())
    }

    /// Attach-Right or Attach-Left: the split point first, then the transition.
    #[inline(always)]
    fn attach(&mut self, side: Side, half: &Half, dependent: ArcId, meetings: Range<usize>) {
        let (plan, weights) = (self.plan, &mut self.weights[..]);
        let ((steps, sources), reached) = (plan.steps(half, dependent), &plan.reached[half.reached.clone()]);
        if steps.is_empty() {
            return;
        }
        for sense in plan.senses_of(dependent) {
            let facing = plan.senses[sense].finished[1 - side as usize];
            for (joined, state) in self.joined.iter_mut().zip(&reached[..sources]) {
                *joined = max_plus(weights, [state.half, facing], meetings.clone());
            }
            for step in steps {
                let cell = &mut weights[reached[usize::from(step.to)].attached + sense];
                *cell = larger(*cell, step.weight + self.joined[usize::from(step.from)]);
            }
            self.inferences += sources * meetings.len() + steps.len();
        }
    }

    /// Complete-Right or Complete-Left, then Flip or Finish.
    #[inline(always)]
    fn complete(&mut self, side: Side, half: &Half, node: usize, beam: Option<f64>) {
        let (plan, weights) = (self.plan, &mut self.weights[..]);
        let (reached, rest) = (&plan.reached[half.reached.clone()], plan.finished_at[side as usize][node]);
        for state in reached {
            let dependents = plan.last_dependents(side, state, node);
            if !dependents.is_empty() && node != half.inner {
                self.inferences += dependents.len();
                weights[state.half + node] = max_plus(weights, [state.attached, rest], dependents);
            }
        }
        if let Some(beam) = beam {
            let least = reached.iter().map(|state| weights[state.half + node]).fold(NOTHING, larger) - beam;
            for cell in reached.iter().map(|state| state.half + node) {
                weights[cell] = if weights[cell] < least { NOTHING } else { weights[cell] };
            }
        }
        for state in reached {
            if let Some((sense, weight)) = state.ending {
                let best = larger(weights[rest + sense], weight + weights[state.half + node]);
                (weights[rest + sense], weights[plan.senses[sense].finished[side as usize] + node]) = (best, best);
            }
        }
    }
}
