//! Why a sentence has no parse, or not the one that was meant; and applying a repair.

use super::{Arguments, Command, Effect, Report, Session, Takes};
use crate::debug::linkage;
use crate::debug::why::{self, Meant};
use crate::language::grammar::{Body, Cutting, Statement, Unkeyed};
use crate::language::syntax::brackets;
use crate::parse::Request;
use crate::parse::forest::Keep;
use crate::report::answers::debugging::failure::{Cause, UnknownWord};
use crate::report::answers::debugging::why::{Applied, Intended, Why};
use crate::report::answers::grammars::Echo;
use crate::session::last::{Parsed, Sentence};
use crate::session::record::Place;
use crate::session::views::retry::{self, Offer};
use crate::session::views::sentence;
use crate::support::error::{Error, Result};

pub static COMMANDS: &[Command] = &[
    Command {
        usage: ":why [SENTENCE | (TREE) | heads N...]",
        summary: "explain a failure, and offer repairs",
        details: "Alone, it takes the last sentence. Given a tree in brackets, or the last sentence's heads with 0 for the root, it names the step that is lacking or the weights that made that parse lose.",
        example: ":why she saw",
        effect: Effect::Looks,
        takes: Takes::Sentence,
        run: why,
    },
    Command {
        usage: ":apply [N]",
        summary: "add the statements of a repair",
        details: "The first that `:why` offered, unless N picks another.",
        example: ":apply 1",
        effect: Effect::Makes,
        takes: Takes::Nothing,
        run: apply,
    },
];

fn why(session: &mut Session, arguments: Arguments) -> Result<Report> {
    let text = arguments.text;
    if let Some(heads) = heads(text) {
        let sentence = session.last_sentence()?;
        let tokens = session.tokens(&sentence.text)?;
        if !tokens.overlapping.is_empty() {
            return Err(Error::not_applicable("the last sentence can be cut into words in several ways")
                .hint("give the tree instead, or type the sentence with spaces between its words"));
        }
        return Ok(Report::new(&of_intended(session, sentence, &tokens, Meant::Heads(heads))?));
    }
    let is_word = |token: &str| session.prepared().model().is_ok_and(|model| model.layers.senses(token).is_some());
    if text.starts_with('(') && text.ends_with(')') && !text.split_whitespace().next().is_some_and(is_word) {
        let tree = brackets::one_tree(text)?;
        let spelt =
            |word: &str| if is_word(word) { word.to_owned() } else { word.replace("-LRB-", "(").replace("-RRB-", ")") };
        let tokens: Vec<String> = brackets::words(&tree).into_iter().map(spelt).collect();
        let sentence = Sentence { text: text_of(session, &tokens), category: None };
        return Ok(Report::new(&of_intended(session, sentence, &tokens, Meant::Tree(tree))?));
    }
    let sentence =
        if text.is_empty() { session.last_sentence()? } else { Sentence { text: text.to_owned(), category: None } };
    Ok(Report::new(&of_sentence(session, &sentence)?))
}

/// The last sentence if these tokens are one way to cut it, so that they meet their rivals from the other ways.
fn text_of(session: &Session, tokens: &[String]) -> String {
    let is_cut_so = |text: &String| {
        session.tokeniser().cutting == Cutting::Grammar
            && text.split_whitespace().collect::<String>() == tokens.concat()
    };
    let last = session.last.sentence.as_ref().map(|last| last.text.clone());
    last.filter(is_cut_so).unwrap_or_else(|| tokens.join(" "))
}

/// The numbers in `heads 2 0 2`.
fn heads(text: &str) -> Option<Vec<usize>> {
    let words = text.strip_prefix("heads")?.split([' ', ',', '\t']).filter(|word| !word.is_empty());
    words.map(|word| word.parse().ok()).collect::<Option<Vec<usize>>>().filter(|heads| !heads.is_empty())
}

/// Found by whatever is fastest, with a tie going as it does under the chosen algorithm.
fn best_parse<'a>(session: &'a mut Session, sentence: &Sentence) -> Result<&'a mut Parsed> {
    let setting = session.settings.algorithm;
    let parsed = session.parse(sentence.clone(), Request::BEST)?;
    if setting.is_some() && parsed.parses.is_accepted() {
        parsed.parser.rank_as(&mut parsed.parses, &parsed.tokens, setting)?;
    }
    Ok(parsed)
}

