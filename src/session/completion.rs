//! What could be typed next, worked out from a snapshot of the session.

use std::sync::Arc;

use super::Session;
use super::arguments::{flags_in, split};
use super::commands::{self, Command, Takes};
use super::host::Host;
use super::settings::Settings;
use crate::language::grammar::{Body, CategoryName, Name, Pattern, quoted};
use crate::language::syntax::{self, LineKind};
use crate::parse::lattice::tokens::Tokeniser;
use crate::parse::prepared::Prepared;

pub struct Completer {
    pub host: Arc<dyn Host>,
    pub prepared: Arc<Prepared>,
    pub settings: Settings,
    pub tokeniser: Tokeniser,
    fed: Vec<String>,
    /// For each command that takes one of a few words, those words.
    choices: Vec<(&'static str, Vec<String>)>,
}

/// The part of a line that is a sentence.
pub struct Typed<'a> {
    /// The words that were fed before this line.
    pub before: &'a [String],
    pub start: usize,
}

impl Session {
    pub(crate) fn completer(&self) -> Completer {
        let choices = Command::all().filter_map(|command| {
            if let Takes::OneOf(list) = command.takes { Some((command.name(), list(self))) } else { None }
        });
        Completer {
            host: self.host.clone(),
            prepared: self.prepared(),
            settings: self.settings,
            tokeniser: self.tokeniser(),
            fed: self.last.fed.clone(),
            choices: choices.collect(),
        }
    }
}

/// The command that a line has got past the name of, and where its arguments start.
fn command_of(line: &str) -> Option<(&'static Command, usize)> {
    let name = split(line).0;
    let end = line.find(name)? + name.len();
    Some((Command::named(name)?, end)).filter(|_| end < line.len())
}

impl Completer {
    pub fn sentence_in(&self, line: &str) -> Option<Typed<'_>> {
        let grammar = &self.prepared.grammar;
        let first = line.split_whitespace().next().unwrap_or_default();
        let is_rule_for = |name: &str| Name::existing(name).is_some_and(|name| grammar.has_rules_for(name));
        let may_become_statement = first.len() > 1
            && (first.ends_with(':')
                || first.starts_with('@')
                || is_rule_for(first.split('[').next().unwrap_or(first)))
            || is_rule_for(first);
        match (syntax::classify(line), command_of(line)) {
            _ if grammar.kind().is_none() => None,
            (LineKind::Sentence, _) if !may_become_statement => Some(Typed { before: &[], start: 0 }),
            (LineKind::Nothing, _) if first.is_empty() => Some(Typed { before: &[], start: 0 }),
            (LineKind::Command, Some((command, start))) if !line[start..].trim_start().starts_with(['(', '-']) => {
                match command.takes {
                    Takes::Sentence => Some(Typed { before: &[], start }),
                    Takes::MoreWords => Some(Typed { before: &self.fed, start }),
                    _ => None,
                }
            }
            _ => None,
        }
    }

    pub fn takes_file(&self, line: &str) -> bool {
        command_of(line).is_some_and(|(command, _)| matches!(command.takes, Takes::File))
    }

    /// Where the last word of a line starts, and all that could stand there, whatever its first letters.
    pub fn names(&self, line: &str) -> (usize, Vec<String>) {
        let start = line.trim_end_matches(|c: char| !c.is_whitespace() && !"[(^|".contains(c)).len();
        let is_first = line[..start].trim().is_empty();
        let owned = str::to_owned;
        let names = match command_of(line) {
            _ if is_first && line[start..].starts_with(':') => {
                Command::all().map(|command| owned(command.name())).collect()
            }
            _ if is_first && line[start..].starts_with('%') => {
                syntax::DECLARATIONS.iter().map(|declaration| owned(declaration.keyword)).collect()
            }
            Some((command, _)) if line[start..].starts_with('-') => flags_in(command.usage).map(owned).collect(),
            Some((command, end)) => match command.takes {
                Takes::Setting => match line[end..start].trim() {
                    "" => {
                        self.settings.list(&self.prepared.grammar).iter().map(|listed| owned(listed.option)).collect()
                    }
                    option => self
                        .settings
                        .list(&self.prepared.grammar)
                        .into_iter()
                        .filter(|listed| listed.option == option)
                        .flat_map(|listed| listed.choices)
                        .map(owned)
                        .collect(),
                },
                Takes::OneOf(_) => self
                    .choices
                    .iter()
                    .filter(|entry| entry.0 == command.name())
                    .flat_map(|entry| entry.1.clone())
                    .collect(),
                Takes::File if command.name() == ":replay" => {
                    commands::LESSONS.iter().map(|lesson| owned(lesson.0)).collect()
                }
                Takes::Nothing | Takes::File => Vec::new(),
                Takes::Names | Takes::Sentence | Takes::MoreWords => self.grammar_names(&line[start..]),
            },
            None => self.grammar_names(&line[start..]),
        };
        (start, names)
    }

    /// Categories, classes and words; the words quoted if `begun` is.
    fn grammar_names(&self, begun: &str) -> Vec<String> {
        #[derive(PartialEq, Eq, Hash)]
        enum Named {
            Category(Name),
            Class(Name),
            Word(Name),
        }
        let mut seen = rustc_hash::FxHashSet::default();
        for statement in self.prepared.grammar.statements() {
            match &statement.body {
                Body::Rule(rule) => {
                    let categories = rule.children.iter().filter_map(|child| child.category).chain([rule.lhs]);
                    seen.extend(categories.map(Named::Category));
                }
                Body::Member { class, .. } => _ = seen.insert(Named::Class(*class)),
                Body::Macro { name, .. } => _ = seen.insert(Named::Word(*name)),
                _ => {}
            }
            statement.body.visit_patterns(&mut |pattern| match pattern {
                Pattern::Class(name) => _ = seen.insert(Named::Class(name)),
                Pattern::Word(word) => _ = seen.insert(Named::Word(word.text)),
                _ => {}
            });
        }
        let written = |named| match named {
            Named::Category(name) => CategoryName(name).to_string(),
            Named::Class(name) => Pattern::Class(name).to_string(),
            Named::Word(word) if begun.starts_with('\'') => quoted(&word),
            Named::Word(word) => word.to_string(),
        };
        seen.into_iter().map(written).collect()
    }
}
