//! What the words so far commit to: the partial analyses of a prefix.

#[derive(Clone, Debug)]
pub struct Analysis {
    /// A bracketed partial tree on one line. A bracket that is still open is left unclosed.
    pub text: String,
    /// Of the prefix weight.
    pub share: f64,
    /// What its innermost open phrase can go on with, the likeliest first.
    pub awaits: Vec<String>,
    /// In proportion to the weight with which it goes on to the word that followed, if one did.
    pub onward: f64,
}

/// Whether the word after some analyses, which are in order, came by way of another than the first.
pub fn overturns_favourite(analyses: &[Analysis]) -> bool {
    let Some((favourite, rivals)) = analyses.split_first() else { return false };
    // A tie was no favourite.
    let is_clear = rivals.iter().all(|rival| rival.share < favourite.share * (1.0 - 1e-9));
    is_clear && (favourite.onward == 0.0 || rivals.iter().any(|rival| rival.onward > favourite.onward))
}

/// The words of a finished phrase, less the middle of a long one.
pub(super) fn abridged(tokens: &[String]) -> String {
    match tokens {
        [first, second, _, _, _, .., last_but_one, last] => format!("{first} {second} ... {last_but_one} {last}"),
        _ => tokens.join(" "),
    }
}
