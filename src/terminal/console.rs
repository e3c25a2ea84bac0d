//! Standard output and error: what they can show, and writing to them.

use std::io::{self, IsTerminal, Write};
use std::sync::Mutex;
use std::time::{Duration, Instant};

use crate::report::Report;
use crate::report::render::{self, Style};
use crate::session::settings::Settings;
use crate::support::error::{Error, Result};
use crate::support::view::Block;

pub struct Console {
    pub is_json: bool,
    ascii: bool,
    is_terminal: bool,
    colour: bool,
    /// The exit status so far: 1 after a failed test or check, and 2 after an error.
    pub status: u8,
}

fn variable(name: &str) -> Option<String> {
    std::env::var(name).ok().filter(|value| !value.is_empty())
}

/// For output that is not a terminal.
const USUAL_WIDTH: usize = 80;

/// How often progress is told: often enough to look alive on a terminal, and seldom in a log.
const PAUSE_AT_TERMINAL: Duration = Duration::from_millis(200);
const PAUSE_IN_LOG: Duration = Duration::from_secs(5);

/// When the present run began, and when it last said how it was getting on.
static PROGRESS: Mutex<Option<(Instant, bool)>> = Mutex::new(None);

/// Keeps one line on a terminal up to date. Elsewhere it writes a line every few seconds.
pub fn progress(text: &str) {
    let is_terminal = io::stderr().is_terminal();
    let pause = if is_terminal { PAUSE_AT_TERMINAL } else { PAUSE_IN_LOG };
    if let Ok(mut state) = PROGRESS.lock()
        && state.get_or_insert((Instant::now(), false)).0.elapsed() > pause
    {
        *state = Some((Instant::now(), is_terminal));
        _ = if is_terminal { write!(io::stderr(), "\r{text:<60}") } else { writeln!(io::stderr(), "{text}") };
    }
}

fn clear_progress() {
    if let Ok(Some((_, true))) = PROGRESS.lock().map(|mut state| state.take()) {
        _ = write!(io::stderr(), "\r{:60}\r", "");
    }
}

impl Console {
    pub fn new(is_json: bool, ascii: bool) -> Console {
        let is_terminal = io::stdout().is_terminal();
        let is_forced = variable("CLICOLOR_FORCE").is_some_and(|value| value != "0");
        let colour = !is_json
            && variable("NO_COLOR").is_none()
            && (is_forced || (is_terminal && variable("TERM").is_none_or(|term| term != "dumb")));
        colored::control::set_override(colour);
        let locale = ["LC_ALL", "LC_CTYPE", "LANG"].into_iter().find_map(variable).unwrap_or_default();
        let is_unicode = cfg!(windows) || locale.to_lowercase().replace('-', "").contains("utf8");
        Console { is_json, ascii: ascii || !is_terminal || !is_unicode, is_terminal, colour, status: 0 }
    }

    pub fn style(&self, settings: &Settings) -> Style {
        let columns =
            || self.is_terminal.then(terminal_size::terminal_size).flatten().map(|(width, _)| usize::from(width.0));
        Style {
            width: settings.width.or_else(columns).unwrap_or(USUAL_WIDTH),
            unicode: !settings.ascii.unwrap_or(self.ascii),
            colour: self.colour,
        }
    }

    pub fn write(&self, text: &str) {
        clear_progress();
        self.write_midway(text);
    }

    /// Leaves the line of progress alone, unless the text would run into it.
    /// A closed pipe ends the program quietly, since its reader has all that it wanted.
    pub fn write_midway(&self, text: &str) {
        if self.is_terminal {
            clear_progress();
        }
        let mut out = io::stdout().lock();
        if let Err(cause) = out.write_all(text.as_bytes()).and_then(|()| out.flush()) {
            let is_closed = cause.kind() == io::ErrorKind::BrokenPipe;
            if !is_closed {
                _ = writeln!(io::stderr(), "error: {}", Error::io("write", "the output".as_ref(), &cause));
            }
            std::process::exit(if is_closed { i32::from(self.status) } else { 2 });
        }
    }

    /// Writes to standard error, where it does not disturb a pipe.
    pub fn aside(&self, blocks: &[Block], settings: &Settings) {
        clear_progress();
        let style = Style { colour: self.colour && io::stderr().is_terminal(), ..self.style(settings) };
        _ = io::stderr().write_all(render::text(blocks, style).as_bytes());
    }

    pub fn show(&mut self, outcome: &Result<Report>, settings: &Settings) {
        self.status = self.status.max(outcome.as_ref().map_or(2, |report| u8::from(!report.passed())));
        match outcome {
            _ if self.is_json => self.write(&json_line(outcome)),
            Ok(report) => self.write(&render::text(&report.page.blocks, self.style(settings))),
            Err(error) => self.aside(&error.blocks(), settings),
        }
    }
}

pub fn json_line(outcome: &Result<Report>) -> String {
    outcome.as_ref().map_or_else(Error::json, Report::json) + "\n"
}
