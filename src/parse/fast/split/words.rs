//! The automata of one lattice's words, read from the index.

use std::ops::Range;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::index::{
    Block, ENDS_RIGHT_SIDE, ENTERED_LEFTWARDS, Index, LEFT_RIGHTWARDS, STARTS_LEFT_SIDE, StateInfo, Terminus,
    Transition,
};
use super::machines::{Flip, Machines, Move, Moves, Places, State, StateId};
use crate::language::grammar::Side;
use crate::parse::lattice::{ArcId, Lattice};
use crate::parse::model::{Model, Role, Test};
use crate::parse::semiring::{Factor, NOTHING};
use crate::support::index::IndexVec;

/// A test is for any word, a class or one word.
const SPECIFICITIES: u8 = 3;
/// With this many look-ups to come, a table of at most so many entries for each is first read in order.
const FEWEST_TO_PREFETCH: usize = 48;
const ENTRIES_PER_LOOKUP: usize = 8;

/// A block that fits a word.
struct Part<'a> {
    block: &'a Block,
    specificity: u8,
    /// The word's numbers for the block's states.
    states: SmallVec<[StateId; 8]>,
}

struct Machine<'a> {
    states: IndexVec<StateId, StateInfo>,
    parts: SmallVec<[Part<'a>; 2]>,
}

/// Those that a word passes.
type Tests = SmallVec<[Test; 4]>;

pub struct Words<'a> {
    lattice: &'a Lattice,
    index: &'a Index,
    machines: IndexVec<ArcId, Machine<'a>>,
    tests: IndexVec<ArcId, Tests>,
}

impl<'a> Words<'a> {
    /// `None` where some automaton may not be split, or has too many states to number.
    pub fn new(model: &Model, index: &'a Index, lattice: &'a Lattice) -> Option<Words<'a>> {
        let tests: IndexVec<ArcId, Tests> =
            lattice.arcs.iter().map(|arc| model.lexicon.tests(arc.word).collect()).collect();
        let machines = tests.iter().map(|tests| Machine::new(index, tests)).collect::<Option<_>>()?;
        Some(Words { lattice, index, machines, tests })
    }
}

fn more_specific(held: Option<Terminus>, rival: Option<Terminus>) -> Option<Terminus> {
    held.into_iter().chain(rival).max_by_key(|own| (own.specificity, own.production))
}

impl<'a> Machine<'a> {
    fn new(index: &'a Index, tests: &[Test]) -> Option<Machine<'a>> {
        let mut machine = Machine { states: IndexVec::new(), parts: SmallVec::new() };
        let mut fitting: SmallVec<[(u8, &Block); 8]> = SmallVec::new();
        for test in tests {
            let blocks = index.by_head.get(test).into_iter().flatten();
            fitting.extend(blocks.map(|&block| (test.specificity(), &index.blocks[block])));
        }
        let frames = fitting.iter().filter(|(_, block)| block.role == Some(Role::FrameStart));
        let nearest_frame = frames.map(|&(specificity, _)| specificity).max();
        let is_leaf = fitting.iter().filter(|(_, block)| block.has_start).count() == 1;
        // The least specific block is usually the largest, and is taken over without searching.
        for &(specificity, block) in fitting.iter().rev() {
            let applies = match block.role {
                None => true,
                Some(Role::Leaf) => is_leaf,
                Some(_) => Some(specificity) == nearest_frame,
            };
            if applies {
                machine.add(block, specificity);
            }
        }
        for (id, state) in machine.states.iter_mut_enumerated() {
            let has = |roles: u8| state.roles & roles == roles;
            if has(ENTERED_LEFTWARDS | LEFT_RIGHTWARDS) {
                return None;
            } else if has(ENDS_RIGHT_SIDE | STARTS_LEFT_SIDE) {
                state.flip = Some(id);
            }
        }
        (machine.states.len() <= usize::from(u16::MAX)).then_some(machine)
    }

    fn add(&mut self, block: &'a Block, specificity: u8) {
        let before = self.states.len();
        // A frame's states are its own.
        let shared = if block.role.is_some() { 0 } else { before };
        let merge = |state: &StateInfo| {
            let Some(at) = self.states.raw[..shared].iter().position(|held| held.cat == state.cat) else {
                return self.states.push(StateInfo { flip: state.flip.map(|flip| flip + before), ..*state });
            };
            let held = &mut self.states.raw[at];
            held.roles |= state.roles;
            held.start = more_specific(held.start, state.start);
            held.stop = more_specific(held.stop, state.stop);
            StateId::new(at)
        };
        let states = block.states.iter().map(merge).collect();
        self.parts.push(Part { block, specificity, states });
    }
}

impl Machines for Words<'_> {
    fn state_count(&self, arc: ArcId) -> usize {
        self.machines[arc].states.len()
    }

