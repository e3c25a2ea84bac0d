//! A tree in reading order, with what every layout needs to know about each node.

use super::features;
use crate::report::render::{Style, styled::Styled};
use crate::support::view::{TreeView, paint, paint::Role, with_features};

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Category,
    Word,
    /// The leaf supplied under an empty constituent.
    Empty,
}

pub struct Node<'a> {
    pub label: &'a str,
    pub features: &'a str,
    pub kind: Kind,
    pub children: Vec<usize>,
    pub is_head: bool,
    pub depth: usize,
    /// The length of the longest path down to a leaf.
    pub height: usize,
}

impl Node<'_> {
    pub fn role(&self) -> Role {
        match self.kind {
            Kind::Category => Role::Category,
            Kind::Word => Role::Word,
            Kind::Empty => Role::Faint,
        }
    }

    pub fn styled(&self, style: Style) -> Styled {
        let label = match self.label {
            _ if self.kind == Kind::Empty => style.pick("ε", "(empty)"),
            "" => "\"\"",
            label => label,
        };
        Styled::new(self.role(), label)
    }

    /// The label with as much of its features as leaves it within `room`, and whether any was left out.
    pub fn fitted(&self, room: usize, style: Style) -> (Styled, bool) {
        let bare = self.styled(style);
        if self.features.is_empty() {
            return (bare, false);
        }
        let kept = features::cut(self.features, room.saturating_sub(bare.width()), style);
        let label = with_features(&paint::strip(self.label), &paint::with(Role::Plain, &kept));
        (Styled::unstarred(&paint::category(label)), kept != self.features)
    }
}

/// The root comes first. A child that does not precede its parent in `view` could form a cycle, and is dropped.
pub fn preorder(view: &TreeView) -> Vec<Node<'_>> {
    let mut nodes: Vec<Node> = Vec::new();
    let mut pending = Vec::from_iter(view.nodes.len().checked_sub(1).map(|root| (Some(root), None, false)));
    while let Some((source, parent, is_head)) = pending.pop() {
        let index = nodes.len();
        let mut node =
            Node { label: "", features: "", kind: Kind::Empty, children: Vec::new(), is_head, depth: 0, height: 0 };
        if let Some(parent) = parent.map(|parent: usize| &mut nodes[parent]) {
            parent.children.push(index);
            node.depth = parent.depth + 1;
        }
        if let Some(source) = source {
            let original = &view.nodes[source];
            node.label = &original.label;
            node.features = &original.features;
            node.kind = if original.is_word { Kind::Word } else { Kind::Category };
            let before = pending.len();
            let children = original.children.iter().enumerate().rev().filter(|&(_, &child)| child < source);
            pending.extend(children.map(|(at, &child)| (Some(child), Some(index), original.head == Some(at))));
            if pending.len() == before && !original.is_word {
                pending.push((None, Some(index), false));
            }
        }
        nodes.push(node);
    }
    for index in (0..nodes.len()).rev() {
        nodes[index].height = nodes[index].children.iter().map(|&child| nodes[child].height + 1).max().unwrap_or(0);
    }
    nodes
}
