//! Where a statement stands in its file, and how a new one is written there.

use std::ops::Range;

use super::foreign::Dialect;
use super::{dict, fcfg, gr, nltk};
use crate::language::grammar::{Statement, Weight};

/// Byte ranges in a file's normalised text. An *entry* is the statements that share a left side,
/// such as the alternatives of a rule or the members on a `%class` line.
#[derive(Clone, Debug)]
pub struct Layout {
    /// For the first of an entry, all that comes before it, such as `NP ->`. For the rest, their bar.
    pub lead: Range<usize>,
    pub is_first: bool,
    pub own: Range<usize>,
    /// The number alone.
    pub weight: Option<Range<usize>>,
    /// What closes the entry, such as a semicolon. An empty range still says where the entry ends.
    pub tail: Range<usize>,
    /// False where the statements of an entry have no text of their own, so that it changes as a whole.
    pub is_apart: bool,
}

impl Layout {
    /// For a statement that is a whole entry.
    pub fn alone(own: Range<usize>) -> Layout {
        Layout { lead: own.start..own.start, is_first: true, tail: own.end..own.end, own, weight: None, is_apart: true }
    }
}

/// The notation of a file.
#[derive(Clone)]
pub enum Style {
    Own,
    Nltk {
        is_weighted: bool,
    },
    Fcfg,
    Gr,
    Dict,
    /// Words alone, which a dictionary gives their formula.
    WordList,
    Foreign(Box<Dialect>),
}

impl Style {
    pub fn name(&self) -> &'static str {
        match self {
            Style::Own => "bilex's language",
            Style::Nltk { is_weighted: false } => "NLTK's notation without weights",
            Style::Nltk { is_weighted: true } => "NLTK's notation",
            Style::Fcfg => "NLTK's notation for features",
            Style::Gr => "the .gr format",
            Style::Dict | Style::WordList => "link-parser's format",
            Style::Foreign(_) => "another tool's notation",
        }
    }

    /// Whether the weights of a repeated rule add up, rather than the last one standing.
    pub fn adds_repeats(&self) -> bool {
        match self {
            Style::Foreign(dialect) => dialect.is_weighted(),
            _ => matches!(self, Style::Nltk { is_weighted: true } | Style::Gr),
        }
    }

    /// A statement as an entry of its own, written like the entry `like`. `None` if it cannot be.
    pub fn entry(&self, statement: &Statement, like: &str) -> Option<String> {
        match self {
            Style::Own => Some(super::own::entry(statement, like)),
            Style::Nltk { is_weighted } => nltk::entry(statement, like, *is_weighted),
            Style::Fcfg => fcfg::entry(statement, like),
            Style::Gr => gr::entry(statement, like),
            Style::Dict => dict::entry(statement),
            Style::WordList => None,
            Style::Foreign(dialect) => dialect.entry(statement),
        }
    }

    /// What takes the place of a weight's number.
    pub fn number(&self, weight: Weight) -> String {
        match (self, weight) {
            (Style::Own, Weight::Log(log)) => format!("log {log}"),
            (Style::Own, _) => weight.number(),
            (Style::Foreign(dialect), _) => dialect.number(weight),
            // NLTK reads no exponents.
            _ => weight.factor().to_string(),
        }
    }

    /// What follows an alternative that had no weight.
    pub fn added_weight(&self, weight: Weight) -> Option<String> {
        match self {
            Style::Own | Style::Nltk { is_weighted: true } => Some(format!(" [{}]", self.number(weight))),
            Style::Foreign(dialect) => dialect.added_weight(weight),
            _ => None,
        }
    }
}

/// Where a slice of `text` lies in it.
pub fn span_in(text: &str, part: &str) -> Range<usize> {
    let start = part.as_ptr().addr() - text.as_ptr().addr();
    start..start + part.len()
}
