//! A filter's input: one sentence on each line, or CoNLL-U.

use std::fs::File;
use std::io::{self, BufRead, BufReader};
use std::path::Path;

use crate::language::formats::conllu::{self, Reader};
use crate::language::formats::stream::Lines;
use crate::language::syntax::text;
use crate::session::settings::Settings;
use crate::support::error::{Error, Result};
use crate::support::limits::Limit;

/// A line and its number.
type Numbered = (io::Result<String>, usize);

pub struct Sentences<'a> {
    pub name: &'a Path,
    input: Box<dyn BufRead + Send>,
}

pub enum Source {
    Line(io::Result<String>, usize),
    Conllu(conllu::Sentence),
}

pub struct Sources {
    pub is_conllu: bool,
    pub all: Box<dyn Iterator<Item = Source> + Send>,
}

fn is_filled((line, _): &Numbered) -> bool {
    !line.as_ref().is_ok_and(|line| text::normalise(line).trim().is_empty())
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

    /// Up to the first that cannot be read.
    fn all_lines(self, settings: &Settings) -> impl Iterator<Item = Numbered> + Send + use<> {
        let mut has_failed = false;
        let lines = Lines::new(self.input, settings.limits.get(Limit::Line));
        lines.take_while(move |line| !std::mem::replace(&mut has_failed, line.is_err())).zip(1..)
    }

    /// Those that are not blank.
    pub fn lines(self, settings: &Settings) -> impl Iterator<Item = Numbered> + Send + use<> {
        self.all_lines(settings).filter(is_filled)
    }

    /// Reads as far as it takes to tell CoNLL-U from plain text.
    pub fn recognised(self, settings: &Settings) -> Sources {
        /// Text in which every line begins with `#` is not held back for ever.
        const MOST_COMMENTS: usize = 1000;
        let mut reader = Reader::new(&self.name.to_string_lossy(), true);
        let is_named_so = conllu::is_named_so(self.name);
        let mut lines = self.all_lines(settings).fuse();
        let mut verdict = is_named_so.then_some(true);
        let mut start = Vec::new();
        while verdict.is_none()
            && start.len() < MOST_COMMENTS
            && let Some((line, number)) = lines.next()
        {
            verdict = line.as_deref().ok().and_then(conllu::is_shown_by);
            start.push((line, number));
        }
        let mut lines = start.into_iter().chain(lines);
        if verdict != Some(true) {
            let all = lines.filter(is_filled).map(|(line, number)| Source::Line(line, number));
            return Sources { is_conllu: false, all: Box::new(all) };
        }
        let longest = settings.limits;
        let next = move || {
            for (line, number) in lines.by_ref() {
                // A line past the limit has been cut short, and is refused as one of plain text would be.
                let ended = match line {
                    Ok(line) if longest.check(Limit::Line, line.len()).is_ok() => reader.push(&line, number),
                    unread => return Some(Source::Line(unread, number)),
                };
                if ended.is_some() {
                    return ended.map(Source::Conllu);
                }
            }
            reader.finish().map(Source::Conllu)
        };
        Sources { is_conllu: true, all: Box::new(std::iter::from_fn(next)) }
    }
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
