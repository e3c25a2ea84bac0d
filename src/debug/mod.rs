//! Questions about a grammar: why it fails, where it is ambiguous, and what it generates.

pub mod ambiguity;
pub mod bare;
pub mod check;
pub mod choices;
pub mod clash;
pub mod compare;
pub mod contrast;
pub mod expectations;
pub mod failure;
pub mod gaps;
pub mod generate;
mod instances;
pub mod intended;
pub mod linkage;
pub mod nearest;
pub mod phrases;
pub mod pieces;
pub mod profile;
mod reach;
pub mod repair;
pub mod retry;
pub mod sentences;
pub mod weights;
pub mod why;
