//! A parse as a tree of the user's productions. For automata it is the unflattened form, with one
//! node for each step (Eisner 2000, section 5.5).

use std::collections::VecDeque;

use smallvec::SmallVec;

use crate::parse::forest::{Derivation, Forest};
use crate::parse::items::Action;
use crate::parse::lattice::ArcId;
use crate::parse::model::{Model, ProductionId, Role};
use crate::support::index::{IndexVec, id};

id! {
    pub struct TreeNodeId;
}

#[derive(Clone, Debug)]
pub struct Node {
    /// `None` for a word.
    pub production: Option<ProductionId>,
    pub children: SmallVec<[TreeNodeId; 2]>,
    /// The head child, or where that is empty the first child that is not.
    pub head_child: usize,
    /// The position of the head word; `None` for an empty constituent.
    pub head: Option<usize>,
    /// The positions covered.
    pub span: std::ops::Range<usize>,
    /// Which place it fills, if its parent's rule is a regular one.
    pub place: Option<u32>,
}

/// Children come before their parent. The last node joins the sentence to the root symbol.
#[derive(Clone, Debug, Default)]
pub struct Tree {
    pub nodes: IndexVec<TreeNodeId, Node>,
}

impl Tree {
    pub fn node(&self, id: TreeNodeId) -> &Node {
        &self.nodes[id]
    }

    pub fn add_word(&mut self, position: usize) -> TreeNodeId {
        let (children, span) = (SmallVec::new(), position..position + 1);
        self.nodes.push(Node { production: None, children, head_child: 0, head: Some(position), span, place: None })
    }

    pub fn add_phrase(
        &mut self,
        model: &Model,
        production: ProductionId,
        children: impl IntoIterator<Item = TreeNodeId>,
    ) -> TreeNodeId {
        let children: SmallVec<[TreeNodeId; 2]> = children.into_iter().collect();
        // A frame's turn from right to left is no part of the parse.
        if model.production(production).role == Role::Flip {
            return children[0];
        }
        self.add_node(production, children, model.production(production).head)
    }

    fn add_node(&mut self, production: ProductionId, children: SmallVec<[TreeNodeId; 2]>, marked: usize) -> TreeNodeId {
        let head_of = |at: usize| children.get(at).and_then(|&child| self.node(child).head);
        let head_child =
            std::iter::once(marked).chain(0..children.len()).find(|&at| head_of(at).is_some()).unwrap_or(marked);
        let spans = children.iter().map(|&child| self.node(child).span.clone()).filter(|span| !span.is_empty());
        let span = spans.reduce(|all, next| all.start..next.end).unwrap_or_default();
        self.nodes.push(Node {
            production: Some(production),
            head: head_of(head_child),
            head_child,
            children,
            span,
            place: None,
        })
    }

    /// With the children of each part of a regular rule in the part's place.
    pub fn without_parts(self, model: &Model) -> Tree {
        /// What a node has become: one node, or for a part several.
        #[derive(Default)]
        struct Row {
            nodes: VecDeque<TreeNodeId>,
            head: usize,
        }
        if !model.has_regular_rules() {
            return self;
        }
        let mut tree = Tree::default();
        let mut rows: IndexVec<TreeNodeId, Row> = IndexVec::with_capacity(self.nodes.len());
        for node in &self.nodes {
            let Some(id) = node.production else {
                rows.push(Row { nodes: [tree.nodes.push(node.clone())].into(), head: 0 });
                continue;
            };
            let production = model.production(id);
            // Only a head child can be a part.
            let head = node.children.get(production.head);
            let mut row = head.map(|&head| std::mem::take(&mut rows[head])).unwrap_or_default();
            for at in production.dependents() {
                let dependent = rows[node.children[at]].nodes[0];
                if at < production.head {
                    row.nodes.push_front(dependent);
                    row.head += 1;
                } else {
                    row.nodes.push_back(dependent);
                }
            }
            if let Role::Place(place) = production.role {
                let is_on_left = production.head > 0;
                let added = if is_on_left { row.nodes[0] } else { row.nodes[row.nodes.len() - 1] };
                tree.nodes[added].place = Some(place);
            }
            if !model.is_part(production.lhs) {
                row = Row { nodes: [tree.add_node(id, row.nodes.into_iter().collect(), row.head)].into(), head: 0 };
            }
            rows.push(row);
        }
        tree
    }

    /// The arcs and the tree of a derivation in ground rules.
    pub fn of_ground(model: &Model, forest: &Forest, derivation: &Derivation) -> (Vec<ArcId>, Tree) {
        let (mut arcs, mut tree) = (Vec::new(), Tree::default());
        let (mut finished, mut deferred) = (Vec::new(), Vec::new());
        let reduce = |production: Option<ProductionId>, tree: &mut Tree, finished: &mut Vec<TreeNodeId>| {
            if let Some(production) = production {
                let children = finished.drain(finished.len() - model.production(production).children.len()..);
                let phrase = tree.add_phrase(model, production, children);
                finished.push(phrase);
            }
        };
        for edge in derivation.iter().map(|&(_, edge)| forest.edge(edge)) {
            match edge.action {
                Action::Word(arc) => {
                    finished.push(tree.add_word(arcs.len()));
                    arcs.push(arc);
                }
                Action::Reduce(production) => reduce(production, &mut tree, &mut finished),
                Action::Defer(production) => deferred.push(production),
                Action::Resume(count) => {
                    for production in deferred.drain(deferred.len() - count as usize..).rev() {
                        reduce(production, &mut tree, &mut finished);
                    }
                }
                _ => {}
            }
        }
        (arcs, tree)
    }

    /// Each dependency: the node where it is made, and the dependent's place among its children.
    pub fn dependencies(&self) -> impl Iterator<Item = (&Node, usize)> {
        self.nodes.iter().flat_map(|node| {
            let is_dependent = |&at: &usize| at != node.head_child && self.node(node.children[at]).head.is_some();
            (0..node.children.len()).filter(is_dependent).map(move |at| (node, at))
        })
    }
}
