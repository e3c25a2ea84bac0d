//! Pictures for papers and slides, and parses in other tools' formats.

use std::path::Path;

use super::grammars::written;
use super::{Arguments, Command, Effect, Report, Session, Takes};
use crate::parse::Algorithm;
use crate::parse::forest::Keep;
use crate::report::answers::parsing::parses::Source;
use crate::report::render::picture::{self, Format};
use crate::session::graphs;
use crate::session::last::Parsed;
use crate::session::views::features::{self, Wanted};
use crate::session::views::parses::{self, View};
use crate::session::views::{charts::Extent, pictures, prefixes};
use crate::support::error::{Error, Kind, Result};
use crate::support::wording;

/// How many items a picture of a chart may have. TeX runs out of memory long before a browser does.
const MOST_IN_SVG: usize = 10_000;
const MOST_IN_LATEX: usize = 1000;

pub static COMMANDS: &[Command] = &[Command {
    usage: ":draw [WHAT] [N] FILE [--used] [--all] [--force]",
    summary: "write a picture as LaTeX, SVG, DOT and more",
    details: "WHAT is tree or deps, as .tex, .svg, .conllu or .ptb; chart [ALGORITHM], as .svg or .tex; trace [ALGORITHM], as an .html page that steps through the inferences; table KIND or features [NODE], as .svg or .tex; surprisal, as .svg or .tex, of the prefix or of one or two quoted sentences after FILE; or forest, lattice or automaton WORD, as .dot. N picks the parse. In a chart, --used keeps that parse's items alone, and --all adds those that textbooks leave out. An ending alone, such as tex, prints the text instead.",
    example: ":draw tree tex",
    effect: Effect::Writes,
    takes: Takes::File,
    run: draw,
}];

