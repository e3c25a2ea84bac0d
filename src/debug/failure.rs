//! Where a rejected sentence went wrong, and what could have come instead.

use std::time::Duration;

use rustc_hash::FxHashSet;

use super::clash::{self, Explanation};
use super::{linkage, pieces, retry};
use crate::language::grammar::{CUTTINGS, CategoryName, Cutting};
use crate::parse::lattice::Lattice;
use crate::parse::lattice::tokens::{self, Tokeniser};
use crate::parse::model::{Capability, Model};
use crate::parse::prefix;
use crate::parse::prepared::Prepared;
use crate::report::answers::debugging::failure::{Cause, Failure, UnknownWord, WeakPrefix};
use crate::support::error::{Kind, Result};
use crate::support::{interrupt, wording};

const MOST_UNKNOWN: usize = 4;
/// A partial linkage or a clash is all that can be said of its grammar, so it is waited for so many times longer.
const SEARCH_PATIENCE: u32 = 4;

/// Work that is an extra: it is left out if it takes too long, is too large or does not apply.
pub fn optional<T>(patience: Duration, work: impl FnOnce() -> Result<T>) -> Result<Option<T>> {
    match interrupt::within(patience, work) {
        Err(error) if error.is(Kind::Limit) || error.is(Kind::NotApplicable) => Ok(None),
        other => other,
    }
}

pub fn unknown(model: &Model, token: &str) -> Option<UnknownWord> {
    if !tokens::readings(model, token).is_empty() {
        return None;
    }
    let near = wording::nearest(token, model.layers.tokens().map(|(known, _)| known.as_str()));
    Some(UnknownWord { token: token.to_owned(), near: near.into_iter().map(str::to_owned).collect() })
}

pub fn weak_prefix(model: &Model, tokens: &[String], correct: usize, patience: Duration) -> Result<Option<WeakPrefix>> {
    let excuse = optional(patience, || prefix::weak_excuse(model, tokens, correct))?.flatten();
    Ok(excuse.map(|own| WeakPrefix { correct: own.correct, unfinished: CategoryName(own.unfinished).to_string() }))
}

pub fn diagnose(prepared: &Prepared, tokeniser: Tokeniser, text: &str, patience: Duration) -> Result<Failure> {
    Ok(with_clashes(prepared, tokeniser, text, patience)?.0)
}

/// Also gives the ways in which features may be to blame, the first of which is among the causes.
pub fn with_clashes(
    prepared: &Prepared,
    tokeniser: Tokeniser,
    text: &str,
    patience: Duration,
) -> Result<(Failure, Vec<Explanation>)> {
    let (parser, model) = (prepared.parser()?, prepared.model()?);
    let cut = tokeniser.tokens(model, text)?;
    // Of several ways to cut it, the one that gets furthest is the one to explain.
    let furthest = || prepared.prefix(None)?.furthest_cutting(&[], &cut);
    let tokens = if cut.overlapping.is_empty() { None } else { optional(patience, furthest)? };
    let tokens = tokens.unwrap_or_else(|| cut.one_way());
    let first_unknown = tokens.iter().position(|token| tokens::readings(model, token).is_empty());
    let mut causes = Vec::new();
    if let Some(first) = first_unknown {
        let mut seen = FxHashSet::default();
        let distinct = tokens.iter().filter(|token| seen.insert(*token));
        let words = distinct.filter_map(|token| unknown(model, token)).take(MOST_UNKNOWN).collect();
        causes.push(Cause::UnknownWords { first, words, is_left_over: tokeniser.cutting == Cutting::Grammar });
        causes.extend(optional(patience, || settings_that_mend(model, tokeniser, text))?.flatten());
    } else if !model.layers.is_word_by_word() && Lattice::new(model, &cut)?.arcs.is_empty() {
        causes.push(Cause::NoReading);
        causes.extend(optional(patience, || first_wrong_word(prepared, &tokens, patience))?.unwrap_or_default());
        return Ok((Failure { tokens, causes }, Vec::new()));
    } else if model.has_features() {
        let explanations = match optional(patience * SEARCH_PATIENCE, || clash::explain(prepared, &tokens[..])) {
            // Passing over a clash can lead to a structure that no parse would have had.
            Err(error) if error.is(Kind::Grammar) => Vec::new(),
            other => other?.unwrap_or_default(),
        };
        if let Some(first) = explanations.first() {
            let causes = first.clashes.iter().map(|clash| Cause::Clash(Box::new(clash.clone()))).collect();
            return Ok((Failure { tokens, causes }, explanations));
        }
    }
    if model.has(Capability::Links) {
        causes.extend(linkage::causes(parser, &cut, patience * SEARCH_PATIENCE)?);
    } else if first_unknown.is_none() {
        causes.extend(optional(patience, || first_wrong_word(prepared, &tokens, patience))?.unwrap_or_default());
        causes.extend(optional(patience, || whole_phrase(prepared, &tokens))?.flatten());
    }
    Ok((Failure { tokens, causes }, Vec::new()))
}

fn first_wrong_word(prepared: &Prepared, tokens: &[String], patience: Duration) -> Result<Vec<Cause>> {
    let mut prefix = prepared.prefix(None)?;
    prefix.set(tokens)?;
    let (at, may_end) = (prefix.correct(), prefix.is_complete());
    let next: Vec<String> = prefix.next_tokens().iter().map(ToString::to_string).collect();
    let stop = if may_end || !next.is_empty() { Cause::Stops { at, may_end, next } } else { Cause::NoSentences };
    let weak = weak_prefix(prepared.model()?, tokens, at, patience)?;
    Ok([stop].into_iter().chain(weak.map(Cause::WeakPrefix)).collect())
}

/// Why the tokens are no sentence, if together they are one phrase.
fn whole_phrase(prepared: &Prepared, tokens: &[String]) -> Result<Option<Cause>> {
    let cover = pieces::cover(prepared.parser()?, tokens)?;
    let [whole] = &cover[..] else { return Ok(None) };
    let Some(first) = whole.categories.first() else { return Ok(None) };
    let labels = whole.categories.clone();
    Ok(Some(match prepared.grammar.start().map(|(start, _)| start.to_string()) {
        Some(start) if !labels.contains(&start) => {
            Cause::OtherCategory { labels, start, typed: CategoryName(first.into()).to_string() }
        }
        _ => Cause::OtherRoot { labels },
    }))
}

/// Another way of cutting or spelling the tokens, if it would make them all known.
fn settings_that_mend(model: &Model, now: Tokeniser, text: &str) -> Result<Option<Cause>> {
    for other in retry::variations(now) {
        interrupt::check()?;
        if retry::count_strangers(model, &other.tokens(model, text)?) == 0 {
            let cutting = CUTTINGS.iter().find(|(_, cutting)| *cutting == other.cutting && *cutting != now.cutting);
            let mut settings = Vec::from_iter(cutting.map(|(name, _)| format!("tokens {name}")));
            settings.extend((other.fold_case != now.fold_case).then(|| "case fold".to_owned()));
            return Ok(Some(Cause::Settings(settings)));
        }
    }
    Ok(None)
}
