//! Two values of a feature that should have been one.

use serde::Serialize;

use crate::language::syntax::highlight;
use crate::report::Page;
use crate::support::view::{Block, Snippet, paint};
use crate::support::wording::shortened;

/// A rule of a large grammar can fill the screen.
const LONGEST_RULE: usize = 150;
const LONGEST_VALUE: usize = 40;

#[derive(Clone, PartialEq, Serialize)]
pub struct Clash {
    pub path: String,
    pub rule: String,
    pub place: Option<String>,
    /// The tokens that the rule would have covered.
    pub start: usize,
    pub end: usize,
    pub values: [Side; 2],
}

#[derive(Clone, PartialEq, Serialize)]
pub struct Side {
    pub value: String,
    /// `None` where a rule for phrases gave the value.
    pub word: Option<String>,
    /// From 1.
    pub position: Option<usize>,
    /// Where the value is written.
    pub statement: String,
    pub place: Option<String>,
}

fn cited(statement: &str, place: Option<&String>) -> String {
    let place = place.map(|place| paint::faint(format!(" ({place})"))).unwrap_or_default();
    highlight(&shortened(statement, LONGEST_RULE)) + &place
}

impl Clash {
    pub fn write(&self, tokens: &[String], page: &mut Page) {
        let offset = |at: usize| tokens.iter().take(at).map(|token| token.len() + 1).sum::<usize>();
        if self.start < self.end {
            let span = offset(self.start)..offset(self.end).saturating_sub(1);
            page.push(Block::Snippet(Snippet { place: None, line: tokens.join(" "), span }));
        }
        page.line(format!("{} clashes in {}", paint::heading(&self.path), cited(&self.rule, self.place.as_ref())));
        for side in &self.values {
            let source = match (&side.word, side.position) {
                (Some(word), Some(position)) => format!("{} (word {position})", paint::word(word)),
                _ if side.statement == self.rule => "that rule".to_owned(),
                _ => cited(&side.statement, side.place.as_ref()),
            };
            let value = match side.value.as_str() {
                sign @ ("+" | "-") => format!("{sign}{}", self.path.rsplit('.').next().unwrap_or_default()),
                value => shortened(value, LONGEST_VALUE),
            };
            page.line(format!("  {} comes from {source}", paint::bad(value)));
        }
    }
}
