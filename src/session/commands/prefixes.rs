//! Input from left to right.

use super::{Arguments, Command, Effect, Report, Session, Takes};
use crate::report::answers::parsing::surprisal::Surprisals;
use crate::session::views::{prefixes, surprisal};
use crate::support::error::{Error, Result};

pub static COMMANDS: &[Command] = &[
    Command {
        usage: ":prefix [WORDS]",
        summary: "test words as the start of a sentence",
        details: "Says how far they are a correct prefix, what can come next, how they can be completed, and how surprising each word was.",
        example: ":prefix she saw",
        effect: Effect::Looks,
        takes: Takes::Sentence,
        run: whole,
    },
    Command {
        usage: ":feed [WORDS]",
        summary: "add words to the prefix, one at a time",
        details: "Shows what each word adds to the chart. At the prompt, `:feed` alone keeps asking for words until an empty line. The grammar may be edited in between.",
        example: ":feed stars",
        effect: Effect::Looks,
        takes: Takes::MoreWords,
        run: feed,
    },
    Command {
        usage: ":back [N]",
        summary: "take the last words off the prefix",
        details: "",
        example: ":back",
        effect: Effect::Looks,
        takes: Takes::Nothing,
        run: back,
    },
    Command {
        usage: ":surprisal SENTENCE",
        summary: "give each token's surprisal, in bits",
        details: "`bilex surprisal` does this for a file, and writes a table for R or pandas.",
        example: ":surprisal she saw stars",
        effect: Effect::Looks,
        takes: Takes::Sentence,
        run: surprisals,
    },
];

fn whole(session: &mut Session, arguments: Arguments) -> Result<Report> {
    let tokens = session.prefix_tokens(&[], arguments.text)?;
    Ok(Report::new(&prefixes::completions(session, &tokens)?))
}

fn feed(session: &mut Session, arguments: Arguments) -> Result<Report> {
    let tokens = session.prefix_tokens(&session.last.fed, arguments.text)?;
    Ok(Report::new(&prefixes::feed(session, &tokens)?))
}

fn surprisals(session: &mut Session, arguments: Arguments) -> Result<Report> {
    let prepared = session.prepared();
    surprisal::check_distribution(&prepared, session.name())?;
    Ok(Report::new(&Surprisals { tokens: surprisal::rows(&prepared, session.tokeniser(), arguments.text)? }))
}

fn back(session: &mut Session, mut arguments: Arguments) -> Result<Report> {
    let count = arguments.number().unwrap_or(1);
    arguments.end()?;
    let mut tokens = session.last.fed.clone();
    if tokens.is_empty() {
        return Err(Error::usage("the prefix has no words to take back").hint("`:feed WORD` adds one"));
    }
    tokens.truncate(tokens.len().saturating_sub(count));
    Ok(Report::new(&prefixes::verdict(session, &tokens)?))
}
