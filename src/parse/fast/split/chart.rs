//! The recurrence. `s` is a sense of `h` and `t` one of `d`. The rules for the left side mirror these.
//!
//! | Rule | Premises | Conclusion |
//! |---|---|---|
//! | Start | `h` starts in `q`, or on the left flips to it | `right[h,h,q]` |
//! | Attach | `right[h,k,q]` `finished-left[k,t]`, and `q → r` takes `d` | `rightward[h,t,r]` |
//! | Complete | `rightward[h,t,q]` `finished-right[t,j]` | `right[h,j,q]` |
//! | Finish | `right[h,j,q]`, and `q` flips to `s`, or on the left stops | `finished-right[s,j]` |
//! | Accept | both finished halves of the root symbol, over all the input | the goal |
//!
//! Everything is inlined into [`fill`], so that it is compiled with its caller's instruction set.

use std::ops::Range;

use super::plan::{Half, Plan, Reached, Row, SenseId};
use crate::language::grammar::Side;
use crate::parse::forest::Forest;
use crate::parse::lattice::{ArcId, Lattice, NodeId, START};
use crate::parse::semiring::{NOTHING, Semiring};
use crate::support::error::Result;
use crate::support::index::{Idx, ids};

/// So many end nodes are filled together, so that each start's rows are fetched once for them all.
const COLUMNS: usize = 8;

struct Chart<'a, S: Semiring> {
    semiring: &'a S,
    plan: &'a Plan,
    lattice: &'a Lattice,
    beam: Option<f64>,
    values: Vec<S::Value>,
    inferences: usize,
    /// Scratch space: a value for each state of a half.
    joined: Vec<S::Value>,
}

/// The value of every item, where the plan puts it.
#[inline(always)]
pub fn fill<S: Semiring>(semiring: &S, plan: &Plan, lattice: &Lattice, forest: &mut Forest) -> Result<Vec<S::Value>> {
    forest.reserve(plan.bytes::<S::Value>())?;
    let values = vec![S::ZERO; plan.size];
    let mut chart = Chart { semiring, plan, lattice, beam: forest.beam, values, inferences: 0, joined: Vec::new() };
    for half in &plan.rights {
        chart.start(half, half.inner.index() - lattice.arc(half.arc).from.index());
    }
    for half in &plan.lefts {
        chart.start(half, 0);
    }
    let nodes = lattice.positions.len();
    for first_end in (1..nodes).step_by(COLUMNS) {
        let past_ends = nodes.min(first_end + COLUMNS);
        for start in (0..past_ends - 1).rev() {
            for end in first_end.max(start + 1)..past_ends {
                chart.fill_cell(NodeId::new(start), NodeId::new(end));
            }
            forest.inferences = chart.inferences as u64;
            if !S::IS_SELECTIVE {
                forest.reserve(semiring.new_bytes())?;
            }
            forest.poll()?;
        }
    }
    Ok(chart.values)
}

/// The value of the whole input under each sense of the root symbol.
pub fn accept<S: Semiring>(
    semiring: &S,
    plan: &Plan,
    lattice: &Lattice,
    values: &[S::Value],
) -> impl Iterator<Item = (S::Value, SenseId)> {
    lattice.entering(lattice.end()).iter().flat_map(|&arc| ids(plan.senses_of[arc].clone())).map(|sense| {
        let finished = plan.senses[sense].finished;
        let left = values[finished[Side::Left].at(START)];
        (semiring.times(left, values[finished[Side::Right].at(lattice.end())]), sense)
    })
}

#[inline(always)]
fn dot<S: Semiring, I: Idx>(semiring: &S, values: &[S::Value], rows: [Row<I>; 2], range: &Range<usize>) -> S::Value {
    semiring.dot(rows[0].from(range.start, values), rows[1].from(range.start, values), range.end - range.start)
}

