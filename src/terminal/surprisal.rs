//! `bilex surprisal`: a filter from sentences to a table of their tokens' surprisals.

use std::borrow::Cow;
use std::f64::consts::LN_2;
use std::io::{self, IsTerminal};

use serde::Serialize;

use super::arguments::Surprisal;
use super::console::{self, Console};
use super::sentences::{Sentences, answer_line};
use crate::language::syntax::text;
use crate::parse::lattice::tokens::Tokeniser;
use crate::parse::prefix::Prefix;
use crate::parse::prepared::Prepared;
use crate::session::Session;
use crate::support::error::{Error, Result};
use crate::support::limits::Limit;
use crate::support::view::Block;
use crate::support::{parallel, wording};

const HEADER: &str = "sentence_id\ttoken_id\ttoken\tsurprisal\tentropy\n";
const END: &str = "</s>";
const BAR_WIDTH: usize = 24;

/// In JSON, a number that is not finite is null.
#[derive(Serialize)]
struct Row {
    token_id: usize,
    token: String,
    surprisal: f64,
    /// Of what follows this token.
    entropy: f64,
}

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
    impossible: usize,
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
                tally.add(&tokens);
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

fn check_distribution(prepared: &Prepared, name: &str) -> Result<()> {
    if prepared.grammar.kind().is_none() {
        return Err(Error::usage(format!("{name} has no rules, automata or links")));
    }
    let log_total = prepared.prefix(None)?.log_weight(0)?;
    if log_total == f64::NEG_INFINITY {
        return Err(Error::not_applicable(format!("{name} has no sentences")).hint("`:check` at the prompt says why"));
    } else if !log_total.is_finite() {
        let message = format!("{name} is not a probability distribution: its sentences' weights have no finite sum");
        return Err(Error::not_applicable(message)
            .hint("use probabilities as weights, or train model c, pcfg or bilexical; model d's weights are scores"));
    }
    Ok(())
}

/// From the first token that cannot come, each surprisal is infinite and no entropy is defined.
fn rows(prepared: &Prepared, tokeniser: Tokeniser, line: &str) -> Result<Vec<Row>> {
    prepared.limits.check(Limit::Line, line.len())?;
    let mut prefix = prepared.prefix(None)?;
    let mut rows = Vec::new();
    let mut before = prefix.log_weight(0)?;
    for (typed, token) in cut(prepared, &prefix, tokeniser, &text::normalise(line))? {
        let token_id = rows.len() + 1;
        prefix.feed(&token)?;
        let mut row = Row { token_id, token: typed, surprisal: f64::INFINITY, entropy: f64::NAN };
        if prefix.correct() == token_id {
            let after = prefix.log_weight(token_id)?;
            row.surprisal = bits(after - before);
            row.entropy = entropy(&mut prefix)?;
            before = after;
        }
        rows.push(row);
    }
    let ending = if prefix.correct() == rows.len() { prefix.share_of_ending()? } else { 0.0 };
    let entropy = if ending > 0.0 { 0.0 } else { f64::NAN };
    rows.push(Row { token_id: rows.len() + 1, token: END.to_owned(), surprisal: bits(ending.ln()), entropy });
    Ok(rows)
}

/// Each token as it was typed and as the grammar spells it.
fn cut(prepared: &Prepared, prefix: &Prefix, tokeniser: Tokeniser, line: &str) -> Result<Vec<(String, String)>> {
    let model = prepared.model()?;
    let tokens = tokeniser.tokens(model, line)?;
    if tokens.overlapping.is_empty() {
        return Ok(tokeniser.as_typed(model, line)?.into_iter().map(str::to_owned).zip(tokens.to_vec()).collect());
    }
    let way = prefix.furthest_way(&[], &tokens.overlapping)?;
    Ok(way.into_iter().map(|word| (line[word.place.clone()].to_owned(), word.token.clone())).collect())
}

/// Rounding must not make a certain token's surprisal negative, even as `-0`.
fn bits(log_share: f64) -> f64 {
    if log_share >= 0.0 { 0.0 } else { -log_share / LN_2 }
}

fn entropy(prefix: &mut Prefix) -> Result<f64> {
    let ending = prefix.share_of_ending()?;
    let shares = prefix.next()?.into_iter().filter_map(|next| next.probability).chain([ending]);
    Ok(shares.filter(|&share| share > 0.0).fold(0.0, |sum, share| sum + share * bits(share.ln())))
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
        let line = |Row { token_id, token, surprisal, entropy }: &Row| {
            format!("{}\t{token_id}\t{}\t{surprisal:.6}\t{entropy:.6}\n", self.sentence_id, quoted(token))
        };
        self.tokens.iter().map(line).collect()
    }

    fn json(&self) -> String {
        serde_json::to_string(self).unwrap_or_default() + "\n"
    }
}

impl Tally {
    fn add(&mut self, rows: &[Row]) {
        let bits: f64 = rows.iter().map(|row| row.surprisal).sum();
        if bits.is_finite() {
            self.possible += 1;
            self.rows += rows.len();
            self.bits += bits;
        } else {
            self.impossible += 1;
        }
    }

    fn summary(&self) -> Vec<Block> {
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
        if self.impossible > 0 {
            lines.push(format!("left out: {} that the grammar rejects", wording::counted(self.impossible, "sentence")));
        }
        lines.into_iter().map(Block::Line).collect()
    }
}
