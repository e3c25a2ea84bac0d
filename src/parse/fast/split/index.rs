//! Automata indexed by head and dependent together, so that one look-up serves a pair of words.
//!
//! A *block* is a frame, or all the transitions, starts and finals with one head pattern. A word's
//! automaton is the blocks that fit it, and is never built as a whole.

use std::cmp::Reverse;
use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::machines::StateId;
use super::plan::BySide;
use crate::language::grammar::Side;
use crate::parse::model::{Cat, Model, Production, ProductionId, Role, Test};
use crate::support::error::Result;
use crate::support::index::{IndexVec, id};
use crate::support::interrupt;

id! {
    pub struct BlockId;
}

// What a state does, as bits.
pub const ENTERED_LEFTWARDS: u8 = 1;
pub const LEFT_RIGHTWARDS: u8 = 2;
/// Initial, or entered by a right move.
pub const ENDS_RIGHT_SIDE: u8 = 4;
/// Final, or left by a left move.
pub const STARTS_LEFT_SIDE: u8 = 8;

/// A move between two of a block's states, as the block numbers them.
#[derive(Clone, Copy)]
pub struct Transition {
    pub from: StateId,
    pub to: StateId,
    /// Transitions with the same number compete.
    pub shape: u32,
    pub production: ProductionId,
    pub weight: f64,
}

/// A start or a final state, with what decides between rivals.
#[derive(Clone, Copy)]
pub struct Terminus {
    pub specificity: u8,
    pub production: ProductionId,
    pub weight: f64,
}

#[derive(Clone, Copy)]
pub struct StateInfo {
    pub cat: Cat,
    pub roles: u8,
    pub start: Option<Terminus>,
    pub stop: Option<Terminus>,
    /// The state that the left side starts in if the right side ends here.
    pub flip: Option<StateId>,
}

#[derive(Default)]
pub struct Block {
    pub states: IndexVec<StateId, StateInfo>,
    /// For a frame or the leaf, how it is entered.
    pub role: Option<Role>,
    pub has_start: bool,
    /// Bit n says that some dependent's test has specificity n.
    pub specificities: BySide<u8>,
    /// The block's part of all the transitions, by the dependent's test.
    pub runs: BySide<FxHashMap<Test, Range<u32>>>,
}

#[derive(Default)]
pub struct Index {
    pub(super) blocks: IndexVec<BlockId, Block>,
    pub(super) by_head: FxHashMap<Test, SmallVec<[BlockId; 1]>>,
    pub(super) transitions: Vec<Transition>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum BlockKey {
    Frame(Cat),
    Head(Test),
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct RunKey {
    block: BlockId,
    side: Side,
    dependent: Test,
}

#[derive(Default)]
struct Builder {
    index: Index,
    blocks: FxHashMap<BlockKey, BlockId>,
    /// The blocks that are in `by_head`.
    listed: FxHashSet<BlockId>,
    states: FxHashMap<(BlockId, Cat), StateId>,
    shapes: FxHashMap<(Cat, Cat, Side, Role), u32>,
    transitions: Vec<(RunKey, Transition)>,
}

impl Index {
    pub fn new(model: &Model) -> Result<Index> {
        let mut builder = Builder::default();
        for (id, production) in model.productions.iter_enumerated() {
            interrupt::check_at(id.index())?;
            builder.add(model, id, production);
        }
        let Builder { mut index, mut transitions, .. } = builder;
        transitions.sort_unstable_by_key(|(key, own)| (*key, own.shape, Reverse(own.production)));
        transitions.dedup_by_key(|(key, own)| (*key, own.shape));
        for run in transitions.chunk_by(|(a, _), (b, _)| a == b) {
            let ((key, _), start) = (run[0], index.transitions.len() as u32);
            index.transitions.extend(run.iter().map(|&(_, transition)| transition));
            index.blocks[key.block].runs[key.side].insert(key.dependent, start..index.transitions.len() as u32);
        }
        Ok(index)
    }
}

impl Builder {
    fn state(&mut self, block: BlockId, cat: Cat, roles: u8) -> StateId {
        let states = &mut self.index.blocks[block].states;
        let blank = StateInfo { cat, roles: 0, start: None, stop: None, flip: None };
        let state = *self.states.entry((block, cat)).or_insert_with(|| states.push(blank));
        states[state].roles |= roles;
        state
    }

    fn add(&mut self, model: &Model, id: ProductionId, production: &Production) {
        let Some((child, head)) = production.head_child() else { return };
        let frame = model.categories[child].frame.or(model.categories[production.lhs].frame);
        let key = frame.map_or(BlockKey::Head(head), BlockKey::Frame);
        let block = *self.blocks.entry(key).or_insert_with(|| self.index.blocks.push(Block::default()));
        if (frame.is_none() || matches!(production.role, Role::FrameStart | Role::Leaf)) && self.listed.insert(block) {
            self.index.by_head.entry(head).or_default().push(block);
        }
        let roles = |roles: u8| if production.is_forbidden() { 0 } else { roles };
        let terminus = Some(Terminus { specificity: head.specificity(), production: id, weight: production.weight });
        match production.role {
            Role::Start | Role::FrameStart | Role::Leaf => {
                let state = self.state(block, production.lhs, roles(ENDS_RIGHT_SIDE));
                let block = &mut self.index.blocks[block];
                block.states[state].start = terminus;
                block.has_start = true;
                block.role = frame.map(|_| production.role);
            }
            Role::Final => {
                let state = self.state(block, child, roles(STARTS_LEFT_SIDE));
                self.index.blocks[block].states[state].stop = terminus;
            }
            Role::Flip => {
                let (from, to) = (self.state(block, child, 0), self.state(block, production.lhs, 0));
                self.index.blocks[block].states[from].flip = Some(to);
            }
            Role::Move { .. } => {
                let (side, (_, dependent), leaves, enters) = match production.head {
                    0 => (Side::Right, production.children[1], LEFT_RIGHTWARDS, ENDS_RIGHT_SIDE),
                    _ => (Side::Left, production.children[0], STARTS_LEFT_SIDE, ENTERED_LEFTWARDS),
                };
                let from = self.state(block, child, roles(leaves));
                let to = self.state(block, production.lhs, roles(enters));
                let new_shape = self.shapes.len() as u32;
                let shape = *self.shapes.entry((child, production.lhs, side, production.role)).or_insert(new_shape);
                self.index.blocks[block].specificities[side] |= 1 << dependent.specificity();
                let transition = Transition { from, to, shape, production: id, weight: production.weight };
                self.transitions.push((RunKey { block, side, dependent }, transition));
            }
            Role::Rule | Role::Place(_) | Role::Sentence => {}
        }
    }
}
