//! All that a session needs from the world outside it.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, SystemTime};

use super::record::Step;
use crate::support::error::Result;
use crate::support::interrupt::{Clock, Scope};
use crate::support::limits::Limits;

pub trait Host: Clock {
    /// A whole file, unless it is past the limit on size.
    fn read(&self, path: &Path, limits: &Limits) -> Result<Vec<u8>>;

    /// Either all the new bytes are in place afterwards, or the old file is untouched.
    fn write(&self, path: &Path, bytes: &[u8]) -> Result<()>;

    /// Whether anything is there, be it a folder or a pipe.
    fn exists(&self, path: &Path) -> bool;

    /// `None` unless an ordinary file is there.
    fn stamp(&self, path: &Path) -> Option<Stamp>;

    /// A quicker way to tell that a file's stamp is the same, which may always say no.
    fn still_fits(&self, _stamp: &Stamp, _path: &Path) -> bool {
        false
    }

    /// How long ago the file was written, or nothing if that is not known.
    fn age(&self, _stamp: &Stamp) -> Duration {
        Duration::ZERO
    }

    /// Lets the user change a text, and waits for that.
    fn edit(&self, text: &str, limits: &Limits) -> Result<Edited>;

    /// Runs work in the background. If there is no thread to be had, the work is dropped undone.
    fn spawn(&self, work: Box<dyn FnOnce() + Send>);

    /// Is given all the steps after each line, to keep them safe from a crash, and whether they hold
    /// work that no file does.
    fn journal(&self, _steps: &[Step], _has_unsaved: bool) -> Result<()> {
        Ok(())
    }

    /// What `~/` stands for.
    fn home(&self) -> Option<PathBuf> {
        None
    }

    /// How much memory may be used, if that is bounded.
    fn megabytes(&self) -> Option<usize> {
        None
    }
}

/// Which file a path leads to, and enough about it to tell that it has changed.
#[derive(Clone, PartialEq, Eq)]
pub struct Stamp {
    pub real_path: PathBuf,
    pub size: u64,
    pub modified: Option<SystemTime>,
}

pub struct Edited {
    pub text: String,
    /// The editor's name, if it ended with a failure.
    pub failed_editor: Option<String>,
}

/// Work in the background, in a scope of its own: Ctrl-C leaves it alone, and dropping this interrupts it.
pub struct Worker(Scope);

impl Worker {
    pub fn spawn(host: &Arc<dyn Host>, work: impl FnOnce() + Send + 'static) -> Worker {
        let scope = Scope::new(host.clone());
        let worker = Worker(scope.clone());
        host.spawn(Box::new(move || {
            let _entered = scope.enter();
            work();
        }));
        worker
    }
}

impl Drop for Worker {
    fn drop(&mut self) {
        self.0.cancel();
    }
}

#[cfg(test)]
mod tests {
    use std::collections::HashMap;
    use std::sync::Mutex;
    use std::time::Duration;

    use super::*;
    use crate::session::Session;
    use crate::support::error::Error;
    use crate::support::{interrupt, parallel};

    /// Files in a map, an editor that turns `a` into `b`, no threads, and a clock that is set by hand.
    #[derive(Default)]
    struct Memory {
        files: Mutex<HashMap<PathBuf, Vec<u8>>>,
        time: Mutex<Duration>,
    }

    impl Clock for Memory {
        fn now(&self) -> Duration {
            *self.time.lock().unwrap()
        }
    }

    impl Host for Memory {
        fn read(&self, path: &Path, _: &Limits) -> Result<Vec<u8>> {
            self.files.lock().unwrap().get(path).cloned().ok_or_else(|| Error::usage("no such file"))
        }

        fn write(&self, path: &Path, bytes: &[u8]) -> Result<()> {
            self.files.lock().unwrap().insert(path.to_owned(), bytes.to_vec());
            Ok(())
        }

        fn exists(&self, path: &Path) -> bool {
            self.stamp(path).is_some()
        }

        fn stamp(&self, path: &Path) -> Option<Stamp> {
            let size = self.files.lock().unwrap().get(path)?.len() as u64;
            Some(Stamp { real_path: path.to_owned(), size, modified: None })
        }

        fn edit(&self, text: &str, _: &Limits) -> Result<Edited> {
            Ok(Edited { text: text.replace("'a'", "'b'"), failed_editor: None })
        }

        fn spawn(&self, work: Box<dyn FnOnce() + Send>) {
            work();
        }
    }

    #[test]
    fn a_session_loads_exports_and_saves_with_no_real_file() {
        let host = Arc::new(Memory::default());
        host.write("nowhere/in.bilex".as_ref(), b"S -> 'a'\n%expect yes: a\n").unwrap();
        let mut session = Session::with_host(host.clone());
        let mut run = |line| session.run(line).map(|report| report.to_string());
        run(":load nowhere/in.bilex").unwrap();
        assert!(run(":edit").unwrap().contains("now fails:"));
        run(":export nowhere/out.bilex").unwrap();
        assert!(host.files.lock().unwrap()[Path::new("nowhere/out.bilex")].starts_with(b"S -> 'b'\n"));
        host.write("nowhere/out.bilex".as_ref(), b"# mine\n").unwrap();
        assert!(run(":export nowhere/out.bilex").unwrap_err().to_string().contains("changed outside"));
        run(":save nowhere/all.session").unwrap();

        let mut other = Session::with_host(host);
        assert!(other.run(":replay nowhere/all.session --check").unwrap().passed());
        assert!(other.run("b").unwrap().to_string().starts_with("1 parse"));
        assert!(!Path::new("nowhere").exists());
    }

    #[test]
    fn cancelling_one_session_leaves_another_running() {
        let host = Arc::new(Memory::default());
        let [mut one, mut other] = [(); 2].map(|()| Session::with_host(host.clone()));
        for session in [&mut one, &mut other] {
            session.run("S -> S S | 'a'").unwrap();
        }
        let sentence = "a ".repeat(30);
        one.scope.cancel();
        assert_eq!(one.run(&sentence).unwrap_err().kind(), "interrupted");
        assert!(other.run(&sentence).is_ok());
        one.scope.clear();
        assert!(one.run(&sentence).is_ok());
    }

    #[test]
    fn deadlines_follow_the_hosts_clock_into_parallel_jobs_but_not_into_workers() {
        let memory = Arc::new(Memory::default());
        let host: Arc<dyn Host> = memory.clone();
        let _entered = Scope::new(host.clone()).enter();
        let hour = Duration::from_secs(3600);
        let outcome = interrupt::within(hour, || {
            assert!(interrupt::check().is_ok());
            *memory.time.lock().unwrap() = hour;
            Worker::spawn(&host, || assert!(interrupt::check().is_ok()));
            parallel::in_order(0..4, 2, |_| interrupt::check(), |checked, _| checked)
        });
        assert_eq!(outcome.unwrap(), None);
    }
}
