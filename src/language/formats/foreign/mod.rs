//! Context-free rules as other tools and courses write them.
//!
//! There is no reader for each dialect. A few decisions are made over the whole file, each on its
//! own: comments, the arrow, rule ends, weights, symbols and empties. Notations that have a syntax
//! of their own (EBNF, JSGF, DCGs and nearley) are parsed by `notations.pest` instead. Either way
//! the result is a list of [`Entry`], from which the statements are built.

mod build;
mod comments;
mod dialect;
mod entries;
mod fields;
mod jsgf;
mod lexer;
mod prolog;
pub mod python;
mod surroundings;
mod symbols;
mod tokens;
mod weights;
mod whole;

use std::ops::Range;

pub use dialect::Dialect;
pub use fields::STRONG_ARROWS;

use super::lines::Style;
use super::loader::Loader;
use super::options::{Guess, Options};
use crate::language::grammar::{Name, Repeat, Structure};
use crate::support::error::{Error, Result};
use whole::Notation;

/// One left side with its alternatives. Ranges are of bytes in the file's text.
struct Entry {
    /// From the start of the rule to the end of its arrow.
    lead: Range<usize>,
    lhs: Name,
    /// Of a DCG's left side.
    arguments: Structure,
    alternatives: Vec<Alternative>,
    tail: Range<usize>,
}

struct Alternative {
    /// Empty for the first.
    bar: Range<usize>,
    own: Range<usize>,
    parts: Vec<Part>,
    weight: Option<Number>,
}

#[derive(Clone)]
struct Number {
    span: Range<usize>,
    value: f64,
}

#[derive(Clone)]
enum Part {
    /// A word if it has no rules.
    Symbol(Name),
    Category(Name),
    /// A DCG's category, with any arguments.
    Nonterminal(Name, Structure),
    Word(Name),
    /// With one alternative, a plain group.
    Choice(Vec<Vec<Part>>),
    Repeat(Box<Part>, Repeat),
}

/// A file being read, and what has been found out about it.
struct File<'a> {
    /// With its comments blanked out.
    text: &'a str,
    options: &'a Options,
    dialect: Dialect,
    start: Option<Name>,
    /// How many `_` a DCG's rule has had so far.
    anonymous: usize,
    /// Each decision in a few words, for the line that says how the file was read.
    read_as: Vec<String>,
    notes: Vec<String>,
    /// Each with its offset in the text.
    errors: Vec<(usize, Error)>,
}

impl<'a> File<'a> {
    fn new(text: &'a str, options: &'a Options) -> Self {
        let dialect = Dialect::default();
        File {
            text,
            options,
            dialect,
            start: None,
            anonymous: 0,
            read_as: Vec::new(),
            notes: Vec::new(),
            errors: Vec::new(),
        }
    }

    fn span(&self, part: &str) -> Range<usize> {
        super::lines::span_in(self.text, part)
    }

    fn mistake(&mut self, span: Range<usize>, message: impl Into<String>, hint: impl Into<String>) {
        // Only the first few are shown, and the rest only counted.
        const MOST_PLACED: usize = 100;
        let mut error = Error::syntax(message).hint(hint);
        if self.errors.len() < MOST_PLACED {
            let start = self.text[..span.start].rfind('\n').map_or(0, |end| end + 1);
            let line = self.text[start..].lines().next().unwrap_or_default();
            error = error.at(line, span.start - start..(span.end - start).min(line.len()));
        }
        self.errors.push((span.start, error));
    }
}

impl Part {
    fn visit(&mut self, visit: &mut impl FnMut(&mut Part)) {
        match self {
            Part::Choice(choices) => choices.iter_mut().flatten().for_each(|part| part.visit(visit)),
            Part::Repeat(inner, _) => inner.visit(visit),
            symbol => visit(symbol),
        }
    }
}

/// Calls `visit` on every symbol of every right side.
fn visit_symbols(entries: &mut [Entry], mut visit: impl FnMut(&mut Part)) {
    for alternative in entries.iter_mut().flat_map(|entry| &mut entry.alternatives) {
        for part in &mut alternative.parts {
            part.visit(&mut visit);
        }
    }
}

/// `None` for a file that holds no grammar.
pub fn read(loader: &mut Loader, text: &str, ending: &str, options: &Options) -> Result<Option<Style>> {
    let chosen = options.get(Guess::Notation);
    let notation = match chosen {
        Some(name) => Notation::named(name),
        None if options.describe_rules() && options.get(Guess::Empty).is_none() => None,
        None => Notation::of(text, ending),
    };
    let whole_text = notation.map(|notation| notation.without_comments(text));
    let mut failed = None;
    if let Some((notation, text)) = notation.zip(whole_text.as_deref()) {
        let mut file = File::new(text, options);
        let entries = whole::read(&mut file, notation, loader)?;
        if file.errors.is_empty() || chosen.is_some() || notation.is_certain(ending) {
            return build::statements(loader, file, entries).map(Some);
        }
        failed = Some(file);
    }
    let text = comments::blanked(text, options);
    let mut file = File::new(&text, options);
    let entries = entries::read(&mut file).map(|lines| symbols::read(&mut file, lines, &loader.limits));
    match (entries, failed) {
        (Some(entries), None) => build::statements(loader, file, entries).map(Some),
        (Some(entries), Some(_)) if file.errors.is_empty() => build::statements(loader, file, entries).map(Some),
        (_, Some(failed)) => build::statements(loader, failed, Vec::new()).map(Some),
        (None, None) => Ok(None),
    }
}
