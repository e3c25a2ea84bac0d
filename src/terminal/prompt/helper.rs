//! Colouring, hints and Tab for the line being typed.

use std::borrow::Cow;
use std::cell::{Cell, RefCell};
use std::ops::Range;
use std::time::Duration;

use rustyline::Context;
use rustyline::completion::{self, FilenameCompleter, Pair};
use rustyline::highlight::{CmdKind, Highlighter};
use rustyline::hint::{Hint, Hinter};
use rustyline::validate::Validator;

use super::live::{Live, Question};
use crate::language::syntax::highlight;
use crate::parse::lattice::tokens::Cutting;
use crate::parse::prefix::UNKNOWN_TOKEN;
use crate::report::render::{self, Style};
use crate::session::completion::{Completer, Typed};
use crate::support::view::paint;

/// How long a key may wait for its colour: less than one frame of the screen.
const FRAME: Duration = Duration::from_millis(12);
/// Tab is a question, so it may wait a little longer for its answer.
const TAB_PATIENCE: Duration = Duration::from_millis(300);

pub struct Helper {
    completer: Completer,
    style: Style,
    live: RefCell<Live>,
    /// Set when Tab could not predict, so that the next hint says so.
    owes_excuse: Cell<bool>,
}

/// A hint that is only to be read, never inserted.
pub struct Remark(String);

impl Hint for Remark {
    fn display(&self) -> &str {
        &self.0
    }

    fn completion(&self) -> Option<&str> {
        None
    }
}

impl Helper {
    pub fn new(completer: Completer, style: Style) -> Helper {
        let live = RefCell::new(Live::new(&completer.host, completer.prepared.clone(), completer.tokeniser));
        Helper { completer, style, live, owes_excuse: Cell::new(false) }
    }

    /// Where the sentence on a line starts, and its first word that no sentence can go on with.
    fn judged(&self, line: &str) -> Option<(usize, Option<Range<usize>>)> {
        let typed = self.completer.sentence_in(line).filter(|_| !line.contains('\n'))?;
        let mut live = self.live.borrow_mut();
        let judgement = live.judge(question(line, &typed), FRAME).filter(|judgement| !judgement.is_empty)?;
        Some((typed.start, judgement.wrong().map(|wrong| typed.start + wrong.start..typed.start + wrong.end)))
    }

    /// Exactly the words that can come next, if this is a sentence and they are known in time.
    fn next_words(&self, line: &str) -> Option<(usize, Vec<String>)> {
        let typed = self.completer.sentence_in(line)?;
        let mut live = self.live.borrow_mut();
        // It is owed if either question goes unanswered.
        self.owes_excuse.set(true);
        let whole = live.judge(question(line, &typed), TAB_PATIENCE)?;
        let last = whole.places.last().filter(|last| typed.start + last.end == line.len());
        let begun = match self.completer.tokeniser.cutting {
            Cutting::Characters => None,
            Cutting::Grammar if whole.may_grow => whole.correct.and_then(|correct| whole.places.get(correct)),
            // After `id+` the next word is wanted, and not one that begins with `+`.
            Cutting::Grammar if !line.ends_with(|last: char| last.is_lowercase() || last.is_uppercase()) => None,
            _ => last,
        };
        let start = begun.map_or(line.len(), |begun| typed.start + begun.start);
        let judgement = live.judge(question(line.get(..start)?, &typed), TAB_PATIENCE)?;
        self.owes_excuse.set(false);
        let next = if judgement.correct == Some(judgement.places.len()) { &judgement.next[..] } else { &[] };
        Some((start, next.iter().filter(|&&word| word != UNKNOWN_TOKEN).map(ToString::to_string).collect()))
    }
}

fn question(line: &str, typed: &Typed) -> Question {
    Question { before: typed.before.to_vec(), text: line[typed.start..].to_owned() }
}

impl rustyline::Helper for Helper {}

impl Validator for Helper {}

impl completion::Completer for Helper {
    type Candidate = Pair;

