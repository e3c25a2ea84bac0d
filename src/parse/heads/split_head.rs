//! CKY on the split-head encoding of a dependency grammar. O(n⁴).
//!
//! Each word is two tokens, `w^l w^r`. The head of an `L` or `R` is always at its edge, so only `X`
//! needs a position for it.
//!
//! | Rule | Premises | Conclusion |
//! |---|---|---|
//! | Start | | `R[h,q,h,h]` |
//! | Mid | | `L[h,s,h,h]` |
//! | R -> R X | `R[h,q,h,k]` `X[d,F,k+1,j]` | `R[h,r,h,j]` |
//! | L -> X L | `X[d,F,i,k]` `L[h,q,k+1,h]` | `L[h,r,i,h]` |
//! | Flip | `R[h,q,h,j]` | `R[h,s,h,j]` |
//! | Finish | `L[h,q,i,h]` | `L[h,F,i,h]` |
//! | X -> L R | `L[h,F,i,h]` `R[h,s,h,j]` | `X[h,F,i,j]` |
//! | Accept | `X[n+1,F,1,n+1]` | |
//!
//! Start, Mid, Flip and Finish are in [`Halves`].

use super::cells::{SpanGrid, spans};
use super::halves::{HalfCells, Halves, Left};

use super::Automata;
use crate::language::grammar::Side;
use crate::parse::axioms::Goal;
use crate::parse::forest::{Forest, ItemId};
use crate::parse::items::heads::{Form, HalfStyle, SenseId};
use crate::parse::items::{Action, Inference, Item};
use crate::parse::lattice::{ArcId, Lattice, NodeId, START};
use crate::parse::model::TOP;
use crate::support::error::Result;
use crate::support::index::ids;

struct Parser<'a> {
    halves: Halves<'a>,
    wholes: SpanGrid<SenseId>,
    cells: HalfCells,
}

pub fn parse(automata: &Automata, lattice: &Lattice, forest: &mut Forest) -> Result<Option<ItemId>> {
    let mut parser = Parser {
        halves: Halves::new(automata, lattice, HalfStyle::SplitHead, forest)?,
        wholes: SpanGrid::over(lattice, forest)?,
        cells: HalfCells::default(),
    };
    for (i, j) in spans(lattice) {
        for &head in lattice.leaving(i) {
            parser.grow_right(head, j, forest)?;
        }
        for &head in lattice.entering(j) {
            parser.grow_left(head, i, forest)?;
        }
        parser.join_halves(i, j, forest);
    }
    Ok(parser.accept(forest))
}

impl Parser<'_> {
    fn grow_right(&mut self, head: ArcId, j: NodeId, forest: &mut Forest) -> Result<()> {
        let halves = &self.halves;
        for k in ids(halves.lattice.arc(head).to..j) {
            forest.poll()?;
            for &(state, half) in halves.right.get(head, k) {
                for &(sense, whole) in self.wholes.get(k, j) {
                    let dependent = halves.senses.get(sense);
                    let Some(score) = halves.lattice.score(head, dependent.arc) else { continue };
                    for (id, arrival) in halves.automata.delta(state, Side::Right, dependent.kind, dependent.word) {
                        let item = halves.right_item(&mut self.cells, head, j, arrival.to, forest);
                        let premises = [Some(half), Some(whole)];
                        forest.infer(item, Inference::GrowRight, premises, arrival.weight + score, Action::Attach(id));
                    }
                }
            }
        }
        self.halves.close_right(&mut self.cells, head, j, forest);
        Ok(())
    }

    fn grow_left(&mut self, head: ArcId, i: NodeId, forest: &mut Forest) -> Result<()> {
        let halves = &self.halves;
        for k in ids(i + 1..halves.lattice.arc(head).from + 1) {
            forest.poll()?;
            for &(Left { flip, state }, half) in halves.left.get(head, k) {
                for &(sense, whole) in self.wholes.get(i, k) {
                    let dependent = halves.senses.get(sense);
                    let Some(score) = halves.lattice.score(head, dependent.arc) else { continue };
                    for (id, arrival) in halves.automata.delta(state, Side::Left, dependent.kind, dependent.word) {
                        let item = halves.left_item(&mut self.cells, head, i, Left { flip, state: arrival.to }, forest);
                        let premises = [Some(whole), Some(half)];
                        forest.infer(item, Inference::GrowLeft, premises, arrival.weight + score, Action::Attach(id));
                    }
                }
            }
        }
        self.halves.close_left(&mut self.cells, head, i, forest);
        Ok(())
    }

    fn join_halves(&mut self, i: NodeId, j: NodeId, forest: &mut Forest) {
        let mut wholes = Vec::new();
        for head in ids(self.halves.lattice.arcs_from(i..j)) {
            for (sense, premises) in self.halves.wholes(head, i, j) {
                let kind = self.halves.senses.get(sense).kind;
                let item = forest.add(Item::new(i, j, Form::Whole { head, kind }));
                forest.join(item, Inference::JoinHalves, premises);
                wholes.push((sense, item));
            }
        }
        self.wholes.set(i, j, wholes.into());
    }

    fn accept(&self, forest: &mut Forest) -> Option<ItemId> {
        let mut goal = Goal::new(self.halves.lattice);
        for &(sense, whole) in self.wholes.get(START, self.halves.lattice.end()) {
            if self.halves.senses.get(sense).kind == TOP {
                goal.accept([Some(whole), None], 0.0, forest);
            }
        }
        goal.item()
    }
}
