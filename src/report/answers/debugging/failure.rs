//! The short account of a rejected sentence.

use std::fmt;

use super::clash::Clash;
use super::linkage::{Linkage, Partial};
use crate::report::Page;
use crate::support::view::{Block, Snippet, paint};
use crate::support::wording::{counted, listed};

const MOST_EXPECTED: usize = 8;
const MOST_LABELS: usize = 4;

#[derive(Default)]
pub struct Failure {
    pub tokens: Vec<String>,
    pub causes: Vec<Cause>,
}

pub enum Cause {
    UnknownWords {
        first: usize,
        words: Vec<UnknownWord>,
        /// Whether they are what remained once the grammar's words were cut out.
        is_left_over: bool,
    },
    /// Arguments of `:set` that would make every word known.
    Settings(Vec<String>),
    /// It parses when it is read in another manner, which these lines would make the usual one.
    Otherwise {
        manner: String,
        without: Option<String>,
        lines: Vec<String>,
    },
    /// The transducers and bigrams let nothing through.
    NoReading,
    NoSentences,
    /// The tokens before `at` are a correct prefix, and no more are.
    Stops {
        at: usize,
        may_end: bool,
        next: Vec<String>,
    },
    WeakPrefix(WeakPrefix),
    /// The whole is a phrase, but not the start category. `typed` is the first label as it is written.
    OtherCategory {
        labels: Vec<String>,
        start: String,
        typed: String,
    },
    OtherRoot {
        labels: Vec<String>,
    },
    Clash(Box<Clash>),
    NoLinkage,
    /// Every complete linkage fails post-processing, as this one does.
    Broken(Linkage),
    Skips(Partial),
}

pub struct UnknownWord {
    pub token: String,
    pub near: Vec<String>,
}

/// The weak correct-prefix property would have let more words through.
pub struct WeakPrefix {
    pub correct: usize,
    pub unfinished: String,
}

impl fmt::Display for UnknownWord {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} is not a word of the grammar", paint::word(&self.token))?;
        f.write_str(&self.guess())
    }
}

impl UnknownWord {
    fn guess(&self) -> String {
        if self.near.is_empty() { String::new() } else { format!("; did you mean {}?", self.near.join(" or ")) }
    }
}

impl fmt::Display for WeakPrefix {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (words, name) = (counted(self.correct, "word"), paint::category(&self.unfinished));
        write!(f, "the weak correct-prefix property allows {words}, but {name} can never be finished")
    }
}

/// The tokens with carets under one of them, or just after the last.
pub fn pointing_at(tokens: &[String], at: usize) -> Block {
    let start: usize = tokens[..at].iter().map(|token| token.len() + 1).sum();
    let span = start..start + tokens.get(at).map_or(0, String::len);
    Block::Snippet(Snippet { place: None, line: tokens.join(" ") + " ", span })
}

/// What it takes for every sentence to be read in some manner: `without` its final punctuation, or after some lines.
pub fn write_lasting(without: Option<&str>, lines: &[String], page: &mut Page) {
    if let Some(end) = without {
        page.note(format!("the grammar has no word \"{end}\": leave it off, or give it a place"));
    }
    if !lines.is_empty() {
        page.note(if lines.len() == 1 { "to keep this setting, type:" } else { "to keep these settings, type:" });
    }
    for line in lines {
        page.statement("  ", line);
    }
}

impl Failure {
    pub fn write(&self, page: &mut Page) {
        for cause in &self.causes {
            cause.write(&self.tokens, page);
        }
    }
}

impl Cause {
    fn write(&self, tokens: &[String], page: &mut Page) {
        let parses_as = |labels: &[String]| listed(labels.iter().map(paint::category), MOST_LABELS);
        match self {
            Cause::UnknownWords { first, words, is_left_over } => {
                page.push(pointing_at(tokens, *first));
                for word in words {
                    if *is_left_over {
                        page.line(format!(
                            "no word of the grammar covers {}{}",
                            paint::word(&word.token),
                            word.guess()
                        ));
                    } else {
                        page.line(word.to_string());
                    }
                }
            }
            Cause::Settings(settings) => {
                let commands: Vec<String> = settings.iter().map(|setting| format!("`:set {setting}`")).collect();
                page.line(format!("{} would make every word known", commands.join(" with ")));
            }
            Cause::Otherwise { manner, without, lines } => {
                page.line(format!("it parses {manner}"));
                write_lasting(without.as_deref(), lines, page);
            }
            Cause::NoReading => page.line("the transducers and bigrams allow no reading of these tokens"),
            Cause::NoSentences => page.line("the grammar has no sentences yet; :check says what it lacks"),
            Cause::Stops { at, may_end, next } => {
                let end = may_end.then(|| "the end".to_owned());
                let expected = listed(end.into_iter().chain(next.iter().map(paint::word)), MOST_EXPECTED);
                page.push(pointing_at(tokens, *at));
                page.line(match tokens.get(*at).map(paint::word) {
                    Some(wrong) => {
                        format!("no sentence goes on with {wrong} at word {}; it could be: {expected}", at + 1)
                    }
                    None => format!("it ends too soon; next could be: {expected}"),
                });
            }
            Cause::WeakPrefix(weak) => page.line(weak.to_string()),
            Cause::OtherCategory { labels, start, typed } => {
                page.line(format!(
                    "it parses as {}, not as {start}; `:as {typed} WORDS` shows that",
                    parses_as(labels)
                ));
            }
            Cause::OtherRoot { labels } => {
                page.line(format!("it parses as {}, but with a head that may not be the root", parses_as(labels)));
            }
            Cause::Clash(clash) => clash.write(tokens, page),
            Cause::NoLinkage => page.line("leaving words out gives no linkage either"),
            Cause::Broken(linkage) => linkage.write_as_broken(page),
            Cause::Skips(partial) => partial.write(page),
        }
    }
}
