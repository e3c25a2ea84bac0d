//! The answer for a sentence with arc scores.

use serde::Serialize;

use super::parses::RankedParse;
use super::sentence::Outcome;
use crate::report::{Answer, Page};
use crate::support::view::paint;
use crate::support::wording;

/// How many of a token's heads are listed, and the least share that is worth it.
const MOST_HEADS: usize = 3;
const LEAST_SHARE: f64 = 0.005;

#[derive(Serialize)]
pub struct Decoded {
    #[serde(flatten)]
    pub outcome: Outcome,
    /// The best parses, where a filter was asked for them.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub trees: Option<Vec<RankedParse>>,
    /// Absent unless asked for, and null if there is no parse. By head and then dependent, with 0 for the root.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub marginals: Option<Option<Vec<Vec<f64>>>>,
    #[serde(skip)]
    pub tokens: Vec<String>,
}

impl Answer for Decoded {
    fn write(&self, page: &mut Page) {
        self.outcome.write(page);
        let Some(Some(marginals)) = &self.marginals else { return };
        let named =
            |at: usize| if at == 0 { "root".to_owned() } else { format!("{at} {}", paint::word(&self.tokens[at - 1])) };
        let mut rows = Vec::new();
        for dependent in 1..=self.tokens.len() {
            let mut heads: Vec<(usize, f64)> = marginals.iter().map(|row| row[dependent]).enumerate().collect();
            heads.sort_by(|a, b| b.1.total_cmp(&a.1));
            let likely =
                heads.iter().take(MOST_HEADS).enumerate().filter(|(rank, own)| *rank == 0 || own.1 >= LEAST_SHARE);
            let listed = likely.map(|(_, &(head, share))| format!("{} ({})", named(head), wording::percent(share)));
            rows.push(vec![named(dependent), listed.collect::<Vec<_>>().join(", ")]);
        }
        page.table(&["token", "likeliest heads, by share of the total weight"], rows);
    }
}