fn of_sentence(session: &mut Session, sentence: &Sentence) -> Result<Why> {
    let prepared = session.prepared_for(sentence)?;
    let parsed = best_parse(session, sentence)?;
    if parsed.parses.is_accepted() {
        return Ok(Why { accepted: true, broken: linkage::broken(&parsed.parser, &parsed.tokens)?, ..Why::default() });
    }
    if session.is_forbidden_by_scores(sentence)? {
        return Err(Error::not_applicable("the grammar allows this sentence, but its arc scores forbid every parse")
            .hint("no statement can mend that; `:scores off` drops them"));
    }
    let (mut answer, mut offers) = why::rejected(&prepared, session.tokeniser(), &sentence.text, session.patience())?;
    if let Some(rejection) = &mut answer.rejection
        && let Some(offer) = retry::offer(session, &prepared, &sentence.text)?
    {
        let (causes, is_spaced) = (&mut rejection.failure.causes, rejection.failure.tokens.len() > 2);
        causes.retain(|cause| !matches!(cause, Cause::Settings(_)));
        match (offer, &mut offers) {
            (Offer::Repair(repair, statements), Some(offers)) => {
                let is_likely = repair.breaks.is_empty() && !(is_spaced && spells_out_a_new_word(causes, &statements));
                let place = if is_likely { 0 } else { offers.len() };
                answer.repairs.insert(place, repair);
                offers.insert(place, statements);
            }
            (Offer::Repair(..), None) => {}
            (Offer::Advice(reading), _) => causes.push(Cause::Otherwise {
                manner: reading.manner(),
                without: reading.without,
                lines: reading.lines,
            }),
        }
    }
    if let Some(offers) = offers {
        session.last.repairs = offers;
    }
    Ok(answer)
}

/// A grammar that has the letters as words can spell out a word that it lacks, which mends nothing.
fn spells_out_a_new_word(causes: &[Cause], statements: &[Statement]) -> bool {
    let chops = |own: &Statement| matches!(own.body, Body::Tokens(Unkeyed(Cutting::Grammar | Cutting::Characters)));
    let is_word = |word: &UnknownWord| word.token.chars().all(char::is_lowercase);
    let lacks_words = |cause: &Cause| matches!(cause, Cause::UnknownWords { words, .. } if words.iter().all(is_word));
    statements.iter().any(chops) && causes.iter().any(lacks_words)
}

fn of_intended(session: &mut Session, sentence: Sentence, tokens: &[String], meant: Meant) -> Result<Intended> {
    if session.scored(&sentence.text).is_some() {
        return Err(Error::not_applicable("this weighs a parse by the grammar alone, and the sentence has arc scores")
            .hint("`:scores off` drops them"));
    }
    let prepared = session.prepared_for(&sentence)?;
    let outcome = why::build(&prepared, tokens, meant)?;
    let parsed = best_parse(session, &sentence)?;
    let (answer, offers) = why::intended(&prepared, tokens, outcome, || Ok((parsed.nth(0)?, parsed.tokens.clone())))?;
    if let Some(offers) = offers {
        session.last.repairs = offers;
    }
    Ok(answer)
}

fn apply(session: &mut Session, mut arguments: Arguments) -> Result<Report> {
    let number = arguments.index().unwrap_or(0);
    arguments.end()?;
    let statements = session.last.repairs.get(number).cloned().ok_or_else(|| {
        Error::usage(format!("there is no repair {}", number + 1)).hint("`:why` offers them for the last sentence")
    })?;
    let echo = Echo::of(&statements.iter().collect::<Vec<_>>());
    let lines = statements.iter().map(Statement::to_string).collect();
    session.install(arguments.line, Place::Added, statements)?;
    // The repair is in, whatever becomes of showing its effect.
    let effect = session.last_sentence().and_then(|last| sentence::parse(session, last, Keep::All)).ok();
    Ok(Report::new(&Applied { statements: lines, echo, effect }))
}
