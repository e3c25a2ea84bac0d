//! Feature structures as graphs: unifying them, working out their lambda terms, and reading them back.

mod evaluate;
mod graph;
mod heap;
mod quick_check;
mod reduce;
mod rules;
mod values;

pub use graph::{Branch, GAP, Graph, Kind, Label, TYPE, Term};
pub use heap::{Clash, Heap, Mark, Trouble};
pub use quick_check::{QuickCheck, Signature};
pub use reduce::{bound, fill, reduce};
pub use rules::{FeatureRule, FeatureRules};
pub use values::{Reader, Sharing};
