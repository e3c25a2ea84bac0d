//! The prefix that the session holds, and what can follow it.

use std::ops::Range;

use super::charts::chart_item;
use crate::debug::failure;
use crate::parse::cfg::GOAL;
use crate::parse::prefix::{self, Analysis, GroundPrefix, NextToken, Prefix};
use crate::parse::{Notation, symbol_name};
use crate::report::answers::parsing::prefixes::{
    Completions, Fed, FedWord, GardenPath, NextWord, Overturned, PartialAnalysis, Verdict,
};
use crate::session::Session;
use crate::support::error::{Error, Result};
use crate::support::interrupt;

/// Of the words that are fed at once, so many of the last are shown, each with so many items.
const MOST_DETAILED: usize = 5;
const MOST_ITEMS: usize = 8;
const MOST_ANALYSES: usize = 3;
/// Of the words that are fed at once, so many of the last are checked for a change of favourite.
const MOST_FOLLOWED: usize = 40;
/// A treebank grammar waits for hundreds of categories, most of them very unlikely.
const MOST_AWAITED: usize = 49;
/// Completions are what `:prefix` is asked for, so they get more time than an extra does.
const PATIENCE_FOR_COMPLETIONS: u32 = 4;

/// Makes these tokens the prefix, as do the other functions here.
pub fn verdict(session: &mut Session, tokens: &[String]) -> Result<Verdict> {
    let (prepared, wants_text, patience) = (session.prepared(), session.wants_text(), session.patience());
    let prefix = session.prefix_of(tokens)?;
    let correct = prefix.correct();
    let word = |NextToken { token, probability }| NextWord {
        word: token.as_str(),
        probability,
        is_unknown: token == prefix::UNKNOWN_TOKEN,
    };
    let mut verdict = Verdict {
        algorithm: prefix.algorithm().name,
        correct,
        complete: prefix.is_complete(),
        next: prefix.next()?.into_iter().map(word).collect(),
        log_prefix: prefix.log_weight(correct)?,
        table_states: prefix.ground().and_then(|ground| ground.table_size()),
        tokens: tokens.to_vec(),
        is_weighted: prepared.is_weighted(),
        unknown: None,
        weak_prefix: None,
    };
    if wants_text && let Some(wrong) = tokens.get(correct) {
        let model = prepared.model()?;
        verdict.unknown = failure::unknown(model, wrong);
        verdict.weak_prefix = failure::weak_prefix(model, tokens, correct, patience)?;
    }
    Ok(verdict)
}

/// In bits, for each word of the correct part; `None` where the weights diverge.
fn surprisals(prefix: &mut Prefix) -> Result<Option<Vec<f64>>> {
    let logs = (0..=prefix.correct()).map(|length| prefix.log_weight(length)).collect::<Result<Vec<f64>>>()?;
    let bits = |pair: &[f64]| ((pair[0] - pair[1]) / std::f64::consts::LN_2).max(0.0);
    Ok((logs[0] != f64::INFINITY).then(|| logs.windows(2).map(bits).collect()))
}

pub fn completions(session: &mut Session, tokens: &[String]) -> Result<Completions> {
    let verdict = verdict(session, tokens)?;
    let patience = session.patience() * PATIENCE_FOR_COMPLETIONS;
    let prefix = session.prefix_of(tokens)?;
    let found = match prefix.ground() {
        Some(ground) => interrupt::within(patience, || prefix::complete(&ground.language, &tokens[..verdict.correct]))?,
        None => Some([verdict.complete.then(Vec::new), None]),
    };
    let timed_out = found.is_none();
    let [shortest, likeliest] = found.unwrap_or_default();
    Ok(Completions { verdict, shortest, likeliest, surprisal: surprisals(prefix)?, timed_out })
}

