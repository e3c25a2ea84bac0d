//! The more economical O(n⁴) algorithm of Eisner and Satta 1999, section 5.
//!
//! It makes a hook only where a half shows that its head will be next to it. Halves only filter, and
//! carry no weight or count. Narrow items now come from wide ones, so the rules run from an agenda.
//!
//! | Rule | Premises | Conclusion |
//! |---|---|---|
//! | Start | | `tree[A,h,h,h]` |
//! | Halve | `tree[A,i,h,j]` | `leftHalf[A,i,h]` and `rightHalf[A,h,j]` |
//! | Attach-Left | `tree[B,i,d,j]`, given `leftHalf[C,j+1,h]` | `hookL[A,C,i,j,h]` |
//! | Attach-Right | `tree[B,i,d,j]`, given `rightHalf[C,h,i-1]` | `hookR[A,C,i,j,h]` |
//! | Complete-Right | `hookL[A,C,i,j,h]` `tree[C,j+1,h,k]` | `tree[A,i,h,k]` |
//! | Complete-Left | `tree[C,i,h,j-1]` `hookR[A,C,j,k,h]` | `tree[A,i,h,k]` |
//! | Accept | `tree[TOP,1,n+1,n+1]` | |
//!
//! Rules that mirror each other share a function.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use super::{Automata, StateId};
use crate::language::grammar::Side;
use crate::parse::axioms::{Goal, item_of};
use crate::parse::forest::{Forest, ItemId};
use crate::parse::items::heads::Form;
use crate::parse::items::{Action, Inference, Item};
use crate::parse::lattice::{ArcId, Lattice, NodeId, START};
use crate::parse::model::TOP;
use crate::support::error::Result;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Tree {
    head: ArcId,
    state: StateId,
    start: NodeId,
    end: NodeId,
}

/// A head in some state, with its edge on one side at some node: where a dependent can join it.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Half {
    side: Side,
    edge: NodeId,
    head: ArcId,
    state: StateId,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Hook {
    half: Half,
    to: StateId,
    /// The dependent's outer edge.
    far: NodeId,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Key {
    Tree(Tree),
    Hook(Hook),
}

struct Rules<'a> {
    automata: &'a Automata,
    lattice: &'a Lattice,
    forest: &'a mut Forest,
    known: FxHashMap<Key, ItemId>,
    agenda: VecDeque<(Key, ItemId)>,
}

/// The items that have left the agenda. Only these are combined, so that each pair meets once.
#[derive(Default)]
struct Chart {
    halves_at: FxHashMap<(Side, NodeId), Vec<Half>>,
    dependents_at: FxHashMap<(Side, NodeId), Vec<(Tree, ItemId)>>,
    trees_by_half: FxHashMap<Half, Vec<(Tree, ItemId)>>,
    hooks_by_half: FxHashMap<Half, Vec<(Hook, ItemId)>>,
}

pub fn parse(automata: &Automata, lattice: &Lattice, forest: &mut Forest) -> Result<Option<ItemId>> {
    let mut rules = Rules { automata, lattice, forest, known: FxHashMap::default(), agenda: VecDeque::new() };
    let mut chart = Chart::default();
    let mut goal = Goal::new(lattice);
    rules.start();
    while let Some((key, item)) = rules.agenda.pop_front() {
        rules.forest.poll()?;
        match key {
            Key::Hook(hook) => chart.add_hook(hook, item, &mut rules),
            Key::Tree(tree) => {
                chart.add_tree(Side::Left, tree, item, &mut rules);
                chart.add_tree(Side::Right, tree, item, &mut rules);
                rules.accept(tree, item, &mut goal);
            }
        }
    }
    Ok(goal.item())
}

