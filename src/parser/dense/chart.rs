//! The tables, and the loops that fill them.

use std::ops::Range;

use smallvec::SmallVec;

use super::index::{Index, Machine, Move};
use crate::error::Result;
use crate::forest::{Forest, NONE};
use crate::grammar::Side;
use crate::lattice::{ArcId, Lattice, NodeId};
use crate::model::{Model, Test};

const LANES: usize = 8;
pub const NOTHING: f64 = f64::NEG_INFINITY;

/// Where a row starts among the weights.
pub type Row = usize;

/// An arc with one flip state.
pub struct Sense {
    pub arc: ArcId,
    pub flip: u32,
    /// By side, the finished half's weight for each outer node.
    pub finished: [Row; 2],
}

/// One state of a half that has been reached.
#[derive(Clone, Copy)]
pub struct Reached {
    pub state: u32,
    /// By outer node: the papers' `right` or `left`.
    pub half: Row,
    /// By the last dependent's sense: `rightward` or `leftward`.
    pub attached: Row,
    /// The senses between which `attached` has anything.
    dependents: (usize, usize),
}

/// A right half belongs to an arc, and a left half to a sense.
pub struct Half {
    pub arc: ArcId,
    pub reached: SmallVec<[Reached; 2]>,
    /// Where its part of `places` starts.
    first_place: usize,
}

pub struct Chart<'a> {
    index: &'a Index,
    pub lattice: &'a Lattice,
    pub machines: Vec<Machine>,
    tests: Vec<SmallVec<[Test; 4]>>,
    pub senses: Vec<Sense>,
    first_sense: Vec<usize>,
    pub halves: [Vec<Half>; 2],
    /// For each state of each half, its place in `reached`.
    places: Vec<u32>,
    /// By side and outer node, the finished halves' weights for each sense.
    pub finished_at: [Vec<Row>; 2],
    pub weights: Vec<f64>,
    items: usize,
    inferences: usize,
    /// Scratch space: a weight for each reached state, and the moves to be made.
    joined: Vec<f64>,
    arrivals: Vec<(u32, f64)>,
}

/// The greatest sum of two weights in the same place. It may read up to a vector past the range.
#[inline(always)]
fn max_plus(weights: &[f64], rows: [Row; 2], range: Range<usize>) -> f64 {
    let larger = |a: f64, b: f64| if a > b { a } else { b };
    let length = range.len().next_multiple_of(LANES);
    let first = weights[rows[0] + range.start..][..length].as_chunks::<LANES>().0;
    let second = weights[rows[1] + range.start..][..length].as_chunks::<LANES>().0;
    let mut best = [NOTHING; LANES];
    for (a, b) in first.iter().zip(second) {
        for lane in 0..LANES {
            best[lane] = larger(best[lane], a[lane] + b[lane]);
        }
    }
    let [a, b, c, d, e, f, g, h] = best;
    larger(larger(larger(a, e), larger(c, g)), larger(larger(b, f), larger(d, h)))
}

impl<'a> Chart<'a> {
    pub fn new(model: &Model, index: &'a Index, lattice: &'a Lattice, forest: &mut Forest) -> Result<Option<Self>> {
        let Some(machines) = lattice.arcs.iter().map(|arc| index.machine(model, arc.word)).collect::<Option<Vec<_>>>()
        else {
            return Ok(None);
        };
        let tests = lattice.arcs.iter().map(|arc| model.lexicon.tests(arc.word).collect()).collect();
        let (halves, places, finished_at, weights, joined, arrivals) = Default::default();
        let (senses, first_sense) = (Vec::new(), vec![0]);
        let mut chart = Chart {
            index,
            lattice,
            machines,
            tests,
            senses,
            first_sense,
            halves,
            places,
            finished_at,
            weights,
            items: 0,
            inferences: 0,
            joined,
            arrivals,
        };
        for (machine, arc) in chart.machines.iter().zip(0..) {
            let mut flips: SmallVec<[u32; 4]> =
                machine.states.iter().map(|state| state.flip).filter(|&flip| flip != NONE).collect();
            flips.sort_unstable();
            flips.dedup();
            chart.senses.extend(flips.iter().map(|&flip| Sense { arc, flip, finished: [0; 2] }));
            chart.first_sense.push(chart.senses.len());
            for side in std::iter::repeat_n(Side::Left, flips.len()).chain([Side::Right]) {
                forest.reserve(machine.states.len() * size_of::<u32>())?;
                chart.halves[side as usize].push(Half {
                    arc,
                    reached: SmallVec::new(),
                    first_place: chart.places.len(),
                });
                chart.places.resize(chart.places.len() + machine.states.len(), NONE);
            }
        }
        let (nodes, senses) = (lattice.positions.len(), chart.senses.len());
        let usual_size = 4 * (nodes + LANES) * (senses + LANES) + 2 * senses * (nodes + senses + 2 * LANES);
        forest.reserve(usual_size * size_of::<f64>())?;
        chart.weights.reserve(usual_size);
        for side in 0..2 {
            (0..senses).for_each(|sense| chart.senses[sense].finished[side] = chart.new_row(nodes));
            chart.finished_at[side] = (0..nodes).map(|_| chart.new_row(senses)).collect();
        }
        Ok(Some(chart))
    }

