//! The answers of `:reestimate`, `bilex train` and `bilex eval`.

use serde::Serialize;

use crate::report::{Answer, Page};
use crate::support::view::paint;
use crate::support::wording::{self, counted};

#[derive(Serialize)]
pub struct Reestimated {
    /// Before the first round, and after each.
    pub log_likelihoods: Vec<f64>,
    pub unparsed: usize,
    #[serde(skip)]
    pub sentences: usize,
}

impl Answer for Reestimated {
    fn write(&self, page: &mut Page) {
        let logs = &self.log_likelihoods;
        let rounds = logs.len() - 1;
        let used = counted(self.sentences - self.unparsed, "sentence");
        page.line(format!("{} on {used} in {}", paint::good("re-estimated"), counted(rounds, "round")));
        page.line(format!("  the log likelihood went from {:.4} to {:.4}", logs[0], logs[rounds]));
        if self.unparsed > 0 {
            page.warn(format!("{} had no parse", counted(self.unparsed, "sentence")));
        }
    }
}

#[derive(Default, Serialize)]
pub struct Trained {
    pub notes: Vec<String>,
    pub sentences: usize,
    pub statements: usize,
    #[serde(skip)]
    pub file: String,
    /// What the file's format could not hold.
    #[serde(skip)]
    pub export_notes: Vec<String>,
}

impl Answer for Trained {
    fn write(&self, page: &mut Page) {
        for note in self.notes.iter().chain(&self.export_notes) {
            page.line(note);
        }
        page.line(format!("{} {} to {}", paint::good("wrote"), counted(self.statements, "statement"), self.file));
    }
}

/// In percent.
#[derive(Serialize)]
#[serde(untagged)]
pub enum Accuracy {
    Heads { uas: f64, las: f64 },
    Brackets { f1: f64, precision: f64, recall: f64, evalb_f1: f64, evalb_precision: f64, evalb_recall: f64 },
}

#[derive(Serialize)]
pub struct Evaluated {
    pub sentences: usize,
    pub tokens: usize,
    pub unparsed: usize,
    #[serde(flatten)]
    pub accuracy: Accuracy,
    pub seconds: f64,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub beam: Option<f64>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub notes: Vec<String>,
    #[serde(skip)]
    pub gold_tags: bool,
}

impl Answer for Evaluated {
    fn write(&self, page: &mut Page) {
        let tags = if self.gold_tags { "given" } else { "predicted" };
        let f1_of = |f1: f64, precision: f64, recall: f64| {
            format!("{} (precision {precision:.2}, recall {recall:.2})", paint::heading(format!("F1 {f1:.2}")))
        };
        match self.accuracy {
            Accuracy::Heads { uas, las } => {
                page.line(format!("{} with {tags} tags", paint::heading(format!("UAS {uas:.2}"))));
                page.line(format!("{} as CoNLL 2018 scores it", paint::heading(format!("LAS {las:.2}"))));
            }
            Accuracy::Brackets { f1, precision, recall, evalb_f1, evalb_precision, evalb_recall } => {
                page.line(format!("{} with {tags} tags", f1_of(f1, precision, recall)));
                page.line(format!("{} as evalb scores it", f1_of(evalb_f1, evalb_precision, evalb_recall)));
            }
        }
        let (sentences, tokens) = (counted(self.sentences, "sentence"), counted(self.tokens, "token"));
        let time = wording::duration(self.seconds);
        page.line(format!("{sentences}, {tokens}, {} unparsed; {time} of parsing", self.unparsed));
        for note in &self.notes {
            page.warn(note);
        }
        if let Some(beam) = self.beam {
            page.warn(format!("pruned with a beam of {beam:e}"));
        }
    }
}
