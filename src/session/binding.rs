//! The tie between a grammar and its files: whether they hold its edits, and whether they have
//! changed on disk.

use std::path::{Path, PathBuf};
use std::time::Duration;

use rustc_hash::FxHashMap;

use super::Session;
use super::files::{self, Output};
use super::host::Stamp;
use crate::language::formats::{Document, FileEdit, Sources, encoding};
use crate::support::error::{Error, Result};

/// Two writes within a tick of the file system's clock can leave one stamp, so a small file's text
/// is compared too until this long after its stamp was first seen.
const COARSEST_TICK: Duration = Duration::from_secs(2);
const SMALL_FILE: u64 = 1 << 16;
/// A file this old is past that, even if the file system's clock is somewhat out.
const LONG_AGO: Duration = Duration::from_secs(600);

#[derive(Clone, Default)]
pub struct Binding {
    /// Tells the grammar from the session's others, even one that had its name.
    pub number: usize,
    pub sources: Sources,
    /// The digest of the grammar that the sources hold.
    pub digest: u64,
    /// That of the grammar as it last stood whole in any file, or came from an example.
    pub safe_digest: u64,
    /// A replay's files are its own copies, whatever is on disk now.
    pub is_watched: bool,
    looks: FxHashMap<PathBuf, Look>,
}

/// What was last seen of a file.
#[derive(Clone)]
struct Look {
    stamp: Option<Stamp>,
    since: Duration,
    is_settled: bool,
}

impl Binding {
    pub fn numbered(number: usize) -> Binding {
        Binding { number, ..Binding::default() }
    }
}

impl Session {
    /// Makes these the present grammar's files, which hold a grammar with this digest.
    pub(super) fn bind(&mut self, sources: Sources, digest: u64) {
        let looks = sources.documents.iter().map(|document| (document.path.clone(), self.look_at(&document.path)));
        let is_watched = self.files.saved.is_none();
        // A resumed journal may be days old, so its files are all compared again.
        let looks = if is_watched { looks.collect() } else { FxHashMap::default() };
        let binding = &mut self.drafts[self.current].binding;
        *binding = Binding { sources, digest, is_watched, looks, ..*binding };
    }

    fn look_at(&self, path: &Path) -> Look {
        let stamp = self.host.stamp(&self.files.locate(path));
        let is_settled = stamp.as_ref().is_none_or(|stamp| stamp.size > SMALL_FILE || self.host.age(stamp) > LONG_AGO);
        Look { is_settled, stamp, since: self.host.now() }
    }

    /// The present grammar's files that have changed or gone since this was last asked.
    pub(crate) fn changed_files(&mut self) -> Vec<PathBuf> {
        let binding = &self.draft().binding;
        let mut changed = Vec::new();
        let mut looks = Vec::new();
        for Document { path, text } in binding.sources.documents.iter().filter(|_| binding.is_watched) {
            // A link dictionary has hundreds of files, and this is asked before every line.
            let settled = binding.looks.get(path).filter(|last| last.is_settled).and_then(|last| last.stamp.as_ref());
            if settled.is_some_and(|stamp| self.host.still_fits(stamp, &self.files.locate(path))) {
                continue;
            }
            let mut look = self.look_at(path);
            let last = binding.looks.get(path).filter(|last| last.stamp == look.stamp);
            if last.is_some_and(|last| last.is_settled) {
                continue;
            }
            if let Some(last) = last {
                look = Look { is_settled: look.since - last.since > COARSEST_TICK, ..last.clone() };
            }
            // A pipe cannot be read twice.
            let is_gone = look.stamp.is_none() && !self.host.exists(&self.files.locate(path));
            if is_gone
                || (look.stamp.is_some()
                    && !self.files.read_unrecorded(path, &self.settings.limits).is_ok_and(|now| now == **text))
            {
                changed.push(path.clone());
                look.is_settled = true;
            }
            looks.push((path.clone(), look));
        }
        self.drafts[self.current].binding.looks.extend(looks);
        changed
    }