/// Adds `more` to the prefix.
pub fn feed(session: &mut Session, more: &[String]) -> Result<Fed> {
    let before = session.last.fed.len();
    let tokens = [&session.last.fed, more].concat();
    let verdict = verdict(session, &tokens)?;
    let (wants_text, patience) = (session.wants_text(), session.patience());
    let prefix = session.prefix_of(&tokens)?;
    let new_words = before..verdict.correct;
    let bits = surprisals(prefix)?.filter(|_| verdict.is_weighted);
    let mut garden_path = GardenPath::default();
    if bits.is_some() && verdict.correct == tokens.len() {
        garden_path = interrupt::within(patience, || follow(prefix, new_words.clone()))?.unwrap_or_default();
    }
    let mut last_words = Vec::new();
    for at in new_words.clone().skip(new_words.len().saturating_sub(MOST_DETAILED)).filter(|_| wants_text) {
        let mut word =
            FedWord { token: tokens[at].clone(), surprisal: bits.as_ref().map(|bits| bits[at]), ..FedWord::default() };
        if let Some(prefix) = prefix.ground() {
            let notation = Notation::of_ground(prefix.language.model(), &prefix.language.cfg);
            let added = prefix.items_added_by(at + 1);
            word.added = Some(added.len());
            word.first_items = added.take(MOST_ITEMS).map(|id| chart_item(&notation, &prefix.forest, id)).collect();
        }
        last_words.push(word);
    }
    let mut fed = Fed { added: Vec::new(), verdict, awaited: Vec::new(), garden_path, last_words };
    if let Some(prefix) = prefix.ground() {
        fed.added = new_words.map(|at| prefix.items_added_by(at + 1).len()).collect();
        fed.awaited = awaited(prefix)?;
    }
    Ok(fed)
}

/// The analyses after the last word, and which of the new words overturned the favourite before them.
fn follow(prefix: &mut Prefix, new_words: Range<usize>) -> Result<GardenPath> {
    let mut overturned = Vec::new();
    for at in new_words.clone().skip(new_words.len().saturating_sub(MOST_FOLLOWED)) {
        let before = prefix.analyses(at, MOST_ANALYSES)?;
        if prefix::overturns_favourite(&before) {
            overturned.push(Overturned { word: at + 1, favourite: shown(&before[0]) });
        }
    }
    let analyses = prefix.analyses(prefix.correct(), MOST_ANALYSES)?.iter().map(shown).collect();
    Ok(GardenPath { analyses, overturned })
}

fn shown(analysis: &Analysis) -> PartialAnalysis {
    PartialAnalysis { text: analysis.text.clone(), share: analysis.share, awaits: analysis.awaits.clone() }
}

fn awaited(prefix: &mut GroundPrefix) -> Result<Vec<String>> {
    let symbols = prefix.weights()?.awaited();
    let (model, cfg) = (prefix.language.model(), &prefix.language.cfg);
    let mut names = Vec::new();
    let own = symbols.into_iter().map(|symbol| cfg.underlying(symbol));
    for (cfg, symbol) in own.filter(|&(cfg, symbol)| !cfg.is_terminal(symbol) && symbol != GOAL) {
        let name = symbol_name(model, cfg, symbol);
        if names.len() < MOST_AWAITED && !names.contains(&name) {
            names.push(name);
        }
    }
    Ok(names)
}

/// Each token with its surprisal. The session's own prefix stays as it is.
pub fn plotted(session: &Session, tokens: Vec<String>) -> Result<Vec<(String, f64)>> {
    if tokens.is_empty() {
        return Err(Error::usage("there are no words to plot"));
    }
    let mut prefix = session.prepared().prefix(None)?;
    prefix.set(&tokens)?;
    if let Some(wrong) = tokens.get(prefix.correct()) {
        let message = format!("no sentence goes on with `{wrong}` at word {}", prefix.correct() + 1);
        return Err(Error::usage(message).hint("`:prefix` lists what can come there"));
    }
    let diverges = || Error::not_applicable("the weights sum to infinity").hint("`:normalise` can mend that");
    let bits = surprisals(&mut prefix)?.ok_or_else(diverges)?;
    Ok(tokens.into_iter().zip(bits).collect())
}
