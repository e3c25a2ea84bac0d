//! The one error type: what went wrong, where, and what to try.

use std::fmt;
use std::ops::Range;

use crate::support::view::{Block, Snippet, paint};

pub type Result<T> = std::result::Result<T, Error>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Syntax,
    /// A command that is unknown, or that cannot be carried out as things stand.
    Usage,
    /// A statement that is well formed but does not belong in this grammar.
    Grammar,
    NotApplicable,
    Limit,
    Io,
    /// A file is in the way, and the user must say whether to replace it.
    Exists,
    Interrupted,
}

/// Why a line could not be carried out. The session is as it was before that line.
#[derive(Clone, Debug)]
pub struct Error(Box<Details>);

#[derive(Clone, Debug)]
pub(crate) struct Details {
    kind: Kind,
    pub message: String,
    pub hint: Option<String>,
    pub snippet: Option<Snippet>,
    /// The file and line number.
    pub origin: Option<(String, usize)>,
    pub causes: Vec<Error>,
    /// Whether it is only that a file is not there.
    pub is_missing: bool,
    /// News of changed files that came before the line was tried, as text and as data.
    pub outside: Option<(Vec<Block>, serde_json::Value)>,
}

impl Error {
    pub(crate) fn new(kind: Kind, message: impl Into<String>) -> Self {
        let message = message.into();
        Error(Box::new(Details {
            kind,
            message,
            hint: None,
            snippet: None,
            origin: None,
            causes: vec![],
            is_missing: false,
            outside: None,
        }))
    }

    pub(crate) fn syntax(message: impl Into<String>) -> Self {
        Error::new(Kind::Syntax, message)
    }

    pub(crate) fn usage(message: impl Into<String>) -> Self {
        Error::new(Kind::Usage, message)
    }

    pub(crate) fn not_applicable(message: impl Into<String>) -> Self {
        Error::new(Kind::NotApplicable, message)
    }

    pub(crate) fn io(action: &str, path: &std::path::Path, cause: &std::io::Error) -> Self {
        let text = cause.to_string();
        let text = text.split(" (os error").next().unwrap_or_default().to_lowercase();
        let mut error = Error::new(Kind::Io, format!("cannot {action} {}: {text}", path.display()));
        error.0.is_missing = cause.kind() == std::io::ErrorKind::NotFound;
        error
    }

    pub(crate) fn hint(mut self, hint: impl Into<String>) -> Self {
        self.0.hint = Some(hint.into());
        self
    }

    /// Puts a reason before the message.
    pub(crate) fn because(mut self, reason: &str) -> Self {
        self.0.message = format!("{reason} {}", self.0.message);
        self
    }

    /// Points at part of a line, unless the error points somewhere already.
    pub(crate) fn at(mut self, line: &str, span: Range<usize>) -> Self {
        self.0.snippet.get_or_insert_with(|| Snippet { place: None, line: line.to_owned(), span });
        self
    }

    pub(crate) fn in_file(mut self, file: &str, line_number: usize) -> Self {
        self.0.origin.get_or_insert_with(|| (file.to_owned(), line_number));
        self
    }

    pub(crate) fn caused_by(mut self, causes: Vec<Error>) -> Self {
        self.0.causes = causes;
        self
    }

    pub(crate) fn after(mut self, blocks: Vec<Block>, fields: serde_json::Value) -> Self {
        self.0.outside = Some((blocks, fields));
        self
    }

    pub(crate) fn is(&self, kind: Kind) -> bool {
        self.0.kind == kind
    }

    pub(crate) fn class(&self) -> Kind {
        self.0.kind
    }

    /// A short name for the kind of error, as in JSON output: `syntax`, `usage`, `grammar`,
    /// `not-applicable`, `limit`, `io` or `interrupted`. More may be added.
    pub fn kind(&self) -> &'static str {
        match self.0.kind {
            Kind::Syntax => "syntax",
            Kind::Usage => "usage",
            Kind::Grammar => "grammar",
            Kind::NotApplicable => "not-applicable",
            Kind::Limit => "limit",
            Kind::Io | Kind::Exists => "io",
            Kind::Interrupted => "interrupted",
        }
    }

    /// The message alone, without its place or hint.
    pub(crate) fn summary(&self) -> String {
        paint::strip(&self.0.message)
    }

    pub(crate) fn details(&self) -> &Details {
        &self.0
    }

    pub(crate) fn column(&self) -> Option<usize> {
        let snippet = self.0.snippet.as_ref()?;
        Some(snippet.line.get(..snippet.span.start)?.chars().count() + 1)
    }

    pub(crate) fn place(&self) -> Option<String> {
        let (file, line) = self.0.origin.as_ref()?;
        Some(self.column().map_or_else(|| format!("{file}:{line}"), |at| format!("{file}:{line}:{at}")))
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for cause in &self.0.causes {
            writeln!(f, "{cause}")?;
        }
        if let Some(place) = self.place() {
            write!(f, "{place}: ")?;
        }
        f.write_str(&self.summary())
    }
}

impl std::error::Error for Error {}
