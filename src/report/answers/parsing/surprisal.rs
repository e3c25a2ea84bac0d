//! The answer of `:surprisal`, and the rows of `bilex surprisal`.

use serde::Serialize;

use crate::report::{Answer, Page};
use crate::support::view::paint;

pub const END: &str = "</s>";

/// In JSON, a number that is not finite is null.
#[derive(Serialize)]
pub struct Row {
    pub token_id: usize,
    pub token: String,
    pub surprisal: f64,
    /// Of what follows this token.
    pub entropy: f64,
    /// If so, the surprisal is that of there being some unknown token.
    pub unknown: bool,
}

#[derive(Serialize)]
pub struct Surprisals {
    pub tokens: Vec<Row>,
}

impl Answer for Surprisals {
    fn write(&self, page: &mut Page) {
        let bits = |bits: f64| if bits.is_nan() { String::new() } else { format!("{bits:6.2}") };
        let remark = |row: &Row| if row.unknown { paint::faint(" (unknown)") } else { String::new() };
        let row = |row: &Row| vec![paint::word(&row.token) + &remark(row), bits(row.surprisal), bits(row.entropy)];
        page.table(&["token", "surprisal", "entropy after it"], self.tokens.iter().map(row).collect());
    }
}
