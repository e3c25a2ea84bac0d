//! Grammars and weights learned from data.

use std::path::PathBuf;

use super::{Arguments, Command, Effect, Report, Session, Takes, making};
use crate::language::syntax::text;
use crate::report::answers::training::Reestimated;
use crate::session::record::Place;
use crate::support::error::Result;
use crate::train::{self, Options, Treebank, reestimate};

pub static COMMANDS: &[Command] = &[
    Command {
        usage: ":train TREEBANK... [--model M] [--ngram N] [--heads FILE]",
        summary: "learn a grammar from a treebank",
        details: "M is c, d or scored for CoNLL-U, and pcfg or bilexical for Penn brackets. N, 2 or 3, adds weights for sequences of tags. FILE replaces the head table.",
        example: ":train toy.conllu",
        effect: Effect::Makes,
        takes: Takes::File,
        run: train,
    },
    Command {
        usage: ":reestimate [ROUNDS] FILE",
        summary: "fit the weights to plain sentences",
        details: "Inside-outside, for ten rounds unless told otherwise. The file has one sentence on each line.",
        example: ":reestimate toy.txt",
        effect: Effect::Makes,
        takes: Takes::File,
        run: reestimate,
    },
];

const USUAL_ROUNDS: usize = 10;

fn train(session: &mut Session, mut arguments: Arguments) -> Result<Report> {
    let mut options = Options::default();
    let mut paths: Vec<PathBuf> = Vec::new();
    let mut table = None;
    while !arguments.text.is_empty() {
        let missing = |arguments: &Arguments| arguments.misuse("this flag is unknown, or lacks its value");
        match arguments.take(|word| word.strip_prefix("--")) {
            None => paths.extend(arguments.next_path()),
            Some("model") => options.model = Some(arguments.word().ok_or_else(|| missing(&arguments))?),
            Some("ngram") => options.ngram = Some(arguments.number().ok_or_else(|| missing(&arguments))?),
            Some("heads") => table = Some(arguments.next_path().ok_or_else(|| missing(&arguments))?),
            Some(_) => return Err(missing(&arguments)),
        }
    }
    let first = paths.first().ok_or_else(|| arguments.misuse("a treebank is missing"))?;
    let name =
        session.unused_name(&first.file_stem().unwrap_or_default().to_string_lossy().replace(char::is_whitespace, "-"));
    let (mut treebank, limits) = (Treebank::default(), session.settings.limits);
    for path in &paths {
        treebank.add(&path.to_string_lossy(), &session.files.read(path, &limits)?)?;
    }
    let table = table
        .map(|path| session.files.read(&path, &limits).map(|text| (path.to_string_lossy().into_owned(), text)))
        .transpose()?;
    options.heads = table.as_ref().map(|(name, text)| (name.as_str(), &**text));
    let trained = train::train(&treebank, &options, session.progress)?;
    making::open(session, arguments.line, name, trained.value, &trained.notes)
}

fn reestimate(session: &mut Session, mut arguments: Arguments) -> Result<Report> {
    let rounds = arguments.number().unwrap_or(USUAL_ROUNDS);
    let path = arguments.path()?;
    let contents = session.files.read(&path, &session.settings.limits)?;
    let sentences: Vec<_> = text::normalise(&contents)
        .lines()
        .filter(|line| !line.trim().is_empty())
        .map(|line| session.tokens(line))
        .collect::<Result<_>>()?;
    let outcome = reestimate::reestimate(&session.prepared(), &sentences, rounds, session.progress)?;
    session.install(arguments.line, Place::Replacing, outcome.statements)?;
    let (log_likelihoods, unparsed) = (outcome.log_likelihoods, outcome.unparsed);
    Ok(Report::new(&Reestimated { log_likelihoods, unparsed, sentences: sentences.len() }))
}