    /// Whether the present grammar has files, and edits that they lack.
    pub(crate) fn has_unwritten(&self) -> bool {
        let draft = self.draft();
        !draft.binding.sources.roots.is_empty() && draft.grammar().digest() != draft.binding.digest
    }

    /// The names of the grammars that no file holds as they now are.
    pub(crate) fn unsaved_grammars(&self) -> Vec<String> {
        let unsaved = self
            .drafts
            .iter()
            .filter(|draft| ![draft.binding.digest, draft.binding.safe_digest].contains(&draft.grammar().digest()));
        unsaved.map(|draft| draft.name.clone()).collect()
    }

    /// The document that a path leads to, if it is one of the present grammar's.
    pub(super) fn own_document(&self, path: &Path) -> Option<&Document> {
        let real = |path: &Path| self.host.stamp(path).map(|stamp| stamp.real_path);
        let wanted = real(path);
        let is_it = |own: &PathBuf| *own == path || (wanted.is_some() && real(own) == wanted);
        self.draft().binding.sources.documents.iter().find(|document| is_it(&self.files.locate(&document.path)))
    }

    /// A document's bytes on disk with an edit made, as long as the file still holds that document.
    /// They are out of gzip, and the flag says whether they were in it.
    pub(super) fn edited_bytes(&self, document: &Document, edit: Option<&FileEdit>) -> Result<Option<(Vec<u8>, bool)>> {
        let path = self.files.locate(&document.path);
        let limits = &self.settings.limits;
        if self.host.stamp(&path).is_none() {
            return Ok(None);
        }
        let on_disk = self.host.read(&path, limits)?;
        let is_packed = encoding::is_gzip(&on_disk);
        let Ok(bytes) = encoding::unpacked(on_disk, limits) else { return Ok(None) };
        let chosen = self.files.encodings.get(&document.path).copied();
        if encoding::decoded(bytes.clone(), chosen).is_none_or(|now| now.text != *document.text) {
            return Ok(None);
        }
        let hunks = edit.map_or(&[][..], |edit| &edit.hunks);
        let named = |error: Error| error.because(&format!("cannot write {}:", path.display()));
        Ok(Some((encoding::patched(&bytes, hunks, chosen).map_err(named)?, is_packed)))
    }

    /// Puts the present grammar's edits into its files, and returns those that changed. Nothing is
    /// written unless every one of them can be.
    pub(super) fn write_back(&mut self, force: bool, also: Option<&Path>) -> Result<Vec<PathBuf>> {
        let mut sources = self.draft().binding.sources.clone();
        let written = sources.with_edits_of(self.grammar(), self.settings.limits)?;
        let mut writes = Vec::new();
        for (at, document) in sources.documents.iter().enumerate().filter(|_| !self.files.is_read_only) {
            let edit = written.edits.iter().find(|edit| edit.path == document.path);
            let path = self.files.locate(&document.path);
            if edit.is_none() && also != Some(&document.path) && self.host.exists(&path) {
                continue;
            }
            let bytes = match self.edited_bytes(document, edit)? {
                Some(_) if edit.is_none() => continue,
                Some((bytes, true)) => encoding::packed(&bytes),
                Some((bytes, false)) => bytes,
                None if force || self.files.may_overwrite || self.host.stamp(&path).is_none() => {
                    written.sources.documents[at].text.as_bytes().to_vec()
                }
                None => return Err(files::changed_outside(&path)),
            };
            writes.push((at, path, bytes));
        }
        let output = Output::Grammar(self.draft().binding.number);
        let mut changed = Vec::new();
        for (at, path, bytes) in writes {
            if let Err(error) = self.files.write(&path, output, true, || Ok(bytes)) {
                // Those before it have been written.
                self.bind(sources, self.draft().binding.digest);
                return Err(error);
            }
            sources.documents[at] = written.sources.documents[at].clone();
            changed.push(path);
        }
        self.drafts[self.current].grammar_mut().take_origins_from(&written.grammar);
        self.bind(written.sources, self.grammar().digest());
        Ok(changed)
    }
}
