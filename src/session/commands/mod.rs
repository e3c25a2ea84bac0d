//! The commands. Each file holds a few, with the table that gives their help and completion.

mod ambiguity;
mod charts;
mod checking;
mod comparing;
mod drawing;
mod editing;
mod files;
mod finding;
mod grammars;
mod help;
mod language;
mod learning;
mod making;
mod options;
mod parsing;
mod prefixes;
mod scores;
mod sessions;
mod showing;
mod tables;
mod viewing;
mod why;

pub use editing::add_typed;
pub(super) use files::catch_up;
pub use grammars::example_text;

pub use parsing::parse_typed;
pub use sessions::LESSONS;

use super::arguments::{Arguments, split};
use super::{Report, Session};
use crate::language::syntax;
use crate::support::error::{Error, Result};
use crate::support::wording;

pub struct Command {
    /// Starts with its name.
    pub usage: &'static str,
    pub summary: &'static str,
    /// What `:help` adds when asked about this command alone.
    pub details: &'static str,
    pub example: &'static str,
    pub effect: Effect,
    pub takes: Takes,
    run: fn(&mut Session, Arguments) -> Result<Report>,
}

/// What a line does beyond its report, which decides how it is replayed and resumed.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Effect {
    Looks,
    /// Changes grammars or settings, quickly and always in the same way.
    Edits,
    /// Works out statements, which are recorded so that resuming need not work them out again.
    Makes,
    /// Gets statements from the user by other means, so they are recorded even for a replay.
    Asks,
    Writes,
    /// Writes a file that becomes the grammar's source.
    Adopts,
    /// Acts on the session itself, and is not recorded in it.
    Steers,
}

/// What Tab offers after a command.
#[derive(Clone, Copy)]
pub enum Takes {
    Nothing,
    File,
    Sentence,
    /// Words that go on from those fed so far.
    MoreWords,
    /// Words, classes and categories.
    Names,
    Setting,
    OneOf(fn(&Session) -> Vec<String>),
}

pub static GROUPS: [(&str, &[&[Command]]); 8] = [
    ("Grammars", &[grammars::COMMANDS, showing::COMMANDS, finding::COMMANDS, editing::COMMANDS]),
    ("Files", &[files::COMMANDS]),
    ("Parsing", &[parsing::COMMANDS, scores::COMMANDS, options::COMMANDS]),
    ("Views", &[viewing::COMMANDS, charts::COMMANDS, tables::COMMANDS, drawing::COMMANDS]),
    ("Left to right", &[prefixes::COMMANDS]),
    ("Debugging", &[why::COMMANDS, checking::COMMANDS, ambiguity::COMMANDS, language::COMMANDS, comparing::COMMANDS]),
    ("Making grammars", &[making::COMMANDS, learning::COMMANDS]),
    ("Sessions", &[sessions::COMMANDS, help::COMMANDS]),
];

const OTHER_NAMES: [(&str, &str); 5] =
    [(":q", ":quit"), (":exit", ":quit"), (":h", ":help"), (":?", ":help"), (":normalize", ":normalise")];

impl Effect {
    pub fn changes_grammars(self) -> bool {
        matches!(self, Effect::Edits | Effect::Makes | Effect::Asks)
    }
}

impl Command {
    pub fn name(&self) -> &'static str {
        split(self.usage).0
    }

    pub fn all() -> impl Iterator<Item = &'static Command> {
        GROUPS.iter().flat_map(|group| group.1).copied().flatten()
    }

    pub fn named(name: &str) -> Option<&'static Command> {
        let name = OTHER_NAMES.iter().find(|other| other.0 == name).map_or(name, |other| other.1);
        Command::all().find(|command| command.name() == name)
    }
}

pub fn run(session: &mut Session, command: Option<&Command>, typed: &str, normalised: &str) -> Result<Report> {
    let command = command.ok_or_else(|| unknown(normalised))?;
    // The system knows a file by its exact name.
    let line = if matches!(command.takes, Takes::File) { typed } else { normalised };
    let home = session.host.home();
    (command.run)(
        session,
        Arguments { usage: command.usage, example: command.example, home, line, text: split(line).1 },
    )
}

fn unknown(line: &str) -> Error {
    let (name, _) = split(line);
    let names = || Command::all().map(Command::name);
    let longer: Vec<&str> = names().filter(|other| name.len() > 2 && other.starts_with(name)).collect();
    let declaration = syntax::DECLARATIONS.iter().find(|declaration| declaration.keyword[1..] == name[1..]);
    let hint = match declaration {
        Some(declaration) => format!("declarations start with %, as in {}", declaration.example),
        None if !longer.is_empty() => format!("did you mean {}?", longer.join(" or ")),
        None => wording::did_you_mean(name, names(), "`:help` lists the commands"),
    };
    let start = line.len() - line.trim_start().len();
    Error::usage(format!("there is no command {name}")).at(line, start..start + name.len()).hint(hint)
}

fn owned<'a>(names: impl IntoIterator<Item = &'a str>) -> Vec<String> {
    names.into_iter().map(str::to_owned).collect()
}
