//! The files that a grammar came from, as they were when last read or written.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::loader::{Loaded, Loader, Outline};
use super::options::Root;
use crate::language::grammar::{Grammar, Statement};
use crate::support::error::{Error, Result};
use crate::support::limits::Limits;

#[derive(Clone)]
pub struct Document {
    pub path: PathBuf,
    /// Decoded, with `\n` for every line ending.
    pub text: Arc<str>,
}

#[derive(Clone, Default)]
pub struct Sources {
    /// The files that were asked for, in order.
    pub roots: Vec<Root>,
    /// Those, and all that they name.
    pub documents: Vec<Document>,
    /// Whether any is another tool's, and so may leave the start to be guessed over them all.
    pub(super) has_foreign: bool,
}

impl Sources {
    /// One file that holds this text.
    pub fn single(path: &Path, text: Arc<str>) -> Sources {
        Sources {
            roots: vec![path.into()],
            documents: vec![Document { path: path.to_owned(), text }],
            has_foreign: false,
        }
    }

    pub fn text_of(&self, path: &Path) -> Option<Arc<str>> {
        self.documents.iter().find(|document| document.path == path).map(|document| document.text.clone())
    }

    pub fn has_comments(&self) -> bool {
        let mut lines = self.documents.iter().flat_map(|document| document.text.lines());
        lines.any(|line| ["#", "//", "% ", "/*", "(*"].iter().any(|marker| line.trim_start().starts_with(marker)))
    }

    /// Adds the files of another reading, which come last and replace any that were here.
    pub fn join(&mut self, other: Sources) {
        self.roots.retain(|root| other.roots.iter().all(|new| new.path != root.path));
        self.has_foreign |= other.has_foreign;
        self.documents.retain(|document| other.text_of(&document.path).is_none());
        self.roots.extend(other.roots);
        self.documents.extend(other.documents);
    }

    /// The grammar that the documents hold, without the edits made since.
    pub fn grammar(&self, limits: Limits) -> Result<Grammar> {
        Grammar::from_statements(self.read(limits, None)?.0.statements)
    }

    /// The start that several files have as one set, where none of them declares it.
    pub fn guessed_start(&self, limits: Limits) -> Option<Statement> {
        let loaded = (self.has_foreign && self.roots.len() > 1).then(|| self.read(limits, None).ok())??.0;
        loaded.statements.last().filter(|_| loaded.has_guessed_start).cloned()
    }

    pub(super) fn read(&self, limits: Limits, outline: Option<Outline>) -> Result<(Loaded, Outline)> {
        let missing = |path: &Path| Error::io("read", path, &std::io::ErrorKind::NotFound.into());
        Loader::run(&self.roots, &mut |path| self.text_of(path).ok_or_else(|| missing(path)), limits, outline)
    }
}
