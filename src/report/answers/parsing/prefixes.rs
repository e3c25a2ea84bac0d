//! The answers of `:prefix`, `:feed` and `:back`.

use serde::Serialize;

use super::charts::ChartItem;
use crate::report::answers::debugging::failure::{UnknownWord, WeakPrefix, pointing_at};
use crate::report::{Answer, Page};
use crate::support::view::{Bar, Block, paint};
use crate::support::wording::{self, counted};

/// What fits on a line or two.
const MOST_NEXT: usize = 12;
const MOST_WORDS: usize = 40;

#[derive(Serialize)]
pub struct NextWord {
    pub word: &'static str,
    /// `None` where the weights diverge.
    pub probability: Option<f64>,
    /// Whether it stands for all the words that the grammar does not know.
    #[serde(skip)]
    pub is_unknown: bool,
}

/// How far some words are the start of a sentence, and what can come next.
#[derive(Serialize)]
pub struct Verdict {
    pub algorithm: &'static str,
    pub correct: usize,
    pub complete: bool,
    pub next: Vec<NextWord>,
    pub log_prefix: f64,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub table_states: Option<usize>,
    #[serde(skip)]
    pub tokens: Vec<String>,
    #[serde(skip)]
    pub is_weighted: bool,
    /// Set if the first wrong word is not in the grammar at all.
    #[serde(skip)]
    pub unknown: Option<UnknownWord>,
    #[serde(skip)]
    pub weak_prefix: Option<WeakPrefix>,
}

impl Answer for Verdict {
    fn write(&self, page: &mut Page) {
        if self.next.is_empty() && !self.complete {
            let verdict = paint::bad("no prefix is correct");
            page.line(format!("{verdict}: the grammar has no sentences yet; :check says what it lacks"));
        } else if let Some(wrong) = self.tokens.get(self.correct) {
            let (verdict, wrong) = (paint::bad("not a prefix:"), paint::word(wrong));
            page.line(format!("{verdict} no sentence goes on with {wrong} at word {}", self.correct + 1));
            page.push(pointing_at(&self.tokens, self.correct));
            if let Some(unknown) = &self.unknown {
                page.line(unknown.to_string());
            }
            page.line(format!("it could be: {}", self.next_words()));
        } else {
            let verdict = if self.complete { "a correct prefix, and a sentence:" } else { "a correct prefix:" };
            let words = if self.correct == 0 { paint::faint("(no words yet)") } else { self.last_words() };
            page.line(format!("{} {words}", paint::good(verdict)));
            page.line(format!("next: {}", self.next_words()));
        }
        if self.log_prefix == f64::INFINITY && self.is_weighted {
            page.warn(
                "the weights of the sentences sum to infinity, so there are no probabilities; :normalise can mend that",
            );
        }
        if let Some(weak) = &self.weak_prefix {
            page.line(weak.to_string());
        }
    }
}

impl Verdict {
    /// The end of the correct part.
    fn last_words(&self) -> String {
        let skipped = self.correct.saturating_sub(MOST_WORDS);
        format!("{}{}", if skipped > 0 { "... " } else { "" }, self.tokens[skipped..self.correct].join(" "))
    }

    fn next_words(&self) -> String {
        let with_share = |word: String, probability: Option<f64>| match probability {
            Some(share) if self.is_weighted => format!("{word} {}", paint::weight(wording::percent(share))),
            _ => word,
        };
        let going_on: Option<f64> = self.next.iter().map(|next| next.probability).sum();
        let end = self.complete.then(|| with_share("(the end)".to_owned(), going_on.map(|sum| (1.0 - sum).max(0.0))));
        let words = self.next.iter().map(|next| {
            let word = if next.is_unknown { "(any unknown word)".to_owned() } else { paint::word(next.word) };
            with_share(word, next.probability)
        });
        wording::listed(end.into_iter().chain(words), MOST_NEXT)
    }

    fn write_table_size(&self, page: &mut Page) {
        if let Some(states) = self.table_states {
            page.note(format!("the table has {}", counted(states, "state")));
        }
    }
}

#[derive(Serialize)]
pub struct Completions {
    #[serde(flatten)]
    pub verdict: Verdict,
    /// The words to add.
    pub shortest: Option<Vec<String>>,
    pub likeliest: Option<Vec<String>>,
    /// In bits, for each word of the correct part.
    pub surprisal: Option<Vec<f64>>,
    #[serde(skip)]
    pub timed_out: bool,
}

