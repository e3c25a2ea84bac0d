//! Text to statements. `grammar.pest` defines the language; this module gives it meaning.

mod atoms;
mod automaton;
pub mod brackets;
mod declaration;
mod feature_slips;
mod features;
mod fields;
mod formula;
mod highlight;
mod logic;
mod mistakes;
mod rule;
mod simple_features;
pub mod text;

use pest::Parser;
use pest::iterators::Pairs;

use crate::language::grammar::{Formula, Name, Pattern, Statement};
use crate::support::error::{Error, Result};
use crate::support::limits::{Limit, Limits};

pub use declaration::DECLARATIONS;
pub use feature_slips::holds_features;
pub use fields::Fields;
pub use highlight::highlight;
pub use mistakes::unquoted;

#[derive(pest_derive::Parser)]
#[grammar = "grammar.pest"]
struct Language;

pub const ARROWS: [&str; 7] = ["->", "→", "⟶", "⇒", "–>", "—>", "−>"];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LineKind {
    /// Blank, or a comment.
    Nothing,
    Command,
    Declaration,
    Automaton,
    Rule,
    Sentence,
}

fn has_arrow(line: &str) -> bool {
    line.contains("->") || (!line.is_ascii() && ARROWS.iter().any(|arrow| line.contains(arrow)))
}

pub fn classify(line: &str) -> LineKind {
    let line = line.trim_start();
    match line.chars().next() {
        None | Some('#') => LineKind::Nothing,
        Some(':') => LineKind::Command,
        Some('%') => LineKind::Declaration,
        _ if is_about_automaton(line) => LineKind::Automaton,
        Some('|') => LineKind::Rule,
        _ if has_arrow(line) => LineKind::Rule,
        _ => LineKind::Sentence,
    }
}

fn is_about_automaton(line: &str) -> bool {
    let lead = line.contains(':').then(|| Language::parse(Rule::automaton_lead, line).ok()).flatten();
    lead.is_some_and(|lead| {
        let rest = &line[lead.as_str().len()..];
        rest.contains('^') || has_arrow(rest) || matches!(rest.split_whitespace().next(), Some("start" | "final"))
    })
}

/// Reads statements line by line, remembering the rule that a leading `|` goes on with.
#[derive(Clone, Default)]
pub struct Reader {
    last_lead: Option<rule::Lead>,
}

impl Reader {
    /// Notes a rule that was read by other means.
    pub fn saw_rule_for(&mut self, category: Name) {
        self.last_lead = Some(rule::Lead::Category(features::Constituent::plain(category, Pattern::Any)));
    }

    /// The statements on a line that [`text::normalise`] has seen.
    pub fn statements(&mut self, line: &str, limits: &Limits) -> Result<Vec<Statement>> {
        limits.check(Limit::Line, line.len())?;
        match classify(line) {
            LineKind::Nothing => Ok(Vec::new()),
            LineKind::Declaration => declaration::read(line, limits),
            LineKind::Automaton => {
                check_nesting(line, limits)?;
                automaton::read(line).map(|statement| vec![statement])
            }
            LineKind::Rule => {
                if line.contains(['(', '{', '=']) {
                    check_nesting(line, limits)?;
                }
                let (lead, statements) = match line.contains('=').then(|| simple_features::read(line)).flatten() {
                    Some((left, statement)) => (rule::Lead::Category(left), vec![statement]),
                    None => rule::read(line, self.last_lead.as_ref())?,
                };
                self.last_lead = Some(lead);
                Ok(statements)
            }
            LineKind::Command | LineKind::Sentence => Err(mistakes::not_a_statement(line)),
        }
    }
}

/// The statements on a line that stands alone.
pub fn statements(line: &str, limits: &Limits) -> Result<Vec<Statement>> {
    Reader::default().statements(line, limits)
}

/// The category that a text starts with, whose brackets may hold spaces, and the rest.
pub fn split_category(text: &str) -> (&str, &str) {
    let text = text.trim();
    let mut depth = 0usize;
    for (at, character) in mistakes::outside_quotes(text).0 {
        match character {
            '[' => depth += 1,
            ']' => depth = depth.saturating_sub(1),
            _ if character.is_whitespace() && depth == 0 => return (&text[..at], text[at..].trim_start()),
            _ => {}
        }
    }
    (text, "")
}

pub fn pattern(text: &str) -> Option<Pattern> {
    atoms::pattern(Language::parse(Rule::pattern_line, text).ok()?.next()?).ok()
}

pub fn link_formula(text: &str, limits: &Limits) -> Result<Formula> {
    check_nesting(text, limits)?;
    formula::read(atoms::next(&mut parse(Rule::formula_line, text)?)?)
}

fn parse(rule: Rule, line: &str) -> Result<Pairs<'_, Rule>> {
    Language::parse(rule, line).map_err(|error| mistakes::explain(rule, line, &error))
}

fn openers(text: &str) -> usize {
    text.bytes().filter(|byte| matches!(byte, b'(' | b'[' | b'{')).count()
}

/// The parser recurses on brackets, so their depth is checked before it runs.
fn check_nesting(line: &str, limits: &Limits) -> Result<()> {
    if limits.check(Limit::Nesting, openers(line)).is_ok() {
        return Ok(());
    }
    let mut depth = 0usize;
    for (at, character) in mistakes::outside_quotes(line).0 {
        match character {
            '(' | '[' | '{' => depth += 1,
            ')' | ']' | '}' => depth = depth.saturating_sub(1),
            _ => {}
        }
        limits.check(Limit::Nesting, depth).map_err(|error: Error| error.at(line, at..at + 1))?;
    }
    Ok(())
}
