//! The answers of the commands that ask what is wrong with a grammar.

pub mod ambiguity;
pub mod checking;
pub mod clash;
pub mod comparing;
pub mod failure;
pub mod language;
pub mod linkage;
pub mod why;
