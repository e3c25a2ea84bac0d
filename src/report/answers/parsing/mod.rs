//! The answers of parses, their views and prefixes.

pub mod chart_layouts;
pub mod charts;
pub mod features;
pub mod parses;
pub mod prefixes;
pub mod scores;
pub mod sentence;
pub mod surprisal;
