//! All the algorithms side by side.

use super::{Arguments, Command, Effect, Report, Session, Takes};
use crate::debug::compare;
use crate::parse::forest::Count;

use crate::support::error::Result;

pub static COMMANDS: &[Command] = &[Command {
    usage: ":compare [--growth] [--prefix] [WORDS]",
    summary: "run every algorithm, side by side",
    details: "--growth repeats the words up to 30 or more, and fits the exponent of each algorithm's work. --prefix shows where each notices an error, and at what cost. Each has 5 seconds.",
    example: ":compare she saw stars",
    effect: Effect::Looks,
    takes: Takes::Sentence,
    run: compare,
}];

fn compare(session: &mut Session, mut arguments: Arguments) -> Result<Report> {
    let (growth, prefix) = (arguments.flag("--growth"), arguments.flag("--prefix"));
    let is_last = arguments.text.is_empty() && !prefix;
    let text = if is_last { session.last_sentence()?.text } else { arguments.text.to_owned() };
    let tokens = match text.as_str() {
        "" if prefix => session.last.fed.clone().into(),
        text if prefix => session.prefix_tokens(&[], text)?.into(),
        text => session.scored_tokens(text)?,
    };
    let prepared = session.grammar_for(&text)?;
    match (growth, prefix) {
        (true, true) => Err(arguments.misuse("--growth and --prefix do not go together")),
        (true, _) => Ok(Report::new(&compare::growth(prepared.parser()?, &tokens.one_way())?)),
        (_, true) => Ok(Report::new(&compare::noticing(&prepared, &tokens)?)),
        _ => {
            let parser = &*prepared.parser()?.for_sentence(&tokens, crate::parse::Extent::Parses)?;
            let answers = compare::answers(parser, &tokens, |parses| {
                let summary = parses.full_summary(&parser.model)?;
                Ok((summary.outcome(parser, &tokens), summary.count.unwrap_or(Count::ZERO)))
            })?;
            Ok(Report::new(&answers))
        }
    }
}
