//! Gathers the statements of some files and of the files that they name, and all their errors.

use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::lines::{Layout, Style};
use super::options::Root;
use super::{Document, Sources, dict, recognise, start};
use crate::language::grammar::{Body, Name, Pattern, Statement, Weight};
use crate::language::syntax::text;
use crate::support::error::{Error, Kind, Result};
use crate::support::interrupt;
use crate::support::limits::{Limit, Limits};
use crate::support::wording::counted;

const MOST_ERRORS: usize = 10;

/// Gives the decoded text of a file.
pub type ReadFile<'a> = &'a mut dyn FnMut(&Path) -> Result<Arc<str>>;

#[derive(Default)]
pub struct Loaded {
    pub statements: Vec<Statement>,
    pub notes: Vec<String>,
    pub sources: Sources,
    /// How the last root was read, in a line.
    pub read_as: String,
    /// If so, the guess is the last statement.
    pub has_guessed_start: bool,
}

/// Where each statement stands and how each file is written. Only writing back needs this.
#[derive(Default)]
pub(super) struct Outline {
    /// For each statement. One that a file only implies has none.
    pub layouts: Vec<Option<Layout>>,
    pub styles: FxHashMap<Name, Style>,
}

pub(super) struct Loader<'a> {
    read_file: ReadFile<'a>,
    pub limits: Limits,
    pub loaded: Loaded,
    outline: Option<Outline>,
    errors: Vec<Error>,
    error_count: usize,
    /// The files being read, the outermost first.
    open: Vec<PathBuf>,
    files_read: usize,
    file: Name,
    /// The name of the JSGF grammar that is being imported.
    importing: Option<String>,
    /// Set while a link dictionary includes another file.
    pub dictionary: Option<dict::Defined>,
    /// Set while a reading is only being tried.
    trial: Option<Mark>,
}

/// How far the reading had got, so that a trial can be taken back.
#[derive(Clone, Copy)]
pub(super) struct Mark {
    statements: usize,
    notes: usize,
    errors: usize,
    files_read: usize,
}

/// What has been read since a mark.
pub(super) struct Since<'a> {
    pub statements: &'a [Statement],
    pub errors: usize,
    pub names_files: bool,
}

pub fn load(roots: &[Root], read_file: ReadFile, limits: Limits) -> Result<Loaded> {
    Ok(Loader::run(roots, read_file, limits, None)?.0)
}

/// Reads text in bilex's own language that names no other file.
pub fn load_text(name: &str, text: &str, limits: Limits) -> Result<Vec<Statement>> {
    let mut text = Some(Arc::from(text));
    let mut only =
        |path: &Path| text.take().ok_or_else(|| Error::usage(format!("{} cannot be loaded from here", path.display())));
    let statements = load(&[Root::written_in("bilex", name)], &mut only, limits)?.statements;
    Ok(statements.into_iter().map(|statement| Statement { origin: None, ..statement }).collect())
}

