//! `bilex parse --scores`: a filter from JSON lines of arc scores to parses.

use std::path::Path;
use std::sync::Arc;

use super::arguments::Parse;
use super::sentences::{Sentences, answer_line};
use crate::parse::forest::Keep;
use crate::parse::lattice::tokens::{Tokeniser, Tokens};
use crate::parse::prepared::Prepared;
use crate::parse::{Extent, Parser, Request, scores};
use crate::report::Report;
use crate::report::answers::parsing::scores::Decoded;
use crate::report::answers::parsing::sentence::Outcome;
use crate::session::Session;
use crate::session::scores::{Given, Manner, Scored};
use crate::session::views::{conllu, parses};
use crate::support::error::{Error, Result};
use crate::support::limits::Limit;
use crate::support::{interrupt, parallel};
use crate::terminal::console::{self, Console};

struct Decoder {
    prepared: Arc<Prepared>,
    tokeniser: Tokeniser,
    request: Request,
    top: Option<usize>,
    wants_marginals: bool,
}

pub fn parse(arguments: &Parse, scores: &Path, session: &mut Session, console: &mut Console) -> Result<()> {
    let jobs = arguments.batch.apply(session)?;
    let format = arguments.format.as_deref().filter(|_| !console.is_json).unwrap_or("json");
    let is_conllu = format == "conllu";
    let is_best = arguments.best || is_conllu;
    if format != "json" && !is_conllu {
        return Err(Error::usage(format!("--scores answers as json or conllu, not as {format}"))
            .hint("at the prompt, `:draw` writes a scored parse in the other formats"));
    } else if is_conllu && (arguments.top.is_some() || arguments.marginals) {
        return Err(Error::usage("CoNLL-U holds only the best parse").hint("--top and --marginals need --format json"));
    } else if !is_best && session.settings.beam.is_some() {
        return Err(Error::usage("a beam loses parses, so it needs --best"));
    }
    let input = Sentences::open(Some(scores))?;
    let name = input.name;
    if arguments.grammar.as_os_str() != "-" {
        super::load_quietly(session, &arguments.grammar)?;
        if session.prepared().grammar.kind().is_none() {
            return Err(Error::usage(format!("{} has no rules or automata", arguments.grammar.display()))
                .hint("leave it out to decode with no grammar"));
        }
        scores::require_heads(session.prepared().model()?)?;
    }
    let decoder = Decoder {
        prepared: session.prepared(),
        tokeniser: session.tokeniser(),
        request: session.settings.request(if is_best { Keep::Best } else { Keep::All }),
        top: arguments.top.map(|top| top as usize),
        wants_marginals: arguments.marginals,
    };
    let work = |(line, number)| {
        let answer = |line: &str| decoder.answer(line, is_conllu.then_some(number));
        answer_line(name, number, line, answer)
    };
    let settings = session.settings;
    let mut pending = String::new();
    parallel::in_order(input.lines(&settings), jobs, work, |answer, has_more| {
        pending += &answer.unwrap_or_else(|error| {
            console.status = 2;
            if is_conllu {
                console.aside(&error.blocks(), &settings);
                return format!("{}\n\n", conllu::ERROR);
            }
            console::json_line(&Err(error))
        });
        if !has_more {
            console.write(&std::mem::take(&mut pending));
        }
        Ok(())
    })
}

impl Decoder {
    /// As CoNLL-U if it is given a `sent_id`, and otherwise as JSON.
    fn answer(&self, line: &str, sent_id: Option<usize>) -> Result<String> {
        self.prepared.limits.check(Limit::Line, line.len())?;
        let (given, sentence) = Given::leading(line, Manner::default())?;
        if !sentence.is_empty() {
            return Err(Error::syntax("the line goes on after its JSON value").hint("write one object on each line"));
        }
        let scored = Scored::new(given, "", &self.prepared, self.tokeniser)?;
        let prepared = scored.grammar(&self.prepared)?;
        let tokens = scored.tokens(prepared.model()?, self.tokeniser);
        let parser = &*prepared.parser()?.for_sentence(&tokens, Extent::Parses)?;
        let Some(id) = sent_id.map(|id| id.to_string()) else {
            return Ok(console::json_line(&Ok(Report::new(&self.decoded(parser, tokens)?))));
        };
        let model = &parser.model;
        Ok(match parser.summarise(&tokens, self.request)?.0.best {
            Some(best) => conllu::parsed(conllu::of_words(model, &tokens, &best), &id, model, &best),
            None => conllu::unparsed(conllu::of_tokens(&tokens), &id, conllu::NO_PARSE),
        })
    }

    fn decoded(&self, parser: &Parser, tokens: Tokens) -> Result<Decoded> {
        let mut trees = None;
        let mut marginals = None;
        let summary = if self.top.is_none() && !self.wants_marginals {
            parser.summarise(&tokens, self.request)?.0
        } else {
            let mut all = parser.parse_ranked(&tokens, self.request)?;
            for rank in 0..self.top.unwrap_or(0) {
                interrupt::check()?;
                let trees = trees.get_or_insert_with(Vec::new);
                let Some(parse) = all.nth(&parser.model, rank)? else { break };
                trees.push(parses::ranked(parser, &tokens, rank, &parse));
            }
            marginals = self.wants_marginals.then(|| all.arc_marginals()).transpose()?;
            all.full_summary(&parser.model)?
        };
        let outcome = Outcome { scored: true, ..summary.outcome(parser, &tokens) };
        Ok(Decoded { outcome, trees, marginals, tokens: tokens.to_vec() })
    }
}