impl Chart {
    /// Uses a tree as a head that may take a dependent on `side`, and as such a dependent.
    fn add_tree(&mut self, side: Side, tree: Tree, item: ItemId, rules: &mut Rules) {
        let (outer, inner) = if side == Side::Left { (tree.start, tree.end) } else { (tree.end, tree.start) };
        let half = Half { side, edge: outer, head: tree.head, state: tree.state };
        let with_this_half = self.trees_by_half.entry(half).or_default();
        let is_new_half = with_this_half.is_empty();
        with_this_half.push((tree, item));
        for &hook in self.hooks_by_half.get(&half).into_iter().flatten() {
            rules.complete(hook, (tree, item));
        }
        if is_new_half {
            rules.halve(half, item);
            self.halves_at.entry((side, outer)).or_default().push(half);
            for &dependent in self.dependents_at.get(&(side, outer)).into_iter().flatten() {
                rules.attach(half, dependent);
            }
        }
        if rules.automata.state(tree.state).exit.is_some() {
            self.dependents_at.entry((side, inner)).or_default().push((tree, item));
            for &half in self.halves_at.get(&(side, inner)).into_iter().flatten() {
                rules.attach(half, (tree, item));
            }
        }
    }

    fn add_hook(&mut self, hook: Hook, item: ItemId, rules: &mut Rules) {
        self.hooks_by_half.entry(hook.half).or_default().push((hook, item));
        for &tree in self.trees_by_half.get(&hook.half).into_iter().flatten() {
            rules.complete((hook, item), tree);
        }
    }
}

impl Rules<'_> {
    /// Puts it on the agenda if it is new.
    fn item(&mut self, key: Key) -> ItemId {
        *self.known.entry(key).or_insert_with(|| {
            let item = self.forest.add(match key {
                Key::Tree(Tree { head, state, start, end }) => Item::new(start, end, Form::Tree { head, state }),
                Key::Hook(Hook { half: Half { side, edge, head, state }, to, far }) => {
                    Item::new(edge.min(far), edge.max(far), Form::Hook { head, side, from: state, to })
                }
            });
            self.agenda.push_back((key, item));
            item
        })
    }

    fn start(&mut self) {
        for (head, arc) in self.lattice.arcs.iter_enumerated() {
            for (id, entry) in self.automata.entries_of(arc.word) {
                let item = self.item(Key::Tree(Tree { head, state: entry.to, start: arc.from, end: arc.to }));
                self.forest.infer(item, Inference::Start, [Some(item_of(head)), None], entry.weight, Action::Begin(id));
            }
        }
    }

    fn halve(&mut self, Half { side, edge, head, state }: Half, tree: ItemId) {
        let arc = self.lattice.arc(head);
        let form = Form::TreeHalf { head, side, state };
        let item = self.forest.add(Item::new(edge.min(arc.from), edge.max(arc.to), form));
        self.forest.join(item, Inference::Halve, [Some(tree), None]);
    }

    fn attach(&mut self, half: Half, (dependent, premise): (Tree, ItemId)) {
        let Some(exit) = self.automata.state(dependent.state).exit else { return };
        let Some(score) = self.lattice.score(half.head, dependent.head) else { return };
        let (rule, far) = match half.side {
            Side::Left => (Inference::AttachLeft, dependent.start),
            Side::Right => (Inference::AttachRight, dependent.end),
        };
        let word = self.lattice.arc(dependent.head).word;
        for (id, arrival) in self.automata.delta(half.state, half.side, exit.kind, word) {
            let item = self.item(Key::Hook(Hook { half, to: arrival.to, far }));
            self.forest.infer(
                item,
                rule,
                [Some(premise), None],
                exit.weight + arrival.weight + score,
                Action::Hook(id),
            );
        }
    }

    fn complete(&mut self, (hook, hook_item): (Hook, ItemId), (tree, tree_item): (Tree, ItemId)) {
        let grown = Tree { state: hook.to, start: tree.start.min(hook.far), end: tree.end.max(hook.far), ..tree };
        let (rule, premises) = match hook.half.side {
            Side::Left => (Inference::CompleteRight, [hook_item, tree_item]),
            Side::Right => (Inference::CompleteLeft, [tree_item, hook_item]),
        };
        let item = self.item(Key::Tree(grown));
        self.forest.infer(item, rule, premises.map(Some), 0.0, Action::Join);
    }

    fn accept(&mut self, tree: Tree, item: ItemId, goal: &mut Goal) {
        if tree.start == START
            && tree.end == self.lattice.end()
            && let Some(weight) = self.automata.exit_as(tree.state, TOP)
        {
            goal.accept([Some(item), None], weight, self.forest);
        }
    }
}
