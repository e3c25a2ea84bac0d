//! The best parse where every word's automaton has one state on each side, so that only the arcs weigh.
//!
//! The rules are those of [`chart`](super::chart), with the same sums and so the same ties. But the two
//! Attach rules share their premises, no plan is needed, and an item is added to all the wider ones at once.

use super::machines::{Machines, Moves, Places, StateId};
use super::trace::{Phrases, Steps, heaviest};
use crate::language::grammar::Side;
use crate::parse::forest::Forest;
use crate::parse::lattice::{ArcId, Lattice};
use crate::parse::model::ProductionId;
use crate::parse::semiring::kernels::larger;
use crate::parse::semiring::{Factor, NOTHING};
use crate::support::error::Result;
use crate::support::index::{first_ids, index_vec};

/// A value for each word and each word up to it.
struct Triangle(Vec<f64>);

fn row_start(last: usize) -> usize {
    last * (last + 1) / 2
}

impl Triangle {
    fn new(words: usize) -> Triangle {
        Triangle(vec![NOTHING; row_start(words)])
    }

    #[inline(always)]
    fn at(&self, first: usize, last: usize) -> f64 {
        self.0[row_start(last) + first]
    }

    /// The rows before one, and that row.
    #[inline(always)]
    fn up_to(&mut self, last: usize) -> (&[f64], &mut [f64]) {
        let (earlier, rest) = self.0.split_at_mut(row_start(last));
        (earlier, &mut rest[..=last])
    }
}

/// The root symbol is the word after the last.
pub struct Arcs {
    words: usize,
    /// By head and then dependent.
    logs: Vec<f64>,
    productions: Vec<Option<ProductionId>>,
    /// Each word's start, flip and stop.
    ends: Vec<[Option<ProductionId>; 3]>,
}

/// The halves, by their first and last words.
pub struct Chart {
    right: Triangle,
    left: Triangle,
    rightward: Triangle,
    leftward: Triangle,
}

impl Arcs {
    /// `None` unless each token is one word whose state never changes, and the root takes one dependent.
    pub fn new(machines: &impl Machines, lattice: &Lattice, forest: &mut Forest) -> Result<Option<Arcs>> {
        let words = lattice.arcs.len() - 1;
        let is_chain = lattice.positions.len() == words + 2
            && lattice
                .arcs
                .iter()
                .enumerate()
                .all(|(at, arc)| arc.from.index() == at && arc.to.index() == at + 1 && arc.weight == 0.0);
        if !is_chain || words == 0 {
            return Ok(None);
        }
        let mut arcs = Arcs { words, logs: Vec::new(), productions: Vec::new(), ends: Vec::new() };
        for head in first_ids(words + 1) {
            forest.poll()?;
            // A row here, and its share of the chart.
            forest.reserve(words * (3 * size_of::<f64>() + size_of::<ProductionId>()))?;
            if arcs.add_head(machines, head).is_none() {
                return Ok(None);
            }
        }
        Ok(Some(arcs))
    }

    fn add_head(&mut self, machines: &impl Machines, head: ArcId) -> Option<()> {
        let (words, is_root) = (self.words, head.index() == self.words);
        let free = |factor: Factor| (factor.log == 0.0).then_some(factor.production);
        let mut starts = first_ids(machines.state_count(head)).filter(|&own| machines.state(head, own).start.is_some());
        let (Some(right), None) = (starts.next(), starts.next()) else { return None };
        let flip = machines.state(head, right).flip?;
        let row = self.logs.len();
        self.logs.resize(row + words, NOTHING);
        self.productions.resize(row + words, None);
        let mut last: Option<StateId> = (!is_root).then_some(flip.to);
        for (side, state, dependents) in
            [(Side::Right, right, head.index() + 1..words), (Side::Left, flip.to, 0..head.index())]
        {
            // All states are asked about, so that a root which could go on is seen.
            let mut places: Places = index_vec![is_root.then_some(0); machines.state_count(head)];
            places[state] = Some(0);
            let mut moves = machines.side(head, side, dependents.len());
            for dependent in dependents {
                for found in moves.taking(ArcId::new(dependent), &places).filter(|found| found.factor.log > NOTHING) {
                    let to = if is_root { *last.get_or_insert(found.to) } else { state };
                    if (found.from, found.to) != (state, to)
                        || is_root && to == state
                        || self.logs[row + dependent] > NOTHING
                    {
                        return None;
                    }
                    self.logs[row + dependent] = found.factor.log;
                    self.productions[row + dependent] = found.factor.production;
                }
            }
        }
        let (start, stop) = (machines.state(head, right).start?, machines.state(head, last?).stop?);
        self.ends.push([free(start)?, free(flip.factor)?, free(stop)?]);
        Some(())
    }