    #[inline]
    fn state(&self, arc: ArcId, state: StateId) -> State {
        let info = &self.machines[arc].states[state];
        let factor = |own: Terminus| Factor { log: own.weight, production: Some(own.production) };
        State {
            start: info.start.map(factor),
            flip: info.flip.map(|to| Flip { to, factor: Factor::bare(0.0) }),
            stop: info.stop.map(factor),
        }
    }

    fn side(&self, head: ArcId, side: Side, dependents: usize) -> impl Moves {
        let mut sources = SmallVec::new();
        for part in self.machines[head].parts.iter().filter(|part| part.block.specificities[side] != 0) {
            let runs = &part.block.runs[side];
            // Memory comes faster in order.
            if dependents >= FEWEST_TO_PREFETCH && runs.len() <= ENTRIES_PER_LOOKUP * dependents {
                std::hint::black_box(runs.values().fold(0, |bits, run| bits | run.start));
            }
            let (specificities, rank) = (part.block.specificities[side], part.specificity * SPECIFICITIES);
            sources.push(Source { runs, specificities, rank, states: &part.states });
        }
        Lookup {
            lattice: self.lattice,
            scores: self.lattice.scores.as_ref().map(|scores| scores.row(self.lattice.arc(head).tokens.start)),
            transitions: &self.index.transitions,
            tests: &self.tests,
            sources,
            found: Vec::with_capacity(u64::BITS as usize),
        }
    }
}

/// One block's transitions on one side, for a word that it fits.
struct Source<'a> {
    runs: &'a FxHashMap<Test, Range<u32>>,
    specificities: u8,
    rank: u8,
    states: &'a [StateId],
}

/// A transition between a word's own states, with how specific its patterns are.
struct Found<'a> {
    from: StateId,
    to: StateId,
    rank: u8,
    chosen: &'a Transition,
}

struct Lookup<'a> {
    lattice: &'a Lattice,
    /// The head's row of the sentence's scores.
    scores: Option<&'a [f64]>,
    transitions: &'a [Transition],
    tests: &'a IndexVec<ArcId, Tests>,
    sources: SmallVec<[Source<'a>; 4]>,
    found: Vec<Found<'a>>,
}

impl<'w> Moves for Lookup<'w> {
    #[inline(always)]
    fn taking<'a>(&'a mut self, dependent: ArcId, places: &Places) -> impl Iterator<Item = Move> + use<'a, 'w> {
        let (transitions, tests, found) = (self.transitions, &self.tests[dependent][..], &mut self.found);
        found.clear();
        // A bit for each shape that has been found, modulo 64.
        let mut shapes = 0u64;
        let score = self.scores.map_or(0.0, |row| row[self.lattice.arc(dependent).tokens.start]);
        let sources = if score > NOTHING { &self.sources[..] } else { &[] };
        for source in sources {
            for test in tests.iter().filter(|test| source.specificities >> test.specificity() & 1 == 1) {
                let Some(run) = source.runs.get(test) else { continue };
                let rank = source.rank + test.specificity();
                let (earlier, contested) = (found.len(), shapes);
                for chunk in transitions[run.start as usize..run.end as usize].chunks(u64::BITS as usize) {
                    // Which are usable cannot be predicted, so they are marked without branching.
                    let is_usable = |own: &Transition| places[source.states[own.from.index()]].is_some();
                    let mut usable = chunk.iter().rev().fold(0u64, |bits, own| bits << 1 | u64::from(is_usable(own)));
                    while usable != 0 {
                        let chosen = &chunk[usable.trailing_zeros() as usize];
                        usable &= usable - 1;
                        let bit = 1 << (chosen.shape % u64::BITS);
                        shapes |= bit;
                        let (from, to) = (source.states[chosen.from.index()], source.states[chosen.to.index()]);
                        let rivals = if contested & bit == 0 { 0 } else { earlier };
                        offer(found, rivals, Found { from, to, rank, chosen });
                    }
                }
            }
        }
        self.found.iter().map(move |&Found { from, to, chosen, .. }| Move {
            from,
            to,
            factor: Factor { log: chosen.weight + score, production: Some(chosen.production) },
        })
    }
}

/// Of two transitions of one shape, the more specific decides. Only the first `rivals` can be such.
#[inline(always)]
fn offer<'a>(found: &mut Vec<Found<'a>>, rivals: usize, own: Found<'a>) {
    match found[..rivals].iter_mut().find(|rival| rival.chosen.shape == own.chosen.shape) {
        Some(rival) if (rival.rank, rival.chosen.production) < (own.rank, own.chosen.production) => *rival = own,
        Some(_) => {}
        None => found.push(own),
    }
}
