//! Runs one line against the state, and returns a report. The world outside is reached only through a [`Host`].

mod arguments;
mod binding;
pub mod commands;
pub mod completion;
mod draft;
pub mod files;
mod graphs;
pub mod host;
mod last;
pub mod line;
pub mod record;
mod replay;
mod resume;
pub mod scores;
pub mod settings;
pub mod texts;
pub mod views;
mod watch;

use std::sync::Arc;
use std::time::Duration;

use crate::language::formats;
use crate::language::grammar::{Grammar, Statement};
use crate::language::syntax::{self, LineKind};
use crate::parse::lattice::tokens::{Tokeniser, Tokens};
use crate::parse::prepared::Prepared;
use crate::report::Report;
use crate::report::answers::sessions::{Flip, News, Outcome};
use crate::support::error::{Error, Kind, Result};
use crate::support::interrupt::Scope;
use crate::support::limits::{Limit, Limits};
pub use arguments::quote;
use binding::Binding;
use commands::Effect;
use draft::Draft;
use files::Files;
use host::Host;
use last::Last;
use line::Line;
use record::{Made, Place, Step};
use replay::Replay;
use settings::Settings;

const FIRST_NAME: &str = "main";

/// How long an edit's answer waits for the expectations to be checked. A person must not feel it.
const WATCH_AT_PROMPT: Duration = Duration::from_millis(50);
const WATCH_IN_SCRIPT: Duration = Duration::from_secs(1);

/// How long an explanation that nobody asked for may take.
const PATIENCE_AT_PROMPT: Duration = Duration::from_millis(400);
const PATIENCE_IN_SCRIPT: Duration = Duration::from_secs(3);

/// Who reads the reports, which decides how long their extras may take.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Audience {
    Prompt,
    Script,
    /// Gets the fields alone.
    Json,
}

/// Some named grammars, the settings, and the lines run so far: all that is behind the prompt.
pub struct Session {
    pub(crate) settings: Settings,
    pub(crate) audience: Audience,
    pub(crate) files: Files,
    /// Is told how a long command is getting on.
    pub(crate) progress: fn(&str),
    pub(crate) has_quit: bool,
    /// Cancelling this interrupts the session's work, and no other session's.
    pub(crate) scope: Scope,
    host: Arc<dyn Host>,
    drafts: Vec<Draft>,
    current: usize,
    /// How many grammars have been begun, the emptied ones included.
    begun: usize,
    reader: syntax::Reader,
    last: Last,
    steps: Vec<Step>,
    /// What the line being run has worked out.
    made: Option<Made>,
    /// While a saved line is replayed, what it made when it was saved, until that has to be used.
    saved_statements: Option<String>,
    replay: Option<Replay>,
}

impl Session {
    pub(crate) fn with_host(host: Arc<dyn Host>) -> Session {
        let settings = Settings { limits: Limits::for_memory(host.megabytes()), ..Settings::default() };
        Session {
            drafts: vec![Draft::new(FIRST_NAME.to_owned(), Binding::default(), settings.limits)],
            settings,
            audience: Audience::Script,
            files: Files::new(host.clone()),
            scope: Scope::new(host.clone()),
            host,
            progress: |_| {},
            has_quit: false,
            current: 0,
            begun: 0,
            reader: syntax::Reader::default(),
            last: Last::default(),
            steps: Vec::new(),
            made: None,
            saved_statements: None,
            replay: None,
        }
    }

    /// Runs one line, as if it were typed at the prompt: a statement, a command or a sentence.
    ///
    /// # Errors
    ///
    /// If the line cannot be carried out, in which case it has changed nothing. A sentence that
    /// the grammar rejects is a result, not an error.
    pub fn run(&mut self, line: &str) -> Result<Report> {
        self.settings.limits.check(Limit::Line, line.len())?;
        self.run_line(&Line::new(line))
    }

    pub(crate) fn run_line(&mut self, line: &Line) -> Result<Report> {
        self.settings.limits.check(Limit::Line, line.typed.len())?;
        if line.typed.contains(['\n', '\r']) {
            return Err(Error::usage("this is more than one line").hint("run the lines one at a time"));
        }
        let _entered = self.scope.enter();
        let outside = if line.minds_files() { commands::catch_up(self) } else { None };
        let answer = self.answer(line);
        match outside {
            Some(outside) => outside.precede(answer),
            None => answer,
        }
    }

    fn answer(&mut self, line: &Line) -> Result<Report> {
        self.files.guesses.clear();
        let mut answer = self.dispatch(line);
        self.record(line, &answer);
        if let Ok(report) = &mut answer {
            for guess in self.files.guesses.drain(..).filter(|guess| !guess.is_usual()) {
                report.page.warn(guess.to_string());
            }
            let journal_trouble = self.keep_journal();
            let flips = self.watch(line.effect().changes_grammars());
            News { journal_trouble, flips }.write(&mut report.page);
        }
        answer
    }

    fn dispatch(&mut self, line: &Line) -> Result<Report> {
        match line.kind {
            LineKind::Nothing => Ok(Report::default()),
            LineKind::Command => commands::run(self, line.command, line.typed, &line.normalised),
            LineKind::Sentence => commands::parse_typed(self, &line.normalised),
            _ => commands::add_typed(self, &line.normalised),
        }
    }