    #[inline(always)]
    fn log(&self, head: usize, dependent: usize) -> f64 {
        self.logs[head * self.words + dependent]
    }

    /// Inlined, so that it is compiled with its caller's instruction set.
    #[inline(always)]
    pub fn fill(&self, forest: &mut Forest) -> Result<Chart> {
        let [right, left, rightward, leftward] = [(); 4].map(|()| Triangle::new(self.words));
        let mut chart = Chart { right, left, rightward, leftward };
        let mut joined = Vec::new();
        for last in 0..self.words {
            let ((rights, right), (lefts, left)) = (chart.right.up_to(last), chart.left.up_to(last));
            let ((rightwards, rightward), (_, leftward)) = (chart.rightward.up_to(last), chart.leftward.up_to(last));
            (right[last], left[last]) = (0.0, 0.0);
            joined.clear();
            joined.extend_from_slice(&rights[rights.len() - last..]);
            for first in (0..last).rev() {
                rightward[first] = self.log(first, last) + joined[first];
                leftward[first] = self.log(last, first) + joined[first];
                right[first] = larger(right[first], rightward[first]);
                left[first] = larger(left[first], leftward[first]);
                let (to_right, to_left, row) = (right[first], left[first], row_start(first));
                raise(&mut joined[..first], &rights[row - first..], to_left);
                raise(&mut right[..first], &rightwards[row..], to_right);
                raise(&mut left[..first], &lefts[row..], leftward[first]);
            }
            // Each joined pair of halves is two inferences, one for an arc in each direction.
            forest.inferences += (4 * row_start(last) + 2 * last) as u64;
            forest.poll()?;
        }
        let items = [&chart.right, &chart.left, &chart.rightward, &chart.leftward];
        forest.unlisted = items.iter().map(|own| own.0.iter().filter(|&&log| log > NOTHING).count()).sum();
        Ok(chart)
    }

    pub fn best(&self, chart: &Chart) -> Option<Phrases> {
        let end = self.words - 1;
        let whole = |top| (self.log(self.words, top) + chart.right.at(top, end) + chart.left.at(0, top), top);
        let (weight, top) = heaviest((0..self.words).map(whole))?;
        let mut outer = vec![[0, end]; self.words];
        Phrases::from_the_top(weight, ArcId::new(self.words), |head| {
            let head = head.index();
            let [start, flip, stop] = self.ends[head].map(|production| (production, None));
            let taking = |dependent| (self.productions[head * self.words + dependent], Some(ArcId::new(dependent)));
            if head == self.words {
                return Some(vec![stop, taking(top), flip, start]);
            }
            let [mut first, mut last] = outer[head];
            let mut steps: Steps<ArcId> = vec![stop];
            while first < head {
                let completed = |own| (chart.leftward.at(own, head) + chart.left.at(first, own), own);
                let (_, dependent) = heaviest((first..head).map(completed))?;
                let middle = chart.middle(dependent, head, self.log(head, dependent))?;
                (outer[dependent], first) = ([first, middle], middle + 1);
                steps.push(taking(dependent));
            }
            steps.push(flip);
            while last > head {
                let completed = |own| (chart.rightward.at(head, own) + chart.right.at(own, last), own);
                let (_, dependent) = heaviest((head + 1..=last).map(completed))?;
                let middle = chart.middle(head, dependent, self.log(head, dependent))?;
                (outer[dependent], last) = ([middle + 1, last], middle);
                steps.push(taking(dependent));
            }
            steps.push(start);
            Some(steps)
        })
    }
}

impl Chart {
    /// The last word of the first of two halves that an arc joins.
    fn middle(&self, first: usize, last: usize, log: f64) -> Option<usize> {
        let joined = |middle| (self.right.at(first, middle) + self.left.at(middle + 1, last) + log, middle);
        Some(heaviest((first..last).map(joined))?.1)
    }
}

#[inline(always)]
fn raise(best: &mut [f64], others: &[f64], log: f64) {
    let others = &others[..best.len()];
    for at in 0..best.len() {
        // With `larger` the compiler stores through a mask, which takes twice as long.
        best[at] = best[at].max(others[at] + log);
    }
}
