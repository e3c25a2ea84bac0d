//! The O(n³) algorithm for split automata of Eisner and Satta 1999, section 8.
//!
//! | Rule | Premises | Conclusion |
//! |---|---|---|
//! | Start | | `right[h,h,q]` |
//! | Mid | | `left[h,h,s,s]` |
//! | Finish | `left[i,h,q,s]` | `left[i,h,F,s]` |
//! | Attach-Right | `right[h,i-1,q]` `left[i,d,F,s]` | `rightward[h,d,r,s]` |
//! | Complete-Right | `rightward[h,d,q,s]` `right[d,j,s]` | `right[h,j,q]` |
//! | Attach-Left | `right[d,i,t]` `left[i+1,h,q,s]` | `leftward[d,h,r,t,s]` |
//! | Complete-Left | `left[i,d,F,t]` `leftward[d,h,q,t,s]` | `left[i,h,q,s]` |
//! | Accept | `left[1,n+1,F,s]` `right[n+1,n+1,s]` | |
//!
//! Departure: an initial state can be a flip state too, or words without right dependents are lost.
//! A frame's right side hands over to its left by one more rule, Flip, so that it has one flip state.
//! Start, Flip, Mid and Finish are in [`Halves`].

use super::cells::{find, spans};
use super::halves::{HalfCells, Halves, Left};
use super::{Automata, Cell, Grid, StateId};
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
    /// The trapezoids by head and dependent, and then by the dependent's sense and the head's state.
    rightward: Grid<ArcId, ArcId, (SenseId, StateId)>,
    leftward: Grid<ArcId, ArcId, (SenseId, Left)>,
    rightward_cell: Cell<(SenseId, StateId)>,
    leftward_cell: Cell<(SenseId, Left)>,
    half_cells: HalfCells,
}

pub fn parse(automata: &Automata, lattice: &Lattice, forest: &mut Forest) -> Result<Option<ItemId>> {
    let arcs = lattice.arcs.len();
    let mut parser = Parser {
        rightward: Grid::new(arcs, arcs, forest)?,
        leftward: Grid::new(arcs, arcs, forest)?,
        halves: Halves::new(automata, lattice, HalfStyle::EisnerSatta, forest)?,
        rightward_cell: Cell::default(),
        leftward_cell: Cell::default(),
        half_cells: HalfCells::default(),
    };
    for (i, j) in spans(lattice) {
        for &first in lattice.leaving(i) {
            for &last in lattice.entering(j).iter().filter(|&&last| lattice.arc(first).to <= lattice.arc(last).from) {
                parser.attach_right(first, last, forest);
                parser.attach_left(first, last, forest);
                forest.poll()?;
            }
        }
        for &head in lattice.leaving(i) {
            parser.complete_right(head, j, forest);
        }
        for &head in lattice.entering(j) {
            parser.complete_left(head, i, forest);
        }
    }
    Ok(parser.accept(forest))
}

impl Parser<'_> {
    fn attach_right(&mut self, head: ArcId, dependent: ArcId, forest: &mut Forest) {
        let halves = &self.halves;
        let (first, last) = (halves.lattice.arc(head), halves.lattice.arc(dependent));
        let Some(score) = halves.lattice.score(head, dependent) else { return };
        for middle in ids(first.to..last.from + 1) {
            for &(sense, left) in halves.finished_left.get(dependent, middle) {
                let kind = halves.senses.get(sense).kind;
                for &(state, right) in halves.right.get(head, middle) {
                    for (id, arrival) in halves.automata.delta(state, Side::Right, kind, last.word) {
                        let form = Form::RightTrapezoid { head, dependent: sense, state: arrival.to };
                        let item = self
                            .rightward_cell
                            .item((sense, arrival.to), forest, || Item::new(first.from, last.to, form));
                        let premises = [Some(right), Some(left)];
                        forest.infer(
                            item,
                            Inference::AttachRight,
                            premises,
                            arrival.weight + score,
                            Action::Attach(id),
                        );
                    }
                }
            }
        }
        self.rightward.set(head, dependent, self.rightward_cell.finish(forest));
    }

    fn attach_left(&mut self, dependent: ArcId, head: ArcId, forest: &mut Forest) {
        let halves = &self.halves;
        let (first, last) = (halves.lattice.arc(dependent), halves.lattice.arc(head));
        let Some(score) = halves.lattice.score(head, dependent) else { return };
        for middle in ids(first.to..last.from + 1) {
            for &(dependent_flip, right) in halves.flipped_right.get(dependent, middle) {
                for sense in halves.senses.with_flip(dependent, dependent_flip) {
                    let kind = halves.senses.get(sense).kind;
                    for &(Left { flip, state }, left) in halves.left.get(head, middle) {
                        for (id, arrival) in halves.automata.delta(state, Side::Left, kind, first.word) {
                            let key = (sense, Left { flip, state: arrival.to });
                            let form = Form::LeftTrapezoid { head, dependent: sense, state: arrival.to, flip };
                            let item = self.leftward_cell.item(key, forest, || Item::new(first.from, last.to, form));
                            let premises = [Some(right), Some(left)];
                            forest.infer(
                                item,
                                Inference::AttachLeft,
                                premises,
                                arrival.weight + score,
                                Action::Attach(id),
                            );
                        }
                    }
                }
            }
        }
        self.leftward.set(head, dependent, self.leftward_cell.finish(forest));
    }

    fn complete_right(&mut self, head: ArcId, end: NodeId, forest: &mut Forest) {
        let halves = &self.halves;
        for dependent in ids(halves.lattice.arcs_from(halves.lattice.arc(head).to..end)) {
            for &((sense, state), trapezoid) in self.rightward.get(head, dependent) {
                if let Some(rest) = find(halves.flipped_right.get(dependent, end), halves.senses.get(sense).flip) {
                    let item = halves.right_item(&mut self.half_cells, head, end, state, forest);
                    forest.join(item, Inference::CompleteRight, [Some(trapezoid), Some(rest)]);
                }
            }
        }
        self.halves.close_right(&mut self.half_cells, head, end, forest);
    }

    fn complete_left(&mut self, head: ArcId, start: NodeId, forest: &mut Forest) {
        let halves = &self.halves;
        for dependent in ids(halves.lattice.arcs_from(start..halves.lattice.arc(head).from)) {
            for &((sense, key), trapezoid) in self.leftward.get(head, dependent) {
                if let Some(rest) = find(halves.finished_left.get(dependent, start), sense) {
                    let item = halves.left_item(&mut self.half_cells, head, start, key, forest);
                    forest.join(item, Inference::CompleteLeft, [Some(rest), Some(trapezoid)]);
                }
            }
        }
        self.halves.close_left(&mut self.half_cells, head, start, forest);
    }

    fn accept(&self, forest: &mut Forest) -> Option<ItemId> {
        let lattice = self.halves.lattice;
        let mut goal = Goal::new(lattice);
        for &root in lattice.entering(lattice.end()) {
            for (sense, halves) in self.halves.wholes(root, START, lattice.end()) {
                if self.halves.senses.get(sense).kind == TOP {
                    goal.accept(halves, 0.0, forest);
                }
            }
        }
        goal.item()
    }
}
