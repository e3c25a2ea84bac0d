//! What the words so far commit to: the partial analyses of a prefix.

#[derive(Clone, Debug, Default)]
pub struct Analysis {
    /// A bracketed partial tree on one line. A bracket that is still open is left unclosed.
    pub text: String,
    /// Of the prefix weight.
    pub share: f64,
    /// What its open phrases wait for, the innermost first.
    pub awaits: Vec<String>,
    /// The facts that it states, in any notation and order. An analysis of more words that goes on
    /// from this one states them all too.
    pub commitments: Vec<String>,
}

impl Analysis {
    /// Whether this goes on from an analysis of fewer words.
    pub fn extends(&self, earlier: &Analysis) -> bool {
        earlier.commitments.iter().all(|fact| self.commitments.contains(fact))
    }
}
