//! `bilex parse`: a filter from sentences to parses.

use std::fs::File;
use std::io::{self, BufRead, BufReader};
use std::path::Path;
use std::sync::Arc;

use super::arguments::Parse;
use crate::language::formats::stream::Lines;
use crate::language::syntax::text;
use crate::parse::forest::Keep;
use crate::parse::lattice::tokens::{Cutting, Tokeniser, Tokens};
use crate::parse::{Extent, Parser, Request};
use crate::report::Report;
use crate::report::render::picture::{self, Format, Image};
use crate::report::render::{self, Style};
use crate::session::Session;
use crate::session::settings::Settings;
use crate::session::views::parses::{self, View};
use crate::session::views::pictures;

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
}

/// A filter's input, with one sentence on each line.
pub struct Sentences<'a> {
    pub name: &'a Path,
    input: Box<dyn BufRead + Send>,
}

impl Sentences<'_> {
    /// Standard input, if there is no path or it is `-`.
    pub fn open(path: Option<&Path>) -> Result<Sentences<'_>> {
        let path = path.filter(|path| path.as_os_str() != "-");
        let input: Box<dyn BufRead + Send> = match path {
            Some(path) => Box::new(BufReader::new(File::open(path).map_err(|cause| Error::io("read", path, &cause))?)),
            None => Box::new(BufReader::new(io::stdin())),
        };
        Ok(Sentences { name: path.unwrap_or(Path::new("input")), input })
    }

    /// Those that are not blank, with their line numbers, up to the first that cannot be read.
    pub fn lines(self, settings: &Settings) -> impl Iterator<Item = (io::Result<String>, usize)> + Send + use<> {
        let mut has_failed = false;
        let lines = Lines::new(self.input, settings.limits.get(Limit::Line))
            .take_while(move |line| !std::mem::replace(&mut has_failed, line.is_err()));
        lines.zip(1..).filter(|(line, _)| !line.as_ref().is_ok_and(|line| text::normalise(line).trim().is_empty()))
    }
}

pub fn parse(arguments: &Parse, session: &mut Session, console: &mut Console) -> Result<()> {
    let jobs = arguments.batch.apply(session)?;
    let format = if console.is_json { "json" } else { arguments.format.as_str() };
    let wants_count = !arguments.best && matches!(format, "tsv" | "count" | "json" | "text");
    if format == "count" && arguments.best {
        return Err(Error::usage("--best does not count, so it does not go with --format count"));
    } else if wants_count && session.settings.beam.is_some() {
        return Err(Error::usage("a beam loses parses, so it needs --best"));
    }
    let input = Sentences::open(arguments.sentences.as_deref())?;
    let name = input.name;
    super::load_quietly(session, &arguments.grammar)?;
    let (prepared, settings) = (session.prepared(), session.settings);
    if prepared.grammar.kind().is_none() {
        return Err(Error::usage(format!("{} has no rules, automata or links", arguments.grammar.display())));
    }
    let (parser, request) = (prepared.parser()?, settings.request(if wants_count { Keep::All } else { Keep::Best }));
    if let Some(algorithm) = request.algorithm {
        algorithm.check_grammar(&parser.model)?;
    }
    parser.prepare(request)?;
    if let Some(beam) = settings.beam {
        console.aside(
            &[Block::Line(format!("note: pruning with a beam of {beam:e}, so better parses may be missed"))],
            &settings,
        );
    }
    let filter =
        Filter { parser, settings, tokeniser: session.tokeniser(), request, format, style: console.style(&settings) };
    let sentences = input.lines(&settings);
    if format == "svg" {
        // A document states its size first, so nothing can be written before the input ends.
        let mut images = Vec::new();
        let work = |(line, number)| answer_line(name, number, line, |line| filter.image(line));
        let outcome = parallel::in_order(sentences, jobs, work, |image, _| {
            images.push(image.unwrap_or_else(|error| {
                console.status = 2;
                console.aside(&error.blocks(), &settings);
                Image::remark("error")
            }));
            Ok(())
        });
        if !images.is_empty() {
            console.write(&picture::images_svg(&images));
        }
        return outcome;
    }
    let work = |(line, number)| answer_line(name, number, line, |line| filter.answer(line));
    let mut pending = String::new();
    parallel::in_order(sentences, jobs, work, |answer, has_more| {
        pending += &answer.unwrap_or_else(|error| {
            console.status = 2;
            if format == "json" {
                return console::json_line(&Err(error));
            }
            console.aside(&error.blocks(), &settings);
            filter.in_place_of_parse("error")
        });
        if !has_more {
            console.write(&std::mem::take(&mut pending));
        }
        Ok(())
    })
}

