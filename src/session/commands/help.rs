//! `:help`.

use super::{Arguments, Command, Effect, GROUPS, Report, Session, Takes, owned};
use crate::parse::Algorithm;
use crate::report::answers::sessions::{CommandHelp, Overview, Topic, Usage};
use crate::support::error::{Error, Result};
use crate::support::wording;

pub static COMMANDS: &[Command] = &[Command {
    usage: ":help [TOPIC]",
    summary: "explain a command, or how to write statements",
    details: "`:help commands` gives a line on each command.",
    example: ":help rules",
    effect: Effect::Looks,
    takes: Takes::OneOf(|_| owned(names())),
    run: help,
}];

/// In a topic, an indented line is one to type.
pub static TOPICS: [(&str, &str); 12] = [
    ("rules", include_str!("help/rules.txt")),
    ("words", include_str!("help/words.txt")),
    ("tokens", include_str!("help/tokens.txt")),
    ("bilexical", include_str!("help/bilexical.txt")),
    ("features", include_str!("help/features.txt")),
    ("frames", include_str!("help/frames.txt")),
    ("automata", include_str!("help/automata.txt")),
    ("labels", include_str!("help/labels.txt")),
    ("scores", include_str!("help/scores.txt")),
    ("links", include_str!("help/links.txt")),
    ("senses", include_str!("help/senses.txt")),
    ("expect", include_str!("help/expect.txt")),
];

/// Where each declaration is explained.
const OTHER_NAMES: [(&str, &str); 16] = [
    ("define", "links"),
    ("relations", "labels"),
    ("agreement", "features"),
    ("gaps", "features"),
    ("bare-words", "tokens"),
    ("case", "tokens"),
    ("start", "rules"),
    ("class", "words"),
    ("patterns", "words"),
    ("root", "frames"),
    ("dependencies", "frames"),
    ("link", "links"),
    ("sense", "senses"),
    ("bigram", "senses"),
    ("fst", "senses"),
    ("transducers", "senses"),
];

fn names() -> impl Iterator<Item = &'static str> {
    TOPICS.iter().map(|topic| topic.0).chain(["commands"]).chain(Command::all().map(|command| &command.name()[1..]))
}

fn usage(command: &Command) -> Usage {
    Usage { name: command.name(), usage: command.usage, summary: command.summary, example: command.example }
}

fn help(_: &mut Session, arguments: Arguments) -> Result<Report> {
    let asked = arguments.text.trim_start_matches([':', '%']);
    // With its colon, a name that is both a topic's and a command's means the command.
    let means_command = Command::named(arguments.text).is_some();
    let asked = OTHER_NAMES.iter().find(|other| other.0 == asked).map_or(asked, |other| other.1);
    if matches!(asked, "" | "commands") {
        Ok(Report::new(&overview(asked.is_empty())))
    } else if let Some((_, text)) = TOPICS.iter().find(|topic| topic.0 == asked && !means_command) {
        Ok(Report::new(&Topic { text }))
    } else if let Some(command) = Command::named(&format!(":{asked}")) {
        Ok(Report::new(&CommandHelp { command: usage(command), details: command.details }))
    } else {
        let is_algorithm = Algorithm::named(asked).is_ok();
        let usual = if is_algorithm {
            "`:algorithm` has a line on each algorithm"
        } else {
            "`:help` lists the topics and commands"
        };
        let hint = wording::did_you_mean(asked, names(), usual);
        Err(Error::usage(format!("there is no help on `{asked}`")).hint(hint))
    }
}

fn overview(is_brief: bool) -> Overview {
    let groups = GROUPS.iter().map(|&(title, tables)| (title, tables.iter().copied().flatten().map(usage).collect()));
    Overview { commands: groups.collect(), topics: TOPICS.iter().map(|&(name, _)| name).collect(), is_brief }
}
