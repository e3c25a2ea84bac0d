//! Takes out of the words' automata the steps that no linkage can take (Sleator and Temperley 1991, section 6).
//!
//! Two connectors can link only if all this holds:
//! - each lies beyond the links that its partner must have made before;
//! - they are not both the first on their sides, unless their words are neighbours;
//! - one of them can be the last on its side.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::automata::{Automata, Entry, State, Step, Stop};
use super::connectors::{ConnectorId, Connectors};
use super::places::{NOWHERE, Places, Reach, facing, outwards};
use crate::language::grammar::Side;
use crate::parse::items::link::StateId;
use crate::parse::lattice::{ArcId, Lattice};
use crate::support::error::Result;
use crate::support::index::{IndexVec, Lists, id, ids, index_vec};
use crate::support::interrupt;

id! {
    /// One connector of one arc.
    struct SlotId;
}

/// The ways to come to a state.
#[derive(Clone, Copy, PartialEq)]
struct Arrival {
    /// With no link yet on this side.
    first: bool,
    /// After some links, which reach at least this far.
    later: Reach,
}

impl Arrival {
    const NEVER: Arrival = Arrival { first: false, later: Reach::MAX };
    const ANY: Arrival = Arrival { first: true, later: NOWHERE };

    fn add(&mut self, other: Arrival) {
        *self = Arrival { first: self.first || other.first, later: self.later.min(other.later) };
    }
}

#[derive(Clone, Copy)]
struct Partner {
    slot: SlotId,
    /// Where the partner's word begins and ends, going outwards.
    near: Reach,
    far: Reach,
    /// Whether all the words between can be left out.
    is_next: bool,
}

struct Slot {
    arc: ArcId,
    connector: ConnectorId,
    /// Where its own word begins, as its partners see it.
    seen_at: Reach,
    /// By their far ends.
    partners: Vec<Partner>,
}

/// When a connector is offered at all, and when as the last of its side.
type Offers = IndexVec<SlotId, [Arrival; 2]>;

#[derive(Clone, Copy)]
struct Move {
    from: StateId,
    step: Step,
    slot: SlotId,
}

/// The states of one arc, each after those that it leads to, and the steps of each in the same order.
struct Machine {
    entry: Entry,
    states: Range<StateId>,
    slots: Range<SlotId>,
    moves: Vec<Move>,
}

/// What is left of a state without its steps.
struct Node {
    stop: Option<Stop>,
    repeats: Option<SlotId>,
    arrival: Arrival,
    is_live: bool,
}

pub struct Pruner {
    machines: IndexVec<ArcId, Option<Machine>>,
    nodes: IndexVec<StateId, Node>,
    slots: IndexVec<SlotId, Slot>,
    offers: Offers,
}

impl Pruner {
    /// Gives each arc its own copy of the states.
    pub fn new(
        lattice: &Lattice,
        connectors: &Connectors,
        states: &IndexVec<StateId, State>,
        entries: &[Option<Entry>],
    ) -> Pruner {
        let mut pruner = Pruner {
            machines: IndexVec::new(),
            nodes: IndexVec::new(),
            slots: IndexVec::new(),
            offers: IndexVec::new(),
        };
        let (mut copies, mut slots) = (FxHashMap::default(), FxHashMap::default());
        for (entry, (id, arc)) in entries.iter().zip(lattice.arcs.iter_enumerated()) {
            let (first_state, first_slot) = (pruner.nodes.next_idx(), pruner.slots.next_idx());
            let mut slot = |connector: ConnectorId| {
                *slots.entry(connector).or_insert_with(|| {
                    let side = connectors.get(connector).side;
                    let seen_at = -outwards(side, facing(side, arc));
                    pruner.slots.push(Slot { arc: id, connector, seen_at, partners: Vec::new() })
                })
            };
            let mut copier = Copier { states, copies: &mut copies, nodes: &mut pruner.nodes, moves: Vec::new() };
            let entry = entry.map(|entry| Entry { state: copier.copy(entry.state, &mut slot), ..entry });
            let (moves, states) = (copier.moves, first_state..pruner.nodes.next_idx());
            pruner.machines.push(entry.map(|entry| Machine {
                entry,
                states,
                slots: first_slot..pruner.slots.next_idx(),
                moves,
            }));
            copies.clear();
            slots.clear();
        }
        pruner.offers = index_vec![[Arrival::ANY; 2]; pruner.slots.len()];
        pruner
    }

