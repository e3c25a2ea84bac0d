//! `bilex parse`: a filter from sentences to parses.

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::Arc;

use super::arguments::Parse;
use super::sentences::{Sentences, Source, answer_line};
use crate::language::formats::conllu::Sentence;
use crate::language::syntax::text;
use crate::parse::forest::Keep;
use crate::parse::lattice::tokens::{Cutting, Tokeniser, Tokens};
use crate::parse::model::{Capability, Model};
use crate::parse::{Extent, Parser, Request};
use crate::report::render::picture::{self, Format, Image};
use crate::report::render::{self, Style};
use crate::report::{Page, Report};
use crate::session::Session;
use crate::session::settings::Settings;
use crate::session::views::parses::{self, View};
use crate::session::views::{conllu, pictures};
use crate::support::error::{Error, Result};
use crate::support::limits::Limit;
use crate::support::view::Block;
use crate::support::{parallel, wording};
use crate::terminal::console::{self, Console};

struct Filter<'a> {
    parser: &'a Arc<Parser>,
    settings: Settings,
    tokeniser: Tokeniser,
    request: Request,
    format: &'a str,
    style: Style,
    file: &'a Path,
    gold_tags: bool,
}

/// One sentence, ready to be parsed.
struct Job {
    tokens: Tokens,
    /// Its `sent_id`, unless it has one.
    id: String,
    /// What it was read from, if that was CoNLL-U.
    read: Option<Sentence>,
}

/// What is written for a sentence. Every sentence has one, so that the output lines up with the input.
#[derive(Default)]
struct Answer {
    text: String,
    image: Option<Image>,
    error: Option<Error>,
    /// What is counted, and told at the end.
    doubts: Vec<&'static str>,
    line: usize,
}

const UNPARSED: &str = "had no parse, and got a chain of `dep` under `# no parse`";
const SEVERAL_ROOTS: &str = "had more than one root in the input";
const UNUSED_TAGS: &str = "had a tag that is missing, or that the grammar lacks, so the parser chose";

pub fn parse(arguments: &Parse, session: &mut Session, console: &mut Console) -> Result<()> {
    let jobs = arguments.batch.apply(session)?;
    let named = if console.is_json { Some("json") } else { arguments.format.as_deref() };
    if named == Some("count") && arguments.best {
        return Err(Error::usage("--best does not count, so it does not go with --format count"));
    }
    let input = Sentences::open(arguments.sentences.as_deref())?;
    let file = input.name;
    super::load_quietly(session, &arguments.grammar)?;
    let (prepared, settings) = (session.prepared(), session.settings);
    if prepared.grammar.kind().is_none() {
        return Err(Error::usage(format!("{} has no rules, automata or links", arguments.grammar.display())));
    }
    let parser = prepared.parser()?;
    if let Some(algorithm) = settings.algorithm {
        algorithm.check_grammar(&parser.model)?;
    }
    let sources = input.recognised(&settings);
    let format = named.unwrap_or(if sources.is_conllu { "conllu" } else { "tsv" });
    let wants_count = !arguments.best && matches!(format, "tsv" | "count" | "json" | "text");
    if wants_count && settings.beam.is_some() {
        return Err(Error::usage("a beam loses parses, so it needs --best"));
    } else if arguments.gold_tags && !sources.is_conllu {
        return Err(Error::usage(format!("--gold-tags takes the tags of CoNLL-U, and {} is not that", file.display()))
            .hint("in plain text, a tag follows its word, as in saw/VERB"));
    } else if format == "conllu" {
        parser.model.require(Capability::Trees)?;
    }
    let request = settings.request(if wants_count { Keep::All } else { Keep::Best });
    parser.prepare(request)?;
    if let Some(beam) = settings.beam {
        console.aside(
            &[Block::Line(format!("note: pruning with a beam of {beam:e}, so better parses may be missed"))],
            &settings,
        );
    }
    let (tokeniser, style) = (session.tokeniser(), console.style(&settings));
    let filter = Filter { parser, settings, tokeniser, request, format, style, file, gold_tags: arguments.gold_tags };
    filter.run(sources.all, jobs, console)
}