/// Any error is given the place of the line.
pub fn answer_line<T>(
    file: &Path,
    number: usize,
    line: io::Result<String>,
    answer: impl Fn(&str) -> Result<T>,
) -> Result<T> {
    let line = line.map_err(|cause| Error::io("read", file, &cause));
    line.and_then(|line| answer(&line)).map_err(|error| error.in_file(&file.to_string_lossy(), number))
}

impl Filter<'_> {
    /// Every sentence has an answer, so that the output lines up with the input.
    fn in_place_of_parse(&self, what: &str) -> String {
        match self.format {
            "tsv" => format!("{what}\t\t\n"),
            "conllu" => format!("# {what}\n\n"),
            "count" => format!("# {what}\n"),
            "latex" => format!("% {what}\n"),
            _ => format!("({what})\n"),
        }
    }

    fn tokens(&self, line: &str) -> Result<Tokens> {
        self.settings.limits.check(Limit::Line, line.len())?;
        self.tokeniser.tokens(&self.parser.model, &text::normalise(line))
    }

    /// The tokens before their case was folded.
    fn as_typed(&self, line: &str, tokens: Tokens) -> Result<Tokens> {
        if self.tokeniser.cutting == Cutting::Grammar {
            return Ok(tokens);
        }
        let line = text::normalise(line);
        let typed = self.tokeniser.as_typed(&self.parser.model, &line)?;
        Ok(Tokens::from(typed.into_iter().map(str::to_owned).collect::<Vec<_>>()))
    }

    fn image(&self, line: &str) -> Result<Image> {
        let tokens = self.tokens(line)?;
        let parser = self.parser.for_sentence(&tokens, Extent::Parses)?;
        let (summary, _) = parser.summarise(&tokens, self.request)?;
        let Some(best) = &summary.best else { return Ok(Image::remark("no parse")) };
        Ok(pictures::parse_image(&self.settings, &parser.model, best))
    }

    fn answer(&self, line: &str) -> Result<String> {
        let tokens = self.tokens(line)?;
        let parser = &*self.parser.for_sentence(&tokens, Extent::Parses)?;
        let model = &parser.model;
        if self.format == "count" {
            let count = parser.parse(&tokens, self.request)?.count()?;
            // Spaces between the pieces would rule out some of the ways to cut it.
            let sentence = if self.tokeniser.cutting == Cutting::Grammar {
                line.trim().into()
            } else {
                self.as_typed(line, tokens)?.join(" ")
            };
            return Ok(self.verbatim(format!("{count} : {sentence}")));
        }
        let (summary, _) = parser.summarise(&tokens, self.request)?;
        let number = || summary.count.as_ref().map_or_else(|| "1".to_owned(), ToString::to_string);
        Ok(match (self.format, &summary.best) {
            ("json", _) => console::json_line(&Ok(Report::new(&summary.outcome(parser, &tokens)))),

            ("tsv", None) => self.in_place_of_parse("0"),
            (_, None) => self.in_place_of_parse("no parse"),
            ("tsv", Some(best)) => {
                let weight = summary.log_best.map(|log| format!("{log:.6}")).unwrap_or_default();
                format!("{}\t{weight}\t{}", number(), self.one_line(model, best))
            }
            ("text", Some(best)) => {
                let found = format!("{}; the best weighs {}", summary.how_many("parse"), wording::weight(best.weight));
                render::text(
                    &[Block::Line(found), parses::picture(&self.settings, model, best, View::Usual)],
                    self.style,
                )
            }
            (name, Some(best)) => match Format::named(name) {
                None | Some(Format::Brackets) => self.one_line(model, best),
                Some(format) => {
                    let typed = self.as_typed(line, tokens)?;
                    parses::formatted(&self.settings, model, &typed, best, format, View::Usual)?
                }
            },
        })
    }

    fn verbatim(&self, text: String) -> String {
        render::text(&[Block::Verbatim(text)], Style { colour: false, ..self.style })
    }

    /// Penn brackets, or a linkage's links.
    fn one_line(&self, model: &crate::parse::model::Model, parse: &crate::parse::Parse) -> String {
        if let Some(tree) = parse.plain_tree(model) {
            return self.verbatim(tree.penn());
        }
        let links = parse.arcs(model).arcs.into_iter().map(|arc| format!("{}-{}-{}", arc.from, arc.label, arc.to));
        self.verbatim(links.collect::<Vec<_>>().join(" "))
    }
}