impl<S: Semiring> Chart<'_, S> {
    #[inline(always)]
    fn fill_cell(&mut self, start: NodeId, end: NodeId) {
        let (plan, lattice) = (self.plan, self.lattice);
        let (firsts, lasts) = (lattice.leaving(start), lattice.entering(end));
        for &first in firsts {
            for &last in lasts {
                let meetings = plan.rights[first].inner.index()..lattice.arc(last).from.index() + 1;
                if !meetings.is_empty() {
                    self.attach(Side::Right, &plan.rights[first], last, &meetings);
                    for half in plan.lefts_of(last) {
                        self.attach(Side::Left, half, first, &meetings);
                    }
                }
            }
        }
        for &head in firsts {
            if plan.rights[head].inner <= end {
                self.complete(Side::Right, &plan.rights[head], end);
                self.finish(Side::Right, &plan.rights[head], end);
            }
        }
        for &head in lasts {
            for half in plan.lefts_of(head) {
                if half.inner >= start {
                    self.complete(Side::Left, half, start);
                    self.finish(Side::Left, half, start);
                }
            }
        }
    }

    #[inline(always)]
    fn start(&mut self, half: &Half, nodes: usize) {
        for state in self.plan.states(half) {
            self.values[state.half.at(half.inner)] = self.semiring.lift_word(state.start, nodes);
        }
        self.joined.resize(self.joined.len().max(half.reached.len()), S::ZERO);
    }

    /// Sums over the node where the halves meet first, and over the moves afterwards.
    #[inline(always)]
    fn attach(&mut self, side: Side, half: &Half, dependent: ArcId, meetings: &Range<usize>) {
        let (semiring, plan, values) = (self.semiring, self.plan, &mut self.values[..]);
        let (steps, sources) = plan.steps(half, dependent);
        if steps.is_empty() {
            return;
        }
        let states = plan.states(half);
        for sense in ids(plan.senses_of[dependent].clone()) {
            let facing = plan.senses[sense].facing(side);
            for (joined, state) in self.joined.iter_mut().zip(&states[..sources]) {
                if state.is_entered() {
                    *joined = dot(semiring, values, [state.half, facing], meetings);
                    self.inferences += meetings.len();
                } else {
                    // A beam may have pruned the start among the values.
                    let start =
                        if S::IS_SELECTIVE { semiring.lift(state.start) } else { values[state.half.at(half.inner)] };
                    *joined = semiring.times(start, values[facing.at(half.inner)]);
                    self.inferences += 1;
                }
            }
            for step in steps {
                let joined = self.joined[usize::from(step.from)];
                if S::IS_SELECTIVE || !S::is_zero(joined) {
                    let held = &mut values[states[usize::from(step.to)].attached.at(sense)];
                    *held = semiring.plus(*held, semiring.scaled(step.factor(), joined));
                }
            }
            self.inferences += steps.len();
        }
    }

    #[inline(always)]
    fn complete(&mut self, side: Side, half: &Half, node: NodeId) {
        let (plan, values) = (self.plan, &mut self.values[..]);
        let rest = plan.finished_at[side][node];
        for state in plan.states(half) {
            let dependents = plan.last_dependents(side, state, node);
            if !dependents.is_empty() && node != half.inner {
                self.inferences += dependents.len();
                values[state.half.at(node)] = dot(self.semiring, values, [state.attached, rest], &dependents);
            }
        }
        if let Some(beam) = self.beam {
            self.prune(plan.states(half), node, beam);
        }
    }

    #[inline(always)]
    fn prune(&mut self, rivals: &[Reached], node: NodeId, beam: f64) {
        let scores = rivals.iter().map(|state| S::score(self.values[state.half.at(node)]));
        let least = scores.fold(NOTHING, f64::max) - beam;
        for state in rivals {
            let value = &mut self.values[state.half.at(node)];
            *value = if S::score(*value) < least { S::ZERO } else { *value };
        }
    }

    #[inline(always)]
    fn finish(&mut self, side: Side, half: &Half, node: NodeId) {
        let (semiring, plan, values) = (self.semiring, self.plan, &mut self.values[..]);
        let by_sense = plan.finished_at[side][node];
        for state in plan.states(half) {
            if let Some((sense, factor)) = state.ending
                && (state.is_entered() || node == half.inner)
            {
                let held = values[by_sense.at(sense)];
                let sum = semiring.plus(held, semiring.scaled(factor, values[state.half.at(node)]));
                values[by_sense.at(sense)] = sum;
                values[plan.senses[sense].finished[side].at(node)] = sum;
            }
        }
    }
}