    fn complete(&self, whole: &str, cursor: usize, _: &Context<'_>) -> rustyline::Result<(usize, Vec<Pair>)> {
        let offset = whole[..cursor].rfind('\n').map_or(0, |at| at + 1);
        let line = &whole[offset..cursor];
        let fitting = |(start, mut names): (usize, Vec<String>)| {
            names.retain(|name| name.starts_with(&line[start..]) && !name.contains(char::is_control));
            (start, names)
        };
        let fitting_in_any_case = |(start, mut words): (usize, Vec<String>)| {
            let begun = line[start..].to_lowercase();
            words.retain(|word| word.to_lowercase().starts_with(&begun) && !word.contains(char::is_control));
            (start, words)
        };
        let next = self.next_words(line);
        let next = if self.completer.tokeniser.fold_case { next.map(fitting_in_any_case) } else { next.map(fitting) };
        // The first word of a line may also be the start of a statement.
        let is_first_word = |(start, names): &(usize, Vec<String>)| names.is_empty() && *start == 0 && !line.is_empty();
        let (start, mut names) = match next {
            Some(next) if is_first_word(&next) => {
                let (start, mut names) = fitting(self.completer.names(line));
                names
                    .retain(|name| name.starts_with('@') || self.completer.prepared.grammar.has_rules_for(name.into()));
                (start, names)
            }
            Some(next) => next,
            None => fitting(self.completer.names(line)),
        };
        names.sort_unstable();
        names.dedup();
        if names.is_empty() && self.completer.takes_file(line) {
            return FilenameCompleter::new().complete_path(whole, cursor);
        }
        let space = if names.len() == 1 && !line[..start].ends_with('[') { " " } else { "" };
        Ok((
            offset + start,
            names.into_iter().map(|name| Pair { replacement: format!("{name}{space}"), display: name }).collect(),
        ))
    }
}

impl Hinter for Helper {
    type Hint = Remark;

    fn hint(&self, line: &str, cursor: usize, _: &Context<'_>) -> Option<Remark> {
        if self.owes_excuse.take() {
            let why = if self.live.borrow().refusal.is_some() {
                "this grammar cannot predict; :prefix says why"
            } else {
                "prediction is not ready yet"
            };
            return Some(Remark(format!("   (any word: {why})")));
        }
        let wrong = (!self.style.colour && cursor == line.len()).then(|| self.judged(line)?.1).flatten()?;
        Some(Remark(format!("   <- no sentence goes on with {}", line[wrong].replace(char::is_control, "?"))))
    }
}

impl Highlighter for Helper {
    fn highlight<'l>(&self, line: &'l str, _: usize) -> Cow<'l, str> {
        const LONGEST_PAINTED: usize = 5000;
        if line.len() > LONGEST_PAINTED || line.contains(|c: char| c.is_control() && c != '\n') {
            return Cow::Borrowed(line);
        }
        let painted = match self.judged(line) {
            Some((start, wrong)) => {
                let end = wrong.map_or(line.len(), |wrong| wrong.start);
                vec![format!(
                    "{}{}{}",
                    paint::command(&line[..start]),
                    paint::good(&line[start..end]),
                    paint::bad(&line[end..])
                )]
            }
            None => line.split('\n').map(highlight).collect(),
        };
        Cow::Owned(painted.iter().map(|line| render::inline(line, self.style)).collect::<Vec<_>>().join("\n"))
    }

    fn highlight_prompt<'b, 's: 'b, 'p: 'b>(&'s self, prompt: &'p str, _: bool) -> Cow<'b, str> {
        Cow::Owned(render::inline(&paint::heading(prompt), self.style))
    }

    fn highlight_hint<'h>(&self, hint: &'h str) -> Cow<'h, str> {
        Cow::Owned(render::inline(&paint::faint(hint), self.style))
    }

    fn highlight_char(&self, _: &str, _: usize, kind: CmdKind) -> bool {
        kind != CmdKind::MoveCursor
    }
}
