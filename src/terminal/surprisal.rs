//! `bilex surprisal`: a filter from sentences to a table of their tokens' surprisals.

use std::borrow::Cow;
use std::collections::BTreeSet;
use std::io::{self, IsTerminal};

use serde::Serialize;

use super::arguments::Surprisal;
use super::console::{self, Console};
use super::sentences::{Sentences, answer_line};
use crate::report::answers::parsing::surprisal::{END, Row};
use crate::session::Session;
use crate::session::views::surprisal::{check_distribution, rows};
use crate::support::error::Result;
use crate::support::view::Block;
use crate::support::{parallel, wording};

const HEADER: &str = "sentence_id\ttoken_id\ttoken\tsurprisal\tentropy\n";
const BAR_WIDTH: usize = 24;

#[derive(Serialize)]
struct Sentence {
    ok: bool,
    sentence_id: usize,
    tokens: Vec<Row>,
}

/// What the perplexity is worked out from.
#[derive(Default)]
struct Tally {
    possible: usize,
    /// Each rejected sentence's number, with the token that cannot come.
    impossible: Vec<String>,
    /// Those that had the surprisal of any unknown token, each once.
    unknown: BTreeSet<String>,
    rows: usize,
    bits: f64,
}

pub fn run(arguments: &Surprisal, session: &mut Session, console: &mut Console) -> Result<()> {
    let input = Sentences::open(arguments.sentences.as_deref())?;
    let name = input.name;
    super::load_quietly(session, &arguments.grammar)?;
    let (prepared, settings, tokeniser) = (session.prepared(), session.settings, session.tokeniser());
    check_distribution(&prepared, &arguments.grammar.to_string_lossy())?;
    let shows_progress = io::stderr().is_terminal();
    // A pipe cannot be read twice, so its length stays unknown.
    let expected = match &arguments.sentences {
        Some(path) if shows_progress && path.as_os_str() != "-" && path.is_file() => {
            Some(Sentences::open(Some(path))?.lines(&settings).count())
        }
        _ => None,
    };
    if !console.is_json {
        console.write(HEADER);
    }
    let work = |(line, number)| answer_line(name, number, line, |line| rows(&prepared, tokeniser, line));
    let mut tally = Tally::default();
    let mut sentence_id = 0;
    parallel::in_order(input.lines(&settings), arguments.jobs.count(), work, |answer, _| {
        sentence_id += 1;
        match answer {
            Ok(tokens) => {
                tally.add(sentence_id, &tokens);
                let sentence = Sentence { ok: true, sentence_id, tokens };
                console.write_midway(&if console.is_json { sentence.json() } else { sentence.table() });
            }
            Err(error) => console.show(&Err(error), &settings),
        }
        if shows_progress {
            console::progress(&progress(sentence_id, expected));
        }
        Ok(())
    })?;
    console.aside(&tally.summary(), &settings);
    Ok(())
}

/// As R and pandas both read it.
fn quoted(token: &str) -> Cow<'_, str> {
    if token.contains(['"', '\t']) { format!("\"{}\"", token.replace('"', "\"\"")).into() } else { token.into() }
}

fn progress(done: usize, expected: Option<usize>) -> String {
    let Some(all) = expected else { return wording::counted(done, "sentence") };
    let bar = "#".repeat(BAR_WIDTH * done / all.max(done));
    format!("[{bar:<BAR_WIDTH$}] {done} of {}", wording::counted(all, "sentence"))
}

impl Sentence {
    fn table(&self) -> String {
        let line = |Row { token_id, token, surprisal, entropy, .. }: &Row| {
            format!("{}\t{token_id}\t{}\t{surprisal:.6}\t{entropy:.6}\n", self.sentence_id, quoted(token))
        };
        self.tokens.iter().map(line).collect()
    }

    fn json(&self) -> String {
        serde_json::to_string(self).unwrap_or_default() + "\n"
    }
}

impl Tally {
    fn add(&mut self, sentence_id: usize, rows: &[Row]) {
        if let Some(wrong) = rows.iter().find(|row| row.surprisal.is_infinite()) {
            return self.impossible.push(format!("{sentence_id} (at {})", wrong.token));
        }
        self.possible += 1;
        self.rows += rows.len();
        self.bits += rows.iter().map(|row| row.surprisal).sum::<f64>();
        self.unknown.extend(rows.iter().filter(|row| row.unknown).map(|row| row.token.clone()));
    }

    fn summary(&self) -> Vec<Block> {
        const MOST_NAMED: usize = 20;
        let mut lines = vec![if self.possible == 0 {
            "no perplexity, since no sentence had a probability".to_owned()
        } else {
            format!(
                "perplexity {:.4} over {} in {}, counting {END}",
                (self.bits / self.rows as f64).exp2(),
                wording::counted(self.rows, "token"),
                wording::counted(self.possible, "sentence")
            )
        }];
        if !self.impossible.is_empty() {
            let (count, which) =
                (wording::counted(self.impossible.len(), "sentence"), wording::listed(&self.impossible, MOST_NAMED));
            lines.push(format!("left out: {count} that the grammar rejects: {which}"));
        }
        if !self.unknown.is_empty() {
            let which = wording::listed(&self.unknown, MOST_NAMED);
            lines.push(format!(
                "the grammar lacks these, so each has the surprisal of all unknown tokens together: {which}"
            ));
        }
        lines.into_iter().map(Block::Line).collect()
    }
}
