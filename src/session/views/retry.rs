//! The parse that a rejected sentence would have under other settings.

use std::collections::BTreeMap;

use super::parses::{self, View};
use crate::debug::failure::optional;
use crate::debug::{expectations, retry};
use crate::language::grammar::{Body, CASES, CUTTINGS, Cutting, Statement, Unkeyed};
use crate::parse::forest::Keep;
use crate::parse::model::Capability;
use crate::parse::prepared::Prepared;
use crate::report::answers::debugging::why::Repair;
use crate::report::answers::parsing::parses::Drawing;
use crate::report::answers::parsing::sentence::{Reading, Retry};
use crate::session::Session;
use crate::session::last::Sentence;
use crate::session::settings::name_of;
use crate::support::error::Result;

/// `None` if there is no such parse, or none was found within the session's patience.
pub(super) fn answer(session: &Session, sentence: &Sentence, keep: Keep) -> Result<Option<Box<Retry>>> {
    let work = || {
        let prepared = session.prepared_for(sentence)?;
        let Some(found) = retry::find(&prepared, session.tokeniser(), &sentence.text)? else { return Ok(None) };
        let model = &found.parser.model;
        let (summary, _) = found.parser.summarise(&found.tokens, session.settings.request(keep))?;
        let Some(best) = &summary.best else { return Ok(None) };
        Ok(Some(Box::new(Retry {
            reading: reading(session, &found).0,
            answer: summary.outcome(&found.parser, &found.tokens),
            how_many: summary.how_many(if model.has(Capability::Links) { "linkage" } else { "parse" }),
            drawing: Drawing {
                picture: parses::picture(&session.settings, model, &found.tokens, best, View::Usual),
                readings: vec![],
                breaks: None,
            },
        })))
    };
    Ok(optional(session.patience(), work)?.flatten())
}

/// What `:why` says of it.
pub(in crate::session) enum Offer {
    Repair(Repair, Vec<Statement>),
    /// It takes more than statements: a `:set`, or other words.
    Advice(Reading),
}

pub(in crate::session) fn offer(session: &Session, prepared: &Prepared, text: &str) -> Result<Option<Offer>> {
    let now = session.tokeniser();
    let Some(found) = optional(session.patience(), || retry::find(prepared, now, text))?.flatten() else {
        return Ok(None);
    };
    let (reading, statements) = reading(session, &found);
    if reading.without.is_some() || statements.len() < reading.lines.len() {
        return Ok(Some(Offer::Advice(reading)));
    }
    let broken = || {
        let before = expectations::check_grammar(prepared, now, None)?;
        let after = expectations::check_grammar(&prepared.with(&statements)?, found.tokeniser, None)?;
        let broken = before.iter().zip(after).filter(|(before, after)| before.holds && !after.holds);
        Ok(broken.map(|(_, after)| after.statement).collect())
    };
    let breaks = if prepared.grammar.has_expectations() { optional(session.patience(), broken)? } else { None };
    let reason = format!("it parses {}", reading.manner());
    Ok(Some(Offer::Repair(
        Repair { statements: reading.lines, reason, breaks: breaks.unwrap_or_default() },
        statements,
    )))
}

/// Also gives those of its lines that are statements. One that a `:set` would override is no use.
fn reading(session: &Session, found: &retry::Retry) -> (Reading, Vec<Statement>) {
    let (now, overrides) = (session.tokeniser(), session.settings.overrides);
    let mut reading =
        Reading { settings: BTreeMap::new(), lines: Vec::new(), without: found.without.clone(), changes: Vec::new() };
    let mut statements = Vec::new();
    let mut change = |option, value, is_overridden: bool, body: Body, meaning| {
        reading.settings.insert(option, value);
        reading.changes.push(meaning);
        if is_overridden {
            reading.lines.push(format!(":set {option} {value}"));
        } else {
            let statement = Statement::from(body);
            reading.lines.push(statement.to_string());
            statements.push(statement);
        }
    };
    if found.needs_bare_words {
        change("bare-words", "on", false, Body::BareWords, "if names with no rules are words");
    }
    let cutting = found.tokeniser.cutting;
    if cutting != now.cutting {
        let meaning = match cutting {
            Cutting::Words => "when cut at spaces only",
            Cutting::Punctuation => "with punctuation cut off",
            Cutting::Characters => "when cut into characters",
            Cutting::Grammar => "when cut into the grammar's words",
            Cutting::Affixes => "when cut at its affixes",
        };
        let body = Body::Tokens(Unkeyed(cutting));
        change("tokens", name_of(&CUTTINGS, cutting), overrides.cutting.is_some(), body, meaning);
    }
    if found.tokeniser.fold_case != now.fold_case {
        let body = Body::Case(Unkeyed(true));
        change("case", name_of(&CASES, true), overrides.fold_case.is_some(), body, "with case ignored");
    }
    (reading, statements)
}
