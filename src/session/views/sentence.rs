//! What came of parsing a sentence.

use super::parses::{self, View};
use super::retry;
use crate::debug::{ambiguity, failure};
use crate::parse::forest::{Count, Keep};
use crate::parse::lattice::tokens::{Input, Tokens};
use crate::parse::model::Capability;
use crate::parse::{Parser, Summary};
use crate::report::answers::debugging::failure::Cause;
use crate::report::answers::parsing::sentence::{Account, Found, Outcome, Stats};
use crate::session::Session;
use crate::session::last::Sentence;
use crate::support::error::{Kind, Result};
use crate::support::interrupt;

/// A log total this near the log count is rounding, and no sign of weights.
const ROUNDING: f64 = 1e-9;

impl Summary {
    /// The answer, without what only a reader needs.
    pub fn outcome(&self, parser: &Parser, tokens: &Tokens) -> Outcome {
        let accepted = self.best.is_some();
        let work = self.stats;
        Outcome {
            algorithm: self.algorithm.name,
            accepted,
            count: self.count.as_ref().map(Count::to_string),
            post_processed: parser.model.links.knowledge.has_rules().then_some(!self.is_unchecked),
            log_best: self.log_best,
            log_total: self.count.is_some().then_some(self.log_total),
            tokens: tokens.each_as_typed(),
            best: self.best.as_ref().map(|best| parses::analysis(parser, tokens, best)).unwrap_or_default(),
            unknown: (!accepted).then(|| tokens.unknown(&parser.model)),
            beam: self.log_beam.map(f64::exp),
            stats: Stats {
                items: work.items,
                inferences: work.inferences,
                seconds: work.seconds,
                engine: work.engine.name(),
            },
            scored: false,
            retry: None,
            account: None,
            slip: None,
        }
    }

    /// Such as "2 parses", or "best parse" if they were not counted.
    pub fn how_many(&self, noun: &str) -> String {
        self.count.as_ref().map_or_else(|| format!("best {noun}"), |count| count.of_things(noun))
    }

    fn is_weighted(&self) -> bool {
        let count_and_total = self.count.as_ref().zip(self.log_total);
        self.log_best != Some(0.0)
            || count_and_total.is_some_and(|(count, total)| (count.log() - total).abs() >= ROUNDING)
    }
}

/// Parses a sentence, and makes it the last one.
pub(in crate::session) fn parse(session: &mut Session, sentence: Sentence, keep: Keep) -> Result<Outcome> {
    let (settings, wants_text, patience) = (session.settings, session.wants_text(), session.patience());
    let scored = session.scored(&sentence.text).is_some();
    let (summary, parsed) = session.summarise(sentence.clone(), settings.request(keep))?;
    let model = &parsed.parser.model;
    let outcome = Outcome { scored, ..summary.outcome(&parsed.parser, &parsed.tokens) };
    let Some(best) = &summary.best else { return rejection(session, &sentence, keep, outcome) };
    if !wants_text {
        return Ok(outcome);
    }
    let is_linkage = model.has(Capability::Links);
    let mut found = Found {
        how_many: summary.how_many(if is_linkage { "linkage" } else { "parse" }),
        is_linkage,
        is_weighted: summary.is_weighted(),
        is_ambiguous: summary.count.as_ref().is_some_and(|count| count.at_most(2) > 1),
        cycle: None,
        drawing: parses::drawing(&settings, parsed, best, View::Usual),
        spurious: None,
    };
    let may_draw_alike = model.has_heads || model.has_regular_rules();
    // The sums may have come without a forest, and only a forest shows the cycle.
    if summary.count == Some(Count::Infinite) {
        found.cycle = match session.parsed(Keep::All) {
            Err(error) if error.is(Kind::Limit) => None,
            other => other.map(|parsed| Some(ambiguity::cycle(&parsed.parser.model, &parsed.parses)))?,
        };
    }
    if found.is_ambiguous && may_draw_alike {
        let spurious = || {
            let parsed = session.parsed(Keep::All)?;
            ambiguity::spurious(&parsed.parser.model, &mut parsed.parses)
        };
        // Nobody asked for this, so a forest that is too large for it is no error.
        found.spurious = match interrupt::within(patience, spurious) {
            Err(error) if error.is(Kind::Limit) => None,
            other => other?.flatten(),
        };
    }
    Ok(Outcome { account: Some(Account::Accepted(found)), ..outcome })
}

fn rejection(session: &Session, sentence: &Sentence, keep: Keep, mut outcome: Outcome) -> Result<Outcome> {
    if session.wants_text() && session.is_forbidden_by_scores(sentence)? {
        return Ok(Outcome { account: Some(Account::Forbidden), ..outcome });
    }
    if session.grammar().kind().is_none() {
        return Ok(Outcome { account: session.wants_text().then_some(Account::NoGrammar), ..outcome });
    }
    // Other settings may cut other tokens than those that were scored.
    if !outcome.scored {
        outcome.retry = retry::answer(session, sentence, keep)?;
    }
    if !session.wants_text() {
        return Ok(outcome);
    }
    let prepared = session.prepared_for(sentence)?;
    let mut failure = failure::diagnose(&prepared, session.tokeniser(), &sentence.text, session.patience())?;
    if let Some(retry) = &outcome.retry {
        // The retry accounts for unknown words, unless it has merely chopped up a misspelt one.
        let chops = matches!(retry.reading.settings.get("tokens"), Some(&("characters" | "grammar")));
        failure.causes.retain(|cause| match cause {
            Cause::UnknownWords { words, .. } => chops && words.iter().any(|word| !word.near.is_empty()),
            Cause::Settings(_) | Cause::Skips(_) | Cause::NoLinkage => false,
            _ => true,
        });
    }
    Ok(Outcome { account: Some(Account::Rejected(failure)), ..outcome })
}