impl Filter<'_> {
    fn run(&self, sources: impl Iterator<Item = Source> + Send, jobs: usize, console: &mut Console) -> Result<()> {
        let mut pending = String::new();
        let mut images = Vec::new();
        let mut lines_in_doubt: BTreeMap<&str, (usize, usize)> = BTreeMap::new();
        let work = |(source, number)| self.answer(source, number);
        let outcome = parallel::in_order(sources.zip(1..), jobs, work, |answer: Answer, has_more| {
            if let Some(error) = answer.error {
                console.status = 2;
                if self.format == "json" {
                    pending += &console::json_line(&Err(error));
                } else {
                    console.aside(&error.blocks(), &self.settings);
                }
            }
            for doubt in answer.doubts {
                let (count, _first) = lines_in_doubt.entry(doubt).or_insert((0, answer.line));
                *count += 1;
            }
            images.extend(answer.image);
            pending += &answer.text;
            if !has_more {
                console.write(&std::mem::take(&mut pending));
            }
            Ok(())
        });
        // A document states its size first, so nothing of it can be written before the input ends.
        if !images.is_empty() {
            console.write(&picture::images_svg(&images));
        }
        let mut notes = Page::default();
        for (doubt, (count, first)) in lines_in_doubt {
            let sentences = wording::counted(count, "sentence");
            notes.warn(format!("{sentences} {doubt}; the first is at {}:{first}", self.file.display()));
        }
        console.aside(&notes.blocks, &self.settings);
        outcome
    }

    fn answer(&self, source: Source, number: usize) -> Answer {
        let mut answer = Answer::default();
        let job = match source {
            Source::Line(line, place) => {
                answer.line = place;
                let tokens = answer_line(self.file, place, line, |line| self.tokens(line));
                tokens.map(|tokens| Job { tokens, id: number.to_string(), read: None })
            }
            Source::Conllu(sentence) if sentence.mistake.is_some() || sentence.words().is_empty() => {
                return self.passed_on(sentence);
            }
            Source::Conllu(sentence) => Ok(self.job(sentence, number, &mut answer)),
        };
        match job {
            Err(error) => {
                self.stand_in("error", None, &mut answer);
                answer.error = Some(error);
            }
            Ok(mut job) => {
                if let Err(error) = self.parse(&mut job, &mut answer) {
                    self.stand_in("error", Some(&mut job), &mut answer);
                    answer.error = Some(error.in_file(&self.file.to_string_lossy(), answer.line));
                }
            }
        }
        answer
    }

    /// Lines of CoNLL-U that cannot be parsed go out as they came in.
    fn passed_on(&self, mut sentence: Sentence) -> Answer {
        let mut answer = Answer { error: sentence.mistake.take(), ..Answer::default() };
        if answer.error.is_some() {
            self.stand_in("error", None, &mut answer);
            sentence.remove_comment(conllu::ERROR);
            sentence.add_comment(conllu::ERROR);
            sentence.require_column("HEAD");
            sentence.require_column("DEPREL");
        }
        if self.format == "conllu" {
            answer.text = sentence.written();
        }
        answer
    }

    fn tokens(&self, line: &str) -> Result<Tokens> {
        self.settings.limits.check(Limit::Line, line.len())?;
        self.tokeniser.tokens(&self.parser.model, &text::normalise(line))
    }

    fn job(&self, sentence: Sentence, number: usize, answer: &mut Answer) -> Job {
        let words = sentence.words();
        answer.line = sentence.lines[words[0]].number;
        let tags: Vec<Option<String>> =
            words.iter().map(|&word| sentence.tag(word).filter(|_| self.gold_tags)).collect();
        let given = words.iter().zip(&tags).map(|(&word, tag)| (sentence.get(word, "FORM"), tag.as_deref()));
        let tokens = self.tokeniser.given(&self.parser.model, given);
        let is_picked = |(token, tag): (&String, &Option<String>)| {
            tag.as_ref().is_some_and(|tag| token.ends_with(&format!("/{tag}")))
        };
        if self.gold_tags && !tokens.iter().zip(&tags).all(is_picked) {
            answer.doubts.push(UNUSED_TAGS);
        }
        let roots = words.iter().filter(|&&word| sentence.get(word, "HEAD") == "0").count();
        // Some tokenisers write 0 for every head, and mean nothing by it.
        if roots > 1 && (roots < words.len() || sentence.get(words[0], "DEPREL") != "_") {
            answer.doubts.push(SEVERAL_ROOTS);
        }
        // A bare number might be another sentence's id.
        Job { tokens, id: format!("bilex-{number}"), read: Some(sentence) }
    }

    /// `what` is "error" or "no parse".
    fn stand_in(&self, what: &str, job: Option<&mut Job>, answer: &mut Answer) {
        answer.text = match (self.format, job) {
            ("conllu", Some(job)) => {
                let sentence = job.read.take().unwrap_or_else(|| conllu::of_tokens(&job.tokens));
                conllu::unparsed(sentence, &job.id, &format!("# {what}"))
            }
            ("conllu", None) => format!("# {what}\n\n"),
            ("svg", _) => return answer.image = Some(Image::remark(what)),
            ("json", _) => String::new(),
            ("tsv", _) => format!("{}\t\t\n", if what == "error" { what } else { "0" }),
            ("count", _) => format!("# {what}\n"),
            ("latex", _) => format!("% {what}\n"),
            _ => format!("({what})\n"),
        };
    }

    fn parse(&self, job: &mut Job, answer: &mut Answer) -> Result<()> {
        let tokens = &job.tokens;
        let parser = &*self.parser.for_sentence(tokens, Extent::Parses)?;
        let model = &parser.model;
        if self.format == "count" {
            let count = parser.parse(tokens, self.request)?.count()?;
            // Spaces between the pieces would rule out some of the ways to cut it.
            let keeps_spacing = self.tokeniser.cutting == Cutting::Grammar;
            let sentence =
                if keeps_spacing { tokens.as_typed(0..tokens.len()) } else { tokens.each_as_typed().join(" ") };
            answer.text = self.verbatim(format!("{count} : {sentence}"));
            return Ok(());
        }
        let (summary, _) = parser.summarise(tokens, self.request)?;
        if self.format == "json" {
            answer.text = console::json_line(&Ok(Report::new(&summary.outcome(parser, tokens))));
            return Ok(());
        }
        let Some(best) = summary.best.as_ref().filter(|best| self.format != "conllu" || !best.words.is_empty()) else {
            answer.doubts.extend((self.format == "conllu").then_some(UNPARSED));
            self.stand_in("no parse", Some(job), answer);
            return Ok(());
        };
        match self.format {
            "svg" => answer.image = Some(pictures::parse_image(&self.settings, model, tokens, best)),
            "latex" => {
                answer.text = parses::formatted(&self.settings, model, tokens, best, Format::Latex, View::Usual)?
            }
            "conllu" => {
                let is_one_each =
                    best.alignment(tokens).iter().all(|run| run.tokens.len() == 1 && run.words.len() == 1);
                if job.read.is_some() && !is_one_each {
                    return Err(Error::not_applicable(
                        "the best parse has other words than the file, so its heads do not fit",
                    )
                    .hint(
                        "a transducer has split, joined or dropped some; parse the plain text, or use --format json",
                    ));
                }
                let sentence = job.read.take().unwrap_or_else(|| conllu::of_words(model, tokens, best));
                answer.text = conllu::parsed(sentence, &job.id, model, best);
            }
            "tsv" => {
                let count = summary.count.as_ref().map_or_else(|| "1".to_owned(), ToString::to_string);
                let weight = summary.log_best.map(|log| format!("{log:.6}")).unwrap_or_default();
                answer.text = format!("{count}\t{weight}\t{}", self.one_line(model, tokens, best));
            }
            "text" => {
                let mut page = Page::default();
                page.line(format!("{}; the best weighs {}", summary.how_many("parse"), wording::weight(best.weight)));
                parses::drawing_of(&self.settings, parser, tokens, best, View::Usual).write(&mut page);
                answer.text = render::text(&page.blocks, self.style);
            }
            _ => answer.text = self.one_line(model, tokens, best),
        }
        Ok(())
    }

    fn verbatim(&self, text: String) -> String {
        render::text(&[Block::Verbatim(text)], Style { colour: false, ..self.style })
    }

    /// Penn brackets, or a linkage's links.
    fn one_line(&self, model: &Model, tokens: &Tokens, parse: &crate::parse::Parse) -> String {
        if let Some(brackets) = parses::brackets(model, tokens, parse) {
            return self.verbatim(brackets);
        }
        let view = parse.arcs(model);
        let links =
            view.arcs.iter().map(|arc| format!("{}-{}-{}", view.number(arc.from), arc.label, view.number(arc.to)));
        self.verbatim(links.collect::<Vec<_>>().join(" "))
    }
}
