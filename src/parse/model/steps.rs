//! Adds the states and steps of automata to a model, each step written as a production.

use smallvec::smallvec;

use super::{Cat, Category, Model, PHRASE, Production, ROOT, Role, TOP, Test};
use crate::language::grammar::{Name, Side, StatementId};

/// A dependent that a move may take, and what taking it weighs.
#[derive(Clone, Copy)]
pub struct Dependent {
    pub test: Test,
    pub label: Option<Name>,
    pub weight: f64,
    pub source: Option<StatementId>,
}

impl Model {
    pub(super) fn private_state(&mut self, name: &str, frame: Cat) -> Cat {
        self.categories.push(Category { name: name.into(), frame: Some(frame) })
    }

    pub(super) fn add_unary(
        &mut self,
        lhs: Cat,
        child: (Cat, Test),
        weight: f64,
        role: Role,
        source: Option<StatementId>,
    ) {
        self.productions.push(Production { lhs, children: smallvec![child], head: 0, weight, role, source });
    }

    pub(super) fn add_final(&mut self, (state, head): (Cat, Test), weight: f64, source: Option<StatementId>) {
        let finished = if head == Test::of_word(ROOT) { TOP } else { PHRASE };
        self.add_unary(finished, (state, head), weight, Role::Final, source);
    }

    pub(super) fn add_move(&mut self, from: (Cat, Test), to: Cat, side: Side, slot: u32, dependent: Dependent) {
        let Dependent { test, label, weight, source } = dependent;
        let (children, head) = match side {
            Side::Left => (smallvec![(PHRASE, test), from], 1),
            Side::Right => (smallvec![from, (PHRASE, test)], 0),
        };
        self.productions.push(Production { lhs: to, children, head, weight, role: Role::Move { slot, label }, source });
    }
}