impl Loader<'_> {
    pub fn run(
        roots: &[Root],
        read_file: ReadFile,
        limits: Limits,
        outline: Option<Outline>,
    ) -> Result<(Loaded, Outline)> {
        let mut loader = Loader {
            read_file,
            limits,
            loaded: Loaded::default(),
            outline,
            errors: Vec::new(),
            error_count: 0,
            open: Vec::new(),
            files_read: 0,
            file: Name::default(),
            importing: None,
            dictionary: None,
            trial: None,
        };
        for root in roots {
            loader.file(root)?;
            loader.refuse_if_wrong(&root.path)?;
            loader.file = root.path.to_string_lossy().as_ref().into();
        }
        start::settle(&mut loader, roots)?;
        loader.loaded.sources.roots = roots.to_vec();
        Ok((loader.loaded, loader.outline.unwrap_or_default()))
    }

    fn refuse_if_wrong(&mut self, root: &Path) -> Result<()> {
        let Some(kind) = self.errors.first().map(Error::class) else { return Ok(()) };
        let mut message = format!("{} has {}", root.display(), counted(self.error_count, "error"));
        if self.error_count > MOST_ERRORS {
            message += &format!(", of which {MOST_ERRORS} are shown");
        }
        Err(Error::new(kind, message + "; nothing was loaded").caused_by(std::mem::take(&mut self.errors)))
    }

    /// The text of a file, which becomes one of the grammar's documents.
    pub fn text(&mut self, path: &Path) -> Result<Arc<str>> {
        let text = (self.read_file)(path)?;
        let documents = &mut self.loaded.sources.documents;
        if documents.iter().all(|document| document.path != path) {
            documents.push(Document { path: path.to_owned(), text: text.clone() });
        }
        Ok(text)
    }

    pub fn file(&mut self, root: &Root) -> Result<()> {
        let path = root.path.as_path();
        // Files that each load the next twice would otherwise double at every level.
        const FILES_PER_LEVEL: usize = 100;
        if self.open.iter().any(|open| open == path) {
            return Err(Error::new(Kind::Limit, format!("{} loads itself", path.display()))
                .hint("remove one of the :load lines"));
        }
        self.files_read += 1;
        self.limits.check(Limit::Includes, (self.open.len() + 1).max(self.files_read / FILES_PER_LEVEL))?;
        let text = self.text(path)?;
        let text = text::normalise(&text);
        if text.starts_with("{\"format\"") {
            return Err(Error::usage(format!("{} is a session", path.display())).hint("open it with `:replay`"));
        }
        let outer = std::mem::replace(&mut self.file, path.to_string_lossy().as_ref().into());
        self.open.push(path.to_owned());
        let outer_trial = self.trial.take();
        let style = recognise::read(self, &text, root);
        self.trial = outer_trial;
        self.open.pop();
        let file = std::mem::replace(&mut self.file, outer);
        let style = style?;
        self.loaded.sources.has_foreign |= matches!(style, Style::Foreign(_) | Style::Gr);
        if !matches!(style, Style::Foreign(_)) {
            self.loaded.read_as = style.name().to_owned();
        }
        if let Some(outline) = &mut self.outline {
            outline.styles.insert(file, style);
        }
        Ok(())
    }

    /// Reads, once, the first of these files that is there. Returns whether any was.
    pub fn import(&mut self, grammar: &str, names: &[String]) -> Result<bool> {
        for path in names.iter().map(|name| self.beside(name)).collect::<Vec<_>>() {
            if self.loaded.sources.text_of(&path).is_some() {
                return Ok(true);
            }
            if self.text(&path).is_ok() {
                let outer = self.importing.replace(grammar.to_owned());
                let read = self.file(&path.into());
                self.importing = outer;
                return read.map(|()| true);
            }
        }
        Ok(false)
    }

    pub fn imported_as(&self) -> Option<String> {
        self.importing.clone()
    }

    /// Starts a reading that may be taken back, and that stops once it has plainly failed.
    pub fn begin_trial(&mut self) -> Mark {
        let Loaded { statements, notes, .. } = &self.loaded;
        *self.trial.insert(Mark {
            statements: statements.len(),
            notes: notes.len(),
            errors: self.error_count,
            files_read: self.files_read,
        })
    }

    pub fn has_given_up(&self) -> bool {
        self.trial.is_some_and(|mark| {
            let since = self.since(mark);
            since.errors > 3 * MOST_ERRORS && since.errors > since.statements.len()
        })
    }

    pub fn since(&self, mark: Mark) -> Since<'_> {
        Since {
            statements: &self.loaded.statements[mark.statements..],
            errors: self.error_count - mark.errors,
            names_files: self.files_read > mark.files_read,
        }
    }

    pub fn back_to(&mut self, mark: Mark) {
        self.trial = None;
        self.loaded.statements.truncate(mark.statements);
        self.loaded.notes.truncate(mark.notes);
        self.errors.truncate(mark.errors);
        self.error_count = mark.errors;
        if let Some(outline) = &mut self.outline {
            outline.layouts.truncate(mark.statements);
        }
    }

    /// The file being read.
    pub fn path(&self) -> &Path {
        self.open.last().map_or(Path::new(""), PathBuf::as_path)
    }

    /// A path as the file being read names it.
    pub fn beside(&self, name: &str) -> PathBuf {
        self.path().parent().unwrap_or(Path::new("")).join(name)
    }

    /// Takes statements from a file that only serves the one being read. It is edited only if it has a style.
    pub fn within(
        &mut self,
        path: &Path,
        style: Option<Style>,
        read: impl FnOnce(&mut Self) -> Result<()>,
    ) -> Result<()> {
        let outer = std::mem::replace(&mut self.file, path.to_string_lossy().as_ref().into());
        if let Some((outline, style)) = self.outline.as_mut().zip(style) {
            outline.styles.insert(self.file, style);
        }
        let outcome = read(self);
        self.file = outer;
        outcome
    }

    pub fn note(&mut self, note: impl Into<String>) {
        let note = note.into();
        if !self.loaded.notes.contains(&note) {
            self.loaded.notes.push(note);
        }
    }

    /// Keeps a line's statements or its error. Fails only where going on is pointless.
    /// `lay_out` says where each of the statements stands, and is asked only for writing back.
    pub fn take(
        &mut self,
        line: usize,
        statements: Result<Vec<Statement>>,
        lay_out: impl FnOnce(&[Statement]) -> Vec<Option<Layout>>,
    ) -> Result<()> {
        interrupt::check_at(self.loaded.statements.len() + self.error_count)?;
        match statements {
            Ok(statements) => {
                if let Some(outline) = &mut self.outline {
                    outline.layouts.extend(lay_out(&statements));
                    outline.layouts.resize(self.loaded.statements.len() + statements.len(), None);
                }
                let origin = Some((self.file, line as u32));
                self.loaded
                    .statements
                    .extend(statements.into_iter().map(|statement| Statement { origin, ..statement }));
            }
            Err(error) if error.is(Kind::Interrupted) || error.is(Kind::Limit) => {
                return Err(error.in_file(&self.file, line));
            }
            Err(error) => {
                self.error_count += 1;
                if self.error_count <= MOST_ERRORS {
                    self.errors.push(error.in_file(&self.file, line));
                }
            }
        }
        self.limits.check(Limit::Statements, self.loaded.statements.len())
    }

    /// Statements that the file means without saying them.
    pub fn imply(&mut self, body: Body) -> Result<()> {
        self.take(1, Ok(vec![body.into()]), |_| Vec::new())
    }

    pub fn declare_start(&mut self, name: Name) -> Result<()> {
        self.imply(Body::starting_at(name, Pattern::Any))
    }

    /// In another tool's weighted file, each copy of a rule adds its weight to that of the one before.
    pub fn add_up_repeats(&mut self, own: Range<usize>) {
        let statements = &mut self.loaded.statements[own];
        let mut sums: FxHashMap<&Body, Weight> =
            FxHashMap::with_capacity_and_hasher(statements.len(), Default::default());
        let mut repeats = Vec::new();
        let is_ours = |statement: &Statement| {
            matches!(statement.body, Body::Rule(_)) && statement.origin.is_some_and(|(file, _)| file == self.file)
        };
        for (at, statement) in statements.iter().enumerate().filter(|(_, statement)| is_ours(statement)) {
            let add = |sum: &mut Weight| {
                *sum = sum.plus(statement.weight);
                repeats.push((at, *sum));
            };
            sums.entry(&statement.body).and_modify(add).or_insert(statement.weight);
        }
        for &(at, sum) in &repeats {
            statements[at].weight = sum;
        }
        if let Some(&(first, _)) = repeats.first() {
            let (rule, place) = (Statement::from(statements[first].body.clone()), statements[first].place());
            let repeated = counted(repeats.len(), "repeated rule");
            self.note(format!(
                "The weights of {repeated} were added up, such as {rule} at {}.",
                place.unwrap_or_default()
            ));
        }
    }
}