    pub fn prune(&mut self, lattice: &Lattice, connectors: &Connectors, places: &Places) -> Result<()> {
        self.pair_slots(lattice, connectors, places)?;
        let mut order: Vec<ArcId> = self.machines.indices().collect();
        loop {
            let mut has_changed = false;
            for &arc in &order {
                interrupt::check()?;
                has_changed |= self.revise(arc);
            }
            if !has_changed {
                return Ok(());
            }
            order.reverse();
        }
    }

    fn pair_slots(&mut self, lattice: &Lattice, connectors: &Connectors, places: &Places) -> Result<()> {
        let holders = self.slots.iter_enumerated().map(|(id, slot)| (slot.connector, id));
        let holders: Lists<ConnectorId, SlotId> = Lists::new(connectors.partners.keys(), holders);
        for own in self.slots.indices() {
            let Slot { arc: left, connector, .. } = self.slots[own];
            if connectors.get(connector).side == Side::Left {
                continue;
            }
            interrupt::check()?;
            for &facing in connectors.partners.get(connector) {
                for &other in holders.get(facing) {
                    let right = self.slots[other].arc;
                    let (first, second) = (lattice.arc(left), lattice.arc(right));
                    if first.to <= second.from && connectors.can_span(connector, facing, places.distance(left, right)) {
                        let is_next = places.gap(first.to, second.from).is_some();
                        let partner = |slot, side, near, far| Partner {
                            slot,
                            near: outwards(side, near),
                            far: outwards(side, far),
                            is_next,
                        };
                        self.slots[own].partners.push(partner(other, Side::Right, second.from, second.to));
                        self.slots[other].partners.push(partner(own, Side::Left, first.to, first.from));
                    }
                }
            }
        }
        self.slots.iter_mut().for_each(|slot| slot.partners.sort_unstable_by_key(|partner| partner.far));
        Ok(())
    }

    /// Prunes one arc by what the others offer, and says whether it lost anything.
    fn revise(&mut self, arc: ArcId) -> bool {
        let Some(machine) = &mut self.machines[arc] else { return false };
        let (nodes, offers) = (&mut self.nodes, &mut self.offers);
        let size = machine.moves.len();
        for slot in ids(machine.slots.clone()) {
            self.slots[slot].partners.retain(|partner| offers[partner.slot][0] != Arrival::NEVER);
            offers[slot] = [Arrival::NEVER; 2];
        }
        machine.find_arrivals(nodes, &self.slots, offers);
        machine.find_live(nodes, offers);
        let has_changed = machine.moves.len() < size;
        if !nodes[machine.entry.state].is_live {
            self.machines[arc] = None;
        }
        has_changed
    }

    /// What is left, with the states that have become alike made one.
    pub fn finish(self, connectors: std::sync::Arc<Connectors>, places: Places) -> Automata {
        let mut automata = Automata::empty(connectors, places);
        let mut new_ids: IndexVec<StateId, StateId> = index_vec![StateId::new(0); self.nodes.len()];
        let mut numbers = FxHashMap::default();
        for machine in &self.machines {
            let mut flips = Vec::new();
            let mut moves = machine.iter().flat_map(|machine| &machine.moves).peekable();
            for id in
                machine.iter().flat_map(|machine| ids(machine.states.clone())).filter(|&id| self.nodes[id].is_live)
            {
                let Node { stop, repeats, .. } = self.nodes[id];
                let mut horizon = repeats.map_or(NOWHERE, |slot| self.horizon(slot));
                let mut steps = Vec::new();
                while let Some(own) = moves.next_if(|own| own.from == id) {
                    horizon = horizon.max(self.horizon(own.slot));
                    steps.push(Step { to: new_ids[own.step.to], ..own.step });
                }
                let stop = stop.map(|stop| Stop { flip: stop.flip.map(|flip| new_ids[flip]), ..stop });
                flips.extend(stop.and_then(|stop| stop.flip));
                let repeats =
                    repeats.filter(|&slot| self.horizon(slot) > NOWHERE).map(|slot| self.slots[slot].connector);
                new_ids[id] = *numbers.entry(State { steps, stop, repeats }).or_insert_with_key(|state: &State| {
                    automata.horizons.push(horizon);
                    automata.states.push(state.clone())
                });
            }
            numbers.clear();
            flips.sort_unstable();
            flips.dedup();
            automata.flips.push(flips);
            automata.entries.push(machine.as_ref().map(|own| Entry { state: new_ids[own.entry.state], ..own.entry }));
        }
        automata
    }

