//! Questions about all of a grammar's sentences.

use std::ops::RangeInclusive;

use super::grammars::{find_grammar, grammar_names};
use super::{Arguments, Command, Effect, Report, Session, Takes};
use crate::debug::{ambiguity, contrast, generate, sentences};
use crate::parse::Request;
use crate::report::answers::debugging::language::TwoParses;
use crate::session::last::Sentence;
use crate::session::views::parses::{self, View};
use crate::support::error::Result;

/// What the numbers are if they are left out, as the help below says.
const USUAL_SENTENCES: usize = 10;
const USUAL_AMBIGUOUS: usize = 20;
const USUAL_CONTRASTED: usize = 10;
/// No search gets this far in its time.
const LONGEST_CONTRASTED: usize = 1000;

pub static COMMANDS: &[Command] = &[
    Command {
        usage: ":generate [K] [random [SEED]] [length N] [with WORDS]",
        summary: "list sentences, shortest first or at random",
        details: "Ten, if K is left out. Random ones are drawn by weight, and the same seed gives the same ones. `length 7` or `length 5-8` asks for so many words, and `with` keeps the sentences that contain all the words.",
        example: ":generate 5 random 1",
        effect: Effect::Looks,
        takes: Takes::Names,
        run: generate,
    },
    Command {
        usage: ":ambiguous [LENGTH]",
        summary: "find a shortest ambiguous sentence",
        details: "Searches up to LENGTH words, 20 if it is left out.",
        example: ":ambiguous",
        effect: Effect::Looks,
        takes: Takes::Nothing,
        run: ambiguous,
    },
    Command {
        usage: ":contrast NAME [NAME] [LENGTH]",
        summary: "find a sentence that two grammars judge apart",
        details: "With one name, the other is the grammar in use. Searches up to LENGTH words, 10 if it is left out.",
        example: ":contrast main 6",
        effect: Effect::Looks,
        takes: Takes::OneOf(grammar_names),
        run: contrast,
    },
];

fn generate(session: &mut Session, mut arguments: Arguments) -> Result<Report> {
    const MOST_SENTENCES: usize = 100_000;
    const MOST_REQUIRED: usize = 6;
    let most = arguments.number().unwrap_or(USUAL_SENTENCES);
    let early = lengths(&mut arguments)?;
    let seed = arguments
        .take(|word| matches!(word, "random" | "--random").then_some(()))
        .map(|()| arguments.number().unwrap_or(0) as u64);
    let lengths = early.or(lengths(&mut arguments)?);
    let required = match arguments.take(|word| (word == "with").then_some(())) {
        Some(()) => session.tokens(arguments.text)?.one_way(),
        None => arguments.end().map(|()| Vec::new())?,
    };
    if most > MOST_SENTENCES || required.len() > MOST_REQUIRED {
        return Err(
            arguments.misuse(format!("this takes up to {MOST_SENTENCES} sentences and {MOST_REQUIRED} required words"))
        );
    }
    Ok(Report::new(&generate::sentences(&session.prepared(), most, seed, lengths, &required)?))
}

fn lengths(arguments: &mut Arguments) -> Result<Option<RangeInclusive<usize>>> {
    if arguments.take(|word| matches!(word, "length" | "--length").then_some(())).is_none() {
        return Ok(None);
    }
    let range = |word: &str| {
        let (least, most) = word.split_once('-').unwrap_or((word, word));
        Some(least.parse().ok()?..=most.parse().ok()?).filter(|range| !range.is_empty())
    };
    arguments.take(range).map(Some).ok_or_else(|| arguments.misuse("a length is a number of words, such as 7 or 5-8"))
}

fn ambiguous(session: &mut Session, mut arguments: Arguments) -> Result<Report> {
    let longest = arguments.number().unwrap_or(USUAL_AMBIGUOUS);
    arguments.end()?;
    let mut answer = sentences::ambiguous(&session.prepared(), longest)?;
    answer.parses = answer.sentence.clone().map(|text| two_parses(session, text)).transpose()?;
    Ok(Report::new(&answer))
}

/// Makes it the last sentence.
fn two_parses(session: &mut Session, text: String) -> Result<TwoParses> {
    let settings = session.settings;
    let parsed = session.parse(Sentence { text, category: None }, Request::ALL)?;
    let both = [&parsed.nth(0)?, &parsed.nth(1)?];
    let arcs_are_alike = both[0].heads().is_some() && both[0].heads() == both[1].heads();
    let view = if arcs_are_alike { View::Tree } else { View::Usual };
    Ok(TwoParses {
        how_many: parsed.parses.count()?.of_things("parse"),
        trees: both.map(|parse| parse.plain_tree(&parsed.parser.model).map(|tree| tree.penn())),
        draw_alike: ambiguity::draw_alike(&parsed.parser.model, both),
        drawings: both.map(|parse| parses::drawing(&settings, parsed, parse, view)),
    })
}

fn contrast(session: &mut Session, mut arguments: Arguments) -> Result<Report> {
    let first = arguments.word().ok_or_else(|| arguments.misuse("the name of a grammar is missing"))?;
    let second = arguments.take(|word| word.parse::<usize>().is_err().then_some(word));
    let longest = arguments.number().unwrap_or(USUAL_CONTRASTED).min(LONGEST_CONTRASTED);
    arguments.end()?;
    let names = second.map_or([session.name(), first], |second| [first, second]);
    let places = [find_grammar(session, names[0])?, find_grammar(session, names[1])?];
    let grammars = places.map(|place| &*session.drafts[place].prepared);
    Ok(Report::new(&contrast::search(grammars, names, longest)?))
}
