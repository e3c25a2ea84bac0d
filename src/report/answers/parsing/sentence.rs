//! The answer of `:parse`, `:best`, `:as` and a sentence typed alone.

use std::collections::BTreeMap;

use serde::Serialize;

use super::parses::{Analysis, Drawing, Twin, cost};
use crate::report::answers::debugging::failure::{Failure, write_lasting};
use crate::report::{Answer, Page};
use crate::support::view::paint;
use crate::support::wording;

#[derive(Clone, Copy, Serialize)]
pub struct Stats {
    pub items: usize,
    pub inferences: u64,
    pub seconds: f64,
    /// `fast` for a recurrence over bare weights, or `recording` for an engine that keeps its inferences.
    pub engine: &'static str,
}

#[derive(Serialize)]
pub struct Outcome {
    pub algorithm: &'static str,
    pub accepted: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub count: Option<String>,
    /// Present for a grammar with such rules. False if the count is of all the linkages, as there were too many to check.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub post_processed: Option<bool>,
    pub log_best: Option<f64>,
    /// Absent if it was not asked for; null if there is no parse or the sum diverges.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub log_total: Option<Option<f64>>,
    /// As typed.
    pub tokens: Vec<String>,
    #[serde(flatten)]
    pub best: Analysis,
    /// For a rejected sentence, the tokens that the grammar lacks.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub unknown: Option<Vec<String>>,
    #[serde(skip_serializing_if = "Option::is_none", serialize_with = "rounded")]
    pub beam: Option<f64>,
    pub stats: Stats,
    /// Whether the user gave the sentence arc scores.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub scored: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub retry: Option<Box<Retry>>,
    /// `None` where nobody will read it.
    #[serde(skip)]
    pub account: Option<Account>,
    #[serde(skip)]
    pub slip: Option<Slip>,
}

/// Another way to read a sentence.
#[derive(Serialize)]
pub struct Reading {
    /// Only those that differ.
    pub settings: BTreeMap<&'static str, &'static str>,
    /// What to type to make those last.
    pub lines: Vec<String>,
    /// The punctuation at the end that was left out.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub without: Option<String>,
    /// What each setting does, as in "with case ignored".
    #[serde(skip)]
    pub changes: Vec<&'static str>,
}

impl Reading {
    pub fn manner(&self) -> String {
        let mut parts: Vec<String> = self.changes.iter().map(ToString::to_string).collect();
        parts.extend(self.without.iter().map(|end| format!("without the final \"{end}\"")));
        parts.join(" and ").replace(" and with ", " and ")
    }
}

/// The parse that a rejected sentence has when it is read in another way.
#[derive(Serialize)]
pub struct Retry {
    #[serde(flatten)]
    pub reading: Reading,
    pub answer: Outcome,
    #[serde(skip)]
    pub how_many: String,
    #[serde(skip)]
    pub drawing: Drawing,
}

impl Retry {
    fn write(&self, failure: &Failure, page: &mut Page) {
        let article = if self.answer.count.is_some() { "" } else { "a " };
        page.line(format!("{} as typed", paint::bad("no parse")));
        failure.write(page);
        page.line(format!("it has {article}{} {}", paint::good(&self.how_many), self.reading.manner()));
        self.drawing.write(page);
        write_lasting(self.reading.without.as_deref(), &self.reading.lines, page);
    }
}

/// The beam has been through a logarithm and back.
fn rounded<S: serde::Serializer>(beam: &Option<f64>, serializer: S) -> Result<S::Ok, S::Error> {
    beam.map(f64::round).serialize(serializer)
}

pub enum Account {
    NoGrammar,
    /// Only the arc scores stand in the way.
    Forbidden,
    Rejected(Failure),
    Accepted(Found),
}

pub struct Found {
    /// Such as "2 parses".
    pub how_many: String,
    pub is_linkage: bool,
    pub is_weighted: bool,
    pub is_ambiguous: bool,
    /// What makes the parses infinitely many.
    pub cycle: Option<String>,
    pub drawing: Drawing,
    /// A parse's twin, and its own rank.
    pub spurious: Option<(Twin, usize)>,
}

/// What a rejected line may have been meant as.
pub enum Slip {
    Command(String),
    Rule,
}

impl Answer for Outcome {
    fn write(&self, page: &mut Page) {
        let Some(account) = &self.account else { return };
        if let Some(beam) = self.beam {
            page.warn(format!("pruned with a beam of {beam:.0e}, so a better parse may have been missed"));
        }
        match account {
            Account::NoGrammar => {
                page.line(format!("{}: the grammar has no rules yet", paint::bad("no parse")));
                page.note("type a rule such as S -> NP VP, or open a grammar with :example");
            }
            Account::Forbidden => {
                page.line(format!("{}: the arc scores forbid every tree that would fit", paint::bad("no parse")));
            }
            Account::Rejected(failure) => match &self.retry {
                Some(retry) => retry.write(failure, page),
                None => {
                    page.line(paint::bad("no parse"));
                    failure.write(page);
                    page.note(":why says more, and offers repairs");
                }
            },
            Account::Accepted(found) => self.write_found(found, page),
        }
        if self.scored {
            page.note("this sentence has arc scores, until :scores off");
        }
        match &self.slip {
            Some(Slip::Command(name)) => page.warn(format!("commands start with a colon, as in {name}")),
            Some(Slip::Rule) => page.warn("this was read as a sentence; a rule is written S -> NP VP"),
            None => {}
        }
    }
}

impl Outcome {
    fn write_found(&self, found: &Found, page: &mut Page) {
        let is_unchecked = self.post_processed == Some(false) && self.count.is_some();
        let caveat = if is_unchecked { " before post-processing, too many to check" } else { "" };
        page.line(paint::good(&found.how_many) + caveat + &self.weights(found));
        if let Some(cycle) = &found.cycle {
            page.line(cycle);
        }
        if self.log_best.is_none() {
            page.warn("a cycle gains weight, so no parse is the best; this is the smallest");
        }
        found.drawing.write(page);
        if let Some((first, second)) = found.spurious {
            let likeness = if first.draws_alike { "draw alike" } else { "share one dependency tree" };
            page.warn(format!("parses {} and {} {likeness} (spurious ambiguity)", first.rank + 1, second + 1));
        }
        if found.is_ambiguous {
            page.note(":trees draws the others; :choices shows where they part");
        }
    }

    /// What follows the count on the first line.
    fn weights(&self, found: &Found) -> String {
        let Some(best) = self.log_best.filter(|_| found.is_weighted) else { return String::new() };
        let weight = |log: f64| paint::weight(wording::weight(log));
        if self.post_processed == Some(false) && self.best.breaks.is_none() {
            format!("; the cheapest found to pass costs {}", cost(best))
        } else if found.is_linkage {
            format!("; the cheapest costs {}", cost(best))
        } else if !found.is_ambiguous {
            format!(", of weight {}", weight(best))
        } else if let Some(total) = self.log_total.flatten() {
            format!("; the best weighs {}, and all {}", weight(best), weight(total))
        } else {
            format!("; the best weighs {}, and their sum diverges", weight(best))
        }
    }
}