    fn horizon(&self, slot: SlotId) -> Reach {
        self.slots[slot].partners.iter().map(|partner| partner.near).fold(NOWHERE, Reach::max)
    }
}

struct Copier<'a> {
    states: &'a IndexVec<StateId, State>,
    copies: &'a mut FxHashMap<StateId, StateId>,
    nodes: &'a mut IndexVec<StateId, Node>,
    moves: Vec<Move>,
}

impl Copier<'_> {
    fn copy(&mut self, id: StateId, slot: &mut impl FnMut(ConnectorId) -> SlotId) -> StateId {
        if let Some(&known) = self.copies.get(&id) {
            return known;
        }
        let state = &self.states[id];
        let stop = state.stop.map(|stop| Stop { flip: stop.flip.map(|flip| self.copy(flip, slot)), ..stop });
        let steps: smallvec::SmallVec<[Step; 8]> =
            state.steps.iter().map(|&step| Step { to: self.copy(step.to, slot), ..step }).collect();
        let from = self.nodes.push(Node {
            stop,
            repeats: state.repeats.map(&mut *slot),
            arrival: Arrival::ANY,
            is_live: true,
        });
        self.moves.extend(steps.into_iter().map(|step| Move { from, step, slot: slot(step.connector) }));
        self.copies.insert(id, from);
        from
    }
}

impl Machine {
    /// Goes from the entry outwards, and drops the steps that cannot be reached or find no partner.
    fn find_arrivals(&mut self, nodes: &mut IndexVec<StateId, Node>, slots: &IndexVec<SlotId, Slot>, offers: &Offers) {
        ids(self.states.clone()).for_each(|id| nodes[id].arrival = Arrival::NEVER);
        nodes[self.entry.state].arrival.first = true;
        let (mut next, mut kept) = (self.moves.len(), self.moves.len());
        for id in ids(self.states.clone()).rev() {
            let Node { arrival, stop, .. } = nodes[id];
            if let Some(flip) = stop.and_then(|stop| stop.flip).filter(|_| arrival != Arrival::NEVER) {
                nodes[flip].arrival.first = true;
            }
            while let Some(&own) = self.moves[..next].last().filter(|own| own.from == id) {
                next -= 1;
                let (slot, target) = (&slots[own.slot], &mut nodes[own.step.to]);
                let needs_last = usize::from(target.stop.is_none());
                let can_link = |partner: &&Partner| {
                    let offer = offers[partner.slot][needs_last];
                    let (is_later, is_later_there) = (arrival.later <= partner.near, offer.later <= slot.seen_at);
                    (is_later && (offer.first || is_later_there))
                        || (arrival.first && (is_later_there || (offer.first && partner.is_next)))
                };
                if let Some(nearest) = slot.partners.iter().find(can_link) {
                    target.arrival.later = target.arrival.later.min(nearest.far);
                    kept -= 1;
                    self.moves[kept] = own;
                }
            }
        }
        self.moves.drain(..kept);
    }

    /// Goes inwards, drops the steps that lead to no stop, and offers the rest.
    fn find_live(&mut self, nodes: &mut IndexVec<StateId, Node>, offers: &mut Offers) {
        let (mut next, mut kept) = (0, 0);
        for id in ids(self.states.clone()) {
            let Node { arrival, repeats, stop, .. } = nodes[id];
            let stop =
                stop.filter(|stop| arrival != Arrival::NEVER && stop.flip.is_none_or(|flip| nodes[flip].is_live));
            let mut is_live = stop.is_some();
            let mut offer = |slot: SlotId, is_last: bool| {
                offers[slot][..=usize::from(is_last)].iter_mut().for_each(|own| own.add(arrival))
            };
            while let Some(&own) = self.moves.get(next).filter(|own| own.from == id) {
                next += 1;
                if nodes[own.step.to].is_live {
                    offer(own.slot, nodes[own.step.to].stop.is_some());
                    is_live = true;
                    self.moves[kept] = own;
                    kept += 1;
                }
            }
            if let Some(slot) = repeats.filter(|_| is_live) {
                offer(slot, stop.is_some());
            }
            nodes[id] = Node { stop, repeats, arrival, is_live };
        }
        self.moves.truncate(kept);
    }
}
