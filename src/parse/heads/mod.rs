//! The head-driven algorithms, which work on one automaton for each word of the sentence.
//!
//! Positions are lattice nodes, and a head is a lattice arc. The items are in `items::heads`.

mod automata;
mod build;
mod cells;
pub mod dependencies;
mod halves;
mod marginals;
pub mod n3;
pub mod n4;
pub mod n4_agenda;
pub mod naive;
pub mod naive_fast;
mod senses;
pub mod spans;
pub mod split_head;

pub use crate::parse::items::heads::StateId;
pub use automata::{Automata, Machine, Move, StateLabel};
pub use cells::{Cell, Grid};
pub use senses::Senses;
