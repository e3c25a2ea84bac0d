//! Telling the parses of the last sentence apart.

use super::{Arguments, Command, Effect, Report, Session, Takes, owned};
use crate::debug::{ambiguity, choices};
use crate::parse::Request;
use crate::parse::forest::Keep;
use crate::report::answers::debugging::ambiguity::Choices;
use crate::session::last::Parsed;
use crate::session::views::parses::{self, View};
use crate::support::error::Result;

pub static COMMANDS: &[Command] = &[
    Command {
        usage: ":diff [M N]",
        summary: "show how two parses differ",
        details: "The best two, unless M and N give their ranks.",
        example: ":diff 1 2",
        effect: Effect::Looks,
        takes: Takes::Nothing,
        run: diff,
    },
    Command {
        usage: ":choices",
        summary: "list the questions that divide the parses",
        details: "The most even come first, each with the parses and the share of weight on both sides.",
        example: ":choices",
        effect: Effect::Looks,
        takes: Takes::Nothing,
        run: |session, arguments| arguments.end().and_then(|()| Ok(Report::new(&narrow(session, None)?))),
    },
    Command {
        usage: ":choose N yes|no",
        summary: "answer one, keeping the parses that agree",
        details: "`:tree` and the other views then show what is left. Parsing the sentence again brings the rest back.",
        example: ":choose 1 yes",
        effect: Effect::Looks,
        takes: Takes::OneOf(|_| owned(["yes", "no"])),
        run: choose,
    },
];

fn diff(session: &mut Session, mut arguments: Arguments) -> Result<Report> {
    let ranks = match (arguments.index(), arguments.index()) {
        (Some(first), Some(second)) => [first, second],
        (second, _) => [0, second.unwrap_or(1)],
    };
    arguments.end()?;
    let prepared = session.prepared();
    let parsed = session.parsed(Keep::All)?;
    let parses = [&parsed.nth(ranks[0])?, &parsed.nth(ranks[1])?];
    Ok(Report::new(&ambiguity::difference(&prepared.grammar, &parsed.parser.model, &parsed.tokens, parses, ranks)))
}

/// The last sentence's parses, from an algorithm whose inferences can be asked about.
fn askable(session: &mut Session) -> Result<&mut Parsed> {
    if session.last.parsed.as_ref().is_none_or(|parsed| parsed.narrowing.is_none()) {
        let last = session.parsed(Keep::Best)?;
        let is_scored = last.parses.chart.lattice.scores.is_some();
        let algorithm = if is_scored {
            Some(&crate::parse::N4)
        } else {
            choices::algorithm(&last.parser.model, last.tokens.len())?
        };
        let is_cyclic = last.parses.chart.lattice.is_cyclic;
        let request = Request { algorithm: algorithm.filter(|_| !is_cyclic), ..Request::ALL };
        let setting = session.settings.algorithm;
        let parsed = session.parse(session.last_sentence()?, request)?;
        parsed.parser.rank_as(&mut parsed.parses, &parsed.tokens, setting)?;
        parsed.nth(0)?;
    }
    session.parsed(Keep::All)
}

/// What is left of those parses, after an answer if there is one.
fn narrow(session: &mut Session, answer: Option<(usize, bool)>) -> Result<Choices> {
    let settings = session.settings;
    let parsed = askable(session)?;
    let (model, narrowing) = (&parsed.parser.model, parsed.narrowing.get_or_insert_default());
    let mut choices = narrowing.questions(model, &mut parsed.parses, &parsed.tokens)?;
    if let Some((number, yes)) = answer {
        narrowing.answer(model, &mut parsed.parses, number, yes)?;
        parsed.shown = 0;
        choices = narrowing.questions(model, &mut parsed.parses, &parsed.tokens)?;
    }
    let answers = narrowing.answers.clone();
    let best = parsed.nth(0)?;
    Ok(Choices {
        count: parsed.parses.count()?.to_string(),
        tree: best.plain_tree(&parsed.parser.model).map(|tree| tree.penn()),
        drawing: choices.is_empty().then(|| parses::drawing(&settings, parsed, &best, View::Usual)),
        choices,
        answers,
    })
}

fn choose(session: &mut Session, mut arguments: Arguments) -> Result<Report> {
    let number = arguments.index().ok_or_else(|| arguments.misuse("the number of a question is needed"))?;
    let wanted = match arguments.text {
        "" | "yes" | "y" => true,
        "no" | "n" => false,
        _ => return Err(arguments.misuse("the answer is yes or no")),
    };
    Ok(Report::new(&narrow(session, Some((number, wanted)))?))
}