#[derive(Clone, Copy)]
enum Subject<'a> {
    Parse(View),
    Chart(Option<&'static Algorithm>),
    Trace(Option<&'static Algorithm>),
    Forest,
    Lattice,
    Automaton(&'a str),
    Table(&'a str),
    Features(Option<Wanted<'a>>),
    /// Of the sentences that follow the file's name.
    Surprisal([Option<&'a str>; 2]),
}

const SUBJECTS: [(&str, Subject); 10] = [
    ("tree", Subject::Parse(View::Tree)),
    ("deps", Subject::Parse(View::Arcs)),
    ("chart", Subject::Chart(None)),
    ("trace", Subject::Trace(None)),
    ("forest", Subject::Forest),
    ("lattice", Subject::Lattice),
    ("automaton", Subject::Automaton("")),
    ("table", Subject::Table("")),
    ("features", Subject::Features(None)),
    ("surprisal", Subject::Surprisal([None; 2])),
];

fn subject_named(word: &str) -> Option<Subject<'static>> {
    SUBJECTS.iter().find(|(name, _)| *name == word).map(|&(_, subject)| subject)
}

fn subject<'a>(arguments: &mut Arguments<'a>) -> Option<Subject<'a>> {
    let algorithm = |word| Algorithm::named(word).ok().flatten();
    match arguments.take(subject_named)? {
        Subject::Chart(_) => Some(Subject::Chart(arguments.take(algorithm))),
        Subject::Trace(_) => Some(Subject::Trace(arguments.take(algorithm))),
        Subject::Automaton(_) => Some(Subject::Automaton(arguments.word().unwrap_or_default())),
        Subject::Table(_) => Some(Subject::Table(arguments.word().unwrap_or_default())),
        Subject::Features(_) => {
            // The last word is the file, and so is all that is in quotes at the end.
            let mut ahead = Arguments { home: None, ..*arguments };
            let names_node = ahead.word().is_some() && !ahead.text.is_empty();
            Some(Subject::Features(if names_node { super::viewing::node(arguments) } else { None }))
        }
        other => Some(other),
    }
}

/// A file name may hold spaces, so a word that was meant as something else would become part of it.
fn check_file_name(arguments: &Arguments, subject: Option<Subject>) -> Result<()> {
    let (first, rest) = super::split(arguments.text);
    if rest.is_empty() || rest.starts_with("--") || first.starts_with(['"', '\'', '“', '‘']) || first.contains('/')
    {
        return Ok(());
    }
    let quoting = format!("a file name with spaces goes in quotes: \"{}\"", arguments.text);
    if first.parse::<i64>().is_ok() {
        let hint = format!("give one number, counting from 1; {quoting}");
        return Err(arguments.misuse(format!("{first} is no number of a parse here")).hint(hint));
    }
    if subject_named(first).is_some() {
        return Err(arguments.misuse(format!("what to draw comes first, and only once; {quoting}")));
    }
    if matches!(subject, Some(Subject::Chart(None) | Subject::Trace(None))) {
        let hint = format!(
            "{} {quoting}",
            wording::did_you_mean(first, Algorithm::names().skip(1), "`:algorithm` lists them;")
        );
        return Err(arguments.misuse(format!("`{first}` is no algorithm")).hint(hint));
    }
    if subject.is_some() {
        return Ok(());
    }
    let names = SUBJECTS.map(|(name, _)| name);
    let all = format!("the subjects are {};", wording::listed(names, usize::MAX));
    let hint = format!("{} {quoting}", wording::did_you_mean(first, names, &all));
    Err(arguments.misuse(format!("`{first}` is nothing that can be drawn")).hint(hint))
}

/// An algorithm's whole chart, with the parse of some rank as the one last drawn.
fn charted<'a>(
    session: &'a mut Session,
    algorithm: Option<&'static Algorithm>,
    rank: Option<usize>,
) -> Result<&'a mut Parsed> {
    let parsed = session.charted(algorithm)?;
    if let Some(rank) = rank {
        parsed.nth(rank)?;
        parsed.shown = rank;
    }
    Ok(parsed)
}

fn chart_latex(parsed: &mut Parsed, extent: Extent) -> Result<String> {
    let scene = pictures::chart(parsed, extent, MOST_IN_LATEX)?.scene();
    let too_large = || Error::new(Kind::Limit, "the picture is larger than TeX can measure");
    picture::scene_tikz(&scene).ok_or_else(|| too_large().hint("draw it as .svg, or with --used"))
}

fn surprisal_plots(session: &Session, sentences: [Option<&str>; 2]) -> Result<Vec<Vec<(String, f64)>>> {
    let plot = |text: &str| prefixes::plotted(session, session.prefix_tokens(&[], text)?);
    if sentences[0].is_some() {
        return sentences.into_iter().flatten().map(plot).collect();
    }
    if !session.last.fed.is_empty() {
        return Ok(vec![prefixes::plotted(session, session.last.fed.clone())?]);
    }
    Ok(vec![plot(&session.last_sentence()?.text)?])
}

/// The text of a picture, in the format that `ending` names.
fn source(
    session: &mut Session,
    subject: Subject,
    rank: Option<usize>,
    extent: Extent,
    path: &Path,
    ending: &str,
) -> Result<String> {
    let (settings, prepared) = (session.settings, session.prepared());
    let use_instead = |endings: &str| {
        Error::usage(format!("the ending of {} names no format for this", path.display()))
            .hint(format!("use {endings}; see `:help draw`"))
    };
    let graph = match subject {
        Subject::Table(kind) => return super::tables::picture(session, kind, ending),
        Subject::Surprisal(sentences) => {
            let scene = picture::surprisal_scene(&surprisal_plots(session, sentences)?);
            return match Format::named(ending) {
                Some(Format::Latex) => picture::scene_tikz(&scene).ok_or_else(|| {
                    Error::new(Kind::Limit, "the picture is larger than TeX can measure").hint("draw it as .svg")
                }),
                Some(Format::Svg) => Ok(picture::scene_svg(&scene)),
                _ => Err(use_instead(".svg or .tex")),
            };
        }
        Subject::Parse(view) => {
            let format = Format::named(ending).ok_or_else(|| use_instead(".tex, .svg, .conllu or .ptb"))?;
            let (parsed, parse) = session.chosen(rank)?;
            return parses::formatted(&settings, &parsed.parser.model, &parsed.tokens, &parse, format, view);
        }
        Subject::Features(wanted) => {
            let (parsed, parse) = session.chosen(rank)?;
            let matrix = features::of_node(&parsed.parser.model, &parse, wanted)?.features;
            return match Format::named(ending) {
                Some(Format::Latex) => Ok(picture::matrix_latex(&matrix)),
                Some(Format::Svg) => Ok(picture::scene_svg(&picture::matrix_scene(&matrix))),
                _ => Err(use_instead(".svg or .tex")),
            };
        }
        Subject::Chart(algorithm) => {
            return match Format::named(ending) {
                Some(Format::Latex) => chart_latex(charted(session, algorithm, rank)?, extent),
                Some(Format::Svg) => {
                    let chart = pictures::chart(charted(session, algorithm, rank)?, extent, MOST_IN_SVG)?;
                    Ok(picture::scene_svg(&chart.scene()))
                }
                _ => Err(use_instead(".svg or .tex")),
            };
        }
        Subject::Trace(algorithm) if matches!(ending, "html" | "htm") => {
            return Ok(picture::trace_html(&pictures::trace(charted(session, algorithm, rank)?, &settings)?));
        }
        Subject::Trace(_) => return Err(use_instead(".html")),
        _ if !matches!(ending, "dot" | "gv") => return Err(use_instead(".dot")),
        Subject::Automaton(word) => graphs::automaton(prepared.model()?, word)?,
        Subject::Lattice => {
            let parsed = session.parsed(Keep::Best)?;
            graphs::lattice(&parsed.parser.model, &parsed.tokens, &parsed.parses.chart.lattice)
        }
        Subject::Forest => {
            let parsed = session.parsed(Keep::All)?;
            parsed.nth(0)?;
            graphs::forest(&parsed.parser.model, &parsed.tokens, &parsed.parses)?
        }
    };
    Ok(picture::dot(&graph))
}

fn draw(session: &mut Session, mut arguments: Arguments) -> Result<Report> {
    let force = arguments.flag("--force");
    let extent = Extent { only_used: arguments.flag("--used"), all: arguments.flag("--all") };
    let subject = subject(&mut arguments);
    if (extent.only_used || extent.all) && !matches!(subject, Some(Subject::Chart(_))) {
        return Err(arguments.misuse("--used and --all are only for a chart"));
    }
    let rank = arguments.index();
    check_file_name(&arguments, subject)?;
    let mut subject = subject.unwrap_or(Subject::Parse(View::Usual));
    let path = if let Subject::Surprisal(sentences) = &mut subject {
        let path = arguments.next_path().ok_or_else(|| arguments.misuse("a file name is missing"))?;
        for sentence in sentences {
            if arguments.text.starts_with(['"', '\'', '“', '‘']) {
                *sentence = arguments.word();
            }
        }
        if !arguments.text.is_empty() {
            return Err(arguments.misuse("after the file's name come at most two sentences, each in quotes"));
        }
        path
    } else {
        arguments.path()?
    };
    let ending = path.extension().unwrap_or(path.as_os_str()).to_string_lossy().to_lowercase();
    let text = source(session, subject, rank, extent, &path, &ending)?;
    if path == Path::new(&ending) {
        return Ok(Report::new(&Source { text }));
    }
    Ok(written(
        session.files.write(&path, crate::session::files::Output::Picture, force, || Ok(text))?,
        "the picture",
        &path,
    ))
}
