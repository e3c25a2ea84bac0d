//! The O(n⁴) algorithm of Eisner and Satta 1999, section 4.
//!
//! A *hook* is a finished dependent that has chosen its head but not yet met it. It has forgotten
//! its own head word, which saves a factor of n.
//!
//! | Rule | Premises | Conclusion |
//! |---|---|---|
//! | Start | | `tree[A,h,h,h]` |
//! | Attach-Left | `tree[B,i,d,j]` | `hookL[A,C,i,j,h]` |
//! | Attach-Right | `tree[B,i,d,j]` | `hookR[A,C,i,j,h]` |
//! | Complete-Right | `hookL[A,C,i,j,h]` `tree[C,j+1,h,k]` | `tree[A,i,h,k]` |
//! | Complete-Left | `tree[C,i,h,j-1]` `hookR[A,C,j,k,h]` | `tree[A,i,h,k]` |
//! | Accept | `tree[TOP,1,n+1,n+1]` | |

use super::automata::MovesByDependent;
use super::cells::{Row, SpanGrid, find, spans, words_over};
use super::{Automata, Cell, StateId};
use crate::language::grammar::Side;
use crate::parse::axioms::{Goal, item_of};
use crate::parse::forest::{Forest, ItemId};
use crate::parse::items::heads::Form;
use crate::parse::items::{Action, Inference, Item};
use crate::parse::lattice::{ArcId, Lattice, NodeId, START};
use crate::parse::model::TOP;
use crate::support::error::Result;
use crate::support::index::ids;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Tree {
    head: ArcId,
    state: StateId,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Hook {
    /// The tree that it waits for.
    needs: Tree,
    to: StateId,
}

struct Parser<'a> {
    automata: &'a Automata,
    lattice: &'a Lattice,
    moves: MovesByDependent<'a>,
    trees: SpanGrid<Tree>,
    left_hooks: SpanGrid<Hook>,
    right_hooks: SpanGrid<Hook>,
    tree_cell: Cell<Tree>,
    hook_cell: Cell<Hook>,
}

pub fn parse(automata: &Automata, lattice: &Lattice, forest: &mut Forest) -> Result<Option<ItemId>> {
    let mut parser = Parser {
        automata,
        lattice,
        moves: MovesByDependent::new(automata),
        trees: SpanGrid::over(lattice, forest)?,
        left_hooks: SpanGrid::over(lattice, forest)?,
        right_hooks: SpanGrid::over(lattice, forest)?,
        tree_cell: Cell::default(),
        hook_cell: Cell::default(),
    };
    for (i, j) in spans(lattice) {
        parser.start(i, j, forest);
        for k in ids(i + 1..j) {
            forest.poll()?;
            parser.complete_right(i, k, j, forest);
            parser.complete_left(i, k, j, forest);
        }
        parser.trees.set(i, j, parser.tree_cell.finish(forest));
        let hooks = parser.attach(Side::Left, i, j, forest)?;
        parser.left_hooks.set(i, j, hooks);
        let hooks = parser.attach(Side::Right, i, j, forest)?;
        parser.right_hooks.set(i, j, hooks);
    }
    Ok(parser.accept(forest))
}

impl Tree {
    #[inline]
    fn item(self, cell: &mut Cell<Tree>, i: NodeId, j: NodeId, forest: &mut Forest) -> ItemId {
        cell.item(self, forest, || Item::new(i, j, Form::Tree { head: self.head, state: self.state }))
    }
}

impl Parser<'_> {
    fn start(&mut self, i: NodeId, j: NodeId, forest: &mut Forest) {
        for head in words_over(self.lattice, i, j) {
            for (id, entry) in self.automata.entries_of(self.lattice.arc(head).word) {
                let item = Tree { head, state: entry.to }.item(&mut self.tree_cell, i, j, forest);
                forest.infer(item, Inference::Start, [Some(item_of(head)), None], entry.weight, Action::Begin(id));
            }
        }
    }

    /// Attach-Left or Attach-Right, which mirror each other: the hooks over a span on one side of their heads.
    fn attach(&mut self, side: Side, i: NodeId, j: NodeId, forest: &mut Forest) -> Result<Row<Hook>> {
        let rule = if side == Side::Left { Inference::AttachLeft } else { Inference::AttachRight };
        let arcs = self.lattice.arcs.iter_enumerated();
        let heads = arcs.filter(|(_, arc)| if side == Side::Left { arc.from >= j } else { arc.to <= i });
        for &(dependent, tree) in self.trees.get(i, j) {
            let Some(exit) = self.automata.state(dependent.state).exit else { continue };
            let word = self.lattice.arc(dependent.head).word;
            for (head, arc) in heads.clone() {
                let Some(score) = self.lattice.score(head, dependent.head) else { continue };
                for id in self.moves.get(arc.word, side, exit.kind, word) {
                    let found = &self.automata.moves[id];
                    let (from, to) = (found.from, found.arrival.to);
                    let hook = Hook { needs: Tree { head, state: from }, to };
                    let item =
                        self.hook_cell.item(hook, forest, || Item::new(i, j, Form::Hook { head, side, from, to }));
                    let weight = exit.weight + found.arrival.weight + score;
                    forest.infer(item, rule, [Some(tree), None], weight, Action::Hook(id));
                }
            }
            forest.poll()?;
        }
        Ok(self.hook_cell.finish(forest))
    }

    fn complete_right(&mut self, i: NodeId, k: NodeId, j: NodeId, forest: &mut Forest) {
        for &(Hook { needs, to }, hook) in self.left_hooks.get(i, k) {
            if let Some(tree) = find(self.trees.get(k, j), needs) {
                let item = Tree { state: to, ..needs }.item(&mut self.tree_cell, i, j, forest);
                forest.infer(item, Inference::CompleteRight, [Some(hook), Some(tree)], 0.0, Action::Join);
            }
        }
    }

    fn complete_left(&mut self, i: NodeId, k: NodeId, j: NodeId, forest: &mut Forest) {
        for &(Hook { needs, to }, hook) in self.right_hooks.get(k, j) {
            if let Some(tree) = find(self.trees.get(i, k), needs) {
                let item = Tree { state: to, ..needs }.item(&mut self.tree_cell, i, j, forest);
                forest.infer(item, Inference::CompleteLeft, [Some(tree), Some(hook)], 0.0, Action::Join);
            }
        }
    }

    fn accept(&self, forest: &mut Forest) -> Option<ItemId> {
        let mut goal = Goal::new(self.lattice);
        for &(tree, item) in self.trees.get(START, self.lattice.end()) {
            if let Some(weight) = self.automata.exit_as(tree.state, TOP) {
                goal.accept([Some(item), None], weight, forest);
            }
        }
        goal.item()
    }
}