impl Answer for Completions {
    fn write(&self, page: &mut Page) {
        let verdict = &self.verdict;
        verdict.write(page);
        if self.timed_out {
            page.note("the search for completions reached its time limit");
        }
        let mut complete = |lead: &str, added: &Option<Vec<String>>| {
            if let Some(added) = added.as_ref().filter(|added| !added.is_empty()) {
                let sentence = format!("{} {}", verdict.last_words(), paint::word(added.join(" ")));
                page.line(format!("{lead}: {}", sentence.trim_start()));
            }
        };
        if !verdict.is_weighted {
            complete("shortest", &self.shortest);
        } else if self.shortest == self.likeliest {
            complete("shortest and likeliest", &self.shortest);
        } else {
            complete("shortest", &self.shortest);
            complete("likeliest", &self.likeliest);
        }
        if let Some(bits) = self.surprisal.as_ref().filter(|bits| verdict.is_weighted && !bits.is_empty()) {
            let weight = paint::weight(wording::weight(verdict.log_prefix));
            page.line(format!("the sentences that start so weigh {weight}; each word's surprisal:"));
            let last = verdict.tokens.iter().zip(bits).skip(bits.len().saturating_sub(MOST_WORDS));
            let bars =
                last.map(|(word, &value)| Bar { label: word.clone(), value, caption: format!("{value:.1} bits") });
            page.push(Block::Bars(bars.collect()));
        }
        verdict.write_table_size(page);
    }
}

/// What one word added to the chart.
#[derive(Default)]
pub struct FedWord {
    pub token: String,
    pub surprisal: Option<f64>,
    /// `None` where there is no chart.
    pub added: Option<usize>,
    pub first_items: Vec<ChartItem>,
}

#[derive(Serialize)]
pub struct PartialAnalysis {
    pub text: String,
    pub share: f64,
    pub awaits: Vec<String>,
}

/// A word, counted from 1, that did not go on from the favourite analysis of those before it.
#[derive(Serialize)]
pub struct Overturned {
    pub word: usize,
    pub favourite: PartialAnalysis,
}

/// Empty unless the grammar has weights that converge.
#[derive(Default, Serialize)]
pub struct GardenPath {
    pub analyses: Vec<PartialAnalysis>,
    pub overturned: Vec<Overturned>,
}

impl GardenPath {
    fn write(&self, tokens: &[String], page: &mut Page) {
        let row = |own: &PartialAnalysis| {
            vec![paint::weight(wording::percent(own.share)), own.text.clone(), own.awaits.join(" or ")]
        };
        if let Some((last, earlier)) = self.overturned.split_last() {
            let place = |own: &Overturned| format!("{} (word {})", paint::word(&tokens[own.word - 1]), own.word);
            if !earlier.is_empty() {
                page.line(format!(
                    "the favourite changed at {}",
                    wording::listed(earlier.iter().map(place), MOST_NEXT)
                ));
            }
            page.line(format!("{} {}; it had been", paint::bad("the favourite changed at"), place(last)));
            page.table(&[], vec![row(&last.favourite)]);
        }
        if !self.analyses.is_empty() {
            page.table(&["share", "analysis", "waits for"], self.analyses.iter().map(row).collect());
        }
    }
}

#[derive(Serialize)]
pub struct Fed {
    /// How many items each new word added.
    pub added: Vec<usize>,
    #[serde(flatten)]
    pub verdict: Verdict,
    /// The categories that begun rules wait for.
    pub awaited: Vec<String>,
    #[serde(flatten)]
    pub garden_path: GardenPath,
    #[serde(skip)]
    pub last_words: Vec<FedWord>,
}

impl Answer for Fed {
    fn write(&self, page: &mut Page) {
        for word in &self.last_words {
            let Some(added) = word.added else {
                if let Some(bits) = word.surprisal {
                    page.line(format!("{} takes {bits:.1} bits", paint::heading(&word.token)));
                }
                continue;
            };
            let surprisal = word.surprisal.map(|bits| format!(", {bits:.1} bits")).unwrap_or_default();
            page.line(format!("{} adds {}{surprisal}", paint::heading(&word.token), counted(added, "item")));
            let row = |item: &ChartItem| vec![String::new(), item.span(), item.item.clone()];
            let mut rows: Vec<_> = word.first_items.iter().map(row).collect();
            if added > rows.len() {
                rows.push(vec![String::new(), String::new(), paint::faint("...")]);
            }
            page.table(&[], rows);
        }
        self.verdict.write(page);
        if !self.awaited.is_empty() {
            let first = wording::listed(self.awaited.iter().take(MOST_NEXT).map(paint::category), MOST_NEXT);
            let more = if self.awaited.len() > MOST_NEXT { " and others" } else { "" };
            page.line(format!("awaited: {first}{more}"));
        }
        self.garden_path.write(&self.verdict.tokens, page);
        self.verdict.write_table_size(page);
    }
}
