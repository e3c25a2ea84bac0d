//! Parsing a sentence, and saying what came of it.

use super::{Arguments, Command, Effect, Report, Session, Takes};
use crate::language::grammar::{Body, Unkeyed};
use crate::language::syntax;
use crate::parse::forest::Keep;
use crate::parse::lattice::tokens;
use crate::parse::model::Capability;
use crate::report::answers::parsing::sentence::Slip;
use crate::session::last::Sentence;
use crate::session::views::sentence;
use crate::support::error::Result;
use crate::support::wording;

pub static COMMANDS: &[Command] = &[
    Command {
        usage: ":parse SENTENCE",
        summary: "count, weigh and draw the parses",
        details: "A sentence can also be typed alone, unless it looks like a rule or a command.",
        example: ":parse she saw stars",
        effect: Effect::Looks,
        takes: Takes::Sentence,
        run: |session, arguments| parse(session, plain(arguments.text), Keep::All),
    },
    Command {
        usage: ":best SENTENCE",
        summary: "find only the best parse, fast",
        details: "`:set beam 1e4` trades exactness for more speed.",
        example: ":best she saw stars",
        effect: Effect::Looks,
        takes: Takes::Sentence,
        run: |session, arguments| parse(session, plain(arguments.text), Keep::Best),
    },
    Command {
        usage: ":as CATEGORY WORDS",
        summary: "parse as another category",
        details: "",
        example: ":as VP saw stars",
        effect: Effect::Looks,
        takes: Takes::Names,
        run: parse_as,
    },
];

fn plain(text: &str) -> Sentence {
    Sentence { text: text.to_owned(), category: None }
}

fn parse(session: &mut Session, sentence: Sentence, keep: Keep) -> Result<Report> {
    Ok(Report::new(&sentence::parse(session, sentence, keep)?))
}

pub fn parse_typed(session: &mut Session, line: &str) -> Result<Report> {
    let mut outcome = sentence::parse(session, plain(line.trim()), Keep::All)?;
    if !outcome.accepted {
        let (first, _) = super::split(line);
        let as_command = format!(":{first}");
        if Command::named(&as_command).is_some() && !tokens::is_known(session.prepared().model()?, first) {
            outcome.slip = Some(Slip::Command(as_command));
        } else if line.split_whitespace().any(|word| matches!(word, "=>" | "::=" | ":=" | ">" | "-")) {
            outcome.slip = Some(Slip::Rule);
        }
    }
    Ok(Report::new(&outcome))
}

fn parse_as(session: &mut Session, mut arguments: Arguments) -> Result<Report> {
    if let Some(kind) = session.grammar().kind() {
        kind.require(Capability::Categories)?;
    }
    let (name, words) = syntax::split_category(arguments.text);
    arguments.text = name;
    let declared = syntax::statements(&format!("%start {name}"), &session.settings.limits);
    // A slip among features is worth explaining.
    let mut declared = if name.contains('=') { declared? } else { declared.unwrap_or_default() };
    let Some(Body::Start(Unkeyed(start))) = declared.pop().map(|own| session.grammar().spelt(own).body) else {
        return Err(arguments.misuse("a category is needed here"));
    };
    if !session.grammar().has_rules_for(start.category) {
        let prepared = session.prepared();
        let model = prepared.model()?;
        let hint =
            wording::did_you_mean(name, model.named().map(|cat| model.name(cat).as_str()), "`:show` lists the rules");
        return Err(arguments.misuse(format!("{name} has no rules")).hint(hint));
    }
    parse(session, Sentence { text: words.to_owned(), category: Some(start) }, Keep::All)
}
