//! What was found among all of a grammar's sentences. A sentence is its tokens with spaces between.

use serde::Serialize;

use crate::report::answers::parsing::parses::Drawing;
use crate::report::{Answer, Page};
use crate::support::view::{Block, paint};
use crate::support::wording::counted;

fn heading(sentence: &str) -> String {
    paint::heading(if sentence.is_empty() { "the empty sentence" } else { sentence })
}

/// Said where the search did not have the whole vocabulary.
fn note_sample(is_sampled: bool, page: &mut Page) {
    if is_sampled {
        page.note("the grammar is large, so only the commonest word of each class was tried");
    }
}

#[derive(Serialize)]
pub struct Generated {
    pub sentences: Vec<String>,
    pub reached_bound: bool,
    #[serde(skip)]
    pub wanted: usize,
    /// Set where only the sentences up to some length were there to choose from.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub longest: Option<usize>,
    #[serde(skip)]
    pub has_length: bool,
    /// Whether weights that the user gave had to be made smaller.
    #[serde(skip)]
    pub is_damped: bool,
    #[serde(rename = "sampled", skip_serializing_if = "std::ops::Not::not")]
    pub is_sampled: bool,
}

impl Answer for Generated {
    fn write(&self, page: &mut Page) {
        for sentence in &self.sentences {
            let shown = if sentence.is_empty() { paint::faint("(the empty sentence)") } else { sentence.clone() };
            page.push(Block::Verbatim(shown));
        }
        let found = self.sentences.len();
        let among = self.longest.map(|longest| format!(" of up to {longest} words")).unwrap_or_default();
        if self.reached_bound {
            page.warn(format!("the search reached its bound after {}", counted(found, "sentence")));
        } else if found == 0 && self.wanted > 0 {
            page.line(format!("there is no such sentence{among}"));
        } else if found < self.wanted {
            let of_length = if self.has_length { " of that length" } else { "" };
            page.note(format!("those are all the sentences{of_length}{among}"));
        } else if self.is_damped {
            page.note("the weights sum to infinity, so longer sentences were made less likely");
        }
        note_sample(self.is_sampled, page);
    }
}

#[derive(Serialize)]
pub struct Ambiguous {
    pub reached_bound: bool,
    pub sentence: Option<String>,
    #[serde(flatten)]
    pub parses: Option<TwoParses>,
    /// If none was found, the length up to which there is none; `None` for any length.
    #[serde(skip)]
    pub searched: Option<usize>,
    #[serde(rename = "sampled", skip_serializing_if = "std::ops::Not::not")]
    pub is_sampled: bool,
}

#[derive(Serialize)]
pub struct TwoParses {
    pub trees: [Option<String>; 2],
    /// Such as "2 parses".
    #[serde(skip)]
    pub how_many: String,
    #[serde(skip)]
    pub drawings: [Drawing; 2],
    #[serde(skip)]
    pub draw_alike: bool,
}

impl Answer for Ambiguous {
    fn write(&self, page: &mut Page) {
        if let (Some(sentence), Some(parses)) = (&self.sentence, &self.parses) {
            page.line(format!("{} has {}", heading(sentence), parses.how_many));
            if parses.draw_alike {
                parses.drawings[0].write(page);
                return page.note("two of them draw alike; :choices shows where they part");
            }
            for drawing in &parses.drawings {
                drawing.write(page);
            }
            return page.note(":diff shows where they differ");
        }
        let among = self.searched.map(|length| format!(" of up to {}", counted(length, "word"))).unwrap_or_default();
        let bound = if self.reached_bound { "; there the search reached its bound" } else { "" };
        page.line(format!("no sentence{among} is ambiguous{bound}"));
        note_sample(self.is_sampled, page);
    }
}

#[derive(Default, Serialize)]
pub struct Contrast {
    pub sentence: Option<String>,
    pub accepted_by: Option<String>,
    #[serde(skip)]
    pub rejected_by: Option<String>,
    pub reached_bound: bool,
    /// Every sentence shorter than this was tried.
    #[serde(skip)]
    pub exhausted_below: usize,
    #[serde(rename = "sampled", skip_serializing_if = "std::ops::Not::not")]
    pub is_sampled: bool,
}

impl Answer for Contrast {
    fn write(&self, page: &mut Page) {
        if let (Some(sentence), Some(yes), Some(no)) = (&self.sentence, &self.accepted_by, &self.rejected_by) {
            page.line(format!("{} accepts and {} rejects: {}", paint::good(yes), paint::bad(no), heading(sentence)));
        } else {
            let longest = counted(self.exhausted_below.saturating_sub(1), "word");
            page.line(format!("they agree on every sentence of up to {longest}"));
            note_sample(self.is_sampled, page);
        }
        if self.reached_bound {
            let from = counted(self.exhausted_below, "word");
            page.warn(format!("the search reached its bound, so from {from} on only some sentences were tried"));
        }
    }
}
