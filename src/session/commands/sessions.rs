//! Saving and replaying the session itself.

use std::path::Path;

use super::grammars::{arrival, first_comment, grammar_names, written};
use super::{Arguments, Command, Effect, Report, Session, Takes};
use crate::language::formats::Format;
use crate::report::answers::sessions::{Damage, Lessons, Replayed, Reset};
use crate::session::files::Output;
use crate::session::settings::Settings;
use crate::session::{FIRST_NAME, record};
use crate::support::error::{Error, Result};
use crate::support::limits::Limits;
use crate::support::wording::counted;

pub static COMMANDS: &[Command] = &[
    Command {
        usage: ":save FILE [--script] [--force]",
        summary: "save the session",
        details: "The file holds the lines typed, the files loaded and the results. With --script, or the ending .txt, it is just the lines, for editing and for `bilex run`.",
        example: ":save today.session",
        effect: Effect::Steers,
        takes: Takes::File,
        run: save,
    },
    Command {
        usage: ":replay [FILE] [--step] [--check]",
        summary: "run a saved session, or list the lessons",
        details: "--step waits after each line, and --check reports only the results that now differ. Your grammars stay as they are, and those of the replay get names that start with replay-. A replay writes no file.",
        example: ":replay first-steps --step",
        effect: Effect::Steers,
        takes: Takes::File,
        run: replay,
    },
    Command {
        usage: ":step [N] [--all]",
        summary: "go on with a replay",
        details: "At the prompt, Enter alone does the same.",
        example: ":step",
        effect: Effect::Steers,
        takes: Takes::Nothing,
        run: step,
    },
    Command {
        usage: ":reset",
        summary: "start afresh, setting the grammars aside",
        details: "The settings go back to their defaults, and each grammar is kept under a name that starts with old-.",
        example: ":reset",
        effect: Effect::Edits,
        takes: Takes::Nothing,
        run: reset,
    },
    Command {
        usage: ":quit",
        summary: "leave",
        details: "Ctrl-D does the same. `bilex --resume` comes back to the grammars.",
        example: ":quit",
        effect: Effect::Steers,
        takes: Takes::Nothing,
        run: |session, arguments| {
            arguments.end()?;
            session.has_quit = true;
            Ok(Report::default())
        },
    },
];

macro_rules! lessons {
    ($($name:literal),*) => {
        &[$(($name, include_str!(concat!("../../../sessions/", $name, ".session")))),*]
    };
}

/// The teaching sessions. Each starts with a comment that says what it is.
pub static LESSONS: &[(&str, &str)] = lessons!(
    "first-steps",
    "ambiguity",
    "features",
    "bilexical",
    "cubic",
    "head-automata",
    "prefixes",
    "theorem-1",
    "lemma-1",
    "senses",
    "links"
);

fn ends_in(path: &Path, endings: &[&str]) -> bool {
    let unpacked = if path.extension().is_some_and(|own| own == "gz") { &path.with_extension("") } else { path };
    unpacked.extension().is_some_and(|own| endings.iter().any(|&ending| own == ending))
}

fn save(session: &mut Session, mut arguments: Arguments) -> Result<Report> {
    let asks_for_script = arguments.flag("--script");
    let force = arguments.flag("--force");
    let path = arguments.path()?;
    let is_script = asks_for_script || ends_in(&path, &["txt", "script"]);
    let output = if is_script { Output::Script } else { Output::Session };
    let text = if is_script { record::script_text } else { record::session_text };
    let is_written = session.files.write(&path, output, force, || Ok(text(&session.steps)))?;
    let what =
        format!("a {} of {}", if is_script { "script" } else { "session" }, counted(session.steps.len(), "line"));
    let mut report = written(is_written, &what, &path);
    if ends_in(&path, &["bilex"]) || Format::of(&path) != Format::Bilex {
        report.page.warn("that ending is a grammar's: `:replay` opens this file, and `:export` writes a grammar");
    }
    if is_script && session.steps.iter().any(|step| !step.prefix.is_empty()) {
        report.page.warn("in a script a replay begins with :reset, so check the names in the lines after it");
    } else if is_written && session.host.stamp(&path).is_some() {
        session.mark_saved(&[]);
    }
    Ok(report)
}

fn replay(session: &mut Session, mut arguments: Arguments) -> Result<Report> {
    let lines = if arguments.flag("--step") { 1 } else { usize::MAX };
    let is_check = arguments.flag("--check");
    if arguments.text.is_empty() {
        return Ok(Report::new(&lessons()?));
    }
    Ok(Report::new(&replay_file(session, &arguments.path()?, is_check, lines)?))
}

fn lessons() -> Result<Lessons> {
    let mut lessons = Vec::new();
    for &(name, text) in LESSONS {
        lessons.push((name, first_comment(&record::open(name, text, &Limits::default())?.steps[0].line).to_owned()));
    }
    Ok(Lessons { lessons })
}

fn replay_file(session: &mut Session, path: &Path, is_check: bool, lines: usize) -> Result<Replayed> {
    let text = match LESSONS.iter().find(|(name, _)| path.as_os_str() == *name) {
        Some(&(_, lesson)) if session.host.stamp(path).is_none() => lesson.to_owned(),
        _ => session.files.read_unrecorded(path, &session.settings.limits)?,
    };
    let file = path.display().to_string();
    if text.trim().is_empty() {
        return Err(Error::usage(format!("{file} is empty")));
    }
    let opened = record::open(&file, &text, &session.settings.limits)?;
    let damage = opened.damaged_at.map(|damaged_at| Damage { damaged_at, file, readable_steps: opened.steps.len() });
    Ok(Replayed { damage, ..session.start_replay(opened, is_check, lines)? })
}

fn step(session: &mut Session, mut arguments: Arguments) -> Result<Report> {
    let lines = if arguments.flag("--all") { usize::MAX } else { arguments.number().unwrap_or(1) };
    arguments.end()?;
    let Some(replay) = session.replay.take() else {
        return Err(Error::usage("no replay is waiting").hint("`:replay FILE --step` starts one"));
    };
    Ok(Report::new(&session.go_on(replay, lines)))
}

fn reset(session: &mut Session, arguments: Arguments) -> Result<Report> {
    arguments.end()?;
    session.drafts.retain(|draft| draft.has_history());
    for place in 0..session.drafts.len() {
        if !session.drafts[place].name.starts_with("old-") {
            session.drafts[place].name = session.unused_name(&format!("old-{}", session.drafts[place].name));
        }
    }
    let set_aside = grammar_names(session);
    let Settings { ascii, width, .. } = session.settings;
    let limits = Limits::for_memory(session.host.megabytes());
    session.settings = Settings { ascii, width, limits, ..Settings::default() };
    session.last = Default::default();
    session.switch_to(FIRST_NAME);
    Ok(Report::new(&Reset { arrival: arrival(session), set_aside }))
}
