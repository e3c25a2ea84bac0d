//! The program as the shell sees it.

mod arguments;
mod batch;
mod console;
mod files;
mod journal;
mod learning;
mod prompt;
mod resume;
mod scored;
mod script;
mod sentences;
mod serve;
mod surprisal;
mod system;
mod watching;

use std::io::{self, IsTerminal};
use std::path::Path;
use std::process::ExitCode;
use std::sync::Arc;

use clap::{CommandFactory, Parser};

use crate::report::Report;
use crate::report::answers::sessions::Standing;
use crate::session::{Audience, Session, commands, quote};
use crate::support::error::{Error, Result};
use arguments::{Arguments, Batch, Command, Jobs, Resume};
use console::Console;
pub use system::System;

/// Runs the `bilex` program.
pub fn main() -> ExitCode {
    system::survive_file_size_limit();
    let arguments = Arguments::parse();
    let mut console = Console::new(arguments.json || arguments.serve, arguments.ascii);
    let system = Arc::new(System::new());
    let mut session = new_session(&arguments, &system);
    // Batches and the prompt also do work between the session's lines.
    let _entered = session.scope.enter();
    if let Err(error) = run(&arguments, &system, &mut session, &mut console) {
        console.show(&Err(error), &session.settings);
    }
    // Freeing a large grammar piece by piece takes longer than many a parse.
    std::mem::forget(session);
    console.status.into()
}

fn new_session(arguments: &Arguments, system: &Arc<System>) -> Session {
    let mut session = Session::with_host(system.clone());
    session.files.may_overwrite = arguments.force;
    session.progress = console::progress;
    session.audience = if arguments.json { Audience::Json } else { Audience::Script };
    session
}

fn apply_settings(arguments: &Arguments, session: &mut Session) -> Result<()> {
    let settings = arguments.set.iter().map(|setting| format!(":set {}", setting.replacen('=', " ", 1)));
    for line in settings.chain(arguments.algorithm.iter().map(|name| format!(":algorithm {name}"))) {
        session.run(&line)?;
    }
    Ok(())
}

/// Loads a file, or else opens the example of that name.
fn load(session: &mut Session, path: &Path) -> Result<Report> {
    match path.to_str().filter(|name| !path.exists() && commands::example_text(name).is_some()) {
        Some(name) => session.run(&format!(":example {name}")),
        None => session.run(&format!(":load {}", quote(path))),
    }
}

/// For a command whose output is not about the loading. Doubts about the file go to standard error.
fn load_quietly(session: &mut Session, path: &Path) -> Result<()> {
    let audience = std::mem::replace(&mut session.audience, Audience::Json);
    let loaded = load(session, path);
    session.audience = audience;
    Console::new(false, false).aside(&loaded?.page.warnings(), &session.settings);
    Ok(())
}

impl Batch {
    /// Returns the number of threads.
    fn apply(&self, session: &mut Session) -> Result<usize> {
        if let Some(beam) = &self.beam {
            session.settings.set("beam", beam)?;
        }
        Ok(self.jobs.count())
    }
}

impl Jobs {
    fn count(&self) -> usize {
        if self.jobs == 0 { std::thread::available_parallelism().map_or(1, usize::from) } else { self.jobs.into() }
    }
}

fn test(grammar: &Path, suite: Option<&Path>, session: &mut Session) -> Result<Report> {
    load_quietly(session, grammar)?;
    session.run(&format!(":test {}", suite.map(quote).unwrap_or_default()))
}

fn run(arguments: &Arguments, system: &Arc<System>, session: &mut Session, console: &mut Console) -> Result<()> {
    if arguments.command.is_some() && (arguments.resume.is_some() || !arguments.files.is_empty()) {
        return Err(Error::usage("files to load and --resume are for the prompt, and do not go with a command"));
    }
    if arguments.serve {
        return serve::run(session, console);
    }
    let at_terminal = io::stdin().is_terminal() && !arguments.json;
    if let Some(choice) = arguments.resume {
        let number = match choice {
            Some(Resume::List) => {
                console.show(&resume::list(), &session.settings);
                return Ok(());
            }
            Some(Resume::Numbered(number)) => Some(number),
            None => None,
        };
        let report = resume::resume(number, system, session)?;
        if !console.is_json {
            console.show(&Ok(report), &session.settings);
        }
    } else if at_terminal
        && matches!(arguments.command, None | Some(Command::Replay { step: true, .. }))
        && let Ok(folder) = prompt::journal_folder()
    {
        system.journal_in(folder, Standing::Unedited);
    }
    apply_settings(arguments, session)?;
    let outcome = match &arguments.command {
        None => return open(arguments, at_terminal, system, session, console),
        Some(Command::Run { script }) => return script::run_file(script, session, console),
        Some(Command::Parse(parse @ arguments::Parse { scores: Some(file), .. })) => {
            return scored::parse(parse, file, session, console);
        }
        Some(Command::Parse(parse)) => return batch::parse(parse, session, console),
        Some(Command::Surprisal(table)) => return surprisal::run(table, session, console),
        Some(Command::Train(train)) => learning::train(train, session),
        Some(Command::Eval(eval)) => learning::eval(eval, session),
        Some(Command::Test { grammar, suite, watch: false }) => test(grammar, suite.as_deref(), session),
        Some(Command::Test { grammar, suite, watch: true }) => {
            return watching::watch(system, &session.settings, console, || {
                let mut fresh = new_session(arguments, system);
                apply_settings(arguments, &mut fresh)?;
                test(grammar, suite.as_deref(), &mut fresh)
            });
        }
        Some(Command::Replay { session: path, check, step }) => {
            let flag = if *check {
                "--check"
            } else if *step && at_terminal {
                "--step"
            } else {
                ""
            };
            let report = session.run(&format!(":replay {} {flag}", quote(path)))?;
            if session.is_replaying() {
                console.show(&Ok(report), &session.settings);
                return prompt::run(system, session, console);
            }
            Ok(report)
        }
        Some(Command::Completions { shell }) => {
            let mut script = Vec::new();
            clap_complete::generate(*shell, &mut Arguments::command(), "bilex", &mut script);
            console.write(&String::from_utf8_lossy(&script));
            return Ok(());
        }
    };
    console.show(&outcome, &session.settings);
    Ok(())
}

fn open(
    arguments: &Arguments,
    at_terminal: bool,
    system: &System,
    session: &mut Session,
    console: &mut Console,
) -> Result<()> {
    if at_terminal {
        session.audience = Audience::Prompt;
        prompt::greet(session, console);
    }
    for path in &arguments.files {
        let is_session = [".session", ".session.gz"].iter().any(|ending| path.to_string_lossy().ends_with(ending));
        let outcome = if is_session { session.run(&format!(":replay {}", quote(path))) } else { load(session, path) };
        match outcome {
            Err(error) if !at_terminal => return Err(error),
            Ok(_) if console.is_json => {}
            _ => console.show(&outcome, &session.settings),
        }
    }
    if at_terminal { prompt::run(system, session, console) } else { script::run_input(session, console) }
}
