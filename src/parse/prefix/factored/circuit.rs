//! For every head and step on one side, the sum over all dependents, in time that follows the statements.
//!
//! The sums are the outputs of a linear circuit. A group's sum is its defaults times the dependents'
//! totals by group, and an exception adds the difference that it makes. Run backwards, the same circuit
//! gives for every dependent the sum over all heads.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::entries::{Entries, Entry, StepId, Who};
use super::table::Table;
use crate::language::grammar::Side;
use crate::parse::model::{Cat, ProductionId};
use crate::support::index::{IndexVec, Lists, id, index_vec};

id! {
    pub struct Wire;
}

/// The input of unary steps, which is always 1.
const ONE: Wire = Wire::new(0);

pub type Signals = IndexVec<Wire, f64>;

/// A step's sum for some heads. Those of one head and step add up.
#[derive(Clone, Copy)]
pub struct Block {
    pub step: StepId,
    pub parent: Cat,
    pub child: Cat,
    pub wire: Wire,
    first: u32,
    end: u32,
}

#[derive(Clone, Copy)]
struct Link {
    to: Wire,
    factor: f64,
}

/// Each link leads to a later wire.
pub struct Circuit {
    /// The categories of dependents, each with the first of its wires: one for each kind, then for each group.
    inputs: Vec<(Cat, Wire)>,
    links: Lists<Wire, Link>,
    /// For each link, the productions whose weights its factor is the difference of.
    sources: Lists<Wire, [Option<ProductionId>; 2]>,
    pub by_parent: Lists<Cat, Block>,
    pub by_child: Lists<Cat, Block>,
}

impl Block {
    pub fn heads(&self) -> Range<usize> {
        self.first as usize..self.end as usize
    }
}

struct Builder<'a> {
    entries: &'a Entries,
    factors: &'a IndexVec<ProductionId, f64>,
    inputs: Vec<(Cat, Wire)>,
    wires: usize,
    links: Vec<(Wire, Link, [Option<ProductionId>; 2])>,
    /// By head, group of dependents and step. Only groups of heads have them.
    cells: FxHashMap<(Who, Who, StepId), Wire>,
    sums: FxHashMap<(Who, StepId), Wire>,
    blocks: Vec<Block>,
}

impl Builder<'_> {
    fn wire(&mut self) -> Wire {
        self.wires += 1;
        Wire::new(self.wires - 1)
    }

    fn link(&mut self, from: Wire, to: Wire, factor: f64) {
        self.links.push((from, Link { to, factor }, [None, None]));
    }

    fn add_input(&mut self, cat: Cat) {
        let (kinds, first) = (&self.entries.kinds, Wire::new(self.wires));
        self.inputs.push((cat, first));
        self.wires += kinds.len() + kinds.members.len();
        for (kind, group) in kinds.group.iter_enumerated() {
            self.link(first + kind.index(), first + kinds.len() + group.index(), 1.0);
        }
    }

    /// Adds an entry's weight times its dependents, less what is counted for them already if it is for one kind.
    fn add_entry(&mut self, entry: &Entry, to: Wire) {
        let cat = self.entries.steps[entry.step].dependent.map(|(_, cat)| cat);
        let first = self.inputs.iter().find(|input| Some(input.0) == cat).map_or(ONE, |input| input.1);
        let (from, less) = match entry.dependent {
            Who::Nobody => (ONE, None),
            Who::Group(group) => (first + self.entries.kinds.len() + group.index(), None),
            Who::Kind(kind) => (first + kind.index(), self.entries.overridden(entry)),
        };
        let factor = self.factors[entry.production] - less.map_or(0.0, |less| self.factors[less]);
        self.links.push((from, Link { to, factor }, [Some(entry.production), less]));
    }

    fn cell_key(&self, entry: &Entry) -> (Who, Who, StepId) {
        (self.entries.kinds.group_of(entry.head), self.entries.kinds.group_of(entry.dependent), entry.step)
    }

    fn sum(&mut self, head: Who, step: StepId) -> Wire {
        if let Some(&known) = self.sums.get(&(head, step)) {
            return known;
        }
        let (wire, own) = (self.wire(), self.entries.steps[step]);
        let heads = match head {
            Who::Kind(kind) => kind.index()..kind.index() + 1,
            Who::Group(group) => self.entries.kinds.members[group].clone(),
            Who::Nobody => 0..0,
        };
        let (first, end) = (heads.start as u32, heads.end as u32);
        self.blocks.push(Block { step, parent: own.parent, child: own.child, wire, first, end });
        self.sums.insert((head, step), wire);
        wire
    }
}

