//! Judges a prefix on another thread as it is typed, so that a key never waits for a large grammar.

use std::ops::Range;
use std::sync::Arc;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::time::{Duration, Instant};

use crate::language::grammar::Name;
use crate::language::syntax::text::normalise;
use crate::parse::lattice::cuttings;
use crate::parse::lattice::tokens::{Cutting, Tokeniser};
use crate::parse::prefix::Prefix;
use crate::parse::prepared::Prepared;
use crate::session::host::{Host, Worker};
use crate::support::error::Result;

#[derive(Clone, PartialEq, Eq)]
pub struct Question {
    /// The tokens that were fed before this text.
    pub before: Vec<String>,
    pub text: String,
}

pub struct Judgement {
    question: Question,
    /// Where each token of the text lies.
    pub places: Vec<Range<usize>>,
    /// How many of those keep it a correct prefix; `None` if it had gone wrong before the text.
    pub correct: Option<usize>,
    /// What can follow the correct part.
    pub next: Vec<Name>,
    /// Whether the rest of the text begins some word that could.
    pub may_grow: bool,
    /// Whether the grammar has no sentences at all.
    pub is_empty: bool,
}

pub struct Live {
    questions: Sender<Question>,
    answers: Receiver<Result<Judgement>>,
    asked: Option<Question>,
    latest: Option<Judgement>,
    /// Why nothing can be judged.
    pub refusal: Option<String>,
    _worker: Worker,
}

/// Each token of the text, with its place there.
fn cut(prefix: &Prefix, tokeniser: Tokeniser, question: &Question) -> Result<Vec<(String, Range<usize>)>> {
    let (model, text) = (prefix.model(), question.text.as_str());
    if tokeniser.cutting == Cutting::Grammar {
        let words = cuttings::all(model, tokeniser, text)?;
        let way = prefix.furthest_way(&question.before, &words)?;
        return Ok(way.into_iter().map(|word| (word.token.clone(), word.place.clone())).collect());
    }
    let placed = |piece: &str| {
        let start = piece.as_ptr().addr() - text.as_ptr().addr();
        (tokeniser.spell(model, &normalise(piece)), start..start + piece.len())
    };
    Ok(tokeniser.as_typed(model, text)?.into_iter().map(placed).collect())
}

fn judge(prefix: &mut Prefix, tokeniser: Tokeniser, question: Question) -> Result<Judgement> {
    let (tokens, places): (Vec<String>, Vec<Range<usize>>) = cut(prefix, tokeniser, &question)?.into_iter().unzip();
    prefix.set(&[&question.before[..], &tokens].concat())?;
    let (correct, next) = (prefix.correct().checked_sub(question.before.len()), prefix.next_tokens());
    let folded = |text: &str| if tokeniser.fold_case { text.to_lowercase() } else { text.to_owned() };
    let is_last = |place: &&Range<usize>| place.end == question.text.len();
    // Only where the grammar's words decide the cuts can a word that is half typed be several tokens.
    let wrong = correct.and_then(|correct| places.get(correct));
    let begun = wrong.filter(|place| is_last(place) || tokeniser.cutting == Cutting::Grammar);
    let may_grow = begun.is_some_and(|place| {
        let begun = folded(&normalise(&question.text[place.start..]));
        next.iter().any(|word| {
            folded(word).starts_with(&begun)
                || is_last(&place) && begun.strip_prefix(word.as_str()).is_some_and(|tag| tag.starts_with('/'))
        })
    });
    Ok(Judgement { is_empty: next.is_empty() && !prefix.is_complete(), question, places, correct, next, may_grow })
}

impl Judgement {
    /// The first token that no sentence can go on with.
    pub fn wrong(&self) -> Option<Range<usize>> {
        self.places.get(self.correct.unwrap_or(0)).filter(|_| !self.may_grow).cloned()
    }

    /// An error found earlier in the same words is still an error.
    fn answers(&self, question: &Question) -> bool {
        let after_wrong = self.places.get(self.correct.unwrap_or(0) + 1).filter(|_| !self.may_grow);
        self.question == *question
            || self.question.before == question.before
                && after_wrong.is_some_and(|place| question.text.starts_with(&self.question.text[..place.start]))
    }
}

impl Live {
    pub fn new(host: &Arc<dyn Host>, prepared: Arc<Prepared>, tokeniser: Tokeniser) -> Live {
        let (questions, asked) = mpsc::channel::<Question>();
        let (answered, answers) = mpsc::channel();
        let worker = Worker::spawn(host, move || {
            let started = prepared.prefix(None);
            drop(prepared);
            let Ok(mut prefix) = started.map_err(|error| answered.send(Err(error))) else { return };
            while let Ok(question) = asked.recv() {
                _ = answered.send(judge(&mut prefix, tokeniser, asked.try_iter().last().unwrap_or(question)));
            }
        });
        Live { questions, answers, asked: None, latest: None, refusal: None, _worker: worker }
    }

    /// `None` if the answer is not there in time. The work goes on, and a later call may find it.
    pub fn judge(&mut self, question: Question, patience: Duration) -> Option<&Judgement> {
        let deadline = Instant::now() + patience;
        if self.asked.as_ref() != Some(&question) {
            _ = self.questions.send(self.asked.insert(question.clone()).clone());
        }
        while self.latest.as_ref().is_none_or(|latest| latest.question != question) {
            match self.answers.recv_timeout(deadline.saturating_duration_since(Instant::now())) {
                Ok(Ok(judgement)) => self.latest = Some(judgement),
                Ok(Err(error)) => self.refusal = Some(error.summary()),
                Err(RecvTimeoutError::Timeout | RecvTimeoutError::Disconnected) => break,
            }
        }
        self.latest.as_ref().filter(|latest| latest.answers(&question))
    }
}
