//! From a head-driven derivation to a tree in the user's own productions.

use std::collections::VecDeque;

use super::Automata;
use super::automata::Arrival;
use crate::language::grammar::Side;
use crate::parse::forest::{Derivation, Forest, ItemId};
use crate::parse::items::heads::{EntryId, MoveId};
use crate::parse::items::{Action, Form};
use crate::parse::lattice::{ArcId, Lattice};
use crate::parse::model::Model;
use crate::parse::tree::{Tree, TreeNodeId};

/// How an algorithm's derivations show which word is which.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Layout {
    /// By each item's head.
    Heads,
    /// By the ends of each span. On a cyclic lattice one arc can be several words.
    Spans,
}

/// One word's way through its automaton.
#[derive(Clone, Default)]
pub struct Path {
    entry: Option<EntryId>,
    /// Each with the position of its dependent.
    moves: Vec<(MoveId, usize)>,
}

pub(super) fn head_of(forest: &Forest, item: ItemId) -> Option<ArcId> {
    match forest.item(item).form {
        Form::Heads(form) => form.head(),
        _ => None,
    }
}

/// The arcs read, in order, and the path of each.
pub fn paths(
    automata: &Automata,
    lattice: &Lattice,
    forest: &Forest,
    derivation: &Derivation,
    layout: Layout,
) -> (Vec<ArcId>, Vec<Path>) {
    let mut arcs: Vec<ArcId> = Vec::new();
    for &(_, edge) in derivation.iter() {
        if let Action::Word(arc) = forest.edge(edge).action {
            arcs.push(arc);
        }
    }
    if layout == Layout::Heads {
        arcs.sort_by_key(|&arc| lattice.arc(arc).from);
    }
    let position = |item: Option<ItemId>| {
        let head = item.and_then(|item| head_of(forest, item)).expect("in this layout every item has a head");
        arcs.partition_point(|&arc| lattice.arc(arc).from < lattice.arc(head).from)
    };
    let mut paths = vec![Path::default(); arcs.len()];
    // The first and last word of each finished part of the derivation.
    let mut extents: Vec<(usize, usize)> = Vec::new();
    let mut hooks = Vec::new();
    let mut words_read = 0;
    let mut moves_are_in_order = false;
    for &(item, edge) in derivation.iter() {
        let edge = forest.edge(edge);
        let (mut first, mut last) = (usize::MAX, 0);
        for (part_first, part_last) in extents.drain(extents.len() - edge.premises().count()..) {
            first = first.min(part_first);
            last = last.max(part_last);
        }
        match edge.action {
            Action::Word(_) => {
                (first, last) = (words_read, words_read + 1);
                words_read += 1;
            }
            Action::Begin(entry) if layout == Layout::Spans => paths[first].entry = Some(entry),
            Action::Begin(entry) => paths[position(Some(item))].entry = Some(entry),
            Action::Attach(id) => {
                let [left, right] = if layout == Layout::Spans { [first, last] } else { edge.premises.map(position) };
                match automata.moves[id].side {
                    Side::Left => paths[right].moves.push((id, left)),
                    Side::Right => paths[left].moves.push((id, right)),
                }
            }
            Action::Hook(id) => hooks.push((id, position(edge.premises[0]))),
            Action::Join => {
                moves_are_in_order = true;
                paths[position(Some(item))].moves.extend(hooks.pop());
            }
            _ => {}
        }
        extents.push((first, last));
    }
    if !moves_are_in_order {
        // A split automaton goes outwards to the right, and then outwards to the left.
        for (head, path) in paths.iter_mut().enumerate() {
            path.moves.sort_by_key(|&(_, dependent)| (dependent < head, dependent.abs_diff(head)));
        }
    }
    (arcs, paths)
}

/// The last word is the root symbol.
pub fn tree(model: &Model, automata: &Automata, paths: &[Path]) -> Tree {
    let mut order = vec![paths.len() - 1];
    let mut done = 0;
    while let Some(&head) = order.get(done) {
        done += 1;
        order.extend(paths[head].moves.iter().map(|&(_, dependent)| dependent));
    }
    let mut tree = Tree::default();
    // Dependents come first, so each phrase is set before it is read.
    let mut phrases = vec![TreeNodeId::new(0); paths.len()];
    for &head in order.iter().rev() {
        let mut children = VecDeque::from([tree.add_word(head)]);
        let mut arrive = |arrival: &Arrival, children: &mut VecDeque<TreeNodeId>| {
            for production in automata.productions(arrival) {
                let node = tree.add_phrase(model, production, children.drain(..));
                children.push_back(node);
            }
            arrival.to
        };
        let entry = paths[head].entry.expect("a derivation starts each word's automaton");
        let mut state = arrive(&automata.entries[entry], &mut children);
        for &(id, dependent) in &paths[head].moves {
            let made = &automata.moves[id];
            if made.side == Side::Left {
                children.push_front(phrases[dependent])
            } else {
                children.push_back(phrases[dependent])
            }
            state = arrive(&made.arrival, &mut children);
        }
        let last = automata.state(automata.flip_of(state)).exit.and_then(|exit| exit.production);
        phrases[head] = match last {
            Some(production) => tree.add_phrase(model, production, children),
            None => children[0],
        };
    }
    tree
}