impl Circuit {
    /// Without a side, for the unary steps.
    pub fn new(entries: &Entries, side: Option<Side>, factors: &IndexVec<ProductionId, f64>, cats: usize) -> Circuit {
        let (inputs, links, cells, sums, blocks) = Default::default();
        let mut builder = Builder { entries, factors, inputs, wires: 1, links, cells, sums, blocks };
        for (own, cat) in entries.steps.iter().filter_map(|step| step.dependent) {
            if Some(own) == side && builder.inputs.iter().all(|input| input.0 != cat) {
                builder.add_input(cat);
            }
        }
        let on_side = entries.all.iter().filter(|entry| entries.steps[entry.step].dependent.map(|own| own.0) == side);
        let (exceptions, defaults): (Vec<&Entry>, Vec<&Entry>) =
            on_side.partition(|entry| matches!(entry.head, Who::Kind(_)));
        let mut made = Vec::new();
        for entry in defaults {
            let (key, new) = (builder.cell_key(entry), Wire::new(builder.wires));
            let cell = *builder.cells.entry(key).or_insert(new);
            if cell == new {
                made.push((entry, builder.wire()));
            }
            builder.add_entry(entry, cell);
        }
        for (entry, cell) in made {
            let sum = builder.sum(entry.head, entry.step);
            builder.link(cell, sum, 1.0);
        }
        for entry in exceptions {
            let sum = builder.sum(entry.head, entry.step);
            builder.add_entry(entry, sum);
            if let (Who::Nobody | Who::Group(_), Some(&cell)) =
                (entry.dependent, builder.cells.get(&builder.cell_key(entry)))
            {
                builder.link(cell, sum, -1.0);
            }
        }
        Circuit {
            links: Lists::new(builder.wires, builder.links.iter().map(|&(from, link, _)| (from, link))),
            sources: Lists::new(builder.wires, builder.links.iter().map(|&(from, _, sources)| (from, sources))),
            by_parent: Lists::new(cats, builder.blocks.iter().map(|&block| (block.parent, block))),
            by_child: Lists::new(cats, builder.blocks.iter().map(|&block| (block.child, block))),
            inputs: builder.inputs,
        }
    }

    pub fn silence(&self) -> Signals {
        index_vec![0.0; self.links.keys()]
    }

    pub fn dependents(&self) -> impl Iterator<Item = Cat> + '_ {
        self.inputs.iter().map(|input| input.0)
    }

    /// The sums, given the weight of each dependent that has one, by its category and kind.
    pub fn forward(&self, dependents: impl Iterator<Item = (Cat, usize, f64)>) -> Signals {
        let mut signals = self.silence();
        signals[ONE] = 1.0;
        for (cat, kind, weight) in dependents {
            if let Some(&(_, first)) = self.inputs.iter().find(|input| input.0 == cat) {
                signals[first + kind] = weight;
            }
        }
        for (wire, links) in self.links.iter_enumerated() {
            let signal = signals[wire];
            if signal != 0.0 {
                for link in links {
                    signals[link.to] += signal * link.factor;
                }
            }
        }
        signals
    }

    pub fn forward_all(&self, table: &Table) -> Signals {
        self.forward(
            self.dependents()
                .flat_map(|cat| table.row(cat).iter().enumerate().map(move |(kind, &own)| (cat, kind, own))),
        )
    }

    /// Given what each sum is multiplied by, finds the same for every wire, and adds that of each dependent to a table.
    pub fn backward(&self, signals: &mut Signals, dependents: &mut Table) {
        for (wire, links) in self.links.iter_enumerated().rev() {
            let gain: f64 = links.iter().map(|link| signals[link.to] * link.factor).sum();
            signals[wire] += gain;
        }
        for &(cat, first) in &self.inputs {
            for (cell, gain) in dependents.row_mut(cat).iter_mut().zip(&signals.raw[first.index()..]) {
                *cell += gain;
            }
        }
    }

    /// Adds the derivative of the whole by each production's weight, given both runs.
    pub fn add_derivatives(
        &self,
        forward: &Signals,
        backward: &Signals,
        derivatives: &mut IndexVec<ProductionId, f64>,
    ) {
        for (wire, links) in self.links.iter_enumerated() {
            for (link, sources) in links.iter().zip(self.sources.get(wire)) {
                for (source, sign) in sources.iter().zip([1.0, -1.0]) {
                    if let Some(production) = *source {
                        derivatives[production] += sign * forward[wire] * backward[link.to];
                    }
                }
            }
        }
    }
}