    fn new_row(&mut self, length: usize) -> Row {
        self.weights.resize(self.weights.len() + length + LANES, NOTHING);
        self.weights.len() - length - LANES
    }

    pub fn senses_of(&self, arc: ArcId) -> Range<usize> {
        self.first_sense[arc as usize]..self.first_sense[arc as usize + 1]
    }

    #[inline(always)]
    pub fn place(&self, side: Side, half: usize, state: u32) -> usize {
        self.places[self.halves[side as usize][half].first_place + state as usize] as usize
    }

    #[inline(always)]
    fn reach(&mut self, side: Side, half: usize, state: u32) -> &mut Reached {
        let mut place = self.place(side, half, state);
        if place == NONE as usize {
            let (row, attached) = (self.new_row(self.lattice.positions.len()), self.new_row(self.senses.len()));
            let own = &mut self.halves[side as usize][half];
            place = own.reached.len();
            own.reached.push(Reached { state, half: row, attached, dependents: (usize::MAX, 0) });
            self.places[own.first_place + state as usize] = place as u32;
        }
        &mut self.halves[side as usize][half].reached[place]
    }

    /// The moves by which a half can take a dependent, from the states that it has reached.
    #[inline(always)]
    pub fn moves(&self, side: Side, half: usize, dependent: ArcId, mut visit: impl FnMut(usize, Move)) {
        let own = &self.halves[side as usize][half];
        let (machine, places) = (&self.machines[own.arc as usize], &self.places[own.first_place..]);
        let is_reached = |state: u32| places[state as usize] != NONE;
        self.index.moves(machine, side, &self.tests[dependent as usize], is_reached, |found| {
            visit(places[found.from as usize] as usize, found)
        });
    }

    /// The nodes at which a head's half can meet a dependent's.
    #[inline(always)]
    pub fn between(&self, first: ArcId, second: ArcId) -> Range<usize> {
        self.lattice.arc(first.min(second)).to as usize..self.lattice.arc(first.max(second)).from as usize + 1
    }

    #[inline(always)]
    pub fn fill(&mut self, forest: &mut Forest) -> Result<()> {
        let (lattice, mut declared) = (self.lattice, self.weights.capacity());
        for end in 1..=lattice.end() {
            for start in (0..end).rev() {
                for &first in lattice.leaving(start) {
                    for &last in
                        lattice.entering(end).iter().filter(|&&last| lattice.arc(first).to <= lattice.arc(last).from)
                    {
                        for sense in self.senses_of(last) {
                            self.attach(Side::Right, first as usize, sense);
                            for dependent in self.senses_of(first) {
                                self.attach(Side::Left, sense, dependent);
                            }
                        }
                    }
                }
                for &head in lattice.leaving(start).iter().filter(|&&head| lattice.arc(head).to <= end) {
                    self.complete(Side::Right, head as usize, end, forest.beam);
                }
                for &head in lattice.entering(end).iter().filter(|&&head| lattice.arc(head).from >= start) {
                    for sense in self.senses_of(head) {
                        self.complete(Side::Left, sense, start, forest.beam);
                    }
                }
                if self.weights.len() > declared {
                    forest.reserve(
                        (self.weights.len() - std::mem::replace(&mut declared, self.weights.len())) * size_of::<f64>(),
                    )?;
                }
                (forest.inferences, forest.unlisted) = (self.inferences as u64, self.items);
                forest.poll()?;
            }
        }
        Ok(())
    }

