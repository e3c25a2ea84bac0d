//! The O(n⁵) baseline with one state in an item instead of two (Eisner 2000, section 3.2).
//!
//! | Rule | Premises | Conclusion |
//! |---|---|---|
//! | Seed | | `[h,h,h,right,start]` |
//! | Attach-Right | `[h,h,k,right,q]` `[d,k+1,j,F]` | `[h,h,j,right,r]` |
//! | Flip | `[h,h,j,right,q]` | `[h,h,j,left,s]` |
//! | Attach-Left | `[d,i,k,F]` `[h,k+1,j,left,q]` | `[h,i,j,left,r]` |
//! | Finish | `[h,i,j,left,q]` | `[h,i,j,F]` |
//! | Accept | `[n+1,1,n+1,F]` | |

use super::cells::{SpanGrid, spans, words_over};
use super::{Automata, Cell, StateId};
use crate::language::grammar::Side;
use crate::parse::axioms::{Goal, item_of};
use crate::parse::forest::{Forest, ItemId};
use crate::parse::items::heads::Form;
use crate::parse::items::{Action, Inference, Item};
use crate::parse::lattice::{ArcId, Lattice, NodeId, START};
use crate::parse::model::{Cat, TOP};
use crate::support::error::Result;
use crate::support::index::ids;

struct Parser<'a> {
    automata: &'a Automata,
    lattice: &'a Lattice,
    rightwards: SpanGrid<(ArcId, StateId)>,
    leftwards: SpanGrid<(ArcId, StateId)>,
    finished: SpanGrid<(ArcId, Cat)>,
    cell: Cell<(ArcId, StateId)>,
    finished_cell: Cell<(ArcId, Cat)>,
}

pub fn parse(automata: &Automata, lattice: &Lattice, forest: &mut Forest) -> Result<Option<ItemId>> {
    let mut parser = Parser {
        automata,
        lattice,
        rightwards: SpanGrid::over(lattice, forest)?,
        leftwards: SpanGrid::over(lattice, forest)?,
        finished: SpanGrid::over(lattice, forest)?,
        cell: Cell::default(),
        finished_cell: Cell::default(),
    };
    for (i, j) in spans(lattice) {
        parser.seed(i, j, forest);
        parser.attach_right(i, j, forest)?;
        parser.rightwards.set(i, j, parser.cell.finish(forest));
        parser.flip(i, j, forest);
        parser.attach_left(i, j, forest)?;
        parser.leftwards.set(i, j, parser.cell.finish(forest));
        parser.finish(i, j, forest);
    }
    Ok(parser.accept(forest))
}

fn growing(i: NodeId, j: NodeId, head: ArcId, side: Side, state: StateId) -> Item {
    Item::new(i, j, Form::Growing { head, side, state })
}

impl Parser<'_> {
    fn seed(&mut self, i: NodeId, j: NodeId, forest: &mut Forest) {
        for head in words_over(self.lattice, i, j) {
            for (id, entry) in self.automata.entries_of(self.lattice.arc(head).word) {
                let item = self.cell.item((head, entry.to), forest, || growing(i, j, head, Side::Right, entry.to));
                forest.infer(item, Inference::Seed, [Some(item_of(head)), None], entry.weight, Action::Begin(id));
            }
        }
    }

    fn attach_right(&mut self, i: NodeId, j: NodeId, forest: &mut Forest) -> Result<()> {
        for k in ids(i + 1..j) {
            for &((head, state), premise) in self.rightwards.get(i, k) {
                for &((dependent, kind), whole) in self.finished.get(k, j) {
                    let Some(score) = self.lattice.score(head, dependent) else { continue };
                    for (id, arrival) in self.automata.delta(state, Side::Right, kind, self.lattice.arc(dependent).word)
                    {
                        let to = arrival.to;
                        let item = self.cell.item((head, to), forest, || growing(i, j, head, Side::Right, to));
                        let premises = [Some(premise), Some(whole)];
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
            forest.poll()?;
        }
        Ok(())
    }

    fn flip(&mut self, i: NodeId, j: NodeId, forest: &mut Forest) {
        for &((head, state), premise) in self.rightwards.get(i, j) {
            let flip = self.automata.flip_of(state);
            if self.automata.state(flip).exit.is_some() || self.automata.goes_left(flip) {
                let item = self.cell.item((head, flip), forest, || growing(i, j, head, Side::Left, flip));
                forest.join(item, Inference::Flip, [Some(premise), None]);
            }
        }
    }

    fn attach_left(&mut self, i: NodeId, j: NodeId, forest: &mut Forest) -> Result<()> {
        for k in ids(i + 1..j) {
            for &((head, state), premise) in self.leftwards.get(k, j) {
                for &((dependent, kind), whole) in self.finished.get(i, k) {
                    let Some(score) = self.lattice.score(head, dependent) else { continue };
                    for (id, arrival) in self.automata.delta(state, Side::Left, kind, self.lattice.arc(dependent).word)
                    {
                        let to = arrival.to;
                        let item = self.cell.item((head, to), forest, || growing(i, j, head, Side::Left, to));
                        let premises = [Some(whole), Some(premise)];
                        forest.infer(item, Inference::AttachLeft, premises, arrival.weight + score, Action::Attach(id));
                    }
                }
                forest.poll()?;
            }
        }
        Ok(())
    }

    fn finish(&mut self, i: NodeId, j: NodeId, forest: &mut Forest) {
        for &((head, state), premise) in self.leftwards.get(i, j) {
            if let Some(exit) = self.automata.state(state).exit {
                let form = Form::Finished { head, kind: exit.kind };
                let item = self.finished_cell.item((head, exit.kind), forest, || Item::new(i, j, form));
                forest.infer(item, Inference::Finish, [Some(premise), None], exit.weight, Action::None);
            }
        }
        self.finished.set(i, j, self.finished_cell.finish(forest));
    }

    fn accept(&self, forest: &mut Forest) -> Option<ItemId> {
        let mut goal = Goal::new(self.lattice);
        for &((_, kind), whole) in self.finished.get(START, self.lattice.end()) {
            if kind == TOP {
                goal.accept([Some(whole), None], 0.0, forest);
            }
        }
        goal.item()
    }
}
