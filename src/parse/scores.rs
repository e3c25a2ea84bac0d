//! Weights that come with one sentence from outside the grammar, and multiply the grammar's own.

use super::lattice::{Arc, Lattice};
use super::model::{Capability, Model, ROOT, WordId};
use crate::support::error::{Error, Result};

/// A log weight for each arc between a sentence's tokens. Minus infinity forbids the arc.
#[derive(Clone, Debug, PartialEq)]
pub struct Scores {
    length: usize,
    /// By head and then dependent, with the root symbol after the last token, as in a lattice.
    logs: Vec<f64>,
    /// For each token, the only words that it stands for, with log weights that replace those of its
    /// `%sense`. A token with `None`, or past the end of this list, keeps the grammar's senses.
    pub senses: Vec<Option<Vec<(WordId, f64)>>>,
}

impl Scores {
    /// Asks for each head and dependent, as positions from 0. A head of `None` is the root.
    /// No answer may be NaN or plus infinity.
    pub fn new(length: usize, mut log: impl FnMut(Option<usize>, usize) -> f64) -> Scores {
        let mut logs = vec![f64::NEG_INFINITY; (length + 1) * (length + 1)];
        for (head, row) in logs.chunks_mut(length + 1).enumerate() {
            for dependent in (0..length).filter(|&dependent| dependent != head) {
                row[dependent] = log((head < length).then_some(head), dependent);
            }
        }
        Scores { length, logs, senses: Vec::new() }
    }

    /// A head's scores, by the dependent's position. The root's position is the number of tokens.
    pub fn row(&self, head: usize) -> &[f64] {
        &self.logs[head * (self.length + 1)..][..self.length + 1]
    }

    /// The log weight of a tree, given each token's head counted from 1, or 0 for a root.
    pub fn of_tree(&self, heads: &[usize]) -> f64 {
        let score =
            |(dependent, head): (usize, &usize)| self.row(head.checked_sub(1).unwrap_or(self.length))[dependent];
        heads.iter().enumerate().map(score).sum()
    }

    /// Refuses a lattice whose words are not the scored tokens, one for one.
    pub(super) fn check(&self, lattice: &Lattice, tokens: usize) -> Result<()> {
        if tokens != self.length {
            return Err(Error::usage(format!(
                "the scores are for {} tokens, and the sentence has {tokens}",
                self.length
            )));
        }
        let is_token = |arc: &Arc| {
            let length = usize::from(arc.word != ROOT);
            arc.tokens.len() == length && lattice.positions[arc.to] == lattice.positions[arc.from] + length
        };
        if lattice.arcs.iter().all(is_token) {
            return Ok(());
        }
        Err(Error::not_applicable(
            "arc scores need one word for each token, and here the grammar adds, drops, splits or joins some",
        )
        .hint("give the scores to a grammar without transducers that do so, and with `%tokens words`"))
    }
}

/// Refuses a grammar under which some parse is no dependency tree, or has no head-driven algorithm.
pub fn require_heads(model: &Model) -> Result<()> {
    if model.has(Capability::Links) {
        return Err(Error::not_applicable("arc scores need heads, and the links of a link grammar have none")
            .hint("use rules or automata, or `:new` to decode with no grammar"));
    }
    let Some(obstacle) = model.obstacle()? else { return Ok(()) };
    Err(Error::not_applicable(format!("arc scores need a head-driven algorithm, but {}", obstacle.describe(model)))
        .hint("`:convert cnf` removes empty rules and unary cycles"))
}
