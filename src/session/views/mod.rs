//! What the parser found, turned into the plain data of answers.

mod chart_cells;
mod chart_columns;
mod chart_reader;
mod chart_stack;
pub(super) mod charts;
pub mod conllu;
pub(super) mod entries;
pub(super) mod features;
pub mod parses;
pub mod pictures;
pub(super) mod prefixes;
pub mod retry;
pub mod sentence;
pub mod surprisal;
pub(super) mod tables;
