//! The real host: this computer's files, clock, threads, environment and editor.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};
use std::{env, fs, process, thread};

use super::files;
use super::journal::Journal;
use crate::report::answers::sessions::Standing;
use crate::session::host::{Edited, Host, Stamp};
use crate::session::record::Step;
use crate::support::error::{Error, Result};
use crate::support::interrupt::{Clock, STACK_BYTES, Scope};
use crate::support::limits::Limits;

/// Each file that was asked for, as it was just before.
pub type Seen = Vec<(PathBuf, Option<Stamp>)>;

pub struct System {
    started: Instant,
    journal: Mutex<Option<Journal>>,
    seen: Mutex<Option<Seen>>,
}

impl System {
    pub fn new() -> System {
        System { started: Instant::now(), journal: Mutex::new(None), seen: Mutex::new(None) }
    }

    pub fn noting_reads<T>(&self, work: impl FnOnce() -> T) -> (T, Seen) {
        *locked(&self.seen) = Some(Seen::new());
        let result = work();
        (result, locked(&self.seen).take().unwrap_or_default())
    }

    /// From now on, every accepted line is written to a file in this folder.
    pub fn journal_in(&self, folder: PathBuf, standing: Standing) {
        *locked(&self.journal) = Some(Journal::new(folder, standing));
    }

    pub fn is_journal_safe(&self) -> bool {
        locked(&self.journal).as_ref().is_some_and(Journal::is_safe)
    }
}

fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Makes a write past `ulimit -f` fail like any other, where it would end the process.
pub fn survive_file_size_limit() {
    #[cfg(unix)]
    {
        use nix::sys::signal::{SigSet, Signal};
        _ = SigSet::from(Signal::SIGXFSZ).thread_block();
    }
}

impl Clock for System {
    fn now(&self) -> Duration {
        self.started.elapsed()
    }
}

impl Host for System {
    fn read(&self, path: &Path, limits: &Limits) -> Result<Vec<u8>> {
        if let Some(seen) = locked(&self.seen).as_mut().filter(|seen| seen.iter().all(|(own, _)| own != path)) {
            seen.push((path.to_owned(), self.stamp(path)));
        }
        files::read(path, limits)
    }

    fn write(&self, path: &Path, bytes: &[u8]) -> Result<()> {
        files::write(path, bytes)
    }

    fn exists(&self, path: &Path) -> bool {
        path.exists()
    }

    fn stamp(&self, path: &Path) -> Option<Stamp> {
        let metadata = fs::metadata(path).ok().filter(fs::Metadata::is_file)?;
        Some(Stamp { real_path: path.canonicalize().ok()?, size: metadata.len(), modified: metadata.modified().ok() })
    }

    fn still_fits(&self, stamp: &Stamp, path: &Path) -> bool {
        fs::metadata(path).is_ok_and(|now| now.len() == stamp.size && now.modified().ok() == stamp.modified)
    }

    fn age(&self, stamp: &Stamp) -> Duration {
        stamp.modified.and_then(|modified| modified.elapsed().ok()).unwrap_or_default()
    }

    fn edit(&self, text: &str, limits: &Limits) -> Result<Edited> {
        let failed = |cause| Error::io("write a file in", &env::temp_dir(), &cause);
        let mut file = tempfile::Builder::new().prefix("bilex-").suffix(".bilex").tempfile().map_err(failed)?;
        file.write_all(text.as_bytes()).map_err(failed)?;
        let chosen = |variable| env::var(variable).ok().filter(|editor| !editor.trim().is_empty());
        let usual = if cfg!(windows) { "notepad" } else { "vi" };
        let editor = chosen("VISUAL").or_else(|| chosen("EDITOR")).unwrap_or_else(|| usual.to_owned());
        let mut command = process::Command::new(if cfg!(windows) { &editor } else { "sh" });
        if !cfg!(windows) {
            command.args(["-c", &format!("{editor} \"$1\""), "sh"]);
        }
        let has_worked = command.arg(file.path()).status().is_ok_and(|status| status.success());
        // A Ctrl-C in the meantime was meant for the editor.
        if let Some(scope) = Scope::current() {
            scope.clear();
        }
        Ok(Edited { text: files::read_text(file.path(), limits)?, failed_editor: (!has_worked).then_some(editor) })
    }

    fn spawn(&self, work: Box<dyn FnOnce() + Send>) {
        _ = thread::Builder::new().stack_size(STACK_BYTES).spawn(work);
    }

    fn journal(&self, steps: &[Step], has_unsaved: bool) -> Result<()> {
        locked(&self.journal).as_mut().map_or(Ok(()), |journal| journal.catch_up(steps, has_unsaved))
    }

    fn home(&self) -> Option<PathBuf> {
        env::home_dir()
    }

    /// What `ulimit -v` and `ulimit -d` allow, where the system tells.
    fn megabytes(&self) -> Option<usize> {
        let table = fs::read_to_string("/proc/self/limits").ok()?;
        let bytes = |name: &str| -> Option<usize> {
            table.lines().find_map(|line| line.strip_prefix(name))?.split_whitespace().next()?.parse().ok()
        };
        ["Max address space", "Max data size"].into_iter().filter_map(bytes).min().map(|bytes| bytes >> 20)
    }
}