    /// Attach-Right or Attach-Left: the split point first, then the transition.
    #[inline(always)]
    fn attach(&mut self, side: Side, half: usize, dependent: usize) {
        let (own, sense) = (&self.halves[side as usize][half], &self.senses[dependent]);
        let (range, facing) = (self.between(own.arc, sense.arc), sense.finished[1 - side as usize]);
        let (mut joined, mut arrivals) = (std::mem::take(&mut self.joined), std::mem::take(&mut self.arrivals));
        joined.clear();
        for state in &own.reached {
            joined.push(max_plus(&self.weights, [state.half, facing], range.clone()));
        }
        self.moves(side, half, sense.arc, |place, found| arrivals.push((found.to, found.weight + joined[place])));
        self.inferences += joined.len() * range.len() + arrivals.len();
        for (to, weight) in arrivals.drain(..).filter(|arrival| arrival.1 > NOTHING) {
            let reached = self.reach(side, half, to);
            reached.dependents = (reached.dependents.0.min(dependent), reached.dependents.1.max(dependent + 1));
            let cell = reached.attached + dependent;
            self.items += usize::from(self.weights[cell] == NOTHING);
            self.weights[cell] = self.weights[cell].max(weight);
        }
        (self.joined, self.arrivals) = (joined, arrivals);
    }

    /// Start or Mid where the half is the head alone, and otherwise Complete; then Flip or Finish.
    #[inline(always)]
    fn complete(&mut self, side: Side, half: usize, node: NodeId, beam: Option<f64>) {
        let (head, at) = (self.halves[side as usize][half].arc, node as usize);
        let arc = self.lattice.arc(head);
        if side == Side::Left && node == arc.from {
            let row = self.reach(side, half, self.senses[half].flip).half;
            self.weights[row + at] = 0.0;
        } else if side == Side::Right && node == arc.to {
            for state in 0..self.machines[head as usize].states.len() {
                if let Some(start) =
                    self.machines[head as usize].states[state].start.filter(|start| start.weight > NOTHING)
                {
                    let row = self.reach(side, half, state as u32).half;
                    self.weights[row + at] = start.weight + arc.weight;
                }
            }
        }
        let (reached, mut best) = (&self.halves[side as usize][half].reached, NOTHING);
        for state in reached {
            if state.dependents.1 > 0 {
                let dependents = state.dependents.0..state.dependents.1;
                self.inferences += dependents.len();
                self.weights[state.half + at] =
                    max_plus(&self.weights, [state.attached, self.finished_at[side as usize][at]], dependents);
            }
            best = best.max(self.weights[state.half + at]);
        }
        for own in reached {
            if beam.is_some_and(|beam| self.weights[own.half + at] < best - beam) {
                self.weights[own.half + at] = NOTHING;
            }
            self.items += usize::from(self.weights[own.half + at] > NOTHING);
            if let Some((sense, weight)) = self.ending(side, half, own.state) {
                let (cell, weight) =
                    (self.senses[sense].finished[side as usize] + at, weight + self.weights[own.half + at]);
                self.weights[cell] = self.weights[cell].max(weight);
                self.weights[self.finished_at[side as usize][at] + sense] = self.weights[cell];
            }
        }
    }

    /// The sense that a half finishes by stopping in a state, and the weight of that.
    #[inline(always)]
    pub fn ending(&self, side: Side, half: usize, state: u32) -> Option<(usize, f64)> {
        let arc = self.halves[side as usize][half].arc;
        let state = &self.machines[arc as usize].states[state as usize];
        match side {
            Side::Left => state.stop.map(|stop| (half, stop.weight)),
            Side::Right => {
                self.senses_of(arc).find(|&sense| self.senses[sense].flip == state.flip).map(|sense| (sense, 0.0))
            }
        }
    }
}
