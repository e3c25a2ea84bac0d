//! Weights that come with one sentence from outside the grammar, and multiply the grammar's own.

use super::lattice::{Arc, Lattice};
use super::model::{ROOT, WordId};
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

    /// Refuses a lattice whose words are not the scored tokens, one for one.
    pub(super) fn check(&self, lattice: &Lattice, tokens: usize) -> Result<()> {
        if tokens != self.length {
            return Err(Error::usage(format!(
                "the scores are for {} tokens, and the sentence has {tokens}",
                self.length
            )));
        }
        let is_token = |arc: &Arc| arc.word == ROOT || arc.tokens.len() == 1;
        if lattice.arcs.iter().all(is_token) {
            return Ok(());
        }
        Err(Error::not_applicable(
            "arc scores need one word for each token, and here the grammar splits or joins tokens",
        )
        .hint("give the scores to a grammar without transducers that do so, and with `%tokens words`"))
    }
}