    fn record(&mut self, line: &Line, answer: &Result<Report>) {
        let files = std::mem::take(&mut self.files.read);
        let made = self.made.take();
        let is_unrepeatable = answer.as_ref().is_err_and(|error| {
            error.is(Kind::Interrupted) || matches!(line.effect(), Effect::Writes | Effect::Adopts | Effect::Asks)
        });
        if line.effect() != Effect::Steers && !is_unrepeatable && !line.typed.trim().is_empty() {
            let result = if line.is_comment() { Outcome::default() } else { record::outcome_of(answer) };
            self.steps.push(Step { line: line.typed.to_owned(), files, made, result, ..Step::default() });
        }
    }

    fn watch(&mut self, was_edited: bool) -> Vec<Flip> {
        let patience = match self.audience {
            Audience::Json => return Vec::new(),
            _ if !was_edited => Duration::ZERO,
            Audience::Prompt => WATCH_AT_PROMPT,
            Audience::Script => WATCH_IN_SCRIPT,
        };
        let tokeniser = self.tokeniser();
        let draft = &mut self.drafts[self.current];
        if was_edited {
            draft.watch.start(&self.host, &draft.prepared, tokeniser);
        }
        draft.watch.flips(patience)
    }

    /// Returns what went wrong, if anything.
    fn keep_journal(&self) -> Option<String> {
        // A replay's steps are complete, and all the grammars in view, only once it pauses.
        if self.files.is_read_only || !self.drafts.iter().any(Draft::has_history) {
            return None;
        }
        self.host.journal(&self.steps, !self.unsaved_grammars().is_empty()).err().map(|error| error.summary())
    }

    fn draft(&self) -> &Draft {
        &self.drafts[self.current]
    }

    /// For editing: what was worked out from the old grammar is dropped.
    fn draft_mut(&mut self) -> &mut Draft {
        self.last.outdate();
        &mut self.drafts[self.current]
    }

    pub(crate) fn name(&self) -> &str {
        &self.draft().name
    }

    pub(crate) fn prepared(&self) -> Arc<Prepared> {
        self.draft().prepared.clone()
    }

    fn grammar(&self) -> &Grammar {
        self.draft().grammar()
    }

    fn wants_text(&self) -> bool {
        self.audience != Audience::Json
    }

    fn patience(&self) -> Duration {
        if self.audience == Audience::Prompt { PATIENCE_AT_PROMPT } else { PATIENCE_IN_SCRIPT }
    }

    pub(crate) fn tokeniser(&self) -> Tokeniser {
        self.settings.overrides.tokeniser(self.grammar())
    }

    fn tokens(&self, sentence: &str) -> Result<Tokens> {
        self.tokeniser().tokens(self.draft().prepared.model()?, sentence)
    }

    fn place_of(&self, name: &str) -> Option<usize> {
        self.drafts.iter().position(|draft| draft.name == name)
    }

    /// `stem`, or else the first of `stem2`, `stem3` and so on that no grammar is called.
    fn unused_name(&self, stem: &str) -> String {
        let numbered = (2..).map(|number| format!("{stem}{number}"));
        std::iter::once(stem.to_owned()).chain(numbered).find(|name| self.place_of(name).is_none()).unwrap_or_default()
    }

    fn switch_to(&mut self, name: &str) {
        self.current = self.place_of(name).unwrap_or_else(|| {
            self.begun += 1;
            self.drafts.push(Draft::new(name.to_owned(), Binding::numbered(self.begun), self.settings.limits));
            self.drafts.len() - 1
        });
        self.reader = syntax::Reader::default();
        self.last.outdate();
    }

    /// Puts a grammar under a name and turns to it. One that was there can be had back by undoing.
    fn open(&mut self, line: &str, name: &str, grammar: Grammar) {
        self.switch_to(name);
        self.begun += 1;
        let binding = Binding::numbered(self.begun);
        let draft = self.draft_mut();
        if !grammar.is_empty() || !draft.grammar().is_empty() {
            draft.replace(line, grammar);
            draft.remember_binding();
        }
        draft.binding = binding;
        draft.keeps_bare_words = false;
    }

    /// Installs statements that a command worked out, and records them with its line.
    fn install(&mut self, line: &str, place: Place, mut statements: Vec<Statement>) -> Result<()> {
        self.settings.limits.check(Limit::Statements, statements.len())?;
        let mut text = formats::bilex_text(statements.iter())?;
        // Training and repairs may come out otherwise in another release, or on another machine.
        if let Some(saved) = self.saved_statements.take_if(|saved| *saved != text) {
            statements = formats::load_text("the session", &saved, self.settings.limits)?;
            text = saved;
        }
        match &place {
            Place::Added => drop(self.draft_mut().add(line, statements)?),
            Place::Replacing => {
                // What was typed in an editor is the user's own, where a new weight is still the file's statement.
                let is_typed = Line::new(line).effect() == Effect::Asks;
                for statement in &mut statements {
                    let old = self.grammar().version_of(&statement.body);
                    statement.origin =
                        old.filter(|old| !is_typed || old.says_the_same_as(statement)).and_then(|old| old.origin);
                }
                self.draft_mut().replace(line, Grammar::from_statements(statements)?);
            }
            Place::Named(name) => self.open(line, name, Grammar::from_statements(statements)?),
        }
        self.made = Some(Made { place, statements: text });
        Ok(())
    }
}
