//! A feature structure as a flat graph. Two that differ only in the names of their variables are equal.

use std::ops::Range;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::language::grammar::{self, Atom, Expression, Name, Sequence};
use crate::support::index::{IndexVec, id};

id! {
    /// A feature or an atom, by number. The parts of a sequence have their positions for labels.
    pub struct Label;
}

pub const TYPE: Label = Label::new(0);
pub const GAP: Label = Label::new(1);

pub struct Symbols {
    atoms: IndexVec<Label, Atom>,
    labels: FxHashMap<Atom, Label>,
}

impl Default for Symbols {
    fn default() -> Self {
        let mut symbols = Symbols { atoms: IndexVec::new(), labels: FxHashMap::default() };
        for special in [grammar::TYPE, grammar::GAP] {
            symbols.intern(Atom::Text(special.into()));
        }
        symbols
    }
}

impl Symbols {
    pub fn intern(&mut self, atom: Atom) -> Label {
        *self.labels.entry(atom).or_insert_with(|| self.atoms.push(atom))
    }

    pub fn feature(&self, name: &str) -> Option<Label> {
        self.labels.get(&Atom::Text(Name::existing(name)?)).copied()
    }

    pub fn atom(&self, label: Label) -> Atom {
        self.atoms[label]
    }

    pub fn name(&self, label: Label) -> Name {
        let (Atom::Text(name) | Atom::Literal(name)) = self.atoms[label];
        name
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Term {
    Atom(Label),
    Variable(u32),
    Node(u32),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Branch {
    pub label: Label,
    pub value: Term,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Kind {
    /// Its branches are sorted, and unifying may add more.
    Structure,
    Sequence(Sequence),
    /// Its branches fill the term's holes.
    Logic {
        term: Arc<Expression>,
        is_reduced: bool,
    },
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Node {
    pub kind: Kind,
    pub branches: Range<u32>,
}

/// The first node is the root.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Graph {
    pub nodes: Vec<Node>,
    pub branches: Vec<Branch>,
    pub variables: u32,
}

impl Kind {
    /// Whether it matters that two paths lead to one such node, and not to two that are alike.
    pub fn has_identity(&self) -> bool {
        matches!(self, Kind::Structure | Kind::Sequence(Sequence::List))
    }
}

impl Graph {
    /// Branches that are labelled by their positions.
    pub fn in_order(values: impl IntoIterator<Item = Term>) -> impl Iterator<Item = Branch> {
        values.into_iter().enumerate().map(|(at, value)| Branch { label: Label::new(at), value })
    }

    pub fn push(&mut self, kind: Kind, branches: impl IntoIterator<Item = Branch>) -> u32 {
        let first = self.branches.len() as u32;
        self.branches.extend(branches);
        self.nodes.push(Node { kind, branches: first..self.branches.len() as u32 });
        self.nodes.len() as u32 - 1
    }

    #[inline]
    pub fn branches_of(&self, node: u32) -> &[Branch] {
        let range = &self.nodes[node as usize].branches;
        &self.branches[range.start as usize..range.end as usize]
    }

    pub fn get(&self, node: u32, label: Label) -> Option<Term> {
        self.branches_of(node).iter().find(|branch| branch.label == label).map(|branch| branch.value)
    }

    /// How many values it holds, counting each part of a lambda term.
    pub fn size(&self) -> usize {
        let in_term =
            |node: &Node| if let Kind::Logic { term, .. } = &node.kind { super::reduce::size(term) } else { 0 };
        self.branches.len() + self.nodes.iter().map(in_term).sum::<usize>()
    }

    pub fn bytes(&self) -> usize {
        size_of::<Graph>() + self.nodes.len() * size_of::<Node>() + self.size() * size_of::<Expression>()
    }

    pub fn clear(&mut self) {
        self.nodes.clear();
        self.branches.clear();
        self.variables = 0;
    }
}
