//! The O(n⁵) baseline of Eisner 2000, section 3.2: CKY with a head and two states in every item.
//!
//! | Rule | Premises | Conclusion |
//! |---|---|---|
//! | Seed | | `[h,h,h,start,start]` |
//! | Attach-Right | `[h,h,k,ql,qr]` `[d,k+1,j,F,F]` | `[h,h,j,ql,r]` |
//! | Attach-Left | `[d,i,k,F,F]` `[h,k+1,j,ql,qr]` | `[h,i,j,r,qr]` |
//! | Seal | `[h,i,j,ql,qr]` | `[h,i,j,F,F]` |
//! | Accept | `[n+1,1,n+1,F,F]` | |
//!
//! Departure: right dependents are all taken first. As printed, it derives a tree in several orders.

use super::cells::{SpanGrid, spans, words_over};
use super::senses::Useful;
use super::{Automata, Cell, Senses, StateId};
use crate::language::grammar::Side;
use crate::parse::axioms::{Goal, item_of};
use crate::parse::forest::{Forest, ItemId};
use crate::parse::items::heads::{Form, SenseId};
use crate::parse::items::{Action, Inference, Item};
use crate::parse::lattice::{Lattice, NodeId, START};
use crate::parse::model::TOP;
use crate::support::error::Result;
use crate::support::index::ids;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Open {
    head: SenseId,
    left: StateId,
    right: StateId,
}

struct Parser<'a> {
    automata: &'a Automata,
    lattice: &'a Lattice,
    senses: &'a Senses,
    open: SpanGrid<Open>,
    sealed: SpanGrid<SenseId>,
    open_cell: OpenCell<'a>,
    sealed_cell: Cell<SenseId>,
}

/// Takes only the items whose two sides can both still stop.
struct OpenCell<'a> {
    cell: Cell<Open>,
    senses: &'a Senses,
    useful: Useful<'a>,
}

impl OpenCell<'_> {
    #[inline]
    fn item(&mut self, key: Open, i: NodeId, j: NodeId, forest: &mut Forest) -> Option<ItemId> {
        let Open { head, left, right } = key;
        let is_useful = self.useful.has(head, Side::Left, left) && self.useful.has(head, Side::Right, right);
        let describe = || Item::new(i, j, Form::Open { head: self.senses.get(head).arc, left, right });
        is_useful.then(|| self.cell.item(key, forest, describe))
    }
}

pub fn parse(automata: &Automata, lattice: &Lattice, forest: &mut Forest) -> Result<Option<ItemId>> {
    let senses = &Senses::new(automata, lattice)?;
    let mut parser = Parser {
        automata,
        lattice,
        senses,
        open_cell: OpenCell { cell: Cell::default(), senses, useful: Useful::new(automata, senses)? },
        sealed_cell: Cell::default(),
        open: SpanGrid::over(lattice, forest)?,
        sealed: SpanGrid::over(lattice, forest)?,
    };
    for (i, j) in spans(lattice) {
        parser.seed(i, j, forest);
        for k in ids(i + 1..j) {
            parser.attach_right(i, k, j, forest);
            parser.attach_left(i, k, j, forest)?;
        }
        parser.open.set(i, j, parser.open_cell.cell.finish(forest));
        parser.seal(i, j, forest);
    }
    Ok(parser.accept(forest))
}

impl Parser<'_> {
    fn seed(&mut self, i: NodeId, j: NodeId, forest: &mut Forest) {
        for head in words_over(self.lattice, i, j).flat_map(|arc| self.senses.of_arc(arc)) {
            let sense = self.senses.get(head);
            for (id, entry) in self.automata.entries_of(sense.word) {
                if let Some(item) = self.open_cell.item(Open { head, left: sense.flip, right: entry.to }, i, j, forest)
                {
                    let premises = [Some(item_of(sense.arc)), None];
                    forest.infer(item, Inference::Seed, premises, entry.weight, Action::Begin(id));
                }
            }
        }
    }

    fn attach_right(&mut self, i: NodeId, k: NodeId, j: NodeId, forest: &mut Forest) {
        for &(open, premise) in self.open.get(i, k) {
            // The heads that have no left dependent yet sort first.
            if self.lattice.arc(self.senses.get(open.head).arc).from != i {
                break;
            }
            for &(dependent, whole) in self.sealed.get(k, j) {
                let dependent = self.senses.get(dependent);
                let Some(score) = self.lattice.score(self.senses.get(open.head).arc, dependent.arc) else { continue };
                for (id, arrival) in self.automata.delta(open.right, Side::Right, dependent.kind, dependent.word) {
                    if let Some(item) = self.open_cell.item(Open { right: arrival.to, ..open }, i, j, forest) {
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
        }
    }

    fn attach_left(&mut self, i: NodeId, k: NodeId, j: NodeId, forest: &mut Forest) -> Result<()> {
        for &(open, premise) in self.open.get(k, j) {
            for &(dependent, whole) in self.sealed.get(i, k) {
                let dependent = self.senses.get(dependent);
                let Some(score) = self.lattice.score(self.senses.get(open.head).arc, dependent.arc) else { continue };
                for (id, arrival) in self.automata.delta(open.left, Side::Left, dependent.kind, dependent.word) {
                    if let Some(item) = self.open_cell.item(Open { left: arrival.to, ..open }, i, j, forest) {
                        let premises = [Some(whole), Some(premise)];
                        forest.infer(item, Inference::AttachLeft, premises, arrival.weight + score, Action::Attach(id));
                    }
                }
            }
            forest.poll()?;
        }
        Ok(())
    }

    fn seal(&mut self, i: NodeId, j: NodeId, forest: &mut Forest) {
        for &(Open { head, left, right }, premise) in self.open.get(i, j) {
            let sense = self.senses.get(head);
            if self.automata.stop(sense, Side::Right, right).is_some()
                && let Some(weight) = self.automata.stop(sense, Side::Left, left)
            {
                let form = Form::Sealed { head: sense.arc, kind: sense.kind };
                let item = self.sealed_cell.item(head, forest, || Item::new(i, j, form));
                forest.infer(item, Inference::Seal, [Some(premise), None], weight, Action::None);
            }
        }
        self.sealed.set(i, j, self.sealed_cell.finish(forest));
    }

    fn accept(&self, forest: &mut Forest) -> Option<ItemId> {
        let mut goal = Goal::new(self.lattice);
        for &(sense, whole) in self.sealed.get(START, self.lattice.end()) {
            if self.senses.get(sense).kind == TOP {
                goal.accept([Some(whole), None], 0.0, forest);
            }
        }
        goal.item()
    }
}
