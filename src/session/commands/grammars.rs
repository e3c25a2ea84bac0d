//! Whole grammars: starting and choosing them.

use std::path::Path;

use super::{Arguments, Command, Effect, Report, Session, Takes, owned};
use crate::language::formats;
use crate::language::grammar::{Body, Claim, Grammar};
use crate::report::answers::grammars::{Arrival, Emptied, Example, Examples, Grammars, Size, Written};
use crate::support::error::{Error, Result};
use crate::support::wording;

pub static COMMANDS: &[Command] = &[
    Command {
        usage: ":example [NAME]",
        summary: "list the built-in grammars, or open one",
        details: "The example becomes a grammar of that name, beside any others.",
        example: ":example telescope",
        effect: Effect::Edits,
        takes: Takes::OneOf(|_| owned(EXAMPLES.iter().map(|example| example.0))),
        run: example,
    },
    Command {
        usage: ":new [NAME]",
        summary: "start an empty grammar",
        details: "The other grammars stay. One that has the name already is emptied, and `:undo` brings it back.",
        example: ":new french",
        effect: Effect::Edits,
        takes: Takes::Nothing,
        run: new,
    },
    Command {
        usage: ":use [NAME]",
        summary: "turn to another grammar, or list them",
        details: "",
        example: ":use main",
        effect: Effect::Edits,
        takes: Takes::OneOf(grammar_names),
        run: turn_to,
    },
];

macro_rules! examples {
    ($($name:literal),*) => {
        &[$(($name, include_str!(concat!("../../../grammars/", $name, ".bilex")))),*]
    };
}

/// Each starts with a comment that says what it is.
pub static EXAMPLES: &[(&str, &str)] = examples!(
    "telescope",
    "arithmetic",
    "garden-path",
    "english",
    "puzzles",
    "spurious",
    "agreement",
    "meanings",
    "frames",
    "relations",
    "automata",
    "balanced",
    "senses",
    "morphology",
    "silent",
    "spelling",
    "idioms",
    "links",
    "even-b"
);

pub fn example_text(name: &str) -> Option<&'static str> {
    EXAMPLES.iter().find(|example| example.0 == name).map(|example| example.1)
}

pub(super) fn first_comment(text: &str) -> &str {
    text.lines().next().unwrap_or_default().trim_start_matches(['#', ' '])
}

pub(super) fn grammar_names(session: &Session) -> Vec<String> {
    session.drafts.iter().map(|draft| draft.name.clone()).collect()
}

pub(super) fn arrival(session: &Session) -> Arrival {
    Arrival { grammar: session.name().to_owned(), statements: Size::of(session.grammar()) }
}

fn example(session: &mut Session, mut arguments: Arguments) -> Result<Report> {
    let Some(name) = arguments.word() else {
        let examples = EXAMPLES.iter().map(|&(name, text)| (name, first_comment(text))).collect();
        return Ok(Report::new(&Examples { examples }));
    };
    arguments.end()?;
    Ok(Report::new(&open_example(session, arguments.line, name)?))
}

fn open_example(session: &mut Session, line: &str, name: &str) -> Result<Example> {
    let text = session.files.built_in(name, example_text(name)).ok_or_else(|| {
        let hint = wording::did_you_mean(name, EXAMPLES.iter().map(|example| example.0), "`:example` lists them");
        Error::usage(format!("there is no example `{name}`")).hint(hint)
    })?;
    let grammar = Grammar::from_statements(formats::load_text(name, &text, session.settings.limits)?)?;
    let to_try = grammar.statements().find_map(|statement| match &statement.body {
        Body::Expect { sentence, claim, .. } if matches!(claim.0, Claim::Accepted(true) | Claim::Count(_)) => {
            Some(sentence.clone())
        }
        _ => None,
    });
    session.open(line, name, grammar);
    session.drafts[session.current].binding.safe_digest = session.grammar().digest();
    Ok(Example { arrival: arrival(session), about: first_comment(&text).to_owned(), to_try })
}

fn new(session: &mut Session, mut arguments: Arguments) -> Result<Report> {
    let is_unused = session.grammar().is_empty() && !session.draft().has_history();
    let fresh = || if is_unused { session.name().to_owned() } else { session.unused_name("grammar") };
    let name = arguments.word().filter(|name| !name.is_empty()).map_or_else(fresh, str::to_owned);
    arguments.end()?;
    let had = session.place_of(&name).map_or(0, |place| session.drafts[place].grammar().len());
    session.open(arguments.line, &name, Grammar::default());
    Ok(Report::new(&Emptied { arrival: arrival(session), had }))
}

pub(super) fn find_grammar(session: &Session, name: &str) -> Result<usize> {
    const MOST_NAMED: usize = 10;
    session.place_of(name).ok_or_else(|| {
        let names = || session.drafts.iter().map(|draft| draft.name.as_str());
        let all = format!("there are {}; `:new` starts another", wording::listed(names(), MOST_NAMED));
        Error::usage(format!("there is no grammar `{name}`")).hint(wording::did_you_mean(name, names(), &all))
    })
}

fn turn_to(session: &mut Session, mut arguments: Arguments) -> Result<Report> {
    if let Some(name) = arguments.word() {
        arguments.end()?;
        find_grammar(session, name)?;
        session.switch_to(name);
        return Ok(Report::new(&arrival(session)));
    }
    let grammars = session.drafts.iter().map(|draft| (draft.name.clone(), Size::of(draft.grammar()))).collect();
    Ok(Report::new(&Grammars { grammar: session.name().to_owned(), grammars }))
}

pub(super) fn written(is_written: bool, what: &str, path: &Path) -> Report {
    Report::new(&Written { file: path.display().to_string(), written: is_written, what: what.to_owned() })
}
