//! The one form that rules and automaton steps share.

use smallvec::SmallVec;

use super::Test;
use crate::language::grammar::{Name, Side, StatementId};

use crate::support::index::id;

id! {
    /// A category or a state.
    pub struct Cat;
    pub struct ProductionId;
}

/// Stands in a child's place for a bare word.
pub const WORD: Cat = Cat::new(0);
/// A whole sentence, with the root symbol after it as its head.
pub const TOP: Cat = Cat::new(1);
/// A word whose automaton has finished: the papers' `F`.
pub const PHRASE: Cat = Cat::new(2);

#[derive(Clone, Copy, Debug)]
pub struct Category {
    pub name: Name,
    /// For a private state of a frame, that frame's first state. Names repeat from frame to frame.
    pub frame: Option<Cat>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Role {
    Rule,
    /// Puts a child at this place of a regular right side.
    Place(u32),
    /// Joins the start category of rules to the root symbol.
    Sentence,
    Start,
    /// Enters a frame, unless a more specific frame hides it.
    FrameStart,
    /// Makes a phrase of a word that nothing else starts.
    Leaf,
    /// Takes a dependent. Moves of different frame slots, or with different labels, never compete.
    Move {
        slot: u32,
        label: Option<Name>,
    },
    /// Turns from a frame's right side to its left.
    Flip,
    Final,
}

impl Role {
    /// The relation that a move gives its dependent.
    pub fn label(self) -> Option<Name> {
        if let Role::Move { label, .. } = self { label } else { None }
    }
    /// Whether it is a rule or a step of one.
    pub fn is_of_rule(self) -> bool {
        matches!(self, Role::Rule | Role::Place(_))
    }
}

#[derive(Clone, Debug)]
pub struct Production {
    pub lhs: Cat,
    /// The head child's test includes the left side's bracket.
    pub children: SmallVec<[(Cat, Test); 2]>,
    pub head: usize,
    /// A natural logarithm, as are all weights from here on.
    pub weight: f64,
    pub role: Role,
    pub source: Option<StatementId>,
}

impl Production {
    pub fn head_child(&self) -> Option<(Cat, Test)> {
        self.children.get(self.head).copied()
    }

    /// The positions of the other children in the order the head takes them: outwards to the
    /// right, then outwards to the left.
    pub fn dependents(&self) -> impl Iterator<Item = usize> + use<> {
        let head = self.head;
        (head + 1..self.children.len()).chain((0..head).rev())
    }

    pub fn side_of(&self, position: usize) -> Side {
        if position < self.head { Side::Left } else { Side::Right }
    }

    pub fn is_forbidden(&self) -> bool {
        self.weight == f64::NEG_INFINITY
    }

    /// Compares greater for the more specific of two productions of one shape.
    pub(super) fn specificity(&self) -> impl Iterator<Item = u8> + '_ {
        self.head_child().into_iter().chain(self.children.iter().copied()).map(|(_, test)| test.specificity())
    }
}
