//! The nodes of a parse under a feature grammar, as its drawing shows them.

use std::ops::Range;

use crate::language::grammar::Name;
use crate::parse::model::{Model, Role};
use crate::parse::tree::TreeNodeId;
use crate::parse::{Parse, Resolved};

pub struct Phrase {
    pub node: TreeNodeId,
    /// With its gap, as in `S/NP`.
    pub name: Name,
    pub span: Range<usize>,
    pub depth: usize,
}

/// The root first, and each phrase before those inside it.
pub fn preorder(model: &Model, parse: &Parse, resolved: &Resolved) -> Vec<Phrase> {
    let Some(tree) = parse.tree() else { return Vec::new() };
    let mut phrases = Vec::new();
    let mut pending = vec![(resolved.root(), 0)];
    while let Some((id, depth)) = pending.pop() {
        let node = tree.node(id);
        let Some(production) = node.production.map(|id| model.production(id)) else { continue };
        let is_shown = !matches!(production.role, Role::Final | Role::Leaf) && node.span.end <= parse.words.len();
        if is_shown {
            phrases.push(Phrase { node: id, name: model.name(production.lhs), span: node.span.clone(), depth });
        }
        pending.extend(node.children.iter().rev().map(|&child| (child, depth + usize::from(is_shown))));
    }
    phrases
}

pub fn words(model: &Model, parse: &Parse) -> Vec<String> {
    (0..parse.words.len()).map(|at| parse.token(model, at)).collect()
}
