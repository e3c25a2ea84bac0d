//! A pasted block of rules, which is read as a file is and then entered as lines of the language.

use std::io::ErrorKind::NotFound;
use std::path::Path;

use super::foreign::STRONG_ARROWS;
use super::{bilex_text, load, load_text};
use crate::language::grammar::{Body, Grammar, looks_like_category};
use crate::language::syntax::{self, LineKind};
use crate::support::error::Error;
use crate::support::limits::Limits;

const NAME: &str = "the paste";

pub struct Translation {
    pub read_as: String,
    pub notes: Vec<String>,
    pub lines: String,
}

fn is_sentence(line: &str) -> bool {
    let is_heading = line.starts_with(char::is_uppercase) && !line.contains(' ');
    let has_notation =
        STRONG_ARROWS.iter().any(|arrow| line.contains(arrow)) || line.contains(['=', '|', ';', '\t', '<']);
    let has_weight = line.split_whitespace().any(|field| field.contains('.') && field.parse::<f64>().is_ok());
    line.starts_with(char::is_alphanumeric) && !is_heading && !has_notation && !has_weight
}

/// `None` where the block is to be run line by line: it is not all rules, or is in the language already.
pub fn translate(block: &str, into: &Grammar, limits: Limits) -> Option<Translation> {
    let is_no_rule = |line: &str| match syntax::classify(line) {
        LineKind::Command => true,
        LineKind::Sentence => is_sentence(line) && !block.contains("fromstring("),
        _ => false,
    };
    if block.trim().lines().count() < 2 || block.lines().map(str::trim).any(is_no_rule) {
        return None;
    }
    let mut only = |path: &Path| {
        if path == Path::new(NAME) { Ok(block.into()) } else { Err(Error::io("read", path, &NotFound.into())) }
    };
    let mut loaded = load(&[NAME.into()], &mut only, limits).ok()?;
    if loaded.has_guessed_start && !into.is_empty() {
        loaded.statements.pop();
    }
    let grammar = Grammar::from_statements(loaded.statements).ok()?;
    let is_meant = |name| !looks_like_category(name) && !into.has_rules_for(name);
    let needs_bare_words = !into.bare_words_hold() && grammar.bare_words().into_iter().any(is_meant);
    let as_typed = load_text(NAME, block, limits).and_then(Grammar::from_statements);
    if !needs_bare_words && as_typed.is_ok_and(|typed| typed.first_difference(&grammar).is_none()) {
        return None;
    }
    let declaration = needs_bare_words.then(|| Body::BareWords.into());
    let lines = bilex_text(declaration.iter().chain(grammar.statements())).ok()?;
    Some(Translation { read_as: loaded.read_as, notes: loaded.notes, lines })
}
