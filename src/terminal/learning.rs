//! `bilex train` and `bilex eval`.

use std::path::PathBuf;

use super::arguments::{Eval, Train};
use super::files;
use crate::language::formats::{self, Format};
use crate::language::grammar::Grammar;
use crate::parse::forest::Keep;
use crate::report::Report;
use crate::report::answers::training::{Accuracy, Evaluated, Trained};
use crate::session::Session;
use crate::session::files::Output;
use crate::support::error::{Error, Result};
use crate::train::evaluate::{Evaluation, Scores, evaluate};
use crate::train::{self, Options, Treebank};

fn read(paths: &[PathBuf], session: &Session) -> Result<Treebank> {
    let mut treebank = Treebank::default();
    for path in paths {
        treebank.add(&path.to_string_lossy(), &files::read_text(path, &session.settings.limits)?)?;
    }
    Ok(treebank)
}

pub fn train(arguments: &Train, session: &mut Session) -> Result<Report> {
    let output = &arguments.output;
    if arguments
        .treebanks
        .iter()
        .chain(&arguments.heads)
        .any(|input| input.canonicalize().is_ok_and(|input| output.canonicalize().is_ok_and(|output| input == output)))
    {
        return Err(Error::usage(format!("{} is one of the inputs, so it will not be overwritten", output.display())));
    }
    let treebank = read(&arguments.treebanks, session)?;
    let table = arguments
        .heads
        .as_ref()
        .map(|path| files::read_text(path, &session.settings.limits).map(|text| (path.to_string_lossy(), text)))
        .transpose()?;
    let options = Options {
        model: arguments.model.as_deref(),
        ngram: arguments.ngram,
        heads: table.as_ref().map(|(name, text)| (&**name, text.as_str())),
    };
    let mut answer = Trained { sentences: treebank.len(), file: output.display().to_string(), ..Trained::default() };
    let progress = session.progress;
    // A file in the way is noticed before the training, not after.
    session.files.write(output, Output::Grammar(0), false, || {
        let trained = train::train(&treebank, &options, progress)?;
        let grammar = Grammar::from_statements(trained.value)?;
        let exported = formats::export(&grammar, Format::of(output))?;
        answer.notes = trained.notes;
        answer.export_notes = exported.notes;
        answer.statements = grammar.len();
        Ok(exported.value)
    })?;
    Ok(Report::new(&answer))
}

pub fn eval(arguments: &Eval, session: &mut Session) -> Result<Report> {
    let (jobs, treebank) = (arguments.batch.apply(session)?, read(&arguments.treebanks, session)?);
    super::load_quietly(session, &arguments.grammar)?;
    let evaluation = Evaluation { gold_tags: arguments.gold_tags, jobs, request: session.settings.request(Keep::Best) };
    let scores = evaluate(&session.prepared(), &treebank, &evaluation, session.progress)?;
    let Scores { plain, standard, .. } = scores;
    let accuracy = if treebank.trees.is_empty() {
        Accuracy::Heads { uas: plain.recall(), las: standard.recall() }
    } else {
        Accuracy::Brackets {
            f1: plain.f1(),
            precision: plain.precision(),
            recall: plain.recall(),
            evalb_f1: standard.f1(),
            evalb_precision: standard.precision(),
            evalb_recall: standard.recall(),
        }
    };
    Ok(Report::new(&Evaluated {
        notes: treebank.doubts().into_iter().collect(),
        sentences: scores.sentences,
        tokens: scores.tokens,
        unparsed: scores.unparsed,
        accuracy,
        seconds: scores.seconds,
        beam: session.settings.beam,
        gold_tags: arguments.gold_tags,
    }))
}
